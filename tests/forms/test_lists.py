"""One X or S serves every pair of two lists, as the system in all the entries says."""

import json
import random
from itertools import combinations, product
from pathlib import Path

import mpmath
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sympy
from flint import fmpq, fmpq_mat, fmpz_mat, nmod_mat
from pencils import unimodular
from scipy.linalg import block_diag
from several_fields import combined, exact, over_every_field, round_trips

import jordan_fast as jf
from jordan_fast._forms.modules import isomorphism
from jordan_fast._linalg.modular.primes import descending_primes

SWAP, SIGN, ONE, N = [[0, 1], [1, 0]], [[1, 0], [0, -1]], [[1, 0], [0, 1]], [[0, 1], [0, 0]]


def integers(matrix):
    return np.array([[int(x) for x in row] for row in matrix.tolist()], dtype=object)


def rank(rows, modulus):
    return (nmod_mat(rows.tolist(), modulus) if modulus else fmpz_mat(rows.tolist())).rank()


def dimension(first, second, modulus):
    m, n = len(first[0]), len(second[0])
    one, other = np.eye(m, dtype=int), np.eye(n, dtype=int)
    system = [np.kron(A, other) - np.kron(one, np.transpose(B)) for A, B in zip(first, second)]
    return m * n - rank(np.vstack(system), modulus)


def is_solution(first, second, X, modulus):
    defects = np.array([np.dot(A, X) - np.dot(X, B) for A, B in zip(first, second)])
    return not (defects % modulus if modulus else defects).any()


def hidden(matrices, source):
    change = fmpq_mat(unimodular(len(matrices[0]), source, 1))
    return [integers(change * fmpq_mat(np.array(M).tolist()) * change.inv()) for M in matrices]


def summand(source, count):
    """A small module: dense, triangular or nilpotent."""
    n, lowest = source.randint(1, 3), source.choice((-9, 0, 1))
    rows = ([[source.randint(0, 1) for _ in range(n)] for _ in range(n)] for _ in range(count))
    return [np.triu(own, lowest) for own in rows]


def direct_sum(summands):
    return [block_diag(*blocks) for blocks in zip(*summands)]


@pytest.mark.parametrize("modulus", [None, 2, 3])
def test_against_the_whole_system(modulus):
    source, dimensions = random.Random(modulus or 0), set()
    for _ in range(30):
        count = source.randint(2, 3)
        stock = [summand(source, count) for _ in range(3)]
        first, second = (
            hidden(direct_sum(source.choices(stock, k=source.randint(1, 3))), source) for _ in "AB"
        )
        basis = [integers(X) for X in jf.intertwiners(first, second, modulus=modulus)]
        assert len(basis) == dimension(first, second, modulus)
        assert all(is_solution(first, second, X, modulus) for X in basis)
        assert not basis or rank(np.array([X.ravel() for X in basis]), modulus) == len(basis)
        dimensions.add(len(basis))
    assert len(dimensions) > 5


def test_similarity_over_gf2_against_the_whole_group():
    """Pairs whose members are similar one by one, so that no rational form tells them apart."""
    cube = np.array(list(product((0, 1), repeat=9))).reshape(-1, 3, 3)
    group = np.array([S for S in cube if rank(S, 2) == 3])
    source, answers = random.Random(0), []
    for _ in range(80):
        first = [np.triu(source.choice(cube), source.choice((0, 1, 1))) for _ in "12"]
        second = [hidden([A], source)[0].astype(int) % 2 for A in first]
        defects = np.array([(A @ group - group @ B) % 2 for A, B in zip(first, second)])
        answers.append(not defects.any(axis=(0, 2, 3)).all())
        S = jf.similarity(first, second, modulus=2)
        assert (S is not None) == answers[-1]
        assert S is None or (is_solution(first, second, integers(S), 2) and S.rank() == 3)
    assert 10 < sum(answers) < 70


def test_similar_though_hardly_any_solution_is_invertible():
    first = [np.diag(bits) for bits in zip(*product((0, 1), repeat=4))]
    second = hidden(first, random.Random(1))
    S = jf.similarity(first, second, modulus=2)  # one solution in 65,536
    assert is_solution(first, second, integers(S), 2)
    assert S.rank() == 16


