"""Each stoppable operation returns exactly what python-flint's own method does, by every route."""

import itertools
import random
import time
from collections import defaultdict
from itertools import islice, product
from math import prod

import pytest
from flint import fmpq, fmpq_mat, fmpz_mat

import jordan_fast as jf
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._kernels import flint_layout
from jordan_fast._kernels.float_ring import residue_array
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg import exact_costs, exact_gauss_jordan, exact_integers, exact_systems
from jordan_fast._linalg.exact_fractions import Cleared, Sharing, cleared_lengths
from jordan_fast._linalg.modular.primes import descending_primes

PRIMES = [2, 101, 2**25 - 39, 2**31 - 1, 2**63 - 25, 2**64 - 59, 2**127 - 1]
METHODS = ["bareiss", "dixon", "multimodular"]


@pytest.fixture(params=[0, 3e-7], ids=["single entries", "small bands"])
def split(request, monkeypatch):
    """Make nearly every call too long to be left to python-flint."""
    monkeypatch.setattr(exact_costs, "LONGEST_CALL", request.param)


@pytest.fixture(params=METHODS)
def method(request, monkeypatch):
    monkeypatch.setattr(exact_costs, "LONGEST_CALL", 0)
    monkeypatch.setattr(exact_systems, "BAREISS_ROWS", 99 if request.param == "bareiss" else 0)
    monkeypatch.setattr(exact_costs, "prefers_dixon", lambda *_: request.param == "dixon")
    monkeypatch.setattr(exact_systems, "_WORD_PRIME_ROWS", 0)


def drawn(rng, field, m, n, rank=None):
    """Return a matrix with zeros, short and long entries, and over Q perhaps with fractions."""
    if rank is not None:
        return drawn(rng, field, m, rank) * drawn(rng, field, rank, n)
    bits, zeros = rng.choice([2, 30, 70, 200]), rng.choice([0, 0, 0.6])
    below = rng.choice([1, 1, 9, 2**40]) if field is QQ else 1

    def entry():
        if rng.random() < zeros:
            return field(0)
        return field(fmpq(rng.randint(-(2**bits), 2**bits), rng.randint(1, below)))

    return field.matrix(m, n, [entry() for _ in range(m * n)] or None)


def outcome(function, *arguments):
    try:
        return function(*arguments)
    except ZeroDivisionError:
        return "singular"


def assert_eliminations_agree(rng, field, most):
    n, m = rng.randint(1, most), rng.randint(1, most)
    A = drawn(rng, field, n, n, rng.choice([None, None, rng.randint(0, n)]))
    B = drawn(rng, field, n, m, rng.choice([None, rng.randint(0, n)]))
    assert outcome(exact.solve, A, B) == outcome(A.solve, B)
    assert outcome(exact.inverse, A) == outcome(A.inv)
    assert exact.determinant(A) == A.det()
    assert type(exact.determinant(A)) is type(A.det())
    for matrix in A, B:
        assert exact.echelon(matrix) == matrix.rref()
        assert exact.rank(matrix) == matrix.rank()


@pytest.mark.parametrize("seed", range(20))
def test_eliminations_over_q(method, seed):
    assert_eliminations_agree(random.Random(seed), QQ, 6)


@pytest.mark.parametrize("prime", PRIMES)
def test_eliminations_modulo_a_prime(split, prime):
    rng = random.Random(prime)
    for _ in range(12):
        assert_eliminations_agree(rng, prime_field(prime), 14)


@pytest.mark.parametrize("field", [QQ, *map(prime_field, PRIMES)], ids=str)
def test_products_and_powers(split, field):
    rng = random.Random(1)
    for m, k, n in product([0, 1, 3, 11], repeat=3):
        A, B = drawn(rng, field, m, k), drawn(rng, field, k, n)
        assert exact.product(A, B) == A * B
    A = drawn(rng, field, 3, 3)
    assert exact.product(A, A, A) == A * A * A
    for exponent in range(6):
        assert exact.power(A, exponent) == A**exponent
        if A.det() != 0:
            assert exact.power(A, -exponent) == A.inv() ** exponent


@pytest.mark.parametrize("bits", [1, 21, 22, 62, 63, 64, 500, 3100])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_multimodular_product_reaches_the_largest_entries(bits, sign):
    A, B = (fmpz_mat(3, 3, [s * (2**bits - 1)] * 9) for s in (1, sign))
    assert exact_integers.multimodular_product(A, B, 2 * bits + 2) == A * B


