"""Whole powers come from repeated squaring, unless they are huge and over a finite field."""

from __future__ import annotations

from jordan_fast import InputError, LimitError
from jordan_fast._domains.functions.confirmation import Undecided
from jordan_fast._engine.settings import Settings
from jordan_fast._forms import powers, quotients
from jordan_fast._forms.realizations import between, minimal, times_right_side, trimmed
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.realization import Realization
from jordan_fast._proof import guarded
from jordan_fast._runtime.limits import MAX_POWER_BITS
from jordan_fast._runtime.time_limits import begin_stage, stoppable

_WORK_OF_A_STEP = 10_000  # that Python adds to a product with a few rows, in terms of a dense one


def singular_power() -> InputError:
    return InputError("the matrix is singular, so it has no negative power; use k >= 0")


def inverse(matrix: Operator) -> Matrix:
    """Return the inverse, as the base of a negative power."""
    try:
        is_invertible = matrix.field.has_independent_rows(matrix.exact)
    except Undecided:
        raise Undecided(
            "it cannot be told whether the matrix is singular, since its functions may be "
            "related; write the entries with fewer functions, as sympy.simplify may"
        ) from None
    if not is_invertible:
        raise singular_power()
    return exact.inverse(matrix.exact) if matrix.n else matrix.exact


def whole_power(matrix: Operator, k: int, settings: Settings) -> Matrix:
    """Return A^k exactly. k may have any size, so long as the entries stay within the limit."""
    begin_stage("taking the power")
    field = matrix.field
    base = inverse(matrix) if k < 0 else matrix.exact
    if powers.is_huge(field, matrix.n, k):
        return powers.power(field, base, abs(k), settings._replace(charpoly=None))
    result = field.identity(matrix.n)
    for bit in bin(abs(k))[2:]:
        _check_bits(2 * field.height(result))
        result = exact.product(result, result)
        if bit == "1":
            result = exact.product(result, base)
    return result


def whole_power_between(sides: Realization, k: int, settings: Settings) -> Matrix:
    """Return C A^k B exactly. For a negative k, only what the sides see must be invertible."""
    begin_stage("taking the power")
    part = trimmed(sides)
    if part.field.characteristic and k > part.matrix.n:
        if (found := powers.power_between(part, k, settings)) is not None:
            return found
    if _is_few_steps(part, k):
        return _power_by_steps(part, k)
    if (found := power_by_solves(part, k, settings)) is not None:
        return found
    least = minimal(part)
    return between(least, whole_power(least.matrix, k, settings))


def power_by_solves(sides: Realization, k: int, settings: Settings) -> Matrix | None:
    """Return C A^k B if k is small and negative and A is invertible, and otherwise None."""
    if k >= 0 or not quotients.is_low(sides.matrix, 0, -k):
        return None
    one, x = sides.field.poly([1]), sides.field.poly([0, 1])
    return quotients.quotient_between(sides, one, [(x, -k)], settings)


def _is_few_steps(realization: Realization, k: int) -> bool:
    """Tell whether k products with the thinner side cost less than cutting A and squaring it."""
    n = realization.matrix.n
    step = min(realization.shape) * realization.matrix.count_nonzeros(n * n) + _WORK_OF_A_STEP
    return k >= 0 and (k <= n or k * step <= n**3)


def _power_by_steps(realization: Realization, k: int) -> Matrix:
    """Return C A^k B exactly, by k products with the thinner side."""
    if realization.is_tall:
        return _power_by_steps(realization.transposed(), k).transpose()
    field, rows = realization.field, guarded.dense_copy(realization.left)
    for _ in stoppable(range(k if rows.nrows() * rows.ncols() else 0)):
        _check_bits(field.height(rows))
        rows = realization.matrix.left_product(rows)
    return times_right_side(rows, realization)


def _check_bits(bits: int) -> None:
    if bits > MAX_POWER_BITS:
        raise LimitError(
            f"the entries of this power exceed {MAX_POWER_BITS:,} bits, the limit; "
            "use a symbol for k"
        )
