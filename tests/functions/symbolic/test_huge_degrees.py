"""Over a finite field, a rational f of a huge degree is reduced and never expanded."""

from itertools import product

import numpy as np
import pytest

import jordan_fast as jf
from jordan_fast._functions.symbolic import rational

FUNCTIONS = [
    lambda z: (z**81 - 1) / (z - 1),
    lambda z: (z**81 - 1) / (z**27 - 1),
    lambda z: (z**70 + 2 * z) / (z**72 + z),
    lambda z: ((z + 1) ** 66 * z + 2) / (z**2 + 1),
    lambda z: 1 / (z**81 - z**9),
    lambda z: z**70 / (3 * z + 3),
]


def outcome(A, f):
    try:
        return jf.matrix_function(A, f, right=np.eye(2, dtype=int), modulus=3).tolist()
    except jf.InputError as error:
        return str(error).split(",")[0]


@pytest.mark.parametrize("f", FUNCTIONS)
def test_each_companion_matrix_gives_what_the_expanded_function_does(monkeypatch, f):
    matrices = [[[0, 1], list(row)] for row in product(range(3), repeat=2)]
    reduced = [outcome(A, f) for A in matrices]
    monkeypatch.setattr(rational, "_HUGE_DEGREE", 1000)
    assert reduced == [outcome(A, f) for A in matrices]


def test_a_geometric_sum_has_its_value_at_the_eigenvalue_one():
    N, p = 10**30, 1009
    found = jf.matrix_function([[1, 1], [0, 1]], lambda z: (z**N - 1) / (z - 1), left=0, modulus=p)
    assert [int(x) for x in found] == [N % p, N * (N - 1) // 2 % p]


def test_without_a_side_the_refusal_names_the_sides():
    with pytest.raises(jf.InputError, match="left= or right="):
        jf.matrix_function([[1]], lambda z: z**10**9, modulus=7)
