"""Wong's sequence W_1 = ker B, W_(k+1) = B^-1 A W_k gives the column and the infinite blocks.

Its limit has a basis of chains x_0, x_1, ..., in which B x_0 = 0 and B x_(k+1) = A x_k. Call
x_(k+1) a *successor* of x_k. A chain ends in one of two ways:

- its last A x is 0. Then it is a column block;
- its last A x lies outside the image of B, so x has no successor. Then it is an infinite block.

For A = [0 1] and B = [1 0], the chain is x_0 = (0, 1) and x_1 = (1, 0), with A x_1 = 0: a column
block of index 1. No shift A - c B is inverted, so a small field is as good as any.

Vectors are rows here, and matrices act on them from the right.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import fmpq_mat

from jordan_fast._domains.content import without_content
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._forms.pencils.short_chains import ByRounding, NoShortChains
from jordan_fast._forms.pencils.successors import (
    ByElimination,
    ByInverse,
    GeneralizedInverse,
    Solver,
    Span,
)
from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.dense_or_sparse import DenseOrSparse
from jordan_fast._linalg.exact_fractions import cleared_rows
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.pencil import Pencil, StoredPencil, WongChains
from jordan_fast._linalg.restriction import sparse_columns
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.subspaces import stacked, submatrix
from jordan_fast._linalg.types import Matrix
from jordan_fast._runtime.time_limits import checkpoint, stoppable

_FEW_LEVELS = 3  # which is the index of a constrained mechanical system
_MOST_DENSE_COLUMNS = 200  # up to here, many levels are quicker on dense matrices
_FEW_COLUMNS = 20  # below, starting on the wrong route costs less than looking first


def wong_chains(
    field: Field, pencil: StoredPencil, inverse: GeneralizedInverse | None = None
) -> tuple[WongChains, GeneralizedInverse | None]:
    """Return a pencil's chains, and the generalized inverse of B if that was given or needed."""
    transposed = pencil.A.transpose()
    if isinstance(transposed, Sparse):
        sequence = WongSequence(field, transposed, ByElimination(field, pencil.B))
        if max(pencil.shape) > _MOST_DENSE_COLUMNS or sequence.ends_within(_FEW_LEVELS + 1):
            return sequence.chains(), None
        chains, inverse = wong_chains(field, StoredPencil(*pencil.dense()), inverse)
        vectors = stored.dense(chains.vectors)
        sparse = sparse_columns(transposed.field, vectors, range(vectors.ncols()))
        return chains._replace(vectors=sparse), inverse
    if inverse is None and not _looks_deep(field, pencil.dense()):
        sequence = WongSequence(field, transposed, ByElimination(field, pencil.B))
        if sequence.ends_within(_FEW_LEVELS):
            return _primitive(field, sequence.chains()), None
    if inverse is None:
        inverse = GeneralizedInverse.of(field, stored.dense(pencil.B))
    if field is QQ and (short := short_chains(transposed, inverse)) is not None:
        return short, inverse
    sequence = WongSequence(field, transposed, ByInverse(field, inverse))
    return _primitive(field, sequence.chains_from_the_kernel(inverse)), inverse


def _looks_deep(field: Field, pencil: Pencil) -> bool:
    """Tell whether a large pencil has more than a few levels modulo a prime, which is cheap."""
    if max(pencil.shape) < _FEW_COLUMNS or field.characteristic:
        return False
    B = field.modular_image(pencil.B)
    if B is None or exact.rank(B) == B.ncols() or (A := field.modular_image(pencil.A)) is None:
        return False
    residues = prime_field(int(B.modulus()))
    solver = ByInverse(residues, GeneralizedInverse.of(residues, B))
    return not WongSequence(residues, A.transpose(), solver).ends_within(_FEW_LEVELS)


def short_chains(transposed: Matrix, inverse: GeneralizedInverse) -> WongChains | None:
    """Return chains with short entries for A^T and the inverse of B over Q, if there are such."""
    for gauge in (transposed, QQ.identity(transposed.nrows())):
        with suppress(NoShortChains):
            return WongSequence(QQ, transposed, ByRounding(inverse, gauge)).chains()
    return None


def _primitive(field: Field, chains: WongChains) -> WongChains:
    """Return dense chains, each divided by its content."""
    if field.characteristic:
        return chains
    vectors = stored.dense(chains.vectors)
    columns, infinite = chains.spans
    parts = [field.matrix(0, vectors.ncols())]
    for span in stoppable([*columns, *infinite]):
        chain = submatrix(field, vectors, span)
        if field is QQ:  # in bulk
            parts.append(QQ.from_coefficients([QQ.primitive(QQ.to_coefficients(chain)[0][0])]))
        else:
            parts.append(field.matrix(len(span), chain.ncols(), without_content(chain.entries())))
    return chains._replace(vectors=stacked(field, parts))


class _Ends(NamedTuple):
    """The combinations that end chains of one length."""

    length: int
    combinations: DenseOrSparse


