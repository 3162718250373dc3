"""Lattice reduction finds generators whose whole chains have short entries."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mat

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._kernels import conversion
from jordan_fast._linalg.chains import Chain, by_factor, starts_of
from jordan_fast._proof.decomposition import Decomposition


def reduced_basis(found: Decomposition, settings: Settings) -> Decomposition:
    """Return a rational form with a short P.

    A factor keeps its chains unless the new ones are no longer.
    """
    transposed = cast(fmpq_mat, found.matrix.exact).transpose()
    columns = QQ.to_coefficients(found.P.transpose())[0][0]
    starts, chains = starts_of(found.chains), []
    for factor, own in by_factor(found.chains):
        sizes, degree = [found.chains[c].size for c in own], factor.degree()
        old = conversion.take_rows(columns, range(starts[own[0]], starts[own[-1] + 1]))
        rational = cast(fmpq_poly, factor)
        tops = _short_generators(transposed, rational, sizes, old)
        new = [_integer_chain(top, transposed, rational, size) for top, size in zip(tops, sizes)]
        if not all(a <= b for a, b in zip(_lengths(new), _lengths([old]), strict=True)):
            tops = [conversion.take_rows(columns, [starts[c + 1] - degree]) for c in own]
        chains += [Chain(factor, size, QQ.primitive(top)) for top, size in zip(tops, sizes)]
    return driver.decompose_with(found.matrix, settings, chains)


def _lengths(parts: Sequence[fmpz_mat]) -> tuple[int, int]:
    bits = [x.bit_length() for part in parts for x in part.entries()]
    return max(bits), sum(bits)


def _steps(rows: fmpq_mat, transposed: fmpq_mat, factor: fmpq_poly, size: int) -> list[fmpq_mat]:
    """Return the rows times each A^k f(A)^j of a chain, and then times f(A)^size."""
    steps = [rows]
    for _ in range(size):
        total = steps[-1] * factor[0]
        for c in factor.coeffs()[1:]:
            steps.append(steps[-1] * transposed)
            total += steps[-1] * c
        steps[-1] = total
    return steps


def _side_by_side(parts: Sequence[fmpq_mat]) -> fmpz_mat:
    rows = zip(*(part.tolist() for part in parts), strict=True)
    return fmpq_mat([[x for piece in row for x in piece] for row in rows]).numer_denom()[0]


def _integer_chain(top: fmpz_mat, transposed: fmpq_mat, factor: fmpq_poly, size: int) -> fmpz_mat:
    return QQ.primitive(_side_by_side(_steps(fmpq_mat(top), transposed, factor, size)[:-1]))


def _saturation(rows: fmpz_mat) -> fmpq_mat:
    """Return the matrix that takes independent rows to a basis of the integer vectors in their
    span.
    """
    return fmpq_mat(
        conversion.take_rows(rows.transpose().hnf(), range(rows.nrows())).transpose()
    ).inv()


def _short_lattice(rows: fmpz_mat) -> fmpz_mat:
    if rows.nrows() == rows.ncols():
        return QQ.to_coefficients(QQ.identity(rows.nrows()))[0][0]
    return (_saturation(rows) * rows).numer_denom()[0].lll()


def _short_generators(
    transposed: fmpq_mat, factor: fmpq_poly, sizes: Sequence[int], space: fmpz_mat
) -> list[fmpz_mat]:
    """Choose for each size in turn the shortest chains that are independent of those so far."""
    degree, lattice = factor.degree(), _short_lattice(space)
    tops: list[fmpz_mat] = []
    lowest: list[list[fmpq]] = []
    for size in sorted(set(sizes), reverse=True):
        if size < sizes[0]:
            image = _steps(fmpq_mat(lattice), transposed, factor, size)[-1].numer_denom()[0]
            kernel, count = image.transpose().nullspace()
            lattice = (
                _short_lattice(conversion.take_rows(kernel.transpose(), range(count))) * lattice
            )
        steps = _steps(fmpq_mat(lattice), transposed, factor, size)[:-1]
        change = _reduction(steps)
        levels = [(change * step).tolist() for step in steps[-degree:]]
        for i, row in enumerate((change * steps[0]).tolist()):
            if len(tops) == sum(other >= size for other in sizes):
                break
            longer = lowest + [level[i] for level in levels]
            if any(longer[-1]) and fmpq_mat(longer).rank() == len(longer):
                lowest = longer
                tops.append(fmpq_mat([row]).numer_denom()[0])
    return tops


def _reduction(steps: Sequence[fmpq_mat]) -> fmpq_mat:
    """Return the matrix that takes the rows to a basis of the integer chains, shortest first."""
    change = cast(fmpq_mat, QQ.identity(steps[0].nrows()))
    if any(step.numer_denom()[1] != 1 for step in steps):
        change = _saturation(_side_by_side(steps))
    moved = [change * step for step in steps]
    gram = sum((m * m.transpose() for m in moved[1:]), moved[0] * moved[0].transpose())
    whole = QQ.primitive(gram.numer_denom()[0])
    reduced, transform = whole.lll(True, 0.99, 0.51, "gram", "exact")
    order = sorted(range(reduced.nrows()), key=lambda i: reduced[i, i])
    return fmpq_mat(conversion.take_rows(transform, order)) * change
