"""Matrices with few parameters are evaluated on grids, and must agree with work on formulas."""

import random
from itertools import product

import pytest
import structured
import sympy

import jordan_fast as jf
from jordan_fast._engine import driver
from jordan_fast._engine.parametric import elimination, stripping
from jordan_fast._input.containers import exact_matrix
from jordan_fast._input.reading import Reading
from jordan_fast._operators.parametric import berkowitz
from jordan_fast._operators.parametric.interpolation import Interpolation
from jordan_fast._operators.sparse.base import as_dense
from jordan_fast._proof import formula_sizes
from jordan_fast._proof.symmetry import is_similar_to_hermitian
from jordan_fast._runtime import tuning

a, b = sympy.symbols("a b")
ENTRIES = [
    ["a"],
    ["1/(a - 1)", "b"],
    ["a*I", "sqrt(a)"],
    ["a/b", "b^2"],
    ["a^4", "3/a^2", "I/7", "10^30*a^2"],
    ["sqrt(5)*a", "sqrt(5)", "sqrt(5) + b", "2^(1/2)"],
    ["exp(a)", "exp(-a)", "2^(1/3)", "2^(2/3)", "2^(2/3)/3"],
]


def read(rows):
    return exact_matrix(rows, Reading(parameters="a b"))


def sizes(chains):
    return sorted((str(chain.factor), chain.size) for chain in chains)


@pytest.mark.parametrize("entries", ENTRIES, ids=str)
@pytest.mark.parametrize("name", ["cycle", "grid", "star"])
def test_an_interpolated_polynomial_is_that_of_berkowitz(name, entries):
    pattern = structured.FAMILIES[name](8)
    matrix = read(jf.SparseMatrix(8, 8, pattern | dict(zip(pattern, entries)), parameters="a,b"))
    expected = berkowitz.block_charpoly(as_dense(matrix), range(8))
    assert Interpolation(matrix.sparse_entries()).charpoly() == expected


@pytest.mark.parametrize("entries", ENTRIES, ids=str)
def test_a_tridiagonal_polynomial_does_not_depend_on_the_order_of_the_rows(entries):
    choose = random.Random(0).choice
    matrix = read([[choose(entries) if abs(i - j) < 2 else 0 for j in range(4)] for i in range(4)])
    in_order, shuffled = (berkowitz.block_charpoly(matrix, x) for x in (range(4), [2, 0, 3, 1]))
    assert in_order == shuffled


def hidden(eigenvalue, partition):
    """Return a dense matrix with these blocks for the eigenvalue, and two simple eigenvalues."""
    blocks = [sympy.jordan_cell(eigenvalue, size) for size in partition]
    J = sympy.diag(*blocks, sympy.Matrix([[0, a], [1, 1]]))
    L = sympy.Matrix(J.rows, J.rows, lambda i, j: (i + 2 * j) % 3 - 1 if i > j else int(i == j))
    return read((L * L.T * J * L.T.inv() * L.inv()).expand())


@pytest.mark.parametrize("eigenvalue", [a + 2, b / (a + 1), sympy.I * a**2])
@pytest.mark.parametrize("partition", [(1, 1, 1, 1), (2, 1, 1), (2, 2), (3, 1), (4,), (2, 2, 1)])
def test_the_minimal_polynomial_settles_just_the_fewest_blocks(eigenvalue, partition):
    matrix = hidden(eigenvalue, partition)
    factors = [f for f, _ in matrix.field.factor(berkowitz.block_charpoly(matrix, range(matrix.n)))]
    found = formula_sizes.sizes_by_minpoly(matrix.sparse_entries(), factors, [0])
    assert tuple(chain.size for chain in found) == (() if partition == (2, 1, 1) else partition)


def test_an_identity_that_holds_at_many_points_or_primes_is_not_taken_for_true():
    """The corner is zero on all but the last point of a grid, or modulo all but the last prime."""
    square = read([["a", "a"], [0, "a"]])
    field, grid = square.field, Interpolation(square.sparse_entries()).grid
    axes = [next(each) for each in [grid.axes()] for _ in range(3)]
    corners = [sympy.prod(each.prime for each in axes[:count]) for count in (1, 2, 3)]
    corners += [sympy.prod(a - value for value in axes[0].values[0][:count]) for count in (1, 2)]
    linear = field.poly([-square.exact[0, 0], 1])
    for corner in corners:
        entries = read([[a, corner], [0, a]]).sparse_entries()
        assert not formula_sizes.annihilates(linear, entries)
        assert formula_sizes.annihilates(linear**2, entries)


