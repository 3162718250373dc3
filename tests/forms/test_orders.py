"""Orders are those of brute force, and no more is factored for them than must be."""

import itertools
import math
import random
import signal
import time

import numpy as np
import pytest
import scipy.sparse
import sympy
from flint import fmpz, fmpz_poly, nmod_mat
from sympy import I, Matrix, cos, exp, log, pi, sin, sqrt
from sympy.combinatorics import Permutation

import jordan_fast as jf
from jordan_fast._domains.finite.galois import field_of_order
from jordan_fast._forms.orders import divisors, elliptic_curves, search
from jordan_fast._forms.orders.elliptic_curves import divisor_by_curve
from jordan_fast._runtime.progress import silent

a, t = sympy.symbols("a t")
m = sympy.Symbol("m", integer=True)
# A prime p for which p - 1 is twice a multiple of two primes of 40 digits.
R, S = 10**39 + 3, 2 * 10**39 + 11
HARD = next(p for k in itertools.count(1) if fmpz(p := 2 * k * R * S + 1).is_probable_prime())


def by_brute_force(matrix):
    if matrix.rank() < matrix.nrows():
        return None
    identity, power, k = matrix**0, matrix, 1
    while power != identity:
        power, k = power * matrix, k + 1
    return k


def companion(coefficients):
    """The sparse companion matrix of a polynomial that is given without its leading 1."""
    n = len(coefficients)
    matrix = scipy.sparse.eye(n, k=-1, dtype=int).tolil()
    matrix[:, n - 1] = -np.array(coefficients)[:, None]
    return matrix.tocsr()


def register(n, *taps):
    return companion([int(k in taps) for k in range(n)])


def hidden(matrix):
    n = matrix.rows
    change = Matrix(n, n, lambda i, j: min(i, j) + 1)
    return (change * matrix * change.inv()).expand()


def rotation(angle):
    return Matrix([[cos(angle), -sin(angle)], [sin(angle), cos(angle)]])


@pytest.mark.parametrize("q, n", [(2, 2), (2, 3), (3, 2), (4, 2), (49, 1)])
def test_every_matrix_over_a_small_field(q, n):
    field = field_of_order(q)
    for numbers in itertools.product(range(q), repeat=n * n):
        matrix = field.matrix(n, n, list(map(field.numbered, numbers)))
        assert jf.multiplicative_order(matrix.tolist(), field=q) == by_brute_force(matrix)


@pytest.mark.parametrize("q, n", [(2, 9), (3, 6), (5, 4), (8, 3), (9, 3)])
def test_random_matrices_of_every_density(q, n):
    field, rng = field_of_order(q), random.Random(q)
    for trial in range(20):
        shift, density = rng.randrange(2), trial / 20
        numbers = [
            rng.randrange(q) if rng.random() < density else int(j == (i + shift) % n)
            for i in range(n)
            for j in range(n)
        ]
        matrix = field.matrix(n, n, list(map(field.numbered, numbers)))
        assert jf.multiplicative_order(matrix.tolist(), field=q) == by_brute_force(matrix)


def test_one_block_of_each_size():
    for p, size in itertools.product((2, 3), range(1, 11)):
        block = np.eye(size, k=1, dtype=int) - np.eye(size, dtype=int)
        assert jf.multiplicative_order(block, modulus=p) == by_brute_force(
            nmod_mat(block.tolist(), p)
        )


def test_pisano_periods():
    periods = {2: 3, 3: 8, 5: 20, 7: 16, 11: 10, 47: 32, 10**9 + 7: 2 * 10**9 + 16}
    assert {p: jf.multiplicative_order([[0, 1], [1, 1]], modulus=p) for p in periods} == periods


def test_residues_against_sympy():
    rng = random.Random(0)
    for bits in (20, 62, 66, 100):
        p = sympy.nextprime(rng.getrandbits(bits))
        for value in (2, p - 1, pow(3, 12, p)):
            assert jf.multiplicative_order([[value]], modulus=p) == sympy.n_order(value, p)


