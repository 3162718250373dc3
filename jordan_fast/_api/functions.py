"""The public functions of a matrix in closed form."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Unpack

import numpy as np

from jordan_fast import InputError
from jordan_fast._engine.settings import Settings
from jordan_fast._functions.numeric.functions import is_infinite
from jordan_fast._functions.sides import Side, read_sides, without_charpoly
from jordan_fast._functions.summands import summands_of
from jordan_fast._functions.symbolic import matrix_functions, scaled
from jordan_fast._functions.symbolic.matrix_functions import Job
from jordan_fast._input.arguments import (
    Expression,
    MatrixLike,
    Options,
    read_scaled_job,
    reading_of,
)
from jordan_fast._input.reading import Reading
from jordan_fast._notation.sympy_trees import load_sympy, to_sympy
from jordan_fast._runtime.time_limits import bounded

if TYPE_CHECKING:
    import sympy


def read_variable(name: str, value: Expression, options: Options) -> sympy.Expr:
    """Read t or k. Any float will do, but for a k so large that it may have lost whole units."""
    sympy = load_sympy()
    if isinstance(value, sympy.Expr) and not value.is_Matrix:
        parts = (part for term in sympy.Add.make_args(value) for part in sympy.Mul.make_args(term))
        has_no_direction = not is_infinite(value) and any(part.is_infinite for part in parts)
        if value is sympy.nan or has_no_direction:
            raise InputError(f"{name} is {value}; give a number, a formula, or sympy.oo")
        return value
    if sign := is_infinite(value):
        return sign * sympy.oo
    floats = options.get("floats")
    if name == "k" and floats is None:
        _refuse_a_rounded_exponent(value)
    reader = Reading(None, floats or "decimal", None, options.get("parameters")).reader()
    return to_sympy(reader.in_one_field(reader.row([value], lambda _: name))[1][0])


def _refuse_a_rounded_exponent(k: object) -> None:
    """Refuse a float that skips whole numbers, unless it is as short as 1e100."""
    if isinstance(k, float | np.floating) and abs(np.spacing(k)) > 1:
        try:
            Reading().reader().row([k], lambda _: "k")
        except InputError:
            raise InputError(
                f"k is the float {k}, which may have been rounded by whole units; give an "
                'integer, as with // for /, or choose floats="decimal" or "binary"'
            ) from None


def _between(A: MatrixLike, job: Job, left: Side, right: Side, options: Options) -> Job:
    """Return the job of a matrix between its sides, if it has any."""
    if left is None and right is None:
        return job
    job.settings.check()
    sides = read_sides(A, job.matrix, left, right, options)
    return Job(sides.matrix, without_charpoly(job.matrix, job.settings), sides)


def _closed_form(
    A: MatrixLike, left: Side, right: Side, options: Options, of: Callable[[Job], sympy.Matrix]
) -> sympy.Matrix:
    """Read a matrix and its sides, and return a function of it."""
    if summands := summands_of(A, left, right, options):
        result = load_sympy().zeros(sum(len(indices) for indices, _ in summands))
        for indices, block in summands:
            for (i, j), entry in _closed_form(block, None, None, options, of).todok().items():
                result[indices[i], indices[j]] = entry
        return result
    matrix, settings, scaling = read_scaled_job(A, options)
    job = _between(A, Job(matrix, settings), left, right, options)
    return of(job) if scaling is None else scaled.carried_back(job, scaling, of)


@bounded
def expm(
    A: MatrixLike,
    t: Expression = 1,
    *,
    left: Side = None,
    right: Side = None,
    **options: Unpack[Options],
) -> sympy.Matrix:
    """Return exp(A t) in closed form. For numbers, `numeric.expm` is quicker.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        t: A number, a SymPy expression, or infinity for the limit.
        left: A matrix, a vector, or the index or label of a row. It multiplies from the left.
        right: The same for a column, from the right. Only what both sides see of A counts.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        A SymPy matrix. Factors of degree 3 or more give a `RootSum`.

    Raises:
        InputError: A cannot be read or is over a finite field, or the limit does not exist.
        MissingExtraError: SymPy is not installed.

    Examples:
        >>> import sympy
        >>> expm([[0, 1], [-1, 0]], sympy.Symbol("t"))[0, :]
        Matrix([[cos(t), sin(t)]])
    """
    return _closed_form(
        A,
        left,
        right,
        options,
        lambda job: matrix_functions.exponential(job, read_variable("t", t, options)),
    )


@bounded
def matrix_power(
    A: MatrixLike,
    k: Expression,
    *,
    left: Side = None,
    right: Side = None,
    **options: Unpack[Options],
) -> sympy.Matrix:
    """Return A^k in closed form, with the principal power of each eigenvalue.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        k: A number, a SymPy expression, or infinity for the limit. For a symbol, the formula is
            right at every k or has no value there. One that is declared an integer gives a shorter
            formula, which holds at every integer where A^k exists.
        left: A matrix, a vector, or the index or label of a row. It multiplies from the left.
        right: The same for a column, from the right. Only what both sides see of A counts.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        A SymPy matrix. Over a finite field it computes in that field, or refuses.

    Raises:
        InputError: A cannot be read, or the power or the limit does not exist.
        MissingExtraError: SymPy is not installed.

    Examples:
        >>> matrix_power([[4, 1], [0, 4]], "1/2")[0, :]
        Matrix([[2, 1/4]])
    """
    reading_of(options)  # it refuses an unknown option
    is_sympys = isinstance(A, load_sympy().MatrixBase)
    if is_sympys and options.keys().isdisjoint(("modulus", "field", "charpoly")):
        from jordan_fast._functions.symbolic.radicands import as_root  # it imports SymPy

        settings = Settings(
            None, options.get("threads"), options.get("executor"), options.get("progress")
        )
        if (root := as_root(A, settings)) is not None:
            job = _between(A, root.radicand, left, right, options)
            return matrix_functions.power(job, read_variable("k", k, options) / root.order)
    return _closed_form(
        A,
        left,
        right,
        options,
        lambda job: matrix_functions.power(job, read_variable("k", k, options)),
    )


@bounded
def matrix_function(
    A: MatrixLike,
    f: Callable[[sympy.Expr], sympy.Expr],
    *,
    left: Side = None,
    right: Side = None,
    **options: Unpack[Options],
) -> sympy.Matrix:
    """Return f(A) in closed form.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        f: A SymPy function or `Lambda` of one variable. Write cases with `Piecewise`, not `if`.
        left: A matrix, a vector, or the index or label of a row. It multiplies from the left.
        right: The same for a column, from the right. Only what both sides see of A counts.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        A SymPy matrix. With a side, a rational f gives quotients in lowest terms, with no roots.

    Raises:
        InputError: A cannot be read, or f lacks a value or a derivative that A needs.
        MissingExtraError: SymPy is not installed.

    Examples:
        >>> import sympy
        >>> matrix_function([[1, 3], [0, 1]], sympy.log)[0, :]
        Matrix([[0, 3]])
    """
    return _closed_form(A, left, right, options, lambda job: matrix_functions.function_of(job, f))
