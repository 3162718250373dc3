"""Subspaces are held as the rows of dense matrices, over any field and of any shape.

python-flint has no slices, and its eliminations dislike empty matrices. So the first half of this
module cuts and stacks matrices, and the second gives what an echelon form is wanted for: a basis,
a kernel, a preimage, and a span that grows by batches of rows.

To save copies, a function that cuts or stacks may return one of its arguments. Do not write to
such a result.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

from flint import nmod_mat

from jordan_fast._kernels import conversion
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.exact_integers import joined_rows
from jordan_fast._linalg.field import Field, Piece
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._runtime.limits import check_matrix

_RESIDUES_IN_BULK = 32  # so many are copied by a kernel in the time that Python takes for one
_SMALL_BATCH_RATIO = 4  # a batch is small if the span has so many times its rows

# Cutting and stacking


def of_rows(field: Field, rows: Sequence[Sequence[Scalar | int]], width: int) -> Matrix:
    """Return the matrix with these rows. There may be none, so the width is given."""
    return field.matrix(len(rows), width, list(chain.from_iterable(rows)) or None)


def unit_rows(field: Field, positions: Sequence[int], width: int) -> Matrix:
    """Return the matrix whose row i is 1 in column positions[i], and otherwise 0."""
    matrix = field.matrix(len(positions), width)
    for i, j in enumerate(positions):
        matrix[i, j] = 1
    return matrix


def complement(positions: Sequence[int], count: int) -> list[int]:
    """Return the numbers below `count` that are not among the positions, ascending."""
    return sorted(set(range(count)).difference(positions))


def consecutive_ranges(lengths: Sequence[int]) -> list[range]:
    """Return ranges of these lengths that follow each other from 0."""
    return [range(start, stop) for start, stop in pairwise(accumulate(lengths, initial=0))]


def is_zero(matrix: Matrix) -> bool:
    if isinstance(matrix, nmod_mat):  # python-flint would compare its entries one by one
        return conversion.from_residues(matrix).is_zero()
    return matrix == matrix * 0


def submatrix(
    field: Field,
    matrix: Matrix,
    rows: Sequence[int] | None = None,
    columns: Sequence[int] | None = None,
) -> Matrix:
    """Return the submatrix of these rows and columns, in their order. None stands for all."""
    height, width = matrix.nrows(), matrix.ncols()
    rows = range(height) if rows is None else rows
    columns = range(width) if columns is None else columns
    if _are_all(rows, height) and _are_all(columns, width):
        return matrix
    if not rows or not columns:
        return field.matrix(len(rows), len(columns))
    if isinstance(matrix, FieldMatrix):
        extension = matrix._field
        layers = [submatrix(extension.base, layer, rows, columns) for layer in matrix._coefficients]
        return FieldMatrix(extension, layers)
    if isinstance(matrix, nmod_mat) and _is_quicker_in_bulk(rows, columns, height * width):
        band = conversion.take_rows(conversion.from_residues(matrix), rows).transpose()
        return nmod_mat(conversion.take_rows(band, columns).transpose(), matrix.modulus())
    return field.submatrix(matrix, rows, columns)


def _is_quicker_in_bulk(rows: Sequence[int], columns: Sequence[int], entries: int) -> bool:
    """Tell whether a block of residues is worth copying all the entries of its matrix."""
    return len(rows) * len(columns) > _RESIDUES_IN_BULK + entries // _RESIDUES_IN_BULK


def assembled(field: Field, m: int, n: int, pieces: Sequence[Piece]) -> Matrix:
    """Return an m x n matrix that is zero but for the pieces, which do not overlap.

    A piece is a matrix, the rows that it goes to, and the columns.
    """
    pieces = [(part, rows, columns) for part, rows, columns in pieces if len(rows) and len(columns)]
    if not pieces:
        return field.matrix(m, n)
    first, rows, columns = pieces[0]
    if _are_all(rows, m) and _are_all(columns, n):
        return first
    if isinstance(first, nmod_mat) and m * n > _RESIDUES_IN_BULK * len(pieces):
        if all(_are_all(across, n) for _, _, across in pieces):
            return _residue_rows(m, n, [(part, down) for part, down, _ in pieces], first.modulus())
        if all(_are_all(down, m) for _, down, _ in pieces):
            flipped = [(part.transpose(), across) for part, _, across in pieces]
            return _residue_rows(n, m, flipped, first.modulus()).transpose()
    if not isinstance(first, FieldMatrix):
        return field.assembled(m, n, pieces)
    extension, layers = first._field, []
    for k in range(extension.degree):  # the coefficients of each power of the generator
        parts = [
            (FieldMatrix.of(part)._coefficients[k], down, across) for part, down, across in pieces
        ]
        layers.append(assembled(extension.base, m, n, parts))
    return FieldMatrix(extension, layers)


def _residue_rows(
    m: int, n: int, parts: Sequence[tuple[Matrix, Sequence[int]]], modulus: int
) -> nmod_mat:
    """Return an m x n matrix of residues from parts of the full width, each with its rows."""
    check_matrix(m, n)
    whole = conversion.zeros(m, n)
    for part, rows in parts:
        assert isinstance(part, nmod_mat)
        conversion.move_rows(whole, rows, conversion.from_residues(part))
    return nmod_mat(whole, modulus)


def stacked(field: Field, parts: Sequence[Matrix]) -> Matrix:
    """Return one or more matrices of one width, each below the one before."""
    bands, width = consecutive_ranges([part.nrows() for part in parts]), parts[0].ncols()
    pieces = [(part, band, range(width)) for part, band in zip(parts, bands, strict=True)]
    return assembled(field, bands[-1].stop, width, pieces)


def side_by_side(field: Field, parts: Sequence[Matrix]) -> Matrix:
    """Return one or more matrices of one height, each to the right of the one before."""
    bands, height = consecutive_ranges([part.ncols() for part in parts]), parts[0].nrows()
    pieces = [(part, range(height), band) for part, band in zip(parts, bands, strict=True)]
    return assembled(field, height, bands[-1].stop, pieces)


def widened(field: Field, matrix: Matrix, positions: Sequence[int], width: int) -> Matrix:
    """Return a matrix of this width that has the given columns at these positions, and else 0."""
    return assembled(field, matrix.nrows(), width, [(matrix, range(matrix.nrows()), positions)])


def _are_all(positions: Sequence[int], count: int) -> bool:
    return len(positions) == count and list(positions) == list(range(count))


# Elimination


def _leading_columns(echelon: Matrix, rank: int) -> list[int]:
    pivots, j = [], 0
    for i in range(rank):
        while echelon[i, j] == 0:
            j += 1
        pivots.append(j)
    return pivots


class Echelon(NamedTuple):
    """A reduced row echelon form, in which row i has its leading 1 in column pivots[i]."""

    field: Field
    matrix: Matrix  # of the original's shape, with the zero rows last
    pivots: list[int]

    @classmethod
    def of(cls, field: Field, matrix: Matrix) -> Echelon:
        reduced, rank = exact.echelon(matrix)
        return cls(field, reduced, _leading_columns(reduced, rank))

    @property
    def rows(self) -> Matrix:
        """Return the nonzero rows, which are a basis of the original's row space."""
        return submatrix(self.field, self.matrix, range(len(self.pivots)))

    def kernel(self, width: int | None = None) -> Matrix:
        """Return, as rows, a basis of the kernel of the first `width` columns, or of all.

        A *free* column has no pivot. Row k is 1 in the k-th free column, and 0 in the others.
        """
        field = self.field
        width = self.matrix.ncols() if width is None else width
        pivots = [j for j in self.pivots if j < width]
        free = complement(pivots, width)
        weights = submatrix(field, self.matrix, range(len(pivots)), free).transpose()
        return unit_rows(field, free, width) - widened(field, weights, pivots, width)