@pytest.mark.parametrize("modulus", [None, 2, 3])
def test_not_similar_though_the_dimensions_agree(modulus):
    """The lines (1 : 0 : 1) and (1 : 1 : 1) of one nilpotent, beside a common summand."""
    shared, source = summand(random.Random(3), 3), random.Random(0)
    lines = ([np.array(N)] * 2 + [np.array(N) * 0], [np.array(N)] + [np.array(N) * 0] * 2)
    others = ([np.array(N), np.array(N) * 0, np.array(N)], [np.array(N)] * 3)
    last = ([np.array(N) * 0, np.array(N), np.array(N)], [np.array(N) * 0] * 3)
    first = hidden(direct_sum([shared, lines[0], others[0], last[0]]), source)
    second = hidden(direct_sum([shared, others[1], others[1], last[1]]), source)
    assert all(jf.is_similar(A, B, modulus=modulus) for A, B in zip(first, second))
    assert jf.similarity(first, second, modulus=modulus) is None
    assert not jf.is_similar(second, first, modulus=modulus)


@over_every_field
def test_every_field(options, number, tmp_path):
    plain = direct_sum([(SWAP, SIGN, N), (SWAP, SIGN, N), ([[1]], [[0]], [[1]])])
    other = hidden(plain, random.Random(2))
    first, second = ([own[0].tolist(), combined(own[1], number, own[2])] for own in (plain, other))
    basis = jf.intertwiners(first, second, **options)
    assert len(basis) == len(jf.centralizer(second, **options)) >= 5
    assert jf.verify_intertwiners(first, second, basis, **options)
    assert not jf.verify_intertwiners(first, second, basis[1:], **options)
    assert not jf.verify_intertwiners(first, second, [basis[1], *basis[1:]], **options)
    assert not jf.verify_intertwiners(first, second[::-1], basis, **options)
    S = jf.similarity(first, second, **options)
    assert S.rank() == 5
    for A, B in zip(first, second):
        assert exact(A, number, **options) @ S == S @ exact(B, number, **options)
    round_trips(basis, tmp_path)


def test_the_endomorphisms_of_a_permutation_module():
    triples = [frozenset(triple) for triple in combinations(range(7), 3)]
    generators = [
        [[int(frozenset(images[i] for i in a) == b) for a in triples] for b in triples]
        for images in ([1, 0, *range(2, 7)], [*range(1, 7), 0])
    ]
    scheme = [[[int(len(a & b) == k) for a in triples] for b in triples] for k in (3, 2, 1, 0)]
    assert [integers(X).tolist() for X in jf.centralizer(generators)] == scheme


def test_long_entries_and_unlucky_primes():
    p, q = (prime for prime, _ in zip(descending_primes(), "pq"))
    change = fmpq_mat([[10**30, 7], [fmpq(1, 3), -(10**20)]])
    first = [fmpq_mat(SIGN), fmpq_mat(SWAP) * p / q]
    (X,) = jf.intertwiners(first, [change.inv() * A * change for A in first])
    assert X == change * 3
    assert len(jf.centralizer([SIGN, fmpq_mat(SWAP) * p * q])) == 1


def test_lists_that_come_to_one_pair():
    A = jf.random_matrix({2: [2, 1]}, seed=1)
    for listed in ([A], [A, A, np.eye(3)]):
        assert list(jf.centralizer(listed)) == list(jf.centralizer(A))
        assert jf.similarity(listed, listed) == jf.similarity(A, A)
    assert len(jf.centralizer([np.eye(300), 2 * np.eye(300)])) == 90_000
    assert len(jf.intertwiners([np.eye(0)] * 2, [SWAP, SIGN])) == 0
    assert jf.is_similar([np.eye(0)] * 2, [np.eye(0)] * 2)
    assert not jf.is_similar([SWAP, SIGN], [[[1]], [[2]]])
    assert not jf.is_similar([SWAP, ONE], [SWAP, 2 * np.eye(2)])


CONTAINERS = [
    list,
    mpmath.matrix,
    tuple,
    np.array,
    sympy.Matrix,
    fmpz_mat,
    pd.DataFrame,
    scipy.sparse.csr_array,
]


@pytest.mark.parametrize("container", CONTAINERS)
def test_a_list_is_not_one_matrix(container):
    members = [container(SWAP), container(SIGN)]
    assert len(jf.centralizer(container(SWAP))) == 2
    for listed in (members, tuple(members), iter(members), dict(enumerate(members)).values()):
        assert len(jf.centralizer(listed)) == 1


