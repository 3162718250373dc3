"""The server's methods are the public functions, with their arguments and results as JSON."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from functools import cache
from operator import attrgetter
from typing import cast

import numpy as np
from flint import fmpz

import jordan_fast
from jordan_fast import InputError
from jordan_fast._cli.server.protocol import METHOD_NOT_FOUND, Failure, Value
from jordan_fast._input.arguments import Options, ReadOptions
from jordan_fast._linalg.types import Foreign
from jordan_fast._notation.sympy_trees import load_sympy
from jordan_fast._runtime.errors import cell_name, excerpt
from jordan_fast._runtime.time_limits import bounded

METHODS = """
    jordan_form rational_jordan_form real_jordan_form frobenius_form jordan_structure jordan_chains
    is_similar similarity jordan_chevalley verify diagnose explain expm matrix_power matrix_function
    numeric.expm numeric.logm numeric.matrix_power numeric.sqrtm
    kronecker_form joint_form intertwiners centralizer drazin_inverse
    verify_kronecker_form verify_joint_form verify_intertwiners verify_drazin_inverse
""".split()  # noqa: SIM905
FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "sign", "Abs")
_LOCAL_OPTIONS = {"executor", "progress"}


@cache
def _function(method: str) -> Callable[..., object]:
    """Return a public function. Most of the package is loaded only when it is asked for."""
    return cast("Callable[..., object]", attrgetter(method)(jordan_fast))


@cache
def arguments_of(method: str) -> tuple[set[str], set[str]]:
    """Return the names that a method needs, and all those that it takes."""
    own = dict(inspect.signature(_function(method)).parameters)
    options = ReadOptions if "ReadOptions" in str(own.pop("options")) else Options
    needed = {name for name, each in own.items() if each.default is each.empty}
    return needed, {*own, *options.__annotations__, "threads"} - _LOCAL_OPTIONS


def call(method: str, params: dict[str, Value], timeout: object) -> object:
    if method not in METHODS:
        known = f"Method not found: {excerpt(method)}; choose from {', '.join(METHODS)}"
        raise Failure(METHOD_NOT_FOUND, "InputError", known)
    needed, taken = arguments_of(method)
    if unknown := params.keys() - taken:
        what = f"{excerpt(min(unknown))} is unknown" if min(unknown) else "they must have names"
        raise InputError(f"params: {what}; {method} takes {', '.join(sorted(taken))}")
    if missing := needed - params.keys():
        raise InputError(f"params: {method} needs {', '.join(sorted(missing))}; add it")
    return _run(method, params, timeout=timeout)


@bounded
def _run(method: str, params: dict[str, Value], timeout: object = None) -> object:
    """Read the arguments, call the function and write its result, all within the time limit."""
    if method.startswith(("verify", "diagnose")):
        params.pop("threads", None)
    kinds = _MATRICES | {"basis": _matrices} if method == "verify_intertwiners" else _MATRICES
    matrices = {name: params.pop(name) for name in kinds if name in params}
    arguments = {name: _argument(name, value) for name, value in params.items()}
    reading = {key: arguments[key] for key in ReadOptions.__annotations__ if key in arguments}
    for name, value in matrices.items():
        try:
            arguments[name] = kinds[name](value, reading)
        except InputError as error:
            raise error.at(name) from None
    return _as_json(_function(method)(**arguments))


def _scalar(value: Value, place: Callable[[], str]) -> int | str:
    if type(value) is int or isinstance(value, str):
        return value
    if isinstance(value, tuple):
        return value[0]
    raise InputError(f'{place()} must be a number or a string, such as "1/2"')


def _matrix(value: Value, reading: dict[str, Foreign]) -> object:
    if isinstance(value, list) and all(isinstance(row, list) for row in value):
        return [
            [
                x if type(x) is int else _scalar(x, lambda: cell_name(i, j))  # noqa: B023
                for j, x in enumerate(cast("list[Value]", row))
            ]
            for i, row in enumerate(value)
        ]
    match value:
        case {"shape": list([int(m), int(n)]), "entries": list(entries), **rest} if not rest:
            return jordan_fast.SparseMatrix(m, n, _sparse_entries(entries), **reading)
    raise InputError('give a list of rows, or {"shape": [m, n], "entries": [[i, j, value], ...]}')


def _sparse_entries(entries: list[Value]) -> dict[tuple[int, int], int | str]:
    found: dict[tuple[int, int], int | str] = {}
    for k, entry in enumerate(entries):
        match entry:
            case list([int(i), int(j), value]) if type(i) is type(j) is int:
                if (i, j) in found:
                    raise InputError(f"{cell_name(i, j)} is listed twice; keep one, or add them")
                found[i, j] = _scalar(value, lambda: cell_name(i, j))
            case _:
                raise InputError(f"entries[{k}] must be [i, j, value], with i and j from 0")
    return found


def _matrices(value: Value, reading: dict[str, Foreign]) -> object:
    if not isinstance(value, list):
        raise InputError("give a list of matrices")
    found: list[object] = []
    try:
        for each in value:
            found.append(_matrix(each, reading))
    except InputError as error:
        raise error.at(f"matrix {len(found)}") from None
    return found


_MATRICES: dict[str, Callable[[Value, dict[str, Foreign]], object]] = {
    **dict.fromkeys("ABPJSTX", _matrix),
    **dict.fromkeys(("matrices", "forms"), _matrices),
}


def _argument(name: str, value: Value) -> Foreign:
    if name == "f":
        if value not in FUNCTIONS:
            raise InputError(f"f must be one of {', '.join(FUNCTIONS)}")
        return getattr(load_sympy(), str(value))
    if name == "certify":
        if not isinstance(value, bool):
            raise InputError("certify must be true or false")
        return value
    if isinstance(value, list):
        return [_scalar(x, lambda: f"each of {name}") for x in value]
    if isinstance(value, dict) and name == "charpoly":
        return value
    scalar = _scalar(value, lambda: name)
    is_whole = isinstance(scalar, str) and scalar.isascii() and scalar.isdigit()
    return int(fmpz(scalar)) if name in ("modulus", "field") and is_whole else scalar


def _as_json(result: Foreign) -> object:
    if result is None or isinstance(result, bool | str):
        return result
    if hasattr(result, "_items"):
        items = result._items().items()
        return {key: list(x) if isinstance(x, Iterator) else x for key, x in items}
    if isinstance(result, jordan_fast.Explanation):
        return [[line] for line in repr(result).splitlines()]
    if isinstance(result, np.ndarray) or hasattr(result, "tolist"):
        return _as_json(result.tolist())
    return [_as_json(x) for x in result] if isinstance(result, list | tuple) else str(result)
