import json
import math
import os
import random
from fractions import Fraction
from itertools import islice
from pathlib import Path

import check
import numpy as np
import pytest
import textbook
import workloads
from flint import fmpq, fmpq_mat, fmpq_poly, fmpz
from planting import DATA, PAPER, assert_similar, census, plant, planted_case, sizes

import jordan_fast as jf
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._input.containers import exact_matrix
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.modular import primes
from jordan_fast._operators.operator import SKIPPED, Placement
from jordan_fast._runtime import tuning

X = fmpq_poly([0, 1])
CYCLE = [[2 * (i == j) - ((i - j) % 6 in (1, 5)) for j in range(6)] for i in range(6)]

# Where the paper's assumptions fail.
AWKWARD = {
    "singular": ([[1, 2], [2, 4]], [("0", 1), ("5", 1)]),
    "zero": ([[0, 0], [0, 0]], [("0", 1), ("0", 1)]),
    "one by one": ([["-3/4"]], [("-3/4", 1)]),
    "empty": ([], []),
    "unit vectors are eigenvectors": ([[1, 0, 5], [0, 1, 7], [0, 0, 1]], [("1", 2), ("1", 1)]),
    "all ones is an eigenvector": ([["1/2", "1/2"], ["1/4", "3/4"]], [("1/4", 1), ("1", 1)]),
    "laplacian": (CYCLE, [(str(value), 1) for value in (0, 1, 1, 3, 3, 4)]),
    "needs a pivot": ([[0, 0, 0], [0, 0, 0], [1, 0, 0]], [("0", 2), ("0", 1)]),
    "partly dependent chains": (
        jf.random_matrix({4: [3, 2, 1]}, seed=0),
        [("4", 3), ("4", 2), ("4", 1)],
    ),
    "irreducible": ([[0, 0, 1], [1, 0, 1], [0, 1, 0]], [("None", 1)]),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_matrices(name):
    A, expected = AWKWARD[name]
    form = jf.rational_jordan_form(A)
    assert sizes(form) == sizes(jf.jordan_structure(A)) == expected
    assert jf.verify(A, *form)
    assert form.P * form.P_inv == QQ.identity(form.P.nrows())


def test_the_papers_example():
    form = jf.jordan_form(PAPER)
    assert [(b.eigenvalue, b.size, b.start) for b in form.blocks] == [
        (2, 3, 0),
        (2, 1, 3),
        (3, 4, 4),
        (3, 2, 8),
    ]
    assert form.charpoly == (X - 2) ** 4 * (X - 3) ** 6
    assert form.minpoly == (X - 2) ** 3 * (X - 3) ** 4
    assert not form.is_diagonalizable
    assert form == jf.rational_jordan_form(PAPER)


@pytest.mark.parametrize("family", workloads.FAMILIES)
@pytest.mark.parametrize(("n", "seed"), [(20, 0), (20, 1), (41, 2)])
def test_families_against_the_baseline(family, n, seed):
    A, planted = workloads.make(family, n, seed)
    form = jf.rational_jordan_form(A)
    theirs = {}
    for factor, size, _ in textbook.generators(A):
        key = tuple(Fraction(int(c.p), int(c.q)) for c in factor.coeffs())
        theirs.setdefault(key, []).append(size)
    assert check.structure(A, *form) == theirs
    assert planted in (None, theirs)
    assert form.charpoly == A.charpoly()
    assert form.minpoly == A.minpoly()
    assert check.mean_bits(form.P) <= 1.25 * check.mean_bits(textbook.basis(A)) + 1
    assert (
        jf.jordan_structure(A).blocks == jf.jordan_structure(A, certify=False).blocks == form.blocks
    )


@pytest.mark.parametrize("seed", range(40))
def test_conventions(seed):
    form = jf.rational_jordan_form(planted_case("Q", seed)[0])
    keys = [(b.factor.degree(), [-c for c in b.factor.coeffs()], -b.size) for b in form.blocks]
    assert keys == sorted(keys)
    for block in form.blocks:
        span = slice(block.start, block.start + block.size * block.factor.degree())
        entries = [x for row in form.P.tolist() for x in row[span]]
        assert all(x.q == 1 for x in entries)
        assert math.gcd(*map(int, entries)) == 1
    assert jf.rational_jordan_form(form.J).P == QQ.identity(form.P.nrows())


def test_entries_of_thousands_of_digits():
    rng, huge = random.Random(0), fmpz(7) ** 3000
    blocks = [(X - huge, 2), (X - fmpq(1, huge + 1), 1), (X**2 + huge, 1)]
    change = fmpq_mat(5, 5, [rng.getrandbits(500) for _ in range(25)])
    A = change * plant(QQ, blocks, rng) * change.inv()
    form = jf.rational_jordan_form(A)
    assert census(form.blocks) == census(blocks)
    assert_similar(A, *form)
    assert len(repr(form)) < 1000


def test_a_factor_whose_space_misses_the_first_unit_vectors():
    A = fmpq_mat(30, 30)
    for i in range(25, 30):
        A[i, 25 + (i + 1) % 5] = 2 if i == 25 else 1
    assert jf.verify(A.transpose(), *jf.rational_jordan_form(A.transpose()))


@pytest.mark.parametrize(
    "given", [{2: 4, 3: 6}, {"2": 4, 3.0: 6, 7: 0}, PAPER.charpoly(), "(x-2)^4 (x-3)^6"]
)
def test_a_known_charpoly(given):
    assert jf.jordan_form(PAPER, charpoly=given) == jf.jordan_form(PAPER)


@pytest.mark.parametrize(
    "given",
    [
        {2: 5, 3: 5},
        {2: 10},
        {2: 4, 3: 5, 4: 1},
        {2: 4},
        X**10,
        2 * X**10,
        "x^99",
        "1/x",
        5,
        {"I": 10},
    ],
)
def test_a_wrong_charpoly(given):
    with pytest.raises(jf.InputError, match="charpoly"):
        jf.jordan_form(PAPER, charpoly=given)


def test_a_charpoly_over_other_fields():
    assert sizes(jf.jordan_form([[0, -1], [1, 0]], charpoly={"I": 1, -1j: 1})) == [
        ("-I", 1),
        ("I", 1),
    ]
    assert sizes(
        jf.jordan_form([["sqrt(8)", 1], [0, "sqrt(8)"]], charpoly="(x - 2*sqrt(2))^2")
    ) == [("2*sqrt(2)", 2)]
    assert sizes(jf.jordan_form([[4, 1], [0, 4]], modulus=7, charpoly={"1/2": 2})) == [("4", 2)]


def test_the_hecke_operator():
    form = jf.rational_jordan_form(jf.read_matrix(DATA / "hecke_U2_level352_weight4.csv.gz"))
    assert [b.size for b in form.blocks if b.eigenvalue == 0] == [4] * 8 + [3] * 9 + [2] * 17 + [
        1
    ] * 36
    assert form.blocks[-1].factor == fmpq_poly([64, -16, 14, -2, 1])


@pytest.mark.skipif(
    "JORDAN_FAST_MATRICES" not in os.environ, reason="needs a folder with expected.json"
)
def test_other_peoples_matrices():
    folder = Path(os.environ["JORDAN_FAST_MATRICES"])
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        A = jf.read_matrix(folder / name)
        found = check.structure(A, *jf.rational_jordan_form(A))
        assert sorted(
            (len(f) - 1, s, list(map(str, f)) if len(f) < 6 else None)
            for f, s in found.items()
            if len(f) < 6
        ) == sorted(
            (b["degree"], b["sizes"], b["factor"]) for b in expected["blocks"] if "factor" in b
        )
        assert sorted((len(f) - 1, s) for f, s in found.items()) == sorted(
            (b["degree"], b["sizes"]) for b in expected["blocks"]
        )


@pytest.mark.parametrize("A", [[[0, 1], [0, 0]], [[1, 1], [0, 2]], [[1, 2], [0, 2]]])
def test_a_small_matrix_survives_an_unlucky_prime(monkeypatch, A):
    p = 2**31 - 1
    monkeypatch.setattr(primes, "seeded_prime", lambda seed, bits=None: p if bits else 8388593)
    A = [[A[0][0], A[0][1] * p], [0, A[1][1] + p * A[0][0]]]
    assert jf.verify(A, *jf.jordan_form(A))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("divisor", [1, 10**6])
def test_a_long_chain_is_followed_by_its_residues(threads, divisor):
    n, rng = 30 if threads == 1 else 96, random.Random(0)
    matrix = exact_matrix(fmpq_mat(n, n, [rng.getrandbits(40) for _ in range(n * n)]) / divisor)
    charpoly = matrix.exact.charpoly()
    assert jf.jordan_structure(matrix.exact, threads=threads).charpoly == charpoly
    # This one is right modulo many of the primes.
    nearly = charpoly + math.prod(islice(primes.descending_primes(), 2 * n))
    for factor, closed in ((charpoly, True), (nearly, False)):
        route = Placement(Chain(factor, 1, matrix.unit_vector(0)), [0] + [SKIPPED] * (n - 1))
        assert matrix.evaluate_chains([route]).closed == closed


@pytest.mark.parametrize("n", [47, 48, 64, 65, 129])
@pytest.mark.parametrize("shape", ["dense", "reducible", "banded", "hidden", "repeated", "halves"])
def test_exact_sequences_give_the_same_form(monkeypatch, shape, n):
    rng = np.random.default_rng(n)
    A = rng.integers(-99, 100, (n, n))
    if shape == "reducible":
        A[n // 3 :, : n // 3] = 0
    elif shape == "banded":
        A = np.triu(np.tril(A, 3), -3)
    elif shape == "hidden":  # the first unit vector spans all but the last coordinate
        A[-1, :-1] = 0
    elif shape == "repeated":
        A = np.kron([[1, 0], [0, 1]], A[:50, :50]) + np.eye(2 * min(n, 50), k=50, dtype=int) * (
            n % 2
        )
    A = fmpq_mat(A.tolist()) / (2 if shape == "halves" else 1)
    found, blocks = jf.rational_jordan_form(A), jf.jordan_structure(A)
    monkeypatch.setattr(tuning, "LONG_FACTOR_DEGREE", 10**9)
    assert found == jf.rational_jordan_form(A)
    assert blocks == jf.jordan_structure(A)
