"""P and J are enclosed in rigorous balls here, and rounded to doubles."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import cast

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mod_mat, nmod_mat
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, ball
from jordan_fast._expressions import roots
from jordan_fast._expressions.balls import sharpened, to_complex
from jordan_fast._expressions.precise import acb, acb_mat, arb, precision
from jordan_fast._forms.layout import BlockPosition, Layout
from jordan_fast._kernels import conversion
from jordan_fast._linalg.dense import entries_of
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.types import Matrix, Readable, Scalar
from jordan_fast._runtime.float_range import check_underflow
from jordan_fast._runtime.limits import check_matrix
from jordan_fast._runtime.time_limits import stoppable

Array = NDArray[np.number]

_BALL_BYTES = 96  # of an entry of an acb_mat
SAFE_EXPONENT = 960  # leaves room below 2^1024 for a product with A


def to_balls(layout: Layout, prec: int) -> tuple[acb_mat, acb_mat]:
    """Enclose P and J with `prec` correct bits; in a real form, those of the complex entry."""
    layout.field.require_complex(
        "the numbers of a finite field are not complex numbers; use P and J as they are"
    )
    return basis_in_balls(layout, prec), _enclosed(layout.J, prec)


def basis_in_balls(layout: Layout, prec: int) -> acb_mat:
    if layout.is_rational:
        return _enclosed(layout.P, prec)
    _check_balls(layout.n, layout.n, prec)
    basis = acb_mat(layout.n, layout.n)
    for c in range(len(layout.decomposition.chains)):
        positions = [block for block in layout.positions if block.chain == c]
        conjugates = conjugate_columns(layout, positions, layout.eigenchains.columns(c), prec)
        for block, entries in zip(positions, conjugates, strict=True):
            step = 1 + block.paired
            for index, entry in enumerate(stoppable(entries)):
                i, k = divmod(index, block.width // step)
                parts = [acb(entry.real), acb(entry.imag)] if block.paired else [entry]
                for j, part in enumerate(parts):
                    basis[i, block.start + step * k + j] = part
    return basis


def scaled_basis(layout: Layout, prec: int, row_squares: Sequence[int]) -> acb_mat:
    """Enclose P with each row multiplied by the root of its square."""
    rows = basis_in_balls(layout, prec + 4).tolist()
    with precision(prec + 16):
        scales = (acb(square).sqrt() for square in stoppable(row_squares))
        return acb_mat([[x * root for x in row] for row, root in zip(rows, scales, strict=True)])


def _check_balls(rows: int, columns: int, prec: int) -> None:
    """Pass the gate with a matrix of complex balls. Two words of digits fit in the ball itself."""
    check_matrix(rows, columns, _BALL_BYTES + (prec // 8 if prec > 128 else 0))


def _enclosed(matrix: Readable, prec: int) -> acb_mat:
    _check_balls(matrix.nrows(), matrix.ncols(), prec)
    balls = [enclosure(x, prec) for x in stoppable(entries_of(matrix))]
    return acb_mat(matrix.nrows(), matrix.ncols(), balls)


def enclosure(value: Scalar, prec: int) -> acb:
    if isinstance(value, AlgebraicNumber):
        return value._enclosure(prec)
    return sharpened(partial(ball, value), prec) if value else acb(0)


def conjugate_columns(
    layout: Layout, positions: list[BlockPosition], columns: Matrix, prec: int
) -> list[list[acb]]:
    """Return one chain at each of its roots, as the roots' powers times its coordinates."""
    if positions[0].root is None:
        return [_enclosed(columns, prec).entries()]
    coefficients = [
        entries_of(coefficient) for coefficient in FieldMatrix.of(columns)._coefficients
    ]
    nonzeros = [any(coordinates) for coordinates in zip(*coefficients, strict=True)]
    for bits in roots.precisions(prec + 64):
        points = [ball(cast(Scalar, layout.eigenvalue(block)), bits) for block in positions]
        with precision(bits):
            powers = acb_mat([[point**k for k in range(len(coefficients))] for point in points])
            found = (
                powers
                * acb_mat([[ball(x, bits) for x in coefficient] for coefficient in coefficients])
            ).tolist()
        if all(
            x.rel_accuracy_bits() >= prec
            for row in found
            for x, keep in zip(row, nonzeros, strict=True)
            if keep
        ):
            break
    return found


def to_arrays(
    layout: Layout, normalize: bool, row_squares: Sequence[int] = ()
) -> tuple[Array, Array]:
    n = layout.n
    if normalize:
        layout.field.require_complex("a vector over a finite field has no length to normalize")
    P, J = layout.P, layout.J
    if isinstance(P, nmod_mat | fmpz_mod_mat) and isinstance(J, nmod_mat | fmpz_mod_mat):
        return conversion.to_array(conversion.from_residues(P)), conversion.to_array(
            conversion.from_residues(J)
        )
    pair: tuple[Readable | acb_mat, Readable | acb_mat]
    if row_squares:
        pair = scaled_basis(layout, 64, row_squares), _enclosed(J, 64)
    else:
        pair = (P, J) if isinstance(P, fmpq_mat) else to_balls(layout, 64)
    basis, form = (np.fromiter(matrix.entries(), object).reshape(n, n) for matrix in pair)
    rounded = np.empty((2, n, n), complex)
    for block in layout.positions:
        span = slice(block.start, block.start + block.width)
        sizes = [max(map(binary_exponent, column)) for column in stoppable(basis[:, span].T)]
        shift = 0.0
        if max(sizes) > SAFE_EXPONENT or min(sizes) < -SAFE_EXPONENT:
            shift = max((max(sizes) + min(sizes)) // 2, max(sizes) - SAFE_EXPONENT)
        rows = stoppable(basis[:, span])
        rounded[0, :, span] = [[rounded_number(x, int(shift)) for x in row] for row in rows]
        if normalize:
            chain = rounded[0, :, span]
            chain /= np.abs(chain).max()  # or the squares might overflow
            chain /= np.linalg.norm(chain, axis=0).max()
    if any(binary_exponent(x) > 1023 for x in stoppable(form.flat)):
        raise InputError(
            "an entry of J is too large for a double; use to_acb(), or scale the matrix"
        )
    rounded[1] = np.reshape([rounded_number(x, 0) for x in stoppable(form.flat)], (n, n))
    check_underflow(rounded[0], basis, is_nonzero)
    check_underflow(rounded[1], form, is_nonzero)
    result = rounded if rounded.imag.any() else rounded.real
    return result[0].copy(), result[1].copy()


def is_nonzero(value: acb | fmpq) -> bool:
    """Tell whether a fraction or a ball is surely not zero."""
    return bool(value) if isinstance(value, fmpq) else not value.contains(0)


def binary_exponent(value: acb | fmpq) -> float:
    """Return about log2 of a ball's size."""
    if isinstance(value, acb):
        mantissa, exponent = value.abs_upper().man_exp()
        return int(exponent + mantissa.bit_length()) if mantissa else -math.inf
    return int(value.p.bit_length() - value.q.bit_length()) + 1 if value else -math.inf


def rounded_number(value: acb | fmpq, shift: int) -> complex:
    if isinstance(value, acb):
        with precision(128):
            return to_complex(value * arb(2) ** -shift)
    return (int(value.p) << max(-shift, 0)) / (int(value.q) << max(shift, 0))
