"""The shadow of some commuting matrices is their image in a finite field, where nothing grows.

Eigenvalues that differ in the shadow differ in truth, and powers that are independent there are so
in truth. So the shadow gives lower bounds, which spare most exact work in an eigenvalue's field.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import reduce
from operator import add

from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._linalg.annihilators import annihilator
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._runtime.caching import cached_property


def random_element(field: Field, source: random.Random) -> Scalar:
    """Draw any element of a finite field."""
    return field.element([source.randrange(field.characteristic) for _ in range(field.degree)])


class Shadow:
    """The image of one random linear combination of some n x n matrices."""

    def __init__(self, field: Field, matrices: Sequence[Matrix]) -> None:
        self._field, self._matrices = field, matrices

    def annihilator(self, column: Matrix, likely_degree: int) -> Poly:
        """Return the annihilator of a column's image. It is 1 if there is no image."""
        if self._combination is None or (image := self._image(column)) is None:
            return self._field.poly([1])
        return annihilator(*self._combination, image[1], likely_degree)

    @cached_property
    def _combination(self) -> tuple[Field, Matrix] | None:
        source, terms = random.Random(0), []
        for matrix in self._matrices:
            if (found := self._image(matrix)) is None:
                return None
            field, image = found
            terms.append(scaled(image, random_element(field, source)))
        return field, reduce(add, terms)

    def _image(self, matrix: Matrix) -> tuple[Field, Matrix] | None:
        if self._field.characteristic:
            return self._field, matrix
        image = self._field.modular_image(matrix)
        return None if image is None else (prime_field(int(image.modulus())), image)
