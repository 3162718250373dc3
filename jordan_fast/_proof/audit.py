"""The audit checks A P = P J again, on what was stored, in code that had no part in making it.

P was built by the rule that J states, so the equation can fail only by a fault. Small matrices are
multiplied in whole. The others get Freivalds' test, y A P = y P J, which costs about as much as
reading them. A copy in another storage is compared with its original in the same way.
"""

from __future__ import annotations

import operator
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from flint import fmpq_mat, fmpz_mat

from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._kernels import conversion
from jordan_fast._kernels.packed_conversion import from_numbers, to_numbers
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._kernels.packed_products import product_by_rows
from jordan_fast._kernels.weighted_sums import weighted_sums
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.field import CoordinateField, Field
from jordan_fast._linalg.packed.conversion import Stored, unpacked
from jordan_fast._linalg.restriction import coordinates_of
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.dense.base import CoefficientOperator
from jordan_fast._operators.dense.coefficients import (
    CoefficientVectors,
    product,
    rational_parts,
    sum_of_products,
)
from jordan_fast._operators.dense.packed import PackedOperator
from jordan_fast._operators.operator import DenseOperator, Vectors
from jordan_fast._proof.freivalds import (
    AUDIT_BITS,
    GUARD_BITS,
    ModularSparse,
    Residues,
    random_prime,
    random_words,
)
from jordan_fast._proof.loans import Checksum
from jordan_fast._runtime import tuning
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.pool import Pool
from jordan_fast._runtime.threads import current_pool

if TYPE_CHECKING:
    from jordan_fast._proof import packed
else:
    defer(globals(), "jordan_fast._proof", "packed")

_ROUNDS_AGAINST_A_WORKER = 3  # whose chains are not our own products, so the audit is their proof
_WHOLE_PRODUCT_ROWS = 16  # up to here two whole products cost less than drawing a prime,
_WHOLE_PRODUCT_BITS = 32  # if the entries of A are this short


class Audited(NamedTuple):
    basis: Stored
    checksum: Checksum | None = None


def random_rows(field: Field, n: int) -> Matrix:
    """Draw rows of length n, to all of which a nonzero vector is orthogonal once in 2^40."""
    words = random_words(field, n)
    return field.matrix(len(words), n, words.ravel().tolist())


def audited(
    matrix: DenseOperator, vectors: Vectors, form: Stored, from_workers: bool = False
) -> Audited:
    """Return the n x k matrix P that has the vectors for columns, or raise Refuted.

    `form` is J, which is k x k. The vectors are used up.
    """
    if isinstance(matrix, CoefficientOperator) and not _suits_whole_products(matrix):
        assert isinstance(vectors, CoefficientVectors)
        # Over a finite field python-flint turns the vectors into P, and otherwise a kernel does.
        stored = None if matrix.field.characteristic else vectors.into_columns()
        for _ in range(_ROUNDS_AGAINST_A_WORKER if from_workers else 1):
            checksum = _check_on_random_rows(matrix, vectors, stored, unpacked(matrix.field, form))
        return Audited(vectors.into_columns() if stored is None else stored, checksum)
    basis = vectors.into_columns()
    if isinstance(basis, PackedMatrix):
        assert isinstance(matrix, PackedOperator) and isinstance(form, PackedMatrix)
        _check_packed(matrix, basis, form)
    elif matrix.exact * basis != basis * unpacked(matrix.field, form):
        raise Refuted("A P differs from P J")
    return Audited(basis)


def _suits_whole_products(matrix: CoefficientOperator) -> bool:
    if not matrix.n or matrix.is_tiny:
        return True
    is_small = matrix.n <= _WHOLE_PRODUCT_ROWS and matrix.bits <= _WHOLE_PRODUCT_BITS
    return is_small and matrix.field.degree == 1


def _check_packed(matrix: PackedOperator, basis: PackedMatrix, form: PackedMatrix) -> None:
    """Check y A P = y P J by single row operations, which the packed products do not use."""
    probe = packed.random_packed_rows(form.ring, matrix.n, AUDIT_BITS)
    left = product_by_rows(product_by_rows(probe, matrix.columns.transposed()), basis)
    right = product_by_rows(product_by_rows(probe, basis), form)
    if left != right:
        raise Refuted("A P differs from P J, as they are packed")


