"""This module reads the MeatAxe's text and binary files, as in the ATLAS of groups."""

from __future__ import annotations

import re
import struct
from typing import NamedTuple

import numpy as np

from jordan_fast import InputError
from jordan_fast._domains.finite.galois import field_of_order, prime_power
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.finite import Numbered, numbered_text
from jordan_fast._readers.file import File
from jordan_fast._readers.rows import Row, Table
from jordan_fast._readers.text import content_lines
from jordan_fast._readers.titles import check_comments_in
from jordan_fast._runtime.errors import not_square
from jordan_fast._runtime.limits import check_size, check_sparse_size
from jordan_fast._values.sparse_matrix import SparseMatrix

_NAMED = re.compile(
    r'(?:MeatAxeFileInfo\s*+:=\s*+")?((?:integer[ -])?matrix|permutation)'
    r'((?: ++\w+=[0-9]+)++)[";\s]*'
)
_NUMBERED = re.compile(r"([1-6]|12)\s++([0-9]{1,9})\s++([0-9]{1,8})\s++([0-9]{1,8})")
# The modes: 1 has a digit for each entry; 3, 4 and 6 have numbers; 5 has integers to be reduced.
_DIGITS, _PERMUTATION_MATRIX, _INTEGERS, _PERMUTATION = 1, 2, 5, 12


class _Header(NamedTuple):
    mode: int
    order: int  # of the field, or 0
    height: int
    width: int

    @property
    def length(self) -> int:
        return self.height * (1 if self.mode == _PERMUTATION_MATRIX else self.width)


def is_binary(file: File) -> bool:
    order, height, width = map(int, struct.unpack_from("<3i", file.data[:12].ljust(12)))
    if order == -1:
        return width > 0 and len(file.data) == 12 + 4 * height * width
    is_field = 1 < order <= 256 and prime_power(order) is not None
    return (
        is_field
        and 0 < min(height, width) <= max(height, width) < 2**20
        and file.data[6:8] == b"\0\0"
    )


def is_text(file: File) -> bool:
    """Tell whether a file has a header. Four numbers are one only if the entries match them."""
    if (header := _header(file.first)) is None or not _NUMBERED.fullmatch(file.first):
        return header is not None
    if [len(line.text.split()) for line in file.head] == [4] * 4:
        return False  # as likely a 4 x 4 table
    if header.mode == _PERMUTATION:
        return header.order == 1 and len(file.head) > 1
    if header.order < 2 or header.height != header.width:
        return False
    if len(file.head) > 4:  # a table that starts with four numbers has no more rows
        return prime_power(header.order) is not None
    words = [word for _, word in _words(file, header)]
    return len(words) == header.length and all(word.lstrip("-").isdigit() for word in words)


def read(file: File, reader: EntryReader) -> Table | Numbered | SparseMatrix:
    if is_binary(file):
        return _read_binary(file.data, reader)
    if (header := _header(file.first)) is None:
        raise InputError("line 1 is no MeatAxe header; write one like matrix field=2 rows=3 cols=3")
    if header.order > 1:
        reader.bring_field(field_of_order(header.order))
    check_comments_in(file.text, reader)
    return _in_bulk(file, header) or _word_by_word(file, header, reader)


def _header(line: str) -> _Header | None:
    if numbered := _NUMBERED.fullmatch(line):
        return _Header(*map(int, numbered.groups()))
    if (named := _NAMED.fullmatch(line)) is None:
        return None
    values = {key: int(value) for key, value in re.findall(r"(\w+)=([0-9]{1,40})", named[2])}
    if named[1] == "permutation":
        return _Header(_PERMUTATION, 1, values.get("degree", values.get("deg", 0)), 1)
    order, height, width = (
        next((values[key] for key in keys if key in values), 0)
        for keys in (("field",), ("rows", "nor"), ("cols", "noc"))
    )
    return _Header(_DIGITS, order, height, width)


def _has_digits(header: _Header) -> bool:
    return 1 < header.order < 10 and header.mode not in (_PERMUTATION_MATRIX, _INTEGERS)


