"""Lines that would be silently wrong, and their neighbours, which must stay right and quiet."""

import copy
import math
import pickle
import statistics
import warnings
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy
from kinds import FINITE, KINDS, sparse
from scipy import signal
from several_fields import over_every_field
from sympy.polys.subresultants_qq_zz import sylvester

import jordan_fast as jf
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._expressions import balls

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

x, t = sympy.symbols("x t")
A = [[3, 1], [0, 5]]
SPIRAL = [[1, -2, 0], [2, 1, 0], [0, 0, 3]]
DENSE = ["rational", "number field", "GF(7)", "GF(25)", "parameters"]


def run(line, **names):
    """Run a line as a user's script would, without pytest's rewriting."""
    exec(line, globals() | names)


@pytest.mark.parametrize("kind", DENSE)
def test_a_write_warns_just_when_it_is_lost(kind):
    M = KINDS[kind]()
    matrices = ["M[:, 0]", "M[:2]", "M.T", "M.copy()", "np.transpose(M)", "(M @ M)"]
    for part, index in [(m, "0, 0") for m in matrices] + [("M.diagonal()", 0), ("np.diag(M)", 0)]:
        for write in ("=", "+="):
            with pytest.warns(RuntimeWarning, match="thrown away"):
                run(f"{part}[{index}] {write} 1", M=M)
        run(f"v = {part}; v[{index}] = 2; assert v[{index}] == 2", M=M)
        run(f"def f():\n v = {part}; v[{index}] = 2\nf()", M=M)
        run(f"held = [{part}]; held[0][{index}] = 2; assert held[0][{index}] == 2", M=M)
    run("d = M.diagonal(); d[:2][0] = 2; np.flip(d)[0] = 3; assert (d[0], d[-1]) == (2, 3)", M=M)
    run("M[:, 0] *= 0; assert not M[:, 0]", M=M)


@pytest.mark.parametrize("symbol", ["==", "!="])
@pytest.mark.parametrize("name", "sum mean count_nonzero nonzero argwhere where any all".split())
def test_one_truth_is_not_taken_for_a_mask(name, symbol):
    P, J = jf.jordan_form(A)
    rest = ", 1, 0" if name == "where" else ""
    if (name, symbol) in (("all", "=="), ("any", "!=")):
        run(f"assert np.{name}(P {symbol} J) == (P {symbol} J)", P=P, J=J)
    else:
        for call in (f"np.{name}(P {symbol} J{rest})", f"{name}(P.T {symbol} J.tolist(){rest})"):
            with pytest.raises(RuntimeWarning, match=r"numpy\.array"):
                run(f"from numpy import {name}\n{call}", P=P, J=J)
    for truths in (f"P {symbol} np.array(J)", f"[P {symbol} J]", f"[M {symbol} J for M in (P, J)]"):
        run(f"np.{name}({truths}{rest})", P=P, J=J)
    assert (P == J) is False and (P != J) is True


@pytest.mark.parametrize(
    "call",
    [
        "np.roots({})",
        "np.polyval({}, 2)",
        "np.poly1d({})",
        "sympy.Poly({}, x)",
        "mpmath.polyroots({})",
        "signal.lti([1], {})",
        "signal.tf2zpk([1], {})",
        "signal.residue([1], {})",
    ],
)
@pytest.mark.parametrize(
    "text", ["f.coeffs()", "list(f)", "np.array(f)", "np.array(list(f), float)"]
)
def test_coefficients_are_not_passed_on_from_the_wrong_end(call, text):
    f = jf.jordan_form(A).charpoly
    text = f"np.array({text}, float)" if call.startswith("signal") else text
    with pytest.raises(RuntimeWarning, match="highest power first"):
        run(call.format(text), f=f, mpmath=mpmath, signal=signal)
    run(call.format(f"{text}[::-1]"), f=f, signal=signal)
    run(f"assert np.polynomial.polynomial.polyval(3, {text}) == 0", f=f)


@pytest.mark.parametrize("name", "diag sort argsort diff cumsum flip cov sort_complex".split())
def test_a_row_or_a_column_is_a_vector_or_warns(name):
    column, function = sparse([[3], [-1], [2]]).to_dense(), getattr(np, name)
    for vector in (column, column.T, sparse([[3], [-1], [2]])):
        try:
            found = function(vector)
        except RuntimeWarning as warning:
            assert "numpy.ravel" in str(warning)
        else:
            assert np.array_equal(np.ravel(found), np.ravel(function([3, -1, 2])))
    assert np.array_equal(np.sort(column, axis=0), [[-1], [2], [3]])


