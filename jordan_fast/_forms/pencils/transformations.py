"""The invertible S and T take a pencil to its Kronecker form S (A - s B) T.

Wong's chains and the finite part give the columns of T, and of W = S^-1, for all but the row
blocks. Three steps remain:

1. find the row blocks' columns, which are dual to the chains of the transposed pencil;
2. invert W;
3. bring the finite part to its Jordan form, by that matrix's P in T, and by P^-1 in S.

The inverse of a chain of l vectors has entries l times as long as the chain's own, unless that is
the shortest chain there is. So long chains of rational eigenvalues are found again, by the rounding
of `short_chains`. Each of S and T is built on first use.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._forms.inverse import inverse_of_basis
from jordan_fast._forms.pencils.finite_part import FinitePart
from jordan_fast._forms.pencils.successors import GeneralizedInverse
from jordan_fast._forms.pencils.wong import short_chains
from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.chains import Chain, by_factor, starts_of
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.pencil import Embedding, Partition, Pencil, WongChains
from jordan_fast._linalg.subspaces import (
    assembled,
    complement,
    consecutive_ranges,
    preimage,
    side_by_side,
    stacked,
    submatrix,
    unit_rows,
)
from jordan_fast._linalg.types import Matrix
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.pencils import check_changed_rows, check_embedding, check_left_factor
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.time_limits import begin_stage

_LEAST_LONG_CHAIN = 4
_BITS_FOR_A_ROW = 16  # of the pencil, up to which the entries of P^-1 are left as they are


class Transformations(Protocol):
    """For an m x n pencil, S is m x m and T is n x n. They give these blocks and finite chains."""

    @property
    def partition(self) -> Partition: ...
    @property
    def chains(self) -> Sequence[Chain]: ...
    @property
    def S(self) -> Matrix: ...
    @property
    def T(self) -> Matrix: ...


class Given(NamedTuple):
    """Transformations that were read from a file, and proved."""

    partition: Partition
    chains: Sequence[Chain]
    S: Matrix
    T: Matrix


class Derived:
    """Transformations that follow from a reduction, and from the form of its finite part."""

    def __init__(self, finite: FinitePart) -> None:
        self._finite, self._reduction = finite, finite.reduction
        self._field = finite.reduction.field

    @property
    def partition(self) -> Partition:
        return self._reduction.partition

    @property
    def chains(self) -> Sequence[Chain]:
        return self._finite.chains

    @cached_property
    def T(self) -> Matrix:
        if self._short_basis is not None:
            return self._embedding.T
        _, first_column = self.partition.corner
        vectors, change = self._embedding.T.transpose(), self._finite.decomposition.P.transpose()
        return _with_changed_rows(self._field, vectors, first_column, change).transpose()

    @cached_property
    def S(self) -> Matrix:
        field, images = self._field, self._embedding.W
        # The last rows of W^-1, for the row blocks, are known: the transposed pencil's chains.
        last_rows = stored.dense(self._reduction.row_chains.vectors)
        first_rows = unit_rows(field, range(images.nrows() - last_rows.nrows()), images.nrows())
        if first_rows.nrows():
            first_rows = exact.divide_right(first_rows, images)
        inverse = stacked(field, [first_rows, last_rows])
        with must_hold():
            check_left_factor(field, inverse, images)
        if self._short_basis is not None:
            return inverse
        change = inverse_of_basis(self._finite.decomposition)
        return _with_changed_rows(field, inverse, self.partition.corner[0], change)

    @cached_property
    def _embedding(self) -> Embedding:
        """Return the proved embedding of all the blocks.

        The finite part is not yet in its form, unless it has a short basis.
        """
        field, reduction, finite = self._field, self._reduction, self._finite
        pencil, rows = reduction.dense, reduction.row_chains
        if (basis := self._short_basis) is None:
            embedding = _embedding(field, pencil, reduction.right, finite.basis, finite.matrix)
        else:
            embedding = _embedding(field, pencil, reduction.right, basis, finite.decomposition.J)
        begin_stage("S and T")
        if rows.column_indices:
            no_rows = field.matrix(0, pencil.shape[0])
            left = _embedding(field, pencil.transposed(), rows, no_rows, None)
            vectors, images = _row_blocks(field, pencil, embedding, left)
            embedding = Embedding(
                self.partition,
                side_by_side(field, [embedding.T, vectors.transpose()]),
                side_by_side(field, [embedding.W, images.transpose()]),
                embedding.finite,
            )
        with must_hold():
            check_embedding(field, pencil, embedding)
        return embedding

    @cached_property
    def _short_basis(self) -> Matrix | None:
        """Return the finite part's Jordan chains as rows, if some are worth finding again."""
        found, (_, n) = self._finite.decomposition, self._reduction.pencil.shape
        starts, short = starts_of(found.chains), list[tuple[Matrix, Sequence[int], range]]()
        for factor, numbers in by_factor(found.chains) if self._field is QQ else ():
            sizes = [found.chains[c].size for c in numbers]
            if factor.degree() > 1 or sizes[0] < _LEAST_LONG_CHAIN:
                continue
            span = range(starts[numbers[0]], starts[numbers[-1] + 1])
            if sizes[0] * QQ.height(submatrix(QQ, found.P, None, span)) <= _BITS_FOR_A_ROW * n:
                continue
            # The chains at an eigenvalue t are the infinite ones of the pencil B - s (A - t B).
            A, B = self._reduction.dense
            inverse = GeneralizedInverse.of(QQ, A + scaled(B, factor[0]))
            if (chains := short_chains(B.transpose(), inverse)) is not None:
                own = [k for rows in chains.spans[1] for k in rows]
                short.append((submatrix(QQ, stored.dense(chains.vectors), own), span, range(n)))
        if not short:
            return None
        if others := complement([k for _, span, _ in short for k in span], starts[-1]):
            weights = submatrix(QQ, found.P, None, others).transpose()
            short.append((exact.product(weights, self._finite.basis), others, range(n)))
        return assembled(QQ, starts[-1], n, short)


