"""Each check in the proof refutes a false claim that no other check would.

`make mutants` takes out each `raise Refuted` in turn, and one of these tests must then fail.
"""

import math
from importlib import import_module
from itertools import islice, repeat

import numpy as np
import pytest
import structured
from flint import fmpq_mat, fmpq_poly, fmpz_mat

import jordan_fast as jf
from jordan_fast._domains.functions.points import Point
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._engine import driver, planner
from jordan_fast._engine.evidence import wiedemann
from jordan_fast._engine.evidence.annihilator import Annihilator
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.evidence.krylov import krylov_polynomials
from jordan_fast._engine.evidence.sparse import SparseChains
from jordan_fast._input.containers import exact_matrix
from jordan_fast._input.reading import Reading
from jordan_fast._linalg.chains import Chain, block_matrix
from jordan_fast._linalg.packed.matrices import unit_rows
from jordan_fast._linalg.primary import PrimaryComponent
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._operators.dense.coefficients import CoefficientVectors
from jordan_fast._operators.dense.packed import PackedVectors
from jordan_fast._operators.sparse.images import IntegerSparse
from jordan_fast._operators.sparse.sequences import RingBatch
from jordan_fast._proof import (
    annihilator,
    audit,
    basis,
    charpoly,
    components,
    derived,
    guarded,
    left,
    residues,
    supplied,
)
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.left import check_dense_left_inverse, check_left_inverse
from jordan_fast._proof.question import Answer
from jordan_fast._proof.request import Request, Want, Which
from jordan_fast._runtime import tuning
from jordan_fast._runtime.errors import Refuted

x = QQ.poly([0, 1])
SIZES = Request(Want.SIZES)
REPEATED = Request(Want.CHAINS, Which.REPEATED)
NILPOTENT, ZERO, ONE = [[0, 1], [0, 0]], [[0, 0], [0, 0]], [[1, 0], [0, 1]]


def refuted(reason):
    return pytest.raises(Refuted, match=reason)


def sparse(rows):
    return Sparse.of_dense(QQ, fmpq_mat(rows), range(len(rows[0])))


def at(*factors):
    return Request(Want.CHAINS, factors)


class Claim(Candidate):
    """A candidate that goes straight to one function of the proof."""

    def __init__(self, prove):
        self._prove = prove

    def prove(self, inquiry):
        return self._prove(inquiry)


@pytest.mark.parametrize(
    ("A", "chains", "reason"),
    [
        ([[1]], [(2 * x - 1, 1, [1])], "not monic"),
        ([[0, 0], [0, 0]], [(x**2, 1, [1, 0])], "reducible"),
        (
            np.diag([0, 1, 0]),
            [(x, 1, [1, 0, 0]), (x - 1, 1, [0, 1, 0]), (x, 1, [1, 0, 0])],
            "not together",
        ),
        (NILPOTENT, [(x, 1, [1, 0])], "do not have n vectors"),
        ([[0]], [(x, 1, [1, 0])], "not a vector of length n"),
        (NILPOTENT, [(x, 1, [1, 0]), (x, 1, [0, 1])], "does not end in zero"),
        (ZERO, [(x, 2, [0, 1])], "P is singular"),
        (NILPOTENT, [(x, 1, [1, 0]), (x, 1, [2, 0])], "P is singular"),
        (np.eye(3, k=2, dtype=int), [(x, 1, [0, 1, 0]), (x, 2, [0, 0, 1])], "out of order"),
    ],
)
@pytest.mark.parametrize("keeps_the_vectors", [False, True])
def test_false_dense_chains(A, chains, reason, keeps_the_vectors, monkeypatch):
    monkeypatch.setattr(tuning, "WHOLE_AUDIT_ROWS", 0)
    if not keeps_the_vectors:
        monkeypatch.setattr(basis, "_KEPT_ROWS_IF_SHORT", 0)
    candidate = DenseChains([Chain(f, size, fmpz_mat([v])) for f, size, v in chains])
    with refuted(reason):
        driver.proved(exact_matrix(A), SIZES, candidate)


