"""Seeded inputs that the yardstick lacks."""

import json
import random
from functools import cache
from pathlib import Path

import numpy as np
import workloads
from flint import nmod_mat

import jordan_fast

PRIME_22_BITS = 4194301
LARGE_FAMILIES = ["paper", "single", "staircase", "small_blocks", "many_eigenvalues", "algebraic"]
HARD_CASES = {
    case["name"]: case
    for case in json.loads((Path(__file__).parents[2] / "tests/data/hard_cases.json").read_text())
}


def require(name):
    """Skip a benchmark, in asv's way, on a commit that lacks this public name."""
    if not hasattr(jordan_fast, name):
        raise NotImplementedError


def skip_up_to_79f13b4():
    """Skip a benchmark on the releases that refuse its input, or take minutes over it."""
    require("polynomial_form")


@cache
def family(name, n, seed=0):
    """As in race.py, `fractions` has half the size."""
    return workloads.make(name, n // 2 if name == "fractions" else n, seed)[0]


def modulo(matrix, p=PRIME_22_BITS):
    return nmod_mat(matrix.numer_denom()[0], p)


def planted(n, gaussian):
    """The blocks of the paper family, hidden by shears with Gaussian or with rational units."""
    rng, tenth = random.Random(n), n // 10
    first, second = (3 + 1j, 2 - 1j) if gaussian else (3, 2)
    sizes = [n - 6 * tenth, 2 * tenth, 3 * tenth, tenth]
    matrix = np.diag(np.repeat([first, first, second, second], sizes)) + np.eye(n, k=1)
    for end in np.cumsum(sizes)[:-1]:
        matrix[end - 1, end] = 0
    for _ in range(n * n.bit_length()):
        i, j = rng.sample(range(n), 2)
        unit = rng.choice((1, -1, 1j, -1j) if gaussian else (1, -1))
        matrix[i] += unit * matrix[j]
        matrix[:, j] -= unit * matrix[:, i]
    return matrix


def hard_case(name):
    case = HARD_CASES[name]
    return case["matrix"], {"modulus": case.get("modulus"), "floats": "decimal"}
