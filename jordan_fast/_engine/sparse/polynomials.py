"""Wiedemann's sequences guess the factors of a sparse matrix, without a dense one.

A factor with a long chain is repeated in the minimal polynomial. One with several chains stays in
it when the matrix is changed by a random matrix of rank one (Villard, 2000).
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import closing, suppress
from itertools import islice

import numpy as np

from jordan_fast import ProofError
from jordan_fast._engine import costs
from jordan_fast._engine.polynomial_lift import PolynomialLift
from jordan_fast._engine.solver import Job
from jordan_fast._kernels.lanes_ring import LANES
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.residue_fields import ResidueField, interpolated
from jordan_fast._operators.sparse.blocks import DiagonalBlocks
from jordan_fast._operators.sparse.images import IntegerSparse
from jordan_fast._operators.sparse.sequences import Batch, Terms, batches, has_batches

_SPARE_TERMS = 40
_SPARE_PRIMES = 2
_TRIES_OVER_A_FINITE_FIELD = 3

Images = Generator[list[tuple[ResidueField, Poly]], None, None]


def prefers_sequences(job: Job) -> bool:
    """Tell whether sparse sequences find the distinct factors sooner than dense steps do."""
    if not (isinstance(job.field, CoordinateField) and job.is_sparse and has_batches(job.field)):
        return False
    return costs.sequences(job, job.distinct_roots or job.n) < 4 * costs.krylov_form(job)


def minimal_factors(job: Job, degree: int, seed: int = 0) -> list[Poly]:
    """Guess the distinct factors in characteristic 0, given the minimal polynomial's degree."""
    matrix = IntegerSparse(job.sparse.entries)

    def work(_: object, batch: Batch) -> list[Poly]:
        terms = batch.by_lane(batch.sequence().terms(2 * degree + 2))
        return [_squarefree_part(batch.recurrence(*pair)) for pair in enumerate(terms)]

    def images(conjugates: bool, seed: int) -> Images:
        source = batches(matrix, matrix.fingerprint + seed, conjugates=conjugates)
        jobs = ((batch, job.pool.submit(work, batch)) for batch in source)
        waiting = deque(islice(jobs, job.pool.count - 1))
        try:
            for done, begun in enumerate(jobs):
                job.report("eigenvalues", done, None)
                waiting.append(begun)
                batch, pending = waiting.popleft()
                yield list(zip(batch.lanes, pending.result(), strict=True))
        finally:
            for _, pending in waiting:
                pending.cancel()

    return job.distinct_factors(_lifted(matrix, images, seed))


def least_minimal_degree(job: Job, most: int) -> int:
    """Return a number up to `most` that the minimal polynomial's degree is not below."""
    matrix = IntegerSparse(job.sparse.restricted)  # whose polynomial divides the norm of A's
    batch, r = next(batches(matrix, matrix.fingerprint)), job.field.degree
    terms = batch.by_lane(batch.sequence().terms(2 * r * most))
    return batch.recurrence(0, terms[0]).degree() // r