@pytest.mark.parametrize("order", [None, 1, 2, -1, -2, np.inf, -np.inf])
@pytest.mark.parametrize("rows", [[[3], [-1], [2]], [[3, -1, 2]]])
def test_a_norm_warns_just_when_it_is_not_the_vectors(rows, order):
    expected = np.linalg.norm(np.ravel(rows), order)
    with warnings.catch_warnings(record=True, action="always") as said:
        found = np.linalg.norm(sparse(rows).to_dense(), order)
    assert bool(said) != np.isclose(found, expected)


def test_columns_are_neither_iterated_nor_divided_wrongly():
    P = jf.jordan_form(A).P
    with pytest.warns(RuntimeWarning, match="columns"):
        assert list(P.T) == P.T.entries()
    assert list(P[:, 1].T) == list(P[:, 1])
    for keepdims in (False, True):
        units = P / np.linalg.norm(P, axis=0, keepdims=keepdims)
        assert np.allclose(np.linalg.norm(units, axis=0), 1)
    with pytest.raises(ValueError, match="dot product"):
        P[:, 0] @ P[:, 1]


@over_every_field
def test_a_polynomial_equals_sympys_in_any_variable(options, number):
    f = jf.jordan_form([[number, 1], [0, 1]], **options).charpoly
    expression = f.to_sympy().as_expr().subs(x, t)
    for theirs in (expression, sympy.Poly(expression, t), sympy.PurePoly(expression, t)):
        assert f == theirs and f + 1 != theirs and f * f != theirs
        assert theirs == f and theirs != f + 1
    assert f != expression + x and f != sympy.sin(t) and f != sympy.Poly(t**2, modulus=11)


@pytest.mark.parametrize("source", ["at a symbol", "converted", "pickled", "copied", "of a power"])
def test_sympy_never_forgets_the_modulus_of_a_poly(source):
    ours = jf.jordan_form(A, modulus=7).charpoly
    f = {
        "at a symbol": ours(x),
        "converted": ours.to_sympy(),
        "pickled": pickle.loads(pickle.dumps(ours(x))),
        "copied": copy.deepcopy(ours(x)) * 1,
        "of a power": jf.matrix_power(A, 1, modulus=7).charpoly(x),
    }[source]
    for name in "roots solve solveset factor simplify real_roots nroots count_roots".split():
        with pytest.raises((TypeError, ValueError, sympy.polys.polyerrors.BasePolynomialError)):
            pytest.fail(f"{name} gave {getattr(sympy, name)(f)}")
    with pytest.raises(TypeError, match="forget the modulus"):
        f.nroots()
    for function in (sympy.gcd, sympy.lcm, sympy.rem, sympy.resultant):
        with pytest.raises(TypeError, match="forget the modulus"):
            function(f, x - 3)
    assert {root % 7 for root in f.ground_roots()} == {3, 5} and f.subs(x, 3) == 0 and f == ours
    assert sympy.gcd(f, sympy.Poly(x - 3, modulus=7)).degree() == 1 == sympy.degree(f.diff(x))
    assert f.as_expr().coeff(x, 2) == 1 and "modulus=7" in str(f) and "F}_{7}" in sympy.latex(f)


@pytest.mark.parametrize("kind", FINITE)
def test_a_finite_field_is_not_left_in_silence(kind):
    M = KINDS[kind]()
    for convert in (
        sympy.Matrix,
        sympy.ImmutableMatrix,
        sympy.diag,
        lambda M: sympy.Matrix(M.tolist()),
    ):
        with pytest.raises(RuntimeWarning, match="stays in the field"):
            convert(M)
    entries = list(M.diagonal())
    for as_reals in (statistics.fmean, lambda e: pd.Series(e).mean(), lambda e: complex(e[0])):
        with pytest.raises(TypeError):
            as_reals(entries)
    assert np.mean(M.diagonal()) * 4 == M.trace()
    with pytest.raises(sympy.SympifyError, match="would forget"):
        sympy.sqrt(M[0, 0])
    assert sympy.Integer(12) * M[0, 0] == 12 * M[0, 0]


@pytest.mark.parametrize("field", [{"modulus": 7}, {"modulus": 10**9 + 7}, {"field": 49}])
def test_only_equal_elements_of_a_finite_field_are_close(field):
    rows = [[-1, 8], [0, -2]]
    P, J = jf.jordan_form(rows, **field)
    M = P @ J @ P.inv()
    for same in (rows, np.array(rows), np.array(rows, float), M):
        assert np.allclose(M, same) and np.allclose(same, M) and np.allclose(M, b=same)
    assert np.isclose(M, -2).tolist() == [[False, False], [False, True]]
    assert not np.allclose(M[0, 0], M[1, 1])


