"""A document is a few kinds of paragraph, which are written as text, Markdown, HTML or LaTeX."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape
from typing import NamedTuple, TypeAlias, cast

from jordan_fast._expressions.tree import Node, shown
from jordan_fast._expressions.writing import to_text
from jordan_fast._notation.markup import to_latex, to_mathml

_TEXT_WIDTH = 96
_PAGE_CHARACTERS = 170  # in one row of a LaTeX matrix, which is then scaled to fit
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,graphicx,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\newsavebox{\formula}
\newcommand{\fit}[1]{\sbox{\formula}{$\displaystyle #1$}\par\makebox[\linewidth]{%
  \ifdim\wd\formula>\linewidth\resizebox{\linewidth}{!}{\usebox{\formula}}%
  \else\usebox{\formula}\fi}\par}
"""


class Math(NamedTuple):
    text: str
    latex: str
    node: Node | None = None  # if it is one number, which HTML then typesets


def math(template: str, *values: object) -> Math:
    """The template reads the same in text and LaTeX; each {} takes a number or more math."""
    parts = [v if isinstance(v, Math) else _number(shown(v)) for v in values]
    return Math(
        template.format(*(part.text for part in parts)),
        template.replace("ker", r"\ker").format(*(f"{{{part.latex}}}" for part in parts)),
        parts[0].node if template == "{}" else None,
    )


def _number(node: Node) -> Math:
    return Math(to_text(node), to_latex(node), node)


def joined(parts: Sequence[Math]) -> Math:
    return Math(", ".join(part.text for part in parts), ", ".join(part.latex for part in parts))


class Heading(NamedTuple):
    text: str


class Sentence(NamedTuple):
    """A Sentence is prose in which each {} takes one of the formulas."""

    template: str
    formulas: Sequence[Math] = ()


class Equation(NamedTuple):
    """An Equation says name = matrix.

    A vector is one row, and labels are a user's text for the rows.
    """

    name: Math
    rows: Sequence[Sequence[Math]]
    is_vector: bool = False
    labels: Sequence[str] | None = None


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str | Sentence]]

    def plain(self) -> list[list[str]]:
        def text(cell: str | Sentence) -> str:
            if isinstance(cell, str):
                return cell
            return cell.template.format(*(f.text for f in cell.formulas))

        return [list(map(text, row)) for row in (self.header, *self.rows)]


class Dots(NamedTuple):
    """Dots show the chains of one eigenvalue as columns."""

    eigenvalue: Math
    sizes: Sequence[int]  # descending

    def rows(self, dot: str) -> list[list[str]]:
        return [[dot for size in self.sizes if size > level] for level in range(self.sizes[0])]


Part: TypeAlias = Heading | Sentence | Equation | Table | Dots


def grid(rows: Sequence[Sequence[object]]) -> list[list[Math]]:
    return [[math("{}", entry) for entry in row] for row in rows]


def printable(label: str) -> str:
    """Return a text without control codes, which a terminal would obey."""
    return "".join(c if c.isprintable() else "?" for c in label[:40])


def _columns(rows: Sequence[Sequence[str]], justify: Callable[[str, int], str]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(justify, row, widths)) for row in rows]


def as_text(parts: Sequence[Part]) -> str:
    return "\n\n".join(map(_text, parts))


def _text(part: Part) -> str:
    if isinstance(part, Heading):
        return f"{part.text}\n{'-' * len(part.text)}"
    if isinstance(part, Sentence):
        glued = part.template.format(*(f.text.replace(" ", "\0") for f in part.formulas))
        return textwrap.fill(
            glued, _TEXT_WIDTH, break_long_words=False, break_on_hyphens=False
        ).replace("\0", " ")
    if isinstance(part, Table):
        return "\n".join(line.rstrip() for line in _columns(part.plain(), str.ljust))
    if isinstance(part, Dots):
        return "\n".join(
            [f"{part.eigenvalue.text}:", *("  " + " ".join(r) for r in part.rows("•"))]
        )
    cells = [[cell.text for cell in row] for row in part.rows]
    if part.is_vector:
        return f"  {part.name.text} = ({', '.join(cells[0])})"
    labels = [f"  {printable(label)}" for label in part.labels or ()] or [""] * len(cells)
    rows = [
        f"  [{line}]{label}" for line, label in zip(_columns(cells, str.rjust), labels, strict=True)
    ]
    return "\n".join([f"{part.name.text} =", *(rows or ["  []"])])


