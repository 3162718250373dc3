"""A sum of numbers at different roots stays a sum, since one field for them all may be huge.

Two roots of a polynomial of degree 10 may need a field of degree 90. Their sum can be printed,
rounded and added to without it. A number and its complex conjugate become twice the real part.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

from flint import fmpq

from jordan_fast._domains.numbers.algebraic import (
    AlgebraicNumber,
    ball,
    is_real,
    is_seen_to_be_nonzero,
    part_by_name,
)
from jordan_fast._domains.numbers.number_field import FieldNumber, as_field_number
from jordan_fast._domains.numbers.parts import Part, Unevaluated, mirrored
from jordan_fast._expressions import tree
from jordan_fast._expressions.precise import acb
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.mixed_sums import BuildsFields, Terms, dot, terms_of
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime.time_limits import checkpoint

_ONE = fmpq(1)


def unevaluated_sum(real: Sequence[Scalar], imaginary: Sequence[Scalar]) -> Scalar | None:
    """Return the sum of `real`, and of `imaginary` over i, or None if a small field holds it."""
    terms = [*real, *imaginary]
    if not all(isinstance(x, int | fmpq | FieldNumber) for x in terms):
        return None
    if all(x._field.degree < 3 for x in terms if isinstance(x, FieldNumber)):
        return None
    real_parts, unpaired = _conjugate_pairs(real, "re")
    imaginary_parts, unpaired_over_i = _conjugate_pairs(imaginary, "im")
    if any(isinstance(x, FieldNumber) for x in unpaired_over_i) or sum(unpaired_over_i, 0):
        return None  # that would need i itself
    numbers = [x for x in unpaired if isinstance(x, FieldNumber)]
    constant = sum((x for x in unpaired if not isinstance(x, FieldNumber)), fmpq(0))
    summands: list[Scalar] = [*real_parts, *imaginary_parts, *numbers]
    # The constant joins another term, if one can take it.
    if constant and numbers:
        summands[-1] = numbers[-1] + constant
    elif constant and real_parts:
        summands[0] = Part(as_field_number(real_parts[0]._whole + constant), "re")
    elif constant:
        summands.append(constant)
    return Sum(summands) if len(summands) > 1 else summands[0]


def _conjugate_pairs(values: Sequence[Scalar], kind: str) -> tuple[list[Part], list[Scalar]]:
    """Return the pairs among the values as parts, and the values that are left over.

    A pair is z and conj(z) for "re", and z and -conj(z) for "im". No two values share a field.
    """
    parts, unpaired, pending = [], [], list(values)
    while pending:
        checkpoint()
        x = pending.pop()
        if isinstance(x, FieldNumber) and x._field.base.is_real and not x._field.is_real:
            image = mirrored(x if kind == "re" else -x)
            partners = [
                y for y in pending if isinstance(y, FieldNumber) and y._field == image._field
            ]
            if partners and partners[0] == image:
                pending = [y for y in pending if y is not partners[0]]
                upper = x if x._field.index > image._field.index else image
                parts.append(Part(as_field_number(upper * 2), kind))
                continue
        unpaired.append(x)
    return parts, unpaired


class Sum(Unevaluated):
    """A Sum builds the field of its terms only if a question about it needs that.

    The terms are parts and numbers of fields, and the last may be rational.
    """

    def __init__(self, terms: Sequence[Scalar]) -> None:
        self._terms = terms

    @property
    def _rationals(self) -> BuildsFields:
        first = self._terms[0]
        assert isinstance(first, AlgebraicNumber)
        return first._rationals

    def _as_terms(self) -> Terms:
        return [term for summand in self._terms for term in terms_of(summand)]

    def _ball(self, bits: int) -> acb:
        return sum((ball(x, bits) for x in self._terms), acb(0))

    def _node(self, generator: Node | None = None) -> Node:
        return tree.add(map(tree.node_of, self._terms))

    @property
    def is_real(self) -> bool:
        return all(map(is_real, self._terms)) or super().is_real

    def _part(self, kind: str) -> Scalar:
        if kind == "abs":
            return self._compound_or_in_a_field(kind)
        return dot([(part_by_name(term, kind), _ONE) for term in self._terms])

    def __bool__(self) -> bool:
        return is_seen_to_be_nonzero(self) or bool(self._value)

    def __eq__(self, other: object) -> bool:
        other = self._exact(other)
        return not self - other if isinstance(other, AlgebraicNumber | fmpq) else NotImplemented

    __hash__ = AlgebraicNumber.__hash__

    def __neg__(self) -> Self:
        return type(self)([-x for x in self._terms])

    def __mul__(self, other: Scalar | int) -> Scalar:
        scale = self._exact(other)
        if isinstance(scale, fmpq):
            return Sum([x * scale for x in self._terms]) if scale else scale
        return super().__mul__(other)