def preimage(field: Field, matrix: Matrix, images: Matrix) -> Matrix:
    """Return an n x k matrix X with `matrix` X = `images`, for an m x n and an m x k matrix.

    The free unknowns are 0. If there is no solution, that is not noticed, and X is wrong.
    """
    n, k = matrix.ncols(), images.ncols()
    if not n or not k:
        return field.matrix(n, k)
    echelon = Echelon.of(field, side_by_side(field, [matrix, images]))
    pivots = [j for j in echelon.pivots if j < n]
    values = submatrix(field, echelon.matrix, range(len(pivots)), range(n, n + k))
    return assembled(field, n, k, [(values, pivots, range(k))])


def independent_columns(field: Field, matrix: Matrix) -> list[int]:
    """Return columns that form an invertible square, for a matrix whose rows are independent."""
    if (image := field.modular_image(matrix)) is not None:
        pivots = Echelon.of(field, image).pivots
        if len(pivots) == matrix.nrows():  # a square that is invertible modulo a prime is so here
            return pivots
    return Echelon.of(field, matrix).pivots


def _row_relations(field: Field, rows: Matrix) -> tuple[list[int], Matrix]:
    """Return the rows that are independent of those before them, and a relation for each other."""
    if (lifted := field.lifted_relations(rows)) is not None:
        return lifted
    echelon = Echelon.of(field, rows.transpose())
    return echelon.pivots, echelon.kernel()


