"""The usual slips in the columns of P that make A P differ from P J.

In a Jordan form, a 1 above column w says (A - λI) w = v, where v is the column before it. A student
may find the right vectors and then scale them apart, solve that equation with the wrong sign, or
put them in another order than J's blocks. In a real form, the imaginary parts may have the wrong
sign. Each sentence states a fact that was checked exactly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from jordan_fast._domains.numbers.trees import TreeNumber
from jordan_fast._runtime.time_limits import checkpoint, stoppable
from jordan_fast._verification import shapes, spectra, zeros
from jordan_fast._verification.pieces import Piece
from jordan_fast._verification.zeros import Number

_MOST_CHAINS = 3  # that get a sentence
_LISTED_COLUMNS = 24
_LISTED_ENTRIES = 8


class Slips(NamedTuple):
    text: str = ""
    is_complete: bool = False  # whether A P = P J once they are mended


def of_chains(claim: Piece) -> Slips:
    """Return the slips in a whole claim whose J is made of Jordan blocks."""
    columns = _Columns(claim)
    found = columns.order()
    order = found or range(len(claim.columns))
    sentences = list(islice(columns.unlinked(order), _MOST_CHAINS))
    if list(order) != sorted(order):
        sentences.insert(
            0,
            "The columns of P are in another order than the blocks of J: take them as "
            f"{_listed(order)}." + " The numbers that follow are the old ones." * bool(sentences),
        )
    return Slips(" ".join(sentences), found is not None)


def of_columns(claim: Piece) -> str:
    """Say where chains break, in a whole claim whose J is made of Jordan blocks."""
    return " ".join(islice(_Columns(claim).breaks(), _MOST_CHAINS))


def of_pairs(claim: Piece) -> Slips:
    """Return the slip in a whole claim with a real form, that P has the conjugate of a chain."""
    images, vectors, form = claim.vectors()

    def holds(cells: Sequence[range], sign: int) -> bool:
        """Tell whether a block's columns are right, with this sign on the imaginary parts."""
        signs = {j: sign if j > cell[0] else 1 for cell in cells for j in cell}
        return all(
            _are_equal(x * signs[j], sum(vectors[k][i] * form[k][j] * signs[k] for k in signs))
            for j in stoppable(signs)
            for i, x in enumerate(images[j])
        )

    wrong = [cells for cells in shapes.real_blocks(form) if not holds(cells, 1)]
    conjugated = [cells for cells in wrong if holds(cells, -1)]
    if not conjugated:
        own = _Columns(claim)
        scaled = [
            f"Columns {j + 1} and {k + 1} were scaled apart. They are the real and the imaginary "
            "part of one vector, so multiply both by the same number."
            for j, k in (cells[0] for cells in wrong if len(cells[0]) == 2)
            if not holds([range(j, k + 1)], 1) and own.are_parts(form[j][j], form[j][k], j, k)
        ]
        return Slips(" ".join(scaled[:_MOST_CHAINS]))
    columns = [cell[1] for cells in conjugated for cell in cells]
    return Slips(
        "The square [[a, b], [-b, a]] needs the real and then the imaginary part of a vector for "
        "a + b i. P has those for a - b i, or has them swapped: negate "
        f"column{'s' * (len(columns) > 1)} {_listed(columns)}.",
        len(conjugated) == len(wrong),
    )


def _listed(columns: Sequence[int]) -> str:
    listed = ", ".join(str(j + 1) for j in columns[:_LISTED_COLUMNS])
    return listed + ", ..." * (len(columns) > _LISTED_COLUMNS)


def _are_equal(first: Number, second: Number) -> bool:
    return zeros.are_equal(first, second) is True


