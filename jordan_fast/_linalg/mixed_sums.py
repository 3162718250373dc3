"""Sums of products of numbers that lie at different roots, without the field of all the roots.

In a true Jordan form each column of P lies at one root of a factor f, of degree d. An entry of
P P^-1 adds a term for every root, and one of P^-1 P multiplies numbers at two roots. Both are
rational. But a field that held all the roots would have the degree d!, so two facts stand in:

- The sum of g(a) over all the roots a of f is a trace, and lies in the base field.
- If b is one root, another is a root of f(x) / (x - b). So a polynomial in the two can be reduced.

A real Jordan form has the real and imaginary parts of such numbers. They are written as
(z + conj z) / 2 and (z - conj z) / (2 i), and the terms over i are summed apart from the others.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol, TypeGuard

from jordan_fast._expressions.tree import Node, node_of
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.field import CoordinateField, Extension
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime import tuning
from jordan_fast._runtime.time_limits import checkpoint

Terms = list[tuple[int, Scalar]]  # the sum of x / i^k over the pairs (k, x), where k is 0 or 1


class BuildsFields(Protocol):
    """The field Q, as it builds the fields that arithmetic on algebraic numbers leads to."""

    def compositum(self, nodes: Sequence[Node]) -> tuple[CoordinateField, list[Scalar]]:
        """Return the field that these expressions generate, and their values in it."""

    def derived(self, number: Scalar, kind: str) -> Scalar:
        """Return the "re", "im", "abs" or "conjugate" of a number that is not real."""

    def unevaluated_sum(self, real: Sequence[Scalar], imaginary: Sequence[Scalar]) -> Scalar | None:
        """Return the sum of `real`, and of `imaginary` over i, unless a small field holds it."""

    def compound(self, op: str, operands: Sequence[Scalar]) -> Scalar | None:
        """Return the result of an operation as it is written, unless a small field holds it."""

    def real_form_part(self, number: Scalar, imaginary: bool) -> Scalar:
        """Return a part of an element of K(t), for a real K and a t above the real axis."""


class ComplexAlgebraic:
    """The base of the complex algebraic numbers, as far as these sums must know them."""

    __slots__ = ()

    @property
    def _rationals(self) -> BuildsFields:
        """The field Q, which this layer cannot import."""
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
        """The element as a polynomial in the generator, of lower degree than the modulus."""
        raise NotImplementedError


class _Element(Scalar, Protocol):
    """An `AtARoot`, with its arithmetic."""

    _field: Extension

    @property
    def _poly(self) -> Poly: ...
    def coeffs(self) -> list[Scalar]: ...


def _is_at_a_root(value: object) -> TypeGuard[_Element]:
    return isinstance(value, AtARoot)


def terms_of(value: Scalar) -> Terms:
    """Return terms that add up to a number, each at one root if the number can be split so."""
    terms = value._as_terms() if isinstance(value, ComplexAlgebraic) else None
    return terms or [(0, value)]


def lowered(value: Scalar) -> Scalar:
    """Return a value in the lowest field of its tower that holds it: 3 + 0 t becomes 3."""
    while _is_at_a_root(value) and value._poly.degree() < 1:
        value = value._poly[0]
    return value


def _are_at_different_roots(a: _Element, b: _Element) -> bool:
    """Tell whether two numbers lie in different extensions of one field."""
    return a._field != b._field and a._field.base == b._field.base


class _Sum:
    """A sum that keeps the terms of each field, and of each pair of fields, apart."""

    def __init__(self) -> None:
        self._by_field: dict[Extension | None, Scalar] = {}  # None is for the terms at no root
        # For the roots a and b of two fields: a polynomial in a, with its coefficients at b.
        self._by_pair: dict[tuple[Extension, Extension], Poly] = {}

    def add(self, value: Scalar) -> None:
        field = value._field if isinstance(value, AtARoot) else None
        so_far = self._by_field.get(field)
        self._by_field[field] = value if so_far is None else so_far + value

    def add_product(self, a: Scalar, b: Scalar) -> None:
        if not (_is_at_a_root(a) and _is_at_a_root(b) and _are_at_different_roots(a, b)):
            self.add(a * b)
            return
        if (b._field, a._field) in self._by_pair:
            a, b = b, a
        pair, at_b = (a._field, b._field), b._field(b)
        term = b._field.poly([at_b * coefficient for coefficient in a._poly.coeffs()])
        so_far = self._by_pair.get(pair)
        self._by_pair[pair] = term if so_far is None else so_far + term

    def parts(self) -> list[Scalar] | None:
        """Return numbers at one root each that add up to the sum. This uses the sum up.

        The result is None if a product of numbers at two roots remains.
        """
        for (first, second), poly in self._by_pair.items():
            checkpoint()
            if first.modulus == second.modulus:
                poly = _reduced_at_two_roots(poly, first, second)
            # The roots come apart if the second appears in the constant term alone.
            coefficients = [lowered(coefficient) for coefficient in poly.coeffs()[1:]]
            if not all(map(first.base.holds, coefficients)):
                return None
            self.add(poly[0])
            self.add(first.element([0, *coefficients]))
        return _with_traces([lowered(value) for value in self._by_field.values()])


def _reduced_at_two_roots(poly: Poly, first: Extension, second: Extension) -> Poly:
    """Return a polynomial in a, over the field of b, reduced as a and b are two roots of one f.

    Where the value is a number at a plus a number at b, the result shows it in that form.
    """
    degree = first.degree
    cofactor = second.poly(first.modulus.coeffs()) // second.poly([-second.generator, 1])
    poly %= cofactor  # which is x^(d-1) + (b + ...) x^(d-2) + ..., and is zero at a
    if degree > 2:
        # That has also rewritten any a^(d-1), and so put a multiple of b in front of a^(d-2).
        multiple_of_b = second.coordinates(poly[degree - 2])[1]
        poly -= scaled(cofactor, multiple_of_b)
    return poly


def _with_traces(values: list[Scalar]) -> list[Scalar]:
    """Return numbers with the same sum, where each full set of conjugates has become its trace.

    No two of the values lie in one extension. The list is used up.
    """
    parts: list[Scalar] = []
    while values:
        checkpoint()
        value = values.pop()
        if not _is_at_a_root(value):
            parts.append(value)
            continue
        conjugates = [x for x in values if _is_at_a_root(x) and _are_nearly_conjugate(value, x)]
        if not conjugates or len(conjugates) != value._field.degree - 1:
            parts.append(value)
            continue
        values = [x for x in values if all(x is not conjugate for conjugate in conjugates)]
        parts += [x._poly[0] for x in (value, *conjugates)]
        pairs = zip(value.coeffs()[1:], value._field.traces[1:], strict=True)
        parts += [coefficient * trace for coefficient, trace in pairs]
    return parts


def _are_nearly_conjugate(a: _Element, b: _Element) -> bool:
    """Tell whether two numbers are one polynomial at two roots of one f, but for its constant."""
    return (
        _are_at_different_roots(a, b)
        and a._field.modulus == b._field.modulus
        and (a._poly - b._poly).degree() < 1
    )


def _without_a_common_field(pairs: Sequence[tuple[Scalar, Scalar]]) -> Scalar | None:
    """Return the sum of the products of some pairs, or None if it needs a field for all of them."""
    whole, over_i = _Sum(), _Sum()
    for a, b in pairs:
        checkpoint()
        for j, x in terms_of(a):
            for k, y in terms_of(b):
                if j + k == 0:
                    whole.add_product(lowered(x), lowered(y))
                elif j + k == 1:
                    over_i.add_product(lowered(x), lowered(y))
                else:  # 1 / i^2 is -1
                    whole.add_product(lowered(-x), lowered(y))
    return _total(whole, over_i)


def _total(whole: _Sum, over_i: _Sum) -> Scalar | None:
    """Return whole + over_i / i, or None if it needs a field for all the terms."""
    parts, parts_over_i = whole.parts(), over_i.parts()
    if parts is None or parts_over_i is None:
        return None
    algebraic = [x for x in (*parts, *parts_over_i) if isinstance(x, ComplexAlgebraic)]
    if algebraic:
        unevaluated = algebraic[0]._rationals.unevaluated_sum(parts, parts_over_i)
        if unevaluated is not None:
            return unevaluated
    if any(map(_is_at_a_root, parts_over_i)) or sum(parts_over_i, 0):
        return None
    return sum(parts[1:], parts[0]) if parts else 0


def linear_sum(values: Sequence[Scalar]) -> Scalar | None:
    """Return a sum, or None if it needs the field of all its terms."""
    whole, over_i = _Sum(), _Sum()
    for value in values:
        for k, term in terms_of(value):
            (whole if k == 0 else over_i).add(lowered(term))
    return _total(whole, over_i)


def dot(pairs: Sequence[tuple[Scalar, Scalar]]) -> Scalar:
    """Return the sum of the products of some pairs, in as small a field as can be found."""
    total = _without_a_common_field(pairs)
    if total is not None:
        return total
    first, *others = (a * b for a, b in _in_the_field_of_two_roots(pairs))
    return sum(others, first)


def _in_the_field_of_two_roots(
    pairs: Sequence[tuple[Scalar, Scalar]],
) -> Sequence[tuple[Scalar, Scalar]]:
    """Move numbers at just two roots into one field, which each product would else build anew."""
    values = [lowered(value) for pair in pairs for value in pair]
    fields = list(dict.fromkeys(x._field for x in values if isinstance(x, AtARoot)))
    algebraic = [x for x in values if isinstance(x, ComplexAlgebraic)]
    if len(fields) != 2 or not algebraic or not all(isinstance(x, AtARoot) for x in algebraic):
        return pairs
    if min(each.degree for each in fields) ** 2 > tuning.QUICK_COMPOSITUM:
        return pairs  # their products stay compounds
    _, images = algebraic[0]._rationals.compositum([node_of(value) for value in values])
    return list(zip(images[::2], images[1::2], strict=True))


def sum_of_two(first: Scalar, second: Scalar) -> Scalar:
    """Return the sum of two numbers. A field is built for both only if there is no other way."""
    if not all(isinstance(x, AtARoot | ComplexAlgebraic) for x in (first, second)):
        return first + second
    total = linear_sum([first, second])
    return first + second if total is None else total
