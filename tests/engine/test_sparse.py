import json
import pickle
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
import sparse as yardstick
from flint import fmpq, fmpq_mat, nmod_mat
from planting import DATA, PAPER
from sparse_planting import check_chains, check_sparse, random_sparse, sizes

import jordan_fast as jf
from jordan_fast._engine import planner
from jordan_fast._operators.sparse import images as sparse_images
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._runtime import tuning


@pytest.mark.parametrize("seed", range(80))
def test_sparse_against_dense(seed, monkeypatch):
    monkeypatch.setattr(tuning, "SMALL_COMPONENT", (4, tuning.SMALL_COMPONENT)[seed % 5 == 0])
    A, every, found = check_sparse(seed)
    with planner.forced("elimination"):
        assert sizes(jf.jordan_structure(A).blocks) == sizes(every)
    P, J, L, dense = (matrix.to_dense() for matrix in (*found, found.P_left, A))
    assert L * dense == J * L
    assert (L * P).tolist() == np.eye(P.ncols(), dtype=int).tolist()
    E = found.projector()
    assert E @ E == E
    assert E @ A == A @ E


@pytest.mark.parametrize("family", [yardstick.mapping, yardstick.de_bruijn])
@pytest.mark.parametrize("transposed", [False, True])
def test_more_rows_than_a_dense_matrix_may_have(family, transposed):
    entries, expected = family(2**15)
    A = jf.SparseMatrix(2**15, 2**15, entries)
    assert yardstick.counts(jf.jordan_chains(A.T if transposed else A, 0), 0) == expected
    with pytest.raises(jf.LimitError, match="jordan_chains"):
        jf.jordan_form(A)


@pytest.mark.parametrize("place", range(1, 31))
def test_a_chain_is_scaled_for_its_one_fraction_wherever_that_stands(place):
    entries = {(i, 0): fmpq(-1, 7) if i == place else 1 for i in range(1, 31)}
    with planner.forced("elimination"):
        P = jf.jordan_chains(jf.SparseMatrix(60, 60, entries), 0).P
    assert [P[i, 0] for i in range(1, 31)] == [7 * value for value in entries.values()]
    assert P[0, 1] == 7


def test_the_container_plays_no_part():
    A = random_sparse(16, 90)
    found = jf.jordan_chains(A, threads=1)
    for same in (A.to_dense(), A.tolist(), pickle.loads(pickle.dumps(A))):
        assert jf.jordan_chains(same, threads=3) == found
    entries, _ = yardstick.mapping(90)
    B = jf.SparseMatrix(90, 90, entries)
    for same in (B.to_scipy(), B.to_scipy().astype(float).tolil(), np.array(B)):
        assert jf.jordan_chains(same) == jf.jordan_chains(B)
    assert jf.jordan_form(B) == jf.jordan_form(B.to_dense())
    assert jf.is_similar(B, B.T)


@pytest.mark.parametrize("copies", [2, 30])
def test_the_ways_to_name_an_eigenvalue(copies):
    A = scipy.sparse.block_diag([[[0, 2, 1], [1, 0, 0], [0, 0, 0.5]]] * copies)
    for eigenvalue in ("sqrt(2)", "-sqrt(2)", "x^2 - 2"):
        assert sizes(jf.jordan_chains(A, eigenvalue).blocks) == [("x^2 + (-2)", 1)] * copies
    for eigenvalue in (0.5, "1/2", Fraction(1, 2)):
        assert jf.jordan_chains(A, eigenvalue).P.shape == (3 * copies, copies)
    none = jf.jordan_chains(A, 7)
    assert (none.P.shape, none.J.shape, none.projector().nnz) == ((3 * copies, 0), (0, 0), 0)
    with pytest.raises(jf.InputError, match="irreducible"):
        jf.jordan_chains(A, "x^2 - 1")


def test_other_fields_go_through_the_dense_engine():
    A = jf.SparseMatrix(3, 3, {(0, 0): "I", (0, 1): 1, (1, 1): "I", (1, 2): 1, (2, 2): 2})
    found = jf.jordan_chains(A)
    assert [block.size for block in found.blocks] == [2]
    assert A @ found.P == found.P @ found.J
    assert found.P_left @ found.P == jf.SparseMatrix(2, 2, {(0, 0): 1, (1, 1): 1})
    assert jf.jordan_chains(A, "I") == found


def test_too_much_fill_is_refused(monkeypatch):
    monkeypatch.setattr(sparse_images, "MAX_FILL", 2000)
    A = scipy.sparse.random(400, 400, density=0.03, random_state=1).astype(bool).tolil()
    A[0, :] = 0
    with pytest.raises(jf.LimitError, match="fills in"):
        jf.jordan_chains(A, 0)


