"""Write results as the JSON of docs/saving.md."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from functools import singledispatch
from itertools import pairwise

import numpy as np
from flint import fmpq_mat, fmpz, fq_default, nmod_mat

from jordan_fast._domains.finite.contexts import describe
from jordan_fast._domains.finite.galois import GaloisField
from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.numbers.absolute_field import AbsoluteField
from jordan_fast._forms.layout import Layout
from jordan_fast._kernels import conversion
from jordan_fast._linalg.chains import Chain, starts_of
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Json, Matrix, Scalar
from jordan_fast._notation.json_trees import saved_tree
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._proof.decomposition import SomeChains
from jordan_fast._runtime.limits import MAX_SIZE
from jordan_fast._runtime.time_limits import stoppable

FORMAT = "jordan_fast"
DENSE_VERSION, SPARSE_VERSION, SEVERAL_VERSION, DERIVED_VERSION = 1, 2, 4, 5
_FIRST_VERSION_WITH = {"finite_field": 3, "functions": 3}  # by the key that describes a field
_FEW_COLUMNS = 32

Items = dict[str, "Json | Iterator[Json]"]


@singledispatch
def saved_number(value: Scalar) -> Json:
    return [saved_number(c) for c in value.coeffs()] if isinstance(value, Element) else str(value)


@saved_number.register
def _(value: fq_default) -> Json:
    return [str(c) for c in value.to_list()]


@saved_number.register
def _(value: RationalFunction) -> Json:
    return str(value._top) if value._bottom.is_one() else f"{value._top} / {value._bottom}"


def field_items(field: EntryField, as_shown: bool = False) -> dict[str, Json]:
    """Return what a saved result says about its field, which is nothing for Q.

    Only a field that is saved `as_shown` is loaded with the spelling of its constants.
    """
    if isinstance(field, PrimeField):
        return {"modulus": str(fmpz(field.characteristic))}
    if isinstance(field, GaloisField):
        p, coefficients, name, kind = describe(field.context)
        minpoly = [str(fmpz(c)) for c in coefficients]
        return {"finite_field": {"p": str(fmpz(p)), "minpoly": minpoly, "name": name, "type": kind}}
    if isinstance(field, AbsoluteField):
        minpoly = [str(c) for c in field.modulus.coeffs()]
        generator = str((field if as_shown else field.unspelled()).generator)
        return {"number_field": {"minpoly": minpoly, "root": field.index, "generator": generator}}
    if isinstance(field, FunctionField):
        generators = [saved_tree(generator) for generator in field.generators]
        constants = field_items(field.ring.constants, as_shown)
        return {"functions": {"generators": generators, **constants}}
    return {}


def is_sparse_kind(kind: object, n: int) -> bool:
    return kind == "chains" or n > MAX_SIZE


def rows_of(matrix: Matrix) -> Iterator[list[Json]]:
    """Yield one row at a time, so that the text of a large P is never held whole."""
    written = str if isinstance(matrix, fmpq_mat | nmod_mat) else saved_number
    columns = range(matrix.ncols())
    if isinstance(matrix, FieldMatrix):  # an element is the list of its coordinates
        coordinates = zip(*map(rows_of, matrix._coefficients), strict=True)
        return (list(map(list, zip(*rows, strict=True))) for rows in coordinates)
    if (whole := conversion.whole_numbers(matrix)) is not None:  # python-flint prints them slowly
        return (list(map(str, row.tolist())) for row in conversion.to_array(whole))
    if len(columns) <= _FEW_COLUMNS and matrix.nrows() <= _FEW_COLUMNS:
        return (list(map(written, row)) for row in matrix.tolist())
    return ([written(matrix[i, j]) for j in columns] for i in range(matrix.nrows()))


def saved_blocks(chains: Sequence[Chain], first: int = 0) -> Iterator[Json]:
    for (factor, size, _), start in zip(chains, starts_of(chains), strict=False):
        yield {
            "factor": [*map(saved_number, factor.coeffs())],
            "size": size,
            "start": first + start,
        }


def _triples(matrix: Sparse) -> Iterator[Json]:
    return ([i, j, saved_number(matrix.field(value))] for i, j, value in matrix.by_rows())


def _rows_of_sparse(matrix: Sparse) -> Iterator[Json]:
    flipped, zero = matrix.transpose(), saved_number(matrix.field(0))
    for first, stop in pairwise(flipped.starts.tolist()):
        row = [zero] * matrix.width
        for j, value in zip(flipped.rows[first:stop], flipped.values[first:stop], strict=True):
            row[j] = saved_number(matrix.field(value))
        yield row


def _label(label: object) -> Json:
    """Return a label as it is saved: whole numbers stay numbers, and all else becomes text."""
    return int(label) if isinstance(label, int | np.integer) else str(label)


def header(kind: str, field: EntryField, version: int = SEVERAL_VERSION) -> Items:
    """Return how a file of version 4 or later starts."""
    return {"format": FORMAT, "version": version, "form": kind, **field_items(field)}


def chain_items(found: SomeChains) -> Items:
    items = structure_items(found.matrix, found.chains, "chains")
    wanted = [[saved_number(c) for c in factor.coeffs()] for factor in found.wanted or ()]
    items["eigenvalues"] = "repeated" if found.wanted is None else wanted
    return items | {"P": _triples(found.P), "J": _triples(found.J)}


def structure_items(matrix: Operator, chains: Sequence[Chain], kind: str = "structure") -> Items:
    """Return what every saved result has.

    Long values are iterators, which give one row at a time.
    """
    field = matrix.field
    is_sparse = is_sparse_kind(kind, matrix.n)
    about_the_field = field_items(field)
    versions = (_FIRST_VERSION_WITH.get(key, DENSE_VERSION) for key in about_the_field)
    version = max([SPARSE_VERSION if is_sparse else DENSE_VERSION, *versions])
    items: Items = {"format": FORMAT, "version": version, "form": kind, "n": matrix.n}
    items |= about_the_field
    items["blocks"] = saved_blocks(chains)
    if is_sparse and matrix.labels is not None:
        items["labels"] = map(_label, matrix.labels)
    if is_sparse:
        items["A"] = _triples(matrix.sparse_entries())
    elif isinstance(matrix, SparseOperator):
        items["A"] = _rows_of_sparse(matrix.entries)
    else:
        items["A"] = rows_of(matrix.exact)
        if field.parameters:
            items["written"] = map(saved_tree, matrix.written)
    return items


def form_items(layout: Layout, kind: str) -> Items:
    found = layout.decomposition
    items = structure_items(found.matrix, found.chains, kind) | {
        "P": rows_of(found.P),
        "J": rows_of(found.J),
    }
    if not layout.is_rational:
        items["eigenchains"] = (
            {"block": c, "columns": list(rows_of(layout.eigenchains.columns(c).transpose()))}
            for c, chain in enumerate(found.chains)
            if chain.factor.degree() > 1
        )
    return items


def json_pieces(items: Items) -> Iterator[str]:
    for index, (key, value) in enumerate(items.items()):
        yield f'{"," if index else "{"}\n "{key}": '
        if isinstance(value, Iterator):
            yield "["
            for count, row in enumerate(stoppable(value)):
                yield f"{',' * bool(count)}\n  {json.dumps(row)}"
            yield "\n ]"
        else:
            yield json.dumps(value)
    yield "\n}\n"
