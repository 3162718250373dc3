"""A diagnosis has one sentence for each condition that a claimed P and J surely fail.

The conditions are the shape of J, that A P = P J, and that P is invertible. If none surely fails,
and one of them cannot be decided, the claim is refused.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import pairwise, product
from typing import Literal, TypeAlias

from flint import fmpq_mat, fmpz_mat, fmpz_mod_mat, nmod_mat

from jordan_fast import InputError, LimitError
from jordan_fast._domains.functions.confirmation import Undecided
from jordan_fast._engine import driver
from jordan_fast._input.arguments import MatrixLike, read_scaled
from jordan_fast._input.containers import rows_of
from jordan_fast._input.reading import Reading
from jordan_fast._input.scaling import divided_rows
from jordan_fast._input.several import common_matrices
from jordan_fast._input.wrappers import unwrapped
from jordan_fast._linalg.dense import OneFieldMatrix
from jordan_fast._linalg.extension import Element
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.errors import Refuted
from jordan_fast._verification import causes, decimals, entries, shapes, slips, spectra, zeros
from jordan_fast._verification.entries import Rows, Table
from jordan_fast._verification.pieces import FieldPiece, Piece, piece_of, piece_of_one_eigenvalue

Form: TypeAlias = Literal["jordan", "rational", "real", "frobenius"]

_FORMS: tuple[Form, ...] = ("jordan", "rational", "real", "frobenius")
_LISTED_COLUMNS = 8
_OVER_ONE_FIELD = (fmpq_mat, fmpz_mat, nmod_mat, fmpz_mod_mat, OneFieldMatrix)
_OUTSIDE = "J has entries outside the field of A."
_REVERSED = "Each chain must start with its eigenvector: reverse it."


def faults(
    A: MatrixLike,
    P: MatrixLike,
    J: MatrixLike,
    form: Form | None,
    reading: Reading,
    with_hints: bool,
) -> Iterator[str]:
    """Yield the sentences. With hints they also name likely mistakes, which takes longer."""
    _check_form(form)
    refusals: list[Undecided] = []
    has_fault = False
    try:
        for sentence in _sure_faults(
            _Claim(A, {"P": P, "J": J}, reading), form, with_hints, refusals
        ):
            has_fault = True
            yield sentence
    except Refuted as refutation:
        yield str(refutation)
        return
    except InputError:  # no field may hold the whole claim, which a first fault makes us try
        if not has_fault:
            raise
    if refusals and not has_fault:
        raise refusals[0]


def faults_of_form(A: MatrixLike, J: MatrixLike, form: Form | None, reading: Reading) -> list[str]:
    """Return the sentences for a J alone. There are none only if some P makes the claim true."""
    _check_form(form)
    try:
        claim = _Claim(A, {"J": J}, reading)
    except Refuted as refutation:
        return [str(refutation)]
    if (fault := claim.shape_fault(form)) is not None:
        others = []
        if claim.has_ones_below(form):
            with suppress(InputError):
                others = claim.spectrum_faults()
        return [fault + claim.other_form(form), *others]
    return claim.spectrum_faults()


def _check_form(form: Form | None) -> None:
    if form is not None and form not in _FORMS:
        raise InputError(f'form= must be "jordan", "rational", "real" or "frobenius", not {form!r}')


@contextmanager
def _noting(refusals: list[Undecided]) -> Iterator[None]:
    try:
        yield
    except Undecided as refusal:
        refusals.append(refusal)


def _sure_faults(
    claim: _Claim, form: Form | None, with_hints: bool, refusals: list[Undecided]
) -> Iterator[str]:
    """Yield the sentences, and add to `refusals` what cannot be decided."""
    has_shape = False
    with _noting(refusals):
        fault = claim.shape_fault(form)
        has_shape = fault is None
        if fault is not None:
            yield fault + claim.reversal(form) + claim.other_form(form) if with_hints else fault
    pieces = claim.pieces(form) if has_shape else [claim.whole]

    wrong: list[int] = []
    for piece in pieces:
        with _noting(refusals):
            wrong += piece.wrong_columns()
    if wrong:
        sentence = f"A P and P J differ in {_columns(sorted(wrong))}."
        yield f"{sentence} {claim.cause(form, has_shape)}".rstrip() if with_hints else sentence
        pieces = [claim.whole]  # chains of different eigenvalues need not be independent now

    dependent = None
    for piece in pieces:
        with _noting(refusals):
            dependent = piece.dependent_column()
        if dependent is not None:
            column = _columns([dependent])
            yield f"P is singular: {column} is zero, or a combination of earlier ones."
            break
    if (
        with_hints
        and (wrong or dependent is not None)
        and (has_shape or claim.has_ones_below(form))
    ):
        with suppress(InputError):  # no field within the limits may hold both, or tell them apart
            yield from claim.spectrum_faults()


def _columns(numbers: Sequence[int]) -> str:
    listed = ", ".join(str(j + 1) for j in numbers[:_LISTED_COLUMNS])
    if len(numbers) > _LISTED_COLUMNS:
        listed += f" and {len(numbers) - _LISTED_COLUMNS} more"
    return f"columns {listed}" if len(numbers) > 1 else f"column {listed}"


class _Claim:
    """A, J and perhaps P, as they were read. Reading raises Refuted if P or J cannot fit A."""

    def __init__(self, A: MatrixLike, claimed: dict[str, MatrixLike], reading: Reading) -> None:
        self._matrix, scaling = read_scaled(A, reading)
        self._has_basis, self._is_scaled = "P" in claimed, scaling is not None
        if scaling is not None:  # the claim holds just if it does for D^-1 A D and D^-1 P
            A = self._matrix.exact
            if self._has_basis:
                claimed = {**claimed, "P": divided_rows(claimed["P"], scaling, reading)}
        self._sources, self._reading = {"A": A, **claimed}, reading
        self._given_field, n = self._matrix.field, self._matrix.n
        # P and J entry by entry. python-flint's matrices and ours over one field need no such step.
        self._tables: tuple[Table, Table] | None = None
        basis, form = unwrapped(claimed.get("P")), unwrapped(claimed["J"])
        if isinstance(basis, _OVER_ONE_FIELD) and isinstance(form, _OVER_ONE_FIELD):
            for name, source in (("P", basis), ("J", form)):
                if (source.nrows(), source.ncols()) != (n, n):
                    raise entries.wrong_size(name, n)
        else:
            (self._matrix,), tables = entries.read_claim([self._matrix], claimed, reading)
            self._tables = tables[0] if self._has_basis else [], tables[-1]

    @cached_property
    def whole(self) -> Piece:
        if self._tables is None:
            return self._in_bulk
        return piece_of(self._matrix, *self._tables, range(self._matrix.n))

    @cached_property
    def _in_bulk(self) -> FieldPiece:
        matrix, basis, form = common_matrices(self._sources, self._reading)
        return FieldPiece(matrix.field, matrix.exact, basis.exact, form.exact, range(matrix.n))

    @cached_property
    def _has_roots(self) -> bool:
        """Tell whether J has entries that may each need a field of their own."""
        form = [] if self._tables is None else self._tables[1]
        return entries.has_roots(form)

    @cached_property
    def _form(self) -> Rows:
        if self._tables is None:
            return self._in_bulk.form.tolist()
        return entries.comparable(self._tables[1])

    @property
    def _basis(self) -> Rows:
        if self._tables is not None:
            return entries.comparable(self._tables[0])
        return self._in_bulk.basis.tolist()

    def shape_fault(self, form: Form | None) -> str | None:
        if form == "real":
            return self._real_fault()
        if form in ("rational", "frobenius"):
            return self._companion_fault(form == "frobenius")
        fault = shapes.jordan_fault(self._form)
        if fault is not None and form is None and self._has_companion_blocks():
            return None
        return fault

    def _real_fault(self) -> str | None:
        field = self._matrix.field if self._tables is not None else self._in_bulk.field
        if field.characteristic:
            return "The claim is over a finite field, which has no real form."
        matrix = [] if self._matrix.field.is_real else self._matrix.exact.tolist()
        return (
            shapes.unreal_fault("A", matrix)
            or shapes.unreal_fault("J", self._form)
            or shapes.unreal_fault("P", self._basis)
            or shapes.real_fault(self._form)
        )

    @cached_property
    def _a_and_j(self) -> FieldPiece | None:
        """Return A and J over one field, which need not hold P; None if that is too large."""
        if self._tables is None:
            return self._in_bulk
        n = self._matrix.n
        piece = piece_of(self._matrix, [[0] * n] * n, self._tables[1], range(n))
        return piece if isinstance(piece, FieldPiece) else None

    def _companion_fault(self, is_frobenius: bool) -> str | None:
        """Find a fault in companion blocks over the field of A."""
        is_sure = self._has_roots and not zeros.may_hide_relations(self._given_field)
        if is_sure and any(self._is_root(x) for row in self._form for x in row):
            return _OUTSIDE
        if (piece := self._a_and_j) is None:
            return _OUTSIDE
        field = entries.as_subfield(self._given_field, piece.field)
        form = entries.over_subfield(field, piece.field, piece.form)
        if form is not None:
            return shapes.companion_fault(field, form, is_frobenius)
        if zeros.may_hide_relations(piece.field) and not self._leaves_the_reals():
            zeros.decided(None, "the entries of J lie in the field of A")
        return _OUTSIDE

    def _leaves_the_reals(self) -> bool:
        """Tell whether A is surely real, and J is surely not."""
        is_real = all(map(zeros.is_real, self._matrix.exact.entries()))
        return is_real and any(zeros.is_real(x) is False for row in self._form for x in row)

    def _is_root(self, entry: zeros.Number) -> bool:
        """Tell whether an entry is one of our numbers from an extension of the field of A."""
        if not isinstance(entry, Element) or entry._field.base != self._given_field:
            return False
        return any(c != 0 for c in entry.coeffs()[1:])

    def _has_companion_blocks(self) -> bool:
        """Tell whether J is a rational Jordan form, over the field of A or that of A and J."""
        for i in range(1, self._matrix.n):
            below, place = self._form[i][i - 1], f"{zeros.place_of(i, i - 1)} of J"
            if below != 1 and zeros.differ(below, 0, place) and zeros.differ(below, 1, place):
                return False
        try:
            piece = self._a_and_j
        except LimitError:
            return False
        if piece is not None and shapes.companion_fault(piece.field, piece.form, False) is None:
            return True
        is_larger = piece is not None and piece.field != self._given_field
        return is_larger and self._companion_fault(is_frobenius=False) is None

    def has_ones_below(self, form: Form | None) -> bool:
        """Tell whether J is the transpose of a Jordan form, where such a form would do."""
        return form in (None, "jordan", "real") and shapes.has_ones_below(self._form)

    def reversal(self, form: Form | None) -> str:
        """Say what P needs if J is transposed, where the two fit each other as they are."""
        with suppress(InputError):
            if self.has_ones_below(form) and self.whole.holds_equation():
                return " Then reverse the columns of each chain in P."
        return ""

    def other_form(self, form: Form | None) -> str:
        for other in _FORMS:
            with suppress(InputError):
                if other != form and self.shape_fault(other) is None:
                    return f' It has the shape that form="{other}" asks for.'
        return ""

    def pieces(self, form: Form | None) -> list[Piece]:
        """Split a claim whose J has its shape, so that no field need hold all the eigenvalues."""
        if not self._matrix.n:
            return []
        if self._tables is None or not self._has_roots:
            return [self.whole]
        if form != "real" and shapes.jordan_fault(self._form) is not None:
            return [self.whole]
        pieces = [
            piece_of_one_eigenvalue(self._matrix, *self._tables, [j for c in cells for j in c])
            for cells in self._cells_by_eigenvalue()
        ]
        return pieces[:1] + [
            piece
            for before, piece in pairwise(pieces)
            if not (isinstance(piece, FieldPiece) and piece.is_conjugate_of(before))
        ]

    def _cells_by_eigenvalue(self) -> list[list[range]]:
        """Group the squares on the diagonal of J. Only those that surely differ are kept apart."""
        groups: list[list[range]] = []
        for cell in shapes.real_cells(self._form):
            matches = [group for group in groups if self._may_be_equal(group[0], cell)]
            if not matches:
                groups.append([cell])
            elif len(matches) == 1:
                matches[0].append(cell)
            else:  # two eigenvalues differ, and neither can be told from this one
                return [shapes.real_cells(self._form)]
        return groups

    def _may_be_equal(self, first: range, second: range) -> bool:
        form, i, j = self._form, first[0], second[0]
        if len(first) != len(second):
            return False
        if entries.is_same_eigenvalue(self._matrix.field, form[i][i], form[j][j]) is False:
            return False
        if len(first) == 1:
            return True
        heights = form[i][i + 1], form[i + 1][i]  # b and -b, of the pair a +- b i
        return any(zeros.are_equal(form[j][j + 1], height) is not False for height in heights)

    def _as_typed(self, name: str) -> spectra.Source:
        """Return the rows of P or J as they came, or none if they can hold no decimals."""
        return [] if self._tables is None else rows_of(self._sources[name], self._reading.reader())

    def spectrum_faults(self) -> list[str]:
        """Say which eigenvalues or block sizes of J are not those of A, if any."""
        typed = self._as_typed("J")
        if self._has_roots and shapes.jordan_fault(self._form) is None:
            chains = driver.structure(self._matrix)
            return spectra.of_jordan_blocks(self._matrix.field, chains, self._form, typed)
        A, J = common_matrices({name: self._sources[name] for name in "AJ"}, self._reading)
        return spectra.of_structures(A, J, typed)

    def cause(self, form: Form | None, has_shape: bool) -> str:
        """Name the common mistakes that would explain why A P is not P J, the likeliest first."""
        with suppress(InputError):
            if has_shape and (columns := self._rounded_columns()):
                return f"A decimal in {_columns(columns)} may have been rounded: write it exactly."
        with suppress(InputError):
            if has_shape or self.has_ones_below(form):
                return self._exact_cause(form, has_shape)
        return ""

    def _rounded_columns(self) -> list[int]:
        n = self._matrix.n
        if n > causes.MOST_ROWS or self._is_scaled or self._matrix.field.characteristic:
            return []
        rows = self._as_typed("P")
        typed = decimals.typed(rows, [(i, j) for i, j in product(range(len(rows)), repeat=2)])
        return decimals.rounded_columns(self.whole, self._matrix.exact.tolist(), typed)

    def _exact_cause(self, form: Form | None, has_shape: bool) -> str:
        fits_transpose = causes.is_right(self.whole.rearranged()[2])
        found = slips.Slips()
        with suppress(InputError):
            if shapes.jordan_fault(self._form) is None:
                found = (
                    slips.Slips(_REVERSED, True) if fits_transpose else slips.of_chains(self.whole)
                )
            elif form == "real" and has_shape:
                found = slips.of_pairs(self.whole)
        if fits_transpose and not found.is_complete:
            found = slips.Slips("But P is right for the transpose of J.", True)
        # A scaled P is not the student's, so its inverse and its transpose say nothing.
        others = [] if self._is_scaled else causes.of_the_whole(self.whole)
        if not others and not found.is_complete:
            if not self._is_scaled and (left := causes.of_left_vectors(self.whole)):
                return left[0]
            if has_shape and not self._is_scaled and shapes.jordan_fault(self._form) is None:
                with suppress(InputError):
                    return f"{found.text} {slips.of_columns(self.whole)}".strip()
        if not others:
            return found.text
        if found.is_complete:
            return causes.alternatives([found.text, *others])
        return causes.alternatives([*causes.of_one_entry(self.whole), *others])
