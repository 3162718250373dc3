"""This module holds what every format of graph file reads into, and the rules that they share."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from jordan_fast import InputError
from jordan_fast._input.decimals import UNSIGNED
from jordan_fast._input.networks import Arc
from jordan_fast._readers.rows import Row
from jordan_fast._readers.text import Line
from jordan_fast._runtime.errors import excerpt, warn_of_reading

NUMBER = re.compile(rf"[+-]?{UNSIGNED}(?:/[0-9]+)?")
HINT = "read it as a graph, with read_graph(path) or --graph"

_WEIGHTS = (
    *("weight", "weights", "probability", "prob", "rate", "value", "val"),
    *("count", "w", "wt", "p"),
)
_NOT_WEIGHTS = ("", "id", "key", "index", "label", "name", "type", "source", "target")
_TIMES = re.compile(r"time|date|year")


class Graph(NamedTuple):
    names: Mapping[Hashable, str]  # of the nodes, in the file's order
    arcs: list[Arc]
    sounds_undirected: bool = False  # a comment says so, which is no part of the format


def plain_word(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def is_weight(name: str) -> bool:
    return plain_word(name).removeprefix("edge") in _WEIGHTS


def may_be_arcs(labels: Sequence[str], rows: Sequence[Row], head: Sequence[Line]) -> bool:
    """Tell whether three labelled columns, whose rows have no labels, may be a list of arcs.

    The last is named as a weight or a time, or all are words and the others number the nodes.
    """
    if len(labels) != 3 or sum(labels[2] in line.text for line in head) > 1:
        return False
    if len(labels[2]) > 2 and (is_weight(labels[2]) or _TIMES.search(labels[2].lower())):
        return True
    arcs = {(i, j) for i, j, weight in (row.cells for row in rows) if i != j and weight != "0"}
    nodes = {node for arc in arcs for node in arc}
    is_numbered = any(nodes == {str(k + first) for k in range(len(nodes))} for first in (0, 1))
    are_words = all(sum(map(str.isalpha, label)) > 1 for label in labels)
    return len(arcs) == len(rows) and is_numbered and are_words


def two_modes(line: int) -> InputError:
    return InputError(
        f"line {line}: this network is two-mode (bipartite), so its rows and its columns are "
        "different nodes; number the second kind after the first, and save it as one network"
    )


def weight_among(names: Iterable[str], numeric: Iterable[str]) -> str | None:
    """Choose which attribute of the arcs is their weight, and warn of any doubt."""
    named = {plain_word(name).removeprefix("edge"): name for name in names}
    best = next((named[word] for word in _WEIGHTS if word in named), None)
    others = [name for name in numeric if plain_word(name) not in _NOT_WEIGHTS and name != best]
    if others and plain_word(best or "") != "weight":
        if best is None and len(others) == 1 and not _TIMES.search(others[0].lower()):
            best = others[0]
        listed = ", ".join(map(excerpt, others[:5]))
        warn_of_reading(
            f"nothing is named weight, so the weights are {excerpt(best) if best else 'all 1'}; "
            f"to settle it, rename or remove {listed}"
        )
    return best


def check_ends(graph: Graph) -> Graph:
    for arc in graph.arcs:
        for end in arc[:2]:
            if end not in graph.names:
                raise InputError(
                    f"line {arc.line}: there is no node {excerpt(str(end))}; "
                    "correct the arc, or the list of nodes"
                )
    return graph


def whole(word: str, line: int) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 40):
        raise InputError(f"line {line}: {excerpt(word)} should be a whole number; correct it")
    return int(word)
