"""Choose how exp(A t), A^k and f(A) become SymPy matrices: by a limit, by products, or in closed
form.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from jordan_fast import InputError
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms import power_limits
from jordan_fast._forms.primary_roots import no_primary_root
from jordan_fast._functions.symbolic import closed, functions, parametric
from jordan_fast._functions.symbolic.branches import check_one_formula
from jordan_fast._functions.whole_powers import whole_power
from jordan_fast._linalg.chains import Chain
from jordan_fast._notation.sympy_trees import load_sympy, matrix_to_sympy
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._operators.sparse.base import as_dense
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._runtime.caching import cached_property

if TYPE_CHECKING:
    from sympy import Expr, Matrix


@dataclass
class Job:
    """A matrix of which functions are wanted. Its form is found once, however many there are."""

    matrix: Operator
    settings: Settings = field(default_factory=Settings)

    @cached_property
    def decomposition(self) -> Decomposition:
        return driver.decompose(self.matrix, self.settings)

    @cached_property
    def chains(self) -> Sequence[Chain]:
        """Return the block sizes, which cost less than the whole form."""
        return driver.structure(self.matrix, self.settings)


def _closed_form(job: Job, function: functions.Function) -> Matrix:
    job.matrix.field.require_complex(
        "closed forms need complex numbers; leave out the modulus, or give an integer power"
    )
    try:
        if isinstance(dense := as_dense(job.matrix), ParametricOperator):
            if job.settings.charpoly is not None:
                driver.structure(dense, job.settings)  # it is refused if it is wrong
            return parametric.closed_form(dense, function)
        return closed.closed_form(job.decomposition, function)
    except functions.Singular as error:
        order = function.root_order()
        refusal = no_primary_root(job.chains, order) if order else None
        raise refusal or InputError(str(error)) from None


def _sign_of_infinity(value: Expr) -> int:
    sympy = load_sympy()
    return {sympy.oo: 1, -sympy.oo: -1}.get(value, 0)


def _limit(job: Job, process: power_limits.Process, sign: int) -> Matrix:
    return matrix_to_sympy(power_limits.limit(job.matrix, job.settings, process, sign))


def exponential(job: Job, t: Expr, always_sums: bool = False) -> Matrix:
    """Return exp(A t). `always_sums` asks for sums over roots even if A has irrational entries."""
    sympy = load_sympy()
    if t == 0 and job.matrix.field.parameters and job.settings.charpoly is None:
        return sympy.eye(job.matrix.n)  # the sums over roots would be left unevaluated
    if not (sign := _sign_of_infinity(t)):
        return _closed_form(job, functions.Exponential(t, always_sums))
    try:
        return _limit(job, power_limits.FLOW, sign)
    except InputError:  # each entry may still have one, which may be infinite
        entries = _closed_form(job, functions.Exponential(t))
        if entries.has(sympy.nan, sympy.zoo, sympy.AccumBounds, sympy.exp, sympy.RootSum):
            raise
        return entries


def power(job: Job, k: Expr) -> Matrix:
    if sign := _sign_of_infinity(k):
        return _limit(job, power_limits.POWERS, sign)
    if not k.is_Integer:
        x = load_sympy().Dummy("x")
        return _closed_form(job, functions.Function(x**k, x) if k.is_number else functions.Power(k))
    entries = whole_power(job.matrix, int(k))
    if not job.matrix.field.characteristic:
        return matrix_to_sympy(entries)
    from jordan_fast._values.finite_matrix import finite_matrix  # it imports SymPy

    return finite_matrix(job.matrix.field, entries)


def function_of(job: Job, f: Callable[[Expr], Expr]) -> Matrix:
    sympy = load_sympy()
    x = sympy.Dummy("x")
    refusal = InputError(
        "f must be a SymPy function or Lambda that takes one number to another, such as "
        "sympy.sin; for cases, use sympy.Piecewise"
    )
    try:
        expression = sympy.sympify(f(x), strict=True)
    except (TypeError, sympy.SympifyError) as error:
        raise refusal from error
    if not isinstance(expression, sympy.Expr) or expression.is_Matrix:
        raise refusal
    if not isinstance(f, sympy.Lambda | sympy.FunctionClass):
        check_one_formula(f, expression, x, job.matrix.field, job.chains)
    kind = functions.Kinked if expression.has(sympy.Abs, sympy.sign) else functions.Function
    return _closed_form(job, kind(expression, x))