def _embedding(
    field: Field, pencil: Pencil, chains: WongChains, basis: Matrix, matrix: Matrix | None
) -> Embedding:
    """Return the embedding whose T has these chains, with a finite part between the two kinds."""
    vectors, (A, B) = stored.dense(chains.vectors), pencil.transposed()
    images = exact.product(submatrix(field, vectors, chains.with_images), A)
    first_row, first_column = chains.partition.corner

    def inserted(rows: Matrix, place: int, others: Matrix) -> Matrix:
        above, below = range(place), range(place, rows.nrows())
        parts = [submatrix(field, rows, above), others, submatrix(field, rows, below)]
        return stacked(field, parts).transpose()

    return Embedding(
        chains.partition._replace(finite=basis.nrows()),
        inserted(vectors, first_column, basis),
        inserted(images, first_row, exact.product(basis, B)),
        matrix,
    )


def _with_changed_rows(field: Field, matrix: Matrix, first: int, change: Matrix) -> Matrix:
    """Return the matrix with its k rows from `first` on multiplied by the k x k `change`."""
    stop = first + change.nrows()
    above = submatrix(field, matrix, range(first))
    band = submatrix(field, matrix, range(first, stop))
    below = submatrix(field, matrix, range(stop, matrix.nrows()))
    changed = stacked(field, [above, exact.product(change, band), below])
    with must_hold():
        check_changed_rows(field, matrix, first, change, changed)
    return changed


def _row_blocks(
    field: Field, pencil: Pencil, right: Embedding, left: Embedding
) -> tuple[Matrix, Matrix]:
    """Return the row blocks' columns of T, and their columns of W, both as rows.

    A block of index e has vectors t_1 ... t_e with B t_(k+1) = A t_k. Their images are each B t_k,
    and then A t_e. Any vectors that are dual to the transposed pencil's W satisfy that, but for
    parts in the other blocks, which are then corrected.
    """
    transposed, indices = pencil.transposed(), left.partition.column_indices
    vectors = preimage(field, left.W.transpose(), field.identity(left.W.ncols())).transpose()
    spans = [span for span in consecutive_ranges(indices) if span]  # of each block's vectors
    if spans and right.T.ncols():
        corrections = _corrections(field, right, _defects(field, transposed, vectors, spans), spans)
        vectors += exact.product(corrections, right.T.transpose())

    # The blocks of index 0 come first. They have no vectors, so any dual column serves as an image.
    zero_rows = unit_rows(field, range(len(indices) - len(spans)), left.T.ncols())
    images = [preimage(field, left.T.transpose(), zero_rows.transpose()).transpose()]
    for span in spans:
        images.append(exact.product(submatrix(field, vectors, span), transposed.B))
        images.append(exact.product(submatrix(field, vectors, [span[-1]]), transposed.A))
    return vectors, stacked(field, images)


def _links(spans: Sequence[range]) -> list[int]:
    """Return each k for which the vectors k and k + 1 belong to one block."""
    return [k for span in spans for k in span[:-1]]


def _defects(field: Field, transposed: Pencil, vectors: Matrix, spans: Sequence[range]) -> Matrix:
    """Return the row B t_(k+1) - A t_k for each link k."""
    links = _links(spans)
    later, earlier = (
        submatrix(field, vectors, [k + 1 for k in links]),
        submatrix(field, vectors, links),
    )
    return exact.product(later, transposed.B) - exact.product(earlier, transposed.A)


def _corrections(
    field: Field, others: Embedding, defects: Matrix, spans: Sequence[range]
) -> Matrix:
    """Return a row d_k for each vector t_k: the weights of the other blocks' vectors to add to it.

    With F for the other blocks' form, and r_k for a defect in the columns of their W, the defects
    vanish if F.B d_(k+1) - F.A d_k + r_k = 0. That is solved forwards where F.B is onto, and
    backwards on the infinite blocks, where F.A is. The two solutions are added.
    """
    coordinates = preimage(field, others.W, defects.transpose()).transpose()
    defect_at = {k: submatrix(field, coordinates, [i]) for i, k in enumerate(_links(spans))}

    # Each of those parts of F is some rows of an identity, so its transpose inverts it.
    form, (m, n) = others.partition.form(field, others.finite), others.partition.shape
    split = m - sum(others.partition.infinite)
    undo_b = stacked(field, [submatrix(field, form.B, range(split)), field.matrix(m - split, n)])
    undo_a = stacked(field, [field.matrix(split, n), submatrix(field, form.A, range(split, m))])

    transposed, corrections = form.transposed(), []
    for span in spans:
        forwards, backwards = [field.matrix(1, n)], [field.matrix(1, n)]
        for k in span[:-1]:
            image = exact.product(forwards[-1], transposed.A) - defect_at[k]
            forwards.append(exact.product(image, undo_b))
        for k in reversed(span[:-1]):
            image = exact.product(backwards[-1], transposed.B) + defect_at[k]
            backwards.append(exact.product(image, undo_a))
        corrections += [x + y for x, y in zip(forwards, reversed(backwards), strict=True)]
    return stacked(field, corrections)
