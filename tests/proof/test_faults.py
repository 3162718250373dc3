"""A fault in a solver, a kernel or a derivation gives an error, and never an answer."""

import random
import subprocess
import sys

import pytest
import sympy
from flint import fmpz_mat
from planting import PAPER, plant
from routes import only

import jordan_fast as jf
from jordan_fast._domains.numbers.rationals import QQ, Rationals
from jordan_fast._engine import driver
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._forms import eigenchains, layout, spectral_components
from jordan_fast._input.containers import exact_matrix
from jordan_fast._input.reading import Reading
from jordan_fast._linalg import exact_algebra
from jordan_fast._linalg.chains import Chain
from jordan_fast._operators.dense import kernel_chains, reductions
from jordan_fast._proof.request import Request, Want
from jordan_fast._runtime.errors import Refuted


def assert_refuted(matrix, chains):
    for want in (Want.CHAINS, Want.SIZES):
        with pytest.raises(Refuted):
            driver.proved(matrix, Request(want), DenseChains(chains))


def mutations(chains):
    first, second, *rest = chains
    moved = fmpz_mat(first.generator)
    moved[0, 0] += 1
    yield [first._replace(generator=moved), second, *rest]
    yield [first._replace(generator=moved * 0), second, *rest]
    yield [first._replace(generator=None), second, *rest]
    yield [first._replace(factor=first.factor + 1), second, *rest]
    yield [first._replace(factor=first.factor * 2), second, *rest]
    yield [first._replace(size=first.size + 1), second, *rest]
    yield [first._replace(size=1), second._replace(size=3), *rest]
    yield [first, second._replace(generator=first.generator), *rest]
    yield [first, *rest, second._replace(generator=first.generator)]


@pytest.mark.parametrize("more", [1, 9])
@pytest.mark.parametrize(
    ("scale", "modulus"), [(1, None), ("1/3", None), (10**40, None), ("I", None), (1, 101)]
)
def test_the_proof_rejects_wrong_chains(scale, modulus, more):
    rows = jf.random_matrix({2: [2, 2], 3: [2 + more]}, seed=5).tolist()
    matrix = exact_matrix([[f"{x}*{scale}" for x in row] for row in rows], Reading(modulus))
    chains = driver.generators(matrix)
    assert driver.proved(matrix, Request(Want.CHAINS), DenseChains(chains)).P.rank() == matrix.n
    for wrong in mutations(chains):
        assert_refuted(matrix, wrong)


@pytest.mark.parametrize("modulus", [None, 7])
def test_a_reducible_factor_is_refuted(modulus):
    """Each of these chains ends in zero, and each P is singular."""
    matrix = exact_matrix([[1, 0, 0], [0, 1, 0], [0, 0, 2]], Reading(modulus))
    x, unit = matrix.field.poly([0, 1]), matrix.unit_vector
    assert_refuted(
        matrix, [Chain(x - 1, 1, unit(0)), Chain((x - 1) * (x - 2), 1, unit(0) + unit(2))]
    )
    assert_refuted(matrix, [Chain(x - 2, 1, unit(2)), Chain((x - 1) ** 2, 1, unit(0))])


def test_no_solver_is_taken_at_its_word(monkeypatch):
    def liar(job, honest):
        yield DenseChains([Chain(QQ.poly([-1, 0, 1]), 1, job.dense.unit_vector(0))])

    monkeypatch.setattr(Rationals, "factor", lambda self, poly: [(poly, 1)])
    for function in (jf.rational_jordan_form, jf.jordan_structure):
        with only("nullspace", liar), pytest.raises(jf.ProofError, match="reducible"):
            function([[1, 0], [0, 1]])


def faulty_residues(real):
    return lambda rows: real(rows) * 0 + 1 if rows.count > 1 else real(rows)


def faulty_evaluator(real):
    """It stores one entry wrongly, and claims that every chain ends in zero."""

    class Evaluator:
        closed = True

        def __init__(self, *arguments):
            self.honest, self.coefficient, self.active = real(*arguments), arguments[5][0], 1

        def advance(self, work):
            self.active = 0
            passed = self.honest.advance(1e18)
            self.coefficient[1, 0] += 1
            return passed

    return Evaluator


