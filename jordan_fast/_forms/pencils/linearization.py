"""A matrix polynomial A_0 + A_1 s + ... + A_d s^d is answered by its companion pencil.

The pencil acts on the stack of x, s x, ..., s^(d-1) x. For d = 3:

        |  0    I    0  |        | I  0   0  |
    A = |  0    0    I  |    B = | 0  I   0  |
        | -A_0 -A_1 -A_2|        | 0  0  A_3 |

Whatever the shape, it has the polynomial's finite and infinite blocks, and (d - 1) n more ones in
its Smith form. The top n rows of its Jordan chains are the X of a Jordan pair.
"""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._forms.pencils.finite_part import FinitePart
from jordan_fast._forms.pencils.reduction import Reduction
from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain, block_matrix, invariant_parts
from jordan_fast._linalg.dense_or_sparse import DenseOrSparse
from jordan_fast._linalg.field import EntryField, Field
from jordan_fast._linalg.pencil import StoredPencil
from jordan_fast._linalg.subspaces import submatrix
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._proof.audit import random_rows
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.matrix_polynomials import (
    check_companion_pencil,
    check_independent_chains,
    check_jordan_pair,
    check_smith_form,
)
from jordan_fast._runtime.caching import cached_property


class MatrixPolynomial:
    """The terms of a polynomial, the constant first, and what its companion pencil proves."""

    def __init__(self, field: EntryField, terms: Sequence[DenseOrSparse]) -> None:
        self.field, self.terms, self.shape = field, terms, stored.shape(terms[0])
        self.degree = len(terms) - 1
        # A constant has the finite blocks of itself plus 0 s, and no infinite ones.
        self._terms = (
            terms if self.degree else [*terms, stored.zero(field, *self.shape, like=terms[0])]
        )
        pencil = _companion_pencil(field, self._terms)
        with must_hold():
            check_companion_pencil(field, self._terms, pencil)
        self.finite = FinitePart(Reduction(field, pencil))

    @property
    def normal_rank(self) -> int:
        reduction = self.finite.reduction
        return reduction.partition.normal_rank - (reduction.pencil.shape[0] - self.shape[0])

    @property
    def is_regular(self) -> bool:
        return self.shape == (self.normal_rank, self.normal_rank)

    @property
    def infinite(self) -> Sequence[int]:
        return self.finite.reduction.partition.infinite if self.degree else ()

    @property
    def eigenvalue_count(self) -> int:
        """The number of finite eigenvalues, with their multiplicities."""
        return self.finite.reduction.partition.finite

    @property
    def chains(self) -> Sequence[Chain]:
        return self.finite.chains

    @cached_property
    def invariant_factors(self) -> list[Poly]:
        """The nonzero diagonal of Smith's form."""
        field = self.field
        factors = [
            field.product_of_powers([(part.factor, part.size) for part in parts])
            for parts in invariant_parts(self.chains)
        ]
        diagonal = [field.poly([1])] * (self.normal_rank - len(factors)) + factors
        with must_hold():
            check_smith_form(field, diagonal, self.normal_rank, self.chains)
        return diagonal

    @cached_property
    def X(self) -> Matrix:
        """For a regular polynomial, the X that pairs with the rational form of the finite part."""
        found, n = self.finite.decomposition, self.shape[1]
        top = submatrix(self.field, self.finite.basis, None, range(n)).transpose()
        vectors = exact.product(top, found.P)
        # The pencil's proof gives the equation, so random rows of it guard this last product.
        probe = random_rows(self.field, n)
        with must_hold():
            self._check([exact.product(probe, stored.dense(term)) for term in self._terms], vectors)
        return vectors

    def accept(self, vectors: Matrix) -> None:
        """Take anyone's X for a regular polynomial, or raise Refuted."""
        self._check([*map(stored.dense, self._terms)], vectors)
        vars(self)["X"] = vectors

    def _check(self, terms: Sequence[Matrix], vectors: Matrix) -> None:
        check_jordan_pair(terms, vectors, block_matrix(self.field, self.chains))
        check_independent_chains(self.field, vectors, self.chains)


def _companion_pencil(field: Field, terms: Sequence[DenseOrSparse]) -> StoredPencil:
    *lower, leading = terms
    n = stored.shape(leading)[1]
    width = n * len(lower)
    shift = stored.unit_rows(field, range(n, width), width, like=leading)
    identity = stored.unit_rows(field, range(width - n), width, like=leading)
    last_of_a = stored.negated(stored.side_by_side(field, lower))
    last_of_b = stored.widened(field, leading, range(width - n, width), width)
    return StoredPencil(
        stored.stacked(field, [shift, last_of_a]), stored.stacked(field, [identity, last_of_b])
    )
