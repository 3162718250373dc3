"""A dense matrix over Q or a number field, as B / D with B whole.

The search wants B modulo many primes, which `reductions` gives. The proof wants chains in exact
arithmetic, and their route depends on how long the numbers are:

- If B has short entries, it fits the kernels' doubles. A vector of long integers is cut into limbs,
  and all the chains take each step in one product of doubles (`kernel_chains`).
- If a factor then has long coefficients, its Krylov sequence is computed first, and python-flint
  takes the sum (`sequences`).
- If B has long entries, or the powers of D would swell the vectors, each chain is followed alone,
  in lowest terms (`wide_chains`). So is every chain of a tiny matrix.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpz, fmpz_mat

from jordan_fast._kernels import conversion
from jordan_fast._kernels.integer_ring import MAX_LIMB_TERMS, SHORT_LIMB_BITS, IntegerRing
from jordan_fast._kernels.products import MAX_INTEGER_ROW_SUM, Multiplier
from jordan_fast._linalg.modular.bounds import charpoly_bits, size_bits
from jordan_fast._linalg.modular.embeddings import Embeddings, often_splits
from jordan_fast._linalg.modular.primes import PrimeStream
from jordan_fast._linalg.sparse import triangular_blocks
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.dense.base import CoefficientOperator
from jordan_fast._operators.dense.coefficients import CoefficientVectors, multiplication_tables
from jordan_fast._operators.dense.kernel_chains import distinct_factors, evaluate_in_kernel
from jordan_fast._operators.dense.reductions import Reduction, Reductions
from jordan_fast._operators.dense.sequences import EXACT_BITS, ExactSequences, longest_limb_bits
from jordan_fast._operators.dense.wide_chains import WideEvaluator, put_chain
from jordan_fast._operators.operator import Placement, StepCounter
from jordan_fast._operators.residue_fields import Embedded, ResidueField
from jordan_fast._runtime import tuning
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.time_limits import checkpoint

_MOST_ENTRY_BITS = 30  # as MAX_INTEGER_ROW_SUM is 2^30

Tables = dict[int, fmpz_mat]  # as `evaluate_in_kernel` takes them, under each factor's id


class _InDoubles(NamedTuple):
    """B over the integers, as the kernels multiply by it."""

    multiplier: Multiplier
    row_sum: int  # the greatest sum of the absolute values in a row


class Lines(NamedTuple):
    """A rational A is D^-1 B, or `by_columns` B D^-1, where the diagonal D has the denominators."""

    numerators: fmpz_mat
    denominators: Sequence[fmpz]
    by_columns: bool


class ScaledOperator(CoefficientOperator):
    """A matrix over Q or a number field."""

    _first_reduction: Reduction | None = None

    @property
    def is_rational(self) -> bool:
        return self.field.degree == 1

    @cached_property
    def lines(self) -> Lines:
        """A matrix over Q, with a denominator for each line. Here they are all the same."""
        return Lines(self.coefficients[0], [fmpz(self.denominator)] * self.n, False)

    @property
    def line_bits(self) -> int:
        """A bound on the length of the numerators in `lines`."""
        return self.bits

    @cached_property
    def measure_scale(self) -> int | None:
        """The multiple of A's polynomial that `measure_bits` is about; None if that is B's."""
        return None

    def multiple(self) -> tuple[Matrix, int]:
        return self.field.from_coefficients(self.coefficients), self.denominator

    @cached_property
    def _in_doubles(self) -> _InDoubles | None:
        """The flattened B for the kernels, or None if its entries are too large."""
        r, modulus = self.field.degree, self.field.defining_polynomial
        # An entry of the flattened B is a sum of r terms, each multiplied by t up to r - 1 times.
        # Each time makes a coordinate at most 1 + max |modulus| times as large.
        growth_bits = (r * (1 + max(map(abs, modulus))) ** (r - 1)).bit_length()
        if self.bits + growth_bits > EXACT_BITS:
            return None
        doubles = self.flattened()
        row_sum = int(np.abs(doubles).sum(axis=1).max())
        if row_sum >= MAX_INTEGER_ROW_SUM:
            return None
        ring = IntegerRing()
        return _InDoubles(Multiplier(ring, ring.pack(doubles)), row_sum)

    @cached_property
    def sequences(self) -> ExactSequences | None:
        """The source of B's exact Krylov sequences, or None unless B has short integers."""
        if not self.is_rational or self._in_doubles is None:
            return None
        return ExactSequences(*self._in_doubles)

    @cached_property
    def _wide(self) -> WideEvaluator:
        return WideEvaluator(self)

    @cached_property
    def splits(self) -> bool:
        """Whether primes that split are preferred. A small matrix would not repay their search."""
        if self.is_rational or self.n < tuning.SPLIT_PRIME_ROWS:
            return False
        return often_splits(tuple(self.field.defining_polynomial))

    @cached_property
    def reductions(self) -> Reductions:
        """The source of B's partial forms modulo primes."""
        in_doubles = self._in_doubles if self.is_rational else None
        return Reductions(self, in_doubles.multiplier if in_doubles else None, self.splits)

    def primes(self, at_random: bool = False) -> PrimeStream:
        """Return primes that do not divide D. Unless they are random, B decides which they are."""
        modulus = self.field.defining_polynomial
        is_preferred = (lambda p: Embeddings(modulus, p).are_all) if self.splits else None
        return PrimeStream(self.fingerprint, self.denominator, at_random, is_preferred)

    def reduction(self, prime: int) -> Reduction | None:
        """Return the reduction modulo a prime, or None if the prime is unlucky.

        The first one is kept, since the planner, the solver and the proof all begin with it.
        """
        first = self._first_reduction
        if first is not None and first.prime == prime:
            return first
        reduction = next(self.reductions.at([prime], []), None)
        if first is None:
            self._first_reduction = reduction
        return reduction

    def embedded_reductions(self) -> Iterator[tuple[Reduction, Embedded]]:
        """Yield reductions that have GF(p) for a residue field, each with that field.

        The first prime is the usual one, whose reduction is kept. The later ones are random.
        """
        first = self._first_reduction
        prime = self.primes().take(1)[0] if first is None else first.prime
        random_primes = self.primes(at_random=True)
        while True:
            checkpoint()
            embeddings = Embeddings(self.field.defining_polynomial, prime)
            reduction = self.reduction(prime) if embeddings.roots else None
            if reduction is not None:
                yield reduction, Embedded(self.field, embeddings, 0)
            (prime,) = random_primes.take(1)

    def charpoly_images(self) -> Iterator[tuple[Poly, ResidueField]]:
        for reduction, residue_field in self.embedded_reductions():
            residues = reduction.of_first_form(reduction.forms[0].charpoly())
            yield residue_field.poly(residues), residue_field

    def krylov_polynomials(self) -> tuple[list[Poly], ResidueField]:
        reduction, residue_field = next(self.embedded_reductions())
        rows = reduction.forms[0].own_polynomials()
        return [residue_field.poly(reduction.of_first_form(row)) for row in rows], residue_field

    @cached_property
    def measure_bits(self) -> float:
        """A bound on log2 of the Mahler measure of B's characteristic polynomial."""
        # entries[j, i] has the r coordinates of B[i, j], so that the nonzeros come by columns.
        entries = np.stack([conversion.to_array(part).T for part in self.coefficients], axis=2)
        columns, rows = (entries != 0).any(axis=2).nonzero()
        block_of = triangular_blocks(np.searchsorted(columns, np.arange(self.n + 1)), rows)
        is_in_a_block = block_of[rows] == block_of[columns]  # no other entry is in the polynomial
        rows, columns = rows[is_in_a_block], columns[is_in_a_block]
        sizes = size_bits(self.field.defining_polynomial, entries[columns, rows])
        return charpoly_bits(self.n, rows, columns, sizes)

    def evaluate_into(
        self,
        placements: Sequence[Placement],
        as_basis: bool,
        vectors: CoefficientVectors,
        count_steps: StepCounter,
    ) -> bool:
        tables = None if self.is_tiny else self._tables_for_kernels(placements)
        if tables is None or self._in_doubles is None:
            return all(
                self._wide.evaluate_chain(placement, as_basis, vectors, count_steps)
                for placement in placements
            )
        in_doubles = self._in_doubles
        if not as_basis or self.denominator == 1:
            return self._follow_in_kernels(in_doubles, placements, tables, vectors, count_steps)

        # The kernels multiply by B and not by A, so the vector of step k is D^k times too large.
        unscaled = CoefficientVectors(self.field, vectors.count, self.n)
        closed = self._follow_in_kernels(in_doubles, placements, tables, unscaled, count_steps)
        for _, positions in placements:
            steps = [
                (unscaled.vector(position), self.denominator**k)
                for k, position in enumerate(positions)
            ]
            put_chain(steps, positions, vectors)
        return closed

    def _follow_in_kernels(
        self,
        in_doubles: _InDoubles,
        placements: Sequence[Placement],
        tables: Tables,
        vectors: CoefficientVectors,
        count_steps: StepCounter,
    ) -> bool:
        """Follow the chains of long factors one by one, and all the others together.

        Tell whether all end in zero.
        """
        short_tables = {key: table for key, table in tables.items() if not self._is_long(table)}
        together, closed, rows = [], True, vectors.coefficients
        for placement in placements:
            key = id(placement.chain.factor)
            if key in short_tables:
                together.append(placement)
                continue
            assert self.sequences is not None  # or no factor would count as long
            if not self.sequences.evaluate(placement, tables[key], rows[0], count_steps):
                closed = False
        if not (closed and together):
            return closed
        ring = self._ring_of_limbs(in_doubles.row_sum, short_tables)
        return evaluate_in_kernel(
            in_doubles.multiplier, ring, together, short_tables, rows, count_steps, vectors.waiting
        )

    def _is_long(self, table: fmpz_mat) -> bool:
        """Tell whether a factor has so many long coefficients that `sequences` is quicker."""
        return (
            table.ncols() >= tuning.LONG_FACTOR_DEGREE
            and self.sequences is not None
            and conversion.most_bits(table) >= tuning.LONG_FACTOR_BITS
        )

    def _tables_for_kernels(self, placements: Sequence[Placement]) -> Tables | None:
        """Return the factors' tables, scaled for B; or None if the kernels should not serve."""
        # The kernel multiplies by B = D A and cancels nothing, so each step may add needless bits.
        longest = max(len(placement.positions) for placement in placements)
        needless_bits = (self.denominator.bit_length() - 1) * longest
        if needless_bits > tuning.MOST_NEEDLESS_BITS or self.bits > _MOST_ENTRY_BITS:
            return None
        tables = {}
        for key, factor in distinct_factors(placements).items():
            lower_coefficients = self.scaled_coefficients(factor)[:-1]
            table, denominator = multiplication_tables(self.field, lower_coefficients)
            # Each limb of a step is a sum of r products for each limb of the table.
            limbs = conversion.most_bits(table) // SHORT_LIMB_BITS + 2
            if denominator != 1 or limbs * self.field.degree > MAX_LIMB_TERMS:
                return None
            tables[key] = table
        return tables

    def _ring_of_limbs(self, row_sum: int, tables: Tables) -> IntegerRing:
        """Return the ring with the longest limbs that keep a step of a chain exact.

        A step adds a row of B, a row of a table and 1, each times limbs of size 2^(bits - 1). That
        must stay below 2^52. If a table needs several such limbs, only the short ones will do, and
        MAX_LIMB_TERMS bounds their sums.
        """
        table_bits = max(map(conversion.most_bits, tables.values()))
        weight = row_sum + (self.field.degree << table_bits) + 1
        bits = longest_limb_bits(weight)
        if bits <= max(table_bits + 1, SHORT_LIMB_BITS):
            return IntegerRing(SHORT_LIMB_BITS)
        return IntegerRing(bits)
