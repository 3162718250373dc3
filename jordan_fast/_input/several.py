"""Several matrices are read into the one field that all their entries generate."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence, Set
from itertools import islice, product
from numbers import Number
from typing import TypeGuard, TypeVar

from jordan_fast import InputError
from jordan_fast._input.containers import read_container, read_sparse, reduced, reduced_sparse
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.meaning import is_a_frame, plain_container
from jordan_fast._input.reading import Reading
from jordan_fast._input.wrappers import LabelledSparse
from jordan_fast._linalg.dense import copy_of
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.presentations import Modules
from jordan_fast._linalg.restriction import dense_of
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._runtime.errors import not_square
from jordan_fast._runtime.limits import check_size

_Member = TypeVar("_Member")
Dense = tuple[EntryField, Matrix]


def common_matrices(
    sources: Mapping[str, object], reading: Reading, on_one_space: bool = False
) -> list[Operator]:
    """Read named square matrices. Sparse ones stay sparse, if all have one field."""
    found = each_in_its_field(sources, reader := reading.reader(), on_one_space)
    if len({field for field, _ in found}) > 1:
        field, matrices = _joined([(own, _dense(each)) for own, each in found], reader)
        return [operator_of(field, matrix, is_input=True) for matrix in matrices]
    return [
        SparseOperator(each, None)
        if isinstance(each, Sparse)
        else operator_of(field, each, is_input=True)
        for field, each in found
    ]


def common_dense_matrices(
    sources: Mapping[str, object],
    reading: Reading,
    on_one_space: bool = False,
    spaces: Sequence[Container[str]] = (),
) -> tuple[EntryField, list[Matrix]]:
    """Read named matrices of any shape, and return private copies.

    If they are not all on one space, each of `spaces` may name some that are.
    """
    reader = reading._replace(any_shape=True).reader()
    found = [
        (field, _dense(each))
        for field, each in each_in_its_field(sources, reader, on_one_space, spaces)
    ]
    if len({field for field, _ in found}) > 1:
        return _joined(found, reader)
    return found[0][0], [copy_of(matrix) for _, matrix in found]


def each_in_its_field(
    sources: Mapping[str, object],
    reader: EntryReader,
    on_one_space: bool,
    spaces: Sequence[Container[str]] = (),
) -> list[tuple[EntryField, Matrix | Sparse]]:
    """Read in two passes, since a later matrix may bring a finite field for all."""
    read: dict[str, LabelledSparse | Dense] = {}
    found: list[tuple[EntryField, Matrix | Sparse]] = []
    down, across = dict[str, Iterable[object] | None](), dict[str, Iterable[object] | None]()
    try:
        for name, source in sources.items():
            if (sparse := read_sparse(source, reader)) is None:
                plain, _ = plain_container(source, reader)
                read[name] = read_container(plain, reader)
                if is_a_frame(plain):
                    down[name], across[name] = plain.index, plain.columns
            else:
                read[name], down[name] = sparse, sparse.labels
        for name in read:
            if isinstance(each := read[name], LabelledSparse):
                entries = reduced_sparse(each, reader)
                found.append((entries.field, entries))
            else:
                found.append(reduced(reader, *each))
    except InputError as error:
        raise error.at(name) from None
    for names, labels in product([sources] if on_one_space else spaces, (down, across)):
        check_one_order({name: own for name, own in labels.items() if name in names})
    return found


def check_one_order(labels: Mapping[str, Iterable[object] | None]) -> None:
    """Refuse matrices whose rows have the same labels in other orders, and so do not match."""
    named = [(name, [*map(str, own)]) for name, own in labels.items() if own is not None]
    for name, own in named[1:]:
        if own != named[0][1] and sorted(own) == sorted(named[0][1]):
            raise InputError(
                f"{named[0][0]} and {name} have the same labels in different orders; "
                "reorder one of them"
            )


def _dense(matrix: Matrix | Sparse) -> Matrix:
    if not isinstance(matrix, Sparse):
        return matrix
    check_size(max(matrix.shape))
    return dense_of(matrix)


def _joined(found: Sequence[Dense], reader: EntryReader) -> tuple[EntryField, list[Matrix]]:
    field, values = reader.in_one_field([reader.read(x) for _, m in found for x in m.entries()])
    entries, shapes = iter(values), [(m.nrows(), m.ncols()) for _, m in found]
    return field, [field.matrix(m, n, list(islice(entries, m * n))) for m, n in shapes]


def named_family(name: str, family: Iterable[_Member], least: int = 1) -> dict[str, _Member]:
    """Name each matrix of a list as its index does, for the messages."""
    is_one = hasattr(family, "nrows") or len(getattr(family, "shape", ())) == 2
    is_listed = isinstance(family, Iterable) and not isinstance(family, str | bytes | Mapping | Set)
    members = list(family) if is_listed and not is_one else None
    if members and isinstance(members[0], list | tuple) and members[0]:
        is_one = isinstance(members[0][0], Number | str)
    if members is None or is_one:
        raise InputError(f"{name} must be a list of matrices, as in [A, B]; put them in a list")
    if len(members) < least:
        raise InputError(f"{name} is empty; give a list of matrices, as in [A, B]")
    return {f"{name}[{k}]": member for k, member in enumerate(members)}


def listed_matrices(source: object) -> list[object] | None:
    """Return the members of a list of matrices, or None for anything else, such as one matrix.

    The rows of a matrix have one dimension, and the members of a list have two. Only mpmath's
    vectors serve as rows and have two, but they are not square, as a member must be.
    """
    if _is_a_matrix_object(source) or isinstance(source, str | bytes | Mapping | Set):
        return None
    if not isinstance(source, Iterable) or getattr(source, "ndim", 3) != 3:
        return None
    if isinstance(source, Iterator):  # it can be read only once
        source = list(source)
    first = next(iter(source), None)
    if not _is_a_matrix_object(first):
        is_nested = _is_a_row(first) and _is_a_row(next(iter(first), None))
        return list(source) if is_nested else None
    members = list(source)
    shape = [getattr(first, name, 0) for name in ("cols", "rows")]
    are_rows = len(members) > 1 and shape in ([1, len(members)], [len(members), 1])
    return None if are_rows else members


def _is_a_matrix_object(value: object) -> bool:
    """Tell whether a value is a matrix or a graph by its type, unlike nested lists."""
    has_two_axes = len(getattr(value, "shape", ())) == 2
    return has_two_axes or any(hasattr(value, name) for name in ("nrows", "cols", "is_directed"))


def _is_a_row(value: object) -> TypeGuard[Iterable[object]]:
    is_a_sequence = isinstance(value, Sequence) and not isinstance(value, str | bytes | bytearray)
    return is_a_sequence or getattr(value, "ndim", 0) == 1


def paired_lists(A: object, B: object) -> list[dict[str, object]] | None:
    """Return the named members of two lists that are equally long, or None if neither is a list."""
    first = listed_matrices(A)
    second = first if B is A else listed_matrices(B)
    if first is None and second is None:
        return None
    if first is None or second is None:
        listed, other = "BA" if first is None else "AB"
        raise InputError(
            f"{listed} is a list of matrices and {other} is not; "
            "give two matrices, or two lists with one matrix for each pair"
        )
    if len(first) != len(second):
        raise InputError(
            f"A lists {len(first)} and B lists {len(second)}; give one matrix for each pair in both"
        )
    named = {f"A[{k}]": member for k, member in enumerate(first)}
    return [named, named if B is A else {f"B[{k}]": member for k, member in enumerate(second)}]


def read_modules(
    lists: Sequence[Mapping[str, object]], reading: Reading, others: Mapping[str, object] = {}
) -> tuple[EntryField, Modules, list[Matrix]]:
    """Read two lists of square matrices, each of one size, and any others, into one field."""
    sources = {**lists[0], **lists[1], **others}
    field, matrices = common_dense_matrices(sources, reading, spaces=lists)
    by_name = dict(zip(sources, matrices, strict=True))
    sides = [{name: by_name[name] for name in names} for names in lists]
    for side in sides:
        check_square(side)
        check_same_shapes({name: (each.nrows(), each.ncols()) for name, each in side.items()})
    return field, Modules(*([*side.values()] for side in sides)), [by_name[x] for x in others]


def check_same_shapes(shapes: Mapping[str, tuple[int, int]]) -> None:
    (first, (m, n)), *rest = shapes.items()
    for name, shape in rest:
        if shape != (m, n):
            raise InputError(
                f"{first} is {m} x {n} and {name} is {shape[0]} x {shape[1]}; give them one shape"
            )


def check_square(matrices: Mapping[str, Matrix]) -> None:
    for name, matrix in matrices.items():
        if matrix.nrows() != matrix.ncols():
            raise not_square(matrix.nrows(), matrix.ncols()).at(name)
