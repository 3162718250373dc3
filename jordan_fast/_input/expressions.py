"""Parse one number, as Python, SymPy, Sage, MATLAB, PARI, Mathematica or LaTeX would write it.

The text becomes a tree of the few operations in `_expressions.tree`. Nothing is evaluated as code.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import NoReturn

from flint import fmpq

from jordan_fast import InputError, LimitError
from jordan_fast._domains.numbers.polynomials import polynomial_of
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._input.decimals import UNSIGNED, Floats, read_decimal
from jordan_fast._linalg.arithmetic import monic
from jordan_fast._runtime.errors import Reason, excerpt
from jordan_fast._runtime.limits import MAX_TOWER_DEGREE, check_nesting

LOOK_ALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
    | dict.fromkeys("\u200b\ufeff")
    | {chr(0xFF0E + k): "./0123456789"[k] for k in range(12)}  # their full-width forms
)

_TOKEN = re.compile(
    rf"""(?:\s|\\[,;!: ]|\\(?:left|right|displaystyle)(?![a-z]))*
    (?: (?P<imaginary>{UNSIGNED}[ijIJ](?!\w)) | (?P<number>{UNSIGNED})
      | (?P<sign>\*\*|\\cdot|\\times|[-+*/^(){{}}\[\],·⋅×√%])
      | (?P<name>\\[A-Za-z]+|(?:(?:np|numpy|sp|sympy|math|cmath)\.)?[^\W\d]\w*)
      | (?P<end>\Z) | (?P<other>.) )""",
    re.VERBOSE | re.DOTALL,
)
_REPEATING = re.compile(r"\.[0-9]*+\([0-9]++\)")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_TIMES = ("*", r"\cdot", r"\times", "·", "⋅", "×")
_E = Node("exp", (tree.number(1),))
_CONSTANTS = (
    dict.fromkeys(("I", "i", "j", "ⅈ"), tree.IMAGINARY_UNIT)
    | dict.fromkeys(("pi", "Pi", "π"), tree.PI)
    | dict.fromkeys(("True", "TRUE", "true"), tree.number(1))
    | dict.fromkeys(("False", "FALSE", "false"), tree.number(0))
)
_ROOTS = {"sqrt": tree.HALF, "cbrt": fmpq(1, 3)}
_FUNCTIONS = ("exp", "cos", "sin", "tan", "re", "im")
_WRAPPERS = ("s", "integer", "int64", "float64", "mpz", "fmpz", "mathrm")
_QUOTIENTS = ("fraction", "rational", "mpq", "fmpq")
_NOT_FINITE = ("nan", "inf", "infinity", "infty", "oo", "zoo", "na", "null", "none")
_SPELLINGS = {
    "ln": "log",
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
    "conj": "conjugate",
}
_MINUS_ONE = tree.number(-1)

Names = Mapping[str, Node]
NO_NAMES: Names = MappingProxyType({})


def parse(
    text: str,
    floats: Floats | None,
    in_x: bool = False,
    names: Names = NO_NAMES,
    doubt: Callable[[str, str], None] | None = None,
) -> Node:
    """Parse an expression, which may use `names` and no others, and with `in_x` may be a polynomial
    in x. `doubt` is told where systems would read it differently.
    """
    parser = _Parser(text, floats, in_x, names)
    node = parser.sum()
    if parser.kind != "end":
        parser.fail()
    for reading, remedy in parser.doubts:
        if doubt is not None:
            doubt(reading, f"in {excerpt(text)}, {reading}; to settle it, {remedy}")
    return node


def _product(*factors: Node) -> Node:
    return Node("mul", factors) if len(factors) > 1 else factors[0]


def _inverse(node: Node) -> Node:
    return Node("pow", (node, _MINUS_ONE))


class _Parser:
    def __init__(self, text: str, floats: Floats | None, in_x: bool, names: Names) -> None:
        self._text, self._floats, self._in_x, self._names = text, floats, in_x, names
        self._tokens = _TOKEN.finditer(text if text.isascii() else text.translate(LOOK_ALIKES))
        self._depth = 0
        self.doubts: list[tuple[str, str]] = []
        self.kind, self.token = "", ""
        self._next()

    def _next(self) -> str:
        """Move on, and return the token that was current."""
        passed, match = self.token, next(self._tokens, None)
        self.kind = str(match.lastgroup) if match else "end"
        self.token = match[self.kind] if match else ""
        return passed

    def fail(self, reason: str = "") -> NoReturn:
        if self._text.strip() == ".":
            raise InputError(
                "'.' is not a number; if it is a zero, as GAP and R display one, write 0"
            )
        reason = reason or (
            "it ends too soon" if self.kind == "end" else f"{excerpt(self.token)} is out of place"
        )
        raise InputError(
            f"{excerpt(self._text)} is not a number: {reason}; "
            "write numbers like -3/4, 0.25, 2+3*I or sqrt(2)/2"
        )

    def _nested(self, read: Callable[[], Node]) -> Node:
        self._depth += 1
        check_nesting(self._depth)
        node = read()
        self._depth -= 1
        return node

    def sum(self) -> Node:
        terms = [self._term()]
        while self.token in ("+", "-"):
            terms.append(self._term())
        return Node("add", tuple(terms)) if len(terms) > 1 else terms[0]

    def _term(self) -> Node:
        factors = [self._signed()]
        while True:
            if self.token == "/":
                self._next()
                if self.kind == "imaginary":
                    self.fail("a/bi could mean (a/b)*I or a/(b*I)")
                factors.append(_inverse(self._signed()))
                if self.kind == "name" or self.token in ("(", "√"):
                    self.doubts.append(("a/b c is read as (a/b)*c, and not a/(b*c)", "write *"))
            elif self.token in _TIMES:
                self._next()
                factors.append(self._signed())
            elif self.kind == "name" or self.token in ("(", "√"):
                factors.append(self._power())
            else:
                return _product(*factors)

    def _signed(self) -> Node:
        negative = False
        while self.token in ("+", "-"):
            negative ^= self._next() == "-"
        node = self._power()
        return _product(_MINUS_ONE, node) if negative else node

    def _power(self) -> Node:
        base = self._atom()
        if self.token not in ("^", "**"):
            return base
        is_caret, is_enclosed = self._next() == "^", self.token in _CLOSING
        exponent = self._nested(self._signed)
        if is_caret and not is_enclosed and exponent.op == "pow" and "sqrt" not in self._text:
            self.doubts.append(("a^b^c is read as a^(b^c), and not (a^b)^c", "add brackets"))
        return Node("exp", (exponent,)) if base == _E else Node("pow", (base, exponent))

    def _atom(self) -> Node:
        if self.kind == "number":
            return self._number()
        if self.kind == "imaginary":
            if self.token[-1] in self._names:
                self.fail(f"{self.token[-1]} is a parameter, and would mean sqrt(-1) here")
            size = tree.number(read_decimal(self._next()[:-1], self._floats))
            if self.token in ("^", "**"):
                self.fail("bi^k could mean b*I^k or (b*I)^k")
            return _product(size, tree.IMAGINARY_UNIT)
        if self.token in ("(", "{"):
            return self._arguments(1)[0]
        if self.token == "√":
            self._next()
            return tree.power(self._nested(self._atom), tree.HALF)
        if self.kind != "name":
            self.fail()
        name = self._next().rpartition(".")[2].lstrip("\\")
        return self._named(self._with_subscript(name) if self._names else name)

    def _with_subscript(self, name: str) -> str:
        r"""LaTeX's k_{12} and \tau_m may be k_12 or k12, and tau_m."""
        if self.token[:1] == "_":
            name += self._next()
        if name.endswith("_") and self.token == "{":
            self._next()
            while self.kind in ("name", "number"):
                name += self._next().lstrip("\\")
            if self._next() != "}":
                self.fail("a subscript is not closed")
        joined = name.replace("_", "")
        return joined if name not in self._names and joined in self._names else name

    def _number(self) -> Node:
        text = self._next()
        if not text.isdigit() and "." not in text and text.strip("0123456789+-") in self._names:
            self.fail(f"{excerpt(text)} may be a number, or hold a parameter, which needs a *")
        value = (
            fmpq(int(text))
            if len(text) < 16 and text.isdigit()
            else read_decimal(text, self._floats)
        )
        if self.token == "%":
            self._next()
            if self.kind in ("name", "number") or self.token == "(":
                self.fail("% means percent, and ends a number")
            return tree.number(value / 100)
        if "." in text and self.token == "(" and _REPEATING.search(self._text):
            self.fail("it may be a repeating decimal, an uncertainty or a product")
        return tree.number(value)

    def _arguments(self, *counts: int) -> list[Node]:
        if self.token not in _CLOSING:
            self.fail()
        closing = _CLOSING[self._next()]
        arguments = [self._nested(self.sum)]
        while self.token == "," and len(arguments) < max(counts):
            self._next()
            arguments.append(self._nested(self.sum))
        if self.token != closing or len(arguments) not in counts:
            self.fail()
        self._next()
        return arguments

    def _named(self, name: str) -> Node:
        if name == "x" and self._in_x:
            return tree.X
        if name in self._names:
            return self._names[name]
        if name in ("e", "E") and self.token in (
            "^",
            "**",
        ):  # alone, it is as likely a stray letter
            return _E
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        function = name.lower()
        if function in _ROOTS:
            is_index = self.token == "[" and name == "sqrt"
            radicand = self._arguments(1)[0]
            if is_index:
                return Node("pow", (self._arguments(1)[0], _inverse(radicand)))
            if function == "cbrt" and radicand.op == "mul" and radicand.args[0] == _MINUS_ONE:
                self.doubts.append(
                    ("the cube root is the complex one", "write -cbrt(a) or (-a)^(1/3)")
                )
            return tree.power(radicand, _ROOTS[function])
        if function in _FUNCTIONS:
            return Node(function, tuple(self._arguments(1)))
        if (call := _SPELLINGS.get(function, function)) in tree.CALLS and self.token in _CLOSING:
            return Node("call", (call, *self._arguments(1)))
        if function in ("frac", "dfrac", "tfrac"):
            return _product(self._arguments(1)[0], _inverse(self._arguments(1)[0]))
        if function in _WRAPPERS + _QUOTIENTS and self.token in _CLOSING:
            top, *bottom = self._arguments(1, 1 + (function in _QUOTIENTS))
            return _product(top, *map(_inverse, bottom))
        if name == "root":
            return self._root()
        if function in _NOT_FINITE or self._text.lower() == "n/a":
            raise InputError(f"{excerpt(self._text)} is not a finite number; replace it")
        if self.token in _CLOSING:
            self.fail(f"{excerpt(name)} is an unknown function")
        remedy = "for Euler's number write exp(1); " if name in ("e", "E") else ""
        remedy += "for an element of GF(q) pass field=q; " * bool(re.fullmatch("z[0-9]*", name))
        raise InputError(
            f"{excerpt(self._text)} is not a number: {excerpt(name)} is a symbol without a value; "
            f"{remedy}if it is a parameter, name it in parameters= or --parameters"
        )._because(Reason.UNDECLARED_NAME)

    def _root(self) -> Node:
        """Parse root(a, k), the k-th root of a, or root(f, k), root k of a polynomial in x."""
        outside, self._in_x = self._in_x, True
        radicand, index = self._arguments(2)
        self._in_x = outside
        if not tree.mentions(radicand, tree.X):
            return Node("pow", (radicand, _inverse(index)))
        polynomial = polynomial_of(radicand, Tower(QQ).rational, QQ, MAX_TOWER_DEGREE)
        place = Tower(QQ).rational(index)
        if place.q != 1 or not 0 <= place < polynomial.degree():
            self.fail("the roots of a polynomial of degree d are numbered from 0 to d - 1")
        if polynomial.gcd(polynomial.derivative()).degree():
            self.fail("the polynomial has a repeated root")
        return Node("root", (tuple(monic(polynomial).coeffs()), int(place)))


def is_expression(text: str, names: Names = NO_NAMES) -> bool:
    try:
        parse(text, "decimal", names=names)
    except InputError as error:
        return isinstance(error, LimitError)
    return True
