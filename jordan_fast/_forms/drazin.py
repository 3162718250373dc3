"""The Drazin inverse inverts A where it can be inverted, and is zero where A is nilpotent.

With E the spectral projector of the eigenvalue 0, the matrix A + E is invertible, and agrees with A
on the kernel of E. So the Drazin inverse is (A + E)^-1 (I - E). That needs only the chains at 0,
and the other eigenvalues are never found. For A = diag(2, 0), it is diag(1/2, 1) diag(1, 0).

It is also (c A + E)^-1 c (I - E), for any c but zero. So A need not be divided by its denominator.
"""

from __future__ import annotations

from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.left_chains import dense_left_inverse
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.operator import Operator
from jordan_fast._proof import guarded
from jordan_fast._proof.commuting import check_drazin_inverse
from jordan_fast._proof.derived import must_hold
from jordan_fast._runtime.limits import check_size
from jordan_fast._runtime.time_limits import begin_stage


def drazin_inverse(matrix: Operator, settings: Settings) -> Matrix:
    """Return the proved Drazin inverse, as a dense n x n matrix."""
    field, n = matrix.field, matrix.n
    check_size(n)
    at_zero = driver.some_chains(matrix, [field.poly([0, 1])], settings)
    if at_zero.P.width == n:  # A is nilpotent
        return field.matrix(n, n)
    if at_zero.chains:
        basis = guarded.dense_copy(at_zero.P)
        left_chains = dense_left_inverse(at_zero, basis)
        projector = exact.product(basis, left_chains)
    else:
        left_chains, projector = field.matrix(0, n), field.matrix(n, n)
    begin_stage("inverting")
    complementary = field.identity(n) - projector
    multiple, scale = matrix.multiple()
    sides = complementary if scale == 1 else complementary * scale
    inverse = exact.solve(multiple + projector, sides)
    with must_hold():
        check_drazin_inverse(multiple, inverse, sides, left_chains)
    return inverse
