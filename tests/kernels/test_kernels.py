"""Each vector path against exact Python arithmetic, at the edges of its overflow bounds."""

import math
import os
import random
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import workloads
from flint import fmpz_mat, fmpz_mod_poly_ctx, nmod_mat
from sparse_planting import check_sparse

import jordan_fast as jf
from jordan_fast._kernels import floats
from jordan_fast._kernels.a_steps import PartialForm
from jordan_fast._kernels.denominator_lattice import shortest_multiple
from jordan_fast._kernels.integer_ring import MAX_LIMB_TERMS, IntegerRing
from jordan_fast._kernels.lu import IncrementalLU
from jordan_fast._kernels.products import Multiplier, WideMultiplier
from jordan_fast._kernels.remainders import Garner, Limbs
from jordan_fast._kernels.rows import Rows
from jordan_fast._kernels.short_vectors import ShortVectors
from jordan_fast._kernels.wiedemann import shortest_recurrence
from jordan_fast._kernels.word_ring import prime_ring
from jordan_fast._linalg.modular.chinese_remainders import Moduli
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._linalg.modular.rational_reconstruction import common_denominator
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction

PRIMES = [p for p, _ in zip(descending_primes(), range(700))]


@pytest.fixture(params=floats.simd_paths())
def path(request):
    before = floats.simd_path()
    floats.use_simd_path(request.param)
    yield before
    floats.use_simd_path(before)


def product(p, a, b):
    ring = prime_ring(p)
    return ring.to_integers(
        ring.multiply(*(ring.matrix(fmpz_mat(x.tolist())) for x in (a, b)))
    ).tolist()


@pytest.mark.parametrize(
    "p", [2, 3, 8388593, 2**25 - 39, 2**25 + 35, 2**64 - 59, 2**127 - 1, 2**192 - 237]
)
def test_products_of_every_shape(path, p):
    rng = random.Random(p)
    for m, k, n in [
        (1, 1, 1),
        (7, 33, 35),
        (13, 129, 9),
        (50, 70, 49),
        (200, 3, 5),
        *((3, 5, n) for n in range(1, 34)),
    ]:
        a, b = (
            np.array([[rng.randrange(p) for _ in range(c)] for _ in range(r)], object)
            for r, c in ((m, k), (k, n))
        )
        assert product(p, a, b) == (a @ b % p).tolist()


