"""Displayed formulas are broken into lines of TeX, for LaTeX and for Markdown.

A matrix that is wider than a line is continued on the next, and an entry that is wider than a line
is given a name. Nothing is scaled down, so all of it can be read.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from jordan_fast._notation import tex
from jordan_fast._results.output.document.parts import (
    Display,
    Dots,
    Equation,
    Grid,
    Math,
    Reduction,
    RowStep,
    Sentence,
)
from jordan_fast._results.output.document.pieces import Piece, sides
from jordan_fast._results.output.document.text import printable
from jordan_fast._runtime.time_limits import checkpoint

Displayed: TypeAlias = Equation | Display | Reduction | Dots

# Widths are in ems.
_COLUMN_GAP = 1.0
_FRAME = 6.0  # an equals sign, a matrix's brackets, and the dots that continue it
_NAME = 2.5  # such as that of P^-1, before a matrix that is continued
_BRACKETS = 2.2
_EQUALS = 2.0
_ARROW = 2.0
_NOTE_SCALE = 0.85


class _Box(NamedTuple):
    """A Box is a piece of TeX within which no line breaks."""

    latex: str
    width: float


def lines(part: Displayed, room: float) -> list[str | Sentence]:
    """Return lines of TeX no wider than `room`, and sentences for what cannot stand in them."""
    if isinstance(part, Dots):
        dots = _array(part.rows(r"\bullet"), "c" * len(part.sizes))
        if tex.width(part.eigenvalue.latex) + 1.5 * len(part.sizes) + _FRAME > room:
            return [Sentence("For {}:", [part.eigenvalue]), dots]
        return [rf"{part.eigenvalue.latex} \colon \quad {dots}"]
    setter = _Setter(room)
    boxes: list[_Box] = []
    for side in sides(part):
        boxes += _packed([box for term in side for box in setter.boxes(term)], room)
    notes = [Sentence("Here {} is {}.", pair) for pair in setter.named]
    if isinstance(part, Equation) and part.labels:
        rows = ", ".join(map(printable, part.labels)).replace("{", "{{").replace("}", "}}")
        notes.append(Sentence(f"Its rows are {rows}."))
    first, *others = (box.latex for box in _packed(boxes, room))
    return [first, *("{}" + own if own.startswith(("+", "-")) else own for own in others), *notes]


def _packed(boxes: Sequence[_Box], room: float) -> list[_Box]:
    packed: list[_Box] = []
    for box in boxes:
        if packed and packed[-1].width + box.width <= room:
            latex = box.latex.removeprefix("{}")
            packed[-1] = _Box(f"{packed[-1].latex} {latex}", packed[-1].width + box.width)
        else:
            packed.append(box)
    return packed


def _array(cells: Sequence[Sequence[str]], columns: str) -> str:
    gap = "[3pt]" if any(r"\frac" in cell for row in cells for cell in row) else ""
    body = f" \\\\{gap}\n".join(" & ".join(row) for row in cells)
    body = body or "{}"  # TeX stops at a blank line
    return f"\\begin{{array}}{{{columns or 'r'}}}\n{body}\n\\end{{array}}"


class _Setter:
    """A setter turns the terms of one formula into boxes, and keeps the names that it gave."""

    def __init__(self, room: float) -> None:
        self._room = room
        self.named: list[tuple[Math, Math]] = []

    def boxes(self, term: Sequence[Piece]) -> list[_Box]:
        """Return one box for a term, or as few as fit."""
        return _packed([box for piece in term for box in self._boxes(piece)], self._room)

    def _boxes(self, piece: Piece) -> list[_Box]:
        checkpoint()
        if isinstance(piece, RowStep):
            return [self._arrow(piece.operations), *self._boxes(piece.result)]
        if isinstance(piece, Grid):
            return self._vector(piece.rows[0]) if piece.kind == "vector" else self._matrix(piece)
        parts = [_Box(own, tex.width(own)) for own in tex.split(piece.latex, self._room - _FRAME)]
        if max(part.width for part in parts) > self._room - _FRAME:
            return [self._name(piece, "+ " if piece.text.startswith(("+ ", "- ")) else "")]
        return parts

    def _entry(self, entry: Math, is_in_matrix: bool = False) -> _Box:
        """Return a formula in one piece, or a name for it if that would not fit."""
        latex = tex.tidied(entry.latex)
        width = tex.width(latex, is_in_matrix)
        return _Box(latex, width) if width <= self._room - _FRAME - 1 else self._name(entry)

    def _name(self, entry: Math, sign: str = "") -> _Box:
        number = len(self.named) + 1
        name = Math(f"[{number}]", rf"\langle {number} \rangle")
        self.named.append((name, entry))
        return _Box(sign + name.latex, tex.width(sign + name.latex))

    def _arrow(self, operations: Sequence[Math]) -> _Box:
        notes = list(map(self._entry, operations))
        stack = r" \\ ".join(note.latex for note in notes)
        width = _NOTE_SCALE * max((note.width for note in notes), default=0.0) + _ARROW
        return _Box(rf"\xrightarrow{{\substack{{{stack}}}}}", width)

    def _vector(self, entries: Sequence[Math]) -> list[_Box]:
        cells = list(map(self._entry, entries))
        width = sum(cell.width + 0.5 for cell in cells) + _BRACKETS
        if width + _EQUALS <= self._room:
            return [_Box(rf"\left({', '.join(cell.latex for cell in cells)}\right)", width)]
        texts = [f"{{{cell.latex}}}," for cell in cells]
        texts[0] = "(" + texts[0]
        texts[-1] = texts[-1].removesuffix(",") + ")"
        return [_Box(text, cell.width + 1) for text, cell in zip(texts, cells, strict=True)]

    def _matrix(self, grid: Grid) -> list[_Box]:
        cells = [[self._entry(entry, is_in_matrix=True) for entry in row] for row in grid.rows]
        widths = [max(c.width for c in own) + _COLUMN_GAP for own in zip(*cells, strict=True)]
        left, right = ("|", "|") if grid.kind == "determinant" else ("(", ")")
        boxes = []
        for span in self._spans(widths):
            columns = "".join("|r" if j == grid.bar else "r" for j in span)
            array = _array([[row[j].latex for j in span] for row in cells], columns)
            opening = rf"\left{left}" if span.start == 0 else r"\cdots \left."
            closing = rf"\right{right}" if span.stop == len(widths) else r"\right. \cdots"
            width = sum(widths[j] for j in span) + _BRACKETS
            if len(span) < len(widths):  # the parts that continue it start their own lines
                width = self._room if span.start else width + 1.5
            boxes.append(_Box(opening + array + closing, width))
        return boxes

    def _spans(self, widths: Sequence[float]) -> Iterator[range]:
        """Yield the columns that go on each line."""
        start = 0
        if sum(widths) + _BRACKETS + _EQUALS > self._room:
            for stop in range(1, len(widths)):
                if sum(widths[start : stop + 1]) + _FRAME + (0 if start else _NAME) > self._room:
                    yield range(start, stop)
                    start = stop
        yield range(start, len(widths))
