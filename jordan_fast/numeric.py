"""These functions give exp, log, roots and powers as NumPy arrays, right to an ulp or two.

They come from ball arithmetic, on the matrix itself or on its proved Jordan form, whichever is
quicker. So a defective matrix is as safe as any.
An array is real when the answer is real. SymPy is not needed.
"""

from __future__ import annotations

from typing import Unpack as _Unpack

from flint import fmpq as _fmpq

from jordan_fast._forms import power_limits as _limits
from jordan_fast._functions.numeric import arrays as _arrays
from jordan_fast._functions.numeric import functions as _functions
from jordan_fast._functions.sides import Side as _Side
from jordan_fast._input import arguments as _arguments
from jordan_fast._runtime.time_limits import bounded as _bounded

__all__ = ["expm", "logm", "matrix_power", "sqrtm"]


@_bounded
def expm(
    A: _arguments.MatrixLike,
    t: _arguments.Numbers = 1,
    *,
    left: _Side = None,
    right: _Side = None,
    **options: _Unpack[_arguments.Options],
) -> _arrays.Array:
    """Return exp(A t).

    Args:
        A: A square matrix of exact numbers.
        t: Any number, or an array of them, whose axes come first in the result. A float is taken
            at its exact value. `math.inf` gives the limit.
        left: A matrix, a vector, or the index or label of a row. It multiplies from the left.
        right: The same for a column, from the right. Only what both sides see of A counts.
        **options: `floats`, `charpoly`, `threads`, `executor`, `progress` and `timeout`, as for
            `jordan_form`.

    Returns:
        An array of shape `(*t.shape, n, n)`. A side puts its number of vectors for its n.

    Raises:
        InputError: A or t cannot be read, or the limit does not exist.

    Examples:
        >>> expm([[-1, 1], [0, -1]], [0, 1]).round(4).tolist()
        [[[1.0, 0.0], [0.0, 1.0]], [[0.3679, 0.3679], [0.0, 0.3679]]]
    """
    return _arrays.array_of(
        A, left, right, options, lambda of_A: of_A.at("t", t, _functions.Exponential, _limits.FLOW)
    )


@_bounded
def matrix_power(
    A: _arguments.MatrixLike,
    k: _arguments.Numbers,
    *,
    left: _Side = None,
    right: _Side = None,
    **options: _Unpack[_arguments.Options],
) -> _arrays.Array:
    """Return A^k, with the principal power of each eigenvalue.

    Args:
        A: A square matrix of exact numbers.
        k: Any number, or an array of them, whose axes come first in the result. A float is taken
            at its exact value, so give `Fraction(1, 12)` for a root. `math.inf` gives the limit.
        left: A matrix, a vector, or the index or label of a row. It multiplies from the left.
        right: The same for a column, from the right. Only what both sides see of A counts.
        **options: `floats`, `charpoly`, `threads`, `executor`, `progress` and `timeout`, as for
            `jordan_form`.

    Returns:
        An array of shape `(*k.shape, n, n)`. A side puts its number of vectors for its n.

    Raises:
        InputError: A or k cannot be read, or the power or the limit does not exist.

    Examples:
        >>> matrix_power([[0.5, 0.5], [0.25, 0.75]], float("inf")).round(4).tolist()
        [[0.3333, 0.6667], [0.3333, 0.6667]]
    """
    return _arrays.array_of(
        A, left, right, options, lambda of_A: of_A.at("k", k, _functions.Power, _limits.POWERS)
    )


@_bounded
def sqrtm(
    A: _arguments.MatrixLike,
    *,
    left: _Side = None,
    right: _Side = None,
    **options: _Unpack[_arguments.Options],
) -> _arrays.Array:
    """Return the principal square root.

    Args:
        A: A square matrix of exact numbers.
        left: A matrix, a vector, or the index or label of a row. It multiplies from the left.
        right: The same for a column, from the right. Only what both sides see of A counts.
        **options: `floats`, `charpoly`, `threads`, `executor`, `progress` and `timeout`, as for
            `jordan_form`.

    Returns:
        An n x n array. A side puts its number of vectors for its n.

    Raises:
        InputError: A cannot be read, or has no primary root. The message says if it has any other.

    Examples:
        >>> sqrtm([[4, 1], [0, 4]]).tolist()
        [[2.0, 0.25], [0.0, 2.0]]
    """
    return matrix_power(A, _fmpq(1, 2), left=left, right=right, **options)


@_bounded
def logm(
    A: _arguments.MatrixLike,
    *,
    left: _Side = None,
    right: _Side = None,
    **options: _Unpack[_arguments.Options],
) -> _arrays.Array:
    """Return the principal logarithm. A negative eigenvalue gets the imaginary part pi.

    Args:
        A: A square matrix of exact numbers.
        left: A matrix, a vector, or the index or label of a row. It multiplies from the left.
        right: The same for a column, from the right. Only what both sides see of A counts.
        **options: `floats`, `charpoly`, `threads`, `executor`, `progress` and `timeout`, as for
            `jordan_form`.

    Returns:
        An n x n array. A side puts its number of vectors for its n.

    Raises:
        InputError: A cannot be read, or is singular.

    Examples:
        >>> logm([[1, 3], [0, 1]]).tolist()
        [[0.0, 3.0], [0.0, 0.0]]
    """
    return _arrays.array_of(A, left, right, options, lambda of_A: of_A.of(_functions.Logarithm()))
