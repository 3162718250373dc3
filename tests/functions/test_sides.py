"""`left=` and `right=` give left * f(A) * right, and never misread a side."""

import math
import warnings
from fractions import Fraction
from itertools import cycle

import networkx as nx
import numpy as np
import pandas as pd
import papers
import pytest
import scipy.sparse
import sympy
from several_fields import combined, over_every_field

import jordan_fast as jf
from jordan_fast import numeric
from jordan_fast._functions.symbolic import branches

a, s, t = sympy.symbols("a s t")
HALF = sympy.Rational(1, 2)
MATRICES = {
    "defective": [[2, 1, 0, 0], [0, 2, 1, 0], [0, 0, 2, 0], [1, 0, 0, 2]],
    "repeated quadratic": [[1, -1, 1, 0], [1, 1, 0, 1], [0, 0, 1, -1], [0, 0, 1, 1]],
    "cubic": [[0, 1, 0, 0], [0, 0, 1, 0], [1, 1, 0, 0], [1, 0, 1, 3]],
    "derogatory": [[3, 1, 1, 1], [1, 3, 1, 1], [1, 1, 3, 1], [1, 1, 1, 3]],
    "complex": [[sympy.I, 1, 0, 0], [1, 0, 0, 0], [0, 1, 2, 0], [0, 1, 0, 2]],
    "parameter": [[a, 1, 0, 0], [0, a, 1, 1], [0, 0, 1, a], [0, 0, a, 1]],
    "cubic in a parameter": [[0, 1, 0, 0], [0, 0, 1, 0], [a, 1, 0, 0], [1, 0, 0, 2]],
}
SIDES = {
    "entry": ([[0, 0, 0, 1]], [[0], [1], [0], [0]]),
    "tall": ([[1, 0, 2, 0], [0, 1, 1, -1], [1, 1, 3, -1]], [[1], [HALF], [1], [1]]),
    "wide": ([[1, 1, 0, 0], [0, 0, 1, 1]], sympy.eye(4).tolist()),
    "blind": ([[0, 0, 0, 0]], [[1, 0], [0, 0], [0, 0], [0, 0]]),
}


def value(matrix):
    return np.array(sympy.Matrix(matrix).subs({a: 3, s: 7, t: HALF}).evalf(20), complex)


@pytest.mark.parametrize(("name", "sides"), list(zip([*MATRICES] * 2, cycle(SIDES))))
def test_each_function_against_the_whole_matrix(name, sides):
    A, (C, B) = sympy.Matrix(MATRICES[name]), map(sympy.Matrix, SIDES[sides])
    given, plain = {"left": C, "right": B}, A.subs(a, 3)

    def assert_between(middle, *results):
        expected = value(C) @ middle @ value(B)
        for found in results:
            assert found == pytest.approx(expected, rel=1e-11, abs=1e-11)

    whole = numeric.expm(plain, HALF)
    assert_between(whole, value(jf.expm(A, t, **given)), *numeric.expm(plain, [HALF] * 2, **given))
    assert_between(whole, numeric.expm(plain, HALF, **given))
    assert_between(numeric.logm(plain), numeric.logm(plain, **given))
    for k in (0, 3, -2):
        found = value(jf.matrix_power(A, k, **given)), numeric.matrix_power(plain, k, **given)
        assert_between(value(plain**k), *found)
    rational = jf.matrix_function(A, lambda z: z**3 / (z**2 + s), **given)
    assert_between(value(plain**3 * (plain**2 + 7 * sympy.eye(4)).inv()), value(rational))
    assert not rational.has(sympy.RootSum)


@over_every_field
@pytest.mark.parametrize(("k", "is_sparse"), [(2, True), (2, False), (9, True)])
def test_a_whole_power_over_every_field(options, number, k, is_sparse):
    A = combined(np.array([[1, 1, 0], [0, 1, 0], [1, 0, 1]]), number, np.eye(3, k=1))
    whole = jf.matrix_power(A, k, **options)
    if is_sparse:
        A = jf.SparseMatrix(3, 3, dict(np.ndenumerate(np.array(A, object))), **options)
    found = jf.matrix_power(A, k, left=-1, right=[[1, 0], [0, 0], [1, 1]], **options)
    expected = whole[2, :] * sympy.Matrix([[1, 0], [0, 0], [1, 1]])
    assert type(found) is type(whole)
    assert all(sympy.expand(x) == 0 for x in found - expected)


