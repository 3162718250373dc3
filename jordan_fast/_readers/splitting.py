"""Split text into cells without cutting through brackets, quotes or sums."""

from __future__ import annotations

import re

from jordan_fast import InputError
from jordan_fast._runtime.limits import MAX_SIZE, check_nesting, check_size

CLOSING = {"(": ")", "[": "]", "{": "}"}

_SPECIAL = re.compile(r"""[][(){}"]""")
_SPACED_OPERATOR = re.compile(r"[-+*/^]\s|\s[*/^]")


def split_outside_brackets(
    text: str, separator: str, strict: bool = True, any_number: bool = False
) -> list[str]:
    """Split a text at a regular expression outside brackets.

    If `strict`, the brackets must match.
    """
    pieces, start = [], 0
    expected: list[str] = []
    for match in re.finditer(rf'"[^"]*"|([(\[{{])|([)\]}}])|({separator})', text):
        if match[1]:
            expected.append(CLOSING[match[1]])
            check_nesting(len(expected))
        elif match[2]:
            if (not expected or expected.pop() != match[2]) and strict:
                raise InputError(
                    f"a {match[2]!r} closes no bracket of its kind; match the brackets"
                )
        elif match[3] and not expected:
            pieces.append(text[start : match.start()])
            start = match.end()
            check_size(0 if any_number else len(pieces) // 2)
    if expected and strict:
        raise InputError(f"a {expected[-1]!r} is missing; the text may be cut short")
    return [*pieces, text[start:]]


def split_at_spaces(text: str) -> list[str]:
    """Split a row as MATLAB does, where `1 -2` is two cells and `1 - 2` is one."""
    if _SPECIAL.search(text):
        words = [word for word in split_outside_brackets(text, r"\s+", strict=False) if word]
    else:
        words = text.split(maxsplit=2 * MAX_SIZE)
    if not _SPACED_OPERATOR.search(text):
        check_size(len(words) - 1)
        return [unquote(word) for word in words] if '"' in text or "'" in text else words
    cells: list[list[str]] = []
    for word in words:
        if cells and (cells[-1][-1][-1] in "+-*/^" or word in "+-" or word[0] in "*/^"):
            cells[-1].append(word)
        else:
            cells.append([word])
    check_size(len(cells) - 1)
    return [unquote(" ".join(cell)) for cell in cells]


def unquote(cell: str) -> str:
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "\"'" else cell
