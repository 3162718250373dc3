"""Polynomials over an absolute number field are factored with python-flint's own polynomials.

A polynomial over Q(t) is held as one in t and x over Q. Its rational part is factored over Q, and
most of those factors stay irreducible, as their degrees modulo a few primes show. What is left
goes by Trager's norms. Primes give the gcds and the multiplicities, but they are not trusted: each
factor has an irreducible norm, and the product of the factors is checked.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz, fmpz_mat, nmod_poly

from jordan_fast._domains.numbers import zassenhaus
from jordan_fast._kernels.extension_ring import ExtensionRing
from jordan_fast._kernels.float_ring import residue_array
from jordan_fast._kernels.polynomial import monic_gcd
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._kernels.runtime import NotInvertible
from jordan_fast._linalg.arithmetic import by_halves, power
from jordan_fast._linalg.modular.embeddings import Embeddings
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction

Coordinates = list[fmpq_poly]  # the polynomial over Q that goes with each power of t

_CONTEXT = fmpq_mpoly_ctx.get(("t", "x"), "lex")
_DEGREE_TESTS = 5  # primes whose degrees may prove a factor irreducible
_DEGREE_TEST_FROM = 8  # below this degree the norm is as quick


class _Unlucky(Exception):
    """The primes gave a wrong gcd."""


class PolynomialRing:
    """This is the ring of polynomials over the number field with this monic integer polynomial."""

    def __init__(self, modulus: Sequence[int]) -> None:
        self._modulus, self._r = list(modulus), len(modulus) - 1
        self._relation = _CONTEXT.from_dict({(k, 0): c for k, c in enumerate(modulus)})

    def product(self, powers: Iterable[tuple[Coordinates, int]]) -> Coordinates:
        """Return a product of powers."""

        def times(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
            return a * b % self._relation

        rational, one, others = [fmpq_poly([1])], _CONTEXT.constant(1), []
        for f, k in powers:
            if any(f[1:]):
                others.append(power(_joined(f), k, one, times))
            else:
                rational.append(f[0] ** k)
        common = by_halves(fmpq_poly.__mul__, rational)
        return [part * common for part in self._split(by_halves(times, others or [one]))]

    def factor(self, monic: Coordinates) -> list[tuple[Coordinates, int]]:
        """Return the monic irreducible factors with their multiplicities."""
        for spare in itertools.count(1):
            try:
                found = self._guess(monic, spare)
            except _Unlucky:
                continue
            if self.product(found) == monic:
                return found
        raise AssertionError("unreachable")

    def _guess(self, monic: Coordinates, spare: int) -> list[tuple[Coordinates, int]]:
        rational = reduce(fmpq_poly.gcd, monic)
        rest, found = [part // rational for part in monic], dict[str, tuple[Coordinates, int]]()

        def note(factor: Coordinates, count: int) -> None:
            key = str(factor)
            found[key] = factor, count + found.get(key, (factor, 0))[1]

        for g, count in zassenhaus.factor(rational):
            own = [g, *[fmpq_poly()] * (self._r - 1)]
            for factor in [own] if self._stays_irreducible(g) else self._parts(own, 1, spare):
                note(factor, count)
        for g, count in zassenhaus.factor(self._norm(rest)) if rest[0].degree() else ():
            piece = rest if g.degree() == self._r * rest[0].degree() else self._gcd(rest, g, spare)
            if self._r * piece[0].degree() == g.degree():
                note(self._checked(piece, g), count)
            else:
                for factor in self._parts(piece, 1, spare):
                    note(factor, self._multiplicity(factor, rest, spare))
        return list(found.values())

    def _parts(self, squarefree: Coordinates, shift: int, spare: int) -> list[Coordinates]:
        """Factor a polynomial whose conjugates collide. Moving x by a multiple of t parts them."""
        moved, found = self._shifted(squarefree, -shift), []
        if shift > (self._r * moved[0].degree()) ** 2:  # so many collide only if it is no gcd
            raise _Unlucky
        for g, count in (norm := zassenhaus.factor(self._norm(moved))):
            piece = moved if len(norm) == 1 else self._gcd(moved, g, spare)
            if count == 1:
                own = piece if len(norm) == 1 else self._checked(piece, g)
                found.append(self._shifted(own, shift))
            else:
                found += self._parts(self._shifted(piece, shift), shift + 1, spare)
        return found

    def _checked(self, monic: Coordinates, irreducible: fmpq_poly) -> Coordinates:
        if self._norm(monic) != irreducible:
            raise _Unlucky
        return monic

    def _norm(self, monic: Coordinates) -> fmpq_poly:
        if self._r == 2:  # the resultant, written out
            (a, b), (constant, linear, _) = monic, self._modulus
            return a * (a - linear * b) + constant * b * b
        return self._split(self._relation.resultant(_joined(monic), "t"))[0]

    def _shifted(self, poly: Coordinates, step: int) -> Coordinates:
        t, x = _CONTEXT.gens()
        return self._split(_joined(poly).compose(t, x + step * t) % self._relation)

    def _split(self, poly: fmpq_mpoly) -> Coordinates:
        table = [[fmpq()] * (int(poly.degrees()[1]) + 1) for _ in range(self._r)]
        for (k, exponent), c in poly.terms():
            table[k][exponent] = c
        return [fmpq_poly(row) for row in table]

    def _gcd(self, poly: Coordinates, rational: fmpq_poly, spare: int) -> Coordinates:
        """Return the likely gcd. An unlucky prime can only raise its degree."""
        rest = [part % rational for part in poly]
        whole = [rational, *[fmpq_poly()] * (self._r - 1)]
        if not any(rest):
            return whole
        (first, below), (second, _) = _integers(whole), _integers(rest)
        length, modulus = 2 + rational.degree(), Limbs(fmpz_mat([self._modulus]))
        for p in (p for p in descending_primes() if below % p):
            ring = ExtensionRing(p, modulus.residues([p])[0], rational.degree() + 4)
            a = first.residues([p]) * pow(below, -1, p) % p  # below 2^46
            try:
                image = residue_array(
                    monic_gcd(ring, ring.pack(a), ring.pack(second.residues([p])))
                )
            except NotInvertible:
                continue
            if image.shape[1] // self._r < length:
                length, found = image.shape[1] // self._r, Reconstruction(1, spare, self._r)
            if image.shape[1] // self._r == length:
                found.add(p, image)
                if found.settle():
                    rows = found.vectors[0].tolist()
                    return [fmpq_poly(row, rows[0][-1] or 1) for row in rows]
        raise _Unlucky

    def _images(self, primes: Iterable[int], *polys: Coordinates) -> Iterator[list[nmod_poly]]:
        """Yield the polynomials modulo one prime ideal of degree 1 after another."""
        below = math.lcm(*(int(part.denom()) for poly in polys for part in poly))
        for p in primes:
            for root in Embeddings(self._modulus, p).roots[:1] if below % p else ():
                yield [_image(poly, p, root) for poly in polys]

    def _multiplicity(self, factor: Coordinates, poly: Coordinates, spare: int) -> int:
        divisor, rest = next(
            self._images(itertools.islice(descending_primes(), spare**2, None), factor, poly)
        )
        if divisor.degree() < 1:
            raise _Unlucky
        count = 0
        while (division := divmod(rest, divisor))[1].is_zero():
            rest, count = division[0], count + 1
        return count

    def _stays_irreducible(self, rational: fmpq_poly) -> bool:
        """Return True only if an irreducible polynomial over Q has no factor over the field."""
        degree = rational.degree()
        step = degree // math.gcd(degree, self._r)  # it divides the degree of every factor
        possible = sum(1 << k for k in range(step, degree, step))
        tests = _DEGREE_TESTS * (degree >= _DEGREE_TEST_FROM and possible > 0)
        small = (p for p in itertools.count(101, 2) if fmpz(p).is_prime())  # these factor quickest
        for (image,) in itertools.islice(self._images(small, [rational]), tests):
            sums = 1  # bit k says that some of its factors have degrees that add up to k
            for own in (f for f, count in image.factor()[1] for _ in range(count)):
                sums |= sums << own.degree()
            if not (possible := possible & sums):
                break
        return not possible


def _joined(poly: Coordinates) -> fmpq_mpoly:
    parts = [part.coeffs() for part in poly]
    return _CONTEXT.from_dict({(k, e): c for k, own in enumerate(parts) for e, c in enumerate(own)})


def _integers(poly: Coordinates) -> tuple[Limbs, int]:
    """Return the coefficients with their coordinates side by side, and their denominator."""
    length = max(part.length() for part in poly)
    flat = [part[k] for k in range(length) for part in poly]
    numerators, denominator = fmpq_mat(1, len(flat), flat).numer_denom()
    return Limbs(numerators), int(denominator)


def _image(poly: Coordinates, p: int, root: int) -> nmod_poly:
    scales = (pow(root, k, p) * pow(int(part.denom()), -1, p) for k, part in enumerate(poly))
    terms = (nmod_poly(part.numer(), p) * (scale % p) for part, scale in zip(poly, scales))
    return sum(terms, nmod_poly([], p))
