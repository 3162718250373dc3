"""A function that is given by cases has seams, where one case gives way to another.

SymPy differentiates each case alone, which is wrong on a seam: the case z = 0 of sin(z) / z is the
constant 1, and has the derivatives of a constant. Only the formulas that hold around a point tell
the derivatives there.
"""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING

from jordan_fast._notation.sympy_trees import load_sympy

if TYPE_CHECKING:
    from sympy import Expr, Rel


def formulas_around(f: Expr, x: Expr, point: Expr) -> list[Expr] | None:
    """Return the formulas that f has just beside a point, or None if no seam passes there."""
    sympy = load_sympy()
    kinds = sympy.Max, sympy.Min, sympy.Heaviside
    if not f.has(sympy.Piecewise, *kinds):
        return None
    cases = f.rewrite(kinds, sympy.Piecewise)
    seams = [test for test in cases.atoms(sympy.Rel) if _may_change_at(test, x, point)]
    if not seams:
        return None
    # Just beside the point an equation fails, and an inequality follows its two sides' difference.
    gaps = {test: test.lhs - test.rhs for test in seams}
    step = sympy.Dummy(positive=True)
    formulas = []
    for side in (step, -step):
        choices = [_truths(test, gaps[test].subs(x, point + side), step) for test in seams]
        for truths in itertools.product(*choices):
            formulas.append(cases.xreplace(dict(zip(seams, truths, strict=True))))
    return list(dict.fromkeys(formulas))


def _may_change_at(test: Rel, x: Expr, point: Expr) -> bool:
    """Tell whether the two sides of a test may meet at the point, for general parameters."""
    if not test.has(x):
        return False
    gap = load_sympy().expand((test.lhs - test.rhs).subs(x, point))
    return not gap.free_symbols and gap.is_zero is not False


def _truths(test: Rel, gap: Expr, step: Expr) -> list[object]:
    """Return what a test may give for a small step: both truths, unless its gap shows which."""
    sympy = load_sympy()
    gap = sympy.expand(gap)
    if gap.is_polynomial(step):
        truth = test.func(gap.as_leading_term(step) if gap != 0 else gap, 0)
        if truth in (sympy.true, sympy.false):
            return [truth]
    return [sympy.true, sympy.false]
