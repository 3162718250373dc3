"""The simple part is what is left of the polynomial, once some factors have all their chains.

Its part g in the large diagonal blocks has a known degree d. With h the minimal polynomial of the
known factors, g annihilates every sequence u . A^k h(A) v. So if the shortest recurrence of 2 d
terms has degree d, it is g. That holds modulo any prime, and needs no luck to be right. It holds
too if a known factor lacks a chain, and that factor then divides g.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from itertools import islice

from flint import fmpq

from jordan_fast._linalg.arithmetic import with_scaled_roots
from jordan_fast._linalg.field import Factors, merged
from jordan_fast._linalg.modular.bounds import BoundedPolynomial, charpoly_bits
from jordan_fast._linalg.primary import PrimaryComponent
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.residue_fields import ResidueField, interpolated
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._operators.sparse.blocks import diagonal_blocks
from jordan_fast._operators.sparse.images import IntegerSparse
from jordan_fast._operators.sparse.sequences import Batch, batches
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.multiplicities import is_squarefree
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.pool import Pool
from jordan_fast._runtime.progress import Report

_TRIES = 64  # sequences in a row that may fall short; even over GF(2), 1e-8 of factors escape all

Images = list[tuple[ResidueField, Poly]]


class SimplePart:
    """Making a SimplePart proves that it is squarefree: every other eigenvalue is simple."""

    def __init__(
        self,
        matrix: SparseOperator,
        components: Sequence[PrimaryComponent],
        irreducibles: Irreducibles,
        pool: Pool[Operator],
    ) -> None:
        field, self._irreducibles, self._pool = matrix.field, irreducibles, pool
        blocks = diagonal_blocks(matrix, irreducibles.factor)
        known = [(component.factor, -component.multiplicity) for component in components]
        left = merged(field, blocks.factors + known)
        self._known = [component.factor for component in components]
        if any(power > (f not in self._known) for f, power in left if power > 0):
            raise Refuted("a repeated eigenvalue was missed in a small diagonal block")
        self._field, self._small = field, [(f, 1) for f, power in left if power == 1]
        self._large = large = IntegerSparse(blocks.large)
        self._degree = blocks.large.width + sum(f.degree() * k for f, k in left if k < 0)
        in_large = [f for f, power in left if power < 0]
        self._stripping = [
            (field.integer_coordinates(with_scaled_roots(f, large.denominator)[:-1]), int(sizes[0]))
            for f, sizes, *_ in components
            if f in in_large
        ]
        if self._degree:
            with closing(self._images(1, False)) as images:
                self._check_squarefree(pair for own in images for pair in own)

    def _recurrences(self, _: Operator, batch: Batch, at_once: bool) -> Iterator[Poly]:
        sequence = batch.sequence()
        for coordinates, power in self._stripping:
            lower = batch.vector(*coordinates)
            for _step in range(power):
                sequence.strip(lower)
        found = map(
            batch.recurrence,
            range(len(batch.lanes)),
            batch.by_lane(sequence.terms(2 * self._degree)),
        )
        return iter(list(found)) if at_once else found

    def _images(self, ahead: int, at_once: bool) -> Generator[Images, None, None]:
        """Yield g for D A in one residue field after another, or whole batches `at_once`.

        Those may hold mere divisors of g.
        """
        failures, last = 0, None
        below = math.prod(denominator for (_, denominator), _ in self._stripping)
        source = batches(self._large, self._large.fingerprint, below)
        jobs = ((b, self._pool.submit(self._recurrences, b, at_once)) for b in source)
        waiting = deque(islice(jobs, ahead - 1))
        try:
            for begun in jobs:
                waiting.append(begun)
                (batch, job), found = waiting.popleft(), []
                for lane, image in zip(batch.lanes, job.result(), strict=True):
                    if last is not None and self._field.characteristic:  # both divide g
                        image *= last // last.gcd(image)
                    last, failures = image, 0 if image.degree() == self._degree else failures + 1
                    if failures > _TRIES:
                        raise Refuted(
                            "a repeated eigenvalue was missed, since the recurrences stay short"
                        )
                    found.append((lane, image))
                    if not (at_once or failures):
                        yield found[-1:]
                if at_once:
                    yield found
        finally:
            for _, job in waiting:
                job.cancel()
        raise Refuted("the primes have run out")

    def _check_squarefree(self, images: Iterator[tuple[ResidueField, Poly]]) -> None:
        for lane, image in islice(images, 3):
            with suppress(ZeroDivisionError):
                others = [f for f, _ in self._small] + self._known
                own = lane.images(others, self._large.denominator)
                if is_squarefree(image) and all(image.gcd(f).degree() == 0 for f in own):
                    self._first_image = image
                    return
        raise Refuted("a repeated eigenvalue was missed, since the rest is not squarefree")

    def factors(self, report: Report) -> Factors:
        """Return the simple factors, exactly."""
        if not self._degree:
            return self._small
        whole = self._first_image if self._field.characteristic else self._lifted(report)
        report("factoring", 0, 1)
        return self._small + self._irreducibles.factor(whole)

    def _lifted(self, report: Report) -> Poly:
        """Return g exactly. It divides det(x - D A), which bounds its coefficients."""
        field, large = self._field, self._large
        bits = charpoly_bits(
            large.matrix.width, large.matrix.rows, large.matrix.columns, large.sizes
        )
        whole = BoundedPolynomial(field.defining_polynomial, self._degree, bits)
        with closing(self._images(self._pool.count + 1, True)) as images:
            while (coefficients := whole.coefficients()) is None:
                for prime, residues in interpolated(next(images)):
                    if len(residues) == field.degree * (self._degree + 1):
                        whole.add(prime, residues)
                report("polynomial", int(min(whole.bits, whole.needed)), int(whole.needed))
        scaled = field.poly(map(field.element, coefficients))
        return field.poly(with_scaled_roots(scaled, fmpq(1, large.denominator)))
