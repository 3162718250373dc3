"""One sparse LU of A - t I finds the generators of one factor, modulo primes and then exactly."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import islice, pairwise

import numpy as np

from jordan_fast._engine.solver import Job
from jordan_fast._engine.sparse.climbing import Deflation, Found, PlainOrder, Shifted
from jordan_fast._engine.sparse.lifting import Batch, batch_of, lifted
from jordan_fast._kernels import sparse_steps
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.runtime import NotInvertible, TooMuchFill
from jordan_fast._kernels.word_ring import prime_ring
from jordan_fast._linalg.primary import Advice, PrimaryComponent
from jordan_fast._linalg.restriction import (
    expanded,
    from_coordinates,
    times_generator,
    with_multiples,
)
from jordan_fast._linalg.sparse import Indices, Sparse, spans, values_of
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._operators.sparse.chains import evaluate_component
from jordan_fast._operators.sparse.images import (
    IntegerSparse,
    new_lu,
    primes_from,
    rings,
)


def find_component(
    job: Job, factor: Poly, seed: int, may_stop: bool = True
) -> PrimaryComponent | None:
    """Find the chains of one factor, or None after bad luck. The seed and A decide every prime.

    With `may_stop`, the planner may take the job away once the order has shown the fill.
    """
    matrix, d = job.sparse, factor.degree()
    field, width = matrix.field, matrix.field.degree * d
    job.report.begin("generators")
    shifted, root = map(IntegerSparse, matrix.shifted(factor))
    if width == 1:  # the rows of nodes that may be idle take pivots only where no other can
        alone = np.flatnonzero(shifted.matrix.lengths == 0)
        pattern = IntegerSparse(shifted.matrix.without_rows(alone)) if len(alone) else shifted
        order = pattern.pivot_order()
    else:
        order = matrix.node_order
    if may_stop and job.lu_products is None:
        job.lu_products = order.products
        job.reconsider()
    generator = root if field.degree == 1 else _generator(matrix, d)
    problem = Shifted(shifted, generator, field.degree, root, d, order)
    seed += shifted.fingerprint if job.request.certify else random.SystemRandom().getrandbits(40)
    if (found := _in_the_best_order(job, problem, seed)) is None:
        return None
    generators, (counts, advice) = found
    sizes = np.repeat(np.arange(1, len(counts) + 1), counts)
    generators = generators.take(np.argsort(-sizes, kind="stable"))
    if d > 1:
        generators = _constant_terms(generators, field.degree, d)
    return PrimaryComponent(factor, sizes[::-1], from_coordinates(field, generators), advice)


def _in_the_best_order(
    job: Job, problem: Shifted, seed: int
) -> tuple[Sparse, tuple[list[int], Advice]] | None:
    ground, pattern = problem.matrix.field, problem.matrix.matrix

    def run(
        work: Callable[[Ring, Indices | None], Found],
    ) -> tuple[Sparse, tuple[list[int], Advice]] | None:
        primes = rings(ground.characteristic, problem.matrix.denominator, seed)
        if not job.request.certify:  # the sizes need no more than one batch
            counts, advice = work(next(primes), None).extra
            return Sparse.of(ground, (pattern.height, sum(counts)), [], [], values_of(())), (
                counts,
                advice,
            )
        report = partial(job.report, "generators", total=None)
        is_long = isinstance(work, Deflation)
        return lifted(ground, pattern.height, work, primes, job.pool, report, is_long)

    with suppress(NotInvertible):
        with suppress(TooMuchFill):
            return run(PlainOrder(problem, is_limited=True))
        job.report.log("the elimination fills in, so it is deflated")
        with suppress(TooMuchFill):
            # A plan from one unlucky prime could pass for right, and change P.
            primes = primes_from(problem.matrix.denominator, seed)
            own = [ground.characteristic] if ground.characteristic else [*islice(primes, 2)]
            jobs = [job.pool.submit(lambda _, p: Deflation(problem, prime_ring(p)), p) for p in own]
            first, *others = [pending.result() for pending in jobs]
            return run(first) if all(map(first.agrees_with, others)) else None
        return run(PlainOrder(problem, is_limited=False))
    return None


def _generator(matrix: SparseOperator, d: int) -> IntegerSparse:
    """Return the map that multiplies d n elements by the generator of the field."""
    ones = np.ones(matrix.n * d * matrix.field.degree, object)
    return IntegerSparse(
        times_generator(matrix.field, Sparse.diagonal(matrix.field.prime_field, ones))
    )


def _constant_terms(vectors: Sparse, r: int, d: int) -> Sparse:
    """Turn generators over K(t) into generators over K, as the coefficient of any power of t is."""
    own = vectors.only(vectors.rows % (r * d) < r)
    result = own._replace(height=own.height // d, rows=own.rows // (r * d) * r + own.rows % r)
    if vectors.field.characteristic:
        return result
    bounds, values = result.starts.tolist(), result.values.tolist()
    contents = [math.gcd(*values[first:stop]) for first, stop in pairwise(bounds)]
    return result._replace(values=result.values // np.repeat(values_of(contents), result.lengths))


def in_echelon(job: Job, component: PrimaryComponent, seed: int) -> PrimaryComponent | None:
    """Return the same component with the rational form's generators, or None after bad luck."""
    matrix, sizes, d = job.sparse, component.sizes, component.factor.degree()
    field, r, height = matrix.field, matrix.field.degree, matrix.n * matrix.field.degree
    if not len(sizes):
        return component
    columns = evaluate_component(matrix, component, lambda _: None).columns
    reaching = np.searchsorted(-sizes, -np.arange(sizes[0] + 1))  # chains with a level above each
    chain = spans(np.zeros_like(reaching), reaching)
    level = np.repeat(np.arange(len(reaching)), reaching)
    by_level = expanded((np.cumsum(sizes) - sizes)[chain] + level, d)
    chains = IntegerSparse(with_multiples(field, columns.take(by_level)))
    stops = np.cumsum(reaching[:-1])
    levels = (r * d * np.stack([stops + np.diff(reaching), stops], axis=1)).tolist()
    own, generator = IntegerSparse(matrix.restricted), _generator(matrix, 1)
    last_first = np.arange(height)[::-1]

    def work(ring: Ring, wanted: Indices | None) -> Batch[None]:
        orbit = sparse_steps.Multiples(generator.image(ring), r, own.image(ring), d)
        lu, reached = new_lu(ring, last_first), new_lu(ring, last_first)
        tops = sparse_steps.echelon_generators(lu, reached, chains.image(ring), orbit, levels)
        return batch_of(tops, wanted, None)

    primes = rings(field.characteristic, own.denominator, chains.fingerprint + seed)
    found = lifted(field.prime_field, height, work, primes, job.pool, lambda _: None)
    if found is None or found[0].width != len(sizes):
        return None
    generators = found[0].take(np.argsort(-sizes[::-1], kind="stable"))
    # Deflation's order suits only its own generators.
    advice = component.advice if component.advice and not component.advice.is_deflated else None
    return PrimaryComponent(component.factor, sizes, from_coordinates(field, generators), advice)
