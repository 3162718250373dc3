"""Every reader cuts a line into cells, and reads a count, with these functions."""

from __future__ import annotations

import csv
import re

from jordan_fast import InputError
from jordan_fast._input.scanner import CLOSING
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import MAX_SIZE, check_nesting, check_size

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SPECIAL = re.compile(r"""[][(){}"]""")
_SPACED_OPERATOR = re.compile(r"[-+*/^]\s|\s[*/^]")
_MOST_DIGITS = 40  # of a count; every limit is far below that


def split_cells(text: str, delimiter: str) -> list[str]:
    """Split a line at a delimiter outside quotes. A space stands for any whitespace."""
    if delimiter == " ":
        return [a or b for a, b in _WORD.findall(text)] if '"' in text else text.split()
    if '"' not in text:
        return [cell.strip() for cell in text.split(delimiter)]
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{error}; remove the quotation marks") from None
    return [cell.strip() for cell in cells]


def split_entries(text: str, delimiter: str) -> list[str]:
    """Split a row whose cells may be formulas, which may hold commas and spaces themselves.

    Spaces work as in MATLAB, where `1 -2` is two cells and `1 - 2` is one.
    """
    if delimiter != " ":
        has_calls = delimiter == "," and "(" in text and text.count("(") == text.count(")")
        if has_calls and '"' not in text:
            return [cell.strip() for cell in _split_outside_brackets(text, ",")]
        return split_cells(text, delimiter)
    if _SPECIAL.search(text):
        words = [word for word in _split_outside_brackets(text, r"\s+") if word]
    else:
        words = text.split(maxsplit=2 * MAX_SIZE)
    if _SPACED_OPERATOR.search(text):
        words = _joined_at_operators(words)
    check_size(len(words) - 1)
    return list(map(_unquoted, words)) if '"' in text or "'" in text else words


def _split_outside_brackets(text: str, separator: str) -> list[str]:
    pieces, start, depth = [], 0, 0
    for match in re.finditer(rf'"[^"]*"|[][(){{}}]|({separator})', text):
        if match[0] in CLOSING:
            depth += 1
            check_nesting(depth)
        elif match[0] in CLOSING.values():
            depth = max(depth - 1, 0)
        elif match[1] and not depth:
            pieces.append(text[start : match.start()])
            start = match.end()
            check_size(len(pieces) // 2)
    return [*pieces, text[start:]]


def _joined_at_operators(words: list[str]) -> list[str]:
    cells: list[list[str]] = []
    for word in words:
        if cells and (cells[-1][-1][-1] in "+-*/^" or word in "+-" or word[0] in "*/^"):
            cells[-1].append(word)
        else:
            cells.append([word])
    return [" ".join(cell) for cell in cells]


def _unquoted(cell: str) -> str:
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "\"'" else cell


def count_of(word: str, line: int = 0) -> int:
    """Return a size or an index. An error names the line, if one is given."""
    if word.isdigit() and word.isascii():
        return int(word) if len(word) <= _MOST_DIGITS else 10**_MOST_DIGITS
    error = InputError(f"{excerpt(word)} should be a whole number; correct it")
    raise error.at(f"line {line}") if line else error
