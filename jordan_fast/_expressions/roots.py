"""The roots of rational polynomials, enclosed rigorously and in one fixed order.

An algebraic number is saved and shown as "root k of f", so the order must never depend on the
precision. Real roots come first, ascending, and conjugate pairs follow. The roots of x^4 - 1 are
thus -1, 1, -i, i.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import cast

from flint import arb as flint_arb
from flint import fmpq, fmpq_poly, fmpz

from jordan_fast._expressions.precise import acb, acb_poly, arb, call, precision
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.time_limits import checkpoint

Coefficients = tuple[fmpq, ...]  # constant term first; a polynomial itself cannot be a cache's key

_ISOLATING_BITS = 128
_MANY_COEFFICIENTS = 24  # with fewer, FLINT refines all the roots as quickly


class HashedCoefficients(tuple[fmpq, ...]):
    """Coefficients that are hashed once. To hash fractions takes longer than to look up a root."""

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return super().__hash__()


def precisions(least: int = 128) -> Iterator[int]:
    """Yield rising precisions, without end.

    They are powers of two, so that different callers meet in the cache of roots.
    """
    bits = max(128, 1 << (least - 1).bit_length())
    while True:
        checkpoint()
        yield bits
        bits *= 2


def grid_cells(enclose: Callable[[int], Sequence[acb]]) -> list[tuple[fmpz, fmpz]]:
    """Return sort keys, by real and then imaginary part, for distinct algebraic numbers.

    Balls cannot show that two real parts are equal. So each number gets its cell in the coarsest
    grid, of width 2^-64, 2^-128, ..., that tells them all apart. The grid is shifted by 1/pi: no
    algebraic number lies on a line, and the cells do not depend on the precision.
    """
    fineness = 64
    for bits in precisions():
        balls = enclose(bits)
        with precision(bits):
            scale, shift = arb(2) ** fineness, 1 / call(flint_arb.pi)
            parts = [part for ball in balls for part in (ball.real, ball.imag)]
            floors = [(part * scale + shift).floor().unique_fmpz() for part in parts]
        known = [floor for floor in floors if floor is not None]
        if len(known) == len(floors):  # or else some ball still straddles a line
            cells = list(zip(known[::2], known[1::2], strict=True))
            if len(set(cells)) == len(cells):
                return cells
            fineness *= 2
    raise AssertionError("unreachable")


@lru_cache(maxsize=64)
def _isolated(coefficients: Coefficients, bits: int) -> tuple[list[acb], list[acb]]:
    """Return the real roots, ascending, and the roots above the real axis."""
    with precision(bits):
        with_multiplicities = call(fmpq_poly(list(coefficients)).complex_roots)
    # python-flint's stubs leave the multiplicities out.
    roots = [root for root, _ in cast("list[tuple[acb, int]]", with_multiplicities)]
    real = sorted((root for root in roots if root.imag.is_zero()), key=lambda root: root.real)
    return real, [root for root in roots if root.imag > 0]


@lru_cache(maxsize=64)
def sorted_roots(coefficients: Coefficients, bits: int) -> list[acb]:
    """Return the roots of a squarefree polynomial, each in a ball that holds no other.

    Real roots come first, ascending. Conjugate pairs follow by real part, then by the size of the
    imaginary part; within a pair the negative imaginary part is first.
    """
    working_bits = bits  # it rises if the sort keys need more

    def upper_half(at_least: int) -> list[acb]:
        nonlocal working_bits
        working_bits = max(bits, at_least)
        return _isolated(coefficients, working_bits)[1]

    cells = grid_cells(upper_half)
    real, upper = _isolated(coefficients, working_bits)
    pairs = [upper[i] for i in sorted(range(len(upper)), key=cells.__getitem__)]
    return real + [root for pair in pairs for root in (pair.conjugate(exact=True), pair)]


@lru_cache(maxsize=1024)
def one_root(coefficients: Coefficients, index: int, bits: int) -> acb:
    """Return a ball around one of `sorted_roots`. At a high degree, only that one is refined."""
    if bits > _ISOLATING_BITS and len(coefficients) > _MANY_COEFFICIENTS:
        isolated = sorted_roots(coefficients, _ISOLATING_BITS)
        ball = _by_newton(coefficients, isolated[index], bits)
        # It holds some root, and every root is in one of the isolating balls.
        others = isolated[:index] + isolated[index + 1 :]
        if ball.rel_accuracy_bits() >= bits and not any(map(ball.overlaps, others)):
            with precision(2 * bits):
                return acb(ball.real) if isolated[index].imag.is_zero() else ball
    return sorted_roots(coefficients, bits)[index]


def _by_newton(coefficients: Coefficients, start: acb, bits: int) -> acb:
    """Return a ball that holds a root: there is one within d |f(z) / f'(z)| of any point z."""
    degree, point = len(coefficients) - 1, start.mid()
    cancelling = 2 * degree + max(coefficient.height_bits() for coefficient in coefficients)
    with precision(bits + cancelling + _ISOLATING_BITS):
        polynomial = acb_poly([acb(coefficient) for coefficient in coefficients])
        derivative = polynomial.derivative()
        for _ in range(bits.bit_length()):  # each step doubles the correct bits
            checkpoint()
            step = polynomial(point) / derivative(point)
            error = arb(0, (step * degree).abs_upper())
            ball = point + acb(error, error)
            if ball.rel_accuracy_bits() >= bits:
                break
            point = (point - step).mid()
    return ball


def mirror_index(coefficients: Coefficients, index: int) -> int:
    """Return the index of a root's complex conjugate."""
    height = sorted_roots(coefficients, 128)[index].imag
    if height.is_zero():
        return index
    return index + 1 if height < 0 else index - 1


def matching_roots(
    coefficients: Coefficients, count: int, may_match: Callable[[acb, int], bool]
) -> list[int]:
    """Return the indices of the `count` roots that still pass a test at high precision."""
    for bits in precisions():
        roots = sorted_roots(coefficients, bits)
        with precision(bits):
            indices = [i for i, root in enumerate(roots) if may_match(root, bits)]
        if len(indices) <= count:
            break
    if len(indices) < count:
        raise ArithmeticError("a number is not a root of its own polynomial")
    return indices


def root_index(coefficients: Coefficients, enclose: Callable[[int], acb]) -> int:
    """Return the index of the root that `enclose` gives at each precision."""
    cached = lru_cache(maxsize=1)(enclose)
    return matching_roots(coefficients, 1, lambda root, bits: root.overlaps(cached(bits)))[0]
