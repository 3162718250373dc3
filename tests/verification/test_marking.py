"""The causes that `diagnose` names, and its marks for a J alone."""

import re
from decimal import Decimal
from itertools import pairwise, permutations, product

import numpy as np
import pytest
import sympy
from planting import FIELDS, planted_case
from sympy import I, Matrix, sqrt
from sympy.utilities.iterables import partitions

import jordan_fast as jf

CAUSES = ("scaled apart", "sign is wrong", "another order")


def exercise(blocks):
    A = jf.random_matrix(blocks, seed=3)
    return A, *jf.jordan_form(A).to_sympy()


def causes(A, P, J, **options):
    text = " ".join(jf.diagnose(A, P, J, form="jordan", **options))
    return {cause for cause in CAUSES if cause in text}


def test_every_scaling_of_a_chain_has_its_cause():
    A, P, J = exercise({2: [3], 5: [1]})
    for scales in product([1, -1, 3], repeat=3):
        ratios = {sympy.Rational(b, a) for a, b in pairwise(scales)} - {1}
        expected = {"sign is wrong"} if ratios == {-1} else {"scaled apart"} if ratios else set()
        assert causes(A, P * sympy.diag(*scales, 7), J) == expected, scales


def test_the_factor_is_named():
    A, P, J = exercise({2: [2]})
    assert "column 2 to 3/2 times column 1" in jf.diagnose(A, P * sympy.diag(2, 3), J)[0]


@pytest.mark.parametrize("blocks", [{2: [2, 1], 5: [1]}, {0: [2, 2]}, {1: [1], 2: [1], 3: [2]}])
def test_the_order_that_is_advised_is_right(blocks):
    A, P, J = exercise(blocks)
    advised = 0
    for order in permutations(range(4)):
        mixed = P[:, list(order)]
        text = " ".join(jf.diagnose(A, mixed, J))
        if match := re.search(r"take them as ([\d, ]+)\.", text):
            assert jf.verify(A, mixed[:, [int(j) - 1 for j in match[1].split(",")]], J)
            advised += 1
        else:
            assert jf.verify(A, mixed, J) or "reverse it" in text
    assert advised >= 20


def test_two_slips_are_both_named():
    A, P, J = exercise({2: [2], 5: [1]})
    assert causes(A, (P * sympy.diag(1, 4, 1))[:, [2, 0, 1]], J) == {"another order", CAUSES[0]}


def test_a_wrong_vector_gets_no_cause():
    A, P, J = exercise({2: [2], 5: [1]})
    for i, j in product(range(3), repeat=2):
        wrong = P.copy()
        wrong[i, j] += 100
        wrong[i - 1, j] += 37
        assert not causes(A, wrong, J)


@pytest.mark.parametrize("root", ["x^2 - 3", 1 + 2j])
def test_slips_with_irrational_eigenvalues(root):
    A, P, J = exercise({root: [2]})
    n = P.rows
    assert causes(A, P * sympy.diag(2, *[1] * (n - 1)), J) == {"scaled apart"}
    assert causes(A, P * sympy.diag(-1, *[1] * (n - 1)), J) == {"sign is wrong"}
    assert causes(A, P[:, [2, 3, 0, 1, *range(4, n)]], J) == {"another order"}


def test_slips_in_other_fields():
    J = [[3, 1], [0, 3]]
    assert causes(J, [[1, 0], [0, 6]], J, modulus=7) == {"sign is wrong"}
    assert causes(J, [[1, 0], [0, "a"]], J, parameters="a") == {"scaled apart"}


