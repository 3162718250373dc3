"""The matrix B = D A modulo primes below 2^23, with the A-steps taken there.

Over Q a reduction is one partial form over GF(p). If B has short entries, one multiplier over the
integers serves every prime, and a batch of primes shares each product.

Over a number field of degree r there are two ways. If the field's polynomial has r roots modulo p,
the prime *splits*: each root gives a matrix over GF(p), and the r answers are interpolated. If not,
there is one matrix over GF(p)[t] modulo that polynomial, whose products cost r^2 and not r. That
ring may be no field; a prime at which the steps meet a zero divisor is skipped.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from jordan_fast._domains.finite.galois import integers_of
from jordan_fast._kernels import conversion
from jordan_fast._kernels.a_steps import PartialForm, krylov_sequences
from jordan_fast._kernels.extension_ring import ExtensionRing
from jordan_fast._kernels.float_ring import FloatRing, residue_array
from jordan_fast._kernels.products import Multiplier
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._kernels.rows import Rows
from jordan_fast._kernels.runtime import NotInvertible
from jordan_fast._linalg.modular.embeddings import Embeddings
from jordan_fast._operators.dense.base import CoefficientOperator

PrimeRing = FloatRing | ExtensionRing
Residues = NDArray[np.int32]  # rows, with the r coordinates of each element side by side

_EXACT_BITS = 52  # a double holds every integer that is shorter


class Reduction(NamedTuple):
    """B's partial form modulo a prime; or, if the prime is `split`, one form for each root."""

    prime: int
    ring: PrimeRing
    forms: list[PartialForm]
    split: Embeddings | None

    def spread(self, row: NDArray[np.number]) -> list[Rows]:
        """Return one row of residues as each of the forms sees it, in the ring."""
        images = [row] if self.split is None else self.split.values(row)
        return [self.ring.pack(image[None]) for image in images]

    def joined(self, parts: Sequence[Rows]) -> Residues:
        """Return the residues that form k sees as parts[k]. This undoes `spread`.

        If the parts differ in shape, the prime is unlucky, and this raises NotInvertible.
        """
        arrays = [residue_array(part) for part in parts]
        if self.split is None:
            return arrays[0]
        if len({array.shape for array in arrays}) > 1:
            raise NotInvertible
        return self.split.coordinates(arrays)

    def of_first_form(self, row: Rows) -> Residues:
        """Return a flat row of residues that the first form sees as this row."""
        return self.joined([row] * len(self.forms)).ravel()

    def charpoly(self) -> Residues:
        """Return the r (n + 1) residues of B's characteristic polynomial, the constant first."""
        return self.joined([form.charpoly() for form in self.forms]).ravel()

    def squarefree_part(self, repeated: bool = False) -> tuple[Residues, int]:
        """Return the product of the distinct factors, and the number of distinct eigenvalues.

        With `repeated`, the product has only the factors that occur more than once.
        """
        parts, counts = zip(*(form.squarefree_part(repeated) for form in self.forms), strict=True)
        return self.joined(parts)[0] % self.prime, min(counts)


class LongEntries(Protocol):
    """Integers that are too long for doubles, as `Limbs` holds them."""

    def residues(self, primes: list[int]) -> NDArray[np.float64]:
        """Return for each prime a row of doubles that are congruent to the integers."""


