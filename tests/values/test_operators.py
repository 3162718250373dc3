"""Every operator, with every kind of operand, means the same over every field, and stays in it."""

import operator
import pickle
import warnings
from fractions import Fraction

import flint
import galois
import mpmath
import numpy as np
import pandas as pd
import pytest
import scipy.linalg
import scipy.sparse
import sympy
from kinds import COMPLEX, CUBIC, DEFECTIVE, FINITE, KINDS, PARAMETRIC, Judge, sparse

import jordan_fast as jf

WHOLE = np.array([[2, -1, 0, 3], [9, 4, 1, 0], [0, 8, -6, 1], [1, 1, 2, 11]])
HALVES = [[Fraction(int(x), 2) for x in row] for row in WHOLE]
TABLES = {
    "lists": (WHOLE.tolist(), WHOLE),
    "array": (WHOLE, WHOLE),
    "fractions": (HALVES, HALVES),
    "floats": (WHOLE / 2, HALVES),
    "text": ([[str(x) for x in row] for row in HALVES], HALVES),
    "SymPy": (sympy.Matrix(HALVES), HALVES),
    "fmpz_mat": (flint.fmpz_mat(WHOLE.tolist()), WHOLE),
    "fmpq_mat": (flint.fmpq_mat(WHOLE.tolist()) / 2, HALVES),
    "ours": (sparse(HALVES).to_dense(), HALVES),
    "our sparse": (sparse(HALVES), HALVES),
    "SciPy": (scipy.sparse.csr_array(WHOLE), WHOLE),
    "pandas": (pd.DataFrame(WHOLE), WHOLE),
}
# On the left these work things out themselves, from our array, or else they are entrywise.
NOT_ON_THE_LEFT = ("SciPy", "pandas")
THREE_HALVES = [Fraction(3, 2), 1.5, np.float32(1.5), flint.fmpq(3, 2), sympy.Rational(3, 2)]
over_every_kind = pytest.mark.parametrize("kind", KINDS)


@over_every_kind
def test_a_matrix_and_any_table(kind):
    M, judge = KINDS[kind](), Judge(kind)
    X = judge.array(M)
    for name, (table, plain) in TABLES.items():
        Y = judge.array(plain)
        results = [(M + table, X + Y), (M - table, X - Y), (M @ table, X @ Y), (M * table, X @ Y)]
        if name not in NOT_ON_THE_LEFT:
            results += [(table + M, Y + X), (table - M, Y - X), (table @ M, Y @ X)]
            results += [] if isinstance(table, np.ndarray) else [(table * M, Y @ X)]
        for ours, expected in results:
            assert judge.agrees(ours, expected), name
            is_sympy = name == "SymPy" and kind != "roots over GF(7)"
            assert isinstance(ours, sympy.MatrixBase if is_sympy else jf.Matrix), name
        assert M != table and (M - M) + table == table, name


@over_every_kind
def test_a_matrix_and_any_number(kind):
    M, judge = KINDS[kind](), Judge(kind)
    expected = judge.array(M) * judge.number(Fraction(3, 2))
    for number in [*THREE_HALVES, jf.jordan_form([["3/2"]]).J[0, 0]]:
        for ours in (M * number, number * M, M / (1 / Fraction(3, 2)), M / number * Fraction(9, 4)):
            assert isinstance(ours, jf.Matrix) and judge.agrees(ours, expected), number
    for entry in M.entries()[:5]:
        assert judge.agrees(entry * M, judge.array(M) * judge.number(entry))
    assert sum([M, M]) == 2 * M and M and not M - M and M - M == 0 and M != 0
    for refused in (lambda: M + 1, lambda: 1 - M, lambda: M / M, lambda: 1 / M, lambda: M**0.5):
        with pytest.raises(TypeError):
            refused()
    with pytest.raises(ZeroDivisionError):
        M / 0


@over_every_kind
def test_a_scalar_and_any_number(kind):
    judge, y = Judge(kind), Judge(kind).number(Fraction(3, 2))
    entries = KINDS[kind]().entries()
    for entry in {str(x): x for x in entries[:6] if x}.values():
        assert isinstance(entry, jf.Scalar) and pickle.loads(pickle.dumps(entry)) == entry
        assert hash(entry * 1) == hash(entry) and entry - entry == 0 and not entry - entry
        x = judge.number(entry)
        for function in (operator.add, operator.sub, operator.mul, operator.truediv):
            for number in THREE_HALVES:
                assert judge.agrees(function(entry, number), function(x, y))
                assert judge.agrees(function(number, entry), function(y, x))
        assert judge.agrees(entry**-3, x**-3)
        assert judge.agrees(entry * np.array([0.5, 2]), [x / 2, x * 2])
        assert judge.agrees(np.arange(2) - entry, [-x, 1 - x])


