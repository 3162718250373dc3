"""A sum of numbers at different roots stays a sum, since one field for them all may be huge."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Self, cast

from flint import fmpq, fmpq_poly

from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, ball, is_real, part_by_name
from jordan_fast._domains.numbers.number_field import FieldNumber
from jordan_fast._domains.numbers.parts import Part, mirrored
from jordan_fast._expressions import tree
from jordan_fast._expressions.precise import acb
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.mixed_sums import BuildsFields, dot
from jordan_fast._linalg.types import Foreign, Scalar
from jordan_fast._runtime.caching import cached_property

_ONE = fmpq(1)


def unevaluated_sum(real: Sequence[Scalar], imaginary: Sequence[Scalar]) -> Scalar | None:
    """Return the sum of `real`, and of `imaginary` over i, or None if a small field holds it."""
    terms = [*real, *imaginary]
    if not all(isinstance(x, int | fmpq | FieldNumber) for x in terms):
        return None
    if all(x._field.degree < 3 for x in terms if isinstance(x, FieldNumber)):
        return None
    (parts, single), (heights, stray) = _paired(real, "re"), _paired(imaginary, "im")
    constant = sum((x for x in single if not isinstance(x, FieldNumber)), fmpq(0))
    if any(isinstance(x, FieldNumber) for x in stray) or sum(stray, 0):
        return None
    found: list[Foreign] = [*parts, *heights, *(x for x in single if isinstance(x, FieldNumber))]
    if constant and isinstance(found[-1], FieldNumber):
        found[-1] += constant
    elif constant and parts:
        found[0] = Part(cast(FieldNumber, parts[0]._whole + constant), "re")
    elif constant:
        found.append(constant)
    return Sum(found) if len(found) > 1 else found[0]


def _paired(values: Sequence[Scalar], kind: str) -> tuple[list[Part], list[Foreign]]:
    """Find the pairs z + conj(z), or z - conj(z). Return them as parts, and the other values."""
    parts, single, left = [], [], list(values)
    while left:
        x = left.pop()
        if isinstance(x, FieldNumber) and x._field.base.is_real and not x._field.is_real:
            image = cast(FieldNumber, mirrored(x if kind == "re" else -x))
            twins = [y for y in left if isinstance(y, FieldNumber) and y._field == image._field]
            if twins and twins[0] == image:
                left = [y for y in left if y is not twins[0]]
                upper = x if x._field.index > image._field.index else image
                parts.append(Part(cast(FieldNumber, upper * 2), kind))
                continue
        single.append(x)
    return parts, single


class Sum(AlgebraicNumber):
    """A Sum builds the field of its terms only if a question about it needs that."""

    def __init__(self, terms: Sequence[Foreign]) -> None:
        self._terms = terms

    @property
    def _rationals(self) -> BuildsFields:
        return cast(BuildsFields, self._terms[0]._rationals)

    @cached_property
    def _value(self) -> Scalar:
        return self._rationals.compositum([self._node()])[1][0]

    def _as_terms(self) -> list[tuple[int, Scalar]]:
        return [
            t for x in self._terms for t in (x._as_terms() if isinstance(x, Part) else [(0, x)])
        ]

    def _ball(self, bits: int) -> acb:
        return sum((ball(x, bits) for x in self._terms), acb(0))

    def _node(self, generator: Node | None = None) -> Node:
        return tree.add(map(tree.node_of, self._terms))

    @property
    def minpoly(self) -> fmpq_poly:
        value = self._value
        return (
            value.minpoly
            if isinstance(value, AlgebraicNumber)
            else fmpq_poly([-cast(fmpq, value), 1])
        )

    @property
    def is_real(self) -> bool:
        return all(map(is_real, self._terms)) or super().is_real

    def _part(self, kind: str) -> Scalar:
        if kind == "abs":
            return abs(cast(AlgebraicNumber, self._value))
        return dot([(part_by_name(term, kind), _ONE) for term in self._terms])

    def __bool__(self) -> bool:
        tries = (ball(self, bits).contains(0) for bits in (128, 1024, 8192))
        return not all(tries) or bool(self._value)

    def __eq__(self, other: object) -> bool:
        other = self._exact(other)
        return not self - other if isinstance(other, AlgebraicNumber | fmpq) else NotImplemented

    __hash__ = AlgebraicNumber.__hash__

    def __neg__(self) -> Self:
        return type(self)([-x for x in self._terms])

    def __add__(self, other: Scalar | int) -> Scalar:
        return self._plus(other)

    def __sub__(self, other: Scalar | int) -> Scalar:
        return self._plus(-other)

    def __rsub__(self, other: Scalar | int) -> Scalar:
        return (-self)._plus(other)

    def __mul__(self, other: Scalar | int) -> Scalar:
        if isinstance(scale := self._exact(other), fmpq):
            return Sum([x * scale for x in self._terms]) if scale else scale
        return self._apply_across_fields(operator.mul, other)

    def __truediv__(self, other: Scalar | int) -> Scalar:
        return self * (1 / cast(Scalar, self._exact(other)))

    def __rtruediv__(self, other: Scalar | int) -> Scalar:
        return (self**-1).__mul__(other)

    def __pow__(self, exponent: int) -> Scalar:
        return self._value**exponent

    __radd__ = __add__
    __rmul__ = __mul__
