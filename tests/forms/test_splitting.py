"""Branches are compared with eigenvalues to hundreds of digits, and with SymPy's series."""

import random
from fractions import Fraction

import mpmath
import papers
import pytest
import sympy
from sympy import I, Matrix, Rational, sqrt

import jordan_fast as jf

c = sympy.Symbol("c")
DIGITS = 200


def precise(number):
    if isinstance(number, sympy.Expr):
        return mpmath.mpc(*(mpmath.mpf(x) for x in number.evalf(DIGITS).as_real_imag()))
    if not hasattr(number, "enclosure"):
        return precise(number.to_sympy())
    ball = number.enclosure(4 * DIGITS)
    parts = (part.mid().man_exp() for part in (ball.real, ball.imag))
    return mpmath.mpc(*(mpmath.ldexp(int(m), int(e)) for m, e in parts))


def check(A, value):
    """Each branch must take one eigenvalue of its own, a step of 10^-20 further on."""
    branches = jf.jordan_structure(A).splitting({c: value})
    with mpmath.workdps(DIGITS):
        step = mpmath.mpf(10) ** -20
        numeric = sympy.lambdify(c, A, "mpmath")(precise(sympy.sympify(value)) + step)
        left = list(mpmath.eig(numeric, right=False))
        for eigenvalue, exponent, coefficient in branches:
            assert (exponent is None) == (coefficient == 0)
            term = precise(coefficient) * step ** mpmath.mpmathify(exponent or 1)
            expected = precise(eigenvalue) + term
            left.sort(key=lambda z: abs(z - expected))
            assert abs(left.pop(0) - expected) < abs(term) / 100 + 1e-35, (A, value)
    assert not left
    return branches


@pytest.mark.parametrize("seed", range(12))
def test_sparse_perturbations_of_jordan_blocks(seed):
    rng = random.Random(seed)
    n, value = rng.randint(2, 5), rng.choice([0, 0, Rational(1, 2), sqrt(2), I])
    A = Matrix(n, n, lambda i, j: rng.choice([0, 1, 1]) * int(j == i + 1) + int(i == j == 4))
    for _ in range(n):
        A[rng.randrange(n), rng.randrange(n)] += rng.choice([1, -2]) * (c - value) ** rng.randint(
            1, 2
        )
    check(A, value)


@pytest.mark.parametrize(
    ("A", "value", "exponents"),
    [
        (papers.bose_hubbard(5, 1, 1, c, roots=False), 0, ["1/3"] * 6),
        (papers.bose_hubbard(3, 1, 1, c), 0, ["1/3"] * 3 + ["1"]),
        (papers.trimer(c, 1, 1, 0), sqrt(2), ["1/2", "1/2", "None"]),
        (Matrix([[0, 1], [c**3, 0]]), 0, ["3/2"] * 2),
        (Matrix([[c, 1], [0, c]]), 7, ["1"] * 2),
        (Matrix([[0, 1, 0, 0], [2, 0, 1, 0], [0, 0, 0, 1], [c, 0, 2, 0]]), 0, ["1/2"] * 4),
        (Matrix([[1 / (c + I), 1], [c - I, -I / 2]]), I, ["1/2"] * 2),
        (Matrix([[0, 1, 0], [0, 0, 1], [c, 1, 0]]), 1, ["1"] * 3),
    ],
)
def test_known_exponents(A, value, exponents):
    assert [str(branch.exponent) for branch in check(A, value)] == exponents


@pytest.mark.parametrize("detuning", [Rational(1, 2), I])
def test_at_the_points_of_a_case(detuning):
    form = jf.jordan_structure(A := papers.trimer(c, 1, 1, detuning))
    for case in form.cases():
        point = case.points[-1]
        branches = form.splitting(point)
        assert sorted(branch.exponent for branch in branches) == [0.5, 0.5, 1]
        total = sum(complex(branch.eigenvalue) for branch in branches)
        assert total == pytest.approx(complex(A.trace()))


def test_at_a_value_of_high_degree():
    form = jf.jordan_structure([[0, 1], [c**67 - 2, 0]])
    point = form.cases()[0].points[0]
    lower, upper = form.splitting(point)
    assert (lower.eigenvalue, lower.exponent) == (0, Fraction(1, 2))
    assert complex(upper.coefficient) ** 2 == pytest.approx(67 * 2 ** (66 / 67))


@pytest.mark.parametrize(
    ("A", "value"),
    [
        (papers.trimer(sqrt(2), 1, 1, c), 0),
        (papers.trimer(c, 1, 1, Rational(1, 2)), sqrt(3) / 2),
        (Matrix([[0, 1, 0], [0, 0, 1], [c**2, -c, 0]]), 0),
    ],
)
def test_sympy_agrees(A, value):
    form = jf.jordan_structure(A)
    left = [(x.to_sympy(), Rational(e), z.to_sympy()) for x, e, z in form.splitting({c: value})]
    for root in map(sympy.sympify, form.eigenvalues):
        start = sympy.limit(root, c, value)
        t = sympy.Dummy(positive=True)
        terms = sympy.series(root, c, value, 2).removeO().subs(c, value + t)
        coefficient, exponent = sympy.expand(terms - start).leadterm(t)
        left.remove(
            next(
                (x, e, z)
                for x, e, z in left
                if e == exponent and abs(complex(x - start)) + abs(complex(z - coefficient)) < 1e-12
            )
        )
        limit = sympy.limit((root - start) / (c - value) ** exponent, c, value)
        assert complex(limit) == pytest.approx(complex(coefficient))
    assert not left


@pytest.mark.parametrize(
    ("rows", "values", "cause"),
    [
        ([[c, "d"], [0, 1]], {c: 0}, "one parameter"),
        ([[1]], {}, "one parameter"),
        ([[c]], {}, "give the value"),
        ([[c]], 0, "mapping"),
        ([[c]], {"q": 0}, "not a parameter"),
        ([[c]], {c: sympy.pi}, "algebraic number"),
        ([[sqrt(c)]], {c: 1}, "itself the parameter"),
        ([[0, 1 / c], [0, 0]], {c: 0}, "not defined"),
    ],
)
def test_what_is_refused(rows, values, cause):
    with pytest.raises(jf.InputError, match=cause):
        jf.jordan_structure(Matrix(rows)).splitting(values)


@pytest.mark.parametrize("coupling", [3, 4, 2])
def test_a_coefficient_high_in_a_tower_is_written_and_read_again(coupling):
    """Two oscillators with gain and loss, whose points and eigenvalues are both irrational."""
    A = Matrix([[0, 0, 1, 0], [0, 0, 0, 1], [-5, coupling, -c, 0], [coupling, -5, 0, c]])
    structure = jf.jordan_structure(A)
    for point in (point for case in structure.cases() for point in case.points):
        for branch in structure.splitting(point):
            for number in (branch.eigenvalue, branch.coefficient):
                assert complex(sympy.sympify(number)) == pytest.approx(complex(number))
                assert complex(jf.jordan_form([[str(number)]]).J[0, 0]) == complex(number)
