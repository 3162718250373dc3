"""Two matrices are similar if their rational forms are equal, and the forms give the similarity.

From A P = P J and B Q = Q J follows A S = S B, for S = P Q^-1. The inverse has far longer entries
than Q, so large matrices avoid it. They take B^T R = R J instead, and a symmetric H with
J H = H J^T. Then S = P H R^T.
"""

from __future__ import annotations

from collections.abc import Callable

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import put
from jordan_fast._linalg.chains import starts_of
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.supplied import check_similar
from jordan_fast._runtime.conventions import similarity_divides
from jordan_fast._runtime.time_limits import checkpoint


def similarity(
    first: Decomposition, other: Operator, decompose: Callable[[Operator], Decomposition]
) -> Matrix | None:
    """Return a proved invertible S with A S = S B, or None if there is none.

    `first` is the rational form of A, `other` is B, and `decompose` finds a rational form.
    """
    by_inverse = similarity_divides(other.n)
    second = decompose(other if by_inverse else other.transposed())
    if first.J != second.J:
        # With parameters, factors that look different may be equal by a hidden relation.
        other.field.confirm_distinct_roots([c.factor for c in (*first.chains, *second.chains)])
        return None
    if by_inverse:
        change = exact.divide_right(first.P, second.P)
    else:
        change = exact.product(first.P, symmetrizer(first), second.P.transpose())
    with must_hold():
        check_similar(first.matrix.field, first.matrix.exact, change, other.exact)
    return change


def symmetrizer(decomposition: Decomposition) -> Matrix:
    """Return an invertible n x n matrix H with J H = H J^T.

    Each chain has copies of one Hankel matrix along its antidiagonal. For the factor
    x^3 + c x^2 + b x + a, that is

        [b c 1]
        [c 1 0]
        [1 0 0]
    """
    n, chains = decomposition.matrix.n, decomposition.chains
    result = decomposition.matrix.field.matrix(n, n)
    for chain, start in zip(chains, starts_of(chains), strict=False):
        degree, coefficients = chain.factor.degree(), chain.factor.coeffs()
        corners = range(start, start + chain.length, degree)
        for top, left in zip(corners, reversed(corners), strict=True):
            for i in range(degree):
                checkpoint()
                for j in range(degree - i):
                    put(result, top + i, left + j, coefficients[i + j + 1])
    return result
