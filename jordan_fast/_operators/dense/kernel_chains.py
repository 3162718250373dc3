"""Chains that the kernel follows together, with one product by B for a step of them all.

This is the usual route, over every ring. The kernel takes a bounded amount of work at a time, so
that progress can be reported.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from flint import fmpz_mat

from jordan_fast._kernels.chains import ChainEvaluator
from jordan_fast._kernels.products import Multiplier
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.waiting_rows import WaitingRows
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Placement, StepCounter
from jordan_fast._runtime import tuning


def distinct_factors(placements: Sequence[Placement]) -> dict[int, Poly]:
    """Return the factors of some chains, each under its `id`. Not every polynomial has a hash."""
    return {id(placement.chain.factor): placement.chain.factor for placement in placements}


def evaluate_in_kernel(
    multiplier: Multiplier,
    ring: Ring,
    placements: Sequence[Placement],
    tables: Mapping[int, fmpz_mat],
    coefficients: list[fmpz_mat],
    count_steps: StepCounter,
    waiting: list[WaitingRows] | None = None,
) -> bool:
    """Follow chains into the rows of `coefficients`, and tell whether all end in zero.

    `multiplier` is B, and the vectors are kept in `ring`. Under the `id` of each factor, `tables`
    has the `multiplication_tables` of its coefficients but the leading 1. Some rows may be left
    `waiting`, for the caller to write.
    """
    # The longest go first, so that those still active are always at the front.
    placements = sorted(placements, key=lambda placement: -len(placement.positions))
    factors = {key: ring.vector(table) for key, table in tables.items()}
    evaluator = ChainEvaluator(
        multiplier,
        ring,
        [ring.vector(placement.chain.vector) for placement in placements],
        [factors[id(placement.chain.factor)] for placement in placements],
        [placement.positions for placement in placements],
        coefficients,
        waiting,
    )
    while evaluator.active and evaluator.closed:
        count_steps(evaluator.advance(tuning.WORK_BETWEEN_REPORTS))
    return evaluator.closed
