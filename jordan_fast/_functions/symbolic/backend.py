"""Give SymPy the P and J that its release 1.14 finds, in that order and with that scaling."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, TypeAlias, cast

from jordan_fast import InputError
from jordan_fast._engine import driver
from jordan_fast._forms.layout import BlockPosition, Layout
from jordan_fast._functions.symbolic import routing
from jordan_fast._functions.symbolic.radicals import short_radicals
from jordan_fast._linalg.chains import by_factor
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.types import Scalar
from jordan_fast._notation.sympy_trees import load_sympy, to_sympy
from jordan_fast._runtime.errors import require
from jordan_fast._runtime.interrupts import uninterrupted
from jordan_fast._runtime.system import after_a_fork

if TYPE_CHECKING:
    from sympy import Expr, MatrixBase

Answer: TypeAlias = "MatrixBase | Sequence[MatrixBase]"

_lock = threading.Lock()
_originals: dict[tuple[object, str], routing.Function] = {}  # by their class or module, and name
_open_blocks: set[object] = set()  # one for each `with enabled()` that has not ended


def jordan_form(M: MatrixBase, calc_transform: bool = True, *, chop: bool = False) -> Answer:
    """Return what `M.jordan_form()` returns. Symbols and rounded floats go to SymPy's own code.

    Args:
        M: A square SymPy matrix.
        calc_transform: With False, only J is returned.
        chop: As in SymPy, for a matrix of floats.

    Returns:
        `P, J` in the order and with the scaling that SymPy 1.14 has, or J.

    Raises:
        InputError: M is not a SymPy matrix.
        MissingExtraError: SymPy is not installed.

    Examples:
        >>> import sympy
        >>> jordan_form(sympy.Matrix([[5, 4], [-1, 1]]), calc_transform=False)[0, :]
        Matrix([[3, 1]])
    """
    return _jordan_form(M, calc_transform, chop=chop, needs_radicals=False)


def _jordan_form(
    M: MatrixBase, calc_transform: bool = True, *, chop: bool = False, needs_radicals: bool = True
) -> Answer:
    sympy = load_sympy()
    if not isinstance(M, sympy.MatrixBase):
        raise InputError(
            "the back end takes a SymPy Matrix; use jordan_fast.jordan_form for others"
        )
    if (matrix := routing.of_numbers(M)) is None:
        current = sympy.MatrixBase.jordan_form
        original = (
            _originals[sympy.MatrixBase, "jordan_form"] if current is _jordan_form else current
        )
        return original(M, calc_transform, chop=chop)
    blocks = _blocks(Layout(driver.decompose(matrix), "jordan"), needs_radicals)
    blocks.sort(key=lambda block: sympy.default_sort_key(block.eigenvalue))
    results = [
        sympy.diag(*(sympy.Matrix.jordan_block(b.position.width, b.eigenvalue) for b in blocks))
    ]
    if calc_transform:
        columns = [entry for block in blocks for entry in block.columns()]
        results.insert(0, sympy.Matrix(matrix.n, matrix.n, columns).T)
    results = [type(M)(result) for result in results]
    if floats := M.atoms(sympy.Float):
        digits = max(15, require("mpmath.libmp", "sympy").prec_to_dps(max(x._prec for x in floats)))
        results = [result.evalf(n=digits, chop=chop) for result in results]
    return results[0] if not calc_transform else results if floats else tuple(results)  # as SymPy


class _Block:
    """A block's root is written as `radical`, if there is one.

    Every root of a factor has the same chain.
    """

    def __init__(self, layout: Layout, position: BlockPosition, radical: Expr | None) -> None:
        self._layout, self.position, self._radical = layout, position, radical
        self.eigenvalue = to_sympy(layout.eigenvalue(position)) if radical is None else radical

    def columns(self) -> list[Expr]:
        """Return the entries column by column, scaled so that the generator ends in 1."""
        layout, first, width = self._layout, self.position.start, self.position.width
        basis = layout.P
        entries = [basis[i, j] for j in range(first, first + width) for i in range(layout.n)]
        scale = 1 / next(entry for entry in reversed(entries) if entry)
        return [self._written(entry * scale) for entry in entries]

    def _written(self, value: Scalar) -> Expr:
        if self._radical is None:
            return to_sympy(value)
        return sum(
            to_sympy(c) * self._radical**k for k, c in enumerate(cast(Element, value).coeffs())
        )


def _blocks(layout: Layout, needs_radicals: bool) -> list[_Block]:
    radicals: dict[int, list[Expr]] = {}
    for factor, indices in by_factor(layout.decomposition.chains):
        radicals |= dict.fromkeys(indices, short_radicals(layout.field, factor, needs_radicals))
    return [
        _Block(
            layout,
            position,
            found[position.root or 0] if (found := radicals.get(position.chain)) else None,
        )
        for position in layout.positions
    ]


@contextmanager
def enabled() -> Iterator[None]:
    """Run `Matrix.jordan_form`, and so `exp`, `log`, `**` and `dsolve`, on this engine.

    `(A * t).exp()` runs on it too. It holds for every thread, until the last such block ends.

    Returns:
        A context manager.

    Raises:
        MissingExtraError: SymPy is not installed.

    Examples:
        >>> import sympy
        >>> with enabled():
        ...     sympy.Matrix([[1, 1], [0, 1]]).exp()[0, :]
        Matrix([[E, E]])
    """
    load_sympy()  # a first import may be slow, and must stay interruptible
    block = object()
    try:
        uninterrupted(partial(_enter, block))
        yield
    finally:
        uninterrupted(partial(_leave, block))


def _enter(block: object) -> None:
    with _lock:
        if not _open_blocks:
            ours = {
                (load_sympy().MatrixBase, "jordan_form"): _jordan_form,
                **routing.replacements(),
            }
            for (owner, name), function in ours.items():
                _originals[owner, name] = vars(owner)[name]
                setattr(owner, name, function)
        _open_blocks.add(block)


def _leave(block: object) -> None:
    with _lock:
        _open_blocks.discard(block)
        if not _open_blocks:
            for (owner, name), original in _originals.items():
                setattr(owner, name, original)


def _renew_lock() -> None:
    """Give a forked child its own lock, since the thread that held the parent's is gone."""
    global _lock
    _lock = threading.Lock()


after_a_fork(_renew_lock)
