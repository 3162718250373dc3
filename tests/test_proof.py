"""Mutations that the proof, and `verify`, must reject."""

import subprocess
import sys

import pytest
import sympy
from flint import nmod_mat
from planting import PAPER

import jordan_fast as jf
from jordan_fast import _engine, _kernels
from jordan_fast._exact.chains import block_matrix
from jordan_fast._input.containers import exact_matrix
from jordan_fast._progress import silent
from jordan_fast._proof.basis import prove_basis
from jordan_fast._proof.walks import Refuted

QUINTIC = [[0, 0, 0, 0, 1], [1, 0, 0, 0, 1], [0, 1, 0, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0]]


def changed(matrix, i, j):
    rows = matrix.tolist()
    rows[i][j] += 1
    return rows


def test_verify_rejects_every_changed_entry():
    P, J = jf.jordan_form(PAPER)
    assert jf.verify(PAPER, P, J)
    for i in range(10):
        for j in range(10):
            assert not jf.verify(PAPER, changed(P, i, j), J)
            assert not jf.verify(PAPER, P, changed(J, i, j))


@pytest.mark.parametrize(
    ("A", "P", "J"),
    [
        ([[1, 0], [0, 1]], [[1, 1], [1, 1]], [[1, 0], [0, 1]]),
        ([[1, 1], [0, 2]], [[1, 0], [0, 1]], [[1, 1], [0, 2]]),
        ([[1, 2], [0, 1]], [[1, 0], [0, 1]], [[1, 2], [0, 1]]),
        ([[0, 1], [1, 0]], [[1, 0], [0, 1]], [[0, 1], [1, 0]]),
        ([[0, 0], [1, 0]], [[1, 0], [0, 1]], [[0, 0], [1, 0]]),
        ([[1, 0], [0, 1]], [[1]], [[1]]),
        ([[1, 0], [0, 1]], [[1], [0]], [[1, 0], [0, 1]]),
        ([[0, -1], [1, 0]], [[1, 2], ["I", "2*I"]], [["-I", 0], [0, "-I"]]),
        ([[0, -1], [1, 0]], [[1, 0], ["I", 0]], [["-I", 0], [0, "I"]]),
    ],
)
def test_verify_rejects(A, P, J):
    assert jf.verify(A, P, J) is False


def test_verify_takes_any_block_order_and_anyones_result():
    assert jf.verify([[1, 0], [0, 2]], [[0, 5], [7, 0]], [[2, 0], [0, 1]])
    assert jf.verify([[0, -1], [1, 0]], [[1, 1], [-1j, 1j]], [[1j, 0], [0, -1j]])
    M = sympy.Matrix([[1, 2, 0], [3, 4, 0], [1, 1, 5]])
    assert jf.verify(M, *M.jordan_form())
    assert jf.verify([[3, 1], [0, 8]], nmod_mat([[1, 0], [0, 1]], 5), [[3, 1], [0, 3]])


@pytest.mark.parametrize("modulus", [None, 3])
def test_verify_needs_no_splitting_field(modulus):
    form = jf.jordan_form(QUINTIC, modulus=modulus)
    assert jf.verify(QUINTIC, *form, modulus=modulus)
    assert not jf.verify(QUINTIC, changed(form.P, 2, 3), form.J, modulus=modulus)
    assert not jf.verify(QUINTIC, form.P, changed(form.J, 4, 4), modulus=modulus)
    assert modulus or jf.verify(QUINTIC, *form.to_sympy())


def mutations(chains):
    first, second, *rest = chains
    yield [first._replace(generator=[first.generator[0] + 1, *first.generator[1:]]), second, *rest]
    yield [first._replace(generator=[0] * len(first.generator)), second, *rest]
    yield [first._replace(factor=first.factor + 1), second, *rest]
    yield [first._replace(size=first.size + 1), second, *rest]
    yield [first._replace(size=1), second._replace(size=3), *rest]
    yield [first, second._replace(generator=first.generator), *rest]
    yield [first, *rest, second._replace(generator=first.generator)]


@pytest.mark.parametrize(
    ("scale", "modulus"), [(1, None), ("1/3", None), (10**40, None), ("I", None), (1, 101)]
)
def test_the_proof_rejects_wrong_chains(scale, modulus):
    rows = jf.random_matrix({2: [2, 2], 3: [3]}, seed=5).tolist()
    matrix = exact_matrix([[f"{x}*{scale}" for x in row] for row in rows], modulus)
    chains = _engine.decompose(matrix, _engine.Settings()).chains
    for wrong in mutations(chains):
        with pytest.raises(Refuted):
            prove_basis(matrix, wrong, block_matrix(matrix.field, wrong), silent)
    with pytest.raises(Refuted):
        prove_basis(matrix, chains, block_matrix(matrix.field, chains[::-1]), silent)


def faulty_store(real):
    return lambda matrix, j, values, *rest: real(
        matrix, j, [values[0] + (j == 1), *values[1:]], *rest
    )


def faulty_residues(real):
    return lambda rows: real(rows) * 0 + 1


def faulty_walk(real):
    """It multiplies wrongly, and claims that every chain ends in zero."""

    class Walk:
        def __init__(self, *arguments):
            self.walk = real(*arguments)

        def advance(self):
            return self.walk.advance() or True

        def columns(self, wanted):
            return [column and [column[0] + 1, *column[1:]] for column in self.walk.columns(wanted)]

    return Walk


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("store_column", faulty_store),
        ("residue_array", faulty_residues),
        ("ChainWalk", faulty_walk),
    ],
)
def test_a_faulty_kernel_gives_an_error_and_no_answer(
    with_several_primes, monkeypatch, name, fault
):
    monkeypatch.setattr(_kernels, name, fault(getattr(_kernels, name)))
    with pytest.raises(jf.ProofError):
        jf.jordan_form(PAPER)


def test_a_kernel_that_never_settles_gives_an_error(with_several_primes, monkeypatch):
    real, calls = _kernels.residue_array, iter(range(10**9))
    monkeypatch.setattr(
        _kernels, "residue_array", lambda rows: real(rows) + pow(3, next(calls), 99991)
    )
    with pytest.raises(jf.ProofError):
        jf.jordan_form([[5, 4], [-1, 1]])


def test_the_proof_does_not_rest_on_assert():
    code = (
        "import jordan_fast as jf; from jordan_fast import _kernels as k\n"
        "real = k.residue_array; k.residue_array = lambda rows: real(rows) * 0 + 1\n"
        "jf.jordan_form([[1, 2**40], [0, 2]])"
    )
    assert (
        b"ProofError"
        in subprocess.run([sys.executable, "-O", "-c", code], capture_output=True).stderr
    )


def test_verify_reduces_eigenvalues_before_it_compares_them():
    A = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 1]]
    P, J = (matrix.tolist() for matrix in jf.jordan_form(A, modulus=2))
    J[1][1] = 3
    assert jf.verify(A, P, J)
    P[0][1], P[1][1] = 1, 0
    assert not jf.verify(A, P, J)
