"""With the back end on, `exp`, `log`, `**` and `dsolve` use our closed forms where SymPy is slow.

SymPy computes P f(J) P^-1. With the roots of a cubic or beyond in P, that inverse takes minutes or
fails. Each route here wraps one of SymPy's functions, and leaves to it whatever we do not take or
refuse, since its callers expect its own errors.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from contextvars import ContextVar
from functools import wraps
from typing import TYPE_CHECKING, TypeAlias

from jordan_fast import InputError
from jordan_fast._functions.symbolic import matrix_functions
from jordan_fast._functions.symbolic.matrix_functions import Job
from jordan_fast._functions.symbolic.radicals import short_radicals
from jordan_fast._input.containers import exact_matrix
from jordan_fast._linalg.chains import by_factor
from jordan_fast._notation.sympy_trees import load_sympy
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._runtime.errors import require

if TYPE_CHECKING:
    from sympy import Expr, MatrixBase

Function: TypeAlias = Callable[..., object]
Route: TypeAlias = Callable[..., object]  # it returns None for a call that it does not take

# The time of the initial values, while this thread is in `dsolve` and has some.
_start: ContextVar[Expr | None] = ContextVar("start", default=None)


def of_numbers(M: MatrixBase) -> Operator | None:
    """Return a SymPy matrix as an operator, if its entries are exact algebraic numbers."""
    try:
        matrix = None if M.free_symbols else exact_matrix(M)
    except InputError:
        return None
    return None if isinstance(matrix, ParametricOperator) else matrix


def _with_long_roots(M: MatrixBase) -> Job | None:
    """Return a job for a matrix of numbers that has a factor of degree 3 or more."""
    if M.rows < 3 or (matrix := of_numbers(M)) is None:
        return None
    job = Job(matrix)
    return job if any(chain.factor.degree() > 2 for chain in job.chains) else None


def _like(M: MatrixBase, result: MatrixBase) -> MatrixBase:
    """Give a result the class of M, and floats if M has any."""
    return type(M)(result).evalf() if M.has(load_sympy().Float) else type(M)(result)


def _as_multiple(M: MatrixBase) -> tuple[Job, Expr] | None:
    """Write a matrix with symbols as one of numbers times one formula, as in A * t."""
    sympy = load_sympy()
    entry = next(entry for entry in M if entry.free_symbols)
    _, formula = sympy.factor_terms(entry).as_coeff_Mul()  # I or pi stays with the symbols
    if not formula.is_commutative or formula == 0:
        return None
    numbers = []
    for entry in M:
        quotient = entry / formula
        numbers.append(sympy.cancel(quotient) if quotient.free_symbols else quotient)
        if numbers[-1].free_symbols:
            return None
    matrix = of_numbers(sympy.Matrix(M.rows, M.cols, numbers))
    return None if matrix is None else (Job(matrix), formula)


def _exp(M: MatrixBase) -> MatrixBase | None:
    if M.rows > 2 and M.free_symbols:  # our `jordan_form` would not serve it, whatever its roots
        multiple = _as_multiple(M)
        return multiple and _like(M, matrix_functions.exponential(*multiple))
    job = _with_long_roots(M)
    return job and _like(M, matrix_functions.exponential(job, load_sympy().S.One))


def _log(M: MatrixBase, simplify: object = None) -> MatrixBase | None:
    job = _with_long_roots(M)
    return job and _like(M, matrix_functions.function_of(job, load_sympy().log))


def _power(M: MatrixBase, num: Expr) -> MatrixBase | None:
    if (job := _with_long_roots(M)) is None:
        return None
    exponent = load_sympy().sympify(num, strict=True)
    if exponent.is_Integer:
        # `**` multiplies. This is pow(k, method="jordan"), which fails where jordan_form does.
        for factor, _ in by_factor(job.chains):
            short_radicals(job.matrix.field, factor, required=True)
    return _like(M, matrix_functions.power(job, exponent))


def _general_solution(
    A: MatrixBase,
    t: Expr,
    b: MatrixBase | None = None,
    B: MatrixBase | None = None,
    type: str = "auto",
    doit: bool = False,
    tau: Expr | None = None,
) -> list[Expr] | None:
    """Solve x' = A x + b(t) in place of `linodesolve`, if there are initial values.

    The constants are the values of x at their time, so that SymPy need not solve for them among
    the roots. Without initial values a user sees the constants, and so they stay SymPy's own.
    """
    sympy, start = load_sympy(), _start.get()
    if start is None or type not in ("type1", "type2") or (job := _with_long_roots(A)) is None:
        return None
    constants = sympy.Matrix([sympy.Dummy() for _ in range(A.rows)])
    solution = matrix_functions.exponential(job, t - start, always_sums=True) * constants
    if b is not None:
        s = sympy.Dummy("s")
        response = matrix_functions.exponential(job, t - s, always_sums=True) * b.subs(t, s)
        solution += response.applyfunc(lambda entry: sympy.integrate(entry, (s, start, t)))
    return list(solution)


def _routed(original: Function, route: Route) -> Function:
    @wraps(original)
    def function(*arguments: object, **keywords: object) -> object:
        with suppress(InputError):
            if (result := route(*arguments, **keywords)) is not None:
                return result
        return original(*arguments, **keywords)

    return function


def _noting_the_start(original: Function) -> Function:
    @wraps(original)
    def dsolve_system(
        eqs: Sequence[Expr],
        funcs: object = None,
        t: object = None,
        ics: Mapping[Expr, Expr] | None = None,
        *arguments: object,
        **keywords: object,
    ) -> object:
        token = _start.set(_time_of(ics))
        try:
            return original(eqs, funcs, t, ics, *arguments, **keywords)
        finally:
            _start.reset(token)

    return dsolve_system


def _time_of(ics: Mapping[Expr, Expr] | None) -> Expr | None:
    """Return the time of the first initial value, which is given as x(0) or as x'(t).subs(t, 0)."""
    sympy = load_sympy()
    for key in ics or ():
        if isinstance(key, sympy.Subs):
            return key.point[0]
        if isinstance(key, sympy.Function):
            return key.args[0]
    return None


def replacements() -> dict[tuple[object, str], Function]:
    """Return our function for each class or module of SymPy, and each name in it."""
    matrices, systems = load_sympy().MatrixBase, require("sympy.solvers.ode.systems", "sympy")
    routes: dict[tuple[object, str], Route] = {
        (matrices, "exp"): _exp,
        (matrices, "log"): _log,
        (matrices, "_matrix_pow_by_jordan_blocks"): _power,
        (systems, "linodesolve"): _general_solution,
    }
    functions = {
        (owner, name): _routed(vars(owner)[name], route)
        for (owner, name), route in routes.items()
        if name in vars(owner)
    }
    return {**functions, (systems, "dsolve_system"): _noting_the_start(systems.dsolve_system)}
