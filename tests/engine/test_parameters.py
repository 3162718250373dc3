"""Matrices with parameters: the general form, its special values, and closed forms."""

import io
import json
import pickle
import random

import mpmath
import parametric
import pytest
import sympy
from parametric_planting import check_parametric
from planting import DATA
from sympy import I, Matrix, Rational, cos, exp, log, pi, sin, sqrt

import jordan_fast as jf
from jordan_fast._cli import command
from jordan_fast._engine.parametric import stripping as solver
from jordan_fast._forms import resolvent

CASES = json.loads((DATA / "parameters.json").read_text())
a, b, t, x = sympy.symbols("a b t x")
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])


def shape(form):
    sizes = {}
    for block in form.blocks:
        sizes.setdefault((block.factor.degree(), str(block.factor)), []).append(block.size)
    return sorted([degree, own] for (degree, _), own in sizes.items())


def in_sympy(case):
    names = {name: sympy.Symbol(name) for name in case["parameters"]}
    return Matrix([[sympy.sympify(cell, names) for cell in row] for row in case["rows"]])


def some_values(A):
    rng = random.Random(1)
    return {s: Rational(rng.randint(20, 90), 53) for s in sorted(A.free_symbols, key=str)}


def assert_close(found, expected):
    found, expected = (mpmath.matrix(Matrix(m).evalf(30).tolist()) for m in (found, expected))
    assert mpmath.norm(found - expected) <= 1e-12 * (1 + mpmath.norm(expected))


def numeric_exp(A):
    with mpmath.workdps(40):
        return mpmath.expm(mpmath.matrix(A.evalf(40).tolist())).tolist()


@each_case
def test_reported_forms(case, tmp_path):
    form = jf.rational_jordan_form(case["rows"], parameters=case["parameters"])
    assert shape(form) == case["blocks"]
    assert form.parameters == case["parameters"]
    assert jf.verify(case["rows"], *form, parameters=case["parameters"])
    form.save(tmp_path / "form.json")
    assert jf.load(tmp_path / "form.json") == form == pickle.loads(pickle.dumps(form))


@pytest.mark.parametrize("case", [c for c in CASES if len(c["rows"]) < 7], ids=lambda c: c["name"])
def test_the_true_form_in_sympy(case):
    A = in_sympy(case)
    P, J = (m.subs(some_values(A)).evalf(40) for m in jf.jordan_form(A).to_sympy())
    assert J.is_upper
    assert_close(P * J * P.inv(), A.subs(some_values(A)))


@pytest.mark.parametrize("case", [c for c in CASES if c["cases"]], ids=lambda case: case["name"])
def test_reported_splits(case):
    found = jf.jordan_form(in_sympy(case)).cases()
    assert {(sympy.sympify(c.condition), str(c.sizes), c.is_diagonalizable) for c in found} == {
        (sympy.sympify(c["condition"]), str(c["sizes"]), c["is_diagonalizable"])
        for c in case["cases"]
    }


@each_case
def test_reported_exponentials(case):
    A = in_sympy(case)
    values, step = some_values(A), Rational(1, 97)
    found = jf.expm(A, sympy.Symbol("time")).xreplace(values | {sympy.Symbol("time"): step})
    assert_close(found, numeric_exp(A.subs(values) * step))


@pytest.mark.parametrize("family", parametric.FAMILIES)
@pytest.mark.parametrize(("n", "count"), [(7, 1), (10, 3)])
def test_planted_families(family, n, count):
    rows, blocks = parametric.FAMILIES[family](n, count, 5)
    form = jf.rational_jordan_form(rows, parameters=[f"a{k}" for k in range(count)])
    assert shape(form) == [list(block) for block in blocks]


@pytest.mark.parametrize("seed", range(60))
def test_against_the_numeric_engine(seed):
    check_parametric(seed)


