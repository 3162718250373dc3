"""CSV, TSV, Markdown and whitespace tables are cut into cells here. `layout` finds the entries."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice, pairwise

from jordan_fast import InputError, LimitError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.labels import doubt_margins
from jordan_fast._readers import spreadsheets
from jordan_fast._readers.file import File
from jordan_fast._readers.formats.cell_kinds import CellKinds, count_up
from jordan_fast._readers.formats.layout import MOST_NOTES, SAMPLED_CELLS, repeats_labels, table_of
from jordan_fast._readers.graphs.graph import HINT, may_be_arcs
from jordan_fast._readers.rows import Row, Table, aligned
from jordan_fast._readers.splitting import split_entries
from jordan_fast._readers.text import RULE, Line, content_lines, with_marked_rows
from jordan_fast._readers.titles import check_comments, check_corner
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import MAX_SIZE, check_size
from jordan_fast._runtime.time_limits import checkpoint

_SPARE_LINES = 100  # for titles and labels
_DELIMITERS = ";\t|, "
_ALL_PRINTED_DIGITS = re.compile(r"(?<![0-9])[0-9]++\.(?:[0-9]{5,7}[1-9])(?![0-9])")


def read(file: File, reader: EntryReader, delimiters: str = _DELIMITERS) -> Table:
    table = read_table(file.text, reader, delimiters)
    if file.is_named:
        return table
    doubt_margins([row.cells for row in table.rows], table.labels, reader)
    if len(table.rows) == 3 and may_be_arcs(table.labels or [], table.rows, file.head):
        reader.doubt(
            "arcs",
            "the three rows are read as a matrix, but may be a list of arcs under a header; "
            f'to settle it, pass format="table", or {HINT}',
        )
    return table


def read_table(text: str, reader: EntryReader, delimiters: str = _DELIMITERS) -> Table:
    comments: list[Line] = []
    lines = list(islice(content_lines(text.replace("│", "|"), comments), MAX_SIZE + _SPARE_LINES))
    if len(lines) == MAX_SIZE + _SPARE_LINES:
        raise LimitError(
            f"line {lines[-1].number}: there are more than {MAX_SIZE:,} rows, the limit"
        )
    lines = [line for line in with_marked_rows(lines, comments) if not RULE.fullmatch(line.text)]
    spreadsheets.refuse_error_values(lines)
    kinds = CellKinds(reader.names)
    delimiter = _delimiter(lines, delimiters, kinds)
    rows = [Row(line.number, _cells(line, delimiter), '"' in line.text) for line in lines]
    if delimiter == " " and (table := _printed_frame(lines, rows, reader)) is not None:
        spreadsheets.clean(table.rows, delimiter, reader)
    else:
        table = table_of(_with_its_header(rows, comments, delimiter, kinds), delimiter, reader)
    if delimiter == " " and table.labels and lines[-len(table.rows)].text != lines[0].text:
        _doubt_printed_digits(table, reader)
    _doubt_bullets(table.rows, reader)
    check_comments((comment.text for comment in comments), reader)
    return table


def _cells(line: Line, delimiter: str) -> list[str]:
    checkpoint()
    text = line.text if delimiter == ";" else line.text.rstrip(" ;")
    if delimiter == "|":  # a Markdown table, or its rule
        text = text.strip().removeprefix("|") if text.strip("|-: ") else ""
    try:
        if delimiter != " ":
            check_size(text.count(delimiter) - _SPARE_LINES)
        return split_entries(text, delimiter)
    except InputError as error:
        raise error.at(f"line {line.number}") from None


def _delimiter(lines: Sequence[Line], choices: str, kinds: CellKinds) -> str:
    """Return the delimiter that cuts the last rows into entries. A space is any whitespace.

    Notes may stand under the rows, so a line counts only if the one above has as many cells.
    """
    filled = (line for line in reversed(lines) if line.text.strip(_DELIMITERS))
    last = list(islice(filled, MOST_NOTES)) or [Line(0, "")]
    for line, above in pairwise(last):
        delimiter, is_clean = _best_delimiter(line, choices, kinds)
        if is_clean and len(_cells(line, delimiter)) == len(_cells(above, delimiter)):
            return delimiter
    return _best_delimiter(last[0], choices, kinds)[0]


def _best_delimiter(line: Line, choices: str, kinds: CellKinds) -> tuple[str, bool]:
    """Return the first delimiter that cuts a line cleanly, and True; or else the closest."""
    scores = {}
    for delimiter in choices:
        cells = _cells(line, delimiter)[:SAMPLED_CELLS]
        first, *others = [cell for cell in cells if cell] or [""]
        good = sum(map(kinds.is_entry, others))
        if delimiter == "," and '"' not in line.text:  # 0,5 100,5 does not hold 5 100
            good -= sum(bool(spreadsheets.GROUPED.fullmatch(c)) and " " in c for c in others)
        if others and good == len(others) and (kinds.is_entry(first) or kinds.is_word(first)):
            return delimiter, True
        bad = len(others) - good
        scores[delimiter] = 2 * (good + int(kinds.is_entry(first))) - bad + int(len(cells) > 1)
    return max(scores, key=scores.__getitem__), False


def _with_its_header(
    rows: list[Row], comments: list[Line], delimiter: str, kinds: CellKinds
) -> list[Row]:
    """Take back from the comments a header such as `#,b,a`, which repeats the rows' labels."""
    body = [row for row in rows if len(row.cells) == len(rows[-1].cells)]
    above = [comment for comment in comments if body and comment.number < body[0].line]
    labels = [row.cells[0] for row in body if row.cells]
    if not above or len(labels) < 2 or len(labels) != len(body[0].cells) - 1:
        return rows
    number, text = above[-1]
    is_percent = text.lstrip().startswith(f"%{delimiter}") and delimiter != " "
    cells = _cells(Line(number, text.lstrip("#%/ ")), delimiter)
    if not (repeats_labels(cells, labels) and kinds.any_word(labels)):
        return rows
    return sorted([*rows, Row(number, ["%" if is_percent else "", *cells[-len(labels) :]])])


