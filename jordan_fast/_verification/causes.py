"""Causes that lie in P as a whole, or in one entry. Each is named only if undoing it mends P.

Small matrices are full of coincidences: if A is symmetric, P with its columns swapped is often an
inverse too. So every cause that fits is named, and the likeliest comes first.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from jordan_fast import InputError
from jordan_fast._linalg import exact_algebra
from jordan_fast._linalg.types import Scalar
from jordan_fast._runtime.time_limits import checkpoint
from jordan_fast._verification import zeros
from jordan_fast._verification.pieces import FieldPiece, Piece

MOST_ROWS = 12  # of an answer that is searched entry by entry, as one that was worked by hand

_INVERTED = "This P stands where its inverse belongs, as P A = J P: invert it."
_TRANSPOSED = "The chains are the rows of P, and must be its columns: transpose P."


def alternatives(causes: Sequence[str]) -> str:
    """Join causes of which each alone would explain a fault."""
    others = [f"Or else {cause[0].lower()}{cause[1:]}" for cause in causes[1:]]
    return " ".join([*causes[:1], *others])


def is_right(claim: Piece) -> bool:
    """Tell whether surely A P = P J, and P is invertible."""
    with suppress(InputError):
        return claim.holds_equation() and claim.dependent_column() is None
    return False


def of_the_whole(claim: Piece) -> list[str]:
    """Return the causes that fit, of an inverted and a transposed P."""
    inverted, transposed, _ = claim.rearranged()
    mended = {_INVERTED: inverted, _TRANSPOSED: transposed}
    return [cause for cause, own in mended.items() if is_right(own)]


def of_left_vectors(claim: Piece) -> list[str]:
    """Return the cause that P is right for the transpose of A, if it is."""
    if isinstance(claim, FieldPiece) and is_right(replace(claim, matrix=claim.matrix.transpose())):
        return ["P is right for the transpose of A: multiply by A on the left of each vector."]
    return []


def of_one_entry(claim: Piece) -> list[str]:
    """Return the cause that one entry of P is wrong, if another value there makes P right."""
    n = len(claim.columns)
    if not isinstance(claim, FieldPiece) or n > MOST_ROWS:
        return []
    residual = _residual(claim)
    for i, j in product(range(n), repeat=2):
        checkpoint()
        unit = claim.field.matrix(n, n, [claim.field(int(k == i * n + j)) for k in range(n * n)])
        effect = _residual(replace(claim, basis=unit))
        if (pivot := next((k for k, x in enumerate(effect) if x != 0), None)) is None:
            continue
        entries = list(claim.basis.entries())
        entries[i * n + j] -= residual[pivot] / effect[pivot]
        if is_right(replace(claim, basis=claim.field.matrix(n, n, entries))):
            return [f"One entry of P may be wrong: check {zeros.place_of(i, j)}."]
    return []


def _residual(claim: FieldPiece) -> list[Scalar]:
    """Return the entries of A P - P J."""
    left = exact_algebra.product(claim.matrix, claim.basis).entries()
    right = exact_algebra.product(claim.basis, claim.form).entries()
    return [x - y for x, y in zip(left, right, strict=True)]