def test_a_rational_function_over_a_finite_field():
    A = [[1, 2], [3, 4]]
    found = jf.matrix_function(A, lambda z: 1 / z**2, left=0, modulus=7)
    assert found == jf.matrix_power(A, -2, modulus=7)[0, :]
    with pytest.raises(jf.InputError, match="finite field"):
        jf.matrix_function(A, lambda z: 1 / (s - z), left=0, modulus=7)


def test_a_side_may_bring_the_field():
    A, x = scipy.sparse.coo_array([[1, 1], [0, 2]]), [a, sympy.sqrt(2)]
    assert (jf.expm(A, t, right=x) - jf.expm(A, t) * sympy.Matrix(x)).expand().is_zero_matrix
    row = jf.SparseMatrix(1, 2, {(0, 0): 1}, modulus=5)
    assert list(jf.matrix_power(A, 3, left=row)) == [1, 2]


def test_tilings_by_dominoes():
    n, entries = papers.dominoes(8)
    A = jf.SparseMatrix(n, n, entries)
    assert jf.matrix_power(A, t, left=0, right=0)[0].subs(t, 8).round() == 12988816
    series = jf.matrix_function(A, lambda z: 1 / (1 - s * z), left=0, right=0)[0]
    top, bottom = (sympy.Poly(part, s) for part in series.as_numer_denom())
    assert (bottom.degree(), top.gcd(bottom).degree()) == (16, 0)


@pytest.mark.parametrize("root", [1, a, sympy.I, sympy.sqrt(2), sympy.sqrt(a), sympy.pi])
def test_each_entry_is_in_its_own_lowest_terms(root):
    found = jf.matrix_function([[root, 1], [0, 5]], lambda z: 1 / (s - z), left=0)
    assert [sympy.degree(sympy.denom(x), s) for x in found] == [1, 2]
    assert sympy.simplify(found[1] * (s - root) * (s - 5)) == 1


@pytest.mark.parametrize("f", [lambda z: 1 / (s - z), lambda z: 1 / (1 - s * z)])
@pytest.mark.parametrize("entry", ["sqrt(3)", "2**(1/3)", "I/3", "I*a", "a + I", "1/(a + I)"])
def test_a_quotient_keeps_the_radicals_as_written_and_has_no_common_factor(f, entry):
    entry, weight = sympy.sympify(entry), sympy.sqrt(2)
    corner, beside = jf.matrix_function([[entry, 1], [0, 2]], f, left=[weight, 0])
    for found, expected in ((corner, f(entry)), (beside, (f(entry) - f(sympy.S(2))) / (entry - 2))):
        top, bottom = sympy.fraction(found)
        assert not found.has(sympy.CRootOf)
        assert abs((found - weight * expected).subs({a: 3, s: 5}).evalf()) < 1e-12
        assert sympy.gcd(top, bottom, extension=True).is_number


def test_a_generating_function_encloses_no_eigenvalue(monkeypatch):
    monkeypatch.setattr(branches, "roots_of", None)
    path = np.eye(6, k=1, dtype=int) + np.eye(6, k=-1, dtype=int)
    (found,) = jf.matrix_function(path, lambda z: 1 / (1 - s * z), left=0, right=0)
    assert found.series(s, 0, 7).removeO() == 1 + s**2 + 2 * s**4 + 5 * s**6


@pytest.mark.parametrize(
    "f",
    [
        lambda z: 0 * z if z == 1 else z,
        lambda z: z * [1, 0][z == 1],
        lambda z: {1: 0}.get(z, z),
        lambda z: z + int(z.is_integer is True),
    ],
)
def test_a_branch_in_a_rational_function_is_still_seen(f):
    with pytest.raises(jf.InputError, match="Piecewise"):
        jf.matrix_function([[1, 1], [0, 2]], f, left=0)


