"""The B-steps find the kernels W_l of the powers of f(A), from the packed partial form alone.

As in the kernels' B-steps, a vector is one polynomial for each sequence, and a combination of
relations that f divides has a quotient in W_1. Here the elimination is over the field itself, on
the multiples of each relation by 1, x, ..., x^(d - 1), so that it is made of packed products. Those
d rows stay together, and they rise to the next level or stay behind as one.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_polynomial import divide_columns, multiples, multiply
from jordan_fast._linalg.packed.a_steps import PackedForm
from jordan_fast._linalg.packed.gauss_jordan import Echelon
from jordan_fast._linalg.packed.matrices import side_by_side, stacked
from jordan_fast._linalg.packed.polynomials import degree, valuation
from jordan_fast._linalg.sparse import spans


class Layer(NamedTuple):
    """A layer is a size l that some chains have. Its rows are coordinates in the partial form.

    With the earlier layers, `lower` spans W_(l-1) + f(A) W_(l+1), and `tops` complete that to W_l.
    Every d-th of the tops generates a chain.
    """

    size: int
    lower: PackedMatrix
    tops: PackedMatrix


def layers_of(form: PackedForm, factor: PackedMatrix) -> list[Layer]:
    """Return the layers of a monic irreducible polynomial, by ascending size."""
    multiplicity = reach = 0
    for poly, sequences in form.distinct_polynomials:
        if power := valuation(poly, factor)[0]:
            multiplicity += power * len(sequences)
            reach = max(reach, sequences[-1] + 1)
    if reach <= 1:
        return [_within_the_first_sequence(form, factor)] if reach else []
    return _climb(form, factor, reach, multiplicity * degree(factor))


def _within_the_first_sequence(form: PackedForm, factor: PackedMatrix) -> Layer:
    own, d = form.own_polynomials[0], degree(factor)
    size, top = valuation(own, factor)
    lower = multiples(multiply(top, factor), own, (size - 1) * d, 1)
    return Layer(size, lower, multiples(top, own, d, 1))


def _climb(form: PackedForm, factor: PackedMatrix, reach: int, dimension: int) -> list[Layer]:
    """Eliminate level by level, on rows that hold a vector, its quotient and its remainder."""
    ring, d, offsets = factor.ring, degree(factor), np.array(form.offsets[: reach + 1])
    n, degrees = int(offsets[-1]), np.diff(offsets)
    bounds = offsets + d * np.arange(reach + 1)  # each polynomial has room for d more terms
    padding = np.full(bounds[-1], -1)
    padding[spans(bounds[:-1], degrees)] = np.arange(n)
    parts = np.append(spans(bounds[:-1] + d, degrees), spans(bounds[:-1], np.full(reach, d)))
    finished = Echelon(ring, reach * d, 2 * n + reach * d, carried=2 * n)

    def lift(level: PackedMatrix, columns: PackedMatrix) -> tuple[PackedMatrix, PackedMatrix]:
        """Return the rows that f divides once they are reduced, and the vectors of the others."""
        divide_columns(columns, bounds.tolist(), factor)
        rows = side_by_side(level, columns.take(parts).transposed())
        rises = finished.extend(rows) < 0
        return rows.take(np.flatnonzero(rises)), level.take(np.flatnonzero(~rises))

    relations = form.relations.rows(0, reach).take_columns(padding)
    for position in enumerate((bounds[1:] - d).tolist()):
        relations[position] = 1
    rising, _ = lift(PackedMatrix(ring, reach * d, n), _with_multiples(relations, d).transposed())
    layers, lower, size = [], [PackedMatrix(ring, 0, n)], 1
    while (dimension := dimension - rising.height) > 0 and rising.height:
        level = rising.columns(n, 2 * n)
        rising, tops = lift(level, level.transposed().take(padding))
        lower.append(rising.columns(0, n))
        if tops.height:
            layers.append(Layer(size, stacked(lower), tops))
            del lower[1:]
        size += 1
    return [*layers, Layer(size, stacked(lower), rising.columns(n, 2 * n))]


def _with_multiples(rows: PackedMatrix, d: int) -> PackedMatrix:
    """Follow each row by its shifts by up to d - 1 columns, for which it has room."""
    count, done = rows.height, 1
    result = PackedMatrix(rows.ring, count * d, rows.width)
    result.place(0, 0, rows)
    while done < d:
        known = result.rows(0, count * min(done, d - done))
        result.place(count * done, done, known.columns(0, rows.width - done))
        done *= 2
    return result.take(np.arange(count * d).reshape(d, count).T.ravel())
