"""Prove that a matrix has, on a locus, the blocks that it has at a sample of it modulo a prime.

From the locus to the sample, roots can only meet and ranks can only fall. So the blocks are the
same if two things are:

1. No more roots meet: each gcd among the factors of the characteristic polynomial, and of each
   factor with its derivative, keeps its degree.
2. The invariant factors keep their degrees. An eigenvalue's k largest blocks can only shrink in
   sum, and the first k degrees are the total of those sums.

The same holds from the locus to any one of its points. Each check returns polynomials, and the two
things stay true wherever those are not zero.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import accumulate, pairwise

from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.varieties import polynomials as polys
from jordan_fast._domains.varieties.locus import Locus, Sample
from jordan_fast._domains.varieties.polynomials import Rows, degree, initial
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable

Start = tuple[Sequence[int], int]  # a vector, and the length of its Krylov sequence


def check_sample(locus: Locus, sample: Sample, factors: Sequence[Terms]) -> None:
    """Raise Refuted unless the sample lies on the locus, and the factors keep their degrees."""
    if any(map(sample.value, locus.relations.values())):
        raise Refuted("the sample does not lie on the locus")
    initials = [initial(relation, k) for k, relation in locus.relations.items()]
    if not all(map(sample.value, initials + [initial(factor, 0) for factor in factors])):
        raise Refuted("a degree falls at the sample")


def check_meetings(locus: Locus, sample: Sample, factors: Sequence[Terms]) -> list[Terms]:
    """Raise Refuted if more roots meet at the sample than on the locus.

    Return polynomials such that no more meet wherever none is zero; for points, return none.
    """
    guards, elimination = [], locus.elimination
    polynomials = [(factor, sample.poly(factor, 0)) for factor in factors]
    for k, (factor, image) in enumerate(stoppable(polynomials)):
        slope = [(factor.derivative(0), image.derivative())] if image.degree() > 1 else []
        for other, other_image in slope + polynomials[:k]:
            common = image.gcd(other_image).degree()
            if not (common or locus.dimension):
                continue
            # A gcd has the degree of the first subresultant whose initial does not vanish.
            # The divisor is that one. It is None if the resultant vanishes on some points: then
            # the gcd's degree is at least 1, and the sample has shown that it is at most 1.
            if common == 0 or (common == 1 and not locus.dimension):
                resultant = elimination.resultant(factor, other, 0)
                divisor = resultant if common == 0 or not locus.vanishes(resultant) else None
            else:
                divisor = locus.gcd_in_x(factor, other)
            if divisor is not None and degree(divisor, 0) != common:
                raise Refuted("roots meet at the sample that differ on the locus")
            if divisor is not None and locus.dimension:
                guards.append(initial(divisor, 0))
    return guards


def singular_points(locus: Locus, sample: Sample, factor: Terms) -> list[Terms]:
    """Return polynomials that all vanish where a factor has a root at which its gradient is zero.

    With k blocks, det(x I - A) vanishes to order k in x and the parameters. So elsewhere, a root of
    this factor alone has at most as many blocks as the factor has copies. Return an empty list if
    the polynomials all vanish at the sample.
    """
    slopes = (factor.derivative(k) for k in range(1, locus.elimination.parameters + 1))
    norms = [
        locus.elimination.resultant(factor, slope, 0) if degree(slope, 0) else slope
        for slope in polys.distinct(slopes)
    ]
    return polys.distinct(norms) if any(map(sample.value, norms)) else []


def krylov_determinant(locus: Locus, sample: Sample, rows: Rows, starts: Sequence[Start]) -> Terms:
    """Return the determinant of some Krylov sequences, or raise Refuted if it vanishes.

    Wherever it is not zero, the first k invariant factors have at least the first k lengths in sum.
    """
    return _relations(locus, sample, rows, starts, solve=False)[0]


def path_product(sample: Sample, rows: Rows, start: int) -> Terms | None:
    """Return a polynomial such that each eigenvalue has one block wherever it is not zero.

    If A takes each unit vector, from this one on, to just one more, their Krylov sequence is
    triangular with those entries for pivots. Return None if it does not, or one is 0 at the sample.
    """
    node, unseen, entries = start, set(range(len(rows))) - {start}, []
    while unseen:
        ahead = [i for i in unseen if rows[i][node]]
        if len(ahead) != 1 or not sample.value(entry := rows[ahead[0]][node]):
            return None
        entries.append(entry)
        unseen.remove(node := ahead[0])
    return reduce(polys.times, polys.distinct(entries), rows[0][0] ** 0)


def check_invariant_degrees(
    locus: Locus, sample: Sample, rows: Rows, starts: Sequence[Start]
) -> None:
    """Raise Refuted unless the lengths are the degrees of the invariant factors on the locus.

    Sequence i ends in a relation g_i(A) v_i = sum of h_ij(A) v_j. If only j < i occur and g_i
    divides each h_ij, then v_i can be corrected to a vector that g_i annihilates. The space is
    then a direct sum, and the g_i are the invariant factors if each divides the one before.
    """
    determinant, solution = _relations(locus, sample, rows, starts, solve=True)
    bounds = list(pairwise(accumulate((length for _, length in starts), initial=0)))
    x, previous = determinant.context().gen(0), determinant * 0
    for i, (_, length) in enumerate(starts):
        parts = [polys.in_x([row[i] for row in solution[first:stop]]) for first, stop in bounds]
        if not all(map(locus.vanishes, parts[i + 1 :])):
            raise Refuted("a Krylov sequence goes on beyond its length")
        own = locus.reduced(determinant * x**length - parts[i])
        for multiple in map(locus.reduced, (previous, *parts[:i])):
            if not locus.vanishes(polys.pseudo_division(multiple, own, 0)[1]):
                raise Refuted("the Krylov sequences do not split the space into invariant factors")
        previous = own


def _relations(
    locus: Locus, sample: Sample, rows: Rows, starts: Sequence[Start], solve: bool
) -> tuple[Terms, Rows]:
    """Return the sequences' determinant, and that times the coordinates of each next vector."""
    zero, columns, ends = rows[0][0] * 0, [], []
    for start, length in starts:
        vector = [zero + entry for entry in start]
        for _ in range(length):
            columns.append(vector)
            vector = [_monic_remainder(locus, _dot(row, vector)) for row in rows]
        ends.append(vector)
    square = [list(row) for row in zip(*columns, strict=True)]
    if len(columns) != len(rows) or not sample.matrix(square).det():
        raise Refuted("the Krylov sequences are not a basis")
    return polys.eliminated([list(row) for row in zip(*columns, *(ends if solve else ()))])


def _dot(row: Sequence[Terms], vector: Sequence[Terms]) -> Terms:
    return sum((polys.times(a, b) for a, b in zip(row, vector, strict=True) if a and b), row[0] * 0)


def _monic_remainder(locus: Locus, poly: Terms) -> Terms:
    """Return a polynomial with the very same values, reduced by the constants' relation."""
    for relation in locus.whole.relations.values():
        poly %= relation
    return poly
