"""Every public function is served, and the answer is the one that Python gives."""

import io
import json
from functools import partial

import pytest
from chaos_workloads import public_functions
from server_client import VALIDATOR, Client, fault, request

import jordan_fast as jf
from jordan_fast._cli.server.methods import METHODS

NOT_SERVED = {
    "read_matrix": "the server opens no file",
    "read_graph": "the server opens no file",
    "load": "the server opens no file",
    "within": "every request takes a timeout",
    "show_config": "it prints; the command has --show-config",
    "sympy_backend.enabled": "it changes SymPy in the caller's process",
    "sympy_backend.jordan_form": "it takes SymPy's objects",
}
ROTATION, SHEAR, IDENTITY = [[0, -1], [1, 0]], [[1, 1], [0, 1]], [[1, 0], [0, 1]]
SPARSE_SHEAR = {"shape": [2, 2], "entries": [[0, 0, 1], [0, 1, 1], [1, 1, 1]]}
DESCRIPTOR = {"A": [[-1, 0], [1, -1]], "B": [[1, 0], [0, 0]]}  # x' = -x, and y = x
LISTS = {"A": [ROTATION, SHEAR], "B": [ROTATION, SHEAR]}
FAMILY = {"A": [[0, 1], ["a", 0]], "parameters": "a"}
PRIMES = 2, 3, 5, 7, 11, 13, 17, 19
SPIN = [  # it has too many square roots for one field
    [f"sqrt({PRIMES[min(i, j)]})" if abs(i - j) == 1 else 0 for j in range(9)] for i in range(9)
]


@pytest.fixture(scope="module")
def client():
    yield (own := Client())
    own.close()


def call(client, method, **params):
    VALIDATOR.validate(request(method, **params))
    return client.call(method, **params)


def test_every_public_function_is_served_or_has_a_reason():
    assert public_functions() - set(METHODS) == NOT_SERVED.keys()


@pytest.mark.parametrize(
    ("method", "params"),
    [
        ("polynomial_form", {"terms": [ROTATION, SHEAR, [[1, 0], [0, 0]]]}),
        ("polynomial_form", {"terms": [[[1, 2]], [[2, 4]]], "modulus": 5}),
        ("kronecker_form", {"A": ROTATION, "B": IDENTITY, "split": True}),
        ("kronecker_form", {"A": [[1, 1], [1, 1]], "B": IDENTITY, "basis": "orthogonal"}),
        ("kronecker_form", {"A": [["(a^2 - 1)/(a - 1)"]], "B": [[1]], "parameters": "a"}),
        ("centralizer", {"A": [ROTATION, SHEAR]}),
        ("intertwiners", {"A": [SHEAR, IDENTITY], "B": [[[1]], [[1]]]}),
        ("jordan_structure", {"A": SPIN}),
        ("rational_jordan_form", {"A": SPIN}),
    ],
)
def test_version_5_is_what_save_writes(client, method, params):
    saved = call(client, method, **params)["result"]
    assert saved["version"] == 5 or "basis" in params
    assert jf.load(io.StringIO(json.dumps(saved))) == getattr(jf, method)(**params)


