"""With the back end on, `exp`, `log` and `**` are our closed forms if SymPy would invert roots."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import TYPE_CHECKING

from jordan_fast import InputError
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._functions.symbolic import matrix_functions
from jordan_fast._functions.symbolic.radicals import short_radicals
from jordan_fast._input.containers import exact_matrix
from jordan_fast._linalg.chains import by_factor
from jordan_fast._notation.sympy_trees import load_sympy
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.parametric.base import ParametricOperator

if TYPE_CHECKING:
    from sympy import Expr, MatrixBase

Method = Callable[..., "MatrixBase"]

_SETTINGS = Settings()


def of_numbers(M: MatrixBase) -> Operator | None:
    """Return a SymPy matrix as an operator, if its entries are exact algebraic numbers."""
    try:
        matrix = None if M.free_symbols else exact_matrix(M)
    except InputError:
        return None
    return None if isinstance(matrix, ParametricOperator) else matrix


def _exp(matrix: Operator) -> MatrixBase:
    return matrix_functions.exponential(matrix, _SETTINGS, load_sympy().S.One)


def _log(matrix: Operator, simplify: object = None) -> MatrixBase:
    return matrix_functions.function_of(matrix, _SETTINGS, load_sympy().log)


def _power(matrix: Operator, num: Expr) -> MatrixBase:
    exponent = load_sympy().sympify(num, strict=True)
    if exponent.is_Integer:
        # `**` multiplies. This is pow(k, method="jordan"), which fails where jordan_form does.
        for factor, _ in by_factor(driver.structure(matrix)):
            short_radicals(matrix.field, factor, required=True)
    return matrix_functions.power(matrix, _SETTINGS, exponent)


ROUTES: dict[str, Method] = {"exp": _exp, "log": _log, "_matrix_pow_by_jordan_blocks": _power}


def routed(original: Method, ours: Method) -> Method:
    """Wrap a method of SymPy.

    What we refuse is left to it, since its callers expect its own errors.
    """

    @wraps(original)
    def method(M: MatrixBase, *arguments: object, **keywords: object) -> MatrixBase:
        matrix = of_numbers(M) if M.rows > 2 else None
        if matrix and any(c.factor.degree() > 2 for c in driver.structure(matrix)):
            with suppress(InputError):
                found = type(M)(ours(matrix, *arguments, **keywords))
                return found.evalf() if M.has(load_sympy().Float) else found
        return original(M, *arguments, **keywords)

    return method
