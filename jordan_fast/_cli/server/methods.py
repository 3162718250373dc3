"""The server's methods, which are the public functions, with arguments and results as JSON."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from functools import cache
from operator import attrgetter
from typing import NamedTuple

import jordan_fast
from jordan_fast import InputError
from jordan_fast._cli.server.parameters import ArgumentReader
from jordan_fast._cli.server.protocol import METHOD_NOT_FOUND, Failure, Request, Value
from jordan_fast._input.arguments import Options, ReadOptions
from jordan_fast._notation.sympy_trees import load_sympy
from jordan_fast._results.base import Result
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint

METHODS = """
    jordan_form rational_jordan_form real_jordan_form frobenius_form jordan_structure jordan_chains
    is_similar similarity jordan_chevalley verify diagnose explain expm matrix_power matrix_function
    numeric.expm numeric.logm numeric.matrix_power numeric.sqrtm
    kronecker_form joint_form intertwiners centralizer drazin_inverse
    verify_kronecker_form verify_joint_form verify_intertwiners verify_drazin_inverse version
""".split()  # noqa: SIM905
_CLOSED_FORMS = ("expm", "matrix_power", "matrix_function")  # which need SymPy
_LOCAL_OPTIONS = {"executor", "progress"}
_COMMON_OPTIONS = {"output", "warnings", "timeout", "threads"}  # which every method takes


class Method(NamedTuple):
    function: Callable[..., object]
    needed: set[str]  # the names that a request must give
    taken: set[str]  # all those that it may give
    passed: set[str]  # those of them that go to the function


@cache
def method_named(name: str) -> Method:
    """Return a method. Most of the package is loaded only when it is first asked for."""
    if name not in METHODS:
        known = f"Method not found: {excerpt(name)}; choose from {', '.join(METHODS)}"
        raise Failure(METHOD_NOT_FOUND, "InputError", known)
    if name == "version":
        return Method(lambda: jordan_fast.__version__, set(), _COMMON_OPTIONS, set())
    function = attrgetter(name)(jordan_fast)
    parameters = dict(inspect.signature(function).parameters)
    options = ReadOptions if "ReadOptions" in str(parameters.pop("options")) else Options
    needed = {key for key, parameter in parameters.items() if parameter.default is parameter.empty}
    passed = {*parameters, *options.__annotations__} - _LOCAL_OPTIONS - {"timeout"}
    return Method(function, needed, passed | _COMMON_OPTIONS, passed)


class Call:
    """A request whose names have been checked, and whose modules are loaded.

    The time limit starts only after that. Otherwise a short one could pass in SymPy's import every
    time, since a child that has been interrupted is replaced.
    """

    def __init__(self, request: Request, default_threads: int | None) -> None:
        self._name, self._method = request.method, method_named(request.method)
        params = self._checked(request.params)
        if default_threads is not None:
            params.setdefault("threads", default_threads)
        self._params = {key: value for key, value in params.items() if key in self._method.passed}

        self._output = params.get("output", "saved")
        if self._output not in ("saved", "text", "floats"):
            raise InputError('output must be "saved", "text" or "floats"')
        if self._output == "floats" and any(map(params.get, ("modulus", "field", "parameters"))):
            raise InputError('parameters and finite fields have no floats; ask for "text"')
        self.wants_warnings = params.get("warnings", False)
        if not isinstance(self.wants_warnings, bool):
            raise InputError("warnings must be true or false")
        if self._name in _CLOSED_FORMS:
            load_sympy()

    def _checked(self, given: dict[str, Value] | list[Value]) -> dict[str, Value]:
        """Return the params that are not null, if the method takes them and needs no others."""
        name, taken = self._name, self._method.taken
        if isinstance(given, list):
            if given or self._method.needed:
                raise InputError(f"params: they must have names; {name} takes {_listed(taken)}")
            return {}
        params: dict[str, Value] = {key: value for key, value in given.items() if value is not None}
        if unknown := params.keys() - taken:
            raise InputError(
                f"params: {excerpt(min(unknown))} is unknown; {name} takes {_listed(taken)}"
            )
        if missing := self._method.needed - params.keys():
            raise InputError(f"params: {name} needs {_listed(missing)}; add it")
        return params

    def run(self) -> dict[str, object]:
        """Read the arguments, call the function, and return the members of the response."""
        arguments = ArgumentReader(self._name).arguments(self._params)
        result = self._method.function(**arguments)
        if self._output == "saved":
            return {"result": _saved(result)}
        from jordan_fast._cli.server.outputs import shown  # it loads the whole package

        return shown(result, str(self._output), arguments)


def _saved(result: object) -> object:
    """Return what `save` writes, or for a result that cannot be saved, arrays of strings."""
    if isinstance(result, Result):
        return {key: _whole(item) for key, item in result._items().items()}
    if result is None or isinstance(result, bool | str):
        return result
    if isinstance(result, tuple):
        return [_saved(matrix) for matrix in result]
    if hasattr(result, "tolist"):  # a matrix of ours, of SymPy or of NumPy
        return _strings(result.tolist())
    if isinstance(result, jordan_fast.Explanation):
        return [[line] for line in repr(result).splitlines()]
    return _strings(result)


def _whole(item: object) -> object:
    """Return an item of a saved result, with all its rows if they come one at a time."""
    if not isinstance(item, Iterator):
        return item
    rows = []
    for row in item:
        checkpoint()
        rows.append(row)
    return rows


def _strings(nested: object) -> object:
    checkpoint()
    return [_strings(item) for item in nested] if isinstance(nested, list) else str(nested)


def _listed(names: set[str]) -> str:
    return ", ".join(sorted(names))
