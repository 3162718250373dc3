"""These functions cut, stack and eliminate dense matrices of any shape, over any field."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

from flint import fmpz_mat, nmod_mat

from jordan_fast._kernels import conversion
from jordan_fast._linalg.field import Field, Piece
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.types import Matrix, Scalar


def of_rows(field: Field, rows: Sequence[Sequence[Scalar | int]], width: int) -> Matrix:
    return field.matrix(len(rows), width, list(chain.from_iterable(rows)) or None)


def assembled(field: Field, m: int, n: int, pieces: Sequence[Piece]) -> Matrix:
    """Return an m x n matrix of pieces, with zero between them. It may be one of the pieces."""
    if not (pieces := [piece for piece in pieces if len(piece[1]) and len(piece[2])]):
        return field.matrix(m, n)
    first, rows, columns = pieces[0]
    if (list(rows), list(columns)) == (list(range(m)), list(range(n))):
        return first
    if not isinstance(first, FieldMatrix):
        return field.assembled(m, n, pieces)
    own = first._field
    layers = zip(*(FieldMatrix.of(piece[0])._coefficients for piece in pieces), strict=True)
    parts = ([(p, piece[1], piece[2]) for p, piece in zip(layer, pieces)] for layer in layers)
    return FieldMatrix(own, [assembled(own.base, m, n, part) for part in parts])


def stacked(field: Field, parts: Sequence[Matrix]) -> Matrix:
    """Return the rows of one or more matrices, in one."""
    ends, n = list(accumulate((part.nrows() for part in parts), initial=0)), parts[0].ncols()
    pieces = [(part, range(*span), range(n)) for part, span in zip(parts, pairwise(ends))]
    return assembled(field, ends[-1], n, pieces)


def side_by_side(field: Field, parts: Sequence[Matrix]) -> Matrix:
    ends, m = list(accumulate((part.ncols() for part in parts), initial=0)), parts[0].nrows()
    pieces = [(part, range(m), range(*span)) for part, span in zip(parts, pairwise(ends))]
    return assembled(field, m, ends[-1], pieces)


def taken(
    field: Field,
    matrix: Matrix,
    rows: Sequence[int] | None = None,
    columns: Sequence[int] | None = None,
) -> Matrix:
    """Return some rows and columns, where None stands for all. It may be the matrix itself."""
    every = range(matrix.nrows()), range(matrix.ncols())
    down, across = every[0] if rows is None else rows, every[1] if columns is None else columns
    if (list(down), list(across)) == tuple(map(list, every)):
        return matrix
    if not (down and across):
        return field.matrix(len(down), len(across))
    if isinstance(matrix, FieldMatrix):
        own = matrix._field
        return FieldMatrix(own, [taken(own.base, p, down, across) for p in matrix._coefficients])
    return field.submatrix(matrix, down, across)


def is_zero(matrix: Matrix) -> bool:
    return matrix == matrix * 0


def units(field: Field, places: Sequence[int], width: int) -> Matrix:
    """Return these rows of an identity matrix."""
    found = field.matrix(len(places), width)
    for i, j in enumerate(places):
        found[i, j] = 1
    return found


def others(places: Sequence[int], count: int) -> list[int]:
    return sorted(set(range(count)).difference(places))


class Echelon(NamedTuple):
    """This is a reduced row echelon form, in which row i has its leading 1 in column pivots[i]."""

    field: Field
    matrix: Matrix  # its zero rows are last
    pivots: list[int]

    @classmethod
    def of(cls, field: Field, matrix: Matrix) -> Echelon:
        reduced, rank = matrix.rref() if matrix.nrows() and matrix.ncols() else (matrix, 0)
        pivots, j = [], 0
        for i in range(rank):
            while reduced[i, j] == 0:
                j += 1
            pivots.append(j)
        return cls(field, reduced, pivots)

    @property
    def rows(self) -> Matrix:
        return taken(self.field, self.matrix, range(len(self.pivots)))

    def kernel(self, width: int | None = None) -> Matrix:
        """Return, as rows, a basis of the x that the first columns take to 0.

        Each has a 1 in one column that is no pivot, and 0 in the others.
        """
        width = self.matrix.ncols() if width is None else width
        pivots = [j for j in self.pivots if j < width]
        free = others(pivots, width)
        weights = taken(self.field, self.matrix, range(len(pivots)), free).transpose()
        return units(self.field, free, width) - spread(self.field, weights, pivots, width)


def spread(field: Field, matrix: Matrix, places: Sequence[int], width: int) -> Matrix:
    """Return a wider matrix that has the columns of this one in these places, and zero between."""
    return assembled(field, matrix.nrows(), width, [(matrix, range(matrix.nrows()), places)])


def preimage(field: Field, matrix: Matrix, images: Matrix) -> Matrix:
    """Return an X with `matrix` X = `images`. If there is none, the X returned is no solution."""
    width, count = matrix.ncols(), images.ncols()
    if not count or not width:
        return field.matrix(width, count)
    found = Echelon.of(field, side_by_side(field, [matrix, images]))
    pivots = [j for j in found.pivots if j < width]
    values = taken(field, found.matrix, range(len(pivots)), range(width, width + count))
    return spread(field, values.transpose(), pivots, width).transpose()


def independent_columns(field: Field, matrix: Matrix) -> list[int]:
    """Return columns that form an invertible matrix, where the rows are independent."""
    if (image := field.shadow(matrix)) is not None:
        if len(pivots := Echelon.of(field, image).pivots) == matrix.nrows():
            return pivots
    return Echelon.of(field, matrix).pivots


def _relations(field: Field, rows: Matrix) -> tuple[list[int], Matrix]:
    if (lifted := field.lifted_relations(rows)) is not None:
        return lifted
    found = Echelon.of(field, rows.transpose())
    return found.pivots, found.kernel()


class GrowingSpan:
    """A growing span keeps each row that is independent of those that it has kept."""

    def __init__(self, field: Field) -> None:
        self._field, self._parts, self._count = field, list[Matrix](), 0
        self._shadow: nmod_mat | None = None

    def add(self, rows: Matrix) -> tuple[list[int], Matrix]:
        """Return the numbers of the rows that are kept, and a relation for each other row.

        A relation has a weight for each row that was kept before, and then for each of these.
        """
        field, before, total = self._field, self._count, self._count + rows.nrows()
        shadow = self._shadow_with(rows)
        if shadow is not None and shadow.rank() == total:
            kept, relations = list(range(rows.nrows())), field.matrix(0, total)
        else:
            pivots, relations = _relations(field, stacked(field, [*self._parts, rows]))
            kept = [j - before for j in pivots[before:]]
            shadow = self._shadow_with(rows := taken(field, rows, kept))
        self._parts.append(rows)
        self._shadow, self._count = shadow, before + len(kept)
        return kept, relations

    def _shadow_with(self, rows: Matrix) -> nmod_mat | None:
        if (self._count and self._shadow is None) or (image := self._field.shadow(rows)) is None:
            return None
        if self._shadow is None or not self._count:
            return image
        both = fmpz_mat(self._count + rows.nrows(), rows.ncols())
        conversion.move_rows(both, range(self._count), conversion.from_residues(self._shadow))
        if rows.nrows():
            later = range(self._count, both.nrows())
            conversion.move_rows(both, later, conversion.from_residues(image))
        return nmod_mat(both, image.modulus())
