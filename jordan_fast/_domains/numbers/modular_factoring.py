"""Polynomials over an absolute number field Q(t) are factored with python-flint's own polynomials.

`norms.factor` gives the same factors, but it runs Euclid's algorithm on Python objects whose
numbers swell. Over Q(i) it takes about ten times as long at degree 30, and fifty times at degree
60. So here a polynomial is held as one polynomial over Q for each power of t, and its gcds are
found modulo primes.

Its rational part, the gcd of those coordinates, is factored over Q. Most of these factors stay
irreducible, as their degrees modulo a few primes show. What is left goes by Trager's method.

Primes give the gcds and the multiplicities, but they are not trusted: each factor has an
irreducible norm, and the product of the factors is checked. In a large field an exact norm takes
far longer than all else, since the coordinates are much longer than the norm is. There primes give
the norms too, and a factor's degrees modulo primes mostly prove it irreducible.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_mat, nmod_poly
from numpy.typing import NDArray

from jordan_fast._domains.functions.resultants import image_modulo
from jordan_fast._domains.numbers import zassenhaus
from jordan_fast._domains.trager import Norms, degree_sums
from jordan_fast._kernels.extension_ring import ExtensionRing
from jordan_fast._kernels.float_ring import residue_array
from jordan_fast._kernels.polynomial import monic_gcd
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._kernels.runtime import NotInvertible
from jordan_fast._linalg.arithmetic import by_halves, power
from jordan_fast._linalg.modular.embeddings import Embeddings
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.modular.primes import ascending_primes, descending_primes
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction
from jordan_fast._runtime.time_limits import checkpoint

Coordinates = list[fmpq_poly]  # the polynomial over Q that goes with each power of t
_Factors = list[tuple[Coordinates, int]]

_CONTEXT = fmpq_mpoly_ctx.get(("t", "x"), "lex")
_DEGREE_TESTS = 5  # primes whose degrees may prove a factor irreducible
_DEGREE_TEST_FROM = 8  # below this degree the norm is as quick
_FIRST_TEST_PRIME = 101  # polynomials factor quickest modulo small primes
_LARGE_FIELD = 10  # the degree from which exact norms are avoided
_DEGREE_TESTS_IN_A_LARGE_FIELD = 40


class _Unlucky(Exception):
    """The primes gave a wrong gcd."""


class PolynomialRing:
    """This is the ring of polynomials over the number field with this monic integer polynomial."""

    def __init__(self, modulus: Sequence[int]) -> None:
        self.modulus, self.field_degree = list(modulus), len(modulus) - 1
        self._relation = _CONTEXT.from_dict({(k, 0): c for k, c in enumerate(modulus)})

    def product(self, powers: Iterable[tuple[Coordinates, int]]) -> Coordinates:
        """Return the product of the polynomials, each raised to its exponent."""

        def times(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
            checkpoint()
            return a * b % self._relation

        rational, one, others = [fmpq_poly([1])], _CONTEXT.constant(1), []
        for poly, exponent in powers:
            if any(poly[1:]):
                others.append(power(_bivariate(poly), exponent, one, times))
            else:
                rational.append(poly[0] ** exponent)
        common = by_halves(fmpq_poly.__mul__, rational)
        return [part * common for part in self._coordinates(by_halves(times, others or [one]))]

    def factor(self, monic: Coordinates) -> _Factors:
        """Return the monic irreducible factors with their multiplicities."""
        for spare_primes in itertools.count(1):
            try:
                factors = _ModularNorms(self, spare_primes).likely_factors(monic)
            except _Unlucky:
                continue
            if self.product(factors) == monic:
                return factors
        raise AssertionError("unreachable")

    def embedded(self, rational: fmpq_poly) -> Coordinates:
        """Return a polynomial over Q as one over the field."""
        return [rational, *[fmpq_poly()] * (self.field_degree - 1)]

    def norm(self, monic: Coordinates) -> fmpq_poly:
        """Return the product of a polynomial's conjugates: its resultant with the modulus."""
        if self.field_degree == 2:  # written out, since products in one variable are quicker
            (a, b), (constant, linear, _) = monic, self.modulus
            return a * (a - linear * b) + constant * b * b
        return self._coordinates(self._relation.resultant(_bivariate(monic), "t"))[0]

    def shifted(self, poly: Coordinates, multiple: int) -> Coordinates:
        """Return poly(x + multiple * t)."""
        t, x = _CONTEXT.gens()
        return self._coordinates(_bivariate(poly).compose(t, x + multiple * t) % self._relation)

    def _coordinates(self, poly: fmpq_mpoly) -> Coordinates:
        table = [[fmpq()] * (int(poly.degrees()[1]) + 1) for _ in range(self.field_degree)]
        for (power_of_t, power_of_x), c in poly.terms():
            table[power_of_t][power_of_x] = c
        return [fmpq_poly(row) for row in table]

    def images(self, primes: Iterable[int], *polys: Coordinates) -> Iterator[list[nmod_poly]]:
        """Yield the polynomials modulo one prime ideal of degree 1 after another."""
        denominator = math.lcm(*(int(part.denom()) for poly in polys for part in poly))
        for p in primes:
            checkpoint()
            if denominator % p and (roots := Embeddings(self.modulus, p).roots):
                yield [_image(poly, p, roots[0]) for poly in polys]

    def stays_irreducible(self, rational: fmpq_poly) -> bool:
        """Return True only if an irreducible polynomial over Q has no factor over the field."""
        degree = rational.degree()
        step = degree // math.gcd(degree, self.field_degree)  # it divides every factor's degree
        possible = sum(1 << k for k in range(step, degree, step))  # bit k: a factor of degree k
        tests = _DEGREE_TESTS if degree >= _DEGREE_TEST_FROM else 0
        return self.has_no_factor([rational], possible, tests)

    def has_no_factor(self, monic: Coordinates, possible: int, tests: int) -> bool:
        """Tell whether so many primes rule out each degree of a factor whose bit is set."""
        images = itertools.islice(self.images(ascending_primes(_FIRST_TEST_PRIME), monic), tests)
        while possible and (image := next(images, None)):
            local = image[0].factor()[1]
            possible &= degree_sums([f.degree() for f, count in local for _ in range(count)])
        return not possible


