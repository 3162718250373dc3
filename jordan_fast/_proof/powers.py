"""The checks of a power A^k = r(A), and of its way through the proved Frobenius form A P = P F.

A matrix R that commutes with F is fixed by what it does to the first vector of each companion
block. r(F) takes that of the block of g to the coefficients of r modulo g. So those columns show
that R is r(F), and then X P = P R shows that X is r(A). Both equations are tried on random rows.
"""

from __future__ import annotations

from itertools import pairwise, zip_longest

import numpy as np

from jordan_fast._domains.finite.extension import residues
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import starts_of
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._proof.audit import random_rows
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.freivalds import ModularSparse, Residues
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable

_EXACT_SUMS_BELOW = 2**15  # for such primes, 2^32 products of two residues add up to below 2^63


def power_of_a_residue(base: Poly, exponent: int, modulus: Poly) -> Poly:
    """Return a positive power of a reduced polynomial, by a loop that no search uses."""
    result = base
    for bit in stoppable(f"{exponent:b}"[1:]):
        result = result * result % modulus
        if bit == "1":
            result = result * base % modulus
    return result


def check_remainder(field: Field, remainder: Poly, k: int, minpoly: Poly) -> None:
    """Check that a polynomial r is x^k modulo one that annihilates, so that r(A) is A^k."""
    if remainder != power_of_a_residue(field.poly([0, 1]) % minpoly, k, minpoly):
        raise Refuted("a power of x modulo the minimal polynomial is wrong")


def check_power(form: Decomposition, remainder: Poly, in_the_basis: Matrix, power: Matrix) -> None:
    """Check that `in_the_basis` is r(F) and that `power` is r(A), for the remainder r."""
    field, n = form.matrix.field, form.matrix.n
    for chain, start in stoppable(zip(form.chains, starts_of(form.chains), strict=False)):
        own = list((remainder % chain.factor).coeffs())
        column = [0] * start + own + [0] * (n - start - len(own))
        if field.submatrix(in_the_basis, range(n), [start]) != field.matrix(n, 1, column):
            raise Refuted("a power of a companion block is wrong")
    probe = random_rows(field, n)
    if exact.product(probe, in_the_basis, form.J) != exact.product(probe, form.J, in_the_basis):
        raise Refuted("a power of the Frobenius form does not commute with it")
    if exact.product(probe, power, form.P) != exact.product(probe, form.P, in_the_basis):
        raise Refuted("a power was carried to the standard basis wrongly")


def proved_power_times(
    matrix: Sparse, k: int, vectors: Sparse, annihilator: Poly, remainder: Poly
) -> Sparse:
    """Return A^k B over GF(p), given an f with f(A) B = 0 and the remainder r of x^k modulo f.

    One pass over v, A v, A^2 v, ... sums both f(A) v and r(A) v, and no kernel has a part in it.
    """
    field, p = matrix.field, matrix.field.characteristic
    check_remainder(field, remainder, k, annihilator)
    kind = np.int64 if p < 2**31 else object  # a residue plus a product is then below 2^63
    pairs = zip_longest(residues(annihilator.coeffs()), residues(remainder.coeffs()), fillvalue=0)
    weights, action = np.array(list(pairs), kind), ModularSparse(matrix, p)
    images = np.zeros((vectors.width, vectors.height), object)
    for j, (start, stop) in enumerate(pairwise(vectors.starts)):
        vector: Residues = np.zeros(vectors.height, kind)
        vector[vectors.rows[start:stop]] = vectors.values[start:stop]
        sums = np.zeros((2, vectors.height), kind)
        for pair in weights:
            sums += np.outer(pair, vector)
            if p >= _EXACT_SUMS_BELOW:
                sums %= p
            vector = action.right_product(vector)
        error, images[j] = sums % p
        if error.any():
            raise Refuted("a recurrence does not annihilate a side")
    across, down = images.nonzero()
    return Sparse.of(field, vectors.shape, down, across, images[across, down])
