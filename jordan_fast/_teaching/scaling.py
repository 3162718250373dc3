"""Scale a chain so that it is pleasant to go on with."""

from __future__ import annotations

from jordan_fast._domains.content import content_of
from jordan_fast._linalg.types import Scalar
from jordan_fast._results.output.document import math
from jordan_fast._teaching.algebra import Vector
from jordan_fast._teaching.shortening import shortened
from jordan_fast._teaching.steps import Eigenvalue, Found, Work


def _divisor(work: Work, chain: list[Vector]) -> Scalar:
    """Choose, of 1 and the eigenvector's entries, the divisor that leaves least to write."""
    flat = [x for vector in chain for x in vector]

    def with_content(unit: Scalar) -> Scalar:
        inverse = 1 / unit
        return unit * content_of([x * inverse for x in flat])

    def length(divisor: Scalar) -> int:
        inverse = 1 / divisor
        return sum(len(work.write(x * inverse).text) for x in flat)

    units = [work.field(1), *[x for x in chain[0] if x != 0][:6]]
    return min(map(with_content, units), key=length)


def scaled(work: Work, eigenvalue: Eigenvalue, chain: list[Vector]) -> Found:
    """Scale a chain. It comes with its eigenvector last, and is returned with it first."""
    divisor = _divisor(work, chain[::-1]) if work.scales else work.field(1)
    divisor = -divisor if divisor == -1 else divisor
    if divisor != 1:
        work.begin("scale", "Scale the chain")
        work.say(
            "Any nonzero multiple of a chain is a chain. Divide all its vectors by {}.", divisor
        )
        work.warn_of_dividing([divisor])
        chain = [[x / divisor for x in vector] for vector in chain]
        for k, vector in enumerate(chain):
            work.show(math("g_{}", k), vector)
    chain = shortened(work, eigenvalue, chain, work.chains_of(eigenvalue))
    return Found(eigenvalue, chain[::-1], divisor)
