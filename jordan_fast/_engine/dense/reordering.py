"""Dense chains get the generators of the ELIMINATION convention here.

For a factor of degree d > 1 whose blocks all have size 1, those are an echelon basis in Markowitz's
order. Its generator v at a pivot j has v[j] = 1, and (A^i v)[k] = 0 at every other pair of a pivot
k and an i < d. One small solve finds them, where an LU would have d^3 times the work of A's. Any
other factor takes the sparse LU after all.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from flint import fmpz_mat

from jordan_fast import ProofError
from jordan_fast._engine.job import Job
from jordan_fast._kernels import conversion
from jordan_fast._linalg.chains import Chain, block_matrix, by_factor
from jordan_fast._linalg.packed.conversion import unpacked
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._operators.operator import CoordinateOperator, Placement
from jordan_fast._runtime import tuning
from jordan_fast._runtime.conventions import Convention
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.time_limits import checkpoint

if TYPE_CHECKING:
    from jordan_fast._engine.sparse import components
    from jordan_fast._linalg import exact_algebra, exact_integers
else:
    defer(globals(), "jordan_fast._linalg", "exact_algebra", "exact_integers")
    defer(globals(), "jordan_fast._engine.sparse", "components")


def by_convention(job: Job, chains: list[Chain]) -> list[Chain]:
    """Return the same blocks, with the generators that the job's convention asks for."""
    if job.convention is not Convention.ELIMINATION:
        return chains
    matrix, reordered = job.dense, []
    assert isinstance(matrix, CoordinateOperator)
    for factor, indices in by_factor(chains):
        group, degree = [chains[c] for c in indices], factor.degree()
        is_semisimple = group[0].size == 1
        if degree > 1 and is_semisimple and degree * len(group) <= tuning.REORDERED_COLUMNS:
            generators = _by_a_small_solve(matrix, group, job.sparse.node_order.columns.tolist())
        else:
            generators = _by_elimination(job, matrix, factor)
        # If their numbers differ, the chains are wrong, as their proof will say.
        reordered += [c._replace(generator=v) for c, v in zip(group, generators, strict=False)]
    return reordered


def _by_elimination(job: Job, matrix: CoordinateOperator, factor: Poly) -> list[fmpz_mat]:
    """Return the generators that a sparse LU finds for a factor, as dense rows."""
    for seed in range(components.ROUNDS):
        if (component := components.find_component(job, factor, seed)) is not None:
            (rows,), _ = matrix.field.to_coefficients(component.generators.transpose().to_dense())
            return [conversion.take_rows(rows, [i]) for i in range(rows.nrows())]
    raise ProofError.of_a_fault("the primes disagree on a sparse elimination")


def _by_a_small_solve(
    matrix: CoordinateOperator, chains: list[Chain], order: Sequence[int]
) -> list[fmpz_mat]:
    """Return other generators for chains of size 1, in echelon form for this order of the nodes."""
    field, d, count = matrix.field, chains[0].factor.degree(), len(chains)
    width = d * count
    placements = [Placement(chain, range(d * c, d * c + d)) for c, chain in enumerate(chains)]
    columns = matrix.evaluate_chains(placements, as_basis=True).into_columns()
    (basis,), _ = field.to_coefficients(unpacked(field, columns))  # E, which is n x width
    form = block_matrix(field, chains)  # J, with A E = E J

    # From the last node, each pivot j gives d rows: the maps x -> (A^i E x)[j] = (E J^i x)[j].
    conditions: list[Scalar] = []  # those rows, one after the other
    for j in reversed(order):
        if len(conditions) == width**2:
            break
        checkpoint()
        row = field.from_coefficients([conversion.take_rows(basis, [j])])
        height = len(conditions) // width + 1
        is_pivot = (
            exact_algebra.rank(field.matrix(height, width, [*conditions, *row.entries()])) == height
        )
        if is_pivot:
            for _ in range(d):
                conditions, row = [*conditions, *row.entries()], row * form
    if len(conditions) < width**2:  # the chains are wrong, as their proof will say
        return [chain.vector for chain in chains]

    # Each generator gives 1 in the first row of its own pivot, and 0 in every other row.
    first_rows = range(width - d, -1, -d)
    units = field.matrix(width, count)
    for c, i in enumerate(first_rows):
        units[i, c] = 1
    weights = exact_algebra.solve(field.matrix(width, width, conditions), units)
    (whole_weights,), _ = field.to_coefficients(weights.transpose())
    generators = exact_integers.integer_product(whole_weights, basis.transpose())
    return [field.primitive(conversion.take_rows(generators, [c])) for c in range(count)]
