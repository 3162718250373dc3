"""The interface of a square matrix in any storage, and of the vectors of its chains.

Solvers and proofs are written against these classes. The central method is `evaluate_chains`: given
generators, it computes the chains exactly, keeps the vectors that are asked for, and says whether
each chain has ended in zero. For a chain v, f(A) v of a linear factor,

    Placement(chain, [1, 0])          keeps both, in the order that P has: the eigenvector first;
    Placement(chain, [SKIPPED, 0])    keeps only the eigenvector, which proves a structure.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple, Self

from flint import fmpz_mat

from jordan_fast._domains.functions.spelling import unspelled
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.chains import Chain, block_matrix
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.packed.conversion import Stored
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.residue_fields import ResidueField
from jordan_fast._runtime import tuning
from jordan_fast._runtime.pool import Pool

Labels = tuple[Hashable, ...] | None  # the names of the rows, such as a graph's nodes
StepCounter = Callable[[int], object]  # is told how many more steps of chains have been taken

SKIPPED = -1


class Placement(NamedTuple):
    """Which of a chain's vectors v, A v, ..., f(A) v, A f(A) v, ... to keep, and where.

    `positions` has one item for each vector, in that order: the number that it gets, or SKIPPED.
    For a `CoefficientOperator` it may stop short of the chain's end, if `closed` is not read.
    """

    chain: Chain
    positions: Sequence[int]


def count_positions(placements: Sequence[Placement]) -> int:
    """Return how many vectors some placements keep, which is one more than the greatest number."""
    return 1 + max((max(placement.positions) for placement in placements), default=SKIPPED)


class Vectors(ABC):
    """The numbered vectors that the evaluation of some chains has kept."""

    closed: bool  # whether every chain has ended in zero: f(A)^size v = 0

    @abstractmethod
    def are_independent(self, positions: Sequence[int]) -> bool:
        """Tell whether the vectors with these numbers are independent over the field."""

    @abstractmethod
    def into_columns(self) -> Stored:
        """Return the matrix whose column j is vector number j. This uses the vectors up."""


class Operator(ABC):
    """An n x n matrix A over `field`.

    Its entries never change, so threads may share it. It pickles, so workers can be sent it.
    """

    field: EntryField
    n: int
    labels: Labels = None
    can_be_shared = True  # whether workers in other processes can take a part of its job

    @classmethod
    @abstractmethod
    def of(cls, field: EntryField, matrix: Matrix) -> Self:
        """Return the operator of a dense matrix. Later changes to the matrix do not reach it."""

    @property
    def is_worth_threads(self) -> bool:
        """Whether a job on this matrix is long enough to repay starting threads."""
        return self.can_be_shared and self.n * self.field.degree >= tuning.THREADED_ROWS

    @property
    def written(self) -> Sequence[Node]:
        """The entries as expressions, row by row, as they were given if that is known."""
        return [unspelled(entry) for entry in self.exact.entries()]

    @property
    @abstractmethod
    def exact(self) -> Matrix:
        """A as a dense matrix over its field, which the caller must not change."""

    def multiple(self) -> tuple[Matrix, int]:
        """Return c A as a dense matrix, and c, for whichever nonzero c is the quickest."""
        return self.exact, 1

    def sparse_entries(self) -> Sparse:
        """Return A as a sparse matrix over its field."""
        return Sparse.of_dense(self.field, self.exact, range(self.n))

    def count_nonzeros(self, most: int) -> int:
        """Return the number of nonzeros. If that is above `most`, it may be any number above."""
        return len(list(filter(None, self.exact.entries())))

    @abstractmethod
    def bare(self) -> Self:
        """Return the same matrix without the caches of a job, for a result to keep."""

    @abstractmethod
    def transposed(self) -> Self:
        """Return the operator of the transpose of A."""

    @abstractmethod
    def left_product(self, rows: Matrix) -> Matrix:
        """Return `rows` * A, for k x n `rows` with k small. No ring of the kernels takes part."""


class DenseOperator(Operator):
    """An operator that stores every entry, and follows chains from dense generators."""

    checked_nonzeros: Sparse | None = None  # once `nonzeros_of` has compared them with it
    working_bytes = 64  # that a solver takes for each coordinate of an entry

    @classmethod
    def of_sparse(cls, matrix: Sparse) -> Self:
        """Return the dense operator that has the entries of a square sparse matrix."""
        return cls.of(matrix.field, matrix.to_dense())

    @property
    def is_tiny(self) -> bool:
        """Whether A is so small that whole products cost less than the steps that avoid them."""
        return False

    def check_room_for_one_denominator(self) -> None:
        """Raise LimitError if the entries are held apart, and would not fit over a common one."""

    def form_of(self, chains: Sequence[Chain]) -> Stored:
        """Return the rational Jordan form J of some chains, stored as this operator's P is."""
        return block_matrix(self.field, chains)

    @abstractmethod
    def takes(self, generator: object) -> bool:
        """Tell whether a generator has the type and the shape that this operator needs."""

    @abstractmethod
    def generator_of_sum(self, parts: Sequence[Chain]) -> fmpz_mat | Stored:
        """Return the sum of the generators of some chains, scaled as P has it."""

    @abstractmethod
    def evaluate_chains(
        self,
        placements: Sequence[Placement],
        *,
        as_basis: bool = False,
        pool: Pool[Operator] | None = None,
        passed: Callable[[int], object] | None = None,
    ) -> Vectors:
        """Follow chains in exact arithmetic, and return the vectors that the placements keep.

        With `as_basis`, the vectors of a chain share one scale, the one that P has. Otherwise each
        may be any nonzero multiple of itself, and only then may one be SKIPPED. `pool` may share
        the work. `passed` is called now and then, with the number of steps taken so far.
        """


class CoordinateOperator(DenseOperator):
    """A = B / D, where the entries of B have integer coordinates, and D is `denominator`."""

    field: CoordinateField
    denominator = 1

    @abstractmethod
    def charpoly_images(self) -> Iterator[tuple[Poly, ResidueField]]:
        """Yield B's characteristic polynomial in one residue field after another."""

    @abstractmethod
    def krylov_polynomials(self) -> tuple[list[Poly], ResidueField]:
        """Return the polynomial m_i of each Krylov sequence of B, in one residue field."""
