"""Scalar functions in balls, known by their Taylor coefficients at the eigenvalues."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple, Protocol

from flint import fmpq

from jordan_fast import InputError
from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._expressions.precise import acb
from jordan_fast._forms.primary_roots import OTHER_ROOTS, REAL_LOGARITHMS
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime.time_limits import checkpoint


class Function(Protocol):
    def series(self, point: acb, count: int, bits: int) -> list[acb]:
        """Return f^(m)(point) / m! for m < count.

        A real point is exactly real, and 0 is exactly 0.
        """

    def keeps_conjugates(self, bits: int) -> bool:
        """Tell whether the function has conjugate values at conjugate points off the real axis."""


class Exponential(NamedTuple):
    t: Scalar

    def series(self, point: acb, count: int, bits: int) -> list[acb]:
        t = ball(self.t, bits)
        series = [(point * t).exp()]
        for m in range(1, count):
            series.append(series[-1] * t / m)
        return series

    def keeps_conjugates(self, bits: int) -> bool:
        return ball(self.t, bits).imag.is_zero()


class Logarithm:
    def series(self, point: acb, count: int, bits: int) -> list[acb]:
        if point.is_zero():
            raise InputError(
                f"the matrix is singular, so it has no logarithm; shift it. {REAL_LOGARITHMS}"
            )
        return [point.log(), *(-((-point) ** -m) / m for m in range(1, count))]

    def keeps_conjugates(self, bits: int) -> bool:
        return True


class Power(NamedTuple):
    k: Scalar

    @property
    def whole(self) -> int | None:
        """The exponent, if it is a whole number."""
        return int(self.k.p) if isinstance(self.k, fmpq) and self.k.q == 1 else None

    def series(self, point: acb, count: int, bits: int) -> list[acb]:
        k = ball(self.k, bits)
        if point.is_zero():
            return self._at_zero(k, count)
        series = [point**k]
        for m in range(1, count):
            series.append(series[-1] * (k - (m - 1)) / (point * m))
        return series

    def _at_zero(self, k: acb, count: int) -> list[acb]:
        if self.whole is not None and self.whole >= 0:
            return [acb(int(self.k == m)) for m in range(count)]
        real_part = self.k if isinstance(self.k, fmpq) else k.real
        if real_part > count - 1:
            return [acb(0)] * count
        reason = f"the matrix is singular, with a block of size {count} for 0"
        is_in_doubt = not k.real <= count - 1 or (k.real > -1 and k.contains_integer())
        if is_in_doubt and not isinstance(self.k, fmpq):
            raise InputError(
                f"it cannot be told whether A^k is defined at k = {self.k}, since {reason}; "
                "simplify k"
            )
        refusal = (
            f"A^k is not defined at k = {self.k}: {reason}; use a whole k >= 0, or a k whose real "
            f"part is above {count - 1}"
        )
        is_fraction = isinstance(self.k, fmpq) and self.whole is None
        raise InputError(f"{refusal}. {OTHER_ROOTS}" if is_fraction else refusal)

    def keeps_conjugates(self, bits: int) -> bool:
        return ball(self.k, bits).imag.is_zero()


def taylor_weights(
    function: Function, points: Iterable[tuple[acb, int]], is_real: bool, bits: int
) -> tuple[list[acb], bool]:
    """Return so many coefficients at each eigenvalue, and whether f(A) is known to be real.

    `is_real` says that A is.
    """
    weights: list[acb] = []
    is_real = is_real and function.keeps_conjugates(bits)
    for point, count in points:
        checkpoint()
        series = function.series(point, count, bits)
        if is_real and point.imag.contains(0):
            is_real = point.imag.is_zero() and all(c.imag.is_zero() for c in series)
        weights += series
    return weights, is_real


def is_infinite(value: object) -> int:
    """Return 1 or -1 for an infinity of Python, NumPy or SymPy, and otherwise 0."""
    if isinstance(value, str) or not hasattr(value, "__float__"):
        return 0
    return int(bool(value == math.inf)) - int(bool(value == -math.inf))
