"""This module holds the public sparse matrix."""

from __future__ import annotations

import math
import operator
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Self, SupportsIndex, cast, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from jordan_fast import InputError
from jordan_fast._input.decimals import Floats
from jordan_fast._input.entries import Entry, EntryReader
from jordan_fast._input.reading import FieldOption, Parameters, Reading
from jordan_fast._linalg.arithmetic import power
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.sparse_gauss import Elimination, solved
from jordan_fast._linalg.sparse_product import product
from jordan_fast._linalg.types import Foreign, Matrix, Scalar
from jordan_fast._operators.operator import Labels
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.errors import cell_name, require
from jordan_fast._runtime.limits import check_dense, check_sparse_size
from jordan_fast._values.arrays import python_number, typed
from jordan_fast._values.handed_out import handed_out
from jordan_fast._values.interplay import Interplay, array_of, position, sliced, square
from jordan_fast._values.matrix import Several, conjugate_of, is_matrix, reciprocal

if TYPE_CHECKING:
    import scipy.sparse

_SHOWN_ENTRIES = 6


class SparseMatrix(Interplay):
    """A SparseMatrix is exact and immutable. Every function that takes a matrix takes one.

    `entries` maps (i, j), counted from 0, to a number. `labels` may name the rows.

    >>> A = SparseMatrix(2, 2, {(0, 1): "1/2", (1, 1): 3})
    >>> A[0, 1], A.nnz, (A @ A)[0, 1]
    (1/2, 2, 3/2)
    """

    _entries: Sparse
    _labels: Labels

    def __init__(
        self,
        nrows: SupportsIndex,
        ncols: SupportsIndex,
        entries: Mapping[tuple[int, int], Entry] | Iterable[tuple[tuple[int, int], Entry]] = (),
        *,
        modulus: int | None = None,
        floats: Floats | None = None,
        field: FieldOption | None = None,
        parameters: Parameters | None = None,
        labels: Iterable[Hashable] | None = None,
    ) -> None:
        shape = _size("nrows", nrows), _size("ncols", ncols)
        places, values = _places_and_values(entries)
        rows, columns = _checked_places(places, shape)
        reader = Reading(modulus, floats, field, parameters).reader()
        read = reader.row(values, lambda k: cell_name(rows[k], columns[k]))
        found = reader.sparse(shape, rows, columns, read)
        self.__dict__.update(_entries=found, _labels=None if labels is None else tuple(labels))
        if self._labels is not None and len(self._labels) != shape[0]:
            raise InputError(f"labels= must name the {shape[0]} rows, and has {len(self._labels)}")

    @classmethod
    def _of(cls, entries: Sparse, labels: Labels = None) -> Self:
        matrix = cls.__new__(cls)
        matrix.__dict__.update(_entries=entries, _labels=labels)
        return matrix

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a SparseMatrix cannot be changed")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a SparseMatrix cannot be changed")

    def nrows(self) -> int:
        """Return the number of rows."""
        return self._entries.height

    def ncols(self) -> int:
        """Return the number of columns."""
        return self._entries.width

    @property
    def shape(self) -> tuple[int, int]:
        """Return the numbers of rows and of columns."""
        return self._entries.shape

    @property
    def nnz(self) -> int:
        """Return the number of entries that are not zero."""
        return len(self._entries.rows)

    @property
    def labels(self) -> list[Hashable] | None:
        """Return the names of the rows, such as the nodes of a graph; None if they have none."""
        return None if self._labels is None else list(self._labels)

    @property
    def _characteristic(self) -> int:
        return self._entries.field.characteristic

    @overload
    def __getitem__(self, index: tuple[SupportsIndex, SupportsIndex]) -> Scalar: ...
    @overload
    def __getitem__(
        self, index: tuple[Several, int | Several] | tuple[int, Several] | slice
    ) -> SparseMatrix: ...
    def __getitem__(self, index: object) -> Scalar | SparseMatrix:
        if (place := position(index, self.shape)) is not None:
            return self._entries.field(self._entries.entry(*place))
        rows, columns = (np.array(part, np.int64) for part in sliced(index, self.shape))
        labels = self._labels and tuple(self._labels[i] for i in rows)
        return self._of(self._entries.take(columns).transpose().take(rows).transpose(), labels)

    def items(self) -> Iterator[tuple[tuple[int, int], Scalar]]:
        """Return pairs ((i, j), value) of the entries that are not zero, row by row."""
        field = self._entries.field
        return (((i, j), field(value)) for i, j, value in self._entries.by_rows())

    def transpose(self) -> SparseMatrix:
        """Return the transpose."""
        is_square = self.nrows() == self.ncols()
        return self._of(self._entries.transpose(), self._labels if is_square else None)

    @cached_property
    def T(self) -> SparseMatrix:
        """Return the transpose."""
        return self.transpose()

    def _product(self, other: Foreign, is_reflected: bool) -> Foreign:
        if isinstance(other, np.ndarray | list | tuple) and len(other) and not np.ndim(other[0]):
            if isinstance(other[0], str):
                other = _sparse_of([other]).to_dense().entries()
            return (self.T if is_reflected else self)._times_vector(array_of(other))
        if not (is_matrix(other) or isinstance(other, np.ndarray | Sequence)):
            return self._mixed("matmul", other, is_reflected)
        try:
            ours, theirs = _in_one_field(self._entries, _sparse_of(other))
        except InputError:
            if not isinstance(other, np.ndarray) or other.dtype.kind not in "fc":
                raise
            if is_reflected:  # its floats are not exact numbers, so the product has floats too
                return np.array([row @ self for row in np.asarray(other)])
            return np.array([self @ column for column in np.asarray(other).T]).T
        if is_reflected:
            return self._of(product(theirs, ours))
        return self._of(product(ours, theirs), self._labels)

    def _times_vector(self, vector: NDArray[np.generic]) -> NDArray[np.generic]:
        if len(vector) != self.ncols():
            raise ValueError("the shapes of the matrices do not match")
        if vector.dtype == object:
            return np.asarray(self @ vector[:, None], object).ravel()
        terms = _numbers(self._entries) * cast(Foreign, vector)[self._entries.columns]
        total = np.zeros(self.nrows(), terms.dtype)
        np.add.at(total, self._entries.rows, terms)
        return self._reduced(total)

    def __matmul__(self, other: Foreign) -> Foreign:
        return self._product(other, False)

    def __rmatmul__(self, other: Foreign) -> Foreign:
        return self._product(other, True)

    def _times(self, other: Foreign, is_reflected: bool) -> SparseMatrix:
        if is_matrix(other):
            return cast(SparseMatrix, self._product(other, is_reflected))
        if getattr(other, "is_Matrix", False) or np.ndim(other):
            return cast(SparseMatrix, self._mixed("mul", other, is_reflected))
        ours, scale = _in_one_field(self._entries, _sparse_of([[other]]))
        values = ours.values * values_of([scale.entry(0, 0)])
        return self._of(
            Sparse.of(ours.field, self.shape, ours.rows, ours.columns, values), self._labels
        )

    def __mul__(self, other: Foreign) -> SparseMatrix:
        return self._times(other, False)

    def __rmul__(self, other: Foreign) -> SparseMatrix:
        return self._times(other, True)

    def __truediv__(self, other: Entry) -> SparseMatrix:
        if isinstance(other, float | complex | str):
            other = SparseMatrix(1, 1, {(0, 0): other})[0, 0]
        return self._times(reciprocal(other), False)

    def __neg__(self) -> SparseMatrix:
        return self * -1

    def __pos__(self) -> SparseMatrix:
        return self

    def _plus(self, other: Foreign, sign: int) -> SparseMatrix:
        if not is_matrix(other):
            return cast(SparseMatrix, self._mixed("add" if sign > 0 else "sub", other, False))
        ours, theirs = _in_one_field(self._entries, _sparse_of(other))
        if ours.shape != theirs.shape:
            raise ValueError("the shapes of the matrices do not match")
        return self._of(ours.plus(theirs, sign), self._labels)

    def __add__(self, other: Foreign) -> SparseMatrix:
        return self._plus(other, 1)

    __radd__ = __add__

    def __sub__(self, other: Foreign) -> SparseMatrix:
        return self._plus(other, -1)

    def __rsub__(self, other: Foreign) -> SparseMatrix:
        return (-self)._plus(other, 1)

    def _identity(self) -> SparseMatrix:
        field = self._entries.field
        ones = values_of([field.plain(field(1))] * square(self))
        return self._of(Sparse.diagonal(field, ones), self._labels)

    def __pow__(self, exponent: int) -> SparseMatrix:
        return power(self if exponent >= 0 else self.inv(), abs(exponent), self._identity())

    def inv(self) -> SparseMatrix:
        """Return the inverse. A singular matrix raises ZeroDivisionError."""
        return cast(SparseMatrix, self.solve(self._identity()))

    def solve(self, right: Foreign) -> Foreign:
        """Return X with `self @ X == right`: sparse, or for a vector or floats, an array."""
        is_vector = not is_matrix(right) and np.ndim(right) == 1
        if isinstance(right, np.ndarray) and right.dtype.kind in "fc":
            table: Foreign = right.reshape(len(right), -1)
            cells: Foreign = np.ndenumerate(table)
            exact = SparseMatrix(len(table), table.shape[1], cells, floats="binary")
            return self.solve(exact).to_numpy().reshape(right.shape)
        columns = _sparse_of([[x] for x in right] if is_vector else right)
        if square(self) != columns.height:
            raise ValueError("the shapes of the matrices do not match")
        found = self._of(solved(*_in_one_field(self._entries, columns)), self._labels)
        return np.asarray(found, object).ravel() if is_vector else found

    def det(self) -> Scalar:
        """Return the determinant."""
        square(self)
        return Elimination(self._entries, self.ncols()).determinant()

    def rank(self) -> int:
        """Return the number of independent rows."""
        return Elimination(self._entries, self.ncols()).rank()

    def conjugate(self) -> SparseMatrix:
        """Return the complex conjugate of each entry."""
        entries = {place: conjugate_of(x) for place, x in self.items()}
        return SparseMatrix(*self.shape, entries, labels=self._labels)

    def __eq__(self, other: Foreign) -> bool:
        if not is_matrix(other):
            return cast(bool, self._compared(other))
        try:
            return Sparse.equals(*_in_one_field(self._entries, _sparse_of(other)))
        except InputError:
            return False

    def __hash__(self) -> int:
        return hash(self.shape)

    def to_dense(self) -> Matrix:
        """Return an `fmpq_mat` over Q, an `nmod_mat` over GF(p), and otherwise an `ExactMatrix`."""
        check_dense(math.isqrt(self.nrows() * self.ncols()), self._entries.field.degree)
        return handed_out(self._entries.to_dense())

    def tolist(self) -> list[list[Scalar]]:
        """Return the rows, with their zeros."""
        return [list(row) for row in self.to_dense().tolist()]

    def entries(self) -> list[Scalar]:
        """Return all the entries, with the zeros, row by row."""
        return list(self.to_dense().entries())

    def to_scipy(self) -> scipy.sparse.csr_array:
        """Return a `csr_array`: of int64 if every entry is an integer that fits, and otherwise
        rounded.
        """
        sparse, entries = require("scipy.sparse", "scipy"), self._entries
        return sparse.csc_array(
            (_numbers(entries), entries.rows.copy(), entries.starts.copy()), self.shape
        ).tocsr()

    def __array__(
        self, dtype: DTypeLike | None = None, copy: bool | None = None
    ) -> NDArray[np.generic]:
        entries = self._entries
        exact = values_of(python_number(entries.field(x)) for x in entries.values)
        if dtype is None and all(type(x) is int and abs(x) < 2**63 for x in exact):
            dtype = np.int64
        values = typed(exact, dtype)
        array = np.zeros(self.shape, values.dtype)
        array[entries.rows, entries.columns] = values
        return array

    def __repr__(self) -> str:
        rows, columns = self.shape
        title = (
            f"{rows} x {columns} SparseMatrix over {self._entries.field} with {self.nnz} nonzero"
        )
        shown = [
            f"  {place}: {str(x)[:60]}"
            for _, (place, x) in zip(range(_SHOWN_ENTRIES), self.items())
        ]
        more = ["  ..."] * (self.nnz > len(shown))
        return "\n".join([f"{title} {'entry' if self.nnz == 1 else 'entries'}", *shown, *more])

    def __reduce__(self) -> tuple[object, tuple[Sparse, Labels]]:
        return type(self)._of, (self._entries, self._labels)


