"""A piece of a claim is A with some columns of P and their block of J, in a field of their own.

Each piece can be judged alone, since chains of different eigenvalues are independent.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self, cast

from flint import fmpq, fmpz

from jordan_fast._domains.functions.generators import is_algebraic
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.parts import Part, whole_of
from jordan_fast._domains.numbers.trees import TreeNumber, degree_bound
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.precise import acb_mat, precision
from jordan_fast._linalg.exact_algebra import product
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.field import Extension, Field
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.subspaces import submatrix
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime.time_limits import checkpoint
from jordan_fast._verification import zeros
from jordan_fast._verification.entries import Entry, Rows, Table, in_one_field

_Trees = Sequence[Sequence[TreeNumber]]

_SMALL_DEGREE = 16  # up to here a field is built; beyond, balls decide sooner


class Piece(ABC):
    """The claim that `matrix` times `basis` is `basis` times `form`, with independent columns."""

    columns: Sequence[int]  # the numbers in P of the columns of `basis`

    @abstractmethod
    def _sides(self) -> tuple[Rows, Rows]:
        """Return the columns of A P and those of P J; none if they are plainly the same."""

    @abstractmethod
    def _are_independent(self, count: int) -> zeros.Answer:
        """Tell whether the first `count` columns of `basis` are independent."""

    @abstractmethod
    def rearranged(self) -> tuple[Self, Self, Self]:
        """Return the whole claim with A and J swapped, with P transposed, and with J transposed."""

    @abstractmethod
    def vectors(self) -> tuple[Rows, Rows, Rows]:
        """Return the columns of A P, the columns of P, and the rows of J."""

    def wrong_columns(self) -> Iterator[int]:
        """Yield the numbers of the columns in which A P and P J differ."""
        left, right = self._sides()

        def is_wrong(k: int) -> bool:
            def differs_in(i: int) -> bool:
                place = zeros.place_of(i, self.columns[k])
                return zeros.sides_differ(left[k][i], right[k][i], f"{place} of A P and P J")

            return next(zeros.those(range(len(left[k])), differs_in), None) is not None

        return (self.columns[k] for k in zeros.those(range(len(left)), is_wrong))

    def holds_equation(self) -> bool:
        return next(self.wrong_columns(), None) is None

    def dependent_column(self) -> int | None:
        """Return the number of the first column that is a combination of those before it."""
        if zeros.decided(self._are_independent(len(self.columns)), "P is singular"):
            return None
        for count, column in enumerate(self.columns[:-1], start=1):
            checkpoint()
            if self._are_independent(count) is False:
                return column
        return self.columns[-1]


@dataclass(frozen=True)
class FieldPiece(Piece):
    """A piece over one field. `matrix` is over that field, or over the one that it extends."""

    field: Field
    matrix: Matrix
    basis: Matrix
    form: Matrix
    columns: Sequence[int]

    def _sides(self) -> tuple[Rows, Rows]:
        left, right = product(self.matrix, self.basis), product(self.basis, self.form)
        if left == right:
            return [], []
        return left.transpose().tolist(), right.transpose().tolist()

    def _are_independent(self, count: int) -> zeros.Answer:
        rows = self.basis.transpose()
        if count < rows.nrows():
            rows = submatrix(self.field, rows, range(count))
        return zeros.are_independent(self.field, rows)

    def rearranged(self) -> tuple[Self, Self, Self]:
        return (
            replace(self, matrix=self.form, form=self.matrix),
            replace(self, basis=self.basis.transpose()),
            replace(self, form=self.form.transpose()),
        )

    def vectors(self) -> tuple[Rows, Rows, Rows]:
        images = product(self.matrix, self.basis)
        return images.transpose().tolist(), self.basis.transpose().tolist(), self.form.tolist()

    def is_conjugate_of(self, other: Piece) -> bool:
        """Tell whether both are the same polynomials in conjugate roots, and so say the same."""
        if not isinstance(other, FieldPiece) or self.matrix is not other.matrix:
            return False
        if not (isinstance(self.field, Extension) and isinstance(other.field, Extension)):
            return False
        if zeros.may_hide_relations(self.field):  # the modulus may then be reducible
            return False
        return self.field.modulus == other.field.modulus and self._layers() == other._layers()

    def _layers(self) -> list[list[Matrix]]:
        return [FieldMatrix.of(matrix)._coefficients for matrix in (self.basis, self.form)]


@dataclass(frozen=True)
class TreePiece(Piece):
    """A piece whose entries are algebraic numbers that only a large field would hold."""

    matrix: _Trees
    basis: _Trees
    form: _Trees
    columns: Sequence[int]

    def _sides(self) -> tuple[Rows, Rows]:
        return _product_columns(self.matrix, self.basis), _product_columns(self.basis, self.form)

    def _are_independent(self, count: int) -> bool:
        rows = _transposed(self.basis)[:count]
        for bits in (128, 2048):
            with precision(bits):
                balls = acb_mat([[enclose(tree.node_of(x), {}, bits) for x in row] for row in rows])
                if not (balls * balls.conjugate().transpose()).det().contains(0):
                    return True
        while rows:  # they look dependent: eliminate exactly, and without division
            checkpoint()
            first, *rest = rows
            pivot = next((j for j, x in enumerate(first) if x), None)
            if pivot is None:
                return False
            rows = [[a * first[pivot] - b * row[pivot] for a, b in zip(row, first)] for row in rest]
        return True

    def rearranged(self) -> tuple[Self, Self, Self]:
        return (
            replace(self, matrix=self.form, form=self.matrix),
            replace(self, basis=_transposed(self.basis)),
            replace(self, form=_transposed(self.form)),
        )

    def vectors(self) -> tuple[Rows, Rows, Rows]:
        return _product_columns(self.matrix, self.basis), _transposed(self.basis), self.form


def _transposed(rows: _Trees) -> _Trees:
    return list(zip(*rows, strict=True))


def _product_columns(left: _Trees, right: _Trees) -> _Trees:
    return [
        [sum((a * b for a, b in zip(row, column, strict=True)), TreeNumber(0)) for row in left]
        for column in _transposed(right)
    ]


def piece_of(matrix: Operator, basis: Table, form: Table, columns: Sequence[int]) -> Piece:
    """Return the piece for some columns of P, outside which their columns of J are zero."""
    rows = (*basis, *(form[i] for i in columns))
    return _piece(matrix, [row[j] for row in rows for j in columns], columns)


def piece_of_one_eigenvalue(
    matrix: Operator, basis: Table, form: Table, columns: Sequence[int]
) -> Piece:
    """Return the piece of one eigenvalue, or of one pair in a real form.

    Where a pair's columns u and v are the parts of our own numbers, the piece has u + i v in their
    place. That needs the field of one root, and not that of two.
    """
    corner = form[columns[0]][columns[1]] if len(columns) > 1 else None
    if isinstance(corner, Part) and len(columns) % 2 == 0:
        pairs = list(zip(columns[::2], columns[1::2], strict=True))
        rows = (*basis, *(form[i] for i in columns[::2]))
        wholes = [_whole(row[u], row[v]) for row in rows for u, v in pairs]
        entries = [x for x in wholes if x is not None]
        diagonal = entries[matrix.n * len(pairs) :: len(pairs) + 1]
        if len(entries) == len(wholes) and all(x == diagonal[0] for x in diagonal):
            return _piece(matrix, entries, columns[::2])
    return piece_of(matrix, basis, form, columns)


def _whole(real: Entry, imaginary: Entry) -> Scalar | None:
    if isinstance(real, tuple) or isinstance(imaginary, tuple):
        return None
    return whole_of(real, imaginary)


def _piece(matrix: Operator, entries: Sequence[Entry], columns: Sequence[int]) -> Piece:
    """Return a piece, given the entries of its basis and then those of its form, row by row."""
    n, width, exact = matrix.n, len(columns), matrix.exact
    values: Sequence[Scalar]
    if (field := _own_field(matrix.field, entries)) is not None:
        values = list(map(field, cast(Sequence[Scalar], entries)))  # a field holds no tree
    elif (trees := _as_trees([*exact.entries(), *entries])) is not None:
        rows = [trees[k : k + width] for k in range(n * n, len(trees), width)]
        return TreePiece(
            [trees[i * n : (i + 1) * n] for i in range(n)], rows[:n], rows[n:], columns
        )
    else:
        field, values = in_one_field([*exact.entries(), *entries])
        exact, values = field.matrix(n, n, values[: n * n]), values[n * n :]
    basis = field.matrix(n, width, values[: n * width])
    return FieldPiece(field, exact, basis, field.matrix(width, width, values[n * width :]), columns)


def _own_field(base: Field, entries: Sequence[Entry]) -> Field | None:
    """Return the field of A, or that of one root over it, if all the entries are written in it."""
    root = next((x for x in entries if isinstance(x, Element) and x._field != base), None)
    if root is not None and root._field.base != base:
        return None
    field = base if root is None else root._field
    return field if all(map(field.holds, entries)) else None


def _as_trees(values: Sequence[Entry]) -> list[TreeNumber] | None:
    """Return values as trees, if they are algebraic numbers that need a large field."""
    if not all(isinstance(x, int | fmpz | fmpq | tuple | AlgebraicNumber) for x in values):
        return None
    nodes = [tree.node_of(x) for x in values]
    if all(map(is_algebraic, nodes)) and degree_bound(nodes) > _SMALL_DEGREE:
        return list(map(TreeNumber, nodes))
    return None
