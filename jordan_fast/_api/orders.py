"""The public function that finds the period of a matrix's powers."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from typing import SupportsIndex, Unpack

from flint import fmpz

from jordan_fast import InputError
from jordan_fast._forms.orders import search
from jordan_fast._input.arguments import MatrixLike, Options, read_scaled_job
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import bounded


def _known(factors: object) -> list[int]:
    if isinstance(factors, str | bytes) or not isinstance(factors, Iterable):
        raise InputError("factors= must be a list of whole numbers, such as [641, 6700417]")
    known = []
    for factor in factors:
        if isinstance(factor, bool) or not isinstance(factor, numbers.Integral | fmpz):
            raise InputError(f"factors= holds {excerpt(repr(factor))}; give whole numbers")
        if int(factor) < 1:
            raise InputError("factors= holds a number below 1; give positive ones")
        known.append(int(factor))
    return known


@bounded
def multiplicative_order(
    A: MatrixLike, *, factors: Iterable[SupportsIndex] = (), **options: Unpack[Options]
) -> int | None:
    """Return the least k > 0 with A^k = I, which is the period of A's powers.

    Over GF(q), an eigenvalue of degree d has an order that divides q^d - 1. Only the parts of that
    number which the order meets are factored, but they may be too hard. The error then names one.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        factors: Numbers to try as factors of q^d - 1, as from a table. They are not trusted.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        The order, or None if it is proved that there is none. With parameters, it is the least k
        that serves all their values.

    Raises:
        InputError: A or an option cannot be read, or A's functions leave the answer in doubt.
        LimitError: There is no `timeout`, and a minute has not been enough to split a number.
        TimeLimitError: `timeout` has passed.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> multiplicative_order([[0, -1], [1, 1]])
        6
        >>> multiplicative_order([[0, 1], [1, 1]], modulus=5)
        20
        >>> multiplicative_order([[1, 1], [0, 1]]) is None
        True
    """
    known = _known(factors)
    matrix, settings, _ = read_scaled_job(A, options)  # a similar matrix has the same order
    settings.check()
    return search.multiplicative_order(matrix, settings, known)
