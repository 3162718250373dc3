"""The server's methods, which are the public functions, with arguments and results as JSON."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from operator import attrgetter
from typing import NamedTuple

import jordan_fast
from jordan_fast import InputError
from jordan_fast._cli.server.parameters import ArgumentReader, portable
from jordan_fast._cli.server.protocol import METHOD_NOT_FOUND, Failure, Request, Value
from jordan_fast._cli.server.sequels import SEQUELS, Records, SomeRoots
from jordan_fast._input.arguments import Options, ReadOptions
from jordan_fast._notation.sympy_trees import load_sympy
from jordan_fast._results.base import Result
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint

_FUNCTIONS = """
    jordan_form rational_jordan_form real_jordan_form frobenius_form jordan_structure jordan_chains
    is_similar similarity jordan_chevalley verify diagnose explain expm matrix_power matrix_function
    numeric.expm numeric.logm numeric.matrix_power numeric.sqrtm minimal_realization
    kronecker_form polynomial_form joint_form intertwiners centralizer drazin_inverse random_matrix
    real_logarithm multiplicative_order
    verify_kronecker_form verify_joint_form verify_intertwiners verify_drazin_inverse
""".split()  # noqa: SIM905
METHODS = [*_FUNCTIONS, *SEQUELS, "version"]
_FINITE = ("modulus", "field")
_CLOSED_FORMS = (  # which need SymPy
    *("expm", "matrix_power", "matrix_function"),
    *("kronecker_form.expm", "real_logarithm"),
)
_LOCAL_OPTIONS = {"executor", "progress"}
_COMMON_OPTIONS = {"output", "warnings", "timeout", "threads"}  # which every method takes


class Step(NamedTuple):
    """A function, and the names of the params that go to it."""

    function: Callable[..., object]
    needed: set[str]
    passed: set[str]
    defaults: dict[str, None]  # of those that it needs, but for which it takes None

    @classmethod
    def of(cls, function: Callable[..., object], is_a_sequel: bool = False) -> Step:
        listed = list(inspect.signature(function).parameters.values())
        parameters = {each.name: each for each in (listed[1:] if is_a_sequel else listed)}
        options: Iterable[str] = ()
        if keywords := parameters.pop("options", None):
            options = (ReadOptions if "ReadOptions" in str(keywords) else Options).__annotations__
        bare = {key: each for key, each in parameters.items() if each.default is each.empty}
        defaults = {key: None for key in bare if str(bare[key].annotation).endswith("| None")}
        passed = {*parameters, *options} - _LOCAL_OPTIONS - {"timeout"}
        return cls(function, bare.keys() - defaults.keys(), passed, defaults)

    def run(self, arguments: dict[str, object], *result: object) -> object:
        own = {key: value for key, value in arguments.items() if key in self.passed}
        return self.function(*result, **(self.defaults | own))


class Method(NamedTuple):
    first: Step
    sequel: Step = Step(lambda result: result, set(), set(), {})

    @property
    def needed(self) -> set[str]:
        """Return the names that a request must give."""
        return self.first.needed | self.sequel.needed

    @property
    def passed(self) -> set[str]:
        return self.first.passed | self.sequel.passed

    @property
    def taken(self) -> set[str]:
        """Return all the names that a request may give."""
        return self.passed | _COMMON_OPTIONS


@cache
def method_named(name: str) -> Method:
    """Return a method. Most of the package is loaded only when it is first asked for."""
    if name not in METHODS:
        known = f"Method not found: {excerpt(name)}; choose from {', '.join(METHODS)}"
        raise Failure(METHOD_NOT_FOUND, "InputError", known)
    if name == "version":
        return Method(Step.of(lambda: jordan_fast.__version__))
    if name not in SEQUELS:
        return Method(Step.of(attrgetter(name)(jordan_fast)))
    function, sequel = SEQUELS[name]
    first = Step.of(getattr(jordan_fast, function) if isinstance(function, str) else function)
    return Method(first, Step.of(sequel, is_a_sequel=True))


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
        keeps_parameters = params.get("parameters") and self._name != "at"
        if self._output == "floats" and (keeps_parameters or any(map(params.get, _FINITE))):
            raise InputError('parameters and finite fields have no floats; ask for "text"')
        self.wants_warnings = params.get("warnings", False)
        if not isinstance(self.wants_warnings, bool):
            raise InputError("warnings must be true or false")
        is_complex = not any(map(params.get, _FINITE))
        if self._name in _CLOSED_FORMS or (self._name == "matrix_roots" and is_complex):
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
        first, sequel = self._method
        result = sequel.run(arguments, first.run(arguments))
        if self._output == "saved":
            return {"result": _saved(result)}
        from jordan_fast._cli.server.outputs import shown  # it loads the whole package

        return shown(result, str(self._output), arguments)


def _saved(result: object) -> object:
    """Return what `save` writes, or for a result that cannot be saved, arrays of strings."""
    if isinstance(result, Result):
        return {key: _whole(item) for key, item in result._items().items()}
    if result is None or isinstance(result, bool | str | Records):
        return result
    if isinstance(result, int):
        return portable(result)
    if isinstance(result, SomeRoots):
        return {"total": portable(result.total), "roots": [*map(_saved, result.roots)]}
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
