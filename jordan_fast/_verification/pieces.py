"""Bring A, and some columns of P and J, into a field in which they can be checked."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, cast

from flint import fmpq, fmpz

from jordan_fast import InputError
from jordan_fast._domains.functions.generators import is_algebraic
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, ball
from jordan_fast._domains.numbers.parts import Part, whole_of
from jordan_fast._domains.numbers.trees import TreeNumber, degree_bound
from jordan_fast._expressions import tree
from jordan_fast._expressions.precise import acb_mat, precision
from jordan_fast._expressions.tree import Node
from jordan_fast._input.containers import rows_of
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.reading import Reading
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Foreign, Matrix
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime.errors import Refuted, cell_name
from jordan_fast._values.matrix import ListedMatrix

Rows = list[list[Foreign]]

_SMALL_DEGREE = 16  # up to here a field is built; beyond, balls decide sooner


class _Unevaluated(EntryReader):
    """This reader leaves roots as trees, and our own numbers in their fields."""

    def read(self, entry: Foreign) -> Foreign:
        return entry if isinstance(entry, Element | AlgebraicNumber) else super().read(entry)

    def evaluate(self, node: Node) -> Foreign:
        is_plain = self.target is not None or (is_algebraic(node) and degree_bound([node]) == 1)
        return super().evaluate(node) if is_plain else self._home.in_own_terms(node)


def read_rows(name: str, source: Foreign, matrix: Operator, reading: Reading) -> Rows:
    reader = reading.reader(_Unevaluated)
    reader.take_names_of(matrix.field)
    try:
        rows = enumerate(rows_of(source, reader))
        found = [reader.row(row, partial(cell_name, i)) for i, row in rows]
    except InputError as error:
        raise error.at(name) from None
    return found if reader.target is None else [[_in(reader, x) for x in row] for row in found]


def _in(reader: EntryReader, value: Foreign) -> Foreign:
    """Put an integer into the reader's finite field, so that its modulus is not lost."""
    return cast(Field, reader.target)(value) if isinstance(value, int | fmpz) else value


def is_plain(value: Foreign) -> bool:
    return not isinstance(value, Node | Element | AlgebraicNumber)


class Piece(NamedTuple):
    """A piece is some columns of a claim, over one field.

    Without a field, the entries are trees.
    """

    field: Field | None
    matrix: Matrix
    basis: Matrix
    form: Matrix
    columns: Sequence[int]

    def wrong_columns(self) -> list[int]:
        left, right = self.matrix * self.basis, self.basis * self.form
        if self.field is not None and left == right:
            return []
        pairs = zip(left.transpose().tolist(), right.transpose().tolist(), strict=True)
        differences = [[a - b for a, b in zip(*pair) if a != b] for pair in pairs]
        if self.field is not None:
            self.field.confirm_nonzero(x for column in differences for x in column)
        return [j for j, difference in zip(self.columns, differences) if difference]

    def dependent_column(self) -> int | None:
        """Return the first column that is a combination of those before it."""
        rows = self.basis.transpose().tolist()
        if self._are_independent(rows):
            return None
        count = next(k for k in range(len(rows)) if not self._are_independent(rows[: k + 1]))
        return self.columns[count]

    def _are_independent(self, rows: Sequence[Sequence[Foreign]]) -> bool:
        if self.field is not None:
            flat = [x for row in rows for x in row]
            return self.field.has_independent_rows(self.field.matrix(len(rows), len(rows[0]), flat))
        for bits in (128, 2048):
            with precision(bits):
                balls = acb_mat([[ball(x, bits) for x in row] for row in rows])
                if not (balls * balls.conjugate().transpose()).det().contains(0):
                    return True
        while rows:
            first, *rest = rows
            if (j := next((j for j, x in enumerate(first) if x), None)) is None:
                return False
            rows = [[a * first[j] - b * row[j] for a, b in zip(row, first)] for row in rest]
        return True


