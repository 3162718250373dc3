"""Number fields, finite fields and algebraic eigenvalues."""

import cmath
import pickle

import flint
import numpy as np
import pytest
import sympy
import workloads
from flint import acb_mat, fmpq, fmpq_mat, fmpq_poly
from planting import FIELDS, HARD_CASES, check_planted, hard_case, planted_case, sizes

import jordan_fast as jf
from jordan_fast._expressions.roots import precision

CUBIC = [[0, 0, 1], [1, 0, 1], [0, 1, 0]]


@pytest.mark.parametrize("name", FIELDS)
def test_planted_blocks_come_back(name):
    for seed in range(60 if FIELDS[name].degree == 1 else 20):
        check_planted(name, seed)
    check_planted(name, 0, largest=70 if FIELDS[name].degree < 3 else 20)


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("seed", range(4))
def test_the_true_form(name, seed):
    A, blocks = planted_case(name, seed, largest=7)
    form = jf.jordan_form(A)
    assert len(form.blocks) == sum(factor.degree() for factor, _ in blocks)
    assert jf.verify(A, *form)
    n = A.nrows()
    for block in form.blocks:
        span = range(block.start, block.start + block.size)
        assert form.J[block.start, block.start] == block.eigenvalue
        for i in span:
            assert [sum(form.P_inv[i, k] * form.P[k, j] for k in range(n)) for j in span] == [
                int(i == j) for j in span
            ]
    assert pickle.loads(pickle.dumps(form)).P == form.P


@pytest.mark.parametrize("name", HARD_CASES)
def test_hard_cases(name):
    A, options = hard_case(name)
    form = jf.jordan_form(A, **options)
    assert jf.verify(A, *form, **options)
    found = {}
    for block in jf.rational_jordan_form(A, **options).blocks:
        found.setdefault(tuple(map(str, block.factor.coeffs())), []).append(block.size)
    if "blocks" in HARD_CASES[name]:
        assert found == {tuple(b["factor"]): b["sizes"] for b in HARD_CASES[name]["blocks"]}
    if not options["modulus"]:
        numbers = np.array(sympy.Matrix(A).evalf(30), complex)
        for P, J in (form.to_numpy(), (np.array(M.evalf(20), complex) for M in form.to_sympy())):
            assert np.abs(numbers @ P - P @ J).max() <= 1e-12 * np.abs(P).max() * max(
                1, np.abs(J).max()
            )


def test_an_algebraic_eigenvalue():
    real, below, above = (block.eigenvalue for block in jf.jordan_form(CUBIC).blocks)
    assert real.minpoly == fmpq_poly([-1, -1, 0, 1])
    assert [x.index for x in (real, below, above)] == [0, 1, 2]
    assert real**3 == real + 1 != above + 1
    assert real + below + above == 0
    assert complex(below) == complex(above).conjugate()
    assert float(real) == 1.324717957244746
    assert above.enclosure(3000).rel_accuracy_bits() >= 3000
    assert (
        len({real, above, real * 1, jf.jordan_form(np.transpose(CUBIC)).blocks[0].eigenvalue}) == 2
    )
    assert above.to_sympy() == sympy.CRootOf(sympy.Symbol("x") ** 3 - sympy.Symbol("x") - 1, 2)


def test_quadratics_become_radicals():
    _, J = jf.jordan_form([[1, 1], [1, 0]]).to_sympy()
    assert J == sympy.diag((1 - sympy.sqrt(5)) / 2, (1 + sympy.sqrt(5)) / 2)


@pytest.mark.parametrize("family", ["algebraic", "digraph", "dense"])
def test_balls_hold_the_exact_form(family):
    A, _ = workloads.make(family, 24)
    form = jf.jordan_form(A)
    P, J = form.to_acb(200)
    assert all(x.is_zero() or x.rel_accuracy_bits() >= 200 for x in P.entries() + J.entries())
    with precision(400):
        assert all(x.contains(0) for x in (acb_mat(A) * P - P * J).entries())
        assert not P.det().contains(0)
    assert flint.ctx.prec == 53


def test_close_roots_are_told_apart():
    P, J = jf.jordan_form([[1, 1], [fmpq(2, 10**80), 1]]).to_numpy()
    assert np.allclose(P[1] / P[0], [-(2**0.5) * 1e-40, 2**0.5 * 1e-40], rtol=1e-14, atol=0)
    assert J.dtype == np.float64


