"""An answer with a parameter names as exceptions just the values at which it fails."""

import re

import pytest
import sympy

import jordan_fast as jf

a = sympy.Symbol("a")
VALUES = [*map(sympy.Integer, range(-2, 5)), sympy.I, *(k * sympy.pi / 4 for k in (1, 3, 4))]


def is_zero(number):
    return abs(complex(number.evalf(30, chop=True))) < 1e-20


@pytest.mark.parametrize(
    "A",
    [
        [["1 - a", "a"], ["a", "1 - a"]],
        [["a", 0, 0], [0, 1, 1], [0, 0, 1]],
        [["a", 1, 0], [0, 2, 0], [0, 0, 3]],
        [["sqrt(a)", 1], [0, -1]],
        [["sqrt(a)", 1], [0, 2]],
        [["sin(a)", 1], [0, "cos(a)"]],
        [["cos(a)", "-sin(a)"], ["sin(a)", "cos(a)"]],
        [[0, "-a"], ["a", 0]],
        [[0, 1], [-1, "a"]],
        [[0, "a"], ["a^2 - a", 0]],
        [[1, "a^2 + 1"], [0, 1]],
    ],
)
@pytest.mark.parametrize("method", ["paper", "kernels"])
def test_the_exceptions_are_just_where_p_fails(A, method):
    solution = jf.explain(A, method=method, parameters="a")
    general = " ".join(str(solution).split()).partition("The case")[0]
    stated = re.search(r"holds unless (.*?) = 0\.", general)
    formulas = list(map(sympy.sympify, re.split(" = 0,? (?:or )?", stated[1]))) if stated else []
    P = solution.scaled_P.to_sympy()
    for value in VALUES:
        there = P.subs(a, value)
        fails = there.has(sympy.nan, sympy.zoo) or is_zero(there.det())
        assert fails == any(is_zero(formula.subs(a, value)) for formula in formulas), value


def test_a_formula_that_divides_by_zero_is_an_exception():
    sheet = jf.worksheet([[["sqrt(a)", 1], [0, -1]]], parameters="a", then="exp")
    assert "unless ${a - 1} = {0}$" in sheet.to_markdown(show="answers")
