"""This module turns a file's bytes into lines, through compression, encodings and comments."""

from __future__ import annotations

import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol, runtime_checkable

from jordan_fast import InputError, LimitError
from jordan_fast._input.scanner import LOOK_ALIKES
from jordan_fast._runtime.imports import imported
from jordan_fast._runtime.limits import (
    FREE_DECOMPRESSED_BYTES,
    MAX_COMPRESSION_RATIO,
    MAX_FILE_BYTES,
)
from jordan_fast._runtime.time_limits import checkpoint

_CHUNK = 1 << 16
_ENCODINGS = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
_ARCHIVES = ("PK\3\4", "BZh9")
_HAS_ASCII = re.compile(r"[\0-\x7f]|\A.{0,3}\Z")  # UTF-16 in the wrong byte order has none
# A line that only draws: dashes, or the sides of a box. The lookahead is the quick way out.
RULE = re.compile(r"(?=[-+=|:\s─-╿]*+$).*(?:--|==|[─-╿]).*")
_CONTENT = re.compile(r"\S[^\n]*")
ERROR_VALUE = re.compile(
    r"#(?:[A-ZÄÖÜ¡¿]{3,9}(?:/0)?[!?]|N/[AD]\b|NV\b)|(?<!#)#{3,}+(?=[,;\t] ?-?[0-9#])"
    r"|(?<=[0-9][,;\t])#{3}"
)
# PARI prints results as %1 = ...
_COMMENT = re.compile(
    rf"(?!(?:{ERROR_VALUE.pattern})(?: *+[,;\t]| ++[-0-9#]|$))#|//|```|%(?![0-9]+ *=)"
)
_SPACED_PERCENT = re.compile(r"(?<=[0-9]) %(?= *+(?:[,;\t|]|[-0-9.,]++ ?%|$))")
# A label may hold these signs too, as in "bay #2", so a comment needs a space after its sign, or
# else a number before it and a word after it. No further cell may follow.
_TRAILING_COMMENT = re.compile(
    r"""^((?:[^"'#%]|(?<=[0-9])%|(?<=\S)#)*?) """
    r"""((?:[#%](?= |$)|(?<=[0-9),;\]] )#(?![0-9]|[A-Z/0]{3,9}[!?]|N/A)|(?<=  )#(?=[a-z]))"""
    r"""(?![^,;\t]*+[,;\t]\s*+[-0-9]).*)"""
)
_MARKED_NAME = re.compile(r"(?<=[,;\t|\" ])[#%][^\s,;|\"#%][^,;\t|\"]*+")


@runtime_checkable
class _Readable(Protocol):
    def read(self, size: int, /) -> bytes | str: ...


class Line(NamedTuple):
    number: int
    text: str


