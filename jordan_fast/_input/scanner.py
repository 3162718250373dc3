"""A scanner cuts a text into tokens, by the table of the dialect that it is written in."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from jordan_fast._input.decimals import UNSIGNED
from jordan_fast._runtime.caching import cached_property

RANGE, SUM, PRODUCT, TIGHT, SIGN, POWER = range(10, 70, 10)  # how strongly operators bind

Operators = Mapping[str, tuple[int, str]]  # the strength and the operation of each sign

ARITHMETIC: Operators = {
    "+": (SUM, "+"),
    "-": (SUM, "-"),
    "/": (PRODUCT, "/"),
    "^": (POWER, "^"),
    **dict.fromkeys("*·⋅×", (PRODUCT, "*")),
}
WITH_STARS: Operators = {**ARITHMETIC, "**": (POWER, "^")}
CLOSING = {"(": ")", "[": "]", "{": "}"}
NEVER = "(?!)"
FRACTIONS = "¼-¾⅐-⅞"
LOOK_ALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
    | dict.fromkeys("\u200b\ufeff")
    | dict.fromkeys("\u2044\u2215", "/")
    | {chr(0xFF0E + k): "./0123456789"[k] for k in range(12)}  # their full-width forms
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Dialect:
    """The patterns of a dialect's tokens, and what its signs mean."""

    comment: str = NEVER
    spacing: str = NEVER  # whatever else counts as a space
    number: str = UNSIGNED
    identifier: str = r"[^\W\d]\w*+"
    string: str = NEVER
    imaginary_suffixes: str = ""
    operators: Operators = field(default_factory=lambda: ARITHMETIC)
    has_left_powers: bool = False  # 2^3^2 is 64
    has_coefficients: bool = False  # 1/2x is 1/(2x)
    is_guessed: bool = False  # it may be any system, so what they differ on is doubted

    @cached_property
    def token(self) -> re.Pattern[str]:
        signs = sorted((s for s in self.operators if not s[-1].isalpha()), key=len, reverse=True)
        suffix = f"[{self.imaginary_suffixes}](?!\\w)" if self.imaginary_suffixes else NEVER
        return re.compile(
            rf"((?:\s++|{self.spacing}|{self.comment})*+)(?:(?P<fraction>[0-9]*+[{FRACTIONS}])"
            rf"|(?P<number>(?>{self.number})(?!{suffix}))|(?P<imaginary>(?:{self.number}){suffix})"
            rf"|(?P<name>{self.identifier})|(?P<string>{self.string})"
            rf"|(?P<sign>{'|'.join(map(re.escape, signs))}|.)|(?P<end>\Z))",
            re.MULTILINE | re.DOTALL,
        )


class Scanner:
    """`token` is the next token, of this `kind`. It ends at `end`, and `gap` stands before it."""

    def __init__(self, text: str, dialect: Dialect) -> None:
        self.text, self._match = text, dialect.token.match
        self.kind = self.token = self.gap = ""
        self.skipped: dict[
            int, int
        ] = {}  # the ends of the gaps that hold comments, by their starts
        self.end = 0
        self.advance()

    @property
    def start(self) -> int:
        return self.end - len(self.token)

    def advance(self) -> str:
        """Move on, and return the token that is passed."""
        passed, match = self.token, self._match(self.text, self.end)
        assert match is not None and match.lastgroup  # any character is a sign
        self.kind = match.lastgroup
        self.gap, self.token = match.group(1, self.kind)
        if self.gap and not self.gap.isspace():
            self.skipped[self.end] = match.end(1)
        self.end = match.end()
        return passed

    def jump(self, position: int) -> None:
        self.end = position
        self.advance()

    def accept(self, token: str) -> bool:
        if is_there := self.token == token:
            self.advance()
        return is_there

    def take(self, pattern: re.Pattern[str]) -> str:
        """Move past what a pattern matches where the token starts, and return that text."""
        if (match := pattern.match(self.text, self.start)) is None:
            return ""
        self.jump(match.end())
        return match[0]
