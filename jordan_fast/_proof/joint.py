"""The proof of a joint form of commuting matrices, with plain products and ranks.

The space is split into components, on each of which every matrix has one eigenvalue. A component
has a basis Q over the field of those eigenvalues, and for each matrix A a triangular form F with
A Q = Q F. It stands for all its conjugates. An orbit is proved without that field: a matrix that
commutes with E, and takes v to g(E) v, is g(E) on all of v's chain.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import TypeVar

from jordan_fast._domains.finite.shadows import Shadow
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.chains import Chain, block_matrix
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.joint import JointComponent, JointSpace, Orbit, relations_of
from jordan_fast._linalg.subspaces import (
    assembled,
    consecutive_ranges,
    is_zero,
    of_rows,
    side_by_side,
    submatrix,
)
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._proof import copies
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable

_Space = TypeVar("_Space", bound=JointSpace)


def noncommuting_pair(field: Field, matrices: Sequence[Matrix]) -> tuple[int, int] | None:
    """Return the indices of the first two matrices that do not commute, or None."""
    for (i, first), (j, second) in combinations(enumerate(matrices), 2):
        forwards, backwards = exact.product(first, second), exact.product(second, first)
        if forwards != backwards:
            field.confirm_nonzero(x for x in (forwards - backwards).entries() if x != 0)
            return i, j
    return None


def has_one_diagonal(form: Matrix) -> bool:
    """Tell whether a matrix is upper triangular, with one number all along its diagonal."""
    rows = form.tolist()
    return all(row[i] == rows[0][0] and all(x == 0 for x in row[:i]) for i, row in enumerate(rows))


def check_joint_form(
    field: Field, matrices: Sequence[Matrix], spaces: Sequence[JointSpace]
) -> None:
    """Check a joint form, and that the matrices commute. The moduli are known to be irreducible.

    Side by side, the conjugates of Q are its coefficients times a Vandermonde matrix of distinct
    roots. So P is invertible if the coefficients of all the components are independent.
    """
    components = [space for space in spaces if isinstance(space, JointComponent)]
    _check_components(field, matrices, components)
    _check_orbits(field, matrices, [space for space in spaces if isinstance(space, Orbit)])
    shadow = Shadow(field, matrices)
    if not all(_is_generated_by_its_eigenvalues(space, shadow) for space in spaces):
        raise Refuted("conjugate parts have the same eigenvalues")
    if _have_conjugate_eigenvalues(spaces):
        raise Refuted("two parts have the same eigenvalues")
    n = matrices[0].nrows()
    parts = [part.transpose() for space in spaces for part in space.rational_columns()]
    rows = copies.stacked(field, parts) if parts else field.matrix(0, n)
    if rows.nrows() != n or (n and not field.has_independent_rows(rows)):
        raise Refuted("P is singular")
    # A matrix that is a number on each part commutes with all that keep the parts.
    defective = [
        matrix
        for k, matrix in enumerate(matrices)
        if not all(_is_diagonal(component.forms[k]) for component in components)
    ]
    if noncommuting_pair(field, defective) is not None:
        raise Refuted("the matrices do not commute")


def check_eigenvectors(orbit: Orbit, layers: Sequence[Matrix]) -> None:
    """Check the n x size coefficients Q_j of an orbit's basis, which Horner's rule has made.

    The rule takes the generators V to f(E) V, and so a fault at any step leaves a remainder.
    """
    constant = orbit.extension.modulus[0]
    if not is_zero(exact.product(orbit.element, layers[0]) + scaled(layers[-1], constant)):
        raise Refuted("the columns of P are no eigenvectors")


def _is_diagonal(triangular: Matrix) -> bool:
    return all(x == 0 for i, row in enumerate(triangular.tolist()) for x in row[i + 1 :])


def _check_components(
    field: Field, matrices: Sequence[Matrix], components: Sequence[JointComponent]
) -> None:
    """Check that each form F is triangular, and that A Q = Q F."""
    if not all(has_one_diagonal(form) for each in stoppable(components) for form in each.forms):
        raise Refuted("a block is not triangular with one eigenvalue")
    irrational = [each for each in components if each.extension is not None]
    # There may be as many of the others as rows, so they share their products.
    split = [each for each in components if each.extension is None]
    spans = consecutive_ranges([each.size for each in split])
    basis = side_by_side(field, [field.matrix(matrices[0].nrows(), 0), *(x.basis for x in split)])
    for k, matrix in enumerate(matrices):
        blocks = [(each.forms[k], span, span) for each, span in zip(split, spans, strict=True)]
        form = assembled(field, basis.ncols(), basis.ncols(), blocks)
        if not exact.are_equal_products((matrix, basis), (basis, form)) or any(
            each.times(matrix) != exact.product(each.basis, each.forms[k]) for each in irrational
        ):
            raise Refuted("A P differs from P times its form")


def _check_orbits(field: Field, matrices: Sequence[Matrix], orbits: Sequence[Orbit]) -> None:
    """Check that on each orbit, every matrix is the polynomial in E that its eigenvalue says."""
    by_element = _grouped(orbits, lambda orbit: id(orbit.element))
    for sharing in by_element:
        element = sharing[0].element
        others = [matrix for matrix in matrices if matrix is not element]
        if not all(exact.are_equal_products((A, element), (element, A)) for A in others):
            raise Refuted("a matrix does not commute with the one that splits it")
        chains = [chain for orbit in sharing for chain in orbit.chains]
        basis = side_by_side(field, chains)
        blocks = [Chain(orbit.extension.modulus, 1) for orbit in sharing for _ in orbit.chains]
        if not exact.are_equal_products((element, basis), (basis, block_matrix(field, blocks))):
            raise Refuted("an orbit is not made of chains")
        starts = [span.start for span in consecutive_ranges([block.length for block in blocks])]
        generators = submatrix(field, basis, None, starts)
        images = side_by_side(field, [exact.product(A, generators) for A in matrices])
        weights = [_coordinate_columns(orbit) for orbit in sharing]
        by_chain = [own for orbit, own in zip(sharing, weights, strict=True) for _ in orbit.chains]
        for c, (chain, own) in enumerate(zip(chains, by_chain, strict=True)):
            image = submatrix(field, images, None, range(c, images.ncols(), len(chains)))
            if exact.product(chain, own) != image:
                raise Refuted("a matrix has another eigenvalue on an orbit")


def _coordinate_columns(orbit: Orbit) -> Matrix:
    """Return the degree x m matrix whose column k has the coefficients of g_k."""
    rows = [orbit.extension.coordinates(value) for value in orbit.eigenvalues]
    return of_rows(orbit.base, rows, orbit.degree).transpose()


def _is_generated_by_its_eigenvalues(space: JointSpace, shadow: Shadow) -> bool:
    """Tell whether the eigenvalues generate the space's field, so that no two conjugates agree."""
    if space.extension is None or space.extension.generator in space.eigenvalues:
        return True
    # Polynomials in the matrices act on this vector as their values do on the field.
    if shadow.annihilator(space.socle_vector, space.degree).degree() == space.degree:
        return True
    return relations_of(space.base, space.extension, space.eigenvalues)[1] == space.degree


