"""The kernels' Krylov sequences are handed to the proof, as evidence of a polynomial modulo p.

The search has nearly always found such sequences already, so the evidence costs only its check.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np
from flint import fmpz_mat

from jordan_fast._domains.finite.galois import integers_of
from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._engine.evidence.candidate import Inquiry
from jordan_fast._kernels import conversion
from jordan_fast._kernels.a_steps import PartialForm
from jordan_fast._kernels.float_ring import FloatRing
from jordan_fast._kernels.packed_conversion import to_numbers
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.products import Multiplier
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.rows import Rows
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.modular.embeddings import Embeddings
from jordan_fast._linalg.modular.primes import random_primes
from jordan_fast._linalg.packed.a_steps import PackedForm
from jordan_fast._linalg.packed.gauss_jordan import divided
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.dense.packed import PackedOperator
from jordan_fast._operators.dense.residue import ResidueOperator
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.operator import DenseOperator
from jordan_fast._operators.residue_fields import Embedded
from jordan_fast._proof import krylov
from jordan_fast._proof.krylov import KrylovForm, KrylovPolynomials


def krylov_polynomials(inquiry: Inquiry) -> Iterator[KrylovPolynomials]:
    """Yield the checked polynomials of B = D A, over one residue field after another.

    A finite field has only itself. Nothing is computed until the first is asked for.
    """
    first = inquiry.first_krylov_polynomials
    if not first:
        first.append(next(_checked_forms(inquiry.dense, 0)))
    yield first[0]
    yield from _checked_forms(inquiry.dense, 1)


def _checked_forms(matrix: DenseOperator, skipped: int) -> Iterator[KrylovPolynomials]:
    if isinstance(matrix, ScaledOperator):
        for residues, ring, form in islice(_embedded_forms(matrix), skipped, None):
            evidence = _plain_form(PrimeField(residues.prime), ring, form)
            yield krylov.checked_modulo_a_prime(matrix, residues, evidence)
    elif skipped:
        return
    elif isinstance(matrix, PackedOperator):
        yield krylov.checked_as_packed(matrix, _packed_form(matrix.partial_form))
    else:
        assert isinstance(matrix, ResidueOperator)
        evidence = _plain_form(matrix.field, matrix.multiplier.ring, matrix.partial_form)
        yield krylov.checked_over_the_field(matrix, evidence)


def _embedded_forms(matrix: ScaledOperator) -> Iterator[tuple[Embedded, Ring, PartialForm]]:
    """Yield forms over GF(p). The first is the search's own, if that works over GF(p) too."""
    if matrix.is_rational or matrix.splits:
        for reduction, residues in matrix.embedded_reductions():
            if matrix.is_rational or reduction.split is not None:
                yield residues, reduction.ring, reduction.forms[0]
    # Otherwise the search works in the whole field modulo p, which costs r^2 times as much as this.
    for prime in random_primes():
        embeddings = Embeddings(matrix.field.defining_polynomial, prime)
        if embeddings.roots and matrix.denominator % prime:
            root, ring = embeddings.roots[0], FloatRing(prime)
            terms = (c * pow(root, k, prime) for k, c in enumerate(matrix.coefficients))
            image = PrimeField(prime).primitive(sum(terms, fmpz_mat(matrix.n, matrix.n)))
            form = PartialForm(ring, Multiplier(ring, ring.matrix(image)))
            form.discover()
            yield Embedded(matrix.field, embeddings, 0), ring, form


def _plain_form(field: CoordinateField, ring: Ring, form: PartialForm) -> KrylovForm[Matrix]:
    """Translate a form over a ring of the kernels, whose rows have coordinates side by side."""
    r = field.degree

    def numbers(rows: Rows) -> krylov.Numbers:
        return conversion.to_array(ring.to_integers(rows)).reshape(rows.count, -1, r)

    def matrix(rows: Rows) -> Matrix:
        if r == 1:
            return field.from_coefficients([ring.to_integers(rows)])
        return field.from_coefficients(list(map(integers_of, np.moveaxis(numbers(rows), 2, 0))))

    def coordinates(vectors: Matrix) -> Matrix:
        parts = [conversion.to_array(part) for part in field.to_coefficients(vectors)[0]]
        side_by_side = np.stack(parts, axis=2).reshape(vectors.nrows(), -1)
        return matrix(form.coordinates(ring.matrix(integers_of(side_by_side))))

    relations = numbers(form.relation_rows())
    return KrylovForm(
        form.degrees, matrix(form.basis_rows()), lambda i, stop: relations[i:stop], coordinates
    )


def _packed_form(form: PackedForm) -> KrylovForm[PackedMatrix]:
    def relations(first: int, stop: int) -> krylov.Numbers:
        return to_numbers(form.relations.rows(first, stop))[:, :, None]

    lengths = np.diff(form.offsets).tolist()
    return KrylovForm(lengths, form.basis, relations, lambda rows: divided(rows, form.basis))
