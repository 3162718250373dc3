"""A sum over roots is integrated under the sum, once for all the roots."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import sympy

from jordan_fast._functions.symbolic.explicit_roots import (
    exact_roots,
    real_part,
    written_out,
    written_roots,
)
from jordan_fast._functions.symbolic.series import summed
from jordan_fast._notation.sympy_trees import to_sympy


def integral(integrand: sympy.Expr, t: sympy.Symbol, *ends: sympy.Expr) -> sympy.Expr:
    if not integrand.has(sympy.RootSum):
        return sympy.integrate(integrand, (t, *ends))
    sums = sorted(integrand.atoms(sympy.RootSum), key=sympy.default_sort_key)
    names = {own: sympy.Dummy() for own in sums}
    poly = integrand.xreplace(names).as_poly(*names.values())
    if poly is not None and len(ends) != 1 and not any(own.expr.has(t) for own in sums):
        found = [
            _of_a_product(weight, [own for own, k in zip(sums, powers) for _ in range(k)], t, ends)
            for powers, weight in poly.terms()
        ]
        if None not in found:
            return sympy.Add(*found)
    while integrand.has(sympy.RootSum):
        integrand = integrand.xreplace(
            {own: written_out(own) for own in integrand.atoms(sympy.RootSum)}
        )
    return sympy.Integral(integrand, (t, *ends))


def _of_a_product(
    weight: sympy.Expr, sums: list[sympy.RootSum], t: sympy.Symbol, ends: Sequence[sympy.Expr]
) -> sympy.Expr | None:
    """Integrate a weight times some sums, or return None if some roots need another formula."""
    if not sums:
        return sympy.integrate(weight, (t, *ends))
    if any(own.fun.expr.has(sympy.RootSum) for own in sums):
        return None
    roots = [sympy.Dummy("r") for _ in sums]
    sums = [
        own._new(own.poly, sympy.Lambda(r, own.fun(r)), own.auto) for own, r in zip(sums, roots)
    ]
    summand = weight * sympy.Mul(*(own.fun.expr for own in sums))
    pieces = [(c, _primitive(part, t)) for part, c in _separated(summand, t).items()]
    if any(own.has(sympy.Integral, sympy.Piecewise) or _has_a_pole(own, sums) for _, own in pieces):
        return None

    def total(at: sympy.Expr) -> sympy.Expr:
        found = sympy.Add(*(c * own.subs(t, at) for c, own in pieces))
        for own in sums:
            found = summed(own, found)
        return found

    if not ends:
        return total(t)
    if not all(_is_entire(own, t) for _, own in pieces):
        return None
    conditions = [
        _vanishes(own, sums, t, end) for end in ends if end.is_infinite for _, own in pieces
    ]
    if (condition := sympy.And(*conditions)) == sympy.false:
        return None
    low, high = (0 if end.is_infinite else total(end) for end in ends)
    if condition == sympy.true:
        return high - low
    plain = weight * sympy.Mul(*map(written_out, sums))
    return sympy.Piecewise((high - low, condition), (sympy.Integral(plain, (t, *ends)), True))


def _primitive(part: sympy.Expr, t: sympy.Symbol) -> sympy.Expr:
    """Return an antiderivative that holds for general values of the roots."""
    if (by_parts := _primitive_of_a_wave(part, t)) is not None:
        return by_parts
    found = sympy.integrate(part, t, conds="none")
    cases = [own for own in found.atoms(sympy.Piecewise) if isinstance(own.args[0].cond, sympy.Ne)]
    return found.xreplace({own: own.args[0].expr for own in cases})


def _primitive_of_a_wave(part: sympy.Expr, t: sympy.Symbol) -> sympy.Expr | None:
    """Integrate p(t) exp(a t), perhaps times cos(b t) or sin(b t), by parts. Otherwise return None.

    SymPy would search long for this, and then split it into cases of the roots.
    """
    factors = sympy.Mul.make_args(part)
    growth = next((factor for factor in factors if isinstance(factor, sympy.exp)), None)
    wave = next((f for f in factors if isinstance(f, sympy.cos | sympy.sin)), sympy.S.One)
    if growth is None:
        return None
    angle = wave.args[0] if wave.args else sympy.S.Zero
    polynomial = sympy.powsimp(part / growth / wave)
    a, b = sympy.expand(growth.args[0].diff(t)), angle.diff(t)
    if not polynomial.is_polynomial(t) or a.has(t) or b.has(t):
        return None
    u, v = (0, 1) if isinstance(wave, sympy.sin) else (1, 0)  # the weights of cos and sin
    total = sympy.S.Zero
    for k in range(sympy.degree(polynomial, t) + 1):
        size = a**2 + b**2
        u, v = (u / a, v / a) if b == 0 else ((a * u - b * v) / size, (b * u + a * v) / size)
        total += (-1) ** k * polynomial.diff(t, k) * (u * sympy.cos(angle) + v * sympy.sin(angle))
    return growth * total


def _separated(summand: sympy.Expr, t: sympy.Symbol) -> dict[sympy.Expr, sympy.Expr]:
    """Return the weight of each function of t. The weights are not expanded."""
    if not summand.has(t):
        return {sympy.S.One: summand}
    found: dict[sympy.Expr, sympy.Expr] = {}
    if summand.is_Add:
        pairs = [pair for term in summand.args for pair in _separated(term, t).items()]
    elif summand.is_Mul:
        choices = product(*(_separated(factor, t).items() for factor in summand.args))
        pairs = [tuple(sympy.Mul(*side) for side in zip(*choice)) for choice in choices]
    elif summand.is_Pow and summand.base.is_Add and summand.exp.is_Integer and summand.exp > 1:
        return _separated(sympy.expand_multinomial(summand, deep=False), t)
    else:
        pairs = [sympy.expand(summand).as_independent(t, as_Add=False)[::-1]]
    for part, weight in pairs:
        part = sympy.powsimp(part)
        found[part] = found.get(part, 0) + weight
    return found


def _has_a_pole(primitive: sympy.Expr, sums: list[sympy.RootSum]) -> bool:
    """Tell whether a denominator may vanish at some roots, as it does at a resonance."""
    roots = [own.fun.variables[0] for own in sums]
    for power in primitive.atoms(sympy.Pow):
        if power.exp.is_negative and (norm := power.base).has(*roots):
            if not norm.is_polynomial(*roots):
                return True
            for own, root in zip(sums, roots, strict=True):
                norm = sympy.resultant(own.poly.as_expr(root), norm, root)
            if sympy.simplify(norm) == 0:
                return True
    return False


def _is_entire(primitive: sympy.Expr, t: sympy.Symbol) -> bool:
    """Tell whether it is made of polynomials, exponentials, sines and cosines of polynomials."""
    waves = primitive.atoms(sympy.exp, sympy.sin, sympy.cos)
    plain = primitive.xreplace({wave: sympy.Dummy() for wave in waves})
    return all(part.is_polynomial(t) for part in (plain, *(wave.args[0] for wave in waves)))


def _largest_real_part(total: sympy.RootSum, scale: sympy.Rational) -> sympy.Expr | None:
    """Return the largest real part of `scale` times a root, or None if it cannot be written."""
    if total.poly.free_symbols - {total.poly.gen}:
        parts = (scale * sympy.re(root, evaluate=False) for root in written_roots(total))
        return sympy.Max(*parts, evaluate=False)
    if (roots := exact_roots(total)) is None:
        return None
    real_parts = list(map(real_part, roots))
    return scale * to_sympy(max(real_parts) if scale > 0 else min(real_parts))


def _vanishes(
    primitive: sympy.Expr, sums: list[sympy.RootSum], t: sympy.Symbol, end: sympy.Expr
) -> sympy.Basic:
    """Return a condition under which every term decays at an infinite end, at all the roots."""
    conditions = []
    for part in _separated(primitive.rewrite((sympy.sin, sympy.cos), sympy.exp), t):
        waves = [factor for factor in sympy.Mul.make_args(part) if isinstance(factor, sympy.exp)]
        if not part.xreplace(dict.fromkeys(waves, sympy.S.One)).is_polynomial(t):
            return sympy.false
        rate = sympy.expand(sum(wave.args[0].diff(t) for wave in waves) * sympy.sign(end))
        shift, fastest = rate, sympy.S.Zero
        for own in sums:
            scale = rate.coeff(root := own.fun.variables[0])
            shift -= scale * root
            if not scale.is_Rational or (largest := _largest_real_part(own, scale)) is None:
                return sympy.false
            fastest += largest
        if shift.has(t):
            return sympy.false
        conditions.append(fastest < -sympy.re(shift))
    return sympy.And(*conditions)
