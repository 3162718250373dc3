"""The Jordan-Chevalley decomposition is A = S + N: S semisimple, N nilpotent, and S N = N S.

Both lie over the field of the entries, even if the eigenvalues do not. On a chain of the factor f
and the size l, A acts as x does modulo f^l. There S is the one polynomial s with

    s = x modulo f,    f(s) = 0 modulo f^l,

which Newton's iteration finds. For f = x^2 + 1 and l = 2, it is s = (x^3 + 3 x) / 2. So N is known
in the basis P, and one solve brings it back.
"""

from __future__ import annotations

from jordan_fast._forms.eigenchains import chain_coordinates
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain, by_factor, starts_of
from jordan_fast._linalg.field import Field, Piece
from jordan_fast._linalg.subspaces import assembled
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import (
    ColumnSums,
    check_nilpotent_block,
    check_nilpotent_part,
    must_hold,
)
from jordan_fast._runtime.time_limits import checkpoint


def jordan_chevalley(decomposition: Decomposition) -> tuple[Matrix, Matrix]:
    """Return S and N, as new dense n x n matrices."""
    field, n = decomposition.matrix.field, decomposition.matrix.n
    matrix = decomposition.matrix.exact
    if all(chain.size == 1 for chain in decomposition.chains):
        nilpotent = field.matrix(n, n)
    else:
        basis, blocks = decomposition.P, _nilpotent_blocks(decomposition)
        image = exact.product(basis, assembled(field, n, n, blocks))  # this is N P
        nilpotent = exact.divide_right(image, basis)
        with must_hold():
            ColumnSums(field, basis).check_product(blocks, image)
            check_nilpotent_part(matrix, basis, image, nilpotent)
            for chain, (block, _, _) in zip(decomposition.chains, blocks, strict=True):
                check_nilpotent_block(field, chain, block)
    return matrix - nilpotent, nilpotent


def _nilpotent_blocks(decomposition: Decomposition) -> list[Piece]:
    """Return the diagonal blocks of P^-1 N P: one for each chain, in their order."""
    field, chains = decomposition.matrix.field, decomposition.chains
    starts, blocks = starts_of(chains), list[Piece]()
    for factor, numbers in by_factor(chains):
        # The polynomial of the longest chain serves the shorter ones too.
        nilpotent = field.poly([0, 1]) - _semisimple_part(field, factor, chains[numbers[0]].size)
        for c in numbers:
            span = range(starts[c], starts[c + 1])
            blocks.append((_action_on(field, chains[c], nilpotent), span, span))
    return sorted(blocks, key=lambda piece: piece[1][0])


def _action_on(field: Field, chain: Chain, polynomial: Poly) -> Matrix:
    """Return the matrix of q(A) on a chain's columns of P, for the polynomial q."""
    x, factor = field.poly([0, 1]), chain.factor
    images = []
    for j in reversed(range(chain.size)):
        checkpoint()
        level = polynomial * factor**j
        images += [level * x**k for k in range(factor.degree())]
    return chain_coordinates(field, chain, images)


def _semisimple_part(field: Field, factor: Poly, size: int) -> Poly:
    """Return the root of f modulo f^size that is x modulo f. Each step doubles the power of f."""
    modulus, root = factor**size, field.poly([0, 1])

    def at_root(polynomial: Poly) -> Poly:
        value = field.poly([])
        for coefficient in reversed(polynomial.coeffs()):
            checkpoint()
            value = (value * root + field.poly([coefficient])) % modulus
        return value

    while (value := at_root(factor)).degree() >= 0:
        _, inverse_slope, _ = at_root(factor.derivative()).xgcd(modulus)
        root = (root - value * inverse_slope) % modulus
    return root
