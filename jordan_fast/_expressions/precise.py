"""These are python-flint's balls, at a working precision that belongs to the thread.

python-flint has one precision for the whole process, which a user's other threads rely on. These
classes have the methods of its own, and set the precision only within each single call:

    with precision(200):
        root = acb(2).sqrt()    # at 200 bits, whatever flint.ctx.prec is, and it stays as it was

To a type checker they are python-flint's classes. The casts below keep up that pretence.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar, cast

import flint

from jordan_fast._kernels.precision import call_at

__all__ = ["acb", "acb_mat", "acb_poly", "arb", "arb_mat", "bare", "call", "precision"]

T = TypeVar("T")

_bits = ContextVar("bits", default=64)


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Set this thread's working precision, within a block."""
    token = _bits.set(bits)
    try:
        yield
    finally:
        _bits.reset(token)


class _Ball:
    """A subclass wraps python-flint's class of the same name."""

    __slots__ = ("_inner",)
    _inner: object

    def __init__(self, *arguments: object) -> None:
        kind = getattr(flint, type(self).__name__)
        self._inner = call_at(_bits.get(), kind, tuple(map(bare, arguments)), {})

    def __getattr__(self, name: str) -> object:
        attribute = getattr(self._inner, name)
        if type(attribute) in _KINDS:  # a property, such as .real
            return _wrapped(attribute)
        return lambda *arguments, **keywords: call(attribute, *arguments, **keywords)

    def __repr__(self) -> str:
        return repr(self._inner)


def bare(value: T) -> T:
    """Return python-flint's own object, as users get it."""
    if isinstance(value, _Ball):
        return cast(T, value._inner)
    return cast(T, [bare(x) for x in value]) if isinstance(value, list) else value


def _wrapped(value: T) -> T:
    """Return a result of python-flint with each of its balls wrapped."""
    kind = _KINDS.get(type(value))
    if kind is not None:
        ball = object.__new__(kind)
        ball._inner = value
        return cast(T, ball)
    if isinstance(value, list | tuple):
        return cast(T, type(value)(map(_wrapped, value)))
    return value


def call(function: Callable[..., T], *arguments: object, **keywords: object) -> T:
    """Call a function of python-flint that gives or takes balls, at this thread's precision."""
    options = {key: bare(value) for key, value in keywords.items()}
    return _wrapped(call_at(_bits.get(), function, tuple(map(bare, arguments)), options))


def _forward(name: str, function: Callable[..., object]) -> None:
    setattr(_Ball, f"__{name}__", lambda *operands: call(function, *operands))


def _reflect(name: str, function: Callable[..., object]) -> None:
    setattr(_Ball, f"__r{name}__", lambda self, other: call(function, other, self))


# Python looks operators up on the class, so `__getattr__` cannot serve them.
for _name in ("add", "sub", "mul", "truediv", "pow"):
    _forward(_name, getattr(operator, _name))
    _reflect(_name, getattr(operator, _name))
for _name in ("neg", "abs", "lt", "le", "gt", "ge", "getitem", "setitem", "call"):
    _forward(_name, getattr(operator, _name))
_forward("float", float)
_forward("complex", complex)

_KINDS: dict[type, type[_Ball]] = {
    getattr(flint, name): type(name, (_Ball,), {"__slots__": ()})
    for name in ("arb", "acb", "arb_mat", "acb_mat", "acb_poly")
}

if TYPE_CHECKING:
    from flint import acb, acb_mat, acb_poly, arb, arb_mat
else:
    arb, acb, arb_mat, acb_mat, acb_poly = _KINDS.values()
