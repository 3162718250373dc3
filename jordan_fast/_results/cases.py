"""The records that describe special values: a result's cases, and its branches at one value."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, Self

from jordan_fast import InputError
from jordan_fast._results.documenting import describe_fields
from jordan_fast._runtime.deferred import defer
from jordan_fast._values.scalar import Scalar
from jordan_fast._values.scalars import Formula

if TYPE_CHECKING:
    from jordan_fast._domains.functions import spelling
    from jordan_fast._forms.cases import points
    from jordan_fast._forms.cases.branches import FirstTerm
    from jordan_fast._forms.cases.search import SpecialCase
else:
    defer(globals(), "jordan_fast._domains.functions", "spelling")
    defer(globals(), "jordan_fast._forms.cases", "points")


class _CaseFields(NamedTuple):
    condition: Formula
    sizes: list[list[int]]
    is_diagonalizable: bool


describe_fields(
    _CaseFields,
    condition="This is the first of the `conditions`, and with one parameter the only one.",
    sizes="Each distinct finite eigenvalue has a list here, with its block sizes descending.",
    is_diagonalizable="This is true if every block has size 1 in this case.",
)


class Case(_CaseFields):
    """Where all the `conditions` vanish and no earlier case holds, the blocks have these sizes.

    It unpacks as `condition, sizes, is_diagonalizable`.
    """

    _found: SpecialCase | None = None  # a case that a program has made has only its three fields

    @classmethod
    def _of(cls, found: SpecialCase) -> Self:
        sizes, infinite, column_indices, row_indices = found.blocks
        is_diagonal = all(size == 1 for own in (*sizes, infinite) for size in own)
        is_regular = not (column_indices or row_indices)
        condition = Formula(spelling.without_content(found.conditions[0]))
        case = cls(condition, list(map(list, sizes)), is_diagonal and is_regular)
        case._found = found
        return case

    @property
    def conditions(self) -> list[Formula]:
        """Return the polynomials in the parameters that vanish in this case."""
        others = self._found.conditions[1:] if self._found else ()
        return [self.condition, *(Formula(spelling.without_content(own)) for own in others)]

    @property
    def infinite(self) -> list[int]:
        """Return the sizes of a pencil's infinite blocks, descending."""
        return list(self._found.blocks.infinite) if self._found else []

    @property
    def column_indices(self) -> list[int]:
        """Return a pencil's column indices, ascending."""
        return list(self._found.blocks.column_indices) if self._found else []

    @property
    def row_indices(self) -> list[int]:
        """Return a pencil's row indices, ascending."""
        return list(self._found.blocks.row_indices) if self._found else []

    @property
    def points(self) -> list[dict[str, Scalar]]:
        """Return the exact value of each parameter at each point, with the real points first.

        A case that is a curve or more has no such list, and raises InputError.
        """
        if self._found is None or self._found.dimension:
            raise InputError(
                "this case is not finitely many points that cases() has found; "
                "give at() values that satisfy its conditions"
            )
        return [
            {name.args[0]: Scalar._of(value) for name, value in point.items()}
            for point in points.points_of(self._found.conditions)
        ]

    def _others(self) -> dict[str, Sequence[object]]:
        """Return what the three fields leave out."""
        named: dict[str, Sequence[object]] = {
            "conditions": self.conditions if self.conditions[1:] else [],
            "infinite": self.infinite,
            "column_indices": self.column_indices,
            "row_indices": self.row_indices,
        }
        return {name: values for name, values in named.items() if values}

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Case) and self._others() != other._others():
            return False
        return tuple.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    def __repr__(self) -> str:
        others = self._others()
        first = (
            {"conditions": others.pop("conditions")}
            if self.conditions[1:]
            else {"condition": self.condition}
        )
        shown = {
            **first,
            "sizes": self.sizes,
            "is_diagonalizable": self.is_diagonalizable,
            **others,
        }
        return f"Case({', '.join(f'{name}={value!r}' for name, value in shown.items())})"


class Branch(NamedTuple):
    """Just above c0, an eigenvalue is eigenvalue + coefficient (c - c0)^exponent + ..."""

    eigenvalue: Scalar
    exponent: Fraction | None
    coefficient: Scalar


describe_fields(
    Branch,
    eigenvalue="This is the exact value at c0.",
    exponent="This is a positive fraction, or None if the eigenvalue is constant.",
    coefficient="This is an exact number, which is 0 only if the eigenvalue is constant.",
)


def branch_of(term: FirstTerm) -> Branch:
    return Branch(Scalar._of(term.eigenvalue), term.exponent, Scalar._of(term.coefficient))