@pytest.mark.parametrize(
    ("method", "params", "result"),
    [
        ("is_similar", LISTS, True),
        ("is_similar", {"A": [SPARSE_SHEAR, SHEAR], "B": [SHEAR, [[1, 2], [0, 1]]]}, False),
        ("similarity", {"A": [SHEAR, SHEAR], "B": [SHEAR, [[1, 2], [0, 1]]]}, None),
        ("verify_intertwiners", LISTS | {"basis": [IDENTITY]}, True),
        ("minimal_realization", {"A": SHEAR, "B": [1, 0], "C": 0}, [[["1"]]] * 3),
        ("kronecker_form.index", DESCRIPTOR, 1),
        ("kronecker_form.consistent", DESCRIPTOR, [["1"], ["1"]]),
        ("kronecker_form.expm", DESCRIPTOR | {"t": "t", "parameters": "t"}, [["exp(-t)", "0"]] * 2),
        ("kronecker_form.expm", DESCRIPTOR | {"t": "oo"}, [["0", "0"]] * 2),
        ("diagnose", {"A": [[2, 0], [1, 2]], "P": None, "J": [[2, 1], [0, 2]]}, []),
        ("diagnose", {"A": [[2, 0], [1, 2]], "J": [[2, 1], [0, 2]]}, []),
        ("cases", {"A": SHEAR}, []),
        ("real_logarithm", {"A": [[-1, 0], [0, -1]]}, [["0", "-pi"], ["pi", "0"]]),
        ("real_logarithm", {"A": [[-1]]}, None),
        ("matrix_function", {"A": [["z + 1"]], "f": "z*x", "field": 4, "left": 0}, [["1"]]),
        ("multiplicative_order", {"A": SHEAR}, None),
        ("multiplicative_order", {"A": SHEAR, "modulus": 7, "factors": [2.0, "3"]}, 7),
        ("multiplicative_order", {"A": SHEAR, "modulus": str(2**61 - 1)}, str(2**61 - 1)),
    ],
)
@pytest.mark.parametrize("output", ["saved", "text"])
def test_a_known_answer(client, method, params, result, output):
    assert call(client, method, **params, output=output)["result"] == result


def test_a_seed_gives_the_matrix_that_it_gives_in_python(client):
    rows = call(client, "random_matrix", blocks={"2": [2.0, 1], "1/2": 1}, seed=7.0)["result"]
    expected = jf.random_matrix({2: [2, 1], "1/2": [1]}, seed=7)
    assert rows == [[*map(str, row)] for row in expected.tolist()]


@pytest.mark.parametrize("output", ["saved", "text"])
@pytest.mark.parametrize(
    ("params", "total", "roots"),
    [
        ({"A": [[4]]}, 2, ["2", "-2"]),
        ({"A": [[4]], "first": 1, "count": 5.0}, 2, ["-2"]),
        ({"A": [[-8]], "k": 3.0, "real": True}, 1, ["-2"]),
        ({"A": [[3]], "modulus": 7}, 0, []),
        ({"A": [[1]], "k": str(2**60), "first": str(2**59), "count": 0}, str(2**60), []),
    ],
)
def test_some_roots_and_their_total(client, params, total, roots, output):
    result = call(client, "matrix_roots", **params, output=output)["result"]
    assert (result["total"], result["roots"]) == (total, [[[root]] for root in roots])


@pytest.mark.parametrize("output", ["saved", "text"])
def test_from_a_case_to_its_form(client, output):
    family = {"A": [[0, 1, 0], [0, 0, 1], ["a", "b", 0]], "parameters": "a b"}
    response = call(client, "cases", **family, output=output)
    assert response.get("options") == ({"parameters": ["a", "b"]} if output == "text" else None)
    cusp, curve = response["result"]
    assert (cusp["sizes"], cusp["points"]) == ([[3]], [{"a": "0", "b": "0"}])
    assert (sorted(curve["sizes"]), curve["points"]) == ([[1], [2]], None)
    form = call(client, "at", **family, values=cusp["points"][0], output="text")["result"]
    assert form["blocks"] == [{"eigenvalue": "0", "size": 3, "start": 0}]


def test_the_cases_of_a_pencil(client):
    pencil = {"A": [[1]], "B": [["a^2 - 2"]], "parameters": "a"}
    (case,) = call(client, "cases", **pencil)["result"]
    assert (case["conditions"], case["sizes"], case["infinite"]) == (["a^2 - 2"], [], [1])
    forms = [call(client, "at", **pencil, values=point)["result"] for point in case["points"]]
    assert [form["infinite"] for form in forms] == [[1], [1]]


