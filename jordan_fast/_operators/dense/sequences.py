"""The Krylov sequences of a matrix of short integers are computed exactly here, in wide limbs.

A factor with long coefficients would force short limbs on the kernel that evaluates its chains. So
the sequence is computed without it, and python-flint then sums the f_k B^k v.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from flint import fmpz_mat

from jordan_fast._kernels import conversion
from jordan_fast._kernels.chains import ChainEvaluator
from jordan_fast._kernels.integer_ring import SHORT_LIMB_BITS, IntegerRing
from jordan_fast._kernels.products import Multiplier
from jordan_fast._operators.dense.sharing import Tally
from jordan_fast._operators.operator import Placement
from jordan_fast._runtime import tuning


class ExactSequences:
    """A sequence comes in stretches: rows v, B v, ..., of which the last starts the next one."""

    def __init__(self, multiplier: Multiplier, row_sum: int) -> None:
        # A row of B times limbs of size 2^(bits - 1) stays below 2^52.
        bits = min(max(53 - row_sum.bit_length(), SHORT_LIMB_BITS), 51)
        self._multiplier, self._ring = multiplier, IntegerRing(bits)
        self._kept: tuple[fmpz_mat, int, list[fmpz_mat]] | None = None

    def stretches(self, start: fmpz_mat, steps: int) -> Iterator[fmpz_mat]:
        ring = self._ring
        for first in range(0, steps, tuning.STRETCH_STEPS):
            count = min(tuning.STRETCH_STEPS, steps - first) + 1
            rows, no_factor = fmpz_mat(count, start.ncols()), ring.vector(fmpz_mat(1, count))
            evaluator = ChainEvaluator(
                self._multiplier, ring, [ring.vector(start)], [no_factor], [range(count)], [rows]
            )
            while evaluator.active:
                evaluator.advance(tuning.WORK_BETWEEN_REPORTS)
            start = last_row(rows)
            yield rows

    def kept(self, start: fmpz_mat, steps: int) -> Iterator[fmpz_mat]:
        """Yield the same, and keep them all in case a chain turns out to be this sequence."""
        found = []
        for rows in self.stretches(start, steps):
            found.append(rows)
            yield rows
        self._kept = start, steps, found

    def forget(self) -> None:
        self._kept = None

    def _taken(self, start: fmpz_mat, steps: int) -> Iterable[fmpz_mat]:
        kept, self._kept = self._kept, None
        return kept[2] if kept and kept[:2] == (start, steps) else self.stretches(start, steps)

    def evaluate(
        self, placement: Placement, lower: fmpz_mat, vectors: fmpz_mat, tally: Tally
    ) -> bool:
        """Follow a chain whose factor has these lower coefficients. Tell if it ends in zero."""
        top, degree, positions = placement.chain.vector, lower.ncols(), placement.positions
        coefficients = lower.entries()
        for level in range(0, len(positions), degree):
            steps, done = min(degree, len(positions) - level), 0
            total = fmpz_mat(1, top.ncols())
            for rows in self._taken(top, steps):
                count, top = rows.nrows() - 1, last_row(rows)
                total += fmpz_mat([[*coefficients[done : done + count], 0]]) * rows
                conversion.move_rows(vectors, positions[level + done :][:count], rows)
                done += count
                tally(count)
            top += total
        return not top


def last_row(rows: fmpz_mat) -> fmpz_mat:
    return conversion.take_rows(rows, [rows.nrows() - 1])