@pytest.mark.parametrize("p", [8388593, 2**25 - 39, 2**64 - 59])
@pytest.mark.parametrize("side", [2, 48])
def test_the_largest_residues_do_not_overflow(path, p, side):
    for k in (31, 32, 33, 511, 512, 513, 1100):
        for x, y in (
            (p // 2, p // 2),
            (p // 2, p // 2 + 1),
            (p // 2 - 1, p // 2 - 1),
            (p - 1, p - 1),
        ):
            a, b = np.full((side, k), x, object), np.full((k, side), y, object)
            assert product(p, a, b) == [[k * x * y % p] * side] * side


@pytest.mark.parametrize("row_sum", [2**30 - 1, 2**30, 2**40])
@pytest.mark.parametrize("sparse", [False, True])
def test_entries_at_the_bound_of_the_shared_operator(path, row_sum, sparse):
    n = 64
    rows = np.eye(n, k=1, dtype=np.int64) * row_sum if sparse else np.full((n, n), row_sum // n)
    A = fmpz_mat(rows.tolist())
    assert jf.verify(A, *jf.rational_jordan_form(A))


def test_the_pivots_of_the_lu_are_those_of_flint(path):
    rng, p, n = random.Random(1), 3, 100
    rows = [[rng.randrange(p) for _ in range(n)] for _ in range(70)]
    ring = prime_ring(p)
    pivots = IncrementalLU(ring, n, n).insert(ring.matrix(fmpz_mat([*rows, rows[5], rows[6]])))
    echelon, rank = nmod_mat([row[::-1] for row in rows], p).rref()
    assert sorted(pivots) == sorted(
        n - 1 - [int(x) for x in row].index(1) for row in echelon.tolist()[:rank]
    )


@pytest.mark.parametrize("count", [1, 2, 256, 257, 700])
def test_remainders_there_and_back(path, count):
    primes, rng = PRIMES[:count], random.Random(count)
    half = math.prod(primes) // 2
    values = [
        0,
        1,
        -1,
        half - half // 2**20,
        half // 2**20 - half,
        *(rng.randint(-half, half) // 2 for _ in range(300)),
    ]
    residues = Limbs(fmpz_mat([values])).residues(primes)
    assert [int(x) % primes[-1] for x in residues[-1]] == [value % primes[-1] for value in values]
    assert Moduli(primes).combine(residues).entries() == values


def test_limbs_beyond_one_unreduced_sum(path):
    value = int("7ffff" * 5000, 16)
    assert [
        int(x) % p for (x,), p in zip(Limbs(fmpz_mat([[value]])).residues(PRIMES[:9]), PRIMES)
    ] == [value % p for p in PRIMES[:9]]


@pytest.mark.parametrize("bits", [10, 900, 7000])
def test_denominators_of_any_size(bits):
    rng, modulus = random.Random(bits), math.prod(PRIMES[: bits // 11 + 2])
    top, bottom = rng.getrandbits(bits), 2 ** (bits - 1)
    assert common_denominator([(top | 1) * pow(bottom, -1, modulus)], modulus, 2**bits) == bottom


@pytest.mark.parametrize("length", [2, 20, 200])
def test_reconstruction_outlasts_a_wrong_residue(length):
    vector = [*(3**90 // k for k in range(1, length)), -(5**40), 0, 7**50]
    found = Reconstruction(1, 1, lattices=1)
    for k, p in enumerate(PRIMES[:40]):
        found.add(
            p,
            np.array(
                [[(x * pow(vector[-1], -1, p) + (k == 2 and x < 0)) % p for x in vector]], np.int32
            ),
        )
        if found.settle():
            break
    assert found.vectors == [fmpz_mat([vector])]


@pytest.mark.parametrize("family", workloads.FAMILIES)
def test_every_path_gives_the_same_form(path, family):
    A, _ = workloads.make(family, 52)
    form = jf.rational_jordan_form(A)
    floats.use_simd_path(path)
    assert form == jf.rational_jordan_form(A)


@pytest.mark.parametrize("seed", range(900, 906))
def test_every_path_gives_the_sparse_chains(path, seed):
    check_sparse(seed)


def recurrence(p, terms):
    ring = prime_ring(p)
    found = shortest_recurrence(ring, ring.vector(fmpz_mat(1, len(terms), terms.tolist())))
    return fmpz_mod_poly_ctx(p)([*reversed(ring.to_integers(found).entries())])


@pytest.mark.parametrize("p", [2, 3, 7, 8388593, 2**25 - 39, 2**64 - 59, 2**127 - 1])
def test_shortest_recurrences_are_those_of_flint(path, p):
    rng, polynomials = random.Random(p), fmpz_mod_poly_ctx(p)
    for degree in [0, 1, 2, 3, 5, 8, 13, 33, 90] * 4:
        density = rng.choice((0.1, 0.5, 1))  # zeros make the degree jump
        rule, terms = (
            [rng.randrange(p) * (rng.random() < density) for _ in range(degree)] for _ in range(2)
        )
        for k in range(degree + rng.choice((0, 0, 1, 40))):
            terms.append(sum(c * x for c, x in zip(rule, terms[k:])) % p)
        assert recurrence(p, np.array(terms, object)) == polynomials.minpoly(terms)


def test_a_recurrence_that_starts_at_the_last_term():
    assert recurrence(7, np.array([0, 0, 0, -3], np.int32)).degree() == 4


def test_the_switch_forces_a_path():
    code = "from jordan_fast._kernels import floats; print(floats.simd_path())"
    run = subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | {"JORDAN_FAST_SIMD": "portable"},
        capture_output=True,
    )
    assert run.stdout.strip() == b"portable"


def test_a_failed_allocation_is_a_memory_error():
    with pytest.raises(MemoryError):
        Rows(2**26, 2**26)


def test_wide_products_at_their_bound(path):
    n = 64
    entry = int("7ffff" * (MAX_LIMB_TERMS // n - 1), 16)
    assert (
        WideMultiplier(fmpz_mat(n, n, [entry] * n * n)).times(fmpz_mat([[-entry] * n])).entries()
        == [-n * entry**2] * n
    )


@pytest.mark.parametrize("row_sum", [2, 2**10 - 2, 2**10, 2**26 - 1, 2**29])
@pytest.mark.parametrize("shift", [0, 1, 2**19, 2**24, 2**27])
def test_chains_at_the_bound_of_their_limbs(path, row_sum, shift):
    """Every sum has one sign, and the entries pass through every pattern of full limbs."""
    n = 40
    A = fmpz_mat(
        (np.eye(n, k=1, dtype=int) * (row_sum - 1) - np.eye(n, dtype=int) * shift).tolist()
    )
    P, J = jf.rational_jordan_form(A)
    assert [P[i, i] for i in range(n)] == [(row_sum - 1) ** (n - 1 - i) for i in range(n)]
    assert A * P == P * J


def short_solution(fractions, primes, spare, rows=1, known=1):
    residues = [
        np.array([x.numerator * pow(x.denominator, -1, p) % p - k % 2 * p for x in fractions], "i4")
        for k, p in enumerate(primes)
    ]
    return ShortVectors(Garner(primes), spare).solve(residues, rows, known)


@pytest.mark.parametrize("primes", [PRIMES, [65537, 65539, 65543, 65551]])
@pytest.mark.parametrize(("count", "spare", "bits"), [(2, 1, 2), (3, 2, 2), (3, 1, 7), (4, 2, 7)])
@pytest.mark.parametrize("seed", range(5))
def test_short_vectors_are_found_in_machine_words(primes, count, spare, bits, seed):
    rng = random.Random(seed)
    bottoms = [rng.randrange(1, 2**bits) for _ in range(2)]
    vector = [Fraction(rng.randint(-(2**bits), 2**bits), rng.choice(bottoms)) for _ in range(23)]
    vector.append(Fraction(1))
    common = math.lcm(*(x.denominator for x in vector))
    expected = fmpz_mat(12, 2, [int(x * common) for x in vector]).transpose()
    assert short_solution(vector, primes[:count], spare, 2) == (common, expected)


def test_a_long_integer_is_reduced_modulo_the_widest_prime():
    p, number = 2**25 - 39, 2**200_000 - 1
    assert int(Limbs(fmpz_mat([[number]])).residues([p])[0, 0]) % p == number % p


def test_remainders_refuse_what_their_sums_cannot_hold():
    for call in (
        lambda: Garner([2**23 + 9]),
        lambda: Limbs(fmpz_mat([[1]])).residues([2**25 + 35]),
        lambda: ShortVectors(Garner(PRIMES[:2]), 1).solve([], 1, 1),
        lambda: short_solution([1, 2], PRIMES[:2], 1, rows=0),
    ):
        with pytest.raises(ValueError, match=r"prime|rows"):
            call()


@pytest.mark.parametrize("count", [2, 3, 9, 256])
def test_short_vectors_end_at_the_product_of_the_working_primes(count):
    primes = PRIMES[:count]
    half = math.prod(primes[:-1]) // 2
    within = half - half // 1000  # a digit may be a little more than half of its prime
    assert short_solution([within, -within, 1], primes, 1) == (1, fmpz_mat([[within, -within, 1]]))
    for long in ([half + half // 1000, 1], [within, Fraction(1, 3)]):
        assert short_solution(long, primes, 1) is None


@pytest.mark.parametrize("rows", [1, 3])
@pytest.mark.parametrize("late", [0, 63, 64, 200, 299])
def test_short_vectors_find_the_small_factors_that_a_denominator_lacks(late, rows):
    rng, known = random.Random(late), 3**200
    vector = [Fraction(rng.randint(-known, known), known) for _ in range(300)]
    vector[late] += Fraction(1, 65537)
    vector[(late + 150) % 300] += Fraction(1, 2**20)
    common = known * 65537 * 2**20
    expected = fmpz_mat(300 // rows, rows, [int(x * common) for x in vector]).transpose()
    assert short_solution(vector, PRIMES[:18], 1, rows, known) == (common, expected)
    assert short_solution(vector, PRIMES[:18], 1, rows) is None


@pytest.mark.parametrize("entries", [2, 3, 6, 15])
@pytest.mark.parametrize("count", [5, 30, 130])
@pytest.mark.parametrize("known", [1, 10**6])
@pytest.mark.parametrize("relations", [0, 2])
def test_a_lattice_finds_a_denominator_near_the_limit(path, entries, count, known, relations):
    rng, modulus = random.Random(count), math.prod(PRIMES[:count])
    bits = modulus.bit_length() * entries // (entries + 1) - 10
    missing = rng.getrandbits(bits - known.bit_length()) | 1
    numerators = [2 ** (bits - 1)] + [rng.randint(-(2**bits), 2**bits) for _ in range(entries - 1)]
    numerators += [-numerators[0], numerators[-1] + missing][: min(relations, 15 - entries)]
    residues = [x * pow(missing, -1, modulus) for x in numerators]
    assert shortest_multiple(residues, modulus, known) == missing


@pytest.mark.parametrize("n", [79, 80, 97, 131])
@pytest.mark.parametrize("largest", [2**24, 2**24 + 1])  # which a float holds, and which it rounds
def test_thin_products_with_a_matrix_of_integers(path, n, largest):
    ring, rng = IntegerRing(), np.random.default_rng(n)
    matrix = rng.integers(-999, 999, (n, n))
    matrix[-1, -1] = largest
    multiplier = Multiplier(ring, ring.pack(matrix))
    for count in range(1, 15):
        vectors = rng.integers(-(2**22), 2**22, (count, n))
        images = multiplier.times(ring, ring.pack(vectors))
        assert np.array_equal(images.words().view(float), vectors @ matrix.T)


@pytest.mark.parametrize("n", [1, 5, 70, 150])
def test_a_partial_form_gives_coordinates_in_its_basis(n):
    p, source = PRIMES[0], np.random.default_rng(n)
    ring = prime_ring(p, 0)
    matrix = fmpz_mat(np.diag(source.integers(4, size=n)).tolist())
    form = PartialForm(ring, Multiplier(ring, ring.matrix(matrix)))
    form.discover()
    vectors = fmpz_mat(source.integers(p, size=(3, n)).tolist())
    coordinates = ring.to_integers(form.coordinates(ring.matrix(vectors)))
    assert nmod_mat(coordinates * ring.to_integers(form.basis_rows()), p) == nmod_mat(vectors, p)
    assert form.relation_rows().count == len(form.degrees)
