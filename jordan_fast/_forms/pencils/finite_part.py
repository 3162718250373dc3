"""The finite part of a pencil is one square matrix M, whose Jordan form the engine finds.

Take any vectors E that complete Wong's chains, within the kernel of the row blocks. Then

    A E = B E M + W H,

where W has the chains' images. One solve gives M, which is all that the eigenvalues need. For T,
each vector is then moved along the chains so that H vanishes. Vectors are rows here.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.gram_schmidt import orthogonal_basis
from jordan_fast._forms.pencils.reduction import Reduction
from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.pencil import WongChains
from jordan_fast._linalg.subspaces import (
    Echelon,
    complement,
    independent_columns,
    preimage,
    stacked,
    submatrix,
    unit_rows,
    widened,
)
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.pencils import check_coordinates, check_finite_part, check_invariant_basis
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.time_limits import begin_stage

_WORTH_KEEPING = ("_quotient", "chains", "decomposition")  # in a pickle, unlike `progress=`


class _Quotient(NamedTuple):
    complement: Matrix  # E, as k rows
    matrix: Matrix  # M, which is k x k and acts on columns
    coupling: Matrix  # H, with a row for each of W's vectors


class FinitePart:
    """The finite part of a reduced pencil. Each attribute is proved when it is first read.

    With `is_orthogonal`, A is Hermitian and B is positive definite, and the chains are orthogonal
    in B's inner product.
    """

    def __init__(self, reduction: Reduction, is_orthogonal: bool = False) -> None:
        self.reduction, self.is_orthogonal = reduction, is_orthogonal
        self.settings = Settings()  # for the engine, whenever it comes to run

    @property
    def matrix(self) -> Matrix:
        return self._quotient.matrix

    @cached_property
    def operator(self) -> Operator:
        return operator_of(self.reduction.field, self.matrix)

    @cached_property
    def chains(self) -> Sequence[Chain]:
        """The blocks, which cost less than the decomposition unless that is known."""
        if "decomposition" in vars(self):
            return self.decomposition.chains
        return [Chain(f, size) for f, size, _ in driver.structure(self.operator, self.settings)]

    @cached_property
    def decomposition(self) -> Decomposition:
        return self._decomposition(self.settings)

    def decompose_now(self, settings: Settings) -> None:
        """Find the decomposition with settings that cannot wait."""
        vars(self)["decomposition"] = self._decomposition(settings)

    def _decomposition(self, settings: Settings) -> Decomposition:
        found = driver.decompose(self.operator, settings)
        return orthogonal_basis(found, self.reduction.dense.B) if self.is_orthogonal else found

    @cached_property
    def basis(self) -> Matrix:
        """The k rows C that have A C^T = B C^T M."""
        field, right = self.reduction.field, self.reduction.right
        vectors, matrix, coupling = self._quotient
        if not coupling.nrows() or not matrix.nrows():
            return vectors
        moves = _decoupling(field, right, matrix, coupling)
        basis = vectors + exact.product(moves.transpose(), stored.dense(right.vectors))
        with must_hold():
            check_invariant_basis(self.reduction.dense, basis.transpose(), matrix)
        return basis

    @cached_property
    def coordinates(self) -> Matrix:
        """For a regular pencil, the k x n Q with Q C^T = I that is 0 on the infinite blocks."""
        field, chains = self.reduction.field, stored.dense(self.reduction.right.vectors)
        rows = Echelon.of(field, chains).kernel()
        if rows.nrows():
            rows = exact.solve(exact.product(rows, self.basis.transpose()), rows)
        with must_hold():
            check_coordinates(field, rows, stacked(field, [self.basis, chains]).transpose())
        return rows

    @cached_property
    def _quotient(self) -> _Quotient:
        reduction, size = self.reduction, self.reduction.partition.finite
        field, right, (m, n) = reduction.field, reduction.right, reduction.pencil.shape
        if not size:
            return _Quotient(field.matrix(0, n), field.matrix(0, 0), field.matrix(0, 0))
        begin_stage("the finite part")
        (A, B), chains = reduction.dense.transposed(), stored.dense(right.vectors)
        vectors = _completion(reduction, chains)
        by_a, by_b = (A, B) if size == n else (exact.product(vectors, each) for each in (A, B))
        images = stacked(
            field, [by_b, exact.product(submatrix(field, chains, right.with_images), A)]
        )
        if images.nrows() == m:
            weights = exact.solve(images.transpose(), by_a.transpose())
        else:
            weights = preimage(field, images.transpose(), by_a.transpose())
        with must_hold():
            check_finite_part(field, by_a, weights.transpose(), images)
        coupling = submatrix(field, weights, range(size, weights.nrows()))
        return _Quotient(vectors, submatrix(field, weights, range(size)), coupling)

    def __reduce__(self) -> tuple[object, ...]:
        found = {name: value for name, value in vars(self).items() if name in _WORTH_KEEPING}
        return FinitePart, (self.reduction, self.is_orthogonal), found


def _completion(reduction: Reduction, chains: Matrix) -> Matrix:
    """Return E: the vectors that no row block sees, and that are 0 at the chains' pivots."""
    field, n, rows = reduction.field, chains.ncols(), reduction.row_chains
    free = complement(independent_columns(field, chains) if chains.nrows() else [], n)
    if not rows.with_images:
        return unit_rows(field, free, n)
    left = submatrix(field, stored.dense(rows.vectors), rows.with_images)
    equations = exact.product(left, submatrix(field, reduction.dense.A, None, free))
    return widened(field, Echelon.of(field, equations).kernel(), free, n)


def _decoupling(field: Field, chains: WongChains, matrix: Matrix, coupling: Matrix) -> Matrix:
    """Return a row Y_k for each vector of the chains: how much of it to add to each vector of E.

    A chain's image A t_k drops out if Y_k = Y_j M - H_k, where B t_j is the same image. That runs
    forwards along a column block from Y_0 = 0, and backwards along an infinite one from its end.
    """
    columns, infinite = chains.spans
    runs = [*(span[1:] for span in columns), *(span[::-1] for span in infinite)]
    runs.sort(key=len, reverse=True)  # so that those that go on come first
    image_of = {k: i for i, k in enumerate(chains.with_images)}
    levels, numbers = list[Matrix](), list[int]()
    for depth in range(len(runs[0])):
        own = [run[depth] for run in runs if depth < len(run)]
        level = -submatrix(field, coupling, [image_of[k] for k in own])
        if levels:
            level += exact.product(submatrix(field, levels[-1], range(len(own))), matrix)
        levels.append(level)
        numbers += own
    count = chains.partition.shape[1]
    return widened(field, stacked(field, levels).transpose(), numbers, count).transpose()
