"""Guess the radical: the product of the distinct factors of the characteristic polynomial.

It is far smaller than that polynomial whenever there is anything to find, and the B-steps give
the multiplicities. An unlucky prime can only lower its degree.
"""

from __future__ import annotations

import numpy as np
from flint import fmpq, fmpq_poly, nmod_poly

from jordan_fast._exact.extension import Extension
from jordan_fast._exact.fields import QQ, Poly
from jordan_fast._exact.scaled import Array, ScaledMatrix
from jordan_fast._modular.denominators import balanced, denominator_by_euclid
from jordan_fast._modular.images import Image
from jordan_fast._modular.reconstruction import Reconstruction

_MARGIN = 32  # a residue counts as a small number if it is this many times below the prime
_SURE_DEGREE = 8


class Radical:
    """The radical for B has integer coefficients and that for A may have smaller ones: try both."""

    def __init__(self, matrix: ScaledMatrix, spare: int) -> None:
        self._matrix, self._spare = matrix, spare
        self._scales = sorted({1, matrix.denominator}, reverse=True)
        self.length = 0

    def add(self, image: Image) -> None:
        if len(image.residues) > self.length:
            self.length = len(image.residues)
            self._attempts = [
                Reconstruction(1, self._spare, are_whole=scale == 1 and self._matrix.field is QQ)
                for scale in self._scales
            ]
        if len(image.residues) == self.length:
            for scale, attempt in zip(self._scales, self._attempts, strict=True):
                attempt.add(image.prime, _shrink(self._matrix, image, scale)[None])

    def settle(self) -> Poly | None:
        field, r = self._matrix.field, self._matrix.field.degree
        for scale, attempt in zip(self._scales, self._attempts, strict=True):
            if attempt.settle() and (vector := attempt.vectors[0])[-r]:
                rest = self._matrix.denominator // scale
                values = [
                    fmpq(c, vector[-r] * rest ** ((len(vector) - 1 - k) // r))
                    for k, c in enumerate(vector)
                ]
                if isinstance(field, Extension):
                    values = [field.element(values[k : k + r]) for k in range(0, len(values), r)]
                return field.poly(values)
        return None


def _shrink(matrix: ScaledMatrix, image: Image, scale: int) -> Array:
    """The radical for B / scale."""
    if scale == 1:
        return image.residues
    rows, inverse = image.residues.reshape(-1, matrix.field.degree), pow(scale, -1, image.prime)
    powers = np.array([pow(inverse, k, image.prime) for k in reversed(range(len(rows)))])
    return (rows * powers[:, None] % image.prime).ravel().astype(np.int32)  # below 2^46


def from_one_prime(matrix: ScaledMatrix, image: Image) -> list[Poly] | None:
    """The factors over Q, if the radical is small or has small roots and a small rest."""
    p = image.prime
    residues = _shrink(matrix, image, matrix.denominator).tolist()
    rest, roots = _lift(residues, p), []
    if rest is None:
        radical, x = nmod_poly(residues, p), nmod_poly([0, 1], p)
        linear = radical.gcd(x.pow_mod(p, radical) - x)
        if 2 * linear.degree() < radical.degree():
            return None
        # So many roots modulo p are no accident, and the roots of an integer matrix are whole.
        are_whole = (
            matrix.denominator == 1 and linear == radical and radical.degree() >= _SURE_DEGREE
        )
        for root, _ in linear.roots():
            value = balanced(int(root), p) if are_whole else _small_fraction(int(root), p)
            if value is not None:
                roots.append((fmpq_poly([-value, 1]), 1))
                radical //= x - root
        rest = _lift([int(c) for c in radical.coeffs()], p)
    return None if rest is None else [f for f, _ in QQ.in_block_order(roots + QQ.factor(rest))]


def _lift(residues: list[int], p: int) -> Poly | None:
    values = []
    for residue in residues:
        if (value := _small_fraction(residue, p)) is None:
            return None
        values.append(value)
    return fmpq_poly(values)


def _small_fraction(residue: int, p: int) -> fmpq | None:
    denominator = denominator_by_euclid(residue, p)
    found = [(balanced(residue * d, p), d) for d in (1, denominator)]
    top, bottom = min(found, key=lambda pair: abs(pair[0]) * pair[1])
    return fmpq(top, bottom) if abs(top) * bottom * _MARGIN**2 < 4 * p else None
