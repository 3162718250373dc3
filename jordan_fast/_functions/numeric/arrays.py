"""An evaluation takes a user's matrix and array of numbers to the array of values."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._engine.settings import Settings
from jordan_fast._forms import power_limits
from jordan_fast._functions.limits_between import limit_factors_between
from jordan_fast._functions.numeric import routes
from jordan_fast._functions.numeric.functions import Function, is_infinite
from jordan_fast._functions.sides import Side, read_sides, without_charpoly
from jordan_fast._functions.summands import summands_of
from jordan_fast._input.arguments import MatrixLike, Numbers, Options, read_job
from jordan_fast._input.entries import EntryReader
from jordan_fast._linalg.restriction import dense_of
from jordan_fast._linalg.sparse import Indices, Sparse
from jordan_fast._linalg.sparse_product import product
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.limits import check_dense, check_matrix
from jordan_fast._runtime.time_limits import begin_stage, checkpoint
from jordan_fast._values.wrapping import handed_out

Array: TypeAlias = NDArray[np.float64] | NDArray[np.complex128]


def array_of(
    A: MatrixLike, left: Side, right: Side, options: Options, of: Callable[[Evaluation], Array]
) -> Array:
    """Read a matrix and its sides, and return what an evaluation gives."""
    if not (summands := summands_of(A, left, right, options)):
        return of(Evaluation(A, left, right, options))
    parts = [of(Evaluation(block, None, None, options)) for _, block in summands]
    n = sum(len(indices) for indices, _ in summands)
    check_dense(n, entry_bytes=routes.DOUBLE_BYTES * math.prod(parts[0].shape[:-2]))
    result = np.zeros((*parts[0].shape[:-2], n, n), complex)
    for (indices, _), part in zip(summands, parts, strict=True):
        result[..., np.array(indices)[:, None], indices] = part
    return _real_if_possible(result)


class Evaluation:
    def __init__(self, A: MatrixLike, left: Side, right: Side, options: Options) -> None:
        self._matrix, self._settings = read_job(A, options)
        self._settings.check()
        self._sides = None
        if left is not None or right is not None:
            self._sides = read_sides(A, self._matrix, left, right, options)
        begin_stage("evaluating the function")
        field = (self._sides or self._matrix).field
        field.require_complex(
            "a finite field has no such numbers; leave out the modulus, or for the roots in that "
            "field, use matrix_roots"
        )
        if field.parameters:
            raise InputError(
                f"give values to the parameters {', '.join(field.parameters)}, or use the closed "
                "forms jordan_fast.expm and matrix_power"
            )

    @cached_property
    def _checked_settings(self) -> Settings:
        return without_charpoly(self._matrix, self._settings)

    def of(self, function: Function) -> Array:
        self._shape(1)
        return _real_if_possible(self._values([function])[0])

    def at(
        self,
        name: str,
        given: Numbers,
        kind: Callable[[Scalar], Function],
        process: power_limits.Process,
    ) -> Array:
        values = np.array(given, object)
        shape = self._shape(values.size)
        signs = np.array([is_infinite(value) for value in values.flat], int)
        result = np.empty((len(signs), *shape), complex)
        for sign in set(signs.tolist()) - {0}:
            result[signs == sign] = _rounded_product(*self._limit_factors(process, sign))
        numbers = {k: _number(name, values.flat[k]) for k in np.flatnonzero(signs == 0).tolist()}
        if zeros := [k for k, number in numbers.items() if number == 0]:
            result[zeros] = self._at_zero()  # balls would find its zeros only slowly
        if others := [k for k, number in numbers.items() if number != 0]:
            result[others] = self._values([kind(numbers[k]) for k in others])
        return _real_if_possible(result.reshape(*values.shape, *shape))

    def _shape(self, count: int) -> tuple[int, int]:
        """Return the shape of a value, if so many of them fit in memory."""
        if self._sides is None:
            check_dense(self._matrix.n, entry_bytes=routes.DOUBLE_BYTES * count)
            return self._matrix.n, self._matrix.n
        check_matrix(*self._sides.shape, routes.DOUBLE_BYTES * count)
        return self._sides.shape

    def _limit_factors(self, process: power_limits.Process, sign: int) -> tuple[Sparse, Sparse]:
        if self._sides is None:
            return power_limits.limit_factors(self._matrix, self._settings, process, sign)
        return limit_factors_between(self._sides, self._checked_settings, process, sign)

    def _at_zero(self) -> Array:
        without_charpoly(self._matrix, self._settings)
        if self._sides is None:
            return np.eye(self._matrix.n)
        return _rounded_product(self._sides.left, self._sides.right)

    def _values(self, functions: Sequence[Function]) -> NDArray[np.complex128]:
        if self._sides is None:
            return routes.of_matrix(self._matrix, self._checked_settings, functions)
        return routes.between_sides(self._sides, self._checked_settings, functions)


def _rounded_product(left: Sparse, right: Sparse) -> NDArray[np.complex128]:
    """Round an exact product. In a Markov chain's limit most rows or columns are alike."""
    (rows, down), (columns, across) = _distinct_columns(left.transpose()), _distinct_columns(right)
    found = np.asarray(handed_out(dense_of(product(rows.transpose(), columns))), complex)
    return np.asarray(found.reshape(rows.width, columns.width)[np.ix_(down, across)], complex)


def _distinct_columns(matrix: Sparse) -> tuple[Sparse, Indices]:
    """Return the distinct columns, and the number among them of each column."""
    rows, values, firsts = matrix.rows.tolist(), matrix.values.tolist(), dict[Hashable, int]()
    keys = [(*rows[a:b], *values[a:b]) for a, b in pairwise(matrix.starts.tolist())]
    first = np.array([firsts.setdefault(key, j) for j, key in enumerate(keys)], np.int64)
    kept, numbers = np.unique(first, return_inverse=True)
    return matrix.take(kept), numbers


def _number(name: str, value: object) -> Scalar:
    checkpoint()
    reader = EntryReader("decimal" if isinstance(value, str) else "binary")
    field, (number,) = reader.in_one_field(reader.row([value], lambda _: name))
    if field.parameters or reader.target is not None:
        raise InputError(
            f"{name} must be a real or complex number; for a symbol, use a closed form"
        )
    return number


def _real_if_possible(values: NDArray[np.complex128]) -> Array:
    return values if values.imag.any() else values.real.copy()
