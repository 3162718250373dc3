"""The B-steps on planes of bits: the kernels W_l of f(A)^l, from the partial form alone.

As in the kernels' B-steps, a vector is read as one polynomial for each Krylov sequence. A
combination of relations that f divides has a quotient in W_1. If a vector of W_l, with relations
added, is divisible again, its quotient is in W_(l+1). If not, it generates a chain of size l.

There the elimination is over the field of a root of f. Here it is over the field itself, on the
multiples of each relation by 1, x, ..., x^(d-1), so that it is made of packed products. Those d
rows stay together, and they rise to the next level or stay behind as one.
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
    """The chains of one size l. The rows are coordinates in the partial form's basis.

    With the layers of smaller sizes, `lower` spans W_(l-1) + f(A) W_(l+1). `top_levels` has d rows
    for each chain, and completes that space to W_l. The first of each d is a generator.
    """

    size: int
    lower: PackedMatrix
    top_levels: PackedMatrix


def layers_of(form: PackedForm, factor: PackedMatrix) -> list[Layer]:
    """Return the layers of a monic irreducible polynomial, by ascending size."""
    multiplicity = 0
    sequence_count = 0  # up to the last sequence whose polynomial the factor divides
    for poly, sequences in form.distinct_polynomials:
        exponent, _ = valuation(poly, factor)
        if exponent:
            multiplicity += exponent * len(sequences)
            sequence_count = max(sequence_count, sequences[-1] + 1)
    if sequence_count == 0:
        return []
    if sequence_count == 1:
        return [_within_the_first_sequence(form, factor)]
    return _climb(form, factor, sequence_count, multiplicity * degree(factor))


def _within_the_first_sequence(form: PackedForm, factor: PackedMatrix) -> Layer:
    """Return the one chain of a factor of m_0 alone. If m_0 = f^s g, its generator is g(A) w_0."""
    poly, d = form.sequence_polynomials[0], degree(factor)
    size, generator = valuation(poly, factor)
    lower = multiples(multiply(generator, factor), poly, (size - 1) * d, 1)
    return Layer(size, lower, multiples(generator, poly, d, 1))


def _climb(form: PackedForm, factor: PackedMatrix, count: int, dimension: int) -> list[Layer]:
    """Return the layers of a factor whose space has this dimension, within `count` sequences.

    Each level is one elimination, on rows that hold three things side by side: a vector (n
    columns), its quotient by f (n) and its remainder (d for each sequence). Only the remainders
    have pivots. So a row without a pivot is a vector that f divides, and it rises.
    """
    ring, d, offsets = factor.ring, degree(factor), np.array(form.offsets[: count + 1])
    n, degrees = int(offsets[-1]), np.diff(offsets)
    # For the division, each polynomial is padded with room for d more terms. It leaves the
    # remainder in the first d places, and the quotient after them.
    bounds = offsets + d * np.arange(count + 1)
    padded = np.full(bounds[-1], -1)  # the column that goes to each place; -1 gives a zero
    padded[spans(bounds[:-1], degrees)] = np.arange(n)
    quotients, remainders = spans(bounds[:-1] + d, degrees), spans(bounds[:-1], np.full(count, d))
    quotients_then_remainders = np.append(quotients, remainders)
    indivisible = Echelon(ring, count * d, 2 * n + count * d, carried=2 * n)

    def divide(vectors: PackedMatrix, dividends: PackedMatrix) -> tuple[PackedMatrix, PackedMatrix]:
        """Return the reduced rows that f divides, and those of `vectors` that stay behind.

        `dividends` has the padded polynomials of each vector in a column, and is used up.
        """
        divide_columns(dividends, bounds.tolist(), factor)
        rows = side_by_side(vectors, dividends.take(quotients_then_remainders).transposed())
        rises = indivisible.extend(rows) < 0
        return rows.take(np.flatnonzero(rises)), vectors.take(np.flatnonzero(~rises))

    # Level 0: the relations, each with the leading 1 of its m_i. As vectors they are zero.
    relations = form.relations.rows(0, count).take_columns(padded)
    for i, place in enumerate((bounds[1:] - d).tolist()):
        relations[i, place] = 1
    zeros = PackedMatrix(ring, count * d, n)
    rising, _ = divide(zeros, _with_multiples(relations, d).transposed())

    layers, lower, size = [], [PackedMatrix(ring, 0, n)], 1
    missing = dimension - rising.height
    while missing > 0 and rising.height:
        level = rising.columns(n, 2 * n)  # the quotients, which lie in W_size
        rising, top_levels = divide(level, level.transposed().take(padded))
        lower.append(rising.columns(0, n))
        if top_levels.height:
            layers.append(Layer(size, stacked(lower), top_levels))
            del lower[1:]
        size, missing = size + 1, missing - rising.height
    # The space is complete, so nothing in the last level can rise.
    return [*layers, Layer(size, stacked(lower), rising.columns(n, 2 * n))]


def _with_multiples(rows: PackedMatrix, d: int) -> PackedMatrix:
    """Return p, x p, ..., x^(d-1) p for each row p in turn. The rows must have room to shift."""
    count = rows.height
    by_power = PackedMatrix(rows.ring, count * d, rows.width)
    by_power.place(0, 0, rows)
    powers = 1
    while powers < d:  # shifting all that there is doubles it
        known = by_power.rows(0, count * min(powers, d - powers))
        by_power.place(count * powers, powers, known.columns(0, rows.width - powers))
        powers *= 2
    return by_power.take(np.arange(count * d).reshape(d, count).T.ravel())
