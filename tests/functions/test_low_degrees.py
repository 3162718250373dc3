"""Products and solves give a quotient of low degree the value that the eigenvalues give it."""

from itertools import product

import numpy as np
import pytest
import scipy.sparse
import sympy
from routes import returns
from several_fields import FIELDS, combined

import jordan_fast as jf
from jordan_fast import numeric
from jordan_fast._forms import quotients
from jordan_fast._functions.symbolic import branches
from jordan_fast._runtime import tuning

z = sympy.Symbol("z")
NUMBERS = {name: field for name, field in FIELDS.items() if name not in ("Q(a)", "Q(pi)")}
QUOTIENTS = [z**3 + z, z**-2, (z**2 - 1) / (z - 1) / (z**2 + z + 1), z**4 / (5 * z + 7) ** 2, 0 * z]
A = np.array([[1, 2, 0, 1], [0, 1, 1, 0], [1, 0, 0, 1], [0, 0, 1, 2]])
B = np.array([[1, 0, 0], [2, 0, 1], [0, 0, 1], [1, 0, 3]])


@pytest.fixture(params=["dense", "sparse"])
def storage(request, monkeypatch):
    if request.param == "sparse":
        monkeypatch.setattr(quotients, "_is_sparse", lambda _: True)
        monkeypatch.setattr(tuning, "FEW_SEEN", 0)


def outcome(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except jf.InputError as error:
        return str(error)


def assert_as_by_eigenvalues(function, *arguments, **options):
    """Compare the value or the refusal, and return whether the cut was spared."""
    with returns() as names:
        found = outcome(function, *arguments, **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(quotients, "is_low", lambda *_: False)
        expected = outcome(function, *arguments, **options)
    assert type(found) is type(expected)
    if isinstance(found, np.ndarray):
        assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
        assert found == pytest.approx(expected, rel=1e-15, abs=0)
    else:
        assert found == expected or (found - expected).expand().is_zero_matrix
    return "minimal" not in names


@pytest.mark.usefixtures("storage")
@pytest.mark.parametrize(("options", "number"), NUMBERS.values(), ids=NUMBERS)
def test_over_every_field_of_numbers(options, number):
    matrix = combined(A, number, np.eye(4, k=1))
    sides = [{"right": B}, {"left": [1, 0, "1/5", 1]}, {"left": B.T, "right": 0}] * 2
    spared = [
        assert_as_by_eigenvalues(jf.matrix_function, matrix, sympy.Lambda(z, f), **given, **options)
        for f, given in zip(QUOTIENTS, sides, strict=False)
    ]
    assert sum(spared) >= 3
    assert_as_by_eigenvalues(jf.matrix_power, matrix, -3, right=B, **options)


@pytest.mark.usefixtures("storage")
def test_every_small_matrix_with_a_pole_seen_or_unseen():
    for entries in product(range(2), repeat=4):
        matrix = np.reshape(entries, (2, 2))
        assert_as_by_eigenvalues(jf.matrix_power, matrix, -1, right=[1, 1])
        assert_as_by_eigenvalues(numeric.matrix_power, matrix, [-1, 2], left=[1, -1])
        assert_as_by_eigenvalues(jf.matrix_function, matrix, lambda x: x / (x**2 - 1), left=0)


@pytest.mark.usefixtures("storage")
@pytest.mark.parametrize("scale", [1, 1j, 2.0**-600])
def test_rounded_powers(scale):
    arguments = A * scale, [[-1], [0]]
    assert assert_as_by_eigenvalues(numeric.matrix_power, *arguments, right=B, floats="binary")


@pytest.mark.usefixtures("storage")
@pytest.mark.parametrize("point", [5, sympy.I / 2, sympy.sqrt(2)])
def test_a_resolvent_with_a_side_or_none(point):
    with returns() as names:
        whole = jf.matrix_function(A, sympy.Lambda(z, 1 / (point - z)))
        row = jf.matrix_function(A, sympy.Lambda(z, 1 / (point - z)), left=1)
    assert not {"minimal", "closed_form"} & set(names)
    assert (whole * (point * sympy.eye(4) - sympy.Matrix(A))).expand() == sympy.eye(4)
    assert row == whole[1, :]


def test_a_whole_matrix_keeps_floats_radicals_and_refusals():
    diagonal, root = [[1, 0], [0, 2]], sympy.cbrt(2)
    assert jf.matrix_function(diagonal, lambda x: x / 4.0)[0].is_Float
    assert jf.matrix_function(diagonal, lambda x: 1 / (x + root))[0] == 1 / (1 + root)
    with pytest.raises(jf.InputError, match="singular at the eigenvalue"):
        jf.matrix_function(diagonal, lambda x: 1 / (x - 2))
    with pytest.raises(jf.InputError, match="charpoly"):
        jf.matrix_function(diagonal, lambda x: x**2, charpoly={1: 2})


@pytest.mark.parametrize(
    "weight", [sympy.Symbol("s"), sympy.pi, sympy.cbrt(2), sympy.Float(0.3, 30)]
)
@pytest.mark.parametrize("exponent", [2, -1])
def test_a_whole_matrix_needs_no_sum_over_roots(weight, exponent):
    with returns() as names:
        found = jf.matrix_function(A, sympy.Lambda(z, (weight + z) ** exponent))
    assert "closed_form" not in names
    assert found.has(sympy.Float) == weight.is_Float
    expected = (weight * sympy.eye(4) + sympy.Matrix(A)) ** exponent
    assert (found - expected).subs("s", 7).evalf(40).norm() < 1e-25


def test_a_named_constant_is_no_reason_to_enclose_eigenvalues(monkeypatch):
    monkeypatch.setattr(branches, "roots_of", None)
    assert jf.matrix_function([[2]], lambda x: sympy.S.Half * x + sympy.I)[0] == 1 + sympy.I


def test_the_green_function_of_a_long_path_takes_a_sparse_solve():
    n = 1500
    path = scipy.sparse.diags([-1, 2, -1], [-1, 0, 1], shape=(n, n), dtype=int)
    with returns() as names:
        found = jf.matrix_power(path, -1, right=0)
    assert list(found) == [sympy.Rational(n - i, n + 1) for i in range(n)]
    assert "sparse_solve" in names


@pytest.mark.parametrize("unit", [1, 1j])
def test_a_full_matrix_is_applied_to_a_vector(unit):
    matrix = np.random.default_rng(0).integers(-3, 4, (40, 40)) * unit
    whole = numeric.expm(matrix, 2**-7)
    with pytest.MonkeyPatch.context() as patch, returns() as names:
        patch.setattr("jordan_fast._functions.numeric.routes._DENSE_WORK", 100)
        found = numeric.expm(matrix, 2**-7, right=np.eye(40, 2))
    assert found == pytest.approx(whole[:, :2], rel=1e-15, abs=0)
    assert "SparseBalls._dense" in names
    assert "_by_products" not in names


@pytest.mark.parametrize("sides", [{}, {"left": 0}])
@pytest.mark.parametrize(
    "f", [sympy.floor, sympy.ceiling, sympy.frac, sympy.conjugate, sympy.re, lambda x: x % 2]
)
def test_a_derivative_that_sympy_only_names_is_refused(f, sides):
    with pytest.raises(jf.InputError, match="derivative 1"):
        jf.matrix_function([[2, 1], [0, 2]], f, **sides)


def test_a_spike_is_no_value():
    with pytest.raises(jf.InputError, match="no value"):
        jf.matrix_function([[0]], sympy.DiracDelta)
