"""The characteristic polynomial of a large block with few parameters, by interpolation.

Each value of the parameters gives a matrix over Q, whose polynomial the kernels find quickly.

Let d be the product of the columns' denominators. Then d times the polynomial has no denominator,
and its degree in a generator is at most the sum over the columns of their degrees. So one more
point than that, for each generator, determines it. Generators that satisfy a relation, such as a
square root, are treated as free, and the relations are applied at the end.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import count, islice, pairwise

import numpy as np
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_mpoly

from jordan_fast._domains.functions.elements import RationalFunction, cleared
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.time_limits import checkpoint


class Interpolation:
    """The plan for one square sparse block. `points` is the number of matrices over Q it needs."""

    def __init__(self, block: Sparse) -> None:
        field = block.field
        assert isinstance(field, FunctionField)
        self._block, self._field, ring = block, field, field.ring
        self._entries = [field(value) for value in block.values]
        self._denominator = ring.one
        degrees = np.zeros(len(ring.variables) + 1, np.int64)  # in x, and then in each generator
        for start, stop in pairwise(block.starts.tolist()):
            checkpoint()
            numerators, denominator = cleared(ring, self._entries[start:stop])
            # The denominator counts too, as it multiplies the x on the diagonal.
            polynomials = [*numerators, denominator]
            degrees += np.max([list(map(int, terms.degrees())) for terms in polynomials], axis=0)
            if not denominator.is_constant():
                self._denominator *= denominator
        self._degrees: list[int] = degrees[1:].tolist()
        self.points = math.prod(degree + 1 for degree in self._degrees)

    def charpoly(self, over_rationals: Callable[[Sparse], Poly]) -> Poly:
        """Return the block's characteristic polynomial. `over_rationals` gives one over Q."""
        ring = self._field.ring
        context = fmpq_mpoly_ctx.get(ring.context.names(), "lex")

        def interpolated(values: list[int], denominator: fmpz_mpoly) -> fmpq_mpoly:
            """Return d times the polynomial, where the first generators have these values.

            `denominator` is d, with the same values put in.
            """
            checkpoint()
            if len(values) == len(self._degrees):
                poly = over_rationals(self._matrix_at(values))
                assert isinstance(poly, fmpq_poly)
                terms = enumerate((poly * denominator.leading_coefficient()).coeffs())
                return context.from_dict({(power, *[0] * len(values)): c for power, c in terms})
            variable = len(values) + 1  # x is variable 0
            points = _points_without_poles(denominator, variable)
            # Newton's form: `vanishing` is zero at the points so far, and corrects the next one.
            total, vanishing = context.constant(0), context.constant(1)
            for value, denominator_there in islice(points, self._degrees[len(values)] + 1):
                wanted = interpolated([*values, value], denominator_there)
                error = wanted - total.subs({variable: value})
                total += error / vanishing.subs({variable: value}) * vanishing
                vanishing *= context.gen(variable) - value
            return total

        polynomial = interpolated([], self._denominator)
        scale = math.lcm(*(int(c.q) for c in polynomial.coeffs()))
        whole = ring.context.from_dict({powers: (c * scale).p for powers, c in polynomial.terms()})
        numerators, denominator = ring.coefficients(ring.reduced(whole)), self._denominator * scale
        return self._field.poly([RationalFunction(ring, top, denominator) for top in numerators])

    def _matrix_at(self, values: list[int]) -> Sparse:
        """Return the block over Q, with these values for the generators."""
        entries = values_of(
            QQ.plain(fmpq(entry._top(0, *values), entry._bottom(0, *values)))
            for entry in self._entries
        )
        return self._block._replace(field=QQ, values=entries).only(entries.astype(bool))


def _points_without_poles(
    denominator: fmpz_mpoly, variable: int
) -> Iterator[tuple[int, fmpz_mpoly]]:
    """Yield each of 1, 2, ... at which a denominator is not zero, with the denominator there."""
    for value in count(1):
        remaining = denominator.subs({variable: value})
        if remaining:
            yield value, remaining