def test_large_matrices_take_the_routes_that_their_size_calls_for():
    rng = random.Random(2)
    A = fmpq_mat(130, 130, [rng.randint(-9, 9) for _ in range(130**2)])
    X = fmpq_mat(130, 130, [fmpq(rng.getrandbits(150), 7) for _ in range(130**2)])
    B = exact.product(A, X)
    assert B == A * X
    assert exact.solve(A, B) == X
    assert exact.divide_right(B.transpose(), A.transpose()) == X.transpose()
    side = QQ.submatrix(X, range(130), [0])
    assert A * exact.solve(A, side) == side
    assert exact.determinant(A * 2**40) == A.det() * 2 ** (40 * 130)


@pytest.mark.parametrize("split_at", [1, 9, 24])
def test_columns_may_share_all_of_a_long_denominator_or_none(monkeypatch, split_at):
    monkeypatch.setattr(exact_costs, "LONGEST_CALL", 1e-3)
    rng, A = random.Random(3), fmpq_mat(25, 25)
    for i, j in product(range(25), repeat=2):
        if (i < split_at) == (j < split_at):
            A[i, j] = rng.getrandbits(60)
    assert exact.inverse(A) == A.inv()
    assert exact.determinant(A * 2**300) == (A * 2**300).det()


def test_primes_that_divide_the_determinant_are_passed_over(method):
    unlucky = prod([*islice(descending_primes(), 4), *islice(descending_primes(2**60), 2)])
    A, B = fmpq_mat([[unlucky + 1, 1], [1, 1]]), fmpq_mat([[1], [2]])
    assert exact.solve(A, B) == A.solve(B)
    assert exact.determinant(A) == unlucky


@pytest.mark.parametrize(
    "rows", [[[101, 1]], [[101, 0], [0, 202]], [[1, 1, 0], [1, 102, 1]], [[1, 1], [1, 102], [2, 2]]]
)
def test_a_prime_that_hides_a_pivot_is_passed_over(method, monkeypatch, rows):
    monkeypatch.setattr(exact_systems, "random_primes", lambda *_: iter([101, 101, 103]))
    A = fmpq_mat(rows)
    assert exact.echelon(A) == A.rref()
    assert exact.rank(A) == A.rank()


def test_a_solution_that_the_first_primes_mistake_for_a_short_one_is_found(method):
    disguised = 1 + prod([*islice(descending_primes(), 6), next(descending_primes(2**60)) ** 4])
    A, X = fmpq_mat([[2, 1], [1, 1]]), fmpq_mat([[disguised], [3]])
    assert exact.solve(A, A * X) == X


def test_the_check_of_a_guess_refuses_each_changed_number():
    A, B = fmpz_mat([[2, 1], [1, 3]]), fmpz_mat([[1, 0], [0, 1]])
    numbers = [3, -1, -1, 2, 5, 5]

    def holds(numbers):
        return exact_systems.solves(Cleared(fmpz_mat(2, 2, numbers[:4]), numbers[4:]), A, B)

    assert holds(numbers)
    assert not holds([0] * 6)
    for k in range(6):
        assert not holds([*numbers[:k], numbers[k] + 1, *numbers[k + 1 :]])


@pytest.mark.parametrize("field", [QQ, prime_field(7)], ids=str)
def test_shapes_that_do_not_fit_are_refused(split, field):
    wide, square = field.matrix(2, 3), field.identity(3)
    for function, *arguments in [
        (exact.product, square, wide),
        (exact.solve, square, wide),
        (exact.inverse, wide),
        (exact.determinant, wide),
    ]:
        with pytest.raises(ValueError):
            function(*arguments)


@pytest.mark.parametrize("seed", range(10))
def test_fractions_go_to_one_denominator_and_back(split, seed):
    rng = random.Random(seed)
    A = drawn(rng, QQ, rng.randint(1, 5), rng.randint(1, 5)) / rng.choice([1, 6])
    (numerators,), denominator = QQ.to_coefficients(A)
    assert (numerators, denominator) == A.numer_denom()
    assert QQ.from_coefficients([numerators], denominator) == A


