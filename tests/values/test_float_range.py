"""Every way from an exact number to a float is right, or says that the number is out of range."""

import json
import warnings
from fractions import Fraction

import numpy as np
import pytest
import sympy

import jordan_fast as jf
from jordan_fast._cli.server.outputs import shown

UNITS = ["1", "sqrt(2)", "I", "pi"]


def sparse(entry):
    return jf.SparseMatrix(2, 2, {(0, 0): entry, (1, 1): 1})


def dense(entry):
    return sparse(entry).to_dense()


def triangular(entry):
    return [[entry, 0], [0, 1]]


def served(result):
    members = shown(result, "floats", {})["result"]
    pairs = np.array(members["J"] if isinstance(members, dict) else members, float)
    return pairs if pairs.ndim == 2 else pairs @ [1, 1j]


CONVERSIONS = {
    "complex": lambda x: complex(dense(x)[0, 0]),
    "float": lambda x: float(abs(dense(x)[0, 0])),
    "format": lambda x: complex(format(dense(x)[0, 0], ".14e")),
    "scalar and float": lambda x: dense(x)[0, 0] * (1 / 3) * 3,
    "to_numpy": lambda x: dense(x).to_numpy(),
    "asarray": lambda x: np.asarray(dense(x), complex),
    "astype": lambda x: dense(x).diagonal().astype(complex),
    "matrix and float": lambda x: dense(x) * (1 / 3) * 3,
    "sparse to_numpy": lambda x: sparse(x).to_numpy(),
    "sparse asarray": lambda x: np.asarray(sparse(x), complex),
    "to_scipy": lambda x: sparse(x).to_scipy().toarray(),
    "polynomial": lambda x: np.array(jf.jordan_form([[x]]).charpoly, complex),
    "Jordan form": lambda x: jf.jordan_form(triangular(x)).to_numpy()[1],
    "balls": lambda x: np.asarray(jf.jordan_form(triangular(x)).to_acb()[1]),
    "joint form": lambda x: jf.joint_form([triangular(x)]).to_numpy()[1][0],
    "polynomial form": lambda x: jf.polynomial_form([[[x]], [[1]]]).to_numpy()[1],
    "served form": lambda x: served(jf.jordan_form(triangular(x))),
    "served matrix": lambda x: served(dense(x)),
    "served closed form": lambda x: served(dense(x).to_sympy()),
}


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("name", CONVERSIONS)
def test_a_conversion_is_right_and_quiet_within_the_range_and_loud_outside(name, unit):
    convert, size = CONVERSIONS[name], abs(complex(sympy.sympify(unit)))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for power in (-290, 290):
            sizes = np.abs(convert(f"{unit}*10^({power})"))
            assert np.isclose(sizes, size * 10.0**power, rtol=1e-12, atol=0).any()
        for power in (-400, -320, 400):
            with pytest.raises((RuntimeWarning, OverflowError, jf.InputError), match=r"too .*; "):
                convert(f"{unit}*10^({power})")


CHAIN = [[Fraction(j == i + 1, 10**250) for j in range(4)] for i in range(4)]
STEEP = [[0, "1e-250", 0], [0, 0, "1e-250"], [0, 0, 0]]
LOSSES = {
    "a chain": lambda: jf.jordan_form(CHAIN).to_numpy(),
    "a normalized chain": lambda: jf.jordan_form(STEEP).to_numpy(normalize=True),
    "one column": lambda: jf.jordan_form([[1, "1e700"], [0, 1]]).to_numpy(),
    "a pencil": lambda: jf.kronecker_form([[1, "1e-400"], [0, 2]], [[1, 0], [0, 1]]).to_numpy(),
    "single precision": lambda: np.asarray(dense("1e-60"), np.float32),
    "growth": lambda: jf.numeric.expm([[1000]]),
    "growth between sides": lambda: jf.numeric.expm([[9, 1], [2, 9]], [1, 200], left=0, right=1),
    "an odd power": lambda: jf.numeric.matrix_power([[-10]], 401),
}


@pytest.mark.parametrize("name", LOSSES)
def test_what_gave_an_answer_still_does_with_a_warning_at_the_callers_line(name):
    with pytest.warns(RuntimeWarning, match="for a float") as caught:
        LOSSES[name]()
    assert {each.filename for each in caught} == {__file__}


@pytest.mark.filterwarnings("error")
def test_true_zeros_are_no_loss():
    assert not jf.numeric.matrix_power([[1, 1], [-1, -1]], 2).any()
    assert jf.real_jordan_form([[0, 1], [-2, 0]]).to_numpy()[1][0, 0] == 0
    assert np.asarray(dense(0), np.float32)[0, 0] == float(dense(0)[0, 0]) == 0


@pytest.mark.filterwarnings("error")
def test_a_solution_may_decay_to_zero():
    assert not jf.numeric.expm([[-1000, 1], [2, -1000]]).any()


def test_the_advice_works():
    for value in (dense("1e-400"), dense("sqrt(2)*1e-400")[0, 0]):
        assert "e-400" in str(value.to_sympy().evalf())
    with pytest.warns(RuntimeWarning, match='ask for "text"'):
        shown(dense("1e-400"), "floats", {})
    assert "1/1" + "0" * 400 in json.dumps(shown(dense("1e-400"), "text", {}))
    for output in ("floats", "text"):
        with pytest.raises(jf.InputError, match="ask for a closed form"):
            shown(np.array([[np.inf]]), output, {})
    assert shown(jf.expm([[1000]]), "text", {})["result"] == [["exp(1000)"]]
