"""Exact matrices become balls here, and a ball of f(A) is put between its sides."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

import numpy as np
from flint import fmpq_mat

from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, ball
from jordan_fast._expressions.precise import acb, acb_mat, arb_mat, bare, precision
from jordan_fast._functions.numeric.doubles import Mask
from jordan_fast._linalg.dense import entries_of
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._operators.realization import Realization
from jordan_fast._proof import guarded
from jordan_fast._runtime.time_limits import checkpoint, stoppable

Balls: TypeAlias = "arb_mat | acb_mat"
Pattern: TypeAlias = tuple[Mask, Mask]  # where the real and the imaginary parts may be nonzero


def enclosed(exact: Matrix, field: Field, bits: int) -> Balls:
    if isinstance(exact, fmpq_mat):
        return arb_mat(exact)
    entries = [ball(x, bits) for x in stoppable(entries_of(exact))]
    balls = acb_mat(exact.nrows(), exact.ncols(), entries)
    return balls.real if field.is_real else balls


def enclosed_eigenvalue(value: Scalar, bits: int) -> acb:
    """Enclose a number. A real one stays real, since a ball across a branch cut never shrinks."""
    found = ball(value, bits)
    return acb(found.real) if isinstance(value, AlgebraicNumber) and value.is_real else found


def pattern_of(balls: Balls) -> Pattern:
    shape, entries = (balls.nrows(), balls.ncols()), bare(balls).entries()
    return (
        np.array([not x.real.is_zero() for x in entries], bool).reshape(shape),
        np.array([not x.imag.is_zero() for x in entries], bool).reshape(shape),
    )


class Sides(NamedTuple):
    """The exact C and B of a product C f(A) B, which is rounded only after they are applied."""

    field: Field
    left: Matrix
    right: Matrix

    @classmethod
    def of(cls, realization: Realization) -> Sides:
        left, right = map(guarded.dense_copy, (realization.left, realization.right))
        return cls(realization.field, left, right)

    def enclosed(self, bits: int) -> tuple[Balls, Balls]:
        return enclosed(self.left, self.field, bits), enclosed(self.right, self.field, bits)

    def around(self, middle: Balls, bits: int) -> acb_mat:
        left, right = self.enclosed(bits)
        rows = acb_mat(left) * acb_mat(middle)
        checkpoint()
        return rows * acb_mat(right)

    def pattern_around(self, middle: Pattern) -> Pattern:
        with precision(64):
            left, right = map(pattern_of, self.enclosed(64))
        return _product(_product(left, middle), right)


def _product(first: Pattern, second: Pattern) -> Pattern:
    (a, b), (c, d) = first, second
    return _reached(a, c) | _reached(b, d), _reached(a, d) | _reached(b, c)


def _reached(first: Mask, second: Mask) -> Mask:
    """Multiply two masks. A product of floats would call the BLAS, which aborts without memory."""
    rows = np.packbits(second, axis=1)
    unions = np.zeros((len(first), rows.shape[1]), np.uint8)
    for i in stoppable(range(len(first))):
        unions[i] = np.bitwise_or.reduce(rows[first[i]], axis=0)
    return np.unpackbits(unions, axis=1, count=second.shape[1]).astype(bool)
