"""Pasted code has these values. A number stays text, in the grammar of entries, until the end."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from jordan_fast import InputError, LimitError
from jordan_fast._domains.finite.galois import FiniteField
from jordan_fast._readers.rows import Row
from jordan_fast._runtime.limits import MAX_ENTRY_CHARACTERS

_ATOM = re.compile(r"[\w.]+")


class Sum(str):
    """This text needs brackets within a product."""


class Closed(str):
    """This text never needs brackets."""


class Text(NamedTuple):
    """This is a string in quotes."""

    content: str


class Items(NamedTuple):
    """This is a list, a tuple or a vector."""

    items: list[Value]
    line: int
    is_array: bool = False  # so that arithmetic goes entry by entry, even in Python


class Grid(NamedTuple):
    """This is a matrix, whose rows may yet be uneven."""

    rows: list[Row]
    labels: list[str] | None = None


class Ring(NamedTuple):
    """This is a ring, or with `sizes`, its matrices. Without a field it changes no entry."""

    field: FiniteField | None = None
    generator: str | None = None
    sizes: tuple[int, ...] | None = None
    numbers_its_elements: bool = False  # as `galois` does


Value: TypeAlias = str | Text | Items | Grid | Ring


def closed(text: str) -> str:
    return text if isinstance(text, Closed) or _ATOM.fullmatch(text) else f"({text})"


def as_factor(text: str) -> str:
    return f"({text})" if isinstance(text, Sum) else text


def within_the_limit(text: str) -> str:
    if len(text) > MAX_ENTRY_CHARACTERS:
        raise LimitError(f"an entry grows past {MAX_ENTRY_CHARACTERS:,} characters, the limit")
    return text


def entry(value: Value) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Text):
        return value.content if _ATOM.fullmatch(value.content) else Sum(value.content)
    if isinstance(value, Grid) and len(value.rows) == len(value.rows[0].cells) == 1:
        return value.rows[0].cells[0]
    raise InputError("an entry is not a single number; paste just the rows, as in [[1, 2], [3, 4]]")


def entries(items: Sequence[Value]) -> list[str]:
    return [item if type(item) is str else entry(item) for item in items]


def as_row(value: Value) -> Row | None:
    if isinstance(value, Grid):
        return value.rows[0] if len(value.rows) == 1 else None
    if isinstance(value, Items) and not any(isinstance(x, Items | Grid) for x in value.items):
        return Row(value.line, entries(value.items))
    return None


def as_grid(value: Value, line: int) -> Grid:
    """Return a value as a matrix. A list of lists holds its rows, and any other list is one row."""
    if isinstance(value, Grid):
        return value
    if not isinstance(value, Items):
        return Grid([Row(line, [entry(value)])])
    if (row := as_row(value)) is not None:
        return Grid([row] if row.cells else [])
    rows = [as_row(item) for item in value.items]
    if None in rows:
        raise InputError("the brackets hold no list of rows; paste one, as in [[1, 2], [3, 4]]")
    return Grid([row for row in rows if row is not None])


def each(function: Callable[[str], str], value: Value) -> Value:
    """Apply a function to a number, or to every entry."""
    if isinstance(value, Grid):
        return value._replace(rows=[Row(r.line, list(map(function, r.cells))) for r in value.rows])
    if isinstance(value, Items):
        return value._replace(items=[each(function, item) for item in value.items])
    return function(entry(value))


def size_of(value: Value) -> int:
    """Count the characters of a value, with one more for each entry."""
    if isinstance(value, Grid):
        return sum(len(row.cells) + sum(map(len, row.cells)) for row in value.rows)
    if isinstance(value, Items):
        return 1 + sum(map(size_of, value.items))
    return 1 + len(value)


def flattened(value: Value) -> list[str]:
    """Return the entries, row by row."""
    if isinstance(value, Grid):
        return [cell for row in value.rows for cell in row.cells]
    if isinstance(value, Items):
        return [
            x for item in value.items for x in ([item] if type(item) is str else flattened(item))
        ]
    return [entry(value)]


def joined(blocks: Sequence[Sequence[Grid]]) -> Grid:
    """Put blocks side by side, and those bands one below another."""
    rows = []
    for band in ([block.rows for block in own if block.rows] for own in blocks):
        if len(set(map(len, band))) > 1:
            raise InputError("blocks that stand side by side differ in height; correct them")
        rows += [Row(own[0].line, [c for row in own for c in row.cells]) for own in zip(*band)]
    return Grid(rows)
