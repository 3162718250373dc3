"""Each packed operation against python-flint, on every vector path."""

import pickle

import numpy as np
import pytest
from flint import fmpz_mat
from packed_checks import ORDERS, on_path, packed_from

from jordan_fast._domains.finite.galois import field_of_order
from jordan_fast._input.finite import numbered_matrix
from jordan_fast._kernels import packed_polynomial, packed_products, packed_ring
from jordan_fast._kernels.float_ring import FloatRing, residue_array
from jordan_fast._kernels.packed_conversion import from_numbers, to_numbers
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.recurrence import common_recurrence
from jordan_fast._kernels.runtime import Cancellation, Cancelled
from jordan_fast._linalg.packed import conversion, gauss_jordan, matrices
from jordan_fast._linalg.packed.conversion import packed, ring_of, unpacked
from jordan_fast._linalg.packed.krylov import Action
from jordan_fast._runtime import tuning
from jordan_fast._runtime.threads import Threads


@pytest.fixture(params=packed_ring.bit_paths())
def path(request):
    with on_path(request.param):
        yield


def random_matrix(order, height, width, seed=0):
    numbers = np.random.default_rng([seed, height, width]).integers(0, order, (height, width))
    return from_numbers(ring_of(field_of_order(order)), numbers)


@pytest.mark.parametrize("order", ORDERS)
def test_products_of_every_shape(path, order):
    field = field_of_order(order)
    shapes = [(1, 1, 1), (5, 65, 63), (6, 9, 64), (11, 257, 30), (16, 64, 513), (25, 513, 65)]
    for m, k, n in shapes[: 3 if order > 256 else 6] + [(1000, 7, 70), (3, 70, 2100)] * (order < 8):
        a, b = random_matrix(order, m, k), random_matrix(order, k, n, 1)
        expected = packed(field, unpacked(field, a) * unpacked(field, b))
        assert matrices.product(a, b) == packed_products.product_by_rows(a, b) == expected


@pytest.mark.parametrize("order", [2, 3, 4])
def test_threads_share_a_product(monkeypatch, order):
    a, b = random_matrix(order, 30, 100), random_matrix(order, 100, 2700)
    alone = matrices.product(a, b)
    monkeypatch.setattr(tuning, "PACKED_THREAD_WORK", 0)
    kernel, shares = packed_products.add_product, []
    monkeypatch.setattr(
        packed_products, "add_product", lambda *given: shares.append(given[3:]) or kernel(*given)
    )
    with Threads(None, 3):
        assert matrices.product(a, b) == alone
    assert sorted(shares) == [(0, 3), (1, 3), (2, 3)]


