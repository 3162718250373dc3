"""A number of a large field may be written as a root of its own, smaller, minimal polynomial.

Which root it is can only be told by enclosing the roots of both polynomials. At a high degree that
takes far longer than finding the number did, and so it is put off until somebody asks.
"""

from __future__ import annotations

from collections.abc import Iterator

from jordan_fast._domains.numbers.number_field import FieldNumber, NumberField
from jordan_fast._expressions import roots
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.caching import cached_property


class _Subfield(NumberField):
    """The conjugate of `first` whose generator equals a given number."""

    def __init__(self, first: NumberField, number: FieldNumber) -> None:
        super().__init__(first.base, first.modulus)
        self._conjugates, self._number = first._conjugates, number
        del self.index  # which uncovers the property

    @cached_property
    def index(self) -> int:  # type: ignore[override]
        conjugates = self._conjugates
        absolute = roots.root_index(conjugates.absolute_coefficients, self._number._enclosure)
        return conjugates.absolute_indices.index(absolute)


def conjugates_as_roots(field: NumberField, value: Scalar, minpoly: Poly) -> Iterator[Scalar]:
    """Yield a value at each root of its field, as a root of its own minimal polynomial."""
    first = NumberField(field.base, minpoly)
    for root in range(field.degree):
        yield _Subfield(first, field.conjugate(value, root)).generator
