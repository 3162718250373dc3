"""Commuting matrices are split into joint components, by one element of their algebra at a time.

Each primary component of that element is invariant under all the matrices. It is finished if every
matrix has a single eigenvalue on it, in the field of the element's eigenvalue; a change of basis
then makes them all triangular. Otherwise the next element splits it further.

The matrices themselves are tried first, and then sums and products of them. So the field of a
component is the one that its own eigenvalues generate. For example, let A^2 = 2 and B^2 = 3 on a
space of dimension 4. Neither splits it, and the eigenvalues of B lie outside Q(sqrt 2). But A + B
has the eigenvalue sqrt 2 + sqrt 3, whose field holds both.

The work is over the field of the entries, once for all the roots of a factor. A matrix that
commutes with the element E is known by where it takes the generators of E's chains. One solve
writes those images as polynomials in E, and at a root the polynomials are the forms.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from jordan_fast._domains.finite.shadows import Shadow, random_element
from jordan_fast._forms.eigenchains import Eigenchains
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import put, scaled
from jordan_fast._linalg.chains import Chain, by_factor, starts_of
from jordan_fast._linalg.field import EntryField, Extension
from jordan_fast._linalg.joint import JointComponent, JointSpace, Orbit
from jordan_fast._linalg.subspaces import (
    Echelon,
    complement,
    consecutive_ranges,
    independent_columns,
    side_by_side,
    stacked,
    submatrix,
)
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.joint import check_joint_form, has_one_diagonal
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.time_limits import begin_stage, stoppable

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
        if rows.nrows() == rows.ncols():
            return self._replace(turn=self.turn + 1)
        echelon = Echelon.of(field, rows)
        columns = echelon.rows.transpose()
        matrices = [
            exact.product(submatrix(field, A, echelon.pivots), columns) for A in self.matrices
        ]
        return _Subspace(self.embedded(columns), matrices, self.turn + 1)

    def embedded(self, columns: Matrix) -> Matrix:
        """Return columns of coordinates as vectors of the whole space."""
        return columns if self.basis is None else exact.product(self.basis, columns)


def joint_spaces(
    field: EntryField, matrices: Sequence[Matrix], decompose: Decompose
) -> list[JointSpace]:
    """Return the proved components and orbits of n x n matrices that commute.

    `decompose` returns the rational form of a square matrix over the field.
    """
    whole_element = cache(partial(_element, field, matrices))
    spaces: list[JointSpace] = []
    stack: list[JointSpace | _Subspace] = [_Subspace(None, matrices, 0)]
    while stack:
        part = stack.pop()
        if isinstance(part, _Subspace):
            decomposition = decompose(_element(field, part.matrices, part.turn))
            begin_stage("restricting to a component")
            stack += reversed(list(_Turn(part, decomposition, whole_element).parts()))
        else:
            spaces.append(part)
    begin_stage("proving the joint form")
    with must_hold():
        check_joint_form(field, matrices, spaces)
    return spaces


class _Turn:
    """A subspace, with the rational form of the element that is to split it."""

    def __init__(
        self, space: _Subspace, decomposition: Decomposition, whole_element: Callable[[int], Matrix]
    ) -> None:
        self._space, self._decomposition, self._whole_element = space, decomposition, whole_element
        self._field, self._chains = decomposition.matrix.field, decomposition.chains
        self._starts = starts_of(self._chains)
        self._shadow = Shadow(self._field, space.matrices)

    def parts(self) -> Iterator[JointSpace | _Subspace]:
        """Yield each primary component of the element: finished, or else for the next turn."""
        for factor, numbers in by_factor(self._chains):
            columns = self._columns(numbers)
            finished: JointSpace | None
            if self._has_more_eigenvalues(factor, numbers, columns):
                finished = None
            elif factor.degree() == 1:
                finished = self._finished(self._split_component(columns))
            else:
                finished = self._orbit(factor, numbers) or self._finished(self._component(numbers))
            yield finished or self._space.part(self._field, columns.transpose())

    def _columns(self, numbers: Sequence[int]) -> Matrix:
        """Return the columns of P that belong to some consecutive chains."""
        span = range(self._starts[numbers[0]], self._starts[numbers[-1] + 1])
        return submatrix(self._field, self._decomposition.P, None, span)

    def _has_more_eigenvalues(self, factor: Poly, numbers: list[int], columns: Matrix) -> bool:
        """Tell whether the shadow shows that a component is unfinished, which spares its solve."""
        if len(numbers) == 1 and self._chains[numbers[0]].size == 1:
            return False
        field, source = self._field, random.Random(0)
        weights = [source.randrange(1, 100) for _ in range(columns.ncols())]
        vector = exact.product(columns, field.matrix(len(weights), 1, weights))
        polynomial = self._shadow.annihilator(vector, factor.degree())
        simple_roots = polynomial // polynomial.gcd(polynomial.derivative())
        return simple_roots.degree() > factor.degree()

    def _finished(self, component: JointComponent) -> JointComponent | None:
        """Return a component in the whole space, with triangular forms; None if it has none."""
        finished = _triangulated(component)
        if finished is None or self._space.basis is None:
            return finished
        return finished._replace(basis=finished.times(self._space.basis))

    def _split_component(self, basis: Matrix) -> JointComponent:
        """Return the component of an eigenvalue in the base. Some rows of A Q = Q F determine F."""
        field, matrices = self._field, self._space.matrices
        rows = independent_columns(field, basis.transpose())
        images = [exact.product(submatrix(field, matrix, rows), basis) for matrix in matrices]
        solved = exact.solve(submatrix(field, basis, rows), side_by_side(field, images))
        spans = consecutive_ranges([len(rows)] * len(matrices))
        forms = [submatrix(field, solved, None, span) for span in spans]
        return JointComponent(field, None, basis, forms)

    # Irrational eigenvalues

    @cached_property
    def _generator_images(self) -> dict[int, Matrix]:
        """Return the columns A_k v, for the generator v of each chain of irrational eigenvalues."""
        field, chains = self._field, self._chains
        numbers = [c for c, chain in enumerate(chains) if chain.factor.degree() > 1]
        places = [self._starts[c + 1] - chains[c].factor.degree() for c in numbers]
        generators = submatrix(field, self._decomposition.P, None, places)
        images = side_by_side(field, [exact.product(A, generators) for A in self._space.matrices])
        return {
            c: submatrix(field, images, None, range(place, images.ncols(), len(numbers)))
            for place, c in enumerate(numbers)
        }

    def _coordinates(self, columns: Matrix, images: Matrix) -> Matrix:
        """Return X with `columns` X = `images`, if there is one."""
        field = self._field
        rows = independent_columns(field, columns.transpose())
        return exact.solve(submatrix(field, columns, rows), submatrix(field, images, rows))

    def _orbit(self, factor: Poly, numbers: list[int]) -> Orbit | None:
        """Return a primary component as an orbit; None unless each matrix is a number on it."""
        if self._chains[numbers[0]].size > 1:
            return None
        chains = [self._columns([c]) for c in numbers]
        images = [self._generator_images[c] for c in numbers]
        polynomials = self._coordinates(chains[0], images[0])
        pairs = zip(chains, images, strict=True)
        if len(chains) > 1 and any(exact.product(own, polynomials) != to for own, to in pairs):
            return None
        extension, space = self._field.adjoin(factor), self._space
        eigenvalues = [extension.element(row) for row in polynomials.transpose().tolist()]
        element = self._whole_element(space.turn)
        return Orbit(self._field, extension, element, [*map(space.embedded, chains)], eigenvalues)

    @cached_property
    def _eigenchains(self) -> Eigenchains:
        return Eigenchains(self._decomposition)

    def _component(self, numbers: list[int]) -> JointComponent:
        """Return a primary component at one root, in the basis of the element's true chains."""
        field, count = self._field, len(self._space.matrices)
        extension = self._eigenchains.fields[numbers[0]]
        assert extension is not None
        images = side_by_side(field, [self._generator_images[c] for c in numbers])
        coordinates = self._coordinates(self._columns(numbers), images).transpose().tolist()
        chains = [self._chains[c] for c in numbers]
        forms = [_form_at_a_root(extension, chains, coordinates[k::count]) for k in range(count)]
        basis = side_by_side(extension, [self._eigenchains.columns(c) for c in numbers])
        return JointComponent(field, extension, basis, forms)