@pytest.mark.parametrize(
    ("chains", "reason"),
    [
        ([(x, 1, [1, 0]), (x, 1, [0, 1])], "tiny A P differs"),
        ([(x, 1, [1, 0]), (x, 1, [2, 0])], "tiny P is singular"),
    ],
)
def test_false_tiny_chains(chains, reason):
    candidate = DenseChains([Chain(f, size, fmpz_mat([v])) for f, size, v in chains])
    with refuted(reason):
        driver.proved(exact_matrix(NILPOTENT), Request(Want.CHAINS), candidate)


@pytest.mark.parametrize("order", [2, 3, 16])
@pytest.mark.parametrize(("last", "reason"), [(0, "P is singular"), (-1, "does not end in zero")])
def test_false_packed_chains(order, last, reason):
    n = tuning.PACKED_ROWS
    matrix = exact_matrix(np.eye(n, k=n - 1, dtype=int), Reading(field=order))
    rows = unit_rows(matrix.columns, [*range(n - 1), last % n])
    chains = [Chain(matrix.field.poly([0, 1]), 1, rows.rows(i, i + 1)) for i in range(n)]
    with refuted(reason):
        driver.proved(matrix, SIZES, DenseChains(chains))


@pytest.mark.parametrize("order", [2, 3, 16])
def test_the_audit_of_what_was_packed(order):
    n = tuning.PACKED_ROWS
    matrix = exact_matrix(np.eye(n, dtype=int), Reading(field=order))
    form = matrix.columns.copy()
    form[n - 2, n - 1] = 1
    with refuted("as they are packed"):
        audit.audited(matrix, PackedVectors(matrix.columns), form)


@pytest.mark.parametrize("modulus", [None, 2])
@pytest.mark.parametrize(
    ("A", "is_given", "chains"),
    [
        (ZERO, True, [[1, 0]]),
        (NILPOTENT, True, [[1, 0]]),
        (NILPOTENT, True, []),
        (NILPOTENT, False, []),
        (np.diag([0, 0, 0, 1]), False, [[1, 0, 0, 0], [0, 1, 0, 0]]),
    ],
)
def test_too_few_dense_chains(A, is_given, chains, modulus):
    matrix = exact_matrix(A, Reading(modulus))
    zero = matrix.field.poly([0, 1])
    candidate = DenseChains([Chain(zero, 1, fmpz_mat([v])) for v in chains])
    with refuted("by the characteristic polynomial"):
        driver.proved(matrix, at(zero) if is_given else REPEATED, candidate)


P = exact_matrix([[0, 0], [0, 1]]).primes().take(1)[0]


@pytest.mark.parametrize(
    ("A", "blocks", "reason"),
    [
        (np.diag([1, 0, 0], 1), [(x, (1, 2, 1))], "need their generators"),
        (np.diag([0, 0, 1]), [(x, (1,)), (x - 1, (1,))], "do not have n columns"),
        (ZERO, [(x, (2,))], "do not show these blocks"),
        (np.diag([0, 0, 1]), [(x, (1,)), (x - 1, (1, 1))], "do not show these blocks"),
        (np.diag([0, 1]), [(x, (1,)), (x - 1 - P, (1,))], "does not annihilate"),
    ],
)
def test_false_blocks_without_generators(A, blocks, reason):
    with refuted(reason):
        driver.proved(exact_matrix(A), SIZES, Annihilator(blocks, [True] * len(blocks)))


def test_the_annihilator_does_not_make_do_with_fewer_primes(monkeypatch):
    monkeypatch.setattr(annihilator, "split_batches", lambda *_: iter(()))
    with refuted("do not reach the bound"):
        driver.proved(exact_matrix([[0]]), SIZES, Annihilator([(x, (1,))], [True]))


