"""The product of sparse matrices that hold long fractions, or are dense in part.

`Sparse.times` adds up one term after another. With fractions each addition then costs a gcd, and a
dense part costs a Python operation for each term. So here the rows of the left factor and the
columns of the right one are scaled to integers, the dense part goes to python-flint, and each entry
of the product is cancelled once. The columns of P are like that: a few are long, and dense.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from flint import fmpq, fmpz_mat

from jordan_fast._linalg.exact_integers import integer_product
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.restriction import coordinates_of, from_coordinates, restricted
from jordan_fast._linalg.sparse import Indices, Sparse, Values, values_of
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import check_memory
from jordan_fast._runtime.time_limits import checkpoint, stoppable

_LEAST_HEAVY_WORK = 800  # over tuning.DENSE_PRODUCT_RATIO: the fewest terms of a heavy inner index
_BYTES_FOR_AN_ENTRY = 64  # of the dense part of a product, with its Python integer and its position


def product(left: Sparse, right: Sparse) -> Sparse:
    """Return left * right, for matrices over one field."""
    field = left.field
    if left.width != right.height:
        raise ValueError("the shapes of the matrices do not match")
    if field.degree > 1 and isinstance(field, CoordinateField):
        return from_coordinates(field, product(restricted(left), coordinates_of(right)))
    if not set(map(type, [*left.values, *right.values])) <= {int, fmpq}:
        return left.times(right)
    if left.width == 1 and not field.characteristic:
        return _outer_product(left, right)  # a product of two fractions takes shorter gcds
    left_rows, row_scales = _whole_columns(left.transpose())
    right_columns, column_scales = _whole_columns(right)
    whole = _whole_product(left_rows.transpose(), right_columns)
    denominators = row_scales[whole.rows] * column_scales[whole.columns]
    return whole._replace(values=values_of(_quotients(field, whole.values, denominators)))


def _outer_product(column: Sparse, row: Sparse) -> Sparse:
    """Return an m x 1 times a 1 x n matrix over Q. Equal entries share their products.

    One of the two eigenvectors of a Markov chain is constant, so its limit takes only n of them.
    """
    field, height, width = column.field, len(column.values), len(row.values)
    check_memory(_BYTES_FOR_AN_ENTRY * height * width)
    (row_codes, row_values), (codes, values) = _distinct(row.values), _distinct(column.values)
    products = values_of(field.plain(x * y) for x in stoppable(row_values) for y in values)
    table = products.reshape(len(row_values), len(values))
    entries = table[np.ix_(row_codes, codes)].ravel()
    return Sparse(field, column.height, row.starts * height, np.tile(column.rows, width), entries)


def _distinct(values: Values) -> tuple[Indices, list[int | fmpq]]:
    """Return `codes` and the distinct rational numbers, of which values[k] is number codes[k]."""
    keys = [(int(x.numerator), int(x.denominator)) for x in values]  # quicker to hash than x
    value_of_key = dict(zip(keys, values, strict=True))
    code_of_key = {key: code for code, key in enumerate(value_of_key)}
    return np.array([code_of_key[key] for key in keys], np.intp), list(value_of_key.values())


def _quotients(
    field: EntryField, numerators: Values, denominators: Values
) -> Iterator[Scalar | int]:
    for numerator, denominator in zip(numerators, denominators, strict=True):
        if denominator == 1:
            yield numerator
        else:
            checkpoint()
            yield field.plain(fmpq(numerator, denominator))


def _whole_columns(matrix: Sparse) -> tuple[Sparse, Values]:
    """Return a matrix with each column scaled to integers, and the scale of each column."""
    return whole_runs(matrix, matrix.starts.tolist())


def _whole_product(left: Sparse, right: Sparse) -> Sparse:
    """Return the product of two matrices of integers.

    It is the sum over the inner indices k of column k of `left` times row k of `right`. The heavy
    indices, which have the most terms, go to python-flint if together they are dense enough.
    """
    ratio = tuning.DENSE_PRODUCT_RATIO  # how many of python-flint's terms cost as much as one here
    terms = left.lengths * np.bincount(right.rows, minlength=right.height)
    heavy = np.flatnonzero(terms * ratio >= max(terms.max(initial=0), _LEAST_HEAVY_WORK))
    heavy_columns, heavy_rows = left.take(heavy), right.transpose().take(heavy)
    rows, columns = np.unique(heavy_columns.rows), np.unique(heavy_rows.rows)  # that they reach
    if len(rows) * len(heavy) * len(columns) >= ratio * terms[heavy].sum():
        return left.times(right)

    check_memory(_BYTES_FOR_AN_ENTRY * len(rows) * len(columns))
    left_block = _dense_rows(heavy_columns.transpose().take(rows))
    right_block_transposed = _dense_rows(heavy_rows.transpose().take(columns))
    # The transposed product lists its entries column by column, which is the order of a Sparse.
    transposed = integer_product(right_block_transposed, left_block.transpose())
    values = values_of(map(int, transposed.entries()))
    positions = np.tile(rows, len(columns)), np.repeat(columns, len(rows))
    heavy_part = Sparse.of(left.field, (left.height, right.width), *positions, values)
    return heavy_part.plus(left.times(right.without_rows(heavy)))


def _dense_rows(matrix: Sparse) -> fmpz_mat:
    """Return the dense matrix whose rows are the columns of a sparse matrix of integers."""
    array = np.zeros((matrix.width, matrix.height), object)
    array[matrix.columns, matrix.rows] = matrix.values
    return fmpz_mat(matrix.width, matrix.height, array.ravel().tolist())


def whole_runs(matrix: Sparse, bounds: Sequence[int]) -> tuple[Sparse, Values]:
    """Scale each run of a rational matrix's entries by the least number that makes it whole.

    Run k is values[bounds[k] : bounds[k + 1]]. Return the new matrix, and the scale of each run.
    """
    values = matrix.values.tolist()
    if set(map(type, values)) <= {int}:
        return matrix, np.ones(len(bounds) - 1, object)
    scales, integers = [], []
    for start, stop in pairwise(bounds):
        checkpoint()
        run = values[start:stop]
        scale = math.lcm(*{int(x.denominator) for x in run})
        integers += [int(x.numerator * (scale // x.denominator)) for x in run]
        scales.append(scale)
    return matrix._replace(values=values_of(integers)), values_of(scales)
