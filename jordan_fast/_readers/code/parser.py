"""The parser reads one expression by a system's table, and works out its value as it goes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from jordan_fast import InputError
from jordan_fast._readers.code import operations
from jordan_fast._readers.code.calls import FUNCTIONS, Call, called
from jordan_fast._readers.code.context import Context
from jordan_fast._readers.code.matrices import of_a_ring
from jordan_fast._readers.code.rings import PLAIN_RINGS
from jordan_fast._readers.code.scanner import Scanner
from jordan_fast._readers.code.systems import POWER, PRODUCT, SIGN, UNKNOWN, Brackets
from jordan_fast._readers.code.values import (
    Closed,
    Grid,
    Items,
    Ring,
    Text,
    Value,
    as_grid,
    closed,
    entry,
    joined,
)
from jordan_fast._readers.splitting import CLOSING
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_nesting

_MODULES = re.compile(r"np|numpy|sp|sym|sympy|math|cmath|torch|galois|flint|linalg|scipy|la|jf")
_KEYWORD = re.compile(r"\.?[^\W\d][\w.]*(?=\s*=(?!=))")
_STARTS_A_FACTOR = re.compile(r"[^\W\d]|[(√]|\\\[")
_NUMBER_AS_EXPONENT = re.compile(r"\^\s*[-+]?[0-9][0-9.eE]*$")
_SIGNED = re.compile(r"[-+]\S")
_LOOSE_SIGN = re.compile(r",[^;,\n]*[\w)] +[-+]\S|[\w)] +[-+]\S[^;,\n]*,")
_EXPONENT = re.compile(r"(?<=[0-9.])(?:[bBfdD]|\*\^)(?=[-+]?[0-9])")
_TYPE_PARAMETERS = re.compile(r"\{[\w{}]+\}")
_SPACED = (Brackets.MATLAB, Brackets.JULIA, Brackets.ANY)


class Parser:
    def __init__(self, scanner: Scanner, context: Context) -> None:
        self._scanner, self._context, self._system = scanner, context, context.system
        self._depth = 0
        self._spaces_separate = False  # within MATLAB's brackets, `1 -2` is two entries
        self._lines_go_on = context.system.is_free_form

    @contextmanager
    def _inside(self, spaces_separate: bool = False, lines_go_on: bool = True) -> Iterator[None]:
        before = self._depth, self._spaces_separate, self._lines_go_on
        check_nesting(self._depth + 1)
        self._depth, self._spaces_separate = self._depth + 1, spaces_separate
        self._lines_go_on = lines_go_on and not spaces_separate
        try:
            yield
        finally:
            self._depth, self._spaces_separate, self._lines_go_on = before

    def expression(self, weakest: int = 0) -> Value:
        """Read operands and the operators between them that bind more strongly than `weakest`."""
        value, last, terms = self._signed(), "", list[str]()
        while found := self._operator(weakest, last):
            strength, operation = found
            if operation == "apply":
                value = self._call(self._scanner.take(self._scanner.patterns.name), [value], {})
                continue
            right = self._exponent() if strength == POWER else self.expression(strength)
            if operation in "+-" and isinstance(value, str) and isinstance(right, str):
                terms += [operation, right]  # a long sum is joined once
            else:
                value, terms = _with_terms(value, terms), []
                value = self._combined(operation, value, right)
            last = operation
        return _with_terms(value, terms)

    def _combined(self, operation: str, left: Value, right: Value) -> Value:
        if operation == "apply to":
            return self._applied(left, right)
        if operation == ":" and isinstance(left, Items):
            raise InputError("a range with a step is not followed; write its entries out")
        return operations.combined(operation, left, right, self._context)

    def _operator(self, weakest: int, last: str) -> tuple[int, str] | None:
        """Move past the next operator, which may be a product without a sign."""
        scanner, start = self._scanner, self._scanner.at
        gap = scanner.skip(self._lines_go_on)
        is_apart = bool(gap) and self._spaces_separate
        if not (is_apart and _SIGNED.match(scanner.text, scanner.at)):
            if sign := scanner.take(scanner.patterns.operator):
                if (found := self._system.operators[sign])[0] > weakest:
                    scanner.skip(not self._spaces_separate)
                    return found
            elif not is_apart and weakest < PRODUCT and self._has_a_factor(gap):
                self._doubt_a_bare_product(last)
                return PRODUCT, "*"
        scanner.at = start
        return None

    def _doubt_a_bare_product(self, last: str) -> None:
        text, at = self._scanner.text, self._scanner.at
        if last == "/" and self._system.name != "mathematica":
            reading = "a/b c is read as (a/b)*c, but may mean a/(b*c)"
        elif self._system is UNKNOWN and _NUMBER_AS_EXPONENT.search(text, max(at - 40, 0), at):
            reading = "a^2c is read as (a^2)*c, but in Julia is a^(2*c)"
        else:
            return
        self._context.doubt("juxtaposition", f"{reading}; to settle it, write *")

    def _has_a_factor(self, gap: str) -> bool:
        scanner = self._scanner
        if self._system.name == "mathematica":
            return scanner.next.isalnum() or scanner.next in ("(", "{", "\\")
        return "\n" not in gap and bool(_STARTS_A_FACTOR.match(scanner.text, scanner.at))

    def _exponent(self) -> Value:
        with self._inside(self._spaces_separate, self._lines_go_on):
            start = self._scanner.at
            value = self._signed(POWER if self._system.has_left_powers else SIGN)
            if isinstance(value, str) and not self._system.has_left_powers:
                value = self._rest_of_the_tower(value)
        if self._system is UNKNOWN and re.match(
            r"[-\w.]+\^", self._scanner.text[start : self._scanner.at]
        ):
            self._context.doubt(
                "powers",
                "a^b^c is read as a^(b^c), but in MATLAB is (a^b)^c; to settle it, add brackets",
            )
        return value

    def _rest_of_the_tower(self, base: str) -> Value:
        if (found := self._operator(SIGN, "")) is None:
            return base
        return self._combined(found[1], base, self._exponent())

    def _signed(self, strength: int = SIGN) -> Value:
        scanner, signs = self._scanner, ""
        while scanner.next in ("+", "-"):
            signs, scanner.at = signs + scanner.next, scanner.at + 1
            scanner.skip()
        if not signs:
            return self._postfixed(self._primary())
        value = self.expression(strength)
        return operations.negated(value) if signs.count("-") % 2 else value

    def _primary(self) -> Value:
        scanner, context = self._scanner, self._context
        if number := scanner.take(scanner.patterns.number):
            return self._number(number)
        if name := scanner.take(scanner.patterns.name):
            return self._named(_spelt(name))
        if string := scanner.take(scanner.patterns.string):
            return Text(string[1:-1])
        if scanner.next in CLOSING:
            return self._bracketed()
        if scanner.accept("√"):
            with self._inside(self._spaces_separate, self._lines_go_on):
                return Closed(f"sqrt({entry(self._primary())})")
        if self._system.name == "maple" and scanner.accept("<"):
            return self._in_angles()
        context.line = scanner.line
        return scanner.fail("]" if self._depth else "")

    def _number(self, text: str) -> Value:
        scanner, system, context = self._scanner, self._system, self._context
        letter = re.search("[a-zA-Z]", text)
        if letter and system is UNKNOWN and self._is_a_name(letter[0]) and "." not in text:
            raise InputError(
                f"{excerpt(text)} may be a number, or hold the parameter {letter[0]}; write a *"
            )
        text, following = _EXPONENT.sub("e", text), scanner.text[scanner.at : scanner.at + 2]
        is_suffix = following[:1].isalpha() and not re.match(r"\w", following[1:])
        if is_suffix and following[0] in system.imaginary_suffixes:
            before = scanner.text[scanner.at - len(text) - 1]
            scanner.at += 1
            if system is UNKNOWN and (
                before == "/" or following[1:] == "^" or self._is_a_name(following[0])
            ):
                raise InputError(
                    f"systems differ on what {text}{following[0]} means here; write * and brackets"
                )
            return f"{text}*{context.constant('I')}"
        if (system.name == "r" and scanner.accept("L")) or not following:
            return text
        if system is UNKNOWN and following[0] == "%" and not following[1:].isdigit():
            scanner.at += 1
            return Closed(f"({text}%)")
        if following[0] == "(" and "." in text:
            raise InputError(
                f"{excerpt(text)}( may start a repeating decimal, an uncertainty or a product"
            )
        if system.has_coefficients and _STARTS_A_FACTOR.match(following):
            with self._inside(self._spaces_separate, self._lines_go_on):
                return self._combined("*", text, self.expression(SIGN))
        return text

    def _is_a_name(self, name: str) -> bool:
        return name in self._context.reader.names or name in self._context.names

    def _named(self, name: str, module: str = "") -> Value:
        scanner, context = self._scanner, self._context
        if not self._is_a_name(name) and _MODULES.fullmatch(name) and scanner.accept("."):
            with self._inside(self._spaces_separate, self._lines_go_on):
                return self._named(scanner.take(scanner.patterns.name) or scanner.fail(""), name)
        if module or name not in context.names:
            if PLAIN_RINGS.fullmatch(name) and name not in context.reader.names:
                scanner.take(_TYPE_PARAMETERS)
                if scanner.next != "(" or name.isupper():
                    return Ring()
            if not self._spaces_separate and name in FUNCTIONS and not self._is_a_name(name):
                start = scanner.at
                scanner.skip()
                scanner.at = scanner.at if scanner.next in ("(", "{") else start
            if scanner.next == "{" and name in FUNCTIONS:  # Macaulay2 needs no round brackets
                return self._call(name, [self._bracketed()], {})
            opening = "[" if self._system.name == "mathematica" else "("
            is_call = scanner.next == opening or (scanner.next == "[" and name[0].isupper())
            if is_call and (module or name not in context.reader.names):
                return self._call(name, *self._arguments(), module)
        if module:
            return context.constant({"e": "exp(1)", "E": "exp(1)"}.get(name, name))
        return context.value_of(name)

    def _call(
        self, name: str, arguments: list[Value], keywords: dict[str, Value], module: str = ""
    ) -> Value:
        return called(Call(name, arguments, keywords, self._context, module))

    def _arguments(self) -> tuple[list[Value], dict[str, Value]]:
        scanner, arguments, keywords = self._scanner, list[Value](), {}
        closing = CLOSING[scanner.next]
        scanner.at += 1
        with self._inside():
            scanner.skip(True)
            while not scanner.accept(closing):
                arguments += scanner.take(scanner.BETWEEN_COMMAS).replace(" ", "").split(",")[:-1]
                if keyword := scanner.take(_KEYWORD):
                    scanner.at = scanner.text.index("=", scanner.at) + 1
                    scanner.skip(True)
                    if keyword in keywords:
                        raise InputError(f"{excerpt(keyword)} is given twice; keep one")
                    keywords[keyword] = self.expression()
                else:
                    arguments.append(self.expression())
                scanner.skip(True)
                if not scanner.accept(",") and scanner.next != closing:
                    scanner.fail(closing)
                scanner.skip(True)
        return arguments, keywords

    def _postfixed(self, value: Value) -> Value:
        """Apply transposes, methods, and a ring to what follows it."""
        scanner, context = self._scanner, self._context
        while scanner.next in ("'", ".", "~", "(", "["):
            if isinstance(value, Ring) and scanner.next in "([":
                value = self._applied(value, self._bracketed())
            elif self._system.brackets in _SPACED and (scanner.accept(".'") or scanner.accept("'")):
                value = operations.transpose(value, context, scanner.text[scanner.at - 2] != ".")
            elif scanner.accept("~"):
                value = operations.transpose(value, context)
            elif scanner.next == "." and (
                name := scanner.patterns.name.match(scanner.text, scanner.at + 1)
            ):
                scanner.at = name.end()
                arguments, keywords = self._arguments() if scanner.next == "(" else ([], {})
                if isinstance(value, Ring) and name[0] == "matrix" and len(arguments) == 1:
                    value = self._applied(value, arguments[0])
                else:
                    value = self._call(name[0], [value, *arguments], keywords, "method")
            else:
                break
        return value

    def _applied(self, ring: Value, value: Value) -> Value:
        if not isinstance(ring, Ring):
            raise InputError("only a ring can be applied to a matrix; paste the matrix alone")
        if isinstance(value, Grid | Items):
            return of_a_ring(ring, value, self._context)
        if ring.sizes or ring.numbers_its_elements:
            raise InputError("this number does not fill a matrix here; write its entries out")
        return value

    def _bracketed(self) -> Value:
        scanner, start = self._scanner, self._scanner.at
        opening, kind = scanner.next, self._system.brackets
        is_spaced = opening == "[" and kind in _SPACED
        rows, used = self._rows(is_spaced)
        if kind is Brackets.ANY and used >= {",", " "} and is_spaced:
            if len(rows) > 1 and self._has_a_loose_sign(start):
                raise InputError("it mixes commas and spaces between entries; use one")
            if len(rows) == 1 and "[" not in scanner.text[start + 1 : scanner.at]:
                scanner.at = start
                rows, used = self._rows(False)
        if not rows:
            return Items([], scanner.line)
        if opening == "(" and not used:
            return Closed(closed(only)) if isinstance(only := rows[0].items[0], str) else only
        if opening != "[" or kind is Brackets.LISTS:
            return rows[0]
        if ";;" in used:  # Julia's columns
            if " " in used:
                raise InputError("it mixes ;; and spaces between entries; use one")
            columns = (operations.concatenated(c, False, self._context) for c in _split_at(rows))
            return joined([[as_grid(column, scanner.line) for column in columns]])
        return operations.concatenated(rows, " " not in used and len(rows) == 1, self._context)

    def _has_a_loose_sign(self, start: int) -> bool:
        """Tell whether the brackets hold `2 -3`, which is two entries in MATLAB and one in PARI."""
        return bool(_LOOSE_SIGN.search(self._scanner.text, start, self._scanner.at))

    def _rows(self, is_spaced: bool) -> tuple[list[Items], set[str]]:
        """Read up to the closing bracket. Return the rows, and the separators that were used.

        An empty row stands for ;; between two others.
        """
        scanner, kind = self._scanner, self._system.brackets
        closing, has_rows = (
            CLOSING[scanner.next],
            scanner.next == "[" and kind is not Brackets.LISTS,
        )
        rows, used, items = list[Items](), set[str](), list[Value]()
        scanner.at += 1
        with self._inside(is_spaced):
            scanner.skip(True)
            while not scanner.accept(closing):
                if not items:
                    rows.append(Items(items, scanner.line))
                    self._context.line = rows[-1].line
                if run := scanner.take(scanner.BETWEEN_COMMAS):
                    items += run.replace(" ", "").split(",")[:-1]
                    used.add(",")
                elif is_spaced and (run := scanner.take(scanner.BETWEEN_SPACES)):
                    items += run.split()
                    used.add(" ")
                items.append(self.expression())
                if (separator := self._separator(is_spaced, has_rows, closing)) in (";", ";;"):
                    items = []
                    rows += [Items([], 0)] * (separator == ";;")
                used |= {separator} - {""}
        return rows, used

    def _separator(self, is_spaced: bool, has_rows: bool, closing: str) -> str:
        scanner, kind = self._scanner, self._system.brackets
        gap = scanner.skip(True)
        if scanner.accept(","):
            gap, found = scanner.skip(True), ","
            is_new_row = kind is Brackets.MATLAB and is_spaced and _has_a_new_line(gap)
            if not (has_rows and scanner.next == ";"):
                return ";" if is_new_row else found
        if has_rows and scanner.accept(";"):
            found = ";;" if kind is not Brackets.MATLAB and scanner.accept(";") else ";"
            scanner.skip(True)
            return found
        if scanner.next == closing:
            return ""
        if not (is_spaced and scanner.next and (gap or scanner.next == "[")):
            self._context.line = scanner.line
            scanner.fail(closing)
        return ";" if _has_a_new_line(gap) else " "

    def _in_angles(self) -> Grid:
        """Read Maple's <a, b>, which stacks, <a | b>, which adjoins, and the rows <a, b; c, d>."""
        scanner, blocks, signs = self._scanner, [], ""
        with self._inside():
            while True:
                scanner.skip(True)
                blocks.append(as_grid(self.expression(), scanner.line))
                scanner.skip(True)
                if scanner.accept(">"):
                    break
                if scanner.next not in (",", "|", ";") or {"|", ";"} <= {*signs, scanner.next}:
                    scanner.fail(">")
                signs, scanner.at = signs + scanner.next, scanner.at + 1
        groups = [blocks[:1]]
        for sign, block in zip(signs, blocks[1:], strict=True):
            groups += [[]] * (sign != ",")
            groups[-1].append(block)
        if ";" in signs:
            return joined(groups)
        return joined([[joined([[block] for block in group]) for group in groups]])


def _with_terms(value: Value, terms: list[str]) -> Value:
    return operations.summed([entry(value), *terms]) if terms else value


def _has_a_new_line(gap: str) -> bool:
    return "\n" in re.sub(r"(?:\.\.\.|\\)[^\n]*\n", "", gap)


def _split_at(rows: list[Items]) -> list[list[Items]]:
    groups: list[list[Items]] = [[]]
    for row in rows:
        if row.items:
            groups[-1].append(row)
        else:
            groups.append([])
    return [group for group in groups if group]


def _spelt(name: str) -> str:
    """Spell Mathematica's named letters, as in \\[Alpha], by their names."""
    return re.sub(r"\\\[(Capital)?(\w+)\]", lambda m: m[2] if m[1] else m[2].lower(), name)
