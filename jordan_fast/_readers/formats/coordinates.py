"""This module gathers a sparse matrix from lines that each hold a position and an entry."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from jordan_fast import InputError
from jordan_fast._input.cells import SUSPECT, number_in
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.values import Complex, Rational, Value, complex_value
from jordan_fast._readers.splitting import count_of
from jordan_fast._readers.text import Line
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_sparse_size
from jordan_fast._runtime.time_limits import checkpoint
from jordan_fast._values.sparse_matrix import SparseMatrix

WORDS = {
    "pattern": 0,
    "integer": 1,
    "unsigned-integer": 1,
    "real": 1,
    "double": 1,
    "complex": 2,
    "symbolic": 1,
}


class Entries:
    """This gathers the entries given so far, with those that the symmetry implies."""

    def __init__(
        self, shape: tuple[int, int], kind: str, symmetry: str, reader: EntryReader
    ) -> None:
        if symmetry != "general" and shape[0] != shape[1]:
            raise InputError(f"a {symmetry} matrix must be square; correct the header")
        self._shape, self._kind, self._symmetry, self._reader = shape, kind, symmetry, reader
        self._values: dict[tuple[int, int], Value] = {}

    def add(self, line: Line, place: tuple[int, int] | None = None) -> None:
        """Add the entry on a line, which starts with its row and column unless those are given."""
        checkpoint()
        try:
            expected = WORDS[self._kind] + (0 if place else 2)
            words = line.text.split(maxsplit=expected - 1 if self._kind == "symbolic" else 5)
            if len(words) != expected:
                raise InputError(
                    f"{excerpt(line.text)} should be {expected} numbers; correct it or the header"
                )
            if place is None:
                i, j = count_of(words[0]), count_of(words[1])
                if not (1 <= i <= self._shape[0] and 1 <= j <= self._shape[1]):
                    raise outside(self._shape, excerpt(line.text))
                place, words = (i - 1, j - 1), words[2:]
            self._put(place, self._value(words))
        except InputError as error:
            raise error.at(f"line {line.number}") from None

    def _value(self, words: list[str]) -> Value:
        if self._kind == "symbolic":
            return self._reader.read(words[0])
        values = [self._reader.read(self._number(word)) for word in words]
        parts = [value for value in values if isinstance(value, Rational)]
        if len(parts) < len(words) or ("integer" in self._kind and parts[0].denominator != 1):
            raise InputError(
                f"{excerpt(' '.join(words))} is not {self._kind}, as the header says; "
                "correct one of them"
            )
        return complex_value(*parts) if len(parts) == 2 else parts[0] if parts else 1

    def _number(self, word: str) -> str:
        return number_in(word, self._reader) if SUSPECT.search(word) else word

    def _put(self, place: tuple[int, int], value: Value) -> None:
        i, j = place
        if place in self._values:
            raise InputError(
                f"row {i + 1}, column {j + 1} is given twice, and programs differ on whether to "
                "add; keep one entry"
            )
        self._values[place] = value
        if self._symmetry == "symmetric":
            self._values[j, i] = value
        elif self._symmetry != "general" and isinstance(value, Rational | Complex):
            real, imaginary = value if isinstance(value, Complex) else (value, 0)
            sign = -1 if self._symmetry == "skew-symmetric" else 1
            mirrored = complex_value(sign * real, -imaginary)
            if self._values.setdefault((j, i), mirrored) != mirrored:
                raise InputError(
                    f"this entry cannot be on the diagonal of a {self._symmetry} matrix; correct it"
                )

    def matrix(self) -> SparseMatrix:
        rows, columns = np.array(list(self._values), np.int64).reshape(-1, 2).T
        values = list(self._values.values())
        return SparseMatrix._labelled(self._reader.sparse(self._shape, rows, columns, values))


def outside(shape: tuple[int, int], what: str) -> InputError:
    ends = f"{shape[0]}" + f" and {shape[1]}" * (shape[0] != shape[1])
    return InputError(f"rows and columns count from 1 to {ends}; correct {what}")


def sizes_on(line: Line, count: int, reader: EntryReader) -> list[int]:
    try:
        words = line.text.split(maxsplit=count)
        if len(words) != count:
            raise InputError(
                f"{excerpt(line.text)} should be {count} numbers, the sizes; correct it"
            )
        sizes = list(map(count_of, words))
        check_sparse_size(max(sizes[:2]))
        reader.check_shape(*sizes[:2])
    except InputError as error:
        raise error.at(f"line {line.number}") from None
    return sizes


def check_end(lines: Iterator[Line], reason: str) -> None:
    if (extra := next(lines, None)) is not None:
        raise InputError(
            f"line {extra.number}: {reason}; remove this line, or correct the file above it"
        )
