"""The series of a numbered root where roots meet, in SymPy's terms. This module imports SymPy.

Only algebraic numbers cross here. So it does without `sympy_trees`, which stands above the roots.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import sympy
from flint import fmpq

from jordan_fast import InputError
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.cases import puiseux
from jordan_fast._notation import crootof

_OPERATIONS = {"add": sympy.Add, "mul": sympy.Mul, "pow": sympy.Pow} | {
    name: getattr(sympy, name) for name in ("exp", "cos", "sin", "tan")
}
_T = sympy.Dummy("t", positive=True)


def expansion(
    index: int, lower: Sequence[sympy.Expr], x: sympy.Symbol, side: int, order: sympy.Expr
) -> sympy.Expr | None:
    """Return the terms below an order, for x on one side of 0; None if they cannot be found.

    They can if the coefficients are quotients of polynomials in x alone, with algebraic numbers.
    """
    if any(c.free_symbols - {x} or not c.is_rational_function(x) for c in lower):
        return None
    terms = _terms(index, tuple(c.subs(x, side * _T) for c in lower), sympy.Rational(order))
    return None if terms is None else sympy.Add(*(c * (side * x) ** e for e, c in terms))


@lru_cache(maxsize=32)  # `limit` asks the same several times
def _terms(
    index: int, lower: tuple[sympy.Expr, ...], order: sympy.Rational
) -> list[tuple[sympy.Rational, sympy.Expr]] | None:
    x = sympy.Dummy()
    whole = sympy.together(sympy.Add(*(c * x**k for k, c in enumerate([*lower, 1]))))
    monomials = sympy.Poly(sympy.expand(sympy.numer(whole)), x, _T, domain=sympy.EX).terms()
    try:
        field, numbers = QQ.compositum([_tree(c) for _, c in monomials])
        rows = [[field(0)] * (1 + max(j for (_, j), _ in monomials)) for _ in range(len(lower) + 1)]
        for ((i, j), _), number in zip(monomials, numbers, strict=True):
            rows[i][j] = number
        found = puiseux.series(field, rows, index, Fraction(int(order.p), int(order.q)))
    except (InputError, puiseux.Ambiguous):
        return None
    return [(sympy.Rational(exponent), _number(tree.node_of(c))) for exponent, c in found]


def _tree(number: sympy.Expr) -> Node:
    if number.is_Rational:
        return tree.number(fmpq(int(number.p), int(number.q)))
    if number == sympy.I:
        return tree.IMAGINARY_UNIT
    if number == sympy.pi:  # as in a root of unity
        return tree.PI
    if isinstance(number, sympy.CRootOf):
        minpoly = tuple(fmpq(int(c.p), int(c.q)) for c in number.poly.monic().all_coeffs()[::-1])
        return Node("root", (minpoly, crootof.index_of(minpoly, number)))
    if (name := type(number).__name__.lower()) not in _OPERATIONS:
        raise InputError(f"{number} is not plainly algebraic")
    return Node(name, tuple(map(_tree, number.args)))


def _number(node: Node) -> sympy.Expr:
    if node.op == "number":
        return sympy.Rational(int(node.args[0].p), int(node.args[0].q))
    if node.op == "root":
        return crootof.from_index(*node.args)
    return _OPERATIONS[node.op](*map(_number, node.args)) if node.args else getattr(sympy, node.op)