@pytest.mark.parametrize("order", [2, 3, 512])
@pytest.mark.parametrize("shape", [(1, 1), (63, 65), (64, 512), (130, 513), (0, 5), (3, 2048)])
def test_rows_and_columns_move_as_in_numpy(path, border, order, shape):
    field, rng = field_of_order(order), np.random.default_rng(0)
    matrix = random_matrix(order, *shape)
    numbers, width = to_numbers(matrix), shape[1]
    assert np.array_equal(to_numbers(matrix.transposed()), numbers.T)
    assert matrix.count_nonzeros() == np.count_nonzero(numbers)
    assert pickle.loads(pickle.dumps(matrix)) == matrix
    assert np.array_equal(to_numbers(matrix.columns(width // 3, width)), numbers[:, width // 3 :])
    for count in (3, 300):
        columns = rng.integers(-1, width, count)
        expected = numbers[:, columns] * (columns >= 0)
        assert np.array_equal(to_numbers(matrix.take_columns(columns)), expected)
    if numbers.size < 5000:
        assert unpacked(field, matrix) == numbered_matrix(numbers, field)
        assert packed(field, unpacked(field, matrix)) == matrix
    assert conversion.packed_sparse(conversion.sparse_transpose(field, matrix)) == matrix


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize(("m", "rank", "n"), [(20, 9, 30), (150, 70, 90), (99, 99, 600)])
def test_the_echelon_form_is_flints(path, p, m, rank, n):
    field = field_of_order(p)
    rows = matrices.product(random_matrix(p, m, rank), random_matrix(p, rank, n, 1))
    backwards = np.arange(n)[::-1]
    expected, rank = unpacked(field, rows.take_columns(backwards)).rref()
    pivots = gauss_jordan.reduce(rows)
    assert np.count_nonzero(pivots >= 0) == rank
    assert unpacked(field, rows.take(np.argsort(-pivots)).take_columns(backwards)) == expected


@pytest.mark.parametrize("order", [2, 4])
def test_a_power_moves_a_long_sequence(path, order):
    matrix, vector = random_matrix(order, 90, 90), random_matrix(order, 2, 90)
    rows = Action(matrix).by_step(vector, 200)
    assert matrices.product(rows.rows(0, 398), matrix) == rows.rows(2, 400)


@pytest.mark.parametrize("order", ORDERS)
def test_polynomials_against_flint(path, order):
    field = field_of_order(order)

    def poly(length, seed):
        row = packed_polynomial.trimmed(random_matrix(order, 1, length, seed))
        return conversion.unpacked_polynomial(field, row)

    for lengths in [(5, 9), (64, 65), (600, 3), (130, 520)][: 2 if order > 256 else 4]:
        a, b = (poly(length, 2) * poly(12, 5) for length in lengths)
        x, y = (conversion.packed_polynomial(field, each) for each in (a, b))
        found = [packed_polynomial.multiply(x, y), packed_polynomial.gcd(x, y)]
        found += packed_polynomial.divide(x, y)
        expected = [a * b, a.gcd(b), *divmod(a, b)]
        assert [conversion.unpacked_polynomial(field, each) for each in found] == expected


@pytest.mark.parametrize("order", [*ORDERS, 64, 128])
def test_factors_against_flint(path, order):
    field = field_of_order(order)
    x = field.poly([0, 1])
    rest = conversion.unpacked_polynomial(field, random_matrix(order, 1, 40)) + x**40
    for poly in (x**63 - 1, x**81 - x, x**72 - 1, rest * (x + 1) ** 29 * x**6, rest**2 * (x + 1)):
        with packed_from(1):
            found = field.factor(poly)
        with packed_from(10**9):
            assert found == field.factor(poly)


def test_a_packed_product_stops_when_it_is_told(path):
    rows, cancellation = random_matrix(2, 2000, 2000), Cancellation()
    with pytest.raises(Cancelled), cancellation:
        cancellation.set()
        matrices.product(rows, rows)


def test_shapes_are_checked():
    a = random_matrix(2, 3, 4)
    for call in (
        lambda: matrices.product(a, a),
        lambda: a.add(random_matrix(4, 3, 4)),
        lambda: a.place(1, 0, a),
        lambda: a.take([3]),
        lambda: a.take_columns([-2]),
        lambda: a.rows(2, 4),
        lambda: from_numbers(a.ring, [[2]]),
        lambda: PackedMatrix(a.ring, -1, 1),
    ):
        with pytest.raises((ValueError, IndexError)):
            call()


@pytest.mark.parametrize(("degree", "count"), [(1, 1), (30, 1), (64, 8), (101, 3)])
def test_the_common_recurrence_of_short_sequences(degree, count):
    p, rng = 8388593, np.random.default_rng(degree)
    lower = rng.integers(1, p, degree).tolist()
    terms = rng.integers(0, p, (degree, count)).tolist()
    for _ in range(degree // count + 2):
        following = fmpz_mat([lower]) * fmpz_mat(terms[-degree:])
        terms.append([int(-x % p) for x in following.entries()])
    ring = FloatRing(p)
    found = residue_array(common_recurrence(ring, ring.pack(np.array(terms))))
    assert (found[0] % p).tolist() == [*lower, 1]
