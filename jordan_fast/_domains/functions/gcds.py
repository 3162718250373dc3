"""The gcd of two polynomials in x whose coefficients are formulas with algebraic constants.

Euclid's algorithm on such formulas swells badly, since each division rationalises a denominator.
Modulo a prime that splits the constants, each of their embeddings leaves a gcd in several variables
over GF(p), which python-flint finds at once. Those are interpolated and lifted, as by Encarnacion.

The gcd of two images has at least the true degree in x. So a lift that divides both is the gcd.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

from flint import fmpz_mpoly_ctx, nmod_mat, nmod_mpoly_ctx

from jordan_fast._domains.functions.ring import THETA, Ring, Terms
from jordan_fast._linalg.modular.embeddings import often_splits, split_roots
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._linalg.modular.rational_reconstruction import balanced, common_denominator
from jordan_fast._runtime.time_limits import checkpoint, stoppable

Exponents = tuple[int, ...]
Residues = dict[Exponents, int]

_PRIMES_BELOW = 2**62
_SPARE_BITS = 20  # that must agree with a reconstruction


def gcd_of_terms(
    ring: Ring, first: Terms, second: Terms, divides_both: Callable[[Terms], bool]
) -> Terms | None:
    """Return a multiple of the gcd, or None if the polynomials hold a radical or no prime splits.

    The first polynomial's highest power of x must have a coefficient without algebraic generators.
    """
    held = [k for k, _ in ring.relations if first.degrees()[k] > 0 or second.degrees()[k] > 0]
    if not held:
        return first.gcd(second)
    modulus = tuple(ring.constants.defining_polynomial)
    if [ring.generators[k - 1] for k in held] != [THETA] or not often_splits(modulus):
        return None
    return lifted_gcd(first, second, held[0], modulus, divides_both)


def lifted_gcd(
    first: Terms,
    second: Terms,
    theta: int,
    modulus: Sequence[int],
    divides_both: Callable[[Terms], bool],
) -> Terms:
    """Do the same where variable `theta` is a root of a monic polynomial that often splits."""
    images = ([image] for image in _images(first, second, theta, modulus))
    gcd = lift_images(images, lambda _: _Lift(first.context(), divides_both), is_ranked=False)
    assert gcd is not None  # only finitely many primes are unlucky
    return gcd


def _images(
    first: Terms, second: Terms, theta: int, modulus: Sequence[int]
) -> Iterator[tuple[int, Exponents, Residues]]:
    """Yield primes, each with the leading monomial and the coefficients of the monic gcd there."""
    for prime in stoppable(descending_primes(_PRIMES_BELOW)):
        if not (roots := split_roots(modulus, prime)):
            continue
        context = nmod_mpoly_ctx.get(first.context().names(), modulus=prime, ordering="lex")
        ours, theirs = (context.from_dict(poly.to_dict()) for poly in (first, second))
        if ours.degrees()[0] < first.degrees()[0]:
            continue
        gcds = [ours.subs({theta: r}).gcd(theirs.subs({theta: r})) for r in stoppable(roots)]
        if any(gcd.monomial(0) != gcds[0].monomial(0) for gcd in gcds):
            continue
        monomials = list({monomial for gcd in gcds for monomial in gcd.monoms()})
        values = nmod_mat([[gcd[monomial] for monomial in monomials] for gcd in gcds], prime)
        powers = nmod_mat([[pow(r, k, prime) for k in range(len(roots))] for r in roots], prime)
        residues = {
            tuple(map(int, (*monomial[:theta], k, *monomial[theta + 1 :]))): int(coordinate)
            for k, row in enumerate(stoppable(powers.solve(values).tolist()))
            for monomial, coordinate in zip(monomials, row, strict=True)
        }
        yield prime, tuple(map(int, gcds[0].monomial(0))), residues


class _Lift:
    """This finds a polynomial with rational coefficients, and returns it without denominators."""

    def __init__(self, context: fmpz_mpoly_ctx, is_right: Callable[[Terms], bool]) -> None:
        self._context, self._is_right = context, is_right
        self._modulus, self._residues = 1, Residues()

    def add(self, prime: int, residues: Residues) -> None:
        checkpoint()
        inverse = pow(self._modulus, -1, prime)
        for key in self._residues.keys() | residues.keys():
            known = self._residues.get(key, 0)
            step = (residues.get(key, 0) - known) * inverse % prime
            self._residues[key] = known + self._modulus * step
        self._modulus *= prime

    def settle(self) -> Terms | None:
        modulus, bound = self._modulus, math.isqrt(self._modulus >> _SPARE_BITS)
        denominator = common_denominator(list(self._residues.values()), modulus, bound)
        if denominator is None:
            return None
        terms = {key: balanced(x * denominator, modulus) for key, x in self._residues.items()}
        candidate = self._context.from_dict(terms)
        return candidate if self._is_right(candidate) else None
