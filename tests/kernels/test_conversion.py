"""Integers cross to and from python-flint unchanged, directly or through its public interface."""

import os
import pickle
import subprocess
import sys

import flint
import numpy as np
import pytest
import workloads
from flint import fmpq, fmpq_mat, fmpz_mat, nmod_mat

import jordan_fast as jf
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._kernels import conversion as crossing
from jordan_fast._kernels import flint_layout, sparse_products
from jordan_fast._kernels.chains import ChainEvaluator
from jordan_fast._kernels.integer_ring import IntegerRing
from jordan_fast._kernels.products import Multiplier, WideMultiplier
from jordan_fast._kernels.waiting_rows import WaitingRows
from jordan_fast._kernels.weighted_sums import weighted_sums

EDGES = [
    sign * (2**bits + offset)
    for sign in (1, -1)
    for bits in (0, 19, 20, 61, 62, 63, 64, 127, 128, 640)
    for offset in (-1, 0, 1)
]
MATRIX = fmpz_mat(6, 10, EDGES)


def test_whole_matrices(border):
    assert crossing.to_array(MATRIX).ravel().tolist() == EDGES
    assert pickle.loads(pickle.dumps(MATRIX)) == MATRIX
    assert crossing.most_bits(MATRIX) == 641
    assert crossing.take_rows(MATRIX, [5, 0]).entries() == EDGES[50:] + EDGES[:10]
    assert crossing.drain_transposed(fmpz_mat(MATRIX)) == fmpq_mat(MATRIX.transpose())
    assert crossing.copy_fractions(fmpq_mat(MATRIX) / 3**50) == fmpq_mat(MATRIX) / 3**50
    p = 2**64 - 59
    assert crossing.from_residues(nmod_mat(MATRIX, p)).entries() == [x % p for x in EDGES]


@pytest.mark.skipif(crossing.fingerprint(fmpq_mat(1, 1)) is None, reason="it reads the memory")
def test_a_fingerprint_sees_every_word_and_sign():
    def fingerprint(entries):
        return crossing.fingerprint(fmpq_mat(6, 10, entries))

    seen = [fingerprint(EDGES)]
    for k, entry in enumerate(EDGES):
        others = {entry + 2 ** (64 * word) for word in range(12)} | {-entry, fmpq(entry, 2**70 + 1)}
        seen += [fingerprint([*EDGES[:k], x, *EDGES[k + 1 :]]) for x in others if x != entry]
    assert len(set(seen)) == len(seen)


@pytest.mark.skipif(crossing.slot_sum(MATRIX) is None, reason="it reads the memory")
def test_a_slot_sum_sees_every_entry_that_is_lost():
    for i, j in np.ndindex(10, 6):
        integers = fmpz_mat(MATRIX)
        expected = crossing.slot_sum(integers)
        moved = crossing.drain_transposed(integers)
        assert crossing.slot_sum(moved) == expected
        moved[i, j] = int(not moved[i, j])
        assert crossing.slot_sum(moved) != expected


