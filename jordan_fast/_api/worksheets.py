"""This function sets a sheet of exercises."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Unpack

from jordan_fast import InputError
from jordan_fast._input.arguments import MatrixLike, Options, read_job, reading_of
from jordan_fast._input.several import named_family
from jordan_fast._runtime.time_limits import bounded
from jordan_fast._teaching.lesson import Detail, Method, Sequel, work_through
from jordan_fast._teaching.worksheet import Problem, Worksheet, checked_title

TITLE = "The Jordan form"


@bounded
def worksheet(
    matrices: Iterable[MatrixLike],
    *,
    title: str = TITLE,
    method: Method = "paper",
    detail: Detail = "brief",
    then: Sequel | None = None,
    **options: Unpack[Options],
) -> Worksheet:
    """Set a problem for each matrix, and work them all out.

    Args:
        matrices: A list of square matrices. Each is read by itself, in its own field.
        title: Plain text, which is never read as LaTeX, Markdown or HTML. "" leaves it out.
        method: "paper" or "kernels", as for `explain`.
        detail: "brief" or "full", as for `explain`.
        then: "exp" or "power" also asks for exp(A t) or A^k.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        A `Worksheet`, which writes its questions, answers or solutions as LaTeX, Markdown or HTML.

    Raises:
        InputError: A matrix or an option cannot be read. A `LimitError` if it is past a limit.

    Examples:
        >>> sheet = worksheet([[[5, 4], [-1, 1]], [[0, 1], [1, 0]]], title="Week 3")
        >>> sheet.to_markdown(show="answers").splitlines()[:3]
        ['# Week 3', '', '## Problem 1']
    """
    named = named_family("matrices", matrices)
    return sheet_of(named.items(), title, method, detail, then, options)


def sheet_of(
    matrices: Iterable[tuple[str, MatrixLike]],
    title: str,
    method: Method,
    detail: Detail,
    then: Sequel | None,
    options: Options,
) -> Worksheet:
    """Return the sheet of some matrices, whose names stand in the messages."""
    title, problems = checked_title(title), []
    reading_of(options)  # a bad option is no fault of the first matrix
    for name, source in matrices:
        try:
            matrix, settings = read_job(source, options)
            solution = work_through(matrix, settings, method, None, None, detail, then)
        except InputError as error:
            raise error.at(name) from None
        problems.append(Problem(solution, then, matrix.field.parameters))
    return Worksheet(title, problems)
