"""Roots and real logarithms, against brute force over small fields, SymPy and SciPy."""

import math
import pickle
import random
from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, combinations_with_replacement, product

import numpy as np
import pytest
import scipy.linalg
import sympy
from planting import FIELDS, plant, planted_case
from sympy import I, Matrix, diag, eye, sqrt
from sympy.utilities.iterables import partitions

import jordan_fast as jf
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._forms.roots.classes import Classes
from jordan_fast._forms.roots.eigenspaces import Eigenspace
from jordan_fast._input.wrappers import unwrapped
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain, block_matrix

a, b = sympy.symbols("a b", positive=True)
c = sympy.Symbol("c")


def sizes_of(n):
    for counts in partitions(n):
        yield sorted(Counter(counts).elements(), reverse=True)


def name_of(matrix, **options):
    """A name for the similarity class."""
    blocks = jf.jordan_structure(matrix, **options).blocks
    return tuple((str(block[0]), block[1]) for block in blocks)


def all_classes(field, n):
    """The rational form of each class of n x n matrices over a small field."""
    digits = product(range(field.characteristic), repeat=field.degree)
    elements = [field.element(coordinates) for coordinates in digits]
    monics = (field.poly([*low, 1]) for d in range(n) for low in product(elements, repeat=d + 1))
    factors = [f for f in monics if field.factor(f) == [(f, 1)]]
    chains = [Chain(f, size) for f in factors for size in range(1, n // f.degree() + 1)]

    def fillings(start, room):
        if not room:
            yield []
        for i in range(start, len(chains)):
            if chains[i].length <= room:
                yield from ([chains[i], *rest] for rest in fillings(i, room - chains[i].length))

    return [block_matrix(field, filling) for filling in fillings(0, n)]


@pytest.mark.parametrize(
    ("name", "n", "orders"),
    [("GF(2)", 4, (2, 3, 4, 6, 15)), ("GF(3)", 3, (2, 6, 8, 2 * 3**40)), ("GF(4)", 2, (2, 3, 10))],
)
def test_every_class_over_a_small_field(name, n, orders):
    field = FIELDS[name]
    options = {"field": field.characteristic**field.degree}
    forms = {name_of(form, **options): form for form in all_classes(field, n)}
    for k in orders:
        expected = defaultdict(list)
        for own, form in forms.items():
            expected[name_of(exact.power(form, k), **options)].append(own)
        for own, A in forms.items():
            roots = list(jf.matrix_roots(A, k, **options))
            assert all(unwrapped(X**k) == A for X in roots)
            assert sorted(name_of(X, **options) for X in roots) == sorted(expected[own])


@pytest.mark.parametrize("weave", [1, 2, 3, 5])
@pytest.mark.parametrize("solutions", [{1: 1}, {1: 2, 2: 1}, {2: 2}])
def test_the_classes_of_one_eigenvalue_are_all_numbered(weave, solutions):
    n, expected = 7, defaultdict(set)
    kinds = [
        (e, i, s) for e in solutions for i in range(solutions[e]) for s in range(1, 7 // e + 1)
    ]

    def fillings(start, room):
        yield ()
        for j, kind in list(enumerate(kinds))[start:]:
            if kind[0] * kind[2] <= room:
                yield from ((kind, *rest) for rest in fillings(j, room - kind[0] * kind[2]))

    for blocks in fillings(0, n):
        lengths = [len(range(r, s, weave)) for e, _, s in blocks for r in list(range(weave)) * e]
        expected[tuple(sorted(filter(None, lengths), reverse=True))].add(blocks)
    for sizes in (*sizes_of(n - 1), *sizes_of(n)):
        classes = Classes(sizes, solutions, weave)
        found = [tuple(sorted(classes.blocks(i))) for i in range(classes.total)]
        assert sorted(found) == sorted(expected[tuple(sizes)])


@pytest.mark.parametrize("name", [name for name in FIELDS if name.startswith("GF")])
def test_a_planted_root_is_found_over_a_finite_field(name):
    root, _ = planted_case(name, 0, largest=4)
    k = random.Random(name).choice((2, 3, 4))
    roots = jf.matrix_roots(root**k, k)
    assert sum(jf.is_similar(X, root) for X in roots) == 1


@cache
def rounded(root):
    return root.eval_approx(30)


def numbers(X, **values):
    """The entries, with each indexed root rounded first, since SymPy is slow to refine them."""
    X = X.subs({symbol: values[symbol.name] for symbol in X.free_symbols})
    X = X.xreplace({root: rounded(root) for root in X.atoms(sympy.CRootOf)})
    return np.array(X.evalf(20), complex)


def planted(*blocks):
    """A rational matrix with these factors, each by its lower coefficients, and sizes."""
    chains = [(QQ.poly([*lower, 1]), size) for lower, size in blocks]
    return Matrix(plant(QQ, chains, random.Random(1), shears=1).tolist())


def fingerprint(X, eigenvalues, k):
    """The ranks that give the blocks of X, if those are the eigenvalues of X^k."""
    solutions = [t ** (1 / k) * np.exp(2j * np.pi * j / k) for t in eigenvalues for j in range(k)]
    shifted = [X - y * np.eye(len(X)) for y in solutions]
    powers = [np.linalg.matrix_power(each, j) for each in shifted for j in (1, 2, 3)]
    return tuple(np.linalg.matrix_rank(power, 1e-8) for power in powers)


CUBIC = Matrix([[1, 2, 0], [0, 1, 3], [1, 0, 2]])
# A matrix, an order, and its numbers of complex and of real classes.
COUNTS = [
    (eye(2), 2, 3, 3),
    (eye(3), 3, 10, 2),
    (eye(2), 4, 10, 4),
    (-eye(2), 4, 10, 2),
    (-eye(3), 3, 10, 2),
    (diag(-1, -4), 2, 4, 0),
    (sympy.zeros(4), 3, 4, 4),
    (planted(([2], 2), ([2], 2)), 2, 3, 1),
    (planted(([2], 2), ([2], 1), ([2], 1)), 2, 6, 0),
    (planted(([0], 2), ([0], 1), ([0], 1), ([-3], 2)), 2, 2, 2),
    (planted(([0], 3), ([0], 1), ([-3], 1)), 2, 0, 0),
    (planted(([5, -2], 2)), 2, 4, 2),
    (planted(([5, 2], 1)), 3, 9, 3),
    (planted(([1, 0], 1), ([1, 0], 1)), 2, 9, 3),
    (planted(([-1, -1], 1), ([-1, -1], 1)), 2, 9, 3),
    (Matrix([[1, 2], [3, 4]]) ** 3, 3, 9, 1),
    (Matrix([[1, -2], [2, 1]]) ** 4, 4, 16, 4),
    (CUBIC, 2, 8, 4),
    (CUBIC**2, 2, 8, 4),
    (Matrix([[sqrt(2), -1], [3, 1]]), 2, 4, 2),
    (Matrix([[3 + 2 * sqrt(2), 1], [0, -sqrt(2)]]), 2, 4, 0),
    (Matrix([[I, 1], [2, 0]]), 2, 4, 0),
    (Matrix([[a, -b], [b, a]]), 3, 9, 3),
    (Matrix([[a, 1, 0], [0, a, 0], [0, b, sympy.pi]]), 2, 4, 4),
    (-a * eye(2), 2, 3, 1),
    (Matrix([[0, 1], [-a, 0]]), 2, 4, 2),
    (Matrix([[1, b], [a, -1]]), 3, 9, 1),
    (Matrix([[-a - 2 * b, b], [b, -b]]), 3, 9, 1),
    (Matrix([[5]]), 1, 1, 1),
]


@pytest.mark.parametrize(("A", "k", "total", "real_total"), COUNTS)
def test_complex_and_real_roots(A, k, total, real_total):
    target, classes = numbers(A, a=2, b=3), {}
    eigenvalues = [complex(t) for t in jf.jordan_form(A.subs({a: 2, b: 3})).eigenvalues]
    for real, expected in ((False, total), (True, real_total)):
        roots = [numbers(X, a=2, b=3) for X in jf.matrix_roots(A, k, real=real)]
        classes[real] = {fingerprint(X, eigenvalues, k) for X in roots}
        assert len(roots) == expected
        for X in roots:
            assert np.allclose(np.linalg.matrix_power(X, k), target)
            assert not (real and X.imag.any())
        if roots and not real and np.linalg.det(target):
            assert np.allclose(roots[0], numbers(jf.matrix_power(A, f"1/{k}"), a=2, b=3))
    assert classes[True] <= classes[False]
    assert (len(classes[False]), len(classes[True])) == (total, real_total)


def test_classes_with_equal_eigenvalues_differ_in_their_blocks():
    A = jf.random_matrix({4: [2, 1, 1], 0: [1, 1]}, seed=1)
    roots = list(jf.matrix_roots(A))
    assert all(X**2 == Matrix(A) for X in roots)
    assert len(set(map(name_of, roots))) == len(roots) == 2 * 3 * 2


@pytest.mark.parametrize("root", [Matrix([[1, 2], [3, 4]]), CUBIC, Matrix([[1 + I, 1], [0, 2]])])
def test_a_root_over_the_field_of_the_entries_is_written_there(root):
    assert root in jf.matrix_roots((root**2).expand())


@pytest.mark.parametrize("real", [False, True])
def test_the_principal_root_of_a_square_is_one_sum_over_the_eigenvalues(real):
    root = np.random.default_rng(1).integers(-5, 6, (5, 5))
    first = jf.matrix_roots(root @ root, real=real)[0]
    assert first.has(sympy.RootSum) and not first.has(sympy.CRootOf)
    assert np.allclose(numbers(first), scipy.linalg.sqrtm(root @ root))


def test_the_principal_root_is_that_of_sympy_and_scipy():
    A = Matrix([[5, 4, 2], [1, 3, 0], [0, 0, 2]])
    first = numbers(jf.matrix_roots(A, real=True)[0])
    assert np.allclose(first, numbers(A**sympy.S.Half))
    assert np.allclose(first, scipy.linalg.sqrtm(np.array(A, float)))


def test_parameters_of_any_sign():
    A = Matrix([[0, 1, 0], [c, 0, 0], [0, 1, c]])
    for X, value in product(jf.matrix_roots(A)[::3], (2, -3 + I)):
        assert np.allclose(np.linalg.matrix_power(numbers(X, c=value), 2), numbers(A, c=value))


def test_counts_that_no_list_could_hold():
    roots = jf.matrix_roots(diag(*range(1, 66)))
    assert roots and roots.total == 2**65 and "36,893,488,147,419,103,232" in repr(roots)
    assert next(reversed(roots)) == -next(iter(roots))
    with pytest.raises(OverflowError, match="total"):
        len(roots)
    k = 10**30
    roots = jf.matrix_roots(eye(3), k)
    assert roots.total == math.comb(k + 2, 3)
    assert roots[k // 2] == diag(1, 1, -1)
    assert jf.matrix_roots(sympy.zeros(30), k).total == sympy.partition(30)


def test_too_many_roots_of_an_eigenvalue_are_counted_but_not_listed():
    p = 2**61 - 1
    roots = jf.matrix_roots([[1]], p - 1, modulus=p)
    assert roots.total == p - 1
    with pytest.raises(jf.LimitError, match="in steps"):
        roots[1]


def test_the_result_is_a_sequence():
    roots = jf.matrix_roots([[1, 3], [0, 4]], progress=lambda *_: None)
    assert roots[1:3] == [roots[1], roots[-2]] and roots.k == 2
    assert roots.to_sympy() == list(pickle.loads(pickle.dumps(roots)))
    roots[0][0, 0] = 7
    assert roots[0][0, 0] == 1
    with pytest.raises(IndexError, match="There are 4"):
        roots[4]
    assert [X.shape for X in jf.matrix_roots([])] == [(0, 0)]
    assert [X.shape for X in jf.matrix_roots([], modulus=3).to_sympy()] == [(0, 0)]


def test_time_limits():
    with pytest.raises(jf.TimeLimitError):
        jf.matrix_roots(jf.SparseMatrix(3000, 3000, {}), 3000, timeout=0.05)
    roots = jf.matrix_roots(np.random.default_rng(0).integers(-9, 9, (40, 40)))
    with pytest.raises(jf.TimeLimitError):
        jf.within(0.05, lambda: roots[1])


def test_square_roots_that_no_field_holds():
    primes = list(sympy.primerange(20))
    A = diag(*range(1, 10)) + Matrix(9, 9, lambda i, j: sqrt(primes[i]) if j == i + 1 else 0)
    assert np.allclose(np.linalg.matrix_power(numbers(jf.matrix_roots(A)[5]), 2), numbers(A))
    assert np.allclose(scipy.linalg.expm(numbers(jf.real_logarithm(A))), numbers(A))


@pytest.mark.parametrize(
    "A",
    [
        planted(([2], 2), ([2], 2), ([-3], 2)),
        planted(([5, 2], 2)),
        planted(([-1, -1], 2), ([-1, -1], 2)),
        CUBIC,
        diag(-CUBIC, -CUBIC),
        Matrix([[sqrt(2), -1], [3, 1]]),
        Matrix([[sympy.pi, 1], [1, 2]]),
        Matrix([[-a, b], [-b, -a]]),
        diag(-a, b, -a),
        Matrix([[0, 1], [-a, 0]]),
        Matrix([[sqrt(a), 1], [0, b]]),
        Matrix([[sympy.cos(b), sympy.sin(b)], [-sympy.sin(b), sympy.cos(b)]]),
    ],
)
def test_real_logarithms(A):
    X, target = numbers(jf.real_logarithm(A), a=2, b=3), numbers(A, a=2, b=3)
    assert not X.imag.any()
    assert np.allclose(scipy.linalg.expm(X), target)
    if not any(t.real < 0 and abs(t.imag) < 1e-3 for t in np.linalg.eigvals(target)):
        assert np.allclose(X, scipy.linalg.logm(target))


def test_a_real_logarithm_exists_just_if_an_invertible_matrix_has_a_real_square_root():
    kinds = [(value, size) for value in (-1, 0, 2) for size in (1, 2)]
    for blocks in (each for n in (1, 2, 3) for each in combinations_with_replacement(kinds, n)):
        A = diag(*(Matrix.jordan_block(size, value) for value, size in blocks))
        X, roots = jf.real_logarithm(A), jf.matrix_roots(A, real=True)
        assert (X is not None) == (bool(roots) and all(value for value, _ in blocks))
        assert X is None or np.allclose(scipy.linalg.expm(np.array(X, float)), np.array(A, float))
    assert jf.real_logarithm([[I]]) is jf.real_logarithm(-CUBIC) is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: jf.matrix_roots(eye(2), 0), "1 or more"),
        (lambda: jf.matrix_roots(eye(2), -2), "inverse"),
        (lambda: jf.matrix_roots(eye(2), 0.5), "matrix_power"),
        (lambda: jf.matrix_roots(eye(2), True), "whole number"),
        (lambda: jf.matrix_roots(eye(2), real="no"), "True or False"),
        (lambda: jf.matrix_roots([[1, 2]]), "square"),
        (lambda: jf.matrix_roots(eye(2), real=True, modulus=5), "no real numbers"),
        (lambda: jf.matrix_roots([[c]], real=True), "declared signs"),
        (lambda: jf.matrix_roots([[0, 1], [c, 0]], real=True), "declared signs"),
        (lambda: jf.matrix_roots([[I * c]], real=True), "whether A is real"),
        (lambda: jf.matrix_roots(eye(2), charpoly="x^2"), "not the characteristic"),
        (lambda: jf.real_logarithm(eye(2), modulus=5), "leave out the modulus"),
        (lambda: jf.real_logarithm([[a - b]]), "declared signs"),
        (lambda: jf.matrix_power([[0, 1], [0, 0]], "1/2"), "matrix_roots"),
        (lambda: jf.matrix_power([[0, 1], [0, 0]], "2/3"), "matrix_roots"),
        (lambda: jf.matrix_power(eye(2), "1/2", modulus=5), "matrix_roots"),
        (lambda: jf.numeric.sqrtm(np.diag([1, 0], 1)), "matrix_roots"),
        (lambda: jf.numeric.matrix_power([[0, 1], [0, 0]], "2/3"), "matrix_roots"),
        (lambda: jf.matrix_function([[0]], sympy.log), "real_logarithm"),
        (lambda: jf.numeric.logm([[0]]), "real_logarithm"),
    ],
)
def test_refusals_say_what_to_do(call, message):
    with pytest.raises(jf.InputError, match=message):
        call()


@pytest.mark.parametrize("k", [2, 3])
@pytest.mark.parametrize(
    "beside", [[], [[2]], [[0]], [[0, 1], [0, 0]], [[3, 1], [0, 3]], [[1, -1], [1, 1]], None]
)
def test_a_rational_root_takes_no_arithmetic_in_a_large_field(beside, k, monkeypatch):
    cubic = sympy.Matrix([[9, 1, 0], [0, 9, 1], [1, 1, 9]])
    X = sympy.diag(cubic, cubic if beside is None else sympy.Matrix(beside))
    shear = sympy.Matrix(X.rows, X.rows, lambda i, j: i + j if i < j else int(i == j))
    X = shear * X * shear.inv()
    roots = jf.matrix_roots(X**k, k, real=True)
    rational = [root for root in roots if all(entry.is_Rational for entry in root)]
    assert all(root**k == X**k for root in rational)
    assert sum(jf.is_similar(root, X) for root in rational) == 1
    assert not any(jf.is_similar(*pair) for pair in combinations(rational, 2))
    monkeypatch.setattr(Eigenspace, "_basis", None)
    if X.det():
        assert roots[0] == X
