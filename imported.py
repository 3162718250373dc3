from galois import GF

F = GF(4)
A = F([[2, 3], [1, 0]])
