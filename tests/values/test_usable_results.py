"""The next line of a user's program can take a result."""

import io
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import scipy.linalg
import scipy.signal
import sympy
import workloads
from planting import DATA, PAPER, assert_similar, planted_case
from sympy import I, Matrix, Rational, S, oo

import jordan_fast as jf
from jordan_fast import sympy_backend

CUBIC = [[0, 0, 1], [1, 0, 1], [0, 1, 0]]
k, t = sympy.symbols("k t")


def close(found, expected):
    return np.allclose(np.array(Matrix(found).evalf(), complex), np.array(expected, complex))


def returned_matrices():
    A = [["1/2", 1], [0, "1/2"]]
    form = jf.jordan_form(A)
    yield from (*form, form.P_inv, form.P * form.J, -form.P.transpose(), form.P[:, 0])
    yield from (*jf.jordan_chevalley(A), jf.similarity(A, A), jf.frobenius_form(A).F)
    yield from (
        jf.explain(A).P,
        jf.random_matrix({1: [2]}),
        jf.read_matrix(io.StringIO("1/3 2\n3 4")),
    )
    yield from (*jf.jordan_chains(A), jf.jordan_chains(A).J.to_dense())
    yield from (*jf.jordan_form([[1, 2], [3, 4]]), jf.real_jordan_form(CUBIC).P)
    yield from (jf.jordan_form(A, modulus=p).J for p in (7, 2**89 - 1))


@pytest.mark.parametrize("index", range(21))
def test_every_matrix_converts_and_pickles(index):
    matrix = list(returned_matrices())[index]
    rows = matrix.tolist()
    exact = Matrix(
        [[sympy.sympify(x if hasattr(x, "minpoly") else str(x)) for x in r] for r in rows]
    )
    for each in (matrix, pickle.loads(pickle.dumps(matrix))):
        assert Matrix(each) == exact
        assert close(exact, np.array(each, dtype=float))


def test_each_pickle_opens_in_a_fresh_process():
    matrices = list(returned_matrices())
    for matrix in (matrices[0], *matrices[-3:], jf.jordan_form([["a"]], parameters="a").J):
        code = "import pickle, sys; print(pickle.load(sys.stdin.buffer))"
        shown = subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(matrix))
        assert shown.decode().splitlines() == str(matrix).splitlines()


def test_the_edges_of_converting():
    P, J = jf.jordan_form([["1/2", 1], [0, 3]])
    assert isinstance(P, flint.fmpq_mat)
    assert isinstance(np.int64(2) * P, flint.fmpq_mat)
    assert (np.eye(2) @ J @ np.ones(2)).tolist() == [0.5, 3]
    with pytest.raises(TypeError, match="integers"):
        np.array(J, dtype=int)
    with pytest.raises(TypeError, match="complex"):
        np.array(jf.jordan_form([[1j]]).J, dtype=float)
    assert Matrix(jf.jordan_form([["z"]], field=4).J) == Matrix([sympy.Symbol("z")])
    balls = jf.jordan_form(CUBIC).to_acb(100)[1]
    assert pickle.loads(pickle.dumps(balls))[1, 1].rel_accuracy_bits() >= 100
    assert close(Matrix(balls), jf.jordan_form(CUBIC).to_numpy()[1])


@pytest.mark.parametrize(
    "A", [[["1/4", "3/4"], ["3/4", "1/4"]], [["-1/2", 1], [0, "-1/2"]], [[0, 1], [0, 4]], CUBIC]
)
def test_a_symbolic_power_gives_roots(A):
    root = jf.matrix_power(A, k).subs(k, S.Half).evalf()
    assert close(root * root, Matrix(A))


def test_a_symbolic_power_is_visibly_undefined():
    power = jf.matrix_power([[0, 1, 0], [0, 0, 0], [0, 0, 0]], k)
    assert [power.subs(k, x).has(S.NaN) for x in (S.Half, -1, 0, 1, 2, S(3) / 2)] == [
        1,
        1,
        0,
        0,
        0,
        0,
    ]
    chain = Matrix([[1, 3, 0], [3, 1, 0], [4, 0, 0]]) / 4
    assert (
        jf.matrix_power(chain, k).limit(k, oo)
        == jf.matrix_power(chain, oo)
        == chain[:, :2] * sympy.ones(2) / 2 * sympy.eye(2, 3)
    )


def test_limits_of_closed_forms():
    assert jf.expm([[-1, 1], [0, -1]], oo) == jf.expm([[1, 1], [0, 1]], -math.inf) == sympy.zeros(2)
    assert jf.expm([[1]], oo) == Matrix([oo])
    for call in (lambda: jf.expm([[0, 1], [-1, 0]], oo), lambda: jf.matrix_power([[-1]], oo)):
        with pytest.raises(jf.InputError, match="oscillates"):
            call()


