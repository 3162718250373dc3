"""Rows and columns keep their own denominators, and no answer shows it."""

import logging
import pickle
import random

import pytest
import unlike
from flint import fmpq, fmpq_mat, fmpq_poly
from planting import planted_case
from routes import routes

import jordan_fast as jf
from jordan_fast._engine import planner
from jordan_fast._engine.dense import multimodular, nullspace, solves
from jordan_fast._engine.evidence import charpoly
from jordan_fast._input.containers import exact_matrix
from jordan_fast._operators.dense import lines
from jordan_fast._operators.sparse import images
from jordan_fast._runtime.conventions import ORDERING_PRIME

by_lines = pytest.mark.parametrize("by_columns", [False, True])


def model(name, n, by_columns):
    A, eigenvalue = unlike.MODELS[name](n)
    return A.transpose() if by_columns else A, eigenvalue


def answers(A, eigenvalue):
    found = jf.jordan_chains(A, eigenvalue)
    return found, found.P_left, found.projector(), jf.jordan_chains(A), jf.jordan_structure(A)


@by_lines
@pytest.mark.parametrize("solver", ["nullspace", "multimodular", "charpoly", "elimination"])
@pytest.mark.parametrize("name", unlike.MODELS)
def test_lines_give_what_one_denominator_does(name, solver, by_columns, monkeypatch):
    A, eigenvalue = model(name, 9, by_columns)
    assert isinstance(exact_matrix(A), lines.LineOperator)
    monkeypatch.setattr(multimodular, "_PRIMES_FOR_A_SOLVE", 0)
    monkeypatch.setattr(multimodular, "_ROWS_FOR_A_SOLVED_VECTOR", 0)
    with planner.forced(solver):
        ours = answers(A, eigenvalue), jf.rational_jordan_form(A)
    monkeypatch.setattr(lines, "line_operator", lambda _: None)
    monkeypatch.setattr(multimodular, "_PRIMES_FOR_A_SOLVE", 10**9)
    with planner.forced("multimodular"):
        assert (answers(A, eigenvalue), jf.rational_jordan_form(A)) == ours


@pytest.mark.parametrize("seed", range(40))
def test_solves_find_the_generators_of_the_kernels_of_powers(seed):
    matrix = exact_matrix(planted_case("Q", seed, largest=12)[0])
    whole = matrix.coefficients[0]
    for factor, multiplicity in whole.charpoly().factor()[1]:
        if factor.degree() == 1:
            expected = nullspace._generators(whole, fmpq_poly(factor), multiplicity)
            eigenvalue = fmpq(-factor[0], matrix.denominator)
            assert solves.generators_by_solves(matrix, eigenvalue) == expected
    assert solves.generators_by_solves(matrix, fmpq(1, 10**9 + 7)) == []


def test_an_unlucky_prime_does_not_lengthen_a_tower(monkeypatch):
    monkeypatch.setattr(solves, "random_primes", lambda: iter([101]))
    matrix = exact_matrix([[0, 1, 0], [0, 0, 0], [0, 0, 101]])
    assert [size for size, _ in solves.generators_by_solves(matrix, fmpq(0))] == [2]


@by_lines
@pytest.mark.parametrize("name", ["selection", "counts", "classes"])
def test_a_projector_takes_no_common_denominator_and_no_polynomial(
    name, by_columns, monkeypatch, caplog
):
    A, _ = model(name, 64 if name == "classes" else 24, by_columns)
    monkeypatch.setattr(lines.LineOperator, "coefficients", None)
    monkeypatch.setattr(charpoly, "factors_by_blocks", None)
    monkeypatch.setattr(multimodular, "lift_factors", None)
    with caplog.at_level(logging.INFO, "jordan_fast"):
        limit = fmpq_mat(jf.jordan_chains(A, 1).projector().tolist())
    assert "exact solves" in caplog.text or name == "classes"  # whose generators are short
    assert A * limit == limit == limit * A == limit * limit
    assert limit.rank() == {"selection": 2, "counts": 1, "classes": 3}[name]


@pytest.mark.parametrize(("name", "by_columns"), [("walk", False), ("queue", True)])
def test_a_sparse_table_may_be_formed_modulo_its_primes(name, by_columns, monkeypatch):
    A, eigenvalue = model(name, 48, by_columns)
    A[3, 3] += fmpq(1, ORDERING_PRIME)  # which leaves the pivot order little to see
    A[3, 4] -= fmpq(1, ORDERING_PRIME)
    A = jf.SparseMatrix(48, 48, {(i, j): A[i, j] for i in range(48) for j in range(48)})
    with planner.forced("elimination"):
        expected = answers(A, eigenvalue)
        monkeypatch.setattr(images, "_LONGEST_TABLE_BITS", 0)
        assert answers(A, eigenvalue) == expected


@by_lines
def test_the_structure_of_a_sparse_chain_comes_from_its_short_polynomial(by_columns):
    with routes() as taken:
        jf.jordan_structure(model("queue", 64, by_columns)[0])
    assert taken == ["charpoly"]


@by_lines
def test_a_result_outlives_its_matrix_and_survives_a_pickle(by_columns):
    A, eigenvalue = model("defective", 9, by_columns)
    expected, found = jf.jordan_chains(A, eigenvalue).P_left, jf.jordan_chains(A, eigenvalue)
    A[0, 0] += 1
    assert pickle.loads(pickle.dumps(found)).P_left == expected == found.P_left


@pytest.mark.parametrize("modulus", [None, 101])
@pytest.mark.parametrize("eigenvalues", [1, 2, 3, 12])
def test_p_left_has_the_rows_of_the_inverse(eigenvalues, modulus):
    rng, n = random.Random(eigenvalues), 26
    A = [[rng.randint(1, 9) if j > i else 0 for j in range(n)] for i in range(n)]
    for i in range(n):
        A[i][i] = i % eigenvalues
    form = jf.rational_jordan_form(A, modulus=modulus)
    rows, columns = form.P_inv.tolist(), form.P.transpose().tolist()
    for wanted in (None, 0):
        found = jf.jordan_chains(A, wanted, modulus=modulus)
        places = map(columns.index, found.P.transpose().tolist())
        assert found.P_left.tolist() == [rows[j] for j in places]