def test_equality_with_sympy_and_numpy_goes_by_value_on_either_side():
    form, golden = jf.jordan_form([[1, 1], [1, 0]]), (1 + sympy.sqrt(5)) / 2
    for ours, theirs in [
        (max(form.eigenvalues), golden**2 - 1),
        (form.charpoly, (t - golden) * (t - 1 + golden)),
        (form.charpoly, np.poly1d([1, -1, -1])),
        (jf.jordan_form([[t + 1]]).J[0, 0] ** 2, (t + 1) * (t + 2) - t - 1),
    ]:
        assert ours == theirs and theirs == ours and theirs != ours + 1


def test_pandas_says_that_it_gets_plain_integers():
    J = jf.jordan_form(A, modulus=7).J
    with pytest.warns(RuntimeWarning, match="tolist"):
        pd.DataFrame(J)
    assert pd.DataFrame(J.tolist()).sum().sum() == 1 and J.to_numpy().sum() == 8


@pytest.mark.parametrize("name", "real imag isreal iscomplex isrealobj angle nanvar nanstd".split())
def test_numpy_takes_no_complex_number_for_a_real_one(name):
    form, function = jf.jordan_form(SPIRAL), getattr(np, name)
    for numbers in (list(form.eigenvalues), form.J.tolist(), [form.J, form.J], form.eigenvalues):
        with pytest.raises(TypeError, match="complex"):
            function(numbers)
    assert np.allclose(function(form.J.diagonal()), function(form.J.to_numpy().diagonal()))
    assert np.all(np.isreal(list(jf.jordan_form([[1, 1], [1, 0]]).eigenvalues)))


