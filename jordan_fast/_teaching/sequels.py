"""A solution may go on to exp(A t) or A^k, which are sums over the eigenvalues."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import factorial
from typing import NamedTuple

from flint import fmpq

from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.types import Scalar
from jordan_fast._results.output.document import Display, Grid, Math, Part, Sentence
from jordan_fast._teaching.algebra import Vector, combination, transposed
from jordan_fast._teaching.ending import Column
from jordan_fast._teaching.notation import (
    IDENTITY,
    INVERSE,
    NOTHING,
    ONE,
    ZERO,
    A,
    J,
    P,
    Side,
    beside,
    combined,
    equation,
    leaf,
    operand,
    raised,
    symbol,
    written,
)
from jordan_fast._teaching.steps import Page
from jordan_fast._teaching.waves import Wave, Waves
from jordan_fast._teaching.work import Work


class _Term(NamedTuple):
    """A _Term is what one superdiagonal of an eigenvalue's blocks gives to P f(J) P^-1."""

    column: Column  # any of the eigenvalue's
    order: int  # 0 for the diagonal
    rows: list[Vector]


class _Exponential:
    """The formulas for exp(M t)."""

    def __init__(self, t: Math) -> None:
        self.t = t

    def of_matrix(self, name: Math) -> Math:
        return _exp(beside(name, self.t))

    def entry(self, eigenvalue: Node, order: int) -> Math:
        """Write what stands `order` places above the diagonal of a block."""
        t = leaf(self.t)
        power = tree.mul([tree.number(fmpq(1, factorial(order))), tree.power(t, order)])
        if eigenvalue == ZERO:
            return written(power)
        return combined([(power, _exp(combined([(eigenvalue, self.t)])))])


class _Power:
    """The formulas for M^k."""

    def __init__(self, k: Math) -> None:
        self.k = k

    def of_matrix(self, name: Math) -> Math:
        return raised(name, self.k)

    def entry(self, eigenvalue: Node, order: int) -> Math:
        """Write what stands `order` places above the diagonal of a block."""
        if eigenvalue == ZERO:
            return written(ZERO)
        k = self.k
        binomial = Math(f"binomial({k.text}, {order})", rf"\binom{{{k.latex}}}{{{order}}}")
        factor = {0: NOTHING, 1: k}.get(order, binomial)
        if eigenvalue == ONE:
            return factor if order else written(ONE)
        power = raised(operand(eigenvalue), written(tree.add([leaf(k), tree.number(-order)])))
        return beside(factor, Math("*", r"\cdot") if order else NOTHING, power)


def _exp(argument: Math) -> Math:
    return Math(f"exp({argument.text})", f"e^{{{argument.latex}}}")


def function_of(sequel: str, page: Page) -> _Exponential | _Power:
    """Return the formulas of a sequel, in a variable that no parameter is called."""
    if sequel == "exp":
        return _Exponential(symbol(page.letter("t tau s")))
    return _Power(symbol(page.letter("k n m")))


def show_sequel(sequel: str, columns: Sequence[Column], eigenvalue: Math) -> list[Part]:
    """Show exp(A t) or A^k, and return the answer. `eigenvalue` is the letter for any one."""
    page = columns[0].work.page
    function = function_of(sequel, page)
    variable = function.t if isinstance(function, _Exponential) else function.k
    name, of_form = function.of_matrix(A), function.of_matrix(J)
    page.begin(sequel, "The exponential {}" if sequel == "exp" else "The power {}", name)
    page.say(
        "In a power of {} the inner factors cancel, so {}.",
        beside(P, J, INVERSE),
        equation(name, beside(P, of_form, INVERSE)),
    )
    _explain_blocks(columns, function, eigenvalue)
    proviso = _proviso(columns, variable) if sequel == "power" else []
    page.add(*proviso)
    page.show(of_form, _of_form(columns, function))
    page.say(
        "Multiply by {} and {}, and collect the terms with the same function of {}.",
        P,
        INVERSE,
        variable,
    )
    terms = list(_terms(columns))
    total = _sum([_complex_term(term, function) for term in terms])
    page.show(name, total)
    answer: list[Part] = [*proviso, Display([[name], total])]
    waves = Waves(list(dict.fromkeys(column.work for column in columns)))
    if isinstance(function, _Power):
        return [*answer, *_show_real_power(terms, function, waves)] if waves.at else answer
    if not waves.at:
        page.add(*waves.naming)
        return [*answer, *waves.naming]
    real = Display(
        [[name], _sum([x for term in terms for x in _real_terms(term, function, waves)])]
    )
    page.add(*waves.naming)
    page.say("By Euler's formula, conjugate terms add up to cosines and sines.")
    page.add(real)
    return [*(answer if waves.is_conditional else []), *waves.naming, real]


def _show_real_power(terms: Sequence[_Term], function: _Power, waves: Waves) -> list[Part]:
    """Show A^k with each conjugate pair in polar form, and return what was shown."""
    page, parts, polar = terms[0].column.work.page, list(waves.naming), {}
    for key, wave in waves.at.items():
        if wave is not None:
            modulus, angle = polar[key] = page.name("rho mu"), page.name("theta phi")
            sides = zip(("cos", "sin"), (wave.rate, wave.frequency), strict=True)
            rules = [equation(beside(modulus, _wave(f, angle)), written(x)) for f, x in sides]
            is_general = tree.names_in(tree.node_of(key[0].eigenvalues[0].value))
            opening = "For real parameters, take" if is_general else "Take"
            template = f"{opening} the modulus {{}} and the angle {{}} with {{}} and {{}}."
            parts.append(Sentence(template, [modulus, angle, *rules]))
    total = []
    for term in terms:
        column, order, _ = term
        if (key := (column.work, column.root)) not in waves.at:
            total.append(_complex_term(term, function))
        elif (wave := waves.at[key]) is not None:
            modulus, angle = polar[key]
            turns = operand(tree.add([leaf(function.k), tree.number(-order)]))
            total += _wave_terms(
                term, wave, function.entry(leaf(modulus), order), beside(turns, angle)
            )
    real = Display([[function.of_matrix(A)], _sum(total)])
    page.add(*parts)
    page.say("By de Moivre's formula, conjugate terms add up to cosines and sines.")
    page.add(real)
    return [*parts, real]


