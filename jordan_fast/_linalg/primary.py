"""A primary component holds the chains of one factor in bulk, as a large graph needs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.sparse import Indices, Sparse, spans, values_of
from jordan_fast._linalg.types import Poly


class Advice(NamedTuple):
    """Advice tells the proof how an LU of f's shifted matrix and the generators stays sparse."""

    rows: Indices  # all of them, in order
    columns: Indices  # those of the shifted matrix that have pivots
    is_deflated: bool = False  # the generators of size 1 go before them


class PrimaryComponent(NamedTuple):
    factor: Poly
    sizes: Indices  # descending
    generators: Sparse
    advice: Advice | None = None

    @property
    def multiplicity(self) -> int:
        return int(self.sizes.sum())

    @property
    def width(self) -> int:
        return self.factor.degree() * self.multiplicity


def chains_of(components: Sequence[PrimaryComponent]) -> list[Chain]:
    """List the chains of primary components, without their generators."""
    chains = []
    for factor, sizes, *_ in components:
        for size, count in reversed(list(zip(*np.unique(sizes, return_counts=True), strict=True))):
            chains += [Chain(factor, int(size))] * int(count)
    return chains


def sparse_form(field: EntryField, blocks: Sequence[tuple[Poly, Indices]]) -> Sparse:
    """Return the rational Jordan form as a sparse matrix, from each factor with its sizes."""
    rows, columns, values, n = [], [], [], 0

    def put(own_rows: Indices, own_columns: Indices, value: object) -> None:
        rows.append(own_rows)
        columns.append(own_columns)
        values.append(np.repeat(values_of([value]), len(own_rows)))

    for factor, sizes in blocks:
        degree, levels = factor.degree(), spans(np.zeros_like(sizes), sizes)
        tops = n + degree * np.arange(len(levels))
        for k, coefficient in enumerate(factor.coeffs()[:-1]):
            put(tops + k, tops + degree - 1, field.plain(-coefficient))
            if k:
                put(tops + k, tops + k - 1, 1)
        put(tops[levels > 0] - degree, tops[levels > 0] + degree - 1, 1)
        n += degree * len(levels)
    if not blocks:
        return Sparse.diagonal(field, values_of(()))
    positions = np.concatenate(rows), np.concatenate(columns)
    return Sparse.of(field, (n, n), *positions, np.concatenate(values))


def sparse_form_of(field: EntryField, chains: Sequence[Chain]) -> Sparse:
    """Return the rational Jordan form of these chains as a sparse matrix."""
    blocks = [(f, np.array([chains[c].size for c in own])) for f, own in by_factor(chains)]
    return sparse_form(field, blocks)
