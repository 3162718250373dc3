"""Text that no reader follows is refused where it first fails to fit, which may not be the cause.

These checks name the cause by the shape of the first lines. They see only text that is already
refused, so they change nothing that is read.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import dropwhile

from jordan_fast._readers.text import Line
from jordan_fast._runtime.errors import excerpt

_LONGEST = 1000  # characters of a line that are looked at
_SPARSE_IN_R = re.compile(r"[0-9]++ x [0-9]++ sparse Matrix of class")
_POSITION_AND_ENTRY = re.compile(r"\([0-9]++, ?[0-9]++\)\s++(?:-> )?-?[0-9]\S*+(?: [-+] ++\S+i)?")
_NEGATIVE_THOUSANDS = re.compile(r"\([0-9]{1,3},[0-9]{3}\)")  # as accountants write -1200
_ROW = re.compile(
    r"(?:\w++ *+:?= *+)?(?P<before>[-(]*+[0-9][0-9./()]*+ *+[*×·]?)? *+"
    r"\[[^][;]++\] *+(?P<after>[*/×·] *+[-(]*+[0-9][0-9./()]*+)?"
)
_ROWS_IN_ROUND_BRACKETS = re.compile(r"[^][{(]*+(\([-+0-9.,/ ]++;[-+0-9.,/; ]++\))[^][{]*+")
# R's assignment of a call, its pipe and its vectors; or words before nested lists.
_CODE = re.compile(r"<- *+[\w.]++\(|\) *+(?:\|>|%>%)|[=(] *+c\(|^[A-Za-z][A-Za-z ]*+(?:\{\{|\[\[)")


def cause_of_refusal(head: Sequence[Line], is_table: bool) -> str:
    """Return a message for a refused table or paste, or "" if its own message should stand."""
    lines = [Line(number, text[:_LONGEST]) for number, text in head]
    cause = _sparse_print_out(lines) or _factor_beside_rows(lines) or _round_brackets(lines)
    return cause or (_code_for_a_table(lines) if is_table else "")


def _sparse_print_out(lines: list[Line]) -> str:
    for number, text in lines:
        if _SPARSE_IN_R.match(text):
            return (
                f"line {number}: this is a sparse print-out, which is not read; print "
                "as.matrix(A), or save it as Matrix Market with writeMM"
            )
    entries = list(dropwhile(lambda line: not _POSITION_AND_ENTRY.fullmatch(line.text), lines))
    if not entries or _NEGATIVE_THOUSANDS.match(entries[0].text):
        return ""
    if not all(_POSITION_AND_ENTRY.fullmatch(line.text) for line in entries):
        return ""
    return (
        f"line {entries[0].number}: {excerpt(entries[0].text)} looks like a position and an entry "
        "of a sparse print-out, which is not read; print the whole matrix, as full(A) does in "
        "MATLAB and A.toarray() in SciPy, or save it as Matrix Market"
    )


def _factor_beside_rows(lines: list[Line]) -> str:
    rows = [(number, row) for number, text in lines if (row := _ROW.fullmatch(text))]
    factors = [(number, row) for number, row in rows if row["before"] or row["after"]]
    names = sum("=" in row[0] for _, row in rows)
    if len(rows) < 2 or len(factors) != 1 or names > 1:
        return ""
    number, row = factors[0]
    return (
        f"line {number}: {excerpt((row['before'] or row['after']).strip())} is a factor beside "
        "rows in brackets, and is not applied; multiply it into all the entries that it is meant "
        "for, and remove it"
    )


def _round_brackets(lines: list[Line]) -> str:
    if len(lines) != 1 or not (rows := _ROWS_IN_ROUND_BRACKETS.fullmatch(lines[0].text)):
        return ""
    return (
        f"line {lines[0].number}: {excerpt(rows[1])} has its rows in round brackets, which we do "
        "not follow; use square ones, as in [1 2; 3 4]"
    )


def _code_for_a_table(lines: list[Line]) -> str:
    if not lines or not re.search(r"[])}]", lines[-1].text):
        return ""  # the code may be the title of a table that has another fault
    for number, text in lines:
        if _CODE.search(text):
            return (
                f"line {number}: {excerpt(text)} is code or a request that we do not follow; "
                "paste the printed matrix alone, as in [[1, 2], [3, 4]]"
            )
    return ""
