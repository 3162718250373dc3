"""The one implementation of users' matrices, whatever their field or storage."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import (
    TYPE_CHECKING,
    ClassVar,
    Protocol,
    SupportsIndex,
    TypeAlias,
    TypeGuard,
    cast,
    overload,
)

import numpy as np
from numpy.typing import DTypeLike, NDArray

from jordan_fast import InputError, LimitError
from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._domains.numbers.rationals import Rationals
from jordan_fast._input.decimals import Floats
from jordan_fast._input.wrappers import Wrapper
from jordan_fast._linalg import types as core
from jordan_fast._linalg.mixed_sums import dot
from jordan_fast._notation import sympy_trees
from jordan_fast._notation.sympy_trees import is_sympy_expression, is_sympy_matrix
from jordan_fast._notation.typesetting import matrix_latex
from jordan_fast._runtime.imports import if_imported, imported
from jordan_fast._runtime.limits import keeping_headroom
from jordan_fast._values import arrays, numpy_calls, storage
from jordan_fast._values.arrays import Mask, RoundedMatrix
from jordan_fast._values.callers import (
    calling_package,
    check_taken_as_real,
    is_asked_by,
    is_for_a_product_in_pandas,
    warn,
    warn_of_a_lost_field,
)
from jordan_fast._values.domain import Domain
from jordan_fast._values.indices import Index, Several, position, sliced
from jordan_fast._values.numpy_calls import ExactArray
from jordan_fast._values.operands import (
    UNLABELLED,
    Axes,
    Manner,
    Operand,
    operand_of,
    read_in_order,
)
from jordan_fast._values.operations import Operation
from jordan_fast._values.scalar import INEXACT, Exact, Scalar, is_number, read_number
from jordan_fast._values.storage import Stored
from jordan_fast._values.substitution import Substitution, read_substitution, substituted_element
from jordan_fast._values.sympy_operands import read_from_sympy, written_in_sympy
from jordan_fast._values.users_line import receiver, warn_of_a_lost_write

if TYPE_CHECKING:
    import flint
    import sympy

Array: TypeAlias = np.ndarray  # of exact objects or of floats, as the operands decide
Table: TypeAlias = (
    "Matrix | flint.fmpq_mat | flint.fmpz_mat | flint.nmod_mat | flint.fmpz_mod_mat"
    " | Sequence[Sequence[Exact | str]]"
)

_ON_THE_LEFT = {
    np.add: Operation.SUM,
    np.subtract: Operation.DIFFERENCE,
    np.matmul: Operation.PRODUCT,
}
_OF_ARRAYS = frozenset(
    "all any argmax argmin cumsum dot dtype flat flatten item max mean min nonzero prod ravel "  # noqa: SIM905
    "reshape round size squeeze sum".split()
)
_COUNTING = frozenset("argwhere count_nonzero flatnonzero mean nonzero sum where".split())  # noqa: SIM905
_WANTING_MASKS = {"==": _COUNTING | {"any"}, "!=": _COUNTING | {"all"}}


class _Binary(Protocol):
    """The types of +, -, @ and `solve`. A vector or rounded floats give an array."""

    @overload
    def __call__(self, other: Table, /) -> Matrix: ...
    @overload
    def __call__(self, other: Sequence[Exact | complex], /) -> Array: ...
    @overload
    def __call__(self, other: Array | Sequence[Sequence[complex]], /) -> Matrix | Array: ...


class _Product(Protocol):
    """The types of *."""

    @overload
    def __call__(self, other: Table | Exact, /) -> Matrix: ...
    @overload
    def __call__(self, other: complex | Array, /) -> Matrix | Array: ...


def _binary(operation: Operation, is_reflected: bool = False) -> _Binary:
    def method(self: Matrix, other: object) -> object:
        return self._operate(operation, other, is_reflected)

    return cast(_Binary, method)


def _star(is_reflected: bool) -> _Product:
    def method(self: Matrix, other: object) -> object:
        return self._times(other, is_reflected)

    return cast(_Product, method)


def _as_an_array(operation: Callable[..., object]) -> Callable[[Matrix, object], object]:
    """Return an operator that only a matrix which stands in for an array has."""

    def method(self: Matrix, other: object) -> object:
        if self._manner:
            return operation(self._as_array(), other)
        if is_number(other):
            raise TypeError("a matrix has no order; compare numpy.array(M), entry by entry")
        return NotImplemented

    return method


def _warn_of_entrywise(symbol: str, way_out: str) -> None:
    warn(f"with an array, {symbol} goes entry by entry; write {way_out}")


def _checked_truth(truth: object, symbol: str) -> bool:
    """Return the result of a comparison, with a warning if NumPy is to take one bool for a mask."""
    if type(truth) is bool:
        name = receiver(sys._getframe(2), _WANTING_MASKS[symbol])
        if name is not None and name.startswith("numpy."):
            warn(
                f"{symbol} gives one truth for two whole matrices, and {name} gets only that; for "
                f"one in each entry, write M {symbol} numpy.array(N)"
            )
    return cast(bool, truth)


class Matrix(Wrapper, numpy_calls.Served):
    """A Matrix is an exact matrix that we return, over any field, dense or sparse.

    `*` and `@` are both the matrix product. The other operand may be anything that we read as
    input, and the result stays in the field.
    """

    ndim = 2
    _axes: Axes = UNLABELLED
    _manner = Manner.MATRIX
    _is_flint = False
    _is_from_T = False
    _kinds: ClassVar[dict[type, Callable[[Stored], Matrix]]] = {}
    __array_priority__ = 100
    _op_priority = 11  # above SymPy's, which then leaves its operators to us
    _iterable = False  # SymPy asks this before it takes something for a list

    @property
    def _plain(self) -> Stored:
        raise NotImplementedError

    @property
    def shape(self) -> tuple[int, int]:
        """Return the numbers of rows and of columns."""
        raise NotImplementedError

    def _entry(self, i: int, j: int) -> core.Scalar:
        raise NotImplementedError

    @property
    def _domain(self) -> Domain:
        return storage.domain_of(self._plain)

    @staticmethod
    def _of(stored: Stored, axes: Axes = UNLABELLED, manner: Manner = Manner.MATRIX) -> Matrix:
        """Wrap a matrix of the core. One of python-flint's is used up."""
        kinds = Matrix._kinds
        if (wrap := kinds.get(type(stored))) is None:
            wrap = kinds[type(stored)] = next(kinds[k] for k in type(stored).__mro__ if k in kinds)
        matrix = wrap(stored)
        if axes is not UNLABELLED or manner is not Manner.MATRIX:
            vars(matrix).update(_axes=axes, _manner=manner)
        return matrix

    def _like(self, stored: Stored, axes: Axes | None = None) -> Matrix:
        """Wrap what was computed from this matrix alone."""
        return Matrix._of(storage.tidied(stored, self._domain), axes or self._axes, self._manner)

    # Entries

    def nrows(self) -> int:
        """Return the number of rows."""
        return self.shape[0]

    def ncols(self) -> int:
        """Return the number of columns."""
        return self.shape[1]

    def __len__(self) -> int:
        return self.shape[0]

    @overload
    def __getitem__(self, index: tuple[SupportsIndex, SupportsIndex]) -> Scalar: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(
        self, index: tuple[Several, int | Several] | tuple[int, Several] | slice
    ) -> Matrix: ...
    def __getitem__(self, index: Index) -> object:
        if self._manner and not isinstance(index, tuple | slice):
            return self._as_locked_array()[index]
        if (place := position(index, self.shape)) is not None:
            return Scalar._of(self._entry(*place))
        rows, columns = sliced(index, self.shape)
        return Matrix._of(self._taken(rows, columns), self._axes_of(rows, columns), self._manner)

    def _axes_of(self, rows: Sequence[int], columns: Sequence[int]) -> Axes:
        down, across = self._axes
        return down and tuple(down[i] for i in rows), across and tuple(across[j] for j in columns)

    def _taken(self, rows: Sequence[int], columns: Sequence[int]) -> Stored:
        return storage.taken(self._plain, rows, columns)

    def __setitem__(self, index: Index, value: Table | Exact | complex | str | Array) -> None:
        warn_of_a_lost_write(self)
        place = position(index, self.shape)
        rows, columns = sliced(index, self.shape) if place is None else ([place[0]], [place[1]])
        domain, count = self._domain, len(rows) * len(columns)
        if is_number(value) or isinstance(value, str) or is_sympy_expression(value):
            entries = [value._plain if isinstance(value, Scalar) else domain.read(value)] * count
        else:
            operand = self._operand(value, is_row=len(rows) == 1)
            if operand is None:
                raise TypeError(
                    f"a {type(value).__name__} cannot be an entry, or a part of a matrix"
                )
            labels = {
                axis: names for axis, names in enumerate(self._axes_of(rows, columns)) if names
            }
            exact = operand._replace(manner=Manner.MATRIX)  # so a rounded float is refused
            part = storage.dense(cast(Stored, read_in_order(exact, domain, labels)))
            if storage.shape_of(part) != (len(rows), len(columns)):
                shapes = *storage.shape_of(part), len(rows), len(columns)
                raise ValueError("a {} x {} value cannot fill {} x {} places".format(*shapes))
            entries = list(part.entries())
        if (domain | Domain.of_elements(entries)).finite != domain.finite:
            raise InputError(
                "the value lies in another field than this matrix; convert one of them"
            )
        self._write([(i, j) for i in rows for j in columns], list(map(domain.image, entries)))

    def _write(self, places: Sequence[tuple[int, int]], entries: Sequence[core.Scalar]) -> None:
        raise NotImplementedError

    def entries(self) -> list[Scalar]:
        """Return all the entries, row by row."""
        return list(map(Scalar._of, storage.dense(self._plain).entries()))

    def tolist(self) -> list[list[Scalar]]:
        """Return the rows, as lists."""
        entries, (height, width) = self.entries(), self.shape
        return [entries[i * width : (i + 1) * width] for i in range(height)]

    def __iter__(self) -> Iterator[Scalar]:
        if self._manner:
            return iter(self._as_locked_array())
        if self._is_from_T and 1 not in self.shape:  # NumPy's idiom for the columns
            warn(
                "iterating over M.T gives entries, and not M's columns; write M[:, j] for a "
                "column, or M.T.entries()"
            )
        return iter(self.entries())

    def diagonal(self, offset: int = 0) -> Array:
        """Return the diagonal, or the one `offset` above it, as an array of exact numbers."""
        height, width = self.shape
        rows = range(max(0, -offset), min(height, width - offset))
        entries = (arrays.array_entry(self[i, i + offset]) for i in rows)
        return np.fromiter(entries, object).view(ExactArray)

    def copy(self) -> Matrix:
        """Return a copy, which can be changed without touching this matrix."""
        return Matrix._of(self._plain, self._axes, self._manner)

    __copy__ = __pos__ = copy

    def transpose(self) -> Matrix:
        """Return the transpose."""
        return Matrix._of(self._plain.transpose(), self._axes[::-1], self._manner)

    @property
    def T(self) -> Matrix:
        """Return the transpose."""
        transpose = self.transpose()
        vars(transpose)["_is_from_T"] = True
        return transpose

    # Arithmetic

    __add__, __radd__ = _binary(Operation.SUM), _binary(Operation.SUM, is_reflected=True)
    __sub__ = _binary(Operation.DIFFERENCE)
    __rsub__ = _binary(Operation.DIFFERENCE, is_reflected=True)
    __matmul__ = _binary(Operation.PRODUCT)
    __rmatmul__ = _binary(Operation.PRODUCT, is_reflected=True)
    __mul__, __rmul__ = _star(is_reflected=False), _star(is_reflected=True)

    @staticmethod
    def _operand(other: object, is_row: bool = False) -> Operand | None:
        if isinstance(other, Matrix):
            return Operand(other, other._axes, other._manner, stored=other._plain)
        return operand_of(other, is_row)

    @keeping_headroom
    def _operate(self, operation: Operation, other: object, is_reflected: bool) -> object:
        """Apply an operator, or `solve`, with any other operand."""
        if operation.is_entrywise and is_number(other):
            if Manner.ENTRYWISE in self._manner and other != 0:
                return operation.in_python(self._as_array(), other, is_reflected)
            return self._with_zero(other, operation is Operation.DIFFERENCE and is_reflected)
        if is_sympy_matrix(other) and self._domain.finite is None:
            return self._with_sympy(operation, other, is_reflected)
        operand = self._operand(other, is_row=is_reflected)
        if isinstance(other, np.ndarray) and operation is not Operation.SOLUTION:
            must_broadcast = other.shape != self.shape if operation.is_entrywise else not operand
            if must_broadcast:
                if operation.is_entrywise:
                    numpy_calls.warn_of_a_column_beside_a_vector("this operator", (self, other))
                return operation.in_python(self._as_exact_array(), other, is_reflected)
        if operand is None:
            return NotImplemented
        result = self._with_operand(operation, operand, is_reflected)
        if operand.is_vector and not operation.is_entrywise:
            return (result._as_exact_array() if isinstance(result, Matrix) else result).ravel()
        if is_sympy_matrix(other) and isinstance(result, Matrix):
            if storage.field_of(result._plain) == result._domain.finite:  # which SymPy's can keep
                return result._in_sympy_with_its_field()
        return result

    def _with_sympy(self, operation: Operation, other: sympy.Matrix, is_reflected: bool) -> object:
        """Apply an operator with a SymPy matrix, and return one of those."""
        if operation is Operation.SOLUTION:
            return self.inv() @ other
        if (theirs := read_from_sympy(other, self._domain)) is not None:
            pair = (theirs, self._plain) if is_reflected else (self._plain, theirs)
            with suppress(ValueError):  # SymPy has its own error for shapes, and no limit on fields
                return written_in_sympy(operation.exactly(*pair), other)
        return operation.in_python(self.to_sympy(), other, is_reflected)

    def _times(self, other: object, is_reflected: bool) -> object:
        """Apply `*`, which is the matrix product unless NumPy's rules have the better claim."""
        if is_number(other) or isinstance(other, str) or is_sympy_expression(other):
            return self._scale(other, is_inverted=False)
        is_array = isinstance(other, np.ndarray) and not isinstance(other, RoundedMatrix)
        is_like_one = isinstance(other, Matrix) and Manner.ENTRYWISE in other._manner
        is_vector = is_array and np.ndim(other) != 2  # type: ignore[arg-type]
        if is_vector or (Manner.ENTRYWISE in self._manner and (is_array or is_like_one)):
            _warn_of_entrywise("*", "@ for the matrix product")
            return operator.mul(
                self._as_array(), other._as_array() if isinstance(other, Matrix) else other
            )
        product = self._operate(Operation.PRODUCT, other, is_reflected)
        if isinstance(product, Matrix):  # the rest of the line means the matrix product too
            vars(product)["_manner"] = product._manner & ~Manner.ENTRYWISE
        elif type(product) is np.ndarray and product.ndim == 2:
            return product.view(RoundedMatrix)
        return product

    def _with_zero(self, number: object, is_negated: bool) -> Matrix:
        """Add 0, as `sum` does. Any other number might mean every entry, or the diagonal."""
        if number != 0:
            raise TypeError(
                "a number cannot be added to a matrix; add a multiple of the identity M**0, or use "
                "numpy.add for every entry"
            )
        return -self if is_negated else self.copy()

    def _with_operand(
        self, operation: Operation, operand: Operand, is_reflected: bool
    ) -> Matrix | Array:
        shared_labels, axes = operation.labels(self._axes, operand.axes, is_reflected)
        theirs = read_in_order(operand, self._domain, shared_labels)
        if isinstance(theirs, np.ndarray):
            return self._with_floats(operation, theirs, is_reflected)
        pair = (theirs, self._plain) if is_reflected else (self._plain, theirs)
        manner = self._manner | operand.manner
        # With an array these have always given an array, whose `**` goes entry by entry.
        if isinstance(operand.table, np.ndarray) and (operation.is_entrywise or self._is_flint):
            manner |= Manner.ENTRYWISE
        return Matrix._of(operation.exactly(*pair), axes, manner)

    def _with_floats(self, operation: Operation, array: Array, is_reflected: bool) -> Array:
        """Apply an operator in floating point, since the other operand is not exact."""
        if operation is Operation.SOLUTION:
            return self.inv()._with_floats(Operation.PRODUCT, array, False)
        return cast(Array, operation.in_python(self.to_numpy(), array, is_reflected))

    @keeping_headroom
    def _scale(self, number: object, is_inverted: bool) -> object:
        operation, domain = operator.truediv if is_inverted else operator.mul, self._domain
        if is_sympy_expression(number) and not number.is_Rational and domain.finite is None:
            return operation(self.to_sympy(), number)
        if (scale := read_number(number, domain)) is None:
            return operation(self.to_numpy(), number).view(RoundedMatrix)
        if is_inverted:  # the division warns of any false pole
            scale = (1 / Scalar._of((domain | Domain.of_element(scale)).image(scale)))._plain
        stored = storage.scaled(self._plain, scale)
        manner = self._manner
        if isinstance(number, INEXACT):
            manner |= Manner.ARRAY | Manner.FLOATS
        if storage.field_of(stored) is None:
            stored = storage.tidied(stored, domain | Domain.of_element(scale))
        return Matrix._of(stored, self._axes, manner)

    @overload
    def __truediv__(self, other: Exact) -> Matrix: ...
    @overload
    def __truediv__(self, other: complex) -> Matrix | Array: ...
    def __truediv__(self, other: object) -> object:
        if is_number(other) or isinstance(other, str) or is_sympy_expression(other):
            return self._scale(other, is_inverted=True)
        if Manner.ENTRYWISE in self._manner:
            return operator.truediv(self._as_array(), other)
        if isinstance(other, np.ndarray) and other.shape in (self.shape[1:], (1, self.ncols())):
            return np.divide(self, other)  # each column by its own number, such as its norm
        raise TypeError(
            "a matrix is divided only by a number, or by an array with one for each column; use "
            "solve or inv, or numpy.divide to go entry by entry"
        )

    def __rtruediv__(self, other: object) -> Matrix:
        raise TypeError("nothing is divided by a matrix; use solve or inv")

    def __mod__(self, other: object) -> Matrix:
        if self._domain.finite is not None and other == self._domain.finite.characteristic:
            return self.copy()  # it is reduced already
        raise TypeError("a matrix has no remainder; use numpy.array(M) % m, or give modulus=")

    def __neg__(self) -> Matrix:
        return self * -1

    def _square(self) -> Stored:
        if self.nrows() != self.ncols():
            raise ValueError("this needs a square matrix, not {} x {}".format(*self.shape))
        return self._plain

    @keeping_headroom
    def __pow__(self, exponent: SupportsIndex | Scalar) -> Matrix:
        if Manner.ENTRYWISE in self._manner:
            _warn_of_entrywise("**", "M @ M, or numpy.linalg.matrix_power, for a matrix power")
            return cast(Matrix, operator.pow(self._as_array(), exponent))
        if not (is_number(exponent) or is_sympy_expression(exponent)) or not _is_whole(exponent):
            raise TypeError(
                f"the exponent {exponent!r} is not an integer; use matrix_power, or matrix_roots"
            )
        return self._like(storage.power(self._square(), int(exponent)))

    @keeping_headroom
    def inv(self) -> Matrix:
        """Return the inverse. A singular matrix raises ZeroDivisionError."""
        return self._like(storage.inverse(self._square()), self._axes[::-1])

    @overload
    def solve(self, right: Table, algorithm: str | None = None) -> Matrix: ...
    @overload
    def solve(self, right: Sequence[Exact | complex]) -> Array: ...
    @overload
    def solve(self, right: Array) -> Matrix | Array: ...
    def solve(self, right: object, algorithm: str | None = None) -> object:
        """Return X with `self @ X == right`, for a matrix or a vector.

        `algorithm` is python-flint's option, and changes nothing.
        """
        self._square()
        if (solution := self._operate(Operation.SOLUTION, right, False)) is NotImplemented:
            raise TypeError(f"this {type(right).__name__} is neither a matrix nor a vector")
        return solution

    @keeping_headroom
    def det(self) -> Scalar:
        """Return the determinant."""
        return Scalar._of(storage.determinant(self._square()))

    @keeping_headroom
    def rank(self) -> int:
        """Return the number of independent rows."""
        return storage.rank(self._plain)

    @keeping_headroom
    def rref(self, inplace: bool = False) -> tuple[Matrix, int]:
        """Return the reduced row echelon form, and the rank."""
        stored, rank = storage.echelon(self._plain)
        reduced = Matrix._of(stored, (None, self._axes[1]))
        if inplace:
            self[:, :] = reduced
        return self if inplace else reduced, rank

    def trace(self) -> Scalar:
        """Return the sum of the diagonal."""
        self._square()
        one = cast(core.Scalar, 1)
        total = dot([(self._entry(i, i), one) for i in range(self.nrows())])
        return Scalar._of(self._domain.image(total))

    # Comparison

    @keeping_headroom
    def _compare(self, other: object, is_negated: bool) -> object:
        if is_sympy_matrix(other):
            is_equal = other.shape == self.shape and self.entries() == self._entries_of(other)
            return is_equal != is_negated
        if is_number(other) or is_sympy_expression(other):
            if type(other) is int:  # as in `M == 0`, which must be quick for a large matrix
                return Mask.of(self._as_objects() == other, is_negated)
            truths = [entry == other for entry in self.entries()]
            return Mask.of(np.reshape(truths, self.shape), is_negated)
        if (operand := self._operand(other, is_row=self.nrows() == 1)) is None:
            return NotImplemented
        wants_a_mask = self._manner or isinstance(other, np.ndarray)
        wants_a_mask = wants_a_mask or (isinstance(other, Matrix) and other._manner)
        try:
            theirs = read_in_order(
                operand._replace(is_vector=False), self._domain, dict(enumerate(self._axes))
            )
            if isinstance(theirs, np.ndarray):
                is_alike = theirs.shape == self.shape
                return Mask.of(self.to_numpy() == theirs, is_negated) if is_alike else is_negated
            if storage.shape_of(theirs) != self.shape:
                return is_negated
            if not wants_a_mask:
                return storage.are_equal(self._plain, theirs) != is_negated
            truths = storage.entry_by_entry_equal(self._plain, theirs)
        except (InputError, ZeroDivisionError) as error:
            if isinstance(error, LimitError) or operand.is_from_pandas:
                raise
            return is_negated  # no field holds both
        return Mask.of(np.reshape(truths, self.shape), is_negated)

    def _entries_of(self, other: sympy.Matrix) -> list[object]:
        """Return the entries of a SymPy matrix, as our own if that makes comparing them quick."""
        stored = read_from_sympy(other, self._domain) if self._domain.finite is None else None
        return list(other if stored is None else map(Scalar._of, storage.dense(stored).entries()))

    def __eq__(self, other: object) -> bool:
        return _checked_truth(self._compare(other, is_negated=False), "==")

    def __ne__(self, other: object) -> bool:
        return _checked_truth(self._compare(other, is_negated=True), "!=")

    if not TYPE_CHECKING:
        __lt__, __le__ = _as_an_array(operator.lt), _as_an_array(operator.le)
        __gt__, __ge__ = _as_an_array(operator.gt), _as_an_array(operator.ge)

    __hash__ = None  # type: ignore[assignment]

    def __bool__(self) -> bool:
        return any(element != 0 for element in storage.elements_of(self._plain))

    # Entry by entry

    @keeping_headroom
    def _entrywise(self, function: Callable[[Scalar], Scalar]) -> Matrix:
        def on_the_core(element: core.Scalar) -> core.Scalar:
            return function(Scalar._of(element))._plain

        return self._like(storage.entrywise(self._plain, on_the_core, self._domain))

    def conjugate(self) -> Matrix:
        """Return the complex conjugate of each entry."""
        if isinstance(storage.field_of(self._plain), Rationals | PrimeField):
            return self.copy()
        return self._entrywise(Scalar.conjugate)

    conj = conjugate

    @property
    def H(self) -> Matrix:
        """Return the conjugate transpose."""
        return self.conjugate().transpose()

    @property
    def real(self) -> Matrix:
        """Return the real part of each entry."""
        return self._entrywise(operator.attrgetter("real"))

    @property
    def imag(self) -> Matrix:
        """Return the imaginary part of each entry."""
        return self._entrywise(operator.attrgetter("imag"))

    def __abs__(self) -> Matrix:
        return self._entrywise(abs)

    @overload
    def subs(self, values: Substitution, /, *, floats: Floats | None = None) -> Matrix: ...
    @overload
    def subs(self, name: object, value: object, /, *, floats: Floats | None = None) -> Matrix: ...
    def subs(self, *arguments: object, floats: Floats | None = None) -> Matrix:
        """Return this matrix with values for its parameters: `subs({a: 1})` or `subs(a, 1)`.

        At a special value P may turn singular. A result's `at` gives the form that holds there.
        """
        if not (values := read_substitution(arguments, self._domain, floats)):
            return self.copy()
        stored = storage.entrywise(self._plain, lambda x: substituted_element(x, values), Domain())
        return Matrix._of(stored, self._axes, self._manner)

    # NumPy

    def _as_objects(self) -> NDArray[np.object_]:
        entries = map(arrays.array_entry, self.entries())
        return np.fromiter(entries, object).reshape(self.shape)

    def _as_exact_array(self) -> ExactArray:
        return self._as_objects().view(ExactArray)

    def _as_array(self) -> Array:
        """Return the array that this matrix stands in for."""
        is_rounded = Manner.FLOATS in self._manner and self._domain.can_be_rounded
        return self.to_numpy() if is_rounded else self._as_exact_array()

    def _as_locked_array(self) -> Array:
        """Return the same, read-only. NumPy's users expect a write to a row to reach the matrix."""
        array = self._as_array()
        array.flags.writeable = False
        return array

    def _converts_to_floats(self) -> bool:
        """Tell whether an array of no stated type is rounded, and guard those who ask for one.

        SciPy would misread exact objects. SymPy and pandas would compute outside a finite field.
        """
        package, field = calling_package(), self._domain.finite
        if field is not None and package == "sympy":
            warn_of_a_lost_field(field)
        elif field is not None and package == "pandas" and field.degree == 1:
            if not is_for_a_product_in_pandas():
                warn(
                    f"pandas gets plain integers, and will not compute in {field}; give it "
                    "M.tolist() to stay in the field, or numpy.array(M) for the integers"
                )
        is_for_scipy = package == "scipy"
        if is_for_scipy and not self._domain.can_be_rounded:
            raise TypeError(
                "SciPy computes in floats, which this matrix's field has none of; use its own "
                "methods, subs() for parameters, or numpy.array(M) for the bare entries"
            )
        return is_for_scipy or (Manner.FLOATS in self._manner and self._domain.can_be_rounded)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        domain = self._domain
        if dtype is None and self._converts_to_floats():
            if is_asked_by("scipy.sparse._base", "__mul__"):
                _warn_of_entrywise("*", "@ for the matrix product")
            return self.to_numpy()
        if dtype is None and domain.finite is None:
            check_taken_as_real(lambda: not self.imag)
        exact = self._as_objects()
        if dtype is None and is_for_a_product_in_pandas():
            return exact  # elements of a finite field keep the product in it
        if domain.finite is not None and domain.finite is storage.field_of(self._plain):
            exact = arrays.representatives(exact) if domain.finite.degree == 1 else exact
        return arrays.typed(exact, dtype)

    def astype(self, dtype: DTypeLike) -> Array:
        """Return an array of this type. No fraction is cut down to an integer."""
        return np.asarray(self, dtype)

    def to_numpy(self) -> NDArray[np.inexact]:
        """Return the matrix rounded to doubles, which are real if they can be."""
        return arrays.rounded(self._as_objects())

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: object, **keywords: object
    ) -> object:
        is_operator = method == "__call__" and not keywords and len(inputs) == 2
        if ufunc is np.matmul and is_operator and _are_two_matrices(inputs):
            return _product_by_position(*inputs)
        if is_operator and inputs[1] is self and isinstance(inputs[0], np.ndarray | np.generic):
            left = inputs[0]
            if ufunc is np.multiply and not left.ndim:
                return self._scale(left, is_inverted=False)
            if ufunc is np.multiply:
                _warn_of_entrywise("*", "@ for the matrix product")
            elif ufunc in _ON_THE_LEFT and left.ndim:
                return self._operate(_ON_THE_LEFT[ufunc], left, True)
            elif ufunc in (np.equal, np.not_equal) and left.shape == self.shape:
                return self._compare(left, ufunc is np.not_equal)
        return super().__array_ufunc__(ufunc, method, *inputs, **keywords)

    def __array_function__(
        self,
        function: Callable[..., object],
        types: object,
        arguments: Sequence[object],
        keywords: Mapping[str, object],
    ) -> object:
        if len(arguments) == 1 and not keywords and arguments[0] is self:
            if function in (np.shape, np.ndim):
                return getattr(self, function.__name__)
            if function is np.linalg.matrix_rank:  # rounding could lower it
                return self.rank()
        if arguments and arguments[0] is self and 1 in self.shape:
            numpy_calls.warn_of_a_vector_as_a_matrix(function, self.shape, arguments, keywords)
        if function is np.dot and not keywords and _are_two_matrices(arguments):
            return _product_by_position(*arguments)
        if function is np.linalg.matrix_power and len(arguments) == 2 and arguments[0] is self:
            power = Matrix._of(self._plain) ** cast(int, arguments[1])
            return Matrix._of(power._plain, manner=self._manner)._as_array()
        return super().__array_function__(function, types, arguments, keywords)

    if not TYPE_CHECKING:  # or a type checker would let every misspelt name pass

        def __getattr__(self, name):
            if name in _OF_ARRAYS and self._manner:
                return getattr(self._as_locked_array(), name)
            raise AttributeError(f"this matrix has no attribute {name!r}{_way_out(name)}")

    # SymPy, notebooks and pickles

    def to_sympy(self) -> sympy.Matrix:
        """Return the exact matrix in SymPy. Over a finite field, that forgets the field."""
        return sympy_trees.matrix_to_sympy(storage.dense(self._plain))

    def _in_sympy_with_its_field(self) -> sympy.Matrix:
        matrix, field = self.to_sympy(), self._domain.finite
        if field is None or field != storage.field_of(self._plain):
            return matrix
        # That module imports SymPy, and computes with this class.
        return imported("jordan_fast._values.finite_matrix").matrix_over(field, matrix)

    def _sympy_(self) -> sympy.Matrix:
        """Convert for `sympify`, but not for the strict conversion of SymPy's own operators.

        Its `==` would then compare how the entries are written, where ours compares their values.
        """
        if sys._getframe(1).f_locals.get("strict"):
            raise sympy_trees.load_sympy().SympifyError(self)
        if is_asked_by("sympy.matrices.matrixbase", "_handle_creation_inputs"):
            raise TypeError("SymPy would take this block for one entry; give it to_sympy()")
        if self._domain.finite and is_asked_by("sympy.matrices.expressions", "__new__"):
            warn_of_a_lost_field(self._domain.finite)  # a matrix expression works on the entries
        matrix = self._in_sympy_with_its_field()
        return matrix if self._domain.finite else matrix.as_immutable()

    def _printed(self, printer: sympy.printing.printer.Printer) -> object:
        return printer._print(self.to_sympy())

    _latex = _pretty = _sympystr = _printed  # SymPy's printers ask for these

    def diff(self, *symbols: object, **options: object) -> sympy.Matrix:
        """Return the derivative in SymPy, as `sympy.diff` does."""
        return self.to_sympy().diff(*symbols, **options)

    def _repr_latex_(self) -> str:
        field = self._domain.finite
        return matrix_latex(self.shape, self._entry, field.characteristic if field else 0)

    def __reduce__(self) -> tuple[object, ...]:
        return Matrix._of, (self._plain, self._axes, self._manner)


