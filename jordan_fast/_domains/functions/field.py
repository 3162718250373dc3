"""The field that the entries generate when they are not all algebraic numbers.

It is a number field of *constants*, extended by *generators*. For the entries I a, sqrt(a + 1) and
exp(2 t) / exp(t), the constants are Q(i), and the generators are sqrt(a + 1), exp(t) and a.

Most generators are taken to be independent. Three kinds are algebraic over the others, and get a
relation in the ring: a radical, a sine whose cosine is there too, and the constants' own generator.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import pairwise

from flint import fmpq, fmpz, nmod_mat

from jordan_fast import InputError, LimitError
from jordan_fast._domains.functions import confirmation, factoring
from jordan_fast._domains.functions.assumptions import assumptions_of
from jordan_fast._domains.functions.elements import RationalFunction, Row, coefficients_of, dot
from jordan_fast._domains.functions.extension import FunctionExtension
from jordan_fast._domains.functions.generators import Rewriter, is_algebraic, is_radical, leaves
from jordan_fast._domains.functions.matrices import FunctionMatrix
from jordan_fast._domains.functions.phases import angles_of, in_phases
from jordan_fast._domains.functions.points import points
from jordan_fast._domains.functions.ring import THETA, Ring, Terms
from jordan_fast._domains.functions.signs import is_somewhere_real
from jordan_fast._domains.numbers import tower
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.field import CoordinateField, EntryField, Extension, Factors, merged
from jordan_fast._linalg.polynomial import Polynomial
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.errors import OUTSIDE_THE_FIELD, Reason, Refuted, excerpt, pole
from jordan_fast._runtime.limits import MAX_FIELD_DEGREE, MAX_POWER_BITS, check_degree, check_matrix
from jordan_fast._runtime.time_limits import checkpoint


class FunctionField(EntryField):
    """A FunctionField extends its constants by `generators`, sorted by `_in_ring_order`."""

    def __init__(self, constants: CoordinateField, generators: Sequence[Node]) -> None:
        self.generators = tuple(generators)
        algebraic = [g for g in generators if _is_dependent(g, generators)]
        if constants.degree > 1:
            algebraic_count, theta = len(algebraic) + 1, [THETA]
        else:
            algebraic_count, theta = len(algebraic), []
        independent = generators[len(algebraic) :]
        self.ring = ring = Ring(constants, [*algebraic, *theta, *independent], in_one_field)
        self.parameters = tuple(ring.parameters)
        self.opaque_generators = confirmation.opaque_generators(ring)
        self._monomials: dict[Node, Terms] = {}  # names and their powers
        self._rewriter = Rewriter(generators)
        self._values = {  # of rewritten trees
            Node("generator", (g,)): RationalFunction(ring, variable)
            for g, variable in zip(ring.generators, ring.variables, strict=True)
        }
        # Inner radicals come last, and their relations are needed to evaluate the outer radicands.
        for k in range(algebraic_count, 0, -1):
            ring.relations.insert(0, (k, self._relation(k)))

    def _relation(self, k: int) -> Terms:
        """Return the monic relation of generator k. Those after it must have theirs."""
        ring = self.ring
        generator, variable = ring.generators[k - 1], ring.variables[k - 1]
        if generator == THETA:
            terms = enumerate(ring.constants.defining_polynomial)
            return sum((variable**power * c for power, c in terms), ring.zero)
        if is_radical(generator):
            radicand, order = self.evaluate(generator.args[0]), int(generator.args[1].args[0].q)
        else:
            radicand, order = 1 - self.evaluate(Node("cos", generator.args)) ** 2, 2
        if order * math.prod(r.degrees()[j] for j, r in ring.relations) > MAX_FIELD_DEGREE:
            raise LimitError(
                f"the roots and sines in the entries have a degree above {MAX_FIELD_DEGREE} "
                "together, the limit; name some of them as parameters"
            )._because(Reason.LARGE_FIELD)
        # With a reducible relation the ring would have zero divisors: sqrt(a^2) is a or -a.
        polynomial = self.poly([-radicand, *[0] * (order - 1), 1])
        if is_radical(generator) and self.irreducible_factors(polynomial) != [(polynomial, 1)]:
            raise InputError(
                f"{excerpt(to_text(generator))} equals a simpler formula, but for a sign "
                "or a root of unity that is not worked out here; write it as that formula"
            )._because(Reason.SIMPLER_FORMULA)
        if not radicand._bottom.is_one():  # the variable is the root times this denominator
            ring.scales[k] = radicand._bottom
            self._values[Node("generator", (generator,))] /= RationalFunction(ring, ring.scales[k])
        return variable**order - ring.times(radicand._top, ring.power(radicand._bottom, order - 1))

    @property
    def names(self) -> dict[str, Node]:
        return self.ring.parameters

    def in_own_terms(self, node: Node) -> Node:
        has_cosines = any(generator.op == "cos" for generator in self.generators)
        return in_phases(node) if angles_of(self.ring) and not has_cosines else node

    def evaluate(self, node: Node) -> RationalFunction:
        """Return a tree's value, or raise InputError if it does not lie in this field."""
        checkpoint()
        if tree.names_if_rational(node, {}):
            return self._rational_function(node)
        return self._value(self._rewriter.rewritten(node))

    def _rational_function(self, node: Node) -> RationalFunction:
        """Evaluate a tree that needs no rewriting. Only its small parts recur, and are kept."""
        if (terms := self._polynomial(node)) is not None:
            return RationalFunction(self.ring, terms)
        if node.op == "number":
            return self(node.args[0])
        if node.op == "pow":
            return self._power(self._rational_function(node.args[0]), node)
        parts = map(self._rational_function, node.args)
        if node.op == "mul":
            return reduce(operator.mul, parts)
        return dot(self.ring, [(part, self(1)) for part in parts])

    def _polynomial(self, node: Node) -> Terms | None:
        """Return a tree's value if it is a sum of monomials in names, with whole coefficients."""
        total = self.ring.zero
        for term in node.args if node.op == "add" else (node,):
            product, pending = self.ring.one, [term]
            while pending:
                factor = pending.pop()
                op, args = factor
                if op == "mul":
                    pending += args
                elif op == "number" and args[0].q == 1:
                    product *= args[0].p
                elif _is_power_of_a_name(factor):
                    if factor not in self._monomials:
                        self._monomials[factor] = self._value(self._rewriter.rewritten(factor))._top
                    product *= self._monomials[factor]
                else:
                    return None
            total += product
        return total

    def _value(self, node: Node) -> RationalFunction:
        """Return the value of a rewritten tree."""
        if node.op == "number":
            return self(node.args[0])
        if node.op == "generator" and node not in self._values:
            raise InputError(OUTSIDE_THE_FIELD)
        if node not in self._values:
            self._values[node] = self._computed(node)
        return self._values[node]

    def _computed(self, node: Node) -> RationalFunction:
        ring = self.ring
        if node.op == "constant":
            (value,) = ring.constants.express(QQ.compositum(node.args)[1])
            theta = self._values.get(Node("generator", (THETA,)), self(1))
            terms = enumerate(ring.constants.coordinates(value))
            return dot(ring, [(theta**k, self(c)) for k, c in terms])
        if node.op == "add":
            return dot(ring, [(self._value(part), self(1)) for part in node.args])
        if node.op == "mul":
            return math.prod(map(self._value, node.args[1:]), start=self._value(node.args[0]))
        return self._power(self._value(node.args[0]), node)

    def _power(self, base: RationalFunction, node: Node) -> RationalFunction:
        """Return a whole power, given the value of its base, within the limits on sizes."""
        k = int(node.args[1].args[0])
        check_degree(abs(k) * max(base._top.total_degree(), base._bottom.total_degree()))
        if abs(k) * (_height(base) - 1) > MAX_POWER_BITS:
            raise tower.too_many_bits()
        if k < 0 and not base:
            raise pole("it")
        if k < 0 and node.args[0].op not in ("generator", "name"):
            confirmation.confirm_nonzero(base, "a denominator is not zero")
        return base**k

    def __call__(self, value: Scalar | int) -> RationalFunction:
        if isinstance(value, RationalFunction) and value._ring == self.ring:
            return value
        if isinstance(value, int | fmpz | fmpq):
            return RationalFunction._rational(self.ring, value)
        return self.evaluate(tree.node_of(value))

    def holds(self, value: object) -> bool:
        if isinstance(value, RationalFunction):
            return value._ring == self.ring
        return super().holds(value)

    def express(self, values: Sequence[Scalar | int]) -> list[Scalar]:
        return [self(value) for value in values]

    def poly(self, coefficients: Iterable[Scalar | int]) -> Polynomial:
        return Polynomial(self, coefficients)

    def matrix(
        self, rows: int, columns: int, entries: Sequence[Scalar | int] | None = None
    ) -> FunctionMatrix:
        check_matrix(rows, columns)
        flat = list(map(self, entries)) if entries else [self(0)] * (rows * columns)
        return self.of_rows([flat[i * columns : (i + 1) * columns] for i in range(rows)], columns)

    def matrix_as_written(
        self, n: int, entries: Sequence[Scalar], written: Sequence[Node]
    ) -> FunctionMatrix:
        matrix = self.matrix(n, n, entries)
        matrix._written = written
        return matrix

    def of_rows(self, rows: list[Row], columns: int) -> FunctionMatrix:
        return FunctionMatrix(self, self.ring, rows, columns)

    def modular_image(self, matrix: Matrix) -> nmod_mat | None:
        assert isinstance(matrix, FunctionMatrix)
        try:
            return next(points(self.ring)).matrix(matrix._rows, matrix.ncols())
        except ZeroDivisionError:  # the point is a pole
            return None

    def has_independent_rows(self, matrix: Matrix) -> bool:
        """Tell whether the rows are independent. Full rank at any point proves it."""
        assert isinstance(matrix, FunctionMatrix)
        image = self.modular_image(matrix)
        is_shown_at_a_point = image is not None and exact.rank(image) == matrix.nrows()
        if not is_shown_at_a_point and matrix.rank() < matrix.nrows():
            return False
        confirmation.confirm_independent(self.ring, matrix._rows)
        return True

    def confirm_distinct_roots(self, factors: Sequence[Poly]) -> None:
        if self.opaque_generators:
            distinct = [factor for factor, _ in merged(self, [(f, 1) for f in factors])]
            confirmation.confirm_distinct_roots(self.ring, distinct)

    def witnesses_for_one_chain(self, degree: int) -> int:
        return degree if self.opaque_generators else 1  # a hidden relation may split the factor

    def confirm_nonzero(self, values: Iterable[Scalar]) -> None:
        first = next(filter(None, values), None)
        if first is not None:
            confirmation.confirm_nonzero(self(first), "two entries differ")

    def irreducible_factors(self, poly: Poly) -> Factors:
        return merged(self, factoring.irreducible_factors(self, self.ring, poly))

    def in_block_order(self, factors: Factors) -> Factors:
        """Sort factors by degree, and then with numbers before formulas, the shortest first."""
        if len({f.degree() for f, _ in factors}) == len(factors):
            return sorted(factors, key=lambda f: f[0].degree())

        def key(c: RationalFunction) -> tuple[int, fmpq, str]:
            if (number := c._as_rational()) is not None:
                return 0, number, ""
            return len(c._top) + len(c._bottom), fmpq(0), f"{c._top}/{c._bottom}"

        return sorted(
            factors, key=lambda f: (f[0].degree(), list(map(key, coefficients_of(-f[0]))))
        )

    def adjoin(self, factor: Poly) -> Extension:
        return FunctionExtension(self, factor)

    def require_complex(self, refusal: str) -> None:
        pass

    @cached_property
    def is_real(self) -> bool:
        """Tell whether the field is real, if its parameters are."""
        return self.ring.constants.is_real and all(map(_is_real, self.generators))

    def height(self, matrix: Matrix) -> int:
        return max((_height(self(entry)) for entry in matrix.entries()), default=0)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FunctionField) and other.ring == self.ring

    def __hash__(self) -> int:
        return hash(self.ring)

    def __reduce__(self) -> tuple[object, ...]:
        return FunctionField, (self.ring.constants, self.generators)

    def __str__(self) -> str:
        constants = self.ring.constants
        ordered = sorted(self.generators, key=lambda g: (g.op != "name", to_text(g)))
        names = [to_text(generator) for generator in ordered]
        if constants.degree > 1:
            names.insert(0, str(constants.element([0, 1])))
        return f"Q({', '.join(names)})"


