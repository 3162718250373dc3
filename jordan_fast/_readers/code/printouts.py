"""This module reads matrices as systems print them, where that is not code."""

from __future__ import annotations

import re
from collections.abc import Sequence

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._readers.code.statements import matrix_in
from jordan_fast._readers.code.systems import BY_NAME, System
from jordan_fast._readers.code.values import Grid, joined
from jordan_fast._readers.rows import Row, Table, abbreviated, check_sizes
from jordan_fast._readers.splitting import split_at_spaces, split_outside_brackets
from jordan_fast._readers.text import Line, content_lines, placed
from jordan_fast._readers.titles import check_title
from jordan_fast._runtime.errors import excerpt

_JULIA = re.compile(r"\s*([0-9]{1,9})[×x]([0-9]{1,9}) [\w.]+(?:[{(].*|(?<=Matrix)):\s*")
_PANEL = re.compile(r"\s*+Columns? [0-9]{1,9}(?: (?:through|and) ([0-9]{1,9}))?:?\s*+")
_BOX = str.maketrans("⎡⎢⎣⎤⎥⎦│", "[[[]]]|")
_ROW = re.compile(r"\s*+(?:\w+ :?= *+)?\[([^\[\];]*+)\][\s;]*+")
_BARS = re.compile(r"\s*+(?:\{[-0-9]+\} )?\| ([^|]*+)\|\s*+")
_TYPE = re.compile(r"\s*+(?:o[0-9]+ : Matrix .*|[0-9 ]+|Full Matrix.*)")  # under Macaulay2's rows
_RULE = re.compile(r"[-+\s]*")
_DECIMAL = re.compile(r"(?<![0-9])([0-9]*+)\.([0-9]++)")
_TITLES = 4


def read(text: str, reader: EntryReader) -> tuple[Table, System | None] | None:
    """Return a print-out and the system that it shows, or None if the text is no print-out."""
    head = [line for line, _ in zip(content_lines(text), range(_TITLES + 1), strict=False)]
    for k, line in enumerate(head):
        rows = [each.text.translate(_BOX) for each in head[k : k + 2]]
        if line.text.lstrip().startswith("[,1]"):
            function, system = _of_r, BY_NAME["r"]
        elif _PANEL.fullmatch(line.text):
            function, system = _of_matlab, BY_NAME["matlab"]
        elif _JULIA.fullmatch(line.text):
            function, system = _of_julia, BY_NAME["julia"]
        elif (
            len(rows) == 2
            and _ROW.fullmatch(rows[0])
            and _ROW.fullmatch(rows[1])
            and "=" not in rows[1]
        ):
            function, system = _in_brackets, None
        elif "[" in line.text or "(" in line.text:
            return None
        else:
            continue
        table = function(
            [each for each in content_lines(text) if each.number >= line.number], reader
        )
        for title in head[:k]:
            check_title(title, reader, is_code=True)
        return table, system
    return None


def _of_r(lines: Sequence[Line], reader: EntryReader) -> Table:
    """Read R's print-out, in which a wide matrix comes in panels, each under its own header."""
    rows: dict[str, Row] = {}
    width = 0
    for number, line in lines:
        label, *cells = line.rstrip("; ").split() or [""]
        if label.startswith("[,"):
            width += 1 + len(cells)
        elif "max.print" in line:
            raise InputError("the print-out is cut short; save the matrix with write.csv")
        else:
            rows.setdefault(label, Row(number, [])).cells.extend(cells)
    check_sizes(list(rows.values()), [len(rows), width])
    return Table(list(rows.values()), None if "[1,]" in rows else list(rows))


def _of_matlab(lines: Sequence[Line], reader: EntryReader) -> Table:
    """Read MATLAB's print-out of a wide matrix, whose panels are headed by their columns."""
    panels: list[list[Row]] = []
    for number, line in lines:
        if _PANEL.fullmatch(line):
            panels.append([])
            width = int(re.findall("[0-9]+", line)[-1])
        else:
            panels[-1].append(Row(number, split_at_spaces(line)))
    rows = joined([[Grid(panel) for panel in panels]]).rows
    check_sizes(rows, [len(rows), width])
    return Table(rows)


def _of_julia(lines: Sequence[Line], reader: EntryReader) -> Table:
    header, body = _JULIA.findall(lines[0].text)[0], placed(lines[1:])
    if re.search("[⋮…⋱⠀-⣿]", body):
        raise abbreviated()
    table = matrix_in(f"[{body.replace('⋅', '0')}]", BY_NAME["julia"], reader) or Table([])
    check_sizes(table.rows, list(map(int, header)))
    return table


def _in_brackets(lines: Sequence[Line], reader: EntryReader) -> Table:
    """Read one row in brackets on each line, with the rules by which Sage marks blocks."""
    rows = []
    for number, line in lines:
        if (match := _ROW.fullmatch(line.translate(_BOX))) is None:
            raise InputError(f"line {number}: {excerpt(line)} stands outside the rows; remove it")
        if "..." in line:
            raise abbreviated()
        if not _RULE.fullmatch(body := match[1].replace("|", " ")):
            cells = [cell.strip() for cell in split_outside_brackets(body, ",", strict=False)]
            rows.append(Row(number, cells if len(cells) > 1 else split_at_spaces(body)))
    if any("Mod(" in line.text for line in lines):  # PARI's residues bring their field
        code = ";".join(",".join(row.cells) for row in rows)
        return matrix_in(
            placed([Line(rows[0].line, f"[{code}]")]), BY_NAME["pari"], reader
        ) or Table([])
    return Table(rows)


def of_macaulay2(text: str) -> str:
    """Rewrite Macaulay2's rows between bars with brackets, and drop the type under them."""
    lines = (_BARS.sub(r"[\1]", line) for line in text.split("\n"))
    return "\n".join("" if _TYPE.fullmatch(line) else line for line in lines)


def doubt_rounding(table: Table, system: System, reader: EntryReader) -> None:
    """Warn if an entry has all the digits that a system prints."""
    if reader.floats is not None or not system.printed_digits:
        return
    for match in _DECIMAL.finditer(" ".join(" ".join(row.cells) for row in table.rows)):
        shown = match[2].rstrip("0") if system.prints_decimals else (match[1] + match[2]).strip("0")
        if len(shown) >= system.printed_digits:
            reader.doubt_rounding(match[0])
            return
