"""Over a finite field, a huge power of a matrix goes through its minimal polynomial m.

A^k is r(A), for the remainder r of x^k modulo m. So polynomials are squared, and not matrices. In
the basis P of the Frobenius form, r(A) needs no products either: on the companion block of g, its
columns are r, x r, x^2 r, ... modulo g. Between two sides, a sparse A instead applies r(A) to the
vectors of the thinner side, and no polynomial is factored.
"""

from __future__ import annotations

from contextlib import suppress

from jordan_fast import ProofError
from jordan_fast._engine.settings import Settings
from jordan_fast._engine.sparse.polynomials import minimal_polynomials
from jordan_fast._forms.canonical import frobenius_decomposition
from jordan_fast._forms.realizations import between, nonzeros_of, sees_few
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import power_modulo
from jordan_fast._linalg.field import EntryField, Field
from jordan_fast._linalg.restriction import (
    coordinate_field,
    coordinates_of,
    from_coordinates,
    restricted,
)
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.subspaces import assembled, consecutive_ranges
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.realization import Realization
from jordan_fast._proof import guarded
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.powers import check_power, check_remainder, proved_power_times
from jordan_fast._runtime import tuning
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable

_DEFAULTS = Settings()


def is_huge(field: Field | None, n: int, k: int) -> bool:
    """Tell whether A^k is over a finite field, where squaring would cost more than A's form."""
    if not isinstance(field, EntryField) or not field.characteristic or n < tuning.HUGE_POWER_ROWS:
        return False
    field_bits = field.degree * field.characteristic.bit_length()
    overhead = tuning.HUGE_POWER_OVERHEAD + tuning.HUGE_POWER_FACTORING * field_bits
    return k.bit_length() >= tuning.HUGE_POWER_BITS + overhead / n


def power(field: Field | None, matrix: Matrix, k: int, settings: Settings = _DEFAULTS) -> Matrix:
    """Return a whole power of a square matrix. A negative one may raise ZeroDivisionError."""
    if not is_huge(field, matrix.nrows(), k):
        return exact.power(matrix, k)
    assert isinstance(field, EntryField)
    base = matrix if k > 0 else exact.inverse(matrix)
    form = frobenius_decomposition(operator_of(field, base), settings)
    invariant_factors = [chain.factor for chain in form.chains]
    remainder = power_modulo(field.poly([0, 1]), abs(k), invariant_factors[-1])
    places = consecutive_ranges([factor.degree() for factor in invariant_factors])
    blocks = [_on_a_companion_block(field, remainder, factor) for factor in invariant_factors]
    n = matrix.nrows()
    in_the_basis = assembled(field, n, n, list(zip(blocks, places, places, strict=True)))
    result = exact.divide_right(exact.product(form.P, in_the_basis), form.P)
    with must_hold():
        check_remainder(field, remainder, abs(k), invariant_factors[-1])
        check_power(form, remainder, in_the_basis, result)
    return result


def _on_a_companion_block(field: Field, poly: Poly, modulus: Poly) -> Matrix:
    """Return the matrix that multiplies by a polynomial, in the basis 1, x, x^2, ..."""
    degree, x, column = modulus.degree(), field.poly([0, 1]), poly % modulus
    entries: list[Scalar | int] = []
    for _ in stoppable(range(degree)):
        entries += [*column.coeffs(), *[0] * (degree - 1 - column.degree())]
        column = column * x % modulus
    return field.matrix(degree, degree, entries).transpose()


def power_between(whole: Realization, k: int, settings: Settings) -> Matrix | None:
    """Return C A^k B over a finite field, for k > 0, or None if A is better cut down first."""
    field, n = whole.field, whole.matrix.n
    if n < tuning.HUGE_POWER_ROWS:
        return None
    if whole.left.height < whole.right.width:
        dual = power_between(whole.transposed(), k, settings)
        return None if dual is None else dual.transpose()
    if sees_few(whole.transposed(), min(n // 4, tuning.FEW_SEEN)):
        return None
    most = n * n // (tuning.SPARSE_POWER_RATIO * whole.right.width)
    if whole.matrix.count_nonzeros(most) > most:
        return between(whole, power(field, whole.matrix.exact, k, settings))
    images = _sparse_power_times(nonzeros_of(whole.matrix), k, whole.right)
    return guarded.dense_copy(guarded.product(whole.left, images))


def _sparse_power_times(matrix: Sparse, k: int, columns: Sparse) -> Sparse:
    """Return A^k B, with A taken as a map over GF(p). Its minimal polynomial is only guessed."""
    entries, vectors = restricted(matrix), coordinates_of(columns)
    for guess in minimal_polynomials(entries):
        remainder = power_modulo(entries.field.poly([0, 1]), k, guess)
        with suppress(Refuted):
            images = proved_power_times(entries, k, vectors, guess, remainder)
            return from_coordinates(coordinate_field(matrix), images)
    raise ProofError.of_a_fault("no recurrence annihilates the vectors of a side")
