"""The eigenvalues of a result are listed here with every root, whatever its blocks are."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from jordan_fast import InputError
from jordan_fast._input.eigenvalue import is_same_number, read_number
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import EntryField, Field
from jordan_fast._linalg.types import Foreign, Poly, Scalar
from jordan_fast._notation.typesetting import number_latex
from jordan_fast._values.rational_number import as_eigenvalue

_TYPESET = 20


def roots_of(field: Field, factor: Poly) -> list[Scalar]:
    """Return all the roots of an irreducible polynomial, in the order of the Jordan form."""
    if factor.degree() == 1:
        return [as_eigenvalue(-factor[0])]
    extension = field.adjoin(factor)
    return [extension.conjugate(extension.generator, k) for k in range(factor.degree())]


def multiplicities(chains: Sequence[Chain]) -> list[tuple[Poly, int]]:
    return [(f, sum(chains[c].size for c in own)) for f, own in by_factor(chains)]


class Eigenvalues(dict[Scalar, int]):
    """This is a `dict` that also finds a key by its value, in any notation that we read."""

    _field: EntryField

    @classmethod
    def of(cls, field: EntryField, factors: Iterable[tuple[Poly, int]]) -> Eigenvalues:
        found = cls((root, count) for f, count in factors for root in roots_of(field, f))
        found._field = field
        return found

    def __missing__(self, key: Foreign) -> int:
        with suppress(InputError):
            value = read_number(key, self._field)
            for own, count in self.items():
                if is_same_number(own, value):
                    return count
        raise KeyError(key)

    def get(self, key: Foreign, default: Foreign = None) -> Foreign:
        try:
            return self[key]
        except KeyError:
            return default

    def __contains__(self, key: object) -> bool:
        return self.get(key) is not None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        return len(self) == len(other) and all(self.get(k) == v for k, v in other.items())

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _repr_latex_(self) -> str:
        pairs = [rf"{number_latex(x)} : {k}" for (x, k), _ in zip(self.items(), range(_TYPESET))]
        pairs += [rf"\ldots \text{{ ({len(self)} in all)}}"] * (len(self) > _TYPESET)
        return r"$\displaystyle \left\{" + r",\ ".join(pairs) + r"\right\}$"
