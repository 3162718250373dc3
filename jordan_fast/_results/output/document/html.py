"""A result's summary as HTML, for a notebook or a file. It needs no extra."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from typing import cast

from jordan_fast._expressions.tree import Node
from jordan_fast._notation.markup import to_mathml
from jordan_fast._results.output.document.parts import (
    Equation,
    Heading,
    Math,
    Part,
    Sentence,
    Table,
)
from jordan_fast._results.output.document.text import paragraph, printable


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
    return f"<{tag}>{escape(paragraph(part))}</{tag}>"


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
