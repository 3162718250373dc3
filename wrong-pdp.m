D = diag([2 2 3]);
P = [1 1 0; 0 1 1; 0 0 1];
A = P*D*inv(P);
jordan(A)
