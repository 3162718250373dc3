"""Saved cases and branches open again, and no edit of them does."""

import json
from pathlib import Path

import pytest

import jordan_fast as jf

SAMPLES = Path(__file__).parents[2] / "data" / "version5"
MAKERS = {
    "cases": lambda: jf.jordan_structure([["a", "I*b"], ["b", 1]], parameters="a b").cases(),
    "cases_of_a_pencil": lambda: jf.kronecker_form(
        [["a", 1], [0, 1]], [[1, 0], [0, "b"]], parameters="a b"
    ).cases(),
    "branches": lambda: jf.jordan_form([[0, 1], ["c^2 - 2", 0]], parameters="c").splitting(
        {"c": "sqrt(2)"}
    ),
}


@pytest.mark.parametrize("name", MAKERS)
def test_they_open_again(name, tmp_path):
    found = MAKERS[name]()
    found.save(tmp_path / "found.json")
    assert found and jf.load(tmp_path / "found.json") == found == jf.load(SAMPLES / f"{name}.json")


@pytest.mark.parametrize("name", MAKERS)
def test_every_edit_is_refused(name, tmp_path):
    saved = json.loads((SAMPLES / f"{name}.json").read_text())
    first, *rest = saved[key := saved["form"]]
    edits = [{key: rest}, {key: [*rest, first]}, {"of": None}, {"of": saved}, {"value": "1"}]
    edits += [{key: [first | {field: ["7"]}, *rest]} for field in first]
    edits += [{"of": saved["of"] | {"blocks": []}}]
    for edit in edits:
        (tmp_path / "edited.json").write_text(json.dumps(saved | edit))
        with pytest.raises(jf.InputError, match="damaged"):
            jf.load(tmp_path / "edited.json")
