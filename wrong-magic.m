A = magic(3);
I = eye(3);
jordan(A)
