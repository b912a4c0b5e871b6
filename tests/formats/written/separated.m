A = [1];
B = [-Inf 2];
C = [  3
     Inf];
D = [4 Inf
     5   6];
