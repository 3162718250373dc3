"""What people ask of a matrix, taken to its end. The answers were found without jordan_fast."""

from fractions import Fraction

import numpy as np
import papers
import sympy
from sympy import Matrix, Rational, eye

import jordan_fast as jf

a, b, c, s, t = sympy.symbols("a b c s t", real=True)


def sparse(model, **options):
    return jf.SparseMatrix(model[0], model[0], model[1], **options)


def sizes_at(cases, values):
    """Return the sizes of the first case that holds at these values, or None if none does."""
    for case in cases:
        if all(sympy.simplify(sympy.sympify(f).subs(values)) == 0 for f in case.conditions):
            return sorted(map(list, case.sizes))
    return None


# Parameters


def test_a_textbook_exercise_in_two_parameters():
    cases = jf.jordan_structure([[a, 0, 0], [b, 0, 0], [1, 2, 1]]).cases()
    found = [
        sizes_at(cases, {a: u, b: v})
        for u, v in [(0, 0), (0, 5), (1, Rational(-1, 2)), (1, 5), (7, 5)]
    ]
    assert found == [[[1], [1, 1]], [[1], [2]], [[1], [1, 1]], [[1], [2]], None]


def test_the_trimers_exceptional_points_of_third_order():
    cases = jf.jordan_structure(papers.trimer(a, 1, 1, b)).cases()
    assert sizes_at(cases, {a: sympy.sqrt(2), b: 0}) == [[3]]
    assert sizes_at(cases, {a: sympy.sqrt(3) / 2, b: Rational(1, 2)}) == [[1], [2]]


def test_six_levels_split_into_two_triplets():
    branches = jf.jordan_structure(papers.bose_hubbard(5, 1, 1, c)).splitting({c: 0})
    assert [(branch.eigenvalue, branch.exponent) for branch in branches] == [
        (0, Fraction(1, 3))
    ] * 6


def test_a_limit_for_positive_rates():
    p, q = sympy.symbols("p q", positive=True)
    assert sympy.simplify(
        jf.expm([[-p, p], [q, -q]], sympy.oo) - Matrix([[q, p], [q, p]]) / (p + q)
    ).is_zero_matrix


# Pencils and polynomials


def test_two_carts_on_a_rod():
    A = [[0, 0, 1, 0, 0], [0, 0, 0, 1, 0], [-1, 0, 0, 0, 1], [0, 0, 0, 0, -1], [1, -1, 0, 0, 0]]
    form, start = jf.kronecker_form(A, sympy.diag(1, 1, 1, 1, 0)), Matrix([2, 2, 0, 0, 1])
    assert Matrix(form.consistent).rank() == Matrix(form.consistent).row_join(start).rank() == 2
    assert sympy.simplify((form.expm(t) * start)[0] - 2 * sympy.cos(t / sympy.sqrt(2))) == 0


def test_a_quadratic_problem_with_a_singular_mass():
    """From Tisseur and Meerbergen, "The quadratic eigenvalue problem"."""
    terms = [
        eye(3),
        Matrix([[1, -6, 0], [2, -7, 0], [0, 0, 0]]),
        Matrix([[0, 6, 0], [0, 6, 0], [0, 0, 1]]),
    ]
    form = jf.polynomial_form(terms)
    assert set(map(sympy.sympify, form.eigenvalues)) == {
        Rational(1, 3),
        Rational(1, 2),
        1,
        sympy.I,
        -sympy.I,
    }
    assert list(form.infinite) == [1]
    X, J = Matrix(form.X), Matrix(form.J)
    assert sum((term * X * J**k for k, term in enumerate(terms)), 0 * X).expand().is_zero_matrix


# One entry, orders, roots and lists


def test_a_generating_function():
    found = jf.matrix_function(
        sparse(papers.dominoes(4)), lambda z: 1 / (1 - s * z), left=0, right=0
    )[0, 0]
    assert sympy.cancel(
        found - (1 - s**2) / (1 - s - 5 * s**2 - s**3 + s**4)
    ) == 0 and not found.has(sympy.RootSum)


def test_the_area_under_a_curve():
    rates = sympy.symbols("k10 k12 k21 k13 k31", positive=True)
    assert (
        jf.matrix_function(papers.mammillary(*rates), lambda z: -1 / z, left=0, right=0)[0, 0]
        == 1 / rates[0]
    )


def test_a_mode_that_cannot_be_seen():
    A, B, C = map(
        Matrix, jf.minimal_realization(sympy.diag(-1, -2, -3), [[1], [1], [0]], [[1, 0, 1]])
    )
    assert A == Matrix([[-1]]) and C * B == Matrix([[1]])


def test_the_period_of_a_generator_and_a_jump_ahead():
    A = papers.xoshiro256()
    assert jf.multiplicative_order(A, modulus=2) == 2**256 - 1
    jumped = jf.matrix_power(A, 2**256 + 1, modulus=2, right=0)
    assert list(jumped) == list(np.array(A) @ np.array(A)[:, 0] % 2)


def test_square_roots():
    nilpotent = np.diag([1, 0], 1)
    assert [
        len(jf.matrix_roots(A)) for A in ([[1, 1], [0, 4]], eye(2), [[0, 1], [0, 0]], nilpotent)
    ] == [4, 3, 0, 1]
    assert jf.matrix_roots(nilpotent)[0] ** 2 == Matrix(nilpotent)
    assert len(jf.matrix_roots(-eye(2), real=True)) == 1


def test_real_logarithms():
    X = jf.real_logarithm(-eye(2))
    assert all(x.is_real for x in X) and sympy.simplify(X.exp()) == -eye(2)
    assert jf.real_logarithm([[-1, 1], [0, -1]]) is None


def test_the_endomorphisms_of_a_permutation_module():
    generators = [
        sparse(papers.on_subsets(p, 3)) for p in ([1, 0, *range(2, 8)], [*range(1, 8), 0])
    ]
    assert len(jf.centralizer(generators)) == 4
