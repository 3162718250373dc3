"""The Frobenius form and the Jordan-Chevalley decomposition are found and proved here."""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._forms.eigenchains import chain_coordinates
from jordan_fast._linalg.arithmetic import put
from jordan_fast._linalg.chains import Chain, by_factor, starts_of
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.sparse.base import as_dense
from jordan_fast._proof.basis import prove_cyclic_basis
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import check_nilpotent_part, must_hold
from jordan_fast._values.handed_out import copy_of
from jordan_fast._values.matrix import divide_right


def frobenius(matrix: Operator, chains: Sequence[Chain]) -> Decomposition:
    """Return the Frobenius form. The k-th generators of all factors add up to that of one block."""
    field, groups = matrix.field, [indices for _, indices in by_factor(chains)]
    cyclic = []
    for k in reversed(range(max(map(len, groups), default=0))):
        parts = [chains[indices[k]] for indices in groups if k < len(indices)]
        invariant = field.product_of_powers([(part.factor, part.size) for part in parts])
        cyclic.append(Chain(invariant, 1, as_dense(matrix).generator_of_sum(parts)))
    form = as_dense(matrix).form_of(cyclic)
    with must_hold():
        return Decomposition(
            matrix, cyclic, prove_cyclic_basis(as_dense(matrix), cyclic, form), form
        )


def jordan_chevalley(found: Decomposition) -> tuple[Matrix, Matrix]:
    """Return S and N. On each chain S is s(A), where s = x modulo f and f(s) = 0 modulo f^l."""
    field, n, matrix = found.matrix.field, found.matrix.n, found.matrix.exact
    if all(chain.size == 1 for chain in found.chains):
        return copy_of(matrix), field.matrix(n, n)
    x, nilpotent_form = field.poly([0, 1]), field.matrix(n, n)
    starts = starts_of(found.chains)
    for factor, indices in by_factor(found.chains):
        rest = x - _semisimple_part(field, factor, found.chains[indices[0]].size)
        for c in indices:
            chain = found.chains[c]
            images = [
                rest * factor**j * x**k
                for j in reversed(range(chain.size))
                for k in range(factor.degree())
            ]
            for i, row in enumerate(chain_coordinates(field, chain, images).tolist(), starts[c]):
                for j, entry in enumerate(row, starts[c]):
                    put(nilpotent_form, i, j, entry)
    basis = found.P
    image = basis * nilpotent_form
    nilpotent = divide_right(image, basis)
    with must_hold():
        check_nilpotent_part(matrix, basis, image, nilpotent)
    return matrix - nilpotent, nilpotent


def _semisimple_part(field: Field, factor: Poly, size: int) -> Poly:
    """Return the root of f modulo f^size that is x modulo f, by Newton's iteration."""
    modulus, root = factor**size, field.poly([0, 1])

    def at_root(polynomial: Poly) -> Poly:
        value = field.poly([])
        for coefficient in reversed(polynomial.coeffs()):
            value = (value * root + field.poly([coefficient])) % modulus
        return value

    while (value := at_root(factor)).degree() >= 0:
        root = (root - value * at_root(factor.derivative()).xgcd(modulus)[1]) % modulus
    return root