def _size(name: str, value: SupportsIndex) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or operator.index(value) < 0:
        raise InputError(f"{name} must be a whole number, 0 or more, not {value!r}")
    check_sparse_size(operator.index(value))
    return operator.index(value)


def _places_and_values(entries: Foreign) -> tuple[list[Foreign], list[Foreign]]:
    try:
        pairs = entries if isinstance(entries, Mapping) else list(entries)
        found = pairs if isinstance(pairs, Mapping) else dict(pairs)
    except (TypeError, ValueError):
        raise InputError("entries must map (i, j) to a number, as in {(0, 1): 5}") from None
    if len(found) < len(pairs):
        raise InputError("a place is given twice among the entries; add those entries first")
    return list(found.keys()), list(found.values())


def _checked_places(places: list[Foreign], shape: tuple[int, int]) -> tuple[list[int], list[int]]:
    rows, columns = [], []
    for place in places:
        try:
            i, j = map(operator.index, place)
        except (TypeError, ValueError):
            raise InputError(f"the key {place!r} is not a pair of integers (i, j)") from None
        if not (0 <= i < shape[0] and 0 <= j < shape[1]):
            raise InputError(
                f"entry [{i}, {j}] is outside a {shape[0]} x {shape[1]} matrix; count from 0"
            )
        rows.append(i)
        columns.append(j)
    return rows, columns


