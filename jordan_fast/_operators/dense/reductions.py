"""The integer matrix B is reduced modulo primes below 2^23, and the A-steps are taken there."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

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
Residues = NDArray[np.int32]  # with the coordinates of each element side by side


class Reduction(NamedTuple):
    """A reduction has B's partial form modulo a prime, or if that is `split`, one for each root."""

    prime: int
    ring: PrimeRing
    forms: list[PartialForm]
    split: Embeddings | None

    def spread(self, row: NDArray[np.number]) -> list[Rows]:
        """Return a row of residues as each form sees it."""
        rows = [row] if self.split is None else self.split.values(row)
        return [self.ring.pack(own[None]) for own in rows]

    def joined(self, parts: Sequence[Rows]) -> Residues:
        """Return the residues of which each form has found its part."""
        arrays = [residue_array(part) for part in parts]
        if self.split is None:
            return arrays[0]
        if len({array.shape for array in arrays}) > 1:
            raise NotInvertible
        return self.split.coordinates(arrays)

    def of_first_form(self, row: Rows) -> Residues:
        """Return residues that the first form sees as this row."""
        return self.joined([row] * len(self.forms)).ravel()

    def charpoly(self) -> Residues:
        return self.joined([form.charpoly() for form in self.forms]).ravel()

    def squarefree_part(self, repeated: bool = False) -> tuple[Residues, int]:
        """Return the product of the distinct or the repeated factors, and the count of roots."""
        parts, counts = zip(*(form.squarefree_part(repeated) for form in self.forms), strict=True)
        return self.joined(parts)[0] % self.prime, min(counts)


class Reductions:
    """This reduces B modulo any primes. `shared` is an exact multiplier that serves them all."""

    def __init__(
        self, matrix: CoefficientOperator, shared: Multiplier | None, splits: bool
    ) -> None:
        self.n, self.r, self.shared, self._splits = matrix.n, matrix.field.degree, shared, splits
        self._modulus = matrix.field.defining_polynomial
        if shared is None:
            self._places, self._entries = _entries(matrix)

    def at(self, primes: list[int], lengths: list[int]) -> Iterator[Reduction]:
        """Yield the reduction modulo each prime that allows one.

        If the lengths of the Krylov sequences are known, they all share each product.
        """
        if self.shared is not None:
            rings = [FloatRing(prime) for prime in primes]
            ahead = krylov_sequences(self.shared, [*rings], lengths)[::-1] if lengths else []
            for prime, ring in zip(primes, rings, strict=True):
                form = _form(ring, self.shared, lengths, ahead.pop() if ahead else None)
                yield Reduction(prime, ring, [form], None)
            return
        entries = self._entries
        rows = (
            entries.residues(primes) if isinstance(entries, Limbs) else [entries[0]] * len(primes)
        )
        for prime, row in zip(primes, rows, strict=True):
            try:
                yield self._of_entries(prime, row, lengths)
            except NotInvertible:
                continue

    def _of_entries(self, prime: int, row: NDArray[np.number], lengths: list[int]) -> Reduction:
        split = Embeddings(self._modulus, prime) if self._splits else None
        split = split if split is not None and split.are_all else None
        ring: PrimeRing = FloatRing(prime)
        if self.r > 1 and split is None:
            modulus = np.array([c % prime for c in self._modulus])
            ring = ExtensionRing(prime, modulus, 2 * self.n + 2)
        forms, width = [], self.r if split is None else 1
        for values in [row] if split is None else split.values(row):
            matrix = values
            if len(self._places) < self.n**2:
                matrix = np.zeros((self.n**2, width))
                matrix[self._places] = values.reshape(-1, width)
            multiplier = Multiplier(
                ring, ring.pack(matrix.astype(float, copy=False).reshape(self.n, -1))
            )
            forms.append(_form(ring, multiplier, lengths, None))
        return Reduction(prime, ring, forms, split)


def _entries(matrix: CoefficientOperator) -> tuple[NDArray[np.intp], NDArray[np.float64] | Limbs]:
    """Return the places that may be nonzero, and their coordinates side by side in one row."""
    if matrix.bits >= 52 and matrix.field.degree == 1:
        return np.arange(matrix.n**2), Limbs(matrix.coefficients[0])
    arrays = [conversion.to_array(each).ravel() for each in matrix.coefficients]
    places = np.flatnonzero(np.logical_or.reduce([array != 0 for array in arrays]))
    row = np.stack([array[places] for array in arrays], axis=1).reshape(1, -1)
    return places, row.astype(float) if matrix.bits < 52 else Limbs(integers_of(row))


def _form(
    ring: PrimeRing, multiplier: Multiplier, lengths: list[int], sequences: Rows | None
) -> PartialForm:
    form = PartialForm(ring, multiplier)
    if lengths and sequences is None:
        sequences = krylov_sequences(multiplier, [ring], lengths)[0]
    if sequences is None or not form.adopt(sequences, lengths):
        form.discover()
    return form
