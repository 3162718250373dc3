"""`left=` and `right=` are read here: each as a matrix, a vector, an index or a label.

What could mean two things is refused or warned of. So a flat list is always a vector and never a
list of indices, a mask is neither, and a matrix is never transposed to make it fit.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import SupportsIndex, TypeAlias

import numpy as np

from jordan_fast import InputError
from jordan_fast._domains.numbers.number_field import FieldNumber
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.realizations import nonzeros_of
from jordan_fast._input.arguments import MatrixLike, Options, reading_of
from jordan_fast._input.containers import read_container, read_sparse, reduced, reduced_sparse
from jordan_fast._input.entries import Entry, EntryReader
from jordan_fast._input.finite import field_of_galois_class
from jordan_fast._input.meaning import plain_container
from jordan_fast._input.values import Value
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Scalar
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import Labels, Operator
from jordan_fast._operators.realization import Realization
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._proof import guarded
from jordan_fast._runtime.errors import excerpt, warn_of_reading
from jordan_fast._runtime.limits import check_matrix
from jordan_fast._runtime.time_limits import stoppable
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.operands import Operand, matching_order

Side: TypeAlias = MatrixLike | Iterable[Entry] | SupportsIndex | str | tuple[Hashable, ...] | None


class _SideReader(EntryReader):
    """A side may be as long as a sparse A, and so is limited only by memory."""

    def check_dense_shape(self, rows: int, columns: int) -> None:
        check_matrix(rows, columns)

    def in_one_field(
        self, values: Sequence[Value], place: Callable[[int], str] = lambda _: "an entry"
    ) -> tuple[EntryField, Sequence[Scalar]]:
        """Beside a formula, keep numbers in the user's radicals, and not in one indexed root."""
        if Node in map(type, values):
            written = self.tower.written
            values = [written(x) if isinstance(x, FieldNumber) else x for x in stoppable(values)]
        return super().in_one_field(values, place)


def reader_beside(field: EntryField, options: Options) -> EntryReader:
    """Return a reader of numbers and matrices that are to be used with a matrix over this field."""
    reader = reading_of(options)._replace(any_shape=True).reader(_SideReader)
    reader.bring_if_finite(field)
    reader.take_names_of(field)
    return reader


def read_sides(
    A: object,
    matrix: Operator,
    left: Side,
    right: Side,
    options: Options,
    names: tuple[str, str] = ("left", "right"),
) -> Realization:
    """Return A between its sides, over the field that all three generate. None is the identity.

    `matrix` is what was read from A.
    """
    reader, sides = reader_beside(matrix.field, options), []
    for name, source, is_left in zip(names, (left, right), (True, False), strict=True):
        try:
            sides.append(_side(source, is_left, matrix, reader))
        except InputError as error:
            raise error.at(name) from None
    _warn_of_unlike_numbering(A, left, right)
    matrix, (first, second) = in_one_field_with(matrix, sides, reader)
    return Realization(first, matrix, second)


def in_one_field_with(
    matrix: Operator, others: Sequence[Sparse], reader: EntryReader
) -> tuple[Operator, list[Sparse]]:
    """Return A and some other matrices over the field that they all generate."""
    field = matrix.field
    if all(each.field in (field, QQ) for each in others) and reader.target in (None, field):
        return matrix, [_over(field, each) for each in others]
    *moved, entries = in_one_field([*others, nonzeros_of(matrix)], reader)
    if isinstance(matrix, SparseOperator):
        return SparseOperator(entries), moved
    return operator_of(entries.field, guarded.dense_copy(entries)), moved


def _warn_of_unlike_numbering(source: object, *sides: Side) -> None:
    """Warn if A is a `galois` array, in which an integer of a side would be another element."""
    if (field := field_of_galois_class(type(source))) is None:
        return
    p = field.characteristic
    for side in sides:
        if not isinstance(side, list | tuple | np.ndarray) or field_of_galois_class(type(side)):
            continue
        entries = np.asarray(side, object)
        for x in stoppable(entries.flat if entries.ndim else ()):
            if isinstance(x, int | np.integer) and p <= x < p**field.degree:
                warn_of_reading(
                    f"the {x} in a side is read as {x} * 1, which is {x % p}, though in A galois "
                    "numbers another element so; to settle it, give the side as a galois array"
                )
                return


def without_charpoly(matrix: Operator, settings: Settings) -> Settings:
    """Return the settings for a part of A, once a polynomial that was given has been checked."""
    if settings.charpoly is not None:
        driver.structure(matrix, settings)  # it is refused if it is wrong
    return settings._replace(charpoly=None)


def in_one_field(matrices: Sequence[Sparse], reader: EntryReader) -> list[Sparse]:
    """Return some matrices over the field that all their entries generate."""
    given = [value for each in matrices for value in each.values.tolist()]
    distinct = dict(zip(map(id, given), given, strict=True))  # equal entries are often one object
    read = {key: reader.read(value) for key, value in stoppable(distinct.items())}
    values = [read[id(value)] for value in given]
    field, plain = reader.plain_values(values, lambda _: "an entry")
    pieces = np.split(values_of(plain), np.cumsum([len(each.values) for each in matrices[:-1]]))
    return [
        Sparse.of(field, each.shape, each.rows, each.columns, piece)
        for each, piece in zip(matrices, pieces, strict=True)
    ]


