"""An edge list has an arc on each line: source, target and a weight, or what a header names."""

from __future__ import annotations

import csv
import re
from collections.abc import Hashable, Sequence
from itertools import islice
from typing import NamedTuple

from jordan_fast import InputError
from jordan_fast._input.cells import with_decimal_point
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.networks import Arc
from jordan_fast._readers.file import File
from jordan_fast._readers.graphs.graph import (
    HINT,
    NUMBER,
    Graph,
    is_weight,
    plain_word,
    two_modes,
    weight_among,
)
from jordan_fast._readers.text import Line, content_lines, with_marked_rows
from jordan_fast._runtime.errors import excerpt, warn_of_reading

_SOURCE = re.compile(
    r"(?:node|state)?(?:source|src|from|origin|start|tail|sender|citing|node1|vertex1|v1|row)"
    r"(?:node|state|vertex)?(?:id|name)?"
)
_TARGET = re.compile(
    r"(?:node|state)?(?:target|tgt|dst|dest|destination|to|end|head|receiver|cited|node2|vertex2"
    r"|v2|col|column)(?:node|state|vertex)?(?:id|name)?"
)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_DICTIONARY = re.compile(r"""\{(?:\s*+|\s*+['"][^{}:]*+:.*)\}\s*+$""")
_ATTRIBUTE = re.compile(
    r"""['"]([^'"]*+)['"]\s*+:\s*+(?:np\.\w+\()?['"]?((?:\w++\([^()]*+\)|[^,}'")])*+)"""
)
_KONECT = re.compile(r"\A\s*+% ?(a?sym|bip)\b")
_EXTENSIONS = ("edgelist", "edges", "ncol")
_UNIX_TIME = re.compile(r"(?:[6-9]|1[0-9]|2[01])[0-9]{8}(?:[0-9]{3}|\.[0-9]+)?")  # 1989 to 2039
_UNDIRECTED = re.compile(r"^[#%][^\n]{0,80}\b(?:undirected|sym)\b", re.IGNORECASE | re.MULTILINE)
_SAMPLE = 50  # lines
_TITLES = 5


class _Row(NamedTuple):
    line: int
    cells: list[str]


class _Columns(NamedTuple):
    source: int = 0
    target: int = 1
    weight: int | None = 2
    kind: int | None = None  # Gephi's Directed or Undirected
    width: int | None = None  # None without a header


def fits(file: File) -> bool:
    """Tell whether a file that was given as a matrix can only be a list of arcs."""
    if file.extension in _EXTENSIONS or _KONECT.match(file.text):
        return True
    found = _DICTIONARY.search(file.first[:1000])
    return bool(
        found and re.fullmatch(r"[\w.]++[\s,;]++[\w.]++[\s,;]++", file.first[: found.start()])
    )


def read(file: File, reader: EntryReader) -> Graph:
    text = file.text
    if (konect := _KONECT.match(text)) and konect[1] == "bip":
        raise two_modes(1)
    comments: list[Line] = []
    lines = with_marked_rows(list(content_lines(text, comments)), comments)
    rows = _rows(lines)
    if not rows or (layout := _layout(rows, file))[0] == len(rows):
        raise InputError("it holds no arcs; write a source and a target on each line")
    start, columns = layout
    arcs = [_arc(row, columns) for row in rows[start:]]
    if columns.width is None:
        _warn_of_odd_lines(rows[start:])
        _warn_of_odd_columns(rows[start:])
    _warn_of_attributes(lines[:_SAMPLE])
    _warn_of_lost_arcs(comments, rows[start:])
    names: dict[Hashable, str] = {end: str(end) for arc in arcs for end in arc[:2]}
    return Graph(names, arcs, bool(_UNDIRECTED.search(text, 0, 5000)))


def refuse_its_header(file: File) -> None:
    """Refuse a matrix whose columns are named as those of arcs are, in a header or in a comment."""
    rows = _sample(file.text)
    has_header = bool(rows and len(rows[0].cells) < 5 and _commented_header(file, rows))
    for row in rows[:_TITLES]:
        if (ends := _ends(row.cells)) is not None:
            has_header |= all(k in ends or not c or is_weight(c) for k, c in enumerate(row.cells))
            break
    if has_header:
        raise InputError(f"its header is that of a list of arcs; {HINT}")


def _commented_header(file: File, rows: list[_Row]) -> list[str]:
    for comment in reversed(file.preamble.split("\n")[-3:]):
        cells = re.split(r"[\s,;|]+", comment.strip().lstrip("#%/ \t"))
        if len(cells) == len(rows[0].cells) and _ends(cells):
            return cells
    return []


