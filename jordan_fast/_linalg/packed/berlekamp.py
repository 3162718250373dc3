"""Berlekamp's algorithm factors packed polynomials, since its work is one packed elimination."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

import numpy as np

from jordan_fast._kernels.packed_conversion import from_numbers, to_numbers
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_polynomial import divide, gcd, multiples, multiply, trimmed
from jordan_fast._linalg.packed.gauss_jordan import reduce
from jordan_fast._linalg.packed.krylov import Action
from jordan_fast._linalg.packed.matrices import product, unit_rows
from jordan_fast._linalg.packed.polynomials import degree, with_leading_one

_MOST_SHIFTS = 64  # up to this order, shifts multiply by x^q more quickly than a matrix does


def factor(monic: PackedMatrix) -> list[tuple[PackedMatrix, int]]:
    """Return the monic irreducible factors with their multiplicities."""
    factors: list[PackedMatrix] = []
    powers: list[int] = []
    for part, power in _squarefree_parts(monic):
        for k, known in enumerate(factors):
            quotient, remainder = divide(part, known)
            if not remainder.width:
                part, powers[k] = quotient, powers[k] + power
        factors += _berlekamp(part)
        powers += [power] * (len(factors) - len(powers))
    return list(zip(factors, powers, strict=True))


def _squarefree_parts(poly: PackedMatrix) -> Iterator[tuple[PackedMatrix, int]]:
    """Yield squarefree polynomials and exponents, such that the powers multiply to `poly`.

    Each f / gcd(f, f') holds the factors whose multiplicities p does not divide. After at most
    p - 1 of them, what is left is a p-th power.
    """
    ring, power = poly.ring, 1
    p = ring.characteristic
    while degree(poly) > 0:
        numbers = to_numbers(poly)[:, 1:] * (np.arange(1, poly.width) % p)
        derivative = trimmed(from_numbers(ring, numbers % ring.order))
        if derivative.width:
            part = divide(poly, gcd(poly, derivative))[0]
            yield part, power
            poly = divide(poly, part)[0]
        else:
            roots = [ring.power(c, ring.order // p) for c in to_numbers(poly)[0, ::p].tolist()]
            poly, power = from_numbers(ring, [roots]), power * p


def _berlekamp(squarefree: PackedMatrix) -> list[PackedMatrix]:
    """Return the factors. A b with b^q = b is a constant modulo each, and so tells some apart."""
    if degree(squarefree) <= 1:
        return [squarefree] * degree(squarefree)
    return _split(squarefree, _fixed_space(squarefree), count(1))


def frobenius_matrix(modulus: PackedMatrix) -> PackedMatrix:
    """Return the d x d matrix of b -> b^q modulo a polynomial of degree d: row i is x^(q i)."""
    ring, d = modulus.ring, degree(modulus)
    if ring.order <= _MOST_SHIFTS:
        one = with_leading_one(PackedMatrix(ring, 1, 0))
        return multiples(one, modulus, d, ring.order)
    # A larger packed field has the order 2^k, so k squarings of x give x^q.
    power = with_leading_one(PackedMatrix(ring, 1, 1))
    for _ in range(ring.degree):
        power = divide(multiply(power, power), modulus)[1]
    times_power = Action(multiples(power, modulus, d, 1))
    return times_power.by_step(unit_rows(times_power.matrix, [0]), d)


def _fixed_space(modulus: PackedMatrix) -> PackedMatrix:
    """Return a basis of the b with b^q = b modulo a polynomial."""
    ring, d, images = modulus.ring, degree(modulus), frobenius_matrix(modulus)
    identity, system = unit_rows(images, range(d)), PackedMatrix(ring, d, 2 * d)
    images.add(identity.negated())
    system.place(0, 0, identity)
    system.place(0, d, images)
    return system.take(np.flatnonzero(reduce(system, d) < 0)).columns(0, d)


def _split(poly: PackedMatrix, space: PackedMatrix, seeds: Iterator[int]) -> list[PackedMatrix]:
    """Split a polynomial into as many factors as its fixed space has dimensions."""
    factors, pending = [], [(poly, space)]
    while pending:
        poly, space = pending.pop()
        if space.height == 1:
            factors.append(poly)
            continue
        weights = PackedMatrix(poly.ring, 1, space.height).randomize(next(seeds))
        part = gcd(poly, _trace(trimmed(product(weights, space)), poly))
        if 0 < degree(part) < degree(poly):
            pending += [(each, _restricted(space, each)) for each in (part, divide(poly, part)[0])]
        else:
            pending.append((poly, space))
    return factors


def _trace(element: PackedMatrix, modulus: PackedMatrix) -> PackedMatrix:
    """Return b + b^2 + b^4 + ..., which lies in the prime field modulo each factor."""
    total = multiples(element, modulus, 1, 0)
    for _ in range(1, element.ring.degree):
        square = multiples(multiply(element, element), modulus, 1, 0)
        total.add(square)
        element = trimmed(square)
    return trimmed(total)


def _restricted(space: PackedMatrix, factor: PackedMatrix) -> PackedMatrix:
    """Return a basis of the remainders of some polynomials."""
    remainders = PackedMatrix(space.ring, space.height, degree(factor))
    for i in range(space.height):
        remainders.place(i, 0, divide(trimmed(space.rows(i, i + 1)), factor)[1])
    return remainders.take(np.flatnonzero(reduce(remainders) >= 0))