@pytest.mark.parametrize("prime", [2, 8388593, 2**63 - 25])
@pytest.mark.parametrize("scale", [1, -(3**3000)], ids=["short", "long"])
def test_weighted_sums_of_entries_of_every_length(border, prime, scale):
    weights = fmpz_mat([[prime - 1] * 6, [0, 1, prime // 2, 0, prime // 3, 1], [0] * 6])
    matrix = MATRIX * scale
    sums = weighted_sums(weights, fmpq_mat(matrix), prime)
    assert nmod_mat(sums, prime) == nmod_mat(weights * matrix, prime)
    assert weighted_sums(weights, fmpq_mat(MATRIX) / 2, prime) is None
    for shares in (2, 4, 7):
        parts = (weighted_sums(weights, fmpq_mat(matrix), prime, k, shares) for k in range(shares))
        assert nmod_mat(sum(parts, fmpz_mat(3, 10)), prime) == nmod_mat(sums, prime)


@pytest.mark.parametrize("bits", [20, 32, 41])
@pytest.mark.parametrize("waits", [False, True])
def test_a_chain_stores_entries_of_every_length(border, bits, waits):
    n, ring = len(EDGES), IntegerRing(bits)
    shift = Multiplier(ring, ring.pack(np.eye(n, k=1)))
    rows, start, x = fmpz_mat(n, n), ring.vector(fmpz_mat([EDGES])), ring.vector(fmpz_mat(1, 1))
    waiting = [WaitingRows(rows)] if waits else None
    evaluator = ChainEvaluator(shift, ring, [start], [x], [range(n)], [rows], waiting)
    assert evaluator.advance(1e18) == n and evaluator.closed
    if waits:
        waiting[0].write()
    assert rows == fmpz_mat([EDGES[k:] + [0] * k for k in range(n)])


@pytest.mark.parametrize("last", [-5, 2**62 - 1, 2**62, -(2**70), fmpq(1, 2), fmpq(1, 2**70)])
def test_numerators(border, last):
    matrix = fmpq_mat(2, 3, [1, 0, -3, 4, 5, last])
    (coefficient,), denominator = QQ.to_coefficients(matrix)
    assert (coefficient, denominator) == matrix.numer_denom()


def test_words(border):
    values = [x for x in EDGES if abs(x) < 2**63]
    matrix = crossing.from_array(np.array([values]))
    assert matrix.entries() == values == crossing.to_array(matrix)[0].tolist()
    assert [crossing.most_bits(fmpz_mat([[x]])) for x in EDGES] == [x.bit_length() for x in EDGES]


def misaligned(array):
    """The same values at an odd address, as Dask may deliver them."""
    moved = np.frombuffer(bytearray(1) + array.tobytes(), array.dtype, offset=1)
    assert not moved.flags.aligned
    return moved.reshape(array.shape)


def test_arrays_may_lie_at_any_address(border):
    """A misaligned read is undefined in C, and stops the build of `make sanitize`."""
    matrix = fmpz_mat(6, 10)
    crossing.unpack(matrix, range(6), *map(misaligned, crossing.pack(MATRIX)))
    assert matrix == MATRIX
    assert crossing.from_array(misaligned(np.array([[3, -4]]))).entries() == [3, -4]
    starts, places = misaligned(np.array([0, 1, 2])), misaligned(np.array([1, 0], np.int32))
    swap = starts, places, np.array([2, 3], object)
    square = sparse_products.multiply(swap, swap, 2)
    assert [part.tolist() for part in square] == [[0, 1, 2], [0, 1], [6, 6]]


def test_limbs(border):
    assert WideMultiplier(fmpz_mat(10, 10) ** 0).times(MATRIX) == MATRIX
    assert IntegerRing(51).vector(MATRIX).count == 13


def test_rows_out_of_range_are_refused(border):
    for job in (
        lambda: crossing.take_rows(MATRIX, [6]),
        lambda: crossing.put_row(fmpz_mat(1, 10), 1, MATRIX, 0),
        lambda: crossing.unpack(fmpz_mat(6, 10), range(1, 7), *crossing.pack(MATRIX)),
    ):
        with pytest.raises(IndexError):
            job()


@pytest.mark.parametrize("family", workloads.FAMILIES)
def test_both_routes_give_one_form(border, family):
    A, _ = workloads.make(family, 40 if family == "fractions" else 100)
    form = jf.rational_jordan_form(A, threads=2)
    flint_layout.use_direct(not flint_layout.is_direct())
    assert form == jf.rational_jordan_form(A)


def test_the_self_test_decides_for_another_release(border, monkeypatch):
    flint_layout.use_direct(True)
    before = flint_layout.is_direct()
    monkeypatch.setattr(flint, "__version__", "99.0")
    flint_layout.use_direct(True)
    assert flint_layout.is_direct() == before
    monkeypatch.undo()


def test_an_unknown_flint_is_not_looked_into_and_that_is_said_once(border, monkeypatch, capsys):
    monkeypatch.setattr(flint, "__FLINT_VERSION__", "4.0.0")
    flint_layout.use_direct(True)
    with pytest.warns(RuntimeWarning, match="since it has FLINT 4.0.0") as said:
        assert jf.jordan_form([[1]]) == jf.jordan_form([[1]])
    assert len(said) == 1
    jf.show_config()
    assert "read directly: no, since it has FLINT 4.0.0" in capsys.readouterr().out
    monkeypatch.undo()


def test_the_switch_forces_the_public_interface():
    code = "from jordan_fast._kernels import flint_layout; print(flint_layout.is_direct())"
    environment = os.environ | {"JORDAN_FAST_BORDER": "public"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert printed == "False\n"


def test_a_block_of_fractions_is_copied_or_left_to_flint(border):
    source = fmpq_mat([[1, 2**70, 3], [-(5**40), 0, 7]]) / 6
    target = fmpq_mat(3, 3)
    was_copied = crossing.copy_block(target, [2, 0], range(1, 3), source, range(2), [1, 0])
    assert was_copied == flint_layout.is_direct()
    assert QQ.submatrix(source, [1], [2, 0]) == fmpq_mat([[7, -(5**40)]]) / 6
    assert QQ.assembled(3, 4, [(source, [2, 1], [3, 0, 1])])[1, 3] == source[1, 0]
    if was_copied:
        assert 6 * target == fmpq_mat([[0, 0, -(5**40)], [0, 0, 0], [0, 2**70, 1]])
        with pytest.raises(IndexError):
            crossing.copy_block(target, [3], [0], source, [0], [0])
        with pytest.raises(ValueError, match="shape"):
            crossing.copy_block(target, [0], [0], source, [0, 1], [0])
    else:
        assert target == fmpq_mat(3, 3)


def test_the_longest_parts_of_fractions(border):
    assert crossing.fraction_bits(fmpq_mat(0, 3)) == (0, 0)
    for top in EDGES:
        for bottom in filter(None, EDGES[:30]):
            entry = fmpq(top, bottom)
            wanted = max(entry.p.bit_length(), 1), entry.q.bit_length()
            assert crossing.fraction_bits(fmpq_mat(2, 2, [0, 1, entry, 0])) == wanted


def test_a_matrix_that_cannot_be_allocated_raises_and_does_not_abort():
    assert crossing.zeros(2, 3) == fmpz_mat(2, 3)
    with pytest.raises(MemoryError):
        crossing.zeros(2**28, 2**28)
    with pytest.raises(MemoryError):
        crossing.from_residues(Vast())


class Vast:
    def nrows(self):
        return 2**28

    ncols = nrows
