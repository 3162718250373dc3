"""Whatever leaves the core for a user goes through `handed_out`."""

from __future__ import annotations

from typing import cast, overload

from jordan_fast._linalg import types as core
from jordan_fast._linalg.dense import DenseMatrix, copy_of, is_matrix
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.operands import UNLABELLED, Axes
from jordan_fast._values.polynomials import AnyPolynomial
from jordan_fast._values.scalar import Scalar
from jordan_fast._values.storage import Dense, Stored


@overload
def handed_out(value: Stored) -> Matrix: ...
@overload
def handed_out(value: core.Poly) -> AnyPolynomial: ...
@overload
def handed_out(value: core.Scalar) -> Scalar: ...
def handed_out(value: Stored | core.Poly | core.Scalar) -> Matrix | AnyPolynomial | Scalar:
    """Return a value of the core as users get it. Nobody else may hold a matrix: it is used up."""
    if is_matrix(value) or isinstance(value, Sparse):
        return Matrix._of(value)
    if type(value) in AnyPolynomial._kinds:
        return AnyPolynomial._of(cast(core.Poly, value))
    return Scalar._of(cast(core.Scalar, value))


def handed_out_copy(matrix: Dense, axes: Axes = UNLABELLED) -> Matrix:
    """Return a matrix that a result keeps. Nothing that a user does can change the kept one.

    An `ExactMatrix` copies itself before its first write, so only python-flint's are copied here.
    """
    return Matrix._of(matrix if isinstance(matrix, DenseMatrix) else copy_of(matrix), axes)
