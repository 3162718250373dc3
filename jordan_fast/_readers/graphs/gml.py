"""This module reads GML.

NetworkX would pass its weights through floats, and refuses repeated arcs.
"""

from __future__ import annotations

import html
import re
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.networks import Arc
from jordan_fast._readers.file import File
from jordan_fast._readers.graphs.graph import Graph, check_ends
from jordan_fast._readers.graphs.weights import doubt_the_unweighted, samples_of, weight_among
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_nesting
from jordan_fast._runtime.time_limits import checkpoint

_START = re.compile(r"^[ \t]*+graph\s*+\[\s*+(?:[\]#]|[A-Za-z]\w*+\s*+(?!=))", re.MULTILINE)
_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|[\[\]\n]|[^\s\[\]]+')


class _List(NamedTuple):
    line: int
    values: dict[str, str]
    lists: list[tuple[str, _List]]

    def named(self, name: str) -> list[_List]:
        return [each for key, each in self.lists if key == name]

    def needed(self, key: str) -> str:
        if key not in self.values:
            raise InputError(f"line {self.line}: this node or edge has no {key}; add it")
        return self.values[key]


def fits(file: File) -> bool:
    return bool(_START.search(file.text, 0, 10_000))


def read(file: File, reader: EntryReader) -> Graph:
    graphs = _parse(_tokens(file.text), 1, 0).named("graph")
    if len(graphs) != 1:
        raise InputError(f"it holds {len(graphs)} graphs; keep one")
    graph, edges = graphs[0], graphs[0].named("edge")
    names: dict[Hashable, str] = {}
    for node in graph.named("node"):
        if (key := node.needed("id")) in names:
            raise InputError(f"line {node.line}: the id {excerpt(key)} is used twice; change one")
        names[key] = node.values.get("label") or node.values.get("name") or key
    samples = dict(samples_of(edge.values for edge in edges))
    samples.pop("directed", None)
    drawn = (label for edge in edges for key, label in edge.lists if key == "LabelGraphics")
    if texts := samples_of(label.values for label in drawn).get("text"):  # as yEd writes labels
        samples.setdefault("label", texts)
    if weight := weight_among(samples, reader):
        unweighted = dict(samples_of(edge.values for edge in edges if weight not in edge.values))
        unweighted.pop("directed", None)
        doubt_the_unweighted(unweighted, reader)
    arcs = []
    for edge in edges:
        ends = edge.needed("source"), edge.needed("target")
        directed = edge.values.get("directed", graph.values.get("directed", "0"))
        if directed.lower() not in ("0", "false", "1", "true"):
            raise InputError(f"line {edge.line}: directed must be 0 or 1; correct it")
        both_ways = directed.lower() in ("0", "false")
        arcs.append(Arc(*ends, edge.values.get(weight or "", 1), both_ways, edge.line))
    return check_ends(Graph(names, arcs))


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    line = 1
    for match in _TOKEN.finditer(text):
        if match[0][0] not in "#\n":
            yield line, match[0]
        line += match[0].count("\n")


def _parse(tokens: Iterator[tuple[int, str]], start: int, depth: int) -> _List:
    check_nesting(depth)
    found = _List(start, {}, [])
    checkpoint()
    for line, key in tokens:
        if key == "]" and depth:
            return found
        _, value = next(tokens, (line, "]"))
        if value == "]" or not key.isidentifier():
            raise InputError(
                f"line {line}: {excerpt(key)} should be a key with a value; correct it"
            )
        if value == "[":
            found.lists.append((key, _parse(tokens, line, depth + 1)))
        elif key in found.values and key in ("id", "source", "target", "weight", "directed"):
            raise InputError(f"line {line}: {key} is given twice; keep one")
        else:
            found.values[key] = html.unescape(value.strip('"'))
    if depth:
        raise InputError(f"line {start}: this [ is never closed; the file may be cut short")
    return found
