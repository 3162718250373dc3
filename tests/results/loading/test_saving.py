import io
import json
import os
import pickle
from itertools import product

import pytest
import sympy
from pencils import planted
from planting import DATA, PAPER, hard_case
from released_routes import FIELDS, SHAPE, hidden

import jordan_fast as jf
from jordan_fast._results.output import files

CUBIC = [[0, 0, "1/2", 0], [1, 0, 1, 0], [0, 1, 0, 0], [1, 0, 0, 2]]

# What tests/data/version1 holds. Those files must open in every later release.
RESULTS = {
    "paper": lambda: jf.jordan_form(PAPER),
    "empty": lambda: jf.jordan_form([]),
    "cubic": lambda: jf.jordan_form(CUBIC),
    "rational": lambda: jf.rational_jordan_form(CUBIC),
    "real": lambda: jf.real_jordan_form(CUBIC),
    "frobenius": lambda: jf.frobenius_form([[2, 1, 0], [0, 2, 0], [0, 0, 2]]),
    "structure": lambda: jf.jordan_structure(CUBIC),
    "gaussian": lambda: jf.jordan_form(hard_case("gaussian-2-2")[0]),
    "number_field": lambda: jf.jordan_form([["sqrt(2)", "sqrt(3)/2"], [1, 0]]),
    "subfield": lambda: jf.jordan_form([["sqrt(2)*I/2", 1], [0, "sqrt(2)*I/2"]]),
    "finite": lambda: jf.jordan_form(CUBIC, modulus=13),
    "large_prime": lambda: jf.jordan_form([[0, -1], [1, 0]], modulus=2**127 - 1),
}


@pytest.mark.parametrize("name", RESULTS)
def test_results_travel(tmp_path, name):
    result = RESULTS[name]()
    result.save(tmp_path / "result.json")
    for copy in (
        jf.load(tmp_path / "result.json"),
        jf.load(DATA / f"version1/{name}.json"),
        pickle.loads(pickle.dumps(result)),
    ):
        assert type(copy) is type(result)
        assert copy == result
        assert repr(copy) == repr(result)


def test_numbers_of_any_length_travel(tmp_path):
    form = jf.jordan_form([[10**5000, 1], [0, 1]])
    form.save(tmp_path / "result.json")
    assert jf.load(tmp_path / "result.json") == pickle.loads(pickle.dumps(form)) == form


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from leaves(value[key], (*path, key))
    else:
        yield path


@pytest.mark.parametrize("name", ["cubic", "number_field", "finite"])
def test_every_edit_is_refused(tmp_path, name):
    text = (DATA / f"version1/{name}.json").read_text()
    original = jf.load(DATA / f"version1/{name}.json")
    for *parents, key in leaves(json.loads(text)):
        holder = saved = json.loads(text)
        for parent in parents:
            holder = holder[parent]
        holder[key] = (
            holder[key] + 1 if isinstance(holder[key], int) else "7" if holder[key] != "7" else "8"
        )
        (tmp_path / "edited.json").write_text(json.dumps(saved))
        if name != "number_field" and parents[:1] == ["P"] and original.J[key, key] == 2:
            continue  # scaling an eigenvector with one nonzero entry leaves a right answer
        with pytest.raises(jf.InputError):
            jf.load(tmp_path / "edited.json")


def test_the_reasons_for_refusing(tmp_path):
    text = (DATA / "version1/paper.json").read_text()
    for edited, reason in [
        (text.replace('"version": 1', '"version": 99'), "upgrade"),
        (text.replace("-14500", "-14501"), "A P differs"),
        (text[:500], "cut short"),
        ("[[1]]", "read_matrix"),
    ]:
        (tmp_path / "edited.json").write_text(edited)
        with pytest.raises(jf.InputError, match=reason):
            jf.load(tmp_path / "edited.json")


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    def pieces():
        yield "half"
        raise KeyboardInterrupt

    (tmp_path / "result.json").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        files.write_whole(tmp_path / "result.json", pieces())
    assert os.listdir(tmp_path) == ["result.json"]
    assert (tmp_path / "result.json").read_text() == "old"


def test_an_unwritable_path(tmp_path):
    with pytest.raises(jf.InputError, match="cannot be written"):
        jf.jordan_form(PAPER).save(tmp_path / "missing" / "result.json")


