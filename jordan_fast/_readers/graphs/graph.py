"""This module holds what every format of graph file reads into, and the rules that they share."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from jordan_fast import InputError
from jordan_fast._input.decimals import UNSIGNED
from jordan_fast._input.labels import may_be_triples
from jordan_fast._input.networks import Arc
from jordan_fast._readers.graphs.weights import TIMES, is_weight
from jordan_fast._readers.rows import Row
from jordan_fast._readers.text import Line
from jordan_fast._runtime.errors import excerpt, warn_of_reading

NUMBER = re.compile(rf"[+-]?{UNSIGNED}(?:/[0-9]+)?")
HINT = "read it as a graph, with read_graph(path) or --graph"

_WHOLE = re.compile(r"[+-]?[0-9]{1,100}(?:\.0*|\.[0-9]{1,30}[eE]\+[0-9]{1,2})?")


class Graph(NamedTuple):
    names: Mapping[Hashable, str]  # of the nodes, in the file's order
    arcs: list[Arc]
    sounds_undirected: bool = False  # a comment says so, which is no part of the format


def node_number(name: str) -> int | None:
    """Return a node's number, if its name is one. NumPy and pandas write 3 as 3.0 or 3.000e+00."""
    if not _WHOLE.fullmatch(name):
        return None
    if "." not in name:
        return int(name)
    value = Decimal(name)
    return int(value) if value == int(value) else None


def doubt_the_spelling(given: Iterable[str]) -> None:
    """Warn of nodes that differ only in case, spaces, quotes, a full stop or Unicode's forms."""
    names = [name for name in given if not name.isdigit() and "\n" not in name]
    plain = unicodedata.normalize("NFKC", "\n".join(names)).casefold()
    if any(mark in plain for mark in "' ."):
        plain = re.sub(r"(?m)^[' ]++|(?<![' .])[' .]++$|(?<= ) ++", "", plain)
    spellings = plain.split("\n")
    if len(set(spellings)) == len(spellings):
        return
    spelt: dict[str, str] = {}
    for name, spelling in zip(names, spellings, strict=True):
        if (other := spelt.setdefault(spelling, name)) != name:
            warn_of_reading(
                f"{other[:60]!a} and {name[:60]!a} are read as two nodes; if they are one, spell "
                "them alike, and otherwise name the format= to settle it"
            )
            return


def may_be_arcs(labels: Sequence[str], rows: Sequence[Row], head: Sequence[Line]) -> bool:
    """Tell whether three labelled columns, whose rows have no labels, may be a list of arcs.

    They are shaped as triples, or the last is named as a weight or a time, or all are words and
    the others number the nodes.
    """
    above = [line.text.split() for line in head if line.number < rows[0].line]
    header = labels or (above[-1] if above else [])  # between spaces, it has passed for a title
    last = "".join(line.text for line in head if line.number == rows[-1].line)
    if may_be_triples(header, (row.cells for row in rows)) and header[2] not in last:
        return True
    if len(labels) != 3 or sum(labels[2] in line.text for line in head) > 1:
        return False
    if len(labels[2]) > 2 and (is_weight(labels[2]) or TIMES.search(labels[2].lower())):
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


def check_ends(graph: Graph) -> Graph:
    for arc in graph.arcs:
        for end in arc[:2]:
            if end not in graph.names:
                raise InputError(
                    f"line {arc.line}: there is no node {excerpt(str(end))}; "
                    "correct the arc, or the list of nodes"
                )
    return graph
