"""Algebraic numbers: elements of a number field that is embedded in the complex numbers."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from flint import acb, acb_poly, fmpq, fmpq_mat, fmpq_poly, fmpz

from jordan_fast._exact import expression as tree
from jordan_fast._exact import roots
from jordan_fast._exact.expression import Node
from jordan_fast._exact.extension import Element, Extension
from jordan_fast._exact.factoring import (
    irreducible_factors,
    is_plainly_squarefree,
    norm,
    squarefree_part,
)
from jordan_fast._exact.fields import QQ, Field, Poly, Scalar
from jordan_fast._exact.symbolic import node_to_sympy


def ball(value: Any, bits: int) -> acb:
    """An enclosure of a rational or algebraic number, at a working precision."""
    with roots.precision(bits):
        return value._ball(bits) if isinstance(value, AlgebraicNumber) else acb(value)


class AlgebraicNumber:
    """An exact complex algebraic number.

    It is root number `index` of `minpoly`. It has arithmetic, exact equality, `complex()`,
    `enclosure(prec)` and `to_sympy()`.
    """

    __module__ = "jordan_fast"
    __slots__ = ()

    @property
    def minpoly(self) -> fmpq_poly:
        """The monic minimal polynomial over Q."""
        raise NotImplementedError

    def _ball(self, bits: int) -> acb:
        raise NotImplementedError

    def _node(self, generator: Node | None = None) -> Node:
        raise NotImplementedError

    @property
    def index(self) -> int:
        """Which root of `minpoly`: real roots ascending, then conjugate pairs by real part."""
        return roots.root_index(tuple(self.minpoly.coeffs()), lambda bits: ball(self, bits))

    @property
    def is_real(self) -> bool:
        imaginary = ball(self, 128).imag
        if imaginary.is_zero() or not imaginary.contains(0):
            return imaginary.is_zero()
        return roots.sorted_roots(tuple(self.minpoly.coeffs()), 128)[self.index].imag.is_zero()

    def enclosure(self, prec: int = 53) -> acb:
        """A ball that is proved to hold this number, with at least `prec` correct bits."""
        if not self:
            return acb(0)
        return next(
            found
            for bits in roots.precisions(prec + 16)
            if (found := ball(self, bits)).rel_accuracy_bits() >= prec
        )

    def __complex__(self) -> complex:
        return to_complex(self.enclosure(64))

    def __float__(self) -> float:
        if not self.is_real:
            raise TypeError("this algebraic number is not real; use complex()")
        return complex(self).real

    def to_sympy(self) -> Any:
        """The same number in SymPy: radicals up to degree 2, `CRootOf` beyond."""
        return node_to_sympy(self._node())

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def __eq__(self, other: Any) -> bool:
        other = _exact(other)
        if not isinstance(other, AlgebraicNumber | fmpq):
            return NotImplemented
        if isinstance(self, FieldNumber) and self._field.holds(other):
            return not self - other
        if not ball(self, 128).overlaps(ball(other, 128)):
            return False
        if isinstance(other, fmpq):
            return self.minpoly == fmpq_poly([-other, 1])
        return self.minpoly == other.minpoly and self.index == other.index

    def __hash__(self) -> int:
        *lower, _ = self.minpoly.coeffs()
        if len(lower) == 2 and (imaginary := _rational_sqrt(lower[0] - lower[1] ** 2 / 4)):
            # As Python's complex numbers do, since they may compare equal.
            return hash(complex(-lower[1] / 2, imaginary if self.index else -imaginary))
        return hash(tuple(lower)) if len(lower) > 1 else hash(_fraction(-lower[0]))

    def __repr__(self) -> str:
        return tree.to_text(self._node())

    def _repr_latex_(self) -> str:
        return f"${tree.to_latex(self._node())}$"

    def _apply_across_fields(self, operation: Callable[[Any, Any], Any], other: Any) -> Any:
        from jordan_fast._exact.tower import Tower  # towers are built of these numbers

        other = _exact(other)
        if not isinstance(other, AlgebraicNumber | fmpq):
            return NotImplemented
        for a, b in ((self, other), (other, self)):
            if isinstance(a, FieldNumber) and a._field.holds(b):
                return operation(a._field(self), a._field(other))
        return operation(*Tower().common_field([self._node(), tree.node_of(other)])[1])


def to_complex(enclosure: acb) -> complex:
    """Round a ball. A part that cannot be told from zero becomes zero."""
    real, imaginary = (0.0 if x.contains(0) else float(x) for x in (enclosure.real, enclosure.imag))
    return complex(real, imaginary)


def _fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def _rational_sqrt(value: fmpq) -> fmpq | None:
    small = value > 0 and value.height_bits() < 1000
    return value.sqrt() if small and value.p.is_square() and value.q.is_square() else None


def _exact(value: Any) -> Any:
    """Python's numbers as ours; anything else as it is."""
    if isinstance(value, int | fmpz):
        return fmpq(value)
    if isinstance(value, Fraction | numbers.Integral):
        return fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, float | complex) and math.isfinite(abs(value)):
        real, imaginary = (fmpq(*x.as_integer_ratio()) for x in (value.real, value.imag))
        return GAUSSIAN.element([real, imaginary]) if imaginary else real
    return value


