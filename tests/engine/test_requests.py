"""A narrow question is answered by a narrow route, and gets the answer that the whole form has."""

import logging
import random

import lopsided
import models
import pytest
import research
import structured
import sympy
from flint import fmpz_mat
from planting import FIELDS, planted_case
from routes import routes
from sparse_planting import random_sparse
from structured_checks import check_chains, pattern_over

import jordan_fast as jf
from jordan_fast._domains.numbers.rationals import Rationals
from jordan_fast._engine import planner
from jordan_fast._input.containers import exact_matrix
from jordan_fast._linalg.field import Field
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._runtime import tuning

SMALL_MODELS = {
    "polymers": lambda: models.xxz(8, 2),
    "percolation": lambda: models.xxz(8, 3),
    "leaking chain": lambda: models.lindblad(3, 3),
    "dimers": lambda: models.lindblad(4, 2),
    "exclusion": lambda: models.exclusion(7),
    "hypereclectic": lambda: models.hypereclectic(8, 4),
}


@pytest.mark.parametrize("solver", ["multimodular", "elimination", "charpoly", "annihilator"])
@pytest.mark.parametrize("name", SMALL_MODELS)
def test_each_route_gives_the_blocks_of_a_research_model(name, solver):
    model = SMALL_MODELS[name]().renumbered(5)
    expected = models.block_counts(model.residues())
    for certify in (True, False):
        with planner.forced(solver), routes() as taken:
            found = jf.jordan_structure(research.exact(model), certify=certify)
        assert (taken[0], research.counts(found)) == (solver, expected)


@pytest.mark.parametrize("name", ["polymers", "percolation", "dimers"])
def test_sparse_chains_over_a_number_field_are_columns_of_the_form(name):
    A = research.exact(SMALL_MODELS[name]().renumbered(2))
    form = jf.rational_jordan_form(A)
    with planner.forced("elimination"):
        found = jf.jordan_chains(A, 0)
    own = [b.start + k for b in form.blocks if b.eigenvalue == 0 for k in range(b.size)]
    assert found.P.to_dense().tolist() == [[row[j] for j in own] for row in form.P.tolist()]
    check_chains(A, found)


@pytest.mark.parametrize("field", ["Q(i)", "GF(4)", "Q(a)"])
def test_a_large_sparse_matrix_never_becomes_dense(field, monkeypatch):
    options, unit = {
        "Q(i)": ({}, "I"),
        "GF(4)": ({"field": 4}, "z"),
        "Q(a)": ({"parameters": "a"}, "a"),
    }[field]
    n = 17_000 if field != "Q(a)" else 400
    entries = {(i, i + 1): unit if i % 2 else 1 for i in range(3)} | {(4, 4): unit, (4, 0): 1}
    entries |= {(i, i): 1 for i in range(5, n)} if field != "Q(a)" else {}
    entries |= {(i, i): i for i in range(5, n)} if field == "Q(a)" else {}
    A = jf.SparseMatrix(n, n, entries | {(0, 6): 1}, **options)
    monkeypatch.setattr(SparseOperator, "dense", property(lambda _: pytest.fail("it is dense")))
    assert [b.size for b in jf.jordan_structure(A).blocks if b.eigenvalue == 0] == [4]
    found = jf.jordan_chains(A, unit)
    assert (found.P.shape, A @ found.P) == ((n, 1), found.P @ found.J)


def test_a_given_eigenvalue_needs_no_other(monkeypatch):
    A = models.descriptor(12)
    for kind in (Field, Rationals):
        monkeypatch.setattr(kind, "irreducible_factors", lambda *_: pytest.fail("it factors"))
    with planner.forced("multimodular"):
        found = jf.jordan_chains(A, 0)
        assert [b.size for b in found.blocks] == [3]
        assert dict((found.P_left @ found.P).items()) == {(k, k): 1 for k in range(3)}
        assert jf.jordan_chains(A, 7).blocks == ()