@pytest.mark.parametrize("scale", [1, -1, 10**20, Fraction(-(10**20), 7)])
@pytest.mark.parametrize("text", ["sqrt(2)", "pi"])
def test_integer_parts_of_an_irrational_number_are_exact(text, scale):
    ours, theirs = jf.jordan_form([[text]]).J[0, 0] * scale, sympy.S(text) * scale
    floor = sympy.floor(theirs)
    assert (math.floor(ours), math.ceil(ours), ours // 1) == (floor, floor + 1, floor)
    assert (math.trunc(ours), round(ours)) == (int(theirs), sympy.floor(theirs + sympy.S.Half))
    assert ours % 1 == ours - int(floor) and 5 // ours == sympy.floor(5 / theirs)
    with pytest.raises(TypeError, match="float"):
        statistics.mean([ours, ours])


@pytest.mark.parametrize("point", [x, t, sympy.Symbol("x", real=True), 2 * t**2 + 1, x * t - 3])
def test_a_polynomial_of_residues_takes_just_the_variables_of_its_point(point):
    value = jf.jordan_form([[1, 2], [0, 3]], modulus=7).charpoly(point)
    expected = sympy.Poly(
        (point - 1) * (point - 3), *sorted(point.free_symbols, key=str), modulus=7
    )
    assert (value.gens, value.degree(), value.terms()) == (
        expected.gens,
        expected.degree(),
        expected.terms(),
    )
    with pytest.raises(TypeError, match="modulus"):
        sympy.solve(value)


@pytest.mark.parametrize("modulus", [None, 101])
def test_a_chain_of_products_in_numpy(modulus):
    A = np.array([[1, 2, 3], [0, 4, 5], [0, 0, 6]])
    form, vector = jf.jordan_form(A, modulus=modulus), np.array([1, -1, 2])
    assert np.array_equal(np.linalg.multi_dot([form.P, form.J, form.P_inv]), A)
    value = np.linalg.multi_dot([vector, form.P, form.J, form.P_inv, vector])
    assert value == int(vector @ A @ vector)


def test_an_exact_array_rounds():
    third = jf.jordan_form([[Fraction(1, 3)]]).J @ np.array([1])
    assert third.round(2).tolist() == [0.33]


@pytest.mark.parametrize(
    "name", "kronecker_product KroneckerProduct HadamardProduct MatMul".split()
)
def test_a_matrix_expression_does_not_forget_a_field_in_silence(name):
    J = jf.jordan_form(A, modulus=7).J
    with pytest.raises(RuntimeWarning, match=r"GF\(7\)"):
        getattr(sympy, name)(J, J)


def test_a_product_of_columns_at_two_roots_builds_one_field(monkeypatch):
    P = jf.jordan_form([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [-1, -1, 0, 0]]).P
    build, calls = type(QQ).compositum, []
    monkeypatch.setattr(type(QQ), "compositum", lambda *args: calls.append(0) or build(*args))
    gram = P.T @ P
    assert 0 < len(calls) <= 12
    assert np.allclose(gram.to_numpy(), P.to_numpy().T @ P.to_numpy())


@pytest.mark.parametrize("value", [4, 2, -1, -3])
def test_a_value_is_put_into_an_absolute_value(value):
    q = sympy.Symbol("q", real=True)
    for eigenvalue in jf.jordan_form([[0, 1], [-1, -q]]).eigenvalues:
        assert abs(eigenvalue).subs({q: value}) == abs(eigenvalue.subs({q: value}))


@pytest.mark.parametrize(
    ("rows", "line", "neighbour"),
    [
        (A, "f[-1]", "assert f[2] == f.coeffs()[-1] == 1"),
        ([[1, 1], [1, 0]], "f.roots()", "assert (f.derivative() ** 2).roots()[0][1] == 2"),
        (
            [[x, 1], [1, 0]],
            "sympy.discriminant(f)",
            "assert sympy.discriminant(f(t), t) == x*x + 4",
        ),
    ],
)
def test_a_polynomial_warns_where_its_answer_would_mislead(rows, line, neighbour):
    f = jf.jordan_form(rows).charpoly
    with pytest.raises(RuntimeWarning):
        run(line, f=f)
    run(neighbour, f=f)


@pytest.mark.parametrize("name", "step impulse freqresp bode".split())
def test_coefficients_in_the_tuple_of_a_system_warn(name):
    f = jf.jordan_form([[0, 1], [-5, -2]]).charpoly
    for text in ("f.coeffs()", "list(f)"):
        with pytest.raises(RuntimeWarning, match="highest power first"):
            run(f"signal.{name}(([1], {text}))", f=f)
    found, expected = (getattr(signal, name)(([1], c)) for c in (f.coeffs()[::-1], [1, 2, 5]))
    assert np.allclose(found, expected)


@pytest.mark.parametrize("rows", [[[0, 1], [-5, "-1/3"]], [[0, 1], ["-sqrt(2)", -1]]])
@pytest.mark.parametrize(
    "call",
    [
        lambda c: signal.freqs([1], c, [1.0, 2.0])[1].imag,
        lambda c: signal.freqz([1], c, 4)[1].imag,
        lambda c: signal.lfilter([1], c, [1.0, 0, 0]),
        lambda c: signal.tf2zpk([1], c)[1],
    ],
)
def test_scipy_gets_a_list_of_our_numbers_rounded(call, rows):
    coefficients = jf.jordan_form(rows).charpoly.coeffs()[::-1]
    assert np.allclose(call(coefficients), call([*map(float, coefficients)]))
    assert np.array(coefficients).dtype == object


def test_an_order_follows_from_what_is_declared():
    k, r = sympy.Symbol("k", positive=True), sympy.Symbol("r", real=True)
    rate, shift = jf.jordan_form([[-k]]).J[0, 0], jf.jordan_form([[r]]).J[0, 0]
    assert rate < 0 and not rate >= 0 and rate - 1 < rate and shift < shift + 1
    for unknown in (lambda: rate < -1, lambda: shift < 0, lambda: rate * 1j < rate * 1j + 1):
        with pytest.raises(TypeError, match="declared"):
            unknown()


def test_a_missing_attribute_names_who_has_it():
    P = jf.jordan_form(A).P
    for kind, way_out in (np.ndarray, "numpy"), (sympy.Matrix, "numpy|to_sympy"):
        for name in dir(kind):
            if not name.startswith("_") and not hasattr(P, name):
                with pytest.raises(AttributeError, match=way_out):
                    getattr(P, name)


def test_roots_of_two_factors_over_a_finite_field_are_not_compared_in_silence():
    shift = np.roll(np.eye(7, dtype=int), 1, 0)
    eigenvalues = jf.jordan_form(shift, modulus=2).eigenvalues
    _, first, *_, last = eigenvalues
    assert first != last and first**2 in eigenvalues and first**7 == last**7
    with pytest.warns(RuntimeWarning, match="field="):
        assert first**3 not in eigenvalues
    for line in ("first + last", "first - last", "first * last", "first / last"):
        with pytest.raises(TypeError, match="field="):
            run(line, first=first, last=last)
    together = jf.jordan_form(shift, field=8).eigenvalues
    assert all(root**3 in together for root in together)


@pytest.mark.parametrize(
    "line",
    [
        "np.percentile(e, 30)",
        "np.nanquantile(e, 0.25)",
        "np.histogram(e)[1]",
        "np.sqrt(e)",
        "np.round(e, 2)",
        "np.std(e)",
    ],
)
def test_numpy_takes_a_list_of_eigenvalues(line):
    exact = list(jf.jordan_form([[2, -1, 0], [-1, 2, -1], [0, -1, 1]]).eigenvalues)
    found, expected = (eval(line, {"np": np, "e": e}) for e in (exact, [*map(float, exact)]))
    assert np.allclose(np.array(found, float), expected)


def test_eigenvalues_equal_their_closed_forms():
    chain = 2 * np.eye(8, dtype=int) - np.eye(8, k=1, dtype=int) - np.eye(8, k=-1, dtype=int)
    chain[-1, -1] = 1
    closed_forms = [4 * sympy.sin((2 * k + 1) * sympy.pi / 34) ** 2 for k in range(8)]
    table = [[e == c for c in closed_forms] for e in sorted(jf.jordan_form(chain).eigenvalues)]
    assert np.array_equal(table, np.eye(8))


def determinant(matrix):
    exact = matrix.to_DM(extension=True)
    return exact.domain.to_sympy(exact.det())


def test_a_power_with_a_modulus():
    whole, residue = (jf.jordan_form(A, modulus=m).J.det() for m in (None, 13))
    for number in (whole, residue):
        assert [pow(number, k, 13) for k in (-1, 0, 5)] == [pow(15, k, 13) for k in (-1, 0, 5)]
    for refused in (whole / 2, residue, whole ** Fraction(1, 2)):
        with pytest.raises(TypeError, match="int"):
            pow(refused, 2, 7)
    J = jf.jordan_form(A, modulus=13).J
    assert J % 13 == J


@pytest.mark.parametrize("number", [t, sympy.sqrt(2)])
@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_resultants_and_discriminants_agree_with_sylvesters_matrix(number, n):
    f, g = (
        jf.jordan_form(
            sympy.Matrix(m, m, lambda i, j: number * int(i == j == 0) + i - j * j)
        ).charpoly
        for m in (n, 3)
    )
    for first, second in (f, g), (g * 3, f * 2), (f, f * g), (f, g.derivative()), (f * 0 + 5, g):
        pair = first(x).expand(), second(x).expand()
        assert first.resultant(second) == determinant(sylvester(*pair, x))
    assert (f * 2).discriminant() == sympy.discriminant((f * 2)(x).expand(), x)


@pytest.mark.parametrize(
    "line", ["1 / low", "high / low", "low**-2", "P / low", "P.diagonal() / low"]
)
def test_a_quotient_warns_just_if_it_may_have_a_false_pole(line):
    b, k = sympy.symbols("b k", positive=True)
    epidemic, compartments = [[-2, b], [2, -3]], [[-k - 1, b], [1, -b]]
    for rows, has_a_threshold in (epidemic, True), (compartments, False), ([[b, 1], [0, k]], False):
        form = jf.jordan_form(rows)
        low, high = form.eigenvalues
        with warnings.catch_warnings(record=True, action="always") as said:
            run(line, low=low, high=high, P=form.P)
        assert any("0/0" in str(each.message) for each in said) == has_a_threshold


@pytest.mark.parametrize("gain", [60, 1, Fraction(1, 10)])
def test_a_conjugate_of_a_numbered_root_takes_values(gain):
    g = sympy.Symbol("g", positive=True)
    for root in jf.jordan_form([[-1, 0, -g], [1, -2, 0], [0, 1, -3]]).eigenvalues:
        assert root.conjugate().subs({g: gain}) == root.subs({g: gain}).conjugate()


def test_formulas_that_may_be_equal_are_not_called_unequal_in_silence():
    first, second, third = jf.jordan_form(sympy.diag(sympy.atan(t), 1, t)).J.diagonal()
    assert len({first, second, third}) == 3 and first != third
    angle = jf.jordan_form([[sympy.atan(sympy.S.Half) + sympy.atan(sympy.S(1) / 3)]]).J[0, 0]
    with pytest.warns(RuntimeWarning, match="no value shows"):
        assert angle != jf.jordan_form([[sympy.pi / 4]]).J[0, 0]


@pytest.mark.parametrize("modulus", [2**31 - 1, 2**61 - 1, 2**89 - 1])
def test_large_residues_do_not_become_floats_in_silence(modulus):
    J = jf.jordan_form(A, modulus=modulus).J
    with pytest.warns(RuntimeWarning, match="exact integers"):
        J.to_numpy()
    assert np.array(-J)[0, 0] in (modulus - 3, modulus - 5)


def test_a_sum_over_roots_with_a_parameter_has_a_laplace_transform():
    c, s, time = sympy.symbols("c s t", positive=True)
    bloch = sympy.Matrix([[-1, 1, 0], [-1, -1, -c], [0, c, -2]])
    transform, abscissa, _ = sympy.laplace_transform(jf.expm(bloch, time)[2, 2], time, s)
    assert sympy.cancel(transform - (s * sympy.eye(3) - bloch).inv()[2, 2]) == 0
    slowest = np.linalg.eigvals(np.array(bloch.subs(c, 3), float)).real.max()
    assert float(abscissa.subs(c, 3)) == pytest.approx(slowest)


@pytest.mark.parametrize("kind", [sympy.Matrix, sympy.ImmutableMatrix])
@pytest.mark.parametrize(
    "rows", [[[-t, 2], [t, -3]], [[1, 1, 0], [0, 2, 1], [1, 0, 5]], [[1 / t, 1], [0, t]], A]
)
def test_a_product_with_a_matrix_of_sympys_is_in_lowest_terms(rows, kind):
    form, B = jf.jordan_form(rows), kind(rows)
    assert form.charpoly(B) == sympy.zeros(len(rows)) and type(form.charpoly(B)) is kind
    assert B * form.P == (form.P * form.J).to_sympy() and type(B * form.P) is kind
    assert form.P_inv * B * form.P == form.J
    if kind is sympy.Matrix:
        left = form.P_inv * B
        assert left * form.P == form.J.to_sympy() and pickle.loads(pickle.dumps(left)) == left
        left[0, :] *= 2
        assert left * form.P != form.J
    with pytest.raises(sympy.ShapeError):
        form.P * kind([[1, 2, 3, 4]])


@pytest.mark.parametrize("momentum", [1, 2, Fraction(5, 2), 3, sympy.pi / 7 + 2])
def test_a_root_of_a_negative_sum_of_phases_is_not_rounded_to_zero(momentum):
    g, q = sympy.symbols("g q", real=True)
    hop = 1 + 2 * sympy.exp(sympy.I * q)
    bloch = sympy.Matrix([[sympy.I * g, hop.conjugate()], [hop, -sympy.I * g]])
    values = {g: 2, q: momentum}
    P, J = (M.subs(values).to_numpy() for M in jf.jordan_form(bloch))
    assert np.allclose(np.array(bloch.subs(values), complex) @ P, P @ J)
    assert abs(np.linalg.det(P)) > 0.1 and abs(J[0, 0]) > 0.1


def test_a_ball_that_stays_on_a_branch_cut_is_not_rounded():
    def ball_at(bits):
        with flint.ctx.workprec(bits):
            return (flint.acb(0, 3).exp() + flint.acb(0, -3).exp()).sqrt()

    with pytest.raises(jf.InputError, match="branch cut"):
        balls.rounded(ball_at)


@pytest.mark.parametrize("kind", KINDS)
def test_a_row_that_we_returned_is_multiplied_by_the_matrix_itself(kind, monkeypatch):
    M = KINDS[kind]()
    expected = (M.T @ (M.T @ ([1] * M.nrows()))).tolist() if M.nrows() == M.ncols() else None
    row = [1] * M.nrows() @ M
    if expected is not None:
        monkeypatch.setattr(type(M), "_as_objects", None, raising=False)
        monkeypatch.setattr(jf.Matrix, "_as_exact_array", lambda M: np.array(M.tolist(), object))
        assert (row @ M).tolist() == expected
    assert len(row) == M.ncols()


@pytest.mark.parametrize("scale", [0, 1, 10**30, Fraction(-2, 3)])
@pytest.mark.parametrize("columns", [slice(None), slice(0, 0)])
def test_fractions_become_the_matrix_that_sympy_would_build(scale, columns):
    M = (jf.jordan_form(A).P * scale)[:, columns]
    expected = sympy.Matrix(*M.shape, [x.to_sympy() for x in M.entries()])
    assert M.to_sympy() == expected and M.to_sympy()._rep == expected._rep
