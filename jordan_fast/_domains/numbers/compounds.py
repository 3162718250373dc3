"""A product or a quotient of numbers at different roots stays as it is written.

The ratio of the two largest sizes among the roots of a polynomial of degree 7 needs a field of
degree 420, but mostly it is only rounded or compared. So a `Compound` holds an operation and its
operands. Balls give its digits, and `zero_test` decides its equalities.

One that turns out to be rational is returned as a fraction, such as the product of all the roots.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

from flint import fmpq, fmpq_poly

from jordan_fast import LimitError
from jordan_fast._domains.numbers.algebraic import (
    AlgebraicNumber,
    as_fraction,
    ball,
    is_real,
    is_seen_to_be_nonzero,
    part_by_name,
)
from jordan_fast._domains.numbers.normal_fields import in_the_field_of
from jordan_fast._domains.numbers.number_field import FieldNumber, NumberField
from jordan_fast._domains.numbers.parts import Part, Unevaluated, ball_of_part, node_of_part
from jordan_fast._domains.numbers.tower import Tower, minimal_polynomial
from jordan_fast._expressions import roots, tree
from jordan_fast._expressions.formal_zero import is_formally_zero
from jordan_fast._expressions.precise import acb, precision
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.zero_test import Bounds, is_zero
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.mixed_sums import BuildsFields, lowered
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime import tuning

# A loop could double a compound in each turn. Past these sizes, its field is built after all.
_MOST_NUMBERS, _MOST_LEVELS = 10_000, 40
_MOST_BITS = 2**16  # of the integer part, or of that of the reciprocal
# A test of zero by balls needs digits in proportion to the degree.
_QUICK_DEGREE, _HOPELESS_DEGREE = 1000, 100_000
_DENOMINATOR_BITS = 200  # a fraction with a longer one, and a longer numerator, is not looked for


def compound(rationals: CoordinateField, op: str, operands: Sequence[Scalar]) -> Scalar | None:
    """Return the result of an operation, or None if it had better be found in a field.

    `op` is "add" or "mul"; "pow", for a base and a whole exponent; or "re", "im" or "abs".
    """
    if not any(isinstance(x, Compound) for x in operands):
        node = Node("mul", tuple(map(tree.node_of, operands)))
        if not _has_a_root(node) or _degree_bound(rationals, node) <= tuning.QUICK_COMPOSITUM:
            return None
        if op == "mul" and (image := in_the_field_of(*operands)) is not None:
            return lowered(operands[0] * image)
    if op in ("add", "mul"):
        operands = _merged(op, operands)
        if len(operands) == 1:
            return operands[0]
    result = Compound(rationals, op, operands)
    if result._numbers > _MOST_NUMBERS or result._levels > _MOST_LEVELS:
        return None
    bits = abs(_magnitude(result))
    if bits > _MOST_BITS:
        return None
    fraction = _fraction_near(result, bits)
    with suppress(LimitError):  # the compound is right, whether or not it is that fraction
        if fraction is not None and _equals(result, fraction):
            return fraction
    return result


def _degree_bound(rationals: CoordinateField, node: Node) -> int:
    return Bounds(node, partial(minimal_polynomial, rationals)).degree


def _has_a_root(node: Node) -> bool:
    """Tell whether a tree holds more than radicals, whose fields are quick and read well."""
    return node.op == "root" or any(_has_a_root(x) for x in node.args if isinstance(x, Node))


def _merged(op: str, operands: Sequence[Scalar]) -> list[Scalar]:
    """Return the operands of a sum or a product, flat, and with those of one field made one."""
    combine = sum if op == "add" else math.prod
    fractions: list[Scalar] = []
    by_field: dict[NumberField, list[Scalar]] = {}
    others: list[Scalar] = []
    for operand in operands:
        parts = [operand]
        if isinstance(operand, Compound) and operand._op == op:
            parts = [*operand._operands]
        for x in parts:
            if isinstance(x, FieldNumber):
                by_field.setdefault(x._field, []).append(x)
            else:
                (fractions if isinstance(x, fmpq) else others).append(x)
    numbers = [lowered(combine(xs[1:], start=xs[0])) for xs in by_field.values()]
    if op == "mul":
        numbers = _with_norms(numbers)
    fractions += [x for x in numbers if isinstance(x, fmpq)]
    irrational = [x for x in numbers if not isinstance(x, fmpq)] + others
    neutral = fmpq(op == "mul")
    constant = combine(fractions, start=neutral)
    if not irrational or (op == "mul" and constant == 0):
        return [constant]
    return irrational if constant == neutral else [constant, *irrational]


def _with_norms(factors: Sequence[Scalar]) -> list[Scalar]:
    """Return factors with the same product, where each full set of conjugates has become its norm.

    No two of them lie in one field. The product of g(a) over the roots a of f is a resultant.
    """
    rest: list[Scalar] = []
    by_polynomials: dict[tuple[tuple[Scalar, ...], ...], list[FieldNumber]] = {}
    for x in factors:
        if isinstance(x, FieldNumber) and isinstance(g := x._poly, fmpq_poly):
            key = tuple(x._field.modulus.coeffs()), tuple((g / g.leading_coefficient()).coeffs())
            by_polynomials.setdefault(key, []).append(x)
        else:
            rest.append(x)
    for conjugates in by_polynomials.values():
        f, g = conjugates[0]._field.absolute_modulus, conjugates[0]._poly
        if len(conjugates) < f.degree():
            rest += conjugates
        else:
            assert isinstance(g, fmpq_poly)
            rest.append(f.resultant(g / g.leading_coefficient()))
            rest += [x._poly.coeffs()[-1] for x in conjugates]
    return rest


def _magnitude(number: Scalar) -> int:
    """Return about the logarithm to base 2 of a number's size."""
    balls = (ball(number, bits) for bits in roots.precisions())
    # A ball is infinite while that of a divisor holds 0.
    mantissa, exponent = next(x for x in balls if x.is_finite()).abs_upper().man_exp()
    return int(exponent) + mantissa.bit_length()


