"""Expression trees pass to and from SymPy here, which is imported on first use."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from types import ModuleType
from typing import TYPE_CHECKING, Protocol, TypeGuard

from flint import fmpq, fmpq_mat

from jordan_fast import InputError, LimitError
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.errors import excerpt, require
from jordan_fast._runtime.limits import MAX_NESTING
from jordan_fast._runtime.time_limits import stoppable

if TYPE_CHECKING:
    from sympy import Expr
    from sympy import Matrix as SympyMatrix
    from sympy.polys.matrices import DomainMatrix

    from jordan_fast._notation import crootof, unevaluated
else:
    defer(globals(), "jordan_fast._notation", "crootof", "unevaluated")  # they import SymPy


class _Entries(Protocol):
    def nrows(self) -> int: ...
    def ncols(self) -> int: ...
    def entries(self) -> Sequence[object]: ...


def load_sympy() -> ModuleType:
    return require("sympy", "sympy")


def is_sympy_matrix(value: object) -> TypeGuard[SympyMatrix]:
    """Tell whether a value is one of SymPy's matrices, without importing SymPy."""
    return getattr(type(value), "is_Matrix", False) is True


def is_sympy_expression(value: object) -> TypeGuard[Expr]:
    """Tell whether a value is one of SymPy's scalars or polynomials, without importing SymPy."""
    return hasattr(type(value), "is_Rational") and not is_sympy_matrix(value)


def rational_to_sympy(sympy: ModuleType, value: fmpq) -> Expr:
    p, q = int(value.p), int(value.q)
    return sympy.Integer(p) if q == 1 else sympy.Rational.from_coprime_ints(p, q)


def node_to_sympy(node: Node) -> Expr:
    sympy = load_sympy()
    functions = {"add": sympy.Add, "mul": sympy.Mul, "pow": sympy.Pow}

    def build(node: Node) -> Expr:
        if node.op == "number":
            return rational_to_sympy(sympy, node.args[0])
        if node.op == "name":
            return node.args[2] if node.args[2:] else sympy.Symbol(node.args[0])
        if node.op == "call":
            return getattr(sympy, node.args[0])(build(node.args[1]))
        if node.op in ("branch", "discriminant"):
            coefficients = [build(c) for c in node.args[0].args]
            if node.op == "discriminant":
                return unevaluated.Discriminant(*coefficients)
            return unevaluated.IndexedRoot(node.args[1], *coefficients[:-1])
        if node.op == "root":
            return crootof.from_index(*node.args)
        function = functions.get(node.op) or getattr(sympy, node.op)
        if node.op in ("re", "im"):  # SymPy would expand them at great length
            return function(build(node.args[0]), evaluate=False)
        return function(*map(build, node.args)) if node.args else function

    return build(node)


def to_sympy(value: object) -> Expr:
    """Return an element of any of the core's fields as a SymPy expression."""
    return (
        rational_to_sympy(load_sympy(), value)
        if isinstance(value, fmpq)
        else node_to_sympy(tree.shown(value))
    )


def integers_in_sympy(value: object) -> DomainMatrix | None:
    """Return what a SymPy matrix of integers holds, which is far quicker to read than it is."""
    held = getattr(value, "_rep", None) if is_sympy_matrix(value) else None
    return held if held is not None and held.domain.is_ZZ else None


def _fractions_to_sympy(matrix: fmpq_mat) -> SympyMatrix:
    """Fill the table in which SymPy keeps fractions. Its constructor would cancel each again."""
    sympy, (height, width) = load_sympy(), (matrix.nrows(), matrix.ncols())
    table = enumerate(stoppable(matrix.tolist()))
    rows = {i: kept for i, row in table if (kept := {j: x for j, x in enumerate(row) if x})}
    is_whole = all(x.q == 1 for row in rows.values() for x in row.values())
    domain = sympy.ZZ if is_whole else sympy.QQ
    if domain.dtype is not fmpq:
        for row in stoppable(rows.values()):
            for j, x in row.items():
                row[j] = domain(int(x.p)) if is_whole else domain(int(x.p), int(x.q))
    return sympy.polys.matrices.DomainMatrix(rows, (height, width), domain).to_Matrix()


def matrix_to_sympy(matrix: _Entries) -> SympyMatrix:
    if type(matrix) is fmpq_mat:
        return _fractions_to_sympy(matrix)
    return load_sympy().Matrix(
        matrix.nrows(), matrix.ncols(), list(map(to_sympy, stoppable(matrix.entries())))
    )


