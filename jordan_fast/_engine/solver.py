"""A solver searches for the answer to a job. It states what it serves and what that should cost."""

from __future__ import annotations

import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Generic, TypeVar, cast

import numpy as np

from jordan_fast._engine.evidence.candidate import Candidate, Inquiry
from jordan_fast._engine.settings import Settings
from jordan_fast._kernels.components import strong_components
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.choice import dense_kind
from jordan_fast._operators.operator import DenseOperator, Operator
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._operators.sparse.blocks import small_component
from jordan_fast._proof.candidate import Answer
from jordan_fast._proof.request import Request, Want, Which
from jordan_fast._runtime import conventions, tuning
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.conventions import Convention
from jordan_fast._runtime.limits import MAX_SIZE, check_memory
from jordan_fast._runtime.progress import Stages

Dense = TypeVar("Dense", bound=DenseOperator)


class Overtaken(Exception):
    """What a solver has learned makes another one cheaper."""


class Job(Inquiry):
    """A job is a question, with the caller's settings and what the solvers have learned so far."""

    factor_degrees: list[int] | None = None  # of the distinct factors
    distinct_roots: int | None = None  # modulo a prime
    repeated_roots: int | None = None  # the same, of the repeated factors
    repeated: list[Poly] | None = None  # a guess at those factors
    distinct: list[Poly] | None = None  # a guess at all the factors
    annihilator: tuple[float, Candidate | None] | None = None  # for those, and its proof's cost
    most_blocks = 0  # that one factor has, modulo a prime
    multiplicities: Sequence[tuple[Poly, int]] = ()  # that some factors are known to have at least
    is_small_polynomial = False  # so that one prime has shown its factors
    primes_spent = 0  # on a polynomial that has not settled yet
    lu_products: float | None = None  # in a sparse LU of A - t I, for a rational t
    is_cheapest: Callable[[], bool]  # the planner's view of the solver at work

    def __init__(
        self,
        matrix: Operator,
        request: Request,
        settings: Settings,
        report: Stages,
        solve: Callable[[Job], Answer],
    ) -> None:
        super().__init__(matrix, request, report)
        self.settings, self._solve = settings, solve

    def ask(self, request: Request, multiplicities: Sequence[tuple[Poly, int]] = ()) -> Answer:
        job = Job(
            self.matrix, request, self.settings._replace(charpoly=None), self.report, self._solve
        )
        job.irreducibles, job.lu_products = self.irreducibles, self.lu_products
        job.exact_factors, job.multiplicities = self.exact_factors, multiplicities
        job.most_blocks = self.most_blocks
        if "sparse" in vars(self):
            job.sparse = self.sparse
        return self._solve(job)

    def solve_part(self, matrix: Operator, request: Request) -> Answer:
        quiet = Stages(None, logging.DEBUG)
        return self._solve(Job(matrix, request, Settings(threads=1), quiet, self._solve))

    @cached_property
    def nonzeros(self) -> int:
        """Count the nonzero entries, exactly if they are at most one in eight."""
        return self.matrix.count_nonzeros(self.n**2 // 8)

    @property
    def dense_kind(self) -> type[DenseOperator]:
        """Return the class of the dense operator, without making a sparse matrix dense."""
        matrix = self.matrix
        return type(matrix) if isinstance(matrix, DenseOperator) else dense_kind(self.field, self.n)

    @property
    def is_over_a_prime_field(self) -> bool:
        return isinstance(self.field, CoordinateField) and self.field.degree == 1

    @property
    def is_sparse(self) -> bool:
        return self.n > MAX_SIZE or tuning.SPARSE_SOLVER_RATIO * self.nonzeros <= self.n**2

    @cached_property
    def large_nodes(self) -> int:
        """Count the nodes of a sparse matrix that lie in its large strong components."""
        entries = self.sparse.entries
        sizes = np.bincount(strong_components(entries.starts, entries.rows))
        return int(sizes[sizes > small_component(self.field)].sum())

    @property
    def wanted(self) -> Sequence[Poly] | None:
        """Return the factors that need chains, if they are given or have been guessed."""
        return self.repeated if self.request.given is None else self.request.given

    @property
    def convention(self) -> Convention:
        """Return the rule that picks the generators, as far as what is known decides it."""
        want, factors, _ = self.request
        if want is Want.SIZES or want is Want.LEFT_CHAINS:
            return Convention.ANY
        most = conventions.most_nonzeros_for_elimination(self.n)
        if factors is Which.ALL or most < 0 or not self.is_over_a_prime_field:
            return Convention.RATIONAL_FORM
        degree = max((factor.degree() for factor in self.wanted or ()), default=0)
        if self.nonzeros <= most and conventions.allows_elimination(self.n, degree):
            return Convention.ELIMINATION
        return Convention.RATIONAL_FORM

    def reconsider(self) -> None:
        """Raise Overtaken if another solver should take over, given what has been learned."""
        if not self.is_cheapest():
            raise Overtaken

    def distinct_factors(self, poly: Poly) -> list[Poly]:
        self.report.begin("factoring")
        return [factor for factor, _ in self.irreducibles.factor(poly)]

    def factors_in(self, charpoly: Callable[[], Poly]) -> Sequence[Poly]:
        """Return the wanted factors. The polynomial is asked for only if they are not given."""
        if self.request.given is not None:
            return self.request.given
        whole = charpoly()
        is_all = self.request.factors is Which.ALL
        return self.distinct_factors(whole if is_all else whole.gcd(whole.derivative()))


class Solver(ABC):
    """All the solvers that serve a job must give it the same answer."""

    name: str
    takes: type[DenseOperator]  # it is asked only about the matrices whose dense operator is one
    least_rows = 0  # below which the planner need not ask, since other solvers are always quicker
    least_seconds = 0.0  # that its cost can be

    @abstractmethod
    def serves(self, job: Job) -> bool:
        """Tell whether it can answer the job by the job's convention, at whatever cost."""

    @abstractmethod
    def cost(self, job: Job) -> float:
        """Estimate the seconds of the search and its proof. Infinity leaves the job to others."""

    @abstractmethod
    def stored(self, job: Job) -> Operator:
        """Return the job's matrix in the storage that this solver works on."""

    @abstractmethod
    def candidates(self, job: Job) -> Iterator[Candidate]:
        """Yield candidates. The next is asked for only if the last was refuted."""


class DenseSolver(Solver, Generic[Dense]):
    """A dense solver finds the rational form's generators."""

    takes: type[Dense]

    def serves(self, job: Job) -> bool:
        return job.convention is not Convention.ELIMINATION

    def stored(self, job: Job) -> Dense:
        matrix = job.dense
        if job.n > tuning.WHOLE_AUDIT_ROWS:
            check_memory(matrix.working_bytes * job.n**2 * job.field.degree)
        return cast(Dense, matrix)


class KrylovSolver(DenseSolver[Dense]):
    """A Krylov solver also finds just some factors, and can change to ELIMINATION's generators."""

    def serves(self, job: Job) -> bool:
        if job.convention is Convention.ELIMINATION:
            return job.wanted is not None and job.settings.executor is None
        return True


class SparseSolver(Solver):
    least_rows = tuning.SPARSE_SOLVER_ROWS

    def stored(self, job: Job) -> SparseOperator:
        return job.sparse
