"""The public functions that solve X^k = A and exp(X) = A."""

from __future__ import annotations

import numbers
from typing import TYPE_CHECKING, Unpack

import numpy as np
from flint import fmpz

from jordan_fast import InputError
from jordan_fast._forms.roots.census import Census, has_a_real_logarithm
from jordan_fast._forms.roots.signs import has_real_entries
from jordan_fast._functions.roots import MatrixRoots
from jordan_fast._functions.symbolic import logarithm, scaled
from jordan_fast._functions.symbolic.matrix_functions import Job
from jordan_fast._input.arguments import MatrixLike, Options, read_scaled_job
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import bounded

if TYPE_CHECKING:
    import sympy


def _order(k: object) -> int:
    if isinstance(k, bool) or not isinstance(k, numbers.Integral | fmpz):
        raise InputError(
            f"k must be a whole number, such as 3 for the cube roots, not {excerpt(repr(k))}; "
            "for a fractional power, use matrix_power"
        )
    if int(k) < 1:
        advice = "every X has X^0 = I" if k == 0 else "for X^-k = A, take the roots of A's inverse"
        raise InputError(f"k must be 1 or more; {advice}")
    return int(k)


@bounded
def matrix_roots(
    A: MatrixLike, k: int = 2, *, real: bool = False, **options: Unpack[Options]
) -> MatrixRoots:
    """Return the X with X^k = A, one from each similarity class.

    Every other root is S X S^-1, for one of these and an invertible S that commutes with A. The
    call counts them from the block sizes alone. Each is built and proved when it is read; to bound
    that work, read it inside `within`.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        k: The order of the roots, 1 or more.
        real: Whether only the real roots are wanted.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        A `MatrixRoots`, which is a sequence of SymPy matrices. Over a finite field they are our own
        matrices, and lie in that field. If it is empty, it is proved that A has no root. With
        parameters, it holds for their general values.

    Raises:
        InputError: A, k or an option cannot be read. Or real roots are wanted over a finite field,
            or depend on signs of parameters that are not declared.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> roots = matrix_roots([[1, 3], [0, 4]])
        >>> len(roots), roots[0].tolist()
        (4, [[1, 1], [0, 2]])
        >>> len(matrix_roots([[0, 1], [0, 0]]))
        0
    """
    order = _order(k)
    if not isinstance(real, bool | np.bool_):
        raise InputError(f"real= must be True or False, not {excerpt(repr(real))}")
    matrix, settings, scaling = read_scaled_job(A, options)
    settings.check()
    job, census = Job(matrix, settings), None
    if not real or has_real_entries(matrix):
        census = Census(matrix.field, job.chains, order, bool(real))
    return MatrixRoots(job, scaling, order, census)


@bounded
def real_logarithm(A: MatrixLike, **options: Unpack[Options]) -> sympy.Matrix | None:
    """Return a real X with exp(X) = A. It is the principal logarithm, where that is real.

    There is one just if A is real and invertible, and each Jordan block of a negative eigenvalue
    occurs an even number of times.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        **options: `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`, `progress`
            and `timeout`, as for `jordan_form`. A `modulus` is refused.

    Returns:
        A SymPy matrix, or None if it is proved that there is none. With parameters, it holds for
        their general real values.

    Raises:
        InputError: A cannot be read or is over a finite field, or the answer depends on signs of
            parameters that are not declared.
        MissingExtraError: SymPy is not installed.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> real_logarithm([[-1, 0], [0, -1]]).tolist()
        [[0, -pi], [pi, 0]]
        >>> real_logarithm([[-1, 1], [0, -1]]) is None
        True
    """
    matrix, settings, scaling = read_scaled_job(A, options)
    settings.check()
    matrix.field.require_complex("a logarithm needs real numbers; leave out the modulus")
    job = Job(matrix, settings)
    if not (has_real_entries(matrix) and has_a_real_logarithm(matrix.field, job.chains)):
        return None
    found = logarithm.real_logarithm(job.decomposition)
    return scaled.carried_back(job, scaling, lambda _: found) if scaling else found
