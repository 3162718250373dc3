"""Where each chain stands in the rational, true or real Jordan form, and the entries there."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

from flint import fmpq

from jordan_fast._exact import roots
from jordan_fast._exact.chains import Decomposition, by_factor
from jordan_fast._exact.fields import QQ, Matrix, Scalar
from jordan_fast._exact.matrix import LazyMatrix
from jordan_fast._exact.parts import part_of
from jordan_fast._forms.eigenchains import Eigenchains


class Place(NamedTuple):
    """One block. A paired one stands for a root above the real axis and for its conjugate."""

    chain: int
    root: int | None  # None if the block is that of the rational form
    start: int
    width: int
    paired: bool


class Layout:
    def __init__(self, decomposition: Decomposition, kind: str) -> None:
        self.decomposition, self.kind = decomposition, kind
        self.field, self.n = decomposition.matrix.field, decomposition.matrix.n
        self.is_rational = kind == "rational" or all(
            c.factor.degree() == 1 for c in decomposition.chains
        )

    @cached_property
    def eigenchains(self) -> Eigenchains:
        return Eigenchains(self.decomposition)

    @cached_property
    def places(self) -> list[Place]:
        chains, start, found = self.decomposition.chains, 0, []
        for factor, indices in by_factor(chains):
            for root, paired in self._roots(factor):
                for c in indices:
                    width = chains[c].length if root is None else chains[c].size * (1 + paired)
                    found.append(Place(c, root, start, width, paired))
                    start += width
        return found

    def _roots(self, factor: Any) -> list[tuple[int | None, bool]]:
        degree = real = factor.degree()
        if self.is_rational or degree == 1:
            return [(None, False)]
        if self.kind == "real":
            real = sum(
                root.imag.is_zero() for root in roots.sorted_roots(tuple(factor.coeffs()), 128)
            )
        return [(i, i >= real) for i in (*range(real), *range(real + 1, degree, 2))]

    @cached_property
    def _place_of(self) -> list[Place]:
        return [place for place in self.places for _ in range(place.width)]

    def eigenvalue(self, place: Place) -> Scalar | None:
        factor = self.decomposition.chains[place.chain].factor
        if place.root is None:
            return -factor[0] if factor.degree() == 1 else None
        return self._conjugate(place, self.eigenchains.eigenvalue(place.chain))

    def _conjugate(self, place: Place, value: Scalar) -> Scalar:
        field = self.eigenchains.fields[place.chain]
        return value if field is None or place.root is None else field.conjugate(value, place.root)

    def _basis_entry(self, i: int, j: int) -> Scalar:
        place = self._place_of[j]
        k, imaginary = divmod(j - place.start, 1 + place.paired)
        value = self._conjugate(place, self.eigenchains.columns(place.chain)[i, k])
        return part_of(value, bool(imaginary)) if place.paired else value

    def _inverse_entry(self, i: int, j: int) -> Scalar:
        place = self._place_of[i]
        k, imaginary = divmod(i - place.start, 1 + place.paired)
        value = self._conjugate(place, self.eigenchains.rows(place.chain)[k, j])
        return part_of(value * (-2 if imaginary else 2), bool(imaginary)) if place.paired else value

    def _form_entry(self, i: int, j: int) -> Scalar:
        place = self._place_of[j]
        step = 1 + place.paired
        if self._place_of[i] is not place or (i - place.start) // step != (j - place.start) // step:
            return self.field(int(self._place_of[i] is place and j == i + step))
        value: Any = self.eigenvalue(place)
        return part_of(-value if i > j else value, i != j) if place.paired else value

    def _matrix(self, entry: Any) -> Matrix:
        lazy = LazyMatrix(self.n, entry)
        return QQ.matrix(self.n, self.n, lazy.entries()) if self._has_rational_parts else lazy

    @cached_property
    def _has_rational_parts(self) -> bool:
        return self.kind == "real" and all(
            place.root is None
            or (
                place.paired
                and self.decomposition.chains[place.chain].factor.degree() == 2
                and isinstance(self._form_entry(place.start, place.start + 1), fmpq)
            )
            for place in self.places
        )

    @property
    def stored_P(self) -> Matrix:
        return self.decomposition.stored_P if self.is_rational else self.P

    @cached_property
    def P(self) -> Matrix:
        return self.decomposition.P if self.is_rational else self._matrix(self._basis_entry)

    @cached_property
    def J(self) -> Matrix:
        return self.decomposition.J if self.is_rational else self._matrix(self._form_entry)

    @cached_property
    def P_inv(self) -> Matrix:
        return self.eigenchains.inverse if self.is_rational else self._matrix(self._inverse_entry)
