"""LaTeX has matrix environments, with perhaps a name before and a set or a modulus after."""

from __future__ import annotations

import re

from flint import fmpz

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.finite import field_of_modulus, field_of_text
from jordan_fast._readers.file import File
from jordan_fast._readers.rows import Row, Table, check_sizes
from jordan_fast._readers.titles import check_comments
from jordan_fast._runtime.errors import excerpt

_COMMENT = re.compile(r"(?:(?<!\\)|(?<=\\\\))%.*|^[ \t]*(?://|```).*|(?<!\S)#.*", re.MULTILINE)
_ENVIRONMENT = re.compile(
    r"\\begin\{((?:[pbB]|[pb]?small)?matrix|array)\*?\}(?:\{[lcr|: ]*\}|\[[lcr]\])?"
)
_WRAPPING = re.compile(
    r"(?:\s|\$|\\[\[\]()]|\\(?:left|right|displaystyle|[bB]igg?[lr]?)|[][().,;&]"
    r"|\\(?:begin|end)\{(?:equation|align|gather|displaymath)\*?\}|\\nonumber|\\label\{[^{}]*+\}"
    r"|(?:\\[a-z]++\{\w\}|\\?\w++)(?:_\w|_\{\w++\})?[\s&]*+:?=)*+"
)
_SPACING = re.compile(r"\\\\|\\[ ,;!:]|~|\\q?quad\b|\\hline|\\h?phantom\{[^{}]*+\}|\\phantom-")
_FONTS = re.compile(r"\\(?:math(?:bb|cal|bf|rm|scr|sf)|Bbb|operatorname|text|rm|left|right)|[{}\s]")
_RING = r"(?:[RCQZ]|[FZ]_([0-9]+)|GF\(([0-9]+)\)|Z/\(?([0-9]+)[Z)]?)"
_SIZE = r"(n|[0-9]{1,9})(?:(?:\\times|,)(?:n|[0-9]{1,9}))?"
_SET = re.compile(rf"\\in(?:(?:M|Mat|GL|SL)_{_SIZE}\({_RING}\)|{_RING}\^{_SIZE})")
_MODULUS = re.compile(r"\(?(?:\\[pb]?mod|mod)([0-9]+)\)?")


def fits(file: File) -> bool:
    return "\\begin{" in file.text


def read(file: File, reader: EntryReader) -> Table:
    text = _COMMENT.sub("", file.text)
    text = _SPACING.sub(lambda match: match[0] if match[0] == "\\\\" else " ", text)
    begin = _ENVIRONMENT.search(text)
    end = re.search(rf"\\end\{{{begin[1]}\*?\}}", text) if begin else None
    if begin is None or end is None or end.start() < begin.end():
        raise InputError(
            "the LaTeX has no complete matrix, pmatrix, bmatrix or array environment; add one"
        )
    line = text.count("\n", 0, begin.end()) + 1
    rows = _rows(text[begin.end() : end.start()], line)
    before, after = _unwrapped(text[: begin.start()]), _unwrapped(text[end.end() :])
    if stray := before or _after_the_set(after, rows, reader):
        raise InputError(
            f"line {line}: {excerpt(stray.strip())} stands outside the matrix and may change it; "
            "remove it"
        )
    comments = _COMMENT.findall(file.text)
    if cut := next((comment for comment in comments if comment.startswith("% &")), None):
        raise InputError(f"in LaTeX {excerpt(cut)} is a comment; write percent as \\%")
    check_comments(comments, reader)
    return Table(rows)


def _unwrapped(text: str) -> str:
    return _WRAPPING.sub("", text, count=1)


def _after_the_set(text: str, rows: list[Row], reader: EntryReader) -> str:
    plain = _FONTS.sub("", re.sub(r"\\end\{[a-z]+\*?\}", "", text))
    if match := _SET.match(plain):
        size = match[1] or match[8]
        check_sizes(rows, [int(size)] if size.isdigit() else [])
        order = next(filter(None, match.groups()[1:7]), None)
        is_field = bool(re.search(r"F_|GF", match[0]))
    elif match := _MODULUS.match(plain):
        order, is_field = match[1], False
    else:
        return text
    if order:
        reader.bring_field(field_of_text(order) if is_field else field_of_modulus(int(fmpz(order))))
    return _unwrapped(plain[match.end() :])


def _rows(text: str, line: int) -> list[Row]:
    rows = []
    for piece in re.split(r"\\\\(?:\[[0-9.]+[a-z]{2}\])?|\\cr\b", text):
        if piece.strip():
            first = line + piece[: len(piece) - len(piece.lstrip())].count("\n")
            content = re.sub(r"(\\[dt]?frac) *+([0-9]) *+([0-9])", r"\1{\2}{\3}", piece)
            content = re.sub(r"(\\sqrt) *+([0-9])", r"\1{\2}", content).replace(r"\%", "%")
            if re.search(r"[0-9] *+\\[dt]?frac\{[0-9]+\}\{[0-9]+\}", content):
                raise InputError(
                    f"line {first}: a number before a fraction may be a sum or a product; "
                    "write + or \\cdot"
                )
            rows.append(Row(first, [cell.strip() for cell in content.split("&")]))
        line += piece.count("\n")
    return rows