def _over(field: EntryField, matrix: Sparse) -> Sparse:
    """Return a matrix over a field, or over Q, as one over that field."""
    if matrix.field == field:
        return matrix
    values = values_of(field.plain(field(value)) for value in stoppable(matrix.values))
    return Sparse.of(field, matrix.shape, matrix.rows, matrix.columns, values)


def _side(source: object, is_left: bool, matrix: Operator, reader: EntryReader) -> Sparse:
    n, field = matrix.n, reader.target or QQ
    if source is None:
        return Sparse.diagonal(field, np.ones(n, object))
    if (place := _place(source, n, matrix.labels)) is not None:
        unit = Sparse.of(field, (n, 1), [place], [0], np.ones(1, object))
        return unit.transpose() if is_left else unit
    operand = _operand(source, is_left)
    side, labels = _entries(operand, reader)
    length, line = (side.width, "columns") if is_left else (side.height, "rows")
    if length != n and operand.is_vector:
        raise InputError(
            f"this vector has {length} entries and A has {n} rows; give {n}. A flat list is never "
            "a list of indices: for several, give rows or columns of the identity"
        )
    if length != n:
        advice = "transpose it" if n in side.shape else f"give it {n} {line}"
        raise InputError(f"it is {side.height} x {side.width} and A is {n} x {n}; {advice}")
    own = operand.axes[1 if is_left else 0] or (labels if side.height == side.width else None)
    if own is None and operand.is_from_pandas and _counts_out_of_order(matrix.labels):
        warn_of_reading(
            "a side is taken by position, though A's labels are 0, 1, 2, ... in another order; to "
            "settle it, reindex it by those labels, or pass its .to_numpy()"
        )
    if (order := matching_order(matrix.labels, own, operand.is_from_pandas)) is None:
        return side
    places = np.array(order)
    return side.take(places) if is_left else side.transpose().take(places).transpose()


def _counts_out_of_order(labels: Labels) -> bool:
    names = [str(label) for label in labels or ()]
    counts = [str(k) for k in range(len(names))]
    return names != counts and set(names) == set(counts)


def _place(source: object, n: int, labels: Labels) -> int | None:
    """Return the row that an index or a label picks, or None if the source is neither."""
    if isinstance(source, bool | np.bool_):
        raise InputError(f"{source} is not an index; give an integer, a vector or a matrix")
    if isinstance(source, str | tuple):
        return _labelled_place(source, n, labels)
    if not isinstance(source, SupportsIndex) or getattr(source, "shape", None):
        return None
    try:
        index = operator.index(source)
    except TypeError:
        return None
    if not -n <= index < n:
        raise InputError(
            f"the index {index} is outside a matrix of {n} rows; count from 0, or from -1 for the "
            "last. For a row whose label is a number, give that label as text"
        )
    names = [str(label) for label in labels or ()]
    if str(index) in names and names[index] != str(index):
        warn_of_reading(
            f"{index} is read as an index, which is the row labelled {excerpt(names[index])}, but "
            f'is also the label of another row; to settle it, give the label as text: "{index}" '
            f'or "{names[index]}"'
        )
    return index % n


def _labelled_place(source: str | tuple[object, ...], n: int, labels: Labels) -> int | None:
    places = [k for k, label in enumerate(labels or ()) if str(label) == str(source)]
    if isinstance(source, tuple) and not places:
        return None
    if isinstance(source, tuple) and len(source) == n:
        raise InputError(
            f"{source} is a label and also a vector; give a list, or the label as text"
        )
    if len(places) != 1:
        rows = "several rows of A have" if places else "no row of A has"
        raise InputError(f"{rows} the label {excerpt(str(source))}; give an index or a vector")
    return places[0]


def _operand(source: object, is_left: bool) -> Operand:
    """Recognise a matrix or a vector, which becomes a row on the left and a column on the right."""
    if hasattr(source, "to_pandas") and hasattr(source, "dims"):  # xarray
        source = source.to_pandas()
    elif (
        hasattr(source, "tocoo") and hasattr(source, "toarray") and getattr(source, "ndim", 2) == 1
    ):
        source = source.toarray()
    operand = None if isinstance(source, range) else Matrix._operand(source, is_left)
    if operand is None:
        raise InputError(
            f"this {type(source).__name__} is not a matrix, a vector or an index; give a list of "
            "rows, a flat list or an integer"
        )
    if operand.is_vector:
        entries = np.asarray(operand.table, object).ravel()
        if len(entries) and all(isinstance(x, bool | np.bool_) for x in entries):
            raise InputError(
                "these booleans may be a vector, or a mask that picks rows; give 0 and 1 for the "
                "vector, or those rows or columns of the identity"
            )
    return operand


def _entries(operand: Operand, reader: EntryReader) -> tuple[Sparse, Labels]:
    """Return the entries, with any labels that only reading brings to light."""
    if (sparse := read_sparse(operand.table, reader)) is not None:
        return reduced_sparse(sparse, reader), None
    plain, labels = plain_container(operand.table, reader)
    return guarded.sparse_copy(*reduced(reader, *read_container(plain, reader))), labels
