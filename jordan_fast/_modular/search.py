"""Combine primes into candidates for the chains, each more cautious than the last."""

from __future__ import annotations

from contextlib import closing
from itertools import chain

from jordan_fast._errors import ProofError
from jordan_fast._exact.chains import Chain
from jordan_fast._exact.fields import QQ, Poly, product_of_powers
from jordan_fast._exact.scaled import ScaledMatrix, over_one_denominator
from jordan_fast._modular.choice import chains_of, from_echelon
from jordan_fast._modular.factors import Radical, from_one_prime
from jordan_fast._modular.images import Factors, Image, Request, Shape
from jordan_fast._modular.reconstruction import Reconstruction
from jordan_fast._modular.workers import Workers
from jordan_fast._progress import Report


class Search:
    """Without `with_generators`, the chains have only their factors and sizes."""

    def __init__(
        self, matrix: ScaledMatrix, workers: Workers, report: Report, with_generators: bool = True
    ) -> None:
        self._matrix, self._workers, self._report = matrix, workers, report
        self._with_generators = with_generators
        scout = None
        while scout is None:
            self._check_budget()
            primes = workers.primes.take(1)
            self._reductions = list(workers.matrix.reduce(primes, []))
            scout = next(workers.matrix.read(Request([]), primes, iter(self._reductions)), None)
        self._scout = scout
        self._lengths = sorted(self._reductions[0].form.degrees, reverse=True)

    def candidate(self, spare: int, factors: list[Poly] | None, quick: bool) -> list[Chain]:
        """Chains that `spare` more primes than necessary agree on, trying `factors` first.

        The generators that `from_echelon` rules out are left empty.
        """
        field = self._matrix.field
        if factors is None and field is QQ and quick:
            factors = from_one_prime(self._matrix, self._scout)
        chains = None if factors is None else self._chains(factors, spare, tentative=True)
        while chains is None:
            factors = [f for f, _ in field.factor(self._radical(spare))]
            chains = self._chains(factors, spare, tentative=False)
            spare += 1
        return chains

    def _check_budget(self) -> None:
        """The answer is made of minors of powers of B; only a fault outlasts their size."""
        matrix, field = self._matrix, self._matrix.field
        used = self._workers.primes.used
        if used > 4096:
            height = 0 if field is QQ else max(c.height_bits() for c in field.modulus.coeffs())  # type: ignore[attr-defined]
            if used > 4096 + (matrix.n * field.degree) ** 2 * (matrix.bits + height + 20):
                raise ProofError.of_a_fault("the residues do not settle")

    def _radical(self, spare: int) -> Poly:
        radical, request = Radical(self._matrix, spare), Request(self._lengths)
        radical.add(self._scout)
        with closing(self._workers.batches(request)) as batches:
            for batch in batches:
                for image in batch:
                    if len(image.residues) > radical.length:
                        self._workers.trust(request, image)
                    radical.add(image)
                self._report("eigenvalues", self._workers.primes.used, None)
                if (found := radical.settle()) is not None:
                    return found
                self._check_budget()
        raise AssertionError("unreachable")

    def _chains(self, factors: list[Poly], spare: int, tentative: bool) -> list[Chain] | None:
        """None if the factors are wrong. Tentative ones get no benefit of the doubt."""
        matrix, workers = self._matrix, self._workers
        polynomials = [product_of_powers(matrix.field, [(f, 1) for f in factors]), *factors]
        values = [c for f in polynomials for c in matrix.scaled_coefficients(f)]
        guess = Factors(*over_one_denominator(matrix.field, values), [f.degree() for f in factors])
        length = (sum(guess.degrees) + 1) * matrix.field.degree
        request = Request(self._lengths, guess, self._with_generators)
        tally = _Tally(matrix, spare)
        with closing(workers.batches(request)) as batches:
            scouted = workers.matrix.read(
                request, [self._reductions[0].prime], iter(self._reductions)
            )
            for batch in batches:
                for image in chain(scouted, batch):
                    if image.shape is not None:
                        if tally.shape is not None and image.shape > tally.shape:
                            workers.trust(request, image)
                        tally.add(image)
                    elif len(image.residues) >= (1 if tentative else length):
                        workers.trust(request, image)
                        return None
                self._report("generators", workers.primes.used, None)
                if tally.settle():
                    return tally.chains(factors)
                self._check_budget()
        raise AssertionError("unreachable")


class _Tally:
    """The images of the best shape seen so far."""

    def __init__(self, matrix: ScaledMatrix, spare: int) -> None:
        self._matrix, self._spare = matrix, spare
        self.shape: Shape | None = None

    def add(self, image: Image) -> None:
        if self.shape is None or (image.shape is not None and image.shape > self.shape):
            self.shape, self._layout = image.shape, image.residues.shape
            self._generators = Reconstruction(len(image.residues), self._spare, with_lll=True)
        if image.shape == self.shape and image.residues.shape == self._layout:
            self._generators.add(image.prime, image.residues)

    def settle(self) -> bool:
        return self.shape is not None and self._generators.settle()

    def chains(self, factors: list[Poly]) -> list[Chain]:
        vectors = [_flatten(v, self._matrix.field.degree) for v in self._generators.vectors]
        sizes = self.shape.sizes if self.shape else ()
        served = from_echelon([f.degree() for f in factors], sizes)
        return chains_of(factors, sizes, vectors, served)


def _flatten(vector: list[int], r: int) -> list[int]:
    return vector if r == 1 else [x for s in range(r) for x in vector[s::r]]
