"""A locus is an irreducible set of values of the parameters, held as a triangular set.

Each *relation* has a main variable of its own, and is irreducible over the field that the relations
below it define. The other variables are free. The points a = +-sqrt(2), b = 1 / a are the locus
with the relations a^2 - 2 and a b - 1. A polynomial vanishes on a locus exactly if its
pseudo-remainder by the relations is zero, as Ritt showed.

The generator of the algebraic constants is one more variable, the lowest, with its own relation.
So "irreducible" means over the constants, although all arithmetic is over Z.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from flint import fmpz_mpoly_ctx, nmod_mat, nmod_poly

from jordan_fast._domains.functions import gcds, resultants
from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.varieties import ideals
from jordan_fast._domains.varieties import polynomials as polys
from jordan_fast._domains.varieties.polynomials import Rows, degree, initial
from jordan_fast._linalg.modular.embeddings import often_splits
from jordan_fast._linalg.modular.primes import ascending_primes
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.time_limits import checkpoint

_LEAST_PRIME = 2**24
_FEW_TERMS = 40  # of relations, up to which the simplest equations are always looked for
_MODULAR_DEGREES = 40  # the product of two in x, from which algebraic constants take primes
_LOW_DEGREE = 8  # of a locus on which remainders are shorter than what they stand for


def distinct_roots(poly: nmod_poly) -> list[int]:
    """Return the roots in GF(p). python-flint's `roots` alone would find the longer factors too."""
    if poly.degree() > 1:
        x = nmod_poly([0, 1], poly.modulus())
        poly = poly.gcd(x.pow_mod(poly.modulus(), poly) - x)
    return [int(root) for root, _ in poly.roots()]


class Sample(NamedTuple):
    """A point of a locus modulo a prime. What is not zero there is not zero on the locus."""

    prime: int
    values: list[int]  # of each variable; that of x is 0

    def value(self, poly: Terms) -> int:
        return int(poly(*self.values) % self.prime) if poly else 0

    def poly(self, poly: Terms, variable: int) -> nmod_poly:
        """Return the image as a polynomial in one variable, which gets no value."""
        return nmod_poly(list(map(self.value, polys.coefficients(poly, variable))), self.prime)

    def matrix(self, rows: Rows) -> nmod_mat:
        return nmod_mat([list(map(self.value, row)) for row in rows], self.prime)


class Elimination:
    """The polynomials of one search, with the results that its loci would each work out again.

    Variables 1 to `parameters` can take special values. Those after them are constants, and
    `modulus` is the monic polynomial of the last one, if that is algebraic.
    """

    def __init__(
        self, context: fmpz_mpoly_ctx, parameters: int, modulus: Sequence[int] = ()
    ) -> None:
        self.context, self.parameters, self.modulus = context, parameters, tuple(modulus)
        self._chains: dict[tuple[str, str], list[Terms]] = {}
        self._resultants: dict[tuple[str, str], Terms] = {}
        self._factors: dict[str, list[Terms]] = {}
        self.solved: dict[frozenset[str], list[Locus]] = {}  # the components, by the equations

    def subresultants(self, first: Terms, second: Terms, variable: int) -> list[Terms]:
        """Return the chain from which the gcd is read, in the main variable of both."""
        if (key := (str(first), str(second))) not in self._chains:
            theta = self.context.gens()[-1]
            modulus = sum((c * theta**k for k, c in enumerate(self.modulus)), theta * 0)
            steps = polys.strides(first, second, modulus)
            first, second, modulus = (poly.deflate(steps) for poly in (first, second, modulus))
            is_reduced = 0 < modulus.total_degree() <= _LOW_DEGREE  # or each norm takes too long
            chain = polys.subresultants(first, second, variable, modulus if is_reduced else None)
            self._chains[key] = [poly.inflate(steps) for poly in chain]
        return self._chains[key]

    def resultant(self, first: Terms, second: Terms, variable: int) -> Terms:
        """Return a polynomial with the zeros of the resultant in the main variable of both."""
        if (key := (str(first), str(second))) not in self._resultants:
            self._resultants[key] = self._resultant(first, second, variable)
        return self._resultants[key]

    def _resultant(self, first: Terms, second: Terms, variable: int) -> Terms:
        others = sorted(polys.variables_of(first, second) - {variable})
        if variable == 0 and len(others) < 2:
            return polys.resultant(first, second, 0)
        is_large = degree(first, 0) * degree(second, 0) >= _MODULAR_DEGREES
        has_constants = self.modulus and others[1:] == [self.context.nvars() - 1]
        if is_large and has_constants and often_splits(self.modulus):
            return resultants.reduced_resultant(first, second, others[0], others[1], self.modulus)
        last = self.subresultants(first, second, variable)[-1]  # the chain is wanted later
        return last if degree(last, variable) == 0 else last * 0

    def factors(self, poly: Terms) -> list[Terms]:
        """Return the distinct irreducible factors over Q."""
        if (key := str(poly)) not in self._factors:
            self._factors[key] = polys.irreducible_factors(poly)
            self._factors |= {str(factor): [factor] for factor in self._factors[key]}
        return self._factors[key]