class _Columns:
    """The columns of P, with what A makes of them."""

    def __init__(self, claim: Piece) -> None:
        self._images, self._vectors, form = claim.vectors()
        self._blocks = [(form[own[0]][own[0]], own) for own in shapes.jordan_blocks(form)]
        self._pivots = [  # a row in which each column is surely not zero
            next((i for i, x in enumerate(vector) if zeros.is_zero(x) is False), None)
            for vector in self._vectors
        ]

    def _residual(self, eigenvalue: Number, j: int, i: int) -> Number:
        """Return entry i of (A - λI) times column j."""
        return self._images[j][i] - eigenvalue * self._vectors[j][i]

    def _is_eigenvector(self, eigenvalue: Number, j: int) -> bool:
        if (pivot := self._pivots[j]) is None:
            return False
        rows = (pivot, *range(len(self._vectors)))
        return all(zeros.is_zero(self._residual(eigenvalue, j, i)) for i in rows)

    def _leads_to(self, eigenvalue: Number, j: int, k: int) -> bool:
        """Tell whether A - λI takes column j to a multiple of column k that is not zero."""
        if (pivot := self._pivots[k]) is None:
            return False
        top, target = self._residual(eigenvalue, j, pivot), self._vectors[k]
        return zeros.is_zero(top) is False and all(
            _are_equal(self._residual(eigenvalue, j, i) * target[pivot], top * x)
            for i, x in enumerate(target)
        )

    def order(self) -> list[int] | None:
        """Return the columns as J wants them, if up to their scales they are its chains."""
        order: list[int] = []
        for eigenvalue, block in self._blocks:
            taken = set(order)
            free = [j for j in (*block, *range(len(self._vectors))) if j not in taken]
            starts = (j for j in free if self._is_eigenvector(eigenvalue, j))
            chains = (self._chain(eigenvalue, j, free) for j in starts)
            if (chain := next((own for own in chains if len(own) == len(block)), None)) is None:
                return None
            order += chain
        return order

    def _chain(self, eigenvalue: Number, start: int, free: Sequence[int]) -> list[int]:
        chain = [start]
        while True:
            checkpoint()
            above = (j for j in free if self._leads_to(eigenvalue, j, chain[-1]))
            if (following := next(above, None)) is None:
                return chain
            chain.append(following)

    def unlinked(self, order: Sequence[int]) -> Iterator[str]:
        """Yield a sentence for each chain whose vectors have the wrong scales."""
        for eigenvalue, block in self._blocks:
            checkpoint()
            chain = [order[place] for place in block]
            links = [(j, k) for k, j in pairwise(chain)]
            if not self._is_eigenvector(eigenvalue, chain[0]) or not all(
                self._leads_to(eigenvalue, *link) for link in links
            ):
                continue  # no scaling would mend it
            wrong = [link for link in links if not self._has_ratio(eigenvalue, *link, 1)]
            if not wrong:
                continue
            j, k = wrong[0]
            fact = f"A - lambda I takes column {j + 1} to"
            if all(self._has_ratio(eigenvalue, *link, -1) for link in wrong):
                yield (
                    f"The sign is wrong: {fact} minus column {k + 1}. Solve (A - lambda I) w = v, "
                    "not (A - lambda I) w = -v, and if you negate a vector, negate its whole chain."
                )
            else:
                yield (
                    f"The vectors of a chain were scaled apart: {fact} "
                    f"{self._multiple(eigenvalue, j, k)} column {k + 1}, and not to that column "
                    "itself. Rescale each vector so that it goes to the one before it."
                )

    def breaks(self) -> Iterator[str]:
        """Yield a sentence for the first fault in each chain, unless scaling would mend it."""
        for eigenvalue, block in self._blocks:
            checkpoint()
            name = spectra.name_of(eigenvalue)
            if self._misses(eigenvalue, block[0], None):
                yield f"Column {block[0] + 1} is not an eigenvector for {name}."
                continue
            for k, j in pairwise(block):
                if self._misses(eigenvalue, j, k) and not self._leads_to(eigenvalue, j, k):
                    yield (
                        f"For lambda = {name}, A - lambda I takes column {j + 1} to "
                        f"{self._image(eigenvalue, j)}, and not to column {k + 1}. Choose the "
                        "last column of a chain first, and take each image as the column before."
                    )
                    break

    def _misses(self, eigenvalue: Number, j: int, k: int | None) -> bool:
        """Tell whether A - λI surely fails to take column j to column k, or to zero for None."""
        target = [0] * len(self._vectors) if k is None else self._vectors[k]
        return any(
            zeros.is_zero(self._residual(eigenvalue, j, i) - x) is False
            for i, x in enumerate(target)
        )

    def _image(self, eigenvalue: Number, j: int) -> str:
        if (n := len(self._vectors)) > _LISTED_ENTRIES:
            return "another vector"
        return f"({', '.join(spectra.name_of(self._residual(eigenvalue, j, i)) for i in range(n))})"

    def are_parts(self, a: Number, b: Number, j: int, k: int) -> bool:
        """Tell whether multiples of columns j and k are the parts of an eigenvector for a + b i."""
        if not self._leads_to(a, j, k) or not self._leads_to(a, k, j):
            return False
        (p, q), (r, s) = self._sides(a, j, k), self._sides(a, k, j)
        return zeros.is_zero(p * r + b * b * q * s) is True

    def _sides(self, eigenvalue: Number, j: int, k: int) -> tuple[Number, Number]:
        """Return the top and the bottom of the ratio of (A - λI) times column j to column k."""
        pivot = self._pivots[k] or 0
        return self._residual(eigenvalue, j, pivot), self._vectors[k][pivot]

    def _has_ratio(self, eigenvalue: Number, j: int, k: int, ratio: int) -> bool:
        top, bottom = self._sides(eigenvalue, j, k)
        return not zeros.differ(top, bottom * ratio, f"column {j + 1} of A P and P J")

    def _multiple(self, eigenvalue: Number, j: int, k: int) -> str:
        top, bottom = self._sides(eigenvalue, j, k)
        if isinstance(top, TreeNumber | int) or isinstance(bottom, TreeNumber):  # no division
            return "a multiple of"
        ratio = spectra.name_of(top / bottom)
        return f"({ratio}) times" if " " in ratio else f"{ratio} times"
