"""One sparse LU of A - t I finds the generators of one factor, modulo primes and then exactly.

Here t is a root of the factor. The matrix f(A) would fill in, but A - t I over K(t) is as sparse as
A is, and has the same chains. `climbing` finds them modulo a batch of primes, and `lifting` makes
them exact. They are the generators of the ELIMINATION convention; `in_echelon` turns them into the
rational form's, by a second LU.

The field K has r coordinates, and the factor has the degree d. So over the prime field, each node
of the matrix has r d rows.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import islice, pairwise

import numpy as np

from jordan_fast._engine.job import Job
from jordan_fast._engine.sparse.climbing import (
    ChainShape,
    Deflation,
    PlainOrder,
    Shifted,
    generator_map,
    shifted_by,
)
from jordan_fast._engine.sparse.lifting import Batch, batch_of, lift_vectors
from jordan_fast._kernels import sparse_steps
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.runtime import NotInvertible, TooMuchFill
from jordan_fast._kernels.word_ring import prime_ring
from jordan_fast._linalg.modular.primes import seeded_primes
from jordan_fast._linalg.primary import PrimaryComponent
from jordan_fast._linalg.restriction import expanded, from_coordinates, with_multiples
from jordan_fast._linalg.sparse import Indices, Sparse, spans, values_of
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.sparse.chains import evaluate_component
from jordan_fast._operators.sparse.images import IntegerSparse, new_lu, rings

ROUNDS = 12  # of new primes, after which bad luck is no explanation


def find_component(job: Job, factor: Poly, seed: int) -> PrimaryComponent | None:
    """Return the chains of one factor, or None after bad luck. The seed and A decide the primes."""
    field, d = job.sparse.field, factor.degree()
    job.report.begin("generators")
    shifted = job.survey.shifted
    if shifted is None or shifted.factor != factor:
        shifted = shifted_by(job.sparse, factor)
    if job.request.certify:
        seed += shifted.matrix.fingerprint
    else:
        seed += random.SystemRandom().getrandbits(40)
    if (lifted := _in_the_best_order(job, shifted, seed)) is None:
        return None
    generators, (counts, hint) = lifted
    sizes = np.repeat(np.arange(1, len(counts) + 1), counts)  # ascending, as the generators are
    generators = generators.take(np.argsort(-sizes, kind="stable"))
    if d > 1:
        generators = _constant_terms(generators, field.degree, d)
    return PrimaryComponent(factor, sizes[::-1], from_coordinates(field, generators), hint)


def _in_the_best_order(job: Job, shifted: Shifted, seed: int) -> tuple[Sparse, ChainShape] | None:
    """Try the plain order while it stays sparse, then deflation, then the plain order anyway."""
    with suppress(NotInvertible):
        with suppress(TooMuchFill):
            return _generators(job, shifted, PlainOrder(shifted, is_limited=True), seed)
        job.report.log("the elimination fills in, so it is deflated")
        with suppress(TooMuchFill):
            deflation = _deflation(job, shifted, seed)
            return None if deflation is None else _generators(job, shifted, deflation, seed)
        job.report.log("the deflated elimination fills in too, so the plain one goes on")
        return _generators(job, shifted, PlainOrder(shifted, is_limited=False), seed)
    return None


def _deflation(job: Job, shifted: Shifted, seed: int) -> Deflation | None:
    """Return the plan of a deflation, or None if two primes make different ones.

    A plan from one unlucky prime could pass for right, and change P.
    """
    if characteristic := shifted.matrix.field.characteristic:
        primes = [characteristic]
    else:
        primes = list(islice(seeded_primes(seed, shifted.matrix.denominator), 2))
    with job.pool.imap(lambda _, p: Deflation(shifted, prime_ring(p)), primes) as plans:
        first, *others = [plan for _, plan in plans]
    return first if all(map(first.agrees_with, others)) else None


def _generators(
    job: Job, shifted: Shifted, work: Callable[[Ring, Indices | None], Batch[ChainShape]], seed: int
) -> tuple[Sparse, ChainShape] | None:
    """Return the exact generators over the prime field, by ascending size; None after bad luck."""
    prime_field, height = shifted.matrix.field, shifted.matrix.matrix.height
    source = rings(prime_field.characteristic, shifted.matrix.denominator, seed)
    if not job.request.certify:  # one batch shows the sizes, and the generators are left zero
        shape = work(next(source), None).extra
        return Sparse.of(prime_field, (height, sum(shape.counts)), [], [], values_of(())), shape
    report = partial(job.report, "generators", total=None)
    is_long = isinstance(work, Deflation)
    return lift_vectors(prime_field, height, work, source, job.pool, report, is_long)


def _constant_terms(vectors: Sparse, r: int, d: int) -> Sparse:
    """Turn generators over K(t) into generators over K, as the coefficient of any power of t is."""
    terms = vectors.only(vectors.rows % (r * d) < r)
    nodes, coordinates = terms.rows // (r * d), terms.rows % r
    terms = terms._replace(height=terms.height // d, rows=nodes * r + coordinates)
    if vectors.field.characteristic:
        return terms
    values = terms.values.tolist()
    contents = [math.gcd(*values[start:stop]) for start, stop in pairwise(terms.starts.tolist())]
    return terms._replace(values=terms.values // np.repeat(values_of(contents), terms.lengths))


def in_echelon(job: Job, component: PrimaryComponent, seed: int) -> PrimaryComponent | None:
    """Return the same component with the rational form's generators, or None after bad luck."""
    matrix, sizes, d = job.sparse, component.sizes, component.factor.degree()
    field, r, height = matrix.field, matrix.field.degree, matrix.n * matrix.field.degree
    if not len(sizes):
        return component
    columns = evaluate_component(matrix, component, lambda _: None).columns
    order, levels = _by_level(sizes)
    chains = IntegerSparse(with_multiples(field, columns.take(expanded(order, d))))
    bounds = (r * d * levels).tolist()
    restricted, generator = IntegerSparse(matrix.restricted), generator_map(matrix, 1)
    last_first = np.arange(height)[::-1]

    def work(ring: Ring, wanted: Indices | None) -> Batch[None]:
        orbit = sparse_steps.Multiples(generator.image(ring), r, restricted.image(ring), d)
        lu, reached = new_lu(ring, last_first), new_lu(ring, last_first)
        vectors = sparse_steps.echelon_generators(lu, reached, chains.image(ring), orbit, bounds)
        return batch_of(vectors, wanted, None)

    source = rings(field.characteristic, restricted.denominator, chains.fingerprint + seed)
    lifted = lift_vectors(field.prime_field, height, work, source, job.pool, lambda _: None)
    if lifted is None or lifted[0].width != len(sizes):
        return None
    generators = lifted[0].take(np.argsort(-sizes[::-1], kind="stable"))  # by descending size
    hint = component.hint
    if hint is not None and hint.is_deflated:
        hint = None  # deflation's order suits only its own generators
    return PrimaryComponent(component.factor, sizes, from_coordinates(field, generators), hint)


def _by_level(sizes: Indices) -> tuple[Indices, Indices]:
    """Sort the vectors of chains with these descending sizes by level, the eigenvectors first.

    The result is their order, and for each level a row with two positions in that order: where the
    vectors of the longer chains end, and where the generators end. For the sizes 2, 1, the order is
    0, 2, 1, and the rows are (1, 2) and (2, 3).
    """
    counts = np.searchsorted(-sizes, -np.arange(sizes[0] + 1))  # of the vectors at each level
    chain = spans(np.zeros_like(counts), counts)
    level = np.repeat(np.arange(len(counts)), counts)
    chain_starts, level_ends = np.cumsum(sizes) - sizes, np.cumsum(counts[:-1])
    generator_counts = -np.diff(counts)
    bounds = np.stack([level_ends - generator_counts, level_ends], axis=1)
    return chain_starts[chain] + level, bounds
