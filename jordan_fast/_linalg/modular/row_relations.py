"""The relations among long rows of integers are often short, so they are found modulo primes.

FLINT's echelon form works up to a bound that comes from the rows. This stops once it can check.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np
from flint import fmpq_mat, fmpz_mat, nmod_mat

from jordan_fast import LimitError
from jordan_fast._kernels import conversion
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction

_BATCH = 16  # primes


def _images(matrix: fmpz_mat) -> Iterator[tuple[int, nmod_mat]]:
    limbs, primes, shape = Limbs(matrix), descending_primes(), (matrix.nrows(), matrix.ncols())
    while batch := list(islice(primes, _BATCH)):
        for prime, residues in zip(batch, limbs.residues(batch), strict=True):
            yield prime, nmod_mat(conversion.from_array(residues.reshape(shape)), prime)


def relations(rows: fmpz_mat) -> tuple[list[int], fmpq_mat]:
    """Return the rows that are independent of those before them, and a relation for each other.

    A relation has the weight 1 at its own row, and is otherwise made of earlier independent rows.
    """
    count, columns = rows.nrows(), rows.transpose()
    best, lift = [count + 1], Reconstruction(0, 0)
    for prime, image in _images(columns):
        reduced, rank = image.rref()
        echelon = conversion.to_array(conversion.from_residues(reduced))[:rank]
        kept = [int(row.nonzero()[0][0]) for row in echelon]
        if rank == count:
            return kept, fmpq_mat(0, count)
        free = sorted(set(range(count)).difference(kept))
        # A prime can only delay an independent row, so the earliest profile is the likeliest.
        if (profile := [*kept, count]) > best:
            continue
        if profile < best:
            best, lift = profile, Reconstruction(len(free), spare=2)
        weights = np.zeros((len(free), count), np.int32)
        weights[:, kept], weights[range(len(free)), free] = -echelon[:, free].T % prime, 1
        lift.add(prime, weights)
        if not lift.settle():
            continue
        found = fmpz_mat([vector.entries() for vector in lift.vectors])
        if (found * rows).is_zero() and all(found[i, j] for i, j in enumerate(free)):
            monic = [fmpq_mat(vector) / vector[0, j] for vector, j in zip(lift.vectors, free)]
            return kept, fmpq_mat([vector.entries() for vector in monic])
        lift.unknown = list(range(len(free)))
    raise LimitError("the primes ran out before the numbers in the answer were found")