def _is_power_of_a_name(node: Node) -> bool:
    """Tell whether a tree is a name, or a power of one with a positive number as exponent."""
    if node.op == "pow":
        return node.args[0].op == "name" and bool(node.args[1].args[0] > 0)
    return node.op == "name"


def _is_real(generator: Node) -> bool:
    """Tell whether a generator is real, or is taken to be so for real values of its parameters."""
    looks_real = not (tree.mentions(generator, tree.IMAGINARY_UNIT) or is_radical(generator))
    if tree.names_in(generator):
        is_plausible = looks_real and _has_real_constants(generator)
        return is_plausible and (
            generator.op == "name" or is_somewhere_real(generator) is not False
        )
    # Looks deceive: sqrt(pi) is real, and log(-2) is not.
    imaginary = enclose(generator, {}, 256).imag
    return imaginary.is_zero() or (looks_real and imaginary.contains(0))


def _has_real_constants(node: Node) -> bool:
    """Tell whether no constant keeps a formula off the real line, as -2 does in (-2)^a."""
    if not tree.names_in(node):
        return node.op == "number" or _is_real(node)
    if node.op == "name":
        return True
    if node.op == "pow" and not tree.names_in(node.args[0]):
        base, exponent = node.args
        is_whole = all(assumptions_of(name).is_integer for name in tree.names_in(exponent))
        if not is_whole and not _is_real(Node("call", ("log", base))):
            return False
    return all(_has_real_constants(part) for part in node.args if isinstance(part, Node))


