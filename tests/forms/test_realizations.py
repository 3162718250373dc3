"""A minimal realization has the same Markov parameters, and the size of their Hankel matrix."""

import itertools
import random

import numpy as np
import pytest
from flint import fmpq, fmpq_mat, nmod_mat
from planting import FIELDS, plant, random_blocks, random_scalar

import jordan_fast as jf
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._forms.realizations import minimal
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.subspaces import side_by_side, stacked
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.realization import Realization
from jordan_fast._operators.sparse.base import SparseOperator


def markov_parameters(A, B, C, count):
    found = []
    for _ in range(count):
        found.append(C * B)
        B = A * B
    return found


def assert_minimal(field, A, B, C, operator=operator_of):
    left, right = (Sparse.of_dense(field, side, range(side.ncols())) for side in (C, B))
    least, n = minimal(Realization(left, operator(field, A), right)), A.nrows()
    terms = markov_parameters(A, B, C, 2 * n)
    small = least.matrix.exact, least.right.to_dense(), least.left.to_dense()
    assert markov_parameters(*small, 2 * n) == terms
    hankel = stacked(field, [side_by_side(field, terms[k : k + n]) for k in range(n)])
    assert least.matrix.n == hankel.rank()


def test_every_small_system_over_gf2():
    for bits in itertools.product((0, 1), repeat=8):
        A, B, C = nmod_mat(2, 2, bits[:4], 2), nmod_mat(2, 1, bits[4:6], 2), nmod_mat([bits[6:]], 2)
        assert_minimal(FIELDS["GF(2)"], A, B, C)


@pytest.mark.parametrize("operator", [operator_of, SparseOperator.of])
@pytest.mark.parametrize("name", FIELDS)
def test_planted_systems_over_every_field(name, operator):
    field, rng = FIELDS[name], random.Random(name)
    for p, q in [(1, 1), (2, 1), (1, 3), (2, 2)]:
        half = random_blocks(field, rng.randint(1, 2 if field.parameters else 3), rng)
        A = plant(field, half * 2, rng, shears=1)
        n = A.nrows()
        B, C = (
            field.matrix(i, j, [random_scalar(field, rng) * rng.randrange(2) for _ in range(i * j)])
            for i, j in ((n, q), (p, n))
        )
        assert_minimal(field, A, B, C, operator)


@pytest.mark.parametrize("exponents", list(itertools.product((-1, 0, 1), repeat=3)))
def test_the_prime_of_the_search_may_be_unlucky(exponents):
    prime = fmpq(int(QQ.modular_image(fmpq_mat([[1]])).modulus()))
    x, y, z = (prime**k for k in exponents)
    A = fmpq_mat([[1, x, 0, 0], [0, 1 + y, 1, 1], [1, 0, 0, z], [1, 0, z, 0]])
    assert_minimal(QQ, A, fmpq_mat([[1], [0], [1], [x]]), fmpq_mat([[y, 0, 0, 0]]))


def test_a_minimal_system_comes_back_as_it_is():
    system = [[0, 1], [-2, -3]], [[0, 1], [1, 5]], [[1, 0]]
    assert [part.tolist() for part in jf.minimal_realization(*system)] == list(system)


def test_a_system_that_sees_nothing_has_no_states():
    found = jf.minimal_realization(np.eye(2), [1, 1], [[1, -1], [2, -2]])
    assert [part.shape for part in found] == [(0, 0), (0, 1), (2, 0)]


def test_a_hidden_relation_is_not_taken_for_a_state():
    with pytest.raises(jf.InputError, match="relation"):
        A = [["atan(1/2) + atan(1/3)", 0], [0, "pi/4"]]
        jf.minimal_realization(A, [1, 1], [1, 1])


def test_shapes_that_do_not_fit_are_named():
    with pytest.raises(jf.InputError, match=r"^B: it is 1 x 2 and A is 2 x 2; transpose it"):
        jf.minimal_realization(np.eye(2), [[1, 1]], [[1, 1]])
