"""The entries of a claim are read without building one field for them all.

The n roots of a polynomial generate a field of degree up to n!, while each chain needs only one of
them. So roots stay trees, and our own numbers stay in their fields, until a piece of the claim
needs them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain
from typing import TypeAlias, cast

from flint import fmpq, fmpz, fq_default

from jordan_fast import InputError, LimitError
from jordan_fast._domains.finite.extension import FiniteFieldElement
from jordan_fast._domains.finite.galois import FiniteField, GaloisField
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.functions import field as functions
from jordan_fast._domains.functions.generators import is_algebraic
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.numbers.trees import TreeNumber, degree_bound
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._input.arguments import MatrixLike
from jordan_fast._input.containers import reduced, rows_of
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.reading import Reading
from jordan_fast._input.values import Complex, Value
from jordan_fast._input.wrappers import unwrapped
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.field import CoordinateField, EntryField, Field
from jordan_fast._linalg.subspaces import of_rows
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime.errors import Reason, Refuted, ShapeError, cell_name
from jordan_fast._runtime.time_limits import checkpoint
from jordan_fast._verification.zeros import Answer, Number, are_equal

Entry: TypeAlias = Scalar | int | Node | Complex
Table: TypeAlias = list[list[Entry]]  # the rows of a claimed matrix, as they were read
Rows: TypeAlias = Sequence[Sequence[Number]]  # the same, as numbers that can be compared

_LARGER_FIELD = "If the eigenvalues need a larger field GF(q), pass field=q and write them in its z"


class _LazyReader(EntryReader):
    """A reader that leaves roots as trees, and our own numbers in their fields."""

    def read(self, entry: object) -> Value:
        plain = unwrapped(entry)
        return plain if isinstance(plain, Element | AlgebraicNumber) else super().read(plain)

    def evaluate(self, node: Node) -> Value:
        if self.target is not None or (is_algebraic(node) and degree_bound([node]) == 1):
            return super().evaluate(node)
        return self._home.in_own_terms(node)

    def insist_on(self, field: FiniteField) -> None:
        self.bring_field(field)  # `field=` is that of A, and a claim may need a larger one


def wrong_size(name: str, n: int) -> Refuted:
    return Refuted(f"{name} must be {n} x {n}, as A is.")


def read_claim(
    matrices: Sequence[Operator], sources: Mapping[str, MatrixLike], reading: Reading
) -> tuple[Sequence[Operator], list[Table]]:
    """Read the matrices of a claim about some n x n matrices over one field.

    Return those matrices, moved to the claim's finite field if it has another, and one table for
    each source. Raise Refuted if a source is not n x n, or fits no finite field with the others.
    """
    field, n = matrices[0].field, matrices[0].n
    tables, fields = [], list[Field]([field])
    for name, source in sources.items():
        reader = reading.reader(_LazyReader)
        reader.take_names_of(field)
        try:
            tables.append(_read_table(name, source, reader, n))
        except InputError as error:
            if error._reason is not Reason.UNDECLARED_NAME or not field.characteristic:
                raise
            fault = str(error).partition(";")[0]  # its remedy, a parameter, is none here
            raise InputError(f"{fault}. {_LARGER_FIELD}") from None
        if reader.target is not None:
            fields.append(reader.target)
    try:
        return _over_one_finite_field(matrices, tables, fields)
    except LimitError:
        raise
    except InputError:
        raise Refuted(
            f"P or J has an entry that is not written in the finite field of A. {_LARGER_FIELD}."
        ) from None


def _read_table(name: str, source: MatrixLike, reader: EntryReader, n: int) -> Table:
    table = []
    try:
        for i, row in enumerate(rows_of(source, reader)):
            checkpoint()
            table.append(reader.row(row, partial(cell_name, i)))
    except ShapeError:
        raise wrong_size(name, n) from None
    except InputError as error:
        raise error.at(name) from None
    if len(table) != n:
        raise wrong_size(name, n)
    return table


def _over_one_finite_field(
    matrices: Sequence[Operator], tables: list[Table], fields: Sequence[Field]
) -> tuple[Sequence[Operator], list[Table]]:
    """Move everything to one finite field, if there is any. Roots over that field stay outside."""
    reader = EntryReader()
    with_roots = (table for table in tables if _has_any(table, FiniteFieldElement))
    entries = (x for table in with_roots for row in table for x in row)
    roots = {x._field: x for x in entries if isinstance(x, FiniteFieldElement)}
    for field in (*fields, *(extension.base for extension in roots)):
        reader.bring_if_finite(field)
    keeps_roots = all(extension.base == reader.target for extension in roots)
    if not keeps_roots:  # a root over a subfield could not be compared with the other entries
        reader.in_one_field(list(roots.values()))
    if (target := reader.target) is None:
        return matrices, tables

    def moved(entry: Entry) -> Entry:
        if isinstance(entry, FiniteFieldElement):
            return entry if keeps_roots else target(entry)
        if isinstance(entry, int | fmpz | fq_default):
            return target(entry)
        own_field, (value,) = functions.in_one_field([tree.node_of(entry)])
        if own_field is not QQ:
            raise InputError("an entry is not rational")
        return target.residue_of(value, "an entry")

    if target != matrices[0].field:
        matrices = [operator_of(*reduced(reader, A.field, A.exact)) for A in matrices]
    return matrices, [[list(map(moved, row)) for row in table] for table in tables]


def _has_any(table: Table, *kinds: type) -> bool:
    return any(issubclass(kind, kinds) for kind in set(map(type, chain.from_iterable(table))))


def has_roots(table: Table) -> bool:
    """Tell whether a table has entries that may each need a field of their own."""
    return _has_any(table, Node, Element, AlgebraicNumber)


def in_one_field(entries: Sequence[Entry]) -> tuple[EntryField, Sequence[Scalar]]:
    """Return the field that some entries generate, and the entries as its elements."""
    reader = EntryReader()
    values = []
    for entry in entries:
        if isinstance(entry, Node):
            values.append(reader.evaluate(entry))
        else:
            values.append(entry if isinstance(entry, Complex) else reader.read(entry))
    field, elements = reader.in_one_field(values)
    if reader.target is None:
        return field, elements
    return reader.target, reader.target.express(elements)


def comparable(table: Table) -> Rows:
    """Return the entries of a claimed matrix as numbers, if need be each in its own field."""
    if not _has_any(table, Node, Complex, Element, AlgebraicNumber):
        return cast(Rows, table)
    trees = list(dict.fromkeys(x for row in table for x in row if isinstance(x, Node)))
    values: Sequence[Number]
    if all(map(is_algebraic, trees)):
        values = list(map(TreeNumber, trees))
    else:
        values = in_one_field(trees)[1]
    value_of = dict(zip(trees, values, strict=True))

    def number(entry: Entry) -> Number:
        if isinstance(entry, Node):
            return value_of[entry]
        if isinstance(entry, Complex):
            return TreeNumber(entry)
        return fmpq(entry) if isinstance(entry, int | fmpz) else entry

    return [list(map(number, row)) for row in table]


def is_same_eigenvalue(field: Field, first: Number, second: Number) -> Answer:
    """Compare two numbers that lie in this field, or in extensions of it."""
    checkpoint()  # callers compare every pair
    if not field.characteristic or isinstance(first, TreeNumber) or isinstance(second, TreeNumber):
        return are_equal(first, second)
    return field.is_same_root(first, second)


def as_subfield(given: EntryField, claimed: Field) -> EntryField:
    """Return the field of the given matrices, modulo the prime if only the claim brought one."""
    is_reduced = given.characteristic != claimed.characteristic
    return prime_field(claimed.characteristic) if is_reduced else given


def over_subfield(subfield: EntryField, field: Field, matrix: Matrix) -> Matrix | None:
    """Return a matrix over `field` as one over a subfield, or None if it is not written in that."""
    if field == subfield:
        return matrix
    if isinstance(field, GaloisField) and isinstance(subfield, CoordinateField):
        entries = _in_finite_subfield(subfield, field, matrix.entries())
    else:
        entries = _in_complex_subfield(subfield, matrix.entries())
    return None if entries is None else subfield.matrix(matrix.nrows(), matrix.ncols(), entries)


def _in_finite_subfield(
    subfield: CoordinateField, field: GaloisField, entries: Sequence[Scalar]
) -> list[Scalar] | None:
    """Write each entry as a combination of the subfield's basis, by one elimination over GF(p)."""
    d = subfield.degree
    basis = [subfield.element([0] * k + [1]) for k in range(d)]
    rows = [field.coordinates(x) for x in (*basis, *entries)]
    echelon, rank = of_rows(field.base, rows, field.degree).transpose().rref()
    if rank > d:
        return None
    return [subfield.element(column[:d]) for column in echelon.transpose().tolist()[d:]]


def _in_complex_subfield(subfield: EntryField, entries: Sequence[Scalar]) -> list[Scalar] | None:
    least, values = in_one_field(list(map(tree.node_of, entries)))
    if isinstance(least, functions.FunctionField) and isinstance(subfield, CoordinateField):
        return None
    try:
        return subfield.express(values)
    except LimitError:
        raise
    except InputError:
        return None
