"""P and J go to SymPy here, on request in square roots, or with columns of length 1."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.parts import Part
from jordan_fast._domains.numbers.square_roots import in_square_roots
from jordan_fast._domains.numbers.surds import square_root
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.layout import Layout
from jordan_fast._linalg.dense import entries_of
from jordan_fast._linalg.types import Readable, Scalar
from jordan_fast._notation.sympy_trees import load_sympy, node_to_sympy, to_sympy
from jordan_fast._runtime.time_limits import stoppable

if TYPE_CHECKING:
    from sympy import Expr, Matrix


def to_matrices(
    layout: Layout, normalize: bool, radicals: bool, row_squares: Sequence[int] = ()
) -> tuple[Matrix, Matrix]:
    """Return P and J. Each row of P is multiplied by the root of its square, if there are any."""
    if normalize:
        layout.field.require_complex("a vector over a finite field has no length to normalize")
    sympy, n, P = load_sympy(), layout.n, layout.P
    write = _with_radicals if radicals else to_sympy
    basis, form = (
        sympy.Matrix(n, n, [*map(write, stoppable(entries_of(m)))]) for m in (P, layout.J)
    )
    for i, square in enumerate(stoppable(row_squares)):
        basis[i, :] *= node_to_sympy(square_root(square))
    weights = row_squares or [1] * n
    for block in layout.positions if normalize else ():
        span = range(block.start, block.start + block.width)
        squares = [_square_of_length(P, j, basis[:, j], radicals, weights) for j in span]
        is_known = all(square.is_number for square in squares)
        largest = max(squares, key=lambda x: abs(x.evalf(30))) if is_known else sympy.Max(*squares)
        basis[:, span.start : span.stop] /= sympy.sqrt(largest)
    return basis, form


def _square_of_length(
    basis: Readable, j: int, written: Matrix, radicals: bool, weights: Sequence[int]
) -> Expr:
    column = [basis[i, j] for i in range(basis.nrows())]
    if all(
        isinstance(x, AlgebraicNumber) and x.is_real and not isinstance(x, Part) for x in column
    ):
        return (_with_radicals if radicals else to_sympy)(
            sum(x * x * w for x, w in zip(column, weights, strict=True))
        )
    return load_sympy().expand(sum(x * x.conjugate() for x in written))


def _with_radicals(value: Scalar | int) -> Expr:
    if isinstance(value, Part) and (whole := value._whole)._field.degree in (4, 8):
        if in_square_roots(tuple(whole.minpoly.coeffs()), whole.index):
            own = in_square_roots(tuple(value.minpoly.coeffs()), value.index)
            return node_to_sympy(own or value._node())
    old = tree.shown(value)
    new = _rewritten(old)
    return node_to_sympy(old) if new == old else load_sympy().expand(node_to_sympy(new))


def _rewritten(node: Node) -> Node:
    if node.op == "root":
        return in_square_roots(*node.args) or node
    if node.op == "branch" and len(c := node.args[0].args) == 5 and c[1] == c[3] == tree.number(0):
        inner, outer = (tree.number(1 if bit else -1) for bit in divmod(node.args[1], 2))
        middle = tree.mul([tree.number(-tree.HALF), c[2]])
        square = tree.difference(tree.power(middle, 2), c[0])
        radicand = tree.add([middle, tree.mul([inner, tree.power(square, tree.HALF)])])
        return tree.mul([outer, tree.power(radicand, tree.HALF)])
    if node.op == "name":
        return node
    return Node(node.op, tuple(_rewritten(x) if isinstance(x, Node) else x for x in node.args))
