"""The parts of a document say what stands on a page, and nothing of how it is written."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from jordan_fast._expressions.tree import Node, shown
from jordan_fast._expressions.writing import to_text
from jordan_fast._notation.markup import to_latex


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
    """A Heading is a title in which each {} takes one of the formulas, if it has any."""

    text: str
    formulas: Sequence[Math] = ()
    level: int = 1  # 2 within a section, and 0 for a problem of a worksheet
    margin: str = ""  # a step's number, such as "A.2"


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


class Grid(NamedTuple):
    """A Grid is a matrix within a formula. A vector is one row, which is written with commas."""

    rows: Sequence[Sequence[Math]]
    kind: Literal["matrix", "determinant", "vector"] = "matrix"
    bar: int | None = None  # how many columns stand left of an augmented matrix's bar


class Display(NamedTuple):
    """A Display says that its sides are equal. The terms of a side stand next to each other.

    A line may break before any equals sign, and before a term that starts with + or -.
    """

    sides: Sequence[Sequence[Math | Grid]]


class RowStep(NamedTuple):
    """A RowStep is an arrow that bears row operations, and the matrix that they give."""

    operations: Sequence[Math]  # such as R_2 - 3 R_1 -> R_2
    result: Grid


class Reduction(NamedTuple):
    """A Reduction takes a matrix through row operations. A line may break before any arrow."""

    start: Grid
    steps: Sequence[RowStep]


class Table(NamedTuple):
    header: Sequence[str | Sentence]
    rows: Sequence[Sequence[str | Sentence]]


class Dots(NamedTuple):
    """Dots show the chains of one eigenvalue as columns."""

    eigenvalue: Math
    sizes: Sequence[int]  # descending

    def rows(self, dot: str) -> list[list[str]]:
        """Return the rows from the top down. The last holds the eigenvectors."""
        levels = reversed(range(self.sizes[0]))
        return [[dot for size in self.sizes if size > level] for level in levels]


Part: TypeAlias = Heading | Sentence | Equation | Display | Reduction | Table | Dots


def grid(rows: Sequence[Sequence[object]]) -> list[list[Math]]:
    return [[math("{}", entry) for entry in row] for row in rows]