@pytest.mark.parametrize("A", [CUBIC, workloads.make("dense", 7)[0] / 10])
def test_lambdify(A):
    exact, closed = np.array(jf.matrix_power(A, 1), complex), jf.expm(A, t)
    for modules in ("numpy", None):
        found = sympy.lambdify(t, closed, modules)(np.array([0.0, 0.7]))
        assert np.allclose(found[:, :, 1], scipy.linalg.expm(exact * 0.7))
    assert not np.iscomplexobj(found)
    with mpmath.workdps(40):
        value = sympy.lambdify(t, closed[0, 1], "mpmath")(mpmath.mpf(1) / 3)
        assert abs(value - closed[0, 1].subs(t, Rational(1, 3)).evalf(45)) < 1e-38


def test_lambdify_with_a_parameter():
    closed = jf.expm([[0, 0, 1], [1, 0, k], [0, 1, 0]], t)[0, 1]
    expected = scipy.linalg.expm(np.array(CUBIC) * 2.0)[0, 1]
    assert sympy.lambdify((k, t), closed)(np.array([3.0, 1.0]), 2)[1] == pytest.approx(expected)
    assert sympy.lambdify((k, t), closed, "mpmath")(1, 2) == pytest.approx(expected)


def test_floats_signs_and_waves():
    assert close(jf.expm([[1]], 0.1 + 0.2), [[math.exp(0.3)]])
    assert jf.matrix_function([[-2, 1], [0, -2]], sympy.Abs) == Matrix([[2, -1], [0, 2]])
    assert jf.matrix_function([[2, 1, 0], [1, 3, 1], [0, 1, 5]], sympy.sign) == sympy.eye(3)
    mixed = [[0, 1, 0], [1, 1, 1], [0, 1, 3]]
    assert close(jf.matrix_function(mixed, sympy.sign), scipy.linalg.signm(mixed))
    with pytest.raises(jf.InputError, match="singular"):
        jf.matrix_function([[0, 1], [0, 0]], sympy.Abs)
    for row in ([-1, 0, -3, 0], [1, 0, -1, 0], [-2, 0, 1, 0], [-2, 0, 4, 0], [-5, 10, -9, 4]):
        A = np.vstack([np.eye(4, k=1)[:3], row])
        closed = jf.expm(A, t)
        assert not closed.has(sympy.RootSum, I)
        assert close(closed.subs(t, 1), scipy.linalg.expm(A))
        assert close(jf.matrix_power(A, k).subs(k, 5), np.linalg.matrix_power(A, 5))


def test_the_back_end_does_not_invert_roots():
    M, N = (
        Matrix([[1, 2, 3], [3, 2, 0], [1, 2, 1]]),
        Matrix([[21, 33, 42], [33, 83, 65], [42, 65, 89]]),
    )
    before = sympy.MatrixBase.exp
    with sympy_backend.enabled():
        assert close((I * M).exp(), scipy.linalg.expm(1j * np.array(M, float)))
        assert close(N**S.Half, scipy.linalg.sqrtm(np.array(N, float)))
        assert close(N.as_immutable().log(), scipy.linalg.logm(np.array(N, float)))
    assert sympy.MatrixBase.exp is before


@pytest.mark.parametrize(
    "A", [CUBIC, [[0, -2], [1, 1]], [["1/3"]], [["1+2*I"]], [[0, "I"], [1, 0]]]
)
def test_eigenvalues_are_numbers(A):
    form = jf.jordan_form(A)
    assert len(set(form.blocks)) == len(A)
    for value in (block.eigenvalue for block in form.blocks):
        z = complex(value)
        parts = value.real, value.imag, abs(value)
        assert [float(part) for part in parts] == pytest.approx([z.real, z.imag, abs(z)])
        assert complex(value.conjugate()) == pytest.approx(z.conjugate())
        assert f"{value:.3f}" == f"{z if z.imag else z.real:.3f}"
        assert z.real - 1e-9 < value.real < z.real + 1e-9
        assert value.real <= value.conjugate().real <= abs(value) == abs(value.conjugate())
        assert (value.real + value.imag * jf.jordan_form([[1j]]).J[0, 0]) == value


def test_orders_and_digits():
    real, pair, _ = (block.eigenvalue for block in jf.jordan_form(CUBIC).blocks)
    assert sorted([real, Fraction(4, 3), 1]) == [1, real, Fraction(4, 3)]
    assert f"{real:.25f}" == "1.3247179572447460259609089"
    with pytest.raises(TypeError, match="order"):
        _ = pair < 1


def test_an_exact_matrix():
    P, J = jf.jordan_form([[1, 2], [3, 4]])
    assert [[1, 2], [3, 4]] @ P == np.array([[1, 2], [3, 4]]) @ P == P @ J
    assert (P[:, 1].shape, P.T[0, 1], P[1:, :].tolist()) == ((2, 1), P[1, 0], P.tolist()[1:])
    assert np.allclose(P @ np.ones(2), np.array(P, float).sum(axis=1))