def _way_out(attribute: str) -> str:
    """Return how to get an object that has an attribute, if one of the usual ones has."""
    if attribute.startswith("_"):
        return ""
    if hasattr(np.ndarray, attribute) or attribute in ("toarray", "todense"):
        is_a_function = hasattr(np, attribute) and not isinstance(getattr(np, attribute), type)
        exact = f"numpy.{attribute}" if is_a_function else "numpy.array(M)"
        return f"; use {exact}, or for floats to_numpy(), or a sparse matrix's to_scipy()"
    sympy = if_imported("sympy")
    return "; use to_sympy()" if sympy and hasattr(sympy.Matrix, attribute) else ""


def _is_whole(number: object) -> bool:
    """Tell whether an exponent is an integer. A residue or a float is none."""
    if isinstance(number, Scalar):
        return number._is_whole()
    return isinstance(number, SupportsIndex) or getattr(number, "denominator", None) == 1


def _are_two_matrices(arguments: Sequence[object]) -> TypeGuard[tuple[Matrix, Matrix]]:
    return len(arguments) == 2 and all(isinstance(x, Matrix) for x in arguments)


def _product_by_position(left: Matrix, right: Matrix) -> ExactArray:
    """Return what NumPy's product of exact objects would be, in far less time."""
    return (Matrix._of(left._plain) @ Matrix._of(right._plain))._as_exact_array()
