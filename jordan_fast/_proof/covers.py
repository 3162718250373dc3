"""Guard against a lost component, when the zeros of some polynomials have been split into loci.

That the loci cover the zeros is the argument of `_domains/varieties/components.py`. Here the
polynomials are solved again on some lines, modulo two large primes. On a line the zeros are the
roots of one gcd, and each must be a root of all the relations of one locus. That is a question of
divisibility, so it covers the roots outside GF(p) too.

    a lost locus of codimension    is seen
    1                              always, as it meets a random line along some parameter
    2                              only if it meets a random plane along the first two parameters,
                                   at a point whose second coordinate lies in GF(p)
    3                              likewise, in the space of the first three, if the degrees are low
    4 or more                      never

So with one parameter no locus can be lost. With more, the search is trusted for the small ones.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from functools import cache, reduce
from itertools import islice

from flint import nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.varieties.locus import Locus, Sample, distinct_roots
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import checkpoint

_PRIMES = 2
_LEAST_PRIME = 2**60  # so large that none makes solutions of its own
# The highest degree of a resultant, by the variables left in it. A higher one cannot be stopped.
_MOST_CROSSINGS = {1: 1000, 2: 16}


def check_cover(whole: Locus, system: Sequence[Terms], loci: Sequence[Locus]) -> None:
    """Raise Refuted if a locus is seen to leave the system's zeros, or a zero to be on none."""
    if any(locus.sample.value(poly) for locus in loci for poly in system):
        raise Refuted("a locus does not satisfy its equations")
    for sample in islice(whole.samples(_LEAST_PRIME), _PRIMES):
        _check_modulo(sample, whole.free, system, loci)


def _check_modulo(
    sample: Sample, free: list[int], system: Sequence[Terms], loci: Sequence[Locus]
) -> None:
    """Check the lines through a random point, and through the crossings in its plane and space."""
    context = nmod_mpoly_ctx.get(system[0].context().names(), modulus=sample.prime)

    def image(poly: Terms) -> nmod_mpoly:
        return context.from_dict({e: int(c % sample.prime) for e, c in poly.terms()})

    @cache
    def relations(number: int) -> list[nmod_mpoly]:
        own = loci[number].relations.values()
        return [context.constant(0), *map(image, own)]  # the whole space has none

    images = list(map(image, system))
    lines = [(sample.values, variable) for variable in free]
    for count in range(2, min(len(free), 3) + 1):
        lines += [(point, free[0]) for point in _crossings(sample.values, free[:count], images)]
    for point, variable in lines:
        checkpoint()
        on_loci = (_zeros_on_a_line(relations(k), point, variable) for k in range(len(loci)))
        if not _is_covered(_zeros_on_a_line(images, point, variable), on_loci):
            raise Refuted("a solution lies on no locus")


def _zeros_on_a_line(system: Sequence[nmod_mpoly], point: list[int], variable: int) -> nmod_poly:
    """Return the gcd of some polynomials, on the line through a point along one variable."""
    fixed = _all_but(point, variable)
    return reduce(nmod_poly.gcd, (_univariate(poly.subs(fixed), variable) for poly in system))


def _is_covered(poly: nmod_poly, others: Iterator[nmod_poly]) -> bool:
    """Tell whether each root of a polynomial is one of some other. Zero has all roots."""
    while poly.degree() != 0:
        if (other := next(others, None)) is None:
            return False
        if other.is_zero():
            return True
        while not poly.is_zero() and (common := poly.gcd(other)).degree() > 0:
            poly //= common
    return True


def _crossings(point: list[int], free: list[int], system: list[nmod_mpoly]) -> Iterator[list[int]]:
    """Yield points such that the lines along the first variable pass the isolated zeros.

    The zeros are those in the space of these variables through a point, whose other coordinates
    lie in GF(p). The last variable is solved for, and then the others.
    """
    *others, last = free
    if not others:
        yield point
        return
    if len(system) < len(free):
        return
    images = [poly.subs(_all_but(point, *free)) for poly in system]
    for k, variable in enumerate(others):
        images = _projected(images, variable, len(others) - k)
    if images and (common := reduce(nmod_mpoly.gcd, images)):
        for root in distinct_roots(_univariate(common, last)):
            yield from _crossings([*point[:last], root, *point[last + 1 :]], others, system)


def _projected(system: list[nmod_mpoly], variable: int, count: int) -> list[nmod_mpoly]:
    """Return polynomials without a variable, which vanish below the zeros off any hypersurface.

    `count` variables are left. As many resultants are taken, unless they would be long.
    """
    if len(system) < 2 or not (common := reduce(nmod_mpoly.gcd, system)):
        return []
    source, prime = random.Random(0), common.context().modulus()
    system = sorted((poly / common for poly in system if poly), key=nmod_mpoly.total_degree)
    lower = [poly for poly in system if not poly.degrees()[variable]]
    if len(upper := [poly for poly in system if poly.degrees()[variable]]) < 2:
        return lower
    first, *others = upper
    if first.total_degree() * others[-1].total_degree() > _MOST_CROSSINGS[count]:
        return lower
    mixtures = (sum((p * source.randrange(prime) for p in others), first * 0) for _ in range(count))
    return lower + [first.resultant(mixture, variable) for mixture in mixtures]


def _all_but(point: list[int], *variables: int) -> dict[str | int, int]:
    """Return the values of the other variables."""
    return {k: value for k, value in enumerate(point) if k not in variables}


def _univariate(poly: nmod_mpoly, variable: int) -> nmod_poly:
    """Convert a polynomial that holds no other variable."""
    coefficients = [0] * (poly.degrees()[variable] + 1)
    for exponents, coefficient in poly.terms():
        coefficients[exponents[variable]] = int(coefficient)
    return nmod_poly(coefficients, poly.context().modulus())
