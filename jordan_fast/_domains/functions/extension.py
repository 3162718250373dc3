"""An eigenvalue that is not a rational function: a root of a polynomial over them.

A root of x^2 + b x + a is shown as -b/2 - c sqrt(D), and the other root, -b minus it, lies in the
same field. For x^2 - 4 a^3 that is -2 a sqrt(a). Beyond degree 2 a root is shown as a *branch*,
root(f, k), and each k has a field of its own.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import fmpq

from jordan_fast import InputError
from jordan_fast._domains.functions import signs
from jordan_fast._domains.functions.elements import (
    Formula,
    RationalFunction,
    as_function,
    coefficients_of,
)
from jordan_fast._domains.functions.factoring import factored
from jordan_fast._domains.functions.phases import angles_of, in_cosines
from jordan_fast._domains.functions.ring import Ring
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, rational_square_root
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.extension import Operation, Residue, SimpleExtension
from jordan_fast._linalg.field import Field, RootName
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.caching import cached_property


class AlgebraicFunction(Formula, Residue):
    """This is a polynomial in such a root, whose coefficients are rational functions."""

    __slots__ = ()
    _field: FunctionExtension

    def _node(self, generator: Node | None = None) -> Node:
        return self._field.describe(self, generator)

    @property
    def _home(self) -> Ring:
        return self._field.ring

    def _shown(self) -> Node:
        return self._field.describe(self, write=tree.shown)

    def _apply_across_fields(self, operation: Operation, other: Scalar | int) -> Scalar:
        if self._field.holds(other):
            return operation(self, self._field(other))
        if not isinstance(other, Formula | AlgebraicNumber):
            return NotImplemented  # type: ignore[no-any-return]
        return operation(*self._field.ring.compositum([self._node(), other._node()])[1])

    @property
    def _variable(self) -> Node:
        return self._field.ring.variable

    def __eq__(self, other: object) -> bool:
        if isinstance(other, AlgebraicFunction) and other._poly.degree() < 1:
            other = other._poly[0]
        if isinstance(other, AlgebraicFunction) and other._field == self._field:
            return self._poly == other._poly
        return self._poly.degree() < 1 and bool(self._poly[0] == other)

    def __hash__(self) -> int:
        return hash(self._poly[0] if self._poly.degree() < 1 else self._poly)


class FunctionExtension(SimpleExtension):
    """Both roots of a quadratic lie in one such field. Otherwise it has root number `index`."""

    def __init__(self, base: Field, modulus: Poly, index: int = 0) -> None:
        super().__init__(base, modulus)
        self.index, self.parameters = index, base.parameters

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, FunctionExtension)
            and self.index == other.index
            and super().__eq__(other)
        )

    __hash__ = SimpleExtension.__hash__

    @property
    def ring(self) -> Ring:
        """Return the ring of the base field."""
        return as_function(self.modulus[0])._ring

    def element(self, coordinates: Sequence[Scalar | int]) -> AlgebraicFunction:
        return AlgebraicFunction(self, self.base.poly(coordinates))

    def conjugate(self, value: Scalar, index: int) -> Scalar:
        if self.degree > 2:
            return FunctionExtension(self.base, self.modulus, index).element(self(value).coeffs())
        constant, slope = self(value).coeffs()
        return self.element([constant - slope * self.modulus[1], -slope]) if index else self(value)

    def root_name(self, index: int) -> RootName | None:
        return None if self.degree < 3 else RootName("r", index, None)

    @cached_property
    def radical(self) -> tuple[RationalFunction, RationalFunction]:
        """Return (c, D), where D has no square factor, and the first root is -b/2 - c sqrt(D)."""
        square = as_function(self.modulus[1] ** 2 / 4 - self.modulus[0])
        outside = _real_square_factor(square) or _square_factor(square)
        return outside, square / outside**2

    def describe(
        self,
        value: AlgebraicFunction,
        generator: Node | None = None,
        write: Callable[[object], Node] = tree.node_of,
    ) -> Node:
        """Return a value's tree. `write` gives those of its coefficients."""
        coefficients = value._poly.coeffs()
        if len(coefficients) < 2:
            return write(value._poly[0])
        if self.degree > 2:
            modulus = tuple(map(write, self.modulus.coeffs()))
            root = generator or Node(
                "branch", (Node("list", modulus), self.index, self.ring.variable)
            )
            return tree.polynomial_node([write(c) if c else 0 for c in coefficients], root)
        (constant, slope), (outside, inside) = coefficients, self.radical
        number = inside._as_rational()
        if number is None:
            radical = tree.power(write(inside), tree.HALF)
        else:
            radical = rational_square_root(number)[1]
        middle, offset = constant - slope * self.modulus[1] / 2, -slope * outside
        return tree.add([write(middle), tree.mul([write(offset), radical])])

    def real_roots(self) -> list[tuple[int, bool]]:
        if self.degree > 2:
            return self._real_roots_without_a_formula()
        outside, inside = self.radical
        if signs.has_parameters(inside):
            raise _needs_values()
        if signs.sign(inside) > 0:
            return [(0, False), (1, False)]
        # Root 1 is -b/2 + c sqrt(D). It lies above the axis, unless c is negative.
        is_below = not signs.has_parameters(outside) and signs.sign(outside) < 0
        return [(0 if is_below else 1, True)]

    def _real_roots_without_a_formula(self) -> list[tuple[int, bool]]:
        if any(map(signs.has_parameters, coefficients_of(self.modulus))):
            raise _needs_values()
        if not signs.has_only_real_roots(self.modulus):
            raise InputError(
                f"some eigenvalues are complex roots of a polynomial of degree {self.degree}, and "
                "beside parameters or constants such as pi their real parts are not worked out; "
                "use the Jordan form"
            )
        return [(index, False) for index in range(self.degree)]

    def part(self, value: Scalar, imaginary: bool) -> Scalar:
        constant, slope = self(value).coeffs()
        if not imaginary:
            return constant - slope * self.modulus[1] / 2
        return self._imaginary_part_of_radical * (-slope * self.radical[0])

    @cached_property
    def _imaginary_part_of_radical(self) -> Scalar:
        """Return the positive square root of -D, where D is a negative constant."""
        inside = self.radical[1]
        if inside == -1:
            return self.base(1)
        factor = self.base.factor(self.base.poly([inside, 0, 1]))[0][0]
        if factor.degree() == 1:
            return factor[0] * signs.sign(as_function(factor[0]))
        field = FunctionExtension(self.base, factor)
        return -field.generator * signs.sign(field.radical[0])  # the generator is -c sqrt(...)


