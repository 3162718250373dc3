"""Every solver that serves a request gives the same answer, and the planner's choice is pure."""

import logging
import random
import re
import subprocess
import sys

import lopsided
import numpy as np
import pytest
import scipy.sparse
import structured
from flint import fmpq
from planting import FIELDS, PAPER, number_field, plant, planted_case, random_blocks
from routes import choices, only, routes
from sparse_planting import random_sparse
from structured_checks import pattern_over

import jordan_fast as jf
from jordan_fast._engine import planner
from jordan_fast._engine.choice import Look, Method, choose, serves
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._linalg import exact_costs


def with_left_chains(found):
    return found, found.P_left


QUESTIONS = {
    "form": lambda A, factor: jf.rational_jordan_form(A),
    "Frobenius form": lambda A, factor: jf.frobenius_form(A),
    "structure": lambda A, factor: jf.jordan_structure(A),
    "structure without proof": lambda A, factor: jf.jordan_structure(A, certify=False),
    "repeated": lambda A, factor: with_left_chains(jf.jordan_chains(A)),
    "one factor": lambda A, factor: with_left_chains(jf.jordan_chains(A, factor)),
}


def solvers_that_agree(A, seed=0):
    """Force each solver on each question, and return those whose own candidates were proved."""
    blocks, answered = jf.jordan_structure(A).blocks, set()
    factor = blocks[seed % len(blocks)].factor
    for question, ask in QUESTIONS.items():
        with choices() as made:
            expected = ask(A, factor)
        for method in Method:
            if any(serves(method, problem, survey) for problem, survey, _ in made):
                with planner.forced(method), routes() as taken:
                    assert ask(A, factor) == expected, (question, method)
                answered |= {method.value} & set(taken)
    return answered


@pytest.mark.parametrize("seed", range(24))
def test_the_solvers_agree_over_q(seed):
    scale = (1, 10**30, fmpq(1, 7**30))[seed % 3]
    answered = solvers_that_agree(planted_case("Q", seed, largest=9)[0] * scale, seed)
    assert answered >= {"nullspace", "multimodular", "elimination", "charpoly", "annihilator"}


@pytest.mark.parametrize("seed", range(8))
def test_a_single_prime_agrees_where_it_carries_the_answer(seed):
    A = jf.random_matrix({seed: [3, 1], -1: [2], 9: [1]}, seed=seed)
    assert "single prime" in solvers_that_agree(A, seed)


@pytest.mark.parametrize("seed", range(12))
def test_kernels_that_can_be_stopped_give_the_same_form(seed, monkeypatch):
    A = planted_case("Q", seed, largest=7)[0] * 7**200
    with only("nullspace"):
        expected = jf.rational_jordan_form(A)
        monkeypatch.setattr(exact_costs, "flint_elimination", lambda *shape: 10**6)
        assert jf.rational_jordan_form(A) == expected


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("seed", range(3))
def test_the_solvers_agree_over_every_field(field, seed):
    assert solvers_that_agree(planted_case(field, seed, largest=7)[0], seed)


@pytest.mark.parametrize(
    "generator", ["I", "sqrt(5)", "exp(2*I*pi/5)", "sqrt(10^20 + 39)", "(10^9 + 7)^(1/3)/1000"]
)
@pytest.mark.parametrize("scale", [2**20, 2**31, 2**53, 10**30, fmpq(1, 7**30)])
def test_the_solvers_agree_on_long_entries_in_a_number_field(generator, scale):
    field, rng = number_field(generator), random.Random(f"{generator}/{scale}")
    blocks = [(field.poly([-field.generator, 1]), 2), *random_blocks(field, 3, rng)]
    assert solvers_that_agree(plant(field, blocks, rng) * field(scale))


@pytest.mark.parametrize("field", ["Q", "GF(2)", "GF(3)"])
@pytest.mark.parametrize("name", structured.FAMILIES)
def test_the_solvers_agree_on_structured_matrices(field, name):
    assert "elimination" in solvers_that_agree(pattern_over(FIELDS[field], name, 48), 1)


@pytest.mark.parametrize(
    "field", [name for name, own in FIELDS.items() if own.degree > 1 or own.parameters]
)
@pytest.mark.parametrize("name", ["cycle", "star", "kronecker"])
def test_the_solvers_agree_on_structured_matrices_over_extensions(field, name):
    answered = solvers_that_agree(pattern_over(FIELDS[field], name, 12), 1)
    assert answered & {"elimination", "formula elimination"}


@pytest.mark.parametrize("modulus", [None, 5])
def test_the_solvers_agree_on_a_direct_sum(modulus):
    rng = np.random.default_rng(1)
    parts = [np.triu(rng.integers(0, 3, (k, k))) for k in rng.integers(1, 5, 60)]
    whole = scipy.sparse.block_diag(parts).toarray()
    order = rng.permutation(len(whole))
    entries = {at: int(value) for at, value in np.ndenumerate(whole[order][:, order])}
    A = jf.SparseMatrix(len(order), len(order), entries, modulus=modulus)
    with routes() as taken:
        form = jf.rational_jordan_form(A)
    with planner.forced("finite field" if modulus else "multimodular"), routes() as others:
        assert jf.rational_jordan_form(A) == form
    assert (taken[0], "direct sum" in others) == ("direct sum", False)


