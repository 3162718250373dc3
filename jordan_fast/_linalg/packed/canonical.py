"""Each packed chain gets its generator, by the rule that the kernels' `canonical` module states."""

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
    """Yield generators for each layer of a factor of degree d, where no result shows them."""
    for layer in layers:
        yield form.vectors(layer.tops.take(range(0, layer.tops.height, d)))


def echelon_generators(form: PackedForm, layers: Sequence[Layer], d: int) -> Iterator[PackedMatrix]:
    """Yield the generators of the rational form for each layer of a factor of degree d."""
    dimension = sum(layer.lower.height + layer.tops.height for layer in layers)
    kernel = Echelon(form.basis.ring, dimension, form.basis.width)
    for layer in layers:
        kernel.extend(form.vectors(layer.lower))
        pivots = kernel.reduce(tops := form.vectors(layer.tops))
        order = np.argsort(pivots)
        if d == 1 or tops.height == d:
            yield tops.take(order[: tops.height // d])
        else:
            candidates = tops.take(order)
            images = product(candidates, form.action.matrix)
            kernel.eliminate(images)
            yield candidates.take(_cyclic_choice(Action(images.take_columns(pivots[order])), d))
        if layer is not layers[-1]:
            kernel.adopt(tops, pivots)


def _cyclic_choice(action: Action, d: int) -> list[int]:
    """Return the unit vectors that earlier ones do not reach under the powers of a matrix."""
    count, chosen, together = action.matrix.height, list[int](), 1
    reached = Echelon(action.matrix.ring, count, count)
    left: Pivots = np.arange(count)
    while len(left):
        tried, left = np.split(left, [min(together, (count - reached.rank) // d)])
        orbits = action.by_sequence(unit_rows(action.matrix, tried.tolist()), d)
        new = tried[reached.extend(orbits)[::d] >= 0]
        chosen += new.tolist()
        together = 2 * len(new)
        rest = unit_rows(action.matrix, left.tolist())
        reached.eliminate(rest)
        left = left[np.array(rest.nonzero_rows(), np.intp)]
    return chosen
