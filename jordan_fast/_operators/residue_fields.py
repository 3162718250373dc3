"""A residue field is where a matrix's polynomials lie modulo one prime ideal."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

import numpy as np
from flint import nmod_poly
from numpy.typing import NDArray

from jordan_fast._kernels.remainders import Limbs
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.modular.embeddings import Embeddings
from jordan_fast._linalg.types import Poly


class ResidueField(ABC):
    @abstractmethod
    def images(self, monics: Sequence[Poly], scale: int) -> list[Poly]:
        """Reduce polynomials, with their roots multiplied by `scale`.

        This raises ZeroDivisionError if the prime divides a denominator.
        """


class Itself(ResidueField):
    """A finite field is its own residue field, and its matrices have no denominator."""

    def __init__(self, field: CoordinateField) -> None:
        self.field = field

    def images(self, monics: Sequence[Poly], scale: int) -> list[Poly]:
        return list(monics)


class Embedded(ResidueField):
    """This is GF(p), onto which Q or a number field maps by the root with this index."""

    def __init__(self, field: CoordinateField, embeddings: Embeddings, index: int) -> None:
        self.field, self.embeddings, self.index = field, embeddings, index
        self.prime = embeddings.prime

    def images(self, monics: Sequence[Poly], scale: int) -> list[Poly]:
        p, found = self.prime, list[Poly]()
        for monic in monics:
            numerators, denominator = self.field.integer_coordinates(monic.coeffs())
            if denominator % p == 0:
                raise ZeroDivisionError
            image = self.poly(Limbs(numerators).residues([p])[0])
            if scale != 1:
                image = image.compose(nmod_poly([0, pow(scale, -1, p)], p))
            found.append(image * (1 / image.leading_coefficient()))
        return found

    def poly(self, coordinates: NDArray[np.number]) -> nmod_poly:
        """Return a polynomial from residues, with each coefficient's coordinates side by side."""
        values = self.embeddings.values(coordinates)[self.index]
        return nmod_poly((values % self.prime).tolist(), self.prime)


def residues_of(poly: Poly) -> NDArray[np.int32]:
    """Return the coefficients of a polynomial modulo a small prime."""
    return np.fromiter(map(int, poly.coeffs()), np.int32)  # type: ignore[arg-type]


def interpolated(
    images: Iterable[tuple[ResidueField, Poly]],
) -> list[tuple[int, NDArray[np.int32]]]:
    """Return each prime whose lanes agree on the degree, with the coefficients' coordinates.

    If a prime has only its first lane, the polynomial is taken to be rational.
    """
    groups: dict[Embeddings, list[NDArray[np.int32]]] = {}
    for lane, poly in images:
        assert isinstance(lane, Embedded)
        groups.setdefault(lane.embeddings, []).append(residues_of(poly))
    return [
        (each.prime, each.coordinates(own * (len(each.roots) // len(own))))
        for each, own in groups.items()
        if len(set(map(len, own))) == 1
    ]
