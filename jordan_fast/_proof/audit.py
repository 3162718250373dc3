"""The audit checks A P = P J again, on what was stored, in code that shares nothing with the
kernels.
"""

from __future__ import annotations

import os
from typing import cast

import numpy as np
from flint import fmpz, fmpz_mat
from numpy.typing import NDArray

from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._kernels import conversion
from jordan_fast._kernels.packed_conversion import from_numbers
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_products import product_by_rows
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.packed.conversion import Stored
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.dense.base import CoefficientOperator
from jordan_fast._operators.dense.coefficients import CoefficientVectors, product, sum_of_products
from jordan_fast._operators.dense.packed import PackedOperator
from jordan_fast._operators.operator import Operator, Vectors
from jordan_fast._runtime.errors import Refuted

_ROUND_BITS = 40  # a wrong P survives a round with a probability of about 2^-40
_ROUNDS_AGAINST_A_WORKER = 3


def audited(matrix: Operator, vectors: Vectors, form: Stored, from_workers: bool = False) -> Stored:
    """Return P, if it passes.

    Integer and packed matrices are tried on random rows, and all others in whole.
    """
    if isinstance(form, PackedMatrix):
        return _audited_packed(cast(PackedOperator, matrix), vectors, form)
    if isinstance(matrix, CoefficientOperator) and isinstance(vectors, CoefficientVectors):
        if matrix.n and not matrix.is_tiny:
            for _ in range(_ROUNDS_AGAINST_A_WORKER if from_workers else 1):
                _check_on_random_rows(matrix, vectors, form)
            return vectors.into_columns()
    basis = cast(Matrix, vectors.into_columns())
    if matrix.exact * basis != basis * form:
        raise Refuted("A P differs from P J")
    return basis


def _audited_packed(matrix: PackedOperator, vectors: Vectors, form: PackedMatrix) -> PackedMatrix:
    """Check y A P = y P J by single row operations, which the products do not use."""
    basis, ring = cast(PackedMatrix, vectors.into_columns()), form.ring
    count = -(-_ROUND_BITS // ring.degree)
    numbers = np.frombuffer(os.urandom(2 * count * matrix.n), np.uint16).astype(int) % ring.order
    probe = from_numbers(ring, numbers.reshape(count, matrix.n))
    left = product_by_rows(product_by_rows(probe, matrix.columns.transposed()), basis)
    if left != product_by_rows(product_by_rows(probe, basis), form):
        raise Refuted("A P differs from P J, as they are packed")
    return basis


def _check_on_random_rows(
    matrix: CoefficientOperator, vectors: CoefficientVectors, form: Matrix
) -> None:
    """Check y A P = y P J modulo a prime: the field's own, or else a random one."""
    field, r = matrix.field, matrix.field.degree
    image = PrimeField(field.working_modulus(random_prime()))
    reduced = image.primitive
    form_coefficients, form_denominator = field.to_coefficients(form)

    # Thin products over the integers read each entry once, and cost less than reducing it would.
    probe = image.to_coefficients(random_rows(image, matrix.n))[0][0]
    factors = [probe, *(reduced(probe * coefficient) for coefficient in matrix.coefficients)]
    count = probe.nrows()
    columns = fmpz_mat([row for rows in factors for row in rows.tolist()]).transpose()
    images = [reduced((each * columns).transpose()) for each in vectors.coefficients]
    seen, *moved = (
        [conversion.take_rows(rows, range(k * count, (k + 1) * count)) for rows in images]
        for k in range(r + 1)
    )
    left = sum_of_products(field, lambda i, j: moved[i][j])
    right = product(field, seen, form_coefficients)
    pairs = zip(left, right, strict=True)
    if any(reduced(x * form_denominator - y * matrix.denominator) for x, y in pairs):
        raise Refuted("A P differs from P J")


def random_prime() -> int:
    """Draw one of the 2^55 primes of 62 bits. At most b / 61 of them divide a number of b bits."""
    while True:
        candidate = int.from_bytes(os.urandom(8)) >> 3 | 1 << 61 | 1
        if fmpz(candidate).is_prime():
            return candidate


def random_words(field: Field, n: int) -> NDArray[np.uint64]:
    """Draw rows to all of which a nonzero vector is orthogonal with a probability near 2^-40."""
    modulus = field.working_modulus(2**64)
    count = -(-_ROUND_BITS // min(_ROUND_BITS, modulus.bit_length() - 1))
    words = np.frombuffer(os.urandom(8 * n * count), np.uint64) >> np.uint64(20)
    return words.reshape(count, n) % np.uint64(min(modulus, 2**44))


def random_rows(field: Field, n: int) -> Matrix:
    """Return `random_words` as a matrix over the field."""
    words = random_words(field, n)
    return field.matrix(len(words), n, words.ravel().tolist())
