"""The chains over GF(p)."""

from __future__ import annotations

from jordan_fast import _kernels
from jordan_fast._exact.chains import Chain
from jordan_fast._exact.scaled import ScaledMatrix


def chains_modulo(matrix: ScaledMatrix, with_generators: bool = True) -> list[Chain]:
    """Over GF(p) one pass is the whole answer, however unlucky its start vectors."""
    field = matrix.field
    ring, operator = matrix.residue_kernel
    form = _kernels.PartialForm(ring, operator)
    form.discover()
    factors = [f for f, _ in field.factor(field.poly(form.charpoly()))]
    row = ring.vector([int(c) for f in factors for c in f.coeffs()])
    parts = _kernels.primaries(form, row, [f.degree() for f in factors])
    vectors = iter(
        ring.tolist(_kernels.canonical_generators(form, parts)[0]) if with_generators else []
    )
    return [
        Chain(f, size, next(vectors, []))
        for f, part in zip(factors, parts, strict=True)
        for size in part.sizes
    ]
