"""A limit with parameters is given only if it holds at all the values that are declared."""

import random
from itertools import product

import numpy as np
import pytest
import sympy
from scipy.linalg import expm
from sympy import I, Matrix, oo

import jordan_fast as jf
from jordan_fast._domains.functions.declared import signs_of
from jordan_fast._engine.settings import Settings
from jordan_fast._forms import power_limits
from jordan_fast._input.containers import exact_matrix
from jordan_fast._notation.sympy_trees import matrix_to_sympy

p, q, r = sympy.symbols("p q r", positive=True)
n, z = sympy.Symbol("n", negative=True), sympy.Symbol("z", nonnegative=True)
w, u = sympy.Symbol("w", real=True), sympy.Symbol("u")
y = sympy.Symbol("y", imaginary=True)
HALF = sympy.S.Half
VALUES = {p: (HALF, 1, 3), q: (HALF, 1, 3), r: (1, 9), n: (-1, -3), z: (0, 2), w: (-1, 0, 2)}
VALUES |= {u: (1, -3, 3 * I), y: (I / 2, -3 * I)}
STOCHASTIC = Matrix([[1, p], [q, 1]]).multiply_elementwise(
    Matrix(2, 2, lambda i, _: 1 / (1 + (p, q)[i]))
)


def points(formula):
    names = sorted(formula.free_symbols, key=str)
    return [dict(zip(names, values)) for values in product(*(VALUES[name] for name in names))]


def limit(A, process, sign=1):
    return matrix_to_sympy(power_limits.limit(exact_matrix(A), Settings(), process, sign))


ATOMS = [p, n, z, w, -q, w**2, (p - q) ** 2, 1 / n, sympy.exp(w), sympy.sqrt(z), 1 - sympy.sqrt(2)]
ATOMS += [sympy.exp(x) - k for x in (p, -p, z, n, p * q) for k in (1, 2)]


@pytest.mark.parametrize("first", ATOMS, ids=str)
def test_the_signs_hold_every_sign_that_occurs(first):
    for second in ATOMS[:7]:
        for formula in (first + second, first * second):
            if formula.free_symbols:
                signs = signs_of(exact_matrix([[formula]]).exact[0, 0])
                assert {sympy.sign(formula.subs(point)) for point in points(formula)} <= signs


RADICANDS = [1 - p / (1 + p), 1 - sympy.exp(-p), 1 + z, z, w**2 + 1, -1 / n, 1 / (1 + w**2), w]


@pytest.mark.parametrize("radicand", RADICANDS, ids=str)
def test_the_signs_of_a_sum_with_a_root_hold_every_sign_that_occurs(radicand):
    for first, weight in product([0, 1, -1, z, 1 + p, sympy.sqrt(1 + q)], [1, -1, n, w]):
        formula = first + weight * sympy.sqrt(radicand)
        if (signs := signs_of(exact_matrix([[formula]]).exact[0, 0])) is not None:
            assert {sympy.sign(formula.xreplace(point)) for point in points(formula)} <= signs


SETTLING = {
    "damping": ([[1, 0], [1, sympy.sqrt(1 - sympy.exp(-p))]], power_limits.POWERS, 1),
    "root of a share": ([[sympy.sqrt(1 - p / (1 + p))]], power_limits.POWERS, 1),
    "inverse root": ([[-1 / sympy.sqrt(1 + p)]], power_limits.POWERS, 1),
    "two states": ([[-p, p], [q, -q]], power_limits.FLOW, 1),
    "cycle": ([[-p, p, 0], [0, -q, q], [r, 0, -r]], power_limits.FLOW, 1),
    "absorbing": ([[0, 0, 0], [p, -p - q, q], [0, 0, 0]], power_limits.FLOW, 1),
    "compartments": ([[-p - r, q, 0], [p, -q, 0], [r, 0, 0]], power_limits.FLOW, 1),
    "volumes": ([[-p - 1, p * r], [q / r, -q]], power_limits.FLOW, 1),
    "optional leak": ([[-p - z, p, 0], [q, -q - 1, 1], [0, 0, 0]], power_limits.FLOW, 1),
    "oscillator": ([[0, 1, 0], [-p / r, -q / r, 1], [0, 0, 0]], power_limits.FLOW, 1),
    "precession": ([[-p + I * w, 1], [0, 0]], power_limits.FLOW, 1),
    "third order": ([[0, 1, 0], [0, 0, 1], [-p, -p - 1, -q - 1]], power_limits.FLOW, 1),
    "backwards": ([[-n, n], [-q, q]], power_limits.FLOW, -1),
    "steps": (STOCHASTIC, power_limits.POWERS, 1),
    "sampled decay": ([[sympy.exp(-p), 1 - sympy.exp(-p)], [0, 1]], power_limits.POWERS, 1),
    "alternating": ([[-p / (1 + p), 1], [0, 1]], power_limits.POWERS, 1),
    "inverse steps": ([[n - 1, 1, 0], [0, 1, 0], [0, 1, 1 + p]], power_limits.POWERS, -1),
}


