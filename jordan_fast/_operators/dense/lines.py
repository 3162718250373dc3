"""A dense matrix over Q whose rows, or whose columns, keep denominators of their own.

A Markov chain or a circuit has another denominator in each row. Their common one D may be as long
as all of them together, and so would be every entry of B = D A. Here the matrix is held as

    [1/2  1/2]     [1/2     ] [1  1]
    [1/3  2/3]  =  [     1/3] [1  2]

or as the transpose of that. To the solvers and the proofs it is still B / D. But B is only ever
formed modulo a prime, where row i is the short row times D / d_i, and exact chains multiply by the
short rows alone.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat
from numpy.typing import NDArray

from jordan_fast._domains.numbers.rationals import QQ, as_fractions
from jordan_fast._kernels import conversion
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._linalg.dense import weight_of
from jordan_fast._linalg.exact_fractions import (
    Sharing,
    cleared_lengths,
    cleared_row,
    cleared_rows,
    divided,
    least_common_multiple,
)
from jordan_fast._linalg.exact_integers import integer_bytes, integer_product
from jordan_fast._linalg.modular.bounds import pencil_bits
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.dense.reductions import Reductions
from jordan_fast._operators.dense.scaled import Lines, ScaledOperator
from jordan_fast._operators.dense.wide_chains import Fractions, WideEvaluator, product_by
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.limits import (
    MAX_SCALED_BYTES,
    check_denominator,
    check_memory,
    check_weight,
)
from jordan_fast._runtime.time_limits import stoppable

_MOST_LINE_BITS = 1 << 16  # beyond, each prime's pass over the digits outweighs what lines save
_HARMLESS_BYTES = 1 << 22  # in B, up to which its nonzeros are not worth counting


class Layout(NamedTuple):
    """Which lines have the denominators, and how long the numbers of each are at most."""

    by_columns: bool
    lengths: list[int]


def line_operator(matrix: fmpq_mat) -> LineOperator | None:
    """Return the operator of a copy of a square matrix, or None if one denominator suits it."""
    layout = _layout_of(matrix)
    return None if layout is None else LineOperator(fmpq_mat(matrix), layout)


def _layout_of(matrix: fmpq_mat) -> Layout | None:
    """Return the layout whose lines are shorter, or None if one denominator does about as well."""
    n = matrix.nrows()
    # Each row and each column is as long as its entry on the diagonal, or longer.
    diagonal_bits = sum(matrix[i, i].q.bit_length() for i in range(n))
    if cleared_lengths(matrix, Sharing.WHOLE, 2 * diagonal_bits // n) is not None:
        return None
    rows = cleared_lengths(matrix, Sharing.ROWS, _MOST_LINE_BITS)
    most_bits = _MOST_LINE_BITS if rows is None else min(_MOST_LINE_BITS, sum(rows))
    columns = cleared_lengths(matrix, Sharing.COLUMNS, most_bits)
    layouts = [Layout(False, rows or []), Layout(True, columns or [])]
    layouts = [layout for layout in layouts if len(layout.lengths) == n]
    if not layouts:
        return None
    best = min(layouts, key=lambda layout: sum(layout.lengths))
    total_bits = sum(best.lengths)
    is_alike = cleared_lengths(matrix, Sharing.WHOLE, 2 * total_bits // n) is not None
    return None if is_alike or n * total_bits // 8 > MAX_SCALED_BYTES else best


class LineOperator(ScaledOperator):
    """A matrix over Q, as short lines. It takes the fractions over, and nobody may change them.

    No kernel copies the entries, so the proofs may rely on every dense form of the matrix. A sparse
    copy is guarded, as any other is.
    """

    def __init__(self, fractions: fmpq_mat, layout: Layout) -> None:
        self.field, self.n, self.layout = QQ, fractions.nrows(), layout
        self.exact = self._fractions = fractions

    def bare(self) -> Self:
        copy = self._with_the_same_lines(self._fractions, self.layout.by_columns)
        copy.labels = self.labels
        return copy

    def transposed(self) -> Self:
        return self._with_the_same_lines(self._fractions.transpose(), not self.layout.by_columns)

    def _with_the_same_lines(self, fractions: fmpq_mat, by_columns: bool) -> Self:
        other = type(self)(fractions, Layout(by_columns, self.layout.lengths))
        if "_cleared_lines" in vars(self):
            other._cleared_lines = self._cleared_lines
        if "lines" in vars(self):
            numerators, denominators, was_by_columns = self.lines
            if by_columns != was_by_columns:
                check_weight(weight_of(numerators))
                numerators = numerators.transpose()
            other.lines = Lines(numerators, denominators, by_columns)
        return other

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...], dict[str, object]]:
        return type(self), (self._fractions, self.layout), {"labels": self.labels}

    # The lines

    @cached_property
    def _cleared_lines(self) -> list[tuple[fmpz_mat, fmpz]]:
        """Each line as 1 x n integers, with its denominator."""
        fractions, (by_columns, lengths), n = self._fractions, self.layout, self.n

        def line(k: int) -> fmpq_mat:
            cells = ((i, k) if by_columns else (k, i) for i in range(n))
            return fmpq_mat(1, n, [fractions[cell] for cell in cells])

        return [cleared_row(line(k), max(lengths)) for k in stoppable(range(n))]

    def _joined(self, lines: Iterator[fmpz_mat]) -> fmpz_mat:
        """Return the n x n matrix that has these lines where A has its own."""
        check_memory(3 * integer_bytes(self.n**2, sum(self.layout.lengths) // self.n))
        rows = fmpz_mat(self.n, self.n, [x for line in stoppable(lines) for x in line.entries()])
        return rows.transpose() if self.layout.by_columns else rows

    @cached_property
    def lines(self) -> Lines:
        numerators = self._joined(line for line, _ in self._cleared_lines)
        return Lines(numerators, [d for _, d in self._cleared_lines], self.layout.by_columns)

    @property
    def line_bits(self) -> int:
        return min(max(self.layout.lengths), self.bits - 1)

    @cached_property
    def measure_scale(self) -> int:
        return math.prod(map(int, stoppable(self.lines.denominators)))

    @cached_property
    def measure_bits(self) -> float:
        """A bound on log2 of the Mahler measure of A's polynomial, times `measure_scale`."""
        lengths = [conversion.most_bits(line) for line, _ in self._cleared_lines]
        return pencil_bits(lengths, self.lines.denominators)

    # A as B / D

    @cached_property
    def denominator(self) -> int:  # type: ignore[override]
        return int(least_common_multiple(self.lines.denominators))

    @cached_property
    def _cofactors(self) -> list[fmpz]:
        """D / d_i, which takes line i to that of B."""
        common = fmpz(self.denominator)
        check_memory(integer_bytes(self.n, common.bit_length()))
        return [common // own for own in stoppable(self.lines.denominators)]

    @cached_property
    def bits(self) -> int:  # type: ignore[override]
        pairs = zip(self._cleared_lines, self._cofactors, strict=True)
        return max(conversion.most_bits(line) + times.bit_length() for (line, _), times in pairs)

    @cached_property
    def coefficients(self) -> list[fmpz_mat]:  # type: ignore[override]
        self.check_room_for_one_denominator()
        pairs = zip(self._cleared_lines, self._cofactors, strict=True)
        return [self._joined(line * cofactor for (line, _), cofactor in pairs)]

    def check_room_for_one_denominator(self) -> None:
        bits = self.denominator.bit_length()
        if bits * self.n**2 // 8 > _HARMLESS_BYTES:
            check_denominator(bits, self.count_nonzeros(self.n**2))

    def congruent_coefficients(self, prime: int) -> list[fmpz_mat]:
        pairs = zip(self._cleared_lines, self._cofactors, strict=True)
        return [self._joined(line * (cofactor % prime) for (line, _), cofactor in pairs)]

    def multiple(self) -> tuple[Matrix, int]:
        return self._fractions, 1

    @cached_property
    def fingerprint(self) -> int:
        _, words = conversion.pack(self.lines.numerators)
        return zlib.crc32(words.tobytes()) + self.denominator % 2**32

    def count_nonzeros(self, most: int) -> int:
        positions = conversion.nonzeros(self.lines.numerators, most)
        return self.n**2 if positions is None else len(positions)

    def sparse_entries(self) -> Sparse:
        positions = conversion.nonzeros(self.lines.numerators, self.n**2)
        rows, columns = np.divmod(np.array(positions, np.int64), self.n)
        cells = zip(rows.tolist(), columns.tolist(), strict=True)
        values = values_of(QQ.plain(self._fractions[cell]) for cell in stoppable(cells))
        return Sparse.of(QQ, (self.n, self.n), rows, columns, values)

    def left_product(self, rows: Matrix) -> Matrix:
        numerators, denominators, by_columns = self.lines
        whole, scales = cleared_rows(as_fractions(rows))
        if by_columns:
            return divided(integer_product(whole, numerators), scales, denominators)
        whole, scales = cleared_rows(divided(whole, scales, denominators))
        return divided(integer_product(whole, numerators), scales)

    @cached_property
    def reductions(self) -> Reductions:
        return Reductions(self, None, False, _ResiduesByLines(self.lines, self._cofactors))

    @cached_property
    def _wide(self) -> WideEvaluator:
        return WideEvaluator(self, _ProductByLines(self.lines))


class _ResiduesByLines:
    """This reduces B modulo primes, from the short lines and their cofactors."""

    def __init__(self, lines: Lines, cofactors: list[fmpz]) -> None:
        self._numerators, self._cofactors = Limbs(lines.numerators), Limbs(fmpz_mat([cofactors]))
        self._n, self._by_columns = len(cofactors), lines.by_columns

    def residues(self, primes: list[int]) -> NDArray[np.float64]:
        """Return for each prime the n^2 entries, as products of two residues: below 2^50."""
        shape = (len(primes), 1, self._n) if self._by_columns else (len(primes), self._n, 1)
        entries = self._numerators.residues(primes).reshape(len(primes), self._n, self._n)
        return (entries * self._cofactors.residues(primes).reshape(shape)).reshape(len(primes), -1)


class _ProductByLines:
    """This takes v to A v. It divides by the denominators after the rows, or before the columns."""

    def __init__(self, lines: Lines) -> None:
        self._times_numerators, self._lines = product_by(lines.numerators), lines
        self._worst_bits = sum(d.bit_length() for d in lines.denominators)

    def __call__(self, vector: fmpz_mat) -> Fractions:
        if not self._lines.by_columns:
            return self._divided(self._times_numerators(vector))
        numerators, denominator = self._divided(vector)
        return self._times_numerators(numerators), denominator

    def _divided(self, vector: fmpz_mat) -> Fractions:
        pairs = zip(vector.entries(), self._lines.denominators, strict=True)
        quotients = fmpq_mat([[fmpq(*pair) for pair in stoppable(pairs)]])
        return cleared_row(quotients, conversion.most_bits(vector) + self._worst_bits)
