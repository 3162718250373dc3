"""A matrix with too many square roots is scaled, and every answer is for the matrix as given."""

import io
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import sympy
from sympy import I, Matrix, sqrt

import jordan_fast as jf
from jordan_fast._domains.numbers import surds
from jordan_fast._expressions.balls import enclose
from jordan_fast._input.expressions import parse

g, t = sympy.symbols("g t")
PRIMES = (2, 3, 5, 7, 11, 13, 17)
D = sympy.diag(1, *map(sqrt, PRIMES))
UPPER = Matrix(8, 8, lambda i, j: int(j == i + 1))
LOWER = sympy.eye(8) + UPPER.T
CORES = {
    "defective": LOWER * (sympy.diag(1, 1, 1, 2, 2, 0, 0, 3) + UPPER) * LOWER.inv(),
    "complex": UPPER + sympy.diag(I, I, 0, 1, 1, -I, 2, 2),
    "pairs": UPPER + sympy.diag(*[Matrix([[0, 0], [k, 0]]) for k in (-1, 2, 1, -4)]),
    "parameter": UPPER + sympy.diag(g, g, 0, 1, 1, -g, 2, 2),
}
GIVEN = {name: (D * core * D.inv()).expand() for name, core in CORES.items()}
every_matrix = pytest.mark.parametrize("name", CORES)


def bosons(count, gain, roots=True):
    def entry(i, j):
        if abs(i - j) != 1:
            return I * gain * (count - 2 * i) if i == j else 0
        up, down = max(i, j), count - min(i, j)
        return sqrt(up * down) if roots else up if i < j else down

    return Matrix(count + 1, count + 1, entry)


def near(matrix):
    return np.array(Matrix(matrix).subs({g: 5, t: sympy.Rational(1, 3)}).evalf(), complex)


def assert_similar(A, P, J):
    assert np.allclose(near(A) @ near(P), near(P) @ near(J))
    assert np.linalg.matrix_rank(near(P)) == near(P).shape[1]


@pytest.mark.parametrize("inner", ["12", "-3/8", "3*(30-2)", "2^3", "1+sqrt(2)", "4", "10^40+1"])
@pytest.mark.parametrize(
    "outer", ["{}", "1/(2*{})", "{}^3", "{}^-3", "(1+{})*sqrt(6)", "(1+{})^2", "exp({}/10^20)"]
)
def test_sorting_by_roots_keeps_the_value(outer, inner):
    node = parse(outer.format(f"sqrt({inner})"), None)
    assert enclose(surds.summed(surds.surds_of(node)), {}, 256).overlaps(enclose(node, {}, 256))


@pytest.mark.parametrize("gain", [1, 2, g])
def test_bosons_as_printed_have_the_blocks_of_the_scaled_matrix(gain):
    found, expected = (jf.jordan_structure(bosons(24, gain, roots)) for roots in (True, False))
    assert found.blocks == expected.blocks and found == expected and expected == found
    assert "scaled away" in repr(found) and "scaled away" not in repr(expected)
    assert found.cases() == expected.cases()


def test_a_matrix_that_one_field_holds_keeps_that_field():
    found = jf.jordan_structure([[0, "sqrt(2)", 0], ["sqrt(2)", 0, "sqrt(6)"], [0, "sqrt(6)", 0]])
    assert found.is_split and "scaled" not in repr(found)


def test_roots_that_no_scaling_removes_are_refused():
    for A in (D**1 + UPPER, D * UPPER * D.inv() + sympy.diag(*D.diagonal())):
        with pytest.raises(jf.LimitError, match="degree above 64"):
            jf.jordan_structure(A)


@pytest.mark.parametrize(
    ("function", "name"),
    [(jf.jordan_form, name) for name in CORES]
    + [(jf.rational_jordan_form, "pairs"), (jf.frobenius_form, "defective")],
)
def test_every_view_of_p_is_for_the_given_matrix(function, name, tmp_path):
    A = GIVEN[name]
    form = function(A)
    P, J = form.to_sympy()
    assert_similar(A, P, J)
    assert np.allclose(near(form.P.to_sympy()), near(P))
    assert np.allclose(near(form.P_inv.to_sympy()) @ near(P), np.eye(8))
    form.save(tmp_path / "form.json")
    for copy in (jf.load(tmp_path / "form.json"), pickle.loads(pickle.dumps(form))):
        assert copy == form != function(CORES[name]) and np.allclose(
            near(copy.to_sympy()[0]), near(P)
        )
    assert "Q" in form._repr_html_()
    if name == "parameter":
        assert_similar(A.subs(g, 1), *form.at({g: 1}).to_sympy())
        return
    assert np.allclose(form.to_numpy()[0], near(P))
    assert np.allclose(np.array(form.to_acb()[0].tolist(), complex), near(P))
    assert np.allclose(form.to_numpy(normalize=True)[0], near(form.to_sympy(normalize=True)[0]))


