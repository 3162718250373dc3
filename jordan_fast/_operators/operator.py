"""Every square matrix has this interface, and so do the vectors of its chains."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple, Self

from flint import fmpz_mat

from jordan_fast._expressions.tree import Node, node_of
from jordan_fast._linalg.chains import Chain, block_matrix
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.packed.conversion import Stored
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.residue_fields import ResidueField
from jordan_fast._runtime import tuning
from jordan_fast._runtime.pool import Pool

Labels = tuple[Hashable, ...] | None

SKIPPED = -1


class Placement(NamedTuple):
    """A placement says which of a chain's vectors v, A v, ..., f(A) v, A f(A) v, ... to keep.

    There is one step for each of `positions`: the number that its vector gets, or SKIPPED.
    """

    chain: Chain
    positions: Sequence[int]


class Vectors(ABC):
    """These are the numbered vectors that evaluating some chains has kept."""

    closed: bool  # every placement was followed by zero

    @abstractmethod
    def are_independent(self, positions: Sequence[int]) -> bool: ...

    @abstractmethod
    def into_columns(self) -> Stored:
        """Return the matrix that has the vectors for columns. This uses them up."""


class Operator(ABC):
    """An operator never changes, so threads may share it. It pickles, so workers can be sent it."""

    field: EntryField
    n: int
    labels: Labels = None  # of the rows
    can_be_shared = True  # among other processes

    @classmethod
    @abstractmethod
    def of(cls, field: EntryField, matrix: Matrix) -> Self:
        """Return the operator of a dense matrix, of which it keeps no part that could change."""

    @property
    def is_worth_threads(self) -> bool:
        return self.can_be_shared and self.n * self.field.degree >= tuning.THREADED_ROWS

    @property
    def written(self) -> Sequence[Node]:
        """Return the entries as expressions, row by row, as they were given if that is known."""
        return [node_of(entry) for entry in self.exact.entries()]

    @property
    @abstractmethod
    def exact(self) -> Matrix:
        """Return A as a dense matrix over its field, which the caller must not change."""

    def sparse_entries(self) -> Sparse:
        """Return A as a sparse matrix over its field."""
        return Sparse.of_dense(self.field, self.exact, range(self.n))

    def count_nonzeros(self, most: int) -> int:
        """Count the nonzero entries. Any larger number may stand for more than `most`."""
        return sum(map(bool, self.exact.entries()))

    @abstractmethod
    def bare(self) -> Self:
        """Return the operator without what has been worked out for a job."""

    @abstractmethod
    def transposed(self) -> Self: ...

    @abstractmethod
    def left_product(self, rows: Matrix) -> Matrix:
        """Return a thin matrix times A; by python-flint and not by the kernels."""


class DenseOperator(Operator):
    """A dense operator evaluates chains from dense generators."""

    working_bytes = 64  # that a solver takes for each coordinate of an entry

    @classmethod
    def of_sparse(cls, matrix: Sparse) -> Self:
        return cls.of(matrix.field, matrix.to_dense())

    @property
    def is_tiny(self) -> bool:
        """Tell whether whole products cost less than the steps that would avoid them."""
        return False

    def form_of(self, chains: Sequence[Chain]) -> Stored:
        """Return J, stored as this operator's P is."""
        return block_matrix(self.field, chains)

    @abstractmethod
    def takes(self, generator: object) -> bool:
        """Tell whether this is a vector that a chain can start from."""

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
        """Follow chains in exact arithmetic. `passed` is told how many vectors have gone by.

        With `as_basis`, the vectors of a chain share one scale, the one that P has. Otherwise each
        may be any nonzero multiple of itself.
        """


class CoordinateOperator(DenseOperator):
    """This is A = B / D over a field with integer coordinates, where B's are whole."""

    field: CoordinateField
    denominator = 1

    @abstractmethod
    def charpoly_images(self) -> Iterator[tuple[Poly, ResidueField]]:
        """Yield B's characteristic polynomial in one residue field after another."""

    @abstractmethod
    def krylov_polynomials(self) -> tuple[list[Poly], ResidueField]:
        """Return the polynomial m_i of each Krylov sequence of B, in one residue field."""
