"""Gram-Schmidt gives a normal matrix orthogonal eigenvectors, within the field of its entries.

Eigenvectors of different eigenvalues are orthogonal anyway. So it is enough to make the chains of
each irreducible factor orthogonal to each other, whole chain against whole chain. Since A is
normal, the orthogonal projection on a chain's span commutes with A. So what is left of another
chain, after that projection is subtracted, is still a chain.

Nothing is scaled to length 1, which would need square roots. Parameters are taken to be real, and
to keep clear of branch cuts: with sqrt(a) or log(a) among the entries, a is taken to be positive.
"""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast import InputError
from jordan_fast._domains.content import without_content
from jordan_fast._domains.functions.field import in_one_field
from jordan_fast._domains.functions.generators import is_algebraic, is_radical
from jordan_fast._domains.functions.signs import is_somewhere_real
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.precise import precision
from jordan_fast._expressions.tree import Node, node_of
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import by_factor, starts_of
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.subspaces import side_by_side, submatrix
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.derived import check_orthogonal_chains, must_hold
from jordan_fast._proof.supplied import check_similar
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint

_BALL_BITS = 256


def normal(matrix: Operator) -> Operator:
    """Return a normal matrix over a field that holds its conjugates. Refuse any other matrix."""
    matrix.field.require_complex('basis="orthogonal" needs complex numbers; leave out the modulus')
    try:
        adjoint = _adjoint(matrix.field, matrix.exact)
    except InputError:  # some conjugate lies outside the field
        matrix, adjoint = _with_conjugates_adjoined(matrix)
    if exact.product(matrix.exact, adjoint) != exact.product(adjoint, matrix.exact):
        raise InputError(
            'basis="orthogonal" needs a normal matrix, such as a symmetric, Hermitian or unitary '
            "one, and here A A^H differs from A^H A; leave it out"
        )
    return matrix


def orthogonal_basis(decomposition: Decomposition, metric: Matrix | None = None) -> Decomposition:
    """Return the proved form of a matrix from `normal`, with a P whose chains are orthogonal.

    With a `metric` G, the inner product is x^H G y, and the matrix must be normal in that.
    """
    matrix, chains, old_basis = decomposition.matrix, decomposition.chains, decomposition.P
    field, starts = matrix.field, starts_of(chains)
    parts = [field.matrix(matrix.n, 0)]
    for _, numbers in by_factor(chains):
        spans = [range(starts[c], starts[c + 1]) for c in numbers]
        blocks = [submatrix(field, old_basis, None, span) for span in spans]
        parts += _gram_schmidt(field, blocks, metric)
    basis = side_by_side(field, parts)
    chain_of_column = [c for c, chain in enumerate(chains) for _ in range(chain.length)]
    with must_hold():
        check_similar(field, matrix.exact, basis, decomposition.J)
        gram = exact.product(_dual(field, basis, metric), basis)
        check_orthogonal_chains(gram, chain_of_column)
    return Decomposition(matrix, chains, basis, decomposition.J)


def _dual(field: EntryField, columns: Matrix, metric: Matrix | None) -> Matrix:
    """Return the rows that take the inner product with each of some columns."""
    adjoint = _adjoint(field, columns)
    return adjoint if metric is None else exact.product(adjoint, metric)


def _gram_schmidt(
    field: EntryField, blocks: Sequence[Matrix], metric: Matrix | None
) -> list[Matrix]:
    """Return each block of columns less its projections on the blocks before it.

    The projection on a block C is C D, for the dual rows D = (C^H C)^-1 C^H.
    """
    orthogonal, duals = [blocks[0]], list[Matrix]()
    for block in blocks[1:]:
        adjoint = _dual(field, orthogonal[-1], metric)
        duals.append(exact.solve(exact.product(adjoint, orthogonal[-1]), adjoint))
        rest = block
        for earlier, dual in zip(orthogonal, duals, strict=True):
            rest = rest - exact.product(earlier, exact.product(dual, rest))
        shortened = without_content(rest.entries())
        orthogonal.append(field.matrix(rest.nrows(), rest.ncols(), shortened))
    return orthogonal


# Complex conjugates


def is_hermitian(field: EntryField, matrix: Matrix) -> bool:
    """Tell whether a matrix of complex numbers is its own conjugate transpose."""
    try:
        return _adjoint(field, matrix) == matrix
    except InputError:  # some conjugate lies outside the field, and so is no entry
        return False