def test_a_pole_at_an_eigenvalue_is_named():
    with pytest.raises(jf.InputError, match=r"a root of 'x\^2 - x - 1'"):
        jf.matrix_function([[0, 1], [1, 1]], lambda z: 1 / (z**2 - z - 1), left=0)


def hidden(block):
    """Return diag(1, block) in a basis that shows no zero, and a row that sees only the 1."""
    P = sympy.Matrix([[1, 1, 1], [1, 2, 3], [1, 3, 6]])
    return P * sympy.diag(1, sympy.Matrix(block)) * P.inv(), P.inv()[0, :]


@pytest.mark.parametrize(
    "call",
    [
        lambda A, **sides: jf.matrix_power(A, -1, **sides),
        lambda A, **sides: jf.matrix_power(A, HALF, **sides),
        lambda A, **sides: jf.matrix_function(A, lambda z: 1 + sympy.log(z), **sides),
        lambda A, **sides: jf.matrix_function(A, lambda z: 1 / z, **sides),
        lambda A, **sides: numeric.matrix_power(A, -1, **sides),
        numeric.sqrtm,
    ],
)
def test_a_singularity_counts_only_if_it_is_seen(call):
    A, row = hidden([[0, 1], [0, 0]])
    assert np.array_equal(value(call(A, left=row)), value(row))
    assert np.array_equal(value(call(A.T, right=row.T)), value(row.T))
    with pytest.raises(jf.InputError, match="singular"):
        call(A, left=0)


@pytest.mark.parametrize("k", [math.inf, 10**30])
@pytest.mark.parametrize("power", [jf.matrix_power, numeric.matrix_power])
def test_growth_counts_only_if_it_is_seen(power, k):
    A, row = hidden([[3, 1], [0, -1]])
    assert np.array_equal(value(power(A, k, left=row)), value(row))
    with pytest.raises(jf.InputError, match="no limit"):
        power(A, math.inf, left=0)


def test_a_part_of_a_chain_is_not_taken_for_a_rounded_one():
    with warnings.catch_warnings(action="error"):
        found = jf.matrix_power([["99/100", "1/100"], [0, 1]], sympy.oo, left=0, right=0)
    assert found == sympy.zeros(1)


def test_a_sum_is_rounded_only_at_the_end():
    found = numeric.expm([[1, 0], [0, 1 + Fraction(1, 10**40)]], left=[1, -1], right=[1, 1])
    assert found[0, 0] == pytest.approx(-math.e * 1e-40, rel=1e-15, abs=0)


A3 = np.array([[1, 2, 3], [4, 5, 6], [7, 8, 10]])
FRAME = pd.DataFrame(A3, list("xyz"), list("xyz"))
LAST = [
    2,
    -1,
    np.int8(2),
    np.array(2),
    sympy.Integer(-1),
    "z",
    [0, 0, 1],
    (0, 0, 1),
    ["0", "0", "2/2"],
    np.array([0.0, 0.0, 1.0]),
    scipy.sparse.coo_array(np.array([0, 0, 1])),
    pd.Series([0, 0, 1]),
    pd.Series({"z": 1, "x": 0, "y": 0}),
]


@pytest.mark.parametrize("side", LAST, ids=lambda side: type(side).__name__)
def test_each_way_to_name_a_row_or_a_column(side):
    assert jf.matrix_power(FRAME, 1, left=side).tolist() == A3[2:].tolist()
    assert numeric.matrix_power(FRAME, 1, right=side).tolist() == A3[:, 2:].tolist()


def test_a_frame_is_matched_along_the_axis_that_meets_the_matrix():
    side = pd.DataFrame(np.diag([1, 2, 3]), list("zxy"), list("yzx"))
    for name, expected in (("left", side @ FRAME), ("right", FRAME @ side)):
        assert jf.matrix_power(FRAME, 1, **{name: side}).tolist() == expected.to_numpy().tolist()