@pytest.mark.parametrize("taps", [(256, 0, 2, 5, 10), (512, 0, 2, 5, 8), (1279, 0, 216)])
def test_registers_of_full_period_need_no_search_for_factors(monkeypatch, taps):
    def only_for_the_sieve(n, number, curve=divisors.divisor_by_curve):
        assert n.bit_length() <= divisors._SIEVE_BITS  # Windows has no sieve
        return curve(n, number)

    monkeypatch.setattr(divisors, "divisor_by_curve", only_for_the_sieve)
    assert jf.multiplicative_order(register(*taps), modulus=2) == 2 ** taps[0] - 1


def test_every_small_matrix_of_whole_numbers():
    for entries in itertools.product(range(-2, 3), repeat=4):
        A = np.array(entries).reshape(2, 2)
        periods = [k for k in range(1, 13) if (np.linalg.matrix_power(A, k) == np.eye(2)).all()]
        assert jf.multiplicative_order(A) == min(periods, default=None)


@pytest.mark.parametrize("indices", [(105,), (1, 2, 9), (4, 4, 15), (7, 16, 30)])
def test_roots_of_unity_over_the_rationals(indices):
    blocks = [companion(list(map(int, fmpz_poly.cyclotomic(k).coeffs()[:-1]))) for k in indices]
    assert jf.multiplicative_order(scipy.sparse.block_diag(blocks)) == math.lcm(*indices)
    lehmer = companion([1, 1, 0, -1, -1, -1, -1, -1, 0, 1])  # eight roots on the unit circle
    assert jf.multiplicative_order(scipy.sparse.block_diag([*blocks, lehmer])) is None


def test_a_large_permutation_needs_no_blocks(monkeypatch):
    monkeypatch.delattr(search, "driver")
    n = 20_000
    images = np.random.default_rng(0).permutation(n)
    A = scipy.sparse.coo_matrix((np.ones(n, int), (images, np.arange(n))))
    lengths = Permutation(images.tolist()).cycle_structure
    assert jf.multiplicative_order(A) == math.lcm(*lengths)
    assert jf.multiplicative_order(-A, modulus=3) == math.lcm(2, *lengths)
    assert jf.multiplicative_order(A + A.T) is None


@pytest.mark.parametrize(
    "A, order",
    [
        (sympy.zeros(0), 1),
        (rotation(2 * pi / 7), 7),
        (rotation(pi / 12), 24),
        (Matrix([[1, 1], [1, -1]]) * (1 + I) / 2, 8),
        (Matrix([[1, I], [1, -I]]) / sqrt(2), 24),
        (Matrix([[3, -4], [4, 3]]) / 5, None),
        (sympy.diag((3 + 4 * I) / 5, 1), None),
        (sympy.diag(sqrt(2) - 1, 1), None),
        (Matrix([[I, 1], [0, I]]), None),
        (Matrix([[0, a], [1 / a, 0]]), 2),
        (Matrix([[I, a], [0, -1]]), 4),
        (Matrix([[0, sqrt(a)], [-1 / sqrt(a), 1]]), 6),
        (Matrix([[sqrt(-a) / sqrt(a)]]), 4),
        (Matrix([[2**61 + 16, a], [0, -1]]), None),
        (Matrix([[0, -1], [1, a]]), None),
        (sympy.diag(sqrt(a), 1), None),
        (sympy.diag(pi, 1), None),
        (rotation(t), None),
        (rotation(t) * sympy.diag(1, -1), 2),
        (sympy.diag(exp(I * t), 1), None),
        (sympy.diag(exp(I), log(2)), None),
        (sympy.diag(exp(I), (3 + 4 * I) / 5), None),
    ],
    ids=str,
)
def test_numbers_and_formulas(A, order):
    assert jf.multiplicative_order(A) == jf.multiplicative_order(hidden(A)) == order


