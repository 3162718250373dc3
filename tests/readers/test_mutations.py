"""Change each digit of every sample, and put a stray word on each line.

The matrix must change, or something must be said, except at the places that are marked.
"""

import io
import json
import logging
import re
import warnings

import code_samples
import door_samples
import format_samples
import graph_samples
import pytest
from marked_samples import MARKS
from planting import DATA
from samples import SAMPLES

import jordan_fast as jf
from jordan_fast._readers.code.systems import SYSTEMS


def _samples():
    """Yield the text of every sample, with its options."""
    yield from ((case[0], {}) for case in code_samples.READ + format_samples.READ)
    yield from ((case[0], (*case, {})[2]) for case in door_samples.CLEAN)
    numbered = [text for text, _ in graph_samples.NUMBERED.values()]
    yield from ((text, {"graph": True}) for text in [*graph_samples.NAMED.values(), *numbered])
    for name, data in SAMPLES.items():
        if not name.startswith(("npy", "gzip", "utf-16", "cp1252")):
            yield data.decode(), {}
    for name in ("files", "pastes", "formats", "doors"):
        for case in json.loads((DATA / f"{name}.json").read_text()):
            if "text" in case:
                options = {"name": case["name"], "graph": "call" in case}
                yield case["text"], options | case.get("options", {})


TEXTS = list(_samples())


def in_silence(text, options):
    """Return all that is read, or None if there is a refusal or a warning."""
    options = {key: value for key, value in options.items() if key != "over"}
    file = io.StringIO(text)
    file.name, is_a_graph = options.pop("name", ""), options.pop("graph", False)
    with warnings.catch_warnings(action="error", category=jf.ReadWarning):
        try:
            if is_a_graph:
                matrix = jf.read_graph(file, **options)
            else:
                matrix = jf.read_matrix(file, sparse=True, **options)
        except (jf.InputError, jf.ReadWarning):
            return None
    entries = [(place, str(entry)) for place, entry in matrix.items()]
    return matrix.shape, entries, matrix.labels, repr(matrix)


def mutations(text, is_a_chain):
    """Yield each place, with texts that differ there. Arithmetic may hide some digits."""
    for digit in re.finditer("[0-9]", text):
        others = (str((int(digit[0]) + step) % 10) for step in range(1, 10))
        yield digit.span(), (text[: digit.start()] + d + text[digit.end() :] for d in others)
    for line in re.finditer(r"\S[^\r\n]*", text):
        start, end = line.span()
        yield (start, start), [f"{text[:start]}oops {text[start:]}"]
        if not (is_a_chain and line[0][0].isdigit()):  # there a word names the action
            yield (end, end), [f"{text[:end]} oops{text[end:]}"]


@pytest.mark.parametrize(("text", "options"), TEXTS, ids=[text[:30] for text, _ in TEXTS])
def test_no_change_goes_unnoticed(text, options, caplog):
    with caplog.at_level(logging.INFO, "jordan_fast"):
        original = in_silence(text, options)
    marked = [match.span() for mark in MARKS for match in mark.finditer(text)]
    unnoticed = [
        f"{text[:start]}<here>{text[start:]}"
        for (start, end), texts in (mutations(text, "prism" in caplog.text) if original else ())
        if not any(left <= start and end <= right for left, right in marked)
        and all(in_silence(changed, options) == original for changed in texts)
    ]
    assert unnoticed == []


def test_every_format_of_text_has_a_sample_that_is_changed(caplog):
    with caplog.at_level(logging.INFO, "jordan_fast"):
        formats = set()
        for text, options in TEXTS:
            caplog.clear()
            if in_silence(text, options):
                formats.update(re.findall(r"format: ([-\w]+)", caplog.text))
    files = "table json latex matrixmarket harwell-boeing sms linbox meataxe octave-text edgelist"
    graphs = "prism pajek gml graphml dot dimacs dl graph6"
    assert formats >= {*files.split(), *graphs.split(), *(system.name for system in SYSTEMS)}


def test_the_marks_leave_most_digits_to_be_changed():
    digits = marked = 0
    for text, _ in TEXTS:
        covered = {k for mark in MARKS for m in mark.finditer(text) for k in range(*m.span())}
        places = [digit.start() for digit in re.finditer("[0-9]", text)]
        digits, marked = digits + len(places), marked + len(covered.intersection(places))
    assert marked < digits / 10