@pytest.mark.parametrize("A", [[[2, 1], [1, 2]], [[1, 2], [3, 4]], [[1, -2], [2, 1]]])
def test_a_root_of_a_root(A):
    root = jf.matrix_power(jf.matrix_power(A, "1/2"), "1/2").evalf()
    assert close(root**4, A)


@pytest.mark.parametrize(("order", "k"), [(2, "1/2"), (3, "-5/2"), (2, 2)])
@pytest.mark.parametrize(
    "A",
    [
        CUBIC,
        [[0, 1, 0], [0, 0, 1], [-1, -3, "-2/7"]],
        np.kron([[2, 1, 0], [1, 3, 1], [0, 1, 5]], [[1, 1], [0, 1]]),
        sympy.diag(sympy.Matrix(CUBIC), sympy.Matrix([[1, -2], [3, 1]]), 7),
    ],
)
def test_a_power_of_a_root_needs_no_field_of_all_the_roots(A, order, k):
    """From four rows, such a field would be past the limit on its degree."""
    power = jf.matrix_power(jf.matrix_power(A, Fraction(1, order)), k)
    assert close(power.evalf(), jf.numeric.matrix_power(A, Fraction(k) / order))


@pytest.mark.parametrize(
    "A",
    [
        [["cos(pi/6)", "-sin(pi/6)"], ["sin(pi/6)", "cos(pi/6)"]],
        [[1, "-sqrt(2)"], [1, 1]],
        [[0, 0, "sqrt(2)"], [1, 0, 1], [0, 1, 0]],
    ],
)
def test_a_real_form_of_algebraic_entries(A):
    form = jf.real_jordan_form(A)
    P, J = form.to_numpy()
    assert not np.iscomplexobj(P)
    assert J[-2, -1] > 0
    assert close(A, P @ J @ np.array(form.P_inv, float))
    assert jf.verify(A, *form, form="real")


def test_floats_to_so_many_digits():
    pole = scipy.signal.tf2ss([1], np.poly([-0.1] * 3))[0]
    with pytest.raises(jf.InputError, match="floats=12"):
        jf.jordan_form(pole)
    with pytest.raises(jf.InputError) as refusal:
        jf.jordan_form([[1 / 3]])
    assert "floats=12" not in str(refusal.value)
    assert [(str(b.eigenvalue), b.size) for b in jf.jordan_form(pole, floats=12).blocks] == [
        ("-1/10", 3)
    ]
    path = DATA / "credit_ratings_percent.csv"
    form = jf.jordan_form(np.loadtxt(path, delimiter=",") / 100, floats=12)
    assert form == jf.jordan_form(jf.read_matrix(path) / 100)
    assert np.linalg.cond(form.to_numpy(normalize=True)[0]) < 20
    assert jf.jordan_form(np.array([[1250.0]]), floats=2).J[0, 0] == 1200
    assert jf.read_matrix(io.StringIO("1234 0.9996\n0 0"), floats=3).tolist()[0] == [1234, 1]


def test_normalized_chains():
    P, J = jf.jordan_form(PAPER).to_numpy(normalize=True)
    assert np.allclose(np.array(PAPER, float) @ P, P @ J)
    for block in jf.jordan_form(PAPER).blocks:
        chain = P[:, block.start : block.start + block.size]
        assert np.linalg.norm(chain, axis=0).max() == pytest.approx(1)


def bits(matrix):
    return [entry.p.bit_length() for entry in matrix.entries()]


@pytest.mark.parametrize("seed", range(60))
def test_a_small_basis_is_never_longer(seed):
    A, _ = planted_case("Q", seed)
    small, usual = jf.rational_jordan_form(A, basis="small"), jf.rational_jordan_form(A)
    assert_similar(A, small.P, usual.J)
    assert max(bits(small.P)) <= max(bits(usual.P))
    assert sum(bits(small.P)) <= sum(bits(usual.P))


def test_a_small_basis_is_small():
    assert np.mean(bits(jf.jordan_form(workloads.make("paper", 50)[0], basis="small").P)) < 3
    for options in ({"basis": "tiny"}, {"basis": "small", "modulus": 5}):
        with pytest.raises(jf.InputError, match="basis="):
            jf.jordan_form([[1]], **options)


@pytest.mark.parametrize(
    ("A", "verdict"),
    [
        ([[0, 1], [0, 0]], "no square root at all"),
        ([[0, 1, 0], [0, 0, 0], [0, 0, 0]], "has a square root"),
        (jf.random_matrix({0: [3, 1], 2: [1]}), "no square root at all"),
        (jf.random_matrix({0: [3, 2, 1]}), "has a square root"),
    ],
)
def test_whether_any_root_exists(A, verdict):
    for call in (lambda: jf.matrix_power(A, S.Half), lambda: jf.matrix_function(A, sympy.sqrt)):
        with pytest.raises(jf.InputError, match=verdict):
            call()
