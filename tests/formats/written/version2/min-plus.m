% kind: min-plus
A = [Inf 5/2
       3   1];
