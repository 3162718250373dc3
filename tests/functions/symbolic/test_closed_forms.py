import subprocess
import sys
from functools import partial

import numpy as np
import pytest
import scipy.linalg
import sympy
from planting import HARD_CASES, PAPER, hard_case
from sympy import I, Lambda, Matrix, Rational, cos, exp, sin

import jordan_fast as jf
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._functions.symbolic.radicands import as_root

t, x = sympy.symbols("t x")
k = sympy.Symbol("k", integer=True, nonnegative=True)
REAL = [name for name, case in HARD_CASES.items() if case["field"] in ("Q", "float")]
CUBIC = Matrix([[0, 0, 1], [1, 0, 1], [0, 1, 0]])
REPEATED_CUBIC = Matrix(sympy.BlockMatrix([[CUBIC, sympy.eye(3)], [sympy.zeros(3), CUBIC]]))


def exact(name):
    return Matrix(
        [
            [sympy.sympify(entry, rational=True) for entry in row]
            for row in HARD_CASES[name]["matrix"]
        ]
    )


def assert_close(found, expected):
    found, expected = (
        np.array(M.evalf(20) if hasattr(M, "evalf") else M, complex) for M in (found, expected)
    )
    assert np.abs(found - expected).max() <= 1e-10 * max(1, np.abs(expected).max())


@pytest.mark.parametrize(
    "A",
    [*map(exact, [*REAL, "gaussian-2-2"]), REPEATED_CUBIC, Matrix([[1, -sympy.sqrt(2)], [1, 0]])],
)
def test_exponentials_and_powers(A):
    X, power, at = jf.expm(A, t), jf.matrix_power(A, k), Rational(1, 50)
    assert A.has(I) or not (X.has(I) or power.has(I))
    assert_close(X.subs(t, at), scipy.linalg.expm(np.array(A * at, complex)))
    assert_close(X.diff(t).subs(t, at), A * X.subs(t, at).evalf(20))
    assert X.subs(t, 0).expand() == sympy.eye(A.rows)
    for exponent in (0, 1, 4):
        assert_close(power.subs(k, exponent), A**exponent)


def test_the_shape_of_closed_forms():
    assert jf.expm([[1, -1], [1, 1]], t) == exp(t) * Matrix([[cos(t), -sin(t)], [sin(t), cos(t)]])
    assert jf.expm([[2, 1], [0, 2]]) == exp(2) * Matrix([[1, 1], [0, 1]])
    assert jf.expm([[1]], "1/2") == jf.expm([[1]], 0.5) == Matrix([[exp(Rational(1, 2))]])
    assert isinstance(jf.expm(CUBIC, t)[0, 0], sympy.RootSum)
    A, X = Matrix(PAPER.tolist()), jf.expm(PAPER, t)
    assert (X.diff(t) - A * X).expand().is_zero_matrix


def test_a_complex_time():
    A = exact("symmetric-surds")
    assert_close(jf.expm(A, -I * t).subs(t, 2), scipy.linalg.expm(-2j * np.array(A, float)))


def test_roots_over_a_number_field():
    A = CUBIC + sympy.diag(I, 0, 0)
    assert_close(jf.expm(A), scipy.linalg.expm(np.array(A, complex)))


@pytest.mark.parametrize(
    "A", [Matrix([[2, 1], [0, 2]]), exact("repeated-plus-minus-i"), exact("markov-limit"), CUBIC]
)
def test_negative_powers(A):
    n = sympy.Symbol("n", integer=True)
    assert jf.matrix_power(A, -3) == A**-3
    assert_close(jf.matrix_power(A, n).subs(n, -3), A**-3)


def test_integer_powers():
    assert jf.matrix_power([[1, 1], [0, 1]], 10**30) == Matrix([[1, 10**30], [0, 1]])
    assert jf.matrix_power([[2]], -1, modulus=7) == Matrix([[4]])
    with pytest.raises(jf.LimitError):
        jf.matrix_power([[2]], 10**30)
    for exponent in (-1, sympy.Symbol("n", negative=True, integer=True)):
        with pytest.raises(jf.InputError, match="singular"):
            jf.matrix_power([[0, 1], [0, 0]], exponent)


@pytest.mark.parametrize(
    "symbol", [k, sympy.Symbol("k"), sympy.Symbol("k", integer=True, positive=True)]
)
def test_the_limit_of_a_markov_chain(symbol):
    A = exact("markov-limit")
    power = jf.matrix_power(hard_case("markov-limit")[0], symbol)
    assert_close(power.applyfunc(lambda entry: sympy.limit(entry, symbol, sympy.oo)), A**200)


@pytest.mark.parametrize(
    "A", [Matrix([[4, 1], [0, 4]]), Matrix([[1, -1], [1, 1]]), REPEATED_CUBIC + 3 * sympy.eye(6)]
)
def test_functions(A):
    numbers = np.array(A, float)
    assert_close(jf.matrix_function(A, sin), scipy.linalg.sinm(numbers))
    assert_close(jf.matrix_function(A, sympy.log), scipy.linalg.logm(numbers))
    assert_close(jf.matrix_function(A, sympy.sqrt), scipy.linalg.sqrtm(numbers))
    assert_close(
        jf.matrix_function(A, Lambda(x, exp(I * t * x))).subs(t, 1), scipy.linalg.expm(1j * numbers)
    )
    assert jf.matrix_function(A, Lambda(x, 1 / x)).expand() == A.inv()
    assert not jf.matrix_function(A, sin).has(I)


