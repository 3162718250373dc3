"""From one exact matrix to its proved chains: search, prove, and search harder if need be."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from typing import Any, NamedTuple, TypeVar

from jordan_fast._errors import InputError, ProofError
from jordan_fast._exact.chains import (
    Chain,
    Decomposition,
    block_matrix,
    charpoly_of,
    minpoly_of,
    starts_of,
)
from jordan_fast._exact.fields import Matrix, Poly
from jordan_fast._exact.scaled import ScaledMatrix
from jordan_fast._limits import check_memory
from jordan_fast._modular.images import ModularMatrix
from jordan_fast._modular.one_prime import chains_modulo, small_chains
from jordan_fast._modular.primes import PrimeStream
from jordan_fast._modular.search import Search
from jordan_fast._modular.workers import Workers, local_workers
from jordan_fast._progress import Report, reporting
from jordan_fast._proof.basis import prove_basis, prove_structure
from jordan_fast._proof.stripping import padded, stripped_unit_vector
from jordan_fast._proof.walks import Refuted
from jordan_fast._threads import ThreadPool, one_blas_thread, thread_count

T = TypeVar("T")

_ROUNDS = 9  # the last one asks 257 primes to agree
_BLAS_SIZE = 24
_HELPED_SIZE = 300


class Settings(NamedTuple):
    charpoly: Poly | None = None
    threads: int | None = None
    executor: Any = None
    progress: Report | bool | None = None


def decompose(matrix: ScaledMatrix, settings: Settings) -> Decomposition:
    def prove(chains: list[Chain], report: Report) -> Decomposition:
        form = block_matrix(matrix.field, chains)
        chains = _complete(matrix, chains, form)
        with ExitStack() as stack:
            helper = None
            if matrix.n >= _HELPED_SIZE and thread_count(settings.threads) > 1:
                helper = stack.enter_context(closing(ThreadPool(1)))
            basis = prove_basis(matrix, chains, form, report, helper)
        return Decomposition(matrix, chains, basis, form)

    return _solve(matrix, settings, prove, certify=True)


def structure(matrix: ScaledMatrix, settings: Settings, certify: bool = True) -> list[Chain]:
    def prove(chains: list[Chain], report: Report) -> list[Chain]:
        if certify:
            chains = _complete(matrix, chains, None)
            prove_structure(matrix, chains, report)
        return chains

    return _solve(matrix, settings, prove, certify)


def _solve(
    matrix: ScaledMatrix,
    settings: Settings,
    prove: Callable[[list[Chain], Report], T],
    certify: bool,
) -> T:
    threads = thread_count(settings.threads)
    check_memory(64 * matrix.n**2 * matrix.field.degree)
    with ExitStack() as stack:
        report = stack.enter_context(reporting(settings.progress))
        if matrix.n * matrix.field.degree >= _BLAS_SIZE:
            stack.enter_context(one_blas_thread())
        reason = ""
        for chains in _candidates(matrix, settings._replace(threads=threads), report, certify):
            try:
                result = prove(chains, report)
            except Refuted as refutation:
                reason = str(refutation)
                continue
            if settings.charpoly is not None and settings.charpoly != charpoly_of(
                matrix.field, chains
            ):
                raise InputError(
                    "charpoly= is not the characteristic polynomial of this matrix; "
                    "correct it, or leave it out and it will be found"
                )
            return result
    raise ProofError.of_a_fault(reason)


def _candidates(
    matrix: ScaledMatrix, settings: Settings, report: Report, certify: bool
) -> Iterator[list[Chain]]:
    field = matrix.field
    if matrix.n == 0 or field.characteristic:
        report("generators", 0, 1)
        yield chains_modulo(matrix, certify) if matrix.n else []
        return
    if certify and settings.executor is None and (chains := small_chains(matrix)):
        report("generators", 1, None)
        yield chains
    modular, primes = ModularMatrix(matrix), PrimeStream(matrix, at_random=not certify)
    known = None if settings.charpoly is None else [f for f, _ in field.factor(settings.charpoly)]
    for attempt in range(_ROUNDS):
        # The workers stop before the proof starts: it should have the cores to itself.
        with closing(_workers(matrix, modular, primes, settings)) as workers:
            spare = 2**attempt if certify else 2 + min(matrix.bits // 64, 30)
            chains = Search(matrix, workers, report, certify).candidate(
                spare, known, quick=not attempt
            )
        yield chains
        primes.add_witness()


def _workers(
    matrix: ScaledMatrix, modular: ModularMatrix, primes: PrimeStream, settings: Settings
) -> Workers:
    if settings.executor is None:
        return local_workers(modular, primes, settings.threads or 1)
    from jordan_fast._modular.remote import remote_workers  # slow to import

    return remote_workers(matrix, modular, primes, settings.executor, settings.threads or 1)


def _complete(matrix: ScaledMatrix, chains: list[Chain], form: Matrix | None) -> list[Chain]:
    """Give a generator to each chain that the primes left without."""
    if all(chain.generator for chain in chains):
        return chains
    is_in_form, completed = form == matrix.exact, []
    for c, (chain, start) in enumerate(zip(chains, starts_of(chains), strict=False)):
        if chain.generator:
            completed.append(chain)
        elif is_in_form or len(chains) == 1:
            completed.append(chain._replace(generator=padded(matrix, [0] * start + [1])))
        else:
            rest = minpoly_of(matrix.field, chains[:c] + chains[c + 1 :])
            completed.append(chain._replace(generator=stripped_unit_vector(matrix, rest)))
    return completed
