"""Each field's own matrices, and the sparse ones, agree with elimination entry by entry."""

import doctest
import random

import pytest
from planting import FIELDS, random_scalar

from jordan_fast._kernels import runtime
from jordan_fast._linalg import arithmetic, gauss, sparse, sparse_gauss
from jordan_fast._linalg.sparse import Sparse

EXTENSIONS = [name for name, field in FIELDS.items() if field.degree > 1]


def random_rows(name, height, width):
    field, source = FIELDS[name], random.Random(f"{name} {height} {width}")
    return [
        [random_scalar(field, source) * source.randrange(2) for _ in range(width)]
        for _ in range(height)
    ]


def matrix_of(field, rows):
    return field.matrix(len(rows), len(rows[0]), [entry for row in rows for entry in row])


def invertible_rows(name, n):
    rows = random_rows(name, n, n)
    for i in range(n):  # each leading minor in turn is made nonzero
        if gauss.rank([row[: i + 1] for row in rows[: i + 1]]) <= i:
            rows[i][i] += 1
    return rows


@pytest.mark.parametrize("name", EXTENSIONS)
@pytest.mark.parametrize(("height", "width"), [(1, 1), (2, 5), (4, 2), (4, 6), (6, 4)])
def test_an_echelon_form_over_an_extension(name, height, width):
    rows = random_rows(name, height, width)
    rows.append([a + b for a, b in zip(rows[0], rows[-1], strict=True)])
    wanted, _ = gauss.echelon_form(rows)
    matrix = matrix_of(FIELDS[name], rows)
    reduced, rank = matrix.rref()
    assert rank == matrix.rank() == len(wanted)
    assert reduced.tolist() == wanted + [[0] * width] * (height + 1 - rank)


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("n", [1, 3, 4])
def test_dense_and_sparse_solutions(name, n):
    field, rows, right_rows = FIELDS[name], invertible_rows(name, n), random_rows(name, n, 5)
    matrix, right = matrix_of(field, rows), matrix_of(field, right_rows)
    wanted = matrix_of(field, gauss.solve(rows, right_rows))
    assert matrix * wanted == right
    assert matrix.solve(right) == wanted
    elimination = sparse_gauss.Elimination(Sparse.of_dense(field, matrix, range(n)))
    assert elimination.solve(Sparse.of_dense(field, right, range(5))).to_dense() == wanted
    assert elimination.determinant() == gauss.determinant(rows)


def test_a_polynomial_is_not_the_element_with_its_coefficients():
    field = FIELDS["Q(i)"]
    assert field.poly([0, 1]) != field.generator
    assert field.poly([field.generator]) == field.generator
    assert field.poly([0, 1]) == field.base.poly([0, 1])
    assert field.poly([]) == 0


@pytest.mark.parametrize("name", ["Q", "Q(i)", "GF(13)"])
def test_each_elimination_can_be_stopped(name):
    field, rows = FIELDS[name], invertible_rows(name, 8)
    entries = Sparse.of_dense(field, matrix_of(field, rows), range(8))
    for work in (lambda: gauss.inverse(rows), lambda: sparse_gauss.Elimination(entries).rank()):
        cancellation = runtime.Cancellation()
        with cancellation:
            cancellation.set()
            with pytest.raises(runtime.Cancelled):
                work()


@pytest.mark.parametrize("module", [arithmetic, gauss, sparse, sparse_gauss])
def test_the_examples_in_the_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted
    assert not failed


@pytest.mark.parametrize("name", [name for name in EXTENSIONS if not FIELDS[name].characteristic])
def test_polynomials_at_the_edges(name):
    field = FIELDS[name]
    zero, two, line = field.poly([]), field.poly([2]), field.poly([1, 2])
    with pytest.raises(ValueError, match="negative power"):
        line**-1
    assert two**-2 * 4 == 1
    assert zero.factor() == (0, []) and two.factor() == (2, [])
    for a in (zero, two, line):
        for b in (zero, two, line):
            divisor, s, t = a.xgcd(b)
            assert divisor == a.gcd(b) == s * a + t * b
            assert not (a or b) or divisor.leading_coefficient() == 1


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("width", [0, 1, 7])
@pytest.mark.parametrize("dense_size", [0, 4])
def test_a_sparse_solution_through_both_factors(name, width, dense_size):
    """A cycle gives sparse steps, and a dense corner leaves a Schur complement."""
    field, n = FIELDS[name], 12
    rows = [[field(0)] * n for _ in range(n)]
    for i in range(n):
        rows[i][i] = rows[i][(i + 5) % n] = field(1)
    for i in range(dense_size):
        rows[i][:dense_size] = [field(1)] * dense_size
    for i in range(n):  # each leading minor in turn is made nonzero
        if gauss.rank([row[: i + 1] for row in rows[: i + 1]]) <= i:
            rows[i][i] += 1
    matrix = Sparse.of_dense(field, matrix_of(field, rows), range(n))
    right = Sparse.of_dense(field, matrix_of(field, random_rows(name, n, 7)), range(width))
    assert matrix.times(sparse_gauss.solved(matrix, right)).equals(right)
