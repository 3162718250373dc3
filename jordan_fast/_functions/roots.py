"""`matrix_roots` returns the result that this module defines."""

from __future__ import annotations

import operator
import sys
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, SupportsIndex, TypeAlias, overload

from flint import fmpz

from jordan_fast._engine.settings import Settings
from jordan_fast._forms.eigenchains import Eigenchains
from jordan_fast._forms.roots import finite
from jordan_fast._forms.roots.census import Census
from jordan_fast._functions.symbolic import roots, scaled
from jordan_fast._functions.symbolic.matrix_functions import Job
from jordan_fast._input.scaling import Scaling
from jordan_fast._results.base import Immutable
from jordan_fast._results.output import document, summary
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.time_limits import bounded
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.wrapping import handed_out_copy

if TYPE_CHECKING:
    import sympy

Root: TypeAlias = "sympy.Matrix | Matrix"

_SHOWN_DIGITS = 30


class MatrixRoots(Immutable, Sequence[Root]):
    """This sequence has an X with X^k = A from each similarity class, built when it is read.

    If A has a principal root, and it is real or need not be, then it comes first.
    """

    _job: Job
    _scaling: Scaling | None
    _census: Census | None  # None if A is not real, and its roots are to be
    _k: int

    def __init__(self, job: Job, scaling: Scaling | None, k: int, census: Census | None) -> None:
        self.__dict__.update(_job=job, _scaling=scaling, _k=k, _census=census)

    @property
    def k(self) -> int:
        """Return the order of the roots."""
        return self._k

    @property
    def total(self) -> int:
        """Return the number of classes, which may be too large for `len`."""
        return self._census.total if self._census else 0

    def __len__(self) -> int:
        if self.total > sys.maxsize:
            raise OverflowError(
                f"there are {_amount(self.total)} classes of roots, which is too many for len() "
                "or a list; read .total, and take the roots that you need by their numbers"
            )
        return self.total

    def __bool__(self) -> bool:
        return self.total > 0

    def __iter__(self) -> Iterator[Root]:
        return map(self._root, range(self.total))

    def __reversed__(self) -> Iterator[Root]:
        return map(self._root, reversed(range(self.total)))

    @overload
    def __getitem__(self, index: SupportsIndex) -> Root: ...
    @overload
    def __getitem__(self, index: slice) -> list[Root]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Root | list[Root]:
        if isinstance(index, slice):
            return list(map(self._root, range(self.total)[index]))
        number = operator.index(index)
        if not -self.total <= number < self.total:
            raise IndexError(f"there is no root with the number {_amount(number)}. {self._count()}")
        return self._root(number % self.total)

    @cached_property
    def _chains(self) -> Eigenchains:
        return Eigenchains(self._job.decomposition)

    @cached_property
    def _builder(self) -> finite.Builder:
        return finite.Builder(self._job.decomposition, self._job.settings, self._k)

    @bounded
    def _root(self, index: int) -> Root:
        assert self._census is not None
        job, choices = self._job, self._census.choices(index)
        if job.matrix.field.characteristic:
            found = self._builder.root([choice.blocks for (choice,) in choices])
            return handed_out_copy(found, (job.matrix.labels, job.matrix.labels))
        root = roots.root(self._chains, self._k, choices, job.settings)
        return scaled.carried_back(job, self._scaling, lambda _: root) if self._scaling else root

    def to_sympy(self) -> list[sympy.Matrix]:
        """Return all the roots in SymPy."""
        return [root.to_sympy() if isinstance(root, Matrix) else root for root in list(self)]

    def _count(self) -> str:
        if self.total < 2:
            return "There is one, up to similarity." if self else "There is none."
        return f"There are {_amount(self.total)}, up to similarity."

    def __repr__(self) -> str:
        matrix, is_real = self._job.matrix, self._census is None or self._census.is_real
        kind = "Real roots" if is_real else "Roots"
        subject = f"{kind} of order {_amount(self._k)} of a {matrix.n} x {matrix.n} matrix"
        headline = summary.headline(subject, matrix.field)
        return document.as_text([headline, document.Sentence(self._count())])

    def __reduce__(self) -> tuple[object, ...]:
        job = Job(self._job.matrix, Settings())  # an executor or a callback may not be pickled
        return MatrixRoots, (job, self._scaling, self._k, self._census)


def _amount(number: int) -> str:
    """Write a number, or only its size if it is long."""
    digits = str(fmpz(abs(number)))  # Python refuses to write a very long one
    if len(digits) <= _SHOWN_DIGITS:
        return f"{number:,}"
    return f"about {'-' if number < 0 else ''}{digits[0]}.{digits[1:3]}e{len(digits) - 1}"
