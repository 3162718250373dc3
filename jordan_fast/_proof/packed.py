"""Over GF(3) and GF(2^k), kernels take every rank and do all the factoring. These are their guards.

python-flint would need a hundred times as long, so a kernel is challenged instead. To show that
some rows are independent, we draw weights at random and hand over only the weighted sum. If the
rows were dependent, q or more choices of weights would give that sum, and no algorithm could tell
which we drew. So an elimination that gives our weights back, several times, has shown the rank.

For example, over GF(2) the rows 110, 011 and 101 are dependent. The weights (1, 0, 0) and (0, 1, 1)
both give 110, and half of all answers are wrong.
"""

from __future__ import annotations

import math

import numpy as np

from jordan_fast._domains.finite.galois import GaloisField
from jordan_fast._kernels.packed_conversion import from_numbers, to_numbers
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_polynomial import divide, multiply, trimmed
from jordan_fast._kernels.packed_products import product_by_rows
from jordan_fast._kernels.packed_ring import PackedRing
from jordan_fast._linalg.field import CoordinateField, Field
from jordan_fast._linalg.packed.berlekamp import preimages
from jordan_fast._linalg.packed.conversion import is_packed, packed_polynomial
from jordan_fast._linalg.packed.gauss_jordan import reduce
from jordan_fast._linalg.packed.matrices import side_by_side
from jordan_fast._linalg.types import Poly
from jordan_fast._proof.freivalds import GUARD_BITS, random_residues, rounds
from jordan_fast._runtime import tuning
from jordan_fast._runtime.time_limits import checkpoint

_NORM_DEGREE = 3  # of GF(p^r), up to which a polynomial may be factored through its norm
_LONG_DEGREE = 2048  # from here, one elimination costs far more than a search for small factors
_FLINT_BITS = 64  # in all its coefficients, up to which python-flint factors a polynomial sooner


def random_packed_rows(ring: PackedRing, n: int, bits: int) -> PackedMatrix:
    """Draw rows of length n, to all of which a nonzero vector is orthogonal once in 2^bits."""
    return from_numbers(ring, random_residues(ring.order, rounds(ring.order, bits), n))


def are_independent(rows: PackedMatrix) -> bool:
    """Tell whether the rows are independent, by an elimination that need not be trusted."""
    if rows.height == 1:
        return rows.count_nonzeros() > 0
    weights = random_packed_rows(rows.ring, rows.height, GUARD_BITS)
    return _weights_of(product_by_rows(weights, rows), rows) == weights


def _weights_of(sums: PackedMatrix, rows: PackedMatrix) -> PackedMatrix | None:
    """Return the X with X rows = sums, or None if the elimination finds the rows dependent."""
    system = side_by_side(sums.transposed(), rows.transposed())  # one equation for each column
    pivots = reduce(system, sums.height)
    solved = np.flatnonzero(pivots >= 0)
    if len(solved) != rows.height:
        return None
    return system.columns(0, sums.height).take(solved[np.argsort(pivots[solved])]).transposed()


def may_factor(field: Field, poly: Poly) -> bool:
    """Tell whether the packed kernels may have a part in factoring a polynomial, or its norm."""
    if is_packed(field, poly.degree()):
        return True
    if not isinstance(field, GaloisField) or field.degree > _NORM_DEGREE:
        return False
    return is_packed(field.prime_field, field.degree * poly.degree())


def is_worth_checking_first(field: Field, poly: Poly) -> bool:
    """Tell whether a long polynomial has no small factor, as that of a good generator has none.

    Its check takes as long as to factor it, and if it passes there is nothing left to find.
    """
    degree = poly.degree()
    if degree < _LONG_DEGREE or not is_packed(field, degree) or poly.leading_coefficient() != 1:
        return False
    x, order = field.poly([0, 1]), int(field.characteristic**field.degree)
    size = order
    while 4 * size <= degree:  # x^size - x has the factors that split in the field of that size
        checkpoint()
        if poly.gcd(x**size - x).degree() > 0:
            return False
        size *= order
    return size > order


def is_irreducible(field: Field, monic: Poly) -> bool:
    """Tell whether a polynomial that the kernels have found is irreducible, trusting no kernel."""
    assert isinstance(field, CoordinateField)
    degree = monic.degree()
    if degree * field.degree <= _FLINT_BITS:
        return [(f.degree(), power) for f, power in monic.factor()[1]] == [(degree, 1)]
    if isinstance(field, GaloisField) and not is_packed(field, tuning.PACKED_ROWS):
        # An irreducible h over GF(p) splits over GF(p^r) into gcd(deg h, r) parts of one degree.
        lowest = _product_of_conjugates(field, monic)
        is_a_part = degree * math.gcd(lowest.degree(), field.degree) == lowest.degree()
        return is_a_part and is_irreducible(field.prime_field, lowest)
    return monic.gcd(monic.derivative()).degree() == 0 and _has_berlekamp_rank(field, monic)


def _product_of_conjugates(field: GaloisField, monic: Poly) -> Poly:
    """Return the product of the distinct conjugates of a polynomial, as one over GF(p)."""
    product: Poly = monic
    for index in range(1, field.degree):
        conjugate: Poly = field.poly(field.conjugate(c, index) for c in monic.coeffs())
        if conjugate == monic:  # the rest repeat those before
            break
        product *= conjugate
    return field.prime_field.poly(field.coordinates(c)[0] for c in product.coeffs())


def _has_berlekamp_rank(field: CoordinateField, monic: Poly) -> bool:
    """Tell whether only constants have b^q = b modulo f, which makes a squarefree f irreducible.

    Then the x^(q i) - x^i are independent for 0 < i < deg f, and b^q - b is their sum with the
    coefficients of b for weights. The challenge is worked out by powers of b, not from those rows.
    """
    degree, modulus = monic.degree(), packed_polynomial(field, monic)
    weights = random_packed_rows(modulus.ring, degree - 1, GUARD_BITS)
    elements = side_by_side(PackedMatrix(modulus.ring, weights.height, 1), weights)
    sums = _frobenius(elements, modulus)
    sums.add(elements.negated())
    return preimages(sums, modulus) == elements


def _frobenius(elements: PackedMatrix, modulus: PackedMatrix) -> PackedMatrix:
    """Return b^q modulo a polynomial for each row b."""
    ring, numbers = modulus.ring, to_numbers(elements)
    images = PackedMatrix(ring, elements.height, elements.width)
    for i, row in enumerate(numbers):
        checkpoint()
        if ring.degree == 1:  # b^p is b(x^p), which needs no product
            spread = np.zeros((1, ring.order * len(row)), row.dtype)
            spread[0, :: ring.order] = row
            _, image = divide(trimmed(from_numbers(ring, spread)), modulus)
        else:  # the order is 2^k
            image = trimmed(elements.rows(i, i + 1))
            for _ in range(ring.degree):
                _, image = divide(multiply(image, image), modulus)
        images.place(i, 0, image)
    return images
