"""Lenstra's method finds a factor of n on elliptic curves, in steps that can be stopped.

Modulo a prime r of n, a curve is a group of about r points. If their number has only small primes,
a multiple of any point is the point at infinity there, and so r divides its Z. The time therefore
depends on the length of r, and little on that of n. python-flint has this method too, but as one
call, which nothing can interrupt.

The curves are Montgomery's, y^2 = x^3 + a x^2 + x, on which (X : Z) stands for both points with
x = X / Z. Suyama's choice of a makes the number of points a multiple of 12.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from flint import fmpz

from jordan_fast._runtime.time_limits import checkpoint, stoppable

_WHEEL = 2 * 3 * 5 * 7
_SECOND_BOUND = 100  # times the first, so that the two stages take about as long

_Point = tuple[fmpz, fmpz]


class _Curve(NamedTuple):
    n: fmpz
    constant: fmpz  # (a + 2) / 4

    def doubled(self, point: _Point) -> _Point:
        (x, z), n = point, self.n
        plus, minus = (x + z) ** 2 % n, (x - z) ** 2 % n
        gap = plus - minus
        return plus * minus % n, gap * (minus + self.constant * gap) % n

    def added(self, first: _Point, second: _Point, difference: _Point) -> _Point:
        (x1, z1), (x2, z2), n = first, second, self.n
        u, v = (x1 - z1) * (x2 + z2) % n, (x1 + z1) * (x2 - z2) % n
        return difference[1] * (u + v) ** 2 % n, difference[0] * (u - v) ** 2 % n

    def multiple(self, point: _Point, k: int) -> _Point:
        """Return k P for k > 0, by Montgomery's ladder, whose two points always differ by P."""
        lower, upper = point, self.doubled(point)
        for bit in stoppable(f"{k:b}"[1:]):
            middle = self.added(lower, upper, point)
            if bit == "1":
                lower, upper = middle, self.doubled(upper)
            else:
                lower, upper = self.doubled(lower), middle
        return lower


def divisor_by_curve(n: fmpz, number: int) -> fmpz:
    """Return the divisor of n that curve number 1, 2, ... shows. Mostly that is 1; it may be n.

    Later curves take longer, and reach further: about 25 find a prime of 15 digits, 100 one of 20,
    and 300 one of 25.
    """
    sigma, bound = fmpz(number + 5), 100 * number + number**2 // 4
    u, v = sigma**2 - 5, 4 * sigma
    if (shared := n.gcd(2 * u * v)) > 1:
        return shared
    curve = _Curve(n, (v - u) ** 3 * (3 * u + v) * pow(int(16 * u**3 * v), -1, int(n)) % n)
    point = curve.multiple((u**3, v**3), _least_common_multiple_up_to(bound))
    if (shared := n.gcd(point[1])) > 1:
        return shared
    return n.gcd(_second_stage(curve, point, _SECOND_BOUND * bound))


def _least_common_multiple_up_to(bound: int) -> int:
    primorials = [fmpz.primorial_ui(fmpz(bound).root(k)) for k in range(1, bound.bit_length())]
    return math.prod(map(int, primorials))


def _second_stage(curve: _Curve, point: _Point, bound: int) -> fmpz:
    """Return a multiple of each prime of n at which the point has a prime order below the bound.

    Such an order is i W + j or i W - j, for a j that is below W / 2 and prime to the wheel W. The
    points i W P and j P then have the same x.
    """
    offsets = [j for j in range(1, _WHEEL // 2) if math.gcd(j, _WHEEL) == 1]
    small_steps = [curve.multiple(point, j) for j in offsets]
    stride = curve.multiple(point, _WHEEL)
    current, following, product = stride, curve.doubled(stride), fmpz(1)
    for _ in range(bound // _WHEEL):
        for x, z in small_steps:
            checkpoint()
            product = product * (current[0] * z - x * current[1]) % curve.n
        current, following = following, curve.added(following, stride, current)
    return product
