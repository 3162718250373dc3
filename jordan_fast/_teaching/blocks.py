"""Finished searches become P, J and the inverse of P here, and those are checked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, cast

from jordan_fast._linalg.dense import ListedMatrix
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.supplied import (
    check_exact_inverse,
    check_jordan_form,
    check_worked_products,
)
from jordan_fast._teaching.algebra import GrowingLU, Vector, shifted, transposed
from jordan_fast._teaching.search import Found, Search


class Block(NamedTuple):
    """A Block of J has a chain, and the rows of the inverse that go with it.

    Both are as their search found them. They belong to its conjugate root number `root`.
    """

    search: Search
    chain: Found
    rows: list[Vector]
    root: int

    @property
    def kind(self) -> tuple[int, int, int]:
        """Two blocks of one matrix are equal if they agree in this."""
        owner, vectors = self.chain
        return owner.factor, owner.root + self.root, len(vectors)

    def moved(self, vector: Sequence[Scalar]) -> Vector:
        return [self.search.conjugate(entry, self.root) for entry in vector]


def blocks_of(searches: Sequence[Search]) -> list[Block]:
    blocks = []
    for search in searches:
        rows = iter(_inverse_rows(search))
        own = [(chain, [next(rows) for _ in chain.vectors]) for chain in search.chains]
        blocks += [Block(search, *pair, root) for root in search.roots for pair in own]
    return blocks


def in_order_of(model: Sequence[Block], blocks: Sequence[Block]) -> list[Block]:
    """Return the blocks in the order that gives the same J as other blocks of the matrix do."""
    queues = {block.kind: iter(blocks) for block in model}
    return [next(b for b in queues[block.kind] if b.kind == block.kind) for block in model]


def complement(search: Search) -> list[Vector]:
    """Return vectors that span the generalized eigenspaces which are not this search's."""
    if len(search.vectors()) == search.n or not search.chains:
        return []
    rest = search.units
    for eigenvalue in search.eigenvalues:
        for _ in range(eigenvalue.longest):
            rest = [shifted(search.columns, eigenvalue.value, vector) for vector in rest]
    return rest


def _inverse_rows(search: Search) -> list[Vector]:
    """Return the coordinates along these chains, when the other eigenspaces complete the basis."""
    lu = GrowingLU(search.field, search.n, [*search.vectors(), *complement(search)])
    return transposed(list(map(lu.solve, search.units)))[: len(search.vectors())]


class Matrices:
    """This makes checked matrices from blocks, all for the J of those that it was given.

    If the blocks need more than `field`, each column lies in the field of its own eigenvalue.
    """

    def __init__(self, field: Field, matrix: Matrix, blocks: Sequence[Block]) -> None:
        self._field, self._n = field, matrix.nrows()
        self._is_split = all(
            block.search.minimal is None or block.search.field is field for block in blocks
        )
        self._matrix = field.matrix(self._n, self._n, matrix.entries())
        rows = [[field(0)] * self._n for _ in range(self._n)]
        levels = ((b, level) for b in blocks for level in range(len(b.chain.vectors)))
        for j, (block, level) in enumerate(levels):
            (rows[j][j],) = block.moved([block.chain.owner.value])
            if level:
                rows[j - 1][j] = field(1)
        self.form = self._of_rows(rows)

    def _of_rows(self, rows: list[Vector]) -> Matrix | ListedMatrix:
        if self._is_split:
            return self._field.matrix(self._n, self._n, [x for row in rows for x in row])
        return ListedMatrix((self._n, self._n), rows)

    def basis_and_inverse(
        self, blocks: Sequence[Block]
    ) -> tuple[Matrix | ListedMatrix, Matrix | ListedMatrix]:
        field, matrix, form = self._field, self._matrix, self.form
        basis = self._of_rows(transposed([b.moved(v) for b in blocks for v in b.chain.vectors]))
        inverse = self._of_rows([b.moved(row) for b in blocks for row in b.rows])
        with must_hold():
            if isinstance(basis, ListedMatrix):
                pairing = basis.__rmul__(inverse)
                identity = field.identity(self._n)
                check_worked_products(basis.__rmul__(matrix), basis * form, pairing, identity)
            else:
                check_jordan_form(field, matrix, basis, cast(Matrix, form))
                check_exact_inverse(field, basis, cast(Matrix, inverse))
        return basis, inverse
