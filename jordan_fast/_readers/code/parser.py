"""A script's expressions are numbers too, so its parser adds only lists, matrices and variables."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import groupby
from typing import NoReturn

from jordan_fast import InputError
from jordan_fast._expressions.tree import Node
from jordan_fast._input import vocabulary
from jordan_fast._input.expressions import Parser, parse
from jordan_fast._input.scanner import CLOSING, SIGN
from jordan_fast._readers.code import operations
from jordan_fast._readers.code.calls import FUNCTIONS, Call, called
from jordan_fast._readers.code.context import Context
from jordan_fast._readers.code.rings import PLAIN_RINGS, element_of
from jordan_fast._readers.code.scanner import ScriptScanner
from jordan_fast._readers.code.systems import Brackets
from jordan_fast._readers.code.values import Items, Ring, Text, Value, as_grid, joined, word
from jordan_fast._readers.rows import Grid, abbreviated
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_nesting
from jordan_fast._runtime.time_limits import checkpoint

# Runs of plain numbers are taken at once, which is most of a large matrix.
_PLAIN = r"-?(?:0|[1-9][0-9]*+)(?:\.[0-9]*+|/[1-9][0-9]*+)?+"
_MODULES = re.compile(r"np|numpy|sp|sym|sympy|math|cmath|torch|galois|flint|linalg|scipy|la|jf")
_KEYWORD = re.compile(r"(\.?[^\W\d][\w.]*+)\s*+=(?!=)")
_LOOSE_SIGN = re.compile(r",[^;,\n]*[\w)] +[-+]\S|[\w)] +[-+]\S[^;,\n]*,")  # as in [1, 2 -3; ...
_TYPE_PARAMETERS = re.compile(r"\{[\w{}]+\}")
_SPACED = (Brackets.MATLAB, Brackets.JULIA, Brackets.ANY)
_OF_MODULES = {**vocabulary.CONSTANTS, "e": vocabulary.E, "E": vocabulary.E}
_TRANSPOSE = re.compile(r"\.?'")
_METHOD = re.compile(r"\.[^\W\d]\w*+")
_EXPONENTS = str.maketrans("bBfdD", "eeeee", "L")


class ScriptParser(Parser[Value]):
    _scanner: ScriptScanner

    def __init__(self, scanner: ScriptScanner, context: Context) -> None:
        super().__init__(scanner, context.system, context.reader.floats, context.reader.names)
        self._context, self._system = context, context.system
        self._closing = ""  # the bracket that is awaited
        self._spaces_separate = False  # within MATLAB's brackets, `1 -2` is two entries
        plain, suffixes = _PLAIN, self._system.imaginary_suffixes
        if suffixes and not (self._names or self._system.is_guessed):
            plain += rf"(?:[-+][0-9]++(?:\.[0-9]*+)?[{suffixes}])?+"
        self._between_commas = re.compile(rf"(?:{plain}, *+(?=[-0-9]))++")
        self._between_spaces = re.compile(rf"(?:{plain} ++(?=-?[0-9]))++")

    def value(self) -> Value:
        """Read the expression of a statement, to its end."""
        self._depth, self.free, self.doubts = 0, self._context.needs.free, {}
        value, scanner = self.expression(), self._scanner
        if scanner.token not in self._system.ends and not scanner.is_on_a_new_line:
            self.fail()
        for reading, remedy in self.doubts.items():
            self._context.doubt(reading, f"{reading}; to settle it, {remedy}")
        return value

    def fail(self, reason: str = "") -> NoReturn:
        scanner = self._scanner
        self._context.line = scanner.line
        rest = scanner.text[scanner.start : scanner.start + 40].partition("\n")[0]
        if reason:
            raise InputError(f"{reason}; write it with * and brackets")
        if rest.startswith(("...", "…", "⋮")):
            raise abbreviated()
        if not rest and self._closing:
            raise InputError(f"a {self._closing!r} is missing; the text may be cut short")
        place = "out of place" if self._closing else "out of place, or stands outside the matrix"
        raise InputError(
            f"{excerpt(rest or 'the end of the line')} is {place}, or is code that we do not "
            "follow; if it is valid, run it, and paste the printed matrix with all its entries"
        )

    @contextmanager
    def _inside(self, closing: str, spaces_separate: bool = False) -> Iterator[None]:
        """Move past an opening bracket. What is read next stands inside it."""
        before = self._depth, self._closing, self._spaces_separate
        check_nesting(self._depth + 1)
        self._depth, self._closing, self._spaces_separate = before[0] + 1, closing, spaces_separate
        self._scanner.advance()
        try:
            yield
        finally:
            self._depth, self._closing, self._spaces_separate = before

    def _as_tree(self, value: Value) -> Node | None:
        return self._context.tree(value) if isinstance(value, str | Node | Text) else None

    def _combined(self, operation: str, left: Value, right: Value) -> Value:
        if operation == "apply":  # Mathematica's A // MatrixForm
            return self._call(word(right), [left], {})
        if operation == "apply to":
            return element_of(left, right, self._context)
        return operations.combined(operation, left, right, self._context)

    def _negated(self, value: Value) -> Value:
        return operations.negated(value, self._context)

    def _operator(self, weakest: int, last: str) -> tuple[int, str] | None:
        scanner = self._scanner
        if scanner.gap and self._spaces_separate:
            is_a_sign = scanner.token in "+-" and scanner.text[scanner.end : scanner.end + 1] != " "
            if is_a_sign or scanner.token not in self._system.operators or scanner.is_on_a_new_line:
                return None
        elif not (self._closing or self._system.is_free_form) and scanner.is_on_a_new_line:
            return None
        return super()._operator(weakest, last)

    def _has_a_factor(self) -> bool:
        scanner = self._scanner
        if self._system.name == "mathematica":
            return scanner.kind in ("name", "number") or scanner.token in ("(", "{")
        return "\n" not in scanner.gap and (scanner.kind == "name" or scanner.token in ("(", "√"))

    def _doubt_a_bare_product(self, last: str) -> None:
        text, at = self._scanner.text, self._scanner.start
        if self._system.name != "mathematica":
            super()._doubt_a_bare_product(last)
        if self._system.is_guessed and re.search(r"\^[-+]?[0-9.]+$", text[max(at - 40, 0) : at]):
            self.doubts["a^2c is read as (a^2)*c, but in Julia is a^(2*c)"] = "write *"

    def _is_a_name(self, name: str) -> bool:
        return name in self._names or name in self._context.names

    def _number(self, text: str) -> Value:
        scanner, system = self._scanner, self._system
        if not text.isdigit():
            self._check_the_number(text)
            text = text.translate(_EXPONENTS)
        if scanner.gap:
            return text
        following = scanner.text[scanner.start : scanner.start + 3]
        if system.is_guessed and re.match("%(?![0-9])", following):
            return super()._number(text) if self._closing else self.fail()
        if system.name == "mathematica" and re.match("[eE][-+0-9]", following):
            self.doubts["E is a factor, as in Mathematica, and marks no exponent"] = "write * or *^"
        if system.has_coefficients and self._has_a_factor():
            return self._combined("*", text, self._nested(self.expression, SIGN))
        return text

    def _primary(self) -> Value:
        """Read an operand, with its transposes and methods, or a ring and what it is applied to."""
        scanner, context = self._scanner, self._context
        value = Text(scanner.advance()[1:-1]) if scanner.kind == "string" else super()._primary()
        while not scanner.gap and scanner.token[:1] in ("'", ".", "~", "(", "["):
            if isinstance(value, Ring) and scanner.token in ("(", "["):
                value = element_of(value, self._bracketed(), context)
            elif self._system.brackets in _SPACED and (mark := scanner.take(_TRANSPOSE)):
                value = operations.transpose(value, context, conjugates=mark == "'")
            elif scanner.accept("~"):
                value = operations.transpose(value, context)
            elif name := scanner.take(_METHOD)[1:]:
                has_arguments = scanner.token == "(" and not scanner.gap
                arguments, keywords = self._arguments() if has_arguments else ([], {})
                if isinstance(value, Ring) and name == "matrix" and len(arguments) == 1:
                    value = element_of(value, arguments[0], context)
                else:
                    value = self._call(name, [value, *arguments], keywords, "method")
            else:
                break
        return value

    def _named(self, name: str) -> Value:
        scanner, module = self._scanner, ""
        if "\\" in name:  # Mathematica's named letters, as in \[Alpha]
            name = re.sub(r"\\\[(Capital)?(\w+)\]", lambda m: m[2] if m[1] else m[2].lower(), name)
        while scanner.token == "." and not self._is_a_name(name) and _MODULES.fullmatch(name):
            scanner.advance()
            module, name = name, scanner.advance() if scanner.kind == "name" else self.fail()
        if self._is_a_name(name) and not module:
            return self._value_of(name)
        if PLAIN_RINGS.fullmatch(name):
            scanner.take(_TYPE_PARAMETERS)
            if scanner.token != "(" or name.isupper():
                return Ring()
        may_stand_apart = name in FUNCTIONS and not (self._spaces_separate or "\n" in scanner.gap)
        if may_stand_apart or not scanner.gap:
            if scanner.token == "{" and name in FUNCTIONS:  # Macaulay2 needs no round brackets
                return self._call(name, [self._bracketed()], {})
            opening = "[" if self._system.name == "mathematica" else "("
            if scanner.token == opening or (scanner.token == "[" and name[0].isupper()):
                return self._call(name, *self._arguments(), module)
        if module:
            return _OF_MODULES.get(name) or super()._value_of(name)
        return self._value_of(name)

    def _value_of(self, name: str) -> Value:
        if name in self._context.names:
            return self._context.value_of(name)
        if name not in self._names and name in self._system.constants:
            return _constant(self._system.constants[name])
        if name not in self._names and name in ("i", "j", "I"):
            reading = f"{name!r} is read as sqrt(-1), though in {self._system.name} it is a symbol"
            self.doubts[reading] = "write sqrt(-1), or name it in parameters="
        return super()._value_of(name)

    def _call(
        self, name: str, arguments: list[Value], keywords: dict[str, Value], module: str = ""
    ) -> Value:
        return called(Call(name, arguments, keywords, self._context, module))

    def _arguments(self) -> tuple[list[Value], dict[str, Value]]:
        scanner, arguments, keywords = self._scanner, list[Value](), {}
        with self._inside(closing := CLOSING[scanner.token]):
            while not scanner.accept(closing):
                checkpoint()
                arguments += scanner.take(self._between_commas).replace(" ", "").split(",")[:-1]
                if not (keyword := scanner.take(_KEYWORD)[:-1].strip()):
                    arguments.append(self.expression())
                elif keyword in keywords:
                    raise InputError(f"{excerpt(keyword)} is given twice; keep one")
                else:
                    keywords[keyword] = self.expression()
                if not scanner.accept(",") and scanner.token != closing:
                    self.fail()
        return arguments, keywords

    def _bracketed(self) -> Value:
        scanner, start, kind = self._scanner, self._scanner.start, self._system.brackets
        if (opening := scanner.token) not in CLOSING:
            return (
                self._in_angles() if (opening, self._system.name) == ("<", "maple") else self.fail()
            )
        is_spaced = opening == "[" and kind in _SPACED
        rows, used = self._rows(is_spaced)
        if kind is Brackets.ANY and used >= {",", " "}:
            if len(rows) > 1 and _LOOSE_SIGN.search(scanner.text, start, scanner.start):
                raise InputError("it mixes commas and spaces between entries; use one")
            if len(rows) == 1 and "[" not in scanner.text[start + 1 : scanner.start]:
                scanner.jump(start)
                rows, used = self._rows(False)
        if not rows:
            return Items([], self._context.line)
        if opening == "(" and not used:
            return rows[0].items[0]
        if opening != "[" or kind is Brackets.LISTS:
            return rows[0]
        if ";;" not in used:
            return operations.concatenated(rows, " " not in used and len(rows) == 1, self._context)
        if " " in used:
            raise InputError("it mixes ;; and spaces between entries; use one")
        groups = (
            list(group) for is_full, group in groupby(rows, lambda r: bool(r.items)) if is_full
        )
        columns = (operations.concatenated(group, False, self._context) for group in groups)
        return joined([[as_grid(column, self._context.line) for column in columns]])

    def _rows(self, is_spaced: bool) -> tuple[list[Items], set[str]]:
        """Read up to the closing bracket. Return the rows, and the separators that were used.

        An empty row stands for Julia's ;; between two columns.
        """
        scanner = self._scanner
        has_rows = scanner.token == "[" and self._system.brackets is not Brackets.LISTS
        rows, used, items = list[Items](), set[str](), list[Value]()
        with self._inside(closing := CLOSING[scanner.token], is_spaced):
            while not scanner.accept(closing):
                checkpoint()
                if not items:
                    self._context.line = scanner.line
                    rows.append(Items(items, self._context.line))
                if run := scanner.take(self._between_commas):
                    items += run.replace(" ", "").split(",")[:-1]
                    used.add(",")
                elif is_spaced and (run := scanner.take(self._between_spaces)):
                    items += run.split()
                    used.add(" ")
                items.append(self.expression())
                if separator := self._separator(has_rows):
                    used.add(separator)
                    items = [] if ";" in separator else items
                if separator == ";;":
                    rows.append(Items([], 0))
        return rows, used

    def _separator(self, has_rows: bool) -> str:
        scanner, is_matlab = self._scanner, self._system.brackets is Brackets.MATLAB
        if scanner.accept(",") and not (has_rows and scanner.token == ";"):
            return ";" if is_matlab and self._spaces_separate and scanner.is_on_a_new_line else ","
        if has_rows and scanner.accept(";"):
            return ";;" if not is_matlab and scanner.accept(";") else ";"
        if scanner.token == self._closing:
            return ""
        if not (self._spaces_separate and scanner.token and (scanner.gap or scanner.token == "[")):
            self.fail()
        return ";" if scanner.is_on_a_new_line else " "

    def _in_angles(self) -> Grid:
        """Read Maple's <a, b>, which stacks, <a | b>, which adjoins, and the rows <a, b; c, d>."""
        scanner, groups, signs = self._scanner, [list[Grid]()], set[str]()
        with self._inside(">"):
            while True:
                groups[-1].append(as_grid(self.expression(), scanner.line))
                if scanner.accept(">"):
                    break
                signs.add(scanner.token)
                if not signs <= {",", "|"} and not signs <= {",", ";"}:
                    self.fail()
                if scanner.advance() != ",":
                    groups.append([])
        if ";" in signs:
            return joined(groups)
        return joined([[joined([[block] for block in group]) for group in groups]])


@cache
def _constant(text: str) -> Node:
    return parse(text, None)
