"""Lines on which our values meet NumPy's shapes and Python's numbers."""

import math
import operator
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from flint.utils.flint_exceptions import DomainError

import jordan_fast as jf

A = np.array([[2, 1], [0, 3]])
FIELDS = [{}, {"modulus": 7}, {"modulus": 2**89 - 1}, {"field": 49}]


@pytest.mark.parametrize("operation", [operator.add, operator.sub, np.allclose, np.subtract])
@pytest.mark.parametrize("order", [1, -1])
def test_a_column_is_never_spread_over_a_flat_array_silently(operation, order):
    column, is_operator = jf.jordan_form(A).P[:, 0], operation in (operator.add, operator.sub)
    for flat in [np.array([1, 0]), np.array([1 / 3, 0])] + [[1, 0], (1, 0)] * (not is_operator):
        with pytest.warns(RuntimeWarning, match="numpy.ravel"):
            operation(*(column, flat)[::order])


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.eq])
def test_a_polynomial_takes_numpys_numbers_and_refuses_its_arrays(operation, field):
    charpoly = jf.jordan_form(A, **field).charpoly
    assert operation(np.int64(2), charpoly) == operation(2, charpoly)
    with pytest.raises(TypeError, match="which power comes first"):
        operation(np.poly(A), charpoly)


def test_a_polynomial_takes_values_for_its_parameters():
    charpoly = jf.jordan_form([["a", 1], [0, "b"]], parameters="a b").charpoly
    assert charpoly.subs({"a": 2, "b": 3}) == jf.jordan_form(A).charpoly
    assert charpoly.subs("a", "I").subs("b", "-I").coeffs() == [1, 0, 1]
    assert (charpoly * 0).subs("a", 1) == 0


@pytest.mark.parametrize("modulus", [2, 3])
def test_an_integral_that_divides_by_the_characteristic_is_refused(modulus):
    with pytest.raises(ZeroDivisionError):
        jf.jordan_form(A, modulus=modulus).charpoly.integral()
    charpoly = jf.jordan_form(A, modulus=5).charpoly
    assert charpoly.integral().derivative() == charpoly


@pytest.mark.parametrize("divisor", [1, -2, Fraction(2, 5)])
@pytest.mark.parametrize("value", [Fraction(7, 3), Fraction(-7, 3), Fraction(4)])
def test_a_rational_number_divides_as_a_fraction_does(value, divisor):
    ours = jf.jordan_form([[value]]).J[0, 0]
    assert (ours // divisor, ours % divisor) == divmod(value, divisor)
    assert Fraction(*ours.as_integer_ratio()) == value


def test_an_irrational_square_root_names_the_way_out():
    eigenvalues = list(jf.jordan_form(A).eigenvalues)
    with pytest.raises(DomainError, match="Fraction"):
        np.sqrt(eigenvalues)
    assert (eigenvalues[0] ** Fraction(1, 2)) ** 2 == 2
    assert np.allclose(np.sqrt(np.array(eigenvalues, complex)) ** 2, [2, 3])


@pytest.mark.parametrize("text", ["3", "7/2", "-5/2", "-22/7", "0"])
@pytest.mark.parametrize(
    "function",
    [
        round,
        partial(round, ndigits=0),
        partial(round, ndigits=2),
        partial(round, ndigits=-1),
        math.floor,
        math.ceil,
        math.trunc,
        lambda x: x // 2,
        lambda x: x % 2,
        lambda x: divmod(x, 2),
    ],
)
def test_a_rational_entry_is_rounded_and_divided_as_a_fraction_is(text, function):
    assert function(jf.jordan_form([[text]]).J[0, 0]) == function(Fraction(text))


@pytest.mark.parametrize("kind", [int, float])
@pytest.mark.parametrize(
    "view",
    [
        lambda M: M[0],
        lambda M: next(iter(M)),
        lambda M: M.flat,
        lambda M: M.ravel(),
        lambda M: M.reshape(4),
        lambda M: M.squeeze(),
    ],
)
def test_a_write_that_would_not_reach_the_matrix_is_refused(view, kind):
    M = jf.jordan_form([[2, 1], [0, 3]]).J - np.eye(2, dtype=kind)
    with pytest.raises(ValueError, match="read-only"):
        view(M)[0] = 4
    copy = M.flatten()
    copy[0] = 4
    assert (list(copy), M[0, 0]) == ([4, 0, 0, 2], 1)


@pytest.mark.parametrize("name", ["isin", "intersect1d", "setdiff1d", "setxor1d", "union1d"])
@pytest.mark.parametrize("others", [[-2], [10, 1], np.array([12, -7]), -2])
def test_sets_of_residues_are_compared_in_their_field(name, others):
    diagonal, function = jf.jordan_form([[3, 1], [0, 5]], modulus=7).J.diagonal(), getattr(np, name)
    reduced = np.mod(others, 7)
    assert list(map(int, function(diagonal, others))) == list(function([3, 5], reduced))
    assert np.array_equal(np.array(function(others, diagonal), int), function(reduced, [3, 5]))
