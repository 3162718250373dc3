"""Every writer takes prose and displayed formulas apart in the same way."""

from __future__ import annotations

from collections.abc import Iterator
from string import Formatter
from typing import TypeAlias

from jordan_fast._results.output.document.parts import (
    Display,
    Equation,
    Grid,
    Heading,
    Math,
    Reduction,
    RowStep,
    Sentence,
)

Prose: TypeAlias = str | Sentence | Heading
Piece: TypeAlias = Math | Grid | RowStep

EQUALS = Math("=", "=")


def runs(prose: Prose) -> Iterator[str | Math]:
    """Yield the words and the formulas in turn."""
    if isinstance(prose, str):
        yield prose
    elif isinstance(prose, Heading) and not prose.formulas:
        yield prose.text
    else:
        template = prose.text if isinstance(prose, Heading) else prose.template
        formulas = iter(prose.formulas)
        for words, field, _, _ in Formatter().parse(template):
            yield words
            if field is not None:
                yield next(formulas)


def terms(part: Equation | Display | Reduction) -> list[list[Piece]]:
    """Return a displayed formula as the groups of pieces between which a line may break."""
    if isinstance(part, Equation):
        return [[part.name], [EQUALS, Grid(part.rows, "vector" if part.is_vector else "matrix")]]
    if isinstance(part, Reduction):
        pieces: list[Piece] = [part.start, *part.steps]
        return [[piece] for piece in pieces]
    groups: list[list[Piece]] = []
    for side in part.sides:
        groups.append([EQUALS] if groups else [])
        for k, piece in enumerate(side):
            if k and isinstance(piece, Math) and piece.text.lstrip().startswith(("+", "-")):
                groups.append([])
            groups[-1].append(piece)
    return groups
