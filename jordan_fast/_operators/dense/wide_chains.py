"""With large entries or denominators, chains are evaluated one at a time and in lowest terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import fmpz, fmpz_mat

from jordan_fast._kernels import conversion
from jordan_fast._kernels.integer_ring import MAX_LIMB_TERMS, SHORT_LIMB_BITS
from jordan_fast._kernels.products import WideMultiplier
from jordan_fast._operators.dense.base import CoefficientOperator
from jordan_fast._operators.dense.coefficients import (
    CoefficientVectors,
    generator_table,
    multiplication_tables,
)
from jordan_fast._operators.dense.sharing import Tally
from jordan_fast._operators.operator import SKIPPED, Placement
from jordan_fast._runtime import tuning

Fractions = tuple[fmpz_mat, "fmpz | int"]  # a vector of integers, and what to divide it by


class WideEvaluator:
    def __init__(self, matrix: CoefficientOperator) -> None:
        self._field, self._denominator = matrix.field, matrix.denominator
        self._is_tiny = matrix.is_tiny
        self._products = [_product_by(coefficient) for coefficient in matrix.coefficients]
        self._generator = generator_table(matrix.field) if matrix.coefficients[1:] else fmpz(0)

    def _times_b(self, vector: fmpz_mat) -> fmpz_mat:
        image = self._products[-1](vector)
        for times in self._products[-2::-1]:
            image = self._generator * image + times(vector)
        return image

    def evaluate_chains(
        self, placement: Placement, as_basis: bool, vectors: CoefficientVectors, tally: Tally
    ) -> bool:
        (factor, _, _), positions = placement
        r, degree = self._field.degree, factor.degree()
        row, below = multiplication_tables(self._field, factor.coeffs()[:-1])
        entries = row.entries()
        tables: Sequence[fmpz | fmpz_mat] = entries
        if r > 1:
            tables = [fmpz_mat(r, r, entries[k : k + r * r]) for k in range(0, len(entries), r * r)]
        current: Fractions = placement.chain.vector, 1
        kept, total = [], None
        for step, position in enumerate(positions):
            vector, divisor = current
            if as_basis:
                kept.append(current)
            elif position != SKIPPED:
                vectors.put(position, vector)
            total = _sum((tables[step % degree] * vector, divisor * below), total)
            current = self._times_b(vector), divisor * self._denominator
            if (step + 1) % degree == 0:
                current, total = _sum(current, total), None
            current = _cancelled(*current)
            if not self._is_tiny:
                tally(1)
        if self._is_tiny:
            tally(len(positions))
        if as_basis:
            _put_whole(kept, positions, vectors)
        return not current[0]


def _product_by(matrix: fmpz_mat) -> Callable[[fmpz_mat], fmpz_mat]:
    """Return a product by the matrix: in limbs, unless it is small or a few entries are huge."""
    if (n := matrix.nrows()) >= tuning.WIDE_PRODUCT_ROWS:
        most = min(MAX_LIMB_TERMS // n, tuning.WIDE_PRODUCT_DOUBLES // n**2)
        if conversion.most_bits(matrix) // SHORT_LIMB_BITS + 2 <= min(
            most, tuning.WIDE_PRODUCT_LIMBS
        ):
            return WideMultiplier(matrix).times
    transposed = matrix.transpose()
    return lambda vector: vector * transposed


def _sum(first: Fractions, second: Fractions | None) -> Fractions:
    if second is None:
        return first
    (u, c), (v, d) = first, second
    if c == d:
        return u + v, c
    common = fmpz(c).lcm(d)
    return u * (common // c) + v * (common // d), common


def _cancelled(vector: fmpz_mat, divisor: fmpz | int) -> Fractions:
    common = 1 if divisor == 1 else conversion.content(vector, divisor)
    return (vector, divisor) if common == 1 else (vector / common, divisor // common)


def put_chain(
    steps: Sequence[Fractions], positions: Sequence[int], vectors: CoefficientVectors
) -> None:
    """Store the least multiple of a chain that is whole."""
    _put_whole([_cancelled(*step) for step in steps], positions, vectors)


def _put_whole(
    steps: Sequence[Fractions], positions: Sequence[int], vectors: CoefficientVectors
) -> None:
    scale: fmpz | int = 1
    for _, divisor in steps:
        scale = scale if divisor == 1 else fmpz(divisor).lcm(scale)
    for (vector, divisor), position in zip(steps, positions, strict=True):
        vectors.put(position, vector if divisor == scale else vector * (scale // divisor))
