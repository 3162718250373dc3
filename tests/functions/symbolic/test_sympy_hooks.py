"""Whatever SymPy does with a root, a sum over roots or a discriminant is right, or is refused.

SymPy's functions and the hooks that our classes inherit are enumerated. The judge is mpmath, which
knows each sample as a function of `a` without any of our code.
"""

import inspect
import pickle
import warnings
from functools import cache
from typing import NamedTuple

import mpmath
import numpy as np
import pytest
import sympy
from sympy import I, Rational, oo

import jordan_fast as jf
from jordan_fast._notation.unevaluated import Discriminant, IndexedRoot

a, b = sympy.symbols("a b")
POINT = Rational(3, 7)
STABLE = [[0, 1, 0], [0, 0, 1], [-1, -2, -1]]
REFUSALS = (ValueError, NotImplementedError, sympy.PoleError)


def root_of(index, *lower):
    def key(root):
        is_real = abs(root.imag) < mpmath.mpf(10) ** (-mpmath.mp.dps // 2 - 5)
        return not is_real, round(float(root.real), 20), abs(float(root.imag)), root.imag

    d = len(lower)
    companion = mpmath.matrix([*np.eye(d, dtype=int)[1:].tolist(), [-c for c in lower]])
    return sorted(mpmath.eig(companion, right=False), key=key)[index]


def flow(rows, time):
    return mpmath.expm(mpmath.matrix(rows) * time)


class Sample(NamedTuple):
    expression: sympy.Expr
    judge: object


SAMPLES = {
    "a real root": lambda: (IndexedRoot(0, -a, 1, 0), lambda v: root_of(0, -v, 1, 0)),
    "a complex root": lambda: (IndexedRoot(2, 1, a, 1), lambda v: root_of(2, 1, v, 1)),
    "a sum": lambda: (jf.expm(STABLE, a)[0, 1], lambda v: flow(STABLE, v)[0, 1]),
    "a sum whose roots move": lambda: (
        jf.expm([[0, 1, 0], [0, 0, 1], [a, -1, 0]])[0, 2],
        lambda v: flow([[0, 1, 0], [0, 0, 1], [v, -1, 0]], 1)[0, 2],
    ),
    "a holder of sums": lambda: (
        2 * jf.expm(STABLE, a)[0, 1] ** 2 + I * a,
        lambda v: 2 * flow(STABLE, v)[0, 1] ** 2 + 1j * v,
    ),
    "a discriminant": lambda: (Discriminant(a, a, 0, 1), lambda v: -4 * v**3 - 27 * v**2),
}


@pytest.fixture(params=SAMPLES, scope="module")
def sample(request):
    with mpmath.workdps(40):
        yield Sample(*SAMPLES[request.param]())


def at(expression, point=POINT):
    return sympy.sympify(expression).subs(a, point).evalf(30)


def is_close(found, expected, digits=20):
    return abs(mpmath.mpmathify(found) - expected) < 10**-digits * (1 + abs(expected))


def exactly(number):
    return mpmath.mpf(number.p) / number.q


@cache
def rewriters():
    """Find the functions and methods of SymPy that return their argument in another form."""
    words = "simp expand factor collect together cancel denest fold cse doit normal rewrite"
    plain = I * sympy.sin(a) + sympy.exp(a)
    functions = {name: getattr(sympy, name) for name in sympy.__all__}
    functions |= {f".{name}": getattr(sympy.Expr, name) for name in dir(sympy.Expr)}
    found = {}
    for name, function in functions.items():
        is_named = any(word in name for word in f"{words} N nfloat refine fu as_ copy".split())
        if inspect.isfunction(function) and is_named and "._" not in name and "init_" not in name:
            try:
                with warnings.catch_warnings(action="ignore"):
                    if is_close(at(function(plain)), mpmath.mpmathify(at(plain)), 12):
                        found[name] = function
            except Exception:
                continue
    return found


def test_rewriting_keeps_the_value(sample):
    expected = sample.judge(exactly(POINT))
    assert len(rewriters()) > 40 and is_close(at(sample.expression), expected)
    for name, function in rewriters().items():
        if name.startswith("."):
            function = getattr(type(sample.expression), name[1:])
        if name.lstrip(".") in ("simplify", "doit") and sample.expression.has(sympy.RootSum):
            continue  # they write a term for each root, which takes seconds
        result = function(sample.expression)
        assert result == sample.expression or is_close(at(result), expected, 12), name


def test_common_subexpressions_and_code(sample):
    expression, values = sample.expression, [0.25, 1.5]
    pair = [expression + 1, expression * expression.diff(a)]
    shared, (first, _) = sympy.cse(pair)
    assert is_close(at(first.subs(shared[::-1])), sample.judge(exactly(POINT)) + 1)
    expected = [complex(sample.judge(mpmath.mpf(v))) for v in values]
    for options in ({}, {"cse": True}, {"modules": "numpy"}):
        assert np.allclose(sympy.lambdify(a, expression, **options)(np.array(values)), expected)
    precise = sympy.lambdify(a, expression, "mpmath")(exactly(POINT))
    assert is_close(precise, sample.judge(exactly(POINT)), 30)
    assert is_close(at(pickle.loads(pickle.dumps(expression))), sample.judge(exactly(POINT)))


def taylor(f, point, count):
    return mpmath.taylor(f, point, count - 1, h=mpmath.mpf(10) ** -15)


def check_series(e, f):
    for point in (0, 1):
        terms = sympy.series(e, a, point, 3).removeO()
        for k, expected in enumerate(taylor(f, point, 3)):
            assert is_close(at(terms.diff(a, k), point) / sympy.factorial(k), expected, 10)


def check_leading_term(e, f):
    k, expected = next((k, c) for k, c in enumerate(taylor(f, 0, 4)) if abs(c) > 1e-9)
    assert is_close(at(e.as_leading_term(a) / a**k), expected, 10)
    assert is_close(at(sympy.limit(e / a**k, a, 0)), expected, 10)


def check_derivatives(e, f):
    for k, expected in enumerate(taylor(f, exactly(POINT), 3)):
        assert is_close(at(e.diff(a, k)) / sympy.factorial(k), expected, 10)


def check_parts(e, f):
    value = mpmath.mpc(f(exactly(POINT)))
    real, imaginary = e.as_real_imag()
    for result, expected in (
        (real, value.real),
        (imaginary, value.imag),
        (sympy.conjugate(e), value.conjugate()),
        (sympy.adjoint(e), value.conjugate()),
        (sympy.transpose(e), value),
        (e.expand(complex=True), value),
        (sympy.sqrt(e**2), mpmath.sqrt(value**2)),
    ):
        assert is_close(at(result), expected), result


def check_assumptions(e, f):
    value, number = mpmath.mpc(f(exactly(POINT))), e.subs(a, POINT)
    is_real = abs(value.imag) < 1e-25
    assert e.free_symbols == {a} and not number.free_symbols and e.is_commutative
    assert e.is_positive is None and e.is_real is None and e.is_zero is None
    assert number.is_positive in (None, is_real and value.real > 0)
    assert number.is_negative in (None, is_real and value.real < 0)
    assert number.is_real in (None, is_real) and not number.is_zero
    assert is_real or not number.is_comparable
    claims = e.is_polynomial(a), e.is_rational_function(a), e.is_algebraic_expr(a)
    assert isinstance(e, Discriminant) or not any(claims)


def check_substitution(e, f):
    for moved in (e.subs(a, b).subs(b, 0.5), e.xreplace({a: Rational(1, 2)}), e.subs(a, a / 2)):
        assert is_close(at(moved, 1), f(mpmath.mpf(0.5)), 13)
    assert is_close(at(e._eval_interval(a, *sympy.sympify([1, 2]))), f(2) - f(1))
    assert is_close(at(e.rewrite(sympy.cos)), f(exactly(POINT)))


def check_infinity(e, f):
    try:
        limit = sympy.limit(e / a, a, oo)
    except REFUSALS:
        return
    if not limit.has(sympy.Limit) and limit.is_finite:
        assert is_close(limit.evalf(), f(mpmath.mpf(10) ** 6) / 10**6, 3)


CHECKS = {
    check_series: "nseries lseries is_meromorphic",
    check_leading_term: "as_leading_term",
    check_infinity: "aseries rewrite_as_tractable",
    check_derivatives: "derivative derivative_n_times derivative_matrix_lines",
    check_parts: "conjugate adjoint transpose expand_complex power",
    check_substitution: "subs evalf interval rewrite",
    check_assumptions: """is_commutative is_comparable is_polynomial is_rational_function
    is_algebraic_expr is_extended_negative is_extended_positive is_extended_positive_negative""",
}


@pytest.mark.parametrize("check", CHECKS)
def test_each_hook(sample, check):
    check(*sample)


@pytest.mark.skipif(not sympy.__version__.startswith("1.14"), reason="later ones may add hooks")
def test_no_hook_is_left_out():
    covered = {f"_eval_{name}" for names in CHECKS.values() for name in names.split()}
    for kind in (IndexedRoot, Discriminant, type(jf.expm(STABLE, a)[0, 1])):
        hooks = {name for name in dir(kind) if name.startswith("_eval_")}
        assert hooks - covered <= {"_eval_Integral"}  # test_calculus.py has the integrals


def test_a_root_is_not_taken_for_a_constant():
    root = IndexedRoot(0, -a, 1, 0)
    for call in (sympy.solve, sympy.periodicity):
        with pytest.raises(REFUSALS):
            call(root - 1, a)


EXCEPTIONAL = {  # the lower coefficients of a polynomial whose roots meet, swap or leave at a = 0
    "three meet": (-a, 0, 0),
    "two meet": (-a, a, -1),
    "a pair passes another": (4 + a**2, -2 * a, 5 + a**2, -2 * a),
    "a real root leaves the axis": (I * a - 6, 11, -6),
    "a pole": (1 / a, 1, 0),
    "a branch point": (sympy.sqrt(a) - 1, 1, 0),
}


@pytest.mark.parametrize("name", EXCEPTIONAL)
def test_a_root_at_an_exceptional_point(name):
    lower, step = [*map(sympy.sympify, EXCEPTIONAL[name])], Rational(1, 10**9)
    for index in range(len(lower)):
        root = IndexedRoot(index, *lower)
        for side, direction in ((1, "+"), (-1, "-")):
            with mpmath.workdps(60):
                values = [mpmath.mpmathify(c.subs(a, side * step).evalf(60)) for c in lower]
                expected = root_of(index, *values)
            for call, digits in ((sympy.limit, 2), (sympy.series, 12)):
                try:
                    result = call(root, a, 0, dir=direction, **({"n": 2} if digits > 2 else {}))
                except jf.InputError as error:
                    assert "no series or limit is known" in str(error)
                else:
                    assert is_close(at(result.removeO(), side * step), expected, digits), index


def test_the_series_where_roots_meet():
    c = sympy.Symbol("c", positive=True)
    A = [[0, 1, 0], [0, 0, 1], [c, 0, 0]]
    root = sympy.sympify(list(jf.jordan_form(A).eigenvalues)[-1])
    turn = (-1 + sympy.sqrt(3) * I) / 2
    assert sympy.expand(sympy.series(root, c, 0, 3).removeO() - turn * sympy.cbrt(c)) == 0
    step = Rational(1, 10**9)
    for expression in (sympy.exp(root), 1 + c * root):
        terms = sympy.series(expression, c, 0, 2).removeO()
        assert abs((terms - expression).subs(c, step).evalf(30)) < 10 * step**2
    for expression in (jf.expm(A)[0, 0], root.subs(c, c * b)):
        with pytest.raises(jf.InputError, match="roots meet"):
            sympy.series(expression, c, 0, 3)
    assert sympy.limit(root, c, 0) == 0
    assert not sympy.limit(root / sympy.cbrt(c), c, 0).is_zero


def test_a_series_with_a_second_parameter_or_lasting_ties():
    for lower in ((a + b, 1, 0), (1, 0, 3 + a, 0), (a - sympy.pi, 1, 0)):
        for index in (0, 2):
            terms = sympy.series(IndexedRoot(index, *lower), a, 0, 3).removeO().subs(b, 2)
            near = [mpmath.mpmathify(at(sympy.sympify(c).subs(b, 2), 1e-4)) for c in lower]
            with mpmath.workdps(40):
                assert is_close(at(terms, 1e-4), root_of(index, *near), 11)


@pytest.mark.parametrize(
    "lower", [(2, 1, 3, 0), (4, 0, 5, 0), (0, 0, -1), (1, 0, 2, 0), (5, -4, 6, 0)]
)
def test_a_root_has_one_number_however_it_is_evaluated(lower):
    """SymPy's own order of complex roots is another, and balls cannot isolate a multiple root."""
    for index in range(len(lower)):
        root = IndexedRoot(index, a, *lower[1:])
        exact = complex(root.subs(a, lower[0]))
        assert np.isclose(complex(root.subs(a, float(lower[0])).evalf()), exact)
        assert np.isclose(sympy.lambdify(a, root)(lower[0]), exact)
        assert abs(np.polyval([1, *lower[::-1]], exact)) < 1e-9


def test_a_root_can_be_plotted():
    A = [[0, 1, 0], [0, 0, 1], [a, -1, 0]]
    root = sympy.sympify(next(iter(jf.jordan_structure(A).eigenvalues)))
    values = sympy.lambdify(a, root)(np.array([[2.0, 10.0], [0.0, np.nan]]))
    assert values[0].real.tolist() == [1, 2] and values[1, 0] == 0 and np.isnan(values[1, 1])
    assert sympy.lambdify(a, root)(np.array([2.0, 10.0])).dtype == float


def test_a_sum_has_no_false_value():
    x = sympy.Symbol("x")
    kind = type(jf.expm(STABLE, a)[0, 1])
    odd = kind(x**4 + x**2 + 3, sympy.Lambda(x, sympy.sin(x)))
    assert odd.evalf() == 0 and not odd.is_positive and not odd.is_negative
    constant = kind.new(sympy.PurePoly(x**3 + x + 1), sympy.Lambda(x, sympy.exp(x) + a))
    assert constant.diff(a) == 3
    A = sympy.Matrix.companion(sympy.Poly((x**3 + x + 1) ** 2 + a * x, x))
    slope = jf.expm(A)[0, 0].diff(a).subs(a, 0)
    assert slope.has(sympy.nan, sympy.zoo)
