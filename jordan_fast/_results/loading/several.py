"""This module loads the results about several matrices, which format version 4 adds."""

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


def proved(saved: Saved) -> Several:
    if not isinstance(kind := saved.get("form"), str) or kind not in _KINDS:
        raise Refuted('"form" is unknown')
    return _KINDS[kind](saved, field_of(saved))


def _listed(saved: object, key: str) -> list[object]:
    if not isinstance(saved, dict) or not isinstance(items := saved.get(key), list):
        raise Refuted(f'"{key}" is not a list')
    return items


def _count(item: object, key: str) -> int:
    if not (isinstance(item, Integer) and item.isdigit() and len(item) < 18):
        raise Refuted(f'"{key}" holds something that is not a size')
    return int(item)


def _shape(saved: Saved) -> tuple[int, int]:
    if len(sizes := _listed(saved, "shape")) != 2:
        raise Refuted('"shape" is not two sizes')
    return _count(sizes[0], "shape"), _count(sizes[1], "shape")


def _matrix(field: EntryField, rows: object, key: str, m: int, n: int) -> Matrix:
    return matrix_of(rows, key, field, partial(number, field), (m, n))


def _kronecker(saved: Saved, field: EntryField) -> KroneckerForm:
    m, n = _shape(saved)
    shapes = {"A": (m, n), "B": (m, n), "S": (m, m), "T": (n, n)}
    A, B, S, T = (_matrix(field, saved.get(key), key, *shape) for key, shape in shapes.items())
    partition, chains = check_kronecker_form(field, pencil := Pencil(A, B), S, T)
    check_order(field, chains)
    field.confirm_distinct_roots([chain.factor for chain in chains])
    ascending = partition.column_indices, partition.infinite[::-1], partition.row_indices
    if any(list(sizes) != sorted(sizes) for sizes in ascending):
        raise Refuted("the blocks are out of order")
    return KroneckerForm(field, pencil, partition, chains, Given(S, T))


def _intertwiners(saved: Saved, field: EntryField) -> Intertwiners:
    m, n = _shape(saved)
    A, B = _matrix(field, saved.get("A"), "A", m, m), _matrix(field, saved.get("B"), "B", n, n)
    first = operator_of(field, A)
    space = Homomorphisms(first, first if A == B else operator_of(field, B), Settings())
    basis = [_matrix(field, rows, "basis", m, n) for rows in _listed(saved, "basis")]
    check_intertwiners(field, A, B, basis, space.dimension)
    return Intertwiners(space, basis)


def _joint(saved: Saved, field: EntryField) -> JointForm:
    n = _count(saved.get("n"), "n")
    matrices = [_matrix(field, rows, "matrices", n, n) for rows in _listed(saved, "matrices")]
    if not matrices or noncommuting_pair(field, matrices) is not None:
        raise Refuted('"matrices" is empty, or they do not commute')
    components = [
        _component(field, item, n, len(matrices)) for item in _listed(saved, "components")
    ]
    check_joint_form(field, matrices, components)
    return JointForm(field, matrices, components)


def _component(field: EntryField, item: object, n: int, count: int) -> JointComponent:
    factor = field.poly(number(field, c, '"factor"') for c in _listed(item, "factor"))
    Irreducibles(field).check_irreducible(factor)
    extension = field.adjoin(factor) if factor.degree() > 1 else None
    read = partial(_element, extension) if extension else partial(number, field)
    own, columns, forms = extension or field, _listed(item, "columns"), _listed(item, "forms")
    if not (size := len(columns)) or len(forms) != count:
        raise Refuted("a component has no columns, or not one form for each matrix")
    basis = matrix_of(columns, "columns", own, read, (size, n)).transpose()
    blocks = [matrix_of(rows, "forms", own, read, (size, size)) for rows in forms]
    return JointComponent(field, extension, basis, blocks)


def _element(field: Extension, entry: object, place: str) -> Scalar:
    if not isinstance(entry, list) or len(entry) != field.degree:
        raise Refuted(f"{place} holds something that is not {field.degree} coordinates")
    return field.element([number(field.base, c, place) for c in entry])


_KINDS: dict[str, Callable[[Saved, EntryField], Several]] = {
    "kronecker": _kronecker,
    "joint": _joint,
    "intertwiners": _intertwiners,
}
