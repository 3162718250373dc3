"""The text of one cell must be a number, and not whatever happens to parse as arithmetic."""

from __future__ import annotations

import re
from typing import Protocol

from jordan_fast import InputError
from jordan_fast._expressions.tree import Node
from jordan_fast._input.expressions import is_expression
from jordan_fast._runtime.errors import excerpt

DECIMAL_COMMA = re.compile(r"[+-]?[0-9]*+,[0-9]++(?:[eE][+-]?[0-9]+|%)?")
THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[,.][0-9]{3}")
TWO_NUMBERS = re.compile(
    r"[+-]?[0-9.]++(?:[eE][+-]?[0-9]++|/[0-9]++)?\s++[+-][0-9.][0-9.,/\seE+-]*"
)
# Quick to search a whole row for. Every cell that `number_in` changes, refuses or doubts has one.
SUSPECT = re.compile(
    r"\( *+[0-9.,]|[0-9.] *+[-+(×]|"
    r"/[0-9]++/|/0[0-9]|(?<![0-9.])0[0-9]++/|[0-9]/[A-Z]|[a-z]-[0-9]"
)

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_DATE = re.compile(
    r"[0-9]{1,4}([-/])[0-9]{1,2}\1[0-9]{1,4}(?:[ T][0-9:.]+)?|(?:19|20)[0-9]{2}-[01][0-9]"
    r"|0[0-9][-/][0-9]{1,4}|[0-9]{1,4}[-/]0[0-9]"
    rf"|[0-9]{{1,2}}[-/]{_MONTH}(?:[-/][0-9]{{2,4}})?|{_MONTH}-[0-9]{{1,4}}",
    re.IGNORECASE,
)
_FORTRAN = re.compile(r"([+-]?[0-9]?\.[0-9]{3,}+)([+-][0-9]{3})")
_BRACKETED = re.compile(r"[+-]?[0-9.]++ ?\([0-9]++\)(?:[eE][+-]?[0-9]+)?")
# An estimate with its error, its share or its interval. Without a space, 2(-3) is a product.
_ANNOTATED = re.compile(
    r"[+-]?[0-9.][-+0-9./eE]*+%?(?: ++\([-+ ]*+[0-9.][-+0-9.,/eE% ]*+\)|\([0-9.]++ ?%?\))"
)
# What copying leaves of a power of ten: 2×10-3, or 2×103.
_FLAT_POWER = re.compile(
    r"[0-9.] *+(?:[×*·⋅] *+10 ?[-+] ?[0-9]{1,3}|× *+10[1-9][0-9]?)(?![\w./^*])"
)
_NEGATIVE = re.compile(r"\( *+[0-9.,]++ *+\)")
_SUM = re.compile(r"[+-]?[0-9.]++(?: *+[-+][-+/]{0,2} *+[0-9.]++)++")


class Reader(Protocol):
    """What a cell needs of the reader of entries."""

    names: dict[str, Node]

    def doubt(self, kind: str, message: str) -> None: ...


def number_in(cell: str, reader: Reader) -> str:
    if _DATE.fullmatch(cell):
        raise InputError(
            f"{excerpt(cell)} looks like a date, as spreadsheets make of fractions; write the "
            "number, and format such cells as text"
        )
    if exponent := _FORTRAN.fullmatch(cell):  # it drops the E before three digits
        return f"{exponent[1]}e{exponent[2]}"
    if TWO_NUMBERS.fullmatch(cell):
        raise InputError(
            f"{excerpt(cell)} may be two numbers, or hold part of one with a decimal comma; "
            "use one kind of separator, and decimal points"
        )
    if _NEGATIVE.fullmatch(cell):
        other = "is a position, print the whole matrix" if "," in cell else "is not, write it bare"
        raise InputError(
            f"in a spreadsheet, {excerpt(cell)} is negative; if it is, write a minus sign, and if "
            f"it {other}"
        )
    if _BRACKETED.fullmatch(cell):
        raise InputError(
            f"{excerpt(cell)} may be a repeating decimal, an uncertainty or a product; "
            "write a fraction"
        )
    if _ANNOTATED.fullmatch(cell):
        raise InputError(
            f"{excerpt(cell)} may be a number with its error or its share, or a product; "
            "keep one number, or write *"
        )
    if _FLAT_POWER.search(cell):
        reader.doubt(
            "power",
            f"{excerpt(cell)} is read as it stands, but may hold a power of ten that has lost its "
            "superscript; to settle it, write one number, such as 2e-3",
        )
    if _SUM.fullmatch(cell):
        reader.doubt(
            "sum",
            f"{excerpt(cell)} is read as arithmetic, but may be a range, a date or an exponent "
            "without its E; to settle it, write one number",
        )
    return cell


def doubted(text: str, reader: Reader) -> str:
    """Check any other text as a cell. A program may mean its arithmetic, so that only warns."""
    if not SUSPECT.search(text):
        return text
    try:
        return number_in(text, reader)
    except InputError as error:
        if is_expression(text, reader.names):
            reader.doubt("cell", f"it is read as arithmetic, but {error}")
            return text
        raise


def with_decimal_point(cell: str, line: int) -> str:
    """Give a decimal point to a cell that has no others to settle what its comma means."""
    if "," not in cell or not DECIMAL_COMMA.fullmatch(cell):
        return cell
    if THOUSANDS.fullmatch(cell):
        raise ambiguous_comma(cell, line)
    return cell.replace(",", ".")


def ambiguous_comma(cell: str, line: int) -> InputError:
    return InputError(
        f"line {line}: in {excerpt(cell)} the comma may mark decimals or thousands; "
        "write decimal points, and no separator for thousands"
    )
