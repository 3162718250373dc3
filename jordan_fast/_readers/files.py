"""This module reads a file in the format that fits it, and makes a matrix of what it holds."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple, cast

from jordan_fast import InputError, LimitError
from jordan_fast._domains.functions.field import in_one_field
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.numbers.tower import too_large_a_field
from jordan_fast._expressions.tree import Node
from jordan_fast._input.containers import (
    read_container,
    read_sparse,
    reduced,
    rows_of,
)
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.finite import Numbered, numbered_matrix
from jordan_fast._input.reading import PLAIN, Reading
from jordan_fast._input.tables import Place, read_table, read_trees
from jordan_fast._linalg.dense import ListedMatrix
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._readers.causes import cause_of_refusal
from jordan_fast._readers.code import systems
from jordan_fast._readers.file import File
from jordan_fast._readers.formats import registry
from jordan_fast._readers.graphs import edge_list
from jordan_fast._readers.graphs.graph import HINT, Graph
from jordan_fast._readers.graphs.matrices import graph_of, matrix_of
from jordan_fast._readers.rows import Cells, Container, Grid, Row, Table
from jordan_fast._runtime.errors import Reason, ShapeError, cell_name, excerpt
from jordan_fast._runtime.progress import logger
from jordan_fast._runtime.time_limits import stoppable
from jordan_fast._values.sparse_matrix import SparseMatrix
from jordan_fast._values.storage import dense

_NO_FORMULA = re.compile(r"(?i)\bn/a\b|#\w+/0|-inf|\b(?:from/to|to/from)\b")
_FORMULA = re.compile(r"(?<![\w.])-[^\W\d]|[^\W\d][*/^][\w(]|[0-9][*/][^\W\d]")
# What keeps a table from being cut into its cells, for which its own refusal blames another thing.
_OBSTACLES = {
    r"(?<![^\s,;\"|])-?[$€£¥] ?[0-9][0-9.]*+(?![$/^\w])|[0-9][0-9.]*+ ?[€£¥]": (
        "has a currency sign; format the cells as plain numbers"
    ),
    r"(?:^|(?<=[;\t])|(?<=,)(?=[^,]*+$))-?[0-9]++ [0-9]++/[0-9]++(?=[,;\t]|$)(?!,[0-9]++ )": (
        "may be a mixed fraction; write it as one fraction, such as 3/2"
    ),
    r"^[^\W\d][\w ]*+: ++-?[0-9][0-9./]*+(?=, )": (
        "holds both a label and an entry; put a comma between them, or remove the label"
    ),
    r"^[-*•] ++[\[(][^\])]*+[\])]$": "starts with a bullet or a sign; remove the bullets",
}


class MatrixFile(NamedTuple):
    matrix: Matrix | ListedMatrix | SparseMatrix | Numbered  # as the format has it
    labels: Sequence[str] | None = None
    field: EntryField = QQ  # of a dense one

    def dense(self) -> Matrix | ListedMatrix:
        if isinstance(self.matrix, Numbered):
            return numbered_matrix(*self.matrix)
        if isinstance(self.matrix, SparseMatrix):
            return cast(Matrix, dense(self.matrix._entries))
        return self.matrix

    def sparse(self) -> SparseMatrix:
        if isinstance(self.matrix, SparseMatrix):
            return self.matrix
        if isinstance(self.matrix, ListedMatrix):
            raise too_large_a_field()
        field, table = self.field, self.dense()
        labels = None if self.labels is None else tuple(self.labels)
        return SparseMatrix._labelled(Sparse.of_dense(field, table, range(table.ncols())), labels)


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file's name in front of errors."""
    try:
        yield
    except InputError as error:
        if not isinstance(source, str | os.PathLike):
            raise
        raise error.at(
            "standard input" if source == "-" else excerpt(os.fsdecode(source), 200)
        ) from None


def read_file(source: object, reading: Reading = PLAIN, format: str | None = None) -> MatrixFile:
    reader, chosen = reading.reader(), None if format is None else registry.named(format)
    with naming(source):
        file = File(source, chosen is not None)
        chosen = chosen or registry.of_matrix(file)
        try:
            return _dense_or_sparse(_read(file, chosen, reader), reader)
        except InputError as error:
            is_table = chosen.name == "table"
            is_written = is_table or chosen.name in systems.BY_NAME
            if is_written and type(error) in (InputError, ShapeError):
                if cause := cause_of_refusal(file.head, is_table):
                    raise InputError(cause) from None
            if not is_table:
                raise
            if type(error) is InputError and (obstacle := _obstacle(file)):
                raise InputError(obstacle) from None
            if not (hint := _hint(error, file, reader)):
                raise
            raise type(error)(f"{error}. {hint}") from None


