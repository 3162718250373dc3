"""Prove that chains form a Jordan basis, and build P from them.

Each column of P is computed from the one before by the rule that J states, so A P = P J holds once
every chain ends in zero. A dependence among the columns would split by factor, and powers of f(A)
would carry it down to the eigenvector level. So P is invertible if the factors are distinct and
the lowest levels of each factor's chains are independent.
"""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from flint import fmpz_mat

from jordan_fast import _kernels
from jordan_fast._exact.chains import Chain, by_factor, starts_of
from jordan_fast._exact.fields import QQ, Matrix, has_independent_integer_rows
from jordan_fast._exact.matrix import copy_of
from jordan_fast._exact.scaled import ScaledMatrix, from_integer_planes
from jordan_fast._progress import Report
from jordan_fast._proof.walks import Refuted, walk
from jordan_fast._threads import ThreadPool

_AUDIT_BITS = 40
_SPARE_COORDINATES = 4
_SLACK_BITS = 12  # by which the largest entry of a vector exceeds most of the others


def prove_structure(matrix: ScaledMatrix, chains: Sequence[Chain], report: Report) -> None:
    """Raise Refuted unless the chains form a basis. The factors must be monic and irreducible."""
    _run(matrix, chains, report, None)


def prove_basis(
    matrix: ScaledMatrix,
    chains: Sequence[Chain],
    form: Matrix,
    report: Report,
    helper: ThreadPool | None = None,
) -> Matrix:
    """The same, but return P, which over Q is an fmpz_mat. `form` is J."""
    columns = _Columns(matrix, chains)
    _run(matrix, chains, report, columns, helper)
    return _audited(matrix, columns, form)


def prove_cyclic_basis(matrix: ScaledMatrix, chains: Sequence[Chain], form: Matrix) -> Matrix:
    """P for chains of any monic polynomials. These may share factors, so the rank is taken."""
    columns = _Columns(matrix, chains)
    for step in walk(matrix, chains, lambda c, step: True) if chains else ():
        columns.add(*step)
    basis = copy_of(_audited(matrix, columns, form))
    if not matrix.field.has_independent_rows(basis):
        raise Refuted("P is singular")
    return basis


def _audited(matrix: ScaledMatrix, columns: _Columns, form: Matrix) -> Matrix:
    field = matrix.field
    planes = columns.planes()
    basis = planes[0] if field is QQ else from_integer_planes(field, planes)
    if matrix.n:
        _audit(matrix, basis, form)
    return basis


def _run(
    matrix: ScaledMatrix,
    chains: Sequence[Chain],
    report: Report,
    columns: _Columns | None,
    helper: ThreadPool | None = None,
) -> None:
    groups = by_factor(chains)
    if any(f == g for (f, _), (g, _) in combinations(groups, 2)):
        raise Refuted("the blocks of one factor are not together")
    length = matrix.n * matrix.field.degree
    if starts_of(chains)[-1] != matrix.n or any(len(c.generator) != length for c in chains):
        raise Refuted("the chains do not have n vectors of length n")
    if not chains:
        return
    # A factor's only chain needs just one nonzero vector there, since f is irreducible.
    alone = {indices[0] for _, indices in groups if len(indices) == 1}
    lowest = [range(c.length - c.factor.degree(), c.length) for c in chains]
    lowest = [steps[:1] if c in alone else steps for c, steps in enumerate(lowest)]
    kept: list[list[list[int]]] = [[] for _ in chains]
    steps = walk(matrix, chains, lambda c, step: columns is not None or step in lowest[c], helper)
    for done, (c, step, column, divisor) in enumerate(steps, 1):
        if step in lowest[c]:
            kept[c].append(column)
        if columns is not None:
            columns.add(c, step, column, divisor)
        report("proof", done, None if columns is None else matrix.n)
    for _, indices in groups:
        if not _independent(matrix, [column for c in indices for column in kept[c]]):
            raise Refuted("P is singular")


