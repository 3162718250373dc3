"""The methods that ask a result a further question, as `jordan_structure(A).cases()` does.

A client holds no result between two requests. So each of these methods has two steps: a function
that makes the result, and a sequel that takes it. Each step gets the params that it names.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, Unpack

import jordan_fast as jf
from jordan_fast import InputError, LimitError
from jordan_fast._input.arguments import Expression, MatrixLike, Options
from jordan_fast._input.decimals import Floats
from jordan_fast._input.reading import Parameters
from jordan_fast._runtime.time_limits import stoppable

if TYPE_CHECKING:
    import sympy

    from jordan_fast._results.parametric import Parametric
    from jordan_fast._teaching.worksheet import Show

_MOST_ROOTS = 1000  # that are written unless a count is given


class Records(list[dict[str, object]]):
    """Objects whose numbers are text already, so that every output writes them alike."""


class SomeRoots(NamedTuple):
    total: int
    roots: Sequence[object]


class Steps(NamedTuple):
    function: Callable[..., object] | str  # or the name of a public one
    sequel: Callable[..., object]


def _structure(
    A: MatrixLike, B: MatrixLike | None = None, **options: Unpack[Options]
) -> Parametric:
    return jf.jordan_structure(A, **options) if B is None else jf.kronecker_form(A, B, **options)


def _true_form(
    A: MatrixLike, B: MatrixLike | None = None, **options: Unpack[Options]
) -> Parametric:
    if B is None:
        return jf.jordan_form(A, **options)
    return jf.kronecker_form(A, B, split=True, **options)


def _cases(result: Parametric) -> Records:
    return Records(
        {
            "condition": str(case.condition),
            "conditions": [*map(str, case.conditions)],
            "sizes": case.sizes,
            "is_diagonalizable": case.is_diagonalizable,
            "infinite": case.infinite,
            "column_indices": case.column_indices,
            "row_indices": case.row_indices,
            "points": _points(case),
        }
        for case in stoppable(result.cases())
    )


def _points(case: jf.Case) -> list[dict[str, str]] | None:
    try:
        points = case.points
    except InputError:  # it is a curve or more, or its points are past a limit
        return None
    return [{name: str(value) for name, value in point.items()} for point in stoppable(points)]


def _splitting(
    result: jf.JordanStructure, values: Mapping[str, Expression], floats: Floats | None = None
) -> Records:
    return Records(
        {
            "eigenvalue": str(eigenvalue),
            "exponent": None if exponent is None else str(exponent),
            "coefficient": str(coefficient),
        }
        for eigenvalue, exponent, coefficient in stoppable(result.splitting(values, floats=floats))
    )


def _at(
    result: Parametric, values: Mapping[str, Expression], floats: Floats | None = None
) -> Parametric:
    return result.at(values, floats=floats)


def _index(form: jf.KroneckerForm) -> int:
    return form.index


def _consistent(form: jf.KroneckerForm) -> jf.Matrix:
    return form.consistent


def _expm(
    form: jf.KroneckerForm,
    t: Expression = 1,
    parameters: Parameters | None = None,
    floats: Floats | None = None,
) -> sympy.Matrix:
    return form.expm(t, parameters=parameters, floats=floats)


def _written(
    sheet: jf.Worksheet, show: Show = "questions", format: str = "markdown", fragment: bool = False
) -> str:
    if format == "latex":
        return sheet.to_latex(show=show, fragment=fragment)
    if format not in ("markdown", "html"):
        raise InputError('format must be "markdown", "latex" or "html"')
    if fragment:
        raise InputError('fragment is for LaTeX; add "format": "latex"')
    return sheet.to_html(show=show) if format == "html" else sheet.to_markdown(show=show)


def _roots(roots: jf.MatrixRoots, first: int = 0, count: int | None = None) -> SomeRoots:
    """Build `count` roots from the number `first` on, or as many as there are."""
    if min(first, count or 0) < 0:
        raise InputError("first and count must be 0 or more")
    if count is None and roots.total - first > _MOST_ROOTS:
        raise LimitError(
            f'there are over {_MOST_ROOTS:,} roots to write; say how many you need, as in "count": '
            "1, or 0 for their total alone"
        )
    return SomeRoots(roots.total, roots[first : None if count is None else first + count])


SEQUELS = {
    "matrix_roots": Steps("matrix_roots", _roots),
    "cases": Steps(_structure, _cases),
    "splitting": Steps("jordan_structure", _splitting),
    "at": Steps(_true_form, _at),
    "kronecker_form.index": Steps("kronecker_form", _index),
    "kronecker_form.consistent": Steps("kronecker_form", _consistent),
    "kronecker_form.expm": Steps("kronecker_form", _expm),
    "worksheet": Steps("worksheet", _written),
}