def test_the_real_form_and_the_determinant():
    form = jf.real_jordan_form(GIVEN["pairs"])
    assert_similar(GIVEN["pairs"], *form.to_sympy())
    P = jf.jordan_form(GIVEN["complex"]).P
    assert np.isclose(complex(P.det()), np.linalg.det(near(P.to_sympy())))


@every_matrix
def test_a_claim_about_the_given_matrix_is_judged(name):
    form = jf.jordan_form(GIVEN[name])
    P, J = form.to_sympy()
    assert jf.verify(GIVEN[name], P, J) and jf.verify(GIVEN[name], *form)
    written = form.P
    written[7, 0] += sqrt(17)
    assert not jf.verify(GIVEN[name], written, form.J)
    assert not jf.verify(GIVEN[name], sympy.diag(2, sympy.eye(7)) * P, J)


@pytest.mark.parametrize("name", ["defective", "parameter"])
def test_chains_and_projectors(name, tmp_path):
    chains = jf.jordan_chains(GIVEN[name], 1)
    assert_similar(GIVEN[name], *chains.to_sympy())
    P, left = near(chains.P.to_sympy()), near(chains.P_left.to_sympy())
    assert np.allclose(left @ near(GIVEN[name]), near(chains.J.to_sympy()) @ left)
    for projector in (chains.projector(), chains.projector(1)):
        assert np.allclose(near(projector.to_sympy()), P @ left)
    chains.save(tmp_path / "chains.json")
    assert jf.load(tmp_path / "chains.json") == chains


@every_matrix
def test_closed_forms(name):
    A, expected = GIVEN[name], near(D * jf.expm(CORES[name], t) * D.inv())
    assert np.allclose(near(jf.expm(A, t)), expected)
    left, right = [[1, 0, 2, 0, 0, 0, 0, 1], [0] * 8], [0, 1, 1, 0, 0, 3, 0, I]
    between = near(jf.expm(A, t, left=left, right=right))
    assert np.allclose(between, near(left) @ expected @ near(right))
    assert np.allclose(near(jf.expm(A, t, left=1)), expected[1])
    assert jf.matrix_power(A, 2).expand() == (A * A).expand()
    assert np.allclose(near(jf.matrix_function(A, lambda x: x**3)), near(A**3))


@every_matrix
@pytest.mark.parametrize("style", ["csv", "json", "sympy"])
def test_text_and_files_are_read_as_printed(name, style):
    rows = [[str(x) for x in row] for row in GIVEN[name].tolist()]
    csv = "\n".join(map(",".join, rows))
    text = {"csv": csv, "json": json.dumps(rows), "sympy": repr(GIVEN[name])}[style]
    read = jf.read_matrix(io.StringIO(text), parameters="g")
    assert read.to_sympy().expand() == GIVEN[name]
    expected = jf.jordan_form(GIVEN[name])
    assert jf.jordan_form(read) == jf.jordan_form(rows, parameters="g") == expected


def test_what_cannot_be_carried_back_is_loud():
    A = GIVEN["defective"]
    calls = [
        lambda: jf.jordan_form(A, basis="orthogonal"),
        lambda: jf.jordan_form(A, basis="small"),
        lambda: jf.jordan_form(A, modulus=101),
        lambda: jf.read_matrix(io.StringIO(repr(A)), sparse=True),
    ]
    for call in calls:
        with pytest.raises(jf.InputError):
            call()


@pytest.mark.parametrize("scaling", [None, ["1"] * 7, ["0"] * 8, ["-1"] * 8, [1] * 8, ["4"] * 8])
def test_a_damaged_scaling_is_not_loaded(scaling, tmp_path):
    jf.jordan_form(GIVEN["defective"]).save(tmp_path / "form.json")
    saved = json.loads((tmp_path / "form.json").read_text()) | {"scaling": scaling}
    with pytest.raises(jf.InputError, match="scaling"):
        jf.load(io.StringIO(json.dumps(saved)))


def test_a_file_of_version_5_opens():
    form = jf.load(Path(__file__).parents[1] / "data/version5/scaled_form.json")
    assert_similar(GIVEN["defective"], *form.to_sympy())
