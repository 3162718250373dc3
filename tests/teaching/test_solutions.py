"""Every line of a worked solution is true, and the solution says what a teacher would mark."""

import hashlib
import random
import re
from contextlib import suppress
from functools import cache
from itertools import product

import numpy as np
import pytest
import sympy
from solution_reader import Reader

import jordan_fast as jf
from jordan_fast._results.output.document import Display, Equation, Grid, Reduction, as_text, math
from jordan_fast._teaching.examples import PAPER_EXAMPLE

pytestmark = pytest.mark.filterwarnings("ignore:the matrix subclass")

BLOCKS = [
    {2: [2, 1], 5: 1},
    {1: [2, 2]},
    {3: [3, 2, 1]},
    {"1/2": [2, 2, 1], 0: [1, 1]},
    {1 + 2j: [2]},
    {"sqrt(2)": 1, 1j: 1},
    {"x^3 - 2": 1, 0: 2},
]
DENSE = jf.random_matrix({1: 5}, seed=1)  # which is too much for cofactors
FAMILIES = [
    [[1, "a", 0], [0, "a", 1], [0, 0, 2]],
    [[0, 1], ["a", "b"]],
    [["a", "-b"], ["b", "a"]],
    [["a", "b", 0], [0, 1, "1/a"], [0, 0, 1]],
    [["a", 1], [1, "-a"]],
    [[0, 1, 0], [0, 0, 1], [1, "a", 0]],
]


def sparse(seed, entries):
    rng = random.Random(seed)
    return [[rng.choice(entries) for _ in range(2 + seed % 3)] for _ in range(2 + seed % 3)]


JOBS = [
    *((jf.random_matrix(blocks, seed=1), {}) for blocks in BLOCKS),
    *((family, {"parameters": "a b"}) for family in FAMILIES),
    *((sparse(seed, [0, 0, 0, 1, -1, 2, "I"]), {}) for seed in range(6)),
    *((sparse(seed, [0, 0, 1, 2]), {"modulus": p}) for seed in range(6) for p in (2, 3)),
    ([[7, 0, 0, 0, 0, 0], *([1, *row] for row in DENSE.tolist())], {}),
    ([["pi", 1], [0, 2]], {}),
]


def prose(solution):
    return " ".join(str(solution).split())


def titles(solution, name):
    return [step.title for step in solution.steps if step.name == name]


@cache
def worked(number, method, detail):
    A, options = JOBS[number]
    then = "power" if detail == "full" else None if "modulus" in options else "exp"
    return jf.explain(A, method=method, detail=detail, then=then, **options)


@pytest.mark.parametrize("method", ["paper", "kernels"])
@pytest.mark.parametrize("number", range(len(JOBS)))
def test_every_line_is_true(method, number):
    _, options = JOBS[number]
    for detail in ("full", "brief"):
        solution = worked(number, method, detail)
        reader = Reader(options.get("modulus"))
        reader.read(solution)
        assert reader.checks > 4
        text = prose(solution)
        assert all(words in text for words in ("algebraic mult", "geometric mult", "minimal poly"))
        assert ("parameter" in text) == ("parameters" in options)
        assert detail == "full" or "->" not in text


def spoiled(part):
    """Return a part whose last matrix has one wrong entry, or None if it ends otherwise."""

    def changed(rows):
        return [[*rows[0][:-1], math("{} + 1", rows[0][-1])], *rows[1:]]

    if isinstance(part, Equation):
        return part._replace(rows=changed(part.rows))
    if isinstance(part, Reduction):
        *steps, last = part.steps
        result = last.result._replace(rows=changed(last.result.rows))
        return part._replace(steps=[*steps, last._replace(result=result)])
    if isinstance(part, Display) and isinstance(grid := part.sides[-1][-1], Grid):
        last = [*part.sides[-1][:-1], grid._replace(rows=changed(grid.rows))]
        return Display([*part.sides[:-1], last])
    return None


def test_the_reader_finds_any_wrong_number():
    solution = jf.explain(JOBS[0][0], detail="full", then="exp")
    places = [(s._parts, k) for s in solution.steps for k, p in enumerate(s._parts) if spoiled(p)]
    assert len(places) > 20
    for parts, k in places:
        right, parts[k] = parts[k], spoiled(parts[k])
        with pytest.raises(AssertionError):
            Reader().read(solution)
        parts[k] = right