def test_j_alone_passes_only_with_the_right_blocks():
    shapes = [[k for k, count in own.items() for _ in range(count)] for own in partitions(4)]
    for true, claimed in product(shapes, repeat=2):
        J = sympy.diag(5, *(Matrix.jordan_block(size, 2) for size in reversed(claimed)))
        found = jf.diagnose(jf.random_matrix({2: true, 5: 1}, seed=1), None, J, form="jordan")
        assert [own.partition(":")[0] for own in found] == (
            [] if true == claimed else ["The block sizes are wrong"]
        )


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("seed", range(2))
def test_j_alone_in_every_field(name, seed):
    A, _ = planted_case(name, seed, largest=4)
    shifted = A + FIELDS[name].identity(A.nrows())
    forms = {
        "jordan": jf.jordan_form,
        "rational": jf.rational_jordan_form,
        "frobenius": jf.frobenius_form,
    }
    for form, function in forms.items():
        _, J = function(A)
        assert jf.diagnose(A, None, J, form=form) == []
        assert (jf.diagnose(shifted, None, J, form=form) == []) == jf.is_similar(A, shifted)


@pytest.mark.parametrize(
    ("A", "J", "form", "words"),
    [
        ([[0, -1], [1, 0]], [[I, 0], [0, -I]], "jordan", ""),
        ([[0, -1], [1, 0]], [[I, 0], [0, I]], "jordan", "multiplicity 2 in J"),
        ([[0, -1], [1, 0]], [[0, -1], [1, 0]], "jordan", "not a Jordan form"),
        ([[0, -2], [1, 0]], [[0, sqrt(2)], [-sqrt(2), 0]], "real", ""),
        ([[0, -2], [1, 0]], [[0, sqrt(3)], [-sqrt(3), 0]], "real", "eigenvalues are wrong"),
        ([[1, 2], [0, 1]], [[1, 0], [1, 1]], "jordan", "transpose J."),
        ([[1, 2], [0, 1]], [[1]], None, "J must be 2 x 2"),
    ],
)
def test_j_alone(A, J, form, words):
    found = jf.diagnose(A, None, J, form=form)
    assert words in found[0] if words else found == []


def test_j_alone_for_a_matrix_that_is_read_through_a_scaling():
    n = 14
    A = Matrix(n, n, lambda i, j: sqrt(max(i, j) * (n - max(i, j))) if abs(i - j) == 1 else 0)
    assert jf.diagnose(A, None, sympy.diag(*range(1 - n, n, 2))) == []
    assert "J has 0 as" in jf.diagnose(A, None, sympy.diag(*range(3 - n, n, 2), 0))[0]


def test_verify_still_needs_p():
    with pytest.raises(jf.InputError):
        jf.verify([[1]], None, [[1]])


@pytest.mark.parametrize(
    ("entry", "typed"),
    [
        (1.414, "1.414"),
        ("1.4140", "1.4140"),
        (Decimal("1.40"), "1.40"),
        (np.float32(1.5), "1.5"),
        (sympy.Float("1.414"), "1.414"),
        (0.5 + 0.866j, "0.5+0.866j"),
        ("1e-3", "1e-3"),
        ("707/500", "707/500"),
    ],
)
@pytest.mark.parametrize("other", [-2, -sqrt(2)])
@pytest.mark.parametrize("P", [None, [[1, 1], [1, -1]]])
def test_a_decimal_is_shown_as_typed(entry, typed, other, P):
    found = jf.diagnose([[0, 2], [1, 0]], P, [[entry, 0], [0, other]])
    assert f"J has {typed} as an eigenvalue" in " ".join(found)


def test_ones_below_the_diagonal_get_the_advice_that_fits_p():
    A = jf.random_matrix({2: [3, 2]}, seed=1)
    P, J = jf.jordan_form(A).to_sympy()
    right, backwards = (
        " ".join(jf.diagnose(A, own, J.T, form="jordan")) for own in (P, P[:, [2, 1, 0, 4, 3]])
    )
    assert "P is right for the transpose" in right
    assert "reverse" not in right
    assert "transpose J. Then reverse the columns" in backwards
    alone = jf.diagnose(A, None, J.T + sympy.eye(5), form="jordan")
    assert "transpose J" in alone[0]
    assert "J has 3 as an eigenvalue" in alone[1]


def test_a_rounded_entry_is_not_called_a_scaling():
    (fault,) = jf.diagnose([[4, 1], [-9, -2]], [[1, 0.333], [-3, 0]], [[1, 1], [0, 1]])
    assert "may have been rounded" in fault
