"""This module reads files of arrays: NumPy's .npy, the .npz of NumPy and SciPy, and .mat."""

from __future__ import annotations

import io
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from typing import Protocol, runtime_checkable

import numpy as np

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._readers.documents import NPY_MARK, parse_npy
from jordan_fast._readers.file import File
from jordan_fast._readers.rows import Container
from jordan_fast._readers.text import check_expansion
from jordan_fast._runtime.errors import excerpt, require
from jordan_fast._runtime.limits import check_sparse_size

_DAMAGE = (ValueError, TypeError, LookupError, OSError, EOFError, OverflowError, zlib.error)


@runtime_checkable
class _Array(Protocol):
    """This is an array of NumPy, or a sparse matrix of SciPy."""

    @property
    def shape(self) -> tuple[int, ...]: ...
    @property
    def dtype(self) -> np.dtype[np.generic]: ...


def is_npy(file: File) -> bool:
    return file.data.startswith(NPY_MARK)


def is_npz(file: File) -> bool:
    return file.data.startswith(b"PK\3\4") and b".npy" in file.data[30:300]


def is_mat(file: File) -> bool:
    data = file.data
    if data.startswith(b"MATLAB ") and data[126:128] in (b"IM", b"MI"):
        return True
    return any(_is_version_4(data, order) for order in "<>")


def _is_version_4(data: bytes, order: str) -> bool:
    """Version 4 has no mark. It starts with a type, two sizes, a flag and the length of a name."""
    kind, height, width, is_complex, length = struct.unpack_from(f"{order}5I", data[:20].ljust(20))
    name = data[20 : 20 + min(length, 100)]
    is_named = len(name) == length and name[-1:] == b"\0" and name[:1].isalpha()
    return is_named and kind < 2000 and is_complex < 2 and height * width <= len(data)


def read_npy(file: File, _: EntryReader) -> Container:
    return Container(parse_npy(file.data))


def read_npz(file: File, reader: EntryReader) -> Container:
    return Container(_parse_npz(file.data, reader))


def read_mat(file: File, reader: EntryReader) -> Container:
    if not is_mat(file):
        raise InputError("it has no header of a .mat file; save it with save('A.mat', 'A', '-v7')")
    return Container(_parse_mat(file.data, reader))


def _parse_npz(data: bytes, reader: EntryReader) -> _Array:
    """Read an array, or a sparse matrix of SciPy."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_expansion(sum(part.file_size for part in archive.infolist()), len(data))
            parts = {name.removesuffix(".npy"): archive.read(name) for name in archive.namelist()}
    except InputError:
        raise
    except (zipfile.BadZipFile, RuntimeError, *_DAMAGE) as error:
        raise InputError(f"the .npz file is damaged ({error}); copy it again") from None
    arrays = {name: parse_npy(part, any_length=True) for name, part in parts.items()}
    if not {"format", "shape", "data"} <= arrays.keys():
        return _the_matrix(arrays, reader)
    sparse = require("scipy.sparse", "scipy")
    try:
        check_sparse_size(int(arrays["shape"].max()))
        return _checked(sparse.load_npz(io.BytesIO(data)))
    except InputError:
        raise
    except (NotImplementedError, AttributeError, *_DAMAGE) as error:
        raise InputError(f"the sparse matrix is damaged ({error}); save it again") from None


def _parse_mat(data: bytes, reader: EntryReader) -> _Array:
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("version 7.3 of .mat is not read; save it with save('A.mat', 'A', '-v7')")
    matlab = require("scipy.io.matlab", "scipy")
    try:
        with warnings.catch_warnings(action="ignore"):
            variables = matlab.loadmat(io.BytesIO(data))
        found = {name: _checked(value) for name, value in _fields(variables, "")}
    except (
        matlab.MatReadError,
        UnboundLocalError,
        ZeroDivisionError,
        MemoryError,
        *_DAMAGE,
    ) as error:
        raise InputError(f"the .mat file is damaged ({error}); save it again") from None
    return _the_matrix(found, reader)


def _fields(variables: Mapping[str, object], prefix: str) -> Iterator[tuple[str, _Array]]:
    """Look inside a struct, as SuiteSparse keeps its matrix in the struct Problem."""
    for name, value in variables.items():
        if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
            inner = {key: value.flat[0][key] for key in value.dtype.names}
            yield from _fields(inner, f"{prefix}{name}.")
        elif isinstance(value, _Array) and value.dtype.kind in "biufc":
            yield prefix + name, value


def _checked(matrix: _Array) -> _Array:
    """Check the indices of a sparse matrix, which SciPy's own loops trust."""
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def _the_matrix(arrays: Mapping[str, _Array], reader: EntryReader) -> _Array:
    if len(arrays) == 1:
        return next(iter(arrays.values()))
    shapes = {name: a.shape for name, a in arrays.items() if len(a.shape) == 2 and max(a.shape) > 1}
    square = [name for name, (m, n) in shapes.items() if m == n or reader.any_shape]
    chosen = ["Problem.A"] if "Problem.A" in square else square
    if len(chosen) != 1:
        listed = ", ".join(map(excerpt, (square or list(arrays))[:8])) or "no numbers"
        raise InputError(
            f"it must hold exactly one {'' if reader.any_shape else 'square '}matrix, and it holds "
            f"{listed}; save that one alone"
        )
    return arrays[chosen[0]]
