"""Sparse matrices that hold long fractions, or are dense in part, are multiplied here."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np
from flint import fmpq, fmpz_mat

from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.restriction import coordinates_of, from_coordinates, restricted
from jordan_fast._linalg.sparse import Sparse, Values, values_of
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import check_memory


def product(left: Sparse, right: Sparse) -> Sparse:
    """Multiply sparse matrices, and cancel each entry once, not once for each of its terms."""
    field = left.field
    if field.degree > 1 and isinstance(field, CoordinateField) and left.width == right.height:
        return from_coordinates(field, product(restricted(left), coordinates_of(right)))
    kinds = set(map(type, [*left.values, *right.values]))
    if not kinds <= {int, fmpq} or left.width != right.height:
        return left.times(right)
    (rows, above), (columns, beside) = _whole_columns(left.transpose()), _whole_columns(right)
    whole = _whole_product(rows.transpose(), columns)
    denominators = above[whole.rows] * beside[whole.columns]
    pairs = zip(whole.values, denominators, strict=True)
    return whole._replace(
        values=values_of(x if d == 1 else field.plain(fmpq(x, d)) for x, d in pairs)
    )


def _whole_columns(matrix: Sparse) -> tuple[Sparse, Values]:
    """Scale each column to integers, and return what each was multiplied by."""
    values = matrix.values.tolist()
    if set(map(type, values)) <= {int}:
        return matrix, np.ones(matrix.width, object)
    scales, scaled = [], []
    for first, stop in pairwise(matrix.starts.tolist()):
        own = values[first:stop]
        scales.append(math.lcm(*{int(x.denominator) for x in own}))
        scaled += [int(x.numerator * (scales[-1] // x.denominator)) for x in own]
    return matrix._replace(values=values_of(scaled)), values_of(scales)


def _whole_product(left: Sparse, right: Sparse) -> Sparse:
    """Multiply integer matrices.

    The costliest inner indices go to python-flint, if they are dense.
    """
    work = left.lengths * np.bincount(right.rows, minlength=right.height)
    heavy = np.flatnonzero(work * tuning.DENSE_PRODUCT_RATIO >= max(work.max(initial=0), 800))
    tall, wide = left.take(heavy), right.transpose().take(heavy)
    rows, columns = np.unique(tall.rows), np.unique(wide.rows)
    if len(rows) * len(heavy) * len(columns) >= tuning.DENSE_PRODUCT_RATIO * work[heavy].sum():
        return left.times(right)
    check_memory(64 * len(rows) * len(columns))
    first, second = (
        _dense_rows(tall.transpose().take(rows)),
        _dense_rows(wide.transpose().take(columns)),
    )
    values = values_of(map(int, (second * first.transpose()).entries()))
    positions = np.tile(rows, len(columns)), np.repeat(columns, len(rows))
    dense = Sparse.of(left.field, (left.height, right.width), *positions, values)
    return dense.plus(left.times(right.without_rows(heavy)))


def _dense_rows(matrix: Sparse) -> fmpz_mat:
    """Return the transpose of an integer matrix, densely."""
    array = np.zeros((matrix.width, matrix.height), object)
    array[matrix.columns, matrix.rows] = matrix.values
    return fmpz_mat(matrix.width, matrix.height, array.ravel().tolist())
