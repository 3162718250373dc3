"""Whole powers and exponentials need no Jordan form: products of matrices give them.

Each function returns None where the form is the better route.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TypeVar, cast

import numpy as np
from flint import fmpq, fmpq_mat

from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._expressions.precise import acb, acb_mat, arb, arb_mat, bare, call, precision
from jordan_fast._functions.numeric.cancelled import cancelled
from jordan_fast._functions.numeric.doubles import (
    Values,
    doubles,
    precisions_up_to,
    reachable_parts,
    rounded_parts,
)
from jordan_fast._functions.numeric.enclosures import Balls, Sides, enclosed, pattern_of
from jordan_fast._functions.whole_powers import inverse
from jordan_fast._kernels import conversion
from jordan_fast._linalg.arithmetic import power
from jordan_fast._linalg.exact_integers import integer_product
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime import tuning
from jordan_fast._runtime.time_limits import checkpoint

Same = TypeVar("Same", arb_mat, acb_mat)

_TAYLOR_BITS = 62  # of each entry that the series must get right
_MOST_SQUARINGS = 64
_ROWS_OF_A_SHORT_POWER = 64  # whose products of short integers need no poll between them


def is_short_power(base: Matrix, count: int) -> bool:
    """Tell whether a power is quicker in exact integers than in balls. No double then overflows."""
    if not isinstance(base, fmpq_mat):
        return False
    numerators, denominator = base.numer_denom()
    bits = conversion.most_bits(numerators) + base.nrows().bit_length()
    return count * max(bits, denominator.bit_length()) < tuning.EXACT_POWER_BITS


def whole_power(matrix: Operator, k: Scalar, sides: Sides | None = None) -> Values | None:
    """Return A^k for a whole k, by repeated squaring: exactly while the numbers stay short."""
    if not isinstance(k, fmpq) or k.q != 1 or k.p.bit_length() > _MOST_SQUARINGS:
        return None
    base, count = inverse(matrix) if k < 0 else matrix.exact, abs(int(k.p))
    if sides is None and isinstance(base, fmpq_mat) and is_short_power(base, count):
        numerators, denominator = base.numer_denom()
        below = int(denominator) ** count
        if matrix.n <= _ROWS_OF_A_SHORT_POWER:
            above = numerators**count
        else:
            above = power(numerators, count, numerators**0, integer_product)
        return np.array([int(x) / below for x in above.entries()], complex)

    return _rounded(
        lambda bits: enclosed(base, matrix.field, bits),
        lambda balls, _: _power(balls, count),
        sides,
    )


def exponential(matrix: Operator, t: Scalar, sides: Sides | None = None) -> Values | None:
    """Return exp(A t)."""
    with precision(64):
        largest = bare(enclosed(matrix.exact, matrix.field, 64)).entries()
        if not max(x.abs_upper() for x in largest) * bare(abs(ball(t, 64))) < 2**_MOST_SQUARINGS:
            return None
    if sides is None and isinstance(matrix.exact, fmpq_mat) and isinstance(t, fmpq):
        if (found := _without_cancelling(matrix.exact * t)) is not None:
            return found

    def enclosure(bits: int) -> Balls:
        balls, time = enclosed(matrix.exact, matrix.field, bits), ball(t, bits)
        if matrix.field.is_real and time.imag.is_zero():
            return cast(arb_mat, balls) * time.real
        return acb_mat(balls) * time

    return _rounded(enclosure, _scaled_and_squared, sides, matrix.exact)


def _scaled_and_squared(balls: Balls, bits: int) -> Balls:
    """Return the exponential. A large one is taken product by product, so that Ctrl-C can act.

    If X has a norm of r <= 1, its terms past degree m add up to at most 2 r^(m+1) / (m+1)!.
    """
    if (n := balls.nrows()) ** 3 * bits < tuning.WHOLE_EXPONENTIAL_WORK:
        return balls.exp()
    rows = bare(balls).tolist()
    sums = call(np.sum, call(np.abs, np.array(rows, object)), axis=1)
    mantissa, exponent = max(arb(total).upper() for total in sums).man_exp()
    halvings = math.isqrt(math.isqrt(bits))  # r is 2^-halvings
    squarings, degree = max(0, int(exponent) + mantissa.bit_length() + halvings), 1
    while (tail := fmpq(2, math.factorial(degree + 1) << halvings * (degree + 1))) * 2**bits > 1:
        degree += 1
    error = arb_mat(n, n, [1] * n**2) * arb(tail).union(arb(-tail))
    rest = error if isinstance(balls, arb_mat) else acb_mat(error) * acb(1, 1)
    return cast(Balls, _squared(_taylor(balls / 2**squarings, degree) + rest, squarings))


def _product(left: Same, right: Same) -> Same:
    """Multiply balls, after a poll: a time limit cannot act within one product."""
    checkpoint()
    return left * right


def _power(balls: Balls, count: int) -> Balls:
    if isinstance(balls, arb_mat):
        return power(balls, count, balls**0, _product)
    return power(balls, count, acb_mat(balls**0), _product)


def _squared(balls: Same, times: int) -> Same:
    for _ in range(times):
        balls = _product(balls, balls)
    return balls


def _rounded(
    enclosure: Callable[[int], Balls],
    series: Callable[[Balls, int], Balls],
    sides: Sides | None,
    exact: Matrix | None = None,
) -> Values | None:
    """Return a real power series of a matrix. The precision rises until every entry rounds.

    If the matrix is a multiple of `exact`, that is asked once for the entries that cancel to zero.
    """
    with precision(64):
        parts = reachable_parts(*pattern_of(enclosure(64)))
    if sides is not None:
        parts = sides.pattern_around(parts)
    for bits in precisions_up_to(tuning.DIRECT_BALL_BITS):
        checkpoint()
        with precision(bits):
            balls = series(enclosure(bits), bits)
            entries = bare(balls if sides is None else sides.around(balls, bits)).entries()
        if (found := rounded_parts(entries, parts)) is not None:
            return found
        if exact is not None:
            real, imaginary = parts
            suspects = np.array([x.contains(0) for x in entries]).reshape(real.shape)
            zeros, exact = cancelled(exact, sides, suspects & (real | imaginary)), None
            parts = real & ~zeros, imaginary & ~zeros
            if zeros.any() and (found := rounded_parts(entries, parts)) is not None:
                return found
    return None


def _without_cancelling(exact: fmpq_mat) -> Values | None:
    """Return the exponential, if no entry off the diagonal is negative, as in a Markov generator.

    N = A + c I then has no negative entry, so its series loses no digits even in the least entries.
    Let T be that series up to degree m, X = T(N / K)^K and u(y) = y^(m+1) / (m+1)!. Coefficient by
    coefficient, T <= exp <= T / (1 - u). So N X <= C X gives X <= exp(N) <= X / (1 - u(C / K))^K.
    """
    n, shifted = exact.nrows(), fmpq_mat(exact)
    shift = max(-exact[i, i] for i in range(n))
    for i in range(n):
        shifted[i, i] += shift
    rows = shifted.tolist()
    if any(x < 0 for row in rows for x in row):
        return None
    growth = n + 1 + int(max(sum(row, fmpq()) for row in rows).ceil())  # paths have under n steps
    squarings = growth.bit_length()
    ratio, degree = fmpq(growth, 2**squarings), 1
    while (tail := ratio ** (degree + 1) / math.factorial(degree + 1)) * 2 ** (
        squarings + _TAYLOR_BITS
    ) > 1:
        degree += 1
    with precision(_TAYLOR_BITS + squarings + 2 * n.bit_length() + 16):
        balls = arb_mat(shifted)
        found = _squared(_taylor(balls / 2**squarings, degree), squarings)
        if not all(x >= 0 for x in bare(found * growth - _product(balls, found)).entries()):
            return None
        error = arb(1).union((-arb(-tail).log1p() * 2**squarings).exp())
        with precision(128 + int(abs(shift).ceil()).bit_length()):
            error *= arb(-shift).exp()
        values = doubles(bare(found * error).entries())
    return None if values is None else np.array(values, complex)


def _taylor(matrix: Same, degree: int) -> Same:
    """Sum the exponential series by Paterson and Stockmeyer's scheme, in few products."""
    step = math.isqrt(degree) + 1
    powers = [matrix**0, matrix]
    while len(powers) <= step:
        powers.append(_product(powers[-1], matrix))
    total = None
    for start in reversed(range(0, degree + 1, step)):
        terms = [
            powers[k - start] / math.factorial(k)
            for k in range(start, min(start + step, degree + 1))
        ]
        total = sum(
            terms[1:], terms[0] if total is None else terms[0] + _product(total, powers[step])
        )
    assert total is not None
    return total
