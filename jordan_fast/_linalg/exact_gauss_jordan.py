"""Gauss-Jordan elimination modulo one prime of any size, by halves of the rows.

Reduce the top half. Clear its pivot columns from the bottom half, which is one matrix product, and
reduce what is left there. Clear the new pivot columns from the top half, which is another product.
So nearly all the work is in products, which are quick and can be stopped, and python-flint only
sees bands of a few rows.

The pivot columns of a reduced form hold an identity, so only the *free* columns are kept.
Modulo 7:

    [1 2 3]      [1 2 0]      pivots 0, 2;  free 1;  weights [2]
    [2 4 0]  ->  [0 0 1]                                     [0]
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat, nmod_mat
from numpy.typing import NDArray

from jordan_fast._kernels import conversion
from jordan_fast._kernels.float_ring import MAX_FLOAT_PRIME, FloatRing, residue_array
from jordan_fast._linalg import exact_costs as costs
from jordan_fast._linalg.exact_integers import bands, integer_product, joined_rows
from jordan_fast._linalg.gauss import permutation_sign
from jordan_fast._linalg.long_residues import long_residues
from jordan_fast._runtime.time_limits import checkpoint

# Integers that stand for residues: machine numbers, or Python's own if they need more than 63 bits.
Residues = NDArray[np.generic]
Columns = NDArray[np.intp]
ResidueMatrix = nmod_mat | fmpz_mod_mat

_FLOAT_BAND_ROWS = 40  # beyond, products in doubles beat python-flint's elimination

_context_of = lru_cache(maxsize=8)(fmpz_mod_ctx)  # making one tests the modulus for primality


def residue_matrix(integers: fmpz_mat, prime: int) -> ResidueMatrix:
    """Return a matrix modulo a prime, in python-flint's type for a prime of that size."""
    if prime < 2**64:
        return nmod_mat(integers, prime)
    return long_residues(integers, _context_of(prime))


def array_of(matrix: ResidueMatrix) -> Residues:
    """Return the residues of a matrix, from 0 to p - 1."""
    return conversion.to_array(conversion.from_residues(matrix))


def integers_of(residues: Residues) -> fmpz_mat:
    """Return an array of integers as a matrix."""
    height, width = residues.shape
    if residues.dtype != object:
        return conversion.from_array(residues.astype(np.int64, copy=False))
    return joined_rows(
        (fmpz_mat(residues[i : i + 1].tolist()) for (i,) in bands(height, 1)), height, width
    )


def remainders(integers: fmpz_mat, prime: int) -> fmpz_mat:
    """Return the entries modulo a prime, from 0 to p - 1."""
    height, width = integers.nrows(), integers.ncols()
    division = 10 * costs.multiplication(conversion.most_bits(integers), prime.bit_length())
    parts = (
        conversion.from_residues(residue_matrix(conversion.take_rows(integers, band), prime))
        for band in bands(height, costs.count_in_one_call(width * division))
    )
    return joined_rows(parts, height, width)


def residue_product(left: Residues, right: Residues, prime: int) -> Residues:
    """Return the product of an m x k and a k x n array of residues."""
    if prime < MAX_FLOAT_PRIME:
        ring = FloatRing(prime)
        packed = (ring.pack(factor.astype(np.float64, copy=False)) for factor in (left, right))
        return residue_array(ring.multiply(*packed))
    whole = integer_product(integers_of(left), integers_of(right))
    return conversion.to_array(remainders(whole, prime))


class Reduced(NamedTuple):
    """Row i of a reduced form is 1 in column `pivots[i]`, and `weights[i]` in the `free` ones.

    The rows are in no particular order; `free` ascends. `minor` is the determinant of the pivot
    columns, in that order, if it was asked for and the rows are independent.
    """

    pivots: Columns
    free: Columns
    weights: Residues
    minor: int

    def in_order(self) -> Reduced:
        """Return the same form, with its pivots ascending."""
        order = np.argsort(self.pivots)
        minor = self.minor * permutation_sign(dict(enumerate(order.tolist()))) if self.minor else 0
        return Reduced(self.pivots[order], self.free, self.weights[order], minor)


def reduced_form(matrix: Residues, prime: int, with_minor: bool = False) -> Reduced:
    """Return the reduced row echelon form of an array modulo a prime, with its pivots ascending."""
    return _Elimination(prime, with_minor).reduced(matrix).in_order()


