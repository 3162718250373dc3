"""Sharing the exact evaluation of chains among the members of a pool.

Chains are independent of each other, so each member follows a few. Threads write into their own
rows of the same matrices. Workers in other processes send their rows back as arrays of words, and
what they send is not trusted: the proof's audit checks it.
"""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from jordan_fast._kernels import conversion, flint_layout
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._operators.dense.coefficients import CoefficientVectors
from jordan_fast._operators.operator import (
    SKIPPED,
    Operator,
    Placement,
    StepCounter,
    count_positions,
)
from jordan_fast._runtime import tuning
from jordan_fast._runtime.pool import Pool
from jordan_fast._runtime.time_limits import checkpoint

PackedRows = tuple[NDArray[np.int32], NDArray[np.uint64]]  # as `conversion.pack` gives them
Reply = tuple[bool, list[PackedRows]]  # as `_evaluate_and_pack` gives it

_SECONDS_BETWEEN_REPORTS = 0.1


@runtime_checkable
class Evaluator(Protocol):
    """An operator that can follow a part of the chains, as `CoefficientOperator` does."""

    field: CoordinateField
    n: int

    def evaluate_into(
        self,
        placements: Sequence[Placement],
        as_basis: bool,
        vectors: CoefficientVectors,
        count_steps: StepCounter,
    ) -> bool: ...


def evaluate_shared(
    evaluator: Evaluator,
    placements: Sequence[Placement],
    as_basis: bool,
    pool: Pool[Operator] | None,
    passed: Callable[[int], object] | None,
) -> CoefficientVectors:
    """Do what `DenseOperator.evaluate_chains` promises, on a pool whose subject is `evaluator`."""
    vectors = CoefficientVectors(evaluator.field, count_positions(placements), evaluator.n)
    if not placements:
        return vectors
    steps_taken = 0

    def count_steps(more: int) -> None:
        nonlocal steps_taken
        steps_taken += more
        checkpoint()
        if passed is not None:
            passed(steps_taken)

    if pool is not None and pool.is_remote:
        vectors.closed = _on_workers(pool, placements, as_basis, vectors, count_steps)
        return vectors
    with vectors.letting_rows_wait():
        if pool is not None and _can_use_threads(pool, placements):
            vectors.closed = _on_threads(pool, placements, as_basis, vectors, count_steps)
        else:
            vectors.closed = evaluator.evaluate_into(placements, as_basis, vectors, count_steps)
    return vectors


def _balanced_parts(placements: Sequence[Placement], count: int) -> list[list[Placement]]:
    """Return the chains in at most `count` parts of about equal cost.

    This is the rule of the longest processing time: the costliest chain that is left goes to the
    part that has least to do.
    """
    costs = [
        (conversion.most_bits(chain.vector) + tuning.STORE_OVERHEAD_BITS) * len(positions)
        for chain, positions in placements
    ]
    parts: list[list[Placement]] = [[] for _ in range(min(count, len(placements)))]
    loads = [(0, part) for part in range(len(parts))]  # a heap, with the least at its root
    for cost, index in sorted(zip(costs, range(len(costs)), strict=True), reverse=True):
        load, part = loads[0]
        parts[part].append(placements[index])
        heapq.heapreplace(loads, (load + cost, part))
    return parts


# Threads


def _can_use_threads(pool: Pool[Operator], placements: Sequence[Placement]) -> bool:
    # Through python-flint's public interface, every entry that is written would need the GIL.
    return pool.count > 1 and len(placements) > 1 and flint_layout.is_direct()


def _on_threads(
    pool: Pool[Operator],
    placements: Sequence[Placement],
    as_basis: bool,
    vectors: CoefficientVectors,
    count_steps: StepCounter,
) -> bool:
    """Have threads follow the chains into `vectors`, and tell whether all end in zero."""
    # Only the caller's thread may report progress. The others leave their counts here.
    counts: deque[int] = deque()

    def report(own_steps: int = 0) -> None:
        count_steps(own_steps + sum(counts.popleft() for _ in range(len(counts))))

    # The caller takes a part too. A thread that it wakes then gets a core of its own.
    own_part, *parts = _balanced_parts(placements, pool.count)
    tasks = [pool.submit(_evaluate_here, part, as_basis, vectors, counts.append) for part in parts]
    is_closed = _evaluate_here(pool.subject, own_part, as_basis, vectors, report)
    for task in tasks:
        while not task.wait(_SECONDS_BETWEEN_REPORTS):
            report()
    verdicts = [task.result() for task in tasks]
    report()
    return is_closed and all(verdicts)


def _evaluate_here(
    evaluator: Operator,
    placements: Sequence[Placement],
    as_basis: bool,
    vectors: CoefficientVectors,
    count_steps: StepCounter,
) -> bool:
    assert isinstance(evaluator, Evaluator)
    return evaluator.evaluate_into(placements, as_basis, vectors, count_steps)


# Workers in other processes


def _on_workers(
    pool: Pool[Operator],
    placements: Sequence[Placement],
    as_basis: bool,
    vectors: CoefficientVectors,
    count_steps: StepCounter,
) -> bool:
    """Have workers follow the chains, put their rows in `vectors`, and tell if all end in zero."""
    # There may be more parts than workers, so that no message is huge.
    count = max(pool.count, vectors.count // tuning.VECTORS_IN_A_PARCEL)
    parts = _balanced_parts(placements, count)
    verdicts = []
    task = partial(_evaluate_and_pack, as_basis=as_basis)
    with pool.imap(task, parts, ahead=len(parts)) as replies:
        replies.start()
        for part, closed in _stored(replies, vectors):
            verdicts.append(closed)
            count_steps(sum(len(placement.positions) for placement in part))
    return all(verdicts)


def _stored(
    replies: Iterable[tuple[list[Placement], Reply]], vectors: CoefficientVectors
) -> Iterator[tuple[list[Placement], bool]]:
    """Put each reply's rows in `vectors`, and yield its part and whether those chains end in zero.

    A malformed reply ends this with a False. The caller's own errors do not pass through here, so
    one from the user's progress function is never taken for a worker's.
    """
    try:
        for part, (closed, packed) in replies:
            rows = _kept_positions(part)
            for coefficient, (sizes, words) in zip(vectors.coefficients, packed, strict=True):
                conversion.unpack(coefficient, rows, sizes, words)
            yield part, closed is True
    except (TypeError, ValueError, AttributeError):
        yield [], False


def _evaluate_and_pack(
    evaluator: Operator, placements: Sequence[Placement], as_basis: bool
) -> Reply:
    """Follow chains on a worker. Return whether all end in zero, and each coefficient's rows.

    The rows are in the order of `_kept_positions`.
    """
    assert isinstance(evaluator, Evaluator)
    row_of = {position: row for row, position in enumerate(_kept_positions(placements))}
    row_of[SKIPPED] = SKIPPED
    renumbered = [
        Placement(chain, [row_of[position] for position in positions])
        for chain, positions in placements
    ]
    vectors = evaluate_shared(evaluator, renumbered, as_basis, None, None)
    return vectors.closed, [conversion.pack(coefficient) for coefficient in vectors.coefficients]


def _kept_positions(placements: Sequence[Placement]) -> list[int]:
    return [
        position
        for placement in placements
        for position in placement.positions
        if position != SKIPPED
    ]
