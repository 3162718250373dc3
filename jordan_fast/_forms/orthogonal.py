"""A normal matrix has an orthogonal basis of eigenvectors, which is found within its own field.

Different roots have orthogonal eigenvectors anyway. So it is enough to make the cyclic subspaces of
each factor orthogonal, and the complement of one is invariant because A is normal.
"""

from __future__ import annotations

from collections.abc import Callable

from jordan_fast import InputError
from jordan_fast._domains.content import without_content
from jordan_fast._domains.functions.field import in_one_field
from jordan_fast._domains.functions.generators import is_algebraic, is_radical
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.chains import by_factor, starts_of
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import check_orthogonal_chains, must_hold
from jordan_fast._proof.supplied import check_similar


def _mirrored(node: Node) -> Node:
    """Return the tree of the complex conjugate, for real values of the parameters."""
    if is_algebraic(node):
        (value,) = QQ.compositum([node])[1]
        return tree.node_of(value.conjugate()) if isinstance(value, AlgebraicNumber) else node
    if node.op == "name":
        return node
    if is_radical(node) and node.args[1].args[0].q > 1 and _mirrored(node.args[0]) != node.args[0]:
        raise InputError('basis="orthogonal" cannot conjugate a root of a formula; give values')
    return Node(node.op, tuple(_mirrored(x) if isinstance(x, Node) else x for x in node.args))


def _adjoint(field: EntryField) -> Callable[[Matrix], Matrix]:
    def conjugates(values: list[Scalar]) -> list[Scalar]:
        if not field.parameters and field.degree > 1:  # the generator's image settles the rest
            (image,) = field.express(
                in_one_field([_mirrored(tree.node_of(field.element([0, 1])))])[1]
            )
            powers = [image**k for k in range(field.degree)]
            return [
                sum(p * c for p, c in zip(powers, field.coordinates(x))) + field(0) for x in values
            ]
        return field.express(in_one_field([_mirrored(tree.node_of(x)) for x in values])[1])

    def adjoint(matrix: Matrix) -> Matrix:
        flipped = matrix.transpose()
        if field.is_real:
            return flipped
        return field.matrix(flipped.nrows(), flipped.ncols(), conjugates(list(flipped.entries())))

    return adjoint


def normal(matrix: Operator) -> Operator:
    """Return a normal matrix over a field that holds its conjugates, and refuse any other."""
    matrix.field.require_complex('basis="orthogonal" needs complex numbers; leave out the modulus')
    try:
        adjoint = _adjoint(matrix.field)(matrix.exact)
    except InputError:
        nodes, n, labels = [*map(tree.node_of, matrix.exact.entries())], matrix.n, matrix.labels
        field, values = in_one_field([*nodes, *map(_mirrored, nodes)])
        matrix = operator_of(field, field.matrix(n, n, values[: n * n]))
        matrix.labels, adjoint = labels, field.matrix(n, n, values[n * n :]).transpose()
    if matrix.exact * adjoint != adjoint * matrix.exact:
        raise InputError(
            'basis="orthogonal" needs a normal matrix, such as a symmetric, Hermitian or unitary '
            "one, and here A A^H differs from A^H A; leave it out"
        )
    return matrix


def orthogonal_basis(found: Decomposition) -> Decomposition:
    field, n, starts = found.matrix.field, found.matrix.n, starts_of(found.chains)
    adjoint, old, columns = _adjoint(field), found.P, list[Scalar]()
    for _, own in by_factor(found.chains):
        done: list[tuple[Matrix, Matrix]] = []
        for c in own:
            chain = field.submatrix(old, range(n), range(starts[c], starts[c + 1]))
            for earlier, dual in done:  # the projection commutes with A, so chains stay chains
                chain = chain - earlier * (dual * chain)
            chain = _with_short_entries(field, chain) if done else chain
            if c != own[-1]:
                done.append((chain, (adjoint(chain) * chain).solve(adjoint(chain))))
            columns += chain.transpose().entries()
    basis = field.matrix(n, n, columns).transpose()
    owners = [c for c, chain in enumerate(found.chains) for _ in range(chain.length)]
    with must_hold():
        check_similar(field, found.matrix.exact, basis, found.J)
        check_orthogonal_chains(adjoint(basis) * basis, owners)
    return Decomposition(found.matrix, found.chains, basis, found.J)


def _with_short_entries(field: EntryField, chain: Matrix) -> Matrix:
    return field.matrix(chain.nrows(), chain.ncols(), without_content(list(chain.entries())))
