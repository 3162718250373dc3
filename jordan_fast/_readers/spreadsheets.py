"""This module undoes what spreadsheets and locales do to the cells of a table."""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast import InputError
from jordan_fast._input.cells import DECIMAL_COMMA, SUSPECT, THOUSANDS, ambiguous_comma, number_in
from jordan_fast._input.entries import EntryReader
from jordan_fast._readers.rows import Row, Table
from jordan_fast._readers.text import ERROR_VALUE, Line
from jordan_fast._runtime.errors import excerpt


def refuse_error_values(lines: Sequence[Line]) -> None:
    for number, text in lines:
        if "#" in text and (value := ERROR_VALUE.search(text)):
            raise InputError(
                f"line {number}: {excerpt(value[0])} is a spreadsheet's error, not a number; "
                "mend that cell, and save the file again"
            )


def clean(table: Table, delimiter: str, reader: EntryReader) -> None:
    """Rewrite a table's cells as numbers that the parser reads."""
    _doubt_thousands(table.rows, delimiter, reader)
    _convert_decimal_commas(table.rows, delimiter)
    for line, cells, _ in table.rows:
        joined = "\t".join(cells)
        if SUSPECT.search(joined):
            try:
                cells[:] = [number_in(cell, reader) for cell in cells]
            except InputError as error:
                raise error.at(f"line {line}") from None


def _doubt_thousands(rows: list[Row], delimiter: str, reader: EntryReader) -> None:
    """Warn if every mark has three digits after it, and nothing shows that it is decimal."""
    if delimiter not in ";\t" or reader.floats is not None:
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
            'separate thousands; to settle it, remove such marks, or pass floats="decimal"',
        )


def _convert_decimal_commas(rows: list[Row], delimiter: str) -> None:
    commas = [
        (row, j)
        for row in rows
        if "," in "".join(row.cells)
        for j, cell in enumerate(row.cells)
        if DECIMAL_COMMA.fullmatch(cell)
    ]
    if not commas:
        return
    first, j = commas[0]
    may_be_thousands = delimiter != ";" and all(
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
