"""A notebook shows a matrix as LaTeX. A large one shows its corners, and a long entry its value."""

from __future__ import annotations

import re
from contextlib import suppress

from jordan_fast import InputError
from jordan_fast._expressions.tree import Node, shown, shown_polynomial
from jordan_fast._expressions.writing import to_latex, to_text
from jordan_fast._linalg.types import Foreign, Poly, Readable

_WHOLE, _FIRST, _LAST = 12, 5, 3  # rows or columns
_LONGEST = 80  # characters of an entry


def matrix_latex(matrix: Readable, characteristic: int) -> str:
    down, across = _picked(matrix.nrows()), _picked(matrix.ncols())

    def cell(i: int | None, j: int | None) -> str:
        if i is None or j is None:
            return r"\cdots" if i is not None else r"\vdots" if j is not None else r"\ddots"
        return number_latex(matrix[i, j])

    body = r" \\ ".join(" & ".join(cell(i, j) for j in across) for i in down)
    is_whole = None not in down + across and down and across
    notes = "" if is_whole else rf"_{{{matrix.nrows()} \times {matrix.ncols()}}}"
    notes += rf" \pmod{{{_shortened(str(characteristic))}}}" if characteristic else ""
    return rf"$\displaystyle \left[\begin{{matrix}}{body}\end{{matrix}}\right]{notes}$"


def _picked(size: int) -> list[int | None]:
    return [*range(size)] if size <= _WHOLE else [*range(_FIRST), None, *range(size - _LAST, size)]


def number_latex(value: Foreign) -> str:
    node = shown(value)
    text = to_text(node)
    if len(text) > _LONGEST or "root(" in text:
        with suppress(TypeError, InputError, OverflowError):
            if hasattr(value, "_ball"):
                near = complex(value)
                digits = f"{near if near.imag else near.real:.6g}".replace("j", "i")
                return r"{\approx}" + re.sub(r"e\+?(-?)0*([0-9]+)", r" \\cdot 10^{\1\2}", digits)
    latex = _shortened(to_latex(node))
    return latex if len(latex) <= 10 * _LONGEST else rf"\text{{({len(text):,} characters)}}"


def polynomial_latex(poly: Poly) -> str:
    node = shown_polynomial(poly)
    if node.op == "add" and len(node.args) > _WHOLE:
        gap = Node("name", ("...", r"\cdots"))
        node = Node("add", (*node.args[:_FIRST], gap, *node.args[-_LAST:]))
    return f"${_shortened(to_latex(node))}$"


def _shortened(latex: str) -> str:
    return re.sub(r"[0-9]{25,}", lambda m: rf"{m[0][:6]}\ldots\text{{({len(m[0])} digits)}}", latex)
