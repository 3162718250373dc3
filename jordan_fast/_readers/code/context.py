"""A context holds what the statements so far have defined, and what the present one depends on."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from flint import fmpq, fmpz

from jordan_fast import InputError, LimitError
from jordan_fast._domains.finite.galois import FiniteField
from jordan_fast._input.entries import EntryReader
from jordan_fast._linalg.types import Foreign
from jordan_fast._readers.code.systems import System
from jordan_fast._readers.code.values import Closed, Value, size_of
from jordan_fast._runtime.errors import excerpt

_FREE_CHARACTERS = 20_000_000
_GROWTH = 50  # times the length of the code, that it may build besides
_UNITS = {"i", "j", "I"}
_SAFE_SPELLINGS = {"I": "ⅈ", "pi": "π"}


@dataclass
class Needs:
    """These must be applied or said, if a value turns out to be the matrix."""

    fields: dict[FiniteField, None] = field(default_factory=dict)
    symbols: set[str] = field(default_factory=set)
    doubts: dict[str, str] = field(default_factory=dict)  # one message of each kind
    moduli: set[int] = field(default_factory=set)  # by which whole matrices were reduced
    dtypes: dict[str, range] = field(default_factory=dict)  # of integers, with what each holds
    statements: set[int] = field(default_factory=set)  # that it was made by
    names: set[str] = field(default_factory=set)

    def add(self, other: Needs) -> None:
        for name, own in vars(self).items():
            own |= getattr(other, name)


class Binding(NamedTuple):
    value: Value | InputError  # an error, if the statement was not understood
    needs: Needs
    line: int


class Question(Exception):
    """The statement asks something of a matrix, and so cannot change it."""


class Context:
    def __init__(self, system: System, reader: EntryReader, length: int) -> None:
        self.system, self.reader = system, reader
        self.names: dict[str, Binding] = {}
        self.needs, self.line = Needs(), 1
        self.asked: list[Value] = []  # about which the present statement asks
        self._numbers = EntryReader(reader.floats)  # it knows no names and no field
        self._budget = _FREE_CHARACTERS + _GROWTH * length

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
        if (binding := self.names.get(name)) is not None:
            self.needs.add(binding.needs)
            self.needs.names.add(name)
            if isinstance(binding.value, InputError):
                raise binding.value.with_traceback(None)
            self.spend(size_of(binding.value) + len(binding.needs.statements))
            return binding.value
        if name in self.reader.names:
            return name
        if name in self.system.constants:
            return self.constant(self.system.constants[name])
        if name in _UNITS:
            self.doubt(
                "unit",
                f"{name!r} is read as the imaginary unit, though in {self.system.name} it is a "
                "symbol; to settle it, write sqrt(-1), or name it in parameters=",
            )
        return name

    def constant(self, text: str) -> str:
        """Spell a constant so that no parameter or symbol can be taken for it."""
        is_taken = text in self.reader.names or text in self.names
        return Closed(_SAFE_SPELLINGS.get(text, text) if is_taken else text)

    def symbol(self, name: str) -> str:
        """Return a name that the code says is a symbol."""
        if not name.isidentifier():
            raise InputError(f"{excerpt(name)} is not a name; use letters, digits and _")
        self.needs.symbols.add(name)
        return name

    def declare(self, name: str) -> None:
        self.bind(name, self.symbol(name))

    def bind(self, name: str, value: Value | InputError) -> None:
        self.names[name] = Binding(value, self.needs, self.line)

    def number(self, text: str) -> Foreign:
        """Return the value of a number that has no names in it."""
        return self._numbers.in_one_field([self._numbers.read(text)])[1][0]

    def rational(self, value: Value) -> fmpq:
        number = self._numbers.read(value) if isinstance(value, str) else None
        if not isinstance(number, int | fmpz | fmpq):
            raise InputError("a rational number is needed here; work it out, and paste the result")
        return fmpq(number)

    def whole(self, value: Value) -> int:
        if (number := self.rational(value)).q != 1:
            raise InputError(f"{excerpt(str(value))} should be a whole number; correct it")
        return int(number.p)