class FieldNumber(AlgebraicNumber, Element):
    """An algebraic number held as a polynomial in the generator of its field."""

    __slots__ = ()

    @property
    def minpoly(self) -> fmpq_poly:
        if self._poly.degree() < 1:
            constant = self._poly[0]
            return fmpq_poly([-constant, 1]) if self._field.base is QQ else constant.minpoly
        if self._poly == self._field.generator._poly:
            return fmpq_poly(self._field.absolute_modulus)
        return squarefree_part(norm(self._field, self._field.poly([-self, 1])))

    def _ball(self, bits: int) -> acb:
        coefficients = [ball(c, bits) for c in self._poly.coeffs()]
        if len(coefficients) < 2:
            return coefficients[0] if coefficients else acb(0)
        return acb_poly(coefficients)(self._field.root(bits))

    def _node(self, generator: Node | None = None) -> Node:
        return self._field.describe(self, generator)


class NumberField(Extension):
    """Q or a number field, with root number `index` of an irreducible polynomial adjoined."""

    element_type = FieldNumber

    def __init__(self, base: Field, modulus: Poly, index: int = 0) -> None:
        super().__init__(base, modulus)
        self.index = index
        self._shared: dict[str, Any] = {}  # what conjugate fields work out once for all

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, NumberField) and self.index == other.index and super().__eq__(other)
        )

    __hash__ = Extension.__hash__

    def conjugate(self, value: Element, index: int) -> Scalar:
        field = NumberField(self.base, self.modulus, index)
        field._shared = self._shared
        return FieldNumber(field, value._poly)

    @staticmethod
    def over_rationals(modulus: Poly) -> NumberField:
        return NumberField(QQ, modulus)

    def _once(self, name: str, compute: Callable[[], Any]) -> Any:
        if name not in self._shared:
            self._shared[name] = compute()
        return self._shared[name]

    @property
    def absolute_modulus(self) -> Poly:
        """The generator's minimal polynomial over Q."""
        if self.base is QQ:
            return self.modulus
        return self._once("modulus", lambda: squarefree_part(norm(self.base, self.modulus)))

    @property
    def _absolute(self) -> roots.Coefficients:
        return self._once("key", lambda: tuple(self.absolute_modulus.coeffs()))

    @property
    def _absolute_index(self) -> int:
        if self.base is QQ:
            return self.index

        def may_be_root(root: acb, bits: int) -> bool:
            return acb_poly([ball(c, bits) for c in self.modulus.coeffs()])(root).contains(0)

        found = self._once(
            "indices", lambda: roots.matching_roots(self._absolute, self.degree, may_be_root)
        )
        return int(found[self.index])

    def root(self, bits: int) -> acb:
        return roots.sorted_roots(self._absolute, bits)[self._absolute_index]

    def describe(self, value: Element, generator: Node | None = None) -> Node:
        """A tree for `value`; `generator` stands in for a root that has no radicals."""
        if value._poly.degree() < 1:
            return tree.node_of(value._poly[0])
        if self.degree > 2:
            root = (
                Node("root", (self._absolute, self._absolute_index))
                if generator is None
                else generator
            )
            return tree.polynomial_node(value._poly.coeffs(), root)
        constant, slope = value.coeffs()
        middle = -self.modulus[1] / 2
        multiple, radical = self._once(f"radical {self.index}", self._radical)
        return tree.add([tree.node_of(constant + slope * middle),
                         tree.mul([tree.node_of(slope * multiple), radical])])  # fmt: skip

    def _radical(self) -> tuple[fmpq, Node]:
        """(c, sqrt(D)) such that the root of x^2 + b x + a is -b/2 + c sqrt(D)."""
        square = self.modulus[1] ** 2 / 4 - self.modulus[0]
        if self.base is QQ or square._poly.degree() < 1:
            multiple, radical = rational_square_root(square if self.base is QQ else square._poly[0])
        else:
            multiple, radical = fmpq(1), tree.power(square._node(), tree.HALF)
        if self.base is QQ:
            return (multiple if self.index else -multiple), radical
        offset = self.generator + self.modulus[1] / 2
        is_principal = offset.enclosure().overlaps(principal_root(square, 2)(128))
        return (multiple if is_principal else -multiple), radical

    def factor(self, poly: Poly) -> list[tuple[Poly, int]]:
        poly /= poly.leading_coefficient()
        if is_plainly_squarefree(self, poly):
            return self.in_block_order([(factor, 1) for factor in irreducible_factors(self, poly)])
        found = []
        for factor in irreducible_factors(self, squarefree_part(poly)):
            multiplicity = 0
            while not (division := divmod(poly, factor))[1]:
                poly, multiplicity = division[0], multiplicity + 1
            found.append((factor, multiplicity))
        return self.in_block_order(found)

    def in_block_order(self, found: list[tuple[Poly, int]]) -> list[tuple[Poly, int]]:
        """Complex numbers are ordered by real part, then imaginary part."""
        if len({f.degree() for f, _ in found}) == len(found):
            return sorted(found, key=lambda f: f[0].degree())
        distinct = {tuple(c.coeffs()): -c for f, _ in found for c in f.coeffs()}
        keys = roots.grid_cells(lambda bits: [ball(c, bits) for c in distinct.values()])
        cells = dict(zip(distinct, keys, strict=True))
        return sorted(
            found, key=lambda f: (f[0].degree(), [cells[tuple(c.coeffs())] for c in f[0].coeffs()])
        )


