"""A seeded few of the trials of `make mutants`: a spoilt kernel never gives a wrong answer."""

import random

import pytest
from spoiling import kernels, trials
from spoiling.battery import REQUESTS

from jordan_fast._proof import charpoly

pytestmark = pytest.mark.needs("Unix")  # without its timer, every trial would end in "an error"

KERNELS = kernels.all_kernels()
TRIALS_OF_A_REQUEST = 20


def verdicts(request, keep):
    survey = trials.survey(request, KERNELS)
    planned = keep(list(trials.trials_of(request, survey, random.Random(request))))
    # The trials run in this process, so they leave out the faults that could crash a kernel.
    return [(trials.verdict(trial, survey.outcome), str(trial)) for trial in planned]


def only_values(planned):
    """Keep the faults in a kernel's numbers, which cannot send another kernel out of bounds."""
    numeric = ("a_steps", "b_steps", "canonical", "chains", "wiedemann", "ring", "float_ring")
    numeric += ("remainders", "packed_polynomial", "packed_products.add_product")
    numeric += ("bit_wiedemann", "byte_solve")
    shapes = ("a_steps.PartialForm.degrees", "chains.ChainEvaluator.active")
    kept = [t for t in planned if t.kernel.is_among(numeric) and not t.kernel.is_among(shapes)]
    kept = [t._replace(way="add") if t.way == "drop" else t for t in kept if t.site is not None]
    return random.Random(0).sample(kept, min(len(kept), TRIALS_OF_A_REQUEST))


@pytest.mark.parametrize(
    "request_",
    [
        "structure, GF(101), 70",
        "structure, Q, 18, by charpoly",
        "structure, Q, 44, by elimination",
        "structure, GF(2), 44, by elimination",
        "structure, packed GF(2), 80",
        "structure, ring, 48, by annihilator",
        "repeated, GF(101), 18",
        "at_zero, Q(i), 18",
        "form, Q, 18",
    ],
)
def test_no_wrong_answer(request_):
    ended = verdicts(request_, only_values)
    assert len(ended) > 5
    assert [trial for verdict, trial in ended if verdict == trials.WRONG] == []


@pytest.mark.parametrize("request_", ["realization, Q, 5", "common_similarity, GF(101), 5"])
def test_a_copy_that_is_always_wrong_does_not_decide_a_rank(request_):
    def of_the_copies(planned):
        copies = [f"conversion.{name}" for name in ("whole_numbers", "from_residues", "move_rows")]
        kept = [trial for trial in planned if trial.site is None and trial.kernel.is_among(copies)]
        return [trial._replace(way="swap", seed=seed) for trial in kept for seed in range(6)]

    ended = dict(verdicts(request_, of_the_copies))
    assert ended and trials.WRONG not in ended


def test_the_trials_notice_a_wrong_answer(monkeypatch):
    """Without its guard, a wrong Krylov polynomial comes out as proved."""

    def of_the_polynomial(planned):
        kept = [trial for trial in planned if trial.kernel.name == "a_steps.PartialForm.charpoly"]
        return [trial._replace(way="add", seed=seed) for trial in kept for seed in range(3)]

    request = "structure, GF(101), 70"
    assert trials.WRONG not in dict(verdicts(request, of_the_polynomial))
    monkeypatch.setattr(charpoly, "_check_by_krylov_form", lambda *_: None)
    assert trials.WRONG in dict(verdicts(request, of_the_polynomial))


def test_every_exemption_names_a_stub():
    stubs = {kernel.name for kernel in KERNELS}
    assert {*kernels.WRITERS, *kernels.MISFED, *kernels.VIEWS} <= stubs
    assert all(any(k.is_among([name]) for k in KERNELS) for name in kernels.OUTSIDE_THE_ENGINE)
    assert len(REQUESTS) > len(stubs) > 100
