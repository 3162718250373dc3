"""`jordan_chains` returns the result that this module defines."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Self, overload

from jordan_fast import InputError
from jordan_fast._engine import driver
from jordan_fast._expressions.tree import Node
from jordan_fast._forms import projectors
from jordan_fast._forms.eigenvalues import roots_of
from jordan_fast._forms.left_chains import left_inverse
from jordan_fast._forms.special_values import substituted_factors
from jordan_fast._input.arguments import Eigenvalue
from jordan_fast._input.decimals import Floats
from jordan_fast._input.eigenvalue import (
    is_same_number,
    names_one_root,
    read_eigenvalue,
    read_number,
)
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._proof import guarded
from jordan_fast._proof.decomposition import SomeChains
from jordan_fast._results.forms import _Plotted
from jordan_fast._results.output import SHOWN_FACTORS, SHOWN_ROWS, saving, summary
from jordan_fast._results.output.document import Part, Sentence
from jordan_fast._results.spectrum import Block, rational_blocks
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.errors import excerpt, warn_of_reading
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.sparse_matrix import SparseMatrix

if TYPE_CHECKING:
    import sympy


def wanted_factors(
    eigenvalue: Eigenvalue | None, matrix: Operator, floats: Floats | None
) -> tuple[list[Poly] | None, bool]:
    """Return the factor that is asked for, if any, and whether just one of its roots was named."""
    if eigenvalue is None:
        return None, False
    factor = read_eigenvalue(eigenvalue, matrix, floats)
    return [factor], factor.degree() > 1 and names_one_root(eigenvalue, matrix.field)


class JordanChains(_Plotted):
    """These are all the chains of some eigenvalues, with A P = P J proved.

    It unpacks as `P, J`, where P is n x m and J is m x m.
    """

    _found: SomeChains
    _is_for_a_root: bool  # one irrational number was asked for, and its conjugates came with it

    def __init__(self, found: SomeChains, is_for_a_root: bool = False) -> None:
        self.__dict__.update(
            _found=found,
            _matrix=found.matrix,
            _chains=found.chains,
            _kind="chains",
            _is_for_a_root=is_for_a_root,
        )

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """Return the blocks in the order of J, as in the rational Jordan form."""
        return rational_blocks(self._chains)

    @cached_property
    def P(self) -> SparseMatrix:
        """Return the chains, as columns. Its `labels` are those of A."""
        return SparseMatrix._labelled(self._found.P, axes=(self._matrix.labels, None))

    @cached_property
    def J(self) -> SparseMatrix:
        """Return the blocks of these chains, as in the rational Jordan form."""
        return SparseMatrix._labelled(self._found.J)

    @cached_property
    def P_left(self) -> SparseMatrix:
        """Return the m x n matrix with P_left A = J P_left and P_left P = I, on first use."""
        return SparseMatrix._labelled(left_inverse(self._found), axes=(None, self._matrix.labels))

    @cached_property
    def is_split(self) -> bool:
        """Tell whether every eigenvalue of A lies in its field, also those that are left out."""
        return all(chain.factor.degree() == 1 for chain in driver.structure(self._matrix))

    @overload
    def projector(self) -> SparseMatrix: ...
    @overload
    def projector(self, eigenvalue: Eigenvalue) -> Matrix: ...
    def projector(self, eigenvalue: Eigenvalue | None = None) -> Matrix:
        """Return the spectral projector of one eigenvalue, or with none, of all these chains.

        That of an eigenvalue outside A's field is dense, and leaves out its conjugates.
        """
        found, field = self._found, self._matrix.field
        if eigenvalue is None:
            if self._is_for_a_root and found.chains:
                warn_of_reading(
                    "this projector holds the conjugates of the eigenvalue too; to settle it, give "
                    "projector the eigenvalue, or ask for the chains by their polynomial"
                )
            return SparseMatrix._labelled(
                guarded.product(found.P, self.P_left._entries), self._matrix.labels
            )
        if names_one_root(eigenvalue, field):
            value = read_number(eigenvalue, field)
            roots = ((f, root) for f, _ in self._factors() for root in roots_of(field, f))
            factor, root = next((p for p in roots if is_same_number(p[1], value)), (None, None))
        else:
            factor, root = read_eigenvalue(eigenvalue, self._matrix, None), None
        if factor is None or all(chain.factor != factor for chain in found.chains):
            raise InputError(
                f"{excerpt(str(eigenvalue))} is not among the eigenvalues of these chains; ask "
                "jordan_chains for it"
            )
        if root is not None and factor.degree() > 1:
            projector = projectors.projector_of_root(found, self.P_left._entries, factor, root)
            return Matrix._of(projector, (self._matrix.labels, self._matrix.labels))
        basis, _, rows = projectors.parts_of_factor(found, self.P_left._entries, factor)
        return SparseMatrix._labelled(guarded.product(basis, rows), self._matrix.labels)

    def __iter__(self) -> Iterator[SparseMatrix]:
        return iter((self.P, self.J))

    def to_sympy(self) -> tuple[sympy.Matrix, sympy.Matrix]:
        """Return P and J in SymPy."""
        return self.P.to_sympy(), self.J.to_sympy()

    def _again(self, matrix: Operator, values: Mapping[Node, Node]) -> Self:
        wanted = self._found.wanted and substituted_factors(matrix, self._found.wanted, values)
        return type(self)(driver.some_chains(matrix, wanted))

    def _sparse_pair(self) -> list[Sparse]:
        return [self._found.P, self._found.J]

    def _items(self) -> saving.Items:
        return saving.chain_items(self._found)

    def _summary(self, most: int = SHOWN_FACTORS) -> list[Part]:
        n, m = self._found.P.shape
        extent = f"P is {n} x {m}, with {len(self._found.P.rows)} nonzero entries."
        if self._found.wanted is None:
            others = " Every other eigenvalue is simple." if m < n else ""
            note = extent + others if m else "Every eigenvalue is simple."
        else:
            note = extent if m else "That is not an eigenvalue."
        return [*super()._summary(most), Sentence(note)]

    def _matrices(
        self, labels: Sequence[str] | None = None, largest: int = SHOWN_ROWS
    ) -> list[Part]:
        labels = labels or summary.names_of(self._matrix.labels)
        return summary.sparse_matrices(self._found.P, self._found.J, labels, largest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, JordanChains) and all(
            ours.equals(theirs)
            for ours, theirs in ((self._found.P, other._found.P), (self._found.J, other._found.J))
        )

    def __hash__(self) -> int:
        return hash(self._found.P.shape)

    def __reduce__(self) -> tuple[type[JordanChains], tuple[SomeChains, bool]]:
        return JordanChains, (self._found, self._is_for_a_root)