@over_every_kind
def test_what_follows_a_vector_stays_in_the_field(kind):
    M, judge = KINDS[kind](), Judge(kind)
    X, v = judge.array(M), judge.array([3, 4, 5, 6])
    image = M @ [3, 4, 5, 6]
    assert judge.agrees(image + image * 5, X @ v * 6) and judge.agrees(sum(image), sum(X @ v))
    assert judge.agrees(M.solve(image), v) and judge.agrees(M.diagonal().sum(), np.trace(X))


@pytest.mark.parametrize("kind", [kind for kind in KINDS if "sparse" not in kind])
def test_assignment(kind):
    M, judge = KINDS[kind](), Judge(kind)
    X, before = judge.array(M), M.copy()
    M[:, 0], M[1, 1:], M[3, 3], M[2:, 1] = 2 * M[:, 0], [1, "1/2", 0.5], M[0, 1], 3
    X[:, 0], X[1, 1:] = 2 * X[:, 0], judge.array([1, Fraction(1, 2), Fraction(1, 2)])
    X[3, 3], X[2:, 1] = X[0, 1], judge.number(3)
    assert judge.agrees(M, X) and before == KINDS[kind]()
    for value in (1 / 3, [1, 2], None):
        with pytest.raises((TypeError, ValueError)):
            M[:, 0] = value
    assert judge.agrees(M, X)


@pytest.mark.parametrize("kind", COMPLEX)
def test_rounded_floats_give_floats_and_a_star_stays_the_matrix_product(kind):
    M = KINDS[kind]()
    X, E = M.to_numpy(), scipy.linalg.expm(WHOLE / 9)
    with warnings.catch_warnings(action="error"):
        assert np.allclose(M * E * M.inv(), X @ E @ np.linalg.inv(X))
        assert np.allclose(M * (M * (1 / 3)) * E * M, X @ X @ E @ X / 3)
        assert np.allclose(scipy.linalg.expm(M * 0.25), scipy.linalg.expm(X / 4))
    with pytest.warns(RuntimeWarning, match="write @"):
        assert np.allclose(E * M, E * X)
    with pytest.raises(jf.InputError, match="floats="):
        jf.jordan_form(M * (1 / 3))


@pytest.mark.parametrize("kind", FINITE | PARAMETRIC)
def test_a_rounded_float_is_refused_where_nothing_can_be_rounded(kind):
    M = KINDS[kind]()
    for refused in (lambda: M * (1 / 3), lambda: M @ (WHOLE / 3), lambda: M[0, 0] + 1 / 3):
        with pytest.raises(jf.InputError, match="give a fraction"):
            refused()


@pytest.mark.parametrize("kind", COMPLEX)
def test_parts_and_sizes(kind):
    M = KINDS[kind]()
    X = M.to_numpy()
    for ours, expected in ((M.H, X.conj().T), (M.real, X.real), (M.imag, X.imag), (abs(M), abs(X))):
        assert isinstance(ours, jf.Matrix) and np.allclose(ours.to_numpy(), expected)


@pytest.mark.parametrize("kind", KINDS)
def test_what_numpy_would_do_entry_by_entry_is_so_and_warns(kind):
    M, judge = KINDS[kind](), Judge(kind)
    X, Y = judge.array(M), judge.array(WHOLE)
    for compute, expected in (
        (lambda: (M - WHOLE) ** 2, (X - Y) * (X - Y)),
        (lambda: (WHOLE + M) * WHOLE, (X + Y) * Y),
        (lambda: (M + WHOLE) * (M - WHOLE), (X + Y) * (X - Y)),
        (lambda: M * WHOLE[0], X * Y[0]),
    ):
        with pytest.warns(RuntimeWarning, match="@"):
            assert judge.agrees(compute(), expected)
    with warnings.catch_warnings(action="error"):
        assert judge.agrees(M * WHOLE * WHOLE, X @ Y @ Y)
        assert judge.agrees((M - WHOLE) * M, (X - Y) @ X) and judge.agrees(
            (M + WHOLE) + 1, X + Y + 1
        )
        assert judge.agrees((M * 0.5) ** 2 * 4, X @ X)


def test_scipy_gets_floats_or_nothing():
    P, J = jf.jordan_form([[0, -1], [1, 0]])
    assert scipy.linalg.norm(P[:, 0]) == pytest.approx(2**0.5)
    assert np.allclose(scipy.linalg.expm(J), np.diag(np.exp([-1j, 1j])))
    spiral = jf.jordan_form([[0, 0, 1], [1, 0, 1], [0, 1, 0]])
    for norm, numbers in (
        (scipy.linalg.norm, spiral.J.diagonal()),
        (np.linalg.norm, list(spiral.eigenvalues)),
    ):
        with pytest.warns(RuntimeWarning, match="for a real one"):
            norm(numbers)
    for kind in FINITE | PARAMETRIC:
        with pytest.raises(TypeError, match="SciPy"):
            scipy.linalg.expm(KINDS[kind]())


