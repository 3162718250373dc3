"""This module reads Harwell-Boeing and Rutherford-Boeing files: compressed columns, in Fortran.

SciPy reads only one of their types, and passes the entries through floats.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._readers.file import File
from jordan_fast._readers.formats.coordinates import WORDS, Entries, check_end, sizes_on
from jordan_fast._readers.splitting import count_of
from jordan_fast._readers.text import Line
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint
from jordan_fast._values.sparse_matrix import SparseMatrix

_HEADER = re.compile(
    r"[^\n]*+\n(?P<cards>(?: *+[0-9]++){4,5}) *+\n"
    r" *+(?P<type>[RCIPQ][USHZR][AE])(?P<sizes>(?: ++[0-9]++){3,4}) *+\n *+(?P<layouts>\([^\n]*+)",
    re.IGNORECASE,
)
_LAYOUT = re.compile(
    r"\((?:([0-9]{1,2})P,?)?([1-9][0-9]{0,2})?\(?[IEDFG]S?([1-9][0-9]{0,2})(?:\.([0-9]{1,3}))?"
    r"(?:E[0-9])?\)?\)"
)
_BARE_EXPONENT = re.compile(r"(?<=[0-9.])(?:[dD]|(?=[+-]))")
_KINDS = {"R": "real", "C": "complex", "I": "integer", "P": "pattern"}
_SYMMETRIES = {"S": "symmetric", "H": "hermitian", "Z": "skew-symmetric"}


def fits(file: File) -> bool:
    return bool(_HEADER.match(file.text))


def read(file: File, reader: EntryReader) -> SparseMatrix:
    if (header := _HEADER.match(file.text)) is None:
        raise InputError("the first four lines are not a Harwell-Boeing header; correct them")
    letters = header["type"].upper()
    if letters[0] == "Q" or letters[2] == "E":
        raise InputError(
            f"line 3: the type {letters} is of unassembled elements, or keeps its values in "
            "another file; save the assembled matrix"
        )
    kind = _KINDS[letters[0]]
    m, n, count = sizes_on(Line(3, " ".join(header["sizes"].split()[:3])), 3, reader)
    has_right_sides = any(map(count_of, header["cards"].split()[4:]))
    numbered = [Line(*pair) for pair in enumerate(file.text.split("\n"), 1)]
    lines = (line for line in numbered[4 + has_right_sides :] if line.text.strip())
    layouts = _LAYOUT.finditer(header["layouts"].upper().replace(" ", ""))
    starts, rows = (_integers(_fields(lines, layouts, length)) for length in (n + 1, count))
    width = WORDS[kind]
    values = _fields(lines, layouts, count * width, kind != "integer") if width else []
    if not has_right_sides:
        check_end(lines, "the header promises fewer entries")
    if starts != sorted(starts) or (starts[0], starts[-1]) != (1, count + 1):
        raise InputError(f"the column pointers must rise from 1 to {count + 1}; correct them")
    entries = Entries((m, n), kind, _SYMMETRIES.get(letters[1], "general"), reader)
    for j, (start, stop) in enumerate(pairwise(starts), 1):
        checkpoint()
        for k in range(start - 1, stop - 1):
            own = values[k * width : (k + 1) * width]
            text = " ".join([f"{rows[k]} {j}", *(value.text for value in own)])
            entries.add(Line(own[0].number if own else 3, text))
    return entries.matrix()


def _fields(
    lines: Iterator[Line], layouts: Iterator[re.Match[str]], count: int, is_real: bool = False
) -> list[Line]:
    """Take so many numbers from the lines. They may touch, and are then cut at the stated width."""
    if (layout := next(layouts, None)) is None:
        raise InputError("line 4: a Fortran format is not understood; write one like (4E20.12)")
    scale, across, width, decimals = (int(part or 0) for part in layout.groups())
    found: list[Line] = []
    while len(found) < count:
        checkpoint()
        if (line := next(lines, None)) is None:
            raise InputError("the file has fewer entries than it promises; it may be cut short")
        expected, text = min(across or 1, count - len(found)), line.text.rstrip()
        words = text.split()
        if len(words) != expected:
            words = [text[k : k + width].replace(" ", "") for k in range(0, len(text), width)]
        if len(words) != expected or not all(words):
            raise InputError(
                f"line {line.number}: {excerpt(text)} should be {expected} numbers, as "
                f"{layout[0]} says; correct it"
            )
        if is_real:
            words = [_real(word, scale, decimals, line.number) for word in words]
        found += [Line(line.number, word) for word in words]
    return found


def _real(word: str, scale: int, decimals: int, line: int) -> str:
    word = _BARE_EXPONENT.sub("e", word, count=1).lower()
    if word.strip("+-0.") and ((decimals and "." not in word) or (scale and "e" not in word)):
        raise InputError(
            f"line {line}: Fortran would scale {excerpt(word)} by its format, and other programs "
            "would not; write it with a point and an exponent"
        )
    return word


def _integers(fields: list[Line]) -> list[int]:
    return [count_of(text, number) for number, text in fields]
