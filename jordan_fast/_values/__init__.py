"""The matrices, scalars and polynomials that users get.

Each wraps a plain value of the core. An operator is written once, in `scalar.py` or `matrix.py`:
it reads the other operand as input is read, brings both into one field, lets the core compute, and
wraps the result. What is not known to be right is refused, by an error that names the way out.
"""

# `Matrix` and `Scalar` pick among their subclasses, so those must be loaded with them.
from jordan_fast._values import dense_matrices as dense_matrices
from jordan_fast._values import scalars as scalars
from jordan_fast._values import sparse_matrix as sparse_matrix
