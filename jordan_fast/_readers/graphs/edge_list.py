"""An edge list has an arc on each line: source, target and a weight, or what a header names."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from itertools import islice
from typing import NamedTuple

from jordan_fast import InputError
from jordan_fast._input.cells import with_decimal_point
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.networks import Arc
from jordan_fast._readers import spreadsheets
from jordan_fast._readers.file import File
from jordan_fast._readers.formats.cell_kinds import count_up
from jordan_fast._readers.graphs import edge_doubts, weights
from jordan_fast._readers.graphs.graph import (
    HINT,
    NUMBER,
    Graph,
    doubt_the_spelling,
    node_number,
    two_modes,
)
from jordan_fast._readers.graphs.weights import is_weight, plain_word
from jordan_fast._readers.rows import Row
from jordan_fast._readers.splitting import split_cells
from jordan_fast._readers.text import Line, content_lines, with_marked_rows
from jordan_fast._readers.titles import check_comments, check_corner
from jordan_fast._runtime.errors import excerpt, warn_of_reading
from jordan_fast._runtime.time_limits import checkpoint

_SOURCE = re.compile(
    r"(?:node|state)?(?:source|src|from|origin|start|tail|sender|citing|node1|vertex1|v1|row)"
    r"(?:node|state|vertex)?(?:id|name)?"
)
_TARGET = re.compile(
    r"(?:node|state)?(?:target|tgt|dst|dest|destination|to|end|head|receiver|cited|node2|vertex2"
    r"|v2|col|column)(?:node|state|vertex)?(?:id|name)?"
)
_DICTIONARY = re.compile(r"""\{(?:\s*+|\s*+['"][^{}:]*+:.*)\}\s*+$""")
_ATTRIBUTE = re.compile(
    r"""['"]([^'"]*+)['"]\s*+:\s*+(?:np\.\w+\()?['"]?((?:\w++\([^()]*+\)|[^,}'")])*+)"""
)
_KONECT = re.compile(r"\A\s*+% ?(a?sym|bip)\b")
_EXTENSIONS = ("edgelist", "edges", "ncol")
_UNDIRECTED = re.compile(
    r"^[#%][^\n]{0,80}\b(?:undirected|sym|directed\W+(?:false|no))\b", re.IGNORECASE | re.MULTILINE
)
_THREE_DIGITS = re.compile(r"""[;"\t][-+]?[0-9]{1,3}[.,'’ ][0-9]{3}(?![0-9])""")
_NAME = re.compile(r"(?=.*[^\W\d_²³¹⁰-⁹])\w[-\w .'&@]*+")  # it has a letter
_SAMPLE = 50  # lines
_TITLES = 5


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
    if file.extension == "adjlist" and not file.is_named:
        raise InputError("a list of neighbours is not read; save it with write_edgelist")
    if (konect := _KONECT.match(text)) and konect[1] == "bip":
        raise two_modes(1)
    comments: list[Line] = []
    lines = with_marked_rows(list(content_lines(text, comments)), comments)
    rows = _rows(lines)
    if not file.is_named:
        edge_doubts.refuse_a_labelled_matrix(rows)
    start, columns = _layout(rows, file, reader) if rows else (0, _Columns())
    if not (rows := rows[start:]):
        raise InputError("it holds no arcs; write a source and a target on each line")
    if columns.weight is not None and _THREE_DIGITS.search(text):
        _clean_the_weights(rows, columns.weight, _delimiter(lines), reader)
    arcs = [_arc(row, columns) for row in rows]
    names: dict[Hashable, str] = {end: str(end) for arc in arcs for end in arc[:2]}
    nodes = set(names.values())
    if not file.is_named:
        doubt_the_spelling(names.values())
    if columns.width is None:
        edge_doubts.doubt_missing_weights(rows)
        if not file.is_named:
            edge_doubts.check_nodes(rows, nodes)
            edge_doubts.doubt_the_lines(rows, nodes)
    edge_doubts.doubt_the_comments(comments, rows, nodes)
    check_comments((comment.text for comment in comments[:_SAMPLE]), reader)
    _doubt_attributes(lines[:_SAMPLE], reader)
    return Graph(names, arcs, bool(_UNDIRECTED.search(text, 0, 5000)))


def _clean_the_weights(rows: list[Row], column: int, delimiter: str, reader: EntryReader) -> None:
    """Treat a spreadsheet's weights as a table's cells are, since they may group thousands."""
    full = [row for row in rows if column < len(row.cells)]
    if delimiter == ";" or (delimiter != " " and any("," in row.cells[column] for row in full)):
        cells = [Row(row.line, [row.cells[column]]) for row in full]
        spreadsheets.clean(cells, delimiter, reader)
        for row, cleaned in zip(full, cells, strict=True):
            row.cells[column] = cleaned.cells[0]


def refuse_its_header(file: File) -> None:
    """Refuse a matrix whose columns are named as those of arcs are, in a header or in a comment."""
    rows = _sample(file.text)
    has_header = bool(rows and len(rows[0].cells) < 5 and _commented_header(file, rows))
    for k, row in enumerate(rows[:_TITLES]):
        if (ends := _ends(row.cells)) is not None:
            has_header |= _heads_arcs(row.cells, ends, rows[k + 1 :])
            break
    if has_header:
        raise InputError(
            f'its header is that of a list of arcs; {HINT}. If it is a matrix, pass format="table"'
        )


def _heads_arcs(header: list[str], ends: tuple[int, int], body: list[Row]) -> bool:
    if not all(k in ends or not cell or is_weight(cell) for k, cell in enumerate(header)):
        return False
    numbers = [cell[1:] for cell in header if cell]
    nodes = [row.cells[k] for row in body for k in ends if k < len(row.cells)]
    is_a_matrix = (
        count_up(numbers)  # R's V1 and V2
        or {header[k] for k in ends} <= {row.cells[0] for row in body}  # they label the rows too
        or any(NUMBER.fullmatch(node) and node_number(node) is None for node in nodes)
    )
    return not is_a_matrix


def _commented_header(file: File, rows: list[Row]) -> list[str]:
    for comment in reversed(file.preamble.split("\n")[-3:]):
        cells = re.split(r"[\s,;|]+", comment.strip().lstrip("#%/ \t"))
        if len(cells) == len(rows[0].cells) and _ends(cells):
            return cells
    return []


def is_likely(text: str) -> bool:
    """Tell whether a text is headed as arcs, or has two nodes and perhaps a weight on each line."""
    rows = [row.cells for row in _sample(text)]
    if any(_ends(cells) and not count_up([cell[1:] for cell in cells]) for cells in rows[:_TITLES]):
        return True
    body = rows[1:]  # the first line may be a header
    if {len(cells) for cells in body} not in ({2}, {3}) or not rows[0][0]:
        return False
    width = len(body[0])
    if not all(NUMBER.fullmatch(c.replace(",", ".").rstrip("%")) for row in body for c in row[2:]):
        return False
    ends = [cell for cells in body for cell in cells[:2]]
    names = [cell for cell in ends if not NUMBER.fullmatch(cell)]
    if names:  # on one side alone, they are the labels of rows, or faulty entries
        are_on_both_sides = set(names) & set(ends[::2]) and set(names) & set(ends[1::2])
        return bool(are_on_both_sides) and all(map(_NAME.fullmatch, names))
    is_from_pandas = rows[0][0] == "0" and count_up(rows[0]) and "0,1" in text[:1000]
    has_a_header = is_from_pandas or not NUMBER.fullmatch(rows[0][0])
    is_a_headed_square = has_a_header and len(body) == width
    are_whole = all(node_number(cell) is not None for cell in ends)
    return are_whole and len(rows) > width and not is_a_headed_square


def _sample(text: str) -> list[Row]:
    lines = list(islice(content_lines(text), _SAMPLE))
    try:
        return _rows(lines) if all(len(line.text) < 1000 for line in lines) else []
    except InputError:
        return []


def _rows(lines: Sequence[Line]) -> list[Row]:
    delimiter = _delimiter(lines)
    rows = (Row(line.number, _cells(line, delimiter)) for line in lines)
    return [row for row in rows if row.cells]


def _delimiter(given: Sequence[Line]) -> str:
    """Return the delimiter. A space stands for any whitespace. The first lines may be titles."""
    sample = [line.text.partition(" {")[0] for line in given[-_SAMPLE:]]
    lines = [re.sub(r'"[^"]*"', "x", line).strip() for line in sample[len(sample) // 3 :]]
    lines = [line for line in lines if line.strip("\t;,|")]
    words = [line.split() for line in lines]
    if all(len(own) > 1 and all(map(NUMBER.fullmatch, own[:2])) for own in words):
        if not any("\t\t" in line or set(own) & set(";,|") for line, own in zip(lines, words)):
            return " "
    if all(len(own) == 3 and not set(own[0] + own[1]) & set(";,|") for own in words):
        if all(NUMBER.fullmatch(own[2].replace(",", ".")) for own in words):
            return " "
    return next((d for d in "\t;,|" if 2 * sum(d in line for line in lines) > len(lines)), " ")


def _attributes(text: str) -> dict[str, str] | None:
    """Return the dictionary with which NetworkX ends a line, if there is one."""
    if "{" not in text or not _DICTIONARY.match(text, start := text.index("{")):
        return None
    has_both_ends = len(re.findall(r"[^\s,;|]+", text[:start])) > 1
    return dict(_ATTRIBUTE.findall(text, start)) if has_both_ends else None


def _cells(line: Line, delimiter: str) -> list[str]:
    checkpoint()
    text, extra = line.text, []
    if (attributes := _attributes(text)) is not None:
        text, extra = text[: text.index("{")], [attributes.get("weight", "1")]
    try:
        cells = split_cells(text, delimiter)
    except InputError as error:
        raise error.at(f"line {line.number}") from None
    while cells and not cells[-1]:
        cells.pop()
    return cells + extra


def _ends(cells: Sequence[str]) -> tuple[int, int] | None:
    words = [plain_word(cell) for cell in cells]
    found = [
        [k for k, word in enumerate(words) if role.fullmatch(word)] for role in (_SOURCE, _TARGET)
    ]
    return (found[0][0], found[1][0]) if all(found) else None


def _layout(rows: list[Row], file: File, reader: EntryReader) -> tuple[int, _Columns]:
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
                return k + 1, _named(row.cells, ends, rows[k + 1 :], file, reader)
    if ends := _ends(cells := _commented_header(file, rows)):
        return 0, _named(cells, ends, rows, file, reader)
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
            return start, _named(header, (first, second), rows[start:], file, reader)
    _warn_of_titles(rows[:start])
    return start, _Columns()


def _has_a_number(row: Row) -> bool:
    return any(NUMBER.fullmatch(cell.replace(",", ".")) for cell in row.cells)


def _rows_above_numbers(rows: list[Row]) -> int:
    """Return how many rows of words stand above columns that hold only numbers."""
    start = next((k for k, r in enumerate(rows) if _has_a_number(r)), 0)
    if not 0 < start <= _TITLES:
        return 0
    body = rows[start:]
    has_numbered_nodes = all(all(map(NUMBER.fullmatch, row.cells[:2])) for row in body)
    return start if has_numbered_nodes or len(rows[start - 1].cells) > 2 else 0


def _named(
    header: list[str], ends: tuple[int, int], body: list[Row], file: File, reader: EntryReader
) -> _Columns:
    """Return what the columns under a header are, and say which are not used."""
    others = {cell: k for k, cell in enumerate(header) if k not in ends}
    samples = {
        name: [row.cells[k] for row in body[:_SAMPLE] if k < len(row.cells) and row.cells[k]]
        for name, k in others.items()
    }
    weight = weights.weight_among(samples, reader)
    check_corner(Line(max(body[0].line - 1, 1) if body else 1, weight or ""), reader)
    kind = next((name for name in others if plain_word(name) == "type"), None)
    for name, values in samples.items():
        is_defined = weights.is_descriptive(name) or (weight and weights.TIMES.search(name.lower()))
        if values and name != weight and not is_defined and not file.is_named:
            reader.doubt(
                "weights",
                f"the column {excerpt(name)} is not used; if it holds the weights, name it weight, "
                'and otherwise remove it, or pass format="edgelist" to settle it',
            )
    if len(others) < len(header) - 2 and header.count("") < 2:
        raise InputError("two columns of the header have the same name; rename or remove one")
    return _Columns(
        *ends,
        None if weight is None else others[weight],
        None if kind is None else others[kind],
        len(header),
    )


def _arc(row: Row, columns: _Columns) -> Arc:
    checkpoint()
    line, cells, _ = row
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


def _warn_of_titles(rows: list[Row]) -> None:
    if rows := [row for row in rows if row.cells != ["sep="]]:  # Excel's line names the delimiter
        warn_of_reading(
            f"line {rows[0].line}: {excerpt(' '.join(rows[0].cells))} is taken as a title; "
            "to settle it, start the line with #"
        )


def _doubt_attributes(lines: Sequence[Line], reader: EntryReader) -> None:
    arcs = [_attributes(line.text) or {} for line in lines]
    samples = weights.samples_of(arcs)
    rivals = [
        name
        for name, values in samples.items()
        if any(weights.may_be_a_weight(value, reader) for value in values)
    ]
    if rivals and "weight" not in samples:
        weights.doubt_the_weights(None, rivals, reader)
    weights.doubt_the_unweighted(weights.samples_of(a for a in arcs if "weight" not in a), reader)
