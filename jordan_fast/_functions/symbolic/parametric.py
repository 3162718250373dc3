"""With parameters, the closed form of f(A) keeps every denominator in factors."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING

from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.extension import FunctionExtension
from jordan_fast._domains.functions.factoring import factored, terms_of
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.quotients import Quotient
from jordan_fast._domains.functions.ring import Terms
from jordan_fast._forms.resolvent import residues
from jordan_fast._functions.symbolic.functions import Function
from jordan_fast._linalg.types import Poly
from jordan_fast._notation.sympy_trees import load_sympy, rational_to_sympy, to_sympy
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._proof.residues import Residues
from jordan_fast._runtime.time_limits import checkpoint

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


def closed_form(matrix: ParametricOperator, function: Function) -> SympyMatrix:
    writer, n = _Writer(matrix.field), matrix.n
    sums: list[list[Expr]] = [[] for _ in range(n * n)]
    for part in residues(matrix):
        build = _explicit if part.factor.degree() < 3 else _root_sums
        for place, term in build(matrix.field, part, function, writer):
            checkpoint()
            sums[place].append(term)
    return writer.sympy.Matrix(n, n, [writer.sympy.Add(*terms) for terms in sums])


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
