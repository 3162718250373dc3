"""The blocks of a matrix of polynomials on a locus, read off at a sample modulo a prime.

The sample is a guess, which `_proof/loci.py` checks. Mostly each eigenvalue has one block there, or
no more than it has around the locus, and then no exact elimination is needed.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, zip_longest

from flint import nmod_mat, nmod_poly

from jordan_fast import LimitError, ProofError
from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.varieties import polynomials as polys
from jordan_fast._domains.varieties.locus import Locus, Sample
from jordan_fast._domains.varieties.polynomials import Rows
from jordan_fast._engine import driver
from jordan_fast._forms.cases.eigenvalues import Spectrum, guards_of_blocks
from jordan_fast._forms.cases.strata import Blocks, Guard, Sizes, Stratum
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._operators.choice import operator_of
from jordan_fast._proof import loci
from jordan_fast._proof.loci import Start
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import checkpoint

SAMPLES = 20  # each is unlucky with a probability of some degree over 2^24
KRYLOV_ROWS = 7  # up to which one determinant for all eigenvalues is the guard of lowest degree


def sizes_of(chains: Sequence[Chain]) -> Sizes:
    sizes = []
    for factor, numbers in by_factor(chains):
        sizes += [[chains[c].size for c in numbers] for _ in range(factor.degree())]
    return sorted(sizes)


def invariant_degrees(sizes: Sizes) -> list[int]:
    """Return the degrees of the invariant factors, from the minimal polynomial down."""
    return [sum(level) for level in zip_longest(*sizes, fillvalue=0)]


def stratum_of(
    rows: Rows,
    factors: Sequence[Terms],
    locus: Locus,
    outer: Sequence[Sizes] = (),
    semisimple: Sequence[Terms] = (),
    shortcut: Callable[[Locus], Sizes | None] = lambda _: None,
) -> Stratum:
    """Return the proved blocks on a locus, and their guards.

    The eigenvalues are the roots of `factors`, whose initials are numbers. The `semisimple` ones
    have blocks of size 1 in general. `outer` has the sizes on some loci around this one. `shortcut`
    may know the sizes on a locus of points in some other way.
    """
    for sample in locus.first_samples(SAMPLES):
        with suppress(Refuted):
            loci.check_sample(locus, sample, factors)
            spectrum = _spectrum_modulo(sample.matrix(rows), sample.prime)
            sizes = _sizes_in(spectrum)
            degrees = invariant_degrees(sizes)
            # The degrees lie between those at the sample and those around the locus. One invariant
            # factor of degree n is the most that there can be.
            are_known = degrees in ([len(rows)], *map(invariant_degrees, outer))
            if not (are_known or locus.dimension) and (known := shortcut(locus)) is not None:
                return Stratum(locus, Blocks(known), [])
            guards = [[poly] for poly in loci.check_meetings(locus, sample, factors)]
            if len(sizes) == len(rows) or (are_known and not locus.dimension):
                return Stratum(locus, Blocks(sizes), guards)
            if len(degrees) == 1 and (path := _path_guard(locus, sample, rows)):
                guards += [] if any(poly.is_constant() for poly in path) else [path]
                return Stratum(locus, Blocks(sizes), guards)
            if len(rows) > KRYLOV_ROWS:
                with suppress(LimitError):  # an eigenvalue's relation may be what is too long
                    guards += guards_of_blocks(
                        locus, sample, rows, factors, semisimple, spectrum, are_known
                    )
                    return Stratum(locus, Blocks(sizes), guards)
            guards += _krylov_guards(locus, sample, rows, degrees, are_known)
            return Stratum(locus, Blocks(sizes), guards)
    raise ProofError.of_a_fault("no sample of a special case could be proved")


def meeting_guards(whole: Locus, factors: Sequence[Terms]) -> list[Terms]:
    """Return polynomials such that the roots of some distinct factors differ where none is zero."""
    for sample in whole.first_samples(SAMPLES):
        with suppress(Refuted):
            loci.check_sample(whole, sample, factors)
            return loci.check_meetings(whole, sample, factors)
    raise ProofError.of_a_fault("the eigenvalues meet at every sample")


def _spectrum_modulo(image: nmod_mat, prime: int) -> Spectrum:
    charpoly = image.charpoly()
    if image.minpoly() == charpoly:
        return [(part, [int(power)]) for part, power in charpoly.factor_squarefree()[1]]
    chains = driver.structure(operator_of(PrimeField(prime), image))
    spectrum = []
    for factor, numbers in by_factor(chains):
        assert isinstance(factor, nmod_poly)
        spectrum.append((factor, [chains[c].size for c in numbers]))
    return spectrum


def _sizes_in(spectrum: Spectrum) -> Sizes:
    return sorted(list(sizes) for part, sizes in spectrum for _ in range(part.degree()))


def _path_guard(locus: Locus, sample: Sample, rows: Rows) -> Guard:
    """Return the guard that keeps one block for each eigenvalue, if A is a chain of sites."""
    rows = locus.simplified_rows(rows)
    products = (loci.path_product(sample, rows, end) for end in (0, len(rows) - 1))
    return polys.distinct(filter(None, products))


def _krylov_guards(
    locus: Locus, sample: Sample, rows: Rows, degrees: list[int], are_known: bool
) -> list[Guard]:
    """Prove the degrees of the invariant factors, and return the guard that keeps them.

    Each determinant has harmless zeros too, but one more than the dimension mostly share none.
    """
    rows = locus.simplified_rows(rows)
    bases = _krylov_bases(sample.matrix(rows), degrees)
    first = next(bases)
    if not are_known:
        loci.check_invariant_degrees(locus, sample, rows, first)
    if not locus.dimension:
        return []
    guard = []
    for starts in chain([first], islice(bases, locus.dimension)):
        guard.append(loci.krylov_determinant(locus, sample, rows, starts))
        if guard[-1].is_constant():
            return []
    return [guard]


def _krylov_bases(image: nmod_mat, degrees: list[int]) -> Iterator[list[Start]]:
    """Yield vectors whose Krylov sequences of these lengths are a basis, the sparsest first."""
    n, source = image.nrows(), random.Random(0)
    units = [[int(i == j) for j in range(n)] for i in range(n)]
    ends_first = sorted(range(n), key=lambda i: min(i, n - 1 - i))  # as suits a band
    transposed = image.transpose()

    def extended(basis: list[list[int]], vector: list[int], length: int) -> list[list[int]] | None:
        checkpoint()
        row, longer = nmod_mat([vector], image.modulus()), list(basis)
        for _ in range(length):
            longer.append(list(map(int, row.entries())))
            row *= transposed
        return longer if nmod_mat(longer, image.modulus()).rank() == len(longer) else None

    def random_vectors() -> Iterator[list[int]]:
        for bound in range(1, 200):
            yield [source.randint(-bound, bound) for _ in range(n)]
        raise Refuted("the sample has other invariant factors")

    unused = [units[i] for i in ends_first]  # as a first vector
    while True:
        basis: list[list[int]] = []
        starts: list[Start] = []
        for length in degrees:
            sparse = units if starts else (unused.pop(0) for _ in range(len(unused)))
            for vector in chain(sparse, random_vectors()):
                if (longer := extended(basis, vector, length)) is not None:
                    basis = longer
                    starts.append((vector, length))
                    break
        yield starts
