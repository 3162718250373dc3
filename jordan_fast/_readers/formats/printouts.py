"""These are matrices as systems print them, where that is not code."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._readers.code.statements import matrix_in
from jordan_fast._readers.code.systems import BY_NAME, System
from jordan_fast._readers.formats import fences
from jordan_fast._readers.rows import Grid, Row, Table, abbreviated, check_sizes, wrong_size
from jordan_fast._readers.splitting import split_entries
from jordan_fast._readers.text import RULE, Line, content_lines, placed
from jordan_fast._readers.titles import check_comments, check_title
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint

SCALE = re.compile(r"^[ \t]*+(1\.0e[+-][0-9]{2,3}) \*[ \t]*+$", re.MULTILINE)  # MATLAB's

_JULIA = re.compile(r"\s*([0-9]{1,9})[×x]([0-9]{1,9}) [\w.]+(?:[{(].*|(?<=Matrix)):\s*")
_PANEL = re.compile(r"\s*+Columns? ([0-9]{1,9})(?: (?:through|and) ([0-9]{1,9}))?:?\s*+")
_TYPE = re.compile(r"^[ \t]*+(?:o[0-9]+ : Matrix (.*)|[0-9 ]+)$", re.MULTILINE)  # Macaulay2's
_DECIMAL = re.compile(r"(?<![0-9])([0-9]*+)\.([0-9]++)")
_TITLES = 4


def read(text: str, reader: EntryReader) -> tuple[Table | Grid, System | None] | None:
    """Return a print-out and the system that it shows, or None if the text is no print-out."""
    head = list(islice(content_lines(text), _TITLES + 2))
    for k, line in enumerate(head[: _TITLES + 1]):
        below = head[k + 1].text.lstrip() if head[k + 1 :] else ""
        if line.text.lstrip().startswith("[,1]") or below.startswith("[1,] "):
            function, system = _of_r, BY_NAME["r"]
        elif _PANEL.fullmatch(line.text):
            function, system = _of_matlab, BY_NAME["matlab"]
        elif _JULIA.fullmatch(line.text):
            function, system = _of_julia, BY_NAME["julia"]
        elif fences.start_with_rows(head[k:]):
            function, system = _of_fenced_rows, None
        elif "[" in line.text or "(" in line.text:
            return None
        else:
            continue
        comments: list[Line] = []
        table = function(list(content_lines(text, comments))[k:], reader)
        for title in head[:k]:
            if not RULE.fullmatch(title.text):
                check_title(title, reader, is_code=True)
        check_comments((comment.text for comment in comments), reader)
        return table, system
    return None


def _of_r(lines: Sequence[Line], reader: EntryReader) -> Table | Grid:
    """Read R's print-out, in which a wide matrix comes in panels, each under its own header."""
    rows: dict[str, Row] = {}
    columns: list[str] = []
    is_numbered = len(lines) > 1 and lines[1].text.lstrip().startswith("[1,]")
    for number, line in lines:
        checkpoint()
        label, *cells = line.rstrip("; ").split() or [""]
        if "max.print" in line:
            raise InputError("the print-out is cut short; save the matrix with write.csv")
        if label.startswith("[,") or (is_numbered and not label.endswith(",]")):
            columns += [label, *cells]
        else:
            rows.setdefault(label, Row(number, [])).cells.extend(cells)
    for labels, form in (list(rows), "[{},]"), (columns, "[,{}]"):
        for k, label in enumerate(labels if labels[:1] and labels[0][:1] == "[" else (), 1):
            if label != form.format(k):
                raise InputError(f"{excerpt(label)} should be {form.format(k)}; paste all of it")
    check_sizes(list(rows.values()), [len(rows), len(columns)])
    names = columns if is_numbered else list(rows)
    has_names = len(names) == len(rows) and not names[0].startswith("[")
    return Table(list(rows.values()), names if has_names else None)


def _of_matlab(lines: Sequence[Line], reader: EntryReader) -> Table | Grid:
    """Read MATLAB's print-out of a wide matrix, whose panels are headed by their columns."""
    rows: list[Row] = []
    start = stop = i = 0
    for number, line in lines:
        checkpoint()
        if panel := _PANEL.fullmatch(line):
            if int(panel[1]) != stop + 1 or i != len(rows):
                raise wrong_size().at(f"line {number}")
            start, stop, i = stop, int(panel[2] or panel[1]), 0
            continue
        cells = split_entries(line, " ")
        if start == 0:
            rows.append(Row(number, []))
        if len(cells) != stop - start or i == len(rows):
            raise wrong_size().at(f"line {number}")
        rows[i].cells.extend(cells)
        i += 1
    if i != len(rows) or not rows:
        raise wrong_size()
    return Table(rows)


def _of_julia(lines: Sequence[Line], reader: EntryReader) -> Table | Grid:
    header, body = _JULIA.findall(lines[0].text)[0], placed(lines[1:])
    if re.search("[⋮…⋱⠀-⣿]", body):
        raise abbreviated()
    grid = matrix_in(f"[{body.replace('⋅', '0')}]", BY_NAME["julia"], reader) or Grid([])
    check_sizes(grid.rows, list(map(int, header)))
    check_comments([lines[0].text], reader)  # the type may name a field
    return grid


def _of_fenced_rows(lines: Sequence[Line], reader: EntryReader) -> Table | Grid:
    rows = fences.rows_of(lines)
    if not rows:
        raise InputError(f"line {lines[0].number}: the rows are empty; write [] for 0 x 0")
    if not any("Mod(" in line.text for line in lines):
        return Table(rows)
    code = ";".join(",".join(row.cells) for row in rows)  # PARI's residues bring their field
    return matrix_in(placed([Line(rows[0].line, f"[{code}]")]), BY_NAME["pari"], reader) or Grid([])


def without_macaulay2s_type(text: str, reader: EntryReader) -> str:
    """Drop the lines under the rows that give their ring, and doubt one that is not of numbers."""
    for ring in filter(None, _TYPE.findall(text)):
        if reader.target is None and not re.match(r"(?:ZZ|QQ|RR|CC)\b(?!/)", ring):
            doubt_the_field(ring, reader)
    return _TYPE.sub("", text)


def doubt_the_field(mention: str, reader: EntryReader) -> None:
    reader.doubt(
        "title",
        f"{excerpt(mention)} may name a finite field, which a print-out does not show, and is not "
        "applied; to settle it, pass field= or --field, or paste the rows alone",
    )


def doubt_rounding(text: str, system: System, reader: EntryReader) -> None:
    """Warn if a number in a print-out has all the digits that a system prints."""
    if reader.floats is not None or not system.printed_digits or "." not in text:
        return
    for match in _DECIMAL.finditer(text):
        shown = match[2].rstrip("0") if system.prints_decimals else (match[1] + match[2]).strip("0")
        if len(shown) >= system.printed_digits:
            reader.doubt_rounding(match[0])
            return