def repeated_factors(job: Job, blocks: DiagonalBlocks, seed: int) -> list[Poly]:
    """Guess the repeated factors. Those of the large diagonal blocks may be too few or too many."""
    found = [f for f, power in blocks.factors if power > 1]
    if not blocks.large.width:
        return found
    large, minimal = IntegerSparse(blocks.large), list[tuple[ResidueField, Poly]]()
    expected = 0

    def images(conjugates: bool, seed: int) -> Images:
        """Yield the repeated factors, a few lanes at a time, and note the minimal polynomials."""
        nonlocal expected
        # A batch serves one thread, so each of the two sequences has its own.
        twins = [batches(large, large.fingerprint + seed, conjugates=conjugates) for _ in range(2)]
        for done, pair in enumerate(zip(*twins, strict=True)):
            job.report("eigenvalues", done, None)
            jobs = [
                job.pool.submit(_terms, b, large, bool(k), expected) for k, b in enumerate(pair)
            ]
            (batch, _), terms = pair, [pending.result() for pending in jobs]
            step = large.field.degree if conjugates and not large.field.characteristic else 1
            for first in range(0, len(batch.lanes), step):
                parts = []
                for k in range(first, first + step):
                    plain, changed = (batch.recurrence(k, own[k]) for own in terms)
                    minimal.append((batch.lanes[k], plain))
                    repeated = _squarefree_part(plain.gcd(plain.derivative()) * plain.gcd(changed))
                    parts.append((batch.lanes[k], repeated))
                    expected = max(expected, plain.degree(), changed.degree())
                if job.repeated_roots is None:
                    job.repeated_roots = max(1, len(found) + parts[0][1].degree())
                    job.reconsider()
                yield parts

    if large.field.characteristic:  # in a small field each try misses something
        tries = [own[0][1] for own in islice(images(True, seed), _TRIES_OVER_A_FINITE_FIELD)]
        product = _squarefree_part(math.prod(tries[1:], start=tries[0]))
    else:
        product = _lifted(large, images, seed)
    simple = (f for f, power in blocks.factors if power == 1)
    shared = [f for f in simple if _may_divide(f, minimal[-_TRIES_OVER_A_FINITE_FIELD:], large)]
    return found + job.distinct_factors(product) + shared


def _squarefree_part(monic: Poly) -> Poly:
    """Return the squarefree part. python-flint's `radical` drops multiplicities that p divides."""
    parts = monic.factor_squarefree()[1]  # type: ignore[attr-defined]
    return math.prod((part for part, _ in parts), start=monic**0)


def _terms(
    _: object, batch: Batch, large: IntegerSparse, perturbed: bool, expected: int
) -> list[Terms]:
    """Return for each lane twice as many terms as its recurrence is long, and a few more."""
    sequence, most = batch.sequence(perturbed), 2 * large.matrix.width + _SPARE_TERMS
    count = min(most, 2 * expected + 2 * _SPARE_TERMS)
    found = batch.by_lane(sequence.terms(count))
    while count < most:
        degree = max(batch.recurrence(*pair).degree() for pair in enumerate(found[:2]))
        if 2 * degree + _SPARE_TERMS <= count:
            break
        more = min(2 * count, most - count)
        found = list(map(np.append, found, batch.by_lane(sequence.terms(more))))
        count += more
    return found


def _lifted(matrix: IntegerSparse, images: Callable[[bool, int], Images], seed: int) -> Poly:
    """Reconstruct a polynomial. Bad luck may change its degree, so the first to settle wins.

    A real spectrum makes it rational, and then one embedding for each prime is enough.
    """
    lifts: dict[int, PolynomialLift] = {}
    used, r = set[int](), matrix.field.degree
    for conjugates in (True, False):
        with closing(images(conjugates, seed + conjugates - 1)) as source:
            for parts in source:
                rows = [(p, residues) for p, residues in interpolated(parts) if p not in used]
                for prime, residues in rows:
                    used.add(prime)
                    new = PolynomialLift(matrix.field, matrix.denominator, _SPARE_PRIMES)
                    lifts.setdefault(len(residues), new).add(prime, residues)
                for length in {len(residues) for _, residues in rows}:
                    if (found := lifts[length].settle()) is not None:
                        return found
                is_rational = not any(own.reshape(-1, r)[:, 1:].any() for _, own in rows)
                if conjugates and r > 1 and is_rational and len(used) >= LANES // r and rows:
                    break
    raise ProofError.of_a_fault("the factors do not settle")


def _may_divide(
    factor: Poly, minimal: Iterable[tuple[ResidueField, Poly]], large: IntegerSparse
) -> bool:
    for lane, poly in minimal:
        with suppress(ZeroDivisionError):
            if (poly % lane.images([factor], large.denominator)[0]).degree() < 0:
                return True
    return False