def steps_of(call):
    """Return the method and the look of each step that the planner takes in a call."""
    with choices() as made:
        call()
    return [(step.method, step.look) for _, _, step in made]


def test_a_solver_that_finds_nothing_hands_over_and_has_not_answered():
    A = jf.random_matrix({10**8: [3, 2], 7**9: [2], -(5**11): [1]}, seed=1)
    with routes() as taken:
        steps = steps_of(lambda: jf.jordan_form(A))
    assert steps == [(Method.SINGLE_PRIME, None), (Method.MULTIMODULAR, None)]
    assert taken == ["multimodular"]


def test_a_solver_whose_candidates_are_refuted_hands_over(monkeypatch):
    expected = jf.jordan_form(PAPER)
    monkeypatch.setitem(planner.SOLVERS, Method.SINGLE_PRIME, lambda job: [DenseChains([])])
    with routes() as taken:
        assert jf.jordan_form(PAPER) == expected
    assert taken == ["multimodular"]


def test_the_choice_changes_once_the_factors_are_known():
    A = jf.random_matrix({k: [1] for k in range(8)}, seed=1)
    assert steps_of(lambda: jf.jordan_form(A)) == [
        (Method.NULLSPACE, Look.EXACT_FACTORS),
        (Method.SINGLE_PRIME, None),
    ]


def test_the_steps_that_the_planner_s_own_example_gives():
    assert steps_of(lambda: jf.jordan_structure(lopsided.grid(18)))[:4] == [
        (Method.MULTIMODULAR, Look.FIRST_PRIME),
        (Method.MULTIMODULAR, Look.FACTORS_BY_SEQUENCES),
        (Method.ANNIHILATOR, Look.BLOCKS),
        (Method.ANNIHILATOR, None),
    ]


def test_long_eigenvalues_that_look_small_modulo_one_prime_get_no_generators():
    rng = np.random.default_rng(0)
    with routes() as taken:
        jf.jordan_structure(np.triu(rng.integers(2**40, size=(40, 40))))
    assert taken == ["charpoly"]


def calls_that_take_every_look():
    """Yield calls that between them take every look, and every kind of step after one."""
    rng = np.random.default_rng(0)
    yield lambda: jf.jordan_form(rng.integers(9, size=(8, 8)))
    yield lambda: jf.jordan_structure(np.random.default_rng(1).integers(2**40, size=(30, 30)))
    for name in ("grid", "tree", "ring"):
        for field in ("Q", "GF(3)"):
            A = pattern_over(FIELDS[field], name, 200)
            yield lambda A=A: jf.jordan_structure(A)
            yield lambda A=A: jf.jordan_chains(A, 0)
    yield lambda: jf.jordan_structure(lopsided.grid(18))
    yield lambda: jf.jordan_chains(pattern_over(FIELDS["Q"], "tree", 200))


@pytest.fixture(scope="module")
def many_choices():
    with choices() as made:
        for call in calls_that_take_every_look():
            call()
    assert {step.look for _, _, step in made} == {None, *Look}
    return made


def test_a_choice_needs_only_its_two_records(many_choices):
    """It comes out the same long after its job, and with the matrix's data taken away."""
    for problem, survey, step in many_choices:
        first = survey.first_prime and survey.first_prime._replace(reduction=None)
        assert choose(problem, survey._replace(first_prime=first, shifted=None)) == step


def test_every_choice_serves_and_the_failures_run_out(many_choices):
    for problem, survey, _ in many_choices:
        while (step := choose(problem, survey)) is not None:
            assert serves(step.method, problem, survey)
            assert step.method not in survey.failed
            survey = survey._replace(failed=survey.failed | {step.method})


def test_the_log_changes_no_step(many_choices, caplog):
    with caplog.at_level(logging.INFO, "jordan_fast"):
        logged = [step for call in calls_that_take_every_look() for step in steps_of(call)]
    assert logged == [(step.method, step.look) for _, _, step in many_choices]


def test_the_log_has_the_route_its_reason_and_the_stages(caplog):
    with caplog.at_level(logging.INFO, "jordan_fast"):
        jf.jordan_chains(random_sparse(0), 0)
    text = "\n".join(caplog.messages)
    assert re.match(r"looking at the fill of an LU, for elimination; estimated at", text)
    assert re.search(r"route: elimination, for the chains .* over Q; estimated at .*against", text)
    assert set(re.findall(r"(?m)^(.*): [0-9.]+ s$", text)) >= {"generators", "proof"}


def test_the_log_is_silent_unless_it_is_asked_for(caplog):
    jf.jordan_form(PAPER)
    assert not caplog.records
    command = [sys.executable, "-m", "jordan_fast", "--example"]
    quiet, verbose = (
        subprocess.run(command + more, capture_output=True) for more in ([], ["--verbose"])
    )
    assert (quiet.stderr, quiet.stdout) == (b"", verbose.stdout)
    assert verbose.stderr.startswith(b"jordan-fast: route: single prime, ")