@pytest.mark.parametrize(
    ("rows", "sizes"),
    [
        ([[I * a, a], [a, -I * a]], [2]),
        ([[sqrt(a + 1), 1], [-a - 1, -sqrt(a + 1)]], [2]),
        ([[sin(x) ** 2, 1], [0, 1 - cos(x) ** 2]], [2]),
        ([[cos(2 * x), 1], [0, 2 * cos(x) ** 2 - 1]], [2]),
        ([[sin(x + a), 1], [0, sin(x) * cos(a) + cos(x) * sin(a)]], [2]),
        ([[exp(t), exp(2 * t)], [-1, -exp(t)]], [2]),
        ([[sympy.cosh(t) ** 2, 1], [0, 1 + sympy.sinh(t) ** 2]], [2]),
        ([[sympy.tan(x) * cos(x), 1], [0, sin(x)]], [2]),
        ([[a ** Rational(1, 3), a], [-(a ** Rational(-1, 3)), -(a ** Rational(1, 3))]], [2]),
        ([[sqrt(a / b), a], [-1 / b, -sqrt(a / b)]], [2]),
        ([[sqrt(5) * a, 5], [-(a**2), -sqrt(5) * a]], [2]),
        ([[2**t, 2 ** (2 * t)], [-1, -(2**t)]], [2]),
        ([[pi, 1], [0, sympy.E]], [1, 1]),
        ([[log(a), 1], [0, log(b)]], [1, 1]),
        ([[a, 1], [0, sympy.conjugate(a)]], [1, 1]),
    ],
)
def test_relations_are_used(rows, sizes):
    assert [block.size for block in jf.jordan_form(rows).blocks] == sizes


@pytest.mark.parametrize(
    "rows",
    [
        [[log(a * b), 1], [0, log(a) + log(b)]],
        [[exp(I * x), 1], [0, cos(x) + I * sin(x)]],
        [[1, sympy.erf(x) + sympy.erfc(x) - 1], [0, 1]],
        [[sympy.gamma(a + 1), 1], [0, a * sympy.gamma(a)]],
        [[log(6), 1], [0, log(2) + log(3)]],
        [[1 / (log(a * b) - log(a) - log(b))]],
        [[sqrt(a**2), 1], [0, a]],
        [[sqrt(a) * sqrt(b), 1], [0, sqrt(a * b)]],
        [[a, 1], [0, sympy.Symbol("a", positive=True)]],
        [[abs(a)]],
        [[2**t, 4**t], [-1, -(2**t)]],
    ],
)
def test_relations_that_are_refused(rows):
    for function in (jf.jordan_form, jf.jordan_structure, jf.frobenius_form):
        with pytest.raises(jf.InputError):
            function(rows)


def test_no_false_denial_from_a_hidden_relation():
    first, second = [[log(a * b)]], [[log(a) + log(b)]]
    for check in (jf.is_similar, jf.similarity, lambda A, J: jf.verify(A, [[1]], J)):
        with pytest.raises(jf.InputError, match=r"relation|may be related"):
            check(first, second)
    with pytest.raises(jf.InputError, match=r"relation|may be related"):
        jf.jordan_chains([[log(a * b), log(a) + log(b)], [0, 1]], log(a) + log(b))


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([[a, 1], [0, I]], {a - I: [[2]]}),
        ([[a, 1], [0, pi]], {a - pi: [[2]]}),
        ([[0, 1], [a - sqrt(pi), 0]], {a - sqrt(pi): [[2]]}),
        ([[1 / a, 1], [0, 1]], {a - 1: [[2]]}),
        ([[sqrt(a), 1], [0, 2]], {a - 4: [[2]]}),
        ([[sqrt(a), 1], [0, -2]], {}),
        ([[1 / (a + I), 1], [0, -I / 2]], {a - I: [[2]]}),
        ([[a**2, 0], [0, 2]], {a**2 - 2: [[1, 1]]}),
        ([[0, 1], [a**2 - 2, 0]], {a**2 - 2: [[2]]}),
        ([[0, a], [-a, 0]], {a: [[1, 1]]}),
        ([[a, 1], [0, a + 1]], {}),
    ],
)
def test_cases(rows, expected):
    for form in (jf.jordan_form(rows), jf.jordan_structure(rows)):
        assert {sympy.sympify(c.condition): c.sizes for c in form.cases()} == expected


def test_a_long_discriminant_stays_unexpanded():
    rows, _ = parametric.compartments(6, 6)
    *_, last = jf.jordan_form(rows, parameters=[f"a{k}" for k in range(6)]).conditions
    condition = sympy.sympify(last)
    assert str(last).startswith("discriminant(x^6")
    assert condition.subs(dict.fromkeys(condition.free_symbols, 1)) == 0
    assert condition.subs({s: int(s.name[1]) for s in condition.free_symbols}) != 0