def test_the_annihilator_takes_as_many_primes_as_its_bound_asks_for(monkeypatch):
    """The claim is true modulo the first prime and the whole first batch."""
    A = exact_matrix(np.diag([0, 1]))
    first = next(annihilator.split_batches(IntegerSparse(A.sparse_entries()), 0))
    monkeypatch.setattr(IntegerSparse, "fingerprint", 0)
    wrong = 1 + P * math.prod(lane.prime for lane in first.lanes)
    with refuted("does not annihilate"):
        driver.proved(A, SIZES, Annihilator([(x, (1,)), (x - wrong, (1,))], [True, True]))


@pytest.mark.parametrize("n", [2, 20])
def test_the_audit_of_what_was_stored(n):
    vectors = CoefficientVectors(QQ, n, n)
    vectors.put(0, fmpz_mat([[1] * n]))
    with refuted("A P differs from P J"):
        audit.audited(exact_matrix(np.eye(n, dtype=int)), vectors, QQ.identity(n) * 2)


def test_the_audit_reads_only_whole_numbers(monkeypatch):
    vectors = CoefficientVectors(QQ, 20, 20)
    monkeypatch.setattr(vectors, "into_columns", lambda: QQ.identity(20) / 2)
    with refuted("not whole"):
        audit.audited(exact_matrix(np.eye(20, dtype=int)), vectors, QQ.identity(20))


@pytest.mark.parametrize(
    ("A", "request_", "claims", "reason"),
    [
        (np.diag([0, 1]), at(x - 1), [(x, [1], [[1, 0]])], "another eigenvalue"),
        (np.diag([0, 1]), Request(Want.CHAINS), [(x, [1], [[1, 0]])], "do not have n vectors"),
        (ZERO, at(x), [(x, [1], [[1, 0], [0, 1]])], "do not match the sizes"),
        (np.eye(3, k=2, dtype=int), at(x), [(x, [1, 2], [[0, 1, 0], [0, 0, 1]])], "out of order"),
        (NILPOTENT, at(x), [(x, [1, 1], [[1, 0], [0, 1]])], "does not end in zero"),
        (NILPOTENT, at(x), [(x, [1, 1], [[1, 0], [2, 0]])], "are dependent"),
        (ZERO, at(x), [(x, [2], [[1, 0]])], "are dependent"),
        (ZERO, at(x), [(x, [1], [[1, 0]])], "missing or too short"),
        (NILPOTENT, at(x), [(x, [1], [[1, 0]])], "missing or too short"),
        (ZERO, REPEATED, [], "missed in a small diagonal block"),
    ],
)
def test_false_sparse_chains(A, request_, claims, reason):
    found = [
        PrimaryComponent(f, np.array(own), sparse(rows).transpose()) for f, own, rows in claims
    ]
    with refuted(reason):
        driver.proved(exact_matrix(A), request_, SparseChains(found))


@pytest.mark.parametrize(
    ("A", "root", "sizes", "tops", "reason"),
    [
        ([[0, 0], [0, "a"]], 1, [1], [[1, 0]], "another eigenvalue"),
        ([[0, "a"], [0, 0]], 0, [1, 1], [[1, 0], [0, 1]], "does not end in zero"),
        ([[0, 0], [0, "a"]], 0, [1, 1], [[1, 0], [2, 0]], "are dependent"),
        ([[0, "a"], [0, 0]], 0, [1], [[1, 0]], "missing or too short"),
    ],
)
def test_false_chains_with_parameters(A, root, sizes, tops, reason):
    matrix = exact_matrix(A, Reading(parameters="a"))
    field = matrix.field
    rows = field.matrix(len(tops), 2, [x for top in tops for x in top]).transpose()
    claim = PrimaryComponent(
        field.poly([0, 1]), np.array(sizes), Sparse.of_dense(field, rows, range(len(tops)))
    )
    with refuted(reason):
        driver.proved(matrix, at(field.poly([-root, 1])), SparseChains([claim]))