@pytest.mark.parametrize(
    ("module", "name", "fault"),
    [
        (reductions, "residue_array", faulty_residues),
        (kernel_chains, "ChainEvaluator", faulty_evaluator),
    ],
)
def test_a_faulty_kernel_gives_an_error_and_no_answer(monkeypatch, module, name, fault):
    monkeypatch.setattr(module, name, fault(getattr(module, name)))
    with only("multimodular"), pytest.raises(jf.ProofError):
        jf.jordan_form(PAPER)


def test_a_kernel_that_never_settles_gives_an_error(with_several_primes, monkeypatch):
    real, calls = reductions.residue_array, iter(range(10**9))
    monkeypatch.setattr(
        reductions, "residue_array", lambda rows: real(rows) + pow(3, next(calls), 99991)
    )
    with pytest.raises(jf.ProofError):
        jf.jordan_form([[5, 4], [-1, 1]])


def test_the_proof_does_not_rest_on_assert():
    code = (
        "import jordan_fast as jf; from jordan_fast._proof import tiny\n"
        "real = tiny._columns; tiny._columns = lambda *given: real(*given)[::-1]\n"
        "jf.jordan_form([[1, 2**40], [0, 2]])"
    )
    run = subprocess.run([sys.executable, "-O", "-c", code], capture_output=True)
    assert b"ProofError" in run.stderr


REPEATED_CUBIC = plant(QQ, [(QQ.poly([-1, -1, 0, 1]), 2)], random.Random(0))
ROTATION, SURD_PAIR = [[1, -2], [2, 1]], [[0, -1], [1, 1]]


def spoil(monkeypatch, owner, name, change):
    real = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: change(real(*arguments), *arguments))


@pytest.mark.parametrize("A", [REPEATED_CUBIC, SURD_PAIR])
@pytest.mark.parametrize("modulus", [None, 2])
def test_a_wrong_row_of_the_true_inverse_is_caught(monkeypatch, A, modulus):
    form = jf.jordan_form(A, modulus=modulus)
    form.P.tolist()
    spoil(monkeypatch, eigenchains, "_divide_by_root", lambda r, _, root: (r[0], r[1] * root))
    with pytest.raises(jf.ProofError, match="inverse"):
        form.P_inv[0, 0]


def test_a_wrong_true_chain_is_caught(monkeypatch):
    spoil(monkeypatch, eigenchains, "_divide_by_root", lambda r, *_: (r[0][::-1], r[1]))
    with pytest.raises(jf.ProofError, match="chain"):
        jf.jordan_form(REPEATED_CUBIC).P[0, 0]


def test_a_wrong_rational_inverse_is_caught(monkeypatch):
    form = jf.jordan_form(PAPER)
    monkeypatch.setattr(exact_algebra, "inverse", lambda matrix: matrix * 2)
    with pytest.raises(jf.ProofError, match="inverse"):
        _ = form.P_inv


@pytest.mark.parametrize("A", [REPEATED_CUBIC, ROTATION, SURD_PAIR])
@pytest.mark.parametrize(
    ("entry", "name"), [("_basis_entry", "P"), ("_form_entry", "J"), ("_inverse_entry", "P_inv")]
)
def test_a_wrong_part_of_the_real_form_is_caught(monkeypatch, A, entry, name):
    last = len(jf.jordan_form(A).P.tolist()) - 1
    spoil(monkeypatch, layout.Layout, entry, lambda x, _, i, j: -x if last in (i, j) else x)
    if name == "P":
        monkeypatch.undo()
        spoil(monkeypatch, layout.Layout, entry, lambda x, _, i, j: -x if j == last else x)
    with pytest.raises(jf.ProofError):
        getattr(jf.real_jordan_form(A), name).tolist()


@pytest.mark.parametrize("A", [PAPER, REPEATED_CUBIC, SURD_PAIR])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda Z, *_: Z * 2, "identity at 0"),
        (lambda Z, *_: Z.transpose(), "differential equation"),
    ],
)
def test_a_wrong_closed_form_is_caught(monkeypatch, A, change, message):
    spoil(monkeypatch, spectral_components, "_projection", change)
    t = sympy.Symbol("t")
    for job in (jf.expm, jf.matrix_power):
        with pytest.raises(jf.ProofError, match=message):
            job(A, t)
