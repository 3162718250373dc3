import pickle
import random
import re
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq_mat
from planting import FIELDS, PAPER, hard_case, plant, planted_case, random_scalar, sizes

import jordan_fast as jf


def prose(explanation):
    return " ".join(str(explanation).split())


def test_it_follows_the_paper():
    worked = jf.explain(PAPER)
    assert " ".join(step.name for step in worked.steps if "." in step.name) == (
        "A.1 A.2 A.3 A.4 A.1 A.2 A.3 A.4 A.5 B.1 B.2 B.3 B.2 B.4"
    )
    assert [worked.J[i, i] for i in range(10)] == [3, 3, 3, 3, 2, 2, 2, 2, 3, 3]
    assert [worked.J[i, i + 1] for i in range(9)] == [1, 1, 1, 0, 1, 1, 0, 0, 1]
    stripped = (PAPER - 2 * PAPER**0) ** 4 * fmpq_mat(10, 1, [1] * 10)
    assert [worked.P[i, 3] for i in range(10)] == stripped.entries()
    assert f"g_0 = w_5 = ({', '.join(map(str, stripped.entries()))})" in prose(worked)
    assert worked.scaled_P[:, :7] == worked.P[:, :7]
    assert "(A - 3 I)^4, one product at a time. The exponent need not be 6" in prose(worked)
    assert worked.P_inv * PAPER * worked.P == worked.J
    assert str(pickle.loads(pickle.dumps(worked))) == str(worked)


@pytest.mark.parametrize(
    ("A", "start", "remark"),
    [
        ([["1/2", "1/2"], ["1/4", "3/4"]], None, "Nothing is left"),
        ([[2, -1], [1, 0]], None, "A start can be unlucky"),
        ([[1, 1], [0, 1]], [1, 0], "The chain has length 1. A start can be unlucky"),
        ([[0, 0, 0], [1, 0, 0], [0, 0, 0]], [1, 0, 0], "taken in the order 2, 1 and 3"),
        (jf.random_matrix({4: [3, 2, 1]}, seed=0), None, "this eigenvector is not new"),
        (jf.random_matrix({4: [2, 2]}, seed=1), None, "h_1 is not a multiple of v_1"),
    ],
)
def test_it_says_where_the_papers_assumptions_fail(A, start, remark):
    worked = jf.explain(A, start=start)
    assert remark in prose(worked)
    assert jf.verify(A, worked.P, worked.J)


@pytest.mark.parametrize("name", ["Q", "Q(i)", "GF(2)", "GF(3)", "GF(2^521-1)"])
@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_the_kernels(name, seed):
    field, rng = FIELDS[name], random.Random(seed)
    factors = [field.poly([random_scalar(field, rng), 1]) for _ in range(2)]
    A = plant(
        field, [(rng.choice(factors), rng.randint(1, 3)) for _ in range(4)], rng, shears=seed % 3
    )
    worked = jf.explain(A)
    assert jf.verify(A, worked.P, worked.J)
    assert sizes(jf.jordan_form(worked.J)) == sizes(jf.jordan_form(A))


def test_gaussian_eigenvalues_of_a_rational_matrix():
    A, _ = hard_case("repeated-plus-minus-i")
    worked = jf.explain(A, start=[1, "I", 0, 2])
    assert jf.verify(A, worked.P, worked.J)


@pytest.mark.parametrize(
    ("A", "options", "message"),
    [
        ([[1]], {"start": [1, 2]}, "vector of 1"),
        ([[1]], {"start": [0]}, "zero vector"),
        ([[1]], {"start": ["y"]}, "start="),
        (fmpq_mat(41, 41), {}, "limited"),
    ],
)
def test_what_it_does_not_cover(A, options, message):
    with pytest.raises(jf.InputError, match=message):
        jf.explain(A, **options)


def test_markdown():
    worked = jf.explain([[2, 1], [0, 2]])
    assert worked._repr_markdown_() == worked.to_markdown()
    assert "A.3" in worked.to_markdown()


