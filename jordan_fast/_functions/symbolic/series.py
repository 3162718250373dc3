"""A sum over roots has a series wherever its summand has one."""

from __future__ import annotations

import sympy

from jordan_fast._notation.unevaluated import Discriminant, NoSeries, may_be_zero

_ORDERS = (2, 8, 32, 128)  # that are tried for a first term that is not zero


def series_of(total: sympy.RootSum, x: sympy.Symbol, n: int) -> sympy.Expr:
    if total.expr.has(x):
        return _by_derivatives(total, x, n)
    (root,), found = total.fun.variables, sympy.S.Zero
    summand = total.fun.expr.nseries(x, n=max(n, 1)).removeO()
    for power, weight in by_parts(sympy.expand_mul(summand), x).items():
        if power.has(root) or not power.is_rational_function(x):
            raise sympy.PoleError(f"{total} has no series in {x}")
        found += power * summed(total, weight)
    return found + sympy.Order(x**n, x)


def _by_derivatives(total: sympy.RootSum, x: sympy.Symbol, n: int) -> sympy.Expr:
    """Expand in a parameter of the polynomial, which moves the roots."""
    at_point = [c.subs(x, 0) for c in total.poly.monic().all_coeffs()[::-1]]
    if any(c.has(sympy.nan, sympy.zoo, sympy.AccumBounds) for c in at_point):
        raise NoSeries("a coefficient of the polynomial has no value there")
    if may_be_zero(Discriminant(*at_point).doit()):
        raise NoSeries("roots meet there")
    found = sympy.Order(x**n, x)
    for k in range(n):
        value = total.subs(x, 0)
        if value.has(sympy.nan, sympy.zoo):
            raise NoSeries("a term of the sum over the roots is not smooth there")
        found, total = found + value * x**k / sympy.factorial(k), total.diff(x)
    return found


def summed(total: sympy.RootSum, summand: sympy.Expr) -> sympy.Expr:
    """Return the sum of something else over the same roots."""
    return total.new(total.poly, sympy.Lambda(total.fun.variables, summand), total.auto)


def by_parts(summand: sympy.Expr, x: sympy.Symbol) -> dict[sympy.Expr, sympy.Expr]:
    """Return the weight of each function of x in a sum."""
    found: dict[sympy.Expr, sympy.Expr] = {}
    for term in sympy.Add.make_args(summand):
        weight, part = term.as_independent(x, as_Add=False)
        found[part] = found.get(part, 0) + weight
    return found


def leading_term(total: sympy.RootSum, x: sympy.Symbol) -> sympy.Expr:
    for n in _ORDERS:
        if found := sympy.expand(series_of(total, x, n).removeO()):
            return found.as_leading_term(x)
    raise sympy.PoleError(f"no leading term of {total} was found")
