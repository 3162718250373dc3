"""The S and T of a pencil, and the X of a matrix polynomial, are rounded to doubles here.

Exact chains may lie far outside the range of a double. A block's columns are then divided by a
power of two, and its rows of S multiplied by it, which leaves the form as it is.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from flint import fmpq, fmpz_mod_mat, nmod_mat
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._expressions.precise import precision
from jordan_fast._forms.pencils.true_form import TrueColumns
from jordan_fast._kernels import conversion
from jordan_fast._results.output.numeric import (
    SAFE_EXPONENT,
    Array,
    binary_exponent,
    conjugate_columns,
    enclosure,
    rounded_number,
)
from jordan_fast._runtime.time_limits import stoppable

Table = NDArray[np.object_]  # of fractions and balls

_BITS = 64


def to_arrays(sides: Sequence[TrueColumns], blocks: Sequence[Sequence[range]]) -> list[Array]:
    """Return T or X, and then perhaps the transpose of S. A block has its columns in each."""
    matrices = [side.rational for side in sides]
    residues = [each for each in matrices if isinstance(each, nmod_mat | fmpz_mod_mat)]
    if residues and sides[0].layout.is_rational:
        return [conversion.to_array(conversion.from_residues(each)) for each in residues]
    sides[0].layout.field.require_complex(
        "the numbers of a finite field are not complex numbers; use the matrices as they are"
    )
    tables = [*map(_table, sides)]
    arrays = [np.empty(table.shape, complex) for table in tables]
    for spans in blocks:
        parts = [
            table[:, span.start : span.stop] for table, span in zip(tables, spans, strict=True)
        ]
        shift = _shift(*map(_exponents, parts))
        for array, span, part, own in zip(arrays, spans, parts, (shift, -shift), strict=False):
            values = [rounded_number(x, own) for x in stoppable(part.ravel().tolist())]
            array[:, span.start : span.stop] = np.reshape(values, part.shape)
    is_complex = any(array.imag.any() for array in arrays)
    return [array if is_complex else array.real.copy() for array in arrays]


def _table(side: TrueColumns) -> Table:
    layout, m, n = side.layout, side.rational.nrows(), side.rational.ncols()
    entries = stoppable(side.rational.entries())
    numbers = (x if isinstance(x, fmpq) else enclosure(x, _BITS) for x in entries)
    table = np.fromiter(numbers, object).reshape(m, n)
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


def _shift(divided: Sequence[float], multiplied: Sequence[float] = ()) -> int:
    """Return the power of two that brings columns of these sizes into range; 0 if they are in."""
    sizes = [*divided, *(-size for size in multiplied)]
    if not sizes or max(map(abs, sizes)) <= SAFE_EXPONENT:
        return 0
    if max(sizes) - min(sizes) > 2 * SAFE_EXPONENT:
        raise InputError(
            "the entries of a block span too many orders for doubles; use to_sympy(), "
            "or scale the matrices"
        )
    return int(max(sizes) + min(sizes)) // 2
