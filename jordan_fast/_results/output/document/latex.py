"""A document as LaTeX. Its body needs amsmath alone, and defines no command."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby

from jordan_fast._notation import tex
from jordan_fast._results.output.document import layout
from jordan_fast._results.output.document.parts import Heading, Math, Part, Sentence, Table
from jordan_fast._results.output.document.pieces import Prose, runs

# Widths are in ems.
_PAGE = 45.0  # the line of our own preamble, on A4 paper
_GUEST = 32.0  # the line of the standard classes, at any size of type
_LETTER = 0.55  # of prose, on average
_LONGEST_WORD = 17  # letters, which fit a line even if all are a title's W
_CELL_GAP = 1.3
_TABLE_LINES = 20  # a table cannot break across pages, so a longer one is set as several
_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{amsmath}
\setlength{\parskip}{6pt}
"""
_SECTIONS = ("section", "subsection", "subsubsection")
_SPECIAL = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
}
_SYMBOLS = "ßæÆœŒøØłŁı¡¿§¶°±×÷·£€©®¹²³¼½¾–—‘’“”…•†→"  # that pdfLaTeX knows
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_OF_T1 = "ÐðÞþĐđĄąĘęĮįŲų«»„‚‹›"  # these it knows in the font encoding T1


def as_latex(parts: Sequence[Part], title: str = "", is_fragment: bool = False) -> str:
    """Write a whole document, or a fragment to go into another."""
    room = _GUEST if is_fragment else _PAGE
    head = f"{{\\centering\\Large\\bfseries {_escaped(title)}\\par}}\n\\medskip\n" if title else ""
    # Ragged lines cannot be overfull, wherever a formula falls in them.
    opening = "\\begingroup\\raggedright\\allowdisplaybreaks"
    body = f"{opening}\n{head}{_body(parts, room)}\n\\par\\endgroup\n"
    if is_fragment:
        return "% This needs the package amsmath.\n" + "".join(_as_math(own) or own for own in body)
    return f"{_PREAMBLE}{_declarations(body)}\\begin{{document}}\n{body}\\end{{document}}\n"


def _body(parts: Sequence[Part], room: float) -> str:
    """Write the paragraphs. Formulas that follow each other share one display."""
    items: list[str | Heading | Sentence | Table] = []
    for part in parts:
        items += (
            [part] if isinstance(part, Heading | Sentence | Table) else layout.lines(part, room)
        )
    texts = []
    for is_display, group in groupby(items, lambda item: isinstance(item, str)):
        if is_display:
            formulas = list(map(str, group))
            has_matrix = any(r"\begin" in formula for formula in formulas)
            lines = (" \\\\[8pt]\n" if has_matrix else " \\\\\n").join(formulas)
            texts.append(f"\\begin{{gather*}}\n{lines}\n\\end{{gather*}}")
        else:
            texts += ["\n" + _paragraph(item, room) for item in group]
    return "\n".join(texts)


def _paragraph(part: Prose | Table, room: float) -> str:
    if isinstance(part, Table):
        return "\n\n".join(_tables(part, room))
    if not isinstance(part, Heading):
        return _prose(part, room - 2)  # a stop may follow a formula
    margin = rf"\makebox[0pt][r]{{\mdseries\small {_escaped(part.margin)}\quad}}"
    words = (margin if part.margin else "") + _prose(part, room / 1.8)  # its type is larger
    return rf"\{_SECTIONS[part.level]}*{{\raggedright\boldmath {words}}}"


def _prose(prose: Prose, room: float) -> str:
    return "".join(
        _escaped(run, room) if isinstance(run, str) else _inline(run, room) for run in runs(prose)
    )


def _inline(formula: Math, room: float) -> str:
    """Write a formula so that a line can break in it. If none can, it is spelled out as typed."""
    parts = tex.split(formula.latex, room / 2)
    if max(map(tex.width, parts)) > room:
        return rf"\texttt{{{_escaped(formula.text, room)}}}"
    return r"\allowbreak".join(f"${part}$" for part in parts)


def _tables(table: Table, room: float) -> Iterator[str]:
    def natural(cell: Prose) -> float:
        return sum(
            _LETTER * len(run) if isinstance(run, str) else tex.width(run.latex)
            for run in runs(cell)
        )

    columns = zip(table.header, *table.rows, strict=True)
    widths = [max(2.5, *map(natural, column)) + 0.5 for column in columns]
    while sum(widths) + _CELL_GAP * len(widths) > room - 1:
        widths[widths.index(max(widths))] *= 0.95

    def line(row: Sequence[Prose]) -> str:
        cells = (_prose(cell, width) for cell, width in zip(row, widths, strict=True))
        return " & ".join(rf"\raggedright {cell}" for cell in cells) + r" \tabularnewline"

    opening = r"\begin{tabular}{" + "".join(f"p{{{width:.1f}em}}" for width in widths) + "}"
    heights = (natural(cell) / width for row in table.rows for cell, width in zip(row, widths))
    count = max(1, int(_TABLE_LINES / max([1, *heights])))
    for start in range(0, max(len(table.rows), 1), count):
        rows = map(line, table.rows[start : start + count])
        tabular = "\n".join([opening, line(table.header), r"\hline", *rows, r"\end{tabular}"])
        yield f"\\begin{{center}}\n{tabular}\n\\end{{center}}"


def _escaped(text: str, room: float = _GUEST / 2) -> str:
    """Return LaTeX that prints a text. A word that may not fit can break anywhere, if it must."""

    def word(letters: str) -> str:
        joint = r"\penalty500{}" if len(letters) > min(room / _LETTER, _LONGEST_WORD) else ""
        return joint.join(_SPECIAL.get(letter, letter) for letter in letters)

    words = unicodedata.normalize("NFC", text).split(" ")
    return re.sub(r"([-',])(?=\1)", r"\1{}", " ".join(map(word, words)))  # no ligatures


def _as_math(letter: str) -> str | None:
    """Return a Greek letter as mathematics, if TeX has a name for it, or a set of numbers."""
    if letter in "ℕℤℚℝℂ𝔽":  # in bold, since amsmath has no double-struck letters
        return rf"\ensuremath{{\mathbf{{{unicodedata.normalize('NFKC', letter)}}}}}"
    is_small = "α" <= letter <= "ω" and letter != "ο"
    if not is_small and letter not in "ΓΔΘΛΞΠΣΥΦΨΩ":
        return None
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return rf"\ensuremath{{\{name if is_small else name.capitalize()}}}"


def _declarations(body: str) -> str:
    """Declare the letters that pdfLaTeX would stop at. Those that it lacks show their numbers."""

    def is_known(letter: str) -> bool:
        spelled = unicodedata.normalize("NFD", letter)
        is_accented = spelled[0].isascii() and set(spelled[1:]) <= set(_ACCENTS) and letter < "ſ"
        return is_accented or letter in _SYMBOLS + _OF_T1

    lines = ["\\usepackage[T1]{fontenc}\n"] if set(body) & set(_OF_T1) else []
    for letter in sorted(own for own in set(body) if not is_known(own)):
        number = f"{ord(letter):04X}"
        shown = _as_math(letter) or f"[U+{number}]"
        lines.append(f"\\DeclareUnicodeCharacter{{{number}}}{{{shown}}}\n")
    return f"\\ifdefined\\DeclareUnicodeCharacter\n{''.join(lines)}\\fi\n" if lines else ""
