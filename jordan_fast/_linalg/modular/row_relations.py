"""The linear relations among rows of long integers are found modulo primes.

The relations are often far shorter than the rows. FLINT's echelon form works up to a bound that
comes from the rows; this stops as soon as the relations that it has can be checked.

For the rows (2, 4), (3, 6), (0, 1), the first and the last are independent, and the one relation
is (-3/2, 1, 0).
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from flint import fmpq_mat, fmpz_mat

from jordan_fast import LimitError
from jordan_fast._linalg.exact_gauss_jordan import Residues, reduced_form
from jordan_fast._linalg.exact_integers import images, integer_product
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction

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


def _echelon_forms(rows: fmpz_mat) -> Iterator[list[tuple[int, Profile, Residues]]]:
    """Yield the free columns of the transpose's reduced echelon form, one prime to a batch."""
    for prime, image in images(rows.transpose(), descending_primes()):
        form = reduced_form(image, prime)
        yield [(prime, tuple(-j for j in [*form.pivots.tolist(), rows.nrows()]), form.weights)]


class _RelationLift:
    """This lifts the relations of one rank profile, and settles only if they hold exactly."""

    def __init__(self, rows: fmpz_mat, profile: Profile) -> None:
        self._rows, self._independent = rows, [-j for j in profile[:-1]]
        self._dependent = sorted(set(range(rows.nrows())).difference(self._independent))
        self._weights = Reconstruction(len(self._dependent), _SPARE_PRIMES)

    def add(self, prime: int, free_columns: Residues) -> None:
        dependent = self._dependent
        weights = np.zeros((len(dependent), self._rows.nrows()), np.int32)
        weights[:, self._independent] = -free_columns.T.astype(np.int64) % prime
        weights[range(len(dependent)), dependent] = 1
        self._weights.add(prime, weights)

    def settle(self) -> tuple[list[int], fmpq_mat] | None:
        if not self._dependent:  # rows that are independent modulo a prime are independent
            return self._independent, fmpq_mat(0, self._rows.nrows())
        if (vectors := self._weights.settle()) is None:
            return None
        diagonal = [vector[0, j] for vector, j in zip(vectors, self._dependent, strict=True)]
        whole = fmpz_mat([vector.entries() for vector in vectors])
        if not (all(diagonal) and integer_product(whole, self._rows).is_zero()):
            self._weights.reject()
            return None
        scaled = [fmpq_mat(v) / weight for v, weight in zip(vectors, diagonal, strict=True)]
        return self._independent, fmpq_mat([vector.entries() for vector in scaled])
