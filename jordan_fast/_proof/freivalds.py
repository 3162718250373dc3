"""Freivalds' test compares two products of matrices without forming either.

If X Y differs from Z W, then (y X) Y differs from (y Z) W for all but one in q of the rows y over a
field of q elements. That takes only products of a row and a matrix. For example, over GF(5),

    X Y = [1 2]    Z W = [1 2]    y = [3 1]    y X Y = [1 0]    y Z W = [1 1]
          [3 4]          [3 0]

Here are the random rows, and the products with sparse matrices. These are worked out in NumPy, so
that they share nothing with the kernels.
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

import numpy as np
from flint import fmpq, nmod
from numpy.typing import ArrayLike, NDArray

from jordan_fast._linalg.field import Field
from jordan_fast._linalg.modular.primes import random_primes
from jordan_fast._linalg.sparse import Indices, Sparse, values_of
from jordan_fast._runtime.time_limits import checkpoint

AUDIT_BITS = 40  # a wrong P survives its audit with a probability of about 2^-40
GUARD_BITS = 20  # and a kernel's wrong certificate survives with one of about 2^-20

_TINY_BELOW = 32  # for such a prime, a residue is drawn as a byte, and several share a word
_WORD_BITS = 44  # of a random number, in a field that has room for so many
_EXACT_SUMS_BELOW = 2**19  # for such primes, 2^25 products of two residues add up to below 2^63
_EXACT_PRODUCTS_BELOW = 2**31  # and for these, one product is below 2^62

Residues = NDArray[np.integer] | NDArray[np.object_]
Lane = np.dtype[np.unsignedinteger]  # of the residues that share a 64-bit word


def random_prime() -> int:
    """Draw one of the 2^55 primes of 62 bits. At most b / 61 of them divide a number of b bits."""
    return next(random_primes(62))


def rounds(order: int, bits: int) -> int:
    """Return how many draws from a set of this order make up so many random bits."""
    return -(-bits // min(bits, order.bit_length() - 1))


def random_residues(modulus: int, *shape: int) -> NDArray[np.int64]:
    """Draw an array of numbers that are below the modulus, and below 2^44."""
    if modulus < _TINY_BELOW:
        return random_bytes(modulus, *shape).astype(np.int64)
    words = np.frombuffer(os.urandom(8 * math.prod(shape)), np.uint64)
    numbers = (words >> np.uint64(64 - _WORD_BITS)).astype(np.int64)
    return numbers.reshape(shape) % min(modulus, 2**_WORD_BITS)


def random_bytes(modulus: int, *shape: int) -> NDArray[np.uint8]:
    """Draw an array of numbers that are below a modulus of at most 128."""
    count, numbers = math.prod(shape), np.empty(0, np.uint8)
    if modulus == 2:
        bits = np.unpackbits(np.frombuffer(os.urandom(count // 8 + 1), np.uint8))
        return bits[:count].reshape(shape)
    # Each number has as many bytes that give it. The few bytes that are left over are drawn again.
    bytes_for_each = 256 // modulus
    while len(numbers) < count:
        drawn = np.frombuffer(os.urandom(count - len(numbers) + 16), np.uint8) // bytes_for_each
        numbers = np.concatenate([numbers, drawn[drawn < modulus]])
    return numbers[:count].reshape(shape)


def random_words(field: Field, n: int, bits: int = AUDIT_BITS) -> NDArray[np.int64]:
    """Draw rows of length n, to all of which a nonzero vector is orthogonal once in 2^bits."""
    modulus = field.working_modulus(2**_WORD_BITS)
    return random_residues(modulus, rounds(modulus, bits), n)


def reduced_array(numbers: ArrayLike, prime: int) -> NDArray[np.integer]:
    """Return integers modulo a prime: in words if the prime fits one, and else as Python's own."""
    array: NDArray[np.integer] = np.array(numbers, np.int64 if prime < 2**63 else object)
    return array % prime