def test_rows_are_not_a_list():
    vectors = [mpmath.matrix(row) for row in N]
    for rows in (vectors, [*np.array(N)], [range(2), (0, 0)], [["0", "1"], ["0", "0"]]):
        assert jf.centralizer(rows) == jf.centralizer(N)
    assert len(jf.centralizer(np.array([SWAP, SIGN]))) == 1
    assert len(jf.centralizer([[[1]], [[2]]])) == 1
    assert len(jf.centralizer(jf.centralizer(np.diag([1, 1, 2])))) == 2


@pytest.mark.parametrize("function", [jf.intertwiners, jf.is_similar, jf.similarity])
@pytest.mark.parametrize(
    ("A", "B", "message"),
    [
        ([SWAP, SIGN], SWAP, "A is a list of matrices and B is not"),
        ([], [SWAP], "B is a list of matrices and A is not"),
        ([SWAP, SIGN], [SWAP], "A lists 2 and B lists 1"),
        ([SWAP, SIGN], [SWAP, [[1]]], r"B\[0\] is 2 x 2 and B\[1\] is 1 x 1"),
        ([SWAP, [[1, 2]]], [SWAP, SIGN], r"A\[1\]: the matrix is 1 x 2"),
        ([SWAP, [1, 2]], [SWAP, SIGN], r"A\[1\]"),
        ([nx.path_graph("abc"), nx.path_graph("bac")], [SWAP, SIGN], "different orders"),
    ],
)
def test_bad_input(function, A, B, message):
    with pytest.raises(jf.InputError, match=message):
        function(A, B)


def test_a_claimed_polynomial_is_that_of_the_first():
    assert len(jf.centralizer([SWAP, N], charpoly="x^2 - 1")) == 1
    with pytest.raises(jf.InputError, match="charpoly"):
        jf.centralizer([SWAP, N], charpoly="x^2")


def test_a_saved_basis_opens_and_is_proved_again(tmp_path):
    path = Path(__file__).parents[1] / "data/version5/common_intertwiners.json"
    assert jf.load(path) == jf.centralizer([np.diag([1, 1, 2]), np.diag([1, 0], 1)])
    saved = json.loads(path.read_text())
    basis, ones = saved["basis"], [["1"] * 3] * 3
    for change in (
        {"basis": basis[1:], "dimension": 2},
        {"basis": [basis[1], *basis[1:]]},
        {"basis": [ones, *basis[1:]]},
        {"B": saved["B"][1:]},
        {"A": [], "B": []},
        {"version": 4},
    ):
        (damaged := tmp_path / "damaged.json").write_text(json.dumps(saved | change))
        with pytest.raises(jf.InputError, match="damaged"):
            jf.load(damaged)


@pytest.mark.parametrize("modulus", [2, 3])
@pytest.mark.parametrize("seed", range(4))
def test_similar_lists_with_repeated_summands_need_no_basis(monkeypatch, modulus, seed):
    source = random.Random(seed)
    first = direct_sum([summand(source, 2) for _ in range(4)] * 3)
    second = hidden(first, source)
    monkeypatch.delattr(isomorphism, "proved_basis")
    S = integers(jf.similarity(first, second, modulus=modulus))
    assert is_solution(first, second, S, modulus)
    assert rank(S, modulus) == len(S)


def test_many_like_summands_over_the_rationals(monkeypatch):
    first = direct_sum([[SWAP, SIGN]] * 10 + [[[[1]], [[1]]], [[[-1]], [[-1]]]])
    other = direct_sum([[SWAP, SIGN]] * 10 + [[[[1]], [[-1]]], [[[-1]], [[1]]]])
    assert not jf.is_similar(first, other)
    monkeypatch.delattr(isomorphism, "proved_basis")
    assert jf.is_similar(first, hidden(first, random.Random(0)))


def test_an_irreducible_list_with_many_parameters_needs_no_formula():
    back, C = sympy.Symbol("a"), sympy.zeros(5)
    for i, rate in enumerate(sympy.symbols("k:5")):
        C[(i + 1) % 5, i], C[i - 1, i], C[i, i] = rate, back, -rate - back
    (basis,) = jf.centralizer([C, C.T])
    assert basis == sympy.eye(5)
    assert not jf.is_similar([C, C.T], [C.T, C])
    assert len(jf.intertwiners([C, C.T], [C.T, C])) == 0