def _independent(matrix: ScaledMatrix, vectors: list[list[int]]) -> bool:
    """A few coordinates usually show it, and each one costs a conversion."""
    if len(vectors) == 1:
        return any(vectors[0])
    field, n = matrix.field, matrix.n

    def on_every(step: int) -> bool:
        planes = [fmpz_mat(len(range(0, n, step)), len(vectors)) for _ in range(field.degree)]
        for j, vector in enumerate(vectors):
            for s, plane in enumerate(planes):
                _kernels.store_column(plane, j, vector[s * n : (s + 1) * n : step])
        if field is QQ:
            return has_independent_integer_rows(planes[0].transpose(), quickly=step > 1)
        return field.has_independent_rows(from_integer_planes(field, planes).transpose())

    step = n // (len(vectors) + _SPARE_COORDINATES)
    return (step > 1 and on_every(step)) or on_every(1)


class _Columns:
    """P's integer planes, filled as the walk goes, with each chain scaled to coprime integers."""

    def __init__(self, matrix: ScaledMatrix, chains: Sequence[Chain]) -> None:
        n, r, word = matrix.n, matrix.field.degree, _kernels.WORD_BITS
        in_two_words = sum(
            c.length
            for c in chains
            if word < max(c.generator).bit_length() <= 2 * word + _SLACK_BITS
        )
        self._lower = [fmpz_mat(n, n) for _ in range(r)]
        self._upper = [fmpz_mat(n, n) if 3 * in_two_words > n else None for _ in range(r)]
        self._n, self._chains, self._starts = matrix.n, chains, starts_of(chains)
        # Otherwise the scale of a chain is only known at its end.
        self._stays_whole = matrix.denominator == 1 and matrix.field.degree == 1
        self._waiting: list[list[tuple[list[int], int]]] = [[] for _ in chains]

    def add(self, c: int, step: int, column: list[int], divisor: int) -> None:
        if self._stays_whole:
            if divisor != 1:
                raise Refuted("an integer matrix has a factor with fractions")
            self._store(c, step, column)
            return
        common = math.gcd(divisor, *column)
        self._waiting[c].append(
            ([x // common for x in column] if common > 1 else column, divisor // common)
        )
        if step + 1 == self._chains[c].length:
            waiting, self._waiting[c] = self._waiting[c], []
            scale = math.lcm(*(divisor for _, divisor in waiting))
            for step, (column, divisor) in enumerate(waiting):
                multiple = scale // divisor
                self._store(c, step, [x * multiple for x in column] if multiple > 1 else column)

    def _store(self, c: int, step: int, column: list[int]) -> None:
        degree, n = self._chains[c].factor.degree(), self._n
        level, k = divmod(step, degree)
        place = self._starts[c + 1] - (level + 1) * degree + k
        for s, lower in enumerate(self._lower):
            _kernels.store_column(lower, place, column[s * n : (s + 1) * n], self._upper[s])

    def planes(self) -> list[fmpz_mat]:
        pairs = zip(self._lower, self._upper, strict=True)
        return [low if high is None else low + high * 2**_kernels.WORD_BITS for low, high in pairs]


def _audit(matrix: ScaledMatrix, basis: Matrix, form: Matrix) -> None:
    """Check A P x = P J x for random x in python-flint, which shares no code with the kernels."""
    field, n = matrix.field, matrix.n
    bits = field.characteristic.bit_length() - 1 if field.characteristic else _AUDIT_BITS
    count = -(-_AUDIT_BITS // bits)
    random = np.frombuffer(os.urandom(8 * n * count), np.uint64) >> np.uint64(64 - _AUDIT_BITS)
    probe: Matrix = fmpz_mat(n, count, random.tolist())
    if field is QQ:
        exact, (form, left), right = matrix.numerators, form.numer_denom(), matrix.denominator
    else:
        exact, left, right = matrix.exact, 1, 1
        probe = from_integer_planes(field, [probe] * field.degree)
    if exact * _times(basis, probe) * left != _times(basis, form * probe) * right:
        raise Refuted("A P differs from P J")


def _times(basis: Matrix, vectors: Matrix) -> Matrix:
    """A call of its own, so that Ctrl-C can act between two long products."""
    return basis * vectors
