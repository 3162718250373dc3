"""All the X with X^k = A, and the real X with exp(X) = A.

A Jordan block of X goes over into blocks of A by a rule that looks only at its size and its
eigenvalue. So the proved sizes of A's blocks tell which X there are, and P is needed only to write
one down. `classes` counts the ways to gather the blocks of one eigenvalue, and `census` those of
all. `finite` builds a root over a finite field. Over the complex numbers, `eigenspaces` gives the
exact matrices of which a root or a logarithm is a combination.
"""
