"""GF(p^d) as the field of an eigenvalue, on python-flint's `fq_default`.

An irreducible factor of degree d over GF(p) has all its roots in the one field GF(p)[z] / factor.
They are z, z^p, z^(p^2), and so on. Over GF(2), the roots of x^2 + x + 1 are z and z + 1.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import Self, TypeGuard

import flint
from flint import fq_default

from jordan_fast._expressions.tree import Node, polynomial_node
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.extension import Element, Operation, SimpleExtension
from jordan_fast._linalg.field import Field, RootName
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import checkpoint, stoppable


def residues(values: Iterable[Scalar | int]) -> list[int]:
    """Return elements of GF(p) as integers."""
    return list(map(int, values))  # type: ignore[arg-type]  # not every Scalar has `__int__`


def composed_modulo(outer: Poly, inner: Poly, modulus: Poly) -> Poly:
    """Return outer(inner) modulo a polynomial, for those of python-flint over a finite field."""
    return outer.compose_mod(inner, modulus)  # type: ignore[attr-defined, no-any-return]


class FiniteFieldElement(Element):
    """An element of a finite field, written as a polynomial in a root z of `modulus`."""

    __slots__ = ()

    @property
    def modulus(self) -> Poly:
        """Return the irreducible polynomial over GF(p) that defines the field."""
        return self._field.modulus * 1  # a copy, as python-flint's polynomials can be changed

    @property
    @abstractmethod
    def minpoly(self) -> Poly:
        """Return the minimal polynomial over GF(p)."""

    def _node(self, generator: Node | None = None) -> Node:
        return polynomial_node(self._poly.coeffs(), generator or Node("name", ("z", "z")))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FiniteFieldElement) and other._poly.degree() < 1:
            other = other._poly[0]
        return self._is_in_the_field(other) and not self - other

    def _is_in_the_field(self, value: object) -> TypeGuard[Scalar]:
        return self._field.holds(value)

    def __int__(self) -> int:
        if self._poly.degree() > 0:
            raise TypeError(f"{self} is not in the prime field, and so is no integer; use coeffs()")
        return residues([self._poly[0]])[0]

    def __repr__(self) -> str:
        return to_text(self._node())


class AbsoluteElement(FiniteFieldElement):
    """This element is held as an `fq_default`."""

    __slots__ = ()
    _field: FiniteExtension
    _value: fq_default

    def __init__(self, field: FiniteExtension, value: fq_default) -> None:
        self._field, self._value = field, value

    @property
    def minpoly(self) -> Poly:
        field = self._field
        if self._value in field.roots:
            return self.modulus
        ring = flint.fq_default_poly_ctx(field.context)
        product, conjugate = ring.gen() - self._value, self._value.frobenius()
        while conjugate != self._value:
            checkpoint()
            product *= ring.gen() - conjugate
            conjugate = conjugate.frobenius()
        return field.base.poly([int(c) for c in product.coeffs()])

    @property
    def _poly(self) -> Poly:
        return self._field.base.poly(self._value.to_list())

    def _combine(self, operation: Operation, other: Self) -> Self:
        return type(self)(self._field, operation(self._value, other._value))

    def _inverse(self) -> Self:
        return type(self)(self._field, self._value.inverse())

    def __neg__(self) -> Self:
        return type(self)(self._field, -self._value)

    def __pow__(self, exponent: int) -> Scalar:
        if exponent < 0:
            return (1 / self) ** -exponent
        return type(self)(self._field, self._value ** exponent.__index__())

    def __bool__(self) -> bool:
        return not self._value.is_zero()

    def __hash__(self) -> int:
        # An element of GF(p) hashes as the integer that it equals.
        digits = tuple(int(c) for c in self._value.polynomial().coeffs())
        return hash(digits if len(digits) > 1 else sum(digits))

    def __reduce__(self) -> tuple[object, tuple[list[int]]]:
        return self._field.element, ([int(c) for c in self._value.to_list()],)


class _Conjugate(AbsoluteElement):
    """One of the conjugates of an element, which are all worked out when the first is used."""

    __slots__ = ("_index", "_values")
    _index: int
    _values: Callable[[], list[fq_default]]

    @classmethod
    def number(cls, field: FiniteExtension, values: Callable[[], list[fq_default]], k: int) -> Self:
        conjugate = cls.__new__(cls)
        conjugate._field, conjugate._values, conjugate._index = field, values, k
        return conjugate

    def __getattr__(self, name: str) -> fq_default:
        """Fill the slot of the value. Python asks here only while it is empty."""
        if name != "_value":
            raise AttributeError(name)
        self._value = self._values()[self._index]
        return self._value


class FiniteExtension(SimpleExtension):
    """Root number i of the modulus is z^(p^i)."""

    def __init__(self, base: Field, modulus: Poly) -> None:
        super().__init__(base, modulus)
        self.context = flint.fq_default_ctx(
            modulus=flint.fmpz_mod_poly_ctx(base.characteristic)([*residues(modulus.coeffs())]),
            fq_type="FQ_NMOD" if base.characteristic < 2**64 else "FQ",  # no tables to build
            check_prime=False,
            check_modulus=False,
        )

    def __call__(self, value: Scalar | int) -> AbsoluteElement:
        if isinstance(value, AbsoluteElement) and value._field is self:
            return value
        if isinstance(value, AbsoluteElement) and value._field == self:
            return self.element(value.coeffs())  # each field object has its own context
        return self.element([self.base(value)])

    def element(self, coordinates: Sequence[Scalar | int]) -> AbsoluteElement:
        return AbsoluteElement(self, fq_default([*residues(coordinates)], self.context))

    @cached_property
    def roots(self) -> list[fq_default]:
        """Return the roots of the modulus."""
        return self._images_of(self.generator)

    @cached_property
    def _frobenius(self) -> Matrix:
        """Return the matrix of raising to the power p, which is linear. Row k is that of z^k."""
        d, image = self.degree, self.context.gen().frobenius()
        powers = [self.context.one()]
        while len(powers) < d:
            checkpoint()
            powers.append(powers[-1] * image)
        return self.base.matrix(d, d, [c for power in powers for c in power.to_list()])

    def conjugates(self, value: Scalar) -> list[Scalar]:
        values = cache(partial(self._images_of, value))
        return [_Conjugate.number(self, values, k) for k in range(self.degree)]

    def _images_of(self, value: Scalar) -> list[fq_default]:
        """Return a value to the powers 1, p, p^2, and so on."""
        rows = [self.base.matrix(1, self.degree, self.coordinates(value))]
        while len(rows) < self.degree:
            checkpoint()
            rows.append(rows[-1] * self._frobenius)
        return [self.element(row.entries())._value for row in stoppable(rows)]

    def conjugate(self, value: Scalar, index: int) -> Scalar:
        if not index:
            return value
        poly = self(value)._poly
        root = AbsoluteElement(self, self.roots[index])
        if poly.degree() < 2:  # the eigenvalue itself is the common case
            return root * poly[1] + poly[0]
        return self.element(composed_modulo(poly, root._poly, self.modulus).coeffs())

    def root_name(self, index: int) -> RootName:
        return RootName("z", None, None)

    def __reduce__(self) -> tuple[type[FiniteExtension], tuple[Field, Poly]]:
        return FiniteExtension, (self.base, self.modulus)

    def __str__(self) -> str:
        return f"GF({self.characteristic}^{self.degree})"


def is_same_finite_root(base: Field, first: Scalar | int, second: Scalar | int) -> bool:
    """Tell whether two elements are equal, or raise Refuted if that has no meaning.

    Two fields can be matched in several ways, so conjugates in them cannot be compared.
    """
    if isinstance(first, Element) and isinstance(second, Element):
        if first._field == second._field:
            return first == second
    one, other = (
        x.minpoly if isinstance(x, FiniteFieldElement) else base.poly([-base(x), 1])
        for x in (first, second)
    )
    if one == other and one.degree() > 1:
        raise Refuted("conjugate eigenvalues are written in different fields")
    return one == other
