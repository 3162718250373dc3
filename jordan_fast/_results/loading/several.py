"""Saved results about several matrices: Kronecker forms, joint forms and intertwiners.

They came with version 4 of the format. Each is read with the shapes that the file states, and is
then proved like anyone's claim. Whatever fails raises Refuted.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from jordan_fast._engine.settings import Settings
from jordan_fast._forms.intertwiners import Homomorphisms
from jordan_fast._forms.pencils.transformations import Given
from jordan_fast._linalg.field import EntryField, Extension
from jordan_fast._linalg.joint import JointComponent
from jordan_fast._linalg.pencil import Pencil
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._operators.choice import operator_of
from jordan_fast._proof.commuting import check_intertwiners
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.joint import check_joint_form, noncommuting_pair
from jordan_fast._proof.pencils import check_kronecker_form
from jordan_fast._results.intertwiners import Intertwiners
from jordan_fast._results.joint import JointForm
from jordan_fast._results.kronecker import KroneckerForm
from jordan_fast._results.loading.dense import matrix_of
from jordan_fast._results.loading.fields import Saved, field_of, number
from jordan_fast._results.loading.values import Integer, check_order
from jordan_fast._runtime.errors import Refuted

Several = KroneckerForm | JointForm | Intertwiners

_MOST_SIZE_DIGITS = 17


def proved(saved: Saved) -> Several:
    """Return the result that a saved document holds, once it is proved."""
    kind = saved.get("form")
    if not isinstance(kind, str) or kind not in _LOADERS:
        raise Refuted('"form" is unknown')
    return _LOADERS[kind](saved, field_of(saved))


def _kronecker_form(saved: Saved, field: EntryField) -> KroneckerForm:
    m, n = _shape(saved)
    A, B = _matrix(field, saved.get("A"), "A", m, n), _matrix(field, saved.get("B"), "B", m, n)
    S, T = _matrix(field, saved.get("S"), "S", m, m), _matrix(field, saved.get("T"), "T", n, n)
    pencil = Pencil(A, B)
    partition, chains = check_kronecker_form(field, pencil, S, T)
    check_order(field, chains)
    field.confirm_distinct_roots([chain.factor for chain in chains])
    # The indices ascend, and the infinite blocks descend as Jordan blocks do.
    for sizes in (partition.column_indices, partition.infinite[::-1], partition.row_indices):
        if list(sizes) != sorted(sizes):
            raise Refuted("the blocks are out of order")
    return KroneckerForm(field, pencil, partition, chains, Given(S, T))


def _intertwiners(saved: Saved, field: EntryField) -> Intertwiners:
    m, n = _shape(saved)
    A, B = _matrix(field, saved.get("A"), "A", m, m), _matrix(field, saved.get("B"), "B", n, n)
    first = operator_of(field, A)
    second = first if A == B else operator_of(field, B)
    space = Homomorphisms(first, second, Settings())  # only the block sizes give the dimension
    basis = [_matrix(field, rows, "basis", m, n) for rows in _list(saved, "basis")]
    check_intertwiners(field, A, B, basis, space.dimension)
    return Intertwiners(space, basis)


def _joint_form(saved: Saved, field: EntryField) -> JointForm:
    n = _size(saved.get("n"), "n")
    matrices = [_matrix(field, rows, "matrices", n, n) for rows in _list(saved, "matrices")]
    if not matrices or noncommuting_pair(field, matrices) is not None:
        raise Refuted('"matrices" is empty, or they do not commute')
    components = [_component(field, item, n, len(matrices)) for item in _list(saved, "components")]
    check_joint_form(field, matrices, components)
    return JointForm(field, matrices, components)


def _component(base: EntryField, item: object, n: int, matrix_count: int) -> JointComponent:
    """Return one joint component. Its numbers lie in the field of a root of its "factor"."""
    factor = base.poly(number(base, c, '"factor"') for c in _list(item, "factor"))
    Irreducibles(base).check_irreducible(factor)
    extension = base.adjoin(factor) if factor.degree() > 1 else None
    read = partial(number, base) if extension is None else partial(_element, extension)
    columns, saved_forms = _list(item, "columns"), _list(item, "forms")
    if not columns or len(saved_forms) != matrix_count:
        raise Refuted("a component has no columns, or not one form for each matrix")
    field, size = extension or base, len(columns)
    basis = matrix_of(columns, "columns", field, read, (size, n)).transpose()
    forms = [matrix_of(rows, "forms", field, read, (size, size)) for rows in saved_forms]
    return JointComponent(base, extension, basis, forms)


_LOADERS: dict[str, Callable[[Saved, EntryField], Several]] = {
    "kronecker": _kronecker_form,
    "joint": _joint_form,
    "intertwiners": _intertwiners,
}


# The parts of a document


def _list(saved: object, key: str) -> list[object]:
    items = saved.get(key) if isinstance(saved, dict) else None
    if not isinstance(items, list):
        raise Refuted(f'"{key}" is not a list')
    return items


def _size(item: object, key: str) -> int:
    if not (isinstance(item, Integer) and item.isdigit() and len(item) <= _MOST_SIZE_DIGITS):
        raise Refuted(f'"{key}" holds something that is not a size')
    return int(item)


def _shape(saved: Saved) -> tuple[int, int]:
    sizes = _list(saved, "shape")
    if len(sizes) != 2:
        raise Refuted('"shape" is not two sizes')
    return _size(sizes[0], "shape"), _size(sizes[1], "shape")


def _matrix(field: EntryField, rows: object, key: str, m: int, n: int) -> Matrix:
    return matrix_of(rows, key, field, partial(number, field), (m, n))


def _element(field: Extension, entry: object, place: str) -> Scalar:
    """Return an element of an extension, which is saved as its coordinates over the base."""
    if not isinstance(entry, list) or len(entry) != field.degree:
        raise Refuted(f"{place} holds something that is not {field.degree} coordinates")
    return field.element([number(field.base, c, place) for c in entry])
