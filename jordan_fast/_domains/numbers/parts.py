"""The parts and the size of an algebraic number need no field that holds its conjugate.

If z has degree d, then Re z may have degree d (d - 1) / 2, and a field for z and conj(z) twice
that. A real Jordan form is full of such parts, and mostly they are only printed or rounded. So a
`Part` just holds z, and finds its own minimal polynomial only if it is asked for.
"""

from __future__ import annotations

import operator
from math import comb

from flint import fmpq, fmpq_poly, fmpz

from jordan_fast._domains.numbers import zassenhaus
from jordan_fast._domains.numbers.algebraic import (
    AlgebraicNumber,
    ball,
    is_seen_to_be_nonzero,
    minpoly_of,
    part_by_name,
)
from jordan_fast._domains.numbers.norms import from_power_sums
from jordan_fast._domains.numbers.number_field import (
    FieldNumber,
    NumberField,
    as_field_number,
    positive_square_root,
)
from jordan_fast._expressions import roots, tree
from jordan_fast._expressions.precise import acb, acb_poly, precision
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.arithmetic import power_sums
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.mixed_sums import BuildsFields, Terms
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.time_limits import checkpoint

_SMALL_FIELD_DEGREE = 8  # up to here it is cheap to ask whether a number is quadratic


def _rationals_of(number: FieldNumber) -> Field:
    rationals = number._rationals
    assert isinstance(rationals, Field)
    return rationals


def part_of(number: Scalar, imaginary: bool) -> Scalar:
    """Return a part of an element of K(t), where K is real and t has a positive imaginary part."""
    value = as_field_number(number)
    field = value._field
    if value._poly.degree() < 1:
        return field.base(0) if imaginary else value._poly[0]
    if field.degree > 2:
        return Part(value, "im" if imaginary else "re")
    constant, slope = value.coeffs()
    if imaginary:
        return slope * field._conjugates.imaginary_part
    return constant - slope * (field.modulus[1] / 2)


def mirrored(value: FieldNumber) -> FieldNumber:
    """Return the complex conjugate. Over a real base it is the same polynomial in another root."""
    field = value._field
    if not field.base.is_real:
        return _mirrored_by_minpoly(value)
    is_paired = dict(field.real_roots())  # this leaves out the roots below the axis
    if field.index in is_paired and not is_paired[field.index]:
        return value
    if field.degree == 2:  # the other root is -b - t, in the same field
        return field(value._poly[0] - value._poly[1] * (field.modulus[1] + field.generator))
    is_above = field.index in is_paired
    return field.conjugate(value, field.index - 1 if is_above else field.index + 1)


def _mirrored_by_minpoly(value: FieldNumber) -> FieldNumber:
    minpoly = value.minpoly
    if minpoly.degree() == 1:
        return value
    coefficients = tuple(minpoly.coeffs())
    index = roots.root_index(coefficients, lambda bits: ball(value, bits).conjugate(True))
    return NumberField(_rationals_of(value), minpoly, index).element([0, 1])


def derived(number: Scalar, kind: str) -> Scalar:
    """Return the "re", "im", "abs" or "conjugate" of a number that is not real."""
    value = as_field_number(number)
    if kind == "conjugate":
        return mirrored(value)
    is_field_small = value._field.degree * value._field.base.degree <= _SMALL_FIELD_DEGREE
    if not is_field_small or (minpoly := value.minpoly).degree() != 2:
        return Part(value, kind)
    # The minimal polynomial is x^2 - 2 Re(z) x + |z|^2.
    squared_size, real = minpoly[0], -minpoly[1] / 2
    if kind == "re":
        return real
    if kind == "abs":
        return positive_square_root(_rationals_of(value), squared_size)
    height = positive_square_root(_rationals_of(value), squared_size - real**2)
    return height if value.index == 1 else -height


def whole_of(real: Scalar, imaginary: Scalar) -> Scalar | None:
    """Return the number of which these are the parts, if that is plain to see."""
    if not isinstance(imaginary, Part):
        return None if isinstance(real, Part) or imaginary != 0 else real
    if not isinstance(real, Part) or (real._kind, imaginary._kind) != ("re", "im"):
        return None
    have_one_field = real._whole._field == imaginary._whole._field
    return real._whole if have_one_field and real._whole == imaginary._whole else None