def test_singularities_that_do_not_matter():
    assert jf.matrix_function([[0, 0], [0, 4]], sympy.sqrt) == sympy.diag(0, 2)
    assert jf.matrix_function([[0, 1], [0, 0]], Lambda(x, (exp(x) - 1) / x)) == Matrix(
        [[1, Rational(1, 2)], [0, 1]]
    )


@pytest.mark.parametrize(
    ("A", "f"),
    [
        ([[0]], sympy.log),
        ([[0, 1], [0, 0]], sympy.sqrt),
        ([[1]], Lambda(x, 1 / (x - 1))),
        ([[0, -1], [1, 0]], Lambda(x, 1 / (x - I))),
        (CUBIC, Lambda(x, 1 / (x**3 - x - 1))),
        ([[1, 1], [1, 0]], Lambda(x, sympy.log(x**2 - x - 1))),
    ],
)
def test_singularities_that_matter(A, f):
    with pytest.raises(jf.InputError, match="singular at the eigenvalue"):
        jf.matrix_function(A, f)


def test_bad_arguments():
    for call in (
        lambda: jf.expm([[1]], "t"),
        lambda: jf.matrix_function([[1]], "sin"),
        lambda: jf.expm([[1]], modulus=5),
    ):
        with pytest.raises(jf.InputError):
            call()


def test_sympy_is_optional():
    code = (
        "import sys, jordan_fast as jf; str(jf.jordan_form([[0, 2], [1, 0]]).P)\n"
        "print({'sympy', 'matplotlib', 'distributed'} & set(sys.modules)); "
        "sys.modules['sympy'] = None; jf.expm([[1]])"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert run.stdout.strip() == "set()"
    assert 'pip install "sympy"' in run.stderr


def test_only_a_principal_root_is_taken_for_one():
    root = jf.matrix_power(CUBIC, "1/2")
    radicand, order = as_root(root, Settings())
    assert (radicand.matrix.exact.tolist(), order) == (CUBIC.tolist(), 2)
    for other in (-root, root + sympy.eye(3), jf.matrix_power(CUBIC, "3/2"), jf.expm(CUBIC)):
        assert as_root(other, Settings()) is None


def test_a_power_of_a_root_finds_one_form(monkeypatch):
    root, calls, decompose = jf.matrix_power(CUBIC, "1/2"), [], driver.decompose
    monkeypatch.setattr(driver, "decompose", lambda *job: calls.append(job) or decompose(*job))
    cube = jf.matrix_power(root, 3)
    assert len(calls) == 1
    assert_close(cube, jf.numeric.matrix_power(CUBIC, 1.5))


def test_infinity_may_end_a_range_in_f():
    f = Lambda(x, sympy.Integral(exp(-x * t), (t, 0, sympy.oo)))
    assert jf.matrix_function([[2, 1], [0, 2]], f).doit() == Matrix([[2, 1], [0, 2]]).inv()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: jf.matrix_power(x, 2), "not a matrix"),
        (lambda: jf.matrix_power([[1]], sympy.nan), "k is nan"),
        (lambda: jf.expm([[1]], sympy.zoo), "t is zoo"),
        (lambda: jf.matrix_function([[1]], lambda z: Matrix([z])), "one number to another"),
        (lambda: jf.matrix_power([["log(4) - 2*log(2)"]], -1), "cannot be told whether the matrix"),
        (lambda: jf.matrix_function([[x, 1], [0, x]], sympy.Abs), "gives no value"),
        (lambda: jf.matrix_function([[0, 1], [0, 0]], sympy.Abs), "is singular"),
        (
            lambda: jf.matrix_function([[0, 2], [1, 0]], Lambda(x, sin(x**2 - 2) / (x**2 - 2))),
            "gives no",
        ),
        (lambda: jf.numeric.matrix_power(np.eye(4, k=1), "log(4)/log(2)"), "cannot be told"),
        (lambda: jf.numeric.matrix_power([[0]], "I"), "real part is above 0"),
    ],
)
def test_a_refusal_says_only_what_is_known(call, words):
    with pytest.raises(jf.InputError, match=words):
        call()


@pytest.mark.parametrize("constant", ["pi", "log(2)", "sqrt(2)"])
def test_no_refusal_blames_parameters_for_a_constant(constant):
    calls = [jf.numeric.logm, jf.numeric.sqrtm, lambda A: jf.matrix_function(A, sympy.log)]
    for module in (jf, jf.numeric):
        calls += [partial(module.matrix_power, k=k) for k in (-1, "1/2", sympy.oo)]
        calls.append(partial(module.expm, t=sympy.oo))
    for call in calls:
        with pytest.raises(jf.InputError, match=r"singular|without bound") as refusal:
            call([[0, constant, 0], [0, 0, 0], [0, 0, f"2*{constant}"]])
        assert "parameter" not in str(refusal.value)


@pytest.mark.parametrize("long", [2**31, 2**64])
def test_a_long_coefficient_beside_a_parameter(long):
    for A in (Matrix([[x, long], [long, x]]), Matrix([[x, x - long], [0, long]])):
        assert jf.matrix_power(A, k).subs(k, 3).applyfunc(sympy.cancel) == (A**3).expand()