def read_bytes(source: object) -> bytes:
    """Read a path, "-" for standard input or an open file, and undo gzip."""
    try:
        if isinstance(source, str | os.PathLike) and source != "-":
            with open(source, "rb") as file:
                _check_length(os.fstat(file.fileno()).st_size, MAX_FILE_BYTES)
                data = _read_up_to(file, MAX_FILE_BYTES)
        elif isinstance(source, _Readable):
            data = _read_up_to(source, MAX_FILE_BYTES)
        elif isinstance(source, str):
            data = _read_up_to(getattr(sys.stdin, "buffer", sys.stdin), MAX_FILE_BYTES)
        else:
            raise InputError(f"give a path or an open file, not a {type(source).__name__}")
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"it cannot be read ({reason}); check the path") from None
    if not data.startswith(b"\x1f\x8b"):
        return data
    # Only a file whose trailer admits to being large is worth the time that it takes to measure.
    stated = int.from_bytes(data[-4:], "little")
    free = FREE_DECOMPRESSED_BYTES
    limit = max(stated if stated <= free else 0, free // 4, MAX_COMPRESSION_RATIO * len(data))
    try:
        # Measure first, so that a bomb costs no memory.
        for _ in _chunks(gzip.GzipFile(fileobj=io.BytesIO(data)), min(limit, MAX_FILE_BYTES)):
            pass
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged ({error}); copy the file again") from None


def _chunks(file: _Readable, limit: int) -> Iterator[bytes]:
    total = 0
    while chunk := file.read(_CHUNK):
        checkpoint()
        total += len(chunk)
        _check_length(total, limit)
        yield chunk.encode(errors="replace") if isinstance(chunk, str) else chunk


def _read_up_to(file: _Readable, limit: int) -> bytes:
    return b"".join(_chunks(file, limit))


def check_expansion(length: int, compressed: int) -> None:
    limit = max(FREE_DECOMPRESSED_BYTES, MAX_COMPRESSION_RATIO * compressed)
    _check_length(length, min(limit, MAX_FILE_BYTES))


def _check_length(length: int, limit: int) -> None:
    if length > limit:
        raise LimitError(
            f"it holds more than {limit:,} bytes, the limit for this file; "
            "decompress it first, or use a sparse format"
        )


def decode(data: bytes) -> str:
    """Return the text of a file, with plain newlines, spaces and minus signs."""
    # Digits and signs are the same in every legacy code page, so cp1252 stands for them all.
    # chardet names no encoding for what it takes to be binary, as it does a header "BMW,Audi".
    guess = imported("chardet").detect(data, max_bytes=len(data) + 1, include_encodings=_ENCODINGS)
    return plain_text(data.decode(guess["encoding"] or "utf-8", "replace"))


def plain_text(text: str) -> str:
    """Return a text with plain newlines, spaces and minus signs."""
    if "\0" in text or not _HAS_ASCII.search(text) or text.startswith(_ARCHIVES):
        raise InputError(
            "it is not a text file, or it is UTF-16 without a byte-order mark; save the matrix as "
            "CSV in UTF-8, as Matrix Market or as .npy"
        )
    if not text.isascii():
        text = text.translate(LOOK_ALIKES)
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def content_lines(text: str, comments: list[Line] | None = None) -> Iterator[Line]:
    """Yield the lines of a table, with any tabs at their ends. Its comments go into `comments`."""
    number, counted = 1, 0
    for match in _CONTENT.finditer(text):
        checkpoint()
        start = text.rfind("\n", counted, match.start()) + 1
        number += text.count("\n", counted, start)
        counted, line, comment = start, text[start : match.end()], ""
        if _COMMENT.match(match[0]):
            line, comment = "", line
        elif "#" in line or "%" in line:
            if line.count(" %") > 1:
                line = _SPACED_PERCENT.sub("%", line)
            if parts := _TRAILING_COMMENT.match(line):
                line, comment = parts.groups()
        if comment and comments is not None:
            comments.append(Line(number, comment))
        if line:
            yield Line(number, line)


def with_marked_rows(lines: list[Line], comments: list[Line]) -> list[Line]:
    """Take back from the comments the rows whose label, such as #y, stands in another line too."""
    marked = {line for line in comments if line.text[:1] in "#%" and line.text[1:2].strip("#% ")}
    if not marked:
        return lines
    names = {
        word
        for _, text in (*lines, *marked)
        if "#" in text or "%" in text
        for name in _MARKED_NAME.findall(text)
        for word in (name.strip(), name.split()[0])
    }
    taken = {own.number for own in lines}
    rows = {c for c in marked if re.split(r"[,;|\s]", c.text)[0] in names and c.number not in taken}
    comments[:] = [line for line in comments if line not in rows]
    return sorted([*lines, *rows])


def uncommented(text: str) -> str:
    return placed(content_lines(text))


def placed(lines: Iterable[Line]) -> str:
    """Join the lines again, each still at its own number."""
    pieces, last = [], 1
    for number, content in lines:
        pieces.append("\n" * (number - last) + content)
        last = number
    return "".join(pieces)
