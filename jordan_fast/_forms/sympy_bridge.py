"""Give SymPy the P and J that it would have found, in its order and with its scaling."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from jordan_fast import _engine
from jordan_fast._errors import InputError, require
from jordan_fast._exact.scaled import ScaledMatrix
from jordan_fast._exact.symbolic import load_sympy, to_sympy
from jordan_fast._forms.layout import Layout, Place
from jordan_fast._input.containers import exact_matrix

# Each holds its own reference to the function behind the method.
_CALLERS = ("sympy.matrices.matrixbase", "sympy.matrices.matrices")

_lock = threading.Lock()
_originals: list[tuple[Any, Any]] = []
_users = 0


def jordan_form(M: Any, calc_transform: bool = True, *, chop: bool = False) -> Any:
    """What `M.jordan_form()` returns. Symbols and rounded floats go to SymPy's own code."""
    sympy = load_sympy()
    if not hasattr(M, "jordan_form"):
        raise InputError(
            "the SymPy back end takes a SymPy Matrix; use jordan_fast.jordan_form for others"
        )
    try:
        matrix = exact_matrix(M)
    except InputError:
        return require("sympy.matrices.eigen", "sympy")._jordan_form(M, calc_transform, chop=chop)
    results = [type(M)(result) for result in _pair(sympy, matrix, calc_transform)]
    if floats := M.atoms(sympy.Float):
        digits = max(15, require("mpmath.libmp", "sympy").prec_to_dps(max(x._prec for x in floats)))
        results = [result.evalf(n=digits, chop=chop) for result in results]
    return results[0] if not calc_transform else results if floats else tuple(results)  # as SymPy


def _pair(sympy: Any, matrix: ScaledMatrix, with_basis: bool) -> list[Any]:
    layout = Layout(_engine.decompose(matrix, _engine.Settings()), "jordan")
    blocks = [(to_sympy(layout.eigenvalue(place)), place) for place in layout.places]
    blocks.sort(key=lambda block: sympy.default_sort_key(block[0]))
    form = sympy.diag(*(sympy.Matrix.jordan_block(place.width, value) for value, place in blocks))
    if not with_basis:
        return [form]
    columns = [entry for _, place in blocks for entry in _chain(layout, place)]
    return [sympy.Matrix(matrix.n, matrix.n, columns).T, form]


def _chain(layout: Layout, place: Place) -> list[Any]:
    """The entries column by column, scaled so that the generator ends in 1."""
    columns = [[layout.P[i, place.start + k] for i in range(layout.n)] for k in range(place.width)]
    scale = 1 / next(entry for entry in reversed(columns[-1]) if entry)
    return [to_sympy(entry * scale) for column in columns for entry in column]


@contextmanager
def enabled() -> Iterator[None]:
    """Run `Matrix.jordan_form`, and so `exp`, `log`, `**` and `dsolve`, on this engine.

    It holds for every thread, until the last such block ends.
    """
    global _users
    modules = [require(name, "sympy") for name in _CALLERS]
    with _lock:
        if not _users:
            _originals[:] = [(module, module._jordan_form) for module in modules]
            for module in modules:
                module._jordan_form = jordan_form
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            for module, original in _originals if not _users else ():
                module._jordan_form = original
