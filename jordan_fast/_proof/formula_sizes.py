"""With parameters, the minimal polynomial and one point often settle the block sizes.

At a point ranks can only fall, so the blocks in general are at least as long as they are there. Let
the longest block of a factor have size e at the point, and let the point's minimal polynomial, with
each factor written as a formula, annihilate A. Then no block is longer than e in general. If the
point has sizes e, e, ..., e, r, no others are left. A diagonalizable A is the case e = 1.

That a polynomial annihilates A is an identity of known degree and size, which a `Grid` proves. Each
direct summand is taken alone. The factors must be those of the characteristic polynomial.

No claim comes in: the sizes are read at one point by python-flint, and that reading is the proof.
An unlucky point leaves them unsettled, and never makes them wrong.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

import numpy as np
from flint import nmod_mat, nmod_poly

from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.points import points
from jordan_fast._kernels.components import weak_components
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import Factors
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.parametric.grid import residue_product
from jordan_fast._operators.parametric.matrix_polynomial import MatrixPolynomial
from jordan_fast._proof.factors import divides, is_squarefree
from jordan_fast._proof.specialization import AtPoint
from jordan_fast._proof.symmetry import is_similar_to_hermitian
from jordan_fast._runtime.time_limits import stoppable


def hermitian_sizes(matrix: Sparse, wanted: Factors) -> list[Chain]:
    """Return the blocks of the wanted factors if a symmetry shows that all have size 1, or none."""
    if wanted and is_similar_to_hermitian(matrix):
        return [Chain(factor, 1) for factor, power in wanted for _ in range(power)]
    return []


def sizes_by_minpoly(matrix: Sparse, factors: Sequence[Poly], wanted: Sequence[int]) -> list[Chain]:
    """Return all the blocks of those factors, among the wanted numbers, that this proof settles."""
    field = matrix.field
    assert isinstance(field, FunctionField)
    at = AtPoint(field, next(points(field.ring)))
    sizes: dict[int, list[int]] = {k: [] for k in wanted}
    with suppress(ZeroDivisionError):  # the point is a pole
        reduced = [at.point.poly(factor) for factor in factors]
        if not is_squarefree(math.prod(reduced[1:], start=reduced[0])):
            return []
        for summand in _direct_summands(matrix):
            found = _sizes_in(summand, at, factors, reduced, list(sizes))
            sizes = {k: sizes[k] + own for k, own in found.items()}
        return [Chain(factors[k], size) for k in sizes for size in sorted(sizes[k], reverse=True)]
    return []


def _direct_summands(matrix: Sparse) -> list[Sparse]:
    labels = weak_components(matrix.starts, matrix.rows)
    if np.any(labels[matrix.rows] != labels[matrix.columns]):  # the kernel is not trusted
        return [matrix]
    return [matrix.principal(np.flatnonzero(labels == k)) for k in stoppable(np.unique(labels))]


def _sizes_in(
    matrix: Sparse,
    at: AtPoint,
    factors: Sequence[Poly],
    reduced: list[nmod_poly],
    wanted: list[int],
) -> dict[int, list[int]]:
    """Return the sizes that a summand has for each wanted factor, and leave out any in doubt."""
    field, image = matrix.field, at.sparse(matrix).to_dense()
    assert isinstance(field, FunctionField) and isinstance(image, nmod_mat)
    if not len(matrix.rows):  # a grid takes no zero matrix, whose blocks all have size 1
        return {k: [1] * matrix.width if factors[k] == field.poly([0, 1]) else [] for k in wanted}
    multiplicities, longest = (_powers(p, reduced) for p in (image.charpoly(), image.minpoly()))
    sizes = {k: _fewest_blocks(multiplicities[k], longest[k]) for k in wanted}
    if field.opaque_generators:  # a hidden relation may split a longer block
        sizes = {k: own for k, own in sizes.items() if longest[k] <= 1}
    sizes = {k: own for k, own in sizes.items() if _has_sizes(image, reduced[k], own)}
    single = {k: own for k, own in sizes.items() if len(own) <= 1}  # the point alone shows these
    if single == sizes:
        return sizes
    minpoly = field.product_of_powers([(factors[k], power) for k, power in longest.items()])
    return sizes if annihilates(minpoly, matrix) else single


def _powers(poly: nmod_poly, factors: Sequence[nmod_poly]) -> Counter[int]:
    """Return, by each factor's number, the greatest multiplicity in `poly` of any of its roots.

    A factor may have split at the point, and then its roots need not all have the same one.
    """
    powers, rest = Counter[int](), poly
    for k, factor in enumerate(stoppable(factors)):
        while (common := rest.gcd(factor)).degree() > 0:
            rest //= common
            powers[k] += 1
    return powers


def _fewest_blocks(multiplicity: int, longest: int) -> list[int]:
    """Return the sizes e, ..., e, r that add up to the multiplicity."""
    return [min(longest, rest) for rest in range(multiplicity, 0, -longest)] if longest else []


def _has_sizes(matrix: nmod_mat, factor: nmod_poly, sizes: list[int]) -> bool:
    """Tell whether the roots of a factor have no more blocks, of any size, than these."""
    if len(sizes) <= 1 or sizes[0] == 1:
        return True  # the minimal polynomial has shown it
    identity, value = matrix**0, matrix * 0
    for coefficient in reversed(factor.coeffs()):
        value = residue_product(value, matrix) + identity * coefficient
    power = identity
    for k in range(1, sizes[0]):
        power = residue_product(power, value)
        if matrix.nrows() - exact.rank(power) > factor.degree() * sum(min(s, k) for s in sizes):
            return False
    return True


def annihilates(monic: Poly, matrix: Sparse) -> bool:
    """Return True only if a polynomial is zero at a nonzero matrix. False may be for the cost."""
    plan = MatrixPolynomial(monic, matrix)
    if (grid := plan.bounding_grid()) is None:
        return False
    primes = map(plan.evaluator(grid), islice(grid.axes(), grid.primes_needed))
    return all(divides(image.minpoly(), poly) for images in primes for image, poly in images)
