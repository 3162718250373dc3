"""This module reads Pajek's .net files."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.networks import Arc
from jordan_fast._readers.file import File
from jordan_fast._readers.graphs.graph import NUMBER, Graph, check_ends, two_modes, whole
from jordan_fast._readers.text import Line, content_lines
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_sparse_size

_START = re.compile(r"\s*\*(?:vertices|network)\b", re.IGNORECASE)
_VERTEX = re.compile(r'\s*(\S+)\s*(?:"([^"]*)"|(\S*))')
_ABOUT_VERTICES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def fits(file: File) -> bool:
    return bool(_START.match(file.first))


def read(file: File, _: EntryReader) -> Graph:
    names: dict[Hashable, str] | None = None
    arcs: list[Arc] = []
    is_two_mode = False
    for kind, header, lines in _sections(file.text):
        if kind in _ABOUT_VERTICES:
            break
        if kind == "*vertices" and names is None:
            names, is_two_mode = _vertices(header, lines), len(header.text.split()) > 2
        elif kind in ("*arcs", "*edges"):
            arcs += (_arc(line, kind == "*edges") for line in lines)
        elif kind in ("*arcslist", "*edgeslist"):
            for number, content in lines:
                source, *targets = (whole(word, number) for word in content.split())
                arcs += (Arc(source, end, 1, kind == "*edgeslist", number) for end in targets)
        elif kind == "*matrix" and names is not None:
            if len(lines) != len(names) and is_two_mode:
                raise two_modes(header.number)
            arcs += _matrix(header, lines, len(names))
        elif kind != "*network" or names is not None:
            raise InputError(
                f"line {header.number}: {excerpt(header.text)} does not belong to one network of "
                "*Vertices and then *Arcs, *Edges, their lists or a *Matrix; remove that part"
            )
    if names is None:
        raise InputError("the line *Vertices is missing; add it, with the number of nodes")
    return check_ends(Graph(names, arcs))


def _sections(text: str) -> list[tuple[str, Line, list[Line]]]:
    sections: list[tuple[str, Line, list[Line]]] = []
    for line in content_lines(text):
        if line.text.lstrip().startswith("*") or not sections:
            sections.append((line.text.split()[0].lower(), line, []))
        else:
            sections[-1][2].append(line)
    return sections


def _vertices(header: Line, lines: list[Line]) -> dict[Hashable, str]:
    n = whole([*header.text.split(), ""][1], header.number)
    check_sparse_size(n)
    names: dict[Hashable, str] = {k: str(k) for k in range(1, n + 1)}
    for number, content in lines:
        key, quoted, bare = _VERTEX.findall(content)[0]
        if whole(key, number) not in names:
            raise InputError(f"line {number}: the nodes count from 1 to {n}; correct {key}")
        names[int(key)] = quoted or bare or key
    return names


def _arc(line: Line, both_ways: bool) -> Arc:
    source, target, weight, *_ = [*line.text.split(), "", ""]
    # Drawing options, such as c Blue, may follow with no weight before them.
    is_option = weight[:1].isalpha() and len(line.text.split()) > 3
    ends = whole(source, line.number), whole(target, line.number)
    return Arc(*ends, 1 if is_option or not weight else weight, both_ways, line.number)


def _matrix(header: Line, lines: list[Line], n: int) -> Iterator[Arc]:
    cells = [(word, line.number) for line in lines for word in line.text.split()]
    if len(cells) != n * n:
        raise InputError(
            f"line {header.number}: this *Matrix has {len(cells)} entries, and {n} nodes need "
            f"{n * n}; write it as *Arcs"
        )
    for k, (word, number) in enumerate(cells):
        if word.strip("0.") or not NUMBER.fullmatch(word):
            yield Arc(k // n + 1, k % n + 1, word, False, number)
