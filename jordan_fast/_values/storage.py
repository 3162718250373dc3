"""The core holds a matrix in one of several storages. These functions take any of them.

A matrix is python-flint's, a `OneFieldMatrix`, a `Sparse` one, or mixed: a `ListedMatrix` or a
`LazyMatrix`, whose entries lie in several fields. None of the functions changes its arguments.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias, cast

import flint
import numpy as np
from flint import fmpq

from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._forms import powers
from jordan_fast._kernels.weights import digit_bytes
from jordan_fast._linalg import exact_algebra, sparse_gauss, sparse_product
from jordan_fast._linalg.arithmetic import power as repeated_squaring
from jordan_fast._linalg.arithmetic import scaled as times_scalar
from jordan_fast._linalg.dense import (
    DenseMatrix,
    LazyMatrix,
    ListedMatrix,
    OneFieldMatrix,
    entrywise_product,
)
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.field import EntryField, Field
from jordan_fast._linalg.mixed_sums import lowered
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._runtime.limits import MAX_SIZE, check_dense, check_memory, check_weight
from jordan_fast._values import growth
from jordan_fast._values.domain import Domain
from jordan_fast._values.doubts import are_equal_numbers

Dense: TypeAlias = Matrix | DenseMatrix
Stored: TypeAlias = Dense | Sparse

_SHORT_BITS = 256  # a job's headroom holds entries that grow by so much
_FILLED_RATIO = 16  # with a nonzero in so many entries, a square is about full


def shape_of(matrix: Stored) -> tuple[int, int]:
    return matrix.shape if isinstance(matrix, Sparse) else (matrix.nrows(), matrix.ncols())


def field_of(matrix: Stored) -> Field | None:
    """Return the one field of the entries, or None for a mixed matrix."""
    if isinstance(matrix, flint.fmpq_mat):
        return QQ
    if isinstance(matrix, flint.nmod_mat | flint.fmpz_mod_mat):
        return prime_field(int(matrix.modulus()))
    if isinstance(matrix, Sparse):
        return matrix.field
    return matrix._field if isinstance(matrix, OneFieldMatrix) else None


def domain_of(matrix: Stored) -> Domain:
    field = matrix.base if isinstance(matrix, LazyMatrix) else field_of(matrix)
    return Domain.of_elements(elements_of(matrix)) if field is None else Domain.of_field(field)


def elements_of(matrix: Stored) -> Sequence[Scalar]:
    """Return the entries that are stored: all of a dense matrix, or a sparse one's nonzeros."""
    if isinstance(matrix, Sparse):
        return [matrix.field(value) for value in matrix.values]
    return matrix.entries()


def with_elements(matrix: Stored, elements: Sequence[Scalar], field: Field | None) -> Stored:
    """Return a matrix of the same shape and pattern, with these in place of `elements_of`."""
    height, width = shape_of(matrix)
    if field is None:
        return listed(height, width, elements)
    if isinstance(matrix, Sparse) and isinstance(field, EntryField):
        values = values_of(field.plain(field(element)) for element in elements)
        return Sparse.of(field, matrix.shape, matrix.rows, matrix.columns, values)
    return field.matrix(height, width, elements)


def listed(height: int, width: int, entries: Sequence[Scalar]) -> ListedMatrix:
    rows = [entries[i * width : (i + 1) * width] for i in range(height)]
    return ListedMatrix((height, width), rows)


def dense(matrix: Stored) -> Dense:
    if not isinstance(matrix, Sparse):
        return matrix
    check_dense(math.isqrt(matrix.height * matrix.width), matrix.field.degree)
    return matrix.to_dense()


def _as_one_field(matrix: Stored) -> Matrix:
    return cast(Matrix, dense(matrix))


def _joined(domain: Domain, elements: Sequence[Scalar]) -> tuple[EntryField, Sequence[Scalar]]:
    """Return the field that some elements generate, and them in it."""
    reader = domain.reader()
    field, values = reader.plain_values([reader.read(x) for x in elements], lambda _: "an entry")
    return field, [field(value) for value in values]


def tidied(matrix: Stored, domain: Domain) -> Stored:
    """Return a mixed matrix in one field, if its entries turn out to need no eigenvalue's."""
    if not isinstance(matrix, ListedMatrix):
        return matrix
    entries = [lowered(domain.image(entry)) for entry in matrix.entries()]
    irrational = [entry for entry in entries if not isinstance(entry, fmpq)]
    if all(isinstance(entry, RationalFunction) for entry in irrational):
        field, elements = _joined(domain, entries)
        return field.matrix(*matrix.shape, elements)
    home = domain.finite or getattr(irrational[0], "_field", None)
    if isinstance(home, EntryField) and all(map(home.holds, irrational)):
        return home.matrix(*matrix.shape, entries)
    return listed(*matrix.shape, entries)