def solve_modulo(system: Residues, prime: int) -> Residues | None:
    """Return the n x m array X with A X = B, from the array [A | B]; None if A is singular."""
    n = len(system)
    form = reduced_form(system, prime)
    is_invertible = len(form.pivots) == n and form.pivots[-1] == n - 1
    return form.weights if is_invertible else None


def inverse_modulo(residues: fmpz_mat, prime: int) -> fmpz_mat | None:
    """Return the inverse of a square matrix of residues; None if it is singular."""
    n = residues.nrows()
    if costs.is_short(n**3 * costs.residue_multiplication(prime.bit_length())):
        try:
            return conversion.from_residues(residue_matrix(residues, prime).inv())
        except ZeroDivisionError:
            return None
    system = np.hstack([conversion.to_array(residues), np.eye(n, dtype=np.int64)])
    inverse = solve_modulo(system, prime)
    return None if inverse is None else integers_of(inverse)


def determinant_modulo(matrix: Residues, prime: int) -> int:
    """Return the determinant of a square array, from 0 to p - 1."""
    return reduced_form(matrix, prime, with_minor=True).minor % prime


class _Elimination:
    def __init__(self, prime: int, with_minor: bool) -> None:
        self._prime, self._with_minor = prime, with_minor

    def reduced(self, matrix: Residues) -> Reduced:
        checkpoint()
        height, width = matrix.shape
        if not height or not width:
            return Reduced(np.arange(0), np.arange(width), matrix[:0], 0)
        if height <= self._band_rows(width):
            return self._reduced_band(matrix)
        top = self.reduced(matrix[: height // 2])
        # The columns of `bottom` are numbered among the free ones of `top`.
        bottom = self.reduced(self._cleared(matrix[height // 2 :], top))
        return Reduced(
            np.concatenate([top.pivots, top.free[bottom.pivots]]),
            top.free[bottom.free],
            np.concatenate([self._cleared(top.weights, bottom), bottom.weights]),
            top.minor * bottom.minor % self._prime,
        )

    def _band_rows(self, width: int) -> int:
        """Return the most rows that python-flint may reduce at once."""
        term = costs.residue_multiplication(self._prime.bit_length())
        rows = math.isqrt(costs.count_in_one_call(width * term))
        return min(rows, _FLOAT_BAND_ROWS) if self._prime < MAX_FLOAT_PRIME else rows

    def _cleared(self, rows: Residues, form: Reduced) -> Residues:
        """Clear a form's pivot columns from the rows, and return their free columns."""
        rest = rows.take(form.free, axis=1)
        if not (rest.size and len(form.pivots)):
            return rest
        multiples = residue_product(rows.take(form.pivots, axis=1), form.weights, self._prime)
        if self._prime < MAX_FLOAT_PRIME:
            # Left unreduced: an entry grows by less than p for each halving of the rows.
            return np.subtract(rest, multiples, dtype=np.float64)
        difference = integers_of(rest) - integers_of(multiples)
        return conversion.to_array(remainders(difference, self._prime))

    def _reduced_band(self, band: Residues) -> Reduced:
        (height, width), prime = band.shape, self._prime
        if prime < MAX_FLOAT_PRIME and width > 2 * height:
            # The first columns are usually the pivots, and their inverse makes the rest a product.
            square = residue_matrix(integers_of(band[:, :height]), prime)
            if minor := int(square.det()):
                weights = residue_product(array_of(square.inv()), band[:, height:], prime)
                minor = minor if self._with_minor else 0
                return Reduced(np.arange(height), np.arange(height, width), weights, minor)
        whole = residue_matrix(integers_of(band), prime)
        if self._with_minor and height == width and (minor := int(whole.det())):
            return Reduced(np.arange(height), np.arange(0), band[:, :0], minor)
        echelon, rank = whole.rref()
        rows = array_of(echelon)[:rank]
        pivots = rows.astype(bool).argmax(axis=1)
        free = np.delete(np.arange(width), pivots)
        minor = 0
        if self._with_minor and rank == height:
            minor = int(residue_matrix(integers_of(band.take(pivots, axis=1)), prime).det())
        return Reduced(pivots, free, rows.take(free, axis=1), minor)