def _form_at_a_root(
    field: Extension, chains: Sequence[Chain], images: Sequence[Sequence[Scalar]]
) -> Matrix:
    """Return a matrix in the true chains of a factor f, from the coordinates of generators' images.

    Let it take v, of the size l, to g(E) w, where w has the size m. Then it takes f^l / (x - t)^j
    at v to h f^m / (x - t)^j at w, where h = g f^(l - m). So Taylor's coefficients of h at t fill
    the diagonals of that block.
    """
    factor, starts = field.modulus, starts_of(chains)
    spans = consecutive_ranges([chain.size for chain in chains])
    form = field.matrix(spans[-1].stop, spans[-1].stop)
    for columns, image in zip(spans, images, strict=True):
        for rows, start in stoppable(zip(spans, starts, strict=False)):
            polynomial = field.base.poly([])
            for level in range(start, start + len(rows) * field.degree, field.degree):
                digit = field.base.poly(image[level : level + field.degree])
                polynomial = polynomial * factor + digit
            quotient = polynomial * factor ** len(columns) // factor ** len(rows)
            for order in range(len(columns)):
                if value := _taylor_coefficient(field, quotient, order):
                    for i, j in zip(rows, columns[order:], strict=False):
                        put(form, i, j, value)
    return form


def _taylor_coefficient(field: Extension, polynomial: Poly, order: int) -> Scalar:
    """Return the coefficient of (x - t)^order. Hasse's derivative serves in any characteristic."""
    terms = enumerate(polynomial.coeffs()[order:], order)
    derivative = field.base.poly(coefficient * math.comb(k, order) for k, coefficient in terms)
    return field.element((derivative % field.modulus).coeffs())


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
            weight = random_element(field, source)
        else:
            weight = field(source.randint(1, draw))
        combination = combination + scaled(word, weight)
    return combination


def _only_eigenvalue(component: JointComponent, form: Matrix) -> Scalar:
    """Return a form's eigenvalue, if it has just one, and that lies in the component's field."""
    field, size = component.field, component.size
    if field(size) != 0:
        trace = sum((form[k, k] for k in range(1, size)), form[0, 0])
        return trace / size
    # The trace says nothing. But (t + N)^e is t^e for a power e of p that kills N, and in GF(q)
    # raising on to a power of q gives t again.
    order = field.characteristic ** (component.base.degree * component.degree)
    exponent: int = field.characteristic
    whole_exponent: int = order
    while exponent < size:
        exponent *= field.characteristic
    while whole_exponent < size:
        whole_exponent *= order
    return exact.power(form, exponent)[0, 0] ** (whole_exponent // exponent)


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