@pytest.mark.parametrize("seed", range(5))
def test_random_matrix(seed):
    A = jf.random_matrix({2: [3, 1], -1: 2}, seed=seed)
    assert sizes(jf.jordan_form(A)) == [("-1", 2), ("2", 3), ("2", 1)]
    assert (
        A
        == jf.random_matrix([(2, 3), (2, 1), (-1, 2)], seed=seed)
        != jf.random_matrix({2: [3, 1], -1: 2}, seed=seed + 1)
    )
    assert max(map(abs, A.entries())) <= 9
    assert sum(map(bool, A.entries())) > 18


@pytest.mark.parametrize("blocks", [{"q": [1]}, {1: [0]}, [1, 2], 3, {"a": [1]}])
def test_random_matrix_with_bad_blocks(blocks):
    with pytest.raises(jf.InputError):
        jf.random_matrix(blocks)


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("seed", range(6))
def test_every_field_is_explained(name, seed):
    A, _ = planted_case(name, seed, largest=3 if FIELDS[name].parameters else 6)
    worked = jf.explain(A)
    assert jf.verify(A, worked.P, worked.J, form="jordan")
    assert jf.verify(A, worked.scaled_P, worked.J, form="jordan")
    assert worked.P_inv * worked.P == FIELDS[name].identity(A.nrows())


@pytest.mark.parametrize(
    "A", [[[1, 2], [3, 4]], [[1, 1], [1, 0]], [[0, 0, 1], [1, 0, 1], [0, 1, 0]]]
)
def test_one_root_serves_its_conjugates(A):
    names = " ".join(step.name for step in jf.explain(A).steps)
    assert names == "given eigenvalues method eigenvalue A.1 A.2 A.3 A.4 conjugates summary result"


def test_vectors_are_scaled_but_p_is_kept():
    worked = jf.explain([[2, 30], [0, 29]], start=[0, 9])
    assert "(1/270) w_2 = (1, 0)" in str(worked)
    assert (worked.P[0, 0], worked.scaled_P.tolist()) == (270, [[1, 10], [0, 9]])


def test_the_identity_is_not_the_imaginary_unit():
    text = str(jf.explain([[0, -2], [1, 1j]]))
    assert "(A - 2*i I)" in text
    assert not re.search(r"\*I|[(\[,] *-?I", text)


def test_a_special_value_is_worked():
    text = " ".join(str(jf.explain([[1, "a"], [0, 1]], parameters="a")).split())
    assert "The answer holds unless a = 0. The case a = 0" in text


@pytest.mark.parametrize(
    ("blocks", "expected"),
    [
        ({Fraction(1, 2): [2], "-2/3": 1}, [("x + 2/3", 1), ("x + (-1/2)", 2)]),
        ({1 + 2j: [2]}, [("x^2 + (-2)*x + 5", 2)]),
        ({1j: [1, 1], -1j: [1, 1]}, [("x^2 + 1", 1)] * 2),
        ({"x^3 - 2": 1, "sqrt(2)": 1}, [("x^2 + (-2)", 1), ("x^3 + (-2)", 1)]),
    ],
)
def test_exam_questions(blocks, expected):
    A = jf.random_matrix(blocks, seed=np.int64(5))
    assert A == jf.random_matrix(blocks, seed=5)
    assert max(map(abs, A.entries())) <= 10
    for form in (jf.jordan_form(A), jf.jordan_structure(A)):
        again = jf.jordan_structure(jf.random_matrix(form.blocks))
        assert [(str(b.factor), b.size) for b in again.blocks] == expected


@pytest.mark.parametrize("blocks", [{2: [2]}, {2: [2, 1]}, {0: 1, 1: 1}])
def test_no_question_is_triangular(blocks):
    found = [np.array(jf.random_matrix(blocks, seed=seed), int) for seed in range(200)]
    assert all(np.triu(A, 1).any() and np.tril(A, -1).any() for A in found)
    assert len({A.tobytes() for A in found}) > 40


@pytest.mark.parametrize("blocks", [{"x^2 - 1": 1}, {1j: 1, -1j: 2}, {"pi": 1}])
def test_questions_that_cannot_be_set(blocks):
    with pytest.raises(jf.InputError, match="blocks"):
        jf.random_matrix(blocks)
