"""A solver offers a candidate, and only the candidate's proof turns it into an answer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import Factors
from jordan_fast._linalg.packed.conversion import Stored
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import DenseOperator, Operator
from jordan_fast._operators.sparse.base import SparseOperator, as_dense, as_sparse
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.request import Request
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.pool import Pool
from jordan_fast._runtime.progress import Stages


class Question(ABC):
    """A question is a request about one matrix, with what a proof needs to check an answer."""

    pool: Pool[Operator]  # over the matrix in the storage of the solver at work
    exact_factors: Factors | None = None  # with parameters, once a proof has found them
    _dense: DenseOperator | None = None

    def __init__(self, matrix: Operator, request: Request, report: Stages) -> None:
        self.matrix, self.field, self.n = matrix, matrix.field, matrix.n
        self.request, self.report = request, report
        self.irreducibles = Irreducibles(matrix.field)

    @property
    def dense(self) -> DenseOperator:
        if self._dense is None:
            self._dense = as_dense(self.matrix)
        return self._dense

    @cached_property
    def sparse(self) -> SparseOperator:
        return as_sparse(self.matrix)

    @abstractmethod
    def solve_part(self, matrix: Operator, request: Request) -> Answer:
        """Return the proved answer about another matrix, quietly and in this thread."""

    @abstractmethod
    def ask(self, request: Request, multiplicities: Sequence[tuple[Poly, int]] = ()) -> Answer:
        """Return the proved answer to a narrower request about the same matrix.

        The multiplicities only guide the choice of a route.
        """


class Answer(NamedTuple):
    """An answer has the blocks of the wanted factors, and their columns if those are wanted."""

    chains: list[Chain]
    P: Stored | Sparse | None = None
    J: Stored | Sparse | None = None


class Candidate(ABC):
    @abstractmethod
    def prove(self, question: Question) -> Answer:
        """Return the answer, or raise Refuted."""