K, B = sympy.Symbol("k", positive=True), sympy.Symbol("b")
# What tests/data/version3 holds. Those files must open in every later release too.
NEW_FIELDS = {
    "parameters": lambda: jf.jordan_form([[0, 1, 0], [-K, -B, 0], [1, 0, 1 / B]]),
    "functions": lambda: jf.rational_jordan_form(
        [["sqrt(a/2)+I", "exp(2*t)"], ["sin(t)+cos(t)", "pi"]], parameters="a t"
    ),
    "chains": lambda: jf.jordan_chains([["a", 1, 0], [0, "a", 0], [1, 0, 2]], parameters="a"),
    "gf4": lambda: jf.jordan_form([[0, "z", 0], [1, 1, 0], [1, 0, "z"]], field=4),
    "structure": lambda: jf.jordan_structure([["z", 1], [0, "z"]], field=3**5),
}


@pytest.mark.parametrize("name", NEW_FIELDS)
def test_version_3_opens(name):
    result, copy = NEW_FIELDS[name](), jf.load(DATA / f"version3/{name}.json")
    assert (copy, repr(copy), copy.conditions) == (result, repr(result), result.conditions)


def test_what_was_written_must_be_the_matrix():
    text = (DATA / "version3/parameters.json").read_text()
    with pytest.raises(jf.InputError, match="written"):
        jf.load(io.StringIO(text.replace('["name", "b"], "-1"]', '["name", "b"], "-2"]')))


PENCIL = planted([0, 1], [[0, 2], [1, 0]], [2], [1])
ROOT = [[0, 2, 1], [1, 0, 0], [0, 0, 1]]
# What tests/data/version4 holds. Those files must open in every later release too.
SEVERAL = {
    "kronecker": lambda: jf.kronecker_form(*PENCIL),
    "kronecker_gf4": lambda: jf.kronecker_form([["z", 1]], [[1, 0]], field=4),
    "joint": lambda: jf.joint_form([ROOT, [[2, 0, 1], [0, 2, 1], [0, 0, 1]]]),
    "joint_parameters": lambda: jf.joint_form([[[0, "a"], [1, 0]]], parameters="a"),
    "intertwiners": lambda: jf.intertwiners(ROOT, [[0, 1], [2, 0]]),
    "centralizer_finite": lambda: jf.centralizer(ROOT, modulus=7),
}


@pytest.mark.parametrize("name", SEVERAL)
def test_version_4_opens(name):
    result, copy = SEVERAL[name](), jf.load(DATA / f"version4/{name}.json")
    assert (type(copy), copy, repr(copy)) == (type(result), result, repr(result))


SAVED_FIELDS = {
    "rational": "Q",
    "prime": "GF(65521)",
    "gf9": "GF(9)",
    "gaussian": "Q(i)",
    "parameter": "Q(a)",
}


@pytest.mark.parametrize("name", SAVED_FIELDS)
def test_version_4_opens_over_each_kind_of_field(name):
    options, number = FIELDS[SAVED_FIELDS[name]]
    first, second = hidden(SHAPE, number, 1), hidden(SHAPE, number, 2)
    A, B = (each.tolist() for each in planted((1,), [[1, 1], [0, 1]], (2,), (0,)))
    A = [[f"({number})*({x})" for x in row] for row in A]
    pencil = jf.load(DATA / f"version4/kronecker_over_{name}.json")
    assert repr(pencil) == repr(jf.kronecker_form(A, B, **options))
    assert jf.verify_kronecker_form(A, B, pencil.S, pencil.T, **options)
    assert jf.load(DATA / f"version4/joint_over_{name}.json") == jf.joint_form([first], **options)
    basis = jf.load(DATA / f"version4/intertwiners_over_{name}.json")
    assert basis == jf.intertwiners(first, second, **options)


@pytest.mark.parametrize("name", ["kronecker", "joint", "intertwiners"])
def test_a_damaged_version_4_is_refused_or_still_right(name):
    text, refused = (DATA / f"version4/{name}.json").read_text(), 0
    places = list(leaves(json.loads(text)))[:: 7 if name == "kronecker" else 1]
    for (*parents, key), junk in product(places, ("7", 7, -1, None, [])):
        holder = saved = json.loads(text)
        for parent in parents:
            holder = holder[parent]
        holder[key] = junk
        try:
            assert "(proved" in repr(jf.load(io.StringIO(json.dumps(saved))))
        except jf.InputError:
            refused += 1
    assert refused > 4.5 * len(places)
