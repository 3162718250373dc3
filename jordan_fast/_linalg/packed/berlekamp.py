"""Berlekamp's algorithm, which factors packed polynomials over GF(q) by one packed elimination.

Modulo a squarefree f with k irreducible factors, the b with b^q = b form a space of dimension k:
they are the polynomials that are constant modulo each factor. A random one, brought down to the
prime field by its trace, is zero modulo some factors and not modulo others. So a gcd splits f.

The equations for b are partly solved by hand. Let f have degree d, and let h be the least i with
q i >= d. Below h the power x^(q i) needs no reduction, so coefficient j of b^q = b reads

    b_j = b_(j/q) + (coefficient j of the sum of b_i x^(q i) modulo f, for i >= h),

where b_(j/q) is there only if q divides j. Summing along j, j/q, j/q^2, ... gives every b_j in
terms of those from h on. Over GF(2) that halves the system, and leaves an eighth of the work.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

import numpy as np

from jordan_fast import ProofError
from jordan_fast._kernels.packed_conversion import from_numbers, to_numbers
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_polynomial import divide, gcd, multiples, multiply, trimmed
from jordan_fast._linalg.packed.gauss_jordan import reduce
from jordan_fast._linalg.packed.krylov import Action
from jordan_fast._linalg.packed.matrices import add_product, product, stacked, unit_rows
from jordan_fast._linalg.packed.polynomials import degree, with_leading_one
from jordan_fast._runtime.time_limits import checkpoint

_MOST_SHIFTS = 64  # up to this order, shifts multiply by x^q more quickly than a matrix does
_MOST_FAILED_SPLITS = 100  # in a row; a try succeeds with a probability of at least 4/9


def factor(monic: PackedMatrix) -> list[tuple[PackedMatrix, int]]:
    """Return the monic irreducible factors with their multiplicities."""
    factors: list[PackedMatrix] = []
    multiplicities: list[int] = []
    for part, exponent in _squarefree_parts(monic):
        # The parts share factors. Dividing by those that are known is cheaper than finding them.
        for k, known in enumerate(factors):
            checkpoint()
            quotient, remainder = divide(part, known)
            if not remainder.width:
                part = quotient
                multiplicities[k] += exponent
        new_factors = _berlekamp(part)
        factors += new_factors
        multiplicities += [exponent] * len(new_factors)
    return list(zip(factors, multiplicities, strict=True))


def _squarefree_parts(poly: PackedMatrix) -> Iterator[tuple[PackedMatrix, int]]:
    """Yield squarefree polynomials and exponents, such that the powers multiply to `poly`.

    Each f / gcd(f, f') holds the factors whose multiplicities p does not divide. After at most
    p - 1 of them, what is left is a p-th power.
    """
    ring, exponent = poly.ring, 1
    p = ring.characteristic
    while degree(poly) > 0:
        checkpoint()
        # An element's number may be multiplied as an integer: by 0 or 1, or else modulo 3.
        numbers = to_numbers(poly)[:, 1:] * (np.arange(1, poly.width) % p)
        derivative = trimmed(from_numbers(ring, numbers % ring.order))
        if derivative.width:
            part, _ = divide(poly, gcd(poly, derivative))
            yield part, exponent
            poly, _ = divide(poly, part)
        else:
            # Only powers of x^p are left, and the p-th root of a coefficient c is c^(q/p).
            roots = [ring.power(c, ring.order // p) for c in to_numbers(poly)[0, ::p].tolist()]
            poly, exponent = from_numbers(ring, [roots]), exponent * p


def _berlekamp(squarefree: PackedMatrix) -> list[PackedMatrix]:
    """Return the irreducible factors of a monic squarefree polynomial."""
    if degree(squarefree) == 0:
        return []
    if degree(squarefree) == 1:
        return [squarefree]
    return _split(squarefree, _fixed_space(squarefree))


def _first_reduced(modulus: PackedMatrix) -> int:
    """Return h, the least i for which x^(q i) must be reduced."""
    return -(-degree(modulus) // modulus.ring.order)


def _reduced_powers(modulus: PackedMatrix) -> PackedMatrix:
    """Return the rows x^(q i) modulo a polynomial of degree d, for h <= i < d."""
    ring, d, h = modulus.ring, degree(modulus), _first_reduced(modulus)
    if ring.order <= _MOST_SHIFTS:
        first = with_leading_one(PackedMatrix(ring, 1, ring.order * h))
        return multiples(first, modulus, d - h, ring.order)
    # A larger packed field has the order 2^k, so k squarings of x give x^q.
    power = with_leading_one(PackedMatrix(ring, 1, 1))
    for _ in range(ring.degree):
        power = divide(multiply(power, power), modulus)[1]
    times_power = Action(multiples(power, modulus, d, 1))
    return times_power.by_step(unit_rows(times_power.matrix, [0]), d).rows(h, d)


def _equations(modulus: PackedMatrix, images: PackedMatrix) -> tuple[PackedMatrix, PackedMatrix]:
    """Return what b^q - b = c says, for each of the k rows c of `images`.

    Both matrices have k columns for the -c, and then one for each of b_h, ..., b_(d-1). Row j of
    the first gives b_j, for j > 0. The rows of the second are the equations that are left.
    """
    q, d, h = modulus.ring.order, degree(modulus), _first_reduced(modulus)
    formulas = stacked([images.negated(), _reduced_powers(modulus)]).transposed()
    done = np.flatnonzero(np.arange(h) % q)
    while len(done):  # each round finishes the j that q divides once more
        sums = formulas.take(q * done)
        sums.add(formulas.take(done))
        formulas.scatter(q * done, sums)
        done = q * done[q * done < h]
    equations = formulas.take(np.r_[h:d, 0])
    unknowns = unit_rows(equations, range(images.height, equations.width))
    equations.rows(0, d - h).add(unknowns.negated())
    return formulas, equations


def _completed(formulas: PackedMatrix, values: PackedMatrix) -> PackedMatrix:
    """Return a row b_0, ..., b_(d-1) for each column of values for the formulas, with b_0 = 0."""
    coefficients = PackedMatrix(values.ring, formulas.height, values.width)
    add_product(coefficients.rows(1, formulas.height), formulas.rows(1, formulas.height), values)
    return coefficients.transposed()


def _fixed_space(modulus: PackedMatrix) -> PackedMatrix:
    """Return a basis of the b with b^q = b modulo a polynomial of degree d, as k x d."""
    formulas, equations = _equations(modulus, PackedMatrix(modulus.ring, 0, degree(modulus)))
    pivots = reduce(equations)
    is_free = np.ones(equations.width, bool)
    is_free[pivots[pivots >= 0]] = False
    free = np.flatnonzero(is_free)
    # Each free unknown in turn is 1, and the reduced equations give those with pivots.
    values = PackedMatrix(modulus.ring, equations.width, len(free))
    values.scatter(pivots, equations.take_columns(free).negated())
    values.scatter(free, unit_rows(values, range(len(free))))
    solutions = _completed(formulas, values)
    return stacked([unit_rows(solutions, [0]), solutions])


def preimages(images: PackedMatrix, modulus: PackedMatrix) -> PackedMatrix:
    """Return for each row c a row b with b^q - b = c and b_0 = 0, if there is just one such b."""
    formulas, equations = _equations(modulus, images)
    k = images.height
    pivots = reduce(equations, carried=k)
    values = PackedMatrix(modulus.ring, equations.width, k)
    values.place(0, 0, unit_rows(values, range(k)))
    values.scatter(pivots, equations.columns(0, k).negated())
    return _completed(formulas, values)


def _split(poly: PackedMatrix, space: PackedMatrix) -> list[PackedMatrix]:
    """Return the irreducible factors of a squarefree polynomial, from its fixed space."""
    factors, pending, seeds = [], [(poly, space)], count(1)
    failures = 0
    while pending:
        checkpoint()
        poly, space = pending.pop()
        if space.height == 1:
            factors.append(poly)
            continue
        weights = PackedMatrix(poly.ring, 1, space.height).randomize(next(seeds))
        divisor = gcd(poly, _trace(trimmed(product(weights, space)), poly))
        if degree(divisor) in (0, degree(poly)):  # bad luck: try another element
            failures += 1
            if failures > _MOST_FAILED_SPLITS:
                raise ProofError.of_a_fault("a reducible polynomial does not split")
            pending.append((poly, space))
            continue
        failures = 0
        cofactor, _ = divide(poly, divisor)
        pending += [(part, _space_modulo(space, part)) for part in (divisor, cofactor)]
    return factors


def _trace(element: PackedMatrix, modulus: PackedMatrix) -> PackedMatrix:
    """Return b + b^2 + b^4 + ..., with k terms for GF(2^k), and b itself for GF(3)."""
    total = multiples(element, modulus, 1, 0)  # the remainder, in a row of full width
    for _ in range(1, element.ring.degree):
        square = multiples(multiply(element, element), modulus, 1, 0)
        total.add(square)
        element = trimmed(square)
    return trimmed(total)


def _space_modulo(space: PackedMatrix, divisor: PackedMatrix) -> PackedMatrix:
    """Return a basis of the remainders of the polynomials in the rows of `space`."""
    remainders = PackedMatrix(space.ring, space.height, degree(divisor))
    for i in range(space.height):
        _, remainder = divide(trimmed(space.rows(i, i + 1)), divisor)
        remainders.place(i, 0, remainder)
    return remainders.take(np.flatnonzero(reduce(remainders) >= 0))
