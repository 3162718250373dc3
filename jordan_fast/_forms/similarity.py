"""An S with A S = S B follows from the rational forms of A and of B or its transpose."""

from __future__ import annotations

from collections.abc import Callable

from jordan_fast._linalg.arithmetic import put
from jordan_fast._linalg.chains import starts_of
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.supplied import check_similar
from jordan_fast._runtime.conventions import similarity_divides
from jordan_fast._values.matrix import divide_right


def similarity(
    first: Decomposition, other: Operator, decompose: Callable[[Operator], Decomposition]
) -> Matrix | None:
    divide = similarity_divides(other.n)
    second = decompose(other if divide else other.transposed())
    if first.J != second.J:
        other.field.confirm_distinct_roots([c.factor for c in (*first.chains, *second.chains)])
        return None
    if divide:
        change = divide_right(first.P, second.P)
    else:
        change = first.P * symmetrizer(first) * second.P.transpose()
    with must_hold():
        check_similar(first.matrix.field, first.matrix.exact, change, other.exact)
    return change


def symmetrizer(found: Decomposition) -> Matrix:
    """Return an invertible H with J H = H J^T, made of Hankel matrices of each block's factor."""
    n = found.matrix.n
    result = found.matrix.field.matrix(n, n)
    for chain, start in zip(found.chains, starts_of(found.chains), strict=False):
        degree, coefficients = chain.factor.degree(), chain.factor.coeffs()
        for top in range(0, chain.length, degree):
            left = start + chain.length - degree - top
            for i in range(degree):
                for j in range(degree - i):
                    put(result, start + top + i, left + j, coefficients[i + j + 1])
    return result
