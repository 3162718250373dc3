"""This module holds number fields, each embedded in the complex numbers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cmp_to_key
from typing import TypeVar, cast

from flint import fmpq, fmpq_poly, fmpz

from jordan_fast._domains.numbers import norms
from jordan_fast._domains.numbers.algebraic import (
    AlgebraicNumber,
    ball,
    principal_root,
    rational_square_root,
)
from jordan_fast._expressions import roots, tree
from jordan_fast._expressions.precise import acb, acb_poly
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.extension import Residue, SimpleExtension
from jordan_fast._linalg.field import Extension, Factors, Field, RootName
from jordan_fast._linalg.mixed_sums import BuildsFields
from jordan_fast._linalg.types import Poly, Scalar

T = TypeVar("T")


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

    @property
    def minpoly(self) -> fmpq_poly:
        field, poly = self._field, self._poly
        if poly.degree() < 1:
            constant = poly[0]
            if isinstance(constant, AlgebraicNumber):
                return constant.minpoly
            return fmpq_poly([-cast(fmpq, constant), 1])
        if poly == field.base.poly([0, 1]):
            return fmpq_poly(field.absolute_modulus)
        return norms.squarefree_part(norms.norm(field, field.poly([-self, 1])))

    @property
    def _rationals(self) -> BuildsFields:
        return self._field.rationals

    @property
    def index(self) -> int:
        is_generator = self._poly == self._field.base.poly([0, 1])
        return self._field._absolute_index if is_generator else super().index

    def __pow__(self, exponent: int) -> Scalar:
        is_whole = hasattr(exponent, "__index__")
        return Residue.__pow__(self, exponent) if is_whole else self._root_power(exponent)

    def _ball(self, bits: int) -> acb:
        coefficients = [ball(c, bits) for c in self._poly.coeffs()]
        if len(coefficients) < 2:
            return coefficients[0] if coefficients else acb(0)
        return acb_poly(coefficients)(self._field.root(bits))

    def _node(self, generator: Node | None = None) -> Node:
        return self._field.describe(self, generator)

    def _field_with(self, other: object) -> Extension | None:
        return self._field if self._field.holds(other) else None


class NumberField(SimpleExtension, ComplexSubfield):
    """A NumberField adjoins root number `index` of an irreducible polynomial to Q or a number
    field.
    """

    def __init__(self, base: Field, modulus: Poly, index: int = 0) -> None:
        super().__init__(base, modulus)
        self.index = index
        self.is_over_rationals = not isinstance(base, Extension)
        self._shared: dict[str, object] = {}  # what conjugate fields work out once for all

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, NumberField) and self.index == other.index and super().__eq__(other)
        )

    __hash__ = SimpleExtension.__hash__

    @property
    def rationals(self) -> BuildsFields:
        return cast(ComplexSubfield, self.base).rationals

    def element(self, coordinates: Sequence[Scalar | int]) -> FieldNumber:
        return FieldNumber(self, self.base.poly(coordinates))

    def conjugate(self, value: Scalar, index: int) -> FieldNumber:
        field = NumberField(self.base, self.modulus, index)
        field._shared = self._shared
        return FieldNumber(field, self(value)._poly)

    def root_name(self, index: int) -> RootName | None:
        if self.degree < 3:
            return None
        return RootName("r", index, self.conjugate(self.generator, index))

    @property
    def is_real(self) -> bool:
        return self.element([0, 1]).is_real

    def real_roots(self) -> list[tuple[int, bool]]:
        found = roots.sorted_roots(self._absolute, 128)
        own = range(self.degree) if self.is_over_rationals else self._absolute_indices
        heights = [found[index].imag for index in own]
        return [(i, not y.is_zero()) for i, y in enumerate(heights) if not y < 0]

    def part(self, value: Scalar, imaginary: bool) -> Scalar:
        return self.rationals.real_form_part(value, imaginary)

    def _once(self, name: str, compute: Callable[[], T]) -> T:
        if name not in self._shared:
            self._shared[name] = compute()
        return cast(T, self._shared[name])

    @property
    def absolute_modulus(self) -> fmpq_poly:
        """Return the generator's minimal polynomial over Q."""
        if self.is_over_rationals:
            return cast(fmpq_poly, self.modulus)
        return self._once(
            "modulus", lambda: norms.squarefree_part(norms.norm(self.base, self.modulus))
        )

    @property
    def _absolute(self) -> roots.Coefficients:
        return self._once("key", lambda: tuple(self.absolute_modulus.coeffs()))

    @property
    def _absolute_index(self) -> int:
        return self.index if self.is_over_rationals else self._absolute_indices[self.index]

    @property
    def _absolute_indices(self) -> list[int]:
        def may_be_root(root: acb, bits: int) -> bool:
            return acb_poly([ball(c, bits) for c in self.modulus.coeffs()])(root).contains(0)

        return self._once(
            "indices", lambda: roots.matching_roots(self._absolute, self.degree, may_be_root)
        )

    def root(self, bits: int) -> acb:
        return roots.sorted_roots(self._absolute, bits)[self._absolute_index]

    def describe(self, value: FieldNumber, generator: Node | None = None) -> Node:
        """Return a tree for `value`; `generator` stands in for a root that has no radicals."""
        if value._poly.degree() < 1:
            return tree.node_of(value._poly[0])
        if self.degree > 2:
            root = generator or Node("root", (self._absolute, self._absolute_index))
            return tree.polynomial_node(value._poly.coeffs(), root)
        constant, slope = value.coeffs()
        middle = -self.modulus[1] / 2
        multiple, radical = self._once(f"radical {self.index}", self._radical)
        return tree.add([tree.node_of(constant + slope * middle),
                         tree.mul([tree.node_of(slope * multiple), radical])])  # fmt: skip

    def _radical(self) -> tuple[fmpq, Node]:
        """Return (c, sqrt(D)) such that the root of x^2 + b x + a is -b/2 + c sqrt(D)."""
        square = self.modulus[1] ** 2 / 4 - self.modulus[0]
        constant, *others = self.base.coordinates(square)
        if any(others):
            multiple, radical = fmpq(1), tree.power(tree.node_of(square), tree.HALF)
        else:
            multiple, radical = rational_square_root(cast(fmpq, constant))
        if self.is_over_rationals:
            return (multiple if self.index else -multiple), radical
        offset = self.element([self.modulus[1] / 2, 1])
        is_principal = offset._enclosure(53).overlaps(principal_root(square, 2)(128))
        return (multiple if is_principal else -multiple), radical

    def irreducible_factors(self, poly: Poly) -> Factors:
        return norms.factor(self, poly)

    def in_block_order(self, factors: Factors) -> Factors:
        """Sort factors by degree, and complex coefficients by real part, then by imaginary part."""
        if len({f.degree() for f, _ in factors}) == len(factors):
            return sorted(factors, key=lambda f: f[0].degree())

        @cache
        def cells() -> dict[tuple[Scalar, ...], tuple[fmpz, fmpz]]:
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
                    return -1 if cast(fmpq, a[0]) > cast(fmpq, b[0]) else 1
                return -1 if cells()[a] < cells()[b] else 1
            return 0

        return sorted(factors, key=cmp_to_key(compare))
