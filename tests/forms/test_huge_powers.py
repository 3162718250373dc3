"""A huge power over a finite field goes through the minimal polynomial, and is that of squaring."""

import io
import itertools
import random

import numpy as np
import pytest
import scipy.sparse
import sympy
from flint import nmod_mat, nmod_poly

import jordan_fast as jf
from jordan_fast._domains.finite.galois import field_of_order
from jordan_fast._engine import planner
from jordan_fast._forms import powers
from jordan_fast._functions import whole_powers
from jordan_fast._runtime import tuning

HUGE = 10**100


@pytest.fixture
def forms(monkeypatch):
    """The sizes of the matrices whose form was found for a power."""
    sizes, find = [], powers.frobenius_decomposition

    def counted(matrix, settings):
        sizes.append(matrix.n)
        return find(matrix, settings)

    monkeypatch.setattr(powers, "frobenius_decomposition", counted)
    return sizes


def residues(matrix, p):
    return nmod_mat([[int(entry) for entry in row] for row in matrix.tolist()], p)


def squared(matrix, k):
    """python-flint's own power, whose exponent must fit a word."""
    high, low = divmod(k, 2**60)
    return matrix**low * (squared(matrix ** (2**60), high) if high else 1)


@pytest.mark.parametrize("q", [2, 3, 4, 25, 101, 2**61 - 1, 2**89 - 1])
def test_matrices_of_every_density(monkeypatch, forms, q):
    for name in ("ROWS", "BITS", "OVERHEAD", "FACTORING"):
        monkeypatch.setattr(tuning, f"HUGE_POWER_{name}", 1 if name in ("ROWS", "BITS") else 0)
    field, rng = field_of_order(q), random.Random(q)
    for trial in range(16):
        n, diagonal, k = rng.randrange(1, 8), rng.randrange(2), rng.choice([1, 2, 3, 6, 1000])
        numbers = [
            rng.randrange(q) if rng.random() < trial / 16 else diagonal * (place % (n + 1) == 0)
            for place in range(n * n)
        ]
        matrix = field.matrix(n, n, list(map(field.numbered, numbers)))
        assert powers.power(field, matrix, k) == matrix**k
        if matrix.rank() == n:
            assert powers.power(field, matrix, -k) == matrix.inv() ** k
        else:
            with pytest.raises(ZeroDivisionError):
                powers.power(field, matrix, -k)
    assert len(forms) >= 16


@pytest.mark.parametrize("p, n", [(2, 70), (101, 20)])
def test_each_way_to_ask(forms, p, n):
    rng = np.random.default_rng(1)
    lower, upper = (np.tril(rng.integers(0, p, (n, n)), -1) + np.eye(n, dtype=int) for _ in "LU")
    A = lower @ upper.T % p
    expected = squared(residues(A, p), HUGE)
    ours, first = (
        jf.read_matrix(io.StringIO(str(A.tolist())), modulus=p),
        jf.matrix_power(A, 1, modulus=p),
    )
    assert residues(jf.matrix_power(A, HUGE, modulus=p), p) == expected
    assert residues(jf.matrix_power(A, -HUGE, modulus=p), p) == expected.inv()
    assert residues(ours**HUGE, p) == residues(first**HUGE, p) == expected
    row = jf.matrix_power(A, HUGE, modulus=p, left=0)
    assert residues(row, p).entries() == expected.tolist()[0]
    assert jf.matrix_power(A, HUGE, modulus=p, left=1, right=2) == sympy.Matrix(
        [int(expected[1, 2])]
    )
    assert len(forms) == 6
    assert residues(ours**1000, p) == residues(A, p) ** 1000 and len(forms) == 6


def test_a_sparse_matrix_is_written_out_only_if_it_fills_in(forms, tmp_path):
    n = 40
    shift = np.roll(np.eye(n, dtype=int), 1, axis=0)
    for A, count in ((shift, 0), (shift + shift.T + np.eye(n, dtype=int), 1)):
        scipy.sparse.save_npz(tmp_path / "A.npz", scipy.sparse.csr_matrix(A))
        power = jf.read_matrix(tmp_path / "A.npz", modulus=2, sparse=True) ** (HUGE + 7)
        assert isinstance(power, jf.SparseMatrix) and len(forms) == count
        assert residues(power, 2) == squared(residues(A, 2), HUGE + 7)


@pytest.mark.parametrize("q", [2, 9, 2**31 - 1, 2**61 - 1])
@pytest.mark.parametrize("shape", [(1, 1), (1, 3), (3, 2), (12, 1)])
def test_a_sparse_matrix_between_sides_needs_no_form(monkeypatch, forms, q, shape):
    for name, value in {"ROWS": 1, "BITS": 1, "OVERHEAD": 0, "FACTORING": 0}.items():
        monkeypatch.setattr(tuning, f"HUGE_POWER_{name}", value)
    monkeypatch.setattr(tuning, "SPARSE_POWER_RATIO", 1)
    field, rng, n = field_of_order(q), random.Random(q), 12

    def drawn(height, width, is_filled=lambda i, j: True):
        places = itertools.product(range(height), range(width))
        numbers = [rng.randrange(1, q) * is_filled(*place) for place in places]
        return field.matrix(height, width, list(map(field.numbered, numbers)))

    A = drawn(n, n, lambda i, j: i == (j + 1) % n or (i, j) in ((3, 7), (5, 5)))
    C, B = drawn(shape[0], n), drawn(n, shape[1])
    sides = {"left": C.tolist(), "right": B.tolist()}
    found = jf.matrix_power(A.tolist(), 1001, field=q, **sides)
    expected = jf.matrix_power((A**1001).tolist(), 1, field=q, **sides)
    assert found == expected and not forms


@pytest.mark.parametrize("k", [130, 10**4, 2**64 - 1])
def test_a_register_jumps_ahead_without_being_cut_down(monkeypatch, k):
    monkeypatch.delattr(whole_powers, "minimal")
    monkeypatch.delattr(whole_powers, "_power_by_steps")
    n = 127
    A = jf.SparseMatrix(
        n, n, {(i + 1, i): 1 for i in range(n - 1)} | {(0, n - 1): 1, (1, n - 1): 1}
    )
    remainder = nmod_poly([0, 1], 2).pow_mod(k, nmod_poly([1, 1, *[0] * (n - 2), 1], 2))
    assert nmod_poly([*map(int, jf.matrix_power(A, k, right=0, modulus=2))], 2) == remainder


@pytest.mark.parametrize("p", [2, 3, 10**9 + 7])
@pytest.mark.parametrize("copies", [1, 7])
def test_walks_on_paths_need_no_factors(monkeypatch, p, copies):
    monkeypatch.delattr(planner, "answer")
    n = 301 // copies
    path = scipy.sparse.diags([[1] * (n - 1)] * 2, [-1, 1], dtype=int)
    A, start = scipy.sparse.block_diag([path] * copies).tocsr(), np.arange(301) ** 2 % 5
    walks = start
    for _ in range(1000):
        walks = A @ walks % p
    assert list(jf.matrix_power(A, 1000, right=start, modulus=p)) == walks.tolist()


def test_an_exponent_that_a_float_has_rounded_is_refused():
    def power(k, **options):
        return jf.matrix_power([[0, 1], [1, 1]], k, modulus=101, **options)

    for k in (2.0**70, (2**127 - 2) / 2, -np.float64(3**40)):
        with pytest.raises(jf.InputError, match="k is the float"):
            power(k)
    assert power(2.0**70, floats="binary") == power(2**70)
    assert power(1e100) == power(10**100) and power(2.0**52 + 1) == power(2**52 + 1)
