"""The content of some numbers is the common factor that they can be divided by."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import cast

from flint import fmpq, fmpz

from jordan_fast._domains.functions.elements import RationalFunction, Row, primitive
from jordan_fast._linalg.types import Scalar


def _coordinates(value: Scalar) -> Iterator[Scalar]:
    if hasattr(value, "_poly"):
        yield from (x for c in value._poly.coeffs() for x in _coordinates(c))
    elif value != 0:
        yield value


def content_of(values: Sequence[Scalar]) -> Scalar | int:
    """Return what to divide by for coprime integers or coprime polynomials; 1 in a finite field."""
    parts = [x for value in values for x in _coordinates(value)]
    if parts and isinstance(parts[0], RationalFunction):
        return parts[0] / primitive(parts[0]._ring, cast(Row, parts[::-1]))[-1]
    top, bottom = fmpz(0), fmpz(1)
    for part in (x for x in parts if isinstance(x, fmpq)):
        top, bottom = top.gcd(part.p), bottom.lcm(part.q)
    return fmpq(top, bottom) if top else 1


def without_content(values: Sequence[Scalar]) -> list[Scalar]:
    divisor = content_of(values)
    return [value / divisor for value in values]