def entrywise(matrix: Stored, function: Callable[[Scalar], Scalar], domain: Domain) -> Stored:
    """Apply a function that takes 0 to 0 to each entry."""
    elements = [function(element) for element in elements_of(matrix)]
    if not isinstance(matrix, Sparse):
        return tidied(listed(*shape_of(matrix), elements), domain)
    field, joined = _joined(domain, elements)
    return with_elements(matrix, joined, field)


def _can_be_joined(matrix: Stored) -> bool:
    """Tell whether the field of the entries is small: they lie at one root at most."""
    if isinstance(field_of(matrix), EntryField):
        return True
    entries = [lowered(entry) for entry in elements_of(matrix)]
    return len({entry._field for entry in entries if isinstance(entry, Element)}) <= 1


def in_one_field(first: Stored, second: Stored) -> tuple[Stored, Stored]:
    """Return two matrices that can meet: both sparse, both dense over one field, or both mixed."""
    pair, fields = (first, second), (field_of(first), field_of(second))
    is_sparse = any(isinstance(matrix, Sparse) for matrix in pair)
    if is_sparse:  # a dense matrix was weighed as it was copied
        check_weight(sum(digit_bytes(each.values) for each in pair if isinstance(each, Sparse)))
    if fields[0] is None or fields[0] != fields[1]:
        domain = domain_of(first) | domain_of(second)
        is_small = all(isinstance(field, EntryField) for field in fields)
        if is_small or (is_sparse and all(map(_can_be_joined, pair)) and not domain.finite):
            first, second = _over_a_common_field(first, second, domain)
        else:
            first, second = (_mixed(dense(matrix), domain) for matrix in pair)
            return first, second
    return (_sparse(first), _sparse(second)) if is_sparse else (first, second)


def _over_a_common_field(first: Stored, second: Stored, domain: Domain) -> tuple[Stored, Stored]:
    fields = field_of(first), field_of(second)
    if domain.finite is not None or (QQ in fields and None not in fields):
        field = domain.finite or fields[fields[0] is QQ]
        if isinstance(field, EntryField):
            first, second = (
                matrix
                if field_of(matrix) == field
                else with_elements(matrix, list(map(domain.image, elements_of(matrix))), field)
                for matrix in (first, second)
            )
            return first, second
    ours, theirs = elements_of(first), elements_of(second)
    field, elements = _joined(domain, [*ours, *theirs])
    return (
        with_elements(first, elements[: len(ours)], field),
        with_elements(second, elements[len(ours) :], field),
    )


def _mixed(matrix: Dense, domain: Domain) -> DenseMatrix:
    if isinstance(matrix, LazyMatrix) and domain_of(matrix) == domain:
        return matrix  # it knows its inverse
    return listed(*shape_of(matrix), list(map(domain.image, matrix.entries())))


def _sparse(matrix: Stored) -> Sparse:
    if isinstance(matrix, Sparse):
        return matrix
    return Sparse.of_dense(cast(EntryField, field_of(matrix)), matrix, range(matrix.ncols()))


def _mismatch(first: Stored, second: Stored) -> ValueError:
    shapes = (" x ".join(map(str, shape_of(matrix))) for matrix in (first, second))
    message = "the shapes of the matrices do not match: {} and {}".format(*shapes)
    if shape_of(first) == shape_of(second) and 1 in shape_of(first):
        message += "; for a dot product write numpy.ravel(u) @ numpy.ravel(v)"
    return ValueError(message)


def taken(matrix: Stored, rows: Sequence[int], columns: Sequence[int]) -> Stored:
    """Return these rows and columns."""
    if isinstance(matrix, Sparse):
        down, across = np.array(rows, np.int64), np.array(columns, np.int64)
        return matrix.take(across).transpose().take(down).transpose()
    if (field := field_of(matrix)) is not None:
        return field.submatrix(cast(Matrix, matrix), rows, columns)
    part = [[matrix[i, j] for j in columns] for i in rows]
    return tidied(ListedMatrix((len(rows), len(columns)), part), domain_of(matrix))


def added(first: Stored, second: Stored, sign: int) -> Stored:
    """Return first + sign * second."""
    if shape_of(first) != shape_of(second):
        raise _mismatch(first, second)
    first, second = in_one_field(first, second)
    if isinstance(first, Sparse):
        return first.plus(_sparse(second), sign)
    left, right = _as_one_field(first), _as_one_field(second)
    return left + right if sign > 0 else left - right


def _is_unweighed(matrix: Stored) -> bool:
    """Tell whether the core multiplies these entries one by one, without counting their digits."""
    return isinstance(matrix, ListedMatrix) or isinstance(field_of(matrix), FunctionField)