@pytest.mark.parametrize("method", ["paper", "kernels"])
def test_a_full_solution_shows_the_determinant_and_the_row_operations(method):
    text = prose(jf.explain(JOBS[0][0], method=method, detail="full"))
    assert "Expand det(x I - A) along row 1" in text
    assert "det(x I - A) = (x - 2) (x^3 - 9*x^2 + 24*x - 20) = (x - 2)^3 (x - 5)" in text
    assert re.search(r"R_\d [-+] .*? R_\d -> R_\d", text)


@pytest.mark.parametrize("method", ["paper", "kernels"])
def test_a_heading_names_its_eigenvalue(method):
    solution = jf.explain(jf.random_matrix({7: [2, 2, 1], 8: [2]}, seed=1), method=method)
    names = ("A.1", "A.2", "A.3", "A.4", "B.2", "C.1", "kernels", "ranks", "chain")
    found = [title for name in names for title in titles(solution, name)]
    assert len(found) > 7
    assert all(title[-2:] in (" 7", " 8") for title in found)


@pytest.mark.parametrize(
    ("A", "cases"),
    [
        (FAMILIES[0], ["a = 1", "a = 2"]),
        (FAMILIES[1], ["a = -b^2/4"]),
        (FAMILIES[2], []),  # its eigenvalues meet at b = 0, but P is constant
        (FAMILIES[3], ["a = 1", "a = 1, b = 0"]),
        (FAMILIES[4], ["a = i", "a = -i"]),
        (FAMILIES[5], ["4*a^3 - 27 = 0"]),
    ],
)
@pytest.mark.parametrize("method", ["paper", "kernels"])
def test_the_special_values_are_worked_and_no_others(A, cases, method):
    solution = jf.explain(A, method=method, parameters="a b")
    assert titles(solution, "case") == [f"The case {case}" for case in cases]
    assert len(titles(solution, "result")) == 1 + len(set(cases) - {"a = -i"})
    assert "root(" not in str(solution)


def test_a_case_that_is_not_worked_says_so():
    text = prose(jf.explain([["a", 1], ["a^7 - 2 - a^2", "-a"]], parameters="a"))
    assert "is not worked here. There one eigenvalue has a block of size 2." in text


def test_a_multiple_of_the_identity_keeps_its_basis():
    assert jf.explain([[3, 0], [0, 3]]).scaled_P == [[1, 0], [0, 1]]


def test_the_papers_example_scales_only_what_the_paper_leaves_open():
    solution = jf.explain(PAPER_EXAMPLE)
    assert max(map(abs, solution.scaled_P[:, 7:].entries())) <= max(map(abs, solution.P.entries()))


def answers_at(solution, point):
    """Yield the P and J of each case that is defined at a point."""
    for step in solution.steps:
        if step.name == "result":
            reader = Reader()
            reader.fixed |= point
            basis, form = step._parts[2].sides[-1][0], Grid(step._parts[3].rows)
            with suppress(ZeroDivisionError), np.errstate(all="ignore"):
                yield [np.array(reader.matrix(own), complex) for own in (basis, form)]


@pytest.mark.parametrize("method", ["paper", "kernels"])
@pytest.mark.parametrize("seed", range(0, 18, 3))
def test_some_case_answers_each_value_of_the_parameters(method, seed):
    A = sparse(seed, [0, 1, "a", "b", "a - b", "a*b"])
    solution = jf.explain(A, method=method, parameters="a b")
    for a, b in product(range(-2, 3), repeat=2):
        point = {"a": a, "b": b}
        M = np.array([[eval(str(entry), {}, point) for entry in row] for row in A])
        answers = answers_at(solution, point)
        assert any(abs(np.linalg.det(P)) > 1e-6 and np.allclose(M @ P, P @ J) for P, J in answers)


def digest(method):
    solutions = (worked(number, method, "brief") for number in range(len(JOBS)))
    text = str([[M.tolist() for M in (own.P, own.J, own.P_inv)] for own in solutions])
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@pytest.mark.parametrize(
    ("method", "released"), [("paper", "6e25f030c3452a4a"), ("kernels", "1b829f56a31673fa")]
)
def test_exercises_and_their_matrices_are_those_of_the_release(method, released):
    assert digest(method) == released


