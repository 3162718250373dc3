"""An explanation holds a worked solution for display."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from jordan_fast._results.base import Immutable
from jordan_fast._results.output import document
from jordan_fast._teaching.steps import Step
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.storage import Dense
from jordan_fast._values.wrapping import handed_out_copy

if TYPE_CHECKING:
    import sympy


class Explanation(Immutable):
    """An Explanation is a worked solution.

    The blocks of its J stand in the order they were found in.

    Printing it shows all its `steps`, and a notebook renders them.
    """

    steps: tuple[Step, ...]
    _matrices: Sequence[Dense]  # P, J, P_inv and scaled_P
    _question: Sequence[document.Part]  # what a worksheet shows of the matrix
    _answer: Sequence[document.Part]  # and of its J and P

    def __init__(
        self,
        steps: Sequence[Step],
        matrices: Sequence[Dense],
        question: Sequence[document.Part] = (),
        answer: Sequence[document.Part] = (),
    ) -> None:
        self.__dict__.update(
            steps=tuple(steps), _matrices=matrices, _question=question, _answer=answer
        )

    def _matrix(self, index: int) -> Matrix:
        return handed_out_copy(self._matrices[index])

    @property
    def P(self) -> Matrix:
        """Return the chains. By the default method they may be longer than `scaled_P`'s."""
        return self._matrix(0)

    @property
    def J(self) -> Matrix:
        """Return the Jordan form."""
        return self._matrix(1)

    @property
    def P_inv(self) -> Matrix:
        """Return the inverse of `P`."""
        return self._matrix(2)

    @property
    def scaled_P(self) -> Matrix:
        """Return the P that the last step shows, whose chains have small entries."""
        return self._matrix(3)

    def to_sympy(self) -> tuple[sympy.Matrix, sympy.Matrix]:
        """Return P and J in SymPy."""
        return self.P.to_sympy(), self.J.to_sympy()

    def _parts(self) -> list[document.Part]:
        return [part for step in self.steps for part in step._parts]

    def __repr__(self) -> str:
        return document.as_text(self._parts())

    def to_markdown(self) -> str:
        """Return the solution as Markdown, with formulas between dollar signs."""
        return document.as_markdown(self._parts())

    def to_latex(self, *, fragment: bool = False) -> str:
        """Return a whole LaTeX document, or a fragment for a document that loads amsmath."""
        return document.as_latex(self._parts(), is_fragment=fragment)

    def to_html(self) -> str:
        """Return a typeset page that needs no network. This needs the extra `html`."""
        return document.as_typeset_page(self._parts())

    _repr_markdown_ = to_markdown