class EntryField(NumberField):
    """The number field of a matrix's entries, which writes its numbers as the user did.

    Its generator is an algebraic integer. Row k of `spelling` is t^k in terms of `words`, which
    are products of the square roots, roots of unity and so on that the entries were built from.
    """

    def __init__(
        self, modulus: Poly, index: int, words: Sequence[Node], spelling: fmpq_mat
    ) -> None:
        super().__init__(QQ, modulus, index)
        self.words, self.spelling = list(words), spelling

    def describe(self, value: Element, generator: Node | None = None) -> Node:
        row = (fmpq_mat(1, self.degree, value.coeffs()) * self.spelling).entries()
        return tree.add(
            tree.mul([tree.number(c), word]) for c, word in zip(row, self.words, strict=True) if c
        )

    def __str__(self) -> str:
        return f"Q({self.generator})"


GAUSSIAN = EntryField(
    fmpq_poly([1, 0, 1]), 1, [tree.number(1), tree.IMAGINARY_UNIT], QQ.identity(2)
)


def rational_square_root(value: fmpq) -> tuple[fmpq, Node]:
    """(c, node) with sqrt(value) = c node, and small squares taken out of the radical."""
    radicand, multiple = abs(value.p) * value.q, fmpq(1, value.q)
    for prime in range(2, 200):
        while radicand and radicand % prime**2 == 0:
            radicand, multiple = radicand // prime**2, multiple * prime
    if radicand.is_square():
        radicand, multiple = fmpz(1), multiple * radicand.isqrt()
    root = tree.power(tree.number(radicand), tree.HALF if radicand > 1 else 0)
    return multiple, tree.mul([root, tree.IMAGINARY_UNIT]) if value < 0 else root


def principal_root(value: Scalar, k: int) -> Callable[[int], acb]:
    """Enclosures of the principal k-th root. A ball across the branch cut would never shrink."""
    on_axis = isinstance(value, fmpq) or (not ball(value, 128).real > 0 and value.is_real)

    def enclose(bits: int) -> acb:
        inside = ball(value, bits) if isinstance(value, fmpq) else value.enclosure(bits)
        with roots.precision(bits):
            return (acb(inside.real) if on_axis else inside).root(k)

    return enclose
