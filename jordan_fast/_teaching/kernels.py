"""The textbook's method counts the blocks from ranks, and takes chains from kernels of powers."""

from __future__ import annotations

from itertools import pairwise

from jordan_fast._domains.content import without_content
from jordan_fast._results.output.document import Table, math
from jordan_fast._teaching.algebra import GrowingLU, Vector, kernel, shifted, unit_vector
from jordan_fast._teaching.scaling import scaled
from jordan_fast._teaching.steps import Eigenvalue, Work

PLAN = (
    "The plan: for each eigenvalue, the ranks of the powers of {} give the sizes of its blocks. "
    "Then each chain starts from its top, which lies in the kernel of one power and not in that of "
    "the power before."
)


def all_chains(work: Work) -> None:
    for eigenvalue in work.eigenvalues:
        powers = _powers(work, eigenvalue)
        kernels = [list(map(without_content, kernel(work.field, power))) for power in powers]
        counts = _count_blocks(work, eigenvalue, [len(own) for own in kernels])
        work.begin("kernels", "The kernels of the powers")
        for k, own in enumerate(kernels[1:], 1):
            work.say(
                "Row reduction gives these columns as a basis of {}.",
                math("K_{} = ker {}", k, work.minus(eigenvalue.value, k)),
            )
            work.show_columns(math("K_{}", k), own)
            if work.field.parameters:
                work.warn_of_dividing(GrowingLU(work.field, work.n, powers[k]).divisors)
        for size in reversed(range(1, len(kernels))):
            for _ in range(counts[size - 1]):
                _next_chain(work, eigenvalue, size, kernels)


def _powers(work: Work, eigenvalue: Eigenvalue) -> list[list[Vector]]:
    work.begin("powers", "The powers")
    work.say(
        f"The eigenvalue {{}} has multiplicity {eigenvalue.multiplicity}. Take powers of {{}} "
        f"until the rank has fallen from {work.n} to {work.n - eigenvalue.multiplicity}.",
        eigenvalue.value,
        work.minus(eigenvalue.value),
    )
    powers = [[unit_vector(work.field, work.n, j) for j in range(work.n)]]
    for k in range(1, eigenvalue.longest + 1):
        powers.append([shifted(work.columns, eigenvalue.value, own) for own in powers[-1]])
        work.show_columns(work.minus(eigenvalue.value, k), powers[-1])
    return powers


def _count_blocks(work: Work, eigenvalue: Eigenvalue, nullities: list[int]) -> list[int]:
    """Return the number of blocks of each size, from 1 on."""
    at_least = [b - a for a, b in pairwise(nullities)]
    counts = [a - b for a, b in pairwise([*at_least, 0])]
    work.begin("ranks", "The table of ranks")
    work.say(
        "At the power k, the rank of {} falls by one for each block of size k or more.",
        math("{}^k", work.minus(eigenvalue.value)),
    )
    header = [
        "k",
        "rank",
        "dimension of the kernel",
        "blocks of size k or more",
        "blocks of size k",
    ]
    rows = enumerate(zip(nullities[1:], at_least, counts, strict=True), 1)
    work.add(Table(header, [[*map(str, (k, work.n - row[0], *row))] for k, row in rows]))
    sizes = [str(size) for size, count in enumerate(counts, 1) for _ in range(count)][::-1]
    blocks = (
        f"blocks of sizes {', '.join(sizes)}" if sizes[1:] else f"one block, of size {sizes[0]}"
    )
    work.say(f"So {{}} has {blocks}.", eigenvalue.value)
    return counts


def _next_chain(work: Work, eigenvalue: Eigenvalue, size: int, kernels: list[list[Vector]]) -> None:
    taken = [chain[size - 1] for chain in work.chains_of(eigenvalue)]
    lu = GrowingLU(work.field, work.n, [*kernels[size - 1], *taken])
    j, top = next((j, top) for j, top in enumerate(kernels[size], 1) if lu.append(top))
    work.begin("chain", f"A chain of length {size}")
    avoided = ["the columns of {}"] * (size > 1)
    avoided += ["the earlier chains' vectors at this height"] * bool(taken)
    work.say(
        f"Start from column {j} of {{}}"
        + (f", which is independent of {' and '.join(avoided)}" if avoided else "")
        + ("." if size == 1 else ". Multiply down to the eigenvector."),
        math("K_{}", size),
        *[math("K_{}", size - 1)] * (size > 1),
    )
    work.show_chain(eigenvalue, chain := work.chain_from(eigenvalue, top))
    work.chains.append(scaled(work, eigenvalue, chain))
