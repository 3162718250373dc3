"""The chains of a rational eigenvalue t take a few exact solves, and no other eigenvalue.

Let N = A - t I, and let W_k be the kernel of N^k. Then W_1 is one solve, and

    W_(k+1) = {v : N v lies in W_k}.

So no power of N is formed, and its rows keep their own short denominators. The tower has ended
once the columns of N and W_k span everything, which one prime shows. For N = [[0, 1], [0, 0]], the
columns and W_1 span only e_0. Solving N v = e_0 adds e_1, and then they span the plane.

Modulo primes, the paper's steps cost n^3 for every 23 bits of the generators. Dixon's lifting costs
that once, and n^2 for each further digit. So this wins where a few generators are long.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpz, fmpz_mat, nmod_mat

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._engine.dense.kernel_towers import Generators, generators_of, stacked
from jordan_fast._kernels import conversion
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.exact_fractions import least_common_multiple, scaled_rows
from jordan_fast._linalg.exact_integers import bands, integer_product, joined_rows
from jordan_fast._linalg.exact_systems import column_relations, kernel_of
from jordan_fast._linalg.modular.primes import random_primes
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._runtime.time_limits import stoppable


def chains_by_solves(matrix: ScaledOperator, factors: Sequence[Poly]) -> list[Chain]:
    """Return the chains of some linear factors over Q, with the rational form's generators."""
    return [
        Chain(factor, size, generator)
        for factor in factors
        for size, generator in generators_by_solves(matrix, QQ(-factor[0]))
    ]


def generators_by_solves(matrix: ScaledOperator, eigenvalue: fmpq) -> Generators:
    """Return the size and the generator of each chain of one eigenvalue, the longest first."""
    numerators, denominators, by_columns = matrix.lines
    shifted = numerators * eigenvalue.q
    for i, denominator in enumerate(denominators):
        shifted[i, i] -= eigenvalue.p * denominator
    if all(denominator == denominators[0] for denominator in denominators):
        denominators = [fmpz(1)] * matrix.n  # a multiple of N has the same kernels

    common = least_common_multiple(denominators)
    cofactors = [common // denominator for denominator in stoppable(denominators)]

    def lowered(rows: fmpz_mat) -> fmpz_mat:
        images = integer_product(shifted, rows.transpose())
        return _primitive(scaled_rows(images, cofactors).transpose())

    generators = generators_of(_kernels(shifted, denominators), lowered)
    if not by_columns:
        return generators
    # M D^-1 is similar to D^-1 M by D, which keeps a basis in echelon form.
    return [(size, QQ.primitive(_times(vector, denominators))) for size, vector in generators]


def _kernels(shifted: fmpz_mat, denominators: Sequence[fmpz]) -> list[fmpz_mat]:
    """Return echelon bases of W_0, W_1, ... as rows, for N = D^-1 M with M = `shifted`."""
    n, columns, cokernel = shifted.nrows(), shifted.transpose(), None
    basis = _kernel(shifted)  # which grows by each level's new vectors, and so stays short
    kernels = [fmpz_mat(0, n), basis]
    # N v = w says that M v = D w.
    while not _span_everything(columns, targets := _times(basis, denominators)):
        if cokernel is None:
            cokernel = _kernel(columns)
        # M reaches just those combinations of the targets on which its left kernel vanishes. The
        # first ones use only the lower levels, and have been solved for already.
        weights = _kernel(integer_product(cokernel, targets.transpose()))
        solved = basis.nrows() - kernels[1].nrows()
        weights = conversion.take_rows(weights, range(solved, weights.nrows()))
        if not weights.nrows():
            break  # the prime was unlucky
        basis = stacked(basis, _preimages(columns, _primitive(integer_product(weights, targets))))
        kernels.append(_in_echelon(basis))
    return kernels


def _kernel(matrix: fmpz_mat) -> fmpz_mat:
    return _primitive(kernel_of(column_relations(matrix)))


def _primitive(rows: fmpz_mat) -> fmpz_mat:
    """Return each row divided by the gcd of its entries."""
    parts = (QQ.primitive(conversion.take_rows(rows, band)) for band in bands(rows.nrows(), 1))
    return joined_rows(parts, rows.nrows(), rows.ncols())


def _times(rows: fmpz_mat, factors: Sequence[fmpz]) -> fmpz_mat:
    """Return D v for each row v, where the diagonal matrix D has these factors."""
    return scaled_rows(rows.transpose(), factors).transpose()


def _span_everything(columns: fmpz_mat, others: fmpz_mat) -> bool:
    """Return True only if the rows of the two matrices span the whole space."""
    if not others.nrows():
        return True  # there is no kernel, so the first do
    return exact.rank(nmod_mat(stacked(columns, others), next(random_primes()))) == columns.ncols()


def _preimages(columns: fmpz_mat, images: fmpz_mat) -> fmpz_mat:
    """Return for each row w of `images` a multiple of a v with M v = w, given M's columns."""
    n, count = columns.nrows(), images.nrows()
    # The last vectors of this kernel each use one image, in a column beyond M's.
    vectors = kernel_of(column_relations(stacked(columns, images).transpose()))
    last = conversion.take_rows(vectors, range(vectors.nrows() - count, vectors.nrows()))
    return _primitive(conversion.take_rows(last.transpose(), range(n)).transpose())


def _in_echelon(rows: fmpz_mat) -> fmpz_mat:
    """Return independent rows in the form that `kernel_of` gives: reduced from their ends."""
    height, width = rows.nrows(), rows.ncols()
    backwards = conversion.take_rows(rows.transpose(), range(width)[::-1])
    # Each column that is no pivot is a combination of the pivots, and its weights are its entries.
    pivots, free, (numerators, denominators) = column_relations(backwards.transpose())
    common = least_common_multiple(map(abs, denominators))
    weights = scaled_rows(numerators, [common // denominator for denominator in denominators])
    columns = fmpz_mat(width, height)
    for k, pivot in enumerate(pivots):
        columns[width - 1 - pivot, k] = common
    for k, column in enumerate(free):
        conversion.put_row(columns, width - 1 - column, weights, k)
    return _primitive(conversion.take_rows(columns.transpose(), range(height)[::-1]))