def _check_on_random_rows(
    matrix: CoefficientOperator, vectors: CoefficientVectors, basis: Matrix | None, form: Matrix
) -> Checksum | None:
    """Check y A P = y P J modulo a prime: the field's own, or else a random one.

    P is `basis`, or else has the vectors for columns. With t the generator of the field, A is the
    sum of t^i B_i / D, and P is that of t^j P_j. The rows y lie in the prime field, so each
    y B_i P_j is a product of integer matrices. Over Q, those of P are returned.
    """
    field = matrix.field
    residue_field = PrimeField(field.characteristic or random_prime())
    coefficients = matrix.congruent_coefficients(residue_field.characteristic)
    reduced = residue_field.primitive  # which over GF(p) takes out no content
    form_coefficients, form_denominator = field.to_coefficients(form)

    # Thin products over the integers read each entry once, and cost less than reducing it would.
    probe = fmpz_mat(random_words(residue_field, matrix.n).tolist())
    height = probe.nrows()
    rows = [probe, *(reduced(probe * coefficient) for coefficient in coefficients)]
    # All of y, y B_0, y B_1, ... meet each P_j in one product.
    weights = fmpz_mat(len(rows) * height, matrix.n, [x for part in rows for x in part.entries()])
    if basis is None:
        columns = weights.transpose()
        images = [reduced((part * columns).transpose()) for part in vectors.coefficients]
    else:
        images = [_sums(weights, part, residue_field) for part in rational_parts(basis)]

    def times_basis(k: int) -> list[fmpz_mat]:
        """Return rows[k] P_j for each j."""
        lines = range(k * height, (k + 1) * height)
        return [conversion.take_rows(image, lines) for image in images]

    probed, *moved = map(times_basis, range(len(rows)))  # y P_j, and y B_i P_j for each i
    left = sum_of_products(field, lambda i, j: moved[i][j])
    right = product(field, probed, form_coefficients)
    for ours, theirs in zip(left, right, strict=True):
        if reduced(ours * form_denominator - theirs * matrix.denominator):
            raise Refuted("A P differs from P J")
    is_rational = isinstance(basis, fmpq_mat)
    return Checksum(weights, residue_field.characteristic, images[0]) if is_rational else None


def _sums(weights: fmpz_mat, part: fmpq_mat, residue_field: PrimeField) -> fmpz_mat:
    """Return the weights times a part of P. The job's threads share a large one."""

    def of_share(_: object, share: int) -> fmpz_mat:
        sums = weighted_sums(weights, part, residue_field.characteristic, share, shares)
        if sums is None:
            raise Refuted("an entry of P is not whole")
        return sums

    pool: Pool[object] | None = current_pool()
    if pool is None or part.nrows() * part.ncols() < tuning.THREADED_AUDIT_ENTRIES:
        pool = Pool(None)
    shares = pool.count
    with pool.imap(of_share, range(shares)) as results:
        return reduce(operator.add, (sums for _, sums in results))


def check_same_matrix(dense: DenseOperator, copy: Sparse) -> None:
    """Raise Refuted unless the two storages of A take random columns to the same images."""
    if not dense.n or not isinstance(dense, CoefficientOperator | PackedOperator):
        return  # formulas are copied by no kernel
    field = dense.field
    weights = random_words(field, dense.n, GUARD_BITS)
    if isinstance(dense, PackedOperator):
        _compare(copy, weights, _packed_sums(field, weights, dense.columns), 1)
    else:
        prime, probe = (
            field.characteristic or random_prime(),
            fmpz_mat(weights.tolist()).transpose(),
        )
        sums = [coefficient * probe for coefficient in dense.congruent_coefficients(prime)]
        _compare(copy, weights, _side_by_side(sums), dense.denominator, prime)


def check_same_columns(field: Field, dense: Stored, columns: list[int], copy: Sparse) -> None:
    """Raise Refuted unless a sparse copy holds just these columns of a dense matrix."""
    if not (columns and copy.height) or not isinstance(field, CoordinateField):
        return
    weights = random_words(field, len(columns), GUARD_BITS)
    width = dense.width if isinstance(dense, PackedMatrix) else dense.ncols()
    spread = np.zeros((len(weights), width), np.int64)  # zero for the columns that were left out
    spread[:, columns] = weights
    if isinstance(dense, PackedMatrix):
        _compare(copy, weights, _packed_sums(field, spread, dense.transposed()), 1)
    else:
        probe = field.matrix(width, len(spread), spread.T.ravel().tolist())
        # These are read entry by entry, and not by the kernels that made the copy.
        images = exact.product(dense, probe).transpose()
        row, denominator = field.integer_coordinates(images.entries())
        sums = values_of(map(int, row.entries())).reshape(len(weights), -1)
        _compare(copy, weights, sums, denominator)


def _packed_sums(field: CoordinateField, weights: Residues, rows: PackedMatrix) -> Residues:
    """Return k weighted sums of packed rows of length n, as k x n x r coordinates."""
    numbers = to_numbers(product_by_rows(from_numbers(rows.ring, weights), rows))
    place_values = field.characteristic ** np.arange(field.degree)
    return np.asarray(numbers[:, :, None] // place_values % field.characteristic)


def _side_by_side(coefficients: list[fmpz_mat]) -> Residues:
    """Turn r matrices of n x k integers into k x n x r coordinates."""
    shape = len(coefficients), coefficients[0].nrows(), coefficients[0].ncols()
    entries = [int(entry) for coefficient in coefficients for entry in coefficient.entries()]
    return np.array(entries, object).reshape(shape).T


def _compare(
    copy: Sparse, weights: Residues, sums: Residues, denominator: int, prime: int | None = None
) -> None:
    """Check that the copy's columns, with each row of weights, add up to sum / denominator."""
    prime = prime or copy.field.characteristic or random_prime()
    coordinates, scale = ModularSparse(coordinates_of(copy), prime), pow(denominator, -1, prime)
    expected = sums.reshape(len(weights), -1) * scale % prime
    if not np.array_equal(coordinates.right_products(weights), expected):
        raise Refuted("the dense and the sparse copy of a matrix differ")
