"""This module reads CSV, TSV and whitespace tables, with or without titles and labels."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence
from functools import partial
from itertools import islice

from jordan_fast import InputError, LimitError
from jordan_fast._input.cells import DECIMAL_COMMA, TWO_NUMBERS
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.expressions import Names, is_expression
from jordan_fast._input.labels import doubt_margins
from jordan_fast._readers import spreadsheets
from jordan_fast._readers.file import File
from jordan_fast._readers.graphs.graph import HINT, may_be_arcs
from jordan_fast._readers.rows import Row, Table, aligned
from jordan_fast._readers.splitting import split_at_spaces, split_outside_brackets
from jordan_fast._readers.text import Line, content_lines, with_marked_rows
from jordan_fast._readers.titles import check_comments, check_title
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import MAX_SIZE, check_size

_SPARE_LINES = 100  # for titles and labels
_DELIMITERS = ";\t|, "
_SAMPLED_CELLS = 50
_REPEATING = re.compile(r"[+-]?[0-9]*+\.[0-9]*+\([0-9]++\)")
_MISSING = {"na", "n/a", "nan", "null", "none", "inf", "-inf"}
_ALL_PRINTED_DIGITS = re.compile(r"(?<![0-9])[0-9]++\.(?:[0-9]{5,7}[1-9])(?![0-9])")
_LONGEST_LABEL = 1000
_EXPONENT = re.compile(r"(?<=[0-9.])[eE](?=[+-]?[0-9])")
_LETTER = re.compile(r"[^\W\d_]")
_NUMERIC_LABELS = (
    "numeric labels, as pandas writes by default, cannot be told from entries; "
    "save with to_csv(header=False, index=False), or use names"
)


def read(file: File, reader: EntryReader, delimiters: str = _DELIMITERS) -> Table:
    table = read_table(file.text, reader, delimiters)
    if not file.is_named:
        doubt_margins([row.cells for row in table.rows], table.labels, reader)
    if (
        not file.is_named
        and len(table.rows) == 3
        and may_be_arcs(table.labels or [], table.rows, file.head)
    ):
        reader.doubt(
            "arcs",
            "the three rows are read as a matrix, but may be a list of arcs under a header; "
            f'to settle it, pass format="table", or {HINT}',
        )
    return table


def read_table(text: str, reader: EntryReader, delimiters: str = _DELIMITERS) -> Table:
    comments: list[Line] = []
    lines = list(islice(content_lines(text, comments), MAX_SIZE + _SPARE_LINES))
    if len(lines) == MAX_SIZE + _SPARE_LINES:
        raise LimitError(
            f"line {lines[-1].number}: there are more than {MAX_SIZE:,} rows, the limit"
        )
    lines = with_marked_rows(lines, comments)
    spreadsheets.refuse_error_values(lines)
    delimiter = _delimiter(reader.names, lines, delimiters)
    rows = [Row(line.number, _cells(line, delimiter), '"' in line.text) for line in lines]
    if delimiter == " " and (table := _printed_frame(lines, rows, reader.names)) is not None:
        spreadsheets.clean(table, delimiter, reader)
    else:
        table = table_of(rows, delimiter, reader)
    if delimiter == " " and table.labels and lines[-len(table.rows)].text != lines[0].text:
        _doubt_printed_digits(table, reader)
    check_comments((comment.text for comment in comments), reader)
    return table


def table_of(rows: list[Row], delimiter: str, reader: EntryReader) -> Table:
    """Find the entries and the labels among rows of cells."""
    rows = [row for row in rows if any(row.cells)]
    if not rows:
        raise InputError("it holds no matrix; write one row on each line, or [] for 0 x 0")
    rows = _without_padding(rows)
    is_oblong = reader.any_shape and _is_bare_and_oblong(rows, reader)
    table = Table(rows) if is_oblong else _without_labels(rows, delimiter, reader)
    spreadsheets.clean(table, delimiter, reader)
    return table


def _is_bare_and_oblong(rows: list[Row], reader: EntryReader) -> bool:
    """Tell whether the rows hold entries alone, in a shape that cannot show where labels end."""
    first, column = rows[0].cells, [row.cells[0] for row in rows]
    if len(rows) == len(first) or any(len(row.cells) != len(first) for row in rows):
        return False
    if not all(cell and _is_entry(reader.names, cell) for cell in first + column):
        return False
    counted = [str(k) for k in range(max(len(first), len(column)))]
    if first == [str(len(rows) - 1), "2"] or any(
        len(line) > 2 and line == counted[: len(line)] for line in (first, column)
    ):
        reader.doubt(
            "counted",
            "the first row and column are read as entries, but one of them looks like labels or "
            "sizes; if it is, remove it, and otherwise write its first 0 or its 2 as a decimal",
        )
    return True


def _printed_frame(lines: Sequence[Line], rows: list[Row], names: Names) -> Table | None:
    """Read what pandas and R print, where the labels could pass for entries or for a title.

    The header is indented past the rows' labels, and the name of the index may stand under it.
    """
    n = len(rows[-1].cells) - 1 if rows else 0
    if n < 1 or len(rows) - n not in (1, 2) or any(len(row.cells) != n + 1 for row in rows[-n:]):
        return None
    header, labels = rows[0].cells, [row.cells[0] for row in rows[-n:]]
    if len(rows) == n + 2:
        is_frame = len(rows[1].cells) == 1 < n and _is_word(names, rows[1].cells[0])
        is_frame &= len(header) == n + (not lines[0].text.startswith(" "))
    else:
        is_counted = labels in ([str(k + first) for k in range(n)] for first in (0, 1))
        is_frame = is_counted and len(header) == n and lines[0].text.startswith("  ")
        is_frame &= not lines[-1].text.startswith(" ") and (
            header == labels or _are_names(names, header)
        )
    body = [Row(row.line, row.cells[1:]) for row in rows[-n:]]
    return aligned(body, labels, header[-n:]) if is_frame else None


def _doubt_printed_digits(table: Table, reader: EntryReader) -> None:
    """Warn of a labelled print-out that has as many digits as pandas and R show."""
    for row in table.rows if reader.floats is None else ():
        if rounded := _ALL_PRINTED_DIGITS.search(" ".join(row.cells)):
            reader.doubt_rounding(rounded[0])
            return


def _delimiter(names: Names, lines: Sequence[Line], choices: str) -> str:
    """Return the first delimiter that cuts the last row cleanly into entries, or else the closest.

    A space stands for any whitespace.
    """
    last = next((line for line in reversed(lines) if line.text.strip(_DELIMITERS)), Line(0, ""))
    scores = {}
    for delimiter in choices:
        cells = _cells(last, delimiter)[:_SAMPLED_CELLS]
        first, *others = [cell for cell in cells if cell] or [""]
        good = sum(map(partial(_is_entry, names), others))
        if others and good == len(others) and (_is_entry(names, first) or _is_word(names, first)):
            return delimiter
        scores[delimiter] = (
            2 * (good + _is_entry(names, first)) - (len(others) - good) + (len(cells) > 1)
        )
    return max(scores, key=scores.__getitem__)


def _without_padding(rows: list[Row]) -> list[Row]:
    """Drop the empty cells with which a spreadsheet ends every line."""
    full = [row.cells for row in rows if len(row.cells) == len(rows[-1].cells)]
    used = len(full[0])
    while not any(cells[used - 1] for cells in full):
        used -= 1
    return [row if any(row.cells[used:]) else row._replace(cells=row.cells[:used]) for row in rows]


def _cells(line: Line, delimiter: str) -> list[str]:
    text = line.text if delimiter == ";" else line.text.rstrip(" ;")
    try:
        if delimiter == " ":
            return split_at_spaces(text)
        check_size(text.count(delimiter) - _SPARE_LINES)
        if delimiter == "|":  # a Markdown table, or its rule
            text = text.strip().removeprefix("|") if text.strip("|-: ") else ""
        if '"' in text:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        elif delimiter == "," and "(" in text and text.count("(") == text.count(")"):
            cells = split_outside_brackets(text, ",", strict=False)
        else:
            cells = text.split(delimiter)
    except InputError as error:
        raise error.at(f"line {line.number}") from None
    except csv.Error as error:
        raise InputError(f"line {line.number}: {error}; remove the quotation marks") from None
    return [cell.strip() for cell in cells]


def _is_entry(names: Names, cell: str) -> bool:
    if len(cell) > _LONGEST_LABEL:  # not worth parsing twice
        return not re.search(r"[,;|\t]|[0-9] ++[0-9]", cell)
    if DECIMAL_COMMA.fullmatch(cell) or _REPEATING.fullmatch(cell):
        return True
    return not TWO_NUMBERS.fullmatch(cell) and is_expression(cell, names)


def _is_word(names: Names, cell: str) -> bool:
    return bool(_LETTER.search(_EXPONENT.sub("", cell[:_LONGEST_LABEL]))) and not _is_entry(
        names, cell
    )


def _is_number(names: Names, cell: str) -> bool:
    """Tell whether a cell is a number, and not I or pi, which may as well be labels."""
    has_a_value = any(c.isdigit() for c in cell) or any(name in cell for name in names)
    return has_a_value and not _is_word(names, cell)


def _are_names(names: Names, cells: Sequence[str]) -> bool:
    has_a_word = any(_is_word(names, cell) and cell.lower() not in _MISSING for cell in cells)
    return has_a_word and not any(map(partial(_is_number, names), cells))


def _without_labels(rows: list[Row], delimiter: str, reader: EntryReader) -> Table:
    """Drop the labels. The last row gives the width, and so the number of rows that are entries."""
    width, names = len(rows[-1].cells), reader.names
    labelled = _has_label_column(names, rows, width)
    n = width - labelled
    check_size(n)
    above, body = rows[: max(0, len(rows) - n)], rows[-n:]
    entries = [row for row in above if not _is_heading(names, row, width, labelled, delimiter)]
    for row in entries:
        if (
            len(row.cells) == width
            and not all(row.cells[1:])
            and any(map(partial(_is_number, names), row.cells[1:]))
        ):
            raise InputError(f"line {row.line}: a cell is empty; write 0 if it is zero")
    has_only_a_header = n > 1 and not above and _are_names(names, body[0].cells[labelled:])
    is_misshapen = len(body) < n or any(len(row.cells) != width for row in body)
    if not is_misshapen and width > 1 and [len(row.cells) for row in entries] == [1]:
        check_title(Line(entries[0].line, entries[0].cells[0]), reader)  # as MATLAB's 1.0e+03 *
    if is_misshapen or entries or has_only_a_header:
        raise _misshapen(names, rows, labelled)
    if not labelled and not body[0].cells[0] and n > 1:
        raise InputError(
            f"line {body[0].line}: the first cell is empty. If it is zero, write 0. "
            f"If the first row and column are labels: {_NUMERIC_LABELS}"
        )
    header = above[-1].cells if above and len(above[-1].cells) in (n, width) else []
    header = header[-n:] if all(header[-n:]) and (labelled or delimiter != " ") else []
    for title in above[: len(above) - bool(header and (labelled or _are_names(names, header)))]:
        check_title(Line(title.line, " ".join(title.cells)), reader)
    found = [Row(row.line, row.cells[labelled:]) for row in body]
    if not labelled:
        return Table(found, header or None)
    labels = [row.cells[0] for row in body]
    return aligned(found, labels, header) if header else Table(found, labels)


def _has_label_column(names: Names, rows: list[Row], width: int) -> bool:
    if width < 2:
        return False
    column = [row.cells[0] for row in rows[1 - width :]]
    if _are_names(names, column):
        return True
    header = rows[-width].cells if len(rows) >= width else []
    if len(header) == width and not header[0]:
        return any(map(partial(_is_word, names), header + column))
    counted = [[str(k) for k in range(first, first + width - 1)] for first in (0, 1)]
    # R leaves the corner out and numbers the rows. A title above a short table would look the same,
    # but for the quotation marks.
    return len(header) == width - 1 and rows[-width].is_quoted and column in counted


def _is_heading(names: Names, row: Row, width: int, labelled: bool, delimiter: str) -> bool:
    """Tell whether a row is a title or labels, and not a row of entries with a mistake in it."""
    cells = [cell for cell in row.cells if cell]
    if labelled and not row.cells[0] and len(row.cells) == width:
        return True
    if {cell.lower() for cell in cells[labelled:]} <= _MISSING and len(cells) == width:
        return False
    if (
        len(row.cells) == width
        and any(map(partial(_is_number, names), row.cells[1:]))
        and delimiter != " "
    ):
        if all(not cell or _is_entry(names, cell) for cell in row.cells[1:]):
            return False
    if not any(map(partial(_is_word, names), cells)):
        return not any(map(partial(_is_number, names), cells)) and (labelled or len(cells) < width)
    if len(cells) != width or _are_names(names, cells):
        return not (labelled and len(cells) > 2 and all(map(partial(_is_number, names), cells[1:])))
    return delimiter == " " and not labelled and _is_word(names, cells[0]) and len(cells[0]) > 2


def _misshapen(names: Names, rows: list[Row], labelled: bool) -> InputError:
    while (
        len(rows) > 1
        and not any(map(partial(_is_number, names), rows[0].cells))
        and any(map(partial(_is_word, names), rows[0].cells))
    ):
        rows = rows[1:]
    first, lengths = rows[0], [len(row.cells) for row in rows]
    counts = [[str(k) for k in range(start, start + len(first.cells))] for start in (0, 1)]
    column = [row.cells[0] for row in rows]
    if len(rows) == len(first.cells) + 1 and first.cells in counts:
        return InputError(
            f"line {first.line}: a square matrix would have one row fewer, and this one counts the "
            f"columns; {_NUMERIC_LABELS}"
        )
    usual = max(set(lengths), key=lambda length: (lengths.count(length), length == len(rows)))
    for row in rows:
        if len(row.cells) != usual:
            return InputError(
                f"line {row.line}: {excerpt(' '.join(row.cells))} has {len(row.cells)} cells, "
                "where "
                f"other lines have {usual}; make the rows equally long, and start comments with #"
            )
    message = (
        f"lines {first.line} to {rows[-1].line} hold {len(rows)} x {usual - labelled} entries; "
        "a Jordan form needs a square matrix"
    )
    if usual == len(rows) + 1 and all(cell.isdigit() for cell in column):
        message += f". If the first column of line {first.line} is a label: {_NUMERIC_LABELS}"
    return InputError(message)
