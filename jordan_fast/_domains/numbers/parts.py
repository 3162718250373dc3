"""The parts and the size of an algebraic number need no field that holds its conjugate."""

from __future__ import annotations

import operator
from math import comb
from typing import Self, cast

from flint import fmpq, fmpq_poly

from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, ball
from jordan_fast._domains.numbers.norms import from_power_sums
from jordan_fast._domains.numbers.number_field import FieldNumber, NumberField
from jordan_fast._expressions import roots, tree
from jordan_fast._expressions.precise import acb, acb_poly, precision
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.arithmetic import power_sums
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.mixed_sums import BuildsFields
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime.caching import cached_property


def _rationals_of(number: FieldNumber) -> Field:
    return cast(Field, number._rationals)


def part_of(number: Scalar, imaginary: bool) -> Scalar:
    """Return a part of an element of K(t), where K is real and t has a positive imaginary part."""
    value = cast(FieldNumber, number)
    field = value._field
    if value._poly.degree() < 1:
        return field.base(0) if imaginary else value._poly[0]
    if field.degree > 2:
        return Part(value, "im" if imaginary else "re")
    constant, slope = value.coeffs()
    real = -field.modulus[1] / 2
    if not imaginary:
        return constant + slope * real
    return slope * field._once(
        "height", lambda: _positive_root(field.base, field.modulus[0] - real**2)
    )


def _positive_root(base: Field, square: Scalar) -> Scalar:
    first, *others = (f for f, _ in base.factor(base.poly([-square, 0, 1])))
    return -others[0][0] if others else NumberField(base, first, 1).generator


def mirrored(value: FieldNumber) -> Scalar:
    """Return the complex conjugate. Over a real base it is the same polynomial in another root."""
    field = value._field
    if field.base.is_real:
        heights = dict(field.real_roots())
        step = 0 if heights.get(field.index) is False else -1 if field.index in heights else 1
        if field.degree == 2 and step:
            return value._poly[0] - value._poly[1] * (field.modulus[1] + field.generator)
        return field.conjugate(value, field.index + step)
    minpoly = value.minpoly
    index = roots.root_index(
        tuple(minpoly.coeffs()), lambda bits: ball(value, bits).conjugate(True)
    )
    return (
        NumberField(_rationals_of(value), minpoly, index).generator
        if minpoly.degree() > 1
        else value
    )


def derived(number: Scalar, kind: str) -> Scalar:
    value = cast(FieldNumber, number)
    if kind == "conjugate":
        return mirrored(value)
    is_quadratic = (
        value._field.degree * value._field.base.degree <= 8 and value.minpoly.degree() == 2
    )
    if not is_quadratic:
        return Part(value, kind)
    norm, middle = value.minpoly[0], -value.minpoly[1] / 2
    if kind == "re":
        return middle
    size = _positive_root(_rationals_of(value), norm if kind == "abs" else norm - middle**2)
    return size if kind == "abs" or value.index else -size


def whole_of(real: Scalar, imaginary: Scalar) -> Scalar | None:
    """Return the number of which these are the parts, if that is plain to see."""
    if not isinstance(imaginary, Part):
        return None if isinstance(real, Part) or imaginary != 0 else real
    if not isinstance(real, Part) or (real._kind, imaginary._kind) != ("re", "im"):
        return None
    is_one = real._whole._field == imaginary._whole._field
    return real._whole if is_one and real._whole == imaginary._whole else None


