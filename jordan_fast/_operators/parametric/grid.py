"""A polynomial in the generators is known from its values on a grid, modulo enough primes.

A grid has one axis for each generator, with one point more than a bound on the degree. So a
polynomial within those bounds that is zero on the grid is zero modulo that prime, and if the primes
multiply to more than its coefficients, it is zero. At a point a matrix of formulas is an
`nmod_mat`, whose work costs microseconds.

Two things shorten an axis. If a generator g stands only as g^2, then g^2 is the variable. And the
generator of the constants, such as I, takes only the roots of its polynomial, modulo primes that
have them all. Other algebraic generators are treated as free.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from flint import fmpz, fmpz_mat, nmod, nmod_mat, nmod_poly

from jordan_fast._domains.functions.ring import THETA, Ring, Terms
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.modular.embeddings import reduction_bits, split_roots
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._runtime.limits import check_matrix
from jordan_fast._runtime.time_limits import checkpoint, stoppable

Exponents = tuple[int, ...]

_PRIME_BITS = 62
_PRIMES_FOR_A_DEGREE = 8  # are tried, of which an abelian field splits about one in its degree


class Axes(NamedTuple):
    """These are the points of a grid modulo one prime: the values of each axis's variable."""

    prime: int
    values: list[list[int]]

    def interpolated(self, table: list[nmod]) -> list[nmod]:
        """Return the coefficients of some polynomials, from their values at each point in turn.

        They come one polynomial after another, with the last variable's exponent rising fastest.
        """
        for values in self.values:  # each round makes the slowest index the fastest
            width = len(table) // len(values)
            columns = nmod_mat(len(values), width, table, self.prime).transpose()
            table = residue_product(columns, self._lagrange_basis(values)).entries()
        return table

    def _lagrange_basis(self, values: list[int]) -> nmod_mat:
        """Return, as rows, the polynomials that are 1 at one of the values and 0 at the others."""
        check_matrix(len(values), len(values))
        lines = [nmod_poly([-value, 1], self.prime) for value in values]
        vanishing, entries = math.prod(lines[1:], start=lines[0]), []
        for value, line in zip(values, stoppable(lines), strict=True):
            others = vanishing // line
            entries += (others * (1 / others(value))).coeffs()
        return nmod_mat(len(values), len(values), entries, self.prime)