def piece_of(
    matrix: Operator,
    basis: Rows,
    form: Rows,
    columns: Sequence[int],
    is_one_eigenvalue: bool = False,
) -> Piece:
    n, count = matrix.n, len(columns)
    entries = [row[j] for row in (*basis, *(form[i] for i in columns)) for j in columns]
    if is_one_eigenvalue and (wholes := _complex_entries(entries, n, count)) is not None:
        entries, columns, count = wholes, columns[::2], count // 2
    field, exact, values = _in_one_field(matrix, entries)
    build = _listed if field is None else field.matrix
    parts = build(n, count, values[: n * count]), build(count, count, values[n * count :])
    return Piece(field, exact, *parts, columns)


def _complex_entries(entries: list[Foreign], n: int, count: int) -> list[Foreign] | None:
    """Return u + i v for each two columns of a real pair, if J has the right shape and they are
    ours.
    """
    top = entries[n * count :]
    if count % 2 or not count or not isinstance(top[1], Part):
        return None
    rows = [top[k : k + count] for k in range(0, len(top), count)]
    parts = entries[: n * count] + [x for row in rows[::2] for x in row]
    wholes = list(map(whole_of, parts[::2], parts[1::2]))
    diagonal = wholes[n * count // 2 :: count // 2 + 1]
    is_plain = all(x is not None for x in wholes) and all(x == diagonal[0] for x in diagonal)
    return wholes if is_plain else None


def _listed(rows: int, columns: int, values: Sequence[Foreign]) -> Matrix:
    table = [values[k * columns : (k + 1) * columns] for k in range(rows)]
    return cast(Matrix, ListedMatrix((rows, columns), table))


def _in_one_field(
    matrix: Operator, entries: list[Foreign]
) -> tuple[Field | None, Matrix, Sequence[Foreign]]:
    n, base = matrix.n, matrix.field
    extensions = (x._field for x in entries if isinstance(x, Element) and x._field != base)
    own: Field = next(extensions, base)
    if getattr(own, "base", None) == base or own is base:
        if all(map(own.holds, entries)):
            with suppress(ZeroDivisionError):
                return own, matrix.exact, [own(x) for x in entries]
    values = [*matrix.exact.entries(), *entries]
    if (trees := _as_trees(values)) is not None:
        return None, _listed(n, n, trees[: n * n]), trees[n * n :]
    reader = EntryReader()
    try:
        read = [x if isinstance(x, tuple) else reader.read(x) for x in values]
        read = [reader.evaluate(x) if isinstance(x, Node) else x for x in read]
        field, moved = reader.in_one_field(read)
        if reader.target is not None:
            field, moved = reader.target, reader.target.express(moved)
    except InputError:
        if reader.target is None:
            raise
        raise Refuted("P or J is not over the finite field of A.") from None
    return field, field.matrix(n, n, moved[: n * n]), moved[n * n :]


def _as_trees(values: Sequence[Foreign]) -> list[TreeNumber] | None:
    """Return values as trees, if they are algebraic numbers that need a large field."""
    if not all(isinstance(x, int | fmpz | fmpq | tuple | AlgebraicNumber) for x in values):
        return None
    nodes = [tree.node_of(x) for x in values]
    if all(map(is_algebraic, nodes)) and degree_bound(nodes) > _SMALL_DEGREE:
        return list(map(TreeNumber, nodes))
    return None


def comparable(matrix: Operator, form: Rows) -> Rows:
    """Return a matrix's entries as comparable numbers, if need be each in its own field."""
    flat = [x for row in form for x in row]
    if any(isinstance(x, Node) and not is_algebraic(x) for x in flat):
        values = iter(_in_one_field(matrix, flat)[2])
        return [[next(values) for _ in row] for row in form]
    own = matrix.field

    def number(x: Foreign) -> Foreign:
        if isinstance(x, tuple):
            return TreeNumber(x)
        return own(x) if isinstance(x, int | fmpz) else x

    return [list(map(number, row)) for row in form]
