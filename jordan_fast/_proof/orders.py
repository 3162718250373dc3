"""The order of a matrix follows from those of its eigenvalues, and each of those is checked.

A is a direct sum of parts, so its order is the least common multiple of theirs. The order of a part
is a *stretch* times that of a root of one irreducible polynomial:

    a block of f, of size s          f          the least power of p that is at least s
    a cycle of length l, weight w    x - w      l

In characteristic 0, a block of a size above 1 has no order. A root has the order k just if x^k = 1
modulo its polynomial, and x^(k/r) is not 1 for any prime r of k.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from flint import fmpz, nmod_poly

from jordan_fast._domains.functions.confirmation import confirm_no_root_of_unity
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.reductions import algebraic_degree, images_modulo_primes
from jordan_fast._linalg.arithmetic import by_halves, is_one
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.sparse import Sparse, Values
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._proof.powers import power_of_a_residue
from jordan_fast._proof.primality import is_prime
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import checkpoint

_IMAGES = 8  # each passes for a root of unity by accident less than once in 2^30


class Part(NamedTuple):
    """A summand of A whose order is `stretch` times that of a root of `factor`, which is not x."""

    factor: Poly
    stretch: int


def parts_of_blocks(field: EntryField, chains: Sequence[Chain]) -> list[Part] | None:
    """Return a part for each factor of some proved blocks, or None if they allow no order."""
    parts, p = [], field.characteristic
    for factor, numbers in by_factor(chains):
        size, stretch = max(chains[number].size for number in numbers), 1
        if factor[0] == 0 or (size > 1 and not p):
            return None
        while stretch < size:  # x^(k p^t) - 1 is (x^k - 1)^(p^t), which has f just p^t times
            stretch *= p
        parts.append(Part(factor, stretch))
    return parts


def parts_of_cycles(entries: Sparse) -> list[Part]:
    """Return the parts of a matrix with one nonzero in each row and column, such as a permutation.

    A cycle's weight is the product of its entries, and A^l is that weight on its l nodes.
    """
    field, successors, values = entries.field, entries.rows.tolist(), entries.values.tolist()
    is_seen = bytearray(entries.height)
    stretches: dict[Scalar | int, int] = {}  # for each weight, the lcm of its cycles' lengths
    for node in range(entries.height):
        length, weights = 0, []
        while not is_seen[node]:
            checkpoint()
            if values[node] != 1:
                weights.append(field(values[node]))
            is_seen[node], node, length = True, successors[node], length + 1
        if length:
            weight = field.plain(by_halves(operator.mul, weights) if weights else field(1))
            stretches[weight] = math.lcm(stretches.get(weight, 1), length)
    return [Part(field.poly([-weight, 1]), stretch) for weight, stretch in stretches.items()]


def is_plainly_without_order(entries: Sparse) -> bool:
    """Return True only if a row or a column is zero, or if traces rule out an order over Q.

    With an order, the trace of each power is a sum of n roots of unity: a whole number in [-n, n].
    """
    n, values = entries.height, entries.values
    rows, columns = entries.rows.astype(np.int64), entries.columns.astype(np.int64)
    if not (np.bincount(rows, minlength=n).all() and np.bincount(columns, minlength=n).all()):
        return True
    if entries.field is not QQ:
        return False
    if _is_no_sum_of_units(values[rows == columns], n):
        return True
    places, mirrored = n * columns + rows, n * rows + columns  # below n^2 < 2^63
    _, ours, theirs = np.intersect1d(places, mirrored, assume_unique=True, return_indices=True)
    return _is_no_sum_of_units(values[ours] * values[theirs], n)


def _is_no_sum_of_units(terms: Values, n: int) -> bool:
    trace = by_halves(operator.add, [0, *terms])
    return bool(trace.denominator != 1 or abs(trace) > n)


def check_order_of_a_root(field: EntryField, factor: Poly, primes: Sequence[int]) -> None:
    """Check that the product of these primes is the order of a root of a `Part`'s factor."""
    x, order, p = field.poly([0, 1]) % factor, math.prod(primes), field.characteristic
    # By Lagrange's theorem, the order of the whole group needs no power.
    is_of_the_group = p > 0 and order == p ** (field.degree * factor.degree()) - 1
    if not is_of_the_group and not is_one(power_of_a_residue(x, order, factor)):
        raise Refuted("an eigenvalue's power by its order is not 1")
    distinct = sorted(set(primes))
    lowest = power_of_a_residue(x, order // math.prod(distinct), factor)
    if distinct and _drops_a_prime(lowest, distinct, factor):
        raise Refuted("an eigenvalue has a smaller order")
    if not all(map(is_prime, distinct)):
        raise Refuted("a factor of an order is not prime")


def _drops_a_prime(element: Poly, primes: Sequence[int], modulus: Poly) -> bool:
    """Tell whether the element's power by all these ascending primes but one is ever 1."""
    if len(primes) == 1:
        return is_one(element)
    # The last prime often has most of the digits, and then is a half by itself.
    half = len(primes) - 1 if primes[-1] > math.prod(primes[:-1]) else len(primes) // 2
    halves = primes[:half], primes[half:]
    return any(
        _drops_a_prime(power_of_a_residue(element, math.prod(other), modulus), own, modulus)
        for own, other in (halves, halves[::-1])
    )


def check_no_root_of_unity(field: EntryField, factor: Poly) -> None:
    """Check that the roots of an irreducible polynomial have no order, in characteristic 0.

    If they had the order m, phi(m) would divide their degree D. Each prime r of m then has r - 1
    dividing D, and m divides D times the product of all such r. So x to that power would be 1 in
    every image. Raises Undecided if related functions may make a root of unity after all.
    """
    degree = algebraic_degree(field) * factor.degree()
    primes = [r for r in range(2, degree + 2) if degree % (r - 1) == 0 and fmpz(r).is_prime()]
    exponent = degree * math.prod(primes)
    if all(
        is_one(power_of_a_residue(nmod_poly([0, 1], image.modulus()) % image, exponent, image))
        for image in islice(images_modulo_primes(field, factor), _IMAGES)
    ):
        raise Refuted("an eigenvalue that was given no order is a root of unity")
    if isinstance(field, FunctionField):
        confirm_no_root_of_unity(field.ring, factor)
