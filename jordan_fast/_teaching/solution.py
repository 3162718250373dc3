"""One matrix is worked in passes: one for the eigenvalues in its field, and one for each other
irreducible factor, at one of its roots.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jordan_fast._domains.numbers.rationals import GAUSSIAN
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.types import Matrix
from jordan_fast._results.output.document import Part
from jordan_fast._teaching import a_steps, b_steps, ending, kernels
from jordan_fast._teaching.algebra import GrowingLU, Vector
from jordan_fast._teaching.blocks import Block, Matrices, blocks_of, in_order_of
from jordan_fast._teaching.eigenvalues import naming_of_roots, show_conjugates, show_eigenvalues
from jordan_fast._teaching.examples import PAPER_EXAMPLE
from jordan_fast._teaching.notation import IDENTITY, ONE, A, J, P, combined, leaf, negated, symbol
from jordan_fast._teaching.saving import replace_large_chains
from jordan_fast._teaching.search import Factor, gaussian_roots
from jordan_fast._teaching.sequels import show_sequel
from jordan_fast._teaching.steps import Page
from jordan_fast._teaching.work import Work


class Style(NamedTuple):
    is_paper: bool  # or else by kernels
    sequel: str | None  # "exp" or "power"


class Solution:
    """A Solution writes the steps for one matrix on a page."""

    def __init__(
        self, page: Page, style: Style, field: EntryField, matrix: Matrix, factors: list[Factor]
    ) -> None:
        self.page, self.style, self.field, self.matrix = page, style, field, matrix
        self.factors, self.base = factors, Work(field, matrix, page)
        self.blocks: list[Block] = []
        self.answer: list[Part] = []
        self._eigenvalue = symbol(page.letter("lambda mu nu"))
        self._shift = combined([(ONE, A), (negated(leaf(self._eigenvalue)), IDENTITY)])

    def write(self, given: Vector | None = None, order: Sequence[Block] = ()) -> None:
        """Write all the steps. `given` is the start vector, and `order` that of the blocks."""
        first, roots = self._first_pass(given), self._passes_for_roots()
        works = [first, *roots] if first.eigenvalues else roots
        show_eigenvalues(self.base, self.factors, roots)
        if not self.page.is_within_a_case:
            self._plan(first)
        lus = [self._find_chains(work, given) for work in works]
        found = blocks_of(works)
        self.blocks = in_order_of(order or found, found)
        columns = list(ending.columns_of(self.blocks))
        if lus[0] and not roots and [column.vector for column in columns] == first.vectors():
            b_steps.finish_factors(first, lus[0])
        elif self.page.is_full:
            ending.show_inversion(works, columns)
        ending.show_summary(self.base, self.factors, works, self._shift)
        naming = [sentence for work in roots for sentence in naming_of_roots(self.base, work)]
        ending.show_result(columns, naming)
        self.answer = [*ending.answer(columns), *naming]
        if self.style.sequel:
            self.answer += show_sequel(self.style.sequel, columns, self._eigenvalue)

    def _find_chains(self, work: Work, given: Vector | None) -> GrowingLU | None:
        """Work one pass. If it came to the B steps, return the factors that still hold."""
        lu = None
        if self.style.is_paper:
            a_steps.longest_chains(work, given)
            work.simplifies = True  # even the paper's example leaves the other chains open
            lu = b_steps.remaining_chains(work) if work.neediest() else None
        else:
            kernels.all_chains(work)
        if replace_large_chains(work) and lu:
            lu = GrowingLU(work.field, work.n)
        if work.minimal:
            show_conjugates(work)
        return lu

    def check(self) -> None:
        """Prove the chains that were written, where no caller needs their matrices."""
        field = GAUSSIAN if gaussian_roots(self.field, self.factors) else self.field
        Matrices(field, self.matrix, self.blocks).basis_and_inverse(self.blocks)

    def _first_pass(self, given: Vector | None) -> Work:
        is_complex = given is not None and not all(map(self.field.holds, given))
        work = Work(GAUSSIAN if is_complex else self.field, self.matrix, self.page)
        work.take_linear_factors(self.factors)
        return work

    def _passes_for_roots(self) -> list[Work]:
        gaussian = {
            e.factor: e.value for e in gaussian_roots(self.field, self.factors) if not e.root
        }
        works = []
        for factor in self.factors:
            if (degree := factor.poly.degree()) == 1:
                continue
            field = GAUSSIAN if gaussian else self.field.adjoin(factor.poly)
            work = Work(field, self.matrix, self.page)
            work.take_root(gaussian.get(factor.number, field.generator), factor, self.factors)
            if degree > 2 or field.root_name(0) is not None:
                # The second root of a quadratic is written in terms of the first.
                work.root_names = [
                    self.page.name("r rho") for _ in range(degree if degree > 2 else 1)
                ]
            works.append(work)
        return works

    def _plan(self, first: Work) -> None:
        page = self.page
        page.begin("method", "The method")
        page.say(
            "A chain for the eigenvalue {} starts from a vector called its top. {} takes each of "
            "its vectors to the next, and takes the last one, an eigenvector, to zero. We need a "
            "basis made of chains. They are the columns of {}, and each gives {} a block of its "
            "own length.",
            self._eigenvalue,
            self._shift,
            P,
            J,
        )
        if not self.style.is_paper:
            kernels.plan(page, self._shift)
            return
        a_steps.plan(page, self._shift)
        if self.matrix.tolist() == list(map(list, PAPER_EXAMPLE)):
            first.simplifies = False
            page.say(
                "This is the example in Nesbitt's paper. To show its vectors, the longest chains "
                "are not scaled."
            )
