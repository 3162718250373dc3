"""Among rows of cells, the entries are found by their shape. All the other cells are checked.

    Rates            a title
    from  b  a       the header, with its corner
    a     2  1       the body, with a column of labels
    b     4  3
    Source: own      a note

The last row of the body gives the width, and so the number of rows that are entries.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from jordan_fast import InputError
from jordan_fast._expressions.tree import GREEK
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.labels import (
    NAMES_OF_TOTALS,
    are_below,
    doubt_an_index,
    doubt_years,
    loosely,
)
from jordan_fast._readers import spreadsheets
from jordan_fast._readers.formats.cell_kinds import MISSING, CellKinds, count_up
from jordan_fast._readers.rows import Row, Table, aligned
from jordan_fast._readers.text import Line
from jordan_fast._readers.titles import COLUMN, check_corner, check_note, check_title
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_size

MOST_NOTES = 8  # lines
SAMPLED_CELLS = 50

_RANGE = re.compile(r"[0-9.]++ ?- ?[0-9.]++")
_INDICES = re.compile(r"[ijIJ] ?/ ?[ijIJ]")  # a corner, though it would pass for 1
_NUMERIC_LABELS = (
    "numeric labels, as pandas writes, are told from entries only if both axes have the same; "
    "remove them, as to_csv(header=False, index=False) does, or use names"
)


def table_of(rows: list[Row], delimiter: str, reader: EntryReader) -> Table:
    """Return the entries, as the parser reads them, and the labels."""
    rows = [row for row in rows if any(row.cells)]
    if not rows:
        raise InputError("it holds no matrix; write one row on each line, or [] for 0 x 0")
    layout = _Layout(rows, delimiter, reader)
    table = (
        Table(layout.rows) if reader.any_shape and layout.is_bare_and_oblong() else layout.table()
    )
    spreadsheets.clean(table.rows, delimiter, reader)
    return table


def repeats_labels(header: Sequence[str], labels: Sequence[str]) -> bool:
    """Tell whether a row ends with all these labels, which are distinct, in any order."""
    if len(header) < len(labels) or not all(labels) or len(set(labels)) < len(labels):
        return False
    return sorted(map(loosely, header[-len(labels) :])) == sorted(map(loosely, labels))


def doubt_numeric_labels(rows: list[Row], reader: EntryReader) -> None:
    """Warn if the first row and column are alike, and count, rise or dwarf the other entries."""
    corner, *across = rows[0].cells
    if len(across) < 2 or across != [row.cells[0] for row in rows[1:]]:
        return
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in across):
        return
    rises = all(int(a) < int(b) for a, b in pairwise(across))
    is_symmetric = [tuple(row.cells) for row in rows] == list(zip(*(row.cells for row in rows)))
    has_decimals = any("." in cell or "," in cell for cell in rows[-1].cells)
    counts = count_up(across) and (corner in ("i", "j", "I") or has_decimals)
    rises_from_zero = corner == "0" and across[0] != "0" and rises and not is_symmetric
    # Symmetry explains a border that is alike, so there it takes a wider gap to raise a doubt.
    bound = min(map(int, across)) / (20 if is_symmetric else 3)
    body = (cell for row in rows[1:] for cell in row.cells[1:])
    dwarfs = len(set(across)) == len(across) and bound > 1 and are_below(body, bound)
    if counts or rises_from_zero or dwarfs:
        reader.doubt(
            "counted",
            "the first row and column are read as entries, but look like labels; if they are, "
            "remove them, and otherwise write one of them with a decimal point",
        )


def _line_of(row: Row) -> Line:
    return Line(row.line, " ".join(row.cells))


def _without_padding(rows: list[Row]) -> list[Row]:
    """Drop the empty columns that a spreadsheet leaves on both sides of a table."""
    full = [row.cells for row in rows if len(row.cells) == len(rows[-1].cells)]
    start, stop = 0, len(full[0])
    while not any(cells[stop - 1] for cells in full):
        stop -= 1
    while not any(cells[start] for cells in full if any(cells[start + 1 :])) and start < stop - 1:
        start += 1  # a title may stand further left than the table
    start = start if len(full) > 1 else 0
    return [
        _cut(row, 0 if any(row.cells[:start]) else start, None if any(row.cells[stop:]) else stop)
        for row in rows
    ]


def _cut(row: Row, start: int, stop: int | None) -> Row:
    return (
        row if (start, stop) == (0, len(row.cells)) else row._replace(cells=row.cells[start:stop])
    )


class _Layout:
    def __init__(self, rows: list[Row], delimiter: str, reader: EntryReader) -> None:
        self._delimiter, self._reader, self._kinds = delimiter, reader, CellKinds(reader.names)
        end = self._end_of_the_body(rows)
        self.rows, self._notes = _without_padding(rows[:end]), rows[end:]
        self._width = len(self.rows[-1].cells)

    def _end_of_the_body(self, rows: list[Row]) -> int:
        """Return where the notes start: rows of words that are not shaped like those above."""
        notes: list[list[str]] = []
        for row in reversed(rows[-MOST_NOTES:]):
            cells = [cell for cell in row.cells if cell]
            if not self._is_prose(cells[:SAMPLED_CELLS]):
                end = len(rows) - len(notes)
                is_a_row = [len(n) == len(cells) and not re.search("[ :]", n[0]) for n in notes]
                return len(rows) if any(is_a_row) or end < len(cells) - 1 else end
            notes.append(cells)
        return len(rows)

    def _is_prose(self, cells: list[str]) -> bool:
        if self._kinds.is_number(cells[0]):
            return False
        words = sum(map(self._kinds.is_word, cells))
        return words > 0 and words >= sum(map(self._kinds.is_number, cells))

    def is_bare_and_oblong(self) -> bool:
        """Tell whether the rows are entries alone, in a shape that cannot show where labels end."""
        rows, width = self.rows, self._width
        if self._notes or len(rows) == width or any(len(row.cells) != width for row in rows):
            return False
        first, column = rows[0].cells, [row.cells[0] for row in rows]
        if not all(cell and self._kinds.is_entry(cell) for cell in first + column):
            return False
        if first == [str(len(rows) - 1), "2"] or any(
            len(line) > 2 and line[0] == "0" and count_up(line) for line in (first, column)
        ):
            self._reader.doubt(
                "counted",
                "the first row and column are read as entries, but one of them looks like labels "
                "or sizes; if it is, remove it, and otherwise write its first 0 or 2 as a decimal",
            )
        return True

    def table(self) -> Table:
        self._refuse_two_columns_of_labels()
        header = self._header_that_repeats_the_labels()
        is_labelled = header is not None or self._has_a_column_of_labels()
        n = self._width - int(is_labelled)
        check_size(n)
        above, body = self.rows[: max(0, len(self.rows) - n)], self.rows[-n:]
        titles = [row for row in above if row is not header]
        self._check_the_shape(titles, body, is_labelled, has_a_heading=bool(above))
        header = header or self._last_full_row(titles, n, is_labelled)
        across = header.cells[-n:] if header else []
        for row in titles:
            if row is not header or not (is_labelled or self._kinds.are_names(across)):
                check_title(_line_of(row), self._reader)
        is_a_matrix = n > 1 or self._kinds.is_entry(body[0].cells[-1])  # or else it is refused
        for row in self._notes if is_a_matrix else ():
            check_note(_line_of(row), self._reader)
        if not is_labelled:
            doubt_numeric_labels(body, self._reader)
            if above and len(above[-1].cells) == n:
                doubt_years(above[-1].cells[0], (row.cells[0] for row in body), self._reader)
            doubt_an_index(across, [row.cells[0] for row in body], self._reader)
            return Table(body, across or None)
        down = [row.cells[0] for row in body]
        entries = [Row(row.line, row.cells[1:], row.is_quoted) for row in body]
        self._doubt_a_header_among([row for row in titles if row is not header], down)
        if all(map(COLUMN.search, down)) and not any(map(COLUMN.search, across)):
            self._reader.doubt(
                "columns",
                f"line {body[0].line}: {excerpt(down[0])} is read as the label of a row; if the "
                "lines are columns, transpose them, and otherwise rename them to settle it",
            )
        if header is None:
            return Table(entries, down)
        self._check_the_corner(header, down)
        return aligned(entries, down, across)

    def _refuse_two_columns_of_labels(self) -> None:
        """Refuse a sheet whose labels are in its second column, beside a heading such as From."""
        rows, n = self.rows, self._width - 2
        if not 2 <= n < len(rows) or self._kinds.is_entry(rows[-1].cells[1]):
            return
        labels = [row.cells[1] for row in rows[-n:] if len(row.cells) == self._width]
        if len(labels) < n or not self._kinds.are_names(labels):
            return
        if repeats_labels(rows[-n - 1].cells, labels):
            raise InputError(
                f"line {rows[-n].line}: the labels of the rows, such as {excerpt(labels[0])}, have "
                "another column before them; remove that column, and any heading above the labels "
                "of the columns"
            )

    def _header_that_repeats_the_labels(self) -> Row | None:
        """Return the row that has the same cells as the first column, if those are labels."""
        n = self._width - 1
        if not 2 <= n < len(self.rows):
            return None
        labels = [row.cells[0] for row in self.rows[-n:]]
        for row in reversed(self.rows[:-n][-MOST_NOTES:]):
            corner = " ".join(row.cells[:-n])
            if not corner or self._kinds.is_word(corner) or _INDICES.fullmatch(corner):
                if repeats_labels(row.cells, labels):
                    return row if self._may_be_labels(labels, corner, row) else None
            if self._kinds.any_number(row.cells):
                break
        return None

    def _may_be_labels(self, labels: list[str], corner: str, header: Row) -> bool:
        """Tell labels from the border of a symmetric matrix that lacks a number in its corner."""
        for label in labels:
            if label.isidentifier() or _RANGE.fullmatch(label) or not self._kinds.is_entry(label):
                return True
        if not all(map(str.isdigit, labels)):
            return False
        is_plain = header.is_quoted or count_up(labels)
        if _has_only_symbols(corner) if corner else not is_plain:
            self._reader.doubt(
                "labels",
                f"line {header.line}: this row and the first column are taken as labels; if they "
                "are entries, give the first cell a value, and otherwise write a word in it",
            )
        return True

    def _has_a_column_of_labels(self) -> bool:
        rows, width = self.rows, self._width
        if width < 2:
            return False
        column = [row.cells[0] for row in rows[1 - width :]]
        if self._kinds.are_names(column):
            return True
        header = rows[-width].cells if len(rows) >= width else []
        if len(header) == width and not header[0]:
            return self._kinds.any_word(header + column)
        # R leaves the corner out and numbers the rows. A title above a short table would look the
        # same, but for the quotation marks.
        return len(header) == width - 1 and rows[-width].is_quoted and count_up(column)

    def _last_full_row(self, above: list[Row], n: int, is_labelled: bool) -> Row | None:
        """Return the row that labels the columns. pandas may write the index's name under it."""
        if not above or (self._delimiter == " " and not is_labelled):
            return None
        is_a_name = is_labelled and len(above) > 1 and n > 1 and not any(above[-1].cells[1:])
        row = above[-2] if is_a_name else above[-1]
        return row if len(row.cells) in (n, self._width) and all(row.cells[-n:]) else None

    def _check_the_shape(
        self, above: list[Row], body: list[Row], is_labelled: bool, has_a_heading: bool
    ) -> None:
        width, n = self._width, self._width - int(is_labelled)
        extra = [row for row in above if not self._is_heading(row, is_labelled)]
        for line, cells, _ in extra:
            if len(cells) == width and not all(cells[1:]) and self._kinds.any_number(cells[1:]):
                raise InputError(f"line {line}: a cell is empty; write 0 if it is zero")
        is_short = len(body) < n or any(len(row.cells) != width for row in body)
        if not is_short and width > 1 and [len(row.cells) for row in extra] == [1]:
            check_title(_line_of(extra[0]), self._reader)  # it names a factor as the cause
        starts_with_names = n > 1 and self._kinds.are_names(body[0].cells[-n:])
        if is_labelled and starts_with_names:  # a column too many draws the header into the body
            _refuse_totals("column", body[0].cells[-1], body[0].line)
        if is_labelled and not is_short and [len(row.cells) for row in extra] == [width]:
            _refuse_totals("row", body[-1].cells[0], body[-1].line)
        if is_short or extra or (starts_with_names and not has_a_heading):
            raise self._misshapen(is_labelled)
        if not is_labelled and not body[0].cells[0] and n > 1:
            raise InputError(
                f"line {body[0].line}: the first cell is empty. If the first row and column are "
                f"entries, write 0 in it. If they are labels: {_NUMERIC_LABELS}"
            )

    def _is_heading(self, row: Row, is_labelled: bool) -> bool:
        """Tell whether a row is a title or labels, and not entries with a mistake among them."""
        kinds, width, is_spaced = self._kinds, self._width, self._delimiter == " "
        cells, rest = [cell for cell in row.cells if cell], row.cells[1:]
        if is_labelled and not row.cells[0] and len(row.cells) == width:
            return True
        if len(cells) == width and {c.lower() for c in cells[int(is_labelled) :]} <= MISSING:
            return False
        if len(row.cells) == width and not is_spaced and kinds.any_number(rest):
            if all(not cell or kinds.is_entry(cell) for cell in rest):
                return False
        if not kinds.any_word(cells):
            return not kinds.any_number(cells) and (is_labelled or len(cells) < width)
        if len(cells) != width or kinds.are_names(cells):
            return not (is_labelled and len(cells) > 2 and all(map(kinds.is_number, cells[1:])))
        return is_spaced and not is_labelled and kinds.is_word(cells[0]) and len(cells[0]) > 2

    def _check_the_corner(self, header: Row, down: list[str]) -> None:
        corner, across = " ".join(header.cells[: -len(down)]), header.cells[-len(down) :]
        check_corner(Line(header.line, corner), self._reader)
        if all("%" in label for label in across) and not any("%" in label for label in down):
            check_corner(_line_of(header), self._reader)
        is_unrelated = len(down) == 1 or set(down).isdisjoint(across)
        if corner and is_unrelated and all(map(_has_only_symbols, header.cells + down)):
            self._reader.doubt(
                "labels",
                f"line {header.line}: {excerpt(' '.join(header.cells))} and the first column are "
                "taken as labels; if they are entries, name them in parameters= or --parameters, "
                "and otherwise leave the first cell empty",
            )

    def _doubt_a_header_among(self, titles: list[Row], labels: list[str]) -> None:
        for line, cells, _ in titles if len(labels) > 1 else ():
            if set(labels) <= set(cells) and cells[-len(labels) :] != labels:
                self._reader.doubt(
                    "header",
                    f"line {line}: {excerpt(' '.join(cells))} has the labels of the rows, but does "
                    "not fit the columns, which go by position; to settle it, correct that line",
                )

    def _misshapen(self, is_labelled: bool) -> InputError:
        rows = self.rows
        while len(rows) > 1 and self._kinds.are_names(rows[0].cells):
            rows = rows[1:]
        first, lengths = rows[0], [len(row.cells) for row in rows]
        if len(rows) == len(first.cells) + 1 and count_up(first.cells):
            return InputError(
                f"line {first.line}: a square matrix would have one row fewer, and this one counts "
                f"the columns; {_NUMERIC_LABELS}"
            )
        if len(rows) > 2 and repeats_labels(first.cells, [row.cells[0] for row in rows[1:]]):
            return InputError(
                f"line {first.line}: {excerpt(first.cells[0])} stands where the labels meet. If it "
                "is a factor, multiply it into the entries, and empty its cell. If the labels are "
                "entries, name them in parameters= or --parameters"
            )
        usual = max(set(lengths), key=lambda length: (lengths.count(length), length == len(rows)))
        for line, cells, _ in rows:
            if len(cells) != usual:
                return InputError(
                    f"line {line}: {excerpt(' '.join(cells))} has {len(cells)} cells, where other "
                    f"lines have {usual}; make the rows equally long, and start comments with #"
                )
        found = (
            f"lines {first.line} to {rows[-1].line} hold {len(rows)} x {usual - int(is_labelled)} "
            "entries"
        )
        if self._reader.any_shape:
            return InputError(
                f"{found}; only in a square table can titles and labels be told from entries, so "
                "remove them"
            )
        message = f"{found}; a Jordan form needs a square matrix"
        if usual == len(rows) + 1 and all(row.cells[0].isdigit() for row in rows):
            message += f". If the first column of line {first.line} is a label: {_NUMERIC_LABELS}"
        return InputError(message)


def _refuse_totals(axis: str, label: str, line: int) -> None:
    if label.lower().rstrip(":") in NAMES_OF_TOTALS:
        raise InputError(
            f"line {line}: with the {axis} {excerpt(label)}, the table is not square; if it holds "
            f"totals, remove that {axis}"
        )


def _has_only_symbols(cell: str) -> bool:
    """Tell whether a cell could be a formula in undeclared parameters, as -k1 or 2*mu could."""
    runs = re.findall(r"[^\W\d_]+", cell)
    is_formula = not re.search(r"[\\|]", cell) and not _INDICES.fullmatch(cell)
    return is_formula and all(len(run) == 1 or GREEK.fullmatch(run) for run in runs)