@pytest.mark.parametrize(
    ("side", "message"),
    [
        (True, "not an index"),
        (np.False_, "not an index"),
        (3, "outside"),
        (-4, "outside"),
        (1.0, "not a matrix, a vector or an index"),
        (HALF, "not a matrix, a vector or an index"),
        (slice(2), "not a matrix"),
        (range(3), "not a matrix"),
        ({0, 1, 2}, "not a matrix"),
        (np.zeros((3, 3, 3)), "not a matrix"),
        ("w", "no row of A has the label"),
        ([0, 1], "never a list of indices"),
        ([], "never a list of indices"),
        ([True, False, True], "mask"),
        (np.array([True, False, True]), "mask"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), "masked"),
        ([[1, 2], [3, 4]], "2 x 2 and A is 3 x 3"),
        ([[1, 2, 3], [4, 5]], "equally long"),
        ([1, [2], 3], "not an exact number"),
        (pd.Series({"x": 1, "y": 0, "w": 0}), "labels"),
    ],
)
@pytest.mark.parametrize("name", ["left", "right"])
def test_what_could_be_misread_is_refused(name, side, message):
    with pytest.raises(jf.InputError, match=f"^{name}: .*{message}"):
        jf.matrix_power(FRAME, 1, **{name: side})


def test_a_matrix_is_not_turned_to_fit():
    with pytest.raises(jf.InputError, match="transpose it"):
        jf.expm(A3, left=sympy.Matrix([1, 2, 3]))


def test_labels_that_look_like_indices_or_vectors():
    graph = nx.DiGraph([(1, 2), (2, 0)])
    with pytest.warns(jf.ReadWarning, match="read as an index"):
        assert list(jf.matrix_power(graph, 1, left=1)) == [0, 0, 1]
    assert list(jf.matrix_power(graph, 1, left="1")) == [0, 1, 0]
    with pytest.warns(jf.ReadWarning, match="by position"):
        jf.matrix_power(graph, 1, left=pd.Series([1, 0, 0]))
    assert list(jf.matrix_power(nx.grid_2d_graph(2, 2), 0, left=(0, 1))) == [0, 1, 0, 0]
    with pytest.raises(jf.InputError, match="a label and also a vector"):
        jf.matrix_power(nx.grid_2d_graph(1, 2), 0, left=(0, 1))


def test_a_given_polynomial_is_that_of_the_whole_matrix():
    A = [[1, 0], [0, 2]]
    assert jf.expm(A, left=0, right=0, charpoly={1: 1, 2: 1})[0] == sympy.E
    for call in (jf.expm, numeric.expm):
        with pytest.raises(jf.InputError, match="charpoly"):
            call(A, left=0, right=0, charpoly={1: 2})


@pytest.mark.parametrize("shape", [(0, 2), (2, 0), (0, 0)])
def test_sides_without_vectors(shape):
    sides = {"left": np.ones((shape[0], 3), int), "right": np.ones((3, shape[1]), int)}
    assert jf.expm(A3, t, **sides).shape == jf.matrix_power(A3, 2, **sides).shape == shape
    assert jf.matrix_function(A3, lambda z: 1 / (s - z), **sides).shape == shape
    assert numeric.expm(A3, [0, 1, math.inf], **sides).shape == (3, *shape)


def test_integers_beside_a_galois_array_are_warned_of_where_the_readings_differ():
    class Array(np.ndarray):  # as galois makes them
        characteristic, order = 2, 4
        irreducible_poly = type("Poly", (), {"coeffs": [1, 1, 1]})

    A = np.array([[2, 1], [3, 1]]).view(Array)
    for side in ([2, 3], np.array([[0], [2]])):
        with pytest.warns(jf.ReadWarning, match="as a galois array"):
            jf.matrix_power(A, 1, right=side)
        with pytest.warns(jf.ReadWarning, match="as a galois array"):
            jf.minimal_realization(A, side, 0)
    with warnings.catch_warnings(action="error"):
        for side in ([0, 1], 1, np.array([2, 3]).view(Array)):
            jf.matrix_power(A, 1, right=side)