def test_a_point_at_which_blocks_split_proves_nothing():
    matrix = read([["a", 1], [0, "a"]])
    value = next(formula_sizes.points(matrix.field.ring)).values[0]
    entries = read([[a, a - value], [0, a]]).sparse_entries()
    assert not formula_sizes.sizes_by_minpoly(entries, [driver.structure(matrix)[0].factor], [0])


def test_only_diagonalizable_matrices_pass_for_hermitian():
    passed = 0
    for p, q, r in product([0, a, -a, sympy.I * a, 2 * a, 2 * sympy.I * a], repeat=3):
        if p or q or r:
            is_taken = is_similar_to_hermitian(read([[p, q], [r, -p]]).sparse_entries())
            assert not is_taken or p**2 + q * r != 0
            passed += is_taken
    assert passed > 20


@pytest.mark.parametrize("field", [1, -1, sympy.I, b, -b])
def test_a_transfer_matrix_has_the_blocks_of_its_whole_form(field):
    def weight(s, t):
        walls = (s ^ (s << 1 | s >> 2) & 7).bit_count()
        return a ** (walls + (s ^ t).bit_count()) * field ** s.bit_count()

    matrix = read([[weight(s, t) for t in range(8)] for s in range(8)])
    assert sizes(driver.structure(matrix)) == sizes(driver.generators(matrix))


def transfer_matrix(weight):
    def exponent(s, t):
        return (s ^ (s << 1 | s >> 2) & 7).bit_count() + (s ^ t).bit_count()

    return read([[weight(exponent(s, t), s) for t in range(8)] for s in range(8)])


@pytest.mark.parametrize(
    "build",
    [
        lambda: transfer_matrix(lambda k, s: a**k),
        lambda: transfer_matrix(lambda k, s: (a**2 / 3) ** k * (-1) ** s.bit_count()),
        lambda: transfer_matrix(lambda k, s: (10**6 * a + 1) ** (k - 2)),
        lambda: transfer_matrix(lambda k, s: a**k * (1 + sympy.I) ** s.bit_count()),
        lambda: transfer_matrix(lambda k, s: (a + sympy.sqrt(2)) ** k),
        lambda: hidden(1 / (a + 2), (2, 1, 1)),
        lambda: hidden(a, (2, 2)),
        lambda: transfer_matrix(lambda k, s: a**k * b ** s.bit_count()),
        lambda: transfer_matrix(lambda k, s: a**k * (sympy.I * b + 10**6) ** (s.bit_count() % 2)),
        lambda: hidden(b / (a + 2), (2, 1, 1)),
        lambda: hidden(a**2 * b**3, (2, 2)),
    ],
)
def test_interpolated_vectors_are_those_that_formulas_give(build, monkeypatch):
    matrix = build()
    expected = driver.decompose(matrix).P
    monkeypatch.setattr(tuning, "INTERPOLATED_BASIS_ROWS", 2)
    with monkeypatch.context() as patch:
        patch.delattr(stripping, "_basis_of_component")
        assert driver.decompose(matrix).P == expected
    # A wrong guess is noticed, and costs only time.
    wrong = matrix.field.identity(matrix.n).tolist()
    monkeypatch.setattr(stripping, "echelon_kernel", lambda _, __, count: wrong[-count:])
    assert driver.decompose(matrix).P == expected


def test_sizes_that_the_minimal_polynomial_leaves_open_are_interpolated(monkeypatch):
    monkeypatch.setattr(tuning, "INTERPOLATED_BASIS_ROWS", 2)
    monkeypatch.delattr(elimination, "_component")
    monkeypatch.delattr(stripping, "_basis_of_component")
    matrix = hidden(a * b, (2, 1, 1))
    assert sizes(driver.structure(matrix)) == sizes(driver.generators(matrix))
