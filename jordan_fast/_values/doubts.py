"""Over a finite field each irreducible factor has a root of its own, in a field of its own.

Two such fields can be matched in several ways. So numbers from both have no sum or product, and
conjugates may or may not be equal.
"""

from __future__ import annotations

from jordan_fast._domains.finite.extension import FiniteFieldElement
from jordan_fast._input.eigenvalue import is_same_number
from jordan_fast._linalg.types import Scalar
from jordan_fast._values.callers import warn

_REASON = (
    "over a finite field each factor has a root of its own, and nothing says how two of them are "
    "related; find the form with field=p**k, large enough to hold both"
)


def _are_unrelated(first: FiniteFieldElement, second: FiniteFieldElement) -> bool:
    return first._field != second._field and min(first._poly.degree(), second._poly.degree()) > 0


def check_related(first: object, second: object) -> None:
    """Refuse arithmetic on numbers at the roots of two factors."""
    if isinstance(first, FiniteFieldElement) and isinstance(second, FiniteFieldElement):
        if _are_unrelated(first, second):
            raise TypeError(_REASON)


def are_equal_numbers(first: Scalar, second: Scalar) -> bool:
    """Compare two numbers, with a warning if the answer depends on how two fields are matched."""
    if isinstance(first, FiniteFieldElement) and isinstance(second, FiniteFieldElement):
        if _are_unrelated(first, second) and first._field.base == second._field.base:
            if first.minpoly == second.minpoly:
                warn(f"these conjugates count as unequal, but {_REASON}")
    return is_same_number(first, second)
