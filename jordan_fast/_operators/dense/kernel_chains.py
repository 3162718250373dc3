"""The kernels evaluate chains together, and take a step of them all in one product."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from flint import fmpz_mat

from jordan_fast._kernels.chains import ChainEvaluator
from jordan_fast._kernels.products import Multiplier
from jordan_fast._kernels.ring import Ring
from jordan_fast._operators.dense.sharing import Tally
from jordan_fast._operators.operator import Placement
from jordan_fast._runtime import tuning


def evaluate_in_kernel(
    multiplier: Multiplier,
    ring: Ring,
    placements: Sequence[Placement],
    tables: Mapping[int, fmpz_mat],
    coefficients: list[fmpz_mat],
    tally: Tally,
) -> bool:
    """Evaluate chains in a kernel.

    `tables` multiply by the coefficients of each factor, under its id.
    """
    placements = sorted(placements, key=lambda placement: -len(placement.positions))
    factors = {key: ring.vector(table) for key, table in tables.items()}
    evaluator = ChainEvaluator(
        multiplier,
        ring,
        [ring.vector(placement.chain.vector) for placement in placements],
        [factors[id(placement.chain.factor)] for placement in placements],
        [placement.positions for placement in placements],
        coefficients,
    )
    while evaluator.active and evaluator.closed:
        tally(evaluator.advance(tuning.WORK_BETWEEN_REPORTS))
    return evaluator.closed
