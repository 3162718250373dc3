"""Values are put in for the parameters of a scalar or a matrix, as SymPy's `subs` does."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, TypeAlias

from jordan_fast import InputError
from jordan_fast._domains.functions.elements import Formula, RationalFunction
from jordan_fast._domains.functions.extension import AlgebraicFunction
from jordan_fast._domains.functions.field import in_one_field
from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import root_order
from jordan_fast._expressions.tree import Node
from jordan_fast._input.decimals import Floats
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.mixed_sums import lowered
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._values.domain import Domain

if TYPE_CHECKING:
    import sympy

_ORDERING_BITS = 128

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
        if isinstance(element, AlgebraicFunction) and element._field.degree > 2:
            return _at_a_numbered_root(element, values)
        return _at(element, values)
    except InputError as error:
        # 1 / (1 + sqrt(p)) is held over p - 1, and its reciprocal has no such false pole.
        if isinstance(element, RationalFunction) and element._ring.relations:
            with suppress(InputError, ZeroDivisionError):
                return 1 / _at(1 / element, values)
        raise error.at("at these values") from None


def _at(formula: Formula, values: Mapping[Node, Node]) -> Scalar:
    return in_one_field([_with_roots_found(tree.substituted(formula._node(), values))])[1][0]


def _with_roots_found(node: Node) -> Node:
    """Return a tree in which each numbered root that has lost its parameters is a number."""
    if node.op == "branch" and not tree.names_in(node):
        field, coefficients = in_one_field(node.args[0].args)
        if isinstance(field, CoordinateField):
            return tree.node_of(_numbered_root(field, field.poly(coefficients), node.args[1]))
    if node.op not in ("add", "mul", "pow", "call"):
        return node
    return Node(
        node.op, tuple(_with_roots_found(x) if isinstance(x, Node) else x for x in node.args)
    )


def _numbered_root(field: CoordinateField, polynomial: Poly, index: int) -> Scalar:
    roots = [
        root
        for factor, multiplicity in field.factor(polynomial)
        for root in field.complex_roots(factor, factor.degree()) * multiplicity
    ]
    return roots[root_order([ball(x, _ORDERING_BITS) for x in roots])[index]]


def _at_a_numbered_root(element: AlgebraicFunction, values: Mapping[Node, Node]) -> Scalar:
    """Substitute into a polynomial in a root that has no formula, and is known by its number."""
    extension = element._field
    formulas = [*element.coeffs(), *extension.modulus.coeffs()]
    field, images = in_one_field([tree.substituted(tree.node_of(x), values) for x in formulas])
    coefficients, modulus = images[: extension.degree], field.poly(images[extension.degree :])
    if isinstance(field, CoordinateField):
        root = _numbered_root(field, modulus, extension.index)
    elif field.factor(modulus)[0][0] == modulus:
        narrower = field.adjoin(modulus)
        root = narrower.conjugate(narrower.generator, extension.index)
    else:
        raise InputError(
            "the polynomial of a numbered root factors, and the other parameters decide which "
            "factor has that root; give them values too, or use the result's at()"
        )
    value = field(0)
    for coefficient in reversed(coefficients):
        value = root * value + coefficient
    return lowered(value)
