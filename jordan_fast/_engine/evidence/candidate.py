"""A solver offers a candidate in answer to an inquiry, and only a proof makes an answer of it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from jordan_fast._linalg.field import Factors
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.question import Answer, Question
from jordan_fast._proof.request import Request
from jordan_fast._runtime.caching import cached_property

if TYPE_CHECKING:
    from jordan_fast._proof.krylov import KrylovPolynomials


class Inquiry(Question, ABC):
    """A question that can put further questions to the engine, and keeps the evidence so far."""

    exact_factors: Factors | None = None  # of the characteristic polynomial, with parameters

    @cached_property
    def first_krylov_polynomials(self) -> list[KrylovPolynomials]:
        """Return a list that holds them once they are checked. Narrower questions share it."""
        return []

    @abstractmethod
    def solve_part(self, matrix: Operator, request: Request) -> Answer:
        """Return the proved answer about another matrix, quietly and in this thread."""

    @abstractmethod
    def ask(self, request: Request, multiplicities: Sequence[tuple[Poly, int]] = ()) -> Answer:
        """Return the proved answer to a narrower request about the same matrix.

        The multiplicities only guide the choice of a route.
        """

    def hand_down(self, narrower: Question) -> None:
        super().hand_down(narrower)
        if isinstance(narrower, Inquiry):
            narrower.exact_factors = self.exact_factors
            narrower.first_krylov_polynomials = self.first_krylov_polynomials


class Candidate(ABC):
    """What a solver has found, before anything has been checked."""

    @abstractmethod
    def prove(self, inquiry: Inquiry) -> Answer:
        """Gather the evidence and hand it to the proof. Return the answer, or raise Refuted."""
