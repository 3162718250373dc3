"""The canonical generator of each packed chain, by the rule of the kernels' `canonical` module.

Take the reduced echelon basis of W_l, the kernel of f(A)^l, in the order of its pivots. The
generators of size l are the first of those vectors that are independent of W_(l-1) and of the
chains chosen so far. So P does not depend on the random Krylov sequences, nor on packing.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._linalg.packed.a_steps import PackedForm
from jordan_fast._linalg.packed.b_steps import Layer
from jordan_fast._linalg.packed.gauss_jordan import Echelon, Pivots
from jordan_fast._linalg.packed.krylov import Action
from jordan_fast._linalg.packed.matrices import product, unit_rows


def any_generators(form: PackedForm, layers: Sequence[Layer], d: int) -> Iterator[PackedMatrix]:
    """Yield each layer's generators as they come, one in each row, for a factor of degree d.

    They depend on the random sequences, so they serve only where no result shows them.
    """
    for layer in layers:
        yield form.vectors(layer.top_levels.take(range(0, layer.top_levels.height, d)))


def echelon_generators(form: PackedForm, layers: Sequence[Layer], d: int) -> Iterator[PackedMatrix]:
    """Yield each layer's canonical generators, one in each row, for a factor of degree d."""
    dimension = sum(layer.lower.height + layer.top_levels.height for layer in layers)
    span = Echelon(form.basis.ring, dimension, form.basis.width)
    for layer in layers:
        span.extend(form.vectors(layer.lower))
        top_levels = form.vectors(layer.top_levels)
        pivots = span.reduce(top_levels)  # they are now the new vectors of W_l's echelon basis
        order, chain_count = np.argsort(pivots), top_levels.height // d
        if d == 1 or chain_count == 1:
            yield top_levels.take(order[:chain_count])
        else:
            # A generator v brings A v, ..., A^(d-1) v with it. To see which candidates those
            # cover, write A on the candidates, modulo the span. Coordinates stand at the pivots.
            candidates = top_levels.take(order)
            images = product(candidates, form.action.matrix)
            span.eliminate(images)
            on_candidates = Action(images.take_columns(pivots[order]))
            yield candidates.take(_cyclic_generators(on_candidates, d))
        if layer is not layers[-1]:
            span.adopt(top_levels, pivots)


def _cyclic_generators(action: Action, d: int) -> list[int]:
    """Return the j for which e_j is outside the Krylov spaces of all earlier unit vectors.

    The matrix has an irreducible minimal polynomial of degree d. So each such space has dimension
    d, and lies either inside the sum of the earlier ones or meets it only in zero.
    """
    n = action.matrix.height
    span = Echelon(action.matrix.ring, n, n)
    chosen: list[int] = []
    outside: Pivots = np.arange(n)  # the unit vectors that the span does not hold
    batch_size = 1
    while len(outside):
        batch, outside = np.split(outside, [min(batch_size, (n - span.rank) // d)])
        sequences = action.by_sequence(unit_rows(action.matrix, batch.tolist()), d)
        is_new = span.extend(sequences)[::d] >= 0
        chosen += batch[is_new].tolist()
        batch_size = 2 * int(np.count_nonzero(is_new))
        remainders = unit_rows(action.matrix, outside.tolist())
        span.eliminate(remainders)
        outside = outside[np.array(remainders.nonzero_rows(), np.intp)]
    return chosen
