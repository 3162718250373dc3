"""A function given by cases, at an eigenvalue where two of them meet."""

import pytest
import sympy
from sympy import Eq, Heaviside, Max, Min, Ne, Piecewise, exp, sin

import jordan_fast as jf

z = sympy.Symbol("z")


def first_row(f, eigenvalue, size, **sides):
    """Return the Taylor coefficients that we find for f, moved so that its 0 is the eigenvalue."""
    block = sympy.Matrix.jordan_block(size, eigenvalue)
    return list(jf.matrix_function(block, lambda x: f.subs(z, x - eigenvalue), **sides)[0, :])


@pytest.mark.parametrize("sides", [{}, {"left": 0}])
@pytest.mark.parametrize("eigenvalue", [0, 2])
@pytest.mark.parametrize("formula", [(exp(z) - 1) / z, sin(z) / z])
def test_a_case_for_one_point_keeps_the_derivatives_around_it(formula, eigenvalue, sides):
    series = formula.series(z, 0, 3).removeO()
    expected = [series.coeff(z, k) for k in range(3)]
    for f in Piecewise((1, Eq(z, 0)), (formula, True)), Piecewise((formula, Ne(z, 0)), (1, True)):
        assert first_row(f, eigenvalue, 3, **sides) == expected


@pytest.mark.parametrize("test", [z > 0, z >= 0, z < 0, z <= 0])
@pytest.mark.parametrize("order", range(3))
def test_two_cases_serve_blocks_as_long_as_their_derivatives_agree(test, order):
    f = Piecewise((exp(z) + z**order, test), (exp(z), True))
    if order:
        assert first_row(f, 1, order) == [1] * order
    with pytest.raises(jf.InputError, match="singular"):
        first_row(f, 1, max(2, order + 1))


@pytest.mark.parametrize(
    "f", [Max(z, 0), Min(z, 0), Heaviside(z), Piecewise((5, Eq(z, 0)), (z, True))]
)
def test_a_kink_or_a_jump_is_refused_only_where_it_is(f):
    with pytest.raises(jf.InputError, match="singular"):
        first_row(f, 0, 2)
    assert first_row(f, 0, 1) == [f.subs(z, 0)]
    assert first_row(f.subs(z, z + 1), 0, 2) == [f.subs(z, 1), f.diff(z).subs(z, 1)]