@pytest.mark.parametrize(
    "unit",
    [log(4) / log(2) - 3, exp(I * pi * m), exp(I), sympy.conjugate(a) / a],
    ids=str,
)
def test_what_may_hide_a_root_of_unity_is_refused(unit):
    with pytest.raises(jf.InputError, match="is a root of unity"):
        jf.multiplicative_order(Matrix([[unit]]))


def test_a_piece_that_the_order_does_not_meet_is_not_factored(monkeypatch):
    monkeypatch.delattr(divisors, "divisor_by_curve")
    smooth = (HARD - 1) // (R * S)
    value = pow(3, R * S, HARD)
    expected = min(k for k in sympy.divisors(smooth) if pow(value, k, HARD) == 1)
    assert jf.multiplicative_order([[value]], modulus=HARD) == expected
    assert jf.multiplicative_order(companion([1] * 1018), modulus=2) == 1019


def test_factors_from_the_caller_are_only_tried():
    value = pow(3, (HARD - 1) // (R * S), HARD)
    for factors in ([R], [1, 12, 7 * S, R * S], np.array([5, S], object)):
        assert jf.multiplicative_order([[value]], modulus=HARD, factors=factors) == R * S


def test_the_number_that_could_not_be_factored_is_named(monkeypatch):
    def order(**options):
        return jf.multiplicative_order([[3]], modulus=HARD, **options)

    def on_factoring(action):
        return lambda stage, done, total: stage == "factoring" and action()

    with pytest.raises(jf.TimeLimitError, match=f"'factoring'.* {R * S}, a divisor of {HARD}"):
        order(timeout=0.5, progress=on_factoring(lambda: time.sleep(0.5)))
    with pytest.raises(KeyboardInterrupt) as stop:
        order(progress=on_factoring(lambda: signal.raise_signal(signal.SIGINT)))
    assert str(R * S) in stop.value.__notes__[0]
    monkeypatch.setattr(divisors, "FACTORING_SECONDS", 0)
    with pytest.raises(jf.LimitError, match=f"{R * S}.* - 1; give"):
        order()


@pytest.mark.parametrize("can_sieve", [True, False])
def test_pieces_multiply_back_and_split_into_primes(monkeypatch, can_sieve):
    if not can_sieve:
        monkeypatch.setattr(divisors, "_can_sieve", lambda: False)
    square = sympy.nextprime(2**90) ** 2
    cases = [(2, e) for e in (1, 67, 103, 348)] + [(3, 150), (101, 11), (square + 1, 1)]
    for p, e in cases:
        known = divisors.Divisors(p, [], silent)
        pending, primes = known.pieces(e), []
        while pending:
            parts = known.split(pending.pop())
            (primes if len(parts) == 1 else pending).extend(parts)
        assert math.prod(primes) == p**e - 1 and all(map(sympy.isprime, primes))


def test_the_second_stage_finds_a_prime_on_more_curves(monkeypatch):
    def found():
        return [divisor_by_curve(fmpz(r * R), number) for number in range(1, 13)]

    r = 10**9 + 7
    by_both = found()
    monkeypatch.setattr(elliptic_curves, "_SECOND_BOUND", 0)
    assert set(by_both) == {1, r} and by_both.count(r) > 2 * found().count(r)


def test_a_given_polynomial_is_checked():
    assert jf.multiplicative_order([[0, 1], [1, 0]], charpoly="x^2 - 1") == 2
    with pytest.raises(jf.InputError, match="charpoly="):
        jf.multiplicative_order([[0, 1], [1, 0]], charpoly="x^2 + 1")


@pytest.mark.parametrize("factors", [7, "7", None, [7.0], [True], [0], ["7"]])
def test_bad_factors(factors):
    with pytest.raises(jf.InputError, match="factors="):
        jf.multiplicative_order([[1]], factors=factors)
