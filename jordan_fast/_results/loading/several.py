"""Saved results about several matrices: joint forms and intertwiners.

They came with version 4 of the format, and lists of pairs with 5. Each is read with the shapes that
the file states, and is then proved like anyone's claim. Whatever fails raises Refuted.
"""

from __future__ import annotations

from functools import partial

from jordan_fast._engine.settings import Settings
from jordan_fast._forms.intertwiners import Homomorphisms
from jordan_fast._forms.modules.homomorphisms import CommonHomomorphisms
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.joint import JointComponent
from jordan_fast._linalg.presentations import Modules
from jordan_fast._operators.choice import operator_of
from jordan_fast._proof.commuting import check_intertwiners
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.homomorphisms import check_independent, check_solutions
from jordan_fast._proof.joint import check_joint_form, noncommuting_pair
from jordan_fast._results.intertwiners import Intertwiners
from jordan_fast._results.joint import JointForm
from jordan_fast._results.loading.dense import matrix_of
from jordan_fast._results.loading.fields import Saved, number
from jordan_fast._results.loading.parts import base_matrix, element_of, list_at, shape_of, size_of
from jordan_fast._runtime.errors import Refuted


def intertwiners(saved: Saved, field: EntryField) -> Intertwiners:
    m, n = shape_of(saved)
    A, B = (
        base_matrix(field, saved.get("A"), "A", m, m),
        base_matrix(field, saved.get("B"), "B", n, n),
    )
    first = operator_of(field, A)
    second = first if A == B else operator_of(field, B)
    space = Homomorphisms(first, second, Settings())  # only the block sizes give the dimension
    basis = [base_matrix(field, rows, "basis", m, n) for rows in list_at(saved, "basis")]
    check_intertwiners(field, A, B, basis, space.dimension)
    return Intertwiners(space, basis)


def common_intertwiners(saved: Saved, field: EntryField) -> Intertwiners:
    m, n = shape_of(saved)
    modules = Modules(
        [base_matrix(field, rows, "A", m, m) for rows in list_at(saved, "A")],
        [base_matrix(field, rows, "B", n, n) for rows in list_at(saved, "B")],
    )
    if not modules.target or len(modules.target) != len(modules.source):
        raise Refuted('"A" and "B" are empty, or not equally long')
    basis = [base_matrix(field, rows, "basis", m, n) for rows in list_at(saved, "basis")]
    check_solutions(modules, basis)
    check_independent(field, basis)
    space = CommonHomomorphisms(field, modules, Settings())
    if len(basis) != space.dimension:
        raise Refuted(f"a basis has {space.dimension} matrices")
    return Intertwiners(space, basis)


def joint_form(saved: Saved, field: EntryField) -> JointForm:
    n = size_of(saved.get("n"), "n")
    matrices = [base_matrix(field, rows, "matrices", n, n) for rows in list_at(saved, "matrices")]
    if not matrices or noncommuting_pair(field, matrices) is not None:
        raise Refuted('"matrices" is empty, or they do not commute')
    components = [
        _component(field, item, n, len(matrices)) for item in list_at(saved, "components")
    ]
    check_joint_form(field, matrices, components)
    return JointForm(field, matrices, components)


def _component(base: EntryField, item: object, n: int, matrix_count: int) -> JointComponent:
    """Return one joint component. Its numbers lie in the field of a root of its "factor"."""
    factor = base.poly(number(base, c, '"factor"') for c in list_at(item, "factor"))
    Irreducibles(base).check_irreducible(factor)
    extension = base.adjoin(factor) if factor.degree() > 1 else None
    read = partial(number, base) if extension is None else partial(element_of, extension)
    columns, saved_forms = list_at(item, "columns"), list_at(item, "forms")
    if not columns or len(saved_forms) != matrix_count:
        raise Refuted("a component has no columns, or not one form for each matrix")
    field, size = extension or base, len(columns)
    basis = matrix_of(columns, "columns", field, read, (size, n)).transpose()
    forms = [matrix_of(rows, "forms", field, read, (size, size)) for rows in saved_forms]
    return JointComponent(base, extension, basis, forms)
