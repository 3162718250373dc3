"""The solvers' costs are made of these estimates, in seconds. Only their ratios matter."""

from __future__ import annotations

from collections.abc import Iterable

from jordan_fast._engine.solver import Job
from jordan_fast._operators.dense.packed import PackedOperator
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import MAX_SIZE


def krylov_form(job: Job) -> float:
    """Estimate the paper's steps on the dense matrix, modulo one prime."""
    n, r, bits = job.n, job.field.degree, job.field.characteristic.bit_length()
    if n > MAX_SIZE:
        return 1e9  # the last resort, which explains why it cannot be done
    if job.dense_kind is PackedOperator:
        planes = 2 if job.field.characteristic == 3 else r
        entry = tuning.PACKED_ENTRY_SECONDS + tuning.PACKED_SECONDS * n * planes
        return tuning.MULTIMODULAR_SECONDS + entry * n * n * planes
    ring = r * r * (1 + bits // 26) ** 3 if bits else r
    memory = 1 + (n / tuning.ROOMY_ROWS) ** 6 * r**3
    return (tuning.DENSE_SECONDS * n + tuning.ENTRY_SECONDS) * n * n * ring * memory


def sequences(job: Job, degree: int) -> float:
    """Estimate one batch of Wiedemann's sequences, whose recurrences have this degree."""
    field = job.field
    is_in_lanes = not field.characteristic or (field.degree == 1 and field.characteristic < 2**25)
    step = (job.nonzeros + 2 * job.n + 8 * degree) * (1 if is_in_lanes else 6 * field.degree)
    return tuning.SPARSE_SECONDS + 2 * degree * step * tuning.LANES_SECONDS


def polynomial(job: Job, degree: int) -> float:
    """Estimate all the batches that an exact factor of this degree takes."""
    batches = 0 if job.field.characteristic else degree * job.field.degree / tuning.ROOTS_IN_A_BATCH
    return sequences(job, degree) * (1 + batches)


def eliminations(job: Job, factors: Iterable[tuple[int, int]]) -> float:
    """Estimate the sparse LUs and their proofs, for factors of these degrees and multiplicities."""
    products = tuning.USUAL_FILL * job.nonzeros if job.lu_products is None else job.lu_products
    entries, total = job.nonzeros + job.n, 0.0
    for degree, multiplicity in factors:
        width = degree * job.field.degree
        total += tuning.SPARSE_SECONDS + tuning.SPARSE_ENTRY_SECONDS * entries * width
        total += tuning.LU_SECONDS * products * width**3
        total += tuning.CHAIN_ENTRY_SECONDS * job.n * degree * multiplicity * width
    return total


def dense_generators(job: Job) -> float:
    """Estimate the generators modulo one prime. An echelon basis of many chains costs extra."""
    return krylov_form(job) * (1 + 3 * job.most_blocks / job.n)


def known_chains(job: Job) -> float:
    """Estimate the proof of the wanted chains, as far as their multiplicities are known."""
    wanted = job.wanted or ()
    columns = sum(f.degree() * k for f, k in job.multiplicities if k > 1 and f in wanted)
    return tuning.CHAIN_ENTRY_SECONDS * job.n * columns * job.field.degree


def dense_primes(degree: int) -> float:
    """Estimate the primes that the generators take, for factors up to this degree."""
    return tuning.USUAL_PRIMES / 4 + degree**2 / 8


def exact_chain(job: Job, length: int, bits: int) -> float:
    """Estimate one chain of a dense matrix in exact arithmetic. Each step adds an entry's bits."""
    return tuning.DENSE_SECONDS * (length * job.n * job.field.degree * (1 + bits / 20)) ** 2 / 4
