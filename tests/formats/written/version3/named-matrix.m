% kind: max-plus
% variables: [" a", "b\n"]
A = [-Inf 5/2
        3   1];
