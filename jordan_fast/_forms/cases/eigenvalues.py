"""Prove the blocks on a locus one repeated eigenvalue at a time, which suits large matrices.

Most eigenvalues need little. One block at the sample is one block on the locus, and blocks of size
1 cannot break up. The others go to `_proof/local_smith.py`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial

from flint import nmod_poly

from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.varieties.components import factors_on, rational_factors_on
from jordan_fast._domains.varieties.locus import Locus, Sample
from jordan_fast._domains.varieties.polynomials import Rows, degree
from jordan_fast._forms.cases.strata import Guard
from jordan_fast._proof import local_smith, loci
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable

Spectrum = list[tuple[nmod_poly, list[int]]]  # coprime squarefree factors, and their roots' sizes
Factoring = Callable[[Locus, Terms, int], list[Terms]]


def guards_of_blocks(
    locus: Locus,
    sample: Sample,
    rows: Rows,
    factors: Sequence[Terms],
    semisimple: Sequence[Terms],
    spectrum: Spectrum,
    are_known: bool,
) -> list[Guard]:
    """Prove that the blocks at a sample are those on the locus, and return what keeps them.

    No more roots of the `factors` may meet at the sample than on the locus. The `semisimple` ones
    have blocks of size 1 in general. If the blocks `are_known`, only their guards are wanted.
    """
    factors = sorted(factors, key=lambda factor: degree(factor, 0))
    images = [sample.poly(factor, 0) for factor in factors]
    repeated = [(r, own) for part, own in spectrum if sum(own) > 1 for r, _ in part.factor()[1]]
    shifted = cache(partial(local_smith.characteristic_matrix, locus, rows))

    @cache
    def relations(owners: tuple[int, ...], is_multiple: bool, factoring: Factoring) -> list[Terms]:
        divisor = _common_roots(locus, [factors[k] for k in owners], is_multiple)
        return factoring(locus, divisor, 0)

    proved: dict[tuple[str, str], list[Guard]] = {}

    def guards_of(candidates: list[Terms], root: nmod_poly, sizes: list[int]) -> list[Guard]:
        relation = _with_root(candidates, sample, root)
        if (key := (str(relation), str(sizes))) not in proved:
            eigenvalue = local_smith.Eigenvalue(locus, sample, relation)
            found = local_smith.check_blocks(eigenvalue, shifted(), sizes)
            proved[key] = [[_norm(locus, relation, poly)] for poly in found]
        return proved[key]

    guards: list[Guard] = []
    for root, sizes in stoppable(repeated):
        owners = [k for k, image in enumerate(images) if not image % root]
        factor, image = factors[owners[0]], images[owners[0]]
        power = next(k for k in range(1, len(image)) if image % root ** (k + 1))
        # A root of one factor alone mostly has a block of its multiplicity for each copy of that.
        is_plain = len(owners) == 1 and set(sizes) == {power}
        if are_known or len(sizes) == 1 or (is_plain and factor in semisimple):
            if sizes[0] == 1 or not locus.dimension:
                continue
            if is_plain and (guard := loci.singular_points(locus, sample, factor)):
                guards.append(guard)
                continue
        source = tuple(owners[:2]), power > 1
        try:  # factors over Q are far quicker to find, and their roots mostly act alike
            guards += guards_of(relations(*source, rational_factors_on), root, sizes)
        except Refuted:
            guards += guards_of(relations(*source, factors_on), root, sizes)
    return guards


def _common_roots(locus: Locus, factors: Sequence[Terms], is_multiple: bool) -> Terms:
    """Return the gcd of two factors. Of one, return itself or its gcd with its derivative."""
    if len(factors) > 1:
        return locus.gcd_in_x(factors[1], factors[0])
    return locus.gcd_in_x(factors[0], factors[0].derivative(0)) if is_multiple else factors[0]


def _with_root(relations: Sequence[Terms], sample: Sample, root: nmod_poly) -> Terms:
    """Return the relation whose image at the sample has this irreducible factor."""
    for relation in relations:
        if not sample.poly(relation, 0) % root:
            return relation
    raise Refuted("an eigenvalue at the sample is a root of no relation")


def _norm(locus: Locus, relation: Terms, poly: Terms) -> Terms:
    """Return what vanishes wherever on the locus a polynomial shares a root with a relation."""
    poly = locus.simplified(locus.whole.reduced(poly))
    return locus.elimination.resultant(relation, poly, 0) if degree(poly, 0) else poly