def _have_conjugate_eigenvalues(spaces: Sequence[JointSpace]) -> bool:
    """Tell whether two spaces have. Only those that cheaper invariants leave alike are compared."""
    groups = [spaces]
    for invariant in (_degree, _traces, _relations):
        groups = [own for group in groups for own in _grouped(group, invariant) if len(own) > 1]
    return bool(groups)


def _degree(space: JointSpace) -> object:
    return space.degree


def _traces(space: JointSpace) -> object:
    if (extension := space.extension) is None:
        return _key(space.base, space.eigenvalues)
    weights = of_rows(space.base, [[trace] for trace in extension.traces], 1)
    rows = of_rows(space.base, [*map(extension.coordinates, space.eigenvalues)], space.degree)
    return _key(space.base, exact.product(rows, weights).entries())


def _relations(space: JointSpace) -> object:
    """Return what tells the eigenvalues apart from all but their own conjugates."""
    relations, _ = relations_of(space.base, space.extension, space.eigenvalues)
    return tuple(_key(space.base, row) for row in relations)


def _key(field: Field, values: Iterable[Scalar]) -> object:
    return tuple(c for value in values for c in field.coordinates(value))


def _grouped(spaces: Iterable[_Space], key: Callable[[_Space], object]) -> list[list[_Space]]:
    groups = defaultdict[object, list[_Space]](list)
    for space in stoppable(spaces):
        groups[key(space)].append(space)
    return list(groups.values())
