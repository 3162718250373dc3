"""The Frobenius form has one companion block for each invariant factor, and each divides the next.

It follows from the chains of the irreducible factors. The largest invariant factor is the product
of each factor's longest chain, the next takes the second longest, and so on. Chains of coprime
factors join into one cyclic subspace, which the sum of their generators generates. For example:

    chains of x:      sizes 2, 1
    chains of x - 1:  size 1          invariant factors x and x^2 (x - 1)
"""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._linalg.chains import Chain, invariant_parts
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.sparse.base import as_dense
from jordan_fast._proof.basis import prove_cyclic_basis
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import must_hold
from jordan_fast._runtime.time_limits import checkpoint


def frobenius(matrix: Operator, chains: Sequence[Chain]) -> Decomposition:
    """Return the proved Frobenius form, from all the chains, with their generators, in block order.

    Each chain of the result has an invariant factor for its `factor`, and the size 1.
    """
    field, dense = matrix.field, as_dense(matrix)
    blocks = []
    for parts in invariant_parts(chains):
        checkpoint()
        invariant_factor = field.product_of_powers([(part.factor, part.size) for part in parts])
        blocks.append(Chain(invariant_factor, 1, dense.generator_of_sum(parts)))
    form = dense.form_of(blocks)
    with must_hold():
        basis = prove_cyclic_basis(dense, blocks, form)
    return Decomposition(matrix, blocks, basis, form)
