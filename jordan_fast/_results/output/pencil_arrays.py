"""A pencil's S and T, a matrix polynomial's X and a joint form's P are rounded to doubles here.

Exact chains may be huge, and of very unlike sizes. Each block's columns are then divided by a power
of two, and its rows of S multiplied by it, which leaves the form as it is.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np
from flint import fmpq, fmpz_mod_mat, nmod_mat
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._expressions.precise import precision
from jordan_fast._forms.pencils.true_form import TrueColumns
from jordan_fast._kernels import conversion
from jordan_fast._linalg.dense import entries_of
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Readable
from jordan_fast._results.output.numeric import (
    SAFE_EXPONENT,
    Array,
    binary_exponent,
    conjugate_columns,
    enclosure,
    is_nonzero,
    rounded_number,
)
from jordan_fast._runtime.errors import outside_the_package
from jordan_fast._runtime.float_range import check_underflow
from jordan_fast._runtime.time_limits import stoppable

Table = NDArray[np.object_]  # of fractions and balls
Blocks = Sequence[Sequence[range]]  # the columns of each block, in T and perhaps in S^T
_Entry = TypeVar("_Entry", bound=np.generic)

_BITS = 64
_MODERATE_EXPONENT = 20  # blocks that differ by so much cost a product about six digits


def to_arrays(sides: Sequence[TrueColumns], blocks: Blocks, normalize: bool = False) -> list[Array]:
    """Return T or X, and then perhaps the transpose of S."""
    layout = sides[0].layout
    if layout.field.characteristic:
        return residues(layout.field, [side.matrix() for side in sides], normalize)
    return balanced([*map(_true_table, sides)], blocks, normalize)


def residues(field: Field, matrices: Sequence[Readable], normalize: bool) -> list[Array]:
    """Return matrices over a finite field as integers, if they all lie in the prime field."""
    if normalize:
        field.require_complex("a vector over a finite field has no length to normalize")
    found = [each for each in matrices if isinstance(each, nmod_mat | fmpz_mod_mat)]
    if len(found) < len(matrices):
        field.require_complex(
            "the numbers of a finite field are not complex numbers; use the matrices as they are"
        )
    return [conversion.to_array(conversion.from_residues(each)) for each in found]


def unscaled(form: Readable) -> Array:
    table = table_of(form)
    entries = table.ravel().tolist()
    if any(binary_exponent(x) > 1023 for x in stoppable(entries)):
        raise InputError("an entry of a form is too large for a double; scale the matrices")
    array = np.reshape([rounded_number(x, 0) for x in stoppable(entries)], (form.nrows(),) * 2)
    check_underflow(array, table, is_nonzero)
    return array if array.imag.any() else array.real.copy()


def balanced(tables: Sequence[Table], blocks: Blocks, normalize: bool) -> list[Array]:
    """Round the tables. Unless all their blocks are of moderate size, bring each to about 1."""
    pieces = [_pieces(tables, spans) for spans in blocks]
    exponents = [[*map(_exponents, parts)] for parts in pieces]
    is_moderate = all(abs(_wanted_shift(*sizes)) <= _MODERATE_EXPONENT for sizes in exponents)
    arrays = [np.empty(table.shape, complex) for table in tables]
    for spans, parts, sizes in zip(blocks, pieces, exponents, strict=True):
        shift = _within_range(0 if is_moderate else _wanted_shift(*sizes), *sizes)
        views = _pieces(arrays, spans)
        for view, part, own in zip(views, parts, (shift, -shift), strict=False):
            values = [rounded_number(x, own) for x in stoppable(part.ravel().tolist())]
            view[:] = np.reshape(values, part.shape)
        if normalize and views[0].any():
            _rescale(_longest(views[0]), *views)
    for array, table in zip(arrays, tables, strict=True):
        check_underflow(array, table, is_nonzero)
    is_complex = any(array.imag.any() for array in arrays)
    return [array if is_complex else array.real.copy() for array in arrays]


def normalize_in_the_mass(T: Array, dual: Array) -> None:
    """Scale B-orthogonal columns T so that T^H B T = I, and the transpose of S with them.

    T^H B T is a diagonal D, and S B T = I, so S = D^-1 T^H. Hence the two show D without a product,
    in which the terms might cancel.
    """
    for j in stoppable(range(T.shape[1])):
        column, row = T[:, j : j + 1], dual[:, j : j + 1]
        _rescale(np.sqrt(_longest(column)) / np.sqrt(_longest(row)), column, row)
    if not np.allclose(T.conj(), dual, rtol=1e-9, atol=0):  # only a saved file can claim that
        raise InputError("the columns of T are not orthogonal in B; work the form out again")


def warn_of_companions(T: Array, spans: Iterable[range]) -> None:
    """Warn if the columns of a companion block are too unlike to be multiplied in doubles."""
    for span in spans:
        sizes = np.log2(np.abs(T[:, span.start : span.stop]).max(axis=0))
        if np.ptp(sizes) > np.finfo(float).nmant:
            warnings.warn(
                "the columns of a companion block differ in size by more than a double's digits, "
                "so products of these arrays will be mostly rounding; ask for split=True",
                RuntimeWarning,
                outside_the_package(),
            )
            return


def _pieces(arrays: Sequence[NDArray[_Entry]], spans: Sequence[range]) -> list[NDArray[_Entry]]:
    return [array[:, span.start : span.stop] for array, span in zip(arrays, spans, strict=True)]


def _longest(columns: Array) -> float:
    largest = np.abs(columns).max()  # it is taken out first, or the squares might overflow
    return float(largest * np.linalg.norm(columns / largest, axis=0).max())


def _rescale(length: float, columns: Array, dual: Array | None = None) -> None:
    """Divide some columns by a length, and multiply their rows of S by it."""
    sizes = [np.abs(side).max(axis=0, initial=0) for side in (columns, dual) if side is not None]
    shift = round(math.log2(length))
    if _within_range(shift, *(np.log2(own[own > 0]).tolist() for own in sizes)) != shift:
        raise InputError("S or T would not fit in doubles; leave out normalize=, or scale A and B")
    np.divide(columns, length, out=columns)
    if dual is not None:
        np.multiply(dual, length, out=dual)


def table_of(matrix: Readable) -> Table:
    numbers = (
        x if isinstance(x, fmpq) else enclosure(x, _BITS) for x in stoppable(entries_of(matrix))
    )
    return np.fromiter(numbers, object).reshape(matrix.nrows(), matrix.ncols())


def _true_table(side: TrueColumns) -> Table:
    layout, m, table = side.layout, side.rational.nrows(), table_of(side.rational)
    for c, chain in enumerate(() if layout.is_rational else layout.decomposition.chains):
        positions = [block for block in layout.positions if block.chain == c]
        columns, scale = side.chain(c)
        conjugates = conjugate_columns(layout, positions, columns, _BITS)
        field = layout.eigenchains.fields[c]
        for block, balls in zip(positions, conjugates, strict=True):
            own = scale if field is None else field.conjugate(field(scale), block.root or 0)
            factor, first = enclosure(own, _BITS), side.first + block.start
            with precision(_BITS):
                values = np.fromiter((ball * factor for ball in balls), object)
            table[:, first : first + chain.size] = values.reshape(m, chain.size)
    return table


def _exponents(part: Table) -> list[float]:
    """Return about log2 of the largest entry in each column that is not zero."""
    largest = (max(map(binary_exponent, column)) for column in stoppable(part.T))
    return [exponent for exponent in largest if exponent > -np.inf]


def _wanted_shift(divided: Sequence[float], multiplied: Sequence[float] = ()) -> int:
    """Return the power of two that brings a block's largest column to about 1, or else its row."""
    return int(max(divided, default=-max(multiplied, default=0)))


def _within_range(shift: int, divided: Sequence[float], multiplied: Sequence[float] = ()) -> int:
    """Return the nearest power of two that leaves columns of these sizes in a double's range."""
    sizes = [*divided, *(-size for size in multiplied)] or [shift]
    if max(sizes) - min(sizes) > 2 * SAFE_EXPONENT:
        raise InputError(
            "the entries of a block span too many orders for doubles; use to_sympy(), "
            "or scale the matrices"
        )
    return int(min(max(shift, max(sizes) - SAFE_EXPONENT), min(sizes) + SAFE_EXPONENT))