@pytest.mark.parametrize(
    ("A", "advice"),
    [
        ([["a", 1], [1, "-a"]], "replace i by -i."),
        ([["a", 1], [-3, "-a"]], "replace sqrt(3) by -sqrt(3)."),
        ([["a", "a^2 + 1", 0], [0, "a", 0], [0, 0, "sqrt(2)"]], None),
        ([["a", "a^2 - 2", 0], [0, "a", 0], [0, 0, "sqrt(3)"]], None),
    ],
)
def test_a_conjugate_case_is_skipped_only_if_one_root_tells_it_apart(A, advice):
    text = prose(jf.explain(A, method="kernels", parameters="a"))
    assert advice in text if advice else "is conjugate" not in text


@pytest.mark.parametrize("other", ["sqrt(3)", "I", "sqrt(-5)"])
def test_square_roots_stay_readable_beside_a_parameter(other):
    solution = jf.explain([["sqrt(2)", "a"], [0, f"a + {other}"]], method="kernels", parameters="a")
    assert "root(" not in str(solution)
    Reader().read(solution)


@pytest.mark.parametrize("name", ["A", "P", "J", "i", "e", "R_1"])
def test_a_parameter_with_a_letter_that_is_taken(name):
    with pytest.warns(UserWarning, match="rename the parameter"):
        jf.explain([[name]], parameters=name, detail="full", then="exp")


def answer(A, **options):
    sheet = jf.worksheet([A], method="kernels", **options)
    return sheet, " ".join(as_text(sheet._parts("answers")).split())


@pytest.mark.parametrize(
    ("A", "waves"),
    [
        ([[0, 0, 1, 0], [0, 0, 0, 1], [-2, 1, 0, 0], [1, -1, 0, 0]], 2),
        (jf.random_matrix({"x^4 + 1": 1}, seed=1), 2),
        (jf.random_matrix({"x^4 - 2": 1}, seed=1), 1),
        (jf.random_matrix({"x^3 - x - 1": [2]}, seed=1), 1),
        (jf.random_matrix({"x^3 - 3*x + 1": 1}, seed=1), 0),
        ([[0, 1, 0], [0, 0, 1], ["sqrt(2)", 1, 0]], 1),
        ([[0, "sqrt(2)"], [-1, 1]], 1),
        ([[0, "sqrt(2)"], [1, 1]], 0),
        ([[0, 1], ["-pi", 0]], 1),
        ([[0, 1], ["I", 1]], 0),
        ([[0, 1], [-1, "-a"]], 1),
        ([[0, 1], ["-a^2 - 1", 0]], 1),
        ([[0, 1], ["a^2 + 1", 0]], 0),
    ],
)
def test_each_complex_pair_of_a_real_matrix_gives_a_wave(A, waves):
    sheet, text = answer(A, then="exp", parameters="a" if "a" in str(A) else None)
    Reader().read(sheet.solutions[0])
    assert len(set(re.findall(r"cos\((.*?) t\)", text))) == waves


@pytest.mark.parametrize(("then", "name"), [("power", "k"), ("exp", "t"), ("exp", "a")])
def test_the_task_asks_for_what_the_answer_gives(then, name):
    _, text = answer([[1, name], [0, 2]], then=then, parameters=name)
    asked = re.search(r"Then find (.*?)\. ", text)[1]
    assert f"{asked} = " in text
    assert name not in re.findall(r"\w+", asked)


def test_an_answer_says_where_its_formulas_have_no_value():
    assert (
        "eigenvalue 0, let k >= 2" in answer([["a", 1], [0, "a"]], then="power", parameters="a")[1]
    )
    assert "A is not defined where a = 0" in answer([[1, "1/a"], [0, "a"]], parameters="a")[1]


@pytest.mark.parametrize(
    ("declared", "cases"),
    [
        ({}, {"2", "-2", "sqrt(3)", "-sqrt(3)", "i", "-i"}),
        ({"real": True}, {"2", "-2", "sqrt(3)", "-sqrt(3)"}),
        ({"positive": True}, {"2", "sqrt(3)"}),
        ({"negative": True}, {"-2", "-sqrt(3)"}),
    ],
)
def test_only_the_declared_values_are_worked(declared, cases):
    a = sympy.Symbol("a", **declared)
    solution = jf.explain([[0, 1], [0, (a**2 - 4) * (a**2 - 3) * (a**2 + 1)]], method="kernels")
    assert set(titles(solution, "case")) == {f"The case a = {case}" for case in cases}
    assert not declared.keys() - {"real"} or "is conjugate" not in prose(solution)
