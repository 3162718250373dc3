"""This module loads chains and very large structures, whose matrices list [i, j, value]."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from jordan_fast._engine import driver
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.primary import PrimaryComponent, chains_of, sparse_form
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Labels
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._operators.sparse.sequences import has_batches
from jordan_fast._proof.components import SparseChains
from jordan_fast._proof.decomposition import SomeChains
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.request import Request, Want, Which
from jordan_fast._results.chains import JordanChains
from jordan_fast._results.forms import JordanStructure
from jordan_fast._results.loading.fields import Saved, field_of, number
from jordan_fast._results.loading.values import Integer, check_order
from jordan_fast._runtime.conventions import allows_elimination
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.limits import check_sparse_size


def proved(saved: Saved) -> JordanChains | JordanStructure:
    field, n = field_of(saved), _count(saved.get("n"), '"n"')
    check_sparse_size(n)
    matrix = SparseOperator(_matrix(saved, "A", field, (n, n)), _labels(saved, n))
    if saved.get("form") == "structure":
        return JordanStructure(matrix, driver.structure(matrix), True)
    if saved.get("form") != "chains":
        raise Refuted('"form" is unknown')
    wanted = None
    if saved.get("eigenvalues") != "repeated":
        wanted = [_factor(item, field) for item in _list(saved, "eigenvalues")]
    blocks = _blocks(saved, field, n)
    basis = _matrix(saved, "P", field, (n, sum(f.degree() * sum(sizes) for f, sizes in blocks)))
    components = _components(basis, blocks)
    check_order(field, [Chain(component.factor, 1) for component in components])
    factors = [component.factor for component in components]
    if not _has_a_sparse_proof(field, n, [*factors, *(wanted or ())], wanted is None):
        return JordanChains(_proved_densely(matrix, components, basis, wanted))
    absent = [(factor, list[int]()) for factor in wanted or () if factor not in factors]
    components += _components(basis, absent)
    request = Request(Want.CHAINS, Which.REPEATED if wanted is None else tuple(wanted))
    found = driver.proved(matrix, request, SparseChains(components))
    return JordanChains(SomeChains.of(matrix, found, wanted))


def _has_a_sparse_proof(field: EntryField, n: int, factors: list[Poly], is_repeated: bool) -> bool:
    """Tell whether `SparseChains` can check the chains, with no factor that would be slow."""
    if not isinstance(field, CoordinateField) or (is_repeated and not has_batches(field)):
        return False
    degree = max((factor.degree() for factor in factors), default=0)
    return is_repeated or allows_elimination(n, degree * field.degree)


def _proved_densely(
    matrix: SparseOperator,
    components: list[PrimaryComponent],
    basis: Sparse,
    wanted: Sequence[Poly] | None,
) -> SomeChains:
    Irreducibles(matrix.field).check_coprime(wanted or ())
    chains = chains_of(components)
    every = driver.structure(matrix) if wanted is None else driver.sizes_of(matrix, wanted)
    expected = [
        every[c][:2]
        for _, own in by_factor(every)
        if wanted is not None or sum(every[c].size for c in own) > 1
        for c in own
    ]
    if expected != [chain[:2] for chain in chains]:
        raise Refuted("the blocks are not those of A")
    form = sparse_form(matrix.field, [component[:2] for component in components])
    if not matrix.entries.times(basis).equals(basis.times(form)):
        raise Refuted("A P differs from P J")
    if basis.width and not matrix.field.has_independent_rows(basis.to_dense().transpose()):
        raise Refuted("the columns of P are dependent")
    return SomeChains(matrix, chains, basis, form, wanted)


def _components(basis: Sparse, blocks: list[tuple[Poly, list[int]]]) -> list[PrimaryComponent]:
    """Return the primary components of P.

    A generator is the first column of its chain's last level.
    """
    components, start = [], 0
    for factor, listed in blocks:
        sizes, degree = np.array(listed, np.int64), factor.degree()
        components.append(
            PrimaryComponent(factor, sizes, basis.take(start + degree * (sizes.cumsum() - 1)))
        )
        start += components[-1].width
    return components


def _blocks(saved: Saved, field: EntryField, n: int) -> list[tuple[Poly, list[int]]]:
    items = [item if isinstance(item, dict) else {} for item in _list(saved, "blocks")]
    blocks = [
        (_factor(factor, field), [_count(item.get("size"), "a size") for item in own])
        for factor, own in groupby(items, lambda item: item.get("factor"))
    ]
    if sum(f.degree() * sum(sizes) for f, sizes in blocks) > n or any(0 in s for _, s in blocks):
        raise Refuted("the blocks do not fit the matrix")
    return blocks


def _factor(item: object, field: EntryField) -> Poly:
    factor = field.poly([number(field, c, "a factor") for c in item] if type(item) is list else [])
    if factor.degree() < 1 or factor[factor.degree()] != 1:
        raise Refuted("a factor is not a monic polynomial")
    return factor


def _count(item: object, place: str) -> int:
    if not (isinstance(item, Integer) and item.isdigit() and len(item) < 18):
        raise Refuted(f"{place} is not a count")
    return int(item)


def _list(saved: Saved, key: str) -> list[object]:
    if not isinstance(items := saved.get(key), list):
        raise Refuted(f'"{key}" is not a list')
    return items


def _labels(saved: Saved, n: int) -> Labels:
    if "labels" not in saved:
        return None
    labels = _list(saved, "labels")
    if len(labels) != n or not all(isinstance(label, str) for label in labels):
        raise Refuted('"labels" does not name the rows')
    return tuple(int(x) if isinstance(x, Integer) and len(x) < 4000 else str(x) for x in labels)


def _matrix(saved: Saved, key: str, field: EntryField, shape: tuple[int, int]) -> Sparse:
    rows, columns, values, place = [], [], [], f'"{key}"'
    for item in _list(saved, key):
        if not isinstance(item, list) or len(item) != 3:
            raise Refuted(f"{place} holds something that is not [i, j, value]")
        rows.append(_count(item[0], f"a row of {place}"))
        columns.append(_count(item[1], f"a column of {place}"))
        values.append(field.plain(number(field, item[2], place)))
    if max(rows, default=-1) >= shape[0] or max(columns, default=-1) >= shape[1]:
        raise Refuted(f"an entry of {place} is outside it")
    return Sparse.of(field, shape, rows, columns, values_of(values))
