"""The dense and the sparse elimination agree with python-flint, on matrices of every rank."""

import itertools
import random

import pytest
from flint import fmpq, fmpq_mat, nmod, nmod_mat

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._linalg import gauss
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.sparse_gauss import Elimination, SparseLU, solved

PIVOTINGS = [None, gauss.Pivoting(lambda row, _: -row, bool)]


def flat(rows):
    return [entry for row in rows for entry in row]


def sparse(matrix):
    return Sparse.of_dense(QQ, matrix, range(matrix.ncols()))


def scattered(source, height, width, per_column):
    """Return a matrix of small entries, so that they often cancel."""
    matrix = fmpq_mat(height, width)
    for j, i in enumerate(source.sample(range(height), min(height, width))):
        matrix[i, j] = source.choice([1, -1, fmpq(2, 3)])
    for j in range(width):
        for _ in range(source.randrange(per_column + 1)):
            matrix[source.randrange(height), j] = source.choice([1, -1])
    return matrix


@pytest.mark.parametrize("pivoting", PIVOTINGS)
@pytest.mark.parametrize(("p", "height", "width"), [(2, 3, 3), (3, 2, 3), (3, 3, 2), (5, 2, 2)])
def test_every_small_matrix(p, height, width, pivoting):
    for entries in itertools.product(range(p), repeat=height * width):
        matrix = nmod_mat(height, width, entries, p)
        rows, (reduced, rank) = matrix.tolist(), matrix.rref()
        assert gauss.rank(rows, pivoting) == rank
        basis, leading = gauss.echelon_form(rows, pivoting)
        assert basis == reduced.tolist()[:rank]
        assert leading == [row.index(1) for row in basis]
        kernel = gauss.relations(matrix.transpose().tolist(), nmod(0, p), pivoting)
        kernel = nmod_mat(len(kernel), width, flat(kernel), p)
        assert kernel.nrows() == kernel.rank() == width - rank
        assert not any((matrix * kernel.transpose()).entries())
        if height != width:
            continue
        assert gauss.determinant(rows, pivoting) == matrix.det()
        if rank == height:
            assert gauss.inverse(rows, pivoting) == matrix.inv().tolist()
        else:
            with pytest.raises(ZeroDivisionError):
                gauss.inverse(rows, pivoting)


def test_a_span_takes_all_of_a_batch_or_none():
    a, b, c = fmpq_mat([[1, 2, 0], [0, 1, 1], [1, 3, 1]]).tolist()
    span = gauss.LU([a])
    assert not span.extend([b, c])
    assert span.rank == 1
    assert span.extend([c])
    assert span.coordinates(b) == [-1, 1]


@pytest.mark.parametrize("seed", range(60))
def test_a_whole_sparse_matrix(seed):
    source = random.Random(seed)
    n, per_column = source.choice([1, 2, 9, 40, 70]), source.choice([1, 3, 6])
    oblong = scattered(source, n, source.randrange(2 * n), per_column)
    for matrix in (oblong, oblong.transpose(), oblong * oblong.transpose()):
        assert Elimination(sparse(matrix)).rank() == matrix.rank()
    right = scattered(source, n, 3, n)
    for matrix in (scattered(source, n, n, per_column), oblong * oblong.transpose()):
        assert Elimination(sparse(matrix)).determinant() == matrix.det()
        if matrix.det():
            assert solved(sparse(matrix), sparse(right)).equals(sparse(matrix.solve(right)))
        else:
            with pytest.raises(ZeroDivisionError):
                solved(sparse(matrix), sparse(right))


@pytest.mark.parametrize("pivoting", PIVOTINGS)
@pytest.mark.parametrize("seed", range(20))
def test_sparse_columns_one_at_a_time(seed, pivoting):
    matrix = scattered(random.Random(seed), 12, 30, 4)
    lu, (reduced, rank), labels = SparseLU(pivoting), matrix.rref(), []
    for j, column in enumerate(matrix.transpose().tolist()):
        coordinates = lu.insert({i: x for i, x in enumerate(column) if x}, j)
        if coordinates is None:
            labels.append(j)
        else:
            assert coordinates == {k: reduced[i, j] for i, k in enumerate(labels) if reduced[i, j]}
    assert lu.rank == rank
