"""Wiedemann's sequences give the simple part g of a sparse matrix's polynomial.

Let h be the minimal polynomial of the factors that have their chains. Then g annihilates every
sequence u . B^k h(B) w, and so the shortest recurrence of 2 deg g terms divides g. For most u and w
it is g. Over Q or a number field, the exact g takes as many primes as Hadamard's bound asks for.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

from flint import fmpq, fmpz_mat

from jordan_fast._engine.evidence.candidate import Inquiry
from jordan_fast._kernels.bit_wiedemann import BitSequence
from jordan_fast._kernels.wiedemann import Sequence
from jordan_fast._linalg.arithmetic import with_scaled_roots
from jordan_fast._linalg.field import Factors
from jordan_fast._linalg.modular.bounds import BoundedPolynomial, charpoly_bits
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.reductions import Residues
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.residue_fields import Embedded, ResidueField, interpolated
from jordan_fast._operators.sparse.sequences import Batch, batches
from jordan_fast._proof.recurrences import NewChallenge, Recurrence
from jordan_fast._proof.simple_part import Image, SimplePart
from jordan_fast._runtime.errors import Refuted

_USELESS_BATCHES = 4  # in a row, after which the kernels must be at fault


class WiedemannWitness:
    """The evidence that `BySimplePart` asks for."""

    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry = inquiry

    def recurrences(
        self, part: SimplePart, new_challenge: NewChallenge
    ) -> Generator[Recurrence, None, None]:
        """Yield recurrences with their certificates. Each is worked out only when it is read."""
        sequences = _Sequences.of(part)
        for batch in sequences.batches():
            challenge, sequence = list(new_challenge()), sequences.stripped(batch)
            probes, starts = map(batch.by_lane, sequence.vectors())
            sequence.strip(batch.vector(part.large.field.integer_coordinates(challenge)[0]))
            terms = batch.by_lane(sequence.terms(2 * part.degree))
            for k, lane in enumerate(batch.lanes):
                polynomial = batch.recurrence(k, terms[k])
                yield Recurrence(lane, polynomial, terms[k], probes[k], starts[k])

    def exact_factors(self, part: SimplePart, image: Image) -> Factors:
        """Return the irreducible factors of g."""
        whole = image.polynomial
        if isinstance(image.residues, Embedded):
            whole = self._lifted(part, image.residues.prime)
        self._inquiry.report("factoring", 0, 1)
        return self._inquiry.irreducibles.factor(whole)

    def _lifted(self, part: SimplePart, reserved: int) -> Poly:
        """Return g exactly, from primes other than the one at which the proof will check it."""
        large, pool, sequences = part.large, self._inquiry.pool, _Sequences.of(part)
        field, pattern = large.field, large.matrix
        # As g divides det(x - B), the bound on that polynomial holds for it too.
        bits = charpoly_bits(pattern.width, pattern.rows, pattern.columns, large.sizes)
        lift = BoundedPolynomial(field.defining_polynomial, part.degree, bits)
        length = field.degree * (part.degree + 1)  # of the residues of all of g, and not a divisor

        def images() -> Generator[list[tuple[int, int, Residues]], None, None]:
            useless = 0
            with pool.imap(
                sequences.divisors, sequences.batches(), ahead=pool.count + 1
            ) as results:
                for _, divisors in results:
                    pairs = [(p, row) for p, row in interpolated(divisors) if p != reserved]
                    full = [(prime, 0, row) for prime, row in pairs if len(row) == length]
                    useless = 0 if full else useless + 1
                    if useless > _USELESS_BATCHES:
                        return
                    yield full
                    self._report(lift)

        coordinates = lift_images(images(), lambda _: lift)
        if coordinates is None:
            raise Refuted("the primes have run out")
        self._report(lift)
        whole = field.poly(map(field.element, coordinates))
        return field.poly(with_scaled_roots(whole, fmpq(1, large.denominator)))

    def _report(self, lift: BoundedPolynomial) -> None:
        self._inquiry.report("polynomial", int(min(lift.bits, lift.needed)), int(lift.needed))


class _KnownFactor(NamedTuple):
    """A factor of h, for B = D A."""

    lower: fmpz_mat  # the coordinates of its lower coefficients, times the denominator
    denominator: int
    power: int


class _Sequences(NamedTuple):
    """The sequences of the large diagonal blocks that are stripped of the known factors."""

    part: SimplePart
    known: list[_KnownFactor]

    @classmethod
    def of(cls, part: SimplePart) -> _Sequences:
        known = []
        for component in part.known_in_large:
            coefficients = with_scaled_roots(component.factor, part.large.denominator)
            lower, denominator = part.large.field.integer_coordinates(coefficients[:-1])
            known.append(_KnownFactor(lower, denominator, int(component.sizes[0])))
        return cls(part, known)

    def batches(self) -> Iterator[Batch]:
        large = self.part.large
        return batches(large, large.fingerprint, math.prod(f.denominator for f in self.known))

    def stripped(self, batch: Batch) -> Sequence | BitSequence:
        """Return a sequence whose vector is h(B) w, in every lane of the batch."""
        sequence = batch.sequence()
        for lower, denominator, power in self.known:
            residues = batch.vector(lower, denominator)
            for _ in range(power):
                sequence.strip(residues)
        return sequence

    def divisors(self, _: Operator, batch: Batch) -> list[tuple[ResidueField, Poly]]:
        """Return each lane of a batch with its recurrence, which is g or else divides it."""
        terms = batch.by_lane(self.stripped(batch).terms(2 * self.part.degree))
        return [(lane, batch.recurrence(k, terms[k])) for k, lane in enumerate(batch.lanes)]
