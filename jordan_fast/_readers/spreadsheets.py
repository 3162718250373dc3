"""Spreadsheets and locales write numbers in their own ways. One table keeps to one of them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from jordan_fast import InputError
from jordan_fast._input.cells import DECIMAL_COMMA, SUSPECT, THOUSANDS, ambiguous_comma, number_in
from jordan_fast._input.entries import EntryReader
from jordan_fast._readers.rows import Row
from jordan_fast._readers.text import ERROR_VALUE, Line
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint

# Groups of three digits, and then perhaps decimals after another mark: 1,200.50 or 1 200,50.
GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}([.,'’ ])[0-9]{3}(?:\1[0-9]{3})*+(?:(?!\1)[.,][0-9]++)?%?"
)
_GROUP = re.compile(r"[.,'’ ][0-9]{3}")
_TWO_POINTS = re.compile(r"\.[0-9]{3}\.")


def refuse_error_values(lines: Sequence[Line]) -> None:
    for number, text in lines:
        if "#" in text and (value := ERROR_VALUE.search(text)):
            raise InputError(
                f"line {number}: {excerpt(value[0])} is a spreadsheet's error, not a number; "
                "mend that cell, and save the file again"
            )


def clean(rows: list[Row], delimiter: str, reader: EntryReader) -> None:
    """Rewrite a table's cells, in place, as numbers that the parser reads."""
    reader.cells_are_checked = True
    marked, suspect = [], []  # most rows are neither, and are not looked at cell by cell
    percentages = 0
    for row in rows:
        checkpoint()
        text = "\t".join(row.cells)
        if any(mark in text for mark in ",'’ ") or (delimiter != "," and _TWO_POINTS.search(text)):
            marked.append(row)
        percentages += text.count("%")
        if SUSPECT.search(text):
            suspect.append(row)
    if separator := _separator_of_thousands(rows, marked, delimiter):
        _remove_separators(rows, separator)
    if separator not in (".", ","):
        _doubt_thousands(rows, delimiter, reader)
    _convert_decimal_commas(rows, marked, delimiter == ";" or separator == ".")
    if 2 * percentages > sum(len(row.cells) for row in rows):
        _doubt_a_missing_percent_sign(rows, reader)
    for line, cells, _ in suspect:
        checkpoint()
        try:
            cells[:] = [number_in(cell, reader) for cell in cells]
        except InputError as error:
            raise error.at(f"line {line}") from None


def _doubt_a_missing_percent_sign(rows: list[Row], reader: EntryReader) -> None:
    for line, cells, _ in rows:
        for cell in cells:
            if cell[-1:] != "%" and re.fullmatch(r"(?:[2-9]|[1-9][0-9])(?:\.[0-9]*)?", cell):
                reader.doubt(
                    "percent",
                    f"line {line}: {excerpt(cell)} is read as it stands, though most cells are "
                    "percentages; to settle it, write it as one too",
                )


def _separator_of_thousands(rows: list[Row], marked: list[Row], delimiter: str) -> str:
    """Return the mark that can only separate thousands in this table, if there is one."""
    for row in marked:
        if not _GROUP.search("\t".join(row.cells)):  # far quicker than a look at each cell
            continue
        for match in filter(None, map(GROUPED.fullmatch, row.cells)):
            if not THOUSANDS.fullmatch(match[0].removesuffix("%")):
                return match[1]
    if delimiter != ",":
        return ""
    # Where commas part the cells and others have decimal points, "1,200" has no decimal comma.
    commas = [cell for row in marked for cell in row.cells if DECIMAL_COMMA.fullmatch(cell)]
    if commas and all(map(THOUSANDS.fullmatch, commas)):
        if any("." in cell and not THOUSANDS.fullmatch(cell) for row in rows for cell in row.cells):
            return ","
    return ""


def _remove_separators(rows: list[Row], separator: str) -> None:
    for line, cells, _ in rows:
        checkpoint()
        for j, cell in enumerate(cells):
            match = GROUPED.fullmatch(cell)
            if match and match[1] == separator:
                cells[j] = cell.replace(separator, "")
            elif separator in ".," and separator in cell:
                raise InputError(
                    f"line {line}: {separator!r} separates thousands in other cells, but cannot in "
                    f"{excerpt(cell)}; write all the numbers in one way"
                )


def _doubt_thousands(rows: list[Row], delimiter: str, reader: EntryReader) -> None:
    """Warn if every mark has three digits after it, and nothing shows that it is decimal."""
    if delimiter not in (";", "\t") or reader.floats is not None:
        return
    first, has_integers = None, False
    for line, cells, _ in rows:
        joined = "".join(cells)
        marked = (
            [c for c in cells if "." in c or "," in c] if "." in joined or "," in joined else []
        )
        if not all(map(THOUSANDS.fullmatch, marked)):
            return
        first = first or (marked and (line, marked[0]))
        has_integers |= len(marked) < len(cells)
    if first and (delimiter == ";" or (has_integers and "." in first[1])):
        reader.doubt(
            "thousands",
            f"line {first[0]}: the mark in {excerpt(first[1])} is read as a decimal one, but may "
            "separate thousands; if it does, remove such marks, and otherwise pass "
            'floats="decimal" to settle it',
        )


def _convert_decimal_commas(rows: list[Row], marked: list[Row], are_expected: bool) -> None:
    commas = [
        (row, j) for row in marked for j, c in enumerate(row.cells) if DECIMAL_COMMA.fullmatch(c)
    ]
    if not commas:
        return
    first, j = commas[0]
    may_be_thousands = not are_expected and all(
        THOUSANDS.fullmatch(row.cells[j]) for row, j in commas
    )
    has_thousands = any(
        "." in cell and (THOUSANDS.fullmatch(cell) or THOUSANDS.fullmatch(first.cells[j]))
        for row in rows
        for cell in row.cells
    )
    if may_be_thousands or has_thousands:
        raise ambiguous_comma(first.cells[j], first.line)
    for row, j in commas:
        row.cells[j] = row.cells[j].replace(",", ".")