def test_mpmath_takes_our_numbers():
    with mpmath.workdps(40):
        for x in jf.jordan_form(CUBIC).eigenvalues:
            assert abs(mpmath.mpmathify(x) - x.to_sympy().evalf(50)) < 1e-39
            assert abs((mpmath.mpf(1) / 3 + x) - (x + Fraction(1, 3))) < 1e-39
        assert abs(mpmath.findroot(jf.jordan_form([[0, 2], [1, 0]]).charpoly, 1) ** 2 - 2) < 1e-39


def test_unlike_fields_meet_or_are_refused():
    kinds = ["rational", "number field", "constants", "parameters", "GF(7)", "GF(25)"]
    kinds += ["large prime", "sparse", "sparse GF(7)"]
    for first in kinds:
        for second in kinds:
            fields = {kind.removeprefix("sparse ") for kind in (first, second)}
            fields -= {"rational", "sparse"}
            A, B = KINDS[first](), KINDS[second]()
            if len(fields) > 1 and fields & set(FINITE):
                with pytest.raises(jf.InputError):
                    A @ B
                assert A != B
            else:
                judge = Judge(next(iter(fields & set(FINITE)), "rational"))
                assert judge.agrees(A @ B - B, judge.array(A) @ judge.array(B) - judge.array(B))


@pytest.mark.parametrize("order", [4, 7, 9])
def test_an_array_of_galois_keeps_its_field(order):
    field = galois.GF(order, compile="python-calculate")
    B = field([[2, 1, 0], [1, 2, 3], [0, 0, 1]])
    form = jf.jordan_form(B)
    assert form.P_inv @ B @ form.P == form.J
    A = jf.jordan_chains(B, 1).projector().to_dense() ** 0 @ B
    assert A @ B[:, :2] == (B @ B)[:, :2] and list(A @ B[0]) == list(A[:, :] @ A[0, :].T @ [1])
    with pytest.raises(jf.InputError):
        sparse(DEFECTIVE, modulus=5)[:3, :3] @ B


@pytest.mark.parametrize("kind", FINITE)
def test_an_exponent_may_have_any_size(kind):
    M, k = KINDS[kind](), 2**70 + 3
    assert M**k * M**-k == M**0 and M ** (k + 2) == M**k * M * M
    assert M[0, 0] ** (k + 1) == M[0, 0] ** k * M[0, 0]


def test_a_long_exponent_over_the_rationals():
    J, k = jf.jordan_form([[-1, 1], [0, -1]]).J, 2**160 + 7
    assert J**k == [[-1, k], [0, -1]] and J[0, 0] ** k == -1
    assert J ** sympy.Integer(2) == J ** np.int8(2) == J ** (J[0, 1] + 1)


WEATHER = pd.DataFrame(
    [[0.7, 0.2, 0.1], [0.3, 0.4, 0.3], [0.2, 0.3, 0.5]], index=list("scw"), columns=list("scw")
)


def test_labels_are_matched_or_spoken_of():
    chains, form = jf.jordan_chains(WEATHER, 1), jf.jordan_form(WEATHER)
    shuffled, by_position = pd.Series({"w": 5, "s": 1, "c": 2}), [1, 2, 5]
    for M in (chains.projector(), chains.P_left, form.P_inv):
        assert list(M @ shuffled) == list(M @ by_position)
        assert np.allclose(M @ (shuffled / 3), M @ (np.array(by_position) / 3))
        with pytest.raises(jf.InputError, match="labels"):
            M @ shuffled.rename({"w": "x"})
    assert form.P_inv @ WEATHER.loc[list("wsc"), list("cws")] @ form.P == form.J
    with pytest.warns(jf.ReadWarning, match="by position"):
        form.J @ shuffled
    with pytest.warns(jf.ReadWarning, match="by position"):
        np.dot(form.P_inv, shuffled)
    W = form.P
    W[:, 0] = shuffled
    assert list(W[:, 0]) == by_position
    assert jf.drazin_inverse(WEATHER) == jf.drazin_inverse(WEATHER.loc[list("wsc"), list("wsc")])


def test_values_for_parameters():
    a, b, c = sympy.symbols("a b c")
    for A in ([[0, 1], [-a, -b]], [[a, 1], [0, b]], [[0, 1, 0], [0, 0, 1], [a, b, 0]]):
        form, values = jf.jordan_form(A), {a: 2, b: 0.5}
        P, J = (M.subs(values).to_numpy() for M in form)
        assert np.allclose(np.array(sympy.Matrix(A).subs(values), float) @ P, P @ J)
        assert form.J.subs(a, 2).subs([("b", "1/2"), (c, 1)]) == form.J.subs(values)
        assert [x.subs(values) for x in form.eigenvalues] == list(form.J.subs(values).diagonal())
    with pytest.raises(jf.InputError, match="divides by zero"):
        jf.jordan_form([[1 / a]]).J.subs(a, 0)
    with pytest.raises(jf.InputError, match="not a parameter"):
        form.J.subs(a * b, 1)
    assert jf.jordan_form(CUBIC).J.subs(a, 1) == jf.jordan_form(CUBIC).J
