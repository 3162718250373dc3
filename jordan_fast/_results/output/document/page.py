"""A document as a typeset page, which needs no script and no network.

latex2mathml turns each formula into MathML. A matrix's brackets are drawn by the style sheet,
since a browser stretches them only if it finds a font for mathematics.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from html import escape, unescape
from itertools import pairwise

from jordan_fast._notation import tex
from jordan_fast._results.output.document.parts import (
    Dots,
    Heading,
    Math,
    Part,
    RowStep,
    Sentence,
    Table,
)
from jordan_fast._results.output.document.pieces import Piece, Prose, Term, runs, sides
from jordan_fast._runtime.errors import require
from jordan_fast._runtime.time_limits import checkpoint

_UNBROKEN = 16.0  # ems: a wider formula is set in parts, between which a line may break
_TALL = re.compile(r"\\(frac|binom|begin)|\\(left|right)[^()a-z]")
_OPENERS = ("(", ",", "=", "→")  # after which a minus sign is that of a negative number
_BULLET = Math("•", r"\bullet")
_STYLE = """\
body { max-width: 46em; margin: 2em auto; padding: 0 1em 0 3.2em; line-height: 1.45;
  font-family: "Latin Modern Roman", Cambria, "STIX Two Text", Georgia, serif;
  overflow-wrap: break-word; }
math { font-family: "Latin Modern Math", "Cambria Math", "STIX Two Math", math; }
h1 { text-align: center; }
h2, h3, h4 { position: relative; break-after: avoid; margin-bottom: 0.4em; }
.margin { position: absolute; right: 100%; margin-right: 0.8em; font-weight: normal; }
.display, .side { display: flex; flex-wrap: wrap; align-items: baseline;
  justify-content: safe center; row-gap: 0.7em; }
.display { margin: 0.6em 0; padding: 0.2em 0; overflow: auto hidden; }
.display math { flex: none; break-inside: avoid; }
mtd { padding: 0.15em 0.45em; text-align: right; text-align: -webkit-right; }
.matrix, .determinant { border: solid; border-width: 0 1px; margin: 0 0.2em; padding: 0 0.15em; }
.matrix { border-radius: 0.55em / 1.4em; }
.bar { border-left: 1px solid; }
.arrow { margin: 0 0.5em; font-size: 80%; }
.arrow mtd { padding: 0.15em 0.4em; text-align: center; text-align: -webkit-center; }
table { border-collapse: collapse; margin: 1em auto; }
th, td { padding: 0.15em 0.7em; text-align: center; font-weight: normal; }
th { border-bottom: 1px solid; }
"""


def as_typeset_page(parts: Sequence[Part], title: str = "") -> str:
    require("latex2mathml", "html")
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(title or 'The Jordan form')}</title>",
            f"<style>\n{_STYLE}</style>\n</head>\n<body>",
            *([f"<h1>{escape(title)}</h1>"] if title else []),
            *map(_element, parts),
            "</body>\n</html>\n",
        ]
    )


def _element(part: Part) -> str:
    checkpoint()
    if isinstance(part, Heading):
        margin = f'<span class="margin">{escape(part.margin)} </span>' if part.margin else ""
        return f"<h{part.level + 2}>{margin}{_prose(part)}</h{part.level + 2}>"
    if isinstance(part, Sentence):
        return f"<p>{_prose(part)}</p>"
    if isinstance(part, Table):
        rows = [("th", part.header), *(("td", row) for row in part.rows)]
        lines = ("".join(f"<{tag}>{_prose(cell)}</{tag}>" for cell in row) for tag, row in rows)
        return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
    if isinstance(part, Dots):
        dots = _table([[_BULLET] * len(row) for row in part.rows("")], "dots")
        content = _displayed(_mathml(part.eigenvalue.latex + r" : \quad") + dots)
    else:
        content = "".join(_side(side, k > 0) for k, side in enumerate(sides(part)))
    return f'<div class="display">{content}</div>'


def _side(terms: Sequence[Term], is_continued: bool) -> str:
    formulas = [own for k, term in enumerate(terms) for own in _term(term, is_continued or k > 0)]
    return f'<div class="side">{"".join(map(_displayed, formulas))}</div>'


def _displayed(mathml: str) -> str:
    return f'<math displaystyle="true">{mathml}</math>'


def _prose(prose: Prose) -> str:
    return "".join(escape(run) if isinstance(run, str) else _inline(run) for run in runs(prose))


def _inline(formula: Math) -> str:
    parts = tex.split(formula.latex, _UNBROKEN)
    return "<wbr>".join(f"<math>{_mathml(part)}</math>" for part in parts)


def _term(term: Term, is_continued: bool) -> list[str]:
    """Return the MathML of a term, in several parts if it is long."""
    parts = ["<mrow></mrow>" if is_continued else ""]  # so that a first sign is spaced as binary
    for k, piece in enumerate(term):
        first, *others = _piece(piece)
        parts[-1] += f"<mrow>{first}</mrow>" if k else first
        parts += others
    return parts


def _piece(piece: Piece) -> list[str]:
    if isinstance(piece, Math):
        return list(map(_mathml, tex.split(piece.latex, _UNBROKEN)))
    if isinstance(piece, RowStep):
        notes = _table(([note] for note in piece.operations), "arrow")
        arrow = '<mo stretchy="false">⟶</mo>'  # Chrome clips a stretched one
        return [f"<mover>{arrow}{notes}</mover>{''.join(_piece(piece.result))}"]
    if piece.kind == "vector":
        entries = ", ".join(f"{{{entry.latex}}}" for entry in piece.rows[0])
        return _piece(Math("", rf"\left({entries}\right)"))
    return [_table(piece.rows, piece.kind, piece.bar)]


def _table(rows: Iterable[Sequence[Math]], kind: str, bar: int | None = None) -> str:
    def cell(j: int, entry: Math) -> str:
        return ('<mtd class="bar">' if j == bar else "<mtd>") + _mathml(entry.latex) + "</mtd>"

    lines = ("".join(cell(j, entry) for j, entry in enumerate(row)) for row in rows)
    return f'<mtable class="{kind}">' + "".join(f"<mtr>{own}</mtr>" for own in lines) + "</mtable>"


@lru_cache(maxsize=1024)  # most entries are the same few numbers
def _mathml(latex: str) -> str:
    from xml.etree import ElementTree

    from latex2mathml.converter import convert_to_element

    if not _TALL.search(latex):  # a browser sets stretchy brackets loosely
        latex = latex.replace(r"\left(", "(").replace(r"\right)", ")")
    (row,) = convert_to_element(latex or "{}")
    for element in row.iter():  # the library leaves entities in its text, and escapes nothing
        element.text = element.text and unescape(element.text)
        for before, own in pairwise(element):
            if own.text and unescape(own.text) == "−" and unescape(before.text or "") in _OPENERS:
                own.set("form", "prefix")
    return "".join(ElementTree.tostring(own, encoding="unicode", method="html") for own in row)
