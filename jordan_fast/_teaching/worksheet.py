"""A worksheet sets several problems, and is printed with or without their answers."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias, get_args

from jordan_fast import InputError
from jordan_fast._results.base import Immutable
from jordan_fast._results.output import document
from jordan_fast._results.output.document import Heading, Part, Sentence, math
from jordan_fast._teaching.explanation import Explanation
from jordan_fast._teaching.lesson import Sequel
from jordan_fast._teaching.sequels import function_of
from jordan_fast._teaching.steps import Page

Show: TypeAlias = Literal["questions", "answers", "solutions"]


class Problem(NamedTuple):
    solution: Explanation
    sequel: Sequel | None
    parameters: Sequence[str]

    def task(self) -> Sentence:
        template = "Find the Jordan form {} of this matrix, and an invertible {} with {}."
        formulas = [math("J"), math("P"), math("A P = P J")]
        if self.sequel is not None:
            template += " Then find {}."
            function = function_of(self.sequel, Page(False, self.parameters))
            formulas.append(function.of_matrix(math("A")))
        if self.parameters:
            template += " Treat any special values of the parameters too."
        return Sentence(template, formulas)

    def parts(self, show: Show) -> list[Part]:
        question = [self.task(), *self.solution._question]
        if show == "questions":
            return question
        if show == "answers":
            return [*question, Heading("Answer"), *self.solution._answer]
        given, *steps = self.solution.steps
        return [self.task(), *given._parts[1:], *(own for step in steps for own in step._parts)]


def checked_title(title: object) -> str:
    """Return a title as one line."""
    if not isinstance(title, str):
        raise InputError(f"title= must be a string, not {type(title).__name__}")
    line = " ".join(title.split())
    for letter in line:
        if unicodedata.category(letter) in ("Cc", "Cs"):
            raise InputError(f"title= has the code {letter!r}, which is no text; remove it")
    return line


class Worksheet(Immutable):
    """A Worksheet has a `title`, and one of its `solutions` for each problem.

    `show` is "questions" for the problems alone, "answers" for each with its J and P, or
    "solutions" for each with all its steps. Printing a sheet shows the questions.
    """

    title: str
    solutions: tuple[Explanation, ...]
    _problems: Sequence[Problem]

    def __init__(self, title: str, problems: Sequence[Problem]) -> None:
        solutions = tuple(problem.solution for problem in problems)
        self.__dict__.update(title=title, solutions=solutions, _problems=problems)

    def _parts(self, show: Show) -> list[Part]:
        if show not in get_args(Show):
            raise InputError(f'show= must be "questions", "answers" or "solutions", not {show!r}')
        parts: list[Part] = []
        for number, problem in enumerate(self._problems, start=1):
            parts += [Heading(f"Problem {number}", level=0), *problem.parts(show)]
        return parts

    def __repr__(self) -> str:
        return document.as_text(self._parts("questions"), self.title)

    def _repr_markdown_(self) -> str:
        return self.to_markdown()

    def to_markdown(self, *, show: Show = "questions") -> str:
        """Return the sheet as Markdown, with formulas between dollar signs."""
        return document.as_markdown(self._parts(show), self.title)

    def to_latex(self, *, show: Show = "questions", fragment: bool = False) -> str:
        """Return a whole LaTeX document, or a fragment for a document that loads amsmath."""
        return document.as_latex(self._parts(show), self.title, fragment)

    def to_html(self, *, show: Show = "questions") -> str:
        """Return a typeset page that needs no network. This needs the extra `html`."""
        return document.as_typeset_page(self._parts(show), self.title)
