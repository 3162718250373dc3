"""This module reads nested sequences, and the matrices of NumPy, SciPy, SymPy and python-flint."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence, Set
from typing import TYPE_CHECKING, TypeGuard

import flint
import numpy as np
from flint import fmpq_mat
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._domains.finite.contexts import contexts_of
from jordan_fast._domains.finite.galois import field_of_context
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.functions.matrices import FunctionMatrix
from jordan_fast._domains.numbers.rationals import GAUSSIAN, QQ
from jordan_fast._input.entries import EntryReader, mixed_with_a_finite_field
from jordan_fast._input.meaning import is_a_frame, plain_container
from jordan_fast._input.reading import PLAIN, Reading
from jordan_fast._input.tables import read_table
from jordan_fast._input.wrappers import LabelledSparse, Wrapper, unwrapped
from jordan_fast._kernels import conversion
from jordan_fast._kernels.weights import digit_bytes
from jordan_fast._linalg.dense import weight_of
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix
from jordan_fast._notation.sympy_trees import integers_in_sympy
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.errors import cell_name
from jordan_fast._runtime.limits import check_matrix, check_memory, check_size, check_weight

if TYPE_CHECKING:
    from jordan_fast._input import networks, packing
    from jordan_fast._input.networks import Graph, SciPyMatrix
else:
    defer(globals(), "jordan_fast._input", "networks", "packing")

_SQUARE = PLAIN.reader()


def exact_matrix(source: object, reading: Reading = PLAIN) -> Operator:
    """Return a private, exact copy of any square matrix."""
    if reading is PLAIN and type(source) is fmpq_mat:  # a tiny one must not wait for a reader
        _SQUARE.check_dense_shape(source.nrows(), source.ncols())
        return operator_of(QQ, source, is_input=True)
    reader = reading.reader()
    if (sparse := read_sparse(source, reader)) is not None:
        return SparseOperator(reduced_sparse(sparse, reader), sparse.labels)
    source = unwrapped(source)
    is_plain = type(source) is list or (type(source) is np.ndarray and reader.target is None)
    if not is_plain and (packed := packing.packed_operator(source, reader)) is not None:
        return packed
    source, labels = plain_container(source, reader)
    matrix = operator_of(*reduced(reader, *read_container(source, reader)), is_input=True)
    matrix.labels = labels
    return matrix


def read_sparse(source: object, reader: EntryReader) -> LabelledSparse | None:
    """Read a sparse container, or return None for any other."""
    if isinstance(source, Wrapper) and (ours := source._as_sparse()) is not None:
        reader.bring_if_finite(ours.entries.field)
        return ours
    if _is_of_scipy(source):
        return networks.read_scipy(source, reader)
    if _is_of_networkx(source):
        return networks.read_networkx(source, reader)
    return None


def _is_of_scipy(source: object) -> TypeGuard[SciPyMatrix]:
    return hasattr(source, "tocoo")


def _is_of_networkx(source: object) -> TypeGuard[Graph]:
    return hasattr(source, "is_directed") and hasattr(source, "adj")


def reduced_sparse(source: LabelledSparse, reader: EntryReader) -> Sparse:
    """Return a sparse matrix over a finite field, if the caller or other entries brought one."""
    entries = source.entries
    reader.check_shape(*entries.shape)
    check_weight(digit_bytes(entries.values))
    if reader.target not in (None, entries.field):
        values = [reader.read(value) for value in entries.values]
        entries = reader.sparse(entries.shape, entries.rows, entries.columns, values)
    return entries


def _are_small_integers(array: NDArray[np.number]) -> bool:
    if array.dtype.kind != "f":
        return bool(array.dtype != np.uint64 or array.max(initial=0) < 2**63)
    whole_up_to = 2.0 ** min(np.finfo(array.dtype.char).nmant + 1, 53)
    return bool(np.all(np.abs(array) <= whole_up_to) and np.all(array == np.rint(array)))


def reduced(reader: EntryReader, field: EntryField, matrix: Matrix) -> tuple[EntryField, Matrix]:
    """Return the matrix over a finite field, if the caller or the entries brought one."""
    target = reader.target
    if target is not None and not isinstance(field, CoordinateField):
        raise mixed_with_a_finite_field()
    return (field, matrix) if target is None else (target, target.image_of(matrix))


def _read_array(array: NDArray[np.number], reader: EntryReader) -> tuple[EntryField, Matrix] | None:
    """Read an array of whole numbers, real or complex, without a step of Python for each."""
    reader.check_dense_shape(*array.shape)
    is_complex = array.dtype.kind == "c" and array.imag.any()
    parts = [array.real, array.imag] if is_complex else [array.real]
    if not all(map(_are_small_integers, parts)):
        return None
    check_memory(24 * array.size * len(parts))
    field = GAUSSIAN if is_complex else QQ
    return field, field.from_coefficients([conversion.from_array(part) for part in parts])


def read_container(source: object, reader: EntryReader) -> tuple[EntryField, Matrix]:
    """Return the field and the matrix of a dense container. The matrix may be the source itself."""
    if isinstance(source, fmpq_mat | flint.fmpz_mat):
        reader.check_dense_shape(source.nrows(), source.ncols())
        check_weight(weight_of(source))
        return QQ, source if isinstance(source, fmpq_mat) else QQ.from_coefficients([source])
    if isinstance(source, flint.nmod_mat | flint.fmpz_mod_mat):
        reader.check_dense_shape(source.nrows(), source.ncols())
        check_weight(weight_of(source))
        reader.bring_modulus(int(source.modulus()))
        return prime_field(int(source.modulus())), source
    if isinstance(source, FieldMatrix) and isinstance(source._field, CoordinateField):
        reader.check_dense_shape(*source.shape)
        check_weight(weight_of(source))
        if reader.bring_if_finite(source._field) or any(source._coefficients[1:]):
            return source._field, source
    if (
        isinstance(source, FunctionMatrix)
        and reader.target is None
        and isinstance(source._field, EntryField)
    ):
        reader.check_dense_shape(*source.shape)
        return source._field, source
    if type(source) is np.ndarray and source.ndim == 2 and source.dtype.kind in "biufc":
        is_rounded = isinstance(reader.floats, int) and source.dtype.kind in "fc"
        if not is_rounded and (found := _read_array(source, reader)) is not None:
            return found
    if (integers := integers_in_sympy(source)) is not None:
        height, width = integers.shape
        reader.check_dense_shape(height, width)
        check_matrix(height, width)
        return reader.matrix(height, width, list(map(int, integers.to_list_flat())))
    rows = rows_of(source, reader)
    height = len(rows)
    width = len(rows[0]) if height else _width_without_rows(source)
    if height and width and type(next(iter(rows[0]))) is flint.fq_default:
        flat = [entry for row in rows for entry in row]
        if _bring_their_one_field(flat, reader):
            return reader.matrix(height, width, flat)
    check_matrix(height, width)
    return read_table(rows, width, reader, cell_name)


def _bring_their_one_field(
    entries: Sequence[object], reader: EntryReader
) -> TypeGuard[Sequence[flint.fq_default]]:
    """Tell whether all entries are of one GF(p^k) with k > 1, which the reader then learns."""
    if len(contexts := contexts_of(entries)) != 1 or contexts[0].degree() == 1:
        return False
    reader.bring_field(field_of_context(contexts[0]))
    return True


def _width_without_rows(source: object) -> int:
    return int(source.ncols() if hasattr(source, "ncols") else getattr(source, "shape", [0])[-1])


def rows_of(source: object, reader: EntryReader) -> Sequence[Sequence[object]]:
    """Return the rows of a matrix, whose shape the reader allows."""
    if (sparse := read_sparse(source, reader)) is not None:
        reader.check_dense_shape(*sparse.entries.shape)
        source = sparse.entries.to_dense()
    source, _ = plain_container(source, reader)
    if hasattr(source, "as_explicit") and not hasattr(source, "tolist"):
        source = source.as_explicit()
    if is_a_frame(source):  # one array for all columns would turn integers into floats
        reader.check_dense_shape(*source.shape)
        return list(zip(*(column.to_numpy() for _, column in source.items()), strict=True))
    if isinstance(source, np.ndarray) and source.ndim == 2:
        reader.check_dense_shape(*source.shape)
        if type(source) is not np.ndarray and np.ma.is_masked(source):  # np.ma loads slowly
            place = cell_name(*np.argwhere(np.ma.getmaskarray(source))[0])
            raise InputError(f"{place}: it is masked; fill in a value")
        is_plain = source.dtype.kind in "biuO" or source.dtype.char in "dD"
        return list(np.asarray(source).tolist() if is_plain else np.asarray(source))
    if hasattr(source, "tolist") and hasattr(source, "nrows") and hasattr(source, "ncols"):
        reader.check_dense_shape(source.nrows(), source.ncols())
        return list(source.tolist())
    if hasattr(source, "tolist") and hasattr(source, "rows") and hasattr(source, "cols"):
        reader.check_dense_shape(source.rows, source.cols)
        return list(source.tolist())
    if not _is_sequence(source) or getattr(source, "ndim", 1) > 2:
        raise _not_a_matrix(source)
    check_size(len(source))
    rows = list(source)
    for i, row in enumerate(rows):
        if not _is_sequence(row):
            raise InputError(
                f"row {i + 1} is not a sequence; give a list of rows, as in [[1, 2], [3, 4]]"
            )
        if len(row) != len(rows[0]):
            raise InputError(
                f"row {i + 1} has {len(row)} entries and row 1 has {len(rows[0])}; "
                "make them equally long"
            )
    reader.check_dense_shape(len(rows), len(rows[0]) if rows else 0)
    return rows


def _is_sequence(value: object) -> TypeGuard[Sequence[Sequence[object]]]:
    is_sized = (
        hasattr(value, "__len__") and hasattr(value, "__iter__") and getattr(value, "ndim", 1) > 0
    )
    return bool(is_sized) and not isinstance(value, str | bytes | bytearray | Mapping | Set)


def _not_a_matrix(source: object) -> InputError:
    if isinstance(source, str | os.PathLike):
        return InputError(
            "this is text or a path, not a matrix; read a file with read_matrix(path)"
        )
    shape = f" of shape {source.shape}" if hasattr(source, "shape") else ""
    return InputError(
        f"this {type(source).__name__}{shape} is not a matrix; "
        "give a list of rows, as in [[1, 2], [3, 4]]"
    )
