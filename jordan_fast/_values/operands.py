"""The other operand of a matrix is read as input is, with its field and its labels."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from enum import Flag, auto
from typing import NamedTuple, Protocol, TypeAlias, runtime_checkable

import flint
import numpy as np
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._input.containers import read_container, read_sparse, reduced, reduced_sparse
from jordan_fast._input.meaning import plain_container
from jordan_fast._operators.operator import Labels
from jordan_fast._runtime.errors import cell_name, warn_of_reading
from jordan_fast._runtime.limits import MAX_SIZE
from jordan_fast._values import storage
from jordan_fast._values.arrays import RoundedMatrix, rounded
from jordan_fast._values.domain import Domain
from jordan_fast._values.scalar import INEXACT, Scalar, read_number
from jordan_fast._values.storage import Stored

Axes: TypeAlias = tuple[Labels, Labels]  # the names of the rows and of the columns
UNLABELLED: Axes = (None, None)


class Manner(Flag):
    """A matrix that was computed with an array stands in for one, as far as these flags say."""

    MATRIX = 0
    ARRAY = auto()  # `==` gives a mask, and the methods of arrays are there
    FLOATS = auto()  # it converts to an array of floats
    ENTRYWISE = auto()  # `**`, and `*` with another array, go entry by entry


class Operand(NamedTuple):
    """A matrix or a vector, before it is read. A vector has been made a column or a row."""

    table: object
    axes: Axes
    manner: Manner
    is_vector: bool = False
    is_from_pandas: bool = False
    stored: Stored | None = None  # if the table is one of our matrices, and needs no reading


@runtime_checkable
class _Labelled(Protocol):
    """A Series or a DataFrame of pandas."""

    @property
    def axes(self) -> Sequence[Sequence[Hashable]]: ...
    @property
    def iloc(self) -> object: ...
    def to_numpy(self, dtype: type) -> NDArray[np.object_]: ...


def operand_of(source: object, is_row: bool) -> Operand | None:
    """Recognise a table or a vector in any container, or return None."""
    if isinstance(source, _Labelled):
        axes = [_labels_of(axis) for axis in source.axes]
        operand = operand_of(source.to_numpy(object), is_row)
        assert operand is not None
        if operand.is_vector:
            axes.insert(0 if is_row else 1, None)
        return operand._replace(axes=(axes[0], axes[1]), is_from_pandas=True)
    if isinstance(source, list | tuple | range):
        if any(np.ndim(item) for item in source[:1]):
            entries = [x for row in source if isinstance(row, list | tuple) for x in row]
            return Operand(source, UNLABELLED, _manner_of(entries))
        source = np.fromiter(source, object)
    if isinstance(source, np.ndarray):
        if source.ndim not in (1, 2):
            return None
        manner = _manner_of(source.ravel()[: None if source.dtype == object else 1])
        table = source if source.ndim == 2 else source[None, :] if is_row else source[:, None]
        return Operand(table, UNLABELLED, manner, source.ndim == 1)
    if isinstance(source, flint.arb_mat | flint.acb_mat):
        return None  # they are not exact, and know what to do with a rational matrix
    is_matrix = hasattr(source, "nrows") or len(getattr(source, "shape", ())) == 2
    return Operand(source, UNLABELLED, Manner.MATRIX) if is_matrix else None


def _labels_of(axis: Sequence[Hashable]) -> Labels:
    labels = tuple(axis)
    return None if labels == tuple(range(len(labels))) else labels


def _manner_of(entries: Sequence[object] | NDArray[np.generic]) -> Manner:
    has_floats = any(isinstance(x, INEXACT) for x in entries)
    return Manner.ARRAY | Manner.FLOATS if has_floats else Manner.ARRAY


def read_in_order(
    operand: Operand, domain: Domain, shared_labels: Mapping[int, Labels]
) -> Stored | NDArray[np.inexact]:
    """Read an operand. Its rows (axis 0) or columns (1) take the order of the given labels."""
    table = _read(operand, domain) if operand.stored is None else operand.stored
    orders = {
        axis: order
        for axis, labels in shared_labels.items()
        if (order := matching_order(labels, operand.axes[axis], operand.is_from_pandas))
    }
    if not orders:
        return table
    shape = table.shape if isinstance(table, np.ndarray) else storage.shape_of(table)
    rows, columns = (orders.get(axis, list(range(shape[axis]))) for axis in (0, 1))
    if isinstance(table, np.ndarray):
        return table[np.ix_(rows, columns)]
    return storage.taken(table, rows, columns)


def _read(operand: Operand, domain: Domain) -> Stored | NDArray[np.inexact]:
    """Return the exact matrix, or an array if it holds floats that are not exact numbers."""
    table = operand.table
    may_be_rounded = Manner.FLOATS in operand.manner and domain.can_be_rounded
    if not (may_be_rounded and (operand.is_vector or isinstance(table, RoundedMatrix))):
        try:
            return _exact(table, domain)
        except InputError as error:
            if not may_be_rounded:
                raise error.at("the other operand") from None
    array = np.asarray(table)
    return array if array.dtype.kind in "fc" else rounded(array)


def _exact(table: object, domain: Domain) -> Stored:
    reader = domain.reader()
    if (sparse := read_sparse(table, reader)) is not None:
        return reduced_sparse(sparse, reader)
    if isinstance(table, list | tuple) or (isinstance(table, np.ndarray) and table.dtype == object):
        array = np.array(table, object)
        is_ours = any(isinstance(x, Scalar) and not isinstance(x, flint.fmpq) for x in array.flat)
        if is_ours and array.ndim == 2:
            return _at_their_own_roots(array, domain)
    if type(table) is np.ndarray and max(table.shape) > MAX_SIZE:  # it goes with a sparse matrix
        rows, columns = np.indices(table.shape).reshape(2, -1)
        values = reader.row(table.flat, lambda k: cell_name(rows[k], columns[k]))
        return reader.sparse((table.shape[0], table.shape[1]), rows, columns, values)
    plain, _ = plain_container(table, reader)
    field, matrix = read_container(plain, reader)
    # Fractions are reduced when the operands meet, unless the operand has a field of its own.
    return matrix if reader.target == domain.finite else reduced(reader, field, matrix)[1]


def _at_their_own_roots(array: NDArray[np.object_], domain: Domain) -> Stored:
    """Read our own numbers one by one, since a field for them all may be huge."""
    entries = []
    for number in array.flat:
        if (entry := read_number(number, domain)) is None:
            raise InputError(f"{number!r} looks rounded")
        entries.append(entry)
    matrix = storage.listed(array.shape[0], array.shape[1], entries)
    return storage.tidied(matrix, domain | Domain.of_elements(entries))


def matching_order(ours: Labels, theirs: Labels, is_from_pandas: bool) -> list[int] | None:
    """Return where each of our labels stands among theirs, or None if positions already match."""
    if theirs is None:
        return None
    if ours is None:
        if is_from_pandas:
            warn_of_reading(
                "the other operand has labels and this matrix has none, so its entries are taken "
                "by position; to settle it, pass its .to_numpy()"
            )
        return None
    our_names, their_names = [str(label) for label in ours], [str(label) for label in theirs]
    if our_names == their_names:
        return None
    place = {name: k for k, name in enumerate(their_names)}
    if sorted(our_names) == sorted(their_names) and len(place) == len(their_names):
        return [place[name] for name in our_names]
    if is_from_pandas or sorted(our_names) == sorted(their_names):
        raise InputError(
            "the labels of the two operands cannot be matched one to one; reindex one of them, or "
            "pass its .to_numpy() to go by position"
        )
    return None
