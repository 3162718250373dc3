"""Each slip is planted in many small answers. It must be named, and all advice must mend P."""

import re
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from flint import fmpq, fmpq_mat

import jordan_fast as jf

BLOCKS = [{2: [2]}, {2: [2, 1]}, {0: [3]}, {1: [2], -1: [1]}, {1: 1, 2: 1, 3: 1}]
MATRICES = [
    *([[a, b], [c, d]] for a, b, c, d in product([0, 2], [1, -2], [0, 1, -2], [0, 2, 3])),
    *(jf.random_matrix(blocks, seed=1).tolist() for blocks in BLOCKS),
    [[2, 1, 0], [0, 2, 0], [0, 0, 2]],
    [[2, 1, 1], [1, 2, 1], [1, 1, 2]],
]


def array(M):
    return np.array([[Fraction(str(x)) for x in row] for row in M.tolist()])


def answers():
    for A in MATRICES:
        form = jf.jordan_form(A)
        if all(isinstance(x, fmpq) for x in form.eigenvalues):
            yield array(np.array(A)), *map(array, form)


def exact(M):
    return fmpq_mat([[fmpq(x.numerator, x.denominator) for x in row] for row in M])


def inverse(P):
    return array(exact(P).inv())


def is_right(A, P, J):
    return exact(A) * exact(P) == exact(P) * exact(J) and exact(P).det() != 0


def said(A, P, J, form="jordan"):
    return " ".join(jf.diagnose(A.tolist(), P.tolist(), J.tolist(), form=form))


def numbers(listed):
    return [int(j) - 1 for j in listed.split(",")]


def followed(advice, A, P, J):
    """Return each P that a student may get by doing as one cause says; none if it says nothing."""
    n, P = len(P), P.copy()
    if "invert it" in advice:
        return [inverse(P)]
    if "transpose P" in advice:
        return [P.T]
    if "reverse it" in advice:
        blocks = np.split(range(n), [j for j in range(1, n) if J[j - 1, j] == 0])
        return [P[:, np.concatenate([block[::-1] for block in blocks])]]
    if match := re.search(r"check row (\d), column (\d)", advice):
        unit = np.zeros((n, n), int)
        unit[int(match[1]) - 1, int(match[2]) - 1] = 1
        residual, effect = A @ P - P @ J, A @ unit - unit @ J
        return [P - unit * (x / y) for x, y in zip(residual.flat, effect.flat) if y]
    if match := re.search(r"negate columns? ([\d, ]+)\.", advice):
        P[:, numbers(match[1])] *= -1
        return [P]
    if order := re.search(r"take them as ([\d, ]+)\.", advice):
        P = P[:, numbers(order[1])]
    if rescales := "Rescale" in advice or "sign is wrong" in advice:
        for j in (j for j in range(1, n) if J[j - 1, j]):
            image = A @ P[:, j] - P[:, j] * J[j, j]
            P[:, j] *= next(x / y for x, y in zip(P[:, j - 1], image) if y)
    return [P] if order or rescales else []


def check(A, P, J, words, form="jordan"):
    text = said(A, P, J, form)
    assert bool(text) != is_right(A, P, J)
    if text and "singular" not in text:
        assert re.search(words, text), (A, P, text)
        for advice in text.split("Or else"):
            mended = followed(advice, A, P, J)
            assert not mended or any(is_right(A, own, J) for own in mended), (A, P, text)
    return text


def test_columns_in_another_order_are_the_first_cause():
    doubtful = 0
    for A, P, J in answers():
        for i, j in combinations(range(len(A)), 2):
            swapped = P.copy()
            swapped[:, [i, j]] = P[:, [j, i]]
            first = r"^[^.]*\. (The columns of P are in another order|Each chain must)"
            doubtful += "Or else" in check(A, swapped, J, first)
    assert doubtful


def test_an_inverted_or_transposed_p():
    for A, P, J in answers():
        check(A, inverse(P), J, "invert it")
        check(A, P.T, J, "transpose P")


def test_a_scaled_column():
    for (A, P, J), scale in product(answers(), [-1, 3, Fraction(100, 99)]):
        for j in range(len(A)):
            scaled = P.copy()
            scaled[:, j] *= scale
            check(A, scaled, J, "sign is wrong" if scale == -1 else "scaled apart")


