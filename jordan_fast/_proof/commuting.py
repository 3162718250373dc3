"""The proofs of a Drazin inverse, and of a basis of the solutions of A X = X B.

Both are derived from proved chains, and both are checked by their defining equations, with plain
exact products.
"""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.subspaces import is_zero, of_rows
from jordan_fast._linalg.types import Matrix
from jordan_fast._runtime.errors import Refuted


def check_drazin_inverse(matrix: Matrix, inverse: Matrix, projector: Matrix, left: Matrix) -> None:
    """Check X, given the proved left chains L at 0 (k x n) and the projector on their kernel.

    A is invertible on that kernel. L X = 0 puts the columns of X in it, and A X then fixes them.
    The matrix and the projector may both be given times one nonzero number.
    """
    if exact.product(matrix, inverse) != projector:
        raise Refuted("A X is not the projector away from the eigenvalue 0")
    if not is_zero(exact.product(left, inverse)):
        raise Refuted("X has a part at the eigenvalue 0")


def check_intertwiner(first: Matrix, second: Matrix, solution: Matrix) -> None:
    """Check A X = X B, for an m x m matrix A and an n x n matrix B."""
    if not exact.are_equal_products((first, solution), (solution, second)):
        raise Refuted("A X differs from X B")


def check_intertwiners(
    field: Field, first: Matrix, second: Matrix, basis: Sequence[Matrix], dimension: int
) -> None:
    """Check anyone's basis, given the dimension that the proved block sizes imply."""
    shape = first.nrows(), second.nrows()
    if len(basis) != dimension or any((X.nrows(), X.ncols()) != shape for X in basis):
        raise Refuted(f"a basis has {dimension} matrices, each {shape[0]} x {shape[1]}")
    for solution in basis:
        check_intertwiner(first, second, solution)
    # Each matrix becomes one long row.
    rows = of_rows(field, [solution.entries() for solution in basis], shape[0] * shape[1])
    if basis and not field.has_independent_rows(rows):
        raise Refuted("the matrices of the basis are dependent")
