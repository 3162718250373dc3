"""This module holds rows of cells that are still text, and their labels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jordan_fast import InputError
from jordan_fast._expressions.tree import Node
from jordan_fast._input.labels import column_order


class Row(NamedTuple):
    line: int
    cells: list[str]
    is_quoted: bool = False


class Table(NamedTuple):
    rows: list[Row]
    labels: list[str] | None = None


class Cells(NamedTuple):
    """This is a row that code has made. What it has worked out is a tree, and the rest is text."""

    line: int
    cells: list[str | Node]


class Grid(NamedTuple):
    """This is a matrix that code has made. Its rows may yet be uneven."""

    rows: list[Cells]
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


def check_sizes(rows: Sequence[Row | Cells], sizes: Sequence[int]) -> None:
    if list(sizes) != [len(rows), len(rows[0].cells) if rows else 0][: len(sizes)]:
        raise wrong_size()


def wrong_size() -> InputError:
    return InputError("the stated size does not match the entries; correct one of them")


def abbreviated() -> InputError:
    return InputError("the print-out is abbreviated with '...'; print or save all of the matrix")
