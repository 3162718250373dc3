"""With parameters, the closed form of f(A) keeps every denominator in factors."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING

from jordan_fast._domains.functions.elements import (
    RationalFunction,
    as_function,
    cleared,
    coefficients_of,
)
from jordan_fast._domains.functions.extension import FunctionExtension
from jordan_fast._domains.functions.factoring import factored, monic_gcd, terms_of
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.quotients import Divisors, Quotient
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._functions.symbolic.functions import Function
from jordan_fast._linalg.arithmetic import monic
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._notation.sympy_trees import load_sympy, rational_to_sympy, to_sympy
from jordan_fast._proof.residues import Residues
from jordan_fast._runtime.time_limits import checkpoint, stoppable

if TYPE_CHECKING:
    from sympy import Expr
    from sympy import Matrix as SympyMatrix

_FACTORED_TERMS = 200  # a longer numerator is left expanded


class _Writer:
    def __init__(self, field: FunctionField) -> None:
        self.sympy, ring = load_sympy(), field.ring
        self.x = self.sympy.Dummy("r")
        bases = [self.x, *(to_sympy(RationalFunction(ring, v)) for v in ring.variables)]
        self._power: Callable[[int, int], Expr] = cache(lambda k, power: bases[k] ** power)
        self._divisors: dict[int, Expr] = {}

    def expanded(self, terms: Terms) -> Expr:
        sympy = self.sympy
        monomials = (
            sympy.Mul(int(c), *(self._power(k, int(e)) for k, e in enumerate(exponents) if e))
            for exponents, c in terms.terms()
        )
        return sympy.Add(*monomials)

    def factored(self, value: Quotient, *others: Expr) -> Expr:
        top = value.top
        content, factors = factored(top) if len(top) <= _FACTORED_TERMS else (1, [(top, 1)])
        parts = [self.expanded(factor) ** int(power) for factor, power in factors]
        for number, power in value.powers.items():
            if number not in self._divisors:
                self._divisors[number] = self.expanded(value.divisors.terms[number])
            parts.append(self._divisors[number] ** -power)
        scale = rational_to_sympy(self.sympy, value.scale * content)
        return self.sympy.Mul(scale, *parts, *others)


def in_lowest_terms(field: FunctionField, matrix: Matrix, names: Collection[str]) -> SympyMatrix:
    """Return a matrix of formulas, each as a quotient in lowest terms.

    The field keeps radicals out of denominators, and so holds 1 / (s - I) as (s + I) / (s^2 + 1).
    That is undone by a gcd in one parameter: one of the `names`, if there are any.
    """
    writer, divisors, ring = _Writer(field), Divisors(field.ring), field.ring
    places = [k for k, g in enumerate(ring.generators) if g.op == "name"]
    place = max(places, key=lambda k: ring.generators[k].args[0] in names, default=None)

    def quotient(value: RationalFunction) -> Expr:
        if value and ring.relations and place is not None:
            top, bottom = (_in_powers(field, part, place) for part in (value._top, value._bottom))
            if (common := monic_gcd(field, ring, monic(bottom), top)).degree() > 0:
                s = to_sympy(RationalFunction(ring, ring.variables[place]))
                return _quotient_in(s, ring, top // common, bottom // common)
        if ring.constants.degree > 2:  # the writer would show powers of one sum of the radicals
            reciprocal = 1 / RationalFunction(ring, value._bottom)
            numerator = to_sympy(RationalFunction(ring, value._top))
            return writer.factored(divisors.of(reciprocal), numerator)
        return writer.factored(divisors.of(value))

    entries = [quotient(field(entry)) for entry in stoppable(matrix.entries())]
    return writer.sympy.Matrix(matrix.nrows(), matrix.ncols(), entries)


def over_the_other_eigenvalues(
    field: FunctionField, projector: Matrix, eigenvalue: int, chains: Sequence[Chain]
) -> SympyMatrix:
    """Return a projector with denominators that vanish only where another eigenvalue meets its own.

    The field holds q / (q + sqrt(p)) over q^2 - p, and so as 0 / 0 at a harmless point. But the
    projector times g(eigenvalue) is a polynomial in A, where g has the other eigenvalues as roots.
    """
    writer, divisors = _Writer(field), Divisors(field.ring)
    linear = field.poly([-eigenvalue, 1])
    gaps = ((chain.factor % linear)[0] ** chain.size for chain in chains)
    scale = as_function(math.prod(filter(None, gaps), start=field(1)))
    reciprocal = divisors.whole(scale._bottom) * divisors.inverse(scale._top)
    entries = [
        writer.factored((divisors.of(scale * entry) * reciprocal).cancelled())
        for entry in stoppable(projector.entries())
    ]
    return writer.sympy.Matrix(projector.nrows(), projector.ncols(), entries)


def _quotient_in(s: Expr, ring: Ring, top: Poly, bottom: Poly) -> Expr:
    """Write a quotient of two polynomials in s, with no fraction inside it.

    To divide by a coefficient such as a + I would bring in its conjugate, as a common factor. So
    the divisor is the bottom's first or last coefficient, whichever leaves less to be cleared.
    """
    sympy, above, below = load_sympy(), coefficients_of(top), coefficients_of(bottom)

    def cost(way: tuple[list[Terms], Terms]) -> tuple[int, int, int]:
        terms, multiple = way
        return int(multiple.total_degree()), sum(map(len, terms)), int(multiple.coeffs()[0])

    def written(part: list[Terms]) -> tuple[Expr, Expr]:
        terms = (to_sympy(RationalFunction(ring, c)) * s**k for k, c in enumerate(part))
        content, rest = sympy.Add(*terms).as_content_primitive()
        return content, rest

    ends = below[-1], next(filter(None, below))
    terms, _ = min((cleared(ring, [c / end for c in (*above, *below)]) for end in ends), key=cost)
    (p, numerator), (q, denominator) = written(terms[: len(above)]), written(terms[len(above) :])
    return sympy.Mul(p / q, numerator, 1 / denominator)


def _in_powers(field: FunctionField, terms: Terms, place: int) -> Poly:
    """Return some terms as a polynomial in one generator of the field."""
    variable, coefficients = field.ring.variables[place], []
    while terms:
        checkpoint()
        terms, constant = divmod(terms, variable)
        coefficients.append(RationalFunction(field.ring, constant))
    return field.poly(coefficients)


def closed_form(
    field: FunctionField, spectrum: Iterable[Residues], shape: tuple[int, int], function: Function
) -> SympyMatrix:
    """Return f(A) from the spectral components, or C f(A) B from them between those sides."""
    writer = _Writer(field)
    sums: list[list[Expr]] = [[] for _ in range(math.prod(shape))]
    for part in spectrum:
        build = _explicit if part.factor.degree() < 3 else _root_sums
        for place, term in build(field, part, function, writer):
            checkpoint()
            sums[place].append(term)
    return writer.sympy.Matrix(*shape, [writer.sympy.Add(*terms) for terms in sums])


def _explicit(
    field: FunctionField, part: Residues, function: Function, writer: _Writer
) -> Iterator[tuple[int, Expr]]:
    for m, component in enumerate(part.components):
        weights = _weights(field, part.factor, m, function)
        for place, quotients in component.items():
            for value, own in zip(quotients, weights, strict=True):
                for weight in own if value else ():
                    yield place, writer.factored(value, weight)


def _weights(field: FunctionField, factor: Poly, m: int, function: Function) -> list[list[Expr]]:
    """Return what each quotient of an entry is multiplied by, summed over the roots."""
    if factor.degree() == 1:
        return [[function.coefficient(m, to_sympy(-factor[0]))]]
    outside, inside = FunctionExtension(field, factor).radical
    a, scale, square = map(to_sympy, (-factor[1] / 2, outside, inside))
    if square.is_negative or (field.is_real and all(c < 0 for c in inside._top.coeffs())):
        b = scale * function.sympy.sqrt(-square)
        u, v = function.parts(m, a, b)
        return [[2 * u], [-2 * b * v]]
    offset = scale * function.sympy.sqrt(square)
    above, below = (function.coefficient(m, a + sign * offset) for sign in (1, -1))
    return [[above, below], [offset * above, -offset * below]]


def _root_sums(
    field: FunctionField, part: Residues, function: Function, writer: _Writer
) -> Iterator[tuple[int, Expr]]:
    from jordan_fast._functions.symbolic.root_sum import RootSum  # it imports SymPy

    sympy, x, ring = writer.sympy, writer.x, field.ring
    coefficients = [writer.expanded(c) for c in ring.coefficients(terms_of(ring, part.factor))]
    is_rational = all(c.is_Rational for c in coefficients)
    modulus = sympy.PurePoly(coefficients[::-1], x, domain=sympy.ZZ if is_rational else sympy.EX)
    summands: dict[int, list[Expr]] = {}
    for m, component in enumerate(part.components):
        weight = function.coefficient(m, x)
        for place, (value,) in component.items():
            checkpoint()
            summands.setdefault(place, []).append(writer.factored(value, weight))
    for place, terms in summands.items():
        yield place, RootSum._new(modulus, sympy.Lambda(x, sympy.Add(*terms)), True)
