"""The proofs about the X with every A_k X = X B_k: that a basis is whole, or that all are singular.

Solutions are checked by their equations. That none is missing follows from a bound. The spun
vectors are a basis of the source, so X is fixed by the images of the seeds, whose coordinates in
the proved kernels are the unknowns. Each probe w gives equations A_k X w = X B_k w that they must
obey, and the dimension is at most the number of unknowns less the rank of those. A rank can only
fall modulo a prime, so a bound there holds over Q too.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import starts_of
from jordan_fast._linalg.field import Extension, Field
from jordan_fast._linalg.presentations import Modules, Polynomial, Seed
from jordan_fast._linalg.subspaces import consecutive_ranges, of_rows
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._proof.audit import random_rows
from jordan_fast._proof.copies import side_by_side, stacked, submatrix
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable


class Bound(NamedTuple):
    """Evidence that there are no more than so many independent solutions."""

    element: Polynomial
    target_form: Decomposition  # of the element at the A_k, over their field or modulo a prime
    source_form: Decomposition  # and at the B_k
    seeds: Sequence[Seed]
    probes: Matrix  # its rows are the w
    determined: Sequence[int]  # unknowns whose coefficients in the equations are independent


def check_solutions(modules: Modules, solutions: Sequence[Matrix]) -> None:
    """Check that A_k X = X B_k, for every k and every X."""
    for solution in solutions:
        if (solution.nrows(), solution.ncols()) != modules.shape or not all(
            exact.are_equal_products((A, solution), (solution, B))
            for A, B in zip(*modules, strict=True)
        ):
            raise Refuted("A X differs from X B for one of the pairs")


def check_independent(
    field: Field, solutions: Sequence[Matrix], places: Sequence[tuple[int, int]] | None = None
) -> None:
    """Check that matrices of one shape are independent: even in these places, if any are given."""
    rows = [
        X.entries() if places is None else [X[place] for place in places]
        for X in stoppable(solutions)
    ]
    if rows and not field.has_independent_rows(of_rows(field, rows, len(rows[0]))):
        raise Refuted("the solutions are dependent")


def check_isomorphism(field: Field, modules: Modules, solution: Matrix) -> None:
    """Check that a matrix is a solution, and invertible."""
    check_solutions(modules, [solution])
    if not field.has_independent_rows(solution):
        raise Refuted("S is singular")


def check_over_rationals(field: Extension, matrix: Matrix, rational: Matrix) -> None:
    """Check on random columns that a square matrix over a number field is this map over Q.

    The map acts on vectors that list coordinate 0 of every entry, then coordinate 1, and so on.
    """
    probes, n = random_rows(field.base, rational.ncols()), matrix.ncols()
    vectors = [[field.element(probe[i::n]) for i in range(n)] for probe in probes.tolist()]
    images = exact.product(of_rows(field, vectors, n), matrix.transpose()).tolist()
    claimed = exact.product(probes, rational.transpose()).tolist()
    if images != [[field.element(image[i::n]) for i in range(n)] for image in claimed]:
        raise Refuted("a matrix was written over Q wrongly")


def check_same_count(field: Field, basis: Sequence[Matrix], rational: Sequence[Matrix]) -> None:
    """Check that a basis over a number field is whole, given a whole one over Q."""
    if len(basis) * field.degree != len(rational):
        raise Refuted("there are more solutions over Q")


def check_dimension(field: Field, modules: Modules, bound: Bound, dimension: int) -> None:
    """Check that the solutions have at most this dimension."""
    own = bound.source_form.matrix.field
    if isinstance(own, PrimeField) and not field.characteristic:
        modules = Modules(*([own.image_of(matrix) for matrix in side] for side in modules))
    for form, matrices in zip((bound.target_form, bound.source_form), modules, strict=True):
        if form.matrix.exact != bound.element.at(matrices):
            raise Refuted("a form is not that of the element")
    rows = list(_coefficients(own, modules, bound))
    if len(rows) - len(bound.determined) > dimension:
        raise Refuted("some solutions may be missing")
    chosen = [rows[unknown] for unknown in bound.determined]
    if chosen and not own.has_independent_rows(of_rows(own, chosen, len(chosen[0]))):
        raise Refuted("the equations that bound the solutions are dependent")


def _coefficients(field: Field, modules: Modules, bound: Bound) -> Iterator[list[Scalar]]:
    """Yield, for each unknown, its coefficients in all the equations."""
    form, (_, n) = bound.source_form, modules.shape
    ends, trees = starts_of(form.chains)[1:], []
    for seed in bound.seeds:
        place = ends[seed.chain] - form.chains[seed.chain].factor.degree()
        trees += _spun(submatrix(field, form.P, None, [place]), seed, modules.source)
    basis = side_by_side(field, trees)
    if basis.ncols() != n or not field.has_independent_rows(basis):
        raise Refuted("the seeds do not generate the space")
    # The coordinates of each w, and then of each B_k w.
    probes, count = bound.probes.transpose(), len(modules.source)
    vectors = side_by_side(field, [probes, *(exact.product(B, probes) for B in modules.source)])
    coordinates = exact.solve(basis, vectors) if probes.ncols() else vectors
    first, *others = consecutive_ranges([probes.ncols()] * (count + 1))
    spans = consecutive_ranges([len(seed.steps) + 1 for seed in bound.seeds])
    for seed, span in zip(bound.seeds, spans, strict=True):
        kernel, weights = _kernel(field, bound, seed), submatrix(field, coordinates, span)
        images, width = side_by_side(field, _spun(kernel, seed, modules.target)), kernel.ncols()
        for unknown in range(width):
            own = submatrix(field, images, None, range(unknown, images.ncols(), width))
            values = exact.product(own, weights)
            at_probes = submatrix(field, values, None, first)
            defects = [
                exact.product(A, at_probes) - submatrix(field, values, None, columns)
                for A, columns in zip(modules.target, others, strict=True)
            ]
            yield list(stacked(field, defects).entries())


def _spun(start: Matrix, seed: Seed, matrices: Sequence[Matrix]) -> list[Matrix]:
    columns = [start]
    for i, k in seed.steps:
        columns.append(exact.product(matrices[k], columns[i]))
    return columns


def _kernel(field: Field, bound: Bound, seed: Seed) -> Matrix:
    """Return a basis of the target's vectors that f^size kills: the lowest levels of f's chains."""
    (factor, size, _), form = bound.source_form.chains[seed.chain], bound.target_form
    columns: list[int] = []
    for chain, start in zip(form.chains, starts_of(form.chains), strict=False):
        if chain.factor == factor:
            columns += range(start, start + factor.degree() * min(size, chain.size))
    return submatrix(field, form.P, None, columns)


def rules_out_similarity(
    field: Field, modules: Modules, basis: Sequence[Matrix], there: Matrix, back: Matrix
) -> bool:
    """Tell whether a common summand shows that no solution is invertible. The basis is whole.

    If F = `there` and G = `back` are solutions with F G F = F, then G F and F G project on like
    summands of the source and the target. Were the wholes alike, so would be what is left of them,
    by Krull and Schmidt. Some solution would then take the one remainder onto the other.
    """
    check_solutions(modules, [there])
    check_solutions(modules.opposite, [back])
    if exact.product(there, back, there) != there:
        raise Refuted("the two maps do not split off a summand")
    identity = field.identity(there.nrows())
    target, source = identity - exact.product(there, back), identity - exact.product(back, there)
    images = [exact.product(target, X, source) for X in basis]
    return exact.rank(side_by_side(field, [identity * 0, *images])) < exact.rank(target)
