"""This module reads LinBox's three formats: SMS, sparse rows, and all entries after the sizes."""

from __future__ import annotations

import re

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._readers.file import File
from jordan_fast._readers.formats.coordinates import Entries, check_end, sizes_on
from jordan_fast._readers.rows import Row, Table
from jordan_fast._readers.splitting import count_of
from jordan_fast._readers.text import Line, content_lines
from jordan_fast._readers.titles import check_comments_in
from jordan_fast._runtime.limits import check_size
from jordan_fast._values.sparse_matrix import SparseMatrix

_LETTERED = re.compile(r"([0-9]++)\s++([0-9]++)\s++([A-Za-z])")
_SIZES = re.compile(r"([1-9][0-9]{0,4})[ \t]++\1(?:$|  (?=\S))")  # FLINT goes on after two spaces
_END = ["0", "0", "0"]


def is_sms(file: File) -> bool:
    """Tell whether a file is SMS. The letter I may also be an entry, in the first of three rows."""
    header = _LETTERED.fullmatch(file.first)
    if header is None or header[3] in "MRP":
        return header is not None
    if has_sparse_rows(file):
        return False
    return header[1] == header[2] and (len(file.head) != 3 or file.head[2].text.split() == _END)


def has_sparse_rows(file: File) -> bool:
    header = _LETTERED.fullmatch(file.first)
    if header is None or header[3] != "S":
        return False
    rows = [line.text.split() for line in file.head[1:]]
    return bool(rows) and all(row[0] == str(len(row) // 2) and len(row) % 2 for row in rows)


def is_dense(file: File) -> bool:
    """Tell whether the sizes stand above the entries. A small file may also list arcs."""
    if (header := _SIZES.match(file.first)) is None or "," in file.text:
        return False
    n, rows = int(header[1]), [line.text.split() for line in content_lines(file.text)]
    nodes = {str(k) for k in range(n + 1)}
    may_be_arcs = len(rows) > 1 and all(
        len(row) in (2, 3) and nodes.issuperset(row[:2]) for row in rows[1:]
    )
    return sum(map(len, rows)) == 2 + n * n and not may_be_arcs


def read(file: File, reader: EntryReader) -> SparseMatrix | Table:
    if header := _LETTERED.fullmatch(file.first):
        return (_read_sparse_rows if header[3] == "S" else read_sms)(file, reader)
    words = [(line.number, word) for line in content_lines(file.text) for word in line.text.split()]
    number = words[0][0] if words else 1
    m, n = sizes_on(Line(number, " ".join(word for _, word in words[:2])), 2, reader)
    check_size(max(m, n))
    if len(words) != 2 + m * n:
        raise InputError(
            f"line {number} promises {m} x {n} entries, and there are {len(words) - 2}; "
            "the file may be cut short"
        )
    check_comments_in(file.text, reader)
    rows = (words[2 + k * n : 2 + (k + 1) * n] for k in range(m if n else 0))
    return Table([Row(row[0][0], [word for _, word in row]) for row in rows])


def _shape(header: Line, reader: EntryReader) -> tuple[int, int]:
    m, n = sizes_on(Line(header.number, header.text.strip()[:-1]), 2, reader)
    return m, n


def read_sms(file: File, reader: EntryReader) -> SparseMatrix:
    lines = content_lines(file.text)
    last = next(lines, Line(1, ""))
    entries = Entries(_shape(last, reader), "real", "general", reader)
    for last in lines:
        if last.text.split(maxsplit=3) == _END:
            check_end(lines, "0 0 0 has ended the matrix")
            check_comments_in(file.text, reader)
            return entries.matrix()
        entries.add(last)
    raise InputError(f"line {last.number}: the file ends without 0 0 0; it may be cut short")


def _read_sparse_rows(file: File, reader: EntryReader) -> SparseMatrix:
    """Read rows that each hold a count, and so many pairs of a column, from 0, and an entry."""
    header, *rows = content_lines(file.text)
    m, n = _shape(header, reader)
    entries = Entries((m, n), "real", "general", reader)
    if len(rows) != m:
        raise InputError(
            f"line {header.number} promises {m} rows, and there are {len(rows)}; the file may be "
            "cut short"
        )
    for i, (number, text) in enumerate(rows):
        words = text.split()
        try:
            count, *columns = map(count_of, words[:1] + words[1::2])
            if len(words) != 1 + 2 * count or max(columns, default=0) >= n:
                raise InputError(
                    f"a row is a count, and so many pairs of a column from 0 to {n - 1} and an "
                    "entry; correct it"
                )
        except InputError as error:
            raise error.at(f"line {number}") from None
        for j, word in zip(columns, words[2::2], strict=True):
            entries.add(Line(number, word), (i, j))
    check_comments_in(file.text, reader)
    return entries.matrix()