class Reductions:
    """A source of B's reductions modulo any primes.

    `shared` is B over the integers, if one multiplier can serve every prime. `splits` says whether
    a prime that splits is taken root by root. `entries` gives the residues of all n^2 entries, if
    the matrix has a way of its own to them.
    """

    def __init__(
        self,
        matrix: CoefficientOperator,
        shared: Multiplier | None,
        splits: bool,
        entries: LongEntries | None = None,
    ) -> None:
        self.n, self.r, self.shared, self._splits = matrix.n, matrix.field.degree, shared, splits
        self._modulus = matrix.field.defining_polynomial
        self._entries: NDArray[np.float64] | LongEntries
        if entries is not None:
            self._positions, self._entries = np.arange(self.n**2), entries
        elif shared is None:
            self._positions, self._entries = _nonzero_entries(matrix)

    def at(self, primes: list[int], lengths: list[int]) -> Iterator[Reduction]:
        """Yield the reduction modulo each prime that allows one.

        `lengths` are those of the Krylov sequences at an earlier prime, or empty if none is known.
        With them, all the sequences can be computed before the elimination, and together.
        """
        if self.shared is None:
            return self._prime_by_prime(primes, lengths)
        return self._with_shared_products(self.shared, primes, lengths)

    def _with_shared_products(
        self, multiplier: Multiplier, primes: list[int], lengths: list[int]
    ) -> Iterator[Reduction]:
        rings = [FloatRing(prime) for prime in primes]
        # They are popped, so that each prime's sequences are freed once they have been used.
        waiting = krylov_sequences(multiplier, [*rings], lengths)[::-1] if lengths else []
        for prime, ring in zip(primes, rings, strict=True):
            form = _partial_form(ring, multiplier, lengths, waiting.pop() if waiting else None)
            yield Reduction(prime, ring, [form], None)

    def _prime_by_prime(self, primes: list[int], lengths: list[int]) -> Iterator[Reduction]:
        entries = self._entries
        if not isinstance(entries, np.ndarray):
            rows: Iterable[NDArray[np.number]] = entries.residues(primes)
        else:
            rows = [entries[0]] * len(primes)  # a ring reduces doubles as it packs them
        for prime, row in zip(primes, rows, strict=True):
            with suppress(NotInvertible):
                yield self._of_entries(prime, row, lengths)

    def _of_entries(self, prime: int, row: NDArray[np.number], lengths: list[int]) -> Reduction:
        """Return one reduction, from the r coordinates of each of B's nonzeros in turn."""
        if self._splits and (embeddings := Embeddings(self._modulus, prime)).are_all:
            prime_field = FloatRing(prime)
            forms = [self._form(prime_field, image, 1, lengths) for image in embeddings.values(row)]
            return Reduction(prime, prime_field, forms, embeddings)
        ring: PrimeRing
        if self.r == 1:
            ring = FloatRing(prime)
        else:
            modulus = np.array([coefficient % prime for coefficient in self._modulus])
            ring = ExtensionRing(prime, modulus, 2 * self.n + 2)  # two polynomials' product
        return Reduction(prime, ring, [self._form(ring, row, self.r, lengths)], None)

    def _form(
        self, ring: PrimeRing, values: NDArray[np.number], width: int, lengths: list[int]
    ) -> PartialForm:
        """Return the partial form of the matrix that has `width` of these values for a nonzero."""
        entries = values
        if len(self._positions) < self.n**2:
            entries = np.zeros((self.n**2, width))
            entries[self._positions] = values.reshape(-1, width)
        matrix = ring.pack(entries.astype(float, copy=False).reshape(self.n, -1))
        multiplier = Multiplier(ring, matrix)
        del matrix  # the multiplier has its own layout
        return _partial_form(ring, multiplier, lengths, None)


def _nonzero_entries(
    matrix: CoefficientOperator,
) -> tuple[NDArray[np.intp], NDArray[np.float64] | Limbs]:
    """Return the positions i n + j where B may be nonzero, and one row of the entries there.

    The row has r coordinates for each position: as doubles if they fit, or else as limbs.
    """
    fits_doubles = matrix.bits < _EXACT_BITS
    if not fits_doubles and matrix.field.degree == 1:
        return np.arange(matrix.n**2), Limbs(matrix.coefficients[0])
    arrays = [conversion.to_array(coefficient).ravel() for coefficient in matrix.coefficients]
    positions = np.flatnonzero(np.logical_or.reduce([array != 0 for array in arrays]))
    row = np.stack([array[positions] for array in arrays], axis=1).reshape(1, -1)
    return positions, row.astype(float) if fits_doubles else Limbs(integers_of(row))


def _partial_form(
    ring: PrimeRing, multiplier: Multiplier, lengths: list[int], sequences: Rows | None
) -> PartialForm:
    """Return a partial form: of sequences with the expected lengths if they fit, or else of any."""
    form = PartialForm(ring, multiplier)
    if lengths and sequences is None:
        (sequences,) = krylov_sequences(multiplier, [ring], lengths)
    if sequences is None or not form.adopt(sequences, lengths):
        form.discover()
    return form
