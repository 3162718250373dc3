"""This module reads Graphviz's DOT. An arc's weight is an attribute, as in NetworkX."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator
from itertools import pairwise, product
from typing import NamedTuple, NoReturn

from jordan_fast import InputError, LimitError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.networks import Arc
from jordan_fast._readers.file import File
from jordan_fast._readers.graphs.graph import Graph, doubt_the_spelling
from jordan_fast._readers.graphs.weights import (
    Samples,
    doubt_the_unweighted,
    is_quantity,
    is_weight,
    samples_of,
    weight_among,
)
from jordan_fast._runtime.errors import excerpt, warn_of_reading
from jordan_fast._runtime.limits import check_nesting
from jordan_fast._runtime.time_limits import checkpoint

_SPACE = r"(?:\s|//[^\n]*+|/\*(?s:.*?)\*/|(?<![^\n])#[^\n]*+)*+"
_STRING = r'"(?:[^"\\]|\\(?s:.))*+"'
_START = re.compile(
    rf"{_SPACE}(?:strict\s++)?(?:di)?graph\b\s*+(?:[\w.]++|{_STRING})?{_SPACE}\{{", re.IGNORECASE
)
# Graphviz would cut 2a, a-1 and 1e-3 in two. Here the last is a number, and the others are refused.
_NUMERAL = r"(?<![\w.])-?[0-9.]++(?:[eE][-+]?[0-9]++)?+(?!\w)"
_NAME = rf"{_STRING}|<(?:[^<>]|<[^<>]*+>)*+>|{_NUMERAL}|(?<!\w)[^\W\d]\w*+"
_TOKEN = re.compile(rf"{_SPACE}(({_NAME})|-[->]|-?\w++|(?s:.)|\Z)")
_DRAWING = re.compile(
    r"pen\w+|\w*size|minlen|len|label(?:angle|distance)|\w*color|style|font\w+|pos|\w*lp|\w+port"
    r"|l(?:head|tail)|same\w+"
)
_ARCS_PER_CHARACTER = 100  # two subgraphs stand for all the arcs between them

_Attributes = dict[str, str]


class _Edge(NamedTuple):
    source: str
    target: str
    attributes: _Attributes
    line: int


def fits(file: File) -> bool:
    return bool(_START.match(file.text))


def read(file: File, reader: EntryReader) -> Graph:
    if not fits(file):
        raise InputError("line 1: a DOT file starts like digraph G {; correct it")
    parser = _Parser(file.text)
    if not file.is_named:
        doubt_the_spelling(parser.names.values())
    weight = _weight(parser.edges, reader)
    if odd := next(
        (e for e in parser.edges if e.attributes.get("dir", parser.dir) != parser.dir), None
    ):
        reader.doubt(
            "dir",
            f"line {odd.line}: dir= only draws arrows, and is not applied; to settle it, write "
            "each arc with ->",
        )
    both_ways = parser.sign == "--"
    arcs = [Arc(u, v, own.get(weight, 1), both_ways, line) for u, v, own, line in parser.edges]
    return Graph(parser.names, arcs)


def _weight(edges: list[_Edge], reader: EntryReader) -> str:
    samples = samples_of(edge.attributes for edge in edges)
    labels = samples.get("label", [])
    if labels and not any(map(is_weight, samples)) and all(is_quantity(x, reader) for x in labels):
        reader.doubt(
            "labels",
            "nothing is named weight, so the weights are the labels; to settle it, write weight=",
        )
        return "label"
    if (weight := weight_among(_without_drawing(samples), reader)) is None:
        return ""
    unweighted = samples_of(edge.attributes for edge in edges if weight not in edge.attributes)
    doubt_the_unweighted(_without_drawing(unweighted), reader)
    return weight


def _without_drawing(samples: Samples) -> Samples:
    return {name: values for name, values in samples.items() if not _DRAWING.fullmatch(name)}


def _tokens(text: str) -> Iterator[tuple[int, str, bool]]:
    """Yield each token with its line before it, and after it whether it is a name."""
    line, counted = 1, 0
    for match in _TOKEN.finditer(text):
        line += text.count("\n", counted, counted := match.start(1))
        yield line, match[1], match[2] is not None


class _Parser:
    """This parses a whole file when it is made, into `names` and `edges`."""

    def __init__(self, text: str) -> None:
        self.names: dict[Hashable, str] = {}
        self.edges: list[_Edge] = []
        self._tokens, self._most = _tokens(text), _ARCS_PER_CHARACTER * len(text)
        self._line, self._token, self._is_a_name = next(self._tokens)
        self._merged: dict[tuple[str, ...], _Edge] | None = {} if self._takes("strict") else None
        self.sign, self.dir = (
            ("->", "forward") if self._next().lower() == "digraph" else ("--", "none")
        )
        if self._token != "{":
            self._name()
        self._block({}, 0)
        if self._token:
            self._fail("one graph must end the file")

    def _next(self) -> str:
        passed = self._token
        self._line, self._token, self._is_a_name = next(self._tokens, (self._line, "", False))
        return passed

    def _takes(self, *words: str) -> bool:
        return self._token.lower() in words and bool(self._next())

    def _fail(self, reason: str = "this is not DOT") -> NoReturn:
        if not self._token:
            raise InputError(f"line {self._line}: the graph is not closed; it may be cut short")
        raise InputError(f"line {self._line}: {reason}; correct {excerpt(self._token)}")

    def _name(self) -> str:
        if not self._is_a_name:
            self._fail()
        if not (name := self._next()).startswith('"'):
            return name
        parts = [name]
        while self._takes("+") and self._token.startswith('"'):
            parts.append(self._next())
        return "".join(part[1:-1] for part in parts).replace("\\\n", "").replace('\\"', '"')

    def _attributes(self) -> _Attributes:
        found = {}
        while self._takes("["):
            while not self._takes("]"):
                key = self._name()
                if self._takes("="):
                    found[key] = self._name()
                else:
                    warn_of_reading(
                        f"line {self._line}: {excerpt(key)} has no value, and is not used; to "
                        "settle it, put the value before it in quotes, or remove it"
                    )
                self._takes(",", ";")
        return found

    def _block(self, defaults: _Attributes, depth: int) -> list[str]:
        """Parse the statements between braces, and return their nodes."""
        check_nesting(depth)
        if not self._takes("{"):
            self._fail()
        nodes: dict[str, None] = {}
        while not self._takes("}"):
            checkpoint()
            if self._takes("edge"):
                defaults = defaults | self._attributes()
            elif self._takes("node", "graph"):
                self._attributes()
            elif not self._takes(";"):
                line, ends = self._line, [self._nodes(defaults, depth)]
                while self._takes(self.sign):
                    ends.append(self._nodes(defaults, depth))
                own = self._attributes()
                for sources, targets in pairwise(ends):
                    for source, target in product(sources, targets):
                        self._add(_Edge(source, target, defaults | own, line), own)
                nodes |= {node: None for group in ends for node in group}
        return list(nodes)

    def _nodes(self, defaults: _Attributes, depth: int) -> list[str]:
        if self._takes("subgraph") and self._token != "{":
            self._name()
        if self._token == "{":
            return self._block(defaults, depth + 1)
        nodes: list[str] = []
        while not nodes or self._takes(","):
            nodes.append(self._name())
            while self._takes(":"):  # a port
                self._name()
        if self._takes("="):  # an attribute of the graph
            self._name()
            return []
        self.names |= {node: node for node in nodes}
        return nodes

    def _add(self, edge: _Edge, own: _Attributes) -> None:
        if len(self.edges) > self._most:
            raise LimitError(f"line {edge.line}: the subgraphs make too many arcs; list them")
        if self._merged is not None:  # a strict graph has each edge once
            ends = edge[:2] if self.sign == "->" else tuple(sorted(edge[:2]))
            if (earlier := self._merged.setdefault(ends, edge)) is not edge:
                earlier.attributes.update(own)
                return
        self.edges.append(edge)