class GrowingSpan:
    """A span that takes rows in batches, and keeps each that is independent of those kept so far.

    Where the field allows, the kept rows are also held modulo a prime. A batch that is independent
    there, as most are, then needs no exact elimination. For single vectors, see `gauss.LU`.
    """

    def __init__(self, field: Field) -> None:
        self._field = field
        self._batches: list[Matrix] = []
        self._dimension = 0
        self._image: _ModularSpan | None = _ModularSpan()  # None if there is none, or it is unlucky
        self._unseen: list[Matrix] = []  # the kept batches that it has yet to take

    def add(self, rows: Matrix) -> tuple[list[int], Matrix]:
        """Return the numbers of the given rows that are kept, and a relation for each other row.

        A relation is a row of weights: one for each row kept before, and then one for each given.
        """
        field, known = self._field, self._dimension
        if self._extends_the_image(rows):
            kept, relations = list(range(rows.nrows())), field.matrix(0, known + rows.nrows())
        else:
            independent, relations = _row_relations(field, stacked(field, [*self._batches, rows]))
            kept = [i - known for i in independent[known:]]
            rows = submatrix(field, rows, kept)
            self._unseen += [rows] if kept else []
        self._batches += [rows] if kept else []
        self._dimension += len(kept)
        return kept, relations

    def _extends_the_image(self, rows: Matrix) -> bool:
        count, is_its_own_image = rows.nrows(), isinstance(rows, nmod_mat)
        if not 0 < count <= rows.ncols() - self._dimension:
            return False
        if is_its_own_image and _SMALL_BATCH_RATIO * count > self._dimension:
            return False  # it would take as long as the exact elimination

        def is_taken(batch: Matrix) -> bool:
            image = batch if isinstance(batch, nmod_mat) else self._field.modular_image(batch)
            return self._image is not None and image is not None and self._image.extend(image)

        unseen, self._unseen = self._unseen, []
        if self._image is not None and unseen and not is_taken(stacked(self._field, unseen)):
            self._image = None
        return self._image is not None and is_taken(rows)


class _ModularSpan:
    """A span of residues in reduced echelon form, so that a few more rows take no n^3 steps."""

    def __init__(self) -> None:
        self._rows: nmod_mat | None = None
        self._pivots: list[int] = []  # row i is 1 in column pivots[i], where the others are 0

    def extend(self, rows: nmod_mat) -> bool:
        """Add all the rows and return True, or add none if they are dependent."""
        old = self._rows
        if old is not None:
            rows = rows - self._part_in(old, self._pivots, rows)
        new, rank = exact.echelon(rows)
        assert isinstance(new, nmod_mat)
        if rank < rows.nrows():
            return False
        pivots = _leading_columns(new, rank)
        if old is not None:
            parts = map(conversion.from_residues, (old - self._part_in(new, pivots, old), new))
            new = nmod_mat(joined_rows(parts, old.nrows() + rank, old.ncols()), old.modulus())
        self._rows, self._pivots = new, self._pivots + pivots
        return True

    @staticmethod
    def _part_in(echelon: nmod_mat, pivots: list[int], rows: nmod_mat) -> nmod_mat:
        """Return the combinations of an echelon basis that agree with some rows at its pivots."""
        columns = conversion.take_rows(conversion.from_residues(rows.transpose()), pivots)
        part = exact.product(nmod_mat(columns.transpose(), rows.modulus()), echelon)
        assert isinstance(part, nmod_mat)
        return part