def _needs_values() -> InputError:
    return InputError(
        "which eigenvalues are real is not decided while they hold parameters; give those values, "
        "or use the Jordan form"
    )


def _square_factor(square: RationalFunction) -> RationalFunction:
    """Return c such that square / c^2 is a polynomial without a square factor."""
    ring = square._ring
    # top / bottom is top * bottom / bottom^2.
    content, factors = ring.times(square._top, square._bottom).factor_squarefree()
    multiple = rational_square_root(fmpq(content))[0]
    outside = RationalFunction(ring, ring.one, square._bottom) * multiple
    for factor, power in factors:
        outside *= RationalFunction(ring, ring.power(factor, power // 2))
    # The square of sin(x) is held as 1 - cos(x)^2, which does not look like one.
    for k, _ in ring.relations:
        if ring.generators[k - 1].op == "sin":
            with_sine = outside * RationalFunction(ring, ring.variables[k - 1])
            if (square / with_sine**2)._bottom.is_one():
                outside = with_sine
    return outside


def _real_square_factor(square: RationalFunction) -> RationalFunction | None:
    """Return c without phases whose square divides a real function of phases; else None.

    A phase outside the root would make the root complex, and its sign would jump.
    """
    ring = square._ring
    if in_cosines(ring, square._top, square._bottom) is None:
        return None
    content = fmpq(square._top.primitive()[0], square._bottom.primitive()[0])
    outside = RationalFunction._rational(ring, rational_square_root(content)[0])
    for part, sign in ((square._top, 1), (square._bottom, -1)):
        for factor, power in factored(part)[1]:
            if not any(factor.degrees()[k] > 0 for k in angles_of(ring)):
                outside *= RationalFunction(ring, factor) ** (sign * (power // 2))
    return outside