def _words(file: File, header: _Header) -> list[tuple[int, str]]:
    _, *lines = content_lines(file.text)
    words = [(line.number, word) for line in lines for word in line.text.split()]
    return [(line, d) for line, word in words for d in word] if _has_digits(header) else words


def _word_by_word(file: File, header: _Header, reader: EntryReader) -> Table | SparseMatrix:
    mode, order, height, width = header
    words = _words(file, header)
    if len(words) != header.length:
        raise InputError(
            f"line {file.head[0].number} promises {height} x {width} entries, and there are "
            f"{len(words)}; the file may be cut short"
        )
    if mode in (_PERMUTATION, _PERMUTATION_MATRIX):
        images = [int(w) - 1 if re.fullmatch("[0-9]{1,9}", w) else -1 for _, w in words]
        return _permutation_matrix(images, header, reader)
    reader.check_dense_shape(height, width)
    if order and mode != _INTEGERS:
        field = field_of_order(order)
        texts = {word: numbered_text(word, field) for word in {word for _, word in words}}
        words = [(line, texts[word]) for line, word in words]
    rows = (words[k * width : (k + 1) * width] for k in range(height if width else 0))
    return Table([Row(row[0][0], [word for _, word in row]) for row in rows])


def _permutation_matrix(images: list[int], header: _Header, reader: EntryReader) -> SparseMatrix:
    """Return the matrix whose row i has a one in the column that i is mapped to."""
    n = header.height
    if header.mode == _PERMUTATION_MATRIX:
        if n != header.width:
            raise not_square(n, header.width)
    elif header.width != 1 or reader.target is None:
        raise InputError(
            "line 1 starts a MeatAxe permutation, which has no field; keep one permutation in the "
            "file, and pass field= or --field for its matrix"
        )
    check_sparse_size(n)
    if sorted(images) != list(range(n)):
        raise InputError(f"the entries are not a permutation of 1 to {n}; correct them")
    return SparseMatrix._labelled(reader.sparse((n, n), np.arange(n), images, [1] * n))


def _in_bulk(file: File, header: _Header) -> Numbered | None:
    """Read a clean file with no step of Python for each entry, or return None."""
    mode, order, height, width = header
    if not (1 < order <= 2**16 and height == width > 4 and file.text.isascii()):
        return None
    body, has_digits = file.text.partition(file.first)[2].encode(), _has_digits(header)
    if mode in (_PERMUTATION_MATRIX, _INTEGERS) or body.translate(None, b"0123456789 \t\n"):
        return None
    if has_digits:
        numbers = np.frombuffer(body.translate(None, b" \t\n"), np.uint8) - ord("0")
    elif re.search(rb"[0-9]{6}", body):
        return None
    else:
        numbers = np.fromstring(body, np.int32, sep=" ")
    if numbers.size != height * width or numbers.max() >= order:
        return None
    check_size(height)
    return Numbered(numbers.reshape(height, width), field_of_order(order))


def _read_binary(data: bytes, reader: EntryReader) -> Numbered | SparseMatrix:
    """Read rows of bytes. Each byte holds as many entries as fit, as digits in base q."""
    order, height, width = struct.unpack_from("<3i", data)
    if order == -1:
        images = np.frombuffer(data, "<i4", offset=12).astype(np.int64)
        header = _Header(_PERMUTATION, 1, height, width)  # older versions count from 1
        return _permutation_matrix((images - (0 not in images)).tolist(), header, reader)
    reader.check_dense_shape(height, width)
    digits = max(k for k in range(1, 9) if order**k <= 256)
    length = -(-width // digits)
    packed = np.frombuffer(data, np.uint8, offset=12)
    if packed.size != height * length or int(packed.max()) >= order**digits:
        raise InputError(
            f"the header promises {height} x {width} entries of GF({order}), and the bytes do not "
            "match it; the file may be cut short"
        )
    unpacked = np.arange(256)[:, None] // order ** np.arange(digits)[::-1] % order
    numbers = unpacked.astype(np.uint8)[packed].reshape(height, -1)[:, :width]
    reader.bring_field(field := field_of_order(order))
    return Numbered(numbers, field)
