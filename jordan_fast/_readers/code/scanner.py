"""A scanner moves through code, past the blanks and comments of one system."""

from __future__ import annotations

import re
from bisect import bisect_left
from functools import cache
from typing import NamedTuple, NoReturn

from jordan_fast import InputError
from jordan_fast._readers.code.systems import BY_NAME, Brackets, System
from jordan_fast._readers.rows import abbreviated
from jordan_fast._readers.text import Line
from jordan_fast._runtime.errors import excerpt

_PLAIN = r"-?(?:0|[1-9][0-9]*+)(?:\.[0-9]*+|/[1-9][0-9]*+)?+"


class Patterns(NamedTuple):
    comment: re.Pattern[str]
    blanks: re.Pattern[str]
    space: re.Pattern[str]  # blanks and new lines
    number: re.Pattern[str]
    name: re.Pattern[str]
    string: re.Pattern[str]
    operator: re.Pattern[str]
    assignment: re.Pattern[str]
    piece: re.Pattern[str]  # of a statement that is passed over


@cache
def _patterns(name: str) -> Patterns:
    system = BY_NAME[name]
    goes_on = r"\\[ \t]*\n" + r"|(?<=[ ,;0-9])\.\.\.[ \t]*(?:%[^\n]*)?\n" * (
        name in ("matlab", "code")
    )
    signs = sorted(system.operators, key=len, reverse=True)
    has_primes = system.brackets in (Brackets.MATLAB, Brackets.JULIA)
    string = r'"[^"\n]*"|' + (r"(?<![\w\])}.'])'[^'\n]*'" if has_primes else r"'[^'\n]*'")
    names = {
        "r": r"\.?[^\W\d][\w.]*",
        "maxima": r"%?[^\W\d]\w*",
        "mathematica": r"(?:[^\W\d]|\\\[\w+\])(?:\w|\\\[\w+\])*",
    }
    patterns = (
        system.comment,
        rf"(?:[ \t]++|{goes_on}|{system.comment})*+",
        rf"(?:\s++|{goes_on}|{system.comment})*+",
        rf"(?:[0-9]++(?:\.(?![*/^'.])[0-9]*+)?|\.[0-9]++)(?:{system.exponents}[+-]?[0-9]++)?",
        names.get(name, r"[^\W\d]\w*"),
        string,
        "|".join(
            re.escape(sign) + r"\b" * sign.isalpha() + "(?!/)" * (sign == "/") for sign in signs
        ),
        system.assignment,
        rf"{goes_on}|{system.comment}|{string}|:=|([(\[{{])|([)\]}}])|([\n{re.escape(system.ends)}])",
    )
    return Patterns(*(re.compile(pattern, re.MULTILINE | re.DOTALL) for pattern in patterns))


class Scanner:
    # Runs of plain numbers are taken at once, which is most of a large matrix.
    BETWEEN_COMMAS = re.compile(rf"(?:{_PLAIN}, *+(?=[-0-9]))++")
    BETWEEN_SPACES = re.compile(rf"(?:{_PLAIN} ++(?=-?[0-9]))++")

    def __init__(self, text: str, system: System) -> None:
        self.text, self.at, self.patterns = text, 0, _patterns(system.name)
        self._line_ends = [match.start() for match in re.finditer("\n", text)]
        self.comments: dict[int, str] = {}  # by their positions

    @property
    def line(self) -> int:
        return bisect_left(self._line_ends, self.at) + 1

    @property
    def next(self) -> str:
        return self.text[self.at : self.at + 1]

    def skip(self, new_lines: bool = False) -> str:
        """Move past blanks and comments, and return them."""
        start = self.at
        passed = self.take(self.patterns.space if new_lines else self.patterns.blanks)
        if passed and not passed.isspace():
            for match in self.patterns.comment.finditer(self.text, start, self.at):
                self.comments[match.start()] = match[0]
        return passed

    def take(self, pattern: re.Pattern[str]) -> str:
        if (match := pattern.match(self.text, self.at)) is None:
            return ""
        self.at = match.end()
        return match[0]

    def accept(self, sign: str) -> bool:
        if is_there := self.text.startswith(sign, self.at):
            self.at += len(sign)
        return is_there

    def fail(self, closing: str = "") -> NoReturn:
        rest = self.text[self.at : self.at + 40].partition("\n")[0]
        if rest.startswith(("...", "…", "⋮")):
            raise abbreviated()
        if not self.next and closing:
            raise InputError(f"a {closing!r} is missing; the text may be cut short")
        place = "out of place" if closing else "out of place, or stands outside the matrix"
        raise InputError(f"{excerpt(rest or 'the end of the line')} is {place}; correct it")

    def pass_the_statement(self, start: int) -> Line:
        """Move to the end of the statement that starts there, by its brackets alone."""
        self.at, depth, stop = start, 0, len(self.text)
        line = self.line
        for match in self.patterns.piece.finditer(self.text, start):
            depth += bool(match[1]) - bool(match[2])
            if match[3] and depth <= 0:
                stop = match.start()
                break
        self.at = max(stop, start + 1)
        return Line(line, self.text[start:stop].strip())