def test_one_wrong_entry_is_never_blamed_on_the_whole_of_p_alone():
    for (A, P, J), change in product(answers(), [1, -1]):
        for place in np.ndindex(P.shape):
            wrong = P.copy()
            wrong[place] += change
            first = check(A, wrong, J, "differ").split("Or else")[0]
            assert not re.search("invert it|transpose P|rounded", first), (A, wrong)


@pytest.mark.parametrize(
    "blocks", [{-1 + 2j: 1}, {1j: 1}, {1j: [2]}, {1j: [1, 1]}, {1j: 1, 2 + 3j: 1, 4: [2]}]
)
@pytest.mark.parametrize("seed", range(3))
def test_the_conjugate_in_a_real_form(blocks, seed):
    A = array(jf.random_matrix(blocks, seed=seed))
    P, J = map(array, jf.real_jordan_form(A.tolist()))
    seconds = [j for j in range(1, len(J)) if J[j, j - 1]]
    for own in [seconds] if blocks == {1j: [2]} else [seconds, seconds[:1]]:
        firsts = [j - 1 for j in own]
        negated, swapped = P.copy(), P.copy()
        negated[:, own] *= -1
        swapped[:, firsts + own] = P[:, own + firsts]
        for wrong in (negated, swapped):
            assert "reverse" not in check(A, wrong, J, r"^[^.]*\. The square .* negate", "real")


@pytest.mark.parametrize("form", ["jordan", "real"])
def test_to_transpose_j_is_advised_only_if_that_gives_a_form(form):
    for a, b, c, first, second in product([2, 5], [2, 5], [2], [0, 1], [0, 1, 2]):
        J = np.array([[a, 0, 0], [first, b, 0], [0, second, c]])
        mends = J.any(where=np.tri(3, k=-1, dtype=bool)) and not jf.diagnose(
            J, None, J.T, form=form
        )
        for P in (None, np.eye(3, dtype=int)):
            assert ("transpose J" in " ".join(jf.diagnose(J, P, J, form=form))) == mends


@pytest.mark.parametrize("digits", [2, 6])
def test_a_rounded_p(digits):
    named = 0
    for A in MATRICES[::3]:
        P, J = jf.jordan_form(A).to_sympy()
        values = np.round(np.array(P, complex) / 7, digits)
        typed = [[f"{z.real:.{digits}f}{z.imag:+.{digits}f}j" for z in row] for row in values]
        if faults := jf.diagnose(A, typed, J, form="jordan"):
            assert "may have been rounded" in faults[0], (A, typed)
            named += 1
        wrong = [[f"{typed[0][0]} + 3.25", *typed[0][1:]], *typed[1:]]
        is_free = not P[1:, 0].norm() or not (np.array(A) - J[0, 0] * np.eye(len(A)))[:, 0].any()
        assert is_free or "rounded" not in " ".join(jf.diagnose(A, wrong, J, form="jordan"))
    assert named > 4


@pytest.mark.parametrize(
    ("J", "form", "words"),
    [
        ([[-1.414j, 0], [0, 1.414j]], "jordan", "J has -1.414j as"),
        ([[0, -1.414], [1.414, 0]], "real", "J has each of 0 +- 1.414 i as"),
        ([["0.50", 1], [-1, "0.50"]], "real", "J has each of 0.50 +- 1 i as"),
        ([["2*I", 0], [0, 1]], "jordan", "J has 2*i as"),
    ],
)
def test_how_a_complex_eigenvalue_is_written(J, form, words):
    text = " ".join(jf.diagnose([[0, -2], [1, 0]], None, J, form=form))
    assert words in text
    assert "I" not in text


def test_the_advice_for_a_root_over_a_finite_field_leads_to_a_mark():
    A = [[0, 1], [1, 1]]
    with pytest.raises(jf.InputError, match="field=q") as caught:
        jf.diagnose(A, None, [["r_1", 0], [0, "r_1 + 1"]], modulus=2)
    assert "parameters=" not in str(caught.value)
    assert jf.diagnose(A, None, [["z", 0], [0, "z + 1"]], field=4, form="jordan") == []
    rotation = [[0, -1], [1, 0]]
    assert "field=q" in jf.diagnose(rotation, None, [["I", 0], [0, "-I"]], modulus=3)[0]
    assert jf.diagnose(rotation, None, [["z^2", 0], [0, "-z^2"]], field=9, form="jordan") == []
