"""f(A) = P f(J) P^-1 is enclosed in balls, at rising precision until every entry rounds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import cast

import numpy as np
from flint import acb as flint_acb
from flint import arb as flint_arb
from numpy.typing import NDArray

from jordan_fast._expressions.precise import acb, acb_mat, arb_mat, bare, precision
from jordan_fast._forms.layout import BlockPosition, Layout
from jordan_fast._functions.numeric.doubles import (
    Mask,
    all_precisions,
    doubles,
    reachable,
    rounded_parts,
)
from jordan_fast._functions.numeric.enclosures import Sides, enclosed, enclosed_eigenvalue
from jordan_fast._functions.numeric.functions import Function, taylor_weights
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._results.output.numeric import basis_in_balls
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.time_limits import checkpoint

_Parts = tuple[list[flint_arb], list[flint_arb]]

_ENTRIES_AT_ONCE = 2**16


def evaluated(
    layout: Layout, functions: Sequence[Function], sides: Sides | None = None
) -> NDArray[np.complex128]:
    """Return f(A), or C f(A) B, for each function."""
    n, pending = layout.n, list(range(len(functions)))
    kept = reachable(layout.decomposition.matrix).reshape(n, n)
    if sides is not None:
        kept = np.logical_or(*sides.pattern_around((kept, kept)))
    result = np.zeros((len(functions), kept.size), complex)
    precisions = all_precisions()
    while pending and kept.any():
        with precision(bits := next(precisions)):
            found = _Attempt(layout, sides, kept, bits).rows([functions[k] for k in pending])
            outcomes = list(zip(pending, found, strict=True))
        pending = [k for k, row in outcomes if row is None]
        for k, row in outcomes:
            result[k] = 0 if row is None else row
    return result.reshape(len(functions), *kept.shape)


def of_number(value: Scalar, functions: Sequence[Function]) -> NDArray[np.complex128]:
    """Return the 1 x 1 matrix f(value) for each function."""
    result = np.empty((len(functions), 1, 1), complex)
    for k, function in enumerate(functions):
        for bits in all_precisions():
            with precision(bits):
                (found,) = bare(function.series(enclosed_eigenvalue(value, bits), 1, bits))
            if (parts := doubles([found.real, found.imag])) is not None:
                result[k] = complex(*parts)
                break
    return result


def of_exact(field: Field, matrix: Matrix) -> NDArray[np.complex128]:
    """Round a matrix whose entries are known exactly."""
    everywhere = np.ones((matrix.nrows(), matrix.ncols()), bool)
    precisions, found = all_precisions(), None
    while found is None:
        with precision(bits := next(precisions)):
            balls = bare(enclosed(matrix, field, bits)).entries()
        found = rounded_parts(balls, (everywhere, everywhere))
    return found.reshape(everywhere.shape)


class _Attempt:
    """One precision. `kept` marks the entries of the result that may be nonzero."""

    def __init__(self, layout: Layout, sides: Sides | None, kept: Mask, bits: int) -> None:
        self._layout, self._sides, self._bits = layout, sides, bits
        self._basis = basis_in_balls(layout, bits)
        self._size, self._kept = kept.size, np.flatnonzero(kept).tolist()
        # The blocks of each eigenvalue, the longest first.
        self._groups: list[list[BlockPosition]] = []
        chains, last = layout.decomposition.chains, None
        for block in layout.positions:
            if (key := (chains[block.chain].factor, block.root)) != last:
                self._groups.append([])
            self._groups[-1].append(block)
            last = key
        eigenvalues = (cast(Scalar, layout.eigenvalue(group[0])) for group in self._groups)
        self._points = [enclosed_eigenvalue(value, bits) for value in eigenvalues]

    @cached_property
    def _ends(self) -> tuple[acb_mat, acb_mat]:
        """Return P and P^-1, or with sides, C P and P^-1 B."""
        if self._sides is None:
            return self._basis, self._basis.inv(nonstop=True)
        left, right = map(acb_mat, self._sides.enclosed(self._bits))
        return left * self._basis, self._basis.solve(right, nonstop=True)

    def _combination(self, weights: Sequence[acb | int]) -> list[flint_acb]:
        """Return the entries that may be nonzero, as python-flint's own balls."""
        form, first = acb_mat(self._layout.n, self._layout.n), 0
        for group in self._groups:
            for _, _, start, width, _ in group:
                for i in range(width):
                    for m in range(width - i):
                        form[start + i, start + i + m] = weights[first + m]
            first += group[0].width
        checkpoint()
        left, right = self._ends[0] * form, self._ends[1]
        checkpoint()
        entries = bare(left * right).entries()
        return [entries[k] for k in self._kept]

    def rows(self, functions: Sequence[Function]) -> Iterator[NDArray[np.complex128] | None]:
        """Yield the entries of f(A) for each function, or None where the precision was too low."""
        points = [(t, group[0].width) for t, group in zip(self._points, self._groups, strict=True)]
        found = [
            taylor_weights(function, points, self._layout.field.is_real, self._bits)
            for function in functions
        ]
        many = len(found) > 2 * len(found[0][0])
        for (_, is_real), (real, imaginary) in zip(
            found, self._in_bulk(found) if many else self._one_by_one(found), strict=True
        ):
            parts = [doubles(real), [0.0] if is_real else doubles(imaginary)]
            row = np.zeros(self._size, complex)
            if None not in parts:
                row.real[self._kept], row.imag[self._kept] = parts
            yield None if None in parts else row

    def _one_by_one(self, found: list[tuple[list[acb], bool]]) -> Iterator[_Parts]:
        for weights, _ in found:
            entries = self._combination(weights)
            yield [x.real for x in entries], [x.imag for x in entries]

    def _in_bulk(self, found: list[tuple[list[acb], bool]]) -> Iterator[_Parts]:
        """Evaluate many functions by one product, as each f(A) combines the same few matrices."""
        count, step = len(found[0][0]), max(1, _ENTRIES_AT_ONCE // len(self._kept))
        parts = [self._combination([int(i == k) for i in range(count)]) for k in range(count)]
        stack = arb_mat([[x.real for x in p] for p in parts] + [[x.imag for x in p] for p in parts])
        for some in (found[k : k + step] for k in range(0, len(found), step)):
            checkpoint()
            rows: list[list[flint_acb]] = [bare(weights) for weights, _ in some]
            real = arb_mat(
                [[w.real for w in row] + [w.imag.neg(True) for w in row] for row in rows]
            )
            imaginary: list[list[flint_arb]] = [[]] * len(some)
            if not all(is_real for _, is_real in some):
                turned = arb_mat([[w.imag for w in row] + [w.real for w in row] for row in rows])
                imaginary = bare(turned * stack).tolist()
            yield from zip(bare(real * stack).tolist(), imaginary, strict=True)
