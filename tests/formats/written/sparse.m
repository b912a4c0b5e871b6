A = [-Inf    0
      1/2 -Inf];
B = [ -1 Inf
     Inf   7];
