D <- diag(c(2, 3))
P <- matrix(c(1, 0, 1, 1), 2)
A <- P %*% D %*% solve(P)
eigen(A)