class Part(AlgebraicNumber):
    """A Part is Re z, Im z or |z|. Its degree may be near the square of z's, so it is found on
    demand.
    """

    def __init__(self, whole: FieldNumber, kind: str) -> None:
        self._whole, self._kind = whole, kind

    @property
    def _rationals(self) -> BuildsFields:
        return self._whole._rationals

    @property
    def is_real(self) -> bool:
        return True

    @property
    def _is_linear(self) -> bool:
        field = self._whole._field
        return self._kind != "abs" and field.base.is_real and field.degree > 2

    def _as_terms(self) -> list[tuple[int, Scalar]]:
        """Return numbers at one root each, with their powers of 1 / i, that add up to this part."""
        if not self._is_linear:
            return [(0, self)]
        is_imaginary, half = self._kind == "im", self._whole / 2
        return [
            (is_imaginary, half),
            (is_imaginary, mirrored(cast(FieldNumber, -half if is_imaginary else half))),
        ]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Part) and other._kind == self._kind:
            if ball(self, 128).overlaps(ball(other, 128)):
                image = mirrored(-self._whole if self._kind == "im" else self._whole)
                if other._whole in (self._whole, image):
                    return True
        return super().__eq__(other)

    __hash__ = AlgebraicNumber.__hash__

    def _ball(self, bits: int) -> acb:
        enclosure = ball(self._whole, bits)
        return acb({"re": enclosure.real, "im": enclosure.imag, "abs": abs(enclosure)}[self._kind])

    def _node(self, generator: Node | None = None) -> Node:
        whole = (self._whole._node(generator),)
        if self._kind != "abs":
            return Node(self._kind, whole)
        return tree.power(tree.add(tree.power(Node(k, whole), 2) for k in ("re", "im")), tree.HALF)

    @cached_property
    def _minpoly(self) -> fmpq_poly:
        """Return the factor that vanishes here, of the product over all (a + b)/2, (a - b)/2i or
        ab.
        """
        whole = self._whole.minpoly
        sums = power_sums(whole, whole.degree() ** 2 + 1)
        sign = -1 if self._kind == "im" else 1
        combined = (
            [s * s for s in sums]
            if self._kind == "abs"
            else [
                sum(comb(k, i) * sign**i * sums[i] * sums[k - i] for i in range(k + 1))
                * fmpq(sign ** (k // 2), 2**k)
                for k in range(len(sums))
            ]
        )
        product = cast(fmpq_poly, from_power_sums(_rationals_of(self._whole), combined))
        product = product(fmpq_poly([0, 0, 1])) if self._kind == "abs" else product
        factors = [cast(fmpq_poly, f) for f, _ in _rationals_of(self._whole).factor(product)]
        for bits in roots.precisions():
            here = ball(self, bits)
            with precision(bits):
                factors = [f for f in factors if acb_poly(f)(here).contains(0)]
            if len(factors) < 2:
                break
        return factors[0]

    @property
    def minpoly(self) -> fmpq_poly:
        return fmpq_poly(self._minpoly)

    def __bool__(self) -> bool:
        tries = (ball(self, bits).contains(0) for bits in (128, 1024, 8192))
        return not all(tries) or self._minpoly[0] != 0

    def __neg__(self) -> Self:
        return cast(Self, self * -1)

    def __add__(self, other: Scalar | int) -> Scalar:
        return self._plus(other)

    def __sub__(self, other: Scalar | int) -> Scalar:
        return self._plus(-other)

    def __rsub__(self, other: Scalar | int) -> Scalar:
        return (self * -1).__add__(other)

    def __mul__(self, other: Scalar | int) -> Scalar:
        if isinstance(scale := self._exact(other), fmpq) and (self._kind != "abs" or scale > 0):
            return Part(cast(FieldNumber, self._whole * scale), self._kind) if scale else scale
        return self._apply_across_fields(operator.mul, other)

    def __truediv__(self, other: Scalar | int) -> Scalar:
        return self * (1 / cast(Scalar, self._exact(other)))

    def __rtruediv__(self, other: Scalar | int) -> Scalar:
        return (self**-1).__mul__(other)

    def __pow__(self, exponent: int) -> Scalar:
        if self._kind == "abs" and isinstance(exponent, int):
            return Part(cast(FieldNumber, self._whole**exponent), "abs")
        return self._rationals.compositum([self._node()])[1][0] ** exponent

    __radd__ = __add__
    __rmul__ = __mul__
