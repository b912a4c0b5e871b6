% kind: max-plus
% variables: ["north", "south"]
A = [-Inf 5/2
        3   1];
