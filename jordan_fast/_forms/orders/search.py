"""The order of a root of an irreducible f is that of x modulo f, and divides a known number.

Over GF(q) that number is q^d - 1, for an f of degree d. In characteristic 0, only finitely many
roots of unity have the degree of f, and the search runs modulo a prime.
"""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, islice

from flint import fmpz, nmod_poly

from jordan_fast._domains.functions.confirmation import Undecided
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.reductions import algebraic_degree, images_modulo_primes
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.orders.divisors import WORD_BITS, Divisors
from jordan_fast._forms.realizations import nonzeros_of
from jordan_fast._linalg.arithmetic import is_one, power_modulo
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._proof import orders
from jordan_fast._proof.derived import must_hold
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.progress import Stages

_IMAGES = 8  # each passes for a root of unity by accident less than once in 2^30


def multiplicative_order(
    matrix: Operator, settings: Settings, known: Iterable[int] = ()
) -> int | None:
    """Return the proved order, or None. The `known` numbers are tried as factors of q^d - 1."""
    parts = _parts(matrix, settings)
    if parts is None:
        return None
    report = Stages(settings.progress)
    try:
        with must_hold():
            if matrix.field.characteristic:
                return _over_a_finite_field(matrix.field, parts, known, report)
            return _in_characteristic_zero(matrix.field, parts, report)
    finally:
        report.close()


def _parts(matrix: Operator, settings: Settings) -> list[orders.Part] | None:
    """Return the parts of the order, or None if there is none. A glance may spare the blocks."""
    field, n = matrix.field, matrix.n
    if n and settings.charpoly is None:  # only the blocks can show that a given one is wrong
        if field is QQ or matrix.count_nonzeros(n) <= n:
            entries = nonzeros_of(matrix)
            if orders.is_plainly_without_order(entries):
                return None
            if len(entries.values) == n:
                return orders.parts_of_cycles(entries)
    return orders.parts_of_blocks(field, driver.structure(matrix, settings))


def _over_a_finite_field(
    field: EntryField, parts: Sequence[orders.Part], known: Iterable[int], report: Stages
) -> int:
    order, divisors = 1, Divisors(field.characteristic, known, report)
    for done, (factor, stretch) in enumerate(parts):
        report("order", done, len(parts))
        primes = _of_a_finite_root(field, factor, divisors)
        report.begin("proof")
        orders.check_order_of_a_root(field, factor, primes)
        order = math.lcm(order, stretch * math.prod(primes))
    return order


def _in_characteristic_zero(
    field: EntryField, parts: Sequence[orders.Part], report: Stages
) -> int | None:
    order, doubts = 1, []
    for done, (factor, stretch) in enumerate(parts):
        report("order", done, len(parts))
        if (primes := _of_a_root_of_unity(field, factor)) is not None:
            orders.check_order_of_a_root(field, factor, primes)
            order = math.lcm(order, stretch * math.prod(primes))
            continue
        try:
            orders.check_no_root_of_unity(field, factor)
            return None
        except Undecided as doubt:  # another factor may still show that there is no order
            doubts.append(doubt)
    if doubts:
        raise doubts[0]
    return order


def _of_a_finite_root(field: EntryField, factor: Poly, divisors: Divisors) -> list[int]:
    """Return the primes of the order of x modulo an irreducible polynomial, with repeats."""
    x = field.poly([0, 1]) % factor
    pieces = divisors.pieces(field.degree * factor.degree())
    primes = [piece for piece in pieces if piece.bit_length() <= WORD_BITS]
    # A root of x^m - 1 has a small order and a large degree, and so is spared any long power.
    if len(primes) < len(pieces) and is_one(power_modulo(x, math.prod(primes), factor)):
        pieces = primes
    return _order_among(x, factor, pieces, divisors.split)


def _of_a_root_of_unity(field: EntryField, factor: Poly) -> list[int] | None:
    """Return the primes of the order of a root, with repeats, or None if it seems to have none.

    A root of order m has the degree phi(m) over Q, which must divide the degree that it has here.
    """
    degree = algebraic_degree(field) * factor.degree()
    primes: list[int] = []
    for divisor in range(1, degree + 1):
        if degree % divisor == 0 and fmpz(prime := divisor + 1).is_prime():
            primes += [prime] * (1 + dict(fmpz(degree).factor()).get(fmpz(prime), 0))
    for image in islice(images_modulo_primes(field, factor), _IMAGES):
        x = nmod_poly([0, 1], image.modulus()) % image
        if not is_one(power_modulo(x, math.prod(primes), image)):
            return None
        found = _order_among(x, image, primes, lambda prime: [prime])
        if degree % fmpz(math.prod(found)).euler_phi() == 0:
            return found
    raise Refuted("an eigenvalue has another order modulo each prime")


def _order_among(
    element: Poly, modulus: Poly, pieces: Sequence[int], split: Callable[[int], list[int]]
) -> list[int]:
    """Return the primes of an element's order, which must divide the product of the pieces.

    For two halves S and L of the product, the order of g^S divides L. If it is k, that of g^k
    divides S, and the two multiply to the order of g. So a piece that the order does not meet is
    reached with the element 1, and is never split.
    """
    if is_one(element):
        return []
    if len(pieces) == 1 and len(pieces := split(pieces[0])) == 1:
        return list(pieces)
    if not pieces:
        raise Refuted("the order of an eigenvalue does not divide that of its group")
    ascending = sorted(pieces)
    bits = list(accumulate(piece.bit_length() for piece in ascending))
    half = bisect(bits, bits[-1] // 2)
    small, large = ascending[:half], ascending[half:]
    primes = _order_among(power_modulo(element, math.prod(small), modulus), modulus, large, split)
    rest = power_modulo(element, math.prod(primes), modulus)
    return primes + _order_among(rest, modulus, small, split)
