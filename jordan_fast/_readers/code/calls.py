"""The functions that pasted code may call have this table. None of them is the system's own."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple, NoReturn

from jordan_fast import InputError
from jordan_fast._readers.code.context import Context, Question
from jordan_fast._readers.code.values import Closed, Grid, Items, Text, Value, entry
from jordan_fast._runtime.errors import excerpt

_QUESTION = re.compile(
    r"(?i)(?:rational_?|real_?)?jord|eig|frobenius|matfrob|mat(?:det|rank|eigen|ker)|schur|diagonali"
    r"|is_?[a-z]|char(?:acteristic)?_?pol|min(?:imal)?_?pol|det(?:erminant)?(?:mat)?$|rank|trace$"
    r"|p?print|show|disp|view|latex|size$|dim$|shape$|length$|len$|null|(?:right_|left_)?kernel"
    r"|(?:rational_?|primary_?)form|elementarydiv|order$|poly$|summary$|str$|typeof$|parent$|norm$"
)
_OF_NUMBERS = re.compile(r"(?i)[a-z]{1,9}|(?:float|int)[0-9]+")  # the grammar of entries knows more


class Call(NamedTuple):
    name: str
    arguments: list[Value]  # of a method, its object comes first
    keywords: dict[str, Value]
    context: Context
    module: str = ""  # such as np

    def refuse(self) -> NoReturn:
        raise InputError(
            f"the arguments of {excerpt(self.name)} are not one matrix as it is followed here; "
            "paste just its rows, as in [[1, 2], [3, 4]]"
        )

    def exactly(self, count: int, *keywords: str) -> list[Value]:
        """Return the arguments, if there are so many, and no keywords but these."""
        self.allow(*keywords)
        return self.arguments if len(self.arguments) == count else self.refuse()

    def allow(self, *keywords: str) -> None:
        if unknown := self.keywords.keys() - set(keywords):
            raise InputError(f"the argument {excerpt(min(unknown))} is not understood; remove it")

    def wholes(self, values: list[Value]) -> list[int]:
        """Read sizes, which may stand in one list."""
        flat = [x for v in values for x in (v.items if isinstance(v, Items) else [v])]
        return list(map(self.context.whole, flat))


Function = Callable[[Call], Value]

FUNCTIONS: dict[str, Function] = {}


def function(names: str) -> Callable[[Function], Function]:
    """Register a function under these names. A name may have its system and a colon in front."""

    def register(own: Function) -> Function:
        FUNCTIONS.update(dict.fromkeys(names.split(), own))
        return own

    return register


def called(call: Call) -> Value:
    name, context = call.name, call.context
    if own := FUNCTIONS.get(f"{context.system.name}:{name}") or FUNCTIONS.get(name):
        return own(call)
    matrices = [x for x in call.arguments if isinstance(x, Grid | Items)]
    if _QUESTION.match(name):
        context.asked += matrices[:1]
        raise Question
    if matrices or call.keywords or not (call.arguments and _OF_NUMBERS.fullmatch(name)):
        raise InputError(
            f"{excerpt(name)} stands outside the matrix, and is not followed; run it, and paste "
            "the result"
        )
    return Closed(f"{name}({', '.join(map(entry, call.arguments))})")


@function("MatrixForm TraditionalForm full double as.matrix copy tolist doit Normal collect")
def _unchanged(call: Call) -> Value:
    return call.exactly(1)[0]


@function("sym S sympify Integer")
def _symbolic(call: Call) -> Value:
    (value,) = call.exactly(1)
    return entry(value) if isinstance(value, Text) else value
