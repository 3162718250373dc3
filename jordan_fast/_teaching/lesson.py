"""A lesson is the whole of a worked solution: the question, the steps, and any special values."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Literal, TypeAlias, get_args

from jordan_fast import InputError, LimitError
from jordan_fast._domains.numbers.rationals import GAUSSIAN
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._expressions import tree
from jordan_fast._input.decimals import Floats
from jordan_fast._input.entries import EntryReader
from jordan_fast._linalg.field import EntryField, Extension
from jordan_fast._notation.sympy_trees import is_sympy_matrix
from jordan_fast._operators.operator import Operator
from jordan_fast._results.output.document import Equation, Part, Sentence
from jordan_fast._runtime.errors import warn_of_reading
from jordan_fast._runtime.limits import MAX_EXPLAINED_SIZE, MAX_FULLY_EXPLAINED_SIZE
from jordan_fast._teaching.algebra import Vector, is_zero
from jordan_fast._teaching.blocks import Matrices, blocks_of
from jordan_fast._teaching.cases import work_special_values
from jordan_fast._teaching.explanation import Explanation
from jordan_fast._teaching.fixed_basis import fixed_chains
from jordan_fast._teaching.notation import ZERO, A, equation, listing, written
from jordan_fast._teaching.search import factors_of, gaussian_roots
from jordan_fast._teaching.solution import Solution, Style
from jordan_fast._teaching.steps import Page
from jordan_fast._values.matrix import Matrix as UserMatrix

Method: TypeAlias = Literal["paper", "kernels"]
Detail: TypeAlias = Literal["brief", "full"]
Sequel: TypeAlias = Literal["exp", "power"]


def work_through(
    matrix: Operator,
    settings: Settings,
    method: Method,
    start: object,
    floats: Floats | None,
    detail: Detail = "brief",
    then: Sequel | None = None,
) -> Explanation:
    _check(matrix, method, start, detail, then)
    field, exact = matrix.field, matrix.exact
    _warn_of_names(field.parameters, detail, then)
    factors = factors_of(driver.structure(matrix, settings))
    # As in the paper, a rational matrix moves to the Gaussian numbers if they hold its eigenvalues.
    home = GAUSSIAN if gaussian_roots(field, factors) else field
    given = None if start is None else _start_vector(start, home, matrix.n, floats)
    fixed = blocks_of(fixed_chains(field, exact, factors, method == "paper", given))
    page = Page(detail == "full", field.parameters)
    solution = Solution(page, Style(method == "paper", then), field, exact, factors)
    question = [Equation(A, solution.base.grid(solution.base.columns).rows), *_about(field)]
    page.begin("given", "The matrix")
    page.add(*question)
    if field.parameters:
        page.say(
            f"First take {listing(len(field.parameters))} to be general: divide by any formula "
            "that is not always zero. The special values come afterwards.",
            *(written(field.names[name]) for name in field.parameters),
        )
    if matrix.n:
        solution.write(given, fixed)
    else:
        page.say("It is empty, and so is its own Jordan form.")
    matrices = Matrices(home, exact, fixed)
    basis, inverse = matrices.basis_and_inverse(fixed)
    shown, _ = matrices.basis_and_inverse(solution.blocks)
    answer = solution.answer + (work_special_values(solution, matrix) if field.parameters else [])
    return Explanation(
        page.steps, [basis, matrices.form, inverse, shown], question=question, answer=answer
    )


def _check(matrix: Operator, method: str, start: object, detail: str, then: str | None) -> None:
    if method not in get_args(Method):
        raise InputError(f'method= must be "paper" or "kernels", not {method!r}')
    if detail not in get_args(Detail):
        raise InputError(f'detail= must be "brief" or "full", not {detail!r}')
    if then not in (None, *get_args(Sequel)):
        raise InputError(f'then= must be "exp", "power" or None, not {then!r}')
    if method == "kernels" and start is not None:
        raise InputError('method="kernels" takes no start vector; leave start= out')
    if then == "exp" and matrix.field.characteristic:
        raise InputError('a matrix over a finite field has no exponential; try then="power"')
    if matrix.n > MAX_EXPLAINED_SIZE:
        raise LimitError(
            f"a worked solution is limited to {MAX_EXPLAINED_SIZE} rows, and this matrix has "
            f"{matrix.n}; ask for the Jordan form alone"
        )
    if detail == "full" and matrix.n > MAX_FULLY_EXPLAINED_SIZE:
        raise LimitError(
            f'detail="full" is limited to {MAX_FULLY_EXPLAINED_SIZE} rows, and this matrix has '
            f"{matrix.n}; leave detail= out"
        )


def _warn_of_names(parameters: Iterable[str], detail: str, then: str | None) -> None:
    """Warn of a parameter that has one of the few letters which a solution cannot give up."""
    taken = "[APJi]" + r"|R_?\d+" * (detail == "full") + "|e" * (then == "exp")
    for name in parameters:
        if re.fullmatch(taken, name):
            warn_of_reading(
                f"the solution may use {name} both for the parameter and in its usual meaning; "
                "rename the parameter"
            )


def _about(field: EntryField) -> list[Part]:
    """Say what the entries mean, if they are not complex numbers."""
    if not field.characteristic:
        return []
    if not isinstance(field, Extension):
        return [Sentence(f"All arithmetic is modulo {field.characteristic}.")]
    generator = tree.node_of(field.generator)
    rule = equation(written(tree.polynomial_node(field.modulus.coeffs(), generator)), written(ZERO))
    return [Sentence(f"All arithmetic is modulo {field.characteristic}, with {{}}.", [rule])]


def _start_vector(start: object, field: EntryField, n: int, floats: Floats | None) -> Vector:
    reader = EntryReader.within(field, floats)
    if isinstance(start, UserMatrix):
        start = start.entries()
    elif is_sympy_matrix(start):
        start = start.flat()
    entries = list(start) if isinstance(start, Iterable) and not isinstance(start, str) else []
    if len(entries) != n:
        raise InputError(f"start= must be a vector of {n} numbers, one for each row")
    values = reader.row(entries, lambda j: f"start=, entry {j + 1}")
    try:
        vector = reader.inside(field, values)
    except InputError as error:
        raise error.at("start=") from None
    if n and is_zero(vector):
        raise InputError("start= is the zero vector, which has no chain; give another")
    return vector