def sympy_to_node(value: Expr, read_float: Callable[[Expr], int | fmpq], depth: int = 0) -> Node:
    """Return the tree of a SymPy number. `read_float` gives the value of a Float inside it."""
    if depth > 3 * MAX_NESTING:
        raise LimitError(f"the expression is nested more than {MAX_NESTING} deep; simplify it")
    kind = type(value).__name__
    if value.is_Rational:
        return tree.number(fmpq(int(value.p), int(value.q)))
    if value.is_Float:
        return tree.number(read_float(value))
    if kind in ("ImaginaryUnit", "Pi"):
        return tree.PI if kind == "Pi" else tree.IMAGINARY_UNIT
    if kind in ("cos", "sin") and value.is_number and value.has(load_sympy().atan):
        return _of_arctangents(
            kind, value.args[0], partial(sympy_to_node, read_float=read_float, depth=depth + 1)
        )
    if kind in ("Add", "Mul", "Pow", "exp", "cos", "sin", "tan", "re", "im"):
        parts = tuple(sympy_to_node(part, read_float, depth + 1) for part in value.args)
        return Node(kind.lower(), parts)
    if kind == "ComplexRootOf":
        coefficients = tuple(
            fmpq(int(c.p), int(c.q)) for c in value.poly.monic().all_coeffs()[::-1]
        )
        return Node("root", (coefficients, crootof.index_of(coefficients, value)))
    if kind == "AlgebraicNumber":
        return sympy_to_node(value.as_expr(), read_float, depth + 1)
    if kind in ("GoldenRatio", "TribonacciConstant"):
        return sympy_to_node(value.rewrite(load_sympy().sqrt), read_float, depth + 1)
    if kind == "RootSum" and value.poly.domain.is_ZZ:
        terms = (value.fun(root) for root in value.poly.all_roots(radicals=False))
        return Node("add", tuple(sympy_to_node(term, read_float, depth + 1) for term in terms))
    if kind == "Exp1":
        return Node("exp", (tree.number(1),))
    if _is_unknown(value):
        return symbol_node(value)
    if kind in tree.CALLS and len(value.args) == 1:
        return Node("call", (kind, sympy_to_node(value.args[0], read_float, depth + 1)))
    if kind in _RECIPROCALS:
        inverse = getattr(load_sympy(), _RECIPROCALS[kind])(*value.args, evaluate=False)
        return tree.power(sympy_to_node(inverse, read_float, depth + 1), -1)
    if kind == "IndexedRoot":
        lower = (sympy_to_node(part, read_float, depth + 1) for part in value.args[1:])
        return Node("branch", (Node("list", (*lower, tree.number(1))), int(value.args[0]), tree.X))
    shown = excerpt(str(value))
    if kind in ("NaN", "Infinity", "NegativeInfinity", "ComplexInfinity"):
        raise InputError(f"{shown} is not a finite number")
    raise InputError(
        f"{shown} is not a number or a function that we can read; "
        "put a symbol in its place, and substitute it into the result"
    )


_RECIPROCALS = {
    "sec": "cos",
    "csc": "sin",
    "cot": "tan",
    "sech": "cosh",
    "csch": "sinh",
    "coth": "tanh",
}


def _of_arctangents(kind: str, angle: Expr, read: Callable[[Expr], Node]) -> Node:
    """Rewrite exp(i atan(y)) as (1 + i y) / sqrt(1 + y^2). Roots of matrices have such angles."""
    sympy, factors = load_sympy(), []
    for term in sympy.Add.make_args(angle):
        share, rest = term.as_coeff_Mul(rational=True)
        if isinstance(rest, sympy.atan) and rest.args[0].is_real:
            unit = (1 + sympy.I * rest.args[0]) / sympy.sqrt(1 + rest.args[0] ** 2)
            factors.append(Node("pow", (read(unit), read(share))))
        else:
            factors.append(Node("exp", (read(sympy.I * term),)))
    turn = tree.mul(factors)
    sign, scale = (
        (1, [tree.number(tree.HALF)])
        if kind == "cos"
        else (-1, [tree.number(-tree.HALF), tree.IMAGINARY_UNIT])
    )
    return tree.mul([*scale, tree.add([turn, tree.mul([tree.number(sign), tree.power(turn, -1)])])])


def _is_unknown(value: Expr) -> bool:
    """Tell whether this is a symbol, or what SymPy knows as little of: k[0], q(t) and its
    derivatives.
    """
    kind = type(value).__name__
    if kind == "Derivative":
        return _is_unknown(value.expr)
    is_undefined = type(type(value)).__name__ == "UndefinedFunction"
    return bool(
        value.is_commutative
        and (value.is_Symbol or is_undefined or kind in ("Indexed", "MatrixElement"))
    )


def symbol_node(symbol: Expr) -> Node:
    plain = tree.name(str(symbol))
    is_plain = symbol == load_sympy().Symbol(plain.args[0])
    return plain if is_plain else Node("name", (*plain.args, symbol))
