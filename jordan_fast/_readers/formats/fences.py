"""Many systems print each row between brackets or bars, and some draw fractions on three lines.

     [  1     3 ]
     [  -   - - ]
A := [  2     4 ]
     [          ]
     [ - 1  2 a ]
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from jordan_fast import InputError
from jordan_fast._readers.rows import Row, abbreviated
from jordan_fast._readers.splitting import split_entries
from jordan_fast._readers.text import RULE, Line
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint

_FENCED = re.compile(
    r"\s*+(?P<name>\w++ *+:?= *+|\{[-0-9]+\} )?"  # Macaulay2 puts degrees there
    r"(?:[\[⎡⎢⎣⎛⎜⎝](?P<square>[^\[\];⎤⎥⎦⎞⎟⎠]*+)[\]⎤⎥⎦⎞⎟⎠]|[|│](?P<bars>[^|│]*+)[|│]"
    r"|\((?P<round>[^;\[\]]*)\))[\s;]*+"
)
_BLOCK_RULE = re.compile(r"\s*+[-+]++\s*+")  # Sage's, which has no gaps
_BAR = re.compile(r"-++|─++")


class _Fenced(NamedTuple):
    line: int
    body: str
    column: int  # where the body starts
    is_named: bool


def _fenced(line: Line) -> _Fenced | None:
    if (match := _FENCED.fullmatch(line.text)) is None or (kind := match.lastgroup) is None:
        return None
    body = match[kind]
    if kind == "round":  # (1+I) (2+I) is not one row between brackets
        steps = (1 if c == "(" else -1 for c in re.findall("[()]", body))
        if min(accumulate(steps), default=0) < 0:
            return None
    if kind != "square" and len(body.split(maxsplit=1)) == 1 and "," not in body:
        return None  # one cell of a table
    return _Fenced(line.number, body, match.start(kind), "=" in (match["name"] or ""))


def start_with_rows(lines: Sequence[Line]) -> bool:
    """Tell whether the first two lines are rows of one matrix, and not two statements."""
    first, second = map(_fenced, lines[:2]) if len(lines) > 1 else (None, None)
    if first is None or second is None:
        return False
    return not second.is_named or (first.column == second.column and not first.is_named)


def rows_of(lines: Sequence[Line]) -> list[Row]:
    fenced: list[_Fenced] = []
    for line in lines:
        checkpoint()
        row = _fenced(line)
        if row is None and RULE.fullmatch(line.text):  # the top or the bottom of a box
            continue
        if row is None or (row.is_named and any(other.is_named for other in fenced)):
            raise InputError(
                f"line {line.number}: {excerpt(line.text.strip())} stands outside the rows, or is "
                "not one; paste one matrix alone"
            )
        if "..." in row.body:
            raise abbreviated()
        fenced.append(row._replace(body=row.body.replace("|", " ").replace("│", " ")))
    bands = [
        list(band) for is_full, band in groupby(fenced, lambda r: bool(r.body.strip())) if is_full
    ]
    if len(bands) < 2:
        rows = (row for band in bands for row in band if not _BLOCK_RULE.fullmatch(row.body))
        return [Row(row.line, _cells(row.body)) for row in rows]
    # With empty rows between them, the cells are two spaces apart, and may hold single spaces.
    texts = [(band[0].line, _with_plain_constants(_on_one_line(band)).strip()) for band in bands]
    apart = [Row(line, re.split(r"\s{2,}", text)) for line, text in texts]
    is_plain = "," in texts[0][1] or any(len(row.cells) == 1 for row in apart)
    return [Row(line, _cells(text)) for line, text in texts] if is_plain else apart


def _cells(body: str) -> list[str]:
    cells = split_entries(body, ",")
    return cells if len(cells) > 1 else split_entries(body, " ")


def _with_plain_constants(text: str) -> str:
    """Spell Maxima's %i and %pi so that no parameter can be taken for them."""
    return re.sub(r"%(i|pi)\b", lambda name: "ⅈ" if name[1] == "i" else "π", text)


def _on_one_line(band: list[_Fenced]) -> str:
    """Return a row with its fractions, which are drawn on three lines, written with slashes."""
    if len(band) == 1:
        return band[0].body
    top, middle, bottom = (row.body for row in (band if len(band) == 3 else band[:1] * 3))
    used = 0

    def fraction(bar: re.Match[str]) -> str:
        nonlocal used
        above, below = (text[bar.start() : bar.end()] for text in (top, bottom))
        if not (above.strip() and below.strip()):
            return bar[0]  # a minus sign
        used += len((above + below).replace(" ", ""))
        return f"(({above.strip()})/({below.strip()}))"

    text = _BAR.sub(fraction, middle)
    if len(band) != 3 or used != len((top + bottom).replace(" ", "")):
        raise InputError(
            f"line {band[0].line}: an entry is drawn on several lines, and is no plain fraction; "
            "print it on one line, as Maxima's grind, Maple's lprint and SymPy's repr do"
        )
    return text