class Grid:
    """A grid settles polynomials up to these degrees in the generators, of so many bits.

    They must be sums of products of the `inputs`, and the bounds are for free generators.
    """

    def __init__(
        self, ring: Ring, inputs: Iterable[Terms], degrees: Sequence[int], bits: int
    ) -> None:
        self._ring, self.bits, self._steps = ring, bits, steps_of(inputs)
        self.lengths = [degree // step + 1 for degree, step in zip(degrees, self._steps)]
        self._root_axis: int | None = None
        if THETA in ring.generators:
            self._shorten_the_constants(ring.generators.index(THETA), degrees)
        self.points = math.prod(self.lengths)

    def _shorten_the_constants(self, axis: int, degrees: Sequence[int]) -> None:
        constants = self._ring.constants
        primes = islice(_primes(), _PRIMES_FOR_A_DEGREE * constants.degree)
        if degrees[axis] < constants.degree or not any(map(self._roots, primes)):
            return
        self._root_axis, self._steps[axis], self.lengths[axis] = axis, 1, constants.degree
        self.bits += reduction_bits(constants.defining_polynomial, degrees[axis])

    def _roots(self, prime: int) -> list[int]:
        """Return the roots of the constants' polynomial; none unless the prime has them all."""
        checkpoint()
        return split_roots(self._ring.constants.defining_polynomial, prime)

    @property
    def keeps_relations(self) -> bool:
        """Whether the ring's relations hold at every point."""
        return all(k - 1 == self._root_axis for k, _ in self._ring.relations)

    @property
    def primes_needed(self) -> int:
        """So many primes multiply to more than twice any coefficient."""
        return (self.bits + 1) // (_PRIME_BITS - 1) + 1

    def axes(self) -> Iterator[Axes]:
        """Yield the points modulo one prime after another, without end."""
        for prime in _primes():
            # The points start far from small fractions, where a denominator would be zero.
            starts = [pow(3, 100 + axis, prime) for axis in range(len(self.lengths))]
            values = [[(s + k) % prime for k in range(n)] for s, n in zip(starts, self.lengths)]
            if self._root_axis is not None:
                values[self._root_axis] = self._roots(prime)
            if all(values):
                yield Axes(prime, values)

    def by_monomial(
        self, shape: tuple[int, int], entries: Iterable[tuple[int, int, Terms]]
    ) -> dict[Exponents, fmpz_mat]:
        """Return a matrix of inputs as the integer matrix that goes with each monomial."""
        layers: dict[Exponents, fmpz_mat] = {}
        for i, j, terms in stoppable(entries):
            for (_, *exponents), coefficient in terms.terms():
                key = tuple(int(e) // step for e, step in zip(exponents, self._steps, strict=True))
                if key not in layers:
                    check_matrix(*shape)
                    layers[key] = fmpz_mat(*shape)
                layers[key][i, j] = coefficient
        return layers

    def polynomial(self, coefficients: Sequence[fmpz]) -> Terms:
        """Return a polynomial from all its coefficients, in the order of `Axes.interpolated`."""
        terms = {}
        for place, coefficient in enumerate(coefficients):
            if coefficient:
                exponents, rest = [], place
                for length, step in zip(self.lengths[::-1], self._steps[::-1], strict=True):
                    rest, exponent = divmod(rest, length)
                    exponents.append(exponent * step)
                terms[0, *exponents[::-1]] = coefficient
        return self._ring.context.from_dict(terms)


def images(layers: dict[Exponents, fmpz_mat], axes: Axes) -> Iterator[nmod_mat]:
    """Yield a nonzero matrix of polynomials at each point, with the last axis running fastest."""
    prime = axes.prime

    def from_axis(axis: int, rest: dict[Exponents, nmod_mat]) -> Iterator[nmod_mat]:
        if axis == len(axes.values):
            yield rest[()]
            return
        for value in axes.values[axis]:
            checkpoint()
            sums: dict[Exponents, nmod_mat] = {}
            for exponents, layer in rest.items():
                term = layer * pow(value, exponents[0], prime) if exponents[0] else layer
                key = exponents[1:]
                sums[key] = sums[key] + term if key in sums else term
            yield from from_axis(axis + 1, sums)

    return from_axis(0, {key: nmod_mat(layer, prime) for key, layer in stoppable(layers.items())})


def residue_product(left: nmod_mat, right: nmod_mat) -> nmod_mat:
    """Return a product, in steps that can be stopped."""
    product = exact.product(left, right)
    assert isinstance(product, nmod_mat)
    return product


def degrees_of(ring: Ring, polynomials: Iterable[Terms]) -> list[int]:
    """Return the highest degree that any of some polynomials has in each generator."""
    table = [ring.one.degrees(), *(terms.degrees() for terms in polynomials)]
    return [int(max(column)) for column in zip(*table, strict=True)][1:]


def steps_of(polynomials: Iterable[Terms]) -> list[int]:
    """Return for each generator g the highest k such that the polynomials hold only g^k."""
    monomials = {exponents[1:] for terms in polynomials for exponents in terms.monoms()}
    return [math.gcd(*map(int, column)) or 1 for column in zip(*monomials, strict=True)]


def weight(terms: Terms) -> int:
    """Return the sum of the sizes of the coefficients. That of a product is at most the product."""
    return int(sum(map(abs, terms.coeffs())))


def _primes() -> Iterator[int]:
    return descending_primes(2**_PRIME_BITS)
