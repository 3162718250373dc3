"""The rows of the inverse of the rational P are left chains, so one row gives a whole chain."""

from __future__ import annotations

from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.chains import Chain, starts_of
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import check_inverse, must_hold
from jordan_fast._runtime import tuning


def inverse_of_basis(found: Decomposition) -> Matrix:
    field, n, basis, chains = found.matrix.field, found.matrix.n, found.P, found.chains
    if not n:
        return field.matrix(0, 0)
    if len(chains) * tuning.INVERSE_CHAIN_LENGTH > n:
        inverse = basis.inv()
    else:
        units = field.matrix(n, len(chains))
        for c, (chain, start) in enumerate(zip(chains, starts_of(chains), strict=False)):
            units[start + chain.factor.degree() - 1, c] = 1
        seeds = basis.transpose().solve(units).transpose().tolist()
        rows = (_left_chain(found.matrix, c, field.matrix(1, n, s)) for c, s in zip(chains, seeds))
        inverse = field.matrix(n, n, [entry for entries in rows for entry in entries])
    with must_hold():
        check_inverse(field, basis, inverse)
    return inverse


def _left_chain(matrix: Operator, chain: Chain, row: Matrix) -> list[Scalar]:
    """Return a left chain's entries, from the last row of its first level, by P^-1 A = J P^-1."""
    entries: list[Scalar] = []
    for _ in range(chain.size):
        level = [row]
        for coefficient in reversed(chain.factor.coeffs()[:-1]):
            level.append(matrix.left_product(level[-1]) + scaled(row, coefficient))
        row = level.pop()
        entries += [entry for each in reversed(level) for entry in each.entries()]
    return entries