def _height(value: RationalFunction) -> int:
    """Return the bits in the longest coefficient."""
    return max(c.bit_length() for part in (value._top, value._bottom) for c in part.coeffs())


def _is_dependent(generator: Node, generators: Sequence[Node]) -> bool:
    """Tell whether a generator is algebraic over the others."""
    is_paired = generator.op == "sin" and Node("cos", generator.args) in generators
    return is_paired or is_radical(generator)


def _in_ring_order(generators: Sequence[Node]) -> list[Node]:
    """Sort the generators so that each relation holds only its own generator and later ones.

    Radicals come first, each before those inside it. Then come the sines that have cosines, the
    other functions, and the names.
    """

    def key(g: Node) -> tuple[bool, bool, int, bool, str]:
        # A radical has more brackets than any that is inside it.
        depth = -to_text(g).count("(") if is_radical(g) else 0
        return (
            not _is_dependent(g, generators),
            not is_radical(g),
            depth,
            g.op == "name",
            to_text(g),
        )

    return sorted(generators, key=key)


def in_one_field(
    nodes: Sequence[Node], place: Callable[[int], str] | None = None
) -> tuple[EntryField, list[Scalar]]:
    """Return the field that any expressions generate, and their values in it.

    `place` names an expression by its index, for the message of an error in it.
    """
    distinct: dict[Node, None] = {}  # a rational function adds nothing to its names
    for node in nodes:
        if not tree.names_if_rational(node, distinct):
            distinct[node] = None
    if all(map(is_algebraic, distinct)):
        return QQ.compositum(nodes)
    _check_names({name for node in distinct for name in tree.names_in(node)})
    generators, constants = _generators_and_constants(list(distinct))
    field = FunctionField(QQ.compositum(constants)[0], generators)
    values: list[Scalar] = []
    try:
        for node in nodes:
            values.append(field.evaluate(node))
    except InputError as error:
        raise error.at(place(len(values))) if place else error from None
    if not generators:  # they all went in the rewriting, as log(1) does
        return QQ.compositum(list(map(tree.node_of, values)))
    return field, values


def check_generators(generators: list[Node]) -> None:
    """Raise Refuted unless the generators are such as `in_one_field` finds."""
    _check_names({name for node in generators for name in tree.names_in(node)})
    if not generators or _generators_and_constants(generators)[0] != generators:
        raise Refuted("the generators are not in their simplest form, or not in order")


def _generators_and_constants(nodes: list[Node]) -> tuple[list[Node], list[Node]]:
    """Return the generators and the algebraic numbers that some trees are made of."""
    rewriter = Rewriter(nodes)
    all_leaves = leaves(rewriter, [rewriter.rewritten(node) for node in nodes])
    generators = [leaf.args[0] for leaf in all_leaves if leaf.op == "generator"]
    constants = [leaf.args[0] for leaf in all_leaves if leaf.op == "constant"]
    return _in_ring_order(generators), sorted(constants, key=to_text)


def _check_names(names: set[Node]) -> None:
    """Raise InputError if two different names would be shown alike."""
    for first, second in pairwise(sorted(name.args[0] for name in names)):
        if first == second:
            raise InputError(
                f"two different symbols are named {excerpt(first)}, perhaps with different "
                "assumptions; use one of them throughout"
            )
