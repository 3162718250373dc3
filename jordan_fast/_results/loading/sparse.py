"""Chains and very large structures are saved with sparse matrices, as lists of [i, j, value].

A file is not trusted. Its generators go through the same proof as those that a solver finds, and a
structure is worked out again.
"""

from __future__ import annotations

from itertools import groupby

import numpy as np

from jordan_fast._engine import driver
from jordan_fast._engine.evidence.sparse import SparseChains
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.primary import PrimaryComponent
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Labels
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._proof.decomposition import SomeChains
from jordan_fast._proof.request import Request, Want, Which
from jordan_fast._results.chains import JordanChains
from jordan_fast._results.forms import JordanStructure
from jordan_fast._results.loading.fields import Saved, field_of, number
from jordan_fast._results.loading.values import Integer, check_order
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.limits import check_sparse_size
from jordan_fast._runtime.time_limits import checkpoint

_MOST_COUNT_DIGITS = 18  # a count must fit in a word
_MOST_LABEL_DIGITS = 4000


def proved(saved: Saved) -> JordanChains | JordanStructure:
    """Return the result that a file describes, or raise Refuted."""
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
    request = Request(Want.CHAINS, Which.REPEATED)
    if wanted is not None:  # a factor that is no eigenvalue's is claimed to have no chains
        given = field.in_block_order([(factor, 1) for factor in wanted])
        request = Request(Want.CHAINS, tuple(factor for factor, _ in given))
        factors = [component.factor for component in components]
        components += _components(basis, [(f, []) for f in wanted if f not in factors])
        places = field.in_block_order([(c.factor, k) for k, c in enumerate(components)])
        components = [components[k] for _, k in places]
    # The proof builds P again from its generators. The caller then compares it with the saved one.
    answer = driver.proved(matrix, request, SparseChains(components))
    return JordanChains(SomeChains.of(matrix, answer, wanted))


def _components(basis: Sparse, blocks: list[tuple[Poly, list[int]]]) -> list[PrimaryComponent]:
    """Return P's primary components. A generator is the first column of its chain's last level."""
    components, start = [], 0
    for factor, listed in blocks:
        sizes, degree = np.array(listed, np.int64), factor.degree()
        generators = basis.take(start + degree * (sizes.cumsum() - 1))
        components.append(PrimaryComponent(factor, sizes, generators))
        start += components[-1].width
    return components


def _blocks(saved: Saved, field: EntryField, n: int) -> list[tuple[Poly, list[int]]]:
    """Return each saved factor with the sizes of its blocks."""
    items = [item if isinstance(item, dict) else {} for item in _list(saved, "blocks")]
    blocks = [
        (_factor(factor, field), [_count(item.get("size"), "a size") for item in run])
        for factor, run in groupby(items, lambda item: item.get("factor"))
    ]
    columns = sum(factor.degree() * sum(sizes) for factor, sizes in blocks)
    if columns > n or any(0 in sizes for _, sizes in blocks):
        raise Refuted("the blocks do not fit the matrix")
    return blocks


def _factor(item: object, field: EntryField) -> Poly:
    coefficients = item if isinstance(item, list) else []
    factor = field.poly([number(field, coefficient, "a factor") for coefficient in coefficients])
    if factor.degree() < 1 or factor[factor.degree()] != 1:
        raise Refuted("a factor is not a monic polynomial")
    return factor


def _count(item: object, place: str) -> int:
    if not (isinstance(item, Integer) and item.isdigit() and len(item) < _MOST_COUNT_DIGITS):
        raise Refuted(f"{place} is not a count")
    return int(item)


def _list(saved: Saved, key: str) -> list[object]:
    items = saved.get(key)
    if not isinstance(items, list):
        raise Refuted(f'"{key}" is not a list')
    return items


def _labels(saved: Saved, n: int) -> Labels:
    if "labels" not in saved:
        return None
    labels = _list(saved, "labels")
    if len(labels) != n or not all(isinstance(label, str) for label in labels):
        raise Refuted('"labels" does not name the rows')
    return tuple(map(_label, labels))


def _label(text: object) -> int | str:
    """Return a label as it was before it was saved. Python refuses to read a very long integer."""
    is_integer = isinstance(text, Integer) and len(text) < _MOST_LABEL_DIGITS
    return int(str(text)) if is_integer else str(text)


def _matrix(saved: Saved, key: str, field: EntryField, shape: tuple[int, int]) -> Sparse:
    rows, columns, values, place = [], [], [], f'"{key}"'
    for item in _list(saved, key):
        checkpoint()
        if not isinstance(item, list) or len(item) != 3:
            raise Refuted(f"{place} holds something that is not [i, j, value]")
        rows.append(_count(item[0], f"a row of {place}"))
        columns.append(_count(item[1], f"a column of {place}"))
        values.append(field.plain(number(field, item[2], place)))
    if max(rows, default=-1) >= shape[0] or max(columns, default=-1) >= shape[1]:
        raise Refuted(f"an entry of {place} is outside it")
    return Sparse.of(field, shape, rows, columns, values_of(values))
