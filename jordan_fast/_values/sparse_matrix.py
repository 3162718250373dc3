"""The public sparse matrix: its constructor, and what only a sparse matrix has."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Self, SupportsIndex, cast

import numpy as np
from numpy.typing import DTypeLike, NDArray

from jordan_fast import InputError
from jordan_fast._input.decimals import Floats
from jordan_fast._input.entries import Entry
from jordan_fast._input.reading import FieldOption, Parameters, Reading
from jordan_fast._input.wrappers import LabelledSparse
from jordan_fast._linalg import types as core
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._operators.operator import Labels
from jordan_fast._runtime.errors import cell_name, require
from jordan_fast._runtime.limits import check_dense, check_sparse_size
from jordan_fast._values import arrays, storage
from jordan_fast._values.matrix import Array, Matrix
from jordan_fast._values.numpy_calls import ExactArray
from jordan_fast._values.operands import Axes
from jordan_fast._values.operations import Operation
from jordan_fast._values.scalar import Scalar

if TYPE_CHECKING:
    import scipy.sparse

_SHOWN_ENTRIES = 6
_BLIND_TO_ZEROS = (np.any, np.count_nonzero, np.linalg.norm, np.sum)  # if they get no options


class SparseMatrix(Matrix):
    """A SparseMatrix is exact and immutable. Every function that takes a matrix takes one.

    `entries` maps (i, j), counted from 0, to a number. `labels` may name the rows.

    >>> A = SparseMatrix(2, 2, {(0, 1): "1/2", (1, 1): 3})
    >>> A[0, 1], A.nnz, (A @ A)[0, 1]
    (1/2, 2, 3/2)
    """

    _entries: Sparse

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
        names = None if labels is None else tuple(labels)
        if names is not None and len(names) != shape[0]:
            raise InputError(f"labels= must name the {shape[0]} rows, and has {len(names)}")
        vars(self).update(
            vars(SparseMatrix._labelled(reader.sparse(shape, rows, columns, read), names))
        )

    @classmethod
    def _wrapping(cls, entries: Sparse) -> Self:
        matrix = cls.__new__(cls)
        vars(matrix)["_entries"] = entries
        return matrix

    @classmethod
    def _labelled(cls, entries: Sparse, labels: Labels = None, axes: Axes | None = None) -> Self:
        """Wrap a matrix whose rows have these labels, as its columns do if it is square."""
        matrix = cls._wrapping(entries)
        vars(matrix)["_axes"] = axes or (
            labels,
            labels if entries.height == entries.width else None,
        )
        return matrix

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a SparseMatrix cannot be changed")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a SparseMatrix cannot be changed")

    def _write(self, places: Sequence[tuple[int, int]], entries: Sequence[core.Scalar]) -> None:
        raise TypeError("a SparseMatrix cannot be changed; write to its to_dense(), or add to it")

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(self.shape)

    @property
    def _plain(self) -> Sparse:
        return self._entries

    def _as_sparse(self) -> LabelledSparse:
        return LabelledSparse(self._entries, self._axes[0])

    def _entry(self, i: int, j: int) -> core.Scalar:
        return self._entries.field(self._entries.entry(i, j))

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
        return None if self._axes[0] is None else list(self._axes[0])

    def items(self) -> Iterator[tuple[tuple[int, int], Scalar]]:
        """Return pairs ((i, j), value) of the entries that are not zero, row by row."""
        field = self._entries.field
        return (((i, j), Scalar._of(field(value))) for i, j, value in self._entries.by_rows())

    def to_dense(self) -> Matrix:
        """Return an `fmpq_mat` over Q, an `nmod_mat` over GF(p), and otherwise an `ExactMatrix`."""
        return Matrix._of(storage.dense(self._entries), self._axes)

    def to_scipy(self) -> scipy.sparse.csr_array:
        """Return a `csr_array`: of int64 if every entry is an integer that fits, and otherwise
        rounded.
        """
        sparse, entries = require("scipy.sparse", "scipy"), self._entries
        return sparse.csc_array(
            (_numbers(entries), entries.rows.copy(), entries.starts.copy()), self.shape
        ).tocsr()

    def _as_objects(self) -> NDArray[np.object_]:
        entries = self._entries
        check_dense(math.isqrt(entries.height * entries.width))
        array = self._zeros(self.shape)
        array[entries.rows, entries.columns] = self._nonzeros()
        return array

    def _zeros(self, shape: int | tuple[int, int]) -> NDArray[np.object_]:
        array = np.empty(shape, object)
        array.fill(arrays.array_entry(Scalar._of(self._entries.field(0))))
        return array

    def _nonzeros(self) -> NDArray[np.object_]:
        elements = map(Scalar._of, storage.elements_of(self._entries))
        return np.fromiter(map(arrays.array_entry, elements), object)

    def to_numpy(self) -> NDArray[np.inexact]:
        """Return the matrix rounded to doubles, as a dense array."""
        entries = self._entries
        check_dense(math.isqrt(entries.height * entries.width))
        values = arrays.rounded(self._nonzeros())
        array = np.zeros(self.shape, values.dtype)
        array[entries.rows, entries.columns] = values
        return array

    def __array_function__(
        self,
        function: Callable[..., object],
        types: object,
        arguments: Sequence[object],
        keywords: Mapping[str, object],
    ) -> object:
        """Serve the commonest reductions without a dense copy."""
        if len(arguments) == 1 and arguments[0] is self and self.nnz:
            if function in _BLIND_TO_ZEROS and not keywords:
                return function(self._nonzeros().view(ExactArray))
            if function is np.trace and not keywords:
                return np.sum(self.diagonal())
            if function is np.sum and keywords in ({"axis": 0}, {"axis": 1}):
                return self._sums(cast(int, keywords["axis"]))
        return super().__array_function__(function, types, arguments, keywords)

    def _sums(self, axis: int) -> ExactArray:
        entries = self._entries
        sums = self._zeros(self.shape[1 - axis])
        np.add.at(sums, entries.rows if axis else entries.columns, self._nonzeros())
        return sums.view(ExactArray)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        entries = self._entries
        if entries.field.degree > 1 or (dtype is None and self._converts_to_floats()):
            return super().__array__(dtype)
        exact = values_of(
            x if type(x) is int else arrays.array_entry(Scalar._of(x)) for x in entries.values
        )
        if dtype is None and all(type(x) is int and abs(x) < 2**63 for x in exact):
            dtype = np.int64
        values = arrays.typed(exact, dtype)
        array = np.zeros(self.shape, values.dtype)
        array[entries.rows, entries.columns] = values
        return array

    def _with_floats(self, operation: Operation, array: Array, is_reflected: bool) -> Array:
        """Multiply and solve without a dense copy of this matrix."""
        if operation is Operation.SOLUTION:
            cells = ((cast(tuple[int, int], at), complex(x)) for at, x in np.ndenumerate(array))
            sides = SparseMatrix(array.shape[0], array.shape[1], cells, floats="binary")
            return self.solve(sides).to_numpy()
        if operation is not Operation.PRODUCT:
            return super()._with_floats(operation, array, is_reflected)
        entries, factor = (
            (self._entries.transpose(), array.T) if is_reflected else (self._entries, array)
        )
        if len(factor) != entries.width:
            raise ValueError("the shapes of the matrices do not match")
        terms = np.multiply(_numbers(entries)[:, None], factor[entries.columns])
        product = np.zeros((entries.height, factor.shape[1]), terms.dtype)
        np.add.at(product, entries.rows, terms)
        return product.T if is_reflected else product

    def __repr__(self) -> str:
        (rows, columns), noun = self.shape, "entry" if self.nnz == 1 else "entries"
        field = self._entries.field
        lines = [f"{rows} x {columns} SparseMatrix over {field} with {self.nnz} nonzero {noun}"]
        lines += [f"  {place}: {str(x)[:60]}" for place, x in islice(self.items(), _SHOWN_ENTRIES)]
        return "\n".join(lines if self.nnz <= _SHOWN_ENTRIES else [*lines, "  ..."])

    if TYPE_CHECKING:  # these keep it sparse

        @property
        def T(self) -> SparseMatrix: ...
        def transpose(self) -> SparseMatrix: ...
        def inv(self) -> SparseMatrix: ...
        def __neg__(self) -> SparseMatrix: ...
        def __pow__(self, exponent: SupportsIndex | Scalar) -> SparseMatrix: ...


Matrix._kinds[Sparse] = SparseMatrix._wrapping  # type: ignore[assignment]


def _size(name: str, value: SupportsIndex) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or operator.index(value) < 0:
        raise InputError(f"{name} must be a whole number, 0 or more, not {value!r}")
    check_sparse_size(operator.index(value))
    return operator.index(value)


def _places_and_values(
    entries: Mapping[tuple[int, int], Entry] | Iterable[tuple[tuple[int, int], Entry]],
) -> tuple[list[tuple[int, int]], list[Entry]]:
    try:
        pairs = entries if isinstance(entries, Mapping) else list(entries)
        found = pairs if isinstance(pairs, Mapping) else dict(pairs)
    except (TypeError, ValueError):
        raise InputError("entries must map (i, j) to a number, as in {(0, 1): 5}") from None
    if len(found) < len(pairs):
        raise InputError("a place is given twice among the entries; add those entries first")
    return list(found.keys()), list(found.values())


def _checked_places(
    places: list[tuple[int, int]], shape: tuple[int, int]
) -> tuple[list[int], list[int]]:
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


def _numbers(entries: Sparse) -> NDArray[np.generic]:
    values = entries.values.tolist()
    if all(type(x) is int and -(2**63) <= x < 2**63 for x in values):
        return np.array(values, np.int64)
    entries.field.require_complex("these elements of a finite field fit no array; use items()")
    try:
        rounded = np.array([complex(Scalar._of(x)) for x in values], complex)
    except OverflowError:
        rounded = np.array([np.inf])
    if not np.isfinite(rounded).all():
        raise InputError("an entry is too large for a double; use items(), which is exact")
    return rounded if rounded.imag.any() else rounded.real.copy()
