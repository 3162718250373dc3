"""Prove the blocks on a locus one repeated eigenvalue at a time, which suits large matrices.

Most eigenvalues need little. One block at the sample is one block on the locus, and blocks of size
1 cannot break up. The others go to `_proof/local_smith.py`.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial

from flint import nmod_poly

from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.varieties.components import factors_on
from jordan_fast._domains.varieties.locus import Locus, Sample
from jordan_fast._domains.varieties.polynomials import Rows, degree
from jordan_fast._forms.cases.strata import Guard
from jordan_fast._proof import local_smith, loci
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable

Spectrum = list[tuple[nmod_poly, list[int]]]  # coprime squarefree factors, and their roots' sizes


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
    def eigenvalues(owners: tuple[int, ...], is_multiple: bool) -> list[Locus]:
        return _common_roots(locus, [factors[k] for k in owners], is_multiple)

    @cache
    def guards_of(eigenvalue: Locus, sizes: tuple[int, ...]) -> list[Guard]:
        found = local_smith.check_blocks(eigenvalue, shifted(), sizes)
        return [[_norm(locus, eigenvalue.relations[0], poly)] for poly in found]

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
        candidates = eigenvalues(tuple(owners[:2]), power > 1)
        guards += guards_of(_with_root(candidates, sample, root), tuple(sizes))
    return guards


def _common_roots(locus: Locus, factors: Sequence[Terms], is_multiple: bool) -> list[Locus]:
    """Return a locus for each set of conjugate roots that two factors share, or that one has."""
    divisor = factors[-1]
    if len(factors) > 1 or is_multiple:
        other = factors[0] if len(factors) > 1 else factors[0].derivative(0)
        divisor = locus.gcd_in_x(divisor, other)
    return list(map(locus.with_relation, factors_on(locus, divisor, 0)))


def _with_root(eigenvalues: Sequence[Locus], sample: Sample, root: nmod_poly) -> Locus:
    """Return the eigenvalue whose image at the sample has this irreducible factor."""
    for eigenvalue in eigenvalues:
        image = sample.poly(relation := eigenvalue.relations[0], 0)
        if image.degree() == degree(relation, 0) and not image % root:
            return eigenvalue
    raise Refuted("an eigenvalue's relation loses its degree at the sample")


def _norm(locus: Locus, relation: Terms, poly: Terms) -> Terms:
    """Return what vanishes wherever on the locus a polynomial shares a root with a relation."""
    poly = locus.simplified(locus.whole.reduced(poly))
    return locus.elimination.resultant(relation, poly, 0) if degree(poly, 0) else poly
