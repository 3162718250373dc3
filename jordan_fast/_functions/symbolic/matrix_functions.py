"""This module chooses how exp(A t), A^k and f(A) become SymPy matrices."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from jordan_fast import InputError
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms import power_limits
from jordan_fast._functions.symbolic import closed, functions, parametric
from jordan_fast._functions.symbolic.branches import check_one_formula
from jordan_fast._notation.sympy_trees import load_sympy, matrix_to_sympy
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._operators.sparse.base import as_dense

if TYPE_CHECKING:
    from sympy import Expr, Matrix


def _closed_form(matrix: Operator, settings: Settings, function: functions.Function) -> Matrix:
    matrix.field.require_complex(
        "closed forms need complex numbers; leave out the modulus, or give an integer power"
    )
    try:
        if isinstance(dense := as_dense(matrix), ParametricOperator):
            if settings.charpoly is not None:
                driver.structure(dense, settings)  # it is refused if it is wrong
            return parametric.closed_form(dense, function)
        return closed.closed_form(driver.decompose(matrix, settings), function)
    except functions.Singular as error:
        order = function.root_order()
        refusal = order and power_limits.no_primary_root(driver.structure(matrix, settings), order)
        raise refusal or InputError(str(error)) from None


def _sign_of_infinity(value: Expr) -> int:
    sympy = load_sympy()
    return {sympy.oo: 1, -sympy.oo: -1}.get(value, 0)


def exponential(matrix: Operator, settings: Settings, t: Expr) -> Matrix:
    if t == 0 and matrix.field.parameters and settings.charpoly is None:
        return load_sympy().eye(matrix.n)  # the sums over roots would be left unevaluated
    if not (sign := _sign_of_infinity(t)):
        return _closed_form(matrix, settings, functions.Exponential(t))
    try:
        return matrix_to_sympy(power_limits.limit(matrix, settings, power_limits.FLOW, sign))
    except InputError:  # each entry may still have one, which may be infinite
        sympy, found = load_sympy(), _closed_form(matrix, settings, functions.Exponential(t))
        if found.has(sympy.nan, sympy.zoo, sympy.AccumBounds, sympy.exp, sympy.RootSum):
            raise
        return found


def power(matrix: Operator, settings: Settings, k: Expr) -> Matrix:
    if sign := _sign_of_infinity(k):
        return matrix_to_sympy(power_limits.limit(matrix, settings, power_limits.POWERS, sign))
    if k.is_Integer:
        found = matrix_to_sympy(closed.integer_power(matrix, int(k)))
        if not matrix.field.characteristic:
            return found
        from jordan_fast._values.finite_matrix import matrix_over  # it imports SymPy

        return matrix_over(matrix.field, found)
    x = load_sympy().Dummy("x")
    function = functions.Function(x**k, x) if k.is_number else functions.Power(k)
    return _closed_form(matrix, settings, function)


def function_of(matrix: Operator, settings: Settings, f: Callable[[Expr], Expr]) -> Matrix:
    sympy = load_sympy()
    x = sympy.Dummy("x")
    try:
        expression = sympy.sympify(f(x), strict=True)
    except (TypeError, sympy.SympifyError) as error:
        raise InputError(
            "f must be a SymPy function or Lambda of one variable, such as sympy.sin; for cases, "
            "use sympy.Piecewise"
        ) from error
    if not isinstance(f, sympy.Lambda | sympy.FunctionClass):
        check_one_formula(f, expression, x, matrix.field, driver.structure(matrix, settings))
    kind = functions.Kinked if expression.has(sympy.Abs, sympy.sign) else functions.Function
    return _closed_form(matrix, settings, kind(expression, x))
