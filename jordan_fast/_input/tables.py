"""Rows of cells become a matrix over one field, or trees if no field of ours can hold them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from jordan_fast import InputError
from jordan_fast._domains.numbers.tower import too_large_a_field
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.values import Value
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.types import Matrix
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.limits import MAX_FIELD_DEGREE
from jordan_fast._runtime.time_limits import checkpoint

if TYPE_CHECKING:
    from jordan_fast._domains.numbers import surds
else:
    defer(globals(), "jordan_fast._domains.numbers", "surds")

Rows = Sequence[Iterable[object]]
Place = Callable[[int, int], str]  # names a cell by its row and column, for an error

_QUICK_DEGREE = 4  # past it, a field takes longer to build than the rest of the table to look at


class TreeReader(EntryReader):
    """This reader leaves every irrational entry a tree, and so builds no field."""

    def evaluate(self, node: Node) -> Value:
        return node

    @classmethod
    def like(cls, other: EntryReader) -> TreeReader:
        """Return a reader with another's options, which warns of nothing a second time."""
        reader = cls(other.floats)
        reader.names, reader._doubts = other.names, other._doubts
        reader.cells_are_checked, reader.any_shape = other.cells_are_checked, other.any_shape
        return reader


def read_table(
    rows: Rows, width: int, reader: EntryReader, place: Place
) -> tuple[EntryField, Matrix]:
    """Return the field and the matrix of some rows of this width."""
    values: list[Value] = []
    has_looked_ahead = False
    for i, row in enumerate(rows):
        checkpoint()
        values += reader.row(row, partial(place, i))
        if reader.tower.degree > _QUICK_DEGREE and not has_looked_ahead:
            has_looked_ahead = True
            if _has_too_many_roots(rows, reader, place):
                raise too_large_a_field()
    return reader.matrix(len(rows), width, values)


def read_trees(rows: Rows, reader: EntryReader, place: Place) -> list[Node]:
    """Return the tree of each cell, row by row."""
    own, zero, trees = TreeReader.like(reader), tree.number(0), []
    for i, row in enumerate(rows):
        checkpoint()
        trees += [tree.node_of(x) if x else zero for x in own.row(row, partial(place, i))]
    return trees


def _has_too_many_roots(rows: Rows, reader: EntryReader, place: Place) -> bool:
    """Return True only if the field of the entries is sure to be refused.

    It holds the roots of any entry that is a rational multiple of one, perhaps times I.
    """
    most = MAX_FIELD_DEGREE.bit_length()
    with suppress(InputError):  # a fault is reported when its cell is reached
        parts = [surds.surds_of(node) for node in read_trees(rows, reader, place)]
        radicands = {
            radicand: None
            for part in parts
            for radicand, rest in part.items()
            if radicand > 1 and len(part) == 1 and _is_plainly_nonzero(rest)
        }
        return surds.independent_roots(radicands, most) == most
    return False


def _is_plainly_nonzero(node: Node) -> bool:
    """Tell whether a tree is a product of I and of powers of fractions other than 0."""
    if node.op == "pow":
        base, exponent = node.args
        return _is_plainly_nonzero(base) and exponent.op == "number" and exponent.args[0].q == 1
    if node.op == "mul":
        return all(map(_is_plainly_nonzero, node.args))
    return node.op == "I" or (node.op == "number" and bool(node.args[0]))
