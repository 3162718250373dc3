"""Each check says where J is not in the form that is asked for. Rows and columns count from 1."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise

from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Foreign, Matrix
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.supplied import read_blocks
from jordan_fast._runtime.errors import Refuted, excerpt

Rows = list[list[Foreign]]


def _place(i: int, j: int) -> str:
    return f"row {i + 1}, column {j + 1}"


def _strays(form: Rows, is_allowed: Callable[[int, int], bool]) -> Iterator[tuple[int, int]]:
    span = range(len(form))
    return ((i, j) for i in span for j in span if not is_allowed(i, j) and form[i][j] != 0)


def jordan_fault(form: Rows) -> str | None:
    if (stray := next(_strays(form, lambda i, j: j - i in (0, 1)), None)) is not None:
        i, j = stray
        if not any(_strays(form, lambda i, j: i - j in (0, 1))) and form[i][j] == 1:
            return (
                f"J has its ones below the diagonal, as in {_place(i, j)}, and a Jordan form has "
                "them above: transpose J, and reverse the columns of each chain in P."
            )
        return f"J is not a Jordan form: {_place(i, j)} is not zero."
    for j in range(1, len(form)):
        if form[j - 1][j] != 0 and form[j - 1][j] != 1:
            return f"J is not a Jordan form: {_place(j - 1, j)} is neither 0 nor 1."
        if form[j - 1][j] != 0 and form[j - 1][j - 1] != form[j][j]:
            return f"J is not a Jordan form: the 1 in {_place(j - 1, j)} joins two eigenvalues."
    return None


def real_cells(form: Rows) -> list[range]:
    """Return the squares on the diagonal: one row for a real eigenvalue, and two for a pair."""
    cells, start = [], 0
    while start < len(form):
        cells.append(
            range(start, start + 1 + (start + 1 < len(form) and form[start + 1][start] != 0))
        )
        start = cells[-1].stop
    return cells


def square(form: Rows, rows: range, columns: range) -> list[Foreign]:
    return [form[i][j] for i in rows for j in columns]


def _is_real(value: Foreign) -> bool:
    return bool(getattr(value, "is_real", True))


def real_fault(basis: Rows, form: Rows) -> str | None:
    for name, rows in (("J", form), ("P", basis)):
        for i, j in (
            (i, j) for i, row in enumerate(rows) for j, x in enumerate(row) if not _is_real(x)
        ):
            return f"This is not a real form: {_place(i, j)} of {name} is not real."
    cells, allowed = real_cells(form), set()
    for before, cell in pairwise([range(0), *cells]):
        own = square(form, cell, cell)
        if len(cell) == 2 and (own[0] != own[3] or own[1] != -own[2]):
            corner = _place(cell[0], cell[0])
            return f"J is not a real form: the square at {corner} is not [[a, b], [-b, a]]."
        allowed |= {(i, j) for i in cell for j in cell}
        is_linked = square(form, before, cell) == ([1], [1, 0, 0, 1])[len(cell) - 1]
        if is_linked and len(before) == len(cell) and own == square(form, before, before):
            allowed |= set(zip(before, cell))
    stray = next(_strays(form, lambda i, j: (i, j) in allowed), None)
    return stray and f"J is not a real form: {_place(*stray)} should be zero."


def companion_fault(field: Field, form: Matrix, is_frobenius: bool) -> str | None:
    name = "a Frobenius form" if is_frobenius else "a rational Jordan form"
    try:
        chains, start = read_blocks(field, form), 1
    except Refuted as refutation:
        return f"J is not {name}: {refutation}."
    irreducibles = Irreducibles(field)
    for before, chain in pairwise([None, *chains]):
        assert chain is not None
        block = f"J is not {name}: the block in column {start}, for {excerpt(str(chain.factor))},"
        if is_frobenius and chain.size > 1:
            return f"{block} is not one companion matrix."
        if is_frobenius and before and (chain.factor % before.factor).degree() >= 0:
            return f"{block} is no multiple of the one before it."
        if not (is_frobenius or irreducibles.holds(chain.factor)):
            return f"{block} has a polynomial that is reducible over {field}."
        start += chain.length
    return None
