"""The characteristic polynomial of a large block with few parameters is interpolated.

Let d be the product of the rows' denominators. Then d times the polynomial has no denominator, and
its degree in a generator is at most the sum over the rows of their degrees. So one more point than
that, for each generator, determines it. Relations among the generators are applied at the end.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import count, islice, pairwise
from typing import cast

import numpy as np
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_mpoly

from jordan_fast._domains.functions.elements import RationalFunction, Row, cleared
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Poly


class Interpolation:
    """An interpolation knows how many `points` a square sparse matrix needs."""

    def __init__(self, block: Sparse) -> None:
        self._block, self._field = block, cast(FunctionField, block.field)
        ring, values = self._field.ring, cast(Row, [self._field(x) for x in block.values])
        self._values, self._denominator = values, ring.one
        degrees = np.zeros(len(ring.variables) + 1, np.int64)
        for first, stop in pairwise(block.starts.tolist()):  # its transpose has these for rows
            tops, bottom = cleared(ring, values[first:stop])
            degrees += np.max([[*map(int, terms.degrees())] for terms in (*tops, bottom)], axis=0)
            if not bottom.is_constant():
                self._denominator *= bottom
        self._degrees: list[int] = degrees[1:].tolist()
        self.points = math.prod(degree + 1 for degree in self._degrees)

    def charpoly(self, over_rationals: Callable[[Sparse], Poly]) -> Poly:
        """Return the polynomial, given a way to find that of a matrix over Q."""
        ring, context = (
            self._field.ring,
            fmpq_mpoly_ctx.get(self._field.ring.context.names(), "lex"),
        )

        def at(values: list[int], denominator: fmpz_mpoly) -> fmpq_mpoly:
            """Interpolate in the generators that have no value yet."""
            if (k := len(values)) == len(self._degrees):
                entries = values_of(QQ.plain(_value(x, values)) for x in self._values)
                own = self._block._replace(field=QQ, values=entries).only(entries.astype(bool))
                poly = cast(fmpq_poly, over_rationals(own)) * denominator.leading_coefficient()
                return context.from_dict({(e, *[0] * k): c for e, c in enumerate(poly.coeffs())})
            tries = ((x, denominator.subs({k + 1: x})) for x in count(1))
            found, basis = context.constant(0), context.constant(1)
            for x, rest in islice(((x, d) for x, d in tries if d), self._degrees[k] + 1):
                error = at([*values, x], rest) - found.subs({k + 1: x})
                found += error / basis.subs({k + 1: x}) * basis  # Newton's form
                basis *= context.gen(k + 1) - x
            return found

        whole = at([], self._denominator)
        scale = math.lcm(*(int(c.q) for c in whole.coeffs()))
        terms = ring.reduced(ring.context.from_dict({e: (c * scale).p for e, c in whole.terms()}))
        below = self._denominator * scale
        return self._field.poly(
            [RationalFunction(ring, c, below) for c in ring.coefficients(terms)]
        )


def _value(entry: RationalFunction, values: list[int]) -> fmpq:
    return fmpq(entry._top(0, *values), entry._bottom(0, *values))
