"""Chains of a matrix with long entries or a long denominator, one at a time and in lowest terms.

The kernel that follows chains multiplies by B = D A and never cancels, so its vectors gain a factor
D at each step. Here a vector is a pair of integers and their denominator, and a gcd after each step
keeps it as short as the true vector is. A tiny matrix comes here too, as this needs no set-up.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import fmpz, fmpz_mat

from jordan_fast._kernels import conversion
from jordan_fast._kernels.integer_ring import MAX_LIMB_TERMS, SHORT_LIMB_BITS
from jordan_fast._kernels.products import WideMultiplier
from jordan_fast._linalg.exact_integers import integer_product
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.base import CoefficientOperator
from jordan_fast._operators.dense.coefficients import (
    CoefficientVectors,
    generator_table,
    multiplication_tables,
)
from jordan_fast._operators.operator import SKIPPED, Placement, StepCounter
from jordan_fast._runtime import tuning
from jordan_fast._runtime.time_limits import checkpoint

Fractions = tuple[fmpz_mat, "fmpz | int"]  # a vector: r x n integers, and their denominator


class WideEvaluator:
    """An evaluator of the chains of one matrix, in python-flint's integers.

    `times_a` takes whole vectors v to A v, if the matrix has a better way than B v / D.
    """

    def __init__(
        self, matrix: CoefficientOperator, times_a: Callable[[fmpz_mat], Fractions] | None = None
    ) -> None:
        self._field, self._is_tiny = matrix.field, matrix.is_tiny
        self._times_a = times_a or _product_by_coefficients(matrix)

    def _tables(self, factor: Poly) -> tuple[Sequence[fmpz | fmpz_mat], int]:
        """Return what multiplies a vector by each lower coefficient, and their denominator."""
        r = self._field.degree
        row, denominator = multiplication_tables(self._field, factor.coeffs()[:-1])
        entries = row.entries()
        if r == 1:
            return entries, denominator
        starts = range(0, len(entries), r * r)
        return [fmpz_mat(r, r, entries[start : start + r * r]) for start in starts], denominator

    def evaluate_chain(
        self,
        placement: Placement,
        as_basis: bool,
        vectors: CoefficientVectors,
        count_steps: StepCounter,
    ) -> bool:
        """Follow one chain into `vectors`, and tell whether it ends in zero."""
        chain, positions = placement
        tables, table_denominator = self._tables(chain.factor)
        degree = len(tables)
        current: Fractions = chain.vector, 1
        lower_terms = None  # the sum of f_k A^k v so far in this level
        steps = []
        for step, position in enumerate(positions):
            numerators, denominator = current
            if as_basis:
                steps.append(current)  # their common scale is known only at the end
            elif position != SKIPPED:
                vectors.put(position, numerators)
            k = step % degree
            term = tables[k] * numerators, denominator * table_denominator
            lower_terms = term if lower_terms is None else _sum(term, lower_terms)
            image, divisor = self._times_a(numerators)
            current = image, denominator * divisor
            if k == degree - 1:  # A^d v becomes f(A) v, which starts the next level
                current, lower_terms = _sum(current, lower_terms), None
            current = _in_lowest_terms(*current)
            if not self._is_tiny:
                checkpoint()  # on a pool's thread, `count_steps` has none
                count_steps(1)
        if self._is_tiny:  # a report would cost as much as a step
            count_steps(len(positions))
        if as_basis:
            _put_whole(steps, positions, vectors)
        last_numerators, _ = current
        return not last_numerators


def _product_by_coefficients(matrix: CoefficientOperator) -> Callable[[fmpz_mat], Fractions]:
    """Return the function that takes v to the sum of t^k B_k v / D, by Horner's rule."""
    *lower, highest = map(product_by, matrix.coefficients)
    times_t = generator_table(matrix.field) if lower else fmpz(0)
    denominator = matrix.denominator

    def times_a(vector: fmpz_mat) -> Fractions:
        image = highest(vector)
        for times_coefficient in reversed(lower):
            image = times_t * image + times_coefficient(vector)
        return image, denominator

    return times_a


def product_by(matrix: fmpz_mat) -> Callable[[fmpz_mat], fmpz_mat]:
    """Return the function that multiplies an n x n matrix into each row of its argument.

    The kernel's product in limbs is the quicker, unless the matrix is small or an entry is huge.
    """
    n = matrix.nrows()
    if n >= tuning.WIDE_PRODUCT_ROWS:
        limbs = conversion.most_bits(matrix) // SHORT_LIMB_BITS + 2
        is_exact = limbs * n <= MAX_LIMB_TERMS  # the products in one sum, which stays below 2^53
        fits_memory = limbs * n * n <= tuning.WIDE_PRODUCT_DOUBLES
        if is_exact and fits_memory and limbs <= tuning.WIDE_PRODUCT_LIMBS:
            return WideMultiplier(matrix).times
    transposed = matrix.transpose()
    if n * conversion.most_bits(matrix) > tuning.WHOLE_AUDIT_BITS:  # the vectors soon grow long
        return lambda vector: integer_product(vector, transposed)
    return lambda vector: vector * transposed


def _sum(first: Fractions, second: Fractions) -> Fractions:
    """Return u / c + v / d, over the least common multiple of c and d."""
    (u, c), (v, d) = first, second
    if c == d:
        return u + v, c
    multiple = fmpz(c).lcm(d)
    return u * (multiple // c) + v * (multiple // d), multiple


def _in_lowest_terms(numerators: fmpz_mat, denominator: fmpz | int) -> Fractions:
    divisor = 1 if denominator == 1 else conversion.content(numerators, denominator)
    if divisor == 1:
        return numerators, denominator
    return numerators / divisor, denominator // divisor


def put_chain(
    steps: Sequence[Fractions], positions: Sequence[int], vectors: CoefficientVectors
) -> None:
    """Store the least multiple of a chain that is whole, with steps[k] at positions[k]."""
    cancelled = []
    for step in steps:
        checkpoint()
        cancelled.append(_in_lowest_terms(*step))
    _put_whole(cancelled, positions, vectors)


def _put_whole(
    steps: Sequence[Fractions], positions: Sequence[int], vectors: CoefficientVectors
) -> None:
    """Do what `put_chain` does, for steps that are in lowest terms."""
    scale: fmpz | int = 1
    for _, denominator in steps:
        if denominator != 1:
            scale = fmpz(denominator).lcm(scale)
    for (numerators, denominator), position in zip(steps, positions, strict=True):
        if denominator == scale:
            vectors.put(position, numerators)
        else:
            checkpoint()
            vectors.put(position, numerators * (scale // denominator))
