"""The `params` of a request become the arguments of a public function.

A number that is not a short integer is passed on as its text, so that no digit is lost.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from functools import partial
from typing import TypeAlias

from flint import fmpz

import jordan_fast
from jordan_fast import InputError
from jordan_fast._cli.server.protocol import Number, Value
from jordan_fast._input.finite import field_of_text
from jordan_fast._input.reading import Reading
from jordan_fast._notation.sympy_trees import load_sympy, to_sympy
from jordan_fast._runtime.errors import cell_name, excerpt, warn_of_reading
from jordan_fast._runtime.time_limits import checkpoint

FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "sign", "Abs")
_MATRICES = ("A", "B", "P", "J", "S", "T", "X")
_SIDES = ("left", "right")
_LISTS_OF_MATRICES = ("matrices", "forms", "terms")
_TAKING_LISTS = ("is_similar", "similarity", "intertwiners", "centralizer", "verify_intertwiners")
_FLAGS = ("certify", "fragment", "real", "split")
_WHOLE_OPTIONS = ("modulus", "field", "floats", "threads")
_READING_OPTIONS = ("modulus", "field", "parameters", "floats")
_INFINITIES = {"oo": math.inf, "+oo": math.inf, "-oo": -math.inf}
_MOST_WHOLE_DIGITS = 10_000  # of an option such as 1e999999999, before it is written out

Entry: TypeAlias = int | str
Place: TypeAlias = Callable[[], str]  # names a value for a message, only if one is needed


class ArgumentReader:
    """The reader of one request's params."""

    def __init__(self, method: str) -> None:
        self._method = method
        self._reading: dict[str, object] = {}  # the options that say how entries are read
        self._has_warned = False

    def arguments(self, params: dict[str, Value]) -> dict[str, object]:
        """Return the keyword arguments. The options come first, since the rest depend on them."""
        self._reading = {
            name: self._option(name, params[name]) for name in _READING_OPTIONS if name in params
        }
        others = (name for name in params if name not in self._reading)
        return {name: self._argument(name, params[name]) for name in others} | self._reading

    def _argument(self, name: str, value: Value) -> object:
        is_a_basis = name == "basis" and self._method == "verify_intertwiners"
        is_listed = name in _MATRICES and self._method in _TAKING_LISTS and _lists_matrices(value)
        try:
            if name in _SIDES or (name in ("B", "C") and self._method == "minimal_realization"):
                return self._side(value)
            if name in _LISTS_OF_MATRICES or is_a_basis or is_listed:
                return self._matrices(value)
            if name in _MATRICES:
                return self._matrix(value)
            if name == "values":
                return self._values(value)
            if name == "blocks":
                return self._blocks(value)
        except InputError as error:
            raise error.at(name) from None
        return self._function(value) if name == "f" else self._option(name, value)

    def _side(self, value: Value) -> object:
        """Return an index, a vector or a matrix."""
        if isinstance(value, list) and not any(isinstance(each, list) for each in value):
            return [self._entry(each, lambda: "each entry") for each in value]
        if isinstance(value, list | dict):
            return self._matrix(value)
        if type(index := self._if_whole(value, lambda: "the index")) is not int:
            raise InputError("give a whole number as an index, a list of entries, or a matrix")
        return index

    def _values(self, value: Value) -> dict[str, Entry]:
        if not isinstance(value, dict):
            raise InputError('give an object with the values of parameters, as in {"a": "1/2"}')
        return {name: self._entry(each, partial(excerpt, name)) for name, each in value.items()}

    def _blocks(self, value: Value) -> dict[str, list[int]]:
        if not isinstance(value, dict):
            raise InputError('give the block sizes of each eigenvalue, as in {"2": [3, 1]}')
        return {
            key: [self._whole("a size", n) for n in (sizes if isinstance(sizes, list) else [sizes])]
            for key, sizes in value.items()
        }

    def _whole(self, name: str, value: Value) -> int:
        if isinstance(value, str) and value.isascii() and value.isdigit():
            return int(fmpz(value))
        if type(whole := self._if_whole(value, lambda: name)) is not int:
            raise InputError(f"{name} must be a whole number")
        return whole

    def _option(self, name: str, value: Value) -> object:
        if name in _FLAGS:
            if not isinstance(value, bool):
                raise InputError(f"{name} must be true or false")
            return value
        if name in ("first", "count") or (name, self._method) == ("k", "matrix_roots"):
            return self._whole(name, value)
        if name == "factors" and isinstance(value, list):
            return [self._whole("each of factors", each) for each in value]
        if name == "seed":
            value = self._if_whole(value, lambda: name)
        if name == "charpoly" and isinstance(value, dict):
            return {root: self._if_whole(count, lambda: name) for root, count in value.items()}
        if isinstance(value, list):
            return [self._number(name, each, lambda: f"each of {name}") for each in value]
        if name in _WHOLE_OPTIONS:
            value = self._if_whole(value, lambda: name)
            if isinstance(value, str) and value.isascii() and value.isdigit():
                return int(fmpz(value))
            if isinstance(value, str) and name == "field":
                field = field_of_text(value)  # such as "3^2"
                return field.characteristic**field.degree
        return self._number(name, value, lambda: name)

    def _number(self, name: str, value: Value, place: Place) -> Entry | float:
        """Return an entry, or for a time or an exponent, perhaps an infinity."""
        if name in ("t", "k") and isinstance(value, str) and value in _INFINITIES:
            return _INFINITIES[value]
        return self._entry(value, place)

    def _entry(self, value: Value, place: Place) -> Entry:
        if type(value) is int or isinstance(value, str):
            return value
        if not isinstance(value, Number):
            raise InputError(f'{place()} must be a number or a string, such as "1/2"')
        self._doubt_if_large(value, place)
        return int(fmpz(value.text)) if value.text.lstrip("-").isdigit() else value.text

    def _if_whole(self, value: Value, place: Place) -> Value:
        """Return a number such as 7.0 or 1e3 as an integer, as JSON Schema counts it."""
        whole = _whole_value(value) if isinstance(value, Number) else None
        if whole is None or not isinstance(value, Number):
            return value
        self._doubt_if_large(value, place)
        return whole

    def _doubt_if_large(self, number: Number, place: Place) -> None:
        """Warn, once a request, of a whole number that a client's double may not have held."""
        if self._has_warned or abs(float(number.text)) < 2**53:
            return
        if _whole_value(number) not in (2**53, -(2**53)):
            self._has_warned = True
            warn_of_reading(
                f"{place()}: the JSON number {excerpt(number.text)} is past 2^53. It is read "
                "exactly, but the client may have rounded it; to settle it, send it as a string"
            )

    def _matrix(self, value: Value) -> object:
        match value:
            case list(rows) if all(isinstance(row, list) for row in rows):
                return [self._row(i, row) for i, row in enumerate(rows) if isinstance(row, list)]
            case {"shape": list([height, width]), "entries": list(entries), **rest} if not rest:
                m, n = (self._if_whole(size, lambda: "shape") for size in (height, width))
                if type(m) is int and type(n) is int:
                    sparse: Callable[..., object] = jordan_fast.SparseMatrix
                    return sparse(m, n, self._sparse_entries(entries), **self._reading)
        raise InputError(
            'give a list of rows, or {"shape": [m, n], "entries": [[i, j, value], ...]}'
        )

    def _row(self, i: int, row: list[Value]) -> list[Entry]:
        checkpoint()
        return [
            value if type(value) is int else self._entry(value, lambda: cell_name(i, j))  # noqa: B023
            for j, value in enumerate(row)
        ]

    def _sparse_entries(self, triples: list[Value]) -> dict[tuple[int, int], Entry]:
        entries: dict[tuple[int, int], Entry] = {}
        for k, triple in enumerate(triples):
            checkpoint()
            i, j, entry = self._triple(k, triple)
            if (i, j) in entries:
                raise InputError(f"{cell_name(i, j)} is listed twice; keep one, or add them")
            entries[i, j] = entry
        return entries

    def _triple(self, k: int, triple: Value) -> tuple[int, int, Entry]:
        if isinstance(triple, list) and len(triple) == 3:
            i, j = (self._if_whole(index, lambda: f"entries[{k}]") for index in triple[:2])
            if type(i) is int and type(j) is int:
                return i, j, self._entry(triple[2], partial(cell_name, i, j))
        raise InputError(f"entries[{k}] must be [i, j, value], with i and j from 0")

    def _matrices(self, value: Value) -> list[object]:
        if not isinstance(value, list):
            raise InputError("give a list of matrices")
        matrices = []
        for k, each in enumerate(value):
            try:
                matrices.append(self._matrix(each))
            except InputError as error:
                raise error.at(f"matrix {k}") from None
        return matrices

    def _function(self, value: Value) -> object:
        """Return the `f` of matrix_function. A formula is read as an entry is, never run."""
        sympy = load_sympy()
        advice = f"f must be one of {', '.join(FUNCTIONS)}, or a rational formula in x"
        if not isinstance(value, str):
            raise InputError(advice)
        if value in FUNCTIONS:
            return getattr(sympy, value)
        names = parameter_names(self._reading.get("parameters"))
        if "x" in names:
            raise InputError("f: x is its variable, so it cannot be a parameter too; rename that")
        generators = Reading(field=self._reading.get("field")).reader().names.keys() - {"x"}
        names = [*names, *generators, "x"]
        reader = Reading(floats=self._reading.get("floats"), parameters=names).reader()
        try:
            _, (formula,) = reader.in_one_field([reader.read(value)])
        except InputError as error:
            raise error.at(advice) from None
        x, expression = sympy.Symbol("x"), to_sympy(formula)
        if not expression.is_rational_function(x):
            raise InputError(f"{advice}, which {excerpt(value)} is not")
        return sympy.Lambda(x, expression)


def _lists_matrices(value: Value) -> bool:
    """Tell a list of matrices from one matrix, whose rows hold neither lists nor objects."""
    match value:
        case [dict(), *_] | [[list(), *_], *_]:
            return True
    return False


def portable(integer: int) -> int | str:
    """Return an integer in a form that no client's JSON parser rounds, and that we read back."""
    return integer if integer <= 2**53 else str(fmpz(integer))


def parameter_names(option: object) -> list[str]:
    """Return the names that a request's `parameters` declares."""
    if isinstance(option, str):
        return option.replace(",", " ").split()
    return [str(name) for name in option] if isinstance(option, list) else []


def _whole_value(number: Number) -> int | None:
    """Return a number's value if that is whole, and not too long to write out."""
    try:
        exact = Decimal(number.text)
    except InvalidOperation:  # its exponent has about twenty digits
        return None
    if exact.adjusted() > _MOST_WHOLE_DIGITS or exact != exact.to_integral_value():
        return None
    return int(exact)
