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
Term: TypeAlias = list[Piece]

_EQUALS = Math("=", "=")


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


def sides(part: Equation | Display | Reduction) -> list[list[Term]]:
    """Return a displayed formula as its sides, each with the equals sign or arrow before it.

    A line breaks between two sides if it can, and otherwise between the terms of one.
    """
    if isinstance(part, Equation):
        grid = Grid(part.rows, "vector" if part.is_vector else "matrix")
        return [[[part.name]], [[_EQUALS, grid]]]
    if isinstance(part, Reduction):
        pieces: list[Piece] = [part.start, *part.steps]
        return [[[piece]] for piece in pieces]
    found: list[list[Term]] = []
    for side in part.sides:
        terms: list[Term] = [[_EQUALS] if found else []]
        for k, piece in enumerate(side):
            if k and isinstance(piece, Math) and piece.text.lstrip().startswith(("+", "-")):
                terms.append([])
            terms[-1].append(piece)
        found.append(terms)
    return found
