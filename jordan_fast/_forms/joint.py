"""Commuting matrices are split into joint components, by one element of their algebra at a time.

Each primary component of that element is invariant under all the matrices. It is finished if every
matrix has a single eigenvalue on it, in the field of the element's eigenvalue; a change of basis
then makes them all triangular. Otherwise the next element splits it further.

The matrices themselves are tried first, and then sums and products of them. So the field of a
component is the one that its own eigenvalues generate. For example, let A^2 = 2 and B^2 = 3 on a
space of dimension 4. Neither splits it, and the eigenvalues of B lie outside Q(sqrt 2). But A + B
has the eigenvalue sqrt 2 + sqrt 3, whose field holds both.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from jordan_fast._forms.eigenchains import Eigenchains
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.chains import by_factor
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.joint import JointComponent
from jordan_fast._linalg.subspaces import (
    Echelon,
    GrowingSpan,
    complement,
    consecutive_ranges,
    independent_columns,
    side_by_side,
    stacked,
    submatrix,
)
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.joint import check_joint_form, has_one_diagonal
from jordan_fast._runtime.time_limits import begin_stage

Decompose = Callable[[Matrix], Decomposition]


class _Subspace(NamedTuple):
    """An invariant subspace over the field of the entries, which is still to be split."""

    basis: Matrix | None  # n x dimension; None for the whole space
    matrices: Sequence[Matrix]  # their restrictions, in that basis
    turn: int  # the number of the element that is to split it

    def part(self, field: EntryField, rows: Matrix) -> _Subspace:
        """Return the invariant span of some rows of coordinates, for the next turn.

        It gets its echelon basis, whose entries are short. In that basis, the coordinates of a
        vector are just its entries at the pivots.
        """
        echelon = Echelon.of(field, rows)
        columns = echelon.rows.transpose()
        matrices = [
            exact.product(submatrix(field, A, echelon.pivots), columns) for A in self.matrices
        ]
        basis = columns if self.basis is None else exact.product(self.basis, columns)
        return _Subspace(basis, matrices, self.turn + 1)


def joint_components(
    field: EntryField, matrices: Sequence[Matrix], decompose: Decompose
) -> list[JointComponent]:
    """Return the proved components of n x n matrices that commute.

    `decompose` returns the rational form of a square matrix over the field.
    """
    components: list[JointComponent] = []
    stack: list[JointComponent | _Subspace] = [_Subspace(None, matrices, 0)]
    while stack:
        part = stack.pop()
        if isinstance(part, JointComponent):
            components.append(part)
        else:
            stack += reversed(list(_primary_parts(field, part, decompose)))
    begin_stage("proving the joint form")
    with must_hold():
        check_joint_form(field, matrices, components)
    return components


def _primary_parts(
    field: EntryField, space: _Subspace, decompose: Decompose
) -> Iterator[JointComponent | _Subspace]:
    """Yield each primary component of this turn's element: finished, or else for the next turn."""
    decomposition = decompose(_element(field, space.matrices, space.turn))
    begin_stage("restricting to a component")
    chains = Eigenchains(decomposition)
    for _, numbers in by_factor(decomposition.chains):
        extension = chains.fields[numbers[0]]
        basis = side_by_side(extension or field, [chains.columns(c) for c in numbers])
        eigenspace = JointComponent(field, extension, basis, forms=())
        finished = _triangulated(_with_restrictions(eigenspace, space.matrices))
        if finished is None:
            yield space.part(field, eigenspace.rational_rows())
        elif space.basis is None:
            yield finished
        else:
            yield finished._replace(basis=finished.times(space.basis))


