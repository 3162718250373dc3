"""A joint component is one common generalized eigenspace, which stands for its conjugates too."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from jordan_fast._linalg.field import Extension, Field
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.subspaces import GrowingSpan, of_rows, stacked
from jordan_fast._linalg.types import Matrix, Scalar


class JointComponent(NamedTuple):
    """This has columns Q with A_k Q = Q forms[k], over the field that its eigenvalues generate."""

    base: Field
    extension: Extension | None  # None if the eigenvalues are in the matrices' own field
    basis: Matrix
    forms: Sequence[Matrix]

    @property
    def field(self) -> Field:
        return self.extension or self.base

    @property
    def degree(self) -> int:
        return 1 if self.extension is None else self.extension.degree

    @property
    def size(self) -> int:
        return self.basis.ncols()

    @property
    def eigenvalues(self) -> list[Scalar]:
        return [form[0, 0] for form in self.forms]

    def times(self, matrix: Matrix) -> Matrix:
        """Return a matrix over the base, times Q."""
        if self.extension is None:
            return matrix * self.basis
        return FieldMatrix.of(self.basis).__rmul__(matrix)

    def rational_rows(self) -> Matrix:
        """Return rows over the base that span the same space as Q and its conjugates."""
        layers = FieldMatrix.of(self.basis)._coefficients if self.extension else [self.basis]
        return stacked(self.base, [layer.transpose() for layer in layers])

    def conjugate(self, value: Scalar, root: int) -> Scalar:
        return value if self.extension is None else self.extension.conjugate(value, root)


def relations_of(
    base: Field, extension: Extension | None, values: Sequence[Scalar]
) -> tuple[list[list[Scalar]], int]:
    """Return each value's minimal polynomial over those before it, and the degree of them all.

    It is written in the monomials of the tower, so conjugate tuples get the same lists.
    """
    if extension is None:
        return [[-value, base(1)] for value in values], 1
    monomials, found = [extension(1)], []
    for value in values:
        factors = [value] * (extension.degree // len(monomials))
        *lower, top = accumulate(factors, operator.mul, initial=extension(1))
        products = [x * power for power in lower for x in monomials]
        rows = of_rows(base, [*map(extension.coordinates, [*products, top])], extension.degree)
        kept, relations = GrowingSpan(base).add(rows)
        found.append([relations[0, j] for j in range(len(kept) + 1)])
        monomials = products[: len(kept)]
    return found, len(monomials)
