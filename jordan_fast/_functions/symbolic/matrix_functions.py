"""Choose how exp(A t), A^k and f(A) become SymPy matrices: by a limit, by products, or in closed
form.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from jordan_fast import InputError
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms import power_limits
from jordan_fast._forms.primary_roots import no_primary_root
from jordan_fast._forms.realizations import minimal
from jordan_fast._forms.resolvent import residues, residues_between
from jordan_fast._forms.spectral_components import spectral_parts
from jordan_fast._forms.transfer import partial_fractions, transfer_function
from jordan_fast._functions.limits_between import limit_factors_between
from jordan_fast._functions.symbolic import closed, functions, parametric, rational
from jordan_fast._functions.symbolic.branches import check_one_formula
from jordan_fast._functions.whole_powers import whole_power, whole_power_between
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._notation.sympy_trees import load_sympy, matrix_to_sympy
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._operators.realization import Realization
from jordan_fast._operators.sparse.base import as_dense
from jordan_fast._proof import guarded
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.errors import excerpt

if TYPE_CHECKING:
    from sympy import Expr, Matrix


@dataclass
class Job:
    """A matrix of which functions are wanted. Its form is found once, however many there are."""

    matrix: Operator
    settings: Settings = field(default_factory=Settings)
    sides: Realization | None = None  # the same matrix, if the products C f(A) B are wanted

    @cached_property
    def least(self) -> Realization | None:
        """Return what the sides see of the matrix, if it has any."""
        return self.sides and minimal(self.sides)

    @cached_property
    def decomposition(self) -> Decomposition:
        return driver.decompose(self.matrix, self.settings)

    @cached_property
    def chains(self) -> Sequence[Chain]:
        """Return the block sizes of what the sides see. They cost less than the whole form."""
        return driver.structure((self.least or self).matrix, self.settings)


def _closed_form(job: Job, function: functions.Function) -> Matrix:
    if job.matrix.field.characteristic:
        advice = (
            "leave out the modulus, or give an integer power to matrix_power, or a rational f with "
            "left= or right=, which may be the identity"
        )
        raise InputError(function.advised(f"closed forms need complex numbers; {advice}"))
    try:
        if job.least is not None:
            return _between_sides(job.least, job.chains, function)
        shape = job.matrix.n, job.matrix.n
        if isinstance(dense := as_dense(job.matrix), ParametricOperator):
            if job.settings.charpoly is not None:
                driver.structure(dense, job.settings)  # it is refused if it is wrong
            return parametric.closed_form(dense.field, residues(dense), shape, function)
        return closed.closed_form(spectral_parts(job.decomposition), shape, function)
    except functions.Singular as error:
        order = None if job.sides else function.root_order()  # a part tells nothing of A's roots
        refusal = no_primary_root(job.chains, order) if order else None
        raise refusal or InputError(function.advised(str(error))) from None


def _between_sides(
    least: Realization, chains: Sequence[Chain], function: functions.Function
) -> Matrix:
    transfer = transfer_function(least, chains)
    if isinstance(least.field, FunctionField):
        spectrum = residues_between(least.field, least, transfer)
        return parametric.closed_form(least.field, spectrum, least.shape, function)
    return closed.closed_form(partial_fractions(least, transfer), least.shape, function)


def _sign_of_infinity(value: Expr) -> int:
    sympy = load_sympy()
    return {sympy.oo: 1, -sympy.oo: -1}.get(value, 0)


def _limit(job: Job, process: power_limits.Process, sign: int) -> Matrix:
    if job.sides is None:
        limit = power_limits.limit(job.matrix, job.settings, process, sign)
    else:
        factors = limit_factors_between(job.sides, job.settings, process, sign)
        limit = guarded.dense_copy(guarded.product(*factors))
    field = (job.sides or job.matrix).field
    if isinstance(field, FunctionField) and field.parameters and field.ring.relations:
        return parametric.over_the_other_eigenvalues(field, limit, process.fixed, job.chains)
    return matrix_to_sympy(limit)


def exponential(job: Job, t: Expr, always_sums: bool = False) -> Matrix:
    """Return exp(A t). `always_sums` asks for sums over roots even if A has irrational entries."""
    sympy, field = load_sympy(), job.matrix.field
    if t == 0 and not field.characteristic and job.settings.charpoly is None:
        # It needs no eigenvalue, and the sums over roots might be left unevaluated.
        return power(job, sympy.S.Zero) if job.sides else sympy.eye(job.matrix.n)
    if not (sign := _sign_of_infinity(t)):
        return _closed_form(job, functions.Exponential(t, always_sums))
    try:
        return _limit(job, power_limits.FLOW, sign)
    except InputError:  # each entry may still have one, which may be infinite
        if field.parameters and _has_long_factors(job):
            raise  # which would stay sums over roots
        entries = _closed_form(job, functions.ExponentialLimit(t))
        if entries.has(sympy.nan, sympy.zoo, sympy.exp, sympy.RootSum):
            raise
    for entry in entries:
        _require_certain_growth(entry)
    return entries


def _has_long_factors(job: Job) -> bool:
    return any(chain.factor.degree() > 2 for chain in job.chains)


def _require_certain_growth(entry: Expr) -> None:
    """Raise InputError if an entry's infinite terms may vanish or cancel at some declared values.

    SymPy has already dropped each factor of an infinity whose sign it knows.
    """
    sympy = load_sympy()
    ones = {sympy.oo: sympy.S.One, -sympy.oo: sympy.S.NegativeOne}
    weights = [term.xreplace(ones) for term in sympy.Add.make_args(entry) if term.has(*ones)]
    for weight in weights:
        is_certain = len(weights) == 1 and weight.is_finite and weight.is_zero is False
        if weight.free_symbols and not is_certain:
            raise InputError(
                f"the limit of exp(A t) depends on the sign of {excerpt(str(weight))}, which "
                "multiplies a part that grows without bound, and the declared signs do not show "
                "it; give the parameters values"
            )


def power(job: Job, k: Expr) -> Matrix:
    if sign := _sign_of_infinity(k):
        return _limit(job, power_limits.POWERS, sign)
    if not k.is_Integer:
        x = load_sympy().Dummy("x")
        return _closed_form(job, functions.Function(x**k, x) if k.is_number else functions.Power(k))
    if job.sides is not None:
        entries = whole_power_between(job.sides, int(k), job.settings)
    else:
        entries = whole_power(job.matrix, int(k), job.settings)
    return rational.written(job.matrix.field, entries)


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
        check_one_formula(f, expression, x, job.matrix.field, lambda: job.chains)
    if expression.is_rational_function(x):
        if (value := _rational_function_of(job, expression, x)) is not None:
            return value
    kind = functions.Kinked if expression.has(sympy.Abs, sympy.sign) else functions.Function
    return _closed_form(job, kind(expression, x))


def _rational_function_of(job: Job, f: Expr, x: Expr) -> Matrix | None:
    """Return the value without any eigenvalue, or None if it needs the closed form."""
    if job.sides is None:
        value = rational.low_value(job.matrix, f, x, job.settings)
        return _between_identities(job, f, x) if value is None else value
    if (value := rational.low_value_between(job.sides, f, x, job.settings)) is not None:
        return value
    assert job.least is not None
    return rational.rational_value(job.least, transfer_function(job.least, job.chains), f, x)


def _between_identities(job: Job, f: Expr, x: Expr) -> Matrix | None:
    """Return f(A) as if it had sides, where SymPy would take minutes to sum f over some roots."""
    sympy, matrix = load_sympy(), job.matrix
    if matrix.field.characteristic or isinstance(matrix.field, FunctionField):
        return None
    if not _has_long_factors(job):
        return None
    identity = Sparse.diagonal(matrix.field, np.ones(matrix.n, object))
    between = Job(matrix, job.settings, Realization(identity, matrix, identity))
    try:
        value = _rational_function_of(between, f, x)
    except InputError:  # the closed form needs no field for f's coefficients, and names a pole
        return None
    if value is None or not (floats := f.atoms(sympy.Float)):
        return value
    digits = sympy.core.evalf.prec_to_dps(max(number._prec for number in floats))
    return value.applyfunc(lambda entry: sympy.nfloat(entry, digits))