class Locus:
    """`relations` maps each main variable to its relation, from the lowest variable up."""

    def __init__(self, elimination: Elimination, relations: dict[int, Terms]) -> None:
        self.elimination, self.relations = elimination, relations
        self.free = [k for k in range(1, elimination.parameters + 1) if k not in relations]
        self.dimension = len(self.free)
        self.degree = math.prod(degree(relation, k) for k, relation in relations.items())
        # These are known to vanish here, which spares most divisions by the relations.
        self.known: list[Terms] = []
        self.siblings: list[Locus] = []  # the other components of their zeros

    def with_relation(self, relation: Terms) -> Locus:
        """Return the part on which an irreducible polynomial in a higher variable vanishes."""
        return Locus(self.elimination, self.relations | {polys.main_variable(relation): relation})

    @cached_property
    def whole(self) -> Locus:
        """Return the locus of all values, which has only the relation of the constants."""
        count = self.elimination.parameters
        return Locus(self.elimination, {k: r for k, r in self.relations.items() if k > count})

    def samples(self, least_prime: int = _LEAST_PRIME) -> Iterator[Sample]:
        """Yield points modulo one prime after another, each a simple root of every relation."""
        source = random.Random(0)
        for prime in ascending_primes(least_prime):
            checkpoint()
            count = self.elimination.context.nvars()
            sample = Sample(prime, [0, *(source.randrange(prime) for _ in range(count - 1))])
            for k, relation in self.relations.items():
                image = sample.poly(relation, k)
                is_whole, slope = image.degree() == degree(relation, k), image.derivative()
                roots = [root for root in distinct_roots(image) if slope(root)] if is_whole else []
                if not roots:
                    break
                sample.values[k] = min(roots)
            else:
                yield sample

    @cached_property
    def sample(self) -> Sample:
        return next(self.samples())

    def first_samples(self, count: int) -> Iterator[Sample]:
        yield self.sample
        yield from islice(self.samples(), 1, count)

    def reduced(self, poly: Terms) -> Terms:
        """Return the pseudo-remainder: on the locus, the polynomial times a nonzero function."""
        for k, relation in reversed(self.relations.items()):
            if degree(poly, k) >= degree(relation, k):
                poly = self._remainder(poly, relation, k).primitive()[1]
        return poly

    def _remainder(self, poly: Terms, divisor: Terms, variable: int) -> Terms:
        """Return a pseudo-remainder, in steps that keep the powers of algebraic constants low."""
        held = polys.variables_of(divisor) - {variable}
        moduli = [relation for k, relation in self.whole.relations.items() if k in held]
        if not moduli:
            return polys.pseudo_division(poly, divisor, variable)[1]
        (modulus,), leading = moduli, initial(divisor, variable)
        poly %= modulus
        while (gap := degree(poly, variable) - degree(divisor, variable)) >= 0:
            multiple = initial(poly, variable) * poly.context().gen(variable) ** gap
            poly = (polys.times(poly, leading) - polys.times(multiple, divisor)) % modulus
        return poly

    def with_rational_initial(self, poly: Terms, y: int) -> Terms:
        """Rid the initial of the algebraic constants, so that factors without y show and can go."""
        for k, relation in self.whole.relations.items():
            if degree(leading := initial(poly, y), k):
                product = polys.times(poly, polys.cofactor(leading, relation))
                poly = polys.primitive_part(product % relation, y)
        return poly

    def with_free_initial(self, poly: Terms, y: int) -> Terms:
        """Return a multiple whose initial holds only free variables, if that is shorter.

        A subresultant may carry a long factor from the field of the locus, which only then shows.
        """
        if len(poly) <= _FEW_TERMS or self.degree > _LOW_DEGREE * self.whole.degree:
            return poly
        multiple = poly
        for k, relation in reversed(self.relations.items()):
            if degree(leading := initial(multiple, y), k):
                product = polys.times(multiple, polys.other_conjugates(leading, relation))
                multiple = polys.primitive_part(self.reduced(product), y)
        return min(poly, multiple, key=len)

    def vanishes(self, poly: Terms) -> bool:
        """Tell whether a polynomial, or each coefficient of one in x, is zero on the locus."""
        if not poly or self.sample.value(poly):
            return not poly
        return any(polys.divides(known, poly) for known in self.known) or not self.reduced(poly)

    @cached_property
    def _has_steady_initials(self) -> bool:
        """Tell whether each initial holds only variables that take finitely many values."""
        highest_free = max(self.free, default=0)
        return all(
            polys.main_variable(initial(relation, k)) > highest_free
            for k, relation in self.relations.items()
        )

    def simplified(self, poly: Terms) -> Terms:
        """Return a polynomial that is this one times a function without a zero on the locus."""
        is_worthwhile = self._has_steady_initials and self.degree <= _LOW_DEGREE * self.whole.degree
        return self.reduced(poly) if is_worthwhile else poly

    def simplified_rows(self, rows: Rows) -> Rows:
        """Return a matrix that is this one times a function without a zero on the locus."""
        entries = [entry for row in rows for entry in row if entry]
        if not entries:
            return rows
        # As the coefficients of one polynomial, they all get the same multiplier.
        values = iter(polys.coefficients(self.simplified(polys.in_x(entries)), 0))
        return [[next(values, entry * 0) if entry else entry for entry in row] for row in rows]

    def trimmed(self, poly: Terms, variable: int) -> Terms:
        """Drop the highest powers of a variable for as long as their coefficients vanish."""
        while poly and self.vanishes(initial(poly, variable)):
            poly %= poly.context().gen(variable) ** degree(poly, variable)
        return poly

    def gcd(self, first: Terms, second: Terms, variable: int) -> Terms:
        """Return the gcd of two trimmed polynomials, in a variable above those of the relations.

        It is their gcd at each point where none of the three initials is zero.
        """
        for poly in (first, second):
            if degree(poly, variable) == 0:
                return poly
        held, modulus = polys.variables_of(first, second) - {variable}, self.elimination.modulus
        if modulus and held == self.whole.relations.keys() and often_splits(modulus):
            return self.whole._gcd_over_constants(first, second, variable)
        chain = self.elimination.subresultants(first, second, variable)
        return next(s for s in reversed(chain) if not self.vanishes(initial(s, variable)))

    def gcd_in_x(self, first: Terms, second: Terms) -> Terms:
        """Return the gcd of two polynomials in x whose initials are numbers.

        Curves share one chain of subresultants, which remainders would only make denser.
        """
        if not self.dimension:
            first, second = self.simplified(first), self.simplified(second)
        return self.gcd(first, second, 0)

    def _gcd_over_constants(self, first: Terms, second: Terms, variable: int) -> Terms:
        """Return the gcd in one variable over the algebraic constants, found modulo primes."""
        context = self.elimination.context
        first = self.with_rational_initial(self.reduced(first), variable)

        def in_x(poly: Terms) -> Terms:
            return polys.swapped(poly, variable)

        def divides_both(poly: Terms) -> bool:
            remainders = (self._remainder(f, in_x(poly), variable) for f in (first, second))
            return not any(map(self.reduced, remainders))

        theta, modulus = context.nvars() - 1, self.elimination.modulus
        return in_x(gcds.lifted_gcd(in_x(first), in_x(second), theta, modulus, divides_both))

    @cached_property
    def equations(self) -> list[Terms]:
        """Return polynomials whose common zeros are the locus, given the constants' relation.

        The relations themselves may have more zeros, where an initial vanishes.
        """
        own = [r for k, r in self.relations.items() if k not in self.whole.relations]
        is_rational = not polys.variables_of(*own) & self.whole.relations.keys()
        if self._has_steady_initials or (len(own) == 1 and is_rational):
            return own
        constants = list(self.whole.relations.values())
        if self.known and sum(map(len, own)) > _FEW_TERMS:
            if not self.siblings:
                return self.known
            # Short equations are known, from whose zeros only the siblings must be cut away.
            cuts = [self._shortest_not_vanishing(other) for other in self.siblings]
            if all(cuts) and sum(map(len, [*self.known, *cuts])) < sum(map(len, own)):
                return ideals.saturation(self.known, constants, polys.distinct(cuts))
        initials = [initial(relation, k) for k, relation in self.relations.items()]
        factors = polys.distinct(f for poly in initials for f in self.elimination.factors(poly))
        return ideals.saturation([*self.known, *own], constants, factors)

    def _shortest_not_vanishing(self, other: Locus) -> Terms:
        """Return a relation of another locus that does not vanish here, or zero if all do."""
        relations = (r for r in other.relations.values() if self.sample.value(r))
        return min(relations, key=len, default=self.elimination.context.constant(0))

    def lies_in(self, other: Locus) -> bool:
        own = [r for k, r in other.relations.items() if k <= self.elimination.parameters]
        if self.dimension > other.dimension or any(map(self.sample.value, [*other.known, *own])):
            return False
        if not all(map(self.vanishes, own)):
            return False
        initials = (initial(relation, k) for k, relation in other.relations.items())
        return not any(map(self.vanishes, initials)) or all(map(self.vanishes, other.equations))


def maximal(loci: Sequence[Locus]) -> list[Locus]:
    """Return the loci that lie in no other, each once."""
    kept: list[Locus] = []
    for locus in sorted(loci, key=lambda locus: -locus.dimension):
        checkpoint()
        if not any(locus.lies_in(other) for other in kept):
            kept.append(locus)
    return kept
