"""The linear relations among rows of long integers are found modulo primes.

The relations are often far shorter than the rows. FLINT's echelon form works up to a bound that
comes from the rows; this stops as soon as the relations that it has can be checked.

For the rows (2, 4), (3, 6), (0, 1), the first and the last are independent, and the one relation
is (-3/2, 1, 0).
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np
from flint import fmpq_mat, fmpz_mat, nmod_mat
from numpy.typing import NDArray

from jordan_fast import LimitError
from jordan_fast._kernels import conversion
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction

_PRIMES_IN_A_PASS = 16  # over the limbs of the rows
_SPARE_PRIMES = 2

# The rank profile, negated and ended by minus the number of rows. A prime can only delay an
# independent row, which makes this smaller.
Profile = tuple[int, ...]


def relations(rows: fmpz_mat) -> tuple[list[int], fmpq_mat]:
    """Return the rows that are independent of those before them, and a relation for each other.

    The relations are the rows of a matrix with a column for each given row. Each has the weight 1
    at its own row, and is otherwise made of earlier independent rows.
    """
    exact = lift_images(_echelon_forms(rows), lambda profile: _RelationLift(rows, profile))
    if exact is None:
        raise LimitError("the primes ran out before the numbers in the answer were found")
    return exact


def _echelon_forms(rows: fmpz_mat) -> Iterator[list[tuple[int, Profile, NDArray[np.int64]]]]:
    """Yield the nonzero rows of the transpose's reduced echelon form, one prime to a batch."""
    limbs, shape = Limbs(rows.transpose()), (rows.ncols(), rows.nrows())
    primes = descending_primes()
    while batch := list(islice(primes, _PRIMES_IN_A_PASS)):
        for prime, residues in zip(batch, limbs.residues(batch), strict=True):
            reduced, rank = nmod_mat(conversion.from_array(residues.reshape(shape)), prime).rref()
            echelon = conversion.to_array(conversion.from_residues(reduced))[:rank]
            pivots = [int(row.nonzero()[0][0]) for row in echelon]
            yield [(prime, tuple(-j for j in [*pivots, rows.nrows()]), echelon)]


class _RelationLift:
    """This lifts the relations of one rank profile, and settles only if they hold exactly."""

    def __init__(self, rows: fmpz_mat, profile: Profile) -> None:
        self._rows, self._independent = rows, [-j for j in profile[:-1]]
        self._dependent = sorted(set(range(rows.nrows())).difference(self._independent))
        self._weights = Reconstruction(len(self._dependent), _SPARE_PRIMES)

    def add(self, prime: int, echelon: NDArray[np.int64]) -> None:
        dependent = self._dependent
        weights = np.zeros((len(dependent), self._rows.nrows()), np.int32)
        weights[:, self._independent] = -echelon[:, dependent].T % prime
        weights[range(len(dependent)), dependent] = 1
        self._weights.add(prime, weights)

    def settle(self) -> tuple[list[int], fmpq_mat] | None:
        if not self._dependent:  # rows that are independent modulo a prime are independent
            return self._independent, fmpq_mat(0, self._rows.nrows())
        if (vectors := self._weights.settle()) is None:
            return None
        own_weights = [vector[0, j] for vector, j in zip(vectors, self._dependent, strict=True)]
        whole = fmpz_mat([vector.entries() for vector in vectors])
        if not (all(own_weights) and (whole * self._rows).is_zero()):
            self._weights.reject()
            return None
        scaled = [fmpq_mat(v) / weight for v, weight in zip(vectors, own_weights, strict=True)]
        return self._independent, fmpq_mat([vector.entries() for vector in scaled])
