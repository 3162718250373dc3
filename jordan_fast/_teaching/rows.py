"""Row reduction as it is done by hand, and the kernels that are read from it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from jordan_fast._expressions import tree
from jordan_fast._linalg.types import Scalar
from jordan_fast._results.output.document import Math, Reduction, RowStep
from jordan_fast._runtime.time_limits import checkpoint
from jordan_fast._teaching.algebra import Vector, divided, is_zero, kernel, transposed
from jordan_fast._teaching.notation import (
    ONE,
    applying,
    beside,
    combined,
    in_prose,
    listing,
    negated,
    sum_of,
    symbol,
)
from jordan_fast._teaching.work import Work

_BECOMES, _SWAPS_WITH = Math("->", r"\to"), Math("<->", r"\leftrightarrow")


class Named(NamedTuple):
    name: Math
    vector: Vector


def swap(letter: str, i: int, j: int) -> Math:
    """Write the exchange of two rows, for the letter R, or of two columns, for C."""
    return beside(symbol(letter, i + 1), _SWAPS_WITH, symbol(letter, j + 1))


def addition(letter: str, target: int, multiple: tree.Node, source: int) -> Math:
    """Write that a row or a column gains a multiple of another."""
    name = symbol(letter, target + 1)
    return beside(combined([(ONE, name), (multiple, symbol(letter, source + 1))]), _BECOMES, name)


def clear(work: Work, rows: list[Vector], i: int, j: int, targets: Sequence[int]) -> list[Math]:
    """Use row i to make zeros in column j of some other rows, and return the operations."""
    operations = []
    for target in targets:
        if rows[target][j] != 0:
            checkpoint()
            multiple = rows[target][j] / rows[i][j]
            rows[target] = [x - multiple * y for x, y in zip(rows[target], rows[i], strict=True)]
            operations.append(addition("R", target, negated(work.tree(multiple)), i))
    return operations


def _gauss_jordan(work: Work, rows: list[Vector], width: int) -> Iterator[list[Math]]:
    """Reduce the first columns in place. Yield the operations, a few at a time.

    `_linalg/gauss.py` goes by columns, and has no row operations to show.
    """
    rank = 0
    for j in range(width):

        def cost(i: int, j: int = j) -> tuple[bool, int, bool]:
            pivot = rows[i][j]
            may_vanish = bool(work.field.parameters and tree.names_in(tree.node_of(pivot)))
            return may_vanish, sum(map(work.length, divided(rows[i], pivot))), pivot != 1

        candidates = [i for i in range(rank, len(rows)) if rows[i][j] != 0]
        if not candidates:
            continue
        is_ready = rows[rank][j] in (work.field(1), work.field(-1))
        if not is_ready and (best := min(candidates, key=cost)) != rank:
            rows[rank], rows[best] = rows[best], rows[rank]
            yield [swap("R", rank, best)]
        if (pivot := rows[rank][j]) != 1:
            rows[rank], name = divided(rows[rank], pivot), symbol("R", rank + 1)
            yield [beside(combined([(work.tree(1 / pivot), name)]), _BECOMES, name)]
        if operations := clear(work, rows, rank, j, [i for i in range(len(rows)) if i != rank]):
            yield operations
        rank += 1


def show_reduction(work: Work, rows: Sequence[Vector], bar: int | None = None) -> list[Vector]:
    """Show each row operation on the way to the reduced form, up to the bar. Return its rows."""
    rows, start = list(rows), work.rows(rows, bar)
    operations = _gauss_jordan(work, rows, bar or len(rows[0]))
    steps = [RowStep(own, work.rows(rows, bar)) for own in operations]
    if steps:
        work.page.add(Reduction(start, steps))
    else:
        work.page.say("No row operation is needed.")
    return rows


def show_solving(work: Work, columns: Sequence[Vector], right: Sequence[Vector]) -> list[Vector]:
    """Show the reduction of (M | B), for independent columns M. Return those of X in M X = B."""
    rows = show_reduction(work, transposed([*columns, *right]), len(columns))
    return transposed(rows[: len(columns)])[len(columns) :]


def show_kernel(
    work: Work, name: Math, columns: list[Vector], letters: str, known: list[Named]
) -> list[Named]:
    """Show a matrix, its reduced form and a basis of its kernel, and return that basis.

    A vector that is among the `known` ones keeps its name, and the others join them.
    """
    page, basis = work.page, kernel(work.field, columns)
    page.show(name, work.grid(columns))
    free = [max(j for j, entry in enumerate(vector) if entry != 0) for vector in basis]
    if all(map(is_zero, columns)):
        page.say(
            "This is zero, so its kernel is the whole space, with the unit vectors as a basis."
        )
    else:
        _show_reduced_form(work, columns, dict(zip(free, basis, strict=True)))
        places = in_prose([j + 1 for j in free])
        page.say(
            f"The rank is {work.n - len(free)}. "
            + (
                f"Columns {places} have no pivot, so those entries are free. Set each to 1 in "
                "turn, and the rest of them to 0. The rows then give a basis of {}."
                if free[1:]
                else f"Column {places} has no pivot, so that entry is free. Set it to 1. The rows "
                "then give the vector that spans {}."
            ),
            applying("ker", name),
        )
    return _name_basis(work, basis, letters, known)


def _show_reduced_form(work: Work, columns: list[Vector], relations: dict[int, Vector]) -> None:
    if work.page.is_full:
        work.page.say("Reduce its rows.")
        show_reduction(work, transposed(columns))
        return
    n, zero = work.n, work.field(0)
    rows = [
        [-relations[j][pivot] if j in relations else work.units[pivot][j] for j in range(n)]
        for pivot in range(n)
        if pivot not in relations
    ]
    rows += [[zero] * n for _ in relations]
    if rows != transposed(columns):
        work.page.say("Row reduction turns it into")
        work.page.show(work.rows(rows))


def _name_basis(work: Work, basis: list[Vector], letters: str, known: list[Named]) -> list[Named]:
    page, named, old = work.page, [], []
    divisors: list[Scalar] = [work.best_divisor([vector]) for vector in basis]
    if any(divisor != 1 for divisor in divisors):
        page.explain("Any nonzero multiple will do, so take one that is simple to write.")
    for vector, divisor in zip(basis, divisors, strict=True):
        simple = divided(vector, divisor)
        if same := next((own for own in known if own.vector == simple), None):
            old.append(same.name)
        else:
            same = Named(page.name(letters), simple)
            known.append(same)
            multiple = sum_of([(work.tree(1 / divisor), work.vector(vector))])
            page.show(same.name, multiple, work.vector(simple))
        named.append(same)
    if old:
        page.say(f"The basis also has {listing(len(old))}, as before.", *old)
    return named


def show_independence(work: Work, new: Named, earlier: Sequence[Named]) -> None:
    """Say why a chain is independent of the earlier ones, from the eigenvectors."""
    page, names = work.page, [own.name for own in earlier]
    if len(earlier) == 1:
        page.say("The eigenvector {} is not a multiple of {}.", new.name, *names)
    else:
        page.say(
            f"The eigenvector {{}} is independent of {listing(len(names))}: as rows, the "
            f"{len(names) + 1} vectors have rank {len(names) + 1}.",
            new.name,
            *names,
        )
        if page.is_full:
            show_reduction(work, [own.vector for own in (*earlier, new)])
    page.explain("That is enough: chains are independent whenever their eigenvectors are.")
