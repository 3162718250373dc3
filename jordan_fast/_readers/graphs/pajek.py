"""This module reads Pajek's .net files."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.networks import Arc
from jordan_fast._readers.file import File
from jordan_fast._readers.graphs.graph import NUMBER, Graph, check_ends, two_modes
from jordan_fast._readers.graphs.weights import may_be_a_weight
from jordan_fast._readers.splitting import count_of, split_cells
from jordan_fast._readers.text import Line, content_lines
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_sparse_size
from jordan_fast._runtime.time_limits import checkpoint

_START = re.compile(r"\s*\*(?:vertices|network)\b", re.IGNORECASE)
_VERTEX = re.compile(r'\s*(\S+)\s*(?:"([^"]*)"|(\S*))')
_ABOUT_VERTICES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def fits(file: File) -> bool:
    return bool(_START.match(file.first))


def read(file: File, reader: EntryReader) -> Graph:
    names: dict[Hashable, str] | None = None
    arcs: list[Arc] = []
    is_two_mode, has_ended, relations = False, False, set()
    for kind, header, lines in _sections(file.text):
        has_ended |= kind in _ABOUT_VERTICES
        if has_ended and kind in (*_ABOUT_VERTICES, "*vertices"):
            continue
        if kind != "*network":
            relations.update(_relation(header, len(lines), reader))
        if kind == "*vertices" and names is None:
            names, is_two_mode = _vertices(header, lines), len(header.text.split()) > 2
        elif kind in ("*arcs", "*edges"):
            arcs += (_arc(line, kind == "*edges", reader) for line in lines)
        elif kind in ("*arcslist", "*edgeslist"):
            for number, content in lines:
                source, *targets = (count_of(word, number) for word in content.split())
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
    if len(relations) > 1:
        reader.doubt("relations", "its relations are added up; to settle it, keep one of them")
    return check_ends(Graph(names, arcs))


def _sections(text: str) -> list[tuple[str, Line, list[Line]]]:
    sections: list[tuple[str, Line, list[Line]]] = []
    for line in content_lines(text):
        if line.text.lstrip().startswith("*") or not sections:
            sections.append((line.text.split()[0].lower(), line, []))
        else:
            sections[-1][2].append(line)
    return sections


def _relation(header: Line, count: int, reader: EntryReader) -> list[str]:
    """Return the number of a section's relation, if it has one, and doubt any other words."""
    kind, *words = split_cells(header.text, " ")
    if words and words[0].startswith(":"):
        return words[:1]
    are_sizes = kind.lower() == "*vertices" and len(words) < 3 and all(map(str.isdigit, words))
    if not are_sizes and words not in ([], [str(count)]):
        _doubt(header, words, reader)
    return []


def _doubt(line: Line, words: list[str], reader: EntryReader) -> None:
    reader.doubt(
        "options",
        f"line {line.number}: {excerpt(' '.join(words))} is not used; to settle it, remove it, or "
        "write a weight as the third number of its arc",
    )


def _vertices(header: Line, lines: list[Line]) -> dict[Hashable, str]:
    n = count_of([*header.text.split(), ""][1], header.number)
    check_sparse_size(n)
    names: dict[Hashable, str] = {k: str(k) for k in range(1, n + 1)}
    for number, content in lines:
        key, quoted, bare = _VERTEX.findall(content)[0]
        if count_of(key, number) not in names:
            raise InputError(f"line {number}: the nodes count from 1 to {n}; correct {key}")
        names[int(key)] = quoted or bare or key
    return names


def _arc(line: Line, both_ways: bool, reader: EntryReader) -> Arc:
    """Read two nodes, perhaps a weight, and then options that each have a value, as c Blue."""
    checkpoint()
    words = split_cells(line.text, " ")
    if len(words) < 2:
        raise InputError(f"line {line.number}: {excerpt(line.text)} lacks a target; complete it")
    source, target, *options = words
    has_a_weight = len(options) == 1 or (bool(options) and not options[0][:1].isalpha())
    weight = options.pop(0) if has_a_weight else 1
    if options:
        keys, values = options[::2], options[1::2]
        is_odd = len(keys) != len(values) or not all(key[:1].isalpha() for key in keys)
        if is_odd or (not has_a_weight and any(may_be_a_weight(x, reader) for x in values)):
            _doubt(line, options, reader)
    ends = count_of(source, line.number), count_of(target, line.number)
    return Arc(*ends, weight, both_ways, line.number)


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
