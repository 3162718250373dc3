"""PRISM, Storm and MRMC write Markov chains as .tra files. States without arcs count too."""

from __future__ import annotations

import re
from collections.abc import Hashable

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.networks import Arc
from jordan_fast._readers.file import File
from jordan_fast._readers.graphs.graph import HINT, Graph, check_ends
from jordan_fast._readers.splitting import count_of
from jordan_fast._readers.text import Line, content_lines
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_sparse_size
from jordan_fast._runtime.time_limits import checkpoint

_KINDS = ("dtmc", "ctmc", "mdp", "ma", "pomdp")
_COMMENT = re.compile(r"# Transitions \((\w+)\)")
_COUNTS = re.compile(r"[1-9][0-9]*[ \t][0-9]+")
_ACTION = r"[A-Za-z_]\w*"
_TRANSITION = re.compile(rf"[0-9]+\s+[0-9]+\s+[-+.0-9]\S*(?:\s+{_ACTION})?")
_ROW = re.compile(rf"[0-9]+(?:\s+[-+.0-9][^\s:]*:[0-9]+(?::{_ACTION})?)*")
_NO_CHAIN = "a model with choices has no single matrix; export a DTMC or a CTMC"


def fits(file: File) -> bool:
    first, others = file.first, [line.text for line in file.head[1:]]
    if _kind(file) or re.fullmatch(r"STATES\s+[0-9]+", first):
        return True
    if file.extension == "tra" and _has_choices(file):
        return True
    is_by_rows = ":" in "".join(others) and all(map(_ROW.fullmatch, others))
    return bool(others and _COUNTS.fullmatch(first)) and (
        is_by_rows or all(map(_TRANSITION.fullmatch, others))
    )


def refuse_if_also_a_matrix(file: File) -> None:
    if not _kind(file) and len(file.head) == 4 and file.first.split() == ["3", "3"]:
        if file.extension != "tra" and ":" not in file.text:
            raise InputError(
                "line 1 may give the size of a matrix, or the counts of a PRISM file; remove it, "
                f'or pass format="linbox" or format="prism", or {HINT}'
            )


def _kind(file: File) -> str:
    if named := _COMMENT.search(file.preamble):
        return named[1].lower()
    return file.first.lower() if file.first.lower() in _KINDS else ""


def _has_choices(file: File) -> bool:
    """Tell whether the header counts states, choices and the transitions that follow it."""
    words = file.first.split()
    return len(words) == 3 and words[2] == str(sum(1 for _ in content_lines(file.text)) - 1)


def read(file: File, reader: EntryReader) -> Graph:
    header, *lines = list(content_lines(file.text)) or [Line(1, "")]
    words, kind = header.text.lower().split(), _kind(file)
    if kind not in ("", "dtmc", "ctmc") or len(words) > 2:
        raise InputError(f"line {header.number}: {_NO_CHAIN}")
    first = int(words[:1] == ["states"])  # MRMC counts from 1
    if first and lines:
        words = [words[-1], lines.pop(0).text.upper().replace("TRANSITIONS", "", 1).strip()]
    arcs = [arc for line in lines for arc in _arcs(line)]
    if words == [kind]:
        n = max((int(str(end)) for arc in arcs for end in arc[:2]), default=-1) + 1
    else:
        n, count = (count_of(word, header.number) for word in [*words, "", ""][:2])
        if count != len(arcs):
            raise InputError(
                f"line {header.number} promises {count} transitions, and there are {len(arcs)}; "
                "the file may be cut short. If that line is an arc, give it a weight"
            )
    check_sparse_size(n)
    if kind == "ctmc" and not any(str(arc.weight).startswith("-") for arc in arcs):
        reader.doubt(
            "rates",
            "a CTMC's file holds only the rates, so this is not its generator; for that, take "
            "each row's sum from its diagonal entry",
        )
    names: dict[Hashable, str] = {state: str(state) for state in range(first, first + n)}
    return check_ends(Graph(names, arcs))


def _arcs(line: Line) -> list[Arc]:
    checkpoint()
    source, *others = line.text.split()
    if _TRANSITION.fullmatch(line.text.strip()):
        pairs = [(others[1], others[0])]
    elif _ROW.fullmatch(line.text.strip()):
        pairs = [(weight, target) for weight, target, *_ in (word.split(":") for word in others)]
    else:
        raise InputError(
            f"line {line.number}: {excerpt(line.text)} should be two states and a probability or a "
            f"rate; correct it. Note that {_NO_CHAIN}"
        )
    state = count_of(source, line.number)
    return [
        Arc(state, count_of(end, line.number), value, False, line.number) for value, end in pairs
    ]
