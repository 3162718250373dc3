"""What is known about a parameter's values, such as that they are real or positive."""

from __future__ import annotations

from typing import NamedTuple, Protocol

from jordan_fast._expressions.tree import Node


class Assumptions(Protocol):
    """The object that a name stands for answers these, with None for "unknown"."""

    @property
    def is_real(self) -> bool | None: ...
    @property
    def is_integer(self) -> bool | None: ...
    @property
    def is_odd(self) -> bool | None: ...
    @property
    def is_even(self) -> bool | None: ...
    @property
    def is_nonnegative(self) -> bool | None: ...
    @property
    def is_nonpositive(self) -> bool | None: ...
    @property
    def is_nonzero(self) -> bool | None: ...


class _NoAssumptions(NamedTuple):
    is_real: None = None
    is_integer: None = None
    is_odd: None = None
    is_even: None = None
    is_nonnegative: None = None
    is_nonpositive: None = None
    is_nonzero: None = None


def assumptions_of(name: Node) -> Assumptions:
    """Return what is known of a name. A plain one has no third item, and may be any number."""
    assumptions: Assumptions = name.args[2] if len(name.args) > 2 else _NoAssumptions()
    return assumptions
