"""A worked solution ends with a summary of the blocks, with P and J, and with the check."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple, cast

from jordan_fast._linalg.types import Scalar
from jordan_fast._results.output.document import Dots, Equation, Grid, Math, Sentence, Table
from jordan_fast._teaching.algebra import Vector, combination, transposed
from jordan_fast._teaching.blocks import Block, complement
from jordan_fast._teaching.eigenvalues import factored
from jordan_fast._teaching.notation import INVERSE, A, J, P, beside, equation, listing, raised
from jordan_fast._teaching.rows import show_solving
from jordan_fast._teaching.search import Factor
from jordan_fast._teaching.work import Work


class Column(NamedTuple):
    """A Column of P comes with its row of the inverse. Both are for its block's first root."""

    work: Work
    root: int
    name: Math
    eigenvalue: Scalar
    level: int  # 0 for an eigenvector
    vector: Vector
    row: Vector

    def write(self, values: Sequence[Scalar]) -> list[Math]:
        return [self.work.write(value, self.root) for value in values]


def columns_of(blocks: Sequence[Block]) -> Iterator[Column]:
    for search, chain, rows, root in blocks:
        work = cast(Work, search)
        for level, name in enumerate(work.names(chain, root)):
            yield Column(
                work, root, name, chain.owner.value, level, chain.vectors[level], rows[level]
            )


def in_one_field(columns: Sequence[Column]) -> tuple[Work, list[Vector]] | None:
    """Return work whose field holds all of P, and the columns there; None if there is none."""
    work = max((column.work for column in columns), key=lambda own: len(own.roots))
    if len(work.roots) > 2 or any(c.work.minimal and c.work.field != work.field for c in columns):
        return None
    return work, [
        [work.other_of_two(x) if column.root else work.field(x) for x in column.vector]
        for column in columns
    ]


def show_summary(base: Work, factors: Sequence[Factor], works: Sequence[Work], shift: Math) -> None:
    page = base.page
    page.begin("summary", "The blocks")
    page.explain(
        "The geometric multiplicity of an eigenvalue is the number of its chains. Its exponent in "
        "the minimal polynomial is the length of the longest."
    )
    diagrams = [
        Dots(work.write(eigenvalue.value, root), work.sizes_of(eigenvalue))
        for work in works
        for root in work.roots
        for eigenvalue in work.eigenvalues
    ]
    header = ["eigenvalue", "algebraic multiplicity", "geometric multiplicity", "block sizes"]
    rows: list[list[str | Sentence]] = [
        [Sentence("{}", [value]), str(sum(sizes)), str(len(sizes)), ", ".join(map(str, sizes))]
        for value, sizes in diagrams
    ]
    page.add(Table(header, rows))
    is_diagonal = all(factor.longest == 1 for factor in factors)
    page.say(
        "The minimal polynomial is {}. "
        + (
            "It has no repeated root, so {} is diagonalizable"
            + (" over a field that holds its eigenvalues." if works[-1].minimal else ".")
            if is_diagonal
            else "It has a repeated root, so {} is not diagonalizable."
        ),
        factored(base, factors, attrgetter("longest")),
        A,
    )
    if not is_diagonal:
        page.explain(
            "In a dot diagram each column is a chain, with its top above and its eigenvector at "
            "the bottom. {} takes each dot to the one below it.",
            shift,
        )
        page.add(*diagrams)


def _basis(columns: Sequence[Column]) -> Grid:
    return Grid(transposed([column.write(column.vector) for column in columns]))


def show_inversion(works: Sequence[Work], columns: Sequence[Column]) -> None:
    """Show the row operations that give the inverse of P."""
    page = works[0].page
    page.begin("inverse", "The inverse of {}", P)
    if common := in_one_field(columns):
        work, vectors = common
        page.say(
            f"Put {listing(len(columns))} side by side as {{}}, with the identity beside it. Row "
            "operations that turn {} into the identity turn the identity into {}.",
            *(column.name for column in columns),
            P,
            P,
            INVERSE,
        )
        show_solving(work, vectors, work.units)
        return
    page.say(
        "A row of {} gives 1 with its own column of {}, and 0 with every other. That can be solved "
        "for one root at a time, and the rows of its conjugates follow as their chains did.",
        INVERSE,
        P,
    )
    for work in works:
        names = [name for chain in work.chains for name in work.names(chain)]
        others = beside(*(raised(work.minus(e.value), e.longest) for e in work.eigenvalues))
        page.say(
            "The columns of {} span the same space as the chains of the other eigenvalues. So take "
            f"{listing(len(names))} and then those columns as the rows of a system. Its solutions, "
            f"to the right of the bar, are the rows of {{}} for {listing(len(names))}.",
            others,
            *names,
            INVERSE,
            *names,
        )
        equations = [*work.vectors(), *complement(work)]
        zeros = [work.field(0)] * len(names)
        show_solving(work, transposed(equations), [[*e, *zeros] for e in work.units[: len(names)]])


def answer(columns: Sequence[Column]) -> list[Equation]:
    """Return the equations for J and P."""
    zero, one = (columns[0].work.write(value) for value in (0, 1))
    form = [[zero] * len(columns) for _ in columns]
    for j, column in enumerate(columns):
        (form[j][j],) = column.write([column.eigenvalue])
        if column.level:
            form[j - 1][j] = one
    return [Equation(J, form), Equation(P, _basis(columns).rows)]


def show_result(columns: Sequence[Column], naming: Sequence[Sentence]) -> None:
    page = columns[0].work.page
    page.begin("result", "The result")
    page.say(
        "The chains are the columns of {}, and their blocks stand in {} in the same order.", P, J
    )
    page.show(P, Grid([[column.name for column in columns]]), _basis(columns))
    page.add(answer(columns)[0])
    page.show(INVERSE, Grid([column.write(column.row) for column in columns]))
    page.add(*naming)
    page.say("As a check, multiply out both sides of {}.", equation(beside(A, P), beside(P, J)))
    images = [column.write(combination(column.work.columns, column.vector)) for column in columns]
    page.show(beside(A, P), Grid(transposed(images)), beside(P, J))
    page.say("So {}.", equation(A, beside(P, J, INVERSE)))
