"""Values are put in for the parameters of a scalar or a matrix, as SymPy's `subs` does."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

from jordan_fast import InputError
from jordan_fast._domains.functions.elements import Formula
from jordan_fast._domains.functions.field import in_one_field
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._input.decimals import Floats
from jordan_fast._linalg.types import Scalar
from jordan_fast._values.domain import Domain

if TYPE_CHECKING:
    import sympy

Substitution: TypeAlias = (
    "Mapping[str, object] | Mapping[sympy.Symbol, object] | Iterable[tuple[Hashable, object]]"
)


def read_substitution(
    arguments: Sequence[object], domain: Domain, floats: Floats | None
) -> dict[Node, Node]:
    """Return the tree of each parameter's value. Names that do not occur are left out."""
    given = arguments[0] if len(arguments) == 1 else [arguments]
    pairs = given.items() if isinstance(given, Mapping) else given
    if isinstance(pairs, str) or not isinstance(pairs, Iterable):
        raise _malformed()
    reader, values = domain.reader(floats), {}
    parameters = {name.args[0]: name for name in domain.parameters}
    for pair in pairs:
        if not isinstance(pair, Sequence) or isinstance(pair, str) or len(pair) != 2:
            raise _malformed()
        name, value = str(pair[0]), pair[1]
        if name in parameters:
            try:
                values[parameters[name]] = tree.node_of(reader.read(value))
            except InputError as error:
                raise error.at(f"the value of {name}") from None
        elif domain.finite is not None or not name.isidentifier():
            raise InputError(f"{name} is not a parameter; to replace it, use to_sympy().subs()")
    return values


def _malformed() -> InputError:
    return InputError('give a mapping from parameters to values, as in {"a": 0}')


def substituted_element(element: Scalar, values: Mapping[Node, Node]) -> Scalar:
    if not (values and isinstance(element, Formula)):
        return element
    try:
        return in_one_field([tree.substituted(element._node(), values)])[1][0]
    except InputError as error:
        raise error.at("it is not defined at these values") from None
