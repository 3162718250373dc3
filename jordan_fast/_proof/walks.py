"""Run chains exactly: v, A v, ..., A^(d-1) v, f(A) v, A f(A) v, ..., all in lockstep.

A walk yields (chain, step, integers, divisor) for the steps that are wanted, and raises Refuted if
a chain does not end in zero.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from flint import fmpq_mat, fmpz_mat

from jordan_fast import _kernels
from jordan_fast._exact.chains import Chain
from jordan_fast._exact.extension import Extension
from jordan_fast._exact.fields import Field, Scalar
from jordan_fast._exact.scaled import Kernel, ScaledMatrix, integer_matrix

Walk = Iterator[tuple[int, int, list[int], int]]
Wanted = Callable[[int, int], bool]

# The kernel multiplies by B = D A and cancels nothing, so each step may carry needless bits.
_MOST_NEEDLESS_BITS = 512


class Refuted(Exception):
    """A candidate is not a Jordan basis. The message says why."""


_OPEN_CHAIN = "A P differs from P J: a chain does not end in zero"


def walk(matrix: ScaledMatrix, chains: Sequence[Chain], wanted: Wanted) -> Walk:
    lengths = [chain.length for chain in chains]
    order = sorted(range(len(chains)), key=lambda c: -lengths[c])
    kernel = matrix.kernel
    if kernel and (matrix.denominator.bit_length() - 1) * max(lengths) <= _MOST_NEEDLESS_BITS:
        packed = {id(chain.factor): chain.factor for chain in chains}
        packed = {key: _pack_factor(matrix, kernel, factor) for key, factor in packed.items()}
        if all(packed.values()):
            generators = [kernel.ring.vector(chains[c].generator) for c in order]
            factors = [packed[id(chains[c].factor)] for c in order]
            steps = _kernels.ChainWalk(
                kernel.operator,
                generators,
                factors,
                [lengths[c] for c in order],
                matrix.field.degree,
            )
            return _in_kernel(steps, order, max(lengths), matrix.denominator, wanted)
    return _in_flint(matrix, chains, order, wanted)


def _multiplication_table(field: Field, value: Scalar) -> list[Scalar]:
    """The r x r matrix, row by row, that multiplies a column of coordinates by `value`."""
    if not isinstance(field, Extension):
        return [value]
    columns = [value]
    while len(columns) < field.degree:
        columns.append(columns[-1] * field.generator)
    return [x for row in zip(*map(field.coordinates, columns), strict=True) for x in row]


def _pack_factor(matrix: ScaledMatrix, kernel: Kernel, factor: Any) -> _kernels.Rows | None:
    field = matrix.field
    values = [
        x for c in matrix.scaled_coefficients(factor)[:-1] for x in _multiplication_table(field, c)
    ]
    if not field.characteristic and any(value.q != 1 for value in values):
        return None
    rows = kernel.ring.vector([int(value) for value in values])
    return rows if rows.count * field.degree <= _kernels.MAX_LIMB_TERMS else None


def _in_kernel(
    steps: _kernels.ChainWalk, order: list[int], longest: int, denominator: int, wanted: Wanted
) -> Walk:
    for step in range(longest):
        columns = steps.columns([wanted(c, step) for c in order])
        del order[len(columns) :]
        for c, column in zip(order, columns, strict=True):
            if column is not None:
                yield c, step, column, denominator**step
        if not steps.advance():
            raise Refuted(_OPEN_CHAIN)


def _in_flint(
    matrix: ScaledMatrix, chains: Sequence[Chain], order: list[int], wanted: Wanted
) -> Walk:
    """For large entries. Each vector is an r x n matrix of fractions in lowest terms."""
    field, r, n = matrix.field, matrix.field.degree, matrix.n
    transposed = integer_matrix(matrix.flattened.T)
    vectors = {c: fmpq_mat(r, n, list(chains[c].generator)) for c in order}
    sums = {c: fmpq_mat(r, n) for c in order}
    for step in range(chains[order[0]].length):
        scaled = {c: vector.numer_denom() for c, vector in vectors.items()}
        rows = {c: numerators.entries() for c, (numerators, _) in scaled.items()}
        images = (fmpz_mat(list(rows.values())) * transposed).tolist()
        for (c, (_, divisor)), image in zip(scaled.items(), images, strict=True):
            if wanted(c, step):
                yield c, step, [int(x) for x in rows[c]], int(divisor)
            factor = chains[c].factor
            k = step % factor.degree()
            sums[c] += fmpq_mat(r, r, _multiplication_table(field, factor[k])) * vectors[c]
            vectors[c] = fmpq_mat(fmpz_mat(r, n, image)) / (divisor * matrix.denominator)
            if k + 1 == factor.degree():
                vectors[c], sums[c] = vectors[c] + sums[c], fmpq_mat(r, n)
            if step + 1 == chains[c].length and any(vectors.pop(c).entries()):
                raise Refuted(_OPEN_CHAIN)
