"""A Python function shows only one of its branches to a symbol, so eigenvalues are tried too."""

from __future__ import annotations

import cmath
import dis
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from types import FunctionType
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

_STRAIGHT_STEP = re.compile(
    r"LOAD_(FAST\w*|CONST|SMALL_INT|GLOBAL|DEREF)|UNARY_NEGATIVE|RESUME|COPY_FREE_VARS|RETURN_VALUE"
)
_OUTER_NAMES = ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_ATTR")  # as in sympy.S.Half, which is not f's z


def check_one_formula(
    f: Callable[[Expr], Expr],
    formula: Expr,
    x: Expr,
    field: Field,
    chains: Callable[[], Sequence[Chain]],
) -> None:
    """Raise InputError if f leaves its formula at an eigenvalue. Those are found only if needed."""
    if field.characteristic or _is_plain_arithmetic(f):
        return
    for point in _points(field, chains()):
        with suppress(ArithmeticError, TypeError, AttributeError):
            if _differ(load_sympy().sympify(f(point), strict=True), formula.subs(x, point)):
                raise InputError(
                    f"f gives {excerpt(str(formula.subs(x, 'z')))} for a symbol z, and something "
                    f"else at the eigenvalue {excerpt(str(point))}: Python's if cannot see a "
                    "symbol's value. Write the cases with sympy.Piecewise and sympy.Eq"
                )


def _is_plain_arithmetic(f: object) -> bool:
    """Return True only if a function has no call, test or lookup in which a branch could hide.

    Only its code can show that: no trial value notices `type(z)`, or `z is sympy.S.One`.
    """
    return isinstance(f, FunctionType) and all(
        _STRAIGHT_STEP.fullmatch(step.opname)
        or (step.opname == "BINARY_OP" and step.argrepr in ("+", "-", "*", "/", "**"))
        or (step.opname == "LOAD_ATTR" and before.opname in _OUTER_NAMES)
        for before, step in pairwise(dis.get_instructions(f))  # the first step only enters f
    )


def _points(field: Field, chains: Sequence[Chain]) -> Iterator[Expr]:
    """Yield each eigenvalue exactly where that is short, and rounded, as 0.5 is no Rational."""
    for factor, _ in by_factor(chains):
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
