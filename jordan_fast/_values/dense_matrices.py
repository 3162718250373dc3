"""The classes of dense matrices. Those of python-flint stay base classes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, cast

import flint
import numpy as np
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._kernels import conversion
from jordan_fast._linalg import exact_costs as costs
from jordan_fast._linalg import types as core
from jordan_fast._linalg.dense import (
    DenseMatrix,
    ListedMatrix,
    OneFieldMatrix,
    copy_of,
    entries_of,
    weight_of,
)
from jordan_fast._linalg.exact_fractions import worst_cleared_bits
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.mixed_sums import lowered
from jordan_fast._operators.choice import operator_of
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.float_range import check_underflow, overflow_error
from jordan_fast._runtime.limits import check_matrix, check_memory, check_weight, keeping_headroom
from jordan_fast._runtime.time_limits import stoppable
from jordan_fast._values import storage
from jordan_fast._values.domain import Domain
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.polynomials import AnyPolynomial
from jordan_fast._values.storage import Stored

if TYPE_CHECKING:
    from jordan_fast._engine import polynomials
else:
    defer(globals(), "jordan_fast._engine", "polynomials")

_PRINTED_SIZE = 16
_FEW_ROWS = 100  # up to which python-flint may find a polynomial of a matrix in one short call


class ExactMatrix(Matrix):
    """An ExactMatrix is dense, over a field that python-flint has no matrices for."""

    def __init__(self, matrix: DenseMatrix) -> None:
        self._held = matrix
        self._private: OneFieldMatrix | list[list[core.Scalar]] | None = None

    @property
    def _plain(self) -> DenseMatrix:
        check_weight(weight_of(self._held))
        self._private = None  # someone else may now hold it, so the next write makes a copy
        return self._held

    @property
    def _domain(self) -> Domain:
        if isinstance(self._held, ListedMatrix):  # it would take a look at every entry
            if (known := vars(self).get("_known_domain")) is None:
                known = vars(self)["_known_domain"] = storage.domain_of(self._held)
            return cast(Domain, known)
        return storage.domain_of(self._held)

    @property
    def shape(self) -> tuple[int, int]:
        """Return the numbers of rows and of columns."""
        return self._held.shape

    def _entry(self, i: int, j: int) -> core.Scalar:
        return self._held[i, j]

    def _write(self, places: Sequence[tuple[int, int]], entries: Sequence[core.Scalar]) -> None:
        held, domain = self._held, self._domain | Domain.of_elements(entries)
        if isinstance(held, OneFieldMatrix) and all(map(held._field.holds, entries)):
            if self._private is not held:
                self._held = self._private = held = copy_of(held)
            for place, entry in zip(places, entries, strict=True):
                held[place] = entry
            return
        if not isinstance(self._private, list):
            self._private = held.tolist()
            self._held = ListedMatrix(held.shape, self._private)
        for (i, j), entry in zip(places, entries, strict=True):
            self._private[i][j] = entry
        vars(self)["_known_domain"] = domain

    def __repr__(self) -> str:
        if max(self.shape) > _PRINTED_SIZE:
            return "<exact {} x {} matrix; index it, or call tolist()>".format(*self.shape)
        return repr(self._held)


class _OfFlint(Matrix):
    """A matrix that is also python-flint's own, and so goes into all its functions."""

    _flint: type[flint.fmpq_mat]
    _is_flint = True

    @property
    def _plain(self) -> core.Matrix:
        own = cast(core.Matrix, self)
        check_weight(weight_of(own))
        return copy_of(own)

    @property
    def _field(self) -> EntryField:
        return cast(EntryField, storage.field_of(cast(core.Matrix, self)))

    @property
    def _domain(self) -> Domain:
        return Domain.of_field(self._field)

    @property
    def shape(self) -> tuple[int, int]:
        own = cast(flint.fmpq_mat, self)
        return self._flint.nrows(own), self._flint.ncols(own)

    def _entry(self, i: int, j: int) -> core.Scalar:
        return self._flint.__getitem__(cast(flint.fmpq_mat, self), (i, j))

    @keeping_headroom
    def _taken(self, rows: Sequence[int], columns: Sequence[int]) -> Stored:
        check_matrix(len(rows), len(columns))
        entries = [self._entry(i, j) for i in stoppable(rows) for j in columns]
        return self._field.matrix(len(rows), len(columns), entries)

    def _write(self, places: Sequence[tuple[int, int]], entries: Sequence[core.Scalar]) -> None:
        field, entries = self._field, [lowered(entry) for entry in entries]
        if strays := [entry for entry in entries if not field.holds(entry)]:
            raise InputError(
                f"{strays[0]} is not in {field}, the field of this matrix; write it into "
                "to_sympy() or tolist(), or add a matrix that holds it"
            )
        for place, entry in zip(places, entries, strict=True):
            self._flint.__setitem__(cast(flint.fmpq_mat, self), place, cast(flint.fmpq, entry))

    @keeping_headroom
    def charpoly(self) -> AnyPolynomial:
        """Return the characteristic polynomial."""
        if _is_short_in_flint(plain := cast(core.Matrix, self._square())):
            return AnyPolynomial._of(cast(flint.fmpq_mat, plain).charpoly())
        matrix = operator_of(self._field, plain)
        return AnyPolynomial._of(polynomials.characteristic_polynomial(matrix))

    @keeping_headroom
    def minpoly(self) -> AnyPolynomial:
        """Return the minimal polynomial."""
        if _is_short_in_flint(plain := cast(core.Matrix, self._square())):
            return AnyPolynomial._of(cast(flint.fmpq_mat, plain).minpoly())
        return AnyPolynomial._of(polynomials.minimal_polynomial(operator_of(self._field, plain)))

    def __repr__(self) -> str:
        return str(self) if flint.ctx.pretty else repr(self._plain)

    def __str__(self) -> str:
        """Return python-flint's text, but row by row, so that time and memory are watched."""
        height, width = self.shape
        if not height or not width:
            return "[]"
        rows = [[str(self._entry(i, j)) for j in range(width)] for i in stoppable(range(height))]
        widths = [max(len(row[j]) for row in rows) for j in stoppable(range(width))]
        lines = [f"[{', '.join(map(str.rjust, row, widths))}]" for row in stoppable(rows)]
        check_memory(sum(map(len, lines)))
        return "\n".join(lines)


