"""What the results of a matrix and of a pencil both say about special values of parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Self, overload

from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._expressions.tree import Node
from jordan_fast._input.arguments import Expression
from jordan_fast._input.decimals import Floats
from jordan_fast._results.base import Result
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.time_limits import bounded

if TYPE_CHECKING:
    import sympy

    from jordan_fast._domains.functions import elements, spelling
    from jordan_fast._forms.cases.search import SpecialCase
    from jordan_fast._results import cases, findings, handover
    from jordan_fast._results.cases import Case
    from jordan_fast._results.findings import Cases
    from jordan_fast._values import scalars
    from jordan_fast._values.scalars import Formula
else:
    defer(globals(), "jordan_fast._results", "cases", "findings", "handover")
    defer(globals(), "jordan_fast._domains.functions", "spelling")
    defer(globals(), "jordan_fast._values", "scalars")


class Parametric(Result):
    """A subclass finds its conditions and its cases, and itself at given values."""

    def _find_conditions(self, field: FunctionField) -> Sequence[elements.Formula]:
        raise NotImplementedError

    def _find_cases(self, field: FunctionField) -> list[SpecialCase]:
        raise NotImplementedError

    def _at(self, values: Mapping[Node, Node]) -> Self:
        raise NotImplementedError

    @cached_property
    def _conditions(self) -> Sequence[elements.Formula]:
        field = self._field
        return (
            self._find_conditions(field)
            if isinstance(field, FunctionField) and field.parameters
            else []
        )

    @cached_property
    def _cases(self) -> list[SpecialCase]:
        field = self._field
        return (
            self._find_cases(field) if isinstance(field, FunctionField) and field.parameters else []
        )

    @property
    def conditions(self) -> list[Formula]:
        """Return polynomials in the parameters, such that the blocks hold wherever none is zero.

        They are found on first use, which may cost far more than the form did.
        """
        return [scalars.Formula(spelling.without_content(own)) for own in self._conditions]

    @bounded
    def cases(self, *, timeout: float | None = None) -> Cases:
        """List where the block sizes are not the general ones, from the most special case on.

        At any values where the entries are defined, the first case whose conditions all vanish
        holds. If there is none, the general form does. The list has a `save` of its own.
        """
        return findings.Cases(map(cases.Case._of, self._cases), self)

    @overload
    def at(
        self, values: Case, *, floats: Floats | None = None, timeout: float | None = None
    ) -> list[Self]: ...

    @overload
    def at(
        self,
        values: Mapping[str, Expression] | Mapping[sympy.Symbol, Expression],
        *,
        floats: Floats | None = None,
        timeout: float | None = None,
    ) -> Self: ...

    @bounded
    def at(
        self,
        values: Case | Mapping[str, Expression] | Mapping[sympy.Symbol, Expression],
        *,
        floats: Floats | None = None,
        timeout: float | None = None,
    ) -> Self | list[Self]:
        """Return the proved result at these values, which may be special ones.

        Keys are names or symbols. Parameters that are left out stay parameters. `floats` says how
        a long float is read, as in `jordan_form`. For a `Case` that is finitely many points,
        return a list with the result at each of its `points`.
        """
        if isinstance(values, cases.Case):
            points = (handover.algebraic_values(self._field, p, None) for p in values.points)
            return list(map(self._spelled_at, points))
        # The coordinates of a point share their roots, which reading them one by one would hide.
        is_point = isinstance(values, Mapping) and len(values) > 1
        read = handover.algebraic_values if is_point else handover.values_of_parameters
        nodes = read(self._field, values, floats)
        return self._spelled_at(nodes) if nodes else self

    def _spelled_at(self, values: Mapping[Node, Node]) -> Self:
        result = self._at(values)
        spelling.spell(result._field, spelling.spellings_of(self._field))
        return result
