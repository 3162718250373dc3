"""These are the constants and the functions that a number may be written with, in any system."""

from __future__ import annotations

import re
from collections.abc import Sequence

from flint import fmpq

from jordan_fast import InputError
from jordan_fast._domains.numbers.polynomials import polynomial_of
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.arithmetic import monic
from jordan_fast._runtime.errors import Reason, excerpt
from jordan_fast._runtime.limits import MAX_TOWER_DEGREE

E = Node("exp", (tree.number(1),))
MINUS_ONE = tree.number(-1)
CONSTANTS = (
    dict.fromkeys(("I", "i", "j", "ⅈ"), tree.IMAGINARY_UNIT)
    | dict.fromkeys(("pi", "Pi", "π"), tree.PI)
    | dict.fromkeys(("True", "TRUE", "true"), tree.number(1))
    | dict.fromkeys(("False", "FALSE", "false"), tree.number(0))
)
NEVER_SYMBOLS = ("sqrt", "exp", "log", "ln", "cos", "sin", "tan", "cosh", "sinh", "tanh")

_ROOTS = {"sqrt": tree.HALF, "cbrt": fmpq(1, 3)}
_OPERATIONS = ("exp", "cos", "sin", "tan", "re", "im")
_WRAPPERS = ("s", "integer", "int64", "float64", "mpz", "fmpz", "mathrm")
_QUOTIENTS = ("fraction", "rational", "mpq", "fmpq")
_NOT_FINITE = ("nan", "inf", "infinity", "infty", "oo", "zoo", "na", "null", "none")
_SPELLINGS = {"ln": "log", "conj": "conjugate"} | {f"arc{f}": f"a{f}" for f in _OPERATIONS[1:4]}


def negative(node: Node) -> Node:
    return Node("mul", (MINUS_ONE, node))


def inverse(node: Node) -> Node:
    return Node("pow", (node, MINUS_ONE))


def power(base: Node, exponent: Node) -> Node:
    return Node("exp", (exponent,)) if base == E else Node("pow", (base, exponent))


def applied(name: str, arguments: Sequence[Node]) -> Node | None:
    """Return the tree of a function's value, or None if no such function takes these arguments."""
    function = _SPELLINGS.get(name.lower(), name.lower())
    match arguments:
        case [x] if function in _ROOTS:
            return tree.power(x, _ROOTS[function])
        case [x] if function in _OPERATIONS:
            return Node(function, (x,))
        case [x] if function in tree.CALLS:
            return Node("call", (function, x))
        case [x] if function in _WRAPPERS + _QUOTIENTS:
            return x
        case [x, y] if function in _QUOTIENTS:
            return Node("mul", (x, inverse(y)))
        case [x, index] if name == "root":
            return _root(x, index)
    return None


def _root(radicand: Node, index: Node) -> Node:
    """Return root(a, k), the k-th root of a, or root(f, k), root k of a polynomial in x."""
    if not tree.mentions(radicand, tree.X):
        return Node("pow", (radicand, inverse(index)))
    polynomial = polynomial_of(radicand, Tower(QQ).rational, QQ, MAX_TOWER_DEGREE)
    place = Tower(QQ).rational(index)
    if place.q != 1 or not 0 <= place < polynomial.degree():
        raise InputError("the roots of a polynomial of degree d are numbered from 0 to d - 1")
    if polynomial.gcd(polynomial.derivative()).degree():
        raise InputError("the polynomial in root() has a repeated root; divide it out")
    return Node("root", (tuple(monic(polynomial).coeffs()), int(place)))


def without_a_value(name: str, text: str) -> InputError:
    """Return the error for a name in this text that is neither a constant nor a parameter."""
    if name.lower() in _NOT_FINITE or text.lower() == "n/a":
        return InputError(f"{excerpt(text)} is not a finite number; replace it")
    remedy = ""
    if name in ("e", "E"):
        remedy = "for Euler's number write exp(1); "
    elif re.fullmatch("z[0-9]*", name):
        remedy = (
            "for an element of GF(q) pass field=q, whose z is a root of the Conway polynomial. "
            "A z copied from a result may be another, and needs as field= the fq_default_ctx of "
            "that result's own polynomial; "
        )
    return InputError(
        f"{excerpt(text)} is not a number: {excerpt(name)} is a symbol without a value; "
        f"{remedy}if it is a parameter, name it in parameters= or --parameters"
    )._because(Reason.UNDECLARED_NAME)
