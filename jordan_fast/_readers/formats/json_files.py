"""A matrix in JSON is a list of rows, or an object that holds one. No key is passed over unseen."""

from __future__ import annotations

import re

from flint import fmpz

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.finite import field_of_text
from jordan_fast._input.labels import column_order
from jordan_fast._readers.documents import parse_json
from jordan_fast._readers.file import File
from jordan_fast._readers.rows import Container
from jordan_fast._readers.text import uncommented
from jordan_fast._readers.titles import check_comments, check_comments_in
from jordan_fast._runtime.errors import excerpt

_OBJECT = re.compile(r'\s*+\{\s*+"')
_ROWS = re.compile(r"\s*+\[\s*+\[")
_NUMBER = r"-?+(?:0|[1-9][0-9]*+)(?:\.[0-9]++)?+(?:[eE][+-]?+[0-9]++)?+"
_VALUE = rf'(?:{_NUMBER}|"(?:[^"\\\n]|\\.)*+"|true|false|null)'
_ROW = rf"\[\s*+{_VALUE}(?:\s*+,\s*+{_VALUE})*+\s*+\]"
_ONLY_JSON = re.compile(rf"\s*+\[\s*+{_ROW}(?:\s*+,\s*+{_ROW})*+\s*+\]\s*+")
_MATRIX_KEYS = ("matrix", "A", "data", "rows")
_MODULUS_KEYS = ("modulus", "mod", "modulo", "prime", "characteristic")
_HARMLESS_KEYS = (
    *("name", "title", "id", "description", "comment", "note", "source", "author", "date"),
    *("n", "size", "shape", "rows", "cols", "nrows", "ncols", "columns", "index", "labels"),
    *("states", "version"),
)


def fits(file: File) -> bool:
    """Tell whether a file is an object, or rows of nothing but JSON's numbers and strings."""
    if _ROWS.match(file.text):
        return bool(_ONLY_JSON.fullmatch(file.text))
    return bool(_OBJECT.match("".join(line.text[:100] for line in file.head[:2])))


def read(file: File, reader: EntryReader) -> Container:
    if _ROWS.match(file.text):
        return Container(parse_json(file.text))
    document = parse_json(uncommented(file.text))
    if not isinstance(document, dict):
        return Container(document)
    check_comments_in(file.text, reader)
    keys = [key for key in _MATRIX_KEYS if isinstance(document.get(key), list)]
    if len(keys) != 1:
        raise InputError('the JSON object needs one list of rows, under "matrix" or "A"')
    rows, is_ours = document.pop(keys[0]), document.get("format") == "jordan_fast"
    if is_ours and document.get("version") != "1":
        raise InputError("this is a saved result that holds no dense matrix; open it with load")
    for key in [key for key in document if key.lower() in _MODULUS_KEYS]:
        if (modulus := document.pop(key)) is not None:
            if not _is_digits(modulus):
                raise InputError(f"{excerpt(key)} must be a prime, written in digits")
            reader.bring_modulus(int(fmpz(modulus)))
    if _is_digits(document.get("field")):
        reader.bring_field(field_of_text(str(document.pop("field"))))
    if isinstance(names := document.get("parameters"), list) and set(map(str, names)) <= set(
        reader.names
    ):
        del document["parameters"]
    if not is_ours and (others := [k for k in document if k.lower() not in _HARMLESS_KEYS]):
        reader.doubt(
            "keys",
            f"the keys {', '.join(map(excerpt, others[:8]))} are not used; to settle it, remove "
            'them, or write a prime as "modulus"',
        )
    check_comments((value for value in document.values() if isinstance(value, str)), reader)
    return _aligned(rows, document)


def _is_digits(item: object) -> bool:
    return isinstance(item, str) and item.isascii() and item.isdigit()


def _aligned(rows: list[object], document: dict[str, object]) -> Container:
    """Put the columns in the order of the rows, by the "index" and "columns" that pandas writes."""
    down, across, named = (
        list(map(str, value)) if isinstance(value, list) and len(value) == len(rows) else None
        for value in map(document.get, ("index", "columns", "labels"))
    )
    full = [row for row in rows if isinstance(row, list) and len(row) == len(rows)]
    if down and across and len(full) == len(rows) and (order := column_order(down, across)):
        rows = [[row[j] for j in order] for row in full]
    return Container(rows, named or down)