def test_too_few_dense_chains_with_parameters():
    matrix = exact_matrix([[0, "a"], [0, 0]], Reading(parameters="a"))
    zero = matrix.field.poly([0, 1])
    with refuted("by the characteristic polynomial"):
        driver.proved(
            matrix, at(zero), DenseChains([Chain(zero, 1, matrix.field.matrix(1, 2, [1, 0]))])
        )


@pytest.mark.parametrize("n", [2, 60])
def test_a_known_factor_that_lacks_one_chain(n, monkeypatch):
    """The ring has 0 twice, and the rest is squarefree once its other factors are known."""
    A = exact_matrix(jf.SparseMatrix(n, n, structured.ring(n) if n > 2 else {}))
    found, honest = [], SparseChains.prove
    with monkeypatch.context() as patch, planner.forced("elimination"):
        patch.setattr(
            SparseChains, "prove", lambda *given: found.append(given[0]) or honest(*given)
        )
        driver.some_chains(A, None)
    lacking = [
        c._replace(sizes=c.sizes[:1], generators=c.generators.first_columns(1))
        if c.factor == x
        else c
        for c in found[-1].components
    ]
    with refuted("was missed"):
        driver.proved(A, REPEATED, SparseChains(lacking))


def test_the_audit_of_sparse_chains(monkeypatch):
    honest = components.evaluate_component

    def faulty(*arguments):
        return honest(*arguments)._replace(columns=sparse([[0, 1], [1, 0]]))

    monkeypatch.setattr(components, "evaluate_component", faulty)
    claim = PrimaryComponent(x, np.array([2]), sparse([[0], [1]]))
    with refuted("^A P differs from P J$"):
        driver.proved(exact_matrix(NILPOTENT), at(x), SparseChains([claim]))


def large(entries, **options):
    return exact_matrix(jf.SparseMatrix(60, 60, entries, **options))


def test_a_repeated_eigenvalue_with_several_chains_is_not_overlooked(monkeypatch):
    endless = wiedemann.batches
    monkeypatch.setattr(wiedemann, "batches", lambda *given: islice(endless(*given), 8))
    with refuted("the recurrences stay short"):
        driver.proved(large(structured.star(60)), REPEATED, SparseChains([]))


def test_a_repeated_eigenvalue_with_one_chain_is_not_overlooked():
    with refuted("not squarefree"):
        driver.proved(large(structured.cycle(60), modulus=5), REPEATED, SparseChains([]))


def test_a_polynomial_is_not_taken_from_too_few_primes(monkeypatch):
    endless = wiedemann.batches
    monkeypatch.setattr(wiedemann, "batches", lambda *given: islice(endless(*given), 1))
    with refuted("primes have run out"):
        driver.proved(large(dict.fromkeys(structured.cycle(60), 1000)), SIZES, SparseChains([]))


def test_wrong_simple_factors(monkeypatch):
    monkeypatch.setattr(wiedemann.WiedemannWitness, "exact_factors", lambda *_: [(x**60 - 2, 1)])
    with refuted("differ from their recurrence"):
        driver.proved(large(structured.cycle(60)), SIZES, SparseChains([]))


def test_a_rank_is_no_evidence_about_factors_that_are_not_given():
    claim = Claim(lambda inquiry: components.prove_sparse_chains(inquiry, [], components.ByRank()))
    with refuted("says nothing of the other eigenvalues"):
        driver.proved(exact_matrix(ZERO), REPEATED, claim)


def test_factors_that_are_not_those_of_their_polynomial(monkeypatch):
    monkeypatch.setattr(type(QQ), "irreducible_factors", lambda *_: [(x, 2)])
    with refuted("do not multiply to their polynomial"):
        Irreducibles(QQ).checked_factors(x**2 - 1)