def multiplied(first: Stored, second: Stored) -> Stored:
    if shape_of(first)[1] != shape_of(second)[0]:
        raise _mismatch(first, second)
    first, second = in_one_field(first, second)
    if _is_unweighed(first) and _is_unweighed(second):
        growth.check_entries(elements_of(first), elements_of(second))
    if isinstance(first, Sparse):
        return sparse_product.product(first, _sparse(second))
    if field_of(first) is None:
        return entrywise_product(first, dense(second))
    return exact_algebra.product(_as_one_field(first), _as_one_field(second))


def scaled(matrix: Stored, scale: Scalar) -> Stored:
    domain = domain_of(matrix) | Domain.of_element(scale)
    if domain.finite is None and (size := growth.size_of(scale)).bits > _SHORT_BITS:
        nonzeros = [*filter(None, elements_of(matrix))]  # each of which grows by the scale's digits
        growth.check_entries(nonzeros, [scale])
        terms = sum(growth.size_of(entry).terms + size.terms for entry in nonzeros)
        check_memory(terms * size.bits // 8)
    matrix, single = in_one_field(matrix, tidied(listed(1, 1, [scale]), domain))
    scale = dense(single)[0, 0]
    if not isinstance(matrix, Sparse):
        return times_scalar(_as_one_field(matrix), scale)
    values = matrix.values * values_of([matrix.field.plain(scale)])
    return Sparse.of(matrix.field, matrix.shape, matrix.rows, matrix.columns, values)


def entry_by_entry_equal(first: Stored, second: Stored) -> list[bool]:
    """Compare two matrices of one shape, row by row."""
    first, second = in_one_field(dense(first), dense(second))
    return list(map(are_equal_numbers, elements_of(first), elements_of(second)))


def are_equal(first: Stored, second: Stored) -> bool:
    """Compare two matrices of one shape."""
    first, second = in_one_field(first, second)
    if isinstance(first, Sparse):
        return first.equals(_sparse(second))
    if field_of(first) is not None:
        return first == second
    return all(map(are_equal_numbers, elements_of(first), elements_of(second)))


def identity_like(matrix: Stored) -> Stored:
    """Return the identity that goes with a square matrix."""
    n, field = shape_of(matrix)[0], field_of(matrix) or domain_of(matrix).finite or QQ
    if isinstance(matrix, Sparse):
        return Sparse.diagonal(matrix.field, values_of([matrix.field.plain(field(1))] * n))
    return field.identity(n)


def solved(matrix: Stored, sides: Stored) -> Stored:
    """Return X with `matrix` X = `sides`. A singular matrix raises ZeroDivisionError."""
    if shape_of(matrix)[0] != shape_of(sides)[0]:
        raise _mismatch(matrix, sides)
    if None in (field_of(matrix), field_of(sides)):
        return multiplied(inverse(matrix), sides)
    matrix, sides = in_one_field(matrix, sides)
    if isinstance(matrix, Sparse):
        return sparse_gauss.solved(matrix, _sparse(sides))
    return exact_algebra.solve(_as_one_field(matrix), _as_one_field(sides))


def inverse(matrix: Stored) -> Stored:
    if isinstance(matrix, Sparse):
        return solved(matrix, identity_like(matrix))
    return exact_algebra.inverse(_as_one_field(matrix))


def power(matrix: Stored, exponent: int) -> Stored:
    field = field_of(matrix)
    if not isinstance(matrix, Sparse) and field is not None:
        return powers.power(field, _as_one_field(matrix), exponent)
    if isinstance(matrix, Sparse) and powers.is_huge(field, matrix.height, exponent):
        if matrix.height <= MAX_SIZE and _fills_in(matrix):
            return _sparse(powers.power(field, _as_one_field(matrix), exponent))
    base = matrix if exponent >= 0 else inverse(matrix)
    return repeated_squaring(base, abs(exponent), identity_like(matrix), multiplied)


def _fills_in(matrix: Sparse) -> bool:
    """Guess whether high powers are dense. The exponents 2^j - 1 do not stay sparse modulo 2."""
    n, result = matrix.height, matrix
    for _ in range(n.bit_length()):
        if _FILLED_RATIO * len(result.values) > n * n:
            return True
        result = sparse_product.product(sparse_product.product(result, result), matrix)
    return False


def determinant(matrix: Stored) -> Scalar:
    if isinstance(matrix, Sparse):
        return sparse_gauss.Elimination(matrix).determinant()
    return exact_algebra.determinant(_as_one_field(matrix))


def rank(matrix: Stored) -> int:
    if isinstance(matrix, Sparse):
        return sparse_gauss.Elimination(matrix).rank()
    return exact_algebra.rank(_as_one_field(matrix))


def echelon(matrix: Stored) -> tuple[Stored, int]:
    """Return the reduced row echelon form, and the rank."""
    if field_of(matrix) is None:
        field, elements = _joined(domain_of(matrix), elements_of(matrix))
        matrix = with_elements(matrix, elements, field)
    reduced, count = exact_algebra.echelon(_as_one_field(matrix))
    return _sparse(reduced) if isinstance(matrix, Sparse) else reduced, count