def test_values_may_be_special_partial_or_wrong():
    k, m = sympy.symbols("k m", positive=True)
    form = jf.jordan_form([[0, 1], [-k / m, -b / m]])
    assert form.to_sympy()[1].free_symbols == {b, k, m}
    assert {sympy.sympify(c) for c in form.conditions} == {m, b**2 - 4 * k * m}
    assert "special values" in repr(form)
    assert form.at({b: 2, k: 1, "m": 1}) == jf.jordan_form([[0, 1], [-1, -2]])
    critical = form.at({"b": "2*sqrt(k*m)"})
    assert (critical.parameters, critical.is_diagonalizable) == (["k", "m"], False)
    for values, cause in (({"m": 0}, "not defined"), ({"q": 1}, "not a parameter")):
        with pytest.raises(jf.InputError, match=cause):
            form.at(values)
    assert [(sympy.sympify(c.condition), c.sizes) for c in form.cases()] == [
        (b**2 - 4 * k * m, [[2]])
    ]
    plain = jf.jordan_form([[pi, 1], [0, 1]])
    assert (plain.parameters, plain.conditions, plain.cases()) == ([], [], [])
    assert plain.to_numpy()[1][1, 1] == pytest.approx(3.141592653589793)


def test_every_function_takes_parameters(tmp_path):
    A = Matrix([[x, 1, 0, b], [0, x, 0, 0], [0, 0, 0, -(b**2)], [0, 0, 1, 0]])
    for form in (jf.frobenius_form(A), jf.real_jordan_form(A), jf.jordan_form(A)):
        P, J = form.to_sympy()
        assert (A * P - P * J).applyfunc(sympy.cancel).is_zero_matrix
        assert (P * Matrix(form.P_inv.tolist())).applyfunc(sympy.cancel) == sympy.eye(4)
        form.save(tmp_path / "form.json")
        assert jf.load(tmp_path / "form.json") == form
    assert str(jf.jordan_form([[x]]).charpoly) == "y - x"
    S, N = (Matrix(m.tolist()) for m in jf.jordan_chevalley(A))
    assert (S + N - A).applyfunc(sympy.cancel).is_zero_matrix
    assert jf.is_similar(A, A.T)
    assert not jf.is_similar(A, A.subs(b, a))
    S = Matrix(jf.similarity(A, A.T).tolist())
    assert (A * S - S * A.T).applyfunc(sympy.cancel).is_zero_matrix
    chains = jf.jordan_chains(A, x)
    assert [block.size for block in chains.at({b: 0, x: 0}).blocks] == [2, 2]
    assert chains.P_left @ chains.P == jf.SparseMatrix(2, 2, {(0, 0): 1, (1, 1): 1})
    chains.save(tmp_path / "chains.json")
    assert jf.load(tmp_path / "chains.json") == chains
    assert chains.plot().axes


def test_a_rotation():
    rotation = Matrix([[cos(x), -sin(x)], [sin(x), cos(x)]])
    assert jf.jordan_form(rotation).to_sympy()[1][1, 1] in (
        cos(x) + I * sin(x),
        cos(x) - I * sin(x),
    )
    assert jf.real_jordan_form(rotation).to_sympy()[1] in (rotation, rotation.T)


def test_closed_forms():
    assert jf.expm([[0, pi / 2], [-pi / 2, 0]]) == Matrix([[0, 1], [-1, 0]])
    assert jf.expm([[0, 1], [-(a**2), 0]], t)[0, :] == Matrix([[cos(a * t), sin(a * t) / a]])
    rates = sympy.symbols("k1:4")
    decay = Matrix(3, 3, lambda i, j: rates[j] * ((i == j + 1) - (i == j)))
    poles = {p.base for p in jf.expm(decay, t).atoms(sympy.Pow) if p.exp.is_negative}
    assert poles == {rates[i] - rates[j] for j in range(3) for i in range(j)}
    kimura = in_sympy(next(case for case in CASES if case["name"] == "kimura-3"))
    assert jf.expm(kimura, t).subs(dict.fromkeys(kimura.free_symbols, 0)) == sympy.eye(4)
    A, k = Matrix([[a, 1, 0], [b, 0, 1], [0, 0, a]]), sympy.Symbol("k")
    assert_close(jf.matrix_power(A, k).subs({k: 5, a: 2, b: -7}), A.subs({a: 2, b: -7}) ** 5)
    assert (jf.matrix_power(A, -2) * A**2).applyfunc(sympy.cancel) == sympy.eye(3)
    root = jf.matrix_function(A, sqrt).subs({a: 2, b: -7})
    assert_close(root * root, A.subs({a: 2, b: -7}))


