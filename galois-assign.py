import galois

GF = galois.GF(4)
A = GF([[1, 0], [0, 1]])
A[0, 1] = 2