def _pair_power_sums(sums: list[Scalar], kind: str) -> list[Scalar]:
    """Return the power sums of all (a + b)/2, (a - b)/2i or a b, from those of the roots a, b."""
    if kind == "abs":
        return [s * s for s in sums]
    sign, combined = (-1 if kind == "im" else 1), []
    for k in range(len(sums)):
        checkpoint()
        binomial = (comb(k, j) * sign**j * sums[j] * sums[k - j] for j in range(k + 1))
        # For "im" the odd sums vanish, and the even ones are divided by i^k = (-1)^(k/2).
        combined.append(sum(binomial, sums[0] * 0) * fmpq(sign ** (k // 2), 2**k))
    return combined


def ball_of_part(kind: str, whole: acb) -> acb:
    return acb({"re": whole.real, "im": whole.imag, "abs": abs(whole)}[kind])


def node_of_part(kind: str, whole: Node) -> Node:
    if kind != "abs":
        return Node(kind, (whole,))
    return tree.power(tree.add(tree.power(Node(k, (whole,)), 2) for k in ("re", "im")), tree.HALF)


class Unevaluated(AlgebraicNumber):
    """A number that lies in no field yet."""

    @cached_property
    def _value(self) -> Scalar:
        """Return the number as an element of one field. This is the dear step."""
        return self._rationals.compositum([self._node()])[1][0]

    @property
    def minpoly(self) -> fmpq_poly:
        return minpoly_of(self._value)

    def _compound_or_in_a_field(self, kind: str) -> Scalar:
        """Return the "re", "im" or "abs" of this number, which is not real."""
        if (compound := self._rationals.compound(kind, [self])) is not None:
            return compound
        value = as_field_number(self._value)
        return abs(value) if kind == "abs" else part_by_name(value, kind)

    def __neg__(self) -> Scalar:
        return self * -1

    def __mul__(self, other: Scalar | int) -> Scalar:
        return self._apply_across_fields(operator.mul, other)

    def __pow__(self, exponent: int) -> Scalar:
        if exponent < 0 and not self:
            raise ZeroDivisionError("division by zero")
        compound = self._rationals.compound("pow", [self, fmpq(exponent)])
        return self._value**exponent if compound is None else compound

    def __add__(self, other: Scalar | int) -> Scalar:
        return self._plus(other)

    __radd__ = __add__

    def __sub__(self, other: Scalar | int) -> Scalar:
        return self._plus(-other)

    def __rsub__(self, other: Scalar | int) -> Scalar:
        return (-self).__add__(other)

    def __rmul__(self, other: Scalar | int) -> Scalar:
        return self.__mul__(other)

    def __truediv__(self, other: Scalar | int) -> Scalar:
        return self * (fmpq(1, other) if isinstance(other, int | fmpz) else 1 / other)

    def __rtruediv__(self, other: Scalar | int) -> Scalar:
        return (self**-1).__mul__(other)


class Part(Unevaluated):
    """A Part is Re z, Im z or |z|, as its kind is "re", "im" or "abs"."""

    def __init__(self, whole: FieldNumber, kind: str) -> None:
        self._whole, self._kind = whole, kind

    @property
    def _rationals(self) -> BuildsFields:
        return self._whole._rationals

    @property
    def is_real(self) -> bool:
        return True

    def _as_terms(self) -> Terms:
        field = self._whole._field
        if self._kind == "abs" or not field.base.is_real or field.degree <= 2:
            return [(0, self)]
        half = field(self._whole / 2)
        if self._kind == "re":
            return [(0, half), (0, mirrored(half))]
        return [(1, half), (1, mirrored(-half))]  # Im z = (z/2 - conj(z)/2) / i

    def __eq__(self, other: object) -> bool:
        # The same part of z, or of its mirror image, is equal without a minimal polynomial.
        if (
            isinstance(other, Part)
            and other._kind == self._kind
            and ball(self, 128).overlaps(ball(other, 128))
        ):
            image = mirrored(-self._whole if self._kind == "im" else self._whole)
            if other._whole in (self._whole, image):
                return True
        return super().__eq__(other)

    __hash__ = AlgebraicNumber.__hash__

    def _ball(self, bits: int) -> acb:
        return ball_of_part(self._kind, ball(self._whole, bits))

    def _node(self, generator: Node | None = None) -> Node:
        return node_of_part(self._kind, self._whole._node(generator))

    @cached_property
    def _minpoly(self) -> fmpq_poly:
        """Return the factor that vanishes here, of a product over all pairs of z's conjugates."""
        rationals, of_whole = _rationals_of(self._whole), self._whole.minpoly
        sums = power_sums(of_whole, of_whole.degree() ** 2 + 1)
        product = from_power_sums(rationals, _pair_power_sums(sums, self._kind))
        assert isinstance(product, fmpq_poly)
        if self._kind == "abs":  # z conj(z) is the square of the size
            product = product(fmpq_poly([0, 0, 1]))
        factors = [f for f, _ in zassenhaus.factor(product)]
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
        return is_seen_to_be_nonzero(self) or self._minpoly[0] != 0

    def __mul__(self, other: Scalar | int) -> Scalar:
        scale = self._exact(other)
        # A rational factor moves inside, unless it would change the sign of a size.
        if isinstance(scale, fmpq) and (self._kind != "abs" or scale > 0):
            return Part(as_field_number(self._whole * scale), self._kind) if scale else scale
        return super().__mul__(other)

    def __pow__(self, exponent: int) -> Scalar:
        if self._kind == "abs" and isinstance(exponent, int):
            return Part(as_field_number(self._whole**exponent), "abs")
        return super().__pow__(exponent)
