"""Guard the Kronecker blocks that a staircase has found on a locus, at one point modulo a prime.

The staircase eliminates on polynomials. Here the blocks of A - x B are read again from Wong's
sequence, by python-flint's kernels: W_0 = 0, and W_(k+1) holds the w with B w in A W_k.

    block                   adds to dim W_k    adds to dim A W_k
    column, of index e      min(k, e + 1)      min(k, e)
    infinite, of size s     min(k, s)          min(k, s)

So the dimensions give those blocks, and the transposed pencil gives the row blocks. What both
limits leave is the finite part. Of that, each eigenvalue's multiplicity and longest block are
compared. An unlucky point can refute a true claim, so the caller tries several.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import nmod_mat, nmod_poly

from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import checkpoint


def check_blocks(
    A: nmod_mat,
    B: nmod_mat,
    sizes: Sequence[Sequence[int]],
    infinite: Sequence[int],
    column_indices: Sequence[int],
    row_indices: Sequence[int],
) -> None:
    """Raise Refuted unless a pencil has these blocks. `sizes` has those of each eigenvalue."""
    left = _beyond_wongs_limit(A, B, column_indices, infinite)
    right = _beyond_wongs_limit(A.transpose(), B.transpose(), row_indices, infinite).transpose()
    finite = _quotient(left * A * right, left * B * right)
    claimed = sorted(map(sum, sizes)), sorted(map(max, sizes))
    if (_multiplicities(finite.charpoly()), _multiplicities(finite.minpoly())) != claimed:
        raise Refuted("the finite part of a pencil has other blocks")


def _beyond_wongs_limit(
    A: nmod_mat, B: nmod_mat, indices: Sequence[int], infinite: Sequence[int]
) -> nmod_mat:
    """Check the dimensions of Wong's sequence, and return rows that vanish just on the last A W.

    python-flint pads each basis with zeros, so W is n x n and the rows are m x m.
    """
    m, n = A.nrows(), A.ncols()
    space = nmod_mat(n, n, A.modulus())
    dimension = 0
    # The last step shows that the sequence has stopped.
    for k in range(max([0, *infinite, *(index + 1 for index in indices)]) + 2):
        checkpoint()
        columns, codimension = (A * space).transpose().nullspace()
        shared = sum(min(k, size) for size in infinite)
        in_space = shared + sum(min(k, index + 1) for index in indices)
        in_image = shared + sum(min(k, index) for index in indices)
        if (dimension, m - codimension) != (in_space, in_image):
            raise Refuted("a pencil has other singular or infinite blocks")
        rows = columns.transpose()
        space, dimension = (rows * B).nullspace()
    return rows


def _quotient(A: nmod_mat, B: nmod_mat) -> nmod_mat:
    """Return B^-1 A for the finite part of a pencil, whose other blocks are all zero."""
    rows, columns = _pivots(B.transpose()), _pivots(B)

    def part(matrix: nmod_mat) -> nmod_mat:
        entries = [matrix[i, j] for i in rows for j in columns]
        return nmod_mat(len(rows), len(columns), entries, matrix.modulus())

    return part(B).solve(part(A))


def _pivots(matrix: nmod_mat) -> list[int]:
    echelon, rank = matrix.rref()
    return [next(j for j, x in enumerate(row) if x) for row in echelon.tolist()[:rank]]


def _multiplicities(poly: nmod_poly) -> list[int]:
    """Return the multiplicity of each root, in ascending order."""
    parts = poly.factor_squarefree()[1]
    return sorted(int(power) for part, power in parts for _ in range(part.degree()))