def shared_out(rng, height, width, sharing):
    """Return fractions whose long denominators belong to rows, columns, entries or the whole."""
    drawn_for = defaultdict(lambda: rng.getrandbits(rng.choice([3, 70, 200])) + 1)
    keys = {"rows": lambda i, j: i, "columns": lambda i, j: j, "entries": lambda i, j: (i, j)}
    key, cells = keys.get(sharing, lambda i, j: 0), itertools.product(range(height), range(width))
    entries = [fmpq(rng.randint(-999, 999), drawn_for[key(*cell)]) for cell in cells]
    return fmpq_mat(height, width, entries)


SHARINGS = "rows", "columns", "entries", "whole"


@pytest.mark.parametrize(("first", "second"), list(itertools.product(SHARINGS, repeat=2)))
def test_denominators_may_belong_to_any_lines(split, first, second):
    rng = random.Random(first + second)
    A, B = shared_out(rng, 6, 6, first), shared_out(rng, 6, 4, second)
    X, C = exact.solve(A, B), exact.product(A, B)
    assert (A * X, C) == (B, A * B)
    assert exact.are_equal_products((A, X), (B, fmpq_mat(4, 4) ** 0))
    assert not exact.are_equal_products((A, B), (A, B * 2))


@pytest.mark.parametrize("is_direct", [True, False])
@pytest.mark.parametrize("sharing", SHARINGS)
def test_the_length_of_cleared_entries_is_known_to_two_bits(sharing, is_direct):
    A = shared_out(random.Random(sharing), 5, 7, sharing)
    groups = {
        Sharing.ROWS: A.tolist(),
        Sharing.COLUMNS: A.transpose().tolist(),
        Sharing.WHOLE: [A.entries()],
    }
    was_direct = flint_layout.is_direct()
    flint_layout.use_direct(is_direct)
    try:
        for kind, lines in groups.items():
            cleared = [fmpq_mat([line]).numer_denom() for line in lines]
            for bound, (numerators, d) in zip(cleared_lengths(A, kind), cleared, strict=True):
                assert 0 <= bound - max(x.bit_length() for x in [d, *numerators.entries()]) <= 2
            longest = max(d.bit_length() for _, d in cleared)
            assert cleared_lengths(A, kind, longest)
            assert cleared_lengths(A, kind, longest - 1) is None
    finally:
        flint_layout.use_direct(was_direct)


@pytest.mark.parametrize("rows", [1, 8, 9, 30])
def test_a_product_of_short_and_long_entries(rows):
    rng = random.Random(rows)
    short = fmpq_mat(rows, 12, [fmpq(rng.randint(-9, 9), 3) for _ in range(rows * 12)])
    long = fmpq_mat(12, 20, [fmpq(rng.getrandbits(9000), 1 + k % 3) for k in range(240)])
    assert exact.product(short, long) == short * long
    assert exact.product(long.transpose(), short.transpose()) == (short * long).transpose()


@pytest.mark.needs("a real processor")
@pytest.mark.parametrize("n", [16, 120])
@pytest.mark.parametrize(
    "work",
    [
        exact.inverse,
        exact.determinant,
        lambda A: exact.power(A, 1000),
        lambda A: exact.solve(A, QQ.submatrix(A + A**0, range(A.nrows()), [0])),
        lambda A: exact.echelon(QQ.submatrix(A, range(A.nrows() - 1), range(A.nrows()))),
    ],
)
def test_a_time_limit_stops_what_python_flint_would_do_in_one_long_call(work, n):
    rng = random.Random(n)
    A = fmpq_mat(n, n, [rng.getrandbits(5 * 10**7 // n**2) for _ in range(n * n)])
    start = time.process_time()
    with pytest.raises(jf.TimeLimitError):
        jf.within(0.1, lambda: work(A))
    assert time.process_time() - start < 3


@pytest.mark.parametrize("field", [QQ, prime_field(2), prime_field(101)], ids=str)
def test_a_wrong_product_of_the_kernels_does_not_come_out(monkeypatch, field):
    def spoilt(rows):
        residues = residue_array(rows)
        residues[0, 0] += 1
        return residues

    monkeypatch.setattr(exact_costs, "LONGEST_CALL", 0)
    monkeypatch.setattr(exact_costs, "multimodular_product", lambda *_: 0)
    for module in exact_integers, exact_gauss_jordan:
        monkeypatch.setattr(module, "residue_array", spoilt)
    A = drawn(random.Random(0), field, 5, 5)
    with pytest.raises(jf.ProofError):
        exact.product(A, A)
