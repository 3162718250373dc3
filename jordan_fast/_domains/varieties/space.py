"""The values of a field's parameters, as a space in which loci lie.

Its variables are those of the field's ring in another order: x, then the roots and sines, the names
from the last to the first, the other functions, and the generator of the constants. So the first
condition of a locus is the one in the first name.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from flint import fmpq

from jordan_fast import LimitError
from jordan_fast._domains.functions.elements import RationalFunction, cleared
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.generators import expanded
from jordan_fast._domains.functions.ring import THETA, Terms, common_multiple
from jordan_fast._domains.varieties import ideals
from jordan_fast._domains.varieties import polynomials as polys
from jordan_fast._domains.varieties.locus import Elimination, Locus
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._runtime.time_limits import checkpoint, stoppable

_TIDY_DEGREE = 12  # of points, up to which their equations are made monic


class Space:
    """`whole` is the locus of all values."""

    def __init__(self, field: FunctionField) -> None:
        self.field, ring = field, field.ring
        numbers = {generator: k for k, generator in enumerate(ring.generators, 1)}
        dependent = [k for k, _ in ring.relations if ring.generators[k - 1] != THETA]
        names = [numbers[name] for name in reversed(ring.parameters.values()) if name in numbers]
        theta = [numbers[THETA]] if THETA in numbers else []
        first = [0, *dependent, *names]
        order = [*first, *(k for k in numbers.values() if k not in first + theta), *theta]
        variables = ring.context.gens()
        self._inward = [variables[order.index(k)] for k in range(len(order))]
        self._outward = [variables[k] for k in order]
        relations = {order.index(k): self.inward(r) for k, r in reversed(ring.relations)}
        modulus = ring.constants.defining_polynomial if theta else ()
        elimination = Elimination(ring.context, len(first) - 1, modulus)
        self.whole = Locus(elimination, dict(sorted(relations.items(), reverse=True)))

    def inward(self, terms: Terms) -> Terms:
        """Return a polynomial of the field's ring in the variables of the space."""
        return terms if terms.is_constant() else terms.compose(*self._inward)

    def formula(self, poly: Terms) -> RationalFunction:
        """Return the element of the field that has the zeros of a polynomial of the space."""
        ring = self.field.ring
        return RationalFunction(ring, polys.normalized(ring.reduced(poly.compose(*self._outward))))

    def conditions(self, locus: Locus) -> list[RationalFunction]:
        """Return the equations of a locus. Those of points are triangular, from the first name."""
        equations, constants = locus.equations, list(self.whole.relations.values())
        if not locus.dimension and locus.degree <= _TIDY_DEGREE * self.whole.degree:
            with suppress(LimitError):  # the equations are right as they are
                basis = ideals.groebner_basis([*constants, *equations])[len(constants) :]
                equations = basis if len(basis) == len(equations) else equations
        return [self._monic(self.formula(poly)) for poly in equations]

    def _monic(self, condition: RationalFunction) -> RationalFunction:
        """Return the multiple whose first term has a whole number for its coefficient."""
        ring = self.field.ring
        if THETA not in ring.generators:
            return condition
        k = 1 + ring.generators.index(THETA)
        parts = polys.coefficients(condition._top, k)
        head = max(part.monomial(0) for part in parts if part)
        leading = sum(
            (ring.variables[k - 1] ** j * p[head] for j, p in enumerate(parts)), ring.zero
        )
        top = (condition / RationalFunction(ring, leading))._top
        return RationalFunction(ring, polys.normalized(top) if polys.degree(top, k) < 1 else top)

    def poles(self, written: Iterable[Node]) -> list[Terms]:
        """Return polynomials such that the entries are defined exactly where none is zero."""
        divisors = {base: None for node in stoppable(written) for base in _divisors(node)}
        return polys.distinct(self.inward(self._as_quotient(base)[0]._top) for base in divisors)

    def common_denominator(
        self, values: Sequence[RationalFunction], written: Iterable[Node]
    ) -> RationalFunction:
        """Return a multiplier that clears the values, and is not zero where they are defined."""
        ring = self.field.ring
        multiple = RationalFunction(ring, common_multiple(ring, (v._bottom for v in values)))
        if THETA not in ring.generators or multiple._top.is_constant():
            return multiple
        # 1 / (a + i) is held as (a - i) / (a^2 + 1), which has a false pole.
        multiple = self.field(1)
        for value, node in zip(values, written, strict=True):
            if not (value * multiple)._bottom.is_constant():
                multiple *= self._as_quotient(node)[1]
        return multiple * RationalFunction(ring, cleared(ring, [v * multiple for v in values])[1])

    def _as_quotient(self, node: Node) -> tuple[RationalFunction, RationalFunction]:
        """Return a tree's numerator and denominator, with nothing cancelled or rationalised."""
        checkpoint()
        bottom = self.field(1)
        if node.op in ("add", "mul"):
            for part in node.args:
                bottom *= self._as_quotient(part)[1]
        elif (exponent := _whole_exponent(node)) is not None:
            above, below = self._as_quotient(node.args[0])
            bottom = (below if exponent > 0 else above) ** abs(exponent)
        return self.field.evaluate(node) * bottom, bottom


def _whole_exponent(node: Node) -> int | None:
    """Return k if the tree is the k-th power of a formula, for an integer k."""
    if node.op != "pow" or not tree.names_in(node.args[0]) or tree.names_in(node.args[1]):
        return None
    exponent = expanded(node.args[1])
    value = exponent.get((), fmpq(0))
    return int(value) if exponent.keys() <= {()} and value.q == 1 else None


def _divisors(node: Node) -> Iterator[Node]:
    """Yield each formula that a tree divides by."""
    if node.op in ("add", "mul"):
        for part in node.args:
            yield from _divisors(part)
    elif (exponent := _whole_exponent(node)) is not None:
        yield from _divisors(node.args[0])
        if exponent < 0:
            yield node.args[0]
