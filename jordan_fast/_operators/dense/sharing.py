"""A pool shares the evaluation of chains. They are independent, so each member takes a few."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Sequence
from typing import Protocol, cast

import numpy as np
from numpy.typing import NDArray

from jordan_fast._kernels import conversion, flint_layout
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._operators.dense.coefficients import CoefficientVectors
from jordan_fast._operators.operator import SKIPPED, Operator, Placement
from jordan_fast._runtime import tuning
from jordan_fast._runtime.pool import Pool

Tally = Callable[[int], object]  # is told of each few vectors that have gone by
Packed = list[tuple[NDArray[np.int32], NDArray[np.uint64]]]

_SECONDS_BETWEEN_REPORTS = 0.1


class Evaluator(Protocol):
    field: CoordinateField
    n: int

    def evaluate_into(
        self,
        placements: Sequence[Placement],
        as_basis: bool,
        vectors: CoefficientVectors,
        tally: Tally,
    ) -> bool: ...


def evaluate_shared(
    evaluator: Evaluator,
    placements: Sequence[Placement],
    as_basis: bool,
    pool: Pool[Operator] | None,
    passed: Callable[[int], object] | None,
) -> CoefficientVectors:
    count = 1 + max((max(placement.positions) for placement in placements), default=SKIPPED)
    vectors, steps = CoefficientVectors(evaluator.field, count, evaluator.n), [0]

    def report(more: int = 0) -> None:
        steps[0] += more
        if passed is not None:
            passed(sum(steps))

    if pool is not None and pool.is_remote and placements:
        _on_workers(cast(Pool[Evaluator], pool), placements, as_basis, vectors, report)
    elif pool is not None and min(pool.count, len(placements)) > 1 and flint_layout.is_direct():
        parts = _deal(placements, pool.count)
        jobs = [
            pool.submit(_evaluate_here, part, as_basis, vectors, steps.append) for part in parts
        ]
        for job in jobs:
            while not job.wait(_SECONDS_BETWEEN_REPORTS):
                report()
        vectors.closed = all([job.result() for job in jobs])  # noqa: C419
        report()
    elif placements:
        vectors.closed = evaluator.evaluate_into(placements, as_basis, vectors, report)
    return vectors


def _evaluate_here(
    evaluator: Operator,
    placements: Sequence[Placement],
    as_basis: bool,
    vectors: CoefficientVectors,
    tally: Tally,
) -> bool:
    return cast(Evaluator, evaluator).evaluate_into(placements, as_basis, vectors, tally)


def _deal(placements: Sequence[Placement], count: int) -> list[list[Placement]]:
    """Deal out the chains, the costliest first, each to the part that has least to do."""

    def cost(placement: Placement) -> int:
        bits = conversion.most_bits(placement.chain.vector) + tuning.STORE_OVERHEAD_BITS
        return bits * len(placement.positions)

    parts: list[list[Placement]] = [[] for _ in range(min(count, len(placements)))]
    loads = [(0, k) for k in range(len(parts))]
    for weight, c in sorted(
        ((cost(placement), c) for c, placement in enumerate(placements)), reverse=True
    ):
        load, k = loads[0]
        parts[k].append(placements[c])
        heapq.heapreplace(loads, (load + weight, k))
    return parts


def _on_workers(
    pool: Pool[Evaluator],
    placements: Sequence[Placement],
    as_basis: bool,
    vectors: CoefficientVectors,
    tally: Tally,
) -> None:
    parts = _deal(
        placements, max(pool.count, vectors.coefficients[0].nrows() // tuning.VECTORS_IN_A_PARCEL)
    )
    jobs = [pool.submit(_evaluate_and_pack, part, as_basis) for part in parts]
    try:
        for part in parts:
            closed, packed = jobs[0].result()
            del jobs[0]
            for coefficient, (sizes, words) in zip(vectors.coefficients, packed, strict=True):
                conversion.unpack(coefficient, _kept(part), sizes, words)
            vectors.closed &= closed
            tally(sum(len(placement.positions) for placement in part))
    except (TypeError, ValueError, AttributeError):  # a worker sent nonsense
        vectors.closed = False
    finally:
        for job in jobs:
            job.cancel()


def _kept(placements: Sequence[Placement]) -> list[int]:
    return [
        position
        for placement in placements
        for position in placement.positions
        if position != SKIPPED
    ]


def _evaluate_and_pack(
    evaluator: Evaluator, placements: Sequence[Placement], as_basis: bool
) -> tuple[bool, Packed]:
    number = {position: k for k, position in enumerate(_kept(placements))} | {SKIPPED: SKIPPED}
    own = [
        Placement(chain, [number[position] for position in positions])
        for chain, positions in placements
    ]
    vectors = evaluate_shared(evaluator, own, as_basis, None, None)
    return vectors.closed, [conversion.pack(coefficient) for coefficient in vectors.coefficients]
