"""A sum over roots grows at infinity as its dominant root says, which `limit` cannot see."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import sympy

from jordan_fast._domains.numbers.algebraic import ball, is_real
from jordan_fast._domains.numbers.regions import side_of_imaginary_axis, side_of_unit_circle
from jordan_fast._expressions.balls import rounded
from jordan_fast._functions.symbolic.explicit_roots import exact_roots
from jordan_fast._functions.symbolic.series import by_parts
from jordan_fast._notation.sympy_trees import to_sympy

_DIGITS = 60  # rates that agree this far, and look different, are not put in order


class _Wave(sympy.Dummy):  # type: ignore[misc]
    """A wave stands for a factor that moves between -1 and 1 for ever."""


class _Mode(NamedTuple):
    """A mode is weight t^degree exp(rate t)."""

    weight: sympy.Expr
    degree: sympy.Expr
    rate: sympy.Expr


def _unknown(part: sympy.Expr) -> sympy.PoleError:
    return sympy.PoleError(f"the growth of {part} is not known")


def _in_real_terms(total: sympy.RootSum, t: sympy.Symbol) -> sympy.Expr:
    (root,), found = total.fun.variables, sympy.S.Zero
    roots = exact_roots(total)
    for part, weight in by_parts(sympy.expand(total.fun.expr, power_base=False), t).items():
        rest, own = part.as_independent(root, as_Add=False)
        base, exponent = sympy.powsimp(own).as_base_exp()
        is_power = base == root
        speed = sympy.cancel(exponent / t / (1 if is_power else root))
        if roots is None or not (is_power or base == sympy.E) or not speed.is_Rational:
            raise _unknown(part)
        sizes = [abs(z) if is_power else z.real for z in roots]
        for z, size in zip(roots, sizes, strict=True):
            scale = weight.subs(root, to_sympy(z))
            if not (is_real(z) and (not is_power or z > 0)):
                if not (near := weight.subs(root, rounded(partial(ball, z))).evalf()).is_number:
                    raise _unknown(weight)
                scale = _Wave(real=True) * (sympy.floor(abs(near)) + 1)
            if (side_of_unit_circle if is_power else side_of_imaginary_axis)(z):
                size = to_sympy(sizes[sizes.index(size)])  # equal rates must look equal
                scale *= sympy.exp(
                    sympy.Mul(sympy.log(size) if is_power else size, speed, t), evaluate=False
                )
            found += scale * rest
    return found


def _modes(expression: sympy.Expr, t: sympy.Symbol) -> Iterator[_Mode]:
    for part, weight in by_parts(sympy.expand_mul(sympy.expand_multinomial(expression)), t).items():
        degree = rate = sympy.S.Zero
        for factor in sympy.Mul.make_args(part) if part != 1 else ():
            base, exponent = factor.as_base_exp()
            if base == t and exponent.is_Rational:
                degree += exponent
            elif isinstance(base, sympy.sin | sympy.cos) and exponent == 1 and base.args[0].is_real:
                weight *= _Wave(real=True)
            elif base.is_number and base.is_positive and (exponent / t).is_number:
                rate += sympy.log(base) * exponent / t
            else:
                raise _unknown(factor)
        if not rate.evalf().is_real:
            raise _unknown(part)
        yield _Mode(weight, degree, rate)


def dominant_term(expression: sympy.Expr, x: sympy.Symbol, direction: int) -> sympy.Expr:
    """Return the term that dominates as 1 / x grows, or raise SymPy's PoleError."""
    t, sign = sympy.Dummy(positive=True), -1 if direction == -1 else 1
    far = expression.subs(x, sign / t)
    far = far.xreplace(
        {own: _in_real_terms(own, t) for own in far.atoms(sympy.RootSum) if own.has(t)}
    )
    weights: dict[tuple[sympy.Expr, sympy.Expr], sympy.Expr] = {}
    for weight, degree, rate in _modes(far, t):
        weights[rate, degree] = weights.get((rate, degree), 0) + weight
    if not (near := {key: key[0].evalf(_DIGITS) for key, weight in weights.items() if weight != 0}):
        return sympy.S.Zero
    rate, degree = best = max(near, key=lambda key: (near[key], key[1]))
    rivals = [near[key] for key in near if key[0] != rate] + [0] * (rate != 0)
    weight, waves = weights[best], weights[best].atoms(_Wave)
    is_lost = weight.is_number and abs(weight.evalf(_DIGITS)) < 10 ** (10 - _DIGITS)
    if is_lost or any(abs(other - near[best]) < 10 ** (10 - _DIGITS) for other in rivals):
        raise _unknown(expression)
    if waves and (near[best], degree) >= (0, 0):
        weight = weight.subs(dict.fromkeys(waves, sympy.AccumBounds(-1, 1)))
        return weight if (rate, degree) == (0, 0) else weight * sympy.oo
    weight = weight.subs(dict.fromkeys(waves, sympy.sin(t)))  # it dies out, whatever its shape
    return (weight * t**degree * sympy.exp(rate * t)).subs(t, sign / x)