@pytest.mark.parametrize("name", SETTLING)
def test_a_limit_is_that_at_each_declared_value(name):
    rows, process, sign = SETTLING[name]
    found = limit(rows, process, sign)
    for point in points(Matrix(rows)):
        assert found.subs(point).expand() == limit(Matrix(rows).subs(point), process, sign)


@pytest.mark.filterwarnings("ignore::jordan_fast.ReadWarning")
@pytest.mark.parametrize(
    "process", [power_limits.FLOW, power_limits.POWERS], ids=["flow", "powers"]
)
@pytest.mark.parametrize("sign", [1, -1])
def test_no_small_matrix_gets_a_limit_that_fails_somewhere(process, sign):
    share = p / (1 + p)
    for a, b, c in product([0, -p, 1 - share, p + 1], [1, share, z, -q], [0, 1, share]):
        A = Matrix([[a, b], [c, -c if process.fixed == 0 else 1 - c]])
        try:
            found = limit(A, process, sign)
        except jf.InputError:
            continue
        for point in points(A):
            assert found.subs(point) == limit(A.subs(point), process, sign)


@pytest.mark.parametrize(
    ("function", "rows", "message"),
    [
        (jf.matrix_power, [[1 - p, p], [q, 1 - q]], r"depends on whether '.*2.*' is positive"),
        (jf.expm, [[-u, u], [1, -1]], r"depends on whether 'u \+ 1'.*declare u positive"),
        (jf.expm, [[-z, z], [0, 0]], "depends on whether 'z' is positive"),
        (jf.expm, [[0, 1, 0], [0, 0, 1], [-p, -q, -r]], r"depends on whether .*q\*r"),
        (jf.expm, [[I * u - p]], "has a negative real part.*declare u real"),
        (jf.matrix_power, [[sympy.exp(I * w) / 2]], "has a size below 1.*show; give"),
        (jf.expm, [[sympy.cos(w) - 1]], "is positive.*show; give"),
        (jf.matrix_power, [[sympy.exp(-z)]], "is positive"),
        (jf.expm, [[-1, y], [y, -1]], "show; give"),
        (jf.expm, [[n + 1]], "show; give"),
        (jf.matrix_power, [[u]], r"whether '1 - u' and 'u \+ 1' are positive"),
        (jf.expm, [[0, p], [-p, 0]], "has no limit"),
        (jf.matrix_power, [[1 + sympy.sqrt(1 - p / (1 + p))]], "has no limit"),
        (jf.matrix_power, [[0, p], [1 / p, 0]], "has no limit"),
        (jf.matrix_power, [[1, p], [0, 1]], "block of size 2"),
    ],
)
def test_a_refusal_says_what_the_limit_depends_on(function, rows, message):
    with pytest.raises(jf.InputError, match=message):
        function(rows, oo)


COUPLINGS = [p, n, z, w, u, y, I * w, sympy.sqrt(w), sympy.sqrt(n), sympy.sqrt(p), sympy.cos(y)]
COUPLINGS += [sympy.exp(I * w), sympy.exp(I), sympy.acos(3), sympy.asin(p), sympy.log(n), sympy.pi]


def entries_with_a_limit(A):
    """Check each limit that is given against the flow at a late time, and count them."""
    try:
        found = jf.expm(A, oo)
    except jf.InputError:
        return 0
    for point in points(A):
        late, later = (expm(t * np.array(A.subs(point), complex)) for t in (60, 70))
        for entry, before, after in zip(found.subs(point), late.flat, later.flat, strict=True):
            assert not entry.has(sympy.nan, sympy.zoo), A
            if entry.is_finite:
                assert abs(after - complex(entry)) <= abs(before - complex(entry)) / 2 + 1e-9, A
                assert abs(after - complex(entry)) < 1e-2, A
            elif entry in (oo, -oo):
                assert after.real * int(sympy.sign(entry)) > abs(before), A
    return len(found)


