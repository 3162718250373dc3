"""A decimal is read exactly. These functions tell how it was typed, and if it looks rounded."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose, to_complex
from jordan_fast._verification.entries import Rows
from jordan_fast._verification.pieces import Piece
from jordan_fast._verification.shapes import Place

Typed: TypeAlias = Mapping[Place, str]

_DECIMAL = re.compile(r"[0-9]\.|\.[0-9]|[0-9][eE][-+]?[0-9]")
_PLACES = re.compile(r"\.([0-9]+)(?:[eE]([-+]?[0-9]{1,2}))?")
_BITS = 256
_NOISE = 1e-9  # of a solve in floats, relative to its right side


def typed(rows: Sequence[Sequence[object]], places: Sequence[Place]) -> Typed:
    """Return the text of the entries at these places that were typed as decimals."""
    texts = {(i, j): as_typed(rows[i][j]) for i, j in places}
    return {at: text for at, text in texts.items() if _DECIMAL.search(text) and text.isprintable()}


def as_typed(entry: object) -> str:
    """Return an entry's text, without the zeros and brackets that Python or SymPy add."""
    text = " ".join(str(entry).split())
    if isinstance(entry, complex | np.complexfloating):
        return re.sub(r"^-?0(\+|(?=-))", "", text.strip("()")).removesuffix("+0j")
    if isinstance(entry, str | Decimal):
        return text
    return re.sub(r"(\.[0-9]*?[1-9])0+\b|\.0+\b", r"\1", text)


def rounded_columns(claim: Piece, matrix: Rows, decimals: Typed) -> list[int]:
    """Return the columns of P whose decimals must change, if changing their last digits will do.

    A P - P J is linear in P, so the least such change solves a linear system. It is solved in
    floats, which is enough for a hint.
    """
    units = {place: unit for place, text in decimals.items() if (unit := _last_unit(text))}
    if not units:
        return []
    images, vectors, form = claim.vectors()
    n = len(form)
    residual = [
        [images[j][i] - sum(vectors[k][i] * form[k][j] for k in range(n)) for j in range(n)]
        for i in range(n)
    ]
    A, J, wanted = _floats(matrix), _floats(form), -_floats(residual).ravel()
    if not all(np.isfinite(own).all() for own in (A, J, wanted)) or not wanted.any():
        return []
    effects = np.zeros((len(units), n, n), complex)  # of one unit in each last digit
    for effect, ((i, j), unit) in zip(effects, units.items(), strict=True):
        effect[:, j] += unit * A[:, i]
        effect[i] -= unit * J[j]
    system = effects.reshape(len(units), -1).T
    changes = np.linalg.lstsq(system, wanted, rcond=_NOISE)[0]
    sizes = np.abs(changes)
    is_solved = np.abs(system @ changes - wanted).max() <= _NOISE * np.abs(wanted).max()
    if not is_solved or sizes.max() >= 1 - _NOISE:
        return []
    return sorted({j for (_, j), size in zip(units, sizes) if size > _NOISE * sizes.max()})


def _last_unit(text: str) -> float:
    """Return what a 1 in a decimal's last place is worth, or 0 if it has no such place."""
    powers = [int(exponent or 0) - len(digits) for digits, exponent in _PLACES.findall(text)]
    return 10.0 ** max(powers) if powers else 0.0


def _floats(rows: Rows) -> NDArray[np.complex128]:
    return np.array([[to_complex(enclose(tree.node_of(x), {}, _BITS)) for x in r] for r in rows])