def _fraction_near(number: Scalar, magnitude_bits: int) -> fmpq | None:
    """Return a fraction with a short numerator or denominator that the number seems to equal."""
    if not ball(number, 128).imag.contains(0):
        return None
    bits = next(roots.precisions(2 * _DENOMINATOR_BITS + 100 + magnitude_bits))
    enclosure = ball(number, bits)
    if enclosure.contains(0):
        return fmpq(0)
    mantissa, exponent = enclosure.real.mid().man_exp()
    middle = int(mantissa) * Fraction(2) ** int(exponent)
    if not middle:
        return None
    power = 1 if abs(middle) > 1 else -1
    near = (middle**power).limit_denominator(2**_DENOMINATOR_BITS) ** power
    fraction = fmpq(near.numerator, near.denominator)
    with precision(bits):
        return fraction if enclosure.overlaps(acb(fraction)) else None


def _equals(number: Compound, fraction: fmpq) -> bool:
    """Tell whether a compound is this fraction, or raise LimitError if nothing can tell.

    Sizes are square roots, which hide equalities, so both sides are squared where that is safe.
    """
    sides: list[Scalar] = [number, -fraction]
    if number._op == "add" and len(number._operands) == 2 and not fraction:
        sides = [*number._operands]
    left, right = sides  # the question is whether they add up to zero
    are_unequal = not ball(left, 128).overlaps(ball(right, 128))
    if are_unequal and any(map(_has_a_size, sides)):
        return number._is_zero(tree.difference(_square(left), _square(right)))
    return number._is_zero(tree.add(map(tree.node_of, sides)))


def _has_a_size(number: Scalar) -> bool:
    if isinstance(number, Compound) and number._op in ("mul", "pow"):
        return any(map(_has_a_size, number._operands))
    return _whole_of_a_size(number) is not None


def _whole_of_a_size(number: Scalar) -> Scalar | None:
    """Return z if the number is written as |z|."""
    if isinstance(number, Part) and number._kind == "abs":
        return number._whole
    return number._operands[0] if isinstance(number, Compound) and number._op == "abs" else None


