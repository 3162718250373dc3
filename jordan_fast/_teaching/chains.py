"""How a chain is written down, by either method."""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._results.output.document import Math
from jordan_fast._teaching.algebra import Vector
from jordan_fast._teaching.notation import beside
from jordan_fast._teaching.rows import Named
from jordan_fast._teaching.search import Eigenvalue
from jordan_fast._teaching.work import Work


def show_descent(
    work: Work, eigenvalue: Eigenvalue, chain: Sequence[Vector], names: Sequence[Math]
) -> None:
    """Show the products that lead from a chain's top to its eigenvector, which comes first."""
    shift = work.minus(eigenvalue.value)
    for k in reversed(range(len(chain) - 1)):
        work.page.show(names[k], beside(shift, names[k + 1]), work.vector(chain[k]))


def eigenvectors(work: Work, eigenvalue: Eigenvalue) -> list[Named]:
    """Return the eigenvectors of the chains that have been kept."""
    kept = zip(work.names_of(eigenvalue), work.chains_of(eigenvalue), strict=True)
    return [Named(names[0], chain[0]) for names, chain in kept]


def simplest(
    work: Work, chains: Sequence[tuple[Named, list[Vector]]]
) -> tuple[Named, list[Vector]]:
    """Choose, of some vectors with their chains, the one that leaves least to write."""
    return min(chains, key=lambda pair: sum(work.length(x) for v in pair[1] for x in v))
