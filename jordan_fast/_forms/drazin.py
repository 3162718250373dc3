"""The Drazin inverse needs only the chains at 0, and never finds the other eigenvalues."""

from __future__ import annotations

from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.left_chains import left_inverse
from jordan_fast._linalg.restriction import dense_of
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.commuting import check_drazin_inverse
from jordan_fast._proof.derived import must_hold
from jordan_fast._runtime.limits import check_size
from jordan_fast._runtime.time_limits import begin_stage


def drazin_inverse(matrix: Operator, settings: Settings) -> Matrix:
    """Return (A + E)^-1 (I - E), where E is the spectral projector of 0."""
    field, n = matrix.field, matrix.n
    check_size(n)
    found = driver.some_chains(matrix, [field.poly([0, 1])], settings)
    if found.P.width == n:
        return field.matrix(n, n)
    left, projector, exact = field.matrix(0, n), field.matrix(n, n), matrix.exact
    if found.chains:
        left = dense_of(left_inverse(found))
        projector = dense_of(found.P) * left
    begin_stage("inverting")
    rest = field.identity(n) - projector
    inverse = (exact + projector).solve(rest)
    with must_hold():
        check_drazin_inverse(exact, inverse, rest, left)
    return inverse