class ModularSparse:
    """A sparse matrix modulo a prime, which multiplies one vector at a time.

    The matrix is over Q or GF(p), unless `values` gives a residue for each of its entries.
    """

    def __init__(self, matrix: Sparse, prime: int, values: Residues | None = None) -> None:
        self._matrix, self._prime = matrix, prime
        self._type = np.int64 if prime < _EXACT_PRODUCTS_BELOW else object
        if values is None:
            values = _congruent_integers(matrix, prime, _has_fractions(matrix))
        self._values = values.astype(self._type, copy=False)
        self._filled = np.flatnonzero(matrix.lengths)  # the columns that have an entry

    def left_product(self, row: Residues) -> Residues:
        """Return a row of `height` residues times the matrix: a row of `width` residues."""
        matrix = self._matrix
        sums = np.zeros(matrix.width, self._type)
        terms = self._terms(row, matrix.rows)
        sums[self._filled] = np.add.reduceat(terms, matrix.starts[self._filled])
        return sums % self._prime

    def right_product(self, column: Residues) -> Residues:
        """Return the matrix times a column of `width` residues: a column of `height` residues."""
        matrix = self._matrix
        sums = np.zeros(matrix.height, self._type)
        np.add.at(sums, matrix.rows, self._terms(column, matrix.columns))
        return sums % self._prime

    def right_products(self, columns: Residues) -> NDArray[np.integer]:
        """Return the `right_product` of each row of an array. Tiny residues share their words."""
        if self._prime >= _TINY_BELOW:
            return reduced_array([self.right_product(column) for column in columns], self._prime)
        matrix, values = self._matrix, self._values.astype(np.uint64)
        lane = _lane_for(np.bincount(matrix.rows), self._prime)
        in_a_word, positions = 8 // lane.itemsize, matrix.columns
        products = np.empty((len(columns), matrix.height), np.uint8)
        for first in range(0, len(columns), in_a_word):
            checkpoint()
            group = columns[first : first + in_a_word]
            lanes = np.zeros((matrix.width, in_a_word), lane)
            lanes[:, : len(group)] = group.T
            sums = np.zeros(matrix.height, np.uint64)
            np.add.at(sums, matrix.rows, lanes.view(np.uint64).ravel()[positions] * values)
            _reduce_lanes(sums, lane, self._prime)
            by_lane = sums.view(lane).reshape(-1, in_a_word).T
            products[first : first + in_a_word] = by_lane[: len(group)]
        return products

    def _terms(self, vector: Residues, positions: NDArray[np.integer]) -> Residues:
        """Return each entry times the vector's residue at its position, small enough to add up."""
        checkpoint()
        terms: Residues = vector.astype(self._type, copy=False)[positions] * self._values
        if _EXACT_SUMS_BELOW <= self._prime < _EXACT_PRODUCTS_BELOW:
            return terms % self._prime  # 2^32 residues add up to below 2^63
        return terms


class _SparseOnLanes:
    """A sparse matrix over a tiny GF(p). It multiplies several rows that share each 64-bit word.

    Over GF(2) a lane is a bit. Otherwise it has the type `lane`, which must hold any column's sum.
    """

    def __init__(self, matrix: Sparse, lane: Lane) -> None:
        self._matrix, self._lane, self._prime = matrix, lane, matrix.field.characteristic
        self._values = None if self._prime == 2 else matrix.values.astype(np.uint64)
        self._filled = np.flatnonzero(matrix.lengths)

    def left_product(self, words: Residues) -> Residues:
        """Return the rows in `height` words times the matrix, in `width` words."""
        checkpoint()
        matrix, sums = self._matrix, np.zeros(self._matrix.width, np.uint64)
        terms, starts = words[matrix.rows], matrix.starts[self._filled]
        if self._values is None:
            sums[self._filled] = np.bitwise_xor.reduceat(terms, starts)
        else:
            sums[self._filled] = np.add.reduceat(terms * self._values, starts)
            _reduce_lanes(sums, self._lane, self._prime)
        return sums


