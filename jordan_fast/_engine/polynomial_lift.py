"""A factor of the characteristic polynomial is guessed here from its residues."""

from __future__ import annotations

import numpy as np
from flint import fmpq

from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.reductions import Residues


class PolynomialLift:
    """The factor is whole for B = D A, and may be smaller for A, so this reconstructs both."""

    def __init__(self, field: CoordinateField, denominator: int, spare: int) -> None:
        self._field, self._denominator, r = field, denominator, field.degree
        self._attempts = {
            scale: Reconstruction(1, spare, r, are_whole=scale == r == 1)
            for scale in sorted({1, denominator}, reverse=True)
        }

    def add(self, prime: int, residues: Residues) -> None:
        """Take the monic polynomial for B, with each coefficient's coordinates side by side."""
        for scale, attempt in self._attempts.items():
            attempt.add(prime, shrunk(residues, prime, scale, self._field.degree)[None])

    def settle(self) -> Poly | None:
        """Return the polynomial for A, once the primes agree."""
        for scale, attempt in self._attempts.items():
            if attempt.settle() and (columns := attempt.vectors[0].transpose().tolist())[-1][0]:
                below, rest, values = columns[-1][0], self._denominator // scale, []
                for column in reversed(columns):
                    values.append(self._field.element([fmpq(c, below) for c in column]))
                    below *= rest
                return self._field.poly(reversed(values))
        return None


def shrunk(residues: Residues, prime: int, scale: int, r: int) -> Residues:
    """Return the residues of the monic polynomial whose roots are `scale` times smaller."""
    if scale == 1:
        return residues
    rows, inverse = residues.reshape(-1, r), pow(scale, -1, prime)
    powers = np.array([pow(inverse, k, prime) for k in reversed(range(len(rows)))])
    return np.array(rows * powers[:, None] % prime, np.int32).ravel()  # below 2^46
