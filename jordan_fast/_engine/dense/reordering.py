"""Dense chains get the generators of the ELIMINATION convention here.

For a factor of degree d > 1 whose blocks all have size 1, those are an echelon basis in Markowitz's
order. Its generator v at a pivot j has v[j] = 1, and (A^i v)[k] = 0 at every other pair of a pivot
k and an i < d. One small solve finds them, where an LU would have d^3 times the work of A's.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import cast

from flint import fmpz_mat

from jordan_fast._engine import costs
from jordan_fast._engine.solver import Job
from jordan_fast._engine.sparse.components import find_component
from jordan_fast._kernels import conversion
from jordan_fast._linalg.chains import Chain, block_matrix, by_factor
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.packed.conversion import unpacked
from jordan_fast._linalg.types import Scalar
from jordan_fast._operators.operator import CoordinateOperator, Placement
from jordan_fast._runtime import tuning
from jordan_fast._runtime.conventions import Convention


def reordering_cost(job: Job) -> float:
    """Estimate the eliminations that the convention still needs: those of the linear factors."""
    if job.convention is not Convention.ELIMINATION:
        return 0
    return costs.eliminations(job, [(1, 1) for factor in job.wanted or () if factor.degree() == 1])


def by_convention(job: Job, chains: list[Chain]) -> list[Chain]:
    """Return the same blocks, with the generators that the job's convention asks for."""
    if job.convention is not Convention.ELIMINATION:
        return chains
    field, found = cast(CoordinateField, job.field), []
    for factor, own in by_factor(chains):
        group, degree = [chains[c] for c in own], factor.degree()
        if degree > 1 and group[0].size == 1 and degree * len(own) <= tuning.REORDERED_COLUMNS:
            vectors = _reordered(
                cast(CoordinateOperator, job.dense), group, job.sparse.node_order.columns.tolist()
            )
        else:
            tries = (find_component(job, factor, seed, may_stop=False) for seed in count())
            generators = next(filter(None, tries)).generators.transpose().to_dense()
            rows = field.to_coefficients(generators)[0][0]
            vectors = [conversion.take_rows(rows, [i]) for i in range(rows.nrows())]
        found += [chain._replace(generator=v) for chain, v in zip(group, vectors, strict=False)]
    return found


def _reordered(
    matrix: CoordinateOperator, chains: list[Chain], order: Sequence[int]
) -> list[fmpz_mat]:
    field, d = matrix.field, chains[0].factor.degree()
    placements = [Placement(chain, range(d * c, d * c + d)) for c, chain in enumerate(chains)]
    basis = matrix.evaluate_chains(placements, as_basis=True).into_columns()
    nodes = field.to_coefficients(unpacked(field, basis))[0][0]
    rows, form, width = nodes.transpose(), block_matrix(field, chains), d * len(chains)
    conditions: list[Scalar] = []  # for each pivot from the last, the maps x -> (A^i E x)[j]
    for j in reversed(order):
        if len(conditions) == width**2:
            break
        row = field.from_coefficients([conversion.take_rows(nodes, [j])])
        height = len(conditions) // width + 1
        if field.matrix(height, width, [*conditions, *row.entries()]).rank() == height:
            for _ in range(d):
                conditions, row = [*conditions, *row.entries()], row * form
    if len(conditions) < width**2:  # the chains are wrong, as their proof will say
        return [chain.vector for chain in chains]
    units = [int(i == k) for i in range(width) for k in range(width - d, -1, -d)]
    weights = field.matrix(width, width, conditions).solve(field.matrix(width, len(chains), units))
    tops = field.to_coefficients(weights.transpose())[0][0] * rows
    return [field.primitive(conversion.take_rows(tops, [c])) for c in range(len(chains))]