def _is_short_in_flint(matrix: core.Matrix) -> bool:
    """Tell whether python-flint may find a polynomial of a square matrix. It cannot be stopped."""
    if (n := matrix.nrows()) > _FEW_ROWS:
        return False
    if isinstance(matrix, flint.fmpq_mat):  # it brings all the entries to one denominator
        return costs.is_short(costs.flint_elimination(n, n, worst_cleared_bits(matrix, n * n)))
    bits = int(cast(flint.nmod_mat, matrix).modulus()).bit_length()
    return costs.is_short(2 * n**3 * costs.residue_multiplication(bits))


class RationalMatrix(_OfFlint, flint.fmpq_mat):  # type: ignore[misc]
    _flint = flint.fmpq_mat

    def to_numpy(self) -> NDArray[np.inexact]:
        """Return the matrix rounded to doubles."""
        entries = entries_of(self._plain)
        try:
            values = np.fromiter(map(float, cast("list[flint.fmpq]", entries)), float)
        except OverflowError:
            raise overflow_error() from None
        check_underflow(values, np.fromiter(entries, object), bool)
        return values.reshape(self.shape)


class WordResidueMatrix(_OfFlint, flint.nmod_mat):  # type: ignore[misc]
    _flint = flint.nmod_mat  # type: ignore[assignment]


class LongResidueMatrix(_OfFlint, flint.fmpz_mod_mat):  # type: ignore[misc]
    _flint = flint.fmpz_mod_mat  # type: ignore[assignment]


def rational_matrix(plain: flint.fmpq_mat) -> RationalMatrix:
    """Move the entries of a plain matrix into one of ours."""
    empty = RationalMatrix(0, 0)
    return empty if conversion.exchange(empty, plain) else RationalMatrix(plain)


def _word_residue_matrix(plain: flint.nmod_mat) -> WordResidueMatrix:
    empty = WordResidueMatrix(0, 0, plain.modulus())
    return empty if conversion.exchange(empty, plain) else WordResidueMatrix(plain)


_KINDS: dict[type, Callable[..., Matrix]] = {
    flint.fmpq_mat: rational_matrix,
    flint.nmod_mat: _word_residue_matrix,
    flint.fmpz_mod_mat: LongResidueMatrix,
    DenseMatrix: ExactMatrix,
}
Matrix._kinds.update(_KINDS)

for _kind in (RationalMatrix, WordResidueMatrix, LongResidueMatrix):
    _kind.__name__ = _kind._flint.__name__  # programs tell python-flint's types by their names