def test_the_branches(client):
    matrix = [[0, 1, 0], ["a", 0, 0], [0, 0, 5]]
    branches = call(client, "splitting", A=matrix, parameters="a", values={"a": 0})["result"]
    assert {tuple(branch.values()) for branch in branches} == {
        ("0", "1/2", "1"),
        ("0", "1/2", "-1"),
        ("5", None, "0"),
    }


@pytest.mark.parametrize("options", [{}, {"modulus": 3}, {"field": 4}])
def test_split_forms_read_back(client, options):
    """Over GF(4), the eigenvalues need a larger field, in which the input is written again."""
    A, minus = ([[0, 1], ["z", 1]], "1") if "field" in options else (ROTATION, "-1")
    found = call(client, "kronecker_form", A=A, B=IDENTITY, split=True, output="text", **options)
    form = found["result"]
    assert (form["A"][0][1], form["A"][1][0], len(form["blocks"])) == ("0", "0", 2)
    pencil = form.get("pencil", [A, IDENTITY])
    assert jf.verify_kronecker_form(*pencil, form["S"], form["T"], **form["options"])
    terms = [A, [[minus, 0], [0, minus]]]
    form = call(client, "polynomial_form", terms=terms, output="text", **options)["result"]
    assert jf.verify(form.get("terms", terms)[0], form["X"], form["J"], **form["options"])
    assert [len(factor) for factor in form["invariant_factors"]] == [1, 3]


@pytest.mark.parametrize(
    ("method", "params", "words"),
    [
        ("cases", FAMILY | {"output": "floats"}, "no floats"),
        ("splitting", FAMILY, "needs values"),
        ("splitting", FAMILY | {"values": [0]}, "values: give an object"),
        ("splitting", FAMILY | {"values": {"b": 0}}, "not a parameter"),
        ("at", FAMILY | {"values": {"a": [1]}}, "values: 'a' must be a number"),
        ("kronecker_form", DESCRIPTOR | {"split": 1}, "true or false"),
        ("kronecker_form.consistent", {"A": [[1, 0]], "B": [[0, 1]]}, "regular"),
        ("polynomial_form", {"terms": SHEAR}, "terms: matrix 0"),
        ("minimal_realization", {"A": SHEAR, "B": [1], "C": 0}, "B"),
        ("is_similar", {"A": [SHEAR], "B": SHEAR}, "A is a list of matrices and B is not"),
        ("jordan_form", {"A": [SHEAR, SHEAR]}, "must be a number"),
        ("multiplicative_order", {"A": [[1]], "factors": 3}, "must be a list"),
        ("multiplicative_order", {"A": [[1]], "factors": [1.5]}, "whole number"),
        ("matrix_roots", {"A": [[1]], "k": 0}, "1 or more"),
        ("matrix_roots", {"A": [[1]], "k": "1/2"}, "whole number"),
        ("matrix_roots", {"A": [[1]], "first": -1}, "0 or more"),
        ("matrix_roots", {"A": [[1]], "k": 1001}, "how many"),
        ("random_matrix", {"blocks": [2]}, "blocks: give"),
        ("random_matrix", {"blocks": {"2": [True]}}, "size"),
        ("random_matrix", {"blocks": {"2": [1.5]}}, "size"),
    ],
)
def test_bad_input(client, method, params, words):
    response = client.call(method, **params)
    assert (fault(response)[0], words in response["error"]["message"]) == (-32602, True), response


def test_a_worksheet_comes_as_a_string(client):
    sheet = jf.worksheet([ROTATION, SHEAR], title="7", detail="full")
    ask = partial(call, client, "worksheet", matrices=[ROTATION, SHEAR], title="7", detail="full")
    assert ask()["result"] == sheet.to_markdown()
    assert ask(format="html", show="answers")["result"] == sheet.to_html(show="answers")
    assert ask(format="latex", fragment=True)["result"] == sheet.to_latex(fragment=True)
    assert "for LaTeX" in ask(fragment=True)["error"]["message"]
