"""The kernels for tiny primes, against plain arithmetic in NumPy and python-flint."""

import numpy as np
import pytest
from flint import fmpz_mat, nmod_mat

from jordan_fast._domains.finite.galois import field_of_order
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._kernels import packed_polynomial
from jordan_fast._kernels.bit_wiedemann import BitMatrix, BitSequence, bits_by_lane
from jordan_fast._kernels.byte_solve import solve_in_bytes
from jordan_fast._kernels.packed_conversion import from_numbers, to_numbers
from jordan_fast._kernels.word_ring import prime_ring
from jordan_fast._linalg.packed.conversion import ring_of
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._operators.sparse.images import IntegerSparse, new_lu


def sparse(p, array):
    rows, columns = array.nonzero()
    values = array[rows, columns].astype(object)
    return Sparse.of(prime_field(p), array.shape, rows, columns, values)


@pytest.mark.parametrize("n", [1, 17, 64, 131])
@pytest.mark.parametrize("diagonals", [(), (1,), (-3, 0, 40)])
@pytest.mark.parametrize("is_renumbered", [False, True])
def test_bit_sequences(n, diagonals, is_renumbered):
    rng = np.random.default_rng(n)
    M = (rng.random((n, n)) < 0.3 / n) + sum(np.eye(n, k=k, dtype=int) for k in diagonals)
    order = rng.permutation(n) if is_renumbered else np.arange(n)
    M = M[order][:, order] % 2
    pattern = sparse(2, M.T)
    random_bytes = rng.integers(256, size=(4, n), dtype=np.uint8)
    sequence = BitSequence(BitMatrix(pattern.starts, pattern.rows), random_bytes)
    u, v = (bits_by_lane(row).T.astype(int) for row in sequence.vectors())
    sequence.strip(prime_ring(2).vector(fmpz_mat([[1, 0, 1]])))
    v = (M @ M @ M + M @ M) @ v + v
    for terms in bits_by_lane(sequence.terms(30)).T:
        assert np.array_equal(terms, (u * v).sum(axis=0) % 2)
        v = M @ v % 2


def test_a_perturbation_has_rank_one():
    n, rng = 40, np.random.default_rng(0)
    nothing = BitMatrix(np.zeros(n + 1, int), np.zeros(0, int))
    random_bytes = rng.integers(256, size=(4, n), dtype=np.uint8)
    sequence = BitSequence(nothing, random_bytes, True)
    sequence.terms(1)
    v, _, w, z = np.unpackbits(random_bytes[:, None], axis=1, bitorder="little")
    expected = w * ((z * v).sum(axis=1, keepdims=True) % 2)
    assert expected.any() and np.array_equal(bits_by_lane(sequence.vectors()[1]), expected)


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("degree", [0, 1, 2, 31, 63, 64, 65, 300])
def test_the_packed_recurrence_is_the_shortest(p, degree):
    rng = np.random.default_rng(degree)
    taps, terms = rng.integers(p, size=degree), rng.integers(p, size=degree).tolist()
    for k in range(degree + 7):
        terms.append(int(taps @ terms[k:]) % p)
    packed = from_numbers(ring_of(field_of_order(p)), [terms])
    descending = to_numbers(packed_polynomial.shortest_recurrence(packed))[0].astype(int)
    hankel = nmod_mat([terms[k : k + degree + 1] for k in range(degree + 1)], p)
    assert descending[0] == 1 and len(descending) - 1 == hankel.rank()
    assert not np.any(np.convolve(terms, descending, "valid") % p)


@pytest.mark.parametrize("p", [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31])
def test_solving_in_bytes(p):
    rng = np.random.default_rng(p)
    A = rng.integers(p, size=(50, 60)) * (rng.random((50, 60)) < 0.15)
    ring = prime_ring(p)
    lu = new_lu(ring, rng.permutation(50))
    lu.extend(IntegerSparse(sparse(p, A)).image(ring), rng.permutation(60))
    independent, X = lu.pivots()[1], np.zeros((60, 21), int)
    X[independent] = rng.integers(p, size=(len(independent), 21))
    assert np.array_equal(solve_in_bytes(lu, A @ X % p, 60), X)
