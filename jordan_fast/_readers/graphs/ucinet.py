"""This module reads UCINET's DL files: a matrix or half of one, or lists of arcs or neighbours."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.networks import Arc
from jordan_fast._readers.file import File
from jordan_fast._readers.graphs.graph import Graph, two_modes
from jordan_fast._readers.splitting import count_of
from jordan_fast._readers.text import content_lines, uncommented
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_size, check_sparse_size
from jordan_fast._runtime.time_limits import checkpoint

_START = re.compile(r"\s*+dl[\s,]++(?:n[rcm]?|format)\b", re.IGNORECASE)
_DATA = re.compile(r"\bdata\s*+:", re.IGNORECASE)
_LIST = r"(?:row|col|column|level|matrix)?\s*+labels\s*+:"
_SETTING = re.compile(
    r"[\s,]*+(?:(n[rcm]?|format|diagonal)\b[\s=]*+(\w++)"
    r"|(?:(?:row|col|column)\s++)?(?:labels[\s=]++)?(embedded):?"
    rf"|({_LIST})((?:(?!\b(?:{_LIST}|labels\s+embedded|format\s*=))(?s:.))*+))",
    re.IGNORECASE,
)
_WORD = re.compile(r'"([^"]*)"|([^\s,=]+)')
_LAYOUTS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "nl1": "nodelist1"}
_LAYOUTS |= dict.fromkeys(("el1", "edgelist"), "edgelist1") | {"nodelist": "nodelist1"}

_Lines = list[tuple[int, list[str]]]


def fits(file: File) -> bool:
    return bool(_START.match(" ".join(line.text[:100] for line in file.head[:2])))


def read(file: File, _: EntryReader) -> Graph:
    text = uncommented(file.text)
    if not fits(file) or (data := _DATA.search(text)) is None:
        raise InputError("a DL file starts with dl n=, and has a line data:; correct it")
    settings, labels = _header(text[: data.start()].lstrip()[2:].rstrip())
    layout = _LAYOUTS.get(name := settings.get("format", "fm"), name)
    if "n" not in settings or layout.endswith("2"):
        raise two_modes(1)
    if layout not in _LAYOUTS.values() or settings.get("nm", "1") != "1":
        raise InputError("it holds several matrices, or an unusual format; export one as edgelist1")
    check_sparse_size(n := count_of(settings["n"], 1))
    body = "\n" * text.count("\n", 0, data.end()) + text[data.end() :]
    lines = [(number, _words(own)) for number, own in content_lines(body)]
    nodes = _Nodes(n, labels, "embedded" in settings)
    if layout.endswith("list1"):
        arcs = list(_listed(lines, nodes, layout == "edgelist1"))
    else:
        arcs = list(_of_matrix(lines, nodes, layout, settings.get("diagonal") != "absent"))
    given = nodes.labels
    names: dict[Hashable, str] = {k: given[k] if k < len(given) else str(k + 1) for k in range(n)}
    return Graph(names, arcs)


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _header(text: str) -> tuple[dict[str, str], list[str]]:
    settings, lists, at = {}, set(), 0
    while text[at:].strip(", \n"):
        if (match := _SETTING.match(text, at)) is None:
            raise InputError(f"{excerpt(text[at:].strip())} is not known in DL; remove it")
        key, value, embedded, kind, labels = match.groups()
        if kind is None:
            settings[(key or embedded).lower()] = (value or "").lower()
        elif not kind.lower().startswith(("level", "matrix")):
            lists.add(tuple(_words(labels)))
        at = match.end()
    if len(lists) > 1:
        raise two_modes(1)
    return settings, list(lists.pop()) if lists else []


class _Nodes:
    def __init__(self, n: int, labels: list[str], are_embedded: bool) -> None:
        self.n, self.labels, self.are_embedded = n, labels, are_embedded
        self._places = {label.lower(): k for k, label in enumerate(labels)}

    def place(self, word: str, line: int) -> int:
        """Return a node's row. UCINET does not tell capitals from small letters."""
        if self.are_embedded and word.lower() not in self._places:
            self._places[word.lower()] = len(self.labels)
            self.labels.append(word)
        k = self._places[word.lower()] if self.are_embedded else count_of(word, line) - 1
        if not 0 <= k < self.n:
            raise InputError(
                f"line {line}: {excerpt(word)} is not among {self.n} nodes; correct it"
            )
        return k


def _listed(lines: _Lines, nodes: _Nodes, has_weights: bool) -> Iterator[Arc]:
    for line, words in lines:
        checkpoint()
        if not words or (has_weights and len(words) > 3):
            raise InputError(f"line {line} should be two nodes and a weight; correct it")
        source, *targets = (nodes.place(word, line) for word in words[: 2 if has_weights else None])
        weight = words[2] if has_weights and len(words) == 3 else 1
        yield from (Arc(source, target, weight, False, line) for target in targets)


def _of_matrix(lines: _Lines, nodes: _Nodes, layout: str, has_diagonal: bool) -> Iterator[Arc]:
    check_size(n := nodes.n)
    words = iter([(word, line) for line, own in lines for word in own])

    def take() -> tuple[str, int]:
        if (pair := next(words, None)) is None:
            raise InputError(f"there are too few entries for {n} nodes; the file may be cut short")
        return pair

    columns = [nodes.place(*take()) if nodes.are_embedded else j for j in range(n)]
    for i in range(n):
        checkpoint()
        row = nodes.place(*take()) if nodes.are_embedded else i
        for j in range(i if layout == "upperhalf" else 0, i + 1 if layout == "lowerhalf" else n):
            if i != j or has_diagonal:
                word, line = take()
                if word != "0":
                    yield Arc(row, columns[j], word, layout != "fullmatrix", line)
    if extra := next(words, None):
        raise InputError(f"line {extra[1]}: there are too many entries for {n} nodes; correct n=")
