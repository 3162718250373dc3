"""Number fields K(t), each embedded in the complex numbers by a choice of the root t.

The d roots of one irreducible polynomial give d conjugate fields. They have the same arithmetic,
so an eigenvector is found once, as polynomials in t, and `conjugate` hands it to each root. Only
balls and written forms depend on `index`.

Roots are numbered among those of t's *absolute* polynomial, its minimal one over Q. For example,
x^2 - sqrt(2) over Q(sqrt(2)) has the absolute polynomial x^4 - 2, and roots 0 and 1 of its four.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cmp_to_key
from numbers import Integral
from typing import TYPE_CHECKING, Self

from flint import fmpq, fmpq_poly, fmpz

from jordan_fast._domains.numbers import norms
from jordan_fast._domains.numbers.algebraic import (
    AlgebraicNumber,
    as_fraction,
    ball,
    minpoly_of,
    principal_root,
    rational_square_root,
)
from jordan_fast._expressions import roots, tree
from jordan_fast._expressions.precise import acb, acb_poly
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.extension import Residue, SimpleExtension
from jordan_fast._linalg.field import Extension, Factors, Field, RootName
from jordan_fast._linalg.mixed_sums import BuildsFields, lowered
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.caching import cached_property


class ComplexSubfield(Field):
    """Q and the number fields share these methods."""

    @property
    def rationals(self) -> BuildsFields:
        raise NotImplementedError

    def adjoin(self, factor: Poly) -> NumberField:
        return NumberField(self, factor)

    def is_same_root(self, first: Scalar | int, second: Scalar | int) -> bool:
        return first == second if isinstance(first, AlgebraicNumber) else second == first

    def require_complex(self, refusal: str) -> None:
        pass

    def complex_roots(self, factor: Poly, most: int) -> list[Scalar]:
        if factor.degree() == 1:
            return [-factor[0]][:most]
        field = self.adjoin(factor)
        return [field.conjugate(field.generator, i) for i in range(min(most, field.degree))]


class FieldNumber(AlgebraicNumber, Residue):
    """A FieldNumber is held as a polynomial in the generator of its field."""

    __slots__ = ()
    _field: NumberField

    if TYPE_CHECKING:  # it is Residue's

        def __neg__(self) -> Self: ...

    @property
    def minpoly(self) -> fmpq_poly:
        field, poly = self._field, self._poly
        if poly.degree() < 1:
            return minpoly_of(poly[0])
        if poly == field.base.poly([0, 1]):
            return fmpq_poly(field.absolute_modulus)
        # The norm of x - self is a power of the minimal polynomial.
        return norms.squarefree_part(norms.norm(field, field.poly([-self, 1])))

    @property
    def _rationals(self) -> BuildsFields:
        return self._field.rationals

    @property
    def index(self) -> int:
        is_generator = self._poly == self._field.base.poly([0, 1])
        return self._field._absolute_index if is_generator else super().index

    def __pow__(self, exponent: int) -> Scalar:
        if isinstance(exponent, int | fmpz | Integral):
            return Residue.__pow__(self, exponent)
        return self._root_power(exponent)

    def _ball(self, bits: int) -> acb:
        coefficients = [ball(c, bits) for c in self._poly.coeffs()]
        if len(coefficients) < 2:
            return coefficients[0] if coefficients else acb(0)
        return acb_poly(coefficients)(self._field.root(bits))

    def _node(self, generator: Node | None = None) -> Node:
        return self._field.describe(self, generator)

    def _field_with(self, other: object) -> Extension | None:
        return self._field if self._field.holds(other) else None


class _Conjugates:
    """What the fields of all the roots of one polynomial work out once, and share."""

    def __init__(self, base: Field, modulus: Poly) -> None:
        self._base, self._modulus = base, modulus
        self.radicals: dict[int, tuple[fmpq, Node]] = {}  # by the index of a quadratic's root

    @cached_property
    def absolute_modulus(self) -> fmpq_poly:
        """Return the roots' minimal polynomial over Q."""
        if isinstance(self._modulus, fmpq_poly):
            return self._modulus
        return norms.squarefree_part(norms.norm(self._base, self._modulus))

    @cached_property
    def absolute_coefficients(self) -> roots.Coefficients:
        return roots.HashedCoefficients(self.absolute_modulus.coeffs())

    @cached_property
    def absolute_indices(self) -> Sequence[int]:
        """Return the index of each root among those of the absolute polynomial."""
        modulus = self._modulus
        if isinstance(modulus, fmpq_poly):
            return range(modulus.degree())

        def may_be_root(root: acb, bits: int) -> bool:
            return acb_poly([ball(c, bits) for c in modulus.coeffs()])(root).contains(0)

        return roots.matching_roots(self.absolute_coefficients, modulus.degree(), may_be_root)

    @cached_property
    def imaginary_part(self) -> Scalar:
        """Return the imaginary part of the upper root, for a real quadratic without real roots."""
        return positive_square_root(self._base, self._modulus[0] - self._modulus[1] ** 2 / 4)