@pytest.mark.parametrize(
    ("A", "factors", "reason"),
    [
        (np.diag([0, 1]), [(x, 1)], "do not fit"),
        (np.diag([0, 1]), [(x, 1), (x - 2, 1)], "differ from the characteristic polynomial"),
        (ZERO, [(x, 2)], "may have several blocks, by the Krylov"),
    ],
)
def test_false_sizes_by_the_krylov_form(A, factors, reason):
    def prove(inquiry):
        evidence = krylov_polynomials(inquiry)
        return charpoly.prove_by_krylov_form(inquiry, factors, Answer([]), evidence)

    with refuted(reason):
        driver.proved(exact_matrix(A), SIZES, Claim(prove))


def test_proved_blocks_that_the_polynomial_does_not_have():
    def prove(inquiry):
        return charpoly.prove_by_determinant(inquiry, [(x, 1), (x - 1, 1)], Answer([Chain(x, 2)]))

    with refuted("do not fit"):
        driver.proved(exact_matrix(np.diag([0, 1])), SIZES, Claim(prove))


@pytest.mark.parametrize("parameters", [None, "a"])
@pytest.mark.parametrize(
    ("prove", "root", "reason"),
    [
        (charpoly.prove_by_determinant, 1, "do not multiply to the characteristic"),
        (charpoly.prove_by_determinant, 0, "may have several blocks$"),
        (charpoly.prove_repeated_chains, 1, "do not multiply to the characteristic"),
        (charpoly.prove_repeated_chains, 0, "has no chains"),
    ],
)
def test_false_sizes_by_a_determinant(prove, root, reason, parameters):
    matrix = exact_matrix(
        [[0, 0, parameters or 1], [0, 0, 0], [0, 0, 0]], Reading(parameters=parameters)
    )
    factors = [(matrix.field.poly([-root, 1]), 3)]
    with refuted(reason):
        driver.proved(matrix, SIZES, Claim(lambda inquiry: prove(inquiry, factors, Answer([]))))


def with_every_chain_closed(matrix, monkeypatch):
    """Let the evaluation lie as a faulty kernel could."""
    honest = type(matrix).evaluate_chains

    def faulty(*arguments, **options):
        vectors = honest(*arguments, **options)
        vectors.closed = True
        return vectors

    monkeypatch.setattr(type(matrix), "evaluate_chains", faulty)


@pytest.mark.parametrize(
    ("corner", "options", "n", "reason"),
    [
        (1, {}, 40, "show other block sizes"),
        ("I", {}, 40, "show other block sizes"),
        (1, {}, 20, "A P differs from P J$"),
        (1, {"modulus": 101}, 40, "A P differs from P J$"),
        (1, {"field": 9}, 12, "A P differs from P J$"),
        (1, {"modulus": 2}, 70, "as they are packed"),
        ("a", {"parameters": "a"}, 2, "at a point"),
    ],
)
def test_sizes_do_not_rest_on_the_word_that_a_chain_ends(corner, options, n, reason, monkeypatch):
    monkeypatch.setattr(basis, "_KEPT_ROWS_IF_SHORT", 32)
    rows = [[0] * n for _ in range(n)]
    rows[0][1] = corner
    matrix = exact_matrix(rows, Reading(**options))
    field, units = matrix.field, np.eye(n, matrix.field.degree * n, dtype=int).tolist()
    if "parameters" in options:
        generators = [field.matrix(1, n, unit) for unit in units]
    else:
        generators = [fmpz_mat(field.degree, n, unit) for unit in units]
    with_every_chain_closed(matrix, monkeypatch)
    with refuted(reason):
        chains = [Chain(field.poly([0, 1]), 1, generator) for generator in generators]
        driver.proved(matrix, SIZES, DenseChains(chains))


