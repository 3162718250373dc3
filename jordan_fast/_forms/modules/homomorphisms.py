"""The space of the X with A_k X = X B_k for every k, over any field.

Its basis is the reduced echelon one, with each X read row by row, and then without a common factor.
So it does not depend on the search. Only if a single pair counts is it the basis of that pair.
"""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._domains.content import primitive_matrix
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.numbers.absolute_field import AbsoluteField
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.intertwiners import Homomorphisms
from jordan_fast._forms.modules.lifting import rational_basis
from jordan_fast._forms.modules.spinning import Decompose, solutions
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.presentations import Modules
from jordan_fast._linalg.subspaces import Echelon, consecutive_ranges, stacked, submatrix
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.choice import operator_of
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.homomorphisms import (
    check_dimension,
    check_independent,
    check_over_rationals,
    check_same_count,
    check_solutions,
)
from jordan_fast._runtime.limits import check_matrix
from jordan_fast._runtime.time_limits import begin_stage, stoppable


class CommonHomomorphisms:
    """The proved space of the X that serve every pair of two lists."""

    def __init__(self, field: EntryField, modules: Modules, settings: Settings) -> None:
        self.field, self.modules, self.shape = field, modules, modules.shape
        self.is_centralizer = list(modules.target) == list(modules.source)
        needed = essential_pairs(field, modules)
        if self.is_centralizer:
            needed = Modules(needed.source, needed.source)
        self._basis: Homomorphisms | list[Matrix]
        if len(needed.source) > 1:
            self._basis = proved_basis(field, needed, settings)
        else:
            first = operator_of(field, needed.target[0])
            second = first if self.is_centralizer else operator_of(field, needed.source[0])
            self._basis = Homomorphisms(first, second, settings)

    @property
    def dimension(self) -> int:
        return len(self._basis) if isinstance(self._basis, list) else self._basis.dimension

    def solution(self, number: int) -> Matrix:
        basis = self._basis
        return basis[number] if isinstance(basis, list) else basis.solution(number)


def essential_pairs(field: EntryField, modules: Modules) -> Modules:
    """Leave out the pairs that are repeated, or that are one number twice. At least one stays."""
    (m, n), pairs = modules.shape, list[tuple[Matrix, Matrix]]()
    if m and n:
        identities = field.identity(m), field.identity(n)
        for pair in stoppable(zip(*modules, strict=True)):
            numbers = tuple(scaled(identity, pair[0][0, 0]) for identity in identities)
            if pair != numbers and pair not in pairs:
                pairs.append(pair)
    return Modules(*zip(*(pairs or [(modules.target[0], modules.source[0])]), strict=True))


def decomposer(settings: Settings) -> Decompose:
    """Return the function that gives spinning the rational forms of its elements."""

    def decompose(field: EntryField, matrix: Matrix) -> Decomposition:
        found = driver.decompose(operator_of(field, matrix), settings)
        begin_stage("spinning")
        return found

    return decompose


def proved_basis(field: EntryField, modules: Modules, settings: Settings) -> list[Matrix]:
    """Return the basis for two or more pairs, on spaces that are not empty."""
    decompose = decomposer(settings)
    if field is QQ:
        return rational_basis(modules, decompose)
    if isinstance(field, AbsoluteField):
        return _over_a_number_field(field, modules, decompose)
    if isinstance(field, FunctionField):
        # Mostly there is only the identity, or nothing, and formulas would swell to show it.
        plain = [field.identity(modules.shape[0])] if modules.source is modules.target else []
        if _dimension_at_a_point(field, modules, settings) == len(plain):
            return plain
    found, bound = solutions(field, modules, decompose)
    basis = _echelon_basis(field, modules, found)
    with must_hold():
        check_dimension(field, modules, bound, len(basis))
    return basis


def _dimension_at_a_point(field: FunctionField, modules: Modules, settings: Settings) -> int | None:
    """Return the dimension at one point modulo a prime, which is at least the general one.

    There is none if that point is a pole, or if the generators may hide a relation.
    """
    if field.opaque_generators:
        return None
    images = [field.modular_image(matrix) for side in modules for matrix in side]
    reduced, count = [image for image in images if image is not None], len(modules.target)
    if len(reduced) < len(images):
        return None
    residues = prime_field(int(reduced[0].modulus()))
    return len(proved_basis(residues, Modules(reduced[:count], reduced[count:]), settings))


def _over_a_number_field(
    field: AbsoluteField, modules: Modules, decompose: Decompose
) -> list[Matrix]:
    """Solve over Q, where the maps that also commute with the generator t are those over Q(t)."""

    def over_rationals(matrix: Matrix) -> Matrix:
        written = FieldMatrix.of(matrix).over_base()
        with must_hold():
            check_over_rationals(field, matrix, written)
        return written

    def module(matrices: Sequence[Matrix]) -> list[Matrix]:
        generator = scaled(field.identity(matrices[0].nrows()), field.generator)
        return [over_rationals(matrix) for matrix in (*matrices, generator)]

    target = module(modules.target)
    source = target if modules.source is modules.target else module(modules.source)
    rational = rational_basis(Modules(target, source), decompose)
    # The first block of columns holds the coefficients of a map, one below another.
    (m, n), found = modules.shape, list[Matrix]()
    for X in rational:
        layers = [
            submatrix(QQ, X, band, range(n)) for band in consecutive_ranges([m] * field.degree)
        ]
        found.append(FieldMatrix(field, layers))
    basis = _echelon_basis(field, modules, found)
    with must_hold():
        check_same_count(field, basis, rational)
    return basis


def _echelon_basis(field: EntryField, modules: Modules, found: Sequence[Matrix]) -> list[Matrix]:
    """Return the echelon basis of what some matrices span, proved to be independent solutions."""
    (m, n), basis = modules.shape, []
    check_matrix(len(found), m * n)
    rows = [field.matrix(1, m * n, X.entries()) for X in stoppable(found)]
    echelon = Echelon.of(field, stacked(field, [field.matrix(0, m * n), *rows]))
    for row in stoppable(range(len(echelon.pivots))):
        entries = submatrix(field, echelon.matrix, [row]).entries()
        basis.append(primitive_matrix(field, field.matrix(m, n, entries)))
    with must_hold():
        check_solutions(modules, basis)
        check_independent(field, basis, [divmod(pivot, n) for pivot in echelon.pivots])
    return basis
