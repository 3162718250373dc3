"""What the code from `lambdify` calls for a sum over roots."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Sequence
from itertools import combinations

import mpmath
import numpy as np
from numpy.typing import ArrayLike, NDArray

from jordan_fast._runtime.errors import outside_the_package

_NOISE = 2.0**-40  # an imaginary part below this share of the terms comes from rounding
# From 1.4 on, mpmath wants to be told the order of the coefficients.
_DESCENDING = {"asc": False} if "asc" in inspect.signature(mpmath.polyroots).parameters else {}
_DOUBLINGS = 8
_NEAR = 0.05  # two roots are near if their gap is this share of the largest root
_TOLERANCE = 1e-6  # of a sum near such roots


def total(terms: Sequence[ArrayLike]) -> NDArray[np.generic]:
    """Add up terms. The sum is real if the imaginary parts cancel."""
    stacked = np.array(np.broadcast_arrays(*terms), complex)
    found, size = stacked.sum(axis=0), np.abs(stacked).sum(axis=0)
    return np.real(found) if np.all(~(np.abs(found.imag) > _NOISE * size)) else found  # type: ignore[no-any-return]


def numpy_sum(
    summand: Callable[[NDArray[np.complex128]], ArrayLike], coefficients: Sequence[ArrayLike]
) -> NDArray[np.generic]:
    """Sum over the roots of a polynomial whose coefficients, from the highest, may be arrays."""
    lead, *others = np.broadcast_arrays(*coefficients)
    degree = len(others)
    companion = np.zeros((*lead.shape, degree, degree), complex) + np.eye(degree, k=-1)
    companion[..., 0, :] = np.stack([-c / lead for c in others], axis=-1)
    roots = np.moveaxis(np.linalg.eigvals(companion), -1, 0)
    result = total([summand(root) for root in roots])
    gaps = [abs(first - second) for first, second in combinations(roots, 2)]
    size = abs(roots).max(axis=0)
    is_crowded = np.min(gaps, axis=0) <= _NEAR * size if gaps else False
    if not np.any(is_crowded):
        return result
    # Near roots are ill conditioned, and their terms cancel. So see what an error in each one does.
    with np.errstate(all="ignore"):
        error = np.zeros(np.shape(result))
        for k, root in enumerate(roots):
            slope = np.prod(root - np.delete(roots, k, axis=0), axis=0)
            shift = 2**degree * np.finfo(float).eps * size**degree / np.abs(slope)
            error += np.abs(np.subtract(summand(root + shift), summand(root)))
        is_lost = is_crowded & ~(error <= _TOLERANCE * np.maximum(np.abs(result), 1))
    if np.any(is_lost):
        warnings.warn(
            "two roots meet here, or nearly, so doubles cannot give this sum, and it is nan; use "
            'lambdify\'s "mpmath" near such a point, or put the values into the matrix',
            RuntimeWarning,
            outside_the_package(),
        )
    return np.where(is_lost, np.nan, result)[()]


def mpmath_sum(
    summand: Callable[[mpmath.mpc], mpmath.mpc], coefficients: Callable[[], Sequence[mpmath.mpc]]
) -> mpmath.mpc:
    """Sum over the roots in mpmath.

    The terms may cancel, so the precision rises until the sum settles.
    """
    found, bits = mpmath.inf, mpmath.mp.prec
    for doubling in range(_DOUBLINGS):
        with mpmath.workprec((bits + 64) << doubling):
            steps, extra = 200 + mpmath.mp.prec, mpmath.mp.prec
            roots = mpmath.polyroots(coefficients(), steps, extraprec=extra, **_DESCENDING)
            terms, previous = [summand(root) for root in roots], found
            found = mpmath.fsum(terms)
            noise = mpmath.ldexp(mpmath.fsum(terms, absolute=True), 32 - mpmath.mp.prec)
            has_settled = abs(found - previous) <= mpmath.ldexp(abs(found), -bits)
            is_still_noise = doubling > 0 and abs(found) < noise
            if has_settled or is_still_noise:
                break
    return +mpmath.chop(mpmath.re(found), noise) if abs(mpmath.im(found)) <= noise else +found
