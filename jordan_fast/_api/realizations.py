"""The public function that cuts a linear system down to what its inputs and outputs see."""

from __future__ import annotations

from typing import Unpack

from jordan_fast._forms.realizations import minimal
from jordan_fast._functions.sides import Side, read_sides, without_charpoly
from jordan_fast._input.arguments import MatrixLike, Options, read_job
from jordan_fast._proof import guarded
from jordan_fast._runtime.time_limits import bounded
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.wrapping import handed_out, handed_out_copy


@bounded
def minimal_realization(
    A: MatrixLike, B: Side, C: Side, **options: Unpack[Options]
) -> tuple[Matrix, Matrix, Matrix]:
    """Return (A, B, C) of the least size with the same transfer function C (s I - A)^-1 B.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        B: The inputs: a matrix with A's number of rows, a vector, or the index of a column.
        C: The outputs: a matrix with A's number of columns, a vector, or the index of a row.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        Three dense matrices, over the field that the given ones generate. A system that is minimal
        comes back as it is. With parameters, the result holds for their general values.

    Raises:
        InputError: A matrix or an option cannot be read, or the shapes do not fit.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> minimal_realization([[-1, 0, 0], [0, -2, 0], [0, 0, -3]], [1, 1, 0], [5, 0, 1])
        ([-1], [1], [5])
    """
    matrix, settings = read_job(A, options)
    settings.check()
    whole = read_sides(A, matrix, C, B, options, names=("C", "B"))
    without_charpoly(matrix, settings)
    least = minimal(whole)
    inputs, outputs = (handed_out(guarded.dense_copy(side)) for side in (least.right, least.left))
    return handed_out_copy(least.matrix.exact), inputs, outputs