class _ModularNorms(Norms[Coordinates, fmpq_poly]):
    """This is one attempt at factoring, in which so many spare primes confirm each gcd."""

    def __init__(self, ring: PolynomialRing, spare_primes: int) -> None:
        self._ring, self._spare_primes = ring, spare_primes

    def likely_factors(self, monic: Coordinates) -> _Factors:
        """Return distinct irreducible polynomials, with their likely multiplicities."""
        rational = reduce(fmpq_poly.gcd, monic)
        rest = [part // rational for part in monic]
        by_text: dict[str, tuple[Coordinates, int]] = {}  # a factor may divide both parts
        for factor, count in [*self._factors_of_rational(rational), *self._factors_of_rest(rest)]:
            text = str(factor)
            earlier = by_text[text][1] if text in by_text else 0
            by_text[text] = factor, earlier + count
        return list(by_text.values())

    def _factors_of_rational(self, rational: fmpq_poly) -> Iterator[tuple[Coordinates, int]]:
        for irreducible, count in zassenhaus.factor(rational):
            piece = self._ring.embedded(irreducible)
            if self._ring.stays_irreducible(irreducible):
                yield piece, count
            else:  # without a shift, all its conjugates are equal
                yield from ((factor, count) for factor in self.split(piece, shift=1))

    def _factors_of_rest(self, rest: Coordinates) -> Iterator[tuple[Coordinates, int]]:
        """Yield the factors of a polynomial that need not be squarefree.

        Its gcds with the factors of its norm are squarefree, so no gcd with its derivative is
        needed. Most of them are irreducible already, and then the norm gives the multiplicity.
        """
        r = self._ring.field_degree
        if self.degree(rest) == 0:
            return
        for norm_factor, count in self.norm_factors(rest):
            is_whole_norm = norm_factor.degree() == r * self.degree(rest)
            piece = rest if is_whole_norm else self._gcd(rest, norm_factor)
            if norm_factor.degree() == r * self.degree(piece):
                self._check_norm(piece, norm_factor)
                yield piece, count
            else:
                for factor in self.split(piece, shift=1):
                    yield factor, self._multiplicity(factor, rest)

    def degree(self, poly: Coordinates) -> int:
        return poly[0].degree()

    def norm_factors(self, poly: Coordinates) -> list[tuple[fmpq_poly, int]]:
        if self._ring.field_degree < _LARGE_FIELD:
            return zassenhaus.factor(self._ring.norm(poly))
        factors = zassenhaus.factor(norm := self._likely_norm(poly))
        if factors == [(norm, 1)]:  # the polynomial will be taken for irreducible
            self._check_norm(poly, norm)
        return factors

    def _likely_norm(self, monic: Coordinates) -> fmpq_poly:
        """Return the norm on which the spare primes agree."""
        modulus = [[c] for c in self._ring.modulus]
        degree, width = self._ring.field_degree * self.degree(monic), self.degree(monic) + 1
        parts = monic[: 1 + max(k for k, part in enumerate(monic) if part)]

        def images() -> Iterator[list[tuple[int, int, NDArray[np.int32]]]]:
            for p in descending_primes():
                if all(part.denom() % p for part in parts):
                    rows = (_image([part], p, 0) for part in parts)
                    table = [[int(row[j]) for j in range(width)] for row in rows]
                    if (image := image_modulo(modulus, table, degree, p)) is not None:
                        yield [(p, 0, np.array([image], np.int32))]

        lifted = lift_images(images(), lambda _: Reconstruction(1, self._spare_primes))
        if lifted is None or not (leading := lifted[0][0, degree]):
            raise _Unlucky
        return fmpq_poly(lifted[0].entries(), leading)

    def gcds(
        self, poly: Coordinates, norm_factors: list[tuple[fmpq_poly, int]]
    ) -> list[Coordinates]:
        pieces = []
        for norm_factor, count in norm_factors:
            pieces.append(self._gcd(poly, norm_factor))
            if count == 1:
                self._check_norm(pieces[-1], norm_factor)
        return pieces

    def shifted(self, poly: Coordinates, shift: int, sign: int) -> Coordinates:
        return self._ring.shifted(poly, sign * shift)

    def split_again(self, piece: Coordinates, failed_shift: int) -> list[Coordinates]:
        # Two roots of the norm meet at one shift at most. If more shifts fail than there are
        # pairs, the piece has a repeated factor, and so it was no true gcd. A piece that has
        # shrunk meanwhile may be blamed wrongly, so each attempt allows more shifts.
        pairs = (self._ring.field_degree * self.degree(piece)) ** 2
        if failed_shift >= pairs * self._spare_primes:
            raise _Unlucky
        return super().split_again(piece, failed_shift)

    def _check_norm(self, monic: Coordinates, irreducible: fmpq_poly) -> None:
        """Prove a polynomial irreducible, by its degrees modulo primes or because its norm is."""
        r, degree = self._ring.field_degree, self.degree(monic)
        if r >= _LARGE_FIELD and r * degree == irreducible.degree():
            proper_degrees = 2**degree - 2
            if self._ring.has_no_factor(monic, proper_degrees, _DEGREE_TESTS_IN_A_LARGE_FIELD):
                return
        if self._ring.norm(monic) != irreducible:
            raise _Unlucky

    def _gcd(self, poly: Coordinates, rational: fmpq_poly) -> Coordinates:
        """Return the likely monic gcd with a monic polynomial over Q."""
        remainder = [part % rational for part in poly]
        divisor = self._ring.embedded(rational)
        if not any(remainder):
            return divisor
        lifted = lift_images(
            self._gcd_images(divisor, remainder),
            lambda _: Reconstruction(1, self._spare_primes, self._ring.field_degree),
        )
        if lifted is None:
            raise _Unlucky
        rows = lifted[0].tolist()  # one for each power of t
        leading = rows[0][-1] or 1  # zero only in a wrong gcd, which a later check refutes
        return [fmpq_poly(row, leading) for row in rows]

    def _gcd_images(
        self, monic: Coordinates, other: Coordinates
    ) -> Iterator[list[tuple[int, int, NDArray[np.int32]]]]:
        """Yield the gcd modulo one prime after another. Bad luck can only make it longer."""
        (first, denominator), (second, _) = _integers(monic), _integers(other)
        modulus = Limbs(fmpz_mat([self._ring.modulus]))
        for p in descending_primes():
            if denominator % p == 0:
                continue
            ring = ExtensionRing(p, modulus.residues([p])[0], self.degree(monic) + 4)
            residues = first.residues([p]) * pow(denominator, -1, p) % p  # below 2^46
            try:
                gcd = monic_gcd(ring, ring.pack(residues), ring.pack(second.residues([p])))
            except NotInvertible:  # the modulus may factor modulo p
                continue
            image = residue_array(gcd)
            yield [(p, -image.shape[1], image)]

    def _multiplicity(self, factor: Coordinates, poly: Coordinates) -> int:
        """Return how often a factor divides a polynomial modulo a prime, a new one each attempt."""
        primes = itertools.islice(descending_primes(), self._spare_primes**2, None)
        divisor, rest = next(self._ring.images(primes, factor, poly))
        if divisor.degree() < 1:
            raise _Unlucky
        for count in itertools.count():
            rest, remainder = divmod(rest, divisor)
            if not remainder.is_zero():
                return count
        raise AssertionError("unreachable")


def _bivariate(poly: Coordinates) -> fmpq_mpoly:
    """Return the polynomial as one in t and x."""
    return _CONTEXT.from_dict(
        {(k, e): c for k, part in enumerate(poly) for e, c in enumerate(part.coeffs())}
    )


def _integers(poly: Coordinates) -> tuple[Limbs, int]:
    """Return the coefficients with their coordinates side by side, and their denominator."""
    length = max(part.length() for part in poly)
    flat = [part[k] for k in range(length) for part in poly]
    numerators, denominator = fmpq_mat(1, len(flat), flat).numer_denom()
    return Limbs(numerators), int(denominator)


def _image(poly: Coordinates, p: int, root: int) -> nmod_poly:
    """Return the polynomial modulo p, with a root of the modulus in the place of t."""
    image = nmod_poly([], p)
    for k, part in enumerate(poly):
        scale = pow(root, k, p) * pow(int(part.denom()), -1, p) % p
        image += nmod_poly(part.numer(), p) * scale
    return image
