"""An explanation holds a worked solution for display."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from jordan_fast._linalg.types import Matrix, UserMatrix
from jordan_fast._results.base import Immutable
from jordan_fast._results.output import document
from jordan_fast._teaching.steps import Step
from jordan_fast._values.copy_on_write import CopyOnWrite
from jordan_fast._values.matrix import ExactMatrix, ListedMatrix


class Explanation(Immutable):
    """An Explanation is a worked solution.

    The blocks of its J stand in the order they were found in.

    Printing it shows all its `steps`, and a notebook renders them.
    """

    steps: tuple[Step, ...]
    _matrices: Sequence[CopyOnWrite | ListedMatrix]

    def __init__(self, steps: Sequence[Step], matrices: Sequence[Matrix | ListedMatrix]) -> None:
        kept = [m if isinstance(m, ListedMatrix) else CopyOnWrite(m) for m in matrices]
        self.__dict__.update(steps=tuple(steps), _matrices=kept)

    def _matrix(self, index: int) -> UserMatrix | ExactMatrix:
        kept = self._matrices[index]
        return kept.take() if isinstance(kept, CopyOnWrite) else cast(ExactMatrix, kept)

    @property
    def P(self) -> UserMatrix | ExactMatrix:
        """Return the chains. By the default method they may be longer than `scaled_P`'s."""
        return self._matrix(0)

    @property
    def J(self) -> UserMatrix | ExactMatrix:
        """Return the Jordan form."""
        return self._matrix(1)

    @property
    def P_inv(self) -> UserMatrix | ExactMatrix:
        """Return the inverse of `P`."""
        return self._matrix(2)

    @property
    def scaled_P(self) -> UserMatrix | ExactMatrix:
        """Return the P that the last step shows, whose chains have small entries."""
        return self._matrix(3)

    def _parts(self) -> list[document.Part]:
        return [part for step in self.steps for part in step._parts]

    def __repr__(self) -> str:
        return document.as_text(self._parts())

    def to_markdown(self) -> str:
        """Return the solution as Markdown, with formulas between dollar signs."""
        return document.as_markdown(self._parts())

    def to_latex(self) -> str:
        """Return a whole LaTeX document."""
        return document.as_latex(self._parts())

    _repr_markdown_ = to_markdown
