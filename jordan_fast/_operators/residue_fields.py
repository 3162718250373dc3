"""Residue fields: where a matrix's polynomials lie modulo one prime ideal.

For Q that is GF(p). For a number field Q(t) it is GF(p) as well, with t sent to one root of its
polynomial modulo p: in Q(i) modulo 5, i may be 2 or 3. A finite field needs no reduction. With one
interface for the three, a search or a check on polynomials is written once.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

import numpy as np
from flint import nmod_poly
from numpy.typing import NDArray

from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.modular.embeddings import Embeddings
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.time_limits import checkpoint


class ResidueField(ABC):
    """A finite field onto which the field of a matrix's entries maps."""

    @abstractmethod
    def images(self, monics: Sequence[Poly], scale: int) -> list[Poly]:
        """Return the monic images of monic polynomials, with their roots multiplied by `scale`.

        The scale D turns a factor of A into one of B = D A. This raises ZeroDivisionError if the
        prime divides a denominator.
        """


class Itself(ResidueField):
    """A finite field is its own residue field, and its matrices have no denominator."""

    def __init__(self, field: CoordinateField) -> None:
        self.field = field

    def images(self, monics: Sequence[Poly], scale: int) -> list[Poly]:
        return list(monics)


class Embedded(ResidueField):
    """GF(p), onto which Q or a number field maps, with its generator sent to root `index`."""

    def __init__(self, field: CoordinateField, embeddings: Embeddings, index: int) -> None:
        self.field, self.embeddings, self.index = field, embeddings, index
        self.prime = embeddings.prime

    def images(self, monics: Sequence[Poly], scale: int) -> list[Poly]:
        return [self._image(monic, scale) for monic in monics]

    def _image(self, monic: Poly, scale: int) -> nmod_poly:
        checkpoint()
        p = self.prime
        numerators, denominator = self.field.integer_coordinates(monic.coeffs())
        if denominator % p == 0:
            raise ZeroDivisionError
        # No kernel reduces these, since the proof checks the kernels against them.
        image = self.poly(np.array([int(x % p) for x in numerators.entries()], np.int64))
        if scale != 1:
            image = image.compose(nmod_poly([0, pow(scale, -1, p)], p))  # f(x / scale)
        return image * (1 / image.leading_coefficient())

    def poly(self, coordinates: NDArray[np.number]) -> nmod_poly:
        """Return the image of a polynomial, from the r residues of each coefficient in turn."""
        values = self.embeddings.values(coordinates)[self.index]
        return nmod_poly((values % self.prime).tolist(), self.prime)


def residues_of(poly: Poly) -> NDArray[np.int32]:
    """Return the coefficients of a polynomial modulo a small prime, the constant first."""
    assert isinstance(poly, nmod_poly)
    return np.fromiter(map(int, poly.coeffs()), np.int32)


def interpolated(
    images: Iterable[tuple[ResidueField, Poly]],
) -> list[tuple[int, NDArray[np.int32]]]:
    """Return a polynomial over a number field modulo some primes, from its images at their roots.

    For each prime this gives the r residues of each coefficient in turn. A prime whose images
    differ in degree is left out. If a prime has one image only, the polynomial is taken to be
    rational, and so the same at every root.
    """
    images_by_prime: dict[Embeddings, list[NDArray[np.int32]]] = {}
    for residue_field, poly in images:
        assert isinstance(residue_field, Embedded)
        images_by_prime.setdefault(residue_field.embeddings, []).append(residues_of(poly))
    polynomials = []
    for embeddings, rows in images_by_prime.items():
        if len(set(map(len, rows))) == 1:
            at_every_root = rows * (len(embeddings.roots) // len(rows))
            polynomials.append((embeddings.prime, embeddings.coordinates(at_every_root)))
    return polynomials
