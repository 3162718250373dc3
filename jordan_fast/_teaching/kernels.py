"""The textbook's method counts the blocks from ranks, and takes chains from kernels of powers."""

from __future__ import annotations

from itertools import islice, pairwise

from jordan_fast._results.output.document import Math, Sentence, Table
from jordan_fast._teaching.chains import eigenvectors, show_descent, simplest
from jordan_fast._teaching.notation import applying, counted, in_prose, raised, symbol
from jordan_fast._teaching.rows import Named, show_independence, show_kernel
from jordan_fast._teaching.search import Eigenvalue
from jordan_fast._teaching.steps import Page
from jordan_fast._teaching.work import Work


def plan(page: Page, shift: Math) -> None:
    page.say(
        "For each eigenvalue, the ranks of the powers of {} give the sizes of its blocks. The top "
        "of a chain then comes from the kernel of the power that matches its length.",
        shift,
    )


def all_chains(work: Work) -> None:
    for eigenvalue in work.eigenvalues:
        if eigenvalue.multiplicity == 1:
            _simple_eigenvalue(work, eigenvalue)
            continue
        kernels = _kernels(work, eigenvalue)
        for size in _block_sizes(work, eigenvalue, list(map(len, kernels))):
            _next_chain(work, eigenvalue, size, kernels[size - 1])


def _simple_eigenvalue(work: Work, eigenvalue: Eigenvalue) -> None:
    work.page.begin("kernels", "The eigenvalue {}", work.write(eigenvalue.value))
    work.page.say("Its algebraic multiplicity is 1, so it needs just one eigenvector.")
    shifted = next(work.powers(work.columns, eigenvalue))
    ((name, vector),) = show_kernel(work, work.minus(eigenvalue.value), shifted, "v b", [])
    work.save(eigenvalue, [vector], [name])


def _kernels(work: Work, eigenvalue: Eigenvalue) -> list[list[Named]]:
    page, shift, known = work.page, work.minus(eigenvalue.value), list[Named]()
    page.begin("kernels", "The eigenvalue {}", work.write(eigenvalue.value))
    page.say(
        f"Its algebraic multiplicity is {eigenvalue.multiplicity}. So take powers of {{}} until "
        f"the kernel has dimension {eigenvalue.multiplicity}.",
        shift,
    )
    powers = islice(work.powers(work.columns, eigenvalue), eigenvalue.longest)
    return [
        show_kernel(work, raised(shift, k), power, "u y", known)
        for k, power in enumerate(powers, 1)
    ]


def _block_sizes(work: Work, eigenvalue: Eigenvalue, nullities: list[int]) -> list[int]:
    page, value, k = work.page, work.write(eigenvalue.value), symbol(work.page.letter("k j m"))
    at_least = [b - a for a, b in pairwise([0, *nullities])]
    counts = [a - b for a, b in pairwise([*at_least, 0])]
    page.begin("ranks", "The blocks of the eigenvalue {}", value, level=2)
    page.explain(
        "From one power to the next, the kernel gains a dimension for each block that is not yet "
        "used up. So the gain at the power {} is the number of blocks of size {} or more.",
        k,
        k,
    )
    titles = [
        "power {}",
        "rank",
        "dimension of the kernel",
        "blocks of size {} or more",
        "blocks of size {}",
    ]
    header = [Sentence(title, [k] * title.count("{}")) for title in titles]
    rows = enumerate(zip(nullities, at_least, counts, strict=True), 1)
    page.add(Table(header, [[*map(str, (j, work.n - row[0], *row))] for j, row in rows]))
    sizes = [size for size, count in enumerate(counts, 1) for _ in range(count)][::-1]
    page.say(
        f"The geometric multiplicity of {{}} is {nullities[0]}, the dimension of the first kernel. "
        f"It has {counted(len(sizes), 'block')}, of {'sizes' if sizes[1:] else 'size'} "
        f"{in_prose(sizes)}.",
        value,
    )
    return sizes


def _next_chain(work: Work, eigenvalue: Eigenvalue, size: int, basis: list[Named]) -> None:
    page, shift = work.page, work.minus(eigenvalue.value)
    earlier = eigenvectors(work, eigenvalue)
    chains = [(own, work.chain_from(eigenvalue, own.vector)) for own in basis]
    top, chain = simplest(work, [pair for pair in chains if work.is_new(eigenvalue, pair[1], size)])
    another = "Another" if size in work.sizes_of(eigenvalue) else "A"
    title = f"{another} chain of length {size} for the eigenvalue {{}}"
    page.begin("chain", title, work.write(eigenvalue.value), level=2)
    if size == 1:
        page.say(
            f"This is a single eigenvector{', which must be a new one' if earlier else ''}. "
            "Take it from the basis of {}.",
            applying("ker", shift),
        )
    else:
        page.say(
            "Its top must lie in {} but not in {}"
            + (", and lead to a new eigenvector" if earlier else "")
            + ". Take {}, and multiply down to the eigenvector.",
            applying("ker", raised(shift, size)),
            applying("ker", raised(shift, size - 1)),
            top.name,
        )
    names = work.save(eigenvalue, chain)
    page.show(names[-1], top.name, work.vector(top.vector))
    show_descent(work, eigenvalue, chain, names)
    if size > 1:
        page.explain("The last vector is not zero, so the top was outside the smaller kernel.")
    if earlier:
        show_independence(work, Named(names[0], chain[0]), earlier)
