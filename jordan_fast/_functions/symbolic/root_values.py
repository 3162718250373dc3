"""What the code from `lambdify` calls for a sum over roots."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from typing import TypeAlias

import mpmath
import numpy as np
from numpy.typing import ArrayLike, NDArray

from jordan_fast._expressions.balls import isolated_roots
from jordan_fast._expressions.precise import precision
from jordan_fast._notation.precise_code import evaluated, from_ball, to_ball
from jordan_fast._runtime.errors import outside_the_package

Parts: TypeAlias = Sequence[mpmath.mpc]  # the summand, and then the coefficients from the highest

_EPSILON = 2.0**-52
_NOISE = 2.0**-40  # an imaginary part below this share of the terms comes from rounding
_NUDGE = 2.0**-51
_TOLERANCE = 1e-8  # of a sum in doubles, relative to its size
_DOUBLINGS = 8
_CANCELLED = 8  # a sum that has lost this many times the wanted bits is taken to be zero


def total(terms: Sequence[ArrayLike]) -> NDArray[np.inexact]:
    """Add up terms. The sum is real if the imaginary parts cancel."""
    stacked = np.array(np.broadcast_arrays(*terms), complex)
    found, size = stacked.sum(axis=0), np.abs(stacked).sum(axis=0)
    return np.real(found) if np.all(~(np.abs(found.imag) > _NOISE * size)) else found  # type: ignore[no-any-return]


def numpy_sum(
    rough: Callable[..., Parts], precise: Callable[..., Parts], inputs: Sequence[ArrayLike]
) -> NDArray[np.inexact]:
    """Sum over the roots of a polynomial: in doubles, and in mpmath wherever those fail.

    Both functions take the inputs, which may be arrays, to the summand and the coefficients.
    """
    values = [np.asarray(value) for value in inputs]
    values = [value.astype(complex if np.iscomplexobj(value) else float) for value in values]
    with np.errstate(all="ignore"):
        result, error = _in_doubles(*rough(*values))
        # Cancellation in the coefficients or the weights shows when the last bits change.
        nudged = (value * (1 + (k + 3) * _NUDGE) for k, value in enumerate(values))
        error = error + abs(_in_doubles(*rough(*nudged))[0] - result)
        is_lost = ~(error <= _TOLERANCE * np.abs(result)) | np.isinf(result)
    if not np.any(is_lost):
        return result
    mended = np.array(result, complex)
    points = np.broadcast_arrays(mended, *values)[1:]
    with mpmath.workprec(53):
        for place in map(tuple, np.argwhere(is_lost)):
            point = [own[place].item() for own in points]
            mended[place] = complex(mpmath_sum(precise, point))
    return total([mended])[()]


def _in_doubles(
    summand: Callable[[NDArray[np.complex128]], ArrayLike], *coefficients: ArrayLike
) -> tuple[NDArray[np.inexact], NDArray[np.float64]]:
    """Return the sum and an estimate of its error. The highest coefficient comes first."""
    lead, *others = np.broadcast_arrays(*(np.asarray(c, complex) for c in coefficients))
    degree, row = len(others), np.stack([-c / lead for c in others], axis=-1)
    is_finite = np.isfinite(row).all(axis=-1)
    companion = np.zeros((*lead.shape, degree, degree), complex) + np.eye(degree, k=-1)
    companion[..., 0, :] = np.where(is_finite[..., None], row, 0)
    roots = np.moveaxis(np.linalg.eigvals(companion), -1, 0)
    terms = [np.asarray(summand(root), complex) for root in roots]
    result, error = total(terms), np.where(is_finite, 0, np.inf)
    polynomial = [np.ones_like(lead), *np.moveaxis(-row, -1, 0)]
    for k, (root, term) in enumerate(zip(roots, terms, strict=True)):
        # Near roots are ill conditioned, and their terms cancel. So see what an error in each does.
        value = size = np.zeros(lead.shape)
        for c in polynomial:
            value, size = value * root + c, size * abs(root) + abs(c)
        slope = np.prod(root - np.delete(roots, k, axis=0), axis=0)
        shift = (abs(value) + degree * _EPSILON * size) / abs(slope)
        error = error + abs(summand(root + shift) - term) + _EPSILON * abs(term)
    return result, error


def mpmath_sum(parts: Callable[..., Parts], inputs: Sequence[object]) -> mpmath.mpc:
    """Sum over the roots in mpmath, given a function for the summand and the coefficients."""
    if not all(map(mpmath.isfinite, inputs)):
        return mpmath.nan
    return settled_sum(lambda: evaluated(parts, inputs))


def settled_sum(parts_at: Callable[[], Parts]) -> mpmath.mpc:
    """Sum over the roots. The terms may cancel, so the precision rises until the sum settles."""
    found, size, wanted = mpmath.nan, mpmath.nan, mpmath.mp.prec
    for doubling in range(_DOUBLINGS):
        bits, previous, previous_size = (wanted + 64) << doubling, found, size
        with mpmath.workprec(bits), precision(bits):
            try:
                summand, *coefficients = parts_at()
                roots = isolated_roots([to_ball(c) for c in reversed(coefficients)], bits)
                terms = [summand(from_ball(root)) for root in roots] if roots else [mpmath.nan]
            except ZeroDivisionError:
                terms = [mpmath.nan]
            found, size = mpmath.fsum(terms), mpmath.fsum(terms, absolute=True)
            change = abs(found - previous)
            # Terms that are right, and cancel far below the last place, add up to zero.
            are_right = abs(size - previous_size) <= mpmath.ldexp(size, -wanted)
            is_zero = are_right and abs(found) <= mpmath.ldexp(size, -_CANCELLED * wanted)
            if is_zero or change <= mpmath.ldexp(abs(found), -wanted):
                break
    else:
        warnings.warn(
            "two roots meet here, or a formula has a pole, so this sum is nan; put the values "
            "into the matrix",
            RuntimeWarning,
            outside_the_package(),
        )
        return mpmath.nan
    noise = max(2 * change, mpmath.ldexp(size, 32 - bits))
    real, height = (+x if abs(x) > noise else mpmath.mpf(0) for x in (found.real, found.imag))
    return mpmath.mpc(real, height) if height else real
