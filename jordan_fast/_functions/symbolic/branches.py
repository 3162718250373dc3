"""A Python function shows only one of its branches to a symbol, so eigenvalues are tried too."""

from __future__ import annotations

import cmath
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from jordan_fast import InputError
from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._expressions.balls import rounded
from jordan_fast._forms.eigenvalues import roots_of
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Field
from jordan_fast._notation.sympy_trees import load_sympy, to_sympy
from jordan_fast._runtime.errors import excerpt

if TYPE_CHECKING:
    from sympy import Expr


def check_one_formula(
    f: Callable[[Expr], Expr], formula: Expr, x: Expr, field: Field, chains: Sequence[Chain]
) -> None:
    for point in _points(field, chains):
        with suppress(ArithmeticError, TypeError, AttributeError):
            if _differ(load_sympy().sympify(f(point), strict=True), formula.subs(x, point)):
                raise InputError(
                    f"f gives {excerpt(str(formula.subs(x, 'z')))} for a symbol z, and something "
                    f"else at the eigenvalue {excerpt(str(point))}: Python's if cannot see a "
                    "symbol's value. Write the cases with sympy.Piecewise and sympy.Eq"
                )


def _points(field: Field, chains: Sequence[Chain]) -> Iterator[Expr]:
    """Yield each eigenvalue exactly where that is short, and rounded, as 0.5 is no Rational."""
    for factor, _ in by_factor(chains) if not field.characteristic else ():
        roots = roots_of(field, factor)
        yield from map(to_sympy, roots if factor.degree() < 3 else ())
        with suppress(OverflowError, TypeError, InputError):  # a formula has no single value
            near = [rounded(partial(ball, root)) for root in roots]
            yield from (load_sympy().sympify(z if z.imag else z.real) for z in near)


def _differ(first: Expr, second: Expr) -> bool:
    if first == second:
        return False
    values = {symbol: 0.37 + 0.11 * k for k, symbol in enumerate((first - second).free_symbols)}
    a, b = (complex(each.subs(values).evalf(20)) for each in (first, second))
    return cmath.isfinite(a) and not cmath.isclose(a, b, rel_tol=1e-6, abs_tol=1e-9)