def _explain_blocks(
    columns: Sequence[Column], function: _Exponential | _Power, eigenvalue: Math
) -> None:
    page, longest = columns[0].work.page, max(column.level for column in columns) + 1
    entries = [function.entry(leaf(eigenvalue), order) for order in range(min(longest, 3))]
    if longest == 1:
        page.say("As {} is diagonal, each eigenvalue {} just becomes {}.", J, eigenvalue, *entries)
        return
    is_series = isinstance(function, _Exponential)
    page.say(
        "A block is {}, where {} has ones just above the diagonal. Each power of {} moves them one "
        f"place further, so the {'exponential series' if is_series else 'binomial theorem'} gives "
        "{} on the diagonal, and {} just above it"
        + {2: ".", 3: ", and then {}."}.get(longest, ", then {}, and so on."),
        combined([(leaf(eigenvalue), IDENTITY), (ONE, symbol("N"))]),
        symbol("N"),
        symbol("N"),
        *entries,
    )


def _proviso(columns: Sequence[Column], k: Math) -> list[Part]:
    """Say from which k on the blocks of the eigenvalue 0 have vanished."""

    def bound(own: Sequence[Column]) -> list[Math]:
        size = max(column.level + 1 for column in own)
        return [Math(f"{k.text} >= {size}", rf"{k.latex} \geq {size}")]

    parts: list[Part] = []
    if zero := [column for column in columns if column.eigenvalue == 0]:
        template = "Let {}, so that the blocks of the eigenvalue 0 have become zero."
        parts.append(Sentence(template, bound(zero)))
    if varying := list(filter(_varies, columns)):
        parts.append(Sentence("If the parameters make an eigenvalue 0, let {}.", bound(varying)))
    return parts


def _varies(column: Column) -> bool:
    """Tell whether an eigenvalue depends on the parameters."""
    return bool(column.work.field.parameters and tree.names_in(tree.node_of(column.eigenvalue)))


def _eigenvalue(column: Column) -> Node:
    return column.work.tree(column.eigenvalue, column.root)


def _of_form(columns: Sequence[Column], function: _Exponential | _Power) -> Grid:
    rows = [[written(ZERO)] * len(columns) for _ in columns]
    for j, column in enumerate(columns):
        for order in range(column.level + 1):
            rows[j - order][j] = function.entry(_eigenvalue(column), order)
    return Grid(rows)


def _terms(columns: Sequence[Column]) -> Iterator[_Term]:
    groups: dict[Node, list[int]] = {}
    for j, column in enumerate(columns):
        groups.setdefault(_eigenvalue(column), []).append(j)
    for group in groups.values():
        for order in range(max(columns[j].level for j in group) + 1):
            own = [j for j in group if columns[j].level >= order]
            rows = [columns[j].row for j in own]
            weights = transposed([columns[j - order].vector for j in own])
            yield _Term(columns[group[0]], order, [combination(rows, w) for w in weights])


def coefficients_of(columns: Sequence[Column]) -> list[tuple[Work, Scalar]]:
    """Return the entries of the matrices that a sequel is a sum of, each with its work."""
    return [(term.column.work, x) for term in _terms(columns) for row in term.rows for x in row]


def _sum(terms: Sequence[tuple[Math, Grid]]) -> Side:
    side: Side = []
    for function, grid in terms:
        if function.text != "0":
            front = beside(
                Math("+", "+") if side else NOTHING, NOTHING if function.text == "1" else function
            )
            side += [front, grid] if front.text else [grid]
    return side or [written(ZERO)]


def _complex_term(term: _Term, function: _Exponential | _Power) -> tuple[Math, Grid]:
    column, order, rows = term
    return function.entry(_eigenvalue(column), order), Grid(list(map(column.write, rows)))


def _real_terms(term: _Term, function: _Exponential, waves: Waves) -> list[tuple[Math, Grid]]:
    """Return a term and its conjugate as two real ones. For the conjugate, return none."""
    column, order, _ = term
    if (column.work, column.root) not in waves.at:
        return [_complex_term(term, function)]
    if (wave := waves.at[column.work, column.root]) is None:
        return []
    growth, angle = function.entry(wave.rate, order), combined([(wave.frequency, function.t)])
    return _wave_terms(term, wave, growth, angle)


def _wave(name: str, angle: Math) -> Math:
    return Math(f"{name}({angle.text})", rf"\{name}\left({angle.latex}\right)")


def _wave_terms(term: _Term, wave: Wave, growth: Math, angle: Math) -> list[tuple[Math, Grid]]:
    amplitudes = [list(map(wave.amplitudes, row)) for row in term.rows]
    terms = []
    for k, name in enumerate(("cos", "sin")):
        if any(pair[k] != ZERO for row in amplitudes for pair in row):
            factor = _wave(name, angle)
            grid = Grid([[written(pair[k]) for pair in row] for row in amplitudes])
            terms.append((beside(NOTHING if growth.text == "1" else growth, factor), grid))
    return terms
