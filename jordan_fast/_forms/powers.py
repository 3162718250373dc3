"""Over a finite field, a huge power of a matrix goes through its minimal polynomial m.

A^k is r(A), for the remainder r of x^k modulo m. So polynomials are squared, and not matrices. In
the basis P of the Frobenius form, r(A) needs no products either: on the companion block of g, its
columns are r, x r, x^2 r, ... modulo g.
"""

from __future__ import annotations

from jordan_fast._engine.settings import Settings
from jordan_fast._forms.canonical import frobenius_decomposition
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import power_modulo
from jordan_fast._linalg.field import EntryField, Field
from jordan_fast._linalg.subspaces import assembled, consecutive_ranges
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._operators.choice import operator_of
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.powers import check_power
from jordan_fast._runtime import tuning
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
        check_power(form, abs(k), in_the_basis, result)
    return result


def _on_a_companion_block(field: Field, poly: Poly, modulus: Poly) -> Matrix:
    """Return the matrix that multiplies by a polynomial, in the basis 1, x, x^2, ..."""
    degree, x, column = modulus.degree(), field.poly([0, 1]), poly % modulus
    entries: list[Scalar | int] = []
    for _ in stoppable(range(degree)):
        entries += [*column.coeffs(), *[0] * (degree - 1 - column.degree())]
        column = column * x % modulus
    return field.matrix(degree, degree, entries).transpose()