def _element(field: EntryField, matrices: Sequence[Matrix], turn: int) -> Matrix:
    """Return the element of a turn: each matrix, twice round, and then random combinations.

    Those take ever more products, since over a small field no linear combination need generate the
    field of the eigenvalues. The draws are the same in every run, and a bad one costs only a turn.
    """
    # The last matrix's second turn is left out.
    draw = turn + 2 - 2 * len(matrices)
    if draw <= 0:
        return matrices[turn % len(matrices)]
    source, words = random.Random(draw), list(matrices)
    for _ in range(draw // 2):
        words.append(exact.product(source.choice(words), source.choice(words)))
    combination = words[0]
    for word in words[1:]:
        if field.characteristic:
            coordinates = [source.randrange(field.characteristic) for _ in range(field.degree)]
            weight = field.element(coordinates)
        else:
            weight = field(source.randint(1, draw))
        combination = combination + scaled(word, weight)
    return combination


def _with_restrictions(component: JointComponent, matrices: Sequence[Matrix]) -> JointComponent:
    """Return the component with its forms: the F with A Q = Q F, for each matrix A.

    Some rows of that equation, in which Q is invertible, determine F.
    """
    field, rows = component.field, _independent_rows(component)
    images = [component.times(submatrix(component.base, matrix, rows)) for matrix in matrices]
    forms = exact.solve(submatrix(field, component.basis, rows), side_by_side(field, images))
    spans = consecutive_ranges([component.size] * len(matrices))
    return component._replace(forms=[submatrix(field, forms, None, span) for span in spans])


def _independent_rows(component: JointComponent) -> list[int]:
    """Return `size` rows in which the basis is invertible."""
    # Q and its conjugates are invertible in these rows, so Q has full rank in them.
    candidates = independent_columns(component.base, component.rational_rows())
    if component.extension is None:
        return candidates
    span, rows = GrowingSpan(component.field), list[int]()
    while len(rows) < component.size:
        missing = component.size - len(rows)
        batch, candidates = candidates[:missing], candidates[missing:]
        kept, _ = span.add(submatrix(component.field, component.basis, batch))
        rows += [batch[k] for k in kept]
    return rows


def _only_eigenvalue(component: JointComponent, form: Matrix) -> Scalar:
    """Return a form's eigenvalue, if it has just one, and that lies in the component's field."""
    field, size = component.field, component.size
    if field(size) != 0:
        trace = sum((form[k, k] for k in range(1, size)), form[0, 0])
        return trace / size
    # The trace says nothing. But in GF(q), (t + N)^e is t for a power e of q that kills N.
    order = field.characteristic ** (component.base.degree * component.degree)
    exponent = order
    while exponent < size:
        exponent *= order
    return exact.power(form, exponent)[0, 0]


def _triangulated(component: JointComponent) -> JointComponent | None:
    """Return the component with triangular forms; None if the eigenvalues forbid that.

    Each form must have one eigenvalue, in the component's field. With N_k for the forms less their
    eigenvalues, let K_0 be 0, and let K_(i+1) be the vectors that every N_k takes into K_i. The new
    basis climbs these spaces. They reach the whole space exactly if the N_k are nilpotent.
    """
    if all(map(has_one_diagonal, component.forms)):
        return component
    field, size = component.field, component.size
    identity = field.identity(size)
    nilpotents = [F - scaled(identity, _only_eigenvalue(component, F)) for F in component.forms]
    equations, pivots = identity, list(range(size))  # those of K_i, in echelon form
    levels = []
    while pivots:
        echelon = Echelon.of(
            field, stacked(field, [exact.product(equations, N) for N in nilpotents])
        )
        if len(echelon.pivots) == len(pivots):
            return None
        # The columns that have just become free give the vectors that extend K_i.
        free = complement(echelon.pivots, size)
        levels.append(
            submatrix(field, echelon.kernel(), [k for k, j in enumerate(free) if j in pivots])
        )
        equations, pivots = echelon.rows, echelon.pivots
    change = stacked(field, levels).transpose()
    inverse = exact.inverse(change)
    forms = [exact.product(inverse, form, change) for form in component.forms]
    return component._replace(basis=exact.product(component.basis, change), forms=forms)