def _printed_frame(lines: Sequence[Line], rows: list[Row], reader: EntryReader) -> Table | None:
    """Read what pandas and R print, where the labels could pass for entries or for a title.

    The header is indented past the rows' labels, and the name of the index may stand under it.
    """
    n, kinds = len(rows[-1].cells) - 1 if rows else 0, CellKinds(reader.names)
    if n < 1 or len(rows) - n not in (1, 2) or any(len(row.cells) != n + 1 for row in rows[-n:]):
        return None
    header, labels = rows[0].cells, [row.cells[0] for row in rows[-n:]]
    if len(rows) == n + 2:
        is_frame = n > 1 and len(rows[1].cells) == 1 and kinds.is_word(rows[1].cells[0])
        is_frame &= len(header) == (n if lines[0].text.startswith(" ") else n + 1)
    else:
        is_frame = count_up(labels) and len(header) == n and lines[0].text.startswith("  ")
        is_frame &= not lines[-1].text.startswith(" ")
        is_frame = is_frame and (header == labels or kinds.are_names(header))
    if not is_frame:
        return None
    names = header[:-n] + [cell for row in rows[1:-n] for cell in row.cells]
    check_corner(Line(rows[0].line, " ".join(names)), reader)
    return aligned([Row(row.line, row.cells[1:]) for row in rows[-n:]], labels, header[-n:])


def _doubt_bullets(rows: Sequence[Row], reader: EntryReader) -> None:
    if len(rows) > 1 and all(row.cells[0].startswith(("- ", "-\t")) for row in rows):
        reader.doubt(
            "bullets",
            f"line {rows[0].line}: the dash of {excerpt(rows[0].cells[0])} is read as a minus "
            "sign, but every row starts so, as in a list; to settle it, remove the bullets, or the "
            "spaces after the signs",
        )


def _doubt_printed_digits(table: Table, reader: EntryReader) -> None:
    """Warn of a labelled print-out that has as many digits as pandas and R show."""
    for row in table.rows if reader.floats is None else ():
        if rounded := _ALL_PRINTED_DIGITS.search(" ".join(row.cells)):
            reader.doubt_rounding(rounded[0])
            return
