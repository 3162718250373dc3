"""The inverse of a long element of a number field, from its images modulo primes.

python-flint's extended gcd works to the size of a resultant, which is the degree times that of the
element, and it cannot be stopped. The inverse itself is mostly no longer than the element.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from flint import fmpq_poly, nmod_poly
from numpy.typing import NDArray

from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction

_LONG = 2**19  # the squared degree times the bits, from which primes are quicker
_SPARE_PRIMES = 3


def inverse_modulo(element: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    """Return the inverse of a nonzero polynomial modulo an irreducible one."""
    if element.degree() > 3 and element.degree() ** 2 * element.numer().height_bits() >= _LONG:
        lifted = lift_images(_images(element, modulus), lambda _: Reconstruction(1, _SPARE_PRIMES))
        if lifted is not None:
            *coefficients, denominator = lifted[0].entries()
            inverse = fmpq_poly(coefficients, denominator or 1)
            if (inverse * element % modulus).is_one():
                return inverse
    return element.xgcd(modulus)[1]


def _images(
    element: fmpq_poly, modulus: fmpq_poly
) -> Iterator[list[tuple[int, int, NDArray[np.int32]]]]:
    """Yield the inverse's coefficients and a last entry 1, modulo one prime after another."""
    top, bottom, whole, n = element.numer(), element.denom(), modulus.numer(), modulus.degree()
    for p in descending_primes():
        image = nmod_poly(whole, p)
        if image.degree() == n:
            gcd, inverse, _ = nmod_poly(top, p).xgcd(image)
            if gcd.is_one():
                inverse *= int(bottom % p)
                yield [(p, 0, np.array([[*(int(inverse[k]) for k in range(n)), 1]], np.int32))]
