"""The echelon basis of a primary component, in one or two parameters, is interpolated from points.

On formulas it swells, with a gcd at every step. But it is far shorter than the minors that it is a
quotient of. So its degrees are found by trial modulo one prime, and its coefficients by rational
reconstruction from a few more. That is a guess, which the proof of the chains confirms.

Along a line, Euclid's algorithm gives the common denominator D up to a constant. In the plane, one
line across the others ties their constants together: D(a, b) is D(a, b0) times D(a, b) / D(a, b0).
"""

from __future__ import annotations

import math
import operator
import random
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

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

_FIRST_POINTS, _MOST_POINTS = 8, 4096  # of a line, which grows by half until it shows the degrees
_LARGEST_GRID = 20_000  # a larger one mostly comes of sparse formulas, which are cheap as they are
_SPARE_POINTS, _SPARE_BITS = 3, 30  # that must agree with a reconstruction
_MOST_PRIMES = 64
_VALUE_BYTES = 250  # of one entry at one point, in the tables of Python's objects


class _NoGuess(Exception):
    """The degrees are too high, or a point is a special one."""


class _Line(NamedTuple):
    """The echelon basis along one axis, as a quotient of polynomials."""

    bases: list[list[nmod_mat]]  # for each root of the constants' polynomial, at each point
    denominator: nmod_poly
    length: int  # so many points determine the numerators

    @property
    def points_needed(self) -> int:
        return self.length + self.denominator.degree() + _SPARE_POINTS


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
    """Guess multiples of the reduced echelon basis of the kernel of g(A).

    There are one or two free generators. The constants may be a number field, whose generator then
    has an axis of its own.
    """
    plan, n = MatrixPolynomial(monic, matrix), matrix.width
    try:
        entries = _Kernel(plan, dimension).entries(n)
    except _NoGuess:
        return None
    return [entries[start : start + n] for start in range(0, len(entries), n)]


class _Kernel:
    """The kernel of a polynomial in a matrix, sampled on parts of one large grid."""

    def __init__(self, plan: MatrixPolynomial, dimension: int) -> None:
        self._plan, self._dimension = plan, dimension
        self._free = plan.free_axes
        self._whole = plan.grid_of_lengths([_MOST_POINTS] * len(self._free))
        self._images = plan.evaluator(self._whole)

    def entries(self, n: int) -> Row:
        """Return the numerators of the basis, row after row."""
        if not self._whole.keeps_relations:
            raise _NoGuess
        first = next(self._whole.axes())
        trials = [self._line(first, axis, _FIRST_POINTS) for axis in self._free]
        grid = self._plan.grid_of_lengths([trial.length for trial in trials])
        if grid.points > _LARGEST_GRID:
            raise _NoGuess
        count, modulus = self._dimension * n * grid.points, 1
        check_memory(count * _VALUE_BYTES)
        lift = BoundedIntegers(count, 0)
        for axes in islice(self._whole.axes(), _MOST_PRIMES):
            lift.add(axes.prime, self._coefficients(axes, trials, is_first=modulus == 1))
            modulus *= axes.prime
            if (whole := _numerators(lift.settle() or [], modulus)) is not None:
                return _formulas(self._plan, grid, whole)
        raise _NoGuess

    def _coefficients(self, axes: Axes, trials: list[_Line], is_first: bool) -> list[int]:
        """Return those of the numerators modulo one prime, scaled so that the first one is 1."""
        lines = trials
        if not is_first:
            lines = [self._line(axes, k, t.points_needed) for k, t in zip(self._free, trials)]
        values = list(axes.values)
        for axis, trial in zip(self._free, trials, strict=True):
            values[axis] = values[axis][: trial.length]
        tables: list[list[nmod]] = [[] for _ in lines[0].bases]
        for line, scale in self._parallels(axes, lines):
            denominators = [line.denominator(value) * scale for value in values[-1]]
            for table, bases in zip(tables, line.bases, strict=True):
                for basis, denominator in zip(stoppable(bases), denominators):
                    table += (basis * denominator).entries()
        table = [value for own in tables for value in own]
        coefficients = list(map(int, Axes(axes.prime, values).interpolated(table)))
        inverse = pow(next(filter(None, coefficients), 1), -1, axes.prime)
        return [c and c * inverse % axes.prime for c in coefficients]

    def _parallels(self, axes: Axes, lines: list[_Line]) -> Iterator[tuple[_Line, nmod]]:
        """Yield each line along the last axis, with the multiplier that its denominator needs."""
        if len(lines) == 1:
            yield lines[0], nmod(1, axes.prime)
            return
        (across, line), (*constants, firsts, seconds) = lines, axes.values
        for k, value in enumerate(firsts[: across.length]):
            if k:
                own = Axes(axes.prime, [*constants, [value], seconds])
                line = self._line(own, self._free[-1], lines[-1].points_needed)
            if not (at_start := line.denominator(seconds[0])):
                raise _NoGuess
            yield line, across.denominator(value) / at_start

    def _line(self, axes: Axes, axis: int, points: int) -> _Line:
        """Follow an axis from the first point of a grid, for at least so many points."""
        values = [own[:1] if k in self._free else own for k, own in enumerate(axes.values)]
        conjugates = math.prod(map(len, values))
        bases: list[list[nmod_mat]] = [[] for _ in range(conjugates)]
        while points <= _MOST_POINTS:
            values[axis] = axes.values[axis][len(bases[0]) : points]
            found = _echelon_kernels(self._images(Axes(axes.prime, values)), self._dimension)
            for own in bases:
                own += islice(found, len(values[axis]))
            if (line := _reconstructed(bases, axes.values[axis][:points], axes.prime)) is not None:
                return line
            points += points // 2
        raise _NoGuess


