"""Split pencils and matrix polynomials open from version 5, and are proved again."""

import io
import json
from pathlib import Path

import pytest
import sympy
from pencils import planted

import jordan_fast as jf

DATA = Path(__file__).parents[2] / "data/version5"
QUADRATIC = [[[1, 0], [1, 2]], [[0, 1], [0, 0]], [[1, 0], [0, 0]]]
# What those files hold. They must open in every later release too.
SAMPLES = {
    "kronecker_split": lambda: jf.kronecker_form(*planted([1], [[0, 2], [1, 0]], [1]), split=True),
    "kronecker_written": lambda: jf.kronecker_form([["a^2/a"]], [[1]], parameters="a"),
    "polynomial": lambda: jf.polynomial_form(QUADRATIC),
    "polynomial_singular": lambda: jf.polynomial_form([[["z", 0]], [[1, 0]]], field=4),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_version_5_opens(name):
    result, copy = SAMPLES[name](), jf.load(DATA / f"{name}.json")
    assert (type(copy), copy, repr(copy)) == (type(result), result, repr(result))
    assert copy.blocks == result.blocks


def places(item, path=()):
    if not isinstance(item, dict | list):
        return [path]
    keys = item if isinstance(item, dict) else range(len(item))
    return [place for key in keys for place in places(item[key], (*path, key))]


@pytest.mark.parametrize("junk", ["7", 7, None, []])
def test_every_edit_of_a_polynomial_is_refused_or_leaves_a_true_claim(junk):
    text = (DATA / "polynomial.json").read_text()
    for *parents, key in places(json.loads(text)):
        holder = saved = json.loads(text)
        for parent in parents:
            holder = holder[parent]
        holder[key] = junk
        try:
            form = jf.load(io.StringIO(json.dumps(saved)))
        except jf.InputError:
            continue
        (X, J), terms = form.to_sympy(), saved["terms"]
        total = sum((sympy.Matrix(term) * X * J**k for k, term in enumerate(terms)), 0 * X)
        assert total.expand().is_zero_matrix and X.col_join(X * J).rank() == J.rows


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("kronecker_split", {"split": False}),
        ("kronecker_split", {"version": 4}),
        ("kronecker_written", {"written": ["2", "1"]}),
        ("polynomial", {"X": [["0", "0"], ["0", "0"]]}),
        ("polynomial", {"terms": []}),
        ("polynomial_singular", {"X": [["0"], ["0"]]}),
    ],
)
def test_a_false_file(name, change):
    saved = json.loads((DATA / f"{name}.json").read_text()) | change
    with pytest.raises(jf.InputError, match="damaged"):
        jf.load(io.StringIO(json.dumps(saved)))
