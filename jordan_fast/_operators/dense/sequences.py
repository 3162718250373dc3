"""Exact Krylov sequences v, B v, B^2 v, ... of a matrix of short integers.

A dense matrix usually has one irreducible factor f, of degree n and with long coefficients. Those
would force short limbs on the kernel that follows chains. So the sequence is computed without them,
in the longest limbs that B allows, and python-flint then sums the f_k B^k v.

The search may find f from the very sequence that turns out to be its chain. So the last sequence
can be kept, and the proof then need not compute it again.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from flint import fmpz_mat

from jordan_fast._kernels import conversion
from jordan_fast._kernels.chains import ChainEvaluator
from jordan_fast._kernels.integer_ring import SHORT_LIMB_BITS, IntegerRing
from jordan_fast._kernels.products import Multiplier
from jordan_fast._operators.operator import Placement, StepCounter
from jordan_fast._runtime import tuning

EXACT_BITS = 52  # sums in doubles are kept below 2^52
_LONGEST_LIMB_BITS = 51


def longest_limb_bits(weight: int) -> int:
    """Return the most bits that a limb may have in a sum whose |coefficients| add up to `weight`.

    A limb of b bits has a size of at most 2^(b - 1), and the sum must stay below 2^EXACT_BITS.
    """
    return min(EXACT_BITS + 1 - weight.bit_length(), _LONGEST_LIMB_BITS)


class _KeptSequence(NamedTuple):
    start: fmpz_mat
    steps: int
    stretches: list[fmpz_mat]


class ExactSequences:
    """A source of B's Krylov sequences. `row_sum` bounds the absolute values in a row of B, summed.

    A sequence comes in stretches. Each has the rows v, B v, ..., B^k v, and its last row is also
    the first of the next stretch.
    """

    def __init__(self, multiplier: Multiplier, row_sum: int) -> None:
        bits = max(longest_limb_bits(row_sum), SHORT_LIMB_BITS)
        self._multiplier, self._ring = multiplier, IntegerRing(bits)
        self._kept: _KeptSequence | None = None

    def stretches(self, start: fmpz_mat, steps: int) -> Iterator[fmpz_mat]:
        """Yield the stretches from a 1 x n `start` up to B^steps start."""
        ring = self._ring
        for first_step in range(0, steps, tuning.STRETCH_STEPS):
            count = min(tuning.STRETCH_STEPS, steps - first_step) + 1
            rows = conversion.zeros(count, start.ncols())
            # A sequence is one level of a chain of x^count, whose lower coefficients are zero.
            power_of_x = ring.vector(fmpz_mat(1, count))
            evaluator = ChainEvaluator(
                self._multiplier, ring, [ring.vector(start)], [power_of_x], [range(count)], [rows]
            )
            while evaluator.active:
                evaluator.advance(tuning.WORK_BETWEEN_REPORTS)
            start = last_row(rows)
            yield rows

    def kept(self, start: fmpz_mat, steps: int) -> Iterator[fmpz_mat]:
        """Yield what `stretches` does, and keep it all in case a chain has this sequence."""
        stretches = []
        for rows in self.stretches(start, steps):
            stretches.append(rows)
            yield rows
        self._kept = _KeptSequence(start, steps, stretches)

    def forget(self) -> None:
        """Free the kept sequence, which no chain will have."""
        self._kept = None

    def _kept_or_new(self, start: fmpz_mat, steps: int) -> Iterable[fmpz_mat]:
        """Return stretches that the caller may use up."""
        kept, self._kept = self._kept, None
        if kept is not None and kept.steps == steps and kept.start == start:
            return kept.stretches
        return self.stretches(start, steps)

    def evaluate(
        self, placement: Placement, lower: fmpz_mat, vectors: fmpz_mat, count_steps: StepCounter
    ) -> bool:
        """Follow a chain into the rows of `vectors`, and tell whether it ends in zero.

        `lower` is 1 x d: the coefficients of the factor for B, without the leading 1.
        """
        vector, positions = placement.chain.vector, placement.positions
        degree, coefficients = lower.ncols(), lower.entries()
        for first_step in range(0, len(positions), degree):
            level = positions[first_step : first_step + degree]
            lower_terms, done = fmpz_mat(1, vector.ncols()), 0
            for rows in self._kept_or_new(vector, len(level)):
                count = rows.nrows() - 1  # the last row is counted with the next stretch
                vector = last_row(rows)
                lower_terms += fmpz_mat([[*coefficients[done : done + count], 0]]) * rows
                conversion.move_rows(vectors, level[done : done + count], rows)
                done += count
                count_steps(count)
            vector += lower_terms  # B^d v becomes f(B) v
        return not vector


def last_row(rows: fmpz_mat) -> fmpz_mat:
    """Return a copy of the last row, as a 1 x n matrix."""
    return conversion.take_rows(rows, [rows.nrows() - 1])
