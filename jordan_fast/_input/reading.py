"""This module holds the options that say how input is to be read."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple, SupportsIndex, TypeAlias

from flint import fq_default_ctx

from jordan_fast import InputError
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._input.entries import EntryReader
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.errors import excerpt

if TYPE_CHECKING:
    import sympy

    from jordan_fast._input import finite
    from jordan_fast._notation import sympy_trees
else:
    defer(globals(), "jordan_fast._input", "finite")
    defer(globals(), "jordan_fast._notation", "sympy_trees")

FieldOption: TypeAlias = int | fq_default_ctx | type
Parameters: TypeAlias = "str | Iterable[str | sympy.Symbol]"


class Reading(NamedTuple):
    """A Reading holds the options as the user gave them, and `reader` checks them."""

    modulus: object = None
    floats: object = None
    field: object = None
    parameters: object = None
    any_shape: object = None  # as a pencil may have

    def reader(self, kind: type[EntryReader] = EntryReader) -> EntryReader:
        reader = kind(self.floats)
        reader.any_shape = bool(self.any_shape)
        if (modulus := self.modulus) is not None:
            if isinstance(modulus, bool) or not isinstance(modulus, (int, SupportsIndex)):
                raise InputError(f"modulus= must be a prime, given as an integer, not {modulus!r}")
            reader.bring_modulus(operator.index(modulus))
        if self.field is not None:
            reader.insist_on(finite.given_field(self.field))
        if self.parameters is not None:
            reader.declare(_declared(self.parameters))
        return reader


PLAIN = Reading()


def _declared(parameters: object) -> list[Node]:
    if isinstance(parameters, str):
        parameters = parameters.replace(",", " ").split()
    if getattr(parameters, "is_Symbol", False):
        parameters = [parameters]
    if not isinstance(parameters, Iterable):
        raise InputError('parameters= must list names, as in ["a", "b"]')
    nodes = [
        sympy_trees.symbol_node(each) if getattr(each, "is_Symbol", False) else tree.name(str(each))
        for each in parameters
    ]
    for node in nodes:
        if not re.fullmatch(r"[^\W\d]\w{0,99}", node.args[0]):
            raise InputError(
                f"parameters=: {excerpt(node.args[0])} is not a name; use letters, digits and _"
            )
    return nodes
