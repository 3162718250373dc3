"""A lesson has one pass for the eigenvalues in the field, and one for each other root."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias, cast, get_args

from jordan_fast import InputError, LimitError
from jordan_fast._domains.numbers.rationals import GAUSSIAN, QQ
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._expressions import tree
from jordan_fast._input.decimals import Floats
from jordan_fast._input.entries import EntryReader
from jordan_fast._linalg.chains import by_factor
from jordan_fast._linalg.dense import ListedMatrix
from jordan_fast._linalg.field import EntryField, Extension
from jordan_fast._linalg.types import Matrix
from jordan_fast._notation.sympy_trees import is_sympy_matrix
from jordan_fast._operators.operator import Operator
from jordan_fast._results.output.document import Math, math
from jordan_fast._results.output.summary import field_name
from jordan_fast._runtime.limits import MAX_EXPLAINED_SIZE
from jordan_fast._teaching import ending, kernels
from jordan_fast._teaching.a_steps import longest_chains
from jordan_fast._teaching.algebra import GrowingLU, Vector, is_zero
from jordan_fast._teaching.b_steps import inverse_columns, remaining_chains
from jordan_fast._teaching.examples import PAPER_EXAMPLE
from jordan_fast._teaching.explanation import Explanation
from jordan_fast._teaching.shortening import shorten_together
from jordan_fast._teaching.steps import Eigenvalue, Factor, Step, Work
from jordan_fast._values.matrix import Matrix as UserMatrix

Method: TypeAlias = Literal["paper", "kernels"]

_PLAN = (
    "The plan: find chains of vectors, in which {} takes each vector to the next, and the last to "
    "zero. They will be the columns of P. Steps A.1 to A.5 and C.1 find the longest chains of each "
    "eigenvalue by multiplying a vector again and again. Steps B.1 to B.4 find any shorter ones, "
    "and the inverse of P."
)
_SHIFTED = Math("A - lambda I", r"A - \lambda I")


def work_through(
    matrix: Operator, settings: Settings, method: Method, start: object, floats: Floats | None
) -> Explanation:
    if method not in get_args(Method):
        raise InputError(f'method= must be "paper" or "kernels", not {method!r}')
    if method == "kernels" and start is not None:
        raise InputError('method="kernels" takes no start vector; leave start= out')
    if matrix.n > MAX_EXPLAINED_SIZE:
        raise LimitError(
            f"a worked solution is limited to {MAX_EXPLAINED_SIZE} rows, and this matrix has "
            f"{matrix.n}; ask for the Jordan form alone"
        )
    field, exact, factors = _split(matrix, settings)
    given = None if start is None else _start_vector(start, field, matrix.n, floats)
    steps, matrices = _worked(Work(field, exact, []), factors, method, given, True)
    if method == "paper" and field is QQ:  # `P` is that of the steps without any shortening
        matrices[:3] = _worked(Work(field, exact, []), factors, method, given, False)[1][:3]
    return Explanation(steps, matrices)


def _worked(
    first: Work, factors: list[Factor], method: Method, given: Vector | None, shortens: bool
) -> tuple[list[Step], list[Matrix | ListedMatrix]]:
    others, first.shortens = [f for f in factors if f.poly.degree() > 1], shortens
    first.eigenvalues = [Eigenvalue(-f.poly[0], *f[1:]) for f in factors if f not in others]
    first.others = others
    _introduce(first, factors, method)
    passes = [first] if first.eigenvalues or not others else []
    for work in passes:
        _find_chains(work, method, given)
    for factor in others:
        passes.append(
            _pass_for_a_root(first, factors, factor, len(passes) + 1 - bool(first.eigenvalues))
        )
        _find_chains(passes[-1], method, given)
        _say_of_conjugates(passes[-1])
    if others:
        return first.steps, [*ending.with_conjugates(first, first.matrix, passes)]
    is_paper = method == "paper"
    inverse = inverse_columns(first) if is_paper else None
    return first.steps, [
        *ending.in_one_field(first, inverse, is_paper and not first.field.parameters)
    ]


def _find_chains(work: Work, method: Method, given: Vector | None) -> None:
    if method == "kernels":
        kernels.all_chains(work)
    else:
        longest_chains(work, given and list(map(work.field, given)))
        remaining_chains(work)
    before = work.vectors()
    shorten_together(work)
    if work.vectors() != before:
        work.lu = GrowingLU(work.field, work.n)


def _split(matrix: Operator, settings: Settings) -> tuple[EntryField, Matrix, list[Factor]]:
    """Return the field to work in, A in it, and the factors, the most repeated first.

    As in the paper, a rational matrix moves to the Gaussian numbers if they hold its eigenvalues.
    """
    chains = driver.structure(matrix, settings)
    field, exact = matrix.field, matrix.exact
    factors = [
        Factor(f, sum(chains[c].size for c in own), chains[own[0]].size)
        for f, own in by_factor(chains)
    ]
    if field is QQ and max((f.poly.degree() for f in factors), default=0) == 2:
        pieces = [
            f._replace(poly=g)
            for f in factors
            for g, _ in GAUSSIAN.factor(GAUSSIAN.poly(f.poly.coeffs()))
        ]
        if all(f.poly.degree() == 1 for f in pieces):
            field, exact, factors = GAUSSIAN, GAUSSIAN.lift(exact), pieces
    return field, exact, sorted(factors, key=lambda factor: -factor.multiplicity)


def _pass_for_a_root(first: Work, factors: Sequence[Factor], factor: Factor, number: int) -> Work:
    field = first.field.adjoin(factor.poly)
    work = Work(field, field.matrix(first.n, first.n, first.matrix.entries()), first.steps)
    root, own = field.generator, field.poly(factor.poly.coeffs())
    work.eigenvalues = [Eigenvalue(root, *factor[1:])]
    work.others = [f._replace(poly=field.poly(f.poly.coeffs())) for f in factors if f is not factor]
    work.others.append(factor._replace(poly=own // field.poly([-root, 1])))
    work.begin("root", "An eigenvalue outside the field")
    if field.root_name(0) is not None:
        work.root = tree.name(f"r{number}")
    work.say(
        f"The factor {{}} is irreducible, and its {field.degree} roots have the same blocks. "
        "So work with one of them, {}, and use that it is a root to simplify each product.",
        work.polynomial(factor.poly),
        root,
    )
    return work


def _say_of_conjugates(work: Work) -> None:
    field, root = cast(Extension, work.field), work.eigenvalues[0].value
    work.begin("conjugates", "The other roots")
    other = "each other root of {}" if work.root else "the other root, {},"
    work.say(
        f"Put {other} in the place of {{}}. That leaves {{}} as it is, so it turns these chains "
        "into the chains of that root.",
        work.polynomial(field.modulus) if work.root else field.conjugate(root, 1),
        root,
        math("A"),
    )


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


def _introduce(work: Work, factors: Sequence[Factor], method: Method) -> None:
    work.begin("given", "The matrix")
    work.show_columns(math("A"), work.columns)
    powers = [_power(work, factor) for factor in factors] or [math("1")]
    if [factor.multiplicity for factor in factors] == [1]:
        powers = [work.polynomial(factors[0].poly)]
    name = re.sub(r"\bI\b", "i", field_name(work.field))
    work.say(
        f"Over {name}, its characteristic polynomial is {{}}.",
        math(" ".join(["{}"] * len(powers)), *powers),
    )
    if work.n:
        work.say(_PLAN if method == "paper" else kernels.PLAN, _SHIFTED)
    if work.field.parameters:
        work.say("The steps are for general values of the parameters. They say where they divide.")
    if method == "paper" and work.matrix.tolist() == list(map(list, PAPER_EXAMPLE)):
        work.scales = work.shortens = False
        work.say("This is the example in Nesbitt's paper. To show its own vectors, none is scaled.")
    if any(e.value == 0 for e in work.eigenvalues):
        work.say("The matrix is singular. The eigenvalue 0 is treated like any other.")


def _power(work: Work, factor: Factor) -> Math:
    base = math("({})" if factor.poly[0] != 0 else "{}", work.polynomial(factor.poly))
    return base if factor.multiplicity == 1 else math("{}^{}", base, factor.multiplicity)
