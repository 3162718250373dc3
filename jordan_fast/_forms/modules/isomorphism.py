"""An invertible S with every A_k S = S B_k, or the proof that there is none.

Over a large field a random solution is invertible if any is. Over a small one it seldom is, and no
number of failures proves anything. So like summands are split off, as by Brooksbank and Luks: for
solutions F and G that go there and back, G F is invertible on one summand and nilpotent on the
rest. Either the summands come to fill the space, or every such product on the remainders is
nilpotent. Then the solutions of one direction do not cover their remainder, which ranks show.

Only that proof needs a basis of the solutions. So over a finite field, single ones are tried first.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import partial, reduce
from itertools import islice
from operator import add

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.drazin import drazin_inverse
from jordan_fast._forms.modules.homomorphisms import decomposer, essential_pairs, proved_basis
from jordan_fast._forms.modules.lifting import likely_dimension
from jordan_fast._forms.modules.spinning import RandomSolutions, random_weight
from jordan_fast._forms.similarity import similarity
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.presentations import Modules
from jordan_fast._linalg.subspaces import is_zero
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.homomorphisms import (
    check_isomorphism,
    rules_out_similarity,
)
from jordan_fast._runtime.time_limits import begin_stage, stoppable

_WEIGHT_BITS = (1, 2, 4, 8, 16)  # of each random solution that is tried; short ones read best
_MANY_FOR_A_ROW = 4  # solutions; fewer are lifted from primes, whose numbers cannot swell
_PLAIN_DRAWS = 10  # that are tried as they are, before the other direction is set up
_MOST_STALLS = 24  # in a row; like summands stall 3 times in 4 over GF(2), and less elsewhere


def are_similar(first: Operator, second: Operator, settings: Settings) -> bool:
    """Tell whether two matrices have the same blocks. The settings' polynomial is the first's."""
    ours = driver.structure(first, settings)
    theirs = driver.structure(second, settings._replace(charpoly=None))
    first.field.confirm_distinct_roots([chain.factor for chain in (*ours, *theirs)])
    return [chain[:2] for chain in ours] == [chain[:2] for chain in theirs]


def are_isomorphic(field: EntryField, modules: Modules, settings: Settings) -> bool:
    """Tell whether some solution is invertible."""
    target, source = essential_pairs(field, modules)
    if len(source) == 1:
        return are_similar(operator_of(field, target[0]), operator_of(field, source[0]), settings)
    return isomorphism(field, modules, settings, may_be_long=True) is not None


def isomorphism(
    field: EntryField, modules: Modules, settings: Settings, may_be_long: bool = False
) -> Matrix | None:
    """Return a proved invertible solution, or None if there is none.

    If nobody is to read it, `may_be_long` lets it have longer entries where that is quicker.
    """
    needed = essential_pairs(field, modules)
    pairs = [(operator_of(field, A), operator_of(field, B)) for A, B in zip(*needed, strict=True)]
    found: Matrix | None = None
    if len(pairs) == 1:
        ((first, second),), decompose = pairs, partial(driver.decompose, settings=settings)
        return similarity(decompose(first), second, decompose)
    if needed.target == needed.source:
        found = field.identity(modules.shape[0])
    elif all(are_similar(*pair, settings) for pair in pairs):
        if field.characteristic:
            found = _without_a_basis(field, needed, settings)
        elif field is QQ and may_be_long:
            found = _one_of_many(needed, settings)
        if found is None:
            found = _invertible_solution(field, needed, settings)
    if found is not None:
        with must_hold():
            check_isomorphism(field, modules, found)
    return found


def _one_of_many(modules: Modules, settings: Settings) -> Matrix | None:
    """Try one solution over Q itself, if the basis is too large to lift. None proves nothing."""
    if likely_dimension(modules, decomposer(settings)) <= _MANY_FOR_A_ROW * modules.shape[0]:
        return None
    solution = next(RandomSolutions(QQ, modules, decomposer(settings)))
    return solution if QQ.has_independent_rows(solution) else None


def _without_a_basis(field: EntryField, modules: Modules, settings: Settings) -> Matrix | None:
    """Look for an invertible solution over a finite field. None proves nothing."""
    forwards = RandomSolutions(field, modules, decomposer(settings))
    are_zero = True
    for solution in islice(forwards, _PLAIN_DRAWS):
        if field.has_independent_rows(solution):
            return solution
        are_zero = are_zero and is_zero(solution)
    if are_zero:
        return None
    summand = _CommonSummand(field, modules.shape[0], settings)
    backwards = RandomSolutions(field, modules.opposite, decomposer(settings))
    while not summand.is_whole:
        if not any(map(summand.grow, islice(forwards, _MOST_STALLS), backwards)):
            return None
    return summand.there


def _invertible_solution(field: EntryField, modules: Modules, settings: Settings) -> Matrix | None:
    source, (n, _) = random.Random(0), modules.shape

    def drawn(basis: Sequence[Matrix], bits: int = _WEIGHT_BITS[-1]) -> Matrix:
        terms = (scaled(X, random_weight(field, source, bits)) for X in stoppable(basis))
        return reduce(add, terms)

    if not (forwards := proved_basis(field, modules, settings)):
        return None
    if len(forwards) == 1:
        return forwards[0] if field.has_independent_rows(forwards[0]) else None
    for bits in _WEIGHT_BITS:
        if field.has_independent_rows(solution := drawn(forwards, bits)):
            return solution
    # Like modules have as many solutions in the one direction as in the other.
    if len(backwards := proved_basis(field, modules.opposite, settings)) != len(forwards):
        return None
    begin_stage("splitting off like summands")
    summand = _CommonSummand(field, n, settings)
    while not summand.is_whole:
        if summand.grow(drawn(forwards), drawn(backwards)):
            continue
        there, back = summand.there, summand.back
        with must_hold():
            if rules_out_similarity(field, modules, forwards, there, back):
                return None
            if rules_out_similarity(field, modules.opposite, backwards, back, there):
                return None
    return summand.there


class _CommonSummand:
    """Two solutions, `there` and `back`, that are inverse on like summands and 0 on the rest."""

    def __init__(self, field: EntryField, n: int, settings: Settings) -> None:
        self._field, self._settings, self._identity = field, settings, field.identity(n)
        self.there, self.back = field.matrix(n, n), field.matrix(n, n)
        self._target_rest = self._source_rest = self._identity  # projections on the remainders

    @property
    def is_whole(self) -> bool:
        return is_zero(self._target_rest)

    def grow(self, forward: Matrix, backward: Matrix) -> bool:
        """Take in what two solutions split off the remainders, and tell whether there was any."""
        forward = exact.product(self._target_rest, forward, self._source_rest)
        backward = exact.product(self._source_rest, backward, self._target_rest)
        if is_zero(round_trip := exact.product(backward, forward)):
            return False
        inverse = drazin_inverse(operator_of(self._field, round_trip), self._settings)
        if is_zero(inverse):
            return False
        self.there = self.there + exact.product(forward, round_trip, inverse)
        self.back = self.back + exact.product(inverse, backward)
        self._target_rest = self._identity - exact.product(self.there, self.back)
        self._source_rest = self._identity - exact.product(self.back, self.there)
        return True
