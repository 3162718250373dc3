"""Run chains exactly: v, A v, ..., A^(d-1) v, f(A) v, A f(A) v, ...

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
from jordan_fast._threads import ThreadPool

Walk = Iterator[tuple[int, int, list[int], int]]
Wanted = Callable[[int, int], bool]

# The kernel multiplies by B = D A and cancels nothing, so each step may carry needless bits.
_MOST_NEEDLESS_BITS = 512
_MOST_LIMBS = 1 << 26


class Refuted(Exception):
    """A candidate is not a Jordan basis. The message says why."""


_OPEN_CHAIN = "A P differs from P J: a chain does not end in zero"


def walk(
    matrix: ScaledMatrix, chains: Sequence[Chain], wanted: Wanted, helper: ThreadPool | None = None
) -> Walk:
    """A helper takes the next step while the caller deals with the last."""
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
            return _in_kernel(steps, order, max(lengths), matrix.denominator, wanted, helper)
    return _in_fractions(matrix, chains, wanted)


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
    steps: _kernels.ChainWalk,
    order: list[int],
    longest: int,
    denominator: int,
    wanted: Wanted,
    helper: ThreadPool | None,
) -> Walk:
    for step in range(longest):
        columns = steps.columns([wanted(c, step) for c in order])
        advance = steps.advance if helper is None else helper.submit(steps.advance).result
        del order[len(columns) :]
        for c, column in zip(order, columns, strict=True):
            if column is not None:
                yield c, step, column, denominator**step
        if not advance():
            raise Refuted(_OPEN_CHAIN)


def _multiplier(matrix: ScaledMatrix) -> Callable[[list[int]], list[Any]]:
    """The product by B: in limbs, unless a few huge entries would make them all long."""
    transposed = matrix.flattened.T
    limbs = _kernels.limbs_needed(int(max(transposed.max(), -int(transposed.min()))))
    if (
        limbs * len(transposed) <= _kernels.MAX_LIMB_TERMS
        and limbs * transposed.size <= _MOST_LIMBS
    ):
        return _kernels.WideOperator(transposed).times
    whole = integer_matrix(transposed)
    return lambda vector: (fmpz_mat([vector]) * whole).entries()


def _in_fractions(matrix: ScaledMatrix, chains: Sequence[Chain], wanted: Wanted) -> Walk:
    """For large entries. Each vector is an r x n matrix of fractions in lowest terms."""
    field, r, n = matrix.field, matrix.field.degree, matrix.n
    multiply = _multiplier(matrix)
    for c, (factor, size, generator) in enumerate(chains):
        tables = [fmpq_mat(r, r, _multiplication_table(field, x)) for x in factor.coeffs()[:-1]]
        vector = fmpq_mat(fmpz_mat(r, n, list(generator)))
        for level in range(size):
            total = fmpq_mat(r, n)
            for step, table in enumerate(tables, level * len(tables)):
                numerators, divisor = vector.numer_denom()
                column = [int(x) for x in numerators.entries()]
                if wanted(c, step):
                    yield c, step, column, int(divisor)
                total += table * vector
                vector = fmpq_mat(fmpz_mat(r, n, multiply(column))) / (divisor * matrix.denominator)
            vector += total
        if vector != fmpq_mat(r, n):
            raise Refuted(_OPEN_CHAIN)
