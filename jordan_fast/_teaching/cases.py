"""A solution with parameters goes on to their special values.

Each condition is solved for one parameter. That leaves a matrix with fewer parameters, which is
worked like any other, and may have special values in its turn.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import filterfalse
from typing import NamedTuple

from jordan_fast import InputError
from jordan_fast._domains.functions import declared
from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._engine import driver
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.cases.matrices import sizes_of
from jordan_fast._forms.cases.points import each_point
from jordan_fast._forms.special_values import substituted
from jordan_fast._linalg import gauss
from jordan_fast._linalg.field import EntryField, Extension
from jordan_fast._operators.operator import Operator
from jordan_fast._results.output.document import Math, Part, Sentence, joined
from jordan_fast._runtime.errors import Reason
from jordan_fast._teaching import conditions, ending
from jordan_fast._teaching.conditions import Condition
from jordan_fast._teaching.notation import (
    ZERO,
    A,
    P,
    applying,
    equation,
    in_prose,
    listing,
    negated,
    written,
)
from jordan_fast._teaching.search import factors_of
from jordan_fast._teaching.sequels import coefficients_of
from jordan_fast._teaching.solution import Solution
from jordan_fast._teaching.surds import in_surds, parts_of

_MOST_CASES = 12  # that are worked in one solution
_MOST_ROOTS = 6  # of a condition that is worked, for all of them at once
_BITS = 256


class _Case(NamedTuple):
    matrix: Operator  # with the values put in
    values: list[Math]  # the equations that lead to it
    radical: Node | None = None  # whose sign alone tells this case from the one before it
    alias: tuple[Node, Node] | None = None  # a root, and the parameter that still stands for it


def work_special_values(general: Solution, matrix: Operator) -> list[Part]:
    """Write the cases after a general solution, and return their answers."""
    page, worked = general.page, dict[str, Math]()
    page.begin("cases", "Special values of the parameters")
    answer: list[Part] = []
    waiting = deque(_cases(general, _Case(matrix, []), answer))
    plain = None  # the last case, if its work took no root but the one in its value
    while waiting:
        case = waiting.popleft()
        title, key = joined(case.values), str(case.matrix.exact.tolist())
        page.is_within_a_case = False
        page.begin("case", "The case {}", title)
        page.is_within_a_case, page.alias = True, case.alias
        last, plain = plain, None
        if key in worked:
            note = "With {} the matrix is that of the case {}."
            _conclude(general, answer, note, title, worked[key])
        elif case.radical and last:
            note = "The case {} is conjugate to the case {}. In that one, replace {} by {}."
            signs = written(case.radical), written(negated(case.radical))
            _conclude(general, answer, note, title, last, *signs)
        elif len(worked) == _MOST_CASES:
            note = "There are too many cases, and {} is not worked here."
            _conclude(general, answer, note, title)
        else:
            worked[key] = title
            solution = _work(general, case)
            answer += [Sentence("In the case {}:", [title]), *solution.answer]
            inner = []
            if solution.field.parameters:
                page.begin("cases", "Special values within this case")
                waiting += (inner := _cases(solution, case, answer))
            if not inner and all(factor.poly.degree() == 1 for factor in solution.factors):
                plain = title
    return answer


def _conclude(solution: Solution, answer: list[Part], template: str, *formulas: Math) -> None:
    """Say something that belongs to the answer too."""
    solution.page.say(template, *formulas)
    answer.append(Sentence(template, formulas))


def _work(general: Solution, case: _Case) -> Solution:
    page, matrix = general.page, case.matrix
    factors = factors_of(driver.structure(matrix))
    solution = Solution(page, general.style, matrix.field, matrix.exact, factors)
    page.forget_names()
    if case.alias:
        page.say(
            "Let {} be any root of that equation, and use it to remove the higher powers of {}. "
            "Start afresh.",
            *[written(case.alias[1])] * 2,
        )
    else:
        page.say("Put that into the matrix, and start afresh.")
    page.show(A, solution.base.grid(solution.base.columns))
    solution.write()
    solution.check()
    return solution


def _zeros(own: Sequence[RationalFunction]) -> tuple[str, list[Math]]:
    formulas = [equation(written(in_surds(tree.shown(formula))), written(ZERO)) for formula in own]
    return listing(len(own)).replace(" and ", " or "), formulas


def _cases(solution: Solution, outer: _Case, answer: list[Part]) -> list[_Case]:
    """Say where a solution fails, and return the cases that can be worked."""
    page, field = solution.page, solution.field
    assert isinstance(field, FunctionField)
    columns = list(ending.columns_of(solution.blocks))
    poles = conditions.poles(field, solution.matrix)
    undefined = [pole.formula for pole in poles]
    others = coefficients_of(columns) if solution.style.sequel else []
    failures = [
        f for f in conditions.failures(field, solution.blocks, others) if f not in undefined
    ]
    if undefined := list(filter(_may_vanish, undefined)):
        template, formulas = _zeros(undefined)
        _conclude(solution, answer, f"{{}} is not defined where {template}.", A, *formulas)
    if excluded := list(filterfalse(_may_vanish, failures)):
        template, formulas = _zeros(excluded)
        note = f"The declaration of the parameters rules out {template}."
        _conclude(solution, answer, note, *formulas)
    page.explain(
        "The check above is an identity. So the answer stands wherever its formulas are defined "
        "and {} is invertible. If two eigenvalues meet there, each block keeps its size, though "
        "the multiplicities add up and the minimal polynomial may lose a factor.",
        P,
    )
    if common := ending.in_one_field(columns):
        work, vectors = common
        page.show(applying("det", P), work.write(gauss.determinant(vectors)))
    if not (failures := list(filter(_may_vanish, failures))):
        values = "the declared values" if excluded else "all values"
        scope = "throughout the case" if outer.values else f"for {values} of the parameters"
        if undefined:
            _conclude(solution, answer, f"This holds {scope}, where {{}} is defined.", A)
        else:
            _conclude(solution, answer, f"This holds {scope}.")
        return []
    template, formulas = _zeros(failures)
    opening = "Within this case, the answer" if outer.values else "The answer"
    scope = " wherever the matrix is defined," if undefined else ""
    _conclude(solution, answer, f"{opening} holds{scope} unless {template}.", *formulas)
    zeros = conditions.distinct(conditions.zeros_of(field, failures), poles)
    possible = (own for own in zeros if _may_vanish(own.formula))
    cases = (case for own in possible for case in _solved(solution, outer, own, answer))
    by_value = dict[str, _Case]()  # since two conditions may share a root
    for case in cases:
        by_value.setdefault(case.values[-1].text, case)
    return list(by_value.values())


def _solved(
    solution: Solution, outer: _Case, condition: Condition, answer: list[Part]
) -> Iterator[_Case]:
    """Yield the cases in which a condition vanishes. Say so of any that cannot be worked."""
    field, (formula, parameter, polynomial) = solution.field, condition
    assert isinstance(field, FunctionField)
    if parameter is None or polynomial is None:
        _leave_unworked(solution, outer, condition, answer)
        return
    # Conjugate values give conjugate solutions. They look alike only if A has no root of its own.
    is_rational = field.ring.constants is QQ and all(
        generator.op == "name" for generator in field.generators
    )
    for factor, _ in field.factor(polynomial):
        values = []
        if factor.degree() == 1:
            values = [tree.node_of(-factor[0])]
        elif factor.degree() == 2:
            extension = field.adjoin(factor)
            values = list(map(tree.node_of, extension.conjugates(extension.generator)))[::-1]
        elif is_rational and len(field.generators) == 1 and factor.degree() <= _MOST_ROOTS:
            values = list(map(tree.node_of, next(each_point([formula])).values()))
        for k, value in enumerate(values):
            own = equation(written(parameter), written(in_surds(value)))
            if factor.degree() <= 2 and _is_ruled_out(parameter, value):
                note = "The declaration of {} rules out {}."
                _conclude(solution, answer, note, written(parameter), own)
                continue
            try:
                matrix = substituted(outer.matrix, {parameter: value})
            except InputError as error:
                if error._reason is not Reason.POLE:
                    values = []
                    break
                solution.page.say("At {} the matrix is not defined.", own)
                continue
            if factor.degree() <= 2:
                is_second = is_rational and k and not _is_ruled_out(parameter, values[0])
                radical = _radical_in(value) if is_second else None
                yield _Case(matrix, [*outer.values, own], radical)
            elif _is_written_in(matrix.field, value):
                titles = [*outer.values, *_zeros([condition.formula])[1]]
                yield _Case(matrix, titles, alias=(value, parameter))
            else:
                values = []
        if not values:
            _leave_unworked(solution, outer, condition, answer)
            return


def _may_vanish(formula: RationalFunction) -> bool:
    """Tell whether the declared signs of the parameters let a formula be zero."""
    return 0 in (declared.signs_of(formula) or declared.REAL)


def _is_ruled_out(parameter: Node, value: Node) -> bool:
    """Tell whether a parameter is declared real, and surely cannot have this value."""
    if (allowed := declared.signs_of_tree(parameter)) is None:
        return False
    if (signs := declared.signs_of_tree(value)) is not None:
        return not signs & allowed
    return not tree.names_in(value) and not enclose(value, {}, _BITS).imag.contains(0)


def _radical_in(value: Node) -> Node:
    """Return the square root in a root of a quadratic, or else the imaginary unit."""
    half = tree.number(tree.HALF)
    radicals = (part for part in parts_of(value) if part.op == "pow" and part.args[1] == half)
    return next(radicals, tree.IMAGINARY_UNIT)


def _is_written_in(field: EntryField, root: Node) -> bool:
    """Tell whether a field's numbers are printed as polynomials in this root."""
    if not isinstance(field, Extension):
        return field is QQ
    return root.op == "root" and tree.mentions(tree.shown(field.generator), root)


def _leave_unworked(
    solution: Solution, outer: _Case, condition: Condition, answer: list[Part]
) -> None:
    template, sizes = (
        "The case {} has no simple formula for a parameter, and is not worked here.",
        None,
    )
    field = solution.field
    assert isinstance(field, FunctionField)
    is_one_family = condition.polynomial is not None and len(field.generators) == 1
    if is_one_family:  # the values are conjugate numbers, so one of them has the sizes of all
        with suppress(InputError):
            point = next(each_point([condition.formula]))
            values: dict[Node, Node] = {name: tree.node_of(value) for name, value in point.items()}
            sizes = sizes_of(driver.structure(substituted(outer.matrix, values)))
    if sizes:
        blocks = [
            f"blocks of sizes {in_prose(own)}" if own[1:] else f"a block of size {own[0]}"
            for own in sorted(sizes, reverse=True)
        ]
        template += f" There one eigenvalue has {', and another has '.join(blocks)}."
    _conclude(solution, answer, template, *_zeros([condition.formula])[1])
