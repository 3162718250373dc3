"""The eigenvalues and their multiplicities, read from the chains of a decomposition."""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly, Scalar


def roots_of(field: Field, factor: Poly) -> list[Scalar]:
    """Return all the roots of a monic irreducible polynomial, in the order of the Jordan form."""
    if factor.degree() == 1:
        return [-factor[0]]
    extension = field.adjoin(factor)
    return [extension.conjugate(extension.generator, k) for k in range(factor.degree())]


def multiplicities(chains: Sequence[Chain]) -> list[tuple[Poly, int]]:
    """Return each irreducible factor, with its power in the characteristic polynomial."""
    return [(factor, sum(chains[c].size for c in numbers)) for factor, numbers in by_factor(chains)]
