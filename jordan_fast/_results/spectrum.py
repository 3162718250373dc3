"""The records that describe a result's spectrum: its blocks and its eigenvalues."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple, TypeVar, overload

from jordan_fast import InputError
from jordan_fast._forms.eigenvalues import roots_of
from jordan_fast._forms.layout import Layout
from jordan_fast._input.eigenvalue import read_number
from jordan_fast._linalg.chains import Chain, starts_of
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.types import Poly
from jordan_fast._notation.typesetting import number_latex
from jordan_fast._results.cases import Case as Case
from jordan_fast._results.documenting import describe_fields
from jordan_fast._values.doubts import are_equal_numbers
from jordan_fast._values.numpy_calls import undispatched
from jordan_fast._values.polynomials import AnyPolynomial
from jordan_fast._values.scalar import Scalar

T = TypeVar("T")

_TYPESET_EIGENVALUES = 20


class Block(NamedTuple):
    """A Block is one block of J."""

    factor: AnyPolynomial
    size: int
    eigenvalue: Scalar | None
    start: int

    def __hash__(self) -> int:
        return hash((self.factor.degree(), self.size, self.start))


describe_fields(
    Block,
    factor="The eigenvalue is a root of this monic irreducible polynomial over A's field.",
    size="The chain is this long. In a real form, the block of a complex pair is twice as wide.",
    eigenvalue="The eigenvalue is None for a companion block, which stands for all the roots.",
    start="The block starts at this column of P and J, counted from 0.",
)


def rational_blocks(chains: Sequence[Chain], first_column: int = 0) -> tuple[Block, ...]:
    """Return the blocks of the rational Jordan form."""
    blocks, last_factor, eigenvalue = [], None, None
    for (factor, size, _), start in zip(chains, starts_of(chains), strict=False):
        if factor is not last_factor:  # a graph may have a million blocks of one eigenvalue
            last_factor = factor
            eigenvalue = Scalar._of(-factor[0]) if factor.degree() == 1 else None
        blocks.append(Block(AnyPolynomial._of(factor), size, eigenvalue, first_column + start))
    return tuple(blocks)


def blocks_of(layout: Layout) -> tuple[Block, ...]:
    """Return the blocks of a Jordan form of any kind, in the order of J."""
    blocks = []
    for position in layout.positions:
        chain, root = layout.decomposition.chains[position.chain], layout.eigenvalue(position)
        eigenvalue = None if root is None else Scalar._of(root)
        blocks.append(
            Block(AnyPolynomial._of(chain.factor), chain.size, eigenvalue, position.start)
        )
    return tuple(blocks)


class Eigenvalues(dict[Scalar, int]):
    """This is a `dict` that also finds a key by its value, in any notation that we read."""

    _field: EntryField

    @classmethod
    def of(cls, field: EntryField, factors: Iterable[tuple[Poly, int]]) -> Eigenvalues:
        eigenvalues = cls(
            (Scalar._of(root), multiplicity)
            for factor, multiplicity in factors
            for root in roots_of(field, factor)
        )
        eigenvalues._field = field
        return eigenvalues

    def __getitem__(self, key: object) -> int:
        if (multiplicity := self.get(key)) is None:
            raise KeyError(key)
        return multiplicity

    @overload  # type: ignore[override]
    def get(self, key: object) -> int | None: ...
    @overload
    def get(self, key: object, default: T) -> int | T: ...
    def get(self, key: object, default: object = None) -> object:
        if isinstance(key, Scalar) and super().__contains__(key):
            return super().__getitem__(key)
        with suppress(InputError):
            number = read_number(key, self._field)
            for eigenvalue, multiplicity in self.items():
                if are_equal_numbers(eigenvalue._plain, number):
                    return multiplicity
        return default

    def __contains__(self, key: object) -> bool:
        return self.get(key) is not None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        return len(self) == len(other) and all(self.get(k) == v for k, v in other.items())

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __array_function__(
        self,
        function: Callable[..., object],
        types: object,
        arguments: Sequence[object],
        keywords: Mapping[str, object],
    ) -> object:
        """Refuse all but saving and comparing. NumPy takes a dict for one real number."""
        if not function.__name__.startswith(("save", "array_equal")):
            raise TypeError(
                "eigenvalues is a dict of multiplicities; give NumPy J.diagonal(), or "
                "numpy.array(list(eigenvalues), complex)"
            )
        return undispatched(function)(*arguments, **keywords)

    def _repr_latex_(self) -> str:
        shown = islice(self.items(), _TYPESET_EIGENVALUES)
        pairs = [f"{number_latex(x._plain)} : {multiplicity}" for x, multiplicity in shown]
        if len(self) > _TYPESET_EIGENVALUES:
            pairs.append(rf"\ldots \text{{ ({len(self)} in all)}}")
        return r"$\displaystyle \left\{" + r",\ ".join(pairs) + r"\right\}$"
