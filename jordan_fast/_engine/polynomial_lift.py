"""A monic factor of the characteristic polynomial is guessed here from its residues.

The primes see the integer matrix B = D A, whose polynomials are whole. But those of A may be far
shorter: for A = diag(1, 2, 3) with one entry 1/D above the diagonal, (x - 1) (x - 2) (x - 3)
against (x - D) (x - 2 D) (x - 3 D). So both are reconstructed, and the first to settle is taken.
"""

from __future__ import annotations

import numpy as np
from flint import fmpq

from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.reductions import Residues


class PolynomialLift:
    """This lift takes the residues of a polynomial for B, and settles on the one for A."""

    def __init__(self, field: CoordinateField, denominator: int, spare: int) -> None:
        self._field, self._denominator = field, denominator
        # There is one attempt for each number that the roots of B are divided by.
        self._attempts: dict[int, Reconstruction] = {}
        if denominator > 1:
            self._attempts[denominator] = Reconstruction(1, spare, field.degree)
        self._attempts[1] = Reconstruction(1, spare, field.degree, are_whole=field.degree == 1)

    def add(self, prime: int, residues: Residues) -> None:
        """Take the coefficients from the constant term up, each one's coordinates side by side."""
        for divisor, attempt in self._attempts.items():
            scaled = with_roots_divided(residues, prime, divisor, self._field.degree)
            attempt.add(prime, scaled[None])

    def settle(self) -> Poly | None:
        """Return the monic polynomial for A, or None if the primes do not agree on one yet."""
        for divisor, attempt in self._attempts.items():
            if (vectors := attempt.settle()) is None:
                continue
            coordinates = vectors[0].transpose().tolist()  # a row for each coefficient
            denominator = coordinates[-1][0]  # since the leading coefficient is 1
            if not denominator:
                continue
            coefficients = []
            for row in reversed(coordinates):
                coefficients.append(self._field.element([fmpq(c, denominator) for c in row]))
                denominator *= self._denominator // divisor  # divide the roots by the rest of D
            return self._field.poly(reversed(coefficients))
        return None


def with_roots_divided(residues: Residues, prime: int, divisor: int, r: int) -> Residues:
    """Return the residues of the monic polynomial whose roots are `divisor` times smaller.

    Each coefficient has r coordinates, side by side.
    """
    if divisor == 1:
        return residues
    rows, inverse = residues.reshape(-1, r), pow(divisor, -1, prime)
    powers = np.array([pow(inverse, k, prime) for k in reversed(range(len(rows)))])
    return np.array(rows * powers[:, None] % prime, np.int32).ravel()  # a product is below 2^46