@pytest.mark.parametrize("size", [1, 2])
def test_a_derivative_through_a_sum_over_roots(size):
    block = Matrix([[0, 0, -1], [1, 0, -a], [0, 1, 0]])
    A = sympy.diag(*[block] * size)
    A[0, -1] += size - 1
    slope = jf.expm(A, t)[0, -1].diff(a).subs({a: 2, t: 1})
    both = Matrix(sympy.BlockMatrix([[A, A.diff(a)], [A * 0, A]])).subs(a, 2)
    assert_close([slope], [numeric_exp(both)[0][-1]])


def test_names_in_text_must_be_declared(tmp_path, capsys):
    text = "a,b\n0,a\n"
    with pytest.raises(jf.InputError, match="parameters="):
        jf.jordan_form([["a"]])
    for stray in ("1 2\n3 e\n", "[1 2; 3 c]", text):
        with pytest.raises(jf.InputError):
            jf.read_matrix(io.StringIO(stray), parameters=["q"])
    for same in (text, ",u,v\nu,a,b\nv,0,a\n", "[a b; 0 a]"):
        assert Matrix(jf.read_matrix(io.StringIO(same), parameters="a,b").tolist()) == Matrix(
            [[a, b], [0, a]]
        )
    latex = r"\begin{pmatrix} -\frac{1}{\tau_m} & k_{12} \\ \lambda & 2\gamma \end{pmatrix}"
    names = ["gamma", "k12", "lambda", "tau_m"]
    assert jf.jordan_form(jf.read_matrix(io.StringIO(latex), parameters=names)).parameters == names
    (tmp_path / "A.txt").write_text("3 a 0\n0 4 1\n0 2 5\n")
    assert command.main([str(tmp_path / "A.txt"), "--parameters", "a"]) == 0
    assert capsys.readouterr().out.split("\n")[-2].split() == "a = 0 1; 1, 1 yes".split()
    with pytest.raises(jf.InputError, match="finite field"):
        jf.jordan_form([[a]], modulus=5)


def test_a_name_stays_text():
    form = jf.jordan_form([[sympy.Symbol("{0}<b>$\\input{x}")]])
    assert "<b>" not in form._repr_html_()
    assert "\\input" not in form.J[0, 0]._repr_latex_()


@pytest.mark.parametrize(
    "rows",
    [
        [["(a+b+c+d+f+1)^500"]],
        [["a^99999999"]],
        [["exp(a)+exp(a/100000)"]],
        Matrix(12, 12, sympy.symbols("m:144")),
    ],
)
def test_growth_is_limited(rows):
    with pytest.raises(jf.LimitError):
        jf.jordan_form(rows, parameters="a b c d f")


def test_faults_are_caught(monkeypatch):
    A = [[a, 1, 0], [0, a, 0], [0, 1, b]]
    with monkeypatch.context() as patch:
        patch.setattr(solver, "_stripped", lambda m, *_: [m.field(1)] * 3)
        with pytest.raises(jf.ProofError):
            jf.jordan_form(A)
    simplified = resolvent._Root._simplified
    monkeypatch.setattr(
        resolvent._Root, "_simplified", lambda *args: [q + q for q in simplified(*args)]
    )
    with pytest.raises(jf.ProofError):
        jf.expm(A)


@pytest.mark.parametrize(
    ("function", "pole"), [(sympy.log, 0), (sympy.atanh, 1), (sympy.gamma, -2)]
)
def test_a_pole_of_a_function_is_no_value(function, pole):
    a = sympy.Symbol("a")
    with pytest.raises(jf.InputError, match=r"not defined at these values.*not a finite number"):
        jf.jordan_form([[1, function(a)], [0, 2]]).at({a: pole})


def test_the_exponential_at_zero():
    assert jf.expm([[0, 1, 0], [0, 0, 1], [sympy.Symbol("a"), 1, 0]], 0) == sympy.eye(3)
