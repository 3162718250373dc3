"""A matrix with square roots is D B D^-1, for a positive diagonal D and a B with fewer of them.

B comes from rewriting each entry by an identity, so it is exact. This check guards that rewriting
by other means: d_i B[i, j] - A[i, j] d_j is enclosed in a ball, which must hold zero.
"""

from __future__ import annotations

import random
from collections.abc import Sequence

from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.precise import acb
from jordan_fast._expressions.tree import Node
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable

_BITS = 256
_RANDOM = random.SystemRandom()


def check_scaling(given: Sequence[Node], scaled: Sequence[Node], squares: Sequence[int]) -> None:
    """Raise Refuted unless A D = D B at a random point. The entries are listed row by row."""
    roots = [Node("pow", (tree.number(square), tree.number(tree.HALF))) for square in squares]
    zero = tree.number(0)
    for place, (a, b) in enumerate(stoppable(zip(given, scaled, strict=True))):
        if a == zero and b == zero:
            continue
        i, j = divmod(place, len(squares))
        gap = tree.add([tree.mul([a, roots[j]]), tree.mul([tree.number(-1), roots[i], b])])
        point = {name: acb(_RANDOM.uniform(0.5, 1)) for name in tree.names_in(gap)}
        if not enclose(gap, point, _BITS).contains(0):
            raise Refuted("an entry of the scaled matrix is wrong")
