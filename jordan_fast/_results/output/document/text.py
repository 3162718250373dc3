"""A document as plain text, for a terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence

from jordan_fast._results.output.document.parts import (
    Display,
    Dots,
    Equation,
    Grid,
    Heading,
    Math,
    Part,
    Reduction,
    RowStep,
    Sentence,
    Table,
)
from jordan_fast._results.output.document.pieces import runs, sides

_WIDTH = 96
_INDENT = "  "
_UNDERLINES = "=-."  # by the level of a heading


def as_text(parts: Sequence[Part], title: str = "") -> str:
    head = [paragraph(Heading(title, level=0))] if title else []
    return "\n\n".join([*head, *map(paragraph, parts)])


def paragraph(part: Part) -> str:
    match part:
        case Heading():
            title = f"{part.margin}  {plain(part)}".lstrip()
            return f"{title}\n{_UNDERLINES[part.level] * len(title)}"
        case Sentence():
            glued = part.template.format(*(f.text.replace(" ", "\0") for f in part.formulas))
            filled = textwrap.fill(glued, _WIDTH, break_long_words=False, break_on_hyphens=False)
            return filled.replace("\0", " ")
        case Table():
            cells = [list(map(plain, row)) for row in (part.header, *part.rows)]
            return "\n".join(line.rstrip() for line in _columns(cells, str.ljust))
        case Dots():
            dots = (_INDENT + " ".join(row) for row in part.rows("•"))
            return "\n".join([f"{part.eigenvalue.text}:", *dots])
        case Display() | Reduction():
            return _display(part)
        case Equation():
            return _equation(part)


def plain(prose: str | Sentence | Heading) -> str:
    if isinstance(prose, str):
        return prose
    return "".join(run if isinstance(run, str) else run.text for run in runs(prose))


def printable(label: str) -> str:
    """Return a text without control codes, which a terminal would obey."""
    return "".join(c if c.isprintable() else "?" for c in label[:40])


def _columns(rows: Sequence[Sequence[str]], justify: Callable[[str, int], str]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(justify, row, widths)) for row in rows]


def _equation(equation: Equation) -> str:
    if equation.is_vector:
        entries = ", ".join(cell.text for cell in equation.rows[0])
        return f"{_INDENT}{equation.name.text} = ({entries})"
    rows = _lines(Grid(equation.rows))
    if equation.labels:
        rows = [f"{row}  {printable(own)}" for row, own in zip(rows, equation.labels, strict=True)]
    return "\n".join([f"{equation.name.text} =", *(_INDENT + row for row in rows)])


def _lines(piece: Math | Grid | RowStep) -> list[str]:
    """Return a piece as lines of one length."""
    if isinstance(piece, Math):
        return [piece.text.strip()]
    if isinstance(piece, RowStep):
        notes = [operation.text for operation in piece.operations]
        width = max(map(len, notes), default=0) + 2
        arrow = [*(note.center(width) for note in notes), "-" * (width - 1) + ">"]
        return _side_by_side([arrow, _lines(piece.result)])
    cells = [[cell.text for cell in row] for row in piece.rows]
    if piece.kind == "vector":
        return [f"({', '.join(cells[0])})"]
    if piece.bar is not None:
        cells = [[*row[: piece.bar], "|", *row[piece.bar :]] for row in cells]
    left, right = ("|", "|") if piece.kind == "determinant" else ("[", "]")
    return [left + line + right for line in _columns(cells, str.rjust) or [""]]


def _display(part: Display | Reduction) -> str:
    """Set the terms side by side, as many to a line as fit."""
    lines: list[list[list[str]]] = []
    room = 0
    for k, side in enumerate(sides(part)):
        blocks = [_side_by_side(list(map(_lines, term))) for term in side]
        if k > 1 and len(_side_by_side(blocks)[0]) > room:
            room = 0
        for block in blocks:
            if len(block[0]) > room or not lines:
                lines.append([])
                room = _WIDTH - len(_INDENT)
            lines[-1].append(block)
            room -= len(block[0]) + 1
    texts = ["\n".join((_INDENT + row).rstrip() for row in _side_by_side(own)) for own in lines]
    return ("\n\n" if any("\n" in text for text in texts) else "\n").join(texts)


def _side_by_side(blocks: Sequence[list[str]]) -> list[str]:
    height, centred = max(map(len, blocks)), []
    for block in blocks:
        blank, above = " " * len(block[0]), (height - len(block)) // 2
        centred.append([blank] * above + block + [blank] * (height - len(block) - above))
    return [" ".join(row) for row in zip(*centred, strict=True)]
