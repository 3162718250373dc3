"""Guard against a lost component, when the zeros of some polynomials have been split into loci.

That the loci cover the zeros is the argument of `_domains/varieties/components.py`. Here the
polynomials are solved again in another way, modulo a large prime and in a random plane, and each
solution must satisfy the relations of one locus. A lost locus that meets the plane has one such
solution on average.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import islice

from flint import nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.varieties.locus import Locus, Sample, distinct_roots
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import checkpoint

_PRIMES = 2
_LEAST_PRIME = 2**60  # so large that none makes solutions of its own
_MOST_CROSSINGS = 1000  # by Bezout's bound; a larger resultant could not be stopped in time


def check_cover(whole: Locus, system: Sequence[Terms], loci: Sequence[Locus]) -> None:
    """Raise Refuted if a locus is seen to leave the system's zeros, or a zero to be on none."""
    if any(locus.sample.value(poly) for locus in loci for poly in system):
        raise Refuted("a locus does not satisfy its equations")
    for sample in islice(whole.samples(_LEAST_PRIME), _PRIMES):
        for point in _solutions(sample, whole.free[:2], system):
            if all(any(map(point.value, locus.relations.values())) for locus in loci):
                raise Refuted("a solution lies on no locus")


def _solutions(sample: Sample, plane: list[int], system: Sequence[Terms]) -> Iterator[Sample]:
    """Yield common zeros that differ from the sample in only one or two variables."""
    context = nmod_mpoly_ctx.get(("y", "z"), modulus=sample.prime)
    values = [context.constant(value) for value in sample.values]
    for k, variable in zip(plane, context.gens(), strict=False):
        values[k] = variable
    wide = nmod_mpoly_ctx.get(system[0].context().names(), modulus=sample.prime)
    images = [
        wide.from_dict({e: int(c % sample.prime) for e, c in poly.terms()}).compose(
            *values, ctx=context
        )
        for poly in system
    ]
    # A curve of solutions is met on two lines, and the others lie over the roots of a resultant.
    lines, source = [sample.values[plane[-1]]], random.Random(0)
    common = reduce(nmod_mpoly.gcd, images)
    lines += _roots(common.subs({"y": sample.values[plane[0]]}), 1)
    first, *others = sorted((image / common for image in images), key=nmod_mpoly.total_degree)
    if others and plane[1:]:
        second = sum((image * source.randrange(sample.prime) for image in others), first * 0)
        if 0 < first.total_degree() * second.total_degree() <= _MOST_CROSSINGS:
            lines += _roots(first.resultant(second, "y") if first.degrees()[0] else first, 1)
    for z in lines:
        checkpoint()
        for y in _roots(reduce(nmod_mpoly.gcd, (image.subs({"z": z}) for image in images)), 0):
            moved = dict(zip(plane, (y, z), strict=False))
            yield Sample(sample.prime, [moved.get(k, v) for k, v in enumerate(sample.values)])


def _roots(poly: nmod_mpoly, variable: int) -> list[int]:
    """Return the roots of a polynomial that holds one variable; of zero, just one."""
    if not poly:
        return [1]
    by_power = {int(exponents[variable]): int(c) for exponents, c in poly.terms()}
    coefficients = [by_power.get(k, 0) for k in range(max(by_power) + 1)]
    return distinct_roots(nmod_poly(coefficients, poly.context().modulus()))