@pytest.mark.parametrize("c", COUPLINGS, ids=str)
def test_a_wave_dies_away_only_if_its_frequency_is_real(c):
    for wave in (Matrix([[-HALF, c], [-c, -HALF]]), Matrix([[-2, 5], [-c, -2]])):
        entries_with_a_limit(wave)
    beside_growth = sympy.diag(Matrix([[-HALF, c], [-c, -HALF]]), 1)
    assert bool(entries_with_a_limit(beside_growth)) >= bool(c.is_real)


def test_random_flows_tend_to_the_limits_that_are_given():
    generator, count = random.Random(1), 0
    for _ in range(60):
        c, d = generator.choices(COUPLINGS, k=2)
        a, b = generator.choices([-1, -1, -p, n, 0, 1, -1 + I * c], k=2)
        below = generator.choice([0, c, -c, -1, -(c**2)])
        A = Matrix([[a, c, d], [below, generator.choice([a, b]), 0], [0, 0, b]])
        count += bool(entries_with_a_limit(A))
    assert count >= 10


@pytest.mark.parametrize("c", [z, w, u, p - q, (p - q) ** 2, z / (1 + p), sympy.sin(p)], ids=str)
def test_growth_that_may_vanish_is_refused(c):
    for rate, sign in product([1, r], [1, -1]):
        with pytest.raises(jf.InputError, match="depends on the sign of"):
            jf.expm(Matrix([[rate, 0], [c, -1]]) * sign, sign * oo)


@pytest.mark.parametrize("c", [p, n, p + z, 1 / (p + q), sympy.exp(w)], ids=str)
def test_growth_of_a_known_sign_is_infinite(c):
    assert jf.expm([[r, 0], [c, -1]], oo) == Matrix([[oo, 0], [sympy.sign(c) * oo, 0]])


@pytest.mark.parametrize("t", [oo * w, oo + u, oo * I, sympy.zoo], ids=str)
def test_an_infinity_without_a_sign_is_refused(t):
    with pytest.raises(jf.InputError, match="give a number"):
        jf.expm([[-1, 1], [-1, -1]], t)


@pytest.mark.parametrize(
    "wave", [sympy.cos(w), -sympy.sin(w), sympy.sin(w) * sympy.cos(p)], ids=str
)
def test_a_constant_outweighs_a_wave(wave):
    for constant, weight, rest in product([-2, -1, HALF, 1, 2], [1, -HALF], [0, z, n]):
        formula = constant + weight * wave + rest
        signs = signs_of(exact_matrix([[formula]]).exact[0, 0])
        angles = [0, sympy.pi / 2, sympy.pi, 3 * sympy.pi / 2]
        places = product(angles, [sympy.pi, 2 * sympy.pi], VALUES[z], VALUES[n])
        found = {sympy.sign(formula.xreplace(dict(zip((w, p, z, n), at)))) for at in places}
        assert found <= signs and (rest or len(found) > 1 or signs == found)


@pytest.mark.parametrize(
    "rate",
    [sympy.sqrt(p), sympy.sqrt(2) * p, sympy.sqrt(p + q), sympy.cbrt(p), 2 + sympy.sin(p)],
    ids=str,
)
def test_a_limit_has_no_false_pole(rate):
    A, expected = Matrix([[-rate, q], [rate, -q]]), Matrix([[q, q], [rate, rate]]) / (q + rate)
    assert jf.expm(A, oo) == expected
    assert jf.expm(A, oo, right=0) == expected[:, 0]


def test_a_value_is_put_in_at_a_false_pole():
    (eigenvalue,) = jf.jordan_form([[1 / (1 + sympy.sqrt(p))]]).eigenvalues
    assert eigenvalue.subs({p: 1}) == HALF
    with pytest.raises(jf.InputError, match="divides by zero"):
        (eigenvalue / (1 - 2 * eigenvalue)).subs({p: 1})


def test_sums_over_the_roots_of_two_complex_factors_can_be_sorted():
    t = sympy.Symbol("t")
    cubics = [Matrix([[0, 1, 0], [0, 0, 1], [-p, -I * k * q, -1]]) for k in (1, 2)]
    A = sympy.diag(*cubics)
    A[0, 3] = 1
    at = {p: 1, q: 2}
    value = jf.expm(A, t)[0, 5].subs(at).subs(t, 1)
    assert complex(value) == pytest.approx(expm(np.array(A.subs(at), complex))[0, 5])
    with pytest.raises(jf.InputError, match="limit"):
        jf.expm(A, oo)
