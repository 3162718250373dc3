"""A worked solution is a list of steps. A page collects them, and hands out the names."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from jordan_fast._expressions.tree import Node
from jordan_fast._results.output.document import (
    Display,
    Equation,
    Grid,
    Heading,
    Math,
    Part,
    Sentence,
    as_markdown,
    as_text,
)
from jordan_fast._runtime.time_limits import checkpoint
from jordan_fast._teaching.notation import Side, symbol


class Step:
    """A Step of a worked solution has a short `name`, such as "A.2", and a `title`."""

    def __init__(self, name: str, heading: Heading) -> None:
        self.name = name
        self.title = heading.text.format(*(formula.text for formula in heading.formulas))
        self._parts: list[Part] = [heading]

    def __repr__(self) -> str:
        return as_text(self._parts)

    def _repr_markdown_(self) -> str:
        return as_markdown(self._parts)


class Page:
    """A Page is a solution while it is being written."""

    def __init__(self, is_full: bool, reserved: Iterable[str]) -> None:
        self.is_full = is_full  # whether to show the determinant and the row operations
        self.steps: list[Step] = []
        self.is_within_a_case = False
        self.alias: tuple[Node, Node] | None = None  # a case's root, and the parameter's name
        self._reserved = {re.split(r"[\d_(\[]", name)[0] for name in reserved}
        self.start_names: dict[int, Math] = {}  # since one start vector serves every eigenvalue
        self._counts = Counter[str]()
        self._explained: set[str] = set()

    def letter(self, choices: str) -> str:
        """Return the first of some letters that no parameter has, or else one with a prime."""
        letters = choices.split()
        return next((own for own in letters if own not in self._reserved), f"{letters[0]}'")

    def number(self, kind: str) -> int:
        """Count one more thing of a kind."""
        self._counts[kind] += 1
        return self._counts[kind]

    def name(self, choices: str) -> Math:
        """Return a name that nothing has yet, such as v_3."""
        letter = self.letter(choices)
        return symbol(letter, self.number(letter))

    def chain_names(self, length: int) -> list[Math]:
        """Return new names for a chain, from its top down: g_0, g_1, ..., and next time h_0."""
        letters = [letter for letter in "ghfpq" if letter not in self._reserved]
        number = self.number("chain")
        if number <= len(letters):
            return [symbol(letters[number - 1], k) for k in range(length)]
        return [symbol(self.letter("g h"), number, k) for k in range(length)]

    def forget_names(self) -> None:
        """Start the names afresh, for another matrix."""
        self._counts.clear()
        self.start_names.clear()

    def begin(self, name: str, title: str, *formulas: Math, level: int = 1) -> None:
        """Start a step. The name of one of the paper's steps stands in the margin."""
        level = 2 if self.is_within_a_case else level
        self.steps.append(Step(name, Heading(title, formulas, level, name if "." in name else "")))

    def add(self, *parts: Part) -> None:
        checkpoint()
        self.steps[-1]._parts += parts

    def say(self, template: str, *formulas: Math) -> None:
        self.add(Sentence(template, formulas))

    def explain(self, template: str, *formulas: Math) -> None:
        """Give a reason, unless the reader has had it already."""
        if template not in self._explained:
            self._explained.add(template)
            self.say(template, *formulas)

    def show(self, *sides: Math | Grid | Side) -> None:
        """Display that the sides are equal. One that only repeats the side before is left out."""
        runs: list[Sequence[Math | Grid]] = []
        for side in sides:
            run = side if isinstance(side, list) else [side]
            if not runs or _text(run) != _text(runs[-1]):
                runs.append(run)
        match runs:
            case [[Math() as name], [Grid(rows, "matrix" | "vector" as kind, None)]]:
                self.add(Equation(name, rows, is_vector=kind == "vector"))
            case _:
                self.add(Display(runs))


def _text(side: Sequence[Math | Grid]) -> str:
    return " ".join(term.text if isinstance(term, Math) else repr(term) for term in side)
