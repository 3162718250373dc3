"""Primary components: all the chains of one irreducible factor, held in arrays.

A large graph may have a million chains for the eigenvalue 0. An object for each, as `chains` has,
would cost more than finding them. So the sparse solvers pass one array of sizes, and one sparse
matrix of generators.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.sparse import Indices, Sparse, spans, values_of
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.time_limits import checkpoint


class PivotHint(NamedTuple):
    """A pivot order in which the LU of a shifted matrix, beside the generators, has stayed sparse.

    The search hands it to the proof, which need not trust it: an order changes only the cost.
    """

    rows: Indices  # all the rows, in the order in which they are preferred as pivots
    columns: Indices  # the columns of the shifted matrix that have pivots, in their order
    is_deflated: bool = False  # whether the generators of size 1 go before those columns


class PrimaryComponent(NamedTuple):
    """The chains of one monic irreducible factor f."""

    factor: Poly
    sizes: Indices  # of each chain, descending
    generators: Sparse  # n x len(sizes)
    hint: PivotHint | None = None

    @property
    def multiplicity(self) -> int:
        """The exponent of f in the characteristic polynomial."""
        return int(self.sizes.sum())

    @property
    def width(self) -> int:
        """The number of columns that the chains have in P."""
        return self.factor.degree() * self.multiplicity


def chains_of(components: Sequence[PrimaryComponent]) -> list[Chain]:
    """Return the chains of primary components, without their generators."""
    chains = []
    for component in components:
        sizes, counts = np.unique(component.sizes, return_counts=True)
        for size, count in zip(sizes[::-1].tolist(), counts[::-1].tolist(), strict=True):
            chains += [Chain(component.factor, size)] * count  # equal chains are one object
    return chains


def sparse_form(field: EntryField, blocks: Sequence[tuple[Poly, Indices]]) -> Sparse:
    """Return the rational Jordan form as a sparse matrix, from each factor with its chains' sizes.

    This is the matrix of `chains.block_matrix`. Each entry of a factor's companion matrix is
    written into all of that factor's levels at once.
    """
    if not blocks:
        return Sparse.diagonal(field, values_of(()))
    all_rows, all_columns, all_values = [], [], []

    def put(rows: Indices, columns: Indices, value: object) -> None:
        all_rows.append(rows)
        all_columns.append(columns)
        all_values.append(np.repeat(values_of([value]), len(rows)))

    n = 0
    for factor, sizes in blocks:
        checkpoint()
        degree = factor.degree()
        place_in_chain = spans(np.zeros_like(sizes), sizes)  # of each companion block
        corners = n + degree * np.arange(len(place_in_chain))
        for k, coefficient in enumerate(factor.coeffs()[:-1]):
            put(corners + k, corners + degree - 1, field.plain(-coefficient))
            if k > 0:
                put(corners + k, corners + k - 1, 1)
        joined = corners[place_in_chain > 0]  # to the block before
        put(joined - degree, joined + degree - 1, 1)
        n += degree * len(corners)
    positions = np.concatenate(all_rows), np.concatenate(all_columns)
    return Sparse.of(field, (n, n), *positions, np.concatenate(all_values))


def sparse_form_of(field: EntryField, chains: Sequence[Chain]) -> Sparse:
    """Return the rational Jordan form of these chains as a sparse matrix."""
    blocks = [
        (factor, np.array([chains[index].size for index in indices]))
        for factor, indices in by_factor(chains)
    ]
    return sparse_form(field, blocks)
