"""Numbers are formatted here, and matrices typeset for a notebook.

A large matrix shows its corners, and a long entry its value.
"""

from __future__ import annotations

import cmath
import re
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal

from jordan_fast import InputError
from jordan_fast._domains.functions.elements import Formula
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._expressions.balls import sharpened, to_complex
from jordan_fast._expressions.precise import acb
from jordan_fast._expressions.tree import Node, shown, shown_polynomial
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._notation.markup import to_latex
from jordan_fast._runtime.float_range import SMALLEST, warn_of_overflow, warn_of_underflow
from jordan_fast._runtime.limits import check_digits

_WHOLE, _FIRST, _LAST = 12, 5, 3  # rows or columns
_LONGEST = 80  # characters of an entry
_NUMERIC = re.compile(r".*?(?:\.([0-9]+)([eEfFgGn%]?)|[eEfFgGn%])")  # a format that asks for digits
_DOUBLE_DIGITS = 15


def matrix_latex(
    shape: tuple[int, int], entry: Callable[[int, int], Scalar], characteristic: int
) -> str:
    down, across = _picked(shape[0]), _picked(shape[1])

    def cell(i: int | None, j: int | None) -> str:
        if i is None or j is None:
            return r"\cdots" if i is not None else r"\vdots" if j is not None else r"\ddots"
        return number_latex(entry(i, j))

    body = r" \\ ".join(" & ".join(cell(i, j) for j in across) for i in down)
    is_whole = None not in down + across and down and across
    notes = "" if is_whole else rf"_{{{shape[0]} \times {shape[1]}}}"
    notes += rf" \pmod{{{_shortened(str(characteristic))}}}" if characteristic else ""
    return rf"$\displaystyle \left[\begin{{matrix}}{body}\end{{matrix}}\right]{notes}$"


def _picked(size: int) -> list[int | None]:
    return [*range(size)] if size <= _WHOLE else [*range(_FIRST), None, *range(size - _LAST, size)]


def number_latex(value: Scalar, is_abridged: bool = True) -> str:
    node = shown(value)
    if not is_abridged:
        return _shortened(to_latex(node))
    text = to_text(node)
    if len(text) > _LONGEST or "root(" in text:
        with suppress(TypeError, InputError, OverflowError):
            if isinstance(value, AlgebraicNumber | Formula):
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


def formatted(value: object, ball_at: Callable[[int], acb], specification: str) -> str:
    """Format a number as a float or a complex one if the specification asks so, or else as text."""
    if (match := _NUMERIC.fullmatch(specification)) is None:
        return format(str(value), specification)
    digits, ball = int(match[1] or 0), sharpened(ball_at, 64)
    check_digits(4 * digits)
    rounded = to_complex(ball)
    if cmath.isinf(rounded):
        warn_of_overflow()
    elif max(abs(rounded.real), abs(rounded.imag)) < SMALLEST and not ball.contains(0):
        warn_of_underflow()
    if rounded.imag or digits <= _DOUBLE_DIGITS:
        return format(rounded if rounded.imag else rounded.real, specification)
    digits += 30 + len(f"{rounded.real:.0f}")
    middle = sharpened(ball_at, 4 * digits).real.mid()
    return format(Decimal(middle.str(digits, radius=False)), specification)
