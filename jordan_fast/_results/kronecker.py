"""`kronecker_form` returns the result that this module defines."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Self

import jordan_fast
from jordan_fast import InputError
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.pencils.definite import require_definite
from jordan_fast._forms.pencils.finite_part import FinitePart
from jordan_fast._forms.pencils.reduction import Reduction
from jordan_fast._forms.pencils.substitution import substituted
from jordan_fast._forms.pencils.transformations import Derived, Transformations
from jordan_fast._forms.pencils.true_form import TrueColumns, with_true_form
from jordan_fast._input.arguments import Expression, Numbers
from jordan_fast._input.decimals import Floats
from jordan_fast._input.reading import Parameters
from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg.chains import Chain, block_matrix
from jordan_fast._linalg.dense import DenseMatrix
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.pencil import Partition, Pencil, StoredPencil
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix as PlainMatrix
from jordan_fast._results.finite_spectrum import WithFinitePart
from jordan_fast._results.output import SHOWN_ROWS, pencil_arrays, saving, summary
from jordan_fast._results.output.document import Part, Sentence
from jordan_fast._results.output.numeric import Array
from jordan_fast._results.spectrum import Block, blocks_of, rational_blocks
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.time_limits import bounded
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.wrapping import handed_out, handed_out_copy

if TYPE_CHECKING:
    import sympy

    from jordan_fast._notation import sympy_trees
else:
    defer(globals(), "jordan_fast._notation", "sympy_trees")


class KroneckerForm(WithFinitePart):
    """A KroneckerForm has invertible S and T that bring a pencil A - s B to its canonical form.

    Its diagonal has the column blocks, the finite eigenvalues, the infinite blocks and the row
    blocks, in this order. For a regular pencil it is Weierstrass's form.
    """

    _transformations: Transformations
    _came_sparse: bool

    def __init__(
        self,
        finite: FinitePart,
        transformations: Transformations,
        split: bool = False,
        written: Sequence[Node] = (),
        came_sparse: bool = False,
    ) -> None:
        self.__dict__.update(
            _finite=finite,
            _transformations=transformations,
            _kind="jordan" if split else "rational",
            _as_given=written,
            _came_sparse=came_sparse,
        )
        if finite.is_orthogonal and not split and not self.is_split:
            raise InputError("a companion block has no orthogonal columns; pass split=True")

    @property
    def _given(self) -> tuple[EntryField, Pencil]:
        return self._field, self._finite.reduction.dense

    @property
    def _partition(self) -> Partition:
        return self._transformations.partition

    @property
    def _chains(self) -> Sequence[Chain]:
        return self._transformations.chains

    @property
    def _eigenvalue_count(self) -> int:
        return self._partition.finite

    @property
    def _has_roots(self) -> bool:
        """Tell whether the form holds eigenvalues from outside the field of the entries."""
        return self._kind == "jordan" and not self.is_split

    # What needs no finite eigenvalue

    @property
    def column_indices(self) -> list[int]:
        """Return the e of each e x (e + 1) block, ascending."""
        return list(self._partition.column_indices)

    @property
    def infinite(self) -> list[int]:
        """Return the sizes of the blocks of the eigenvalue infinity, descending."""
        return list(self._partition.infinite)

    @property
    def row_indices(self) -> list[int]:
        """Return the e of each (e + 1) x e block, ascending."""
        return list(self._partition.row_indices)

    @property
    def is_regular(self) -> bool:
        """Tell whether the pencil is square, and det(A - s B) is not the zero polynomial."""
        return not (self._partition.column_indices or self._partition.row_indices)

    @property
    def normal_rank(self) -> int:
        """Return the rank that A - s B has wherever s is no eigenvalue."""
        return self._partition.normal_rank

    @property
    def index(self) -> int:
        """Return the size of the largest infinite block, or 0 if there is none."""
        return max(self._partition.infinite, default=0)

    @property
    def consistent(self) -> Matrix:
        """Return columns that are a basis of the starts from which B x' = A x has a solution.

        The pencil must be regular. The matrix is sparse if A and B were given so.
        """
        self._require_regular("consistent")
        basis = self._finite.reduction.consistent.transpose()
        if not self._came_sparse:
            return handed_out_copy(stored.dense(basis))
        if not isinstance(basis, Sparse):
            basis = Sparse.of_dense(self._field, basis, range(basis.ncols()))
        return handed_out(basis)

    def _require_regular(self, name: str) -> None:
        if not self.is_regular:
            raise InputError(
                f"{name} needs a regular pencil, and this one has the column indices "
                f"[{summary.sizes_text(self.column_indices)}] and the row indices "
                f"[{summary.sizes_text(self.row_indices)}]; add an equation for each column "
                "index, and drop one for each row index"
            )

    # The form

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """Return the blocks of the finite eigenvalues. Each `start` is a column of T."""
        _, first = self._partition.corner
        if not self._has_roots:
            return rational_blocks(self._chains, first_column=first)
        return tuple(block._replace(start=first + block.start) for block in blocks_of(self._layout))

    @cached_property
    def _columns(self) -> TrueColumns:
        T = self._transformations.T  # first, since it gives the chains too
        return TrueColumns(self._layout, T, self._partition.corner[1])

    @cached_property
    def _rows(self) -> TrueColumns:
        transposed = self._transformations.S.transpose()
        return TrueColumns(self._layout, transposed, self._partition.corner[0], is_dual=True)

    @property
    def _S(self) -> PlainMatrix | DenseMatrix:
        S = self._transformations.S
        return self._rows.invertible_matrix().transpose() if self._has_roots else S

    @property
    def _T(self) -> PlainMatrix | DenseMatrix:
        T = self._transformations.T
        return self._columns.invertible_matrix() if self._has_roots else T

    @cached_property
    def _A(self) -> PlainMatrix | DenseMatrix:
        field, partition = self._field, self._partition
        if self._has_roots:
            return with_true_form(self._layout, partition.form(field).A, partition.corner)
        return partition.form(field, block_matrix(field, self._chains)).A

    @cached_property
    def _B(self) -> PlainMatrix:
        return self._partition.form(self._field).B

    @property
    def S(self) -> Matrix:
        """Return the transformation of the rows, computed on first use."""
        return handed_out_copy(self._S)

    @property
    def T(self) -> Matrix:
        """Return the transformation of the columns, computed on first use."""
        return handed_out_copy(self._T)

    @property
    def A(self) -> Matrix:
        """Return S A T."""
        return handed_out_copy(self._A)

    @property
    def B(self) -> Matrix:
        """Return S B T."""
        return handed_out_copy(self._B)

    def to_sympy(self) -> tuple[sympy.Matrix, sympy.Matrix]:
        """Return S and T in SymPy."""
        return self.S.to_sympy(), self.T.to_sympy()

    def to_numpy(self, *, normalize: bool = False) -> tuple[Array, Array]:
        """Return S and T, rounded.

        If T has very large or small columns, each block's are brought to about 1 by a power of two.
        Its rows of S make up for that, so S A T and S B T stay as they are.

        With `normalize`, each block's longest column has length 1. For an orthogonal basis that
        length is taken in B, so that T^H B T = I and S = T^H.
        """
        in_the_mass = normalize and self._finite.is_orthogonal
        sides = [self._columns, self._rows]
        spans = self._partition.spans([block.width for block in self._layout.positions])
        blocks = [(columns, rows) for rows, columns in spans]
        T, dual = pencil_arrays.to_arrays(sides, blocks, normalize and not in_the_mass)
        if in_the_mass:
            pencil_arrays.normalize_in_the_mass(T, dual)
        if not self._field.characteristic:
            companions = (block for block in self.blocks if block.eigenvalue is None)
            pencil_arrays.warn_of_companions(
                T, (range(b.start, b.start + b.size * b.factor.degree()) for b in companions)
            )
        return dual.T.copy(), T

    @bounded
    def expm(
        self,
        t: Expression = 1,
        *,
        parameters: Parameters | None = None,
        floats: Floats | None = None,
        timeout: float | None = None,
    ) -> sympy.Matrix:
        """Return the E(t) with x(t) = E(t) x(0), for every solution of B x' = A x.

        The pencil must be regular. E(0) is the projector on the consistent starts, along the
        infinite blocks. t is read as by `jordan_fast.expm`, with `floats` and `parameters`; those
        are the pencil's own unless they are given.
        """
        matrix, left, right = self._flow("expm")
        if parameters is None and isinstance(field := self._field, FunctionField):
            parameters = [*map(sympy_trees.to_sympy, field.ring.parameters.values())]
        # Closed forms lie above the results, so this asks for one as a user would.
        return jordan_fast.expm(
            matrix,
            t,
            left=left,
            right=right,
            parameters=parameters,
            floats=floats,
            threads=self._finite.settings.threads,
        )

    @bounded
    def numeric_expm(self, t: Numbers = 1, *, timeout: float | None = None) -> Array:
        """Return the E(t) of `expm` as a NumPy array, right to an ulp or two. It needs no S or T.

        t is read as by `jordan_fast.numeric.expm`. If it is an array, its axes come first.
        """
        matrix, left, right = self._flow("numeric_expm")
        threads = self._finite.settings.threads
        return jordan_fast.numeric.expm(matrix, t, left=left, right=right, threads=threads)

    def _flow(self, name: str) -> Iterable[Matrix]:
        """Return M, C and Q, with E(t) = C exp(M t) Q."""
        self._require_regular(name)
        self._field.require_complex(f"{name} needs complex numbers; leave out the modulus")
        finite = self._finite
        return map(handed_out_copy, (finite.matrix, finite.basis.transpose(), finite.coordinates))

    # Special values of parameters

    @property
    def _inputs(self) -> Sequence[PlainMatrix]:
        return self._given[1]

    def _at(self, values: Mapping[Node, Node]) -> Self:
        field, pair, written = substituted(("A", "B"), self._partition.shape, self._written, values)
        reduction = Reduction(field, StoredPencil(*pair))
        _ = reduction.partition  # within the time limit of `at`
        finite = FinitePart(reduction, self._finite.is_orthogonal)
        if finite.is_orthogonal:
            require_definite(finite)
        split = self._kind == "jordan"
        return type(self)(finite, Derived(finite), split, written, self._came_sparse)

    # Output

    def _items(self) -> saving.Items:
        (field, pencil), own = self._given, self._transformations
        matrices = {"A": pencil.A, "B": pencil.B, "S": own.S, "T": own.T}
        later: saving.Items = {"split": True} if self._has_roots else {}
        if self._finite.is_orthogonal:  # for `at` and `to_numpy`
            later["orthogonal"] = True
        later |= self._written_items()
        version = saving.DERIVED_VERSION if later else saving.SEVERAL_VERSION
        return {
            **saving.header("kronecker", field, version),
            **later,
            "shape": list(pencil.shape),
            "column_indices": self.column_indices,
            "blocks": saving.saved_blocks(self._chains, self._partition.corner[1]),
            "infinite": self.infinite,
            "row_indices": self.row_indices,
            **{name: saving.rows_of(matrix) for name, matrix in matrices.items()},
        }

    def _opening(self) -> list[Part]:
        (m, n), kind = self._partition.shape, "regular" if self.is_regular else "singular"
        return [
            summary.headline(f"Kronecker form of a {m} x {n} pencil", self._field),
            Sentence(f"It is {kind}, with normal rank {self.normal_rank} and index {self.index}."),
        ]

    def _other_blocks(self) -> dict[str, list[int]]:
        return {
            "column indices": self.column_indices,
            "infinite blocks": self.infinite,
            "row indices": self.row_indices,
        }

    def _matrices(
        self, labels: Sequence[str] | None = None, largest: int = SHOWN_ROWS
    ) -> list[Part]:
        if not 0 < max(self._partition.shape) <= largest:
            return []
        named = {"SAT": self._A, "SBT": self._B, "S": self._S, "T": self._T}
        if not self._has_roots:
            return summary.equations(named, largest)
        legend, names = self._root_names()
        (_, n), (_, first) = self._partition.shape, self._partition.corner
        names = [*[None] * first, *names, *[None] * (n - first - len(names))]
        del named["S"]  # its roots go by rows, and it is far longer
        equations = summary.equations(named, largest, names)
        return [*legend, *equations] if equations else []

    def __eq__(self, other: object) -> bool:
        """Tell whether two results are the same form of one pencil. S and T are not unique."""
        return (
            isinstance(other, KroneckerForm)
            and self._given == other._given
            and (self._kind == other._kind or self.is_split)
        )

    def __hash__(self) -> int:
        return hash(self._partition.shape)

    def __reduce__(self) -> tuple[object, ...]:
        split = self._kind == "jordan"
        return KroneckerForm, (
            self._finite,
            self._transformations,
            split,
            self._as_given,
            self._came_sparse,
        )