def _lane_for(lengths: Indices, prime: int) -> Lane:
    """Return a type that holds sums of so many products, so that no lane carries into the next."""
    return np.min_scalar_type(int(lengths.max(initial=1)) * (prime - 1) ** 2)


def _reduce_lanes(words: NDArray[np.uint64], lane: Lane, prime: int) -> None:
    lanes = words.view(lane)
    lanes -= lanes // prime * prime  # which is far quicker than `%`


def _random_lanes(prime: int, lane: Lane, n: int) -> Iterator[Residues]:
    """Yield rows of n words, whose lanes make up as many random rows as an audit takes."""
    if prime == 2:
        yield np.frombuffer(os.urandom(8 * n), np.uint64)
        return
    in_a_word = 8 // lane.itemsize
    for _ in range(0, rounds(prime, AUDIT_BITS), in_a_word):
        yield random_bytes(prime, n * in_a_word).astype(lane).view(np.uint64)


def _has_fractions(matrix: Sparse) -> bool:
    return not matrix.field.characteristic and fmpq in set(map(type, matrix.values.tolist()))


def _congruent_integers(matrix: Sparse, prime: int, has_fractions: bool) -> Residues:
    """Return integers that are congruent to the entries. To reduce a long one would not pay."""
    if not has_fractions:
        is_short_enough = matrix.field.characteristic or prime >= _EXACT_PRODUCTS_BELOW
        return matrix.values if is_short_enough else matrix.values % prime
    # Fractions are slow to hash, and equal ones are usually one object.
    values = matrix.values.tolist()
    distinct = {id(value): value for value in values}
    residues = {key: int(nmod(value, prime)) for key, value in distinct.items()}
    return values_of(map(residues.__getitem__, map(id, values)))


def products_agree(first: Sequence[Sparse], second: Sequence[Sparse]) -> bool:
    """Tell whether two lists of sparse matrices over Q or GF(p) have the same product.

    "No" is certain. "Yes" is wrong with a probability of about 2^-40.
    """
    field, height = first[0].field, first[0].height
    # One matrix often stands on both sides.
    matrices = {id(matrix): matrix for matrix in (*first, *second)}

    def agree(modular: Mapping[int, ModularSparse | _SparseOnLanes], row: Residues) -> bool:
        images = []
        for factors in (first, second):
            image = row
            for matrix in factors:
                image = modular[id(matrix)].left_product(image)
            images.append(image)
        return np.array_equal(images[0], images[1])

    if 0 < (p := field.characteristic) < _TINY_BELOW:
        lane = _lane_for(np.concatenate([matrix.lengths for matrix in matrices.values()]), p)
        on_lanes = {key: _SparseOnLanes(matrix, lane) for key, matrix in matrices.items()}
        return all(agree(on_lanes, words) for words in _random_lanes(p, lane, height))
    fractional = {key for key, matrix in matrices.items() if _has_fractions(matrix)}
    if not (field.characteristic or fractional) and (words := _in_words(matrices)) is not None:
        # Two tests in machine words cost far less than one in Python's integers. An entry of the
        # difference has a few hundred bits, so under 2^-21 of the primes of 31 bits divide it.
        for prime in islice(random_primes(31), 2):
            modular = {
                key: ModularSparse(matrix, prime, words[key] % prime)
                for key, matrix in matrices.items()
            }
            if not agree(modular, random_residues(prime, height)):
                return False
        return True
    prime = field.characteristic or random_prime()
    modular = {
        key: ModularSparse(matrix, prime, _congruent_integers(matrix, prime, key in fractional))
        for key, matrix in matrices.items()
    }
    return all(agree(modular, row) for row in random_words(field, height))


def _in_words(matrices: dict[int, Sparse]) -> dict[int, NDArray[np.int64]] | None:
    """Return the entries of each matrix of integers, if all have at most 63 bits."""
    try:
        return {key: matrix.values.astype(np.int64) for key, matrix in matrices.items()}
    except OverflowError:
        return None