class NumberField(SimpleExtension, ComplexSubfield):
    """Q or a number field, with root number `index` of an irreducible polynomial adjoined."""

    def __init__(self, base: Field, modulus: Poly, index: int = 0) -> None:
        super().__init__(base, modulus)
        self.index = index
        self.is_over_rationals = not isinstance(base, Extension)
        self._conjugates = _Conjugates(base, modulus)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, NumberField) and self.index == other.index and super().__eq__(other)
        )

    __hash__ = SimpleExtension.__hash__

    @property
    def rationals(self) -> BuildsFields:
        assert isinstance(self.base, ComplexSubfield)
        return self.base.rationals

    if TYPE_CHECKING:  # the inherited method returns what `element` does

        def __call__(self, value: Scalar | int) -> FieldNumber: ...

    def element(self, coordinates: Sequence[Scalar | int]) -> FieldNumber:
        return FieldNumber(self, self.base.poly(coordinates))

    def conjugate(self, value: Scalar, index: int) -> FieldNumber:
        field = NumberField(self.base, self.modulus, index)
        field._conjugates = self._conjugates
        return FieldNumber(field, self(value)._poly)

    def root_name(self, index: int) -> RootName | None:
        if self.degree < 3:
            return None
        return RootName("r", index, self.conjugate(self.generator, index))

    @property
    def is_real(self) -> bool:
        return self.element([0, 1]).is_real

    def real_roots(self) -> list[tuple[int, bool]]:
        conjugates = self._conjugates
        balls = roots.sorted_roots(conjugates.absolute_coefficients, 128)
        # The imaginary part of a real root's ball is exactly zero, and the others exclude zero.
        heights = [balls[index].imag for index in conjugates.absolute_indices]
        return [(i, not height.is_zero()) for i, height in enumerate(heights) if not height < 0]

    def part(self, value: Scalar, imaginary: bool) -> Scalar:
        return self.rationals.real_form_part(value, imaginary)

    @property
    def absolute_modulus(self) -> fmpq_poly:
        """Return the generator's minimal polynomial over Q."""
        return self._conjugates.absolute_modulus

    @property
    def _absolute_index(self) -> int:
        return self._conjugates.absolute_indices[self.index]

    def root(self, bits: int) -> acb:
        """Return a ball around the generator."""
        return roots.one_root(self._conjugates.absolute_coefficients, self._absolute_index, bits)

    def describe(self, value: FieldNumber, generator: Node | None = None) -> Node:
        """Return a tree for `value`; `generator` stands in for a root that has no radicals."""
        if value._poly.degree() < 1:
            return tree.node_of(value._poly[0])
        if self.degree > 2:
            absolute = self._conjugates.absolute_coefficients
            root = generator or Node("root", (absolute, self._absolute_index))
            return tree.polynomial_node(value._poly.coeffs(), root)
        constant, slope = value.coeffs()
        middle = -self.modulus[1] / 2
        radicals = self._conjugates.radicals
        if self.index not in radicals:
            radicals[self.index] = self._radical()
        multiple, radical = radicals[self.index]
        offset = tree.mul([tree.node_of(slope * multiple), radical])
        return tree.add([tree.node_of(constant + slope * middle), offset])

    def _radical(self) -> tuple[fmpq, Node]:
        """Return (c, sqrt(D)) such that the root of x^2 + b x + a is -b/2 + c sqrt(D)."""
        square = lowered(self.modulus[1] ** 2 / 4 - self.modulus[0])
        if isinstance(square, fmpq):
            multiple, radical = rational_square_root(square)
        else:
            multiple, radical = fmpq(1), tree.power(tree.node_of(square), tree.HALF)
        if self.is_over_rationals:  # root 1 is the larger one, or the one above the axis
            return (multiple if self.index else -multiple), radical
        offset = self.element([self.modulus[1] / 2, 1])
        is_principal = offset._enclosure(53).overlaps(principal_root(square, 2)(128))
        return (multiple if is_principal else -multiple), radical

    def irreducible_factors(self, poly: Poly) -> Factors:
        return norms.factor(self, poly)

    def in_block_order(self, factors: Factors) -> Factors:
        """Sort factors by degree, and then by their negated coefficients from the constant up.

        Two of those compare by real part, and then by imaginary part.
        """
        if len({f.degree() for f, _ in factors}) == len(factors):
            return sorted(factors, key=lambda f: f[0].degree())

        @cache
        def cells() -> dict[tuple[Scalar, ...], tuple[fmpz, fmpz]]:
            """Return the sort key of each coefficient, by its coordinates."""
            distinct = {tuple(self.coordinates(c)): -c for f, _ in factors for c in f.coeffs()}
            keys = roots.grid_cells(lambda bits: [ball(c, bits) for c in distinct.values()])
            return dict(zip(distinct, keys, strict=True))

        def compare(first: tuple[Poly, int], second: tuple[Poly, int]) -> int:
            if first[0].degree() != second[0].degree():
                return first[0].degree() - second[0].degree()
            for k in range(first[0].degree() + 1):
                a, b = (tuple(self.coordinates(f[k])) for f, _ in (first, second))
                if a == b:
                    continue
                if self.is_over_rationals and not any(a[1:] + b[1:]):  # these need no balls
                    return -1 if as_fraction(a[0]) > as_fraction(b[0]) else 1
                return -1 if cells()[a] < cells()[b] else 1
            return 0

        return sorted(factors, key=cmp_to_key(compare))


def as_field_number(value: object) -> FieldNumber:
    """Return a value that is known to lie in a number field, with its true type."""
    assert isinstance(value, FieldNumber)
    return value


def positive_square_root(base: Field, square: Scalar) -> Scalar:
    """Return the root of a positive element of a real field: in that field, if it has one."""
    factors = [f for f, _ in base.factor(base.poly([-square, 0, 1]))]
    # Linear factors and real roots both ascend, so the positive root is the second.
    if len(factors) == 2:
        return -factors[1][0]
    return NumberField(base, factors[0], 1).generator
