import numpy as np
import pytest
import scipy.integrate
import scipy.linalg
import sympy
from planting import PAPER
from sympy import Matrix, Rational

import jordan_fast as jf
from jordan_fast import sympy_backend
from jordan_fast._engine import driver

IS_1_14 = sympy.__version__.startswith("1.14")
only_in_1_14 = pytest.mark.skipif(not IS_1_14, reason="later releases take any root")
MATRICES = [
    *(
        Matrix(jf.random_matrix(blocks, seed=seed).tolist()) / scale
        for blocks in ({2: [2, 2], -1: [1]}, {0: [3, 2, 1]}, {1: [1, 1], -3: [1], 10: [2]})
        for seed, scale in enumerate((1, 1, 3, -2))
    ),
    Matrix(PAPER.tolist()),
    sympy.ImmutableMatrix([[1, 1], [0, 1]]),
    sympy.SparseMatrix([[1, 2], [0, Rational(1, 2)]]),
    sympy.zeros(2),
    sympy.zeros(0),
    Matrix([[0.5, 1], [0, 0.25]]),
    Matrix([[1 / 3, 1], [0, 1]]),
    Matrix([[sympy.Symbol("a"), 1], [0, 2]]),
]


@pytest.mark.parametrize("M", MATRICES)
def test_the_very_p_and_j_of_sympy(M):
    ours, theirs = sympy_backend.jordan_form(M), M.jordan_form()
    if not IS_1_14:  # later releases choose other chains, and order the eigenvalues otherwise
        P, J = ours
        assert (M * P - P * J).norm() < 1e-12 if M.rows and not M.free_symbols else ours == theirs
        assert sorted(map(str, J)) == sorted(map(str, theirs[1]))
        return
    assert ours == theirs
    assert [type(x) for x in (ours, *ours)] == [type(x) for x in (theirs, *theirs)]
    assert sympy_backend.jordan_form(M, calc_transform=False) == theirs[1]


def test_sympy_runs_on_the_engine_and_is_restored(monkeypatch):
    calls, real = [], driver.decompose
    monkeypatch.setattr(driver, "decompose", lambda *job: calls.append(job) or real(*job))
    M, t = Matrix([[3, 1], [-1, 1]]), sympy.Symbol("t")
    x, y = sympy.Function("x")(t), sympy.Function("y")(t)
    system = [x.diff(t) - 3 * x - y, y.diff(t) + x - y]
    for job in (M.exp, M.log, lambda: M**t, lambda: sympy.dsolve(system)):
        calls.clear()
        expected = job()
        assert not calls
        with pytest.raises(ZeroDivisionError), sympy_backend.enabled():
            with sympy_backend.enabled():
                pass
            found = job()
            assert found == expected or (
                not IS_1_14 and sympy.checkodesol(system, found)[0] and isinstance(found, list)
            )
            raise ZeroDivisionError
        assert calls


def test_sympy_keeps_its_own_errors():
    with sympy_backend.enabled(), pytest.raises(sympy.NonSquareMatrixError):
        sympy.ones(2, 3).jordan_form()


@pytest.mark.parametrize(
    "coefficients", [[1, 0, -1, -1], [1, 0, 72, 0, 16], [1, 0, 0, -2], [1, 0, 0, 0, -81, -243]]
)
def test_roots_beyond_quadratics(coefficients):
    M = Matrix.companion(sympy.Poly(coefficients, sympy.Symbol("x")))
    assert jf.verify(M, *sympy_backend.jordan_form(M))


@only_in_1_14
def test_a_whole_power_by_the_jordan_form_is_refused_only_without_radicals():
    x = sympy.Symbol("x")
    cubic, quintic = (Matrix.companion(sympy.Poly(x**d - x - 1)) for d in (3, 5))
    with sympy_backend.enabled():
        assert cubic.pow(3, method="jordan") == cubic * cubic * cubic
        assert quintic**3 == (quintic**x).subs(x, 3).doit() == quintic * quintic * quintic
        with pytest.raises(sympy.matrices.exceptions.MatrixError, match="matrix_power"):
            quintic.pow(3, method="jordan")


@only_in_1_14
def test_sympys_callers_get_the_refusal_that_they_expect():
    M = Matrix.companion(sympy.Poly([1, 0, 0, 0, -1, -1], sympy.Symbol("x")))
    with (
        sympy_backend.enabled(),
        pytest.raises(sympy.matrices.exceptions.MatrixError, match="expm"),
    ):
        M.jordan_form()


@pytest.mark.skipif(IS_1_14, reason="it refuses such roots")
def test_what_sympy_can_do_alone_it_can_do_with_the_back_end():
    M = Matrix.companion(sympy.Poly([1, 0, 0, 0, -1, -1], sympy.Symbol("x")))
    with sympy_backend.enabled():
        assert jf.verify(M, *M.jordan_form())


t, x = sympy.symbols("t x")
CUBIC = Matrix([[0, 1, 0], [0, 0, 1], [-1, -2, -1]])


def companion(polynomial):
    return Matrix.companion(sympy.Poly(polynomial, x))


@pytest.mark.parametrize("scale", [t, -t / 2, sympy.I * t, t - 1, sympy.sin(t)])
@pytest.mark.parametrize("A", [companion(x**5 - x - 1), companion((x - 2) ** 2 * (x**2 + 1))])
def test_the_exponential_of_a_multiple(A, scale):
    with sympy_backend.enabled():
        found = (A * scale).as_immutable().exp()
    expected = scipy.linalg.expm(np.array(A * scale.subs(t, 0.75), complex))
    assert isinstance(found, sympy.ImmutableMatrix)
    assert np.allclose(sympy.lambdify(t, found)(0.75), expected)


def test_a_matrix_that_is_no_multiple_goes_to_sympy():
    M = sympy.diag(t, t**2, 1)
    with sympy_backend.enabled():
        assert M.exp() == sympy.diag(*map(sympy.exp, M.diagonal()))


@pytest.mark.parametrize(
    ("A", "force", "start"),
    [
        (CUBIC, 0, 0),
        (CUBIC, t * sympy.sin(t) + 1, 1),
        (CUBIC + sympy.diag(sympy.sqrt(2), 0, 0), 0, 0),
        (companion(x**4 + x + 1), 0, 0),
        (companion((x**3 - x - 1) ** 2), 0, 0),
        (sympy.diag(CUBIC, -2) + Matrix(4, 4, lambda i, j: int((i, j) == (3, 0))), 0, 0),
    ],
)
def test_dsolve_with_initial_values(A, force, start):
    X = Matrix([sympy.Function(f"x{i}")(t) for i in range(A.rows)])
    slopes, values = A * X + sympy.eye(A.rows)[:, -1] * force, [1, *[0] * (A.rows - 2), 2]
    initial = {unknown.subs(t, start): value for unknown, value in zip(X, values)}
    with sympy_backend.enabled():
        solution = sympy.dsolve(list(X.diff(t) - slopes), list(X), ics=initial)
    field = sympy.lambdify((t, list(X)), list(slopes))
    expected = scipy.integrate.solve_ivp(field, (start, 2), values, rtol=1e-10, atol=1e-12).y[:, -1]
    assert [equation.lhs for equation in solution] == list(X)
    assert np.allclose([complex(equation.rhs.subs(t, 2)) for equation in solution], expected)
