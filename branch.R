A <- matrix(c(1,3,2,4),2)
if (FALSE)
  A <- t(A)
