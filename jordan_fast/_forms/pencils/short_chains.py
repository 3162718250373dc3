"""Over Q, a small lattice keeps long chains short, and with them the inverse of their basis.

Each vector of a chain may be moved by any element of ker B. Echelon forms choose the move by a few
coordinates, which adds a minor's digits at every level: T and S then grow quadratically with the
size. Here the move is the one that makes the vector whole, if any does, and then as short as
rounding can. If the pencil hides short chains behind matrices of integers, this finds them again.

A vector x is measured by x `gauge`. That is A x where S^-1 is the short side, and x where T is.
Vectors are rows here.
"""

from __future__ import annotations

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from jordan_fast._domains.numbers.rationals import QQ, as_fractions
from jordan_fast._forms.pencils.successors import ByInverse, GeneralizedInverse, Solutions
from jordan_fast._kernels import conversion
from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.dense_or_sparse import DenseOrSparse
from jordan_fast._linalg.exact_fractions import block
from jordan_fast._linalg.subspaces import (
    Echelon,
    GrowingSpan,
    complement,
    stacked,
    submatrix,
    widened,
)
from jordan_fast._linalg.types import Matrix
from jordan_fast._runtime.time_limits import checkpoint

# LLL cannot be stopped, and takes up to half a second where (rank + 8)^2 bits is this.
_MOST_WORK = 800_000
_MOST_RANK = 48
_SPARE_COLUMNS = 6  # which nearly always show all of a lattice's common factors
_HARMLESS_BITS = 16  # by which denominators may grow at each level


class NoShortChains(Exception):
    """The chains are long in this gauge however they are chosen, as a random pencil's are."""


class ByRounding(ByInverse):
    """This moves each preimage along ker B, to where its measure is short."""

    def __init__(self, inverse: GeneralizedInverse, gauge: Matrix) -> None:
        super().__init__(QQ, inverse)
        measures = exact.product(inverse.kernel, gauge)
        seen, relations = GrowingSpan(QQ).add(measures)  # A does not see a pencil's zero columns
        measures = submatrix(QQ, measures, seen)
        self._gauge, self._lattice = gauge, _Lattice(as_fractions(measures))
        self._moves = exact.product(self._lattice.change, submatrix(QQ, inverse.kernel, seen))
        self.kernel = stacked(QQ, [self._moves, exact.product(relations, inverse.kernel)])
        self._denominator_bits = 0
        self._most_growth = _HARMLESS_BITS + inverse.denominator.bit_length() // 8

    def solve(self, images: DenseOrSparse) -> Solutions:
        solutions = super().solve(images)
        preimages = stored.dense(solutions.preimages)
        weights, bits = self._lattice.nearest(as_fractions(exact.product(preimages, self._gauge)))
        if bits > self._denominator_bits + self._most_growth:
            raise NoShortChains
        self._denominator_bits = bits
        return solutions._replace(preimages=preimages - exact.product(weights, self._moves))


class _Lattice:
    """All the whole vectors in the span of some independent rows, with a reduced `basis`.

    That is `change` times the rows.
    """

    def __init__(self, rows: fmpq_mat) -> None:
        if not 0 < rows.nrows() <= _MOST_RANK:
            raise NoShortChains
        saturated, right_inverse = _saturation(Echelon.of(QQ, rows))
        checkpoint()
        reduced, change = saturated.lll(True)
        self.basis = fmpq_mat(reduced)
        # Both give the coordinates of a vector in the span. The first is whole on whole vectors,
        # and the second is zero on those that are orthogonal to the span.
        self._whole_coordinates = exact.divide_right(right_inverse, fmpq_mat(change))
        self.change = exact.inverse(exact.product(rows, self._whole_coordinates))
        gram = exact.product(self.basis, self.basis.transpose())
        self._near_coordinates = exact.solve(gram, self.basis).transpose()

    def nearest(self, vectors: fmpq_mat) -> tuple[Matrix, int]:
        """Return the weights of the basis to take from each vector, and the bits left below it.

        What is left has the least denominator there can be, and is short among such (Babai).
        """
        weights = exact.product(vectors, self._whole_coordinates)
        rest = vectors - as_fractions(exact.product(weights, self.basis))
        denominators = _denominators(rest)
        coordinates = as_fractions(exact.product(rest, self._near_coordinates)).tolist()
        rounded = [
            fmpq((x * denominator + fmpq(1, 2)).floor(), denominator)
            for row, denominator in zip(coordinates, denominators, strict=True)
            for x in row
        ]
        bits = max((denominator.bit_length() for denominator in denominators), default=0)
        return weights + QQ.matrix(weights.nrows(), weights.ncols(), rounded), bits


def _saturation(echelon: Echelon) -> tuple[fmpz_mat, Matrix]:
    """Return a basis of the whole vectors in a span, and a whole right inverse of that basis.

    With H for a basis of the lattice that a few columns generate, write the rows as H S. If S is
    whole, it is the basis. Hermite's form would give an H too, but takes far longer than LLL.
    """
    rows, columns = as_fractions(echelon.rows), list(echelon.pivots)
    rank, width = rows.nrows(), rows.ncols()
    others = complement(columns, width)
    while True:
        checkpoint()
        columns += others[:_SPARE_COLUMNS]
        (part,), denominator = QQ.to_coefficients(submatrix(QQ, rows, None, columns))
        if (rank + 8) ** 2 * conversion.most_bits(part) > _MOST_WORK:
            raise NoShortChains
        reduced, change = part.transpose().lll(True)
        nonzero = [i for i, row in enumerate(reduced.tolist()) if any(row)]
        factor = fmpq_mat(conversion.take_rows(reduced, nonzero)).transpose() / denominator
        basis = as_fractions(exact.solve(factor, rows))
        others = [j for j, d in enumerate(_denominators(basis.transpose())) if d != 1]
        if not others:
            dual = fmpq_mat(conversion.take_rows(change, nonzero))
            return basis.numer_denom()[0], widened(QQ, dual, columns, width).transpose()


def _denominators(rows: fmpq_mat) -> list[fmpz]:
    """Return the least denominator of each row."""
    every = range(rows.ncols())
    return [block(rows, [i], every).numer_denom()[1] for i in range(rows.nrows())]
