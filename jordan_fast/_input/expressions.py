"""The one parser of expressions. Nothing is evaluated as code.

It reads a number as Python, SymPy, Sage, MATLAB, PARI, Mathematica or LaTeX would write it, and
gives a tree of the few operations in `_expressions.tree`. It climbs by precedence, so the order of
operations is a table. The reader of scripts extends it with other tables, matrices and variables.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Generic, Never, NoReturn, TypeVar

from flint import fmpq, fmpz

from jordan_fast import InputError, LimitError
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._input import vocabulary
from jordan_fast._input.decimals import Floats, read_decimal
from jordan_fast._input.scanner import (
    CLOSING,
    LOOK_ALIKES,
    POWER,
    PRODUCT,
    SIGN,
    WITH_STARS,
    Dialect,
    Scanner,
)
from jordan_fast._input.vocabulary import inverse, negative
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_nesting
from jordan_fast._runtime.time_limits import checkpoint

Names = Mapping[str, Node]
Doubt = Callable[[str, str], None]  # it is given a kind and a message
Other = TypeVar("Other")  # the values, besides trees, that an extension of the parser has

NO_NAMES: Names = MappingProxyType({})

_ENTRY = Dialect(
    spacing=r"\\[,;!: ]|\\(?:left|right|displaystyle)(?![a-z])",
    identifier=r"\\[A-Za-z]+|(?:(?:np|numpy|sp|sympy|math|cmath)\.)?[^\W\d]\w*",
    imaginary_suffixes="ijIJ",
    operators={**WITH_STARS, r"\cdot": (PRODUCT, "*"), r"\times": (PRODUCT, "*")},
    is_guessed=True,
)
_GATHERED = {"+": "add", "-": "add", "*": "mul", "/": "mul"}
_LETTER = rf"(?:var)?(?:{tree.GREEK.pattern})(?:_\w*)?|infty|ell|hbar"
_TOWER = re.compile(r"[-\w.]++\^")
_REPEATING = re.compile(r"\([0-9]++\)")


def parse(
    text: str,
    floats: Floats | None,
    in_x: bool = False,
    names: Names = NO_NAMES,
    doubt: Doubt | None = None,
    free: set[str] | None = None,
) -> Node:
    """Parse an expression, which may use `names`, and with `in_x` may be a polynomial in x.

    `doubt` is told where systems would read it differently. Any other name is an error, unless
    there is a set `free` to gather it.
    """
    scanner = Scanner(text if text.isascii() else text.translate(LOOK_ALIKES), _ENTRY)
    parser: Parser[Never] = Parser(
        scanner, _ENTRY, floats, {**names, "x": tree.X} if in_x else names
    )
    parser.free = free
    node = parser.expression()
    if scanner.kind != "end":
        parser.fail()
    for reading, remedy in parser.doubts.items():
        if doubt is not None:
            doubt(reading, f"in {excerpt(text)}, {reading}; to settle it, {remedy}")
    return node


def is_expression(text: str, names: Names = NO_NAMES) -> bool:
    try:
        parse(text, "decimal", names=names)
    except InputError as error:
        return isinstance(error, LimitError)
    return True


class Parser(Generic[Other]):
    def __init__(
        self, scanner: Scanner, dialect: Dialect, floats: Floats | None, names: Names
    ) -> None:
        self._scanner, self._dialect, self._floats, self._names = scanner, dialect, floats, names
        self._depth = 0
        self.free: set[str] | None = None
        self.doubts: dict[str, str] = {}  # readings that are not certain, and how to settle each

    def fail(self, reason: str = "") -> NoReturn:
        text, token = self._scanner.text, self._scanner.token
        if text.strip() == ".":
            raise InputError(
                "'.' is not a number; if it is a zero, as GAP and R display one, write 0"
            )
        reason = reason or (f"{excerpt(token)} is out of place" if token else "it ends too soon")
        raise InputError(
            f"{excerpt(text)} is not a number: {reason}; "
            "write numbers like -3/4, 0.25, 2+3*I or sqrt(2)/2"
        )

    def expression(self, weakest: int = 0) -> Node | Other:
        """Read operands and the operators between them that bind more strongly than `weakest`."""
        value, last = self._signed(SIGN), ""
        run: list[Node] = []  # the terms of a sum or the factors of a product, joined at its end
        while found := self._operator(weakest, last):
            checkpoint()
            strength, operation = found
            right = self._exponent() if strength == POWER else self.expression(strength)
            operand = self._as_tree(right) if operation in _GATHERED else None
            if run and (operand is None or _GATHERED[operation] != _GATHERED[last]):
                value, run = Node(_GATHERED[last], tuple(run)), []
            if operand is not None and not run and (first := self._as_tree(value)) is not None:
                run = [first]
            if run and operand is not None:
                run.append(as_operand(operation, operand))
            else:
                value = self._combined(operation, value, right)
            last = operation
        return Node(_GATHERED[last], tuple(run)) if run else value

    def _as_tree(self, value: Node | Other) -> Node | None:
        """Return the tree of a value that is a single number."""
        return value if isinstance(value, Node) else None

    def _tree(self, value: Node | Other) -> Node:
        return self._as_tree(value) or self.fail("a single number is needed here")

    def _combined(self, operation: str, left: Node | Other, right: Node | Other) -> Node | Other:
        """Apply an operation that is no sum or product of numbers."""
        return vocabulary.power(self._tree(left), self._tree(right))

    def _negated(self, value: Node | Other) -> Node | Other:
        return negative(self._tree(value))

    def _operator(self, weakest: int, last: str) -> tuple[int, str] | None:
        """Move past the next operator, which may be a product without a sign."""
        scanner = self._scanner
        if (found := self._dialect.operators.get(scanner.token)) is not None:
            if found[0] <= weakest:
                return None
            scanner.advance()
            return found
        if weakest >= PRODUCT or not self._has_a_factor():
            return None
        self._doubt_a_bare_product(last)
        return PRODUCT, "*"

    def _has_a_factor(self) -> bool:
        scanner = self._scanner
        if scanner.token == "{":  # as in MathType's 2{x^2}
            return not scanner.text[scanner.end : scanner.end + 1].isdigit()
        return scanner.kind == "name" or scanner.token in ("(", "√")

    def _doubt_a_bare_product(self, last: str) -> None:
        if last == "/":
            self.doubts["a/b c is read as (a/b)*c, and not a/(b*c)"] = "write *"

    def _exponent(self) -> Node | Other:
        scanner, start = self._scanner, self._scanner.start
        if self._dialect.has_left_powers:
            return self._signed(POWER)
        value = self._nested(self.expression, SIGN)
        if self._dialect.is_guessed and _TOWER.match(scanner.text, start, scanner.start):
            self.doubts["a^b^c is read as a^(b^c), but in MATLAB is (a^b)^c"] = "add brackets"
        return value

    def _signed(self, strength: int) -> Node | Other:
        scanner = self._scanner
        if scanner.token not in ("+", "-"):
            return self._primary()
        is_negative = False
        while scanner.token in ("+", "-"):
            is_negative ^= scanner.advance() == "-"
        value = self.expression(strength)
        return self._negated(value) if is_negative else value

    def _primary(self) -> Node | Other:
        scanner = self._scanner
        if scanner.kind == "number":
            return self._number(scanner.advance())
        if scanner.kind == "name":
            return self._named(scanner.advance())
        if scanner.kind == "imaginary":
            return self._imaginary()
        if scanner.kind == "fraction":  # as ½ or 1½
            *whole, part = list(scanner.advance())
            top, bottom = map(int, unicodedata.normalize("NFKC", part).split("\u2044"))
            return tree.number(fmpz("".join(whole) or 0) + fmpq(top, bottom))
        if scanner.accept("√"):
            if scanner.kind == "imaginary":  # in √3i, the root ends with the number
                return tree.power(self._digits(len(scanner.token) - 1), tree.HALF)
            return tree.power(self._tree(self._nested(self._primary)), tree.HALF)
        return self._bracketed()

    def _nested(self, read: Callable[..., Node | Other], *arguments: int) -> Node | Other:
        self._depth += 1
        check_nesting(self._depth)
        value = read(*arguments)
        self._depth -= 1
        return value

    def _digits(self, count: int) -> Node:
        """Read the number that the first characters of the token make, and leave the others."""
        text = self._scanner.token[:count]
        self._scanner.jump(self._scanner.start + count)
        return self._literal(text)

    def _literal(self, text: str) -> Node:
        if len(text) < 16 and text.isdigit():
            return Node("number", (fmpq(int(text)),))
        return tree.number(read_decimal(text, self._floats))

    def _is_a_name(self, name: str) -> bool:
        return name in self._names

    def _number(self, text: str) -> Node | Other:
        """Read a number that has just been passed, with a percent sign after it."""
        if not text.isdigit():
            self._check_the_number(text)
        if self._scanner.token != "%":
            return self._literal(text)
        self._scanner.advance()
        if self._scanner.kind in ("name", "number") or self._scanner.token == "(":
            self.fail("% means percent, and ends a number")
        return tree.number(read_decimal(text, self._floats) / 100)

    def _check_the_number(self, text: str) -> None:
        letter = text.strip("0123456789+-.")
        if self._dialect.is_guessed and letter and self._is_a_name(letter):
            if "." not in text:
                self.fail(f"{excerpt(text)} may be a number, or hold the parameter {letter}")
            self.doubts[f"{letter} marks an exponent, and is not the parameter"] = "write *"
        if "." in text and _REPEATING.match(self._scanner.text, self._scanner.start):
            self.fail("it may be a repeating decimal, an uncertainty or a product")

    def _imaginary(self) -> Node:
        scanner = self._scanner
        before = scanner.text[max(scanner.start - len(scanner.gap) - 1, 0)]
        text = scanner.advance()
        if self._dialect.is_guessed:
            if self._is_a_name(text[-1]):
                self.fail(f"{text[-1]} is a parameter, and would mean sqrt(-1) here")
            if before == "/":
                self.fail("a/bi could mean (a/b)*I or a/(b*I)")
            if scanner.token in ("^", "**"):
                self.fail("bi^k could mean b*I^k or (b*I)^k")
            if before == "^":
                self.doubts["a^bi is read as a^(b*I), and not (a^b)*I"] = "add brackets"
        return Node("mul", (self._literal(text[:-1]), tree.IMAGINARY_UNIT))

    def _bracketed(self) -> Node | Other:
        return self._group(1)[0] if self._scanner.token in ("(", "{") else self.fail()

    def _group(self, most: int) -> list[Node]:
        """Read the numbers between a pair of brackets."""
        scanner = self._scanner
        closing = CLOSING[scanner.advance()]
        numbers = [self._tree(self._nested(self.expression))]
        while len(numbers) < most and scanner.accept(","):
            numbers.append(self._tree(self._nested(self.expression)))
        return numbers if scanner.accept(closing) else self.fail()

    def _named(self, name: str) -> Node | Other:
        """Read what starts with a name that has just been passed."""
        scanner, is_a_command = self._scanner, name.startswith("\\")
        name = name.rpartition(".")[2].lstrip("\\")
        name = self._with_subscript(name) if self._names else name
        if name in self._names or name in vocabulary.CONSTANTS:
            return self._value_of(name)
        if name in ("frac", "dfrac", "tfrac"):
            return Node("mul", (self._argument(), inverse(self._argument())))
        if name == "sqrt" and (is_a_command or scanner.token == "["):
            order = self._group(1)[0] if scanner.token == "[" else tree.number(2)
            radicand = self._argument()
            is_square = order == tree.number(2)
            return Node("pow", (radicand, tree.number(tree.HALF) if is_square else inverse(order)))
        if scanner.token in CLOSING:
            names = self._names
            self._names = {**names, "x": tree.X} if name == "root" else names
            arguments, self._names = self._group(2), names
        elif name in vocabulary.NEVER_SYMBOLS:
            arguments = [self._bare_argument(name, is_a_command)]
        elif not name.isidentifier() or (is_a_command and not re.fullmatch(_LETTER, name)):
            self.fail(f"{excerpt(name)} is not understood")
        else:
            return self._value_of(name)
        if name.lower() == "cbrt" and starts_with_a_minus(arguments[0]):
            self.doubts["the cube root is the complex one"] = "write -cbrt(a) or (-a)^(1/3)"
        value = vocabulary.applied(name, arguments)
        return value or self.fail(f"{excerpt(name)} is an unknown function of these arguments")

    def _bare_argument(self, name: str, is_a_command: bool) -> Node:
        r"""Read the one name in \cos\theta. Where \cos\omega t or \cos\pi/2 ends is not clear."""
        scanner = self._scanner
        if not is_a_command or scanner.kind != "name":
            self.fail(f"the argument of {name} needs brackets")
        argument = self._tree(self._nested(self._primary))
        goes_on = self._has_a_factor() or scanner.token in ("/", "^")
        if goes_on and scanner.token.lstrip("\\") not in vocabulary.NEVER_SYMBOLS:
            self.fail(f"the argument of {name} needs brackets")
        return argument

    def _value_of(self, name: str) -> Node | Other:
        if (node := self._names.get(name) or vocabulary.CONSTANTS.get(name)) is not None:
            return node
        if name in ("e", "E") and self._scanner.token in ("^", "**"):
            return vocabulary.E  # alone, it is as likely a stray letter
        if self.free is None:
            raise vocabulary.without_a_value(name, self._scanner.text)
        self.free.add(name)
        return tree.name(name)

    def _argument(self) -> Node:
        r"""Read an argument of a LaTeX command: a group, or one digit or name, as in \frac1\pi."""
        if self._scanner.kind in ("number", "imaginary"):
            return self._digits(1) if self._scanner.token[0] != "." else self.fail()
        return self._tree(self._nested(self._primary))

    def _with_subscript(self, name: str) -> str:
        r"""LaTeX's k_{12} and \tau_m may be k_12 or k12, and tau_m."""
        scanner = self._scanner
        if scanner.token[:1] == "_":
            name += scanner.advance()
        if name.endswith("_") and scanner.accept("{"):
            while scanner.kind in ("name", "number"):
                name += scanner.advance().lstrip("\\")
            if not scanner.accept("}"):
                self.fail("a subscript is not closed")
        joined = name.replace("_", "")
        return joined if name not in self._names and joined in self._names else name


def starts_with_a_minus(node: Node) -> bool:
    return node == vocabulary.MINUS_ONE or (node.op == "mul" and starts_with_a_minus(node.args[0]))


def as_operand(operation: str, node: Node) -> Node:
    """Return the term or the factor that an operation makes of what stands on its right."""
    if operation == "-":
        factors = node.args if node.op == "mul" else (node,)
        return Node("mul", (vocabulary.MINUS_ONE, *factors))
    return inverse(node) if operation == "/" else node
