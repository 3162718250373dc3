"""Find every locus on which the blocks differ from those around it.

On a locus the blocks are the same everywhere, but for the zeros of some *guards*. Those zeros are
loci of lower dimension, which are looked at in their turn. So each value of the parameters ends on
a locus whose blocks it has, and none is missed.

A locus is a *case* if its blocks differ from those of one of the smallest cases that hold it. With
the cases in order of dimension, the first that holds a point then has that point's blocks.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from jordan_fast import LimitError
from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.varieties import polynomials as polys
from jordan_fast._domains.varieties.components import cut
from jordan_fast._domains.varieties.locus import Locus
from jordan_fast._proof.covers import check_cover
from jordan_fast._proof.derived import must_hold
from jordan_fast._runtime.time_limits import checkpoint

MAX_LOCI = 2000  # that are looked at, with three or more parameters

Sizes = list[list[int]]  # the block sizes of each eigenvalue, sorted
Guard = list[Terms]  # it fails where they all vanish


class Blocks(NamedTuple):
    """The sizes of the blocks of a Jordan form, or of a Kronecker form."""

    sizes: Sizes
    infinite: tuple[int, ...] = ()
    column_indices: tuple[int, ...] = ()
    row_indices: tuple[int, ...] = ()


class Stratum(NamedTuple):
    """The blocks on a locus, which hold at each of its points where no guard fails."""

    locus: Locus
    blocks: Blocks
    guards: list[Guard]


Examine = Callable[[Locus, Sequence[Blocks]], Stratum]  # it is given those of some loci around


def special_strata(general: Stratum, examine: Examine, poles: Sequence[Terms]) -> list[Stratum]:
    """Return the cases, from the lowest dimension up. Loci of poles are left out."""
    count = general.locus.dimension
    # By dimension, each locus with the strata on which it has been found.
    pending: list[dict[Locus, list[Stratum]]] = [{} for _ in range(count)]
    cases: list[Stratum] = []

    def look_below(stratum: Stratum) -> None:
        for guard in _irreducible_guards(stratum):
            parts = cut(stratum.locus, guard)
            with must_hold():
                check_cover(general.locus, [*stratum.locus.equations, *guard], parts)
            for part in parts:
                if not any(map(part.vanishes, poles)):
                    peers = pending[part.dimension]
                    peers.setdefault(next(filter(part.lies_in, peers), part), []).append(stratum)
            if count > 2 and sum(map(len, pending)) > MAX_LOCI:
                raise LimitError(
                    f"the cases of {count} parameters need more than {MAX_LOCI:,} surfaces, curves "
                    "and points to be looked at, the limit; give some parameters values with at()"
                )

    look_below(general)
    for loci in reversed(pending):
        larger = list(cases)
        for locus, outer in loci.items():
            checkpoint()
            stratum = examine(locus, [other.blocks for other in outer])
            holders = [case for case in larger if case in outer or locus.lies_in(case.locus)]
            around = _smallest(holders) or [general]
            if any(case.blocks != stratum.blocks for case in around):
                cases.append(stratum)
            look_below(stratum)
    return sorted(cases, key=lambda case: case.locus.dimension)


def _irreducible_guards(stratum: Stratum) -> list[Guard]:
    """Return the guards, with those of one polynomial split into their distinct factors."""
    if not stratum.locus.dimension:
        return []
    factors_of = stratum.locus.elimination.factors
    single = polys.distinct(guard[0] for guard in stratum.guards if len(guard) == 1)
    factors = polys.distinct(factor for poly in single for factor in factors_of(poly))
    return [[factor] for factor in factors] + [guard for guard in stratum.guards if len(guard) > 1]


def _smallest(strata: list[Stratum]) -> list[Stratum]:
    return [
        stratum
        for stratum in strata
        if not any(
            other.locus.dimension < stratum.locus.dimension and other.locus.lies_in(stratum.locus)
            for other in strata
        )
    ]