@pytest.mark.parametrize("n", [3, 70])
@pytest.mark.parametrize(
    ("entry", "options"),
    [("1/3", {}), ("I", {}), (1, {"modulus": 2}), (2, {"modulus": 3}), ("z", {"field": 4})],
)
def test_a_wrong_sparse_copy(entry, options, n):
    rows = np.eye(n, dtype=int).tolist()
    rows[0][2] = entry
    matrix = exact_matrix(rows, Reading(**options))
    copy = matrix.sparse_entries()
    audit.check_same_matrix(matrix, copy)
    with refuted("sparse copy"):
        audit.check_same_matrix(matrix, copy.transpose())
    columns = np.array([2, 0])
    audit.check_same_columns(matrix.field, matrix.exact, [2, 0], copy.take(columns))
    with refuted("sparse copy"):
        audit.check_same_columns(matrix.field, matrix.exact, [2, 1], copy.take(columns))


@pytest.mark.parametrize("rows", [[[2, 0]], [[1, 1]]])
def test_a_false_p_left(rows, monkeypatch):
    A, P = sparse([[0, 0], [0, 1]]), sparse([[1], [0]])
    with refuted("^P_left is wrong$"):
        check_left_inverse(A, P, sparse([[0]]), sparse(rows))
    dense, chains = exact_matrix([[0, 0], [0, 1]]), [Chain(fmpq_poly([0, 1]), 1)]
    with refuted("the dense P_left is " + ("no left chain" if rows[0][1] else "wrong")):
        basis, form = fmpq_mat([[1], [0]]), fmpq_mat(1, 1)
        check_dense_left_inverse(dense, chains, basis, form, fmpq_mat(rows))
    monkeypatch.setattr(left, "product", lambda *_: sparse([[1]]))
    with refuted("on random rows"):
        check_left_inverse(A, P, sparse([[0]]), sparse(rows))


@pytest.mark.parametrize(("entry", "options"), [("1/3", {}), ("I", {}), ("a", {"parameters": "a"})])
def test_a_wrong_sparse_product(entry, options, monkeypatch):
    matrix = exact_matrix([[entry, 1], [0, 2]], Reading(**options)).sparse_entries()
    assert guarded.product(matrix, matrix).equals(matrix.times(matrix))
    assert guarded.sparse_copy(matrix.field, guarded.dense_copy(matrix)).equals(matrix)
    monkeypatch.setattr(guarded.sparse_product, "product", lambda a, b: a.transpose().times(b))
    with pytest.raises(jf.ProofError, match="sparse product"):
        guarded.product(matrix, matrix)


@pytest.mark.parametrize("diagonal", [[[0, 0], [0, 1]], NILPOTENT])
def test_a_false_frobenius_form(diagonal):
    form = fmpq_mat(diagonal)
    with refuted("not a Frobenius form"):
        supplied.check_frobenius_form(QQ, form, fmpq_mat(ONE), form)


@pytest.mark.parametrize(
    ("A", "P", "J", "reason"),
    [
        ([[0, 2], [0, 0]], ONE, [[0, 2], [0, 0]], "row 1, column 2 of J fits no"),
        (NILPOTENT, ONE, ZERO, "A P differs from P J"),
        (NILPOTENT, ZERO, ZERO, "P is singular"),
    ],
)
def test_a_false_supplied_form(A, P, J, reason):
    with refuted(reason):
        supplied.check_jordan_form(QQ, *map(fmpq_mat, (A, P, J)))


ROOT_FIELD, ROOT_CHAIN = QQ.adjoin(x**2 - 2), Chain(x**2 - 2, 1)
t = ROOT_FIELD.generator
COLUMN, ROW = ROOT_FIELD.matrix(2, 1, [t, 1]), ROOT_FIELD.matrix(1, 2, [1, t])
N, I2 = fmpq_mat(NILPOTENT), fmpq_mat(ONE)


