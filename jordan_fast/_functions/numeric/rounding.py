"""f(A) = P f(J) P^-1 is enclosed in balls, at rising precision until every entry rounds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import cast

import numpy as np
from flint import acb as flint_acb
from flint import arb as flint_arb
from numpy.typing import NDArray

from jordan_fast import LimitError
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, ball
from jordan_fast._expressions import roots
from jordan_fast._expressions.precise import acb, acb_mat, arb_mat, bare, precision
from jordan_fast._forms.layout import BlockPosition, Layout
from jordan_fast._functions.numeric.doubles import doubles, reachable
from jordan_fast._functions.numeric.functions import Function
from jordan_fast._linalg.types import Scalar
from jordan_fast._results.output.numeric import basis_in_balls
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.limits import MAX_BALL_BITS
from jordan_fast._runtime.time_limits import checkpoint

_Parts = tuple[list[flint_arb], list[flint_arb]]

_ENTRIES_AT_ONCE = 2**16


def evaluated(layout: Layout, functions: Sequence[Function]) -> NDArray[np.complex128]:
    """Return one matrix for each function."""
    n, pending = layout.n, list(range(len(functions)))
    result = np.zeros((len(functions), n * n), complex)
    for bits in roots.precisions():
        if not (pending and n):
            break
        if bits > MAX_BALL_BITS:
            raise LimitError(
                f"the answer cannot be rounded with {MAX_BALL_BITS:,} bits, the limit. Scale a "
                "matrix whose entries are huge, and simplify entries that hide a zero, as "
                "log(4) - 2*log(2) does"
            )
        with precision(bits):
            found = _Attempt(layout, bits).rows([functions[k] for k in pending])
            outcomes = list(zip(pending, found, strict=True))
        pending = [k for k, row in outcomes if row is None]
        for k, row in outcomes:
            result[k] = 0 if row is None else row
    return result.reshape(len(functions), n, n)


class _Attempt:
    def __init__(self, layout: Layout, bits: int) -> None:
        self._layout, self._bits = layout, bits
        self._basis = basis_in_balls(layout, bits)
        self._kept = np.flatnonzero(reachable(layout.decomposition.matrix)).tolist()
        # The blocks of each eigenvalue, the longest first.
        self._groups: list[list[BlockPosition]] = []
        chains, last = layout.decomposition.chains, None
        for block in layout.positions:
            if (key := (chains[block.chain].factor, block.root)) != last:
                self._groups.append([])
            self._groups[-1].append(block)
            last = key
        self._points = [self._point(group[0]) for group in self._groups]

    def _point(self, block: BlockPosition) -> acb:
        """Enclose an eigenvalue.

        A real one stays real, since a ball across a branch cut never shrinks.
        """
        value = cast(Scalar, self._layout.eigenvalue(block))
        found = ball(value, self._bits)
        return acb(found.real) if isinstance(value, AlgebraicNumber) and value.is_real else found

    @cached_property
    def _inverse(self) -> acb_mat:
        return self._basis.inv(nonstop=True)

    def _weights(self, function: Function) -> tuple[list[acb], bool]:
        """Return a function's coefficients at each eigenvalue, and whether f(A) is known to be
        real.
        """
        weights: list[acb] = []
        is_real = self._layout.field.is_real and function.keeps_conjugates(self._bits)
        for point, group in zip(self._points, self._groups, strict=True):
            checkpoint()
            series = function.series(point, group[0].width, self._bits)
            if is_real and point.imag.contains(0):
                is_real = point.imag.is_zero() and all(c.imag.is_zero() for c in series)
            weights += series
        return weights, is_real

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
        left, right = self._basis * form, self._inverse
        checkpoint()
        entries = bare(left * right).entries()
        return [entries[k] for k in self._kept]

    def rows(self, functions: Sequence[Function]) -> Iterator[NDArray[np.complex128] | None]:
        """Yield the entries of f(A) for each function, or None where the precision was too low."""
        found = [self._weights(function) for function in functions]
        many = len(found) > 2 * len(found[0][0])
        for (_, is_real), (real, imaginary) in zip(
            found, self._in_bulk(found) if many else self._one_by_one(found), strict=True
        ):
            parts = [doubles(real), [0.0] if is_real else doubles(imaginary)]
            row = np.zeros(self._layout.n**2, complex)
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