def _echelon_kernels(
    images: Iterator[tuple[nmod_mat, nmod_poly]], dimension: int
) -> Iterator[nmod_mat]:
    """Yield the first rows of the echelon basis of the kernel at each point."""
    first_rows = None
    for image, poly in images:
        if first_rows is None:
            first_rows = nmod_mat(dimension, image.nrows(), image.modulus())
            for i in range(dimension):
                first_rows[i, i] = 1
        kernel, _ = value_at(poly, image).nullspace()
        yield first_rows * kernel.transpose().rref()[0]


def _reconstructed(bases: list[list[nmod_mat]], values: list[int], prime: int) -> _Line | None:
    """Find the denominator of a random sum of the entries, unless the points are too few."""
    source, sums = random.Random(0), [nmod(0, prime)] * len(values)
    for own in bases:
        left = nmod_mat([[source.randrange(prime) for _ in range(own[0].nrows())]], prime)
        right = nmod_mat([[source.randrange(prime)] for _ in range(own[0].ncols())], prime)
        sums = [s + (left * basis * right)[0, 0] for s, basis in zip(sums, stoppable(own))]
    # Each remainder in Euclid's algorithm is the cofactor times the sum, at all the points.
    one = nmod_poly([nmod(1, prime)], prime)
    before = math.prod((nmod_poly([-value, 1], prime) for value in values), start=one)
    remainder = nmod_poly(Axes(prime, [values]).interpolated(sums), prime)
    earlier, cofactor = one * 0, one
    while remainder.degree() >= 0:
        checkpoint()
        if (line := _Line(bases, cofactor, remainder.degree() + 1)).points_needed <= len(values):
            return line
        quotient, rest = divmod(before, remainder)
        before, remainder = remainder, rest
        earlier, cofactor = cofactor, earlier - quotient * cofactor
    return None


def _numerators(residues: list[fmpz], modulus: int) -> list[fmpz] | None:
    """Return a guess at the numerators of some fractions over one denominator, or None."""
    denominator = common_denominator(residues, modulus, math.isqrt(modulus >> _SPARE_BITS))
    if denominator is None:
        return None
    return [fmpz(balanced(int(x) * denominator, modulus)) for x in stoppable(residues)]


def _formulas(plan: MatrixPolynomial, grid: Grid, coefficients: list[fmpz]) -> Row:
    ring, starts = plan.ring, range(0, len(coefficients), grid.points)
    polynomials = (grid.polynomial(coefficients[k : k + grid.points]) for k in stoppable(starts))
    return [RationalFunction(ring, terms) for terms in polynomials]
