"""This module holds rows of cells that are still text, and their labels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jordan_fast import InputError
from jordan_fast._input.labels import column_order


class Row(NamedTuple):
    line: int
    cells: list[str]
    is_quoted: bool = False


class Table(NamedTuple):
    rows: list[Row]
    labels: list[str] | None = None


class Container(NamedTuple):
    """This is a matrix that a library has parsed, as an array or as lists."""

    source: object
    labels: list[str] | None = None


def aligned(rows: list[Row], down: list[str], across: list[str]) -> Table:
    if not len(down) == len(across) == len(rows) or any(len(r.cells) != len(rows) for r in rows):
        return Table(rows)
    if (order := column_order(down, across)) is not None:
        rows = [row._replace(cells=[row.cells[j] for j in order]) for row in rows]
    return Table(rows, down)


def folded(cells: Sequence[str], count: int, line: int) -> list[Row]:
    """Fold cells into so many rows of equal length."""
    if count <= 0 or len(cells) % count or not cells:
        raise wrong_size()
    width = len(cells) // count
    return [Row(line, list(cells[k : k + width])) for k in range(0, len(cells), width)]


def transposed(rows: Sequence[Row]) -> list[Row]:
    if len({len(row.cells) for row in rows}) > 1:
        raise InputError("the columns differ in length; make them equally long")
    return [Row(rows[0].line, list(cells)) for cells in zip(*(row.cells for row in rows))]


def check_sizes(rows: Sequence[Row], sizes: Sequence[int]) -> None:
    if list(sizes) != [len(rows), len(rows[0].cells) if rows else 0][: len(sizes)]:
        raise wrong_size()


def wrong_size() -> InputError:
    return InputError("the stated size does not match the entries; correct one of them")


def abbreviated() -> InputError:
    return InputError("the print-out is abbreviated with '...'; print or save all of the matrix")