@pytest.mark.parametrize("eigenvalue", [0, "I"])
def test_chains_that_would_overflow_are_scaled(eigenvalue):
    A = [[eigenvalue, 10**200, 0], [0, eigenvalue, 10**200], [0, 0, eigenvalue]]
    P, _ = jf.jordan_form(A).to_numpy()
    assert np.allclose([P[0, 0] / P[1, 1], P[1, 1] / P[2, 2]], 1e200)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sqrt(2)/2 + sqrt(3) + sqrt(6)", 2**-0.5 + 3**0.5 + 6**0.5),
        ("exp(2*I*pi/5)", cmath.exp(0.4j * cmath.pi)),
        ("exp(-2*pi*I/12) + I", cmath.exp(-1j * cmath.pi / 6) + 1j),
        ("sqrt(-8)", 8**0.5 * 1j),
        ("(-8)^(1/3)", 2 * cmath.exp(1j * cmath.pi / 3)),
        ("1/(1 + sqrt(1 + sqrt(2)))", 1 / (1 + (1 + 2**0.5) ** 0.5)),
        ("cos(2*pi/7) - sin(pi/3)", (cmath.cos(2 * cmath.pi / 7) - 3**0.5 / 2)),
        ("sqrt(3 + 2*sqrt(2)) - sqrt(2)", 1),
        ("exp(2*I*pi/64)", cmath.exp(1j * cmath.pi / 32)),
        ("sqrt(2) + sqrt(3) + sqrt(5) + sqrt(7) + I", 2**0.5 + 3**0.5 + 5**0.5 + 7**0.5 + 1j),
    ],
)
def test_algebraic_entries(text, value):
    for entry in (text, sympy.sympify(text)):
        form = jf.jordan_form([[entry, 1], [0, entry]])
        assert [block.size for block in form.blocks] == [2]
        assert form.to_numpy()[1][0, 0] == pytest.approx(value)
    assert jf.jordan_form([[str(form.J[0, 0])]]).J[0, 0] == form.J[0, 0]


def test_several_roots_at_once():
    A = [["sqrt(2)", "sqrt(3)", 1], ["sqrt(5)", "I", "sqrt(7)"], [1, 0, "sqrt(6)"]]
    P, J = jf.jordan_form(A).to_numpy()
    assert np.allclose(np.array(sympy.Matrix(A), complex) @ P, P @ J)


@pytest.mark.parametrize(
    "entry", ["pi", "exp(1)", "2^sqrt(2)", "cos(1)", sympy.pi, sympy.log(2), sympy.E]
)
def test_a_transcendental_entry(entry):
    P, J = jf.jordan_form([[1, 2], [entry, 3]]).to_numpy()
    assert np.allclose(np.array([[1, 2], [float(sympy.sympify(entry)), 3]]) @ P, P @ J)


def test_the_types_of_finite_fields():
    assert isinstance(jf.jordan_form([[1]], modulus=2**64 - 59).P, flint.nmod_mat)
    assert isinstance(jf.jordan_form([[1]], modulus=2**89 - 1).P, flint.fmpz_mod_mat)
    assert (
        sizes(jf.jordan_form(flint.fmpz_mod_mat([[1, 7], [0, 8]], flint.fmpz_mod_ctx(7))))
        == [("1", 1)] * 2
    )
    assert sizes(jf.jordan_form([["1/2", 1], [0, -3]], modulus=7)) == [("4", 2)]
    root, conjugate = (
        block.eigenvalue for block in jf.jordan_form([[0, 1], [1, 1]], modulus=2).blocks
    )
    assert root**2 == conjugate == root + 1


@pytest.mark.parametrize(
    ("A", "modulus", "message"),
    [
        ([[1]], 6, "not prime"),
        ([[1]], 1, "not prime"),
        ([[1]], -7, "not prime"),
        ([[1]], 7.0, "integer"),
        (flint.nmod_mat([[1]], 9), None, "not prime"),
        (flint.nmod_mat([[1]], 5), 7, "both given"),
        ([[1, "1/14"], [0, 1]], 7, "row 1, column 2"),
        (fmpq_mat([[fmpq(1, 7)]]), 7, "denominator"),
        ([["I"]], 7, "integers or fractions"),
    ],
)
def test_a_bad_modulus(A, modulus, message):
    with pytest.raises(jf.InputError, match=message):
        jf.jordan_form(A, modulus=modulus)


@pytest.mark.parametrize("units", [(1,), (1, 1j)])
def test_two_large_factors(units):
    rng = np.random.default_rng(0)
    A = sum(unit * rng.integers(-3, 4, (37, 37)) for unit in units)
    A[17:, :17] = 0
    form = jf.rational_jordan_form(A)
    assert [block.factor.degree() for block in form.blocks] == [17, 20]
    assert jf.verify(A, *form)
    assert max(len(str(entry)) for entry in form.P.entries()) < 150
    assert jf.rational_jordan_form(form.J).P == form.P**0


def test_roots_that_sympy_scales():
    form = jf.jordan_form(np.array([[0, 0, 0, -1], [1, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0]]) * 3)
    values = [block.eigenvalue for block in form.blocks]
    assert [complex(value.to_sympy().evalf(8)) for value in values] == pytest.approx(
        list(map(complex, values))
    )
    assert jf.jordan_form([[values[1].to_sympy()]]).J[0, 0] == values[1]
