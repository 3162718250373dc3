using LinearAlgebra
D = Diagonal([2, 3])
P = [1 1; 0 1]
A = P * D * inv(P)
eigen(A)
