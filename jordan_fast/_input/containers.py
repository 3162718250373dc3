"""Matrices in memory: nested sequences, and the types of NumPy, SciPy, SymPy and python-flint."""

from __future__ import annotations

import operator
import os
from collections.abc import Mapping, Set
from functools import partial
from typing import Any

import flint
import numpy as np
from flint import fmpq_mat, fmpz

from jordan_fast._errors import InputError, ShapeError
from jordan_fast._exact.algebraic import EntryField
from jordan_fast._exact.fields import QQ, Field, Matrix, prime_field
from jordan_fast._exact.matrix import FieldMatrix, copy_of
from jordan_fast._exact.scaled import ScaledMatrix
from jordan_fast._input.entries import EntryReader
from jordan_fast._limits import check_memory, check_size


def exact_matrix(source: Any, modulus: Any = None, floats: str | None = None) -> ScaledMatrix:
    """A private, exact copy of any square matrix."""
    reader = new_reader(modulus, floats)
    p = reader.modulus or 0
    if (
        type(source) is np.ndarray
        and source.ndim == 2
        and source.dtype.kind in "biuf"
        and p < 2**63
    ):
        check_square(*source.shape)
        if _are_small_integers(source):
            check_memory(16 * source.size)
            planes = source.astype(np.int64, order="C")[None]
            return ScaledMatrix(prime_field(p), planes % p) if p else ScaledMatrix(QQ, planes)
    return ScaledMatrix.of(*reduced(reader, *read_container(source, reader)))


def new_reader(modulus: Any, floats: str | None) -> EntryReader:
    reader = EntryReader(floats)
    if modulus is not None:
        if isinstance(modulus, bool) or not hasattr(modulus, "__index__"):
            raise InputError(f"modulus= must be a prime, given as an integer, not {modulus!r}")
        reader.bring_modulus(prime_field(operator.index(modulus)).characteristic)
    return reader


def _are_small_integers(array: Any) -> bool:
    if array.dtype.kind != "f":
        return bool(array.dtype != np.uint64 or array.max(initial=0) < 2**63)
    whole_up_to = 2.0 ** min(np.finfo(array.dtype).nmant + 1, 53)
    return bool(np.all(np.abs(array) <= whole_up_to) and np.all(array == np.rint(array)))


def check_square(rows: int, columns: int) -> None:
    check_size(max(rows, columns))
    if rows != columns:
        raise ShapeError(f"the matrix is {rows} x {columns}; a Jordan form needs a square matrix")


def cell_name(i: int, j: int) -> str:
    return f"entry [{i}, {j}] (row {i + 1}, column {j + 1})"


def reduced(reader: EntryReader, field: Field, matrix: Matrix) -> tuple[Field, Matrix]:
    """The matrix over GF(p), if the caller or the entries brought a modulus."""
    if reader.modulus is None or field.characteristic:
        return field, matrix
    target = prime_field(reader.modulus)
    if field is QQ:
        numerators, denominator = matrix.numer_denom()
        if denominator % reader.modulus:
            residues = target.reduce(numerators)
            return target, residues if denominator == 1 else residues * (1 / target(denominator))
    for index, entry in enumerate(matrix.entries()):
        place = cell_name(*divmod(index, matrix.ncols()))
        if field is QQ and entry.q % reader.modulus == 0:
            raise InputError(
                f"{place}: its denominator is divisible by the modulus {fmpz(reader.modulus)}; "
                "choose another prime"
            )
        if field is not QQ and any(entry.coeffs()[1:]):
            raise InputError(f"{place}: with a modulus, entries must be integers or fractions")
    raise AssertionError("unreachable")


def read_container(source: Any, reader: EntryReader) -> tuple[Field, Matrix]:
    if isinstance(source, fmpq_mat | flint.fmpz_mat):
        check_square(source.nrows(), source.ncols())
        return QQ, fmpq_mat(source)
    if isinstance(source, flint.nmod_mat | flint.fmpz_mod_mat):
        check_square(source.nrows(), source.ncols())
        reader.bring_modulus(int(source.modulus()))
        field = prime_field(int(source.modulus()))
        if type(source) is type(field.matrix(0, 0)):
            return field, copy_of(source)
    if isinstance(source, FieldMatrix) and isinstance(source._field, EntryField):
        check_square(*source.shape)
        if any(plane != plane * 0 for plane in source._planes[1:]):
            return source._field, copy_of(source)
    if hasattr(source, "tocoo"):
        return _read_sparse(source, reader)
    rows = rows_of(source, reader)
    values = []
    for i, row in enumerate(rows):
        values += reader.row(row, partial(cell_name, i))
    return reader.matrix(len(rows), values)


