"""What one prime sees of the matrix. This is all that a thread or a remote worker runs."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np

from jordan_fast import _kernels
from jordan_fast._exact.extension import Extension
from jordan_fast._exact.scaled import Array, ScaledMatrix
from jordan_fast._modular.choice import from_echelon

Sizes = tuple[tuple[int, ...], ...]


class Factors(NamedTuple):
    """A guess at the distinct factors for B: the coefficients of their product, then of each."""

    numerators: list[int]
    denominator: int
    degrees: list[int]


class Request(NamedTuple):
    lengths: list[int]  # of the sequences w, A w, A^2 w, ... that an earlier prime found
    factors: Factors | None = None
    with_generators: bool = True


class Shape(NamedTuple):
    """What primes must agree on. Bad luck only ever makes it smaller."""

    squared_sizes: int
    pivot_score: int
    negated_positions: tuple[int, ...]
    sizes: Sizes


class Image(NamedTuple):
    """With a shape, the residues are generators, one to a row.

    Without, they are the product of the distinct factors: the request had no guess at it, or one
    that fails for this prime. They are empty if the prime is of no use at all.
    """

    prime: int
    residues: Array
    shape: Shape | None = None


class Reduction(NamedTuple):
    prime: int
    ring: _kernels.Ring
    form: _kernels.PartialForm


class ModularMatrix:
    """The integer matrix B, ready to be reduced. Threads may share it."""

    def __init__(self, matrix: ScaledMatrix) -> None:
        self.n, self.r = matrix.n, matrix.field.degree
        self._operator = matrix.kernel.operator if self.r == 1 and matrix.kernel else None
        self._modulus = None
        if isinstance(matrix.field, Extension):
            self._modulus = _kernels.Limbs([int(c) for c in matrix.field.modulus.coeffs()])
        if self._operator is None:
            transposed = matrix.planes.transpose(2, 1, 0).reshape(self.n, self.n * self.r)
            is_large = transposed.dtype == object
            self._entries = _kernels.Limbs(transposed.ravel().tolist()) if is_large else transposed

    def images(self, request: Request, primes: list[int]) -> list[Image]:
        found = {
            image.prime: image
            for image in self.read(request, primes, self.reduce(primes, request.lengths))
        }
        return [found.get(prime) or Image(prime, np.empty(0, np.int32)) for prime in primes]

    def reduce(self, primes: list[int], lengths: list[int]) -> Iterator[Reduction]:
        """The A-steps for each prime. Known lengths let all sequences share each product."""
        rings = self._rings(primes)
        shared = []
        if self._operator is not None and lengths:
            shared = _kernels.power_sequences(self._operator, rings, lengths)[::-1]
        for prime, ring, operator in zip(
            primes, rings, self._operators(primes, rings), strict=True
        ):
            form = _kernels.PartialForm(ring, operator)
            if lengths and not shared:
                shared = _kernels.power_sequences(operator, [ring], lengths)
            try:
                if not (lengths and form.adopt(shared.pop(), lengths)):
                    form.discover()
            except _kernels.NotInvertible:
                continue
            yield Reduction(prime, ring, form)

    def _rings(self, primes: list[int]) -> list[_kernels.Ring]:
        if self._modulus is None:
            return [_kernels.FloatRing(prime) for prime in primes]
        moduli = zip(primes, self._modulus.residues(primes), strict=True)
        return [_kernels.ExtensionRing(p, modulus, 2 * self.n + 2) for p, modulus in moduli]

    def _operators(
        self, primes: list[int], rings: list[_kernels.Ring]
    ) -> Iterator[_kernels.Operator]:
        if self._operator is not None:
            yield from [self._operator] * len(primes)
            return
        entries = self._entries
        tables = (
            entries.residues(primes)
            if isinstance(entries, _kernels.Limbs)
            else [entries] * len(primes)
        )
        for ring, table in zip(rings, tables, strict=True):
            yield _kernels.Operator(ring, ring.pack(table.reshape(self.n, -1)))

    def read(
        self, request: Request, primes: list[int], reductions: Iterator[Reduction]
    ) -> Iterator[Image]:
        """The B-steps for each reduction, or only its distinct factors."""
        factors = request.factors
        rows = {}
        if factors is not None:
            rows = dict(
                zip(primes, _kernels.Limbs(factors.numerators).residues(primes), strict=True)
            )
        for prime, ring, form in reductions:
            try:
                radical = form.radical()
                if factors is None:
                    yield Image(prime, np.array(radical, np.int32))
                elif factors.denominator % prime:
                    row = rows[prime] * pow(factors.denominator, -1, prime) % prime  # below 2^46
                    split = (sum(factors.degrees) + 1) * self.r
                    if row[:split].tolist() != radical:
                        yield Image(prime, np.array(radical, np.int32))
                    else:
                        parts = _kernels.primaries(
                            form, ring.pack(row[None, split:]), factors.degrees
                        )
                        yield Image(
                            prime,
                            *_generators(form, parts, factors.degrees, request.with_generators),
                        )
            except _kernels.NotInvertible:
                continue


def _generators(
    form: _kernels.PartialForm,
    parts: list[_kernels.Primary],
    degrees: list[int],
    with_generators: bool,
) -> tuple[Array, Shape]:
    sizes = tuple(part.sizes for part in parts)
    if sum(d * sum(own) for d, own in zip(degrees, sizes, strict=True)) != sum(
        form.degrees
    ) or not all(sizes):
        raise _kernels.NotInvertible  # a factor has split into parts with different blocks
    squared = sum(d * size**2 for d, own in zip(degrees, sizes, strict=True) for size in own)
    parts = list(compress(parts, from_echelon(degrees, sizes)))
    if not (with_generators and parts):
        return np.empty((0, 0), np.int32), Shape(squared, 0, (), sizes)
    rows, score, positions = _kernels.canonical_generators(form, parts)
    residues = _kernels.residue_array(rows)
    return residues, Shape(squared, score, tuple([-position for position in positions]), sizes)
