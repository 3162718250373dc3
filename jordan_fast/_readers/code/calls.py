"""The functions that pasted code may call have this table. None of them is the system's own."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple, NoReturn

from jordan_fast import InputError
from jordan_fast._expressions.tree import Node
from jordan_fast._input import vocabulary
from jordan_fast._readers.code.context import Context
from jordan_fast._readers.code.values import Items, Value
from jordan_fast._readers.rows import Grid
from jordan_fast._runtime.errors import excerpt

# These questions show which matrix a script is about. The others may be asked of any.
DECISIVE = re.compile(
    r"(?i)(?:rational_?|real_?|mat|primary_?)?(?:jord|eig|frob)|schur|diagonali|elementarydiv"
    r"|char(?:acteristic)?_?pol|min(?:imal)?_?pol|(?:rational_?|primary_?)form|poly$"
)
_OTHER_QUESTION = re.compile(
    r"(?i)mat(?:det|rank|ker)|is_?[a-z]|det(?:erminant)?(?:mat)?$|rank|trace$|p?print|show|disp"
    r"|view|latex|size$|dim$|shape$|length$|len$|null|(?:right_|left_)?kernel|form|order$|summary$"
    r"|str$|typeof$|parent$|norm$|fprintf$|cat$"
)


class Question(Exception):
    """The statement asks something, perhaps of a matrix, and so cannot change it."""

    def __init__(self, name: str, subject: Grid | Items | None) -> None:
        self.is_decisive, self.subject = bool(DECISIVE.match(name)), subject

    @staticmethod
    def fits(name: str) -> bool:
        return bool(DECISIVE.match(name) or _OTHER_QUESTION.match(name))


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
            raise InputError(
                f"the argument {excerpt(min(unknown))} is not understood, and may change the "
                "matrix; run the code, and paste the result"
            )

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
    if Question.fits(name):
        raise Question(name, matrices[0] if matrices else None)
    if not call.keywords and all(isinstance(x, str | Node) for x in call.arguments):
        if value := vocabulary.applied(name, list(map(context.tree, call.arguments))):
            return value
    raise InputError(
        f"{excerpt(name)} stands outside the matrix, or is an unknown function, and is not "
        "followed; run it, and paste the result"
    )


@function(
    "MatrixForm TraditionalForm full double as.matrix copy tolist doit Normal collect sym S "
    "sympify Integer"
)
def _unchanged(call: Call) -> Value:
    return call.exactly(1)[0]