class WongSequence:
    """This builds the sequence a level at a time, and notes each combination that ends a chain.

    Level k has the vectors that W_k adds to W_(k-1). All the levels' vectors are numbered in one
    run, and there are at most n. A *combination* is a row of n weights, one for each of them.
    """

    def __init__(self, field: Field, transposed: DenseOrSparse, solver: Solver) -> None:
        """Start the sequence for A^T, with a solver for B."""
        self._field, self._transposed, self._solver = field, transposed, solver
        self._n = stored.height(transposed)
        self._levels = [solver.kernel]
        self._numbers = range(stored.height(solver.kernel))  # of the last level's vectors
        # For each vector past the first level, the combination whose successor it is.
        self._predecessors: list[DenseOrSparse] = []
        self._column_ends: list[_Ends] = []
        self._infinite_ends: list[_Ends] = []
        self._blocked: list[int] = []  # the numbers of the vectors that have no successor
        self._images = Span(field)  # of the images B y of all the levels but the first

    def ends_within(self, levels: int) -> bool:
        """Go on for so many levels at most, and tell whether the limit is reached."""
        while self._numbers and len(self._levels) <= levels:
            checkpoint()
            self._add_level()
        return not self._numbers

    def _add_level(self) -> None:
        """Make the next level of the last one's independent successors.

        A blocked vector ends an infinite chain. A relation among the others' images is a
        combination that A takes to 0, and ends a column block.
        """
        field, n, length = self._field, self._n, len(self._levels)
        images = stored.product(self._levels[-1], self._transposed)
        blocked, corrections, corrected, successors = self._solver.solve(images)
        combinations = stored.widened(field, corrections, [*self._blocked, *self._numbers], n)
        if ends := [self._numbers[k] for k in blocked]:
            self._infinite_ends.append(_Ends(length, stored.unit_rows(field, ends, n, like=images)))
            self._blocked += ends

        kept: list[int] = []
        if stored.height(corrected):
            kept, relations = self._images.add(corrected)
            if stored.height(relations):
                earlier = stored.stacked(field, [*self._predecessors, combinations])
                self._column_ends.append(_Ends(length, stored.product(relations, earlier)))
        self._predecessors.append(stored.rows(field, combinations, kept))
        self._levels.append(stored.rows(field, successors, kept))
        self._numbers = range(self._numbers.stop, self._numbers.stop + len(kept))

    def chains(self) -> WongChains:
        """Return the chains, as combinations of the levels."""
        self.ends_within(self._n)
        field, levels = self._field, stored.stacked(self._field, self._levels)
        return self._chains(lambda steps: stored.product(stored.stacked(field, steps), levels))

    def chains_from_the_kernel(self, inverse: GeneralizedInverse) -> WongChains:
        """Return the chains of a sequence whose solver has only multiplied by this inverse.

        Each vector is the preimage of the last one's image, plus a part in ker B. The chains are
        built again from those parts, which spares the products of long weights and long levels.
        """
        self.ends_within(self._n)
        field, transposed, kernel = self._field, stored.dense(self._transposed), inverse.kernel

        def vectors_of(steps: Sequence[DenseOrSparse]) -> Matrix:
            levels: list[Matrix] = []
            for step in steps:
                weights = submatrix(field, stored.dense(step), None, range(kernel.nrows()))
                level = exact.product(weights, kernel)
                if levels:
                    level += inverse.preimages(field, exact.product(levels[-1], transposed))
                levels.append(level)
            return stacked(field, levels)

        return self._chains(vectors_of)

    def _chains(self, vectors_of: Callable[[Sequence[DenseOrSparse]], DenseOrSparse]) -> WongChains:
        """Return the chains in the order of the form.

        `vectors_of` takes the combinations for x_0, x_1, ... of some chains, and stacks those.
        """
        field, every = self._field, range(self._numbers.stop)
        # This square matrix takes a combination to its predecessor. Those in ker B have none.
        in_the_kernel = self._zero(stored.height(self._levels[0]), self._n)
        backwards = stored.stacked(field, [in_the_kernel, *self._predecessors])
        backwards = stored.columns(field, backwards, every)
        parts, column_indices, infinite = [self._zero(0, self._n)], list[int](), list[int]()

        def add_chains(ends: _Ends, order: range) -> int:
            """Add the chains that lead to some ends, with their levels in this order."""
            steps = [stored.columns(field, ends.combinations, every)]
            if isinstance(steps[0], fmpq_mat):  # or every entry of every product would take a gcd
                steps = [fmpq_mat(cleared_rows(steps[0]).numerators)]
            while len(steps) < ends.length:
                steps.append(stored.product(steps[-1], backwards))
            count = stored.height(ends.combinations)
            by_chain = [k * count + c for c in range(count) for k in order]
            parts.append(stored.rows(field, vectors_of(steps[::-1]), by_chain))
            return count

        for ends in self._column_ends:
            column_indices += [ends.length - 1] * add_chains(ends, range(ends.length)[::-1])
        for ends in reversed(self._infinite_ends):
            infinite += [ends.length] * add_chains(ends, range(ends.length))
        return WongChains(stored.stacked(field, parts), column_indices, infinite)

    def _zero(self, m: int, n: int) -> DenseOrSparse:
        return stored.zero(self._field, m, n, like=self._transposed)
