"""Which roots a matrix has, and whether it has a real logarithm, from its block sizes alone."""

from __future__ import annotations

import math
import operator
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from jordan_fast._forms.roots import finite
from jordan_fast._forms.roots.classes import Classes, RootBlock
from jordan_fast._forms.roots.signs import Place, real_places
from jordan_fast._linalg.arithmetic import by_halves
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.roots import (
    check_class,
    check_existence,
    check_finite_solutions,
    check_signs,
)
from jordan_fast._runtime.time_limits import stoppable

_SIGNS = {Place.POSITIVE: 1, Place.NEGATIVE: -1, Place.PAIRED: 0}


class Eigenvalue(NamedTuple):
    """Root number `conjugate` of a factor. Over a finite field, one stands for them all."""

    conjugate: int
    place: Place
    classes: Classes


class Choice(NamedTuple):
    """The blocks that one root has for an eigenvalue of A."""

    conjugate: int
    place: Place
    blocks: list[RootBlock]


class Census:
    """The similarity classes of the X with X^k = A. A class is a choice at each eigenvalue."""

    def __init__(self, field: Field, chains: Sequence[Chain], k: int, is_real: bool) -> None:
        self.field, self.k, self.is_real = field, k, is_real
        self._by_factor: list[list[Eigenvalue]] = []
        classes_of = cache(_checked_classes)
        for factor, numbers in stoppable(by_factor(chains)):
            sizes, eigenvalues = tuple(chains[c].size for c in numbers), []
            for conjugate, place in places(field, factor, is_real):
                solutions, weave = self._solutions(factor, place, len(sizes))
                classes = classes_of(sizes, tuple(solutions.items()), weave)
                eigenvalues.append(Eigenvalue(conjugate, place, classes))
            self._by_factor.append(eigenvalues)
        totals = [each.classes.total for own in self._by_factor for each in own]
        self.total: int = by_halves(operator.mul, [1, *totals])

    def _solutions(self, factor: Poly, place: Place, blocks: int) -> tuple[dict[int, int], int]:
        """Return how many solutions of each degree y^k = t has, and their weave."""
        k, p = self.k, self.field.characteristic
        if place is Place.ZERO:
            return {1: 1}, k
        if p:
            # The largest power of p that divides k. The exponent is at least log_p(k).
            weave = math.gcd(k, p ** (k.bit_length() // (p.bit_length() - 1)))
            highest = min(blocks, k)
            counts = finite.count_solutions(self.field, factor, k, highest)
            with must_hold():
                check_finite_solutions(self.field, factor, k, highest, counts, weave)
            return counts, weave
        if place in (Place.PAIRED, Place.ANYWHERE):
            return {1: k}, 1
        real = 1 if k % 2 else 2 if place is Place.POSITIVE else 0
        return {1: real, 2: (k - real) // 2}, 1

    def choices(self, index: int) -> list[list[Choice]]:
        """Return the checked blocks of a class, for each factor. The last changes most often."""
        found = []
        for eigenvalues in reversed(self._by_factor):
            choices = []
            for conjugate, place, classes in stoppable(reversed(eigenvalues)):
                index, own = divmod(index, classes.total)
                blocks = classes.blocks(own)
                with must_hold():
                    shapes = [(block.degree, block.size) for block in blocks]
                    check_class(classes.sizes, shapes, classes.weave)
                choices.append(Choice(conjugate, place, blocks))
            found.append(choices[::-1])
        return found[::-1]


def _checked_classes(
    sizes: Sequence[int], solutions: Sequence[tuple[int, int]], weave: int
) -> Classes:
    classes = Classes(sizes, {degree: count for degree, count in solutions if count}, weave)
    with must_hold():
        check_existence(sizes, classes.solutions, weave, classes.total)
    return classes


def places(field: Field, factor: Poly, is_real: bool) -> list[tuple[int, Place]]:
    """Return the roots of a factor at which X can be chosen freely, each by its number."""
    if factor[0] == 0:
        return [(0, Place.ZERO)]
    field.confirm_nonzero([factor[0]])
    if is_real:
        found = real_places(field, factor)
        with must_hold():
            check_signs(field, factor, {number: _SIGNS[place] for number, place in found})
        return found
    return [(i, Place.ANYWHERE) for i in range(1 if field.characteristic else factor.degree())]


def has_a_real_logarithm(field: Field, chains: Sequence[Chain]) -> bool:
    """Tell whether a real matrix with these blocks is the exponential of a real one.

    By Culver's theorem it is, just if it is invertible and each block of a negative eigenvalue
    occurs an even number of times.
    """
    if any(chain.factor[0] == 0 for chain in chains):
        return False
    unpaired = [
        factor
        for factor, numbers in by_factor(chains)
        if any(count % 2 for count in Counter(chains[c].size for c in numbers).values())
    ]
    found = (places(field, factor, is_real=True) for factor in stoppable(unpaired))
    return all(place is not Place.NEGATIVE for own in found for _, place in own)