def read_graph_file(
    source: object, directed: bool | None, reading: Reading, format: str | None = None
) -> SparseMatrix:
    if directed not in (None, True, False):
        raise InputError(f"directed= must be True, False or None, not {directed!r}")
    reader, chosen = reading.reader(), None if format is None else registry.named(format)
    with naming(source):
        file = File(source, chosen is not None)
        found = _read(file, chosen or registry.of_graph(file), reader)
        if isinstance(found, Graph):
            return matrix_of(found, directed, reader)
        return matrix_of(graph_of(_matrix_file(found, reader).sparse()), directed and None, reader)


def _read(file: File, chosen: registry.Format, reader: EntryReader) -> registry.Found:
    logger.info("format: %s (%s)", chosen.name, chosen.evidence)
    return chosen.read(file, reader)


def _obstacle(file: File) -> str:
    """Name what several lines of a refused table hold, and no table may. One may be a title."""
    for pattern, cause in _OBSTACLES.items():
        matches = [(line.number, re.search(pattern, line.text[:1000])) for line in file.head]
        places = [(number, match[0]) for number, match in matches if match]
        if len(places) > 1:
            number, text = places[0]
            return f"line {number}: {excerpt(text)} {cause}"
    return ""


def _hint(error: InputError, file: File, reader: EntryReader) -> str:
    """Say what else a table that could not be read may be."""
    is_explained = reader.names or error._reason is Reason.UNDECLARED_NAME
    if not is_explained and _FORMULA.search(_NO_FORMULA.sub("", file.text[:10_000])):
        return "If entries hold names, give parameters= or --parameters"
    return f"If this is a list of arcs, {HINT}" if edge_list.is_likely(file.text) else ""


def _dense_or_sparse(found: registry.Found, reader: EntryReader) -> MatrixFile:
    try:
        return _matrix_file(found, reader)
    except LimitError as error:
        is_listed = error._reason is Reason.LARGE_FIELD and reader.target is None
        if is_listed and isinstance(found, Table | Grid | Container):
            return _in_many_fields(found, reader)  # a scaling may yet remove its square roots
        raise


def _matrix_file(found: registry.Found, reader: EntryReader) -> MatrixFile:
    match found:
        case Graph():
            return MatrixFile(matrix_of(found, None, reader))
        case Table(rows, labels) | Grid(rows, labels):
            return _of_dense(reader, *_from_rows(rows, reader))._replace(labels=labels)
        case Container(source, labels):
            return _of_container(source, reader)._replace(labels=labels)
        case Numbered(numbers, field) if field != reader.target:
            return _of_dense(reader, field, numbered_matrix(numbers, field))
        case Numbered():
            return MatrixFile(found, field=found.field)
    return MatrixFile(found)


def _of_container(source: object, reader: EntryReader) -> MatrixFile:
    if (sparse := read_sparse(source, reader)) is None:
        return _of_dense(reader, *read_container(source, reader))
    reader.check_shape(*sparse.entries.shape)
    return MatrixFile(SparseMatrix._labelled(*sparse))


def _of_dense(reader: EntryReader, field: EntryField, matrix: Matrix) -> MatrixFile:
    field, matrix = reduced(reader, field, matrix)
    return MatrixFile(matrix, field=field)


def _from_rows(rows: Sequence[Row | Cells], reader: EntryReader) -> tuple[EntryField, Matrix]:
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            raise InputError(
                f"line {row.line}: this row has {len(row.cells)} entries and the first has "
                f"{len(rows[0].cells)}; make them equally long"
            )
    width = len(rows[0].cells) if rows else 0
    reader.check_dense_shape(len(rows), width)
    return read_table([row.cells for row in rows], width, reader, partial(_place, rows))


def _place(rows: Sequence[Row | Cells], i: int, j: int) -> str:
    return f"line {rows[i].line} (row {i + 1}, column {j + 1})"


def _in_many_fields(found: Table | Grid | Container, reader: EntryReader) -> MatrixFile:
    """Return a matrix that no one field of ours can hold, with each entry in its own."""
    place: Place = cell_name
    cells: Sequence[Sequence[object]]
    if isinstance(found, Container):
        cells = rows_of(found.source, reader)
    else:
        cells, place = [row.cells for row in found.rows], partial(_place, found.rows)
    height, width = len(cells), len(cells[0])
    values: dict[Node, Scalar] = {}
    rows: list[list[Scalar]] = [[] for _ in range(height)]
    for k, node in enumerate(stoppable(read_trees(cells, reader, place))):
        if node not in values:
            try:
                values[node] = in_one_field([node])[1][0]
            except InputError as error:
                raise error.at(place(*divmod(k, width))) from None
        rows[k // width].append(values[node])
    return MatrixFile(ListedMatrix((height, width), rows), found.labels)