@pytest.mark.parametrize(
    ("check", "arguments", "reason"),
    [
        (derived.check_inverse, (QQ, I2, I2 * 2), "the inverse of P is wrong"),
        (supplied.check_exact_inverse, (QQ, I2, I2 * 2), "the inverse of P is wrong"),
        (supplied.check_worked_products, (N, I2, I2, I2), "no Jordan basis"),
        (supplied.check_worked_products, (N, N, N, I2), "no Jordan basis"),
        (derived.ColumnSums(QQ, I2).check_copy, (range(2), I2 + N), "copied wrongly"),
        (derived.ColumnSums(QQ, I2).check_product, ([(N, [0, 1], [0, 1])], I2), "its blocks"),
        (derived.check_nilpotent_part, (N.transpose(), I2, N, N), "N does not commute"),
        (derived.check_nilpotent_part, (N, I2, N * 2, N), "to the standard basis"),
        (derived.check_true_chain, (QQ, ROOT_CHAIN, ROW.transpose()), "over an extension"),
        (derived.check_true_chain, (QQ, ROOT_CHAIN, COLUMN * 0), "over an extension"),
        (
            derived.check_dual_rows,
            (QQ, ROOT_CHAIN, COLUMN, COLUMN.transpose(), t**0 / 3),
            "no left chain",
        ),
        (
            derived.check_dual_rows,
            (QQ, ROOT_CHAIN, COLUMN, ROW, 1 / t),
            "the inverse of P is wrong",
        ),
        (derived.check_components, (QQ, N, [(x, 0, [I2])]), "differential equation"),
        (derived.check_components, (QQ, N, [(x, 0, [I2 * 2, N * 2])]), "not the identity at 0"),
        (derived.check_real_block, ([[1]], [[2]], [[1]], [[3]]), "a block of the real form"),
        (derived.check_real_rows, ([[2]], [[1]], [[1]]), "the real form's P"),
        (derived.check_idempotent_of_a_root, (x**0, x**2 - 1, x - 1, 1), "not that root's alone"),
        (derived.check_idempotent_of_a_root, (x + 1, x**2 - 1, x - 1, 1), "not that root's alone"),
        (derived.check_orthogonal_chains, (I2 + N, [0, 1]), "not orthogonal"),
    ],
)
def test_a_false_derivation(check, arguments, reason):
    with refuted(reason):
        check(*arguments)


def test_a_closed_form_is_not_accepted_unchecked(monkeypatch):
    monkeypatch.setattr(residues, "points", lambda *_: repeat(Point(101, [0])))
    with refuted("divides by zero"):
        residues.check_residues(exact_matrix([["1/a"]], Reading(parameters="a")), [])


@pytest.mark.parametrize("degree", [1, 2, 10])
@pytest.mark.parametrize(("part", "reason"), [([0, 1], "not semisimple"), ([7], "not nilpotent")])
def test_another_polynomial_in_the_matrix_is_not_its_semisimple_part(
    monkeypatch, degree, part, reason
):
    A = block_matrix(QQ, [Chain(x**degree - 2, 2)])
    assert any(map(any, jf.jordan_chevalley(A)[1].tolist()))
    module = import_module("jordan_fast._forms.jordan_chevalley")
    monkeypatch.setattr(module, "_semisimple_part", lambda *_: QQ.poly(part))
    with pytest.raises(jf.ProofError, match=reason):
        jf.jordan_chevalley(A)


@pytest.mark.parametrize("spoil", [lambda c: c * 0, lambda c: c * 2])
def test_the_annihilator_does_not_take_the_kernel_at_its_word(monkeypatch, spoil):
    """The claim is true modulo the first prime, and the kernel says yes to everything."""

    class Agreeable:
        def __init__(self, batch):
            self._batch, self._sequence = batch, honest(batch)

        def annihilates(self, lower, start):
            self._sequence.annihilates(lower, self._batch.vector(spoil(fmpz_mat([[1, 1]]))))
            return True

        def vectors(self):
            return self._sequence.vectors()

    honest = RingBatch.sequence
    monkeypatch.setattr(RingBatch, "sequence", lambda batch: Agreeable(batch))
    claim = Annihilator([(x, (1,)), (x - 1 - P, (1,))], [True, True])
    with refuted("does not bear out"):
        driver.proved(exact_matrix(np.diag([0, 1])), SIZES, claim)