def _read_sparse(source: Any, reader: EntryReader) -> tuple[Field, Matrix]:
    """Repeated entries add up, as in SciPy, but exactly."""
    if len(source.shape) != 2:
        raise _not_a_matrix(source)
    check_square(*source.shape)
    triples = source.tocoo()
    places = list(zip(triples.row.tolist(), triples.col.tolist(), strict=True))
    field, values = reader.in_one_field(reader.row(triples.data, lambda k: cell_name(*places[k])))
    check_memory(16 * source.shape[0] ** 2 * field.degree)
    matrix = field.matrix(*source.shape)
    for place, value in zip(places, values, strict=True):
        matrix[place] = 1 if triples.dtype == bool and matrix[place] else matrix[place] + value
    return field, matrix


def rows_of(source: Any, reader: EntryReader) -> Any:
    """The rows of a matrix that is square."""
    if hasattr(source, "to_Matrix") and hasattr(source, "domain"):
        if source.domain.is_FiniteField:
            reader.bring_modulus(int(source.domain.characteristic()))
        source = source.to_Matrix()
    if hasattr(source, "as_explicit") and not hasattr(source, "tolist"):
        source = source.as_explicit()
    if hasattr(source, "itertuples"):  # one array for all columns would turn integers into floats
        check_square(*source.shape)
        return list(zip(*(column.to_numpy() for _, column in source.items()), strict=True))
    if isinstance(source, np.ndarray) and source.ndim == 2:
        check_square(*source.shape)
        if np.ma.is_masked(source):
            place = cell_name(*np.argwhere(np.ma.getmaskarray(source))[0])
            raise InputError(f"{place}: it is masked; fill in a value")
        return (
            np.asarray(source).tolist()
            if source.dtype.kind in "biuO" or source.dtype.char in "dD"
            else np.asarray(source)
        )
    if hasattr(source, "nrows") or hasattr(source, "cols"):
        check_square(
            *(
                (source.nrows(), source.ncols())
                if hasattr(source, "nrows")
                else (source.rows, source.cols)
            )
        )
        return source.tolist()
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
    check_square(len(rows), len(rows[0]) if rows else 0)
    return rows


def _is_sequence(value: Any) -> bool:
    is_sized = (
        hasattr(value, "__len__") and hasattr(value, "__iter__") and getattr(value, "ndim", 1) > 0
    )
    return bool(is_sized) and not isinstance(value, str | bytes | bytearray | Mapping | Set)


def _not_a_matrix(source: Any) -> InputError:
    if isinstance(source, str | os.PathLike):
        return InputError(
            "this is text or a path, not a matrix; read a file with read_matrix(path)"
        )
    shape = f" of shape {source.shape}" if hasattr(source, "shape") else ""
    return InputError(
        f"this {type(source).__name__}{shape} is not a matrix; "
        "give a list of rows, as in [[1, 2], [3, 4]]"
    )


def common_matrices(
    sources: dict[str, Any], modulus: Any, floats: str | None
) -> list[ScaledMatrix]:
    """Several named matrices, over one field."""
    reader = new_reader(modulus, floats)
    found = []
    for name, source in sources.items():
        try:
            found.append(read_container(source, reader))
        except InputError as error:
            raise error.at(name) from None
    found = [reduced(reader, *pair) for pair in found]
    if any(field != found[0][0] for field, _ in found):
        field, values = reader.in_one_field([reader.read(x) for _, m in found for x in m.entries()])
        entries = iter(values)
        sizes = [matrix.nrows() for _, matrix in found]
        found = [(field, field.matrix(n, n, [next(entries) for _ in range(n * n)])) for n in sizes]
    return [ScaledMatrix.of(*pair) for pair in found]