def _square(number: Scalar) -> Node:
    """Return the tree of a number's square, with z conj(z) for each factor |z|."""
    if (whole := _whole_of_a_size(number)) is not None:
        return tree.mul(map(tree.node_of, [whole, part_by_name(whole, "conjugate")]))
    if isinstance(number, Compound) and number._op == "mul":
        return tree.mul(map(_square, number._operands))
    if isinstance(number, Compound) and number._op == "pow":
        return tree.power(_square(number._operands[0]), as_fraction(number._operands[1]))
    return tree.power(tree.node_of(number), 2)


class Compound(Unevaluated):
    """A Compound is one of the operations of `compound`, on numbers that share no small field."""

    _has_own_equality = True

    def __init__(self, rationals: CoordinateField, op: str, operands: Sequence[Scalar]) -> None:
        self._base, self._op, self._operands = rationals, op, operands
        inner = [x for x in operands if isinstance(x, Compound)]
        self._numbers: int = len(operands) + sum(x._numbers for x in inner)
        self._levels: int = 1 + max((x._levels for x in inner), default=0)
        self._balls: dict[int, acb] = {}  # by precision, since a longer compound asks again

    def __reduce__(self) -> tuple[object, ...]:
        return Compound, (self._base, self._op, self._operands)

    @property
    def _rationals(self) -> BuildsFields:
        return next(x for x in self._operands if isinstance(x, AlgebraicNumber))._rationals

    def _ball(self, bits: int) -> acb:
        if bits not in self._balls:
            first, *others = (ball(x, bits) for x in self._operands)
            if self._op == "add":
                self._balls[bits] = sum(others, first)
            elif self._op == "mul":
                self._balls[bits] = math.prod(others, start=first)
            elif self._op == "pow":
                self._balls[bits] = first ** int(as_fraction(self._operands[1]))
            else:
                self._balls[bits] = ball_of_part(self._op, first)
        return self._balls[bits]

    def _node(self, generator: Node | None = None) -> Node:
        nodes = [tree.node_of(x) for x in self._operands]
        if self._op == "pow":
            return tree.power(nodes[0], as_fraction(self._operands[1]))
        if self._op in ("add", "mul"):
            return tree.add(nodes) if self._op == "add" else tree.mul(nodes)
        return node_of_part(self._op, nodes[0])

    @property
    def is_real(self) -> bool:
        imaginary = ball(self, 128).imag
        if imaginary.is_zero() or not imaginary.contains(0):
            return imaginary.is_zero()
        if self._is_plainly_real():
            return True
        if not ball(self, 8192).imag.contains(0):
            return False
        return self._is_zero(tree.difference(self._node(), tree.node_of(self._part("conjugate"))))

    def _is_zero(self, node: Node) -> bool:
        """Test a tree whose ball holds 0, by the quickest of three exact ways."""
        if is_formally_zero(node):
            return True
        if (degree := _degree_bound(self._base, node)) > _QUICK_DEGREE:
            try:  # roots of unity have a far smaller field than that bound
                return not Tower(self._base).evaluate(node)
            except LimitError:
                if degree > _HOPELESS_DEGREE:
                    raise
        return is_zero(node, partial(minimal_polynomial, self._base))

    def _is_plainly_real(self) -> bool:
        """Tell whether the operands that are not real come in conjugate pairs."""
        unpaired = [x for x in self._operands if not is_real(x)]
        while unpaired and self._op in ("add", "mul"):
            image = part_by_name(unpaired.pop(), "conjugate")
            if image not in unpaired:
                return False
            unpaired.remove(image)
        return not unpaired

    def _part(self, kind: str) -> Scalar:
        if kind == "conjugate":  # it is a sum, a product or a power, since it is not real
            return Compound(self._base, self._op, [part_by_name(x, kind) for x in self._operands])
        return self._compound_or_in_a_field(kind)

    def __bool__(self) -> bool:
        return is_seen_to_be_nonzero(self) or not _equals(self, fmpq(0))

    def __eq__(self, other: object) -> bool:
        other = self._exact(other)
        if not isinstance(other, AlgebraicNumber | fmpq):
            return NotImplemented
        return ball(self, 128).overlaps(ball(other, 128)) and not self - other

    __hash__ = AlgebraicNumber.__hash__
