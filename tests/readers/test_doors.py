"""What a reader does not understand is spoken of, and what is ordinary is read in silence."""

import json
import re
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from door_samples import CLEAN, LOUD, M, expected, outcome
from planting import DATA

import jordan_fast as jf

CASES = json.loads((DATA / "doors.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reported_cases(case):
    options = {"name": case["name"], "graph": "call" in case, **case.get("options", {})}
    matrix, said = outcome(case["text"], options)
    if "says" in case:
        assert re.search(case["says"], said)
    else:
        assert not said
    if not case.get("is_not_read"):
        assert matrix == expected(case["rows"], options | {"over": case.get("over", {})})


def _with_options(cases):
    return [pytest.param(*(*case, {})[:3], id=case[0][:40]) for case in cases]


@pytest.mark.parametrize(("text", "rows", "options"), _with_options(CLEAN))
def test_ordinary_files_are_read_in_silence(text, rows, options):
    assert outcome(text, options) == (expected(rows, options), "")


@pytest.mark.parametrize(("text", "cause", "options"), _with_options(LOUD))
def test_what_is_not_understood_is_spoken_of(text, cause, options):
    _, said = outcome(text, options)
    assert said
    assert re.search(cause, said)


@pytest.mark.filterwarnings("error::jordan_fast.ReadWarning")
def test_the_labels_of_pandas_are_applied():
    frame = pd.DataFrame(M, index=["a", "b"], columns=["a", "b"])
    swapped = frame[["b", "a"]]
    long = swapped.stack().rename("w").to_frame()
    pairs = pd.MultiIndex.from_tuples([("x", 1), ("y", 2)])
    sources = [
        long.unstack()[[("w", "b"), ("w", "a")]],
        pd.DataFrame(M, index=pairs, columns=pairs).iloc[:, ::-1],
        [swapped.loc["a"], swapped.loc["b"]],
        [pd.Series({"a": 2, "b": -1}), pd.Series({"b": 5, "a": 3})],
        pd.Series({"a": swapped.loc["a"], "b": frame.loc["b"]}),
        [pd.Series(row) for row in M],
    ]
    for source in sources:
        assert jf.verify(source, *jf.jordan_form(M))
        assert jf.jordan_form(source) == jf.jordan_form(M)


def test_totals_in_a_data_frame_are_doubted_in_any_language():
    counts = pd.crosstab(list("aabab"), list("abbba"), margins=True, margins_name="Yhteensä")
    with pytest.warns(jf.ReadWarning, match="sums"):
        jf.jordan_form(counts)


@pytest.mark.parametrize("container", [list, np.array, pd.DataFrame])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2024-01-02", "date"),
        ("01/12", "date"),
        ("(2)", "negative"),
        ("0-4", "range"),
        ("1 -2", "two"),
    ],
)
def test_text_in_python_objects_is_checked_as_cells_are(container, text, cause):
    with pytest.warns(jf.ReadWarning, match=cause):
        jf.jordan_form(container([[text, "0"], ["0", "1"]]))


@pytest.mark.parametrize(("header", "cause"), [("id a b", "index"), ("source target n", "arcs")])
def test_a_data_frame_of_records_is_doubted(header, cause):
    with pytest.warns(jf.ReadWarning, match=cause):
        jf.jordan_form(pd.DataFrame([[1, 2, 5], [2, 3, 6], [3, 1, 7]], columns=header.split()))


def test_a_graph_with_weights_under_another_name_is_doubted():
    with pytest.warns(jf.ReadWarning, match="'rate'"):
        jf.jordan_form(nx.DiGraph([(0, 1, {"rate": 0.5})]))


def test_a_list_of_integers_loads_no_parser():
    code = "import sys, jordan_fast; jordan_fast.jordan_form([[1]]); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "jordan_fast._input.containers" in loaded
    assert not re.search(r"chardet|\._readers|_input\.(expressions|networks|frames|cells)", loaded)
