"""A diagnosis has one sentence for each condition that a claimed P and J fail."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Literal, TypeAlias

from flint import fmpq_mat, fmpz_mat, fmpz_mod_mat, nmod_mat

from jordan_fast import InputError, LimitError
from jordan_fast._engine import driver
from jordan_fast._input.containers import exact_matrix
from jordan_fast._input.reading import Reading
from jordan_fast._input.several import common_matrices
from jordan_fast._linalg.types import Foreign
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.errors import Refuted, ShapeError
from jordan_fast._values.writable import WritableMatrix
from jordan_fast._verification import shapes, spectra
from jordan_fast._verification.pieces import Piece, comparable, is_plain, piece_of, read_rows

Form: TypeAlias = Literal["jordan", "rational", "real", "frobenius"]

_FORMS = ("jordan", "rational", "real", "frobenius")
_LISTED_COLUMNS = 8


def faults(
    A: Foreign, P: Foreign, J: Foreign, form: Form | None, reading: Reading, with_hints: bool
) -> Iterator[str]:
    if form is not None and form not in _FORMS:
        raise InputError(f'form= must be "jordan", "rational", "real" or "frobenius", not {form!r}')
    claim = _Claim(A, P, J, reading)
    try:
        if (fault := claim.size_fault()) is not None:
            yield fault
            return
        if (fault := claim.shape_fault(form)) is not None:
            yield fault + (claim.other_form(form) if with_hints else "")
        pieces = claim.pieces(form) if fault is None else [claim.whole]
        if wrong := sorted(j for piece in pieces for j in piece.wrong_columns()):
            yield f"A P and P J differ in {_columns(wrong)}." + (
                claim.mistake() if with_hints else ""
            )
            pieces = [claim.whole]  # chains of different eigenvalues need not be independent now
        dependent = (j for piece in pieces if (j := piece.dependent_column()) is not None)
        if (first := next(dependent, None)) is not None:
            yield f"P is singular: column {first + 1} is zero, or a combination of earlier ones."
        if with_hints and fault is None and (wrong or first is not None):
            yield from claim.spectrum_faults()
    except Refuted as refutation:
        yield str(refutation)


def _columns(numbers: Sequence[int]) -> str:
    shown = ", ".join(str(j + 1) for j in numbers[:_LISTED_COLUMNS])
    more = f" and {len(numbers) - _LISTED_COLUMNS} more" * (len(numbers) > _LISTED_COLUMNS)
    return f"column{'s' * (len(numbers) > 1)} {shown}{more}"


class _Claim:
    def __init__(self, A: Foreign, P: Foreign, J: Foreign, reading: Reading) -> None:
        self._sources, self._reading = {"A": A, "P": P, "J": J}, reading
        self._matrix = exact_matrix(A, reading)
        # python-flint's matrices and our own over one field need no step for each entry.
        self._is_in_bulk = all(
            isinstance(source, fmpq_mat | fmpz_mat | nmod_mat | fmpz_mod_mat | WritableMatrix)
            for source in (P, J)
        )

    @cached_property
    def _basis(self) -> shapes.Rows:
        return read_rows("P", self._sources["P"], self._matrix, self._reading)

    @cached_property
    def _form(self) -> shapes.Rows:
        return read_rows("J", self._sources["J"], self._matrix, self._reading)

    @cached_property
    def _is_simple(self) -> bool:
        """Tell whether one field holds all the entries, without any root of an eigenvalue's own."""
        return self._is_in_bulk or all(is_plain(x) for row in self._form for x in row)

    def size_fault(self) -> str | None:
        n = self._matrix.n
        for name, rows in (("P", "_basis"), ("J", "_form")):
            source = self._sources[name]
            with suppress(ShapeError):
                size = (
                    {source.nrows(), source.ncols()}
                    if self._is_in_bulk
                    else {len(getattr(self, rows))}
                )
                if size == {n}:
                    continue
            return f"{name} must be {n} x {n}, as A is."
        return None

    @cached_property
    def whole(self) -> Piece:
        columns = range(self._matrix.n)
        if not self._is_in_bulk:
            return piece_of(self._matrix, self._basis, self._form, columns)
        matrix, basis, form = common_matrices(self._sources, self._reading)
        return Piece(matrix.field, matrix.exact, basis.exact, form.exact, columns)

    @cached_property
    def _numbers(self) -> shapes.Rows:
        """Return the entries of J."""
        if self._is_simple:
            return [list(row) for row in self.whole.form.tolist()]
        return comparable(self._matrix, self._form)

    def shape_fault(self, form: Form | None) -> str | None:
        if form == "real":
            if not self._matrix.field.is_real:
                return "A is not known to be real, so it has no real form."
            return shapes.real_fault(comparable(self._matrix, self._basis), self._numbers)
        if form is None and self._is_simple and self._companion_fault(None) is None:
            return None
        if form in (None, "jordan"):
            fault = shapes.jordan_fault(self._numbers)
            return fault if form or (fault and self._companion_fault(None)) else None
        return self._companion_fault(form)

    def _companion_fault(self, form: Form | None) -> str | None:
        """Find a fault in companion blocks.

        Unless a form is named, they may be over the entries' field.
        """
        field, outside = self._matrix.field, "J has entries outside the field of A."
        if form is None:
            if any(row[i - 1] != 0 and row[i - 1] != 1 for i, row in enumerate(self._numbers) if i):
                return outside
            with suppress(LimitError):
                if self.whole.field is not None:
                    return shapes.companion_fault(self.whole.field, self.whole.form, False)
            return outside
        entries = self.whole.form if self.whole.field == field else None
        if entries is None:
            n, zero = self._matrix.n, [[0] * self._matrix.n] * self._matrix.n
            own = piece_of(self._matrix, zero, self._form, range(n))
            try:
                entries = (
                    field.matrix(n, n, field.express(own.form.entries())) if own.field else None
                )
            except InputError:
                return outside
        return (
            outside
            if entries is None
            else shapes.companion_fault(field, entries, form == "frobenius")
        )

    def other_form(self, form: Form | None) -> str:
        for other in ("jordan", "rational", "real", "frobenius"):
            with suppress(InputError, Refuted):
                if other != form and self.shape_fault(other) is None:
                    return f' It has the shape that form="{other}" asks for.'
        return ""

    def pieces(self, form: Form | None) -> list[Piece]:
        """Split the claim by eigenvalue.

        Their chains are independent, so no field need hold them all.
        """
        if not self._matrix.n:
            return []
        if self._is_simple or (form != "real" and shapes.jordan_fault(self._numbers)):
            return [self.whole]
        groups: list[tuple[list[Foreign], list[int]]] = []
        for cell in shapes.real_cells(self._numbers):
            own = shapes.square(self._numbers, cell, cell)
            group = next((g for key, g in groups if self._is_same_eigenvalue(key, own)), None)
            if group is None:
                groups.append((own, group := []))
            group += cell
        pieces = [piece_of(self._matrix, self._basis, self._form, g, True) for _, g in groups]
        return [b for a, b in zip([None, *pieces], pieces) if not (a and _is_conjugate(a, b))]

    def _is_same_eigenvalue(self, first: list[Foreign], second: list[Foreign]) -> bool:
        if len(first) != len(second) or not self._matrix.field.is_same_root(first[0], second[0]):
            return False
        return len(first) == 1 or second[1] in (first[1], first[2])

    def spectrum_faults(self) -> list[str]:
        with suppress(InputError):  # no field within the limits may hold both
            if not self._is_simple and shapes.jordan_fault(self._numbers) is None:
                chains = driver.structure(self._matrix)
                return spectra.of_jordan_blocks(self._matrix.field, chains, self._numbers)
            pair = common_matrices({key: self._sources[key] for key in "AJ"}, self._reading)
            return spectra.of_structures(*map(driver.structure, pair))
        return []

    def mistake(self) -> str:
        """Name a common mistake that would explain why A P is not P J."""
        _, A, P, J, _ = self.whole
        for left, right, hint in (
            ((P, A), (J, P), "But P A = J P: this P stands where its inverse belongs."),
            ((A, P.transpose()), (P.transpose(), J), "The chains are its rows: transpose P."),
            ((A, P), (P, J.transpose()), "Each chain must start with its eigenvector: reverse it."),
        ):
            with suppress(LimitError):
                if left[0] * left[1] == right[0] * right[1]:
                    return f" {hint}"
        return ""


def _is_conjugate(first: Piece, second: Piece) -> bool:
    """Tell whether two pieces are the same polynomials in conjugate roots, and so say the same."""

    def claim(piece: Foreign) -> object:
        parts = [getattr(matrix, "_coefficients", None) for matrix in (piece.basis, piece.form)]
        return None if None in parts else (piece.field.base, piece.field.modulus, parts)

    return (
        first.matrix is second.matrix and claim(first) is not None and claim(first) == claim(second)
    )
