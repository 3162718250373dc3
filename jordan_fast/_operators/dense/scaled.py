"""This module holds a dense matrix over Q or a number field."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat

from jordan_fast._kernels import conversion
from jordan_fast._kernels.integer_ring import MAX_LIMB_TERMS, SHORT_LIMB_BITS, IntegerRing
from jordan_fast._kernels.products import MAX_INTEGER_ROW_SUM, Multiplier
from jordan_fast._linalg.modular.bounds import charpoly_bits, size_bits
from jordan_fast._linalg.modular.embeddings import Embeddings, often_splits
from jordan_fast._linalg.modular.primes import PrimeStream
from jordan_fast._linalg.sparse import triangular_blocks
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.base import CoefficientOperator
from jordan_fast._operators.dense.coefficients import CoefficientVectors, multiplication_tables
from jordan_fast._operators.dense.kernel_chains import evaluate_in_kernel
from jordan_fast._operators.dense.reductions import Reduction, Reductions
from jordan_fast._operators.dense.sequences import ExactSequences
from jordan_fast._operators.dense.sharing import Tally
from jordan_fast._operators.dense.wide_chains import WideEvaluator, put_chain
from jordan_fast._operators.operator import Placement
from jordan_fast._operators.residue_fields import Embedded, ResidueField
from jordan_fast._runtime import tuning
from jordan_fast._runtime.caching import cached_property


class _Narrow(NamedTuple):
    multiplier: Multiplier
    row_sum: int


class ScaledOperator(CoefficientOperator):
    _scout: Reduction | None = None

    @property
    def is_rational(self) -> bool:
        return self.field.degree == 1

    @cached_property
    def _narrow(self) -> _Narrow | None:
        """Return the flattened B for the kernels; None if its entries are too large."""
        r, modulus = self.field.degree, self.field.defining_polynomial
        # Multiplying by t makes a coordinate at most 1 + max |modulus| times as large.
        growth = (r * (1 + max(map(abs, modulus))) ** (r - 1)).bit_length()
        if self.bits + growth > 52:
            return None
        floats = self.flattened()
        row_sum = int(np.abs(floats).sum(axis=1).max())
        if row_sum >= MAX_INTEGER_ROW_SUM:
            return None
        ring = IntegerRing()
        return _Narrow(Multiplier(ring, ring.pack(floats)), row_sum)

    @cached_property
    def sequences(self) -> ExactSequences | None:
        """Return what computes B's exact Krylov sequences; None unless it has short integers."""
        narrow = self._narrow if self.is_rational else None
        return None if narrow is None else ExactSequences(*narrow)

    @cached_property
    def _wide(self) -> WideEvaluator:
        return WideEvaluator(self)

    @cached_property
    def splits(self) -> bool:
        """Tell whether primes that split are preferred, as they are once the matrix repays them."""
        is_large = not self.is_rational and self.n >= tuning.SPLIT_PRIME_ROWS
        return is_large and often_splits(tuple(self.field.defining_polynomial))

    @cached_property
    def reductions(self) -> Reductions:
        narrow = self._narrow if self.is_rational else None
        return Reductions(self, narrow.multiplier if narrow else None, self.splits)

    def primes(self, at_random: bool = False) -> PrimeStream:
        """Return the primes to reduce it by. Unless they are random, they always start alike."""
        modulus = self.field.defining_polynomial
        is_preferred = (lambda p: Embeddings(modulus, p).are_all) if self.splits else None
        return PrimeStream(self.fingerprint, self.denominator, at_random, is_preferred)

    def reduction(self, prime: int) -> Reduction | None:
        """Return the reduction modulo a prime. The first is kept, for every solver and proof."""
        if self._scout is not None and self._scout.prime == prime:
            return self._scout
        found = next(self.reductions.at([prime], []), None)
        self._scout = self._scout or found
        return found

    def embedded_reductions(self) -> Iterator[tuple[Reduction, Embedded]]:
        """Yield the usual first reduction and then random ones, each with a residue field."""
        first = [self._scout.prime] if self._scout else self.primes().take(1)
        for prime in chain(
            first, chain.from_iterable(iter(partial(self.primes(True).take, 1), []))
        ):
            embeddings = Embeddings(self.field.defining_polynomial, prime)
            if embeddings.roots and (found := self.reduction(prime)) is not None:
                yield found, Embedded(self.field, embeddings, 0)

    def charpoly_images(self) -> Iterator[tuple[Poly, ResidueField]]:
        for found, residues in self.embedded_reductions():
            yield residues.poly(found.of_first_form(found.forms[0].charpoly())), residues

    def krylov_polynomials(self) -> tuple[list[Poly], ResidueField]:
        found, residues = next(self.embedded_reductions())
        rows = found.forms[0].own_polynomials()
        return [residues.poly(found.of_first_form(row)) for row in rows], residues

    @cached_property
    def measure_bits(self) -> float:
        """Bound log2 of the Mahler measure of B's characteristic polynomial."""
        table = np.stack([conversion.to_array(each).T for each in self.coefficients], axis=2)
        columns, rows = (table != 0).any(axis=2).nonzero()
        label = triangular_blocks(np.searchsorted(columns, np.arange(self.n + 1)), rows)
        inside = label[rows] == label[columns]  # no other entry is in the polynomial
        rows, columns = rows[inside], columns[inside]
        sizes = size_bits(self.field.defining_polynomial, table[columns, rows])
        return charpoly_bits(self.n, rows, columns, sizes)

    def evaluate_into(
        self,
        placements: Sequence[Placement],
        as_basis: bool,
        vectors: CoefficientVectors,
        tally: Tally,
    ) -> bool:
        tables = None if self.is_tiny else self._whole_tables(placements)
        if tables is None or self._narrow is None:
            return all(
                self._wide.evaluate_chains(placement, as_basis, vectors, tally)
                for placement in placements
            )
        if not (as_basis and self.denominator > 1):
            return self._in_kernels(self._narrow, placements, tables, vectors.coefficients, tally)
        raw = CoefficientVectors(self.field, vectors.coefficients[0].nrows(), self.n)
        closed = self._in_kernels(self._narrow, placements, tables, raw.coefficients, tally)
        for _, positions in placements:
            steps = [
                (raw.vector(position), self.denominator**k) for k, position in enumerate(positions)
            ]
            put_chain(steps, positions, vectors)
        return closed

    def _in_kernels(
        self,
        narrow: _Narrow,
        placements: Sequence[Placement],
        tables: dict[int, fmpz_mat],
        coefficients: list[fmpz_mat],
        tally: Tally,
    ) -> bool:
        """Evaluate the chains of long factors one by one, and all the others together."""
        short = {key: table for key, table in tables.items() if not self._is_long(table)}
        others, closed = [], True
        for placement in placements:
            if (key := id(placement.chain.factor)) in short:
                others.append(placement)
            elif (sequences := self.sequences) is not None:
                closed &= sequences.evaluate(placement, tables[key], coefficients[0], tally)
        if not others:
            return closed
        ring = self._ring(narrow, short)
        return closed & evaluate_in_kernel(
            narrow.multiplier, ring, others, short, coefficients, tally
        )

    def _is_long(self, table: fmpz_mat) -> bool:
        return (
            table.ncols() >= tuning.LONG_FACTOR_DEGREE
            and self.sequences is not None
            and conversion.most_bits(table) >= tuning.LONG_FACTOR_BITS
        )

    def _whole_tables(self, placements: Sequence[Placement]) -> dict[int, fmpz_mat] | None:
        """Return the factors for B, if the kernels can evaluate chains with them and it pays."""
        # The kernel multiplies by B = D A and cancels nothing, so a step may carry needless bits.
        needless = (self.denominator.bit_length() - 1) * max(
            len(placement.positions) for placement in placements
        )
        if needless > tuning.MOST_NEEDLESS_BITS or self.bits > 30:
            return None
        tables = {}
        for key, factor in {
            id(placement.chain.factor): placement.chain.factor for placement in placements
        }.items():
            table, divisor = multiplication_tables(
                self.field, self.scaled_coefficients(factor)[:-1]
            )
            limbs = conversion.most_bits(table) // SHORT_LIMB_BITS + 2
            if divisor != 1 or limbs * self.field.degree > MAX_LIMB_TERMS:
                return None
            tables[key] = table
        return tables

    def _ring(self, narrow: _Narrow, tables: dict[int, fmpz_mat]) -> IntegerRing:
        """Return the longest limbs that keep a step exact.

        It adds a row of B, a row of a table and 1, each times a limb of size 2^(bits - 1): that is
        below 2^52. Tables that need several limbs leave only the short ones; see MAX_LIMB_TERMS.
        """
        table_bits = max(map(conversion.most_bits, tables.values()))
        bits = 53 - (narrow.row_sum + (self.field.degree << table_bits) + 1).bit_length()
        return IntegerRing(min(bits, 51) if bits > max(table_bits + 1, 20) else SHORT_LIMB_BITS)
