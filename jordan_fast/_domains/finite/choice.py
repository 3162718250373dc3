"""Choose one finite field for entries that come from several.

GF(p) lies in every GF(p^k) in just one way. GF(4) lies in GF(16) in two, so such fields are joined
only if both are standard ones, whose Conway polynomials say which way is meant.
"""

from __future__ import annotations

import math
from collections.abc import Collection

from flint import fmpz

from jordan_fast import InputError
from jordan_fast._domains.finite.extension import residues
from jordan_fast._domains.finite.galois import (
    FiniteField,
    GaloisField,
    absolute_degree,
    galois_field,
    standard_field,
)
from jordan_fast._linalg.field import Extension


def joined(first: FiniteField | None, second: FiniteField) -> FiniteField:
    """Return the field that holds both, where that is in no doubt."""
    if first is None or first == second:
        return second
    if first.characteristic != second.characteristic:
        raise InputError(
            f"the moduli {fmpz(first.characteristic)} and {fmpz(second.characteristic)} are both "
            "given; use only one"
        )
    if not isinstance(first, GaloisField):
        return second
    if not isinstance(second, GaloisField) or first.modulus == second.modulus:
        return first
    if not (first.is_standard and second.is_standard):
        raise InputError(
            f"fields are defined by both {first.modulus} and {second.modulus}, and there are "
            "several ways to match their elements; use only one"
        )
    degree = math.lcm(first.degree, second.degree)
    return first if degree == first.degree else standard_field(first.characteristic, degree)


def holding(first: FiniteField | None, fields: Collection[Extension]) -> FiniteField:
    """Return a field that holds the fields of these eigenvalues. Any root will do for each."""
    for field in fields:
        assert isinstance(field.base, FiniteField)
        first = joined(first, field.base)
    assert first is not None
    if len(fields) == 1 and not isinstance(first, Extension):  # its own polynomial can stay
        (field,) = fields
        return galois_field(field.characteristic, tuple(residues(field.modulus.coeffs())))
    degree = math.lcm(first.degree, *map(absolute_degree, fields))
    return first if degree == first.degree else standard_field(first.characteristic, degree)