def _sparse_of(source: Foreign) -> Sparse:
    if isinstance(source, SparseMatrix):
        return source._entries
    table = source.tolist() if hasattr(source, "tolist") else source
    if not all(isinstance(row, Sequence) and len(row) == len(table[0]) for row in table):
        raise InputError(
            "the other factor must be a matrix or a vector; make its rows equally long"
        )
    shape = (source.nrows(), source.ncols()) if is_matrix(source) else (len(table), len(table[0]))
    entries = {(i, j): x for i, row in enumerate(table) for j, x in enumerate(row)}
    return SparseMatrix(shape[0], shape[1], entries)._entries


def _in_one_field(first: Sparse, second: Sparse) -> tuple[Sparse, Sparse]:
    if first.field == second.field:
        return first, second
    reader = EntryReader()
    read = [reader.read(part.field(x)) for part in (first, second) for x in (0, *part.values)]
    field, plain = reader.plain_values(read, lambda _: "an entry")
    values = values_of(plain[1 : 1 + len(first.values)]), values_of(plain[2 + len(first.values) :])
    one, other = (
        Sparse.of(field, part.shape, part.rows, part.columns, own)
        for part, own in zip((first, second), values, strict=True)
    )
    return one, other


def _numbers(entries: Sparse) -> NDArray[np.generic]:
    values = entries.values.tolist()
    if all(type(x) is int and -(2**63) <= x < 2**63 for x in values):
        return np.array(values, np.int64)
    entries.field.require_complex("these elements of a finite field fit no array; use items()")
    try:
        rounded = np.array([_rounded(x) for x in values], complex)
    except OverflowError:
        rounded = np.array([np.inf])
    if not np.isfinite(rounded).all():
        raise InputError("an entry is too large for a double; use items(), which is exact")
    return rounded if rounded.imag.any() else rounded.real.copy()


def _rounded(value: Foreign) -> complex:
    if hasattr(value, "denominator"):
        return int(value.numerator) / int(value.denominator)
    return complex(value)
