"""The echelon basis of a primary component, in one parameter, is interpolated from points.

On formulas it swells, with a gcd at every step. But it is far shorter than the minors that it is a
quotient of. So its degree is found by trial modulo one prime, and its coefficients by rational
reconstruction from a few more. That is a guess, which the proof of the chains confirms.
"""

from __future__ import annotations

import math
import operator
import random
from collections.abc import Iterator
from itertools import islice

from flint import fmpz, nmod, nmod_mat, nmod_poly

from jordan_fast._domains.functions.elements import RationalFunction, Row
from jordan_fast._linalg.modular.bounds import BoundedIntegers
from jordan_fast._linalg.modular.rational_reconstruction import balanced, common_denominator
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.parametric.grid import Axes, Grid
from jordan_fast._operators.parametric.matrix_polynomial import MatrixPolynomial
from jordan_fast._runtime.limits import check_memory
from jordan_fast._runtime.time_limits import checkpoint, stoppable

_FIRST_POINTS, _MOST_POINTS = 16, 4096  # of a trial, which doubles them
_SPARE_POINTS, _SPARE_BITS = 3, 30  # that must agree with a reconstruction
_MOST_PRIMES = 64
_VALUE_BYTES = 250  # of one entry at one point, in the tables of Python's objects


def value_at(poly: nmod_poly, matrix: nmod_mat) -> nmod_mat:
    """Return a polynomial's value by Paterson and Stockmeyer's scheme, in 2 sqrt(d) products."""
    coefficients, stride = poly.coeffs(), math.isqrt(poly.degree()) + 1
    powers = [matrix**0, matrix]
    while len(powers) <= min(stride, poly.degree()):
        checkpoint()
        powers.append(powers[-1] * matrix)
    value = matrix * 0
    for start in reversed(range(0, len(coefficients), stride)):  # Horner's rule in A^stride
        checkpoint()
        if start + stride < len(coefficients):
            value *= powers[stride]
        value = sum(map(operator.mul, powers, coefficients[start : start + stride]), value)
    return value


def echelon_kernel(matrix: Sparse, monic: Poly, dimension: int) -> list[Row] | None:
    """Guess multiples of the reduced echelon basis of the kernel of g(A), in one free generator.

    The constants may be a number field, whose generator then has an axis of its own.
    """
    plan, n = MatrixPolynomial(monic, matrix), matrix.width
    points, lift, modulus = _FIRST_POINTS, None, 1
    for number in range(_MOST_PRIMES):
        grid = plan.grid_of_length(points)
        if not grid.keeps_relations:
            return None
        check_memory(dimension * n * grid.points * _VALUE_BYTES)
        axes, images = next(plan.images(grid, islice(grid.axes(), number, None)))
        bases = list(_echelon_kernels(images, dimension, axes.prime))
        found = _common_denominator(bases, axes)
        if found is None:
            if lift is not None or points >= _MOST_POINTS:
                return None
            points *= 2
            continue
        denominator, needed = found
        if lift is None:
            points = needed
            grid = plan.grid_of_length(points)
            lift = BoundedIntegers(dimension * n * grid.points, 0)
        lift.add(axes.prime, _cleared(bases, denominator, axes, points))
        modulus *= axes.prime
        if (whole := _numerators(lift.settle() or [], modulus)) is not None:
            entries = _formulas(plan, grid, whole)
            return [entries[start : start + n] for start in range(0, len(entries), n)]
    return None


def _echelon_kernels(
    images: Iterator[tuple[nmod_mat, nmod_poly]], dimension: int, prime: int
) -> Iterator[nmod_mat]:
    """Yield the first rows of the echelon basis of the kernel at each point."""
    first_rows = None
    for image, poly in images:
        if first_rows is None:
            first_rows = nmod_mat(dimension, image.nrows(), prime)
            for i in range(dimension):
                first_rows[i, i] = 1
        kernel, _ = value_at(poly, image).nullspace()
        yield first_rows * kernel.transpose().rref()[0]


def _common_denominator(bases: list[nmod_mat], axes: Axes) -> tuple[nmod_poly, int] | None:
    """Return the monic denominator of a random sum of the entries, and how many points show it."""
    prime, values, source = axes.prime, axes.values[-1], random.Random(0)
    left, right = (
        nmod_mat(1, length, [source.randrange(prime) for _ in range(length)], prime)
        for length in (bases[0].nrows(), bases[0].ncols())
    )
    terms = [(left * basis * right.transpose())[0, 0] for basis in stoppable(bases)]
    weights = [source.randrange(prime) for _ in range(len(bases) // len(values))]  # by constant
    sums = [
        sum(map(operator.mul, terms[k :: len(values)], weights), nmod(0, prime))
        for k in range(len(values))
    ]
    # Each remainder in Euclid's algorithm is the cofactor times the sum, at all the points.
    one = nmod_poly([nmod(1, prime)], prime)
    before = math.prod((nmod_poly([-value, 1], prime) for value in values), start=one)
    remainder = nmod_poly(Axes(prime, [values]).interpolated(sums), prime)
    earlier, cofactor = one * 0, one
    while remainder.degree() >= 0:
        checkpoint()
        needed = remainder.degree() + cofactor.degree() + 1 + _SPARE_POINTS
        if needed <= len(values):
            return cofactor * (1 / cofactor.leading_coefficient()), needed
        quotient, rest = divmod(before, remainder)
        before, remainder = remainder, rest
        earlier, cofactor = cofactor, earlier - quotient * cofactor
    return None


def _cleared(bases: list[nmod_mat], denominator: nmod_poly, axes: Axes, points: int) -> list[int]:
    """Return the coefficients of the entries times their denominator, from the first points."""
    *constants, values = axes.values
    table = [
        entry
        for start in range(0, len(bases), len(values))
        for basis, value in zip(stoppable(bases[start : start + points]), values)
        for entry in (basis * denominator(value)).entries()
    ]
    return list(map(int, Axes(axes.prime, [*constants, values[:points]]).interpolated(table)))


def _numerators(residues: list[fmpz], modulus: int) -> list[fmpz] | None:
    """Return the numerators of some fractions over one denominator, if they are short enough."""
    denominator = common_denominator(residues, modulus, math.isqrt(modulus >> _SPARE_BITS))
    if denominator is None:
        return None
    return [fmpz(balanced(int(x) * denominator, modulus)) for x in stoppable(residues)]


def _formulas(plan: MatrixPolynomial, grid: Grid, coefficients: list[fmpz]) -> Row:
    ring, starts = plan.ring, range(0, len(coefficients), grid.points)
    polynomials = (grid.polynomial(coefficients[k : k + grid.points]) for k in stoppable(starts))
    return [RationalFunction(ring, terms) for terms in polynomials]
