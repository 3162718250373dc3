"""This module reads Excel's .xlsx through openpyxl. A formula counts as the value saved with it."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.expressions import LOOK_ALIKES
from jordan_fast._linalg.types import Foreign
from jordan_fast._readers.file import File
from jordan_fast._readers.formats.tables import table_of
from jordan_fast._readers.rows import Row, Table
from jordan_fast._readers.text import check_expansion
from jordan_fast._runtime.errors import excerpt, require
from jordan_fast._runtime.limits import check_size

_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, SyntaxError, ValueError, TypeError, LookupError),
    *(OSError, EOFError, OverflowError, RuntimeError, AttributeError),
)
_SPARE = 100  # rows and columns, for titles and labels

_Sheets = dict[str, dict[tuple[int, int], Foreign]]  # the cells that are not empty


def fits(file: File) -> bool:
    return file.data.startswith(b"PK\3\4") and b"xl/workbook.xml" in file.data


def read(file: File, reader: EntryReader) -> Table:
    typed = saved = _sheets(file.data, False)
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
    return table_of(list(rows.values()), ",", reader)


def _is_prose(cells: dict[tuple[int, int], Foreign]) -> bool:
    return all(
        c.data_type == "s" and re.search(r"[^\W\d]{3}(?![\w(])", c.value) for c in cells.values()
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


def _cells(sheet: Foreign) -> Iterator[tuple[tuple[int, int], Foreign]]:
    sheet.reset_dimensions()  # some programs state too small a range
    for row in sheet.iter_rows():
        for cell in row:
            if cell.value is not None and str(cell.value).strip():
                yield (cell.row, cell.column), cell


def _text(cell: Foreign, name: str) -> str:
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
