"""This module reads the graphs of the DIMACS challenges: shortest paths, flows and colouring."""

from __future__ import annotations

import re
from collections.abc import Hashable

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.networks import Arc
from jordan_fast._readers.file import File
from jordan_fast._readers.graphs.graph import Graph, check_ends
from jordan_fast._readers.splitting import count_of
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_sparse_size
from jordan_fast._runtime.time_limits import checkpoint

_PROBLEM = re.compile(
    r"(?:c\b[^\n]*+\n|\s)*+p +([a-z]{2,10}) +([0-9]+)[ \t]+([0-9]+)[ \t]*+(?:\n|$)"
)
_KINDS = ("sp", "max", "edge", "edges", "col", "clq", "tw")


def fits(file: File) -> bool:
    return bool(_PROBLEM.match(file.text))


def read(file: File, _: EntryReader) -> Graph:
    if (problem := _PROBLEM.match(file.text)) is None or problem[1] not in _KINDS:
        raise InputError(
            "a DIMACS graph with one number on each arc needs a line like p sp 3 4, with "
            f"one of {', '.join(_KINDS)}; convert it to an edge list"
        )
    header = file.text.count("\n", 0, problem.start(1)) + 1
    n, count = count_of(problem[2], header), count_of(problem[3], header)
    check_sparse_size(n)
    arcs = []
    for number, line in enumerate(file.text[problem.end() :].split("\n"), header + 1):
        checkpoint()
        is_bare = problem[1] == "tw" and line[:1].isdigit()
        kind, *words = (f"e {line}" if is_bare else line).split() or ["c"]
        if kind in ("a", "e") and len(words) in (2, 3):
            ends = count_of(words[0], number), count_of(words[1], number)
            arcs.append(Arc(*ends, words[2] if words[2:] else 1, kind == "e", number))
        elif kind != "c" and (kind, len(words)) != ("n", 2):  # n marks a source or a sink
            raise InputError(f"line {number}: {excerpt(line)} is not like a 1 2 5; correct it")
    if count != len(arcs):
        raise InputError(
            f"line {header} promises {count} arcs, and there are {len(arcs)}; the file may be cut "
            "short. If it is whole, correct that count"
        )
    names: dict[Hashable, str] = {k: str(k) for k in range(1, n + 1)}
    return check_ends(Graph(names, arcs))