def _adjoint(field: EntryField, matrix: Matrix) -> Matrix:
    """Return the conjugate transpose. Raises InputError if that is not over the field."""
    transposed = matrix.transpose()
    if field.is_real:
        return transposed
    entries = _conjugates(field, transposed.entries())
    return field.matrix(transposed.nrows(), transposed.ncols(), entries)


def _conjugates(field: EntryField, values: Sequence[Scalar]) -> list[Scalar]:
    if field.parameters or field.degree == 1:
        return _conjugates_by_trees(field, values)
    # In a number field, the conjugate of the generator settles all the others.
    (generator,) = _conjugates_by_trees(field, [field.element([0, 1])])
    powers, conjugates = [generator**k for k in range(field.degree)], []
    for value in values:
        checkpoint()
        terms = (power * c for power, c in zip(powers, field.coordinates(value), strict=True))
        conjugates.append(sum(terms, field(0)))
    return conjugates


def _conjugates_by_trees(field: EntryField, values: Sequence[Scalar]) -> list[Scalar]:
    _, conjugates = in_one_field([_conjugate_tree(node_of(value)) for value in values])
    return field.express(conjugates)


def _with_conjugates_adjoined(matrix: Operator) -> tuple[Operator, Matrix]:
    """Return the matrix over the field of its entries and their conjugates, and its adjoint."""
    n, trees = matrix.n, [node_of(entry) for entry in matrix.exact.entries()]
    field, values = in_one_field([*trees, *map(_conjugate_tree, trees)])
    moved = operator_of(field, field.matrix(n, n, values[: n * n]))
    moved.labels = matrix.labels
    return moved, field.matrix(n, n, values[n * n :]).transpose()


def _conjugate_tree(node: Node) -> Node:
    """Return the tree of the complex conjugate, for real values of the parameters.

    By Schwarz's reflection, conj f(z) = f(conj z) unless z is on a branch cut of f.
    """
    checkpoint()
    if is_algebraic(node):
        _, (value,) = QQ.compositum([node])
        return node_of(value.conjugate()) if isinstance(value, AlgebraicNumber) else node
    if node.op in ("name", "re", "im"):
        return node
    if node.op == "call" and node.args[0] == "conjugate" and not tree.names_in(node):
        return node_of(node.args[1])
    if is_radical(node):
        # Conjugation does not commute with a root on its branch cut, which a formula may reach.
        radicand, exponent = node.args
        is_root = exponent.args[0].q > 1
        if is_root and _conjugate_tree(radicand) != radicand:
            raise InputError(
                'basis="orthogonal" cannot conjugate a root of an expression that is not real; '
                "leave it out, or give any parameters values"
            )
    if not _may_be_on_a_cut(node):
        reflected = _reflected(node)
        looks_real = node.op in ("pow", "call") and reflected == node
        if looks_real and tree.names_in(node) and is_somewhere_real(node) is False:
            raise InputError(
                f'basis="orthogonal" cannot conjugate {excerpt(to_text(node))}, which lies on a '
                "branch cut; write it with I, or give its parameters values"
            )
        return reflected
    if is_radical(node) and node.args[1].args[0].q == 2 and _is_negative(node.args[0]):
        return tree.mul([tree.number(-1), node])  # it is imaginary
    return Node("call", ("conjugate", node))


def _reflected(node: Node) -> Node:
    """Return the same operation, on the conjugates of its arguments."""
    return Node(node.op, tuple(_conjugate_tree(x) if isinstance(x, Node) else x for x in node.args))


def _may_be_on_a_cut(node: Node) -> bool:
    """Tell whether a power or a function of a constant may be on its cut, as log(-2) is."""
    if node.op == "pow":
        if is_radical(node) and node.args[1].args[0].q == 1:
            return False
        node = Node("call", ("log", node.args[0]))  # which has the cut of every such power
    if node.op != "call" or tree.names_in(node):
        return False
    reflected = _reflected(node)
    with precision(_BALL_BITS):
        value = enclose(node, {}, _BALL_BITS)
        jump = value.conjugate() - enclose(reflected, {}, _BALL_BITS)
        # A ball that straddles the cut is as wide as the jump, and so fails this too.
        return not abs(jump) * 2 ** (_BALL_BITS // 2) <= abs(value)


def _is_negative(real_constant: Node) -> bool:
    """Tell whether a ball shows that a real number is below zero."""
    with precision(_BALL_BITS):
        return bool(enclose(real_constant, {}, _BALL_BITS).real < 0)
