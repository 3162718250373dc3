"""Every result that version 5 holds can be printed, pickled, saved and opened again."""

import copy
import json
import pickle
from pathlib import Path

import pytest
from saved_samples import MAKERS

import jordan_fast as jf
from jordan_fast._results.loading import findings, reading

SAMPLES = Path(__file__).parents[2] / "data"


@pytest.mark.parametrize("name", MAKERS)
def test_a_result_survives_every_journey(name, tmp_path):
    result, path = MAKERS[name](), tmp_path / "result.json"
    early = pickle.dumps(result)  # before its lazy parts are found
    result.save(path)
    assert json.loads(text := path.read_text())["version"] == 5
    copies = jf.load(path), pickle.loads(early), pickle.loads(pickle.dumps(result))
    for other in *copies, copy.deepcopy(result):
        assert (type(other), other, repr(other)) == (type(result), result, repr(result))
        other.save(path)
        assert path.read_text() == text
    assert isinstance(result, list) or "(proved" in result._repr_html_()


def test_every_kind_has_a_sample():
    kinds = {json.loads(path.read_text())["form"] for path in SAMPLES.glob("version[45]/*.json")}
    assert kinds == {*reading._KINDS, *findings.KINDS}
    assert {make()._items()["form"] for make in MAKERS.values()} == kinds - {
        "joint",
        "intertwiners",
    }