def as_html(parts: Sequence[Part]) -> str:
    """Write the parts as HTML. Numbers are MathML, which a browser typesets with no script."""
    return "\n".join(map(_html, parts))


def _html(part: Part) -> str:
    if isinstance(part, Table):
        rows = [("th", part.header), *(("td", row) for row in part.rows)]
        lines = ("".join(f"<{tag}>{_inline(cell)}</{tag}>" for cell in row) for tag, row in rows)
        return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
    if isinstance(part, Equation) and part.name.text.isalnum() and not part.is_vector:
        if all(cell.node for row in part.rows for cell in row):
            return _typeset(part)
    if isinstance(part, Sentence):
        return f"<p>{_inline(part)}</p>"
    return _plain(part)


def _plain(part: Part) -> str:
    tag = "p" if isinstance(part, Heading) else "pre"
    return f"<{tag}>{escape(_text(part))}</{tag}>"


def _inline(cell: str | Sentence) -> str:
    def formula(own: Math) -> str:
        is_plain = own.node is None or own.text.lstrip("-").isdigit()
        return escape(own.text) if is_plain else f"<math>{to_mathml(cast(Node, own.node))}</math>"

    if isinstance(cell, str):
        return escape(cell)
    return escape(cell.template).format(*map(formula, cell.formulas))


def _typeset(equation: Equation) -> str:
    def table(rows: Iterable[Iterable[str]]) -> str:
        lines = ("".join(f"<mtd>{cell}</mtd>" for cell in row) for row in rows)
        return "<mtable>" + "".join(f"<mtr>{line}</mtr>" for line in lines) + "</mtable>"

    body = table((to_mathml(cast(Node, cell.node)) for cell in row) for row in equation.rows)
    rows = ", ".join(escape(printable(label)) for label in equation.labels or ())
    formula = f"<mi>{equation.name.text}</mi><mo>=</mo><mrow><mo>[</mo>{body}<mo>]</mo></mrow>"
    return f"<p><math>{formula}</math></p>" + f"<p>Its rows are {rows}.</p>" * bool(rows)


def as_page(parts: Sequence[Part]) -> str:
    """Write the parts as a whole page. Its matrices stay text, which can be copied."""
    body = "\n".join(_plain(part) if isinstance(part, Equation) else _html(part) for part in parts)
    return f'<!DOCTYPE html>\n<meta charset="utf-8">\n<title>jordan_fast</title>\n{body}\n'


def as_markdown(parts: Sequence[Part]) -> str:
    def markdown(part: Part) -> str:
        if isinstance(part, Heading):
            return f"### {part.text}"
        if isinstance(part, Sentence):
            return part.template.format(*(f"${formula.latex}$" for formula in part.formulas))
        if isinstance(part, Table):
            return as_html([Table(part.header, part.plain()[1:])])
        return "\n\n".join(f"$$\n{formula}\n$$" for formula in _formulas(part))

    return "\n\n".join(map(markdown, parts)) + "\n"


def as_latex(parts: Sequence[Part]) -> str:
    """Write the parts as a whole LaTeX document."""
    body = "\n\n".join(map(_latex, parts))
    return f"{_PREAMBLE}{_declarations(body)}\\begin{{document}}\n{body}\n\\end{{document}}\n"


