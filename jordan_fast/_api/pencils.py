"""The Kronecker form of a pencil A - s B."""

from __future__ import annotations

from contextlib import closing
from typing import Unpack

from jordan_fast._engine import driver
from jordan_fast._forms.pencils.reduction import reduction_of
from jordan_fast._forms.pencils.transformations import Derived
from jordan_fast._input.arguments import MatrixLike, Options, reading_of, settings_of
from jordan_fast._input.several import (
    check_same_shapes,
    common_dense_matrices,
)
from jordan_fast._linalg.pencil import Pencil
from jordan_fast._operators.choice import operator_of
from jordan_fast._results.kronecker import KroneckerForm
from jordan_fast._runtime.progress import Stages
from jordan_fast._runtime.time_limits import bounded


@bounded
def kronecker_form(A: MatrixLike, B: MatrixLike, **options: Unpack[Options]) -> KroneckerForm:
    """Return the Kronecker form of the pencil A - s B, which is Weierstrass's if it is regular.

    Args:
        A: A matrix of any shape, of exact numbers or formulas, in any container.
        B: Another of the same shape. They are read over the field that both generate.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`. `charpoly` is that of the finite part.

    Returns:
        A `KroneckerForm`. With parameters, it holds for their general values.

    Raises:
        InputError: A, B or an option cannot be read, or the shapes differ.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> form = kronecker_form([[2, 0, 0], [0, 1, 0], [0, 0, 1]],
        ...                       [[1, 0, 0], [0, 0, 1], [0, 0, 0]])
        >>> form.eigenvalues, form.infinite, form.index
        ({2: 1}, [2], 2)
    """
    field, matrices = common_dense_matrices(
        {"A": A, "B": B}, reading_of(options), on_one_space=True
    )
    check_same_shapes({name: (m.nrows(), m.ncols()) for name, m in zip("AB", matrices)})
    pencil = Pencil(*matrices)
    with closing(Stages(options.get("progress"))) as report:
        reduction = reduction_of(field, pencil, report)
    finite = reduction.right.finite
    matrix = operator_of(field, field.matrix(0, 0) if finite is None else finite)
    found = driver.decompose(matrix, settings_of(matrix, options))
    derived = Derived(field, pencil, reduction, found)
    return KroneckerForm(field, pencil, reduction.partition, found.chains, derived)
