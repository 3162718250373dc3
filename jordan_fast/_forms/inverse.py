"""The inverse of the rational P, from one of its rows for each chain.

Since P^-1 A = J P^-1, the rows of the inverse are left chains, and one row of a chain gives the
others by products with A. For a Jordan block of the eigenvalue t, row k + 1 is row k times A - t.
So long chains need a solve with few right-hand sides, instead of a whole inversion. Over a
finite field no entry grows, and the inversion is quicker.
"""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.chains import Chain, starts_of
from jordan_fast._linalg.field import CoordinateField, Field
from jordan_fast._linalg.packed import matrices
from jordan_fast._linalg.packed.conversion import is_packed, packed, unpacked
from jordan_fast._linalg.packed.gauss_jordan import divided
from jordan_fast._linalg.subspaces import stacked, submatrix, unit_rows
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import check_inverse, must_hold
from jordan_fast._runtime import tuning
from jordan_fast._runtime.time_limits import checkpoint


def inverse_of_basis(decomposition: Decomposition) -> Matrix:
    """Return the checked inverse of the decomposition's P."""
    field, n, basis = decomposition.matrix.field, decomposition.matrix.n, decomposition.P
    if not n:
        return field.matrix(0, 0)
    inverse = inverse_rows(decomposition.matrix, decomposition.chains, basis)
    with must_hold():
        check_inverse(field, basis, inverse)
    return inverse


def has_long_chains(chains: Sequence[Chain]) -> bool:
    """Tell whether one row for each chain, and products with A, beat solving for every row."""
    return starts_of(chains)[-1] >= len(chains) * tuning.INVERSE_CHAIN_LENGTH


def inverse_rows(
    matrix: Operator, chains: Sequence[Chain], pairing: Matrix, space: Matrix | None = None
) -> Matrix:
    """Return the k x n rows of P^-1 that belong to some chains, unchecked.

    They lie in the span of the k rows of `space`, and `pairing` is that times the chains' columns.
    Without it, the chains are all of P, and so is `pairing`.
    """
    field, starts = matrix.field, starts_of(chains)
    if field.characteristic or not has_long_chains(chains):
        if space is None:
            return _inverse(field, pairing)
        if 4 * pairing.nrows() < matrix.n:  # an inverse and a product then beat n right-hand sides
            return exact.product(exact.solve(pairing, field.identity(pairing.nrows())), space)
        return exact.solve(pairing, space)
    positions = [starts[c] + chain.factor.degree() - 1 for c, chain in enumerate(chains)]
    generators = exact.divide_right(unit_rows(field, positions, starts[-1]), pairing)
    if space is not None:
        generators = exact.product(generators, space)
    rows = []
    for c, chain in enumerate(chains):
        rows += _left_chain(matrix, chain, submatrix(field, generators, [c]))
    return stacked(field, rows)


def _inverse(field: Field, matrix: Matrix) -> Matrix:
    """Return the inverse of a matrix that is known to have one, on planes of bits if it can."""
    if not (isinstance(field, CoordinateField) and is_packed(field, matrix.nrows())):
        return exact.inverse(matrix)
    bits = packed(field, matrix)
    return unpacked(field, divided(matrices.unit_rows(bits, range(bits.height)), bits))


def _left_chain(matrix: Operator, chain: Chain, generator: Matrix) -> list[Matrix]:
    """Return a chain's rows of P^-1, each 1 x n, from the last row of its first level.

    A level is the deg f rows of one companion block. From its last row w, the steps of Horner's
    rule for w f(A) give the others, upwards. The value w f(A) is the next level's last row.
    """
    rows, last_row = list[Matrix](), generator
    for _ in range(chain.size):
        steps = [last_row]
        for coefficient in reversed(chain.factor.coeffs()[:-1]):
            checkpoint()
            steps.append(matrix.left_product(steps[-1]) + scaled(last_row, coefficient))
        last_row = steps.pop()
        rows += reversed(steps)
    return rows
