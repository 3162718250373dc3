"""This package holds the matrices, scalars and polynomials that users get."""
