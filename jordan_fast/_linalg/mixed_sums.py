"""Products of numbers at different roots are summed here, one pair of fields at a time.

P P^-1 adds a term for every root of a factor, and P^-1 P multiplies numbers at two roots. Both are
rational, but a field that held all those roots would have the degree d! .
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol, TypeGuard, cast

from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.field import CoordinateField, Extension
from jordan_fast._linalg.types import Poly, Scalar

Terms = list[tuple[int, Scalar]]  # each element comes with a power of 1 / i


class BuildsFields(Protocol):
    """Q builds the fields that arithmetic on algebraic numbers leads to."""

    def compositum(self, nodes: Sequence[Node]) -> tuple[CoordinateField, list[Scalar]]:
        """Return the field that these expressions generate, and their values in it."""

    def derived(self, number: Scalar, kind: str) -> Scalar:
        """Return the "re", "im", "abs" or "conjugate" of a number that is not real."""

    def unevaluated_sum(self, real: Sequence[Scalar], imaginary: Sequence[Scalar]) -> Scalar | None:
        """Return the sum of `real`, and of `imaginary` over i, unless a small field holds it."""

    def real_form_part(self, number: Scalar, imaginary: bool) -> Scalar:
        """Return a part of an element of K(t), for a real K and a t above the real axis."""


class ComplexAlgebraic:
    """The base of the complex algebraic numbers, as far as these sums must know them."""

    __slots__ = ()

    @property
    def _rationals(self) -> BuildsFields:
        raise NotImplementedError

    def _as_terms(self) -> Terms | None:
        """Return numbers at one root each that add up to this one, or None to keep it whole."""
        return None


class AtARoot:
    """The base of the elements of extension fields, as far as these sums must know them."""

    __slots__ = ()
    _field: Extension

    @property
    def _poly(self) -> Poly:
        """Return the element as a polynomial in the generator, of lower degree than the modulus."""
        raise NotImplementedError


class _Element(Scalar, Protocol):
    _field: Extension

    @property
    def _poly(self) -> Poly: ...
    def coeffs(self) -> list[Scalar]: ...


def _is_at_a_root(value: object) -> TypeGuard[_Element]:
    return isinstance(value, AtARoot)


def terms_of(value: Scalar) -> Terms:
    terms = value._as_terms() if isinstance(value, ComplexAlgebraic) else None
    return terms or [(0, value)]


def lowered(value: Scalar) -> Scalar:
    """Return a value in the lowest field that holds it."""
    while _is_at_a_root(value) and value._poly.degree() < 1:
        value = value._poly[0]
    return value


def _mixes(a: Scalar, b: Scalar) -> bool:
    if not (_is_at_a_root(a) and _is_at_a_root(b)):
        return False
    return bool(a._field != b._field and a._field.base == b._field.base)


class _Sum:
    def __init__(self) -> None:
        self._singles: dict[object, Scalar] = {}
        self._crossed: dict[tuple[Extension, Extension], Poly] = {}  # polynomials in the first root

    def add(self, value: Scalar) -> None:
        key = getattr(value, "_field", None)
        self._singles[key] = self._singles[key] + value if key in self._singles else value

    def add_product(self, a: Scalar, b: Scalar) -> None:
        if not (_is_at_a_root(a) and _is_at_a_root(b) and _mixes(a, b)):
            self.add(a * b)
            return
        if (b._field, a._field) in self._crossed:
            a, b = b, a
        key, term = (
            (a._field, b._field),
            b._field.poly([cast(Scalar, b) * c for c in a._poly.coeffs()]),
        )
        self._crossed[key] = self._crossed[key] + term if key in self._crossed else term

    def parts(self) -> list[Scalar] | None:
        """Return numbers that add up to the sum, or None if two roots remain in one product."""
        for (first, second), poly in self._crossed.items():
            if first.modulus == second.modulus:  # the first is a root of f / (x - the second)
                whole = second.poly(first.modulus.coeffs())
                rest = whole // second.poly([-second.generator, 1])
                poly %= rest
                if first.degree > 2:  # so much of it takes the second root out of the top
                    poly -= scaled(rest, second.coordinates(poly[first.degree - 2])[1])
            coefficients = [lowered(c) for c in poly.coeffs()[1:]]
            if not all(map(first.base.holds, coefficients)):
                return None
            self.add(poly[0])
            self.add(first.element([0, *coefficients]))
        found: list[Scalar] = []
        left = [lowered(value) for value in self._singles.values()]
        while left:
            if not _is_at_a_root(value := left.pop()):
                found.append(value)
                continue
            mixed = (x for x in left if _is_at_a_root(x) and _mixes(value, x))
            others = [x for x in mixed if x._field.modulus == value._field.modulus]
            varying = [x for x in others if x.coeffs()[1:] == value.coeffs()[1:]]
            if varying and len(varying) == value._field.degree - 1:
                left = [x for x in left if all(x is not other for other in varying)]
                found += [x._poly[0] for x in (value, *varying)]
                found += [
                    c * trace for c, trace in zip(value.coeffs()[1:], value._field.traces[1:])
                ]
            else:
                found.append(value)
        return found


def _without_a_common_field(pairs: Sequence[tuple[Scalar, Scalar]]) -> Scalar | None:
    real, imaginary = _Sum(), _Sum()
    for a, b in pairs:
        for j, x in terms_of(a):
            for k, y in terms_of(b):
                own = imaginary if j + k == 1 else real
                own.add_product(lowered(-x if j + k == 2 else x), lowered(y))
    first, second = real.parts(), imaginary.parts()
    if first is None or second is None:
        return None
    roots = [x for x in (*first, *second) if isinstance(x, ComplexAlgebraic)]
    if roots and (found := roots[0]._rationals.unevaluated_sum(first, second)) is not None:
        return found
    if any(map(_is_at_a_root, second)) or sum(second, 0):
        return None
    return sum(first[1:], first[0]) if first else 0


def linear_sum(values: Sequence[Scalar]) -> Scalar | None:
    """Return a sum, or None if it needs the field of all its terms."""
    return _without_a_common_field([(value, cast(Scalar, 1)) for value in values])


def dot(pairs: Sequence[tuple[Scalar, Scalar]]) -> Scalar:
    if (found := _without_a_common_field(pairs)) is not None:
        return found
    first, *others = (a * b for a, b in pairs)
    return sum(others, first)


def sum_of_two(first: Scalar, second: Scalar) -> Scalar:
    """Add two numbers, and build a field for both only if there is no other way."""
    if not all(isinstance(x, AtARoot | ComplexAlgebraic) for x in (first, second)):
        return first + second
    total = linear_sum([first, second])
    return first + second if total is None else total
