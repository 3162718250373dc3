"""Chains from a single prime: the whole answer over GF(p), and a first try for small matrices."""

from __future__ import annotations

import math
from itertools import compress

from flint import fmpq, fmpq_poly

from jordan_fast import _kernels
from jordan_fast._exact.chains import Chain
from jordan_fast._exact.fields import QQ
from jordan_fast._exact.scaled import ScaledMatrix
from jordan_fast._modular import primes
from jordan_fast._modular.choice import chains_of, from_echelon
from jordan_fast._modular.denominators import balanced, denominator_by_euclid

# Up to here the bookkeeping for several primes costs more than the steps do.
_SMALL_SIZE = 16
_SMALL_BITS = 32
_PRIME_BITS = 64
_MARGIN_BITS = 12


def chains_modulo(matrix: ScaledMatrix, with_generators: bool) -> list[Chain]:
    """Over GF(p) one pass is enough, however unlucky its start vectors."""
    field = matrix.field
    ring, operator = matrix.residue_kernel
    form = _kernels.PartialForm(ring, operator)
    form.discover()
    factors = [f for f, _ in field.factor(field.poly(form.charpoly()))]
    parts = _primaries(ring, form, [f.coeffs() for f in factors])
    rows = ring.tolist(_kernels.canonical_generators(form, parts)[0]) if with_generators else []
    return chains_of(factors, [part.sizes for part in parts], rows, [True] * len(parts))


def small_chains(matrix: ScaledMatrix) -> list[Chain] | None:
    """A candidate for a small rational matrix, if its numbers fit into one word."""
    if matrix.field is not QQ or matrix.n > _SMALL_SIZE or matrix.bits > _SMALL_BITS:
        return None
    p = primes.witness(primes.fingerprint(matrix), _PRIME_BITS)
    ring = _kernels.WordRing(p)
    form = _kernels.PartialForm(ring, _kernels.Operator(ring, ring.pack(matrix.planes[0].T)))
    form.discover()
    radical = [balanced(c, p) for c in form.radical()]
    if max(map(abs, radical)) > p >> _MARGIN_BITS:
        return None
    factors = [f for f, _ in QQ.factor(fmpq_poly(radical))]
    try:
        parts = _primaries(ring, form, [f.coeffs() for f in factors])
        sizes = [part.sizes for part in parts]
        if not all(sizes):
            return None
        served = from_echelon([f.degree() for f in factors], sizes)
        parts = list(compress(parts, served))
        rows = ring.tolist(_kernels.canonical_generators(form, parts)[0]) if parts else []
    except _kernels.NotInvertible:
        return None
    vectors = [_lift(row, p) for row in rows]
    if matrix.denominator > 1:  # from B to A, which keeps the order of the factors
        scale = fmpq(matrix.denominator)
        factors = [f(fmpq_poly([0, scale])) / scale ** f.degree() for f in factors]
    return chains_of(factors, sizes, vectors, served) if all(vectors) else None


def _primaries(
    ring: _kernels.Ring, form: _kernels.PartialForm, factors: list[list[int]]
) -> list[_kernels.Primary]:
    row = ring.vector([int(c) for coefficients in factors for c in coefficients])
    return _kernels.primaries(form, row, [len(coefficients) - 1 for coefficients in factors])


def _lift(residues: list[int], p: int) -> list[int]:
    """Coprime integers in the same ratios, or nothing if there are no small ones."""
    bound, denominator = math.isqrt(p >> _MARGIN_BITS), 1
    for residue in residues:
        if bound < residue * denominator % p < p - bound:
            denominator *= denominator_by_euclid(residue * denominator, p, denominator)
            if denominator > bound:
                return []
    vector = [balanced(residue * denominator, p) for residue in residues]
    return vector if max(map(abs, vector)) <= bound and math.gcd(*vector) == 1 else []