@pytest.mark.filterwarnings("error")
def test_the_cost_of_a_whole_basis_is_told_first(monkeypatch):
    monkeypatch.setattr(SparseOperator, "dense", property(lambda _: pytest.fail("too late")))
    A = jf.SparseMatrix(5000, 5000, {(i, (i + 1) % 5000): 1 for i in range(5000)})
    with pytest.raises(RuntimeWarning, match=r"GiB.*jordan_chains"):
        jf.jordan_form(A)


def test_a_sparse_matrix():
    A = jf.SparseMatrix(2, 3, {(0, 1): "1/2", (1, 2): 3, (1, 0): 0})
    assert (A.shape, A.nnz, A[0, 1], A[1, 0]) == ((2, 3), 2, fmpq(1, 2), 0)
    assert list(A.items()) == [((0, 1), fmpq(1, 2)), ((1, 2), 3)]
    assert (A @ A.T).to_dense() == fmpq_mat([[fmpq(1, 4), 0], [0, 9]])
    assert A.to_scipy().toarray().tolist() == [[0, 0.5, 0], [0, 0, 3]]
    assert jf.SparseMatrix(1, 1, {(0, 0): "1/2"}, modulus=7).to_dense() == nmod_mat([[4]], 7)
    with pytest.raises(AttributeError):
        A.shape = (1, 1)
    for entries in ({(2, 0): 1}, {(0, -1): 1}, {0: 1}, {(0, 0): "a"}, [((0, 0), 1)] * 2):
        with pytest.raises(jf.InputError):
            jf.SparseMatrix(2, 2, entries)
    with pytest.raises(jf.InputError, match="square"):
        jf.jordan_chains(A)


def labelled_map(labels, **options):
    return jf.SparseMatrix(50, 50, yardstick.mapping(50, 3)[0], labels=labels, **options)


# What tests/data/version2 holds. Those files must open in every later release.
RESULTS = {
    "paper": lambda: jf.jordan_chains(PAPER),
    "numbered": lambda: jf.jordan_chains(labelled_map(range(100, 150))),
    "named": lambda: jf.jordan_chains(labelled_map([f"{k}" for k in range(49)] + ["λ"]), 0),
    "finite": lambda: jf.jordan_chains(labelled_map(None, modulus=3)),
    "absent": lambda: jf.jordan_chains(labelled_map(None), 9),
    "quadratic": lambda: jf.jordan_chains(scipy.sparse.block_diag([[[0, 0.5], [1, 0]]] * 20)),
    "gaussian": lambda: jf.jordan_chains([["I", 1], [0, "I"]], "I"),
    "structure": lambda: jf.jordan_structure(
        jf.SparseMatrix(16385, 16385, {(i, i + 1): 1 for i in range(16384)})
    ),
}


@pytest.mark.parametrize("name", RESULTS)
def test_results_travel(tmp_path, name):
    result = RESULTS[name]()
    result.save(tmp_path / "result.json")
    assert json.loads((tmp_path / "result.json").read_text())["version"] == 2
    for copy in (
        jf.load(tmp_path / "result.json"),
        jf.load(DATA / f"version2/{name}.json.gz"),
        pickle.loads(pickle.dumps(result)),
    ):
        assert (type(copy), copy, repr(copy)) == (type(result), result, repr(result))
        assert name == "structure" or copy.P.labels == result.P.labels


def test_what_version_1_can_hold_is_still_version_1(tmp_path):
    for result in (jf.jordan_form(labelled_map(None)), jf.jordan_structure(labelled_map(None))):
        result.save(tmp_path / "result.json")
        assert json.loads((tmp_path / "result.json").read_text())["version"] == 1
        assert jf.load(tmp_path / "result.json") == result


@pytest.mark.parametrize("name", ["paper", "numbered"])
def test_a_file_without_its_last_chain_is_refused(tmp_path, name):
    RESULTS[name]().save(tmp_path / "result.json")
    saved = json.loads((tmp_path / "result.json").read_text())
    start = saved["blocks"].pop()["start"]
    saved |= {key: [item for item in saved[key] if item[1] < start] for key in "PJ"}
    (tmp_path / "result.json").write_text(json.dumps(saved))
    with pytest.raises(jf.InputError, match=r"missing|missed|not those of A"):
        jf.load(tmp_path / "result.json")


def test_chains_print_and_plot():
    A = labelled_map(None)
    found = jf.jordan_chains(A)
    check_chains(A, found)
    assert f"P is 50 x {found.J.nrows()}" in repr(found)
    assert found.plot().axes
