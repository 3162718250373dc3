"""An evaluation takes a user's matrix and array of numbers to the array of values."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._engine import driver
from jordan_fast._forms import power_limits
from jordan_fast._forms.layout import Layout
from jordan_fast._forms.primary_roots import no_primary_root
from jordan_fast._functions.numeric import direct
from jordan_fast._functions.numeric.functions import Function, is_infinite
from jordan_fast._functions.numeric.rounding import evaluated
from jordan_fast._input.arguments import MatrixLike, Numbers, Options, read_job
from jordan_fast._input.entries import EntryReader
from jordan_fast._linalg.restriction import dense_of
from jordan_fast._linalg.sparse import Indices, Sparse
from jordan_fast._linalg.sparse_product import product
from jordan_fast._linalg.types import Scalar
from jordan_fast._operators.sparse.base import as_dense
from jordan_fast._runtime import tuning
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.limits import check_dense, check_matrix
from jordan_fast._runtime.time_limits import begin_stage, checkpoint
from jordan_fast._values.wrapping import handed_out

Array: TypeAlias = NDArray[np.float64] | NDArray[np.complex128]

_DOUBLE_BYTES = 16  # of a complex entry of the result
_BALL_BYTES = 160  # of a complex ball, in its matrix and as a Python object


class Evaluation:
    def __init__(self, A: MatrixLike, options: Options) -> None:
        self._matrix, self._settings = read_job(A, options)
        self._settings.check()
        begin_stage("evaluating the function")
        field = self._matrix.field
        field.require_complex("a finite field has no such numbers; leave out the modulus")
        if field.parameters:
            raise InputError(
                f"give values to the parameters {', '.join(field.parameters)}, or use the closed "
                "forms jordan_fast.expm and matrix_power"
            )

    @cached_property
    def _layout(self) -> Layout:
        return Layout(driver.decompose(self._matrix, self._settings), "jordan")

    def of(self, function: Function) -> Array:
        _check_room_for_balls(self._matrix.n)
        return _real_if_possible(evaluated(self._layout, [function])[0])

    def at(
        self,
        name: str,
        given: Numbers,
        kind: Callable[[Scalar], Function],
        process: power_limits.Process,
    ) -> Array:
        values, n = np.array(given, object), self._matrix.n
        check_dense(n, entry_bytes=_DOUBLE_BYTES * values.size)
        signs = np.array([is_infinite(value) for value in values.flat], int)
        result = np.empty((len(signs), n, n), complex)
        for sign in set(signs.tolist()) - {0}:
            result[signs == sign] = _rounded_product(
                *power_limits.limit_factors(self._matrix, self._settings, process, sign)
            )
        if len(places := np.flatnonzero(signs == 0)):
            numbers = [_number(name, values.flat[k]) for k in places]
            result[places] = self._finite(numbers, kind, process)
        return _real_if_possible(result.reshape(*values.shape, n, n))

    def _finite(
        self,
        numbers: Sequence[Scalar],
        kind: Callable[[Scalar], Function],
        process: power_limits.Process,
    ) -> NDArray[np.complex128]:
        n, is_power = self._matrix.n, process is power_limits.POWERS
        _check_room_for_balls(n)
        for k in numbers if is_power else ():
            if isinstance(k, fmpq) and k.p == 1 < k.q:
                if refusal := no_primary_root(self._layout.decomposition.chains, int(k.q)):
                    raise refusal
        result, pending = np.empty((len(numbers), n, n), complex), []
        directly = direct.whole_power if is_power else direct.exponential
        is_direct = self._suits_products(numbers, is_power)
        for place, number in enumerate(numbers):
            checkpoint()
            if number == 0:
                result[place] = np.eye(n)  # balls would find its zeros only slowly
            elif is_direct and (found := directly(as_dense(self._matrix), number)) is not None:
                result[place] = found.reshape(n, n)
            else:
                pending.append(place)
        if pending or self._settings.charpoly is not None:  # the form checks that claim
            result[pending] = evaluated(self._layout, [kind(numbers[k]) for k in pending])
        return result

    def _suits_products(self, numbers: Sequence[Scalar], is_power: bool) -> bool:
        """Tell whether a few products for each number cost less than one form for them all."""
        if is_power and not all(isinstance(k, fmpq) and k.q == 1 for k in numbers):
            return False
        most = (1 + self._matrix.n // tuning.ROWS_FOR_A_DIRECT_VALUE) * (4 if is_power else 1)
        return self._matrix.n > 0 and len(numbers) <= most and self._settings.charpoly is None


def _check_room_for_balls(n: int) -> None:
    check_dense(n, entry_bytes=_DOUBLE_BYTES)
    check_matrix(n, n, _BALL_BYTES)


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
