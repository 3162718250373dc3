"""`make figures` fills each marked place in the pages, and changes nothing else."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FIGURES = ROOT / "benchmarks/figures"
markers, pages, sections = (
    runpy.run_path(str(FIGURES / f"{name}.py")) for name in ("markers", "pages", "sections")
)
PLACES = {"docs/performance.md": pages["PERFORMANCE"], "README.md": pages["README"]}


def prose(page, folder=ROOT):
    return markers["filled"]((folder / page).read_text("utf-8"), dict.fromkeys(PLACES[page], ""))


def test_every_section_has_a_place_and_every_place_a_section():
    assert list(pages["PERFORMANCE"]) == ["machine", *sections["SECTIONS"]]
    for page, names in PLACES.items():
        assert markers["mismatch"](prose(page), names) is None


@pytest.mark.parametrize("page", PLACES)
def test_any_marker_that_is_lost_misspelt_or_doubled_is_noticed(page):
    text = prose(page)
    for marker in re.finditer("<!-- .* -->\n", text):
        for spoiled in "", marker[0].replace(" -->", "s -->"), 2 * marker[0]:
            changed = text[: marker.start()] + spoiled + text[marker.end() :]
            assert markers["mismatch"](changed, PLACES[page]), (marker[0], spoiled)


def test_no_time_is_typed_into_the_prose():
    assert re.findall(r"\d (?:m?s|MiB|GiB|times)\b", prose("docs/performance.md")) == []


def test_numbers_keep_two_digits():
    values = 0.004321, 0.0996, 0.5, 9.96, 36.4, 179.2, 1238.4
    expected = ["0.0043", "0.10", "0.50", "10", "36", "179", "1,238"]
    assert [pages["rounded"](value) for value in values] == expected


def test_the_readme_says_what_was_counted_as_the_time_limit():
    job = {"name": "model", "ours": 0.5, "limit": 8}
    text = pages["readme"]({"parameters": [job | {"theirs": 2.0}, job | {"theirs": None}]})
    assert "8.0× the speed of SymPy" in text["headlines"]
    assert "1 of the 2 jobs, and each of those counts as the limit of 8 s" in text["headlines"]


@pytest.mark.skipif(sys.platform != "linux", reason="the command reads /proc")
def test_a_trial_writes_copies_and_leaves_out_what_is_absent(tmp_path):
    before = [(ROOT / page).read_bytes() for page in PLACES]
    printed = subprocess.check_output(
        [sys.executable, FIGURES, "race", "graphs", "--quick", "--write", "--folder", tmp_path],
        env=os.environ | {"JORDAN_FAST_GRAPHS": str(tmp_path)},
        encoding="utf-8",
    )
    assert "graphs was not measured" in printed
    assert [(ROOT / page).read_bytes() for page in PLACES] == before
    assert all(prose(page, tmp_path / "quick") == prose(page) for page in PLACES)
    copy = (tmp_path / "quick/docs/performance.md").read_text("utf-8")
    assert re.search(r"^\| staircase \| 20 \| [\d.]+ m?s \|", copy, re.MULTILINE)
    assert f"<!-- figures: graphs -->\n\n{pages['LEFT_OUT']}" in copy