def _declarations(body: str) -> str:
    """Declare the letters that pdfLaTeX would stop at: it learns the Greek, and shows others."""
    import unicodedata

    lines = []
    for letter in sorted(c for c in set(body) if not c.isascii()):
        case, name = [*unicodedata.name(letter, "").lower().split(" letter "), ""][:2]
        name = name.replace("lamda", "lambda")
        if case == "greek small" and name.isalpha() and name != "omicron":
            shown = rf"\ensuremath{{\{name}}}"
        elif case == "greek capital" and letter in "ΓΔΘΛΞΠΣΥΦΨΩ":
            shown = rf"\ensuremath{{\{name.capitalize()}}}"
        elif "À" <= letter <= "ÿ" and letter not in "ÐÞðþ":
            continue
        else:
            shown = f"[U+{ord(letter):04X}]"
        lines.append(f"\\DeclareUnicodeCharacter{{{ord(letter):04X}}}{{{shown}}}\n")
    return f"\\ifdefined\\DeclareUnicodeCharacter\n{''.join(lines)}\\fi\n" if lines else ""


def _escaped(text: str) -> str:
    names = {
        "\\": "textbackslash",
        "^": "textasciicircum",
        "~": "textasciitilde",
        "<": "textless",
        ">": "textgreater",
        "|": "textbar",
    }
    return re.sub(
        r"[\\^~<>|#$%&_{}]",
        lambda match: rf"\{names[match[0]]}{{}}" if match[0] in names else rf"\{match[0]}",
        text,
    )


def _latex(part: Part) -> str:
    if isinstance(part, Heading):
        return rf"\subsection*{{{_escaped(part.text)}}}"
    if isinstance(part, Sentence):
        pieces = [_escaped(piece).replace("--", "-{}-") for piece in part.template.split("{}")]
        return pieces[0] + "".join(
            f"${f.latex}${piece}" for f, piece in zip(part.formulas, pieces[1:], strict=True)
        )
    if isinstance(part, Table):
        header, *rows = (" & ".join(map(_escaped, row)) + r" \\" for row in part.plain())
        columns = rf"p{{{0.88 / len(part.header):.2f}\linewidth}}" * len(part.header)
        return "\n".join(
            [rf"\begin{{longtable}}{{{columns}}}", header, r"\hline", *rows, r"\end{longtable}"]
        )
    return "\n".join(rf"\fit{{{formula}}}" for formula in _formulas(part))


def _formulas(equation: Equation | Dots) -> Iterator[str]:
    """Return one formula, or several for a matrix that is too wide for a page."""
    if isinstance(equation, Dots):
        yield equation.eigenvalue.latex + r":\quad " + _array(equation.rows(r"\bullet"), "c", "")
        return
    rows, name = equation.rows, equation.name.latex
    widths = [max(len(cell.text) for cell in column) + 2 for column in zip(*rows, strict=True)]
    first = 0
    while True:
        stop = min(first + 1, len(widths))
        while stop < len(widths) and sum(widths[first : stop + 1]) <= _PAGE_CHARACTERS:
            stop += 1
        cells = [[cell.latex for cell in row[first:stop]] for row in rows]
        gap = "[3pt]" if any(r"\frac" in cell for row in cells for cell in row) else ""
        inside = ", ".join(cells[0]) if equation.is_vector else _array(cells, "r", gap)
        body = rf"\left({inside}\right)"
        if equation.labels:
            body += _array(
                [[rf"\text{{{_escaped(printable(label))}}}"] for label in equation.labels], "l", gap
            )
        is_whole = stop - first == len(widths)
        span = "entries" if equation.is_vector else "columns"
        yield (
            f"{name} = {body}"
            if is_whole
            else rf"\text{{{span} {first + 1} to {stop} of }} {name}: {body}"
        )
        if (first := stop) >= len(widths):
            return


def _array(cells: Sequence[Sequence[str]], align: str, gap: str) -> str:
    lines = f" \\\\{gap}\n".join(" & ".join(row) for row in cells)
    return f"\\begin{{array}}{{{align * max(map(len, cells), default=1)}}}\n{lines}\n\\end{{array}}"