def is_likely(text: str) -> bool:
    rows = _sample(text)
    if any(_ends(row.cells) for row in rows[:_TITLES]):
        return True
    widths = {len(row.cells) for row in rows[1:]}
    has_names = any(not NUMBER.fullmatch(row.cells[1]) for row in rows[1:] if len(row.cells) > 1)
    return widths in ({2}, {3}) and (len(rows) > max(widths) or has_names)


def _sample(text: str) -> list[_Row]:
    lines = list(islice(content_lines(text), _SAMPLE))
    try:
        return _rows(lines) if all(len(line.text) < 1000 for line in lines) else []
    except InputError:
        return []


def _rows(lines: Sequence[Line]) -> list[_Row]:
    delimiter = _delimiter([line.text.partition(" {")[0] for line in lines[-_SAMPLE:]])
    rows = (_Row(line.number, _cells(line, delimiter)) for line in lines)
    return [row for row in rows if row.cells]


def _delimiter(sample: list[str]) -> str | None:
    """Return the delimiter, or None for any whitespace. The first lines may be titles."""
    lines = [re.sub(r'"[^"]*"', "x", line).strip() for line in sample[len(sample) // 3 :]]
    lines = [line for line in lines if line.strip("\t;,|")]
    words = [line.split() for line in lines]
    if all(len(own) > 1 and all(map(NUMBER.fullmatch, own[:2])) for own in words):
        if not any("\t\t" in line or set(own) & set(";,|") for line, own in zip(lines, words)):
            return None
    if all(len(own) == 3 and not set(own[0] + own[1]) & set(";,|") for own in words):
        if all(NUMBER.fullmatch(own[2].replace(",", ".")) for own in words):
            return None
    return next((d for d in "\t;,|" if 2 * sum(d in line for line in lines) > len(lines)), None)


def _attributes(text: str) -> dict[str, str] | None:
    """Return the dictionary with which NetworkX ends a line, if there is one."""
    if "{" not in text or not _DICTIONARY.match(text, start := text.index("{")):
        return None
    has_both_ends = len(re.findall(r"[^\s,;|]+", text[:start])) > 1
    return dict(_ATTRIBUTE.findall(text, start)) if has_both_ends else None


def _cells(line: Line, delimiter: str | None) -> list[str]:
    text, extra = line.text, []
    if (attributes := _attributes(text)) is not None:
        text, extra = text[: text.index("{")], [attributes.get("weight", "1")]
    if '"' not in text:
        cells = text.split(delimiter)
    elif delimiter is None:
        cells = [quoted or bare for quoted, bare in _WORD.findall(text)]
    else:
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"line {line.number}: {error}; remove the quotation marks") from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells + extra


def _ends(cells: Sequence[str]) -> tuple[int, int] | None:
    words = [plain_word(cell) for cell in cells]
    found = [
        [k for k, word in enumerate(words) if role.fullmatch(word)] for role in (_SOURCE, _TARGET)
    ]
    return (found[0][0], found[1][0]) if all(found) else None


def _layout(rows: list[_Row], file: File) -> tuple[int, _Columns]:
    """Return the first row that is an arc, and what its cells are."""
    for k, row in enumerate(rows[:_TITLES]):
        ends = _ends(row.cells)
        # Nodes may be called "start" and "end" too, but then they come again, or have a weight.
        if ends and not _has_a_number(row):
            words = {row.cells[end] for end in ends}
            if not any(
                words.intersection(r.cells) and r != row and r.cells != row.cells for r in rows
            ):
                _warn_of_titles(rows[:k])
                return k + 1, _named(row.cells, ends, rows[k + 1 :])
    if ends := _ends(cells := _commented_header(file, rows)):
        return 0, _named(cells, ends, rows)
    start = _rows_above_numbers(rows)
    if start and len(rows[start - 1].cells) == len(rows[start].cells) > 1:
        header = rows[start - 1].cells
        _warn_of_titles(rows[: start - 1])
        first, second, *_ = [k for k, c in enumerate(header) if c and not is_weight(c)] + [0, 1]
        if first != second:
            warn_of_reading(
                f"line {rows[start - 1].line} is taken as a header, with arcs from "
                f"{excerpt(header[first])} to {excerpt(header[second])}; to settle it, name these "
                "columns source and target"
            )
            return start, _named(header, (first, second), rows[start:])
    _warn_of_titles(rows[:start])
    return start, _Columns()


def _has_a_number(row: _Row) -> bool:
    return any(NUMBER.fullmatch(cell.replace(",", ".")) for cell in row.cells)


def _rows_above_numbers(rows: list[_Row]) -> int:
    """Return how many rows of words stand above columns that hold only numbers."""
    start = next((k for k, r in enumerate(rows) if _has_a_number(r)), 0)
    if not 0 < start <= _TITLES:
        return 0
    body = rows[start:]
    has_numbered_nodes = all(all(map(NUMBER.fullmatch, row.cells[:2])) for row in body)
    return start if has_numbered_nodes or len(rows[start - 1].cells) > 2 else 0


def _named(header: list[str], ends: tuple[int, int], body: list[_Row]) -> _Columns:
    others = {cell: k for k, cell in enumerate(header) if k not in ends}
    numeric = [
        name
        for name, k in others.items()
        if any(NUMBER.fullmatch("".join(r.cells[k : k + 1]).replace(",", ".")) for r in body[:9])
    ]
    weight = weight_among(others, numeric)
    kind = next((k for name, k in others.items() if plain_word(name) == "type"), None)
    return _Columns(*ends, None if weight is None else others[weight], kind, len(header))


def _arc(row: _Row, columns: _Columns) -> Arc:
    line, cells = row
    source, target, weight, kind, width = columns
    if len(cells) > (width or 3):
        raise InputError(
            f"line {line}: {excerpt(' '.join(cells))} has {len(cells)} cells, too many for an arc; "
            "name all the columns in a header, as in source,target,weight,time. Quote names that "
            "hold a separator. For a matrix, use read_matrix, or leave out --graph"
        )
    cells = cells + [""] * ((width or 3) - len(cells))
    if not (cells[source] and cells[target]):
        raise InputError(
            f"line {line}: {excerpt(' '.join(cells).strip())} lacks a source or a target; "
            "complete it, or start the line with #"
        )
    both_ways = kind is not None and cells[kind].lower() == "undirected"
    if weight is None or not (cells[weight] or width):
        return Arc(cells[source], cells[target], 1, both_ways, line)
    return Arc(
        cells[source], cells[target], with_decimal_point(cells[weight], line), both_ways, line
    )


def _warn_of_titles(rows: list[_Row]) -> None:
    if rows:
        warn_of_reading(
            f"line {rows[0].line}: {excerpt(' '.join(rows[0].cells))} is taken as a title; "
            "to settle it, start the line with #"
        )


def _warn_of_odd_lines(rows: list[_Row]) -> None:
    short = [row for row in rows if len(row.cells) == 2]
    if 0 < len(short) < len(rows):
        warn_of_reading(
            f"line {short[0].line} has no weight, though others have, and is given 1; "
            "to settle it, write its weight"
        )
    elif len(rows) > 3 and rows[0].cells[-1] == str(len(rows) - 1) and len(rows[0].cells) == 2:
        if rows[0].cells[0] == str(len({cell for row in rows[1:] for cell in row.cells})):
            warn_of_reading(
                f"line {rows[0].line} is taken as an arc, but it also counts the nodes and the "
                "arcs; if that is what it means, start it with #"
            )


def _warn_of_odd_columns(rows: list[_Row]) -> None:
    """Warn where, with no header, a line may be one, or the weights may be something else."""
    first, others = rows[0], [cell for row in rows[1:] for cell in row.cells[:2]]
    is_apart = len(set(others)) < len(others) and not set(first.cells) & set(others)
    if is_apart and not _has_a_number(first):
        warn_of_reading(
            f"line {first.line}: {excerpt(' '.join(first.cells))} is taken as an arc, but its "
            "nodes never come again; if it is a header, name the columns source and target, and "
            "otherwise add that header"
        )
    if all(len(row.cells) == 3 and _UNIX_TIME.fullmatch(row.cells[2]) for row in rows):
        warn_of_reading(
            "the third column is taken as weights, but looks like times; to settle it, add the "
            "header source,target,time or source,target,weight"
        )


def _warn_of_attributes(lines: Sequence[Line]) -> None:
    seen = {k: v for line in lines for k, v in (_attributes(line.text) or {}).items()}
    if "weight" not in seen and (numeric := [k for k, v in seen.items() if NUMBER.fullmatch(v)]):
        warn_of_reading(
            "nothing is named weight, so the weights are all 1; to settle it, rename or remove "
            f"{excerpt(numeric[0])}"
        )


def _warn_of_lost_arcs(comments: Sequence[Line], rows: list[_Row]) -> None:
    """Warn of a comment such as `#x y 2`, which may be an arc from the node #x."""
    marked = [line for line in comments if re.match(r"[#%]\w", line.text)]
    nodes = {cell for row in rows for cell in row.cells[:2]} if marked else set()
    for number, text in marked:
        cells = re.split(r"[\s,;|]+", text.strip())
        is_like_an_arc = len(cells) == len(rows[0].cells) and nodes.intersection(cells[1:2])
        if is_like_an_arc and cells[0][1:] not in nodes:
            warn_of_reading(
                f"line {number}: {excerpt(text)} is taken as a comment, but may be an arc; to "
                "settle it, quote the node's name, or put a space after the sign"
            )
            return
