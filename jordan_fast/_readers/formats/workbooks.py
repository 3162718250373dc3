"""This module reads Excel's .xlsx through openpyxl. A formula counts as the value saved with it."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from typing import Protocol

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.labels import doubt_margins
from jordan_fast._input.scanner import LOOK_ALIKES
from jordan_fast._readers.file import File
from jordan_fast._readers.formats.layout import table_of
from jordan_fast._readers.rows import Row, Table
from jordan_fast._readers.text import check_expansion
from jordan_fast._readers.titles import check_comments
from jordan_fast._runtime.errors import excerpt, require
from jordan_fast._runtime.limits import check_size
from jordan_fast._runtime.time_limits import checkpoint

_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, SyntaxError, ValueError, TypeError, LookupError),
    *(OSError, EOFError, OverflowError, RuntimeError, AttributeError),
)
_SPARE = 100  # rows and columns, for titles and labels


class _Cell(Protocol):
    value: object
    data_type: str
    is_date: bool
    row: int
    column: int
    coordinate: str


class _Sheet(Protocol):
    def reset_dimensions(self) -> None: ...
    def iter_rows(self) -> Iterable[Iterable[_Cell]]: ...


_Sheets = dict[str, dict[tuple[int, int], _Cell]]  # the cells that are not empty


def fits(file: File) -> bool:
    return file.data.startswith(b"PK\3\4") and b"xl/workbook.xml" in file.data


def read(file: File, reader: EntryReader) -> Table:
    typed = saved = _sheets(file.data, False)
    notes = [str(c.value) for own in typed.values() if _is_prose(own) for c in own.values()]
    typed = {title: own for title, own in typed.items() if not _is_prose(own)} or typed
    if len(typed) != 1:
        listed = ", ".join(map(excerpt, list(typed)[:5])) or "none"
        raise InputError(f"one sheet must be filled, and these are: {listed}; save one alone")
    [(title, cells)] = typed.items()
    if any(cell.data_type == "f" for cell in cells.values()):
        saved = _sheets(file.data, True)
    down, across = (sorted({place[k] for place in cells}) for k in (0, 1))
    check_size(max(len(down), across[-1] - across[0]) - _SPARE)
    rows = {i: Row(i, [""] * (across[-1] - across[0] + 1)) for i in down}
    for (i, j), cell in cells.items():
        rows[i].cells[j - across[0]] = _text(saved.get(title, {}).get((i, j)), cell.coordinate)
    table = table_of(list(rows.values()), "", reader)
    if not file.is_named:
        doubt_margins([row.cells for row in table.rows], table.labels, reader)
    check_comments(notes, reader)
    return table


def _is_prose(cells: dict[tuple[int, int], _Cell]) -> bool:
    return all(
        c.data_type == "s" and re.search(r"[^\W\d]{3}(?![\w(])", str(c.value))
        for c in cells.values()
    )


def _sheets(data: bytes, as_values: bool) -> _Sheets:
    openpyxl = require("openpyxl", "excel")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            check_expansion(sum(part.file_size for part in archive.infolist()), len(data))
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=as_values)
            sheets = {sheet.title: dict(_cells(sheet)) for sheet in book.worksheets}
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"the workbook is damaged ({error}); save it again") from None
    return {title: cells for title, cells in sheets.items() if cells}


def _cells(sheet: _Sheet) -> Iterator[tuple[tuple[int, int], _Cell]]:
    sheet.reset_dimensions()  # some programs state too small a range
    for row in sheet.iter_rows():
        checkpoint()
        for cell in row:
            if cell.value is not None and str(cell.value).strip():
                yield (cell.row, cell.column), cell


def _text(cell: _Cell | None, name: str) -> str:
    """Write a cell as text. Excel holds a double, and its shortest digits are what was typed."""
    if cell is None:
        raise InputError(
            f"the formula in {name} was saved without its value; open the file in a spreadsheet, "
            "and save it again"
        )
    if cell.data_type == "e":
        raise InputError(f"{name} holds the error {excerpt(str(cell.value))}; mend that cell")
    if cell.is_date and not isinstance(cell.value, str):
        raise InputError(
            f"{name} holds a date, which a spreadsheet makes of a fraction; type it as =1/2"
        )
    return str(cell.value).translate(LOOK_ALIKES).strip()
