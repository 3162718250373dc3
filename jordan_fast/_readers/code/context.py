"""A context holds what the statements so far have defined, and what the present one depends on."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from flint import fmpq, fmpz

from jordan_fast import InputError, LimitError
from jordan_fast._domains.finite.galois import FiniteField
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.expressions import parse
from jordan_fast._input.vocabulary import without_a_value
from jordan_fast._readers.code.systems import System
from jordan_fast._readers.code.values import Value, entry, size_of
from jordan_fast._runtime.errors import excerpt

_FREE_CHARACTERS = 20_000_000
_GROWTH = 200  # times the length of the code, that it may build besides


@dataclass
class Needs:
    """These must be applied or said, if a value turns out to be the matrix."""

    fields: dict[FiniteField, None] = field(default_factory=dict)
    symbols: set[str] = field(default_factory=set)  # that the code has declared
    free: set[str] = field(default_factory=set)  # names that have no value
    doubts: dict[str, str] = field(default_factory=dict)  # one message of each kind
    moduli: set[int] = field(default_factory=set)  # by which whole matrices were reduced
    dtypes: dict[str, range] = field(default_factory=dict)  # of integers, with what each holds
    statements: set[int] = field(default_factory=set)  # that it was made by
    names: set[str] = field(default_factory=set)

    def add(self, other: Needs) -> None:
        for name, gathered in vars(self).items():
            gathered |= getattr(other, name)


class Binding(NamedTuple):
    value: Value | InputError  # an error, if the statement was not followed
    needs: Needs
    line: int


class Context:
    def __init__(self, system: System, reader: EntryReader, text: str) -> None:
        self.system, self.reader = system, reader
        self.uses_galois = "galois" in text
        self.names: dict[str, Binding] = {}
        self.needs, self.line = Needs(), 1
        self._numbers = EntryReader(reader.floats)  # it knows no names and no field
        self._budget = _FREE_CHARACTERS + _GROWTH * len(text)

    def spend(self, size: int) -> None:
        """Count what is built, since a few statements could double a value again and again."""
        self._budget -= size
        if self._budget < 0:
            raise LimitError(
                f"the code builds more than {_FREE_CHARACTERS:,} characters beyond its own, the "
                "limit; run it, and save the matrix"
            )

    def doubt(self, kind: str, message: str) -> None:
        self.needs.doubts.setdefault(kind, f"line {self.line}: {message}")

    def value_of(self, name: str) -> Value:
        if (binding := self.names.get(name)) is None:
            raise InputError(f"{excerpt(name)} has no value yet; paste the code that gives it one")
        self.needs.add(binding.needs)
        self.needs.names.add(name)
        if isinstance(binding.value, InputError):
            raise binding.value.with_traceback(None)
        self.spend(size_of(binding.value) + len(binding.needs.statements))
        return binding.value

    def symbol(self, name: str) -> Node:
        """Return a name that the code says is a symbol."""
        if not name.isidentifier():
            raise InputError(f"{excerpt(name)} is not a name; use letters, digits and _")
        self.needs.symbols.add(name)
        return self.reader.names.get(name) or tree.name(name)

    def bind(self, name: str, value: Value | InputError) -> None:
        self.names[name] = Binding(value, self.needs, self.line)

    def tree(self, value: Value) -> Node:
        """Return the tree of a single number."""
        if isinstance(number := entry(value), Node):
            return number
        if number.isdigit() and number.isascii():
            return tree.number(fmpz(number))
        names, free = self.reader.names, self.needs.free
        return parse(number, self.reader.floats, names=names, doubt=self.doubt, free=free)

    def number(self, value: Value) -> fmpq | AlgebraicNumber:
        """Return the value of an algebraic number."""
        if isinstance(number := entry(value), Node):
            self.spend(size_of(number))
            for name in tree.names_in(number):
                raise without_a_value(name.args[0], name.args[0])
        if isinstance(read := self._numbers.read(number), int | fmpz | fmpq):
            return fmpq(read)
        (element,) = self._numbers.in_one_field([read])[1]
        if not isinstance(element, fmpq | AlgebraicNumber):
            raise InputError("an algebraic number is needed here; work it out, and paste that")
        return element

    def rational(self, value: Value) -> fmpq:
        if not isinstance(number := self.number(value), fmpq):
            raise InputError("a rational number is needed here; work it out, and paste the result")
        return number

    def whole(self, value: Value) -> int:
        if (number := self.rational(value)).q != 1:
            raise InputError(f"{excerpt(str(number))} should be a whole number; correct it")
        return int(number.p)