@pytest.mark.parametrize("others", [0, 1, 2, 50])
@pytest.mark.parametrize("solver", ["multimodular", "elimination"])
def test_a_simple_factor_keeps_its_generator_whether_or_not_it_is_large(solver, others):
    entries = {(0, 1): 1, (1, 2): 1, (2, 0): 2, (2, 1): "I"}
    entries |= {(i, i): i for i in range(3, 3 + others)} | {(i, 0): 1 for i in range(3, 3 + others)}
    A = jf.SparseMatrix(3 + others, 3 + others, entries)
    form = jf.rational_jordan_form(A)
    with planner.forced(solver):
        found = jf.jordan_chains(A, form.blocks[-1].factor)
    assert found.P.to_dense().tolist() == [row[-3:] for row in form.P.tolist()]


def assert_deflated(caplog):
    assert "so it is deflated" in caplog.text
    assert "fills in too" not in caplog.text


def hubs(seed):
    rng, n = random.Random(seed), 60
    entries = {(rng.randrange(n), rng.randrange(n)): 1 for _ in range(20)}
    for hub in rng.sample(range(n), 3):
        entries |= {arc: 1 for i in range(n) for arc in ((i, hub), (hub, i)) if rng.random() < 0.2}
    unit, options = [(1, {}), (1, {"modulus": 2}), ("I", {}), ("z", {"field": 9})][seed % 4]
    return jf.SparseMatrix(n, n, structured.twisted(entries, unit), **options)


@pytest.mark.parametrize("make", [hubs, random_sparse])
@pytest.mark.parametrize("seed", range(16))
def test_deflation_gives_the_same_chains(make, seed, monkeypatch, caplog):
    A = make(seed)
    with planner.forced("elimination"):
        monkeypatch.setattr(tuning, "PLAIN_PATIENCE", 10**9)
        expected = jf.jordan_chains(A), jf.jordan_chains(A, 0)
        monkeypatch.setattr(tuning, "PLAIN_PATIENCE", 0)
        with caplog.at_level(logging.INFO, "jordan_fast"):
            assert (jf.jordan_chains(A), jf.jordan_chains(A, 0)) == expected
    assert_deflated(caplog)


def test_a_star_is_deflated(caplog):
    with caplog.at_level(logging.INFO, "jordan_fast"):
        found = jf.jordan_chains(lopsided.star(1500, 700), 0)
    assert found.P.nnz == 2996
    assert_deflated(caplog)


@pytest.mark.parametrize("field", [name for name in FIELDS if name.startswith("Q")])
@pytest.mark.parametrize("seed", range(4))
def test_split_primes_give_the_same_form(field, seed, monkeypatch):
    A = planted_case(field, seed, largest=9)[0]
    with planner.forced("multimodular"):
        expected = jf.rational_jordan_form(A), jf.jordan_chains(A)
        monkeypatch.setattr(tuning, "SPLIT_PRIME_ROWS", 1)
        assert (jf.rational_jordan_form(A), jf.jordan_chains(A)) == expected


@pytest.mark.parametrize("name", structured.FAMILIES)
def test_the_bound_on_the_polynomial_holds(name):
    entries = structured.FAMILIES[name](24)
    A = fmpz_mat([[entries.get((i, j), 0) * (-7) ** (i % 3) for j in range(24)] for i in range(24)])
    largest = max(abs(int(c)) for c in A.charpoly().coeffs())
    assert largest <= 2 ** (24 + exact_matrix(A).measure_bits) < (1 + largest) ** 4 * 2**120


def test_a_structure_meets_no_limit_that_only_p_would_reach():
    rates = sympy.Matrix(8, 8, lambda i, j: sympy.Symbol(f"k{j}{i}") if i > j else 0)
    generator = rates - sympy.diag(*(sum(rates[:, j]) for j in range(8)))
    assert [block.size for block in jf.jordan_structure(generator).blocks] == [1] * 8


@pytest.mark.parametrize("field", [name for name, own in FIELDS.items() if own.degree > 1])
@pytest.mark.parametrize("name", ["ring", "tree", "kronecker"])
def test_sparse_chains_over_an_extension_are_saved_and_loaded(field, name, tmp_path):
    A = pattern_over(FIELDS[field], name, 12)
    for found in (jf.jordan_chains(A), jf.jordan_chains(A, 1)):
        found.save(tmp_path / "chains.json")
        assert jf.load(tmp_path / "chains.json") == found
