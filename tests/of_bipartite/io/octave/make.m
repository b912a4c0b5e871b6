% Writes the files of this folder: octave make.m
save_header_format_string("# Created by Octave");
global G; G = [1 2; 3 4];
A = [0.1 -Inf; 1/3 4]; F = single([0.1 2; 3 -Inf]); I = int8([1 2; 3 4]); U = uint64(2)^63 + uint64(G);
D = 3 * eye(2); P = eye(3)(:, [2 3 1]); S = sparse([0 1.5; 2 0]); r = 0:0.1:0.5; q = 3:-1:1;
k = 2; bools = G > 1; empty = []; cube = ones(2, 1, 2); z = [1i 2; 3 4];
chars = ["# name: A"; "abcdefghi"]; text = "ééé\n\n# name: A\n# type: scalar\n1\n";
cells = {1, G, "x", {2}}; record.A = G; record.b = "x"; many(2).A = G; f = @(x) x + A + k;
save -text all.txt chars text cells record many f bools empty cube z k A G F I U D P S r q
save -v6 v6.mat A G F I U D P S r q
save -v7 v7.mat A G F I U D P S r q
save -text one.txt chars text cells record many f bools empty k G
save -ascii ascii.txt G
