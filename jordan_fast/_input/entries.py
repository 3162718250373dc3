"""Read entries of any type, and gather them into a matrix over the field that they generate."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, SupportsFloat, TypeAlias, TypeGuard

import flint
import numpy as np
from flint import fmpq, fmpz
from numpy.typing import ArrayLike

from jordan_fast import InputError, LimitError
from jordan_fast._domains.finite.choice import holding, joined
from jordan_fast._domains.finite.extension import FiniteFieldElement
from jordan_fast._domains.finite.galois import FiniteField, galois_field_of
from jordan_fast._domains.finite.prime import modulus_of
from jordan_fast._domains.functions import field as functions
from jordan_fast._domains.functions import spelling
from jordan_fast._domains.functions.elements import Formula
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.number_field import FieldNumber
from jordan_fast._domains.numbers.rationals import QQ, is_gaussian
from jordan_fast._domains.numbers.tower import Tower, height
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._input.decimals import (
    UNSIGNED,
    Floats,
    checked_mode,
    hides_its_units,
    read_decimal,
    read_float,
)
from jordan_fast._input.values import (
    Complex,
    Rational,
    Value,
    complex_value,
    coordinates,
    gathered,
    gaussian_value,
    scalar_of,
)
from jordan_fast._input.wrappers import Wrapper
from jordan_fast._linalg.field import EntryField, Extension, Field
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.errors import (
    Transcendental,
    cell_name,
    excerpt,
    not_square,
    warn_of_reading,
)
from jordan_fast._runtime.limits import (
    MAX_ENTRY_CHARACTERS,
    MAX_EXPANDED_BITS,
    check_memory,
    check_size,
)

if TYPE_CHECKING:
    from jordan_fast._input import cells, expressions, finite
    from jordan_fast._input.foreign import LongFloat, SymPyNumber
    from jordan_fast._notation import sympy_trees
else:
    defer(globals(), "jordan_fast._input", "cells", "expressions", "finite")
    defer(globals(), "jordan_fast._notation", "sympy_trees")

Entry: TypeAlias = Scalar | SupportsFloat | complex | str

_INTEGER = re.compile(r"-?[0-9]+")
_DECIMAL = re.compile(rf"[+-]?{UNSIGNED}")
_FRACTION = re.compile(r"(-?[0-9]+)/([1-9][0-9]*)")
_GAUSSIAN = re.compile(r"\(?(?:(-?[0-9]++) ?(?=[+-])|)(?:\+ ?)?(-?) ?([0-9]++)(?:\*I|[ij])\)?")
_SHORT_ENTRY = 40  # characters; such texts recur, and are read once
_LARGE_BITS = 10_000
_NUMBERS = {int, fmpz, fmpq, Complex, FieldNumber}


class EntryReader:
    """A reader turns entries into values: numbers, of its own tower or of finite fields, or else
    trees.
    """

    cells_are_checked = False  # by the reader of a table, which is stricter
    any_shape = False  # otherwise a matrix must be square

    def __init__(self, floats: object = None) -> None:
        self.floats = checked_mode(floats)
        self.target: FiniteField | None = None  # which entries or their container may bring
        self.names: dict[str, Node] = {}  # that text may use: parameters, or else generators
        self._generators: dict[str, Scalar] = {}
        self._is_settled = False
        self._home: EntryField = QQ  # of a matrix that the entries are to be used with
        self.tower = Tower(QQ)
        self._spellings: dict[Node, Node] = {}  # that come with the entries of earlier results
        self._known: dict[str | Node, Value] = {}
        self._trees: dict[int, tuple[Node, Value]] = {}
        self._expanded_bits = 0
        self._doubts: set[str] = set()

    def check_shape(self, rows: int, columns: int) -> None:
        if rows != columns and not self.any_shape:
            raise not_square(rows, columns)

    def check_dense_shape(self, rows: int, columns: int) -> None:
        check_size(max(rows, columns))
        self.check_shape(rows, columns)

    def doubt(self, kind: str, message: str) -> None:
        """Warn, once for each kind."""
        if kind not in self._doubts:
            self._doubts.add(kind)
            warn_of_reading(message)

    def doubt_rounding(self, number: str) -> None:
        self.doubt(
            "printed",
            f"{excerpt(number)} may have been rounded for printing, and is read as it stands; to "
            'settle it, paste exact entries, or pass floats="decimal"',
        )

    def row(self, entries: Iterable[object], place: Callable[[int], str]) -> list[Value]:
        """Read some cells. `place` names the cell with a given index, for errors."""
        values: list[Value] = []
        try:
            for cell in entries:
                values.append(cell if type(cell) is int else self.read(cell))
        except InputError as error:
            raise error.at(place(len(values))) from None
        return values

    def read(self, entry: object) -> Value:
        if isinstance(entry, str):
            return self._text(entry)
        if isinstance(entry, Wrapper):
            entry = entry._plain
        if type(entry) is Node:
            return self._tree(entry)
        if isinstance(entry, (fmpz, fmpq)):
            return entry
        if type(entry) is flint.fq_default:
            if not (self._generators and self.target and self.target.holds(entry)):
                self.bring_field(galois_field_of(entry))
            return entry if self._generators else int(entry)
        if isinstance(entry, (float, np.floating)):
            return read_float(entry, self.floats)
        if isinstance(entry, (complex, np.complexfloating)):
            return complex_value(*(read_float(x, self.floats) for x in (entry.real, entry.imag)))
        if _is_of_sympy(entry):
            return self._sympy(entry)
        if isinstance(entry, (numbers.Integral, np.bool_)) and not isinstance(
            entry, np.timedelta64
        ):
            return int(entry)
        return self._uncommon(entry)

    def _sympy(self, entry: SymPyNumber) -> Value:
        parts: list[int | fmpq] = [0, 0]
        for term in entry.args if entry.is_Add else [entry]:
            number, *rest = term.args if term.is_Mul else [term]
            if not number.is_Rational or [type(x).__name__ for x in rest] not in (
                [],
                ["ImaginaryUnit"],
            ):
                return self.evaluate(sympy_trees.sympy_to_node(entry, self._long_float))
            parts[len(rest)] += number.p if number.q == 1 else fmpq(int(number.p), int(number.q))
        return complex_value(*parts)

    def _uncommon(self, entry: object) -> Value:
        if isinstance(entry, FieldNumber) and is_gaussian(entry):
            return complex_value(*map(_rational, entry.coeffs()))
        if isinstance(entry, AlgebraicNumber | Formula):
            self._spellings.update(spelling.spellings_in(entry))
            return self.evaluate(spelling.unspelled(entry))
        if isinstance(entry, FiniteFieldElement):
            self.bring_modulus(entry._field.characteristic)
            return entry
        if isinstance(entry, flint.nmod | flint.fmpz_mod):
            self.bring_modulus(modulus_of(entry))
            return int(entry)
        if (
            isinstance(entry, np.ndarray)
            and entry.ndim == 0
            and (field := finite.field_of_galois_class(type(entry)))
        ):
            self.bring_field(field)
            return field.numbered(int(entry))
        if hasattr(entry, "mod") and hasattr(entry, "val"):  # SymPy's, without python-flint
            self.bring_modulus(int(entry.mod))
            return int(entry.val)
        if isinstance(entry, Decimal | bytes):
            return self._text(entry.decode("latin-1") if isinstance(entry, bytes) else str(entry))
        if isinstance(entry, flint.arb) and entry.is_exact() and entry.is_finite():
            return self._text("{}*2^({})".format(*entry.man_exp()))
        if _is_a_long_float(entry):
            return self._long_float(entry)
        if isinstance(entry, numbers.Complex | flint.acb) and not isinstance(entry, numbers.Real):
            return complex_value(*(_rational(self.read(x)) for x in (entry.real, entry.imag)))
        if isinstance(entry, numbers.Rational) and not isinstance(entry, np.timedelta64):
            return fmpq(int(entry.numerator), int(entry.denominator))
        raise InputError(
            f"this {type(entry).__name__} is not an exact number; give an integer, a fraction, "
            'or a string such as "sqrt(2)/2"'
        )

    def _long_float(self, number: LongFloat) -> int | fmpq:
        """Read a float of SymPy, mpmath or gmpy2, which may have any precision."""
        negative, mantissa, exponent, _ = number._mpf_
        precision = getattr(number, "_prec", None) or getattr(number, "precision", None)
        is_short = (precision or 53) < 53 and hasattr(number, "_prec")  # it knows its own digits
        if (precision or int(mantissa).bit_length()) <= 53 and abs(exponent) < 900 and not is_short:
            return read_float(float(number), self.floats)
        if self.floats == "binary":
            text = f"{'-' if negative else ''}{fmpz(int(mantissa))}*2^({exponent})"
            return _rational(self._text(text))
        return _rational(self._text(str(number)))

    def _text(self, text: str) -> Value:
        value = self._known.get(text)
        if value is None:
            if len(text) > MAX_ENTRY_CHARACTERS:
                raise LimitError(
                    f"the entry {excerpt(text)} has more than {MAX_ENTRY_CHARACTERS:,} characters, "
                    "the limit; check the separators"
                )
            if _INTEGER.fullmatch(text):
                return int(text) if len(text) < _SHORT_ENTRY else fmpz(text)
            value = self._written(text.strip())
            bits = height(value) if isinstance(value, fmpq | FieldNumber) else 0
            if bits > _LARGE_BITS + 4 * len(text):
                self._expand(bits)
            elif len(text) < _SHORT_ENTRY:
                self._known[text] = value
        return value

    def _expand(self, bits: int) -> None:
        self._expanded_bits += bits
        if self._expanded_bits > MAX_EXPANDED_BITS:
            raise LimitError(
                f"the exponents expand to more than {MAX_EXPANDED_BITS:,} bits in all, the limit; "
                "take a common factor out of the matrix"
            )

    def _written(self, text: str) -> Value:
        if not text:
            raise InputError("the entry is empty; write 0 if it is zero")
        if _DECIMAL.fullmatch(text):
            value = read_decimal(text, self.floats)
            if self.names and (letter := text.strip("0123456789+-.")) in self.names:
                self.doubt(
                    "letter",
                    f"in {excerpt(text)}, {letter} is read as the mark of an exponent, and not as "
                    "the parameter; to settle it, write * or 10^",
                )
            if self.floats is None and hides_its_units(text):
                self.doubt(
                    "exponent",
                    f"{excerpt(text)} is read as it stands, but may have been rounded; to settle "
                    'it, write all its digits, or pass floats="decimal"',
                )
            return value
        if (match := _FRACTION.fullmatch(text)) and text[0] != "0":  # 01/12 may be a date
            return fmpq(fmpz(match[1]), fmpz(match[2]))
        match = None if self.names else _GAUSSIAN.fullmatch(text)
        if match and text.count("(") == text.count(")"):
            return complex_value(fmpz(match[1] or 0), fmpz(match[2] + match[3]))
        text = text if self.cells_are_checked else cells.doubted(text, self)
        node = expressions.parse(text, self.floats, names=self.names, doubt=self.doubt)
        return self.evaluate(node)

    def _tree(self, node: Node) -> Value:
        """Read what the reader of scripts has parsed already. Many cells may share one tree."""
        if (known := self._trees.get(id(node))) is not None:
            return known[1]
        value: Value | None = None if self._generators else gaussian_value(node)
        if value is None and (value := self._known.get(node)) is None:
            value = self.evaluate(node)
            if isinstance(value, fmpq | FieldNumber) and height(value) > _LARGE_BITS:
                self._expand(height(value))
                return value
            self._known[node] = value
        self._trees[id(node)] = node, value  # the tree is kept, so that its id stays its own
        return value

    def evaluate(self, node: Node) -> Value:
        """Evaluate a tree if it is a number.

        Others stay trees until the field of all the entries is known.
        """
        if self._generators and self.target and tree.names_in(node):
            return finite.evaluate(node, self.target, self._generators)
        names, node = dict[Node, None](), self._home.in_own_terms(node)
        if tree.names_if_rational(node, names) and names:
            return node
        try:
            return self.tower.evaluate(node)
        except Transcendental:
            return node

    def declare(self, names: Iterable[Node]) -> None:
        """Let text use these parameters."""
        self.names |= {name.args[0]: name for name in names}
        if self.names and self.target is not None:
            raise mixed_with_a_finite_field()

    @property
    def modulus(self) -> int | None:
        return None if self.target is None else self.target.characteristic

    def bring_modulus(self, modulus: int) -> None:
        if modulus != self.modulus:
            self.bring_field(finite.field_of_modulus(modulus))

    def bring_field(self, field: FiniteField, *aliases: str) -> None:
        """Join a finite field to that of the entries.

        `aliases` are further names for its generator.
        """
        if field is not self.target or aliases:
            self._move_to(joined(self.target, field), aliases)

    def _move_to(self, field: FiniteField, aliases: Iterable[str] = ()) -> None:
        if self._is_settled and self.target is not None and field.degree > self.target.degree:
            raise InputError(
                f"field= gives {self.target}, and the entries need {field}; correct it"
            )
        if self.names and not self._generators:
            raise mixed_with_a_finite_field()
        if field != self.target or aliases:
            self._generators = field.generator_names(aliases)
            self.names, self._known = {name: tree.name(name) for name in self._generators}, {}
            self._trees = {}
        self.target = field

    def insist_on(self, field: FiniteField) -> None:
        self.bring_field(field)
        self._is_settled = True

    def in_one_field(
        self, values: Sequence[Value], place: Callable[[int], str] = lambda _: "an entry"
    ) -> tuple[EntryField, Sequence[Scalar]]:
        """Return the field that the values generate, and they in it.

        A prime modulus is not applied.
        """
        kinds = set(map(type, values))
        if Node in kinds:
            if self.target is not None:
                raise mixed_with_a_finite_field()
            common, elements = functions.in_one_field(list(map(tree.node_of, values)), place)
            spelling.spell(common, self._spellings | self.tower.spellings())
            return common, elements
        if any(issubclass(kind, FiniteFieldElement) for kind in kinds):
            fields = {v._field: None for v in values if isinstance(v, FiniteFieldElement)}
            self._is_settled = False  # an eigenvalue may lie outside the field that was given
            self._move_to(holding(self.target, fields))
        if self._generators and (target := self.target):
            own = (scalar_of(value, self.tower) for value in values)
            return target, [target.residue_of(v, place(k)) for k, v in enumerate(own)]
        field, values = gathered(self.tower, values, kinds)
        return field, [field.element(coordinates(value)) for value in values]

    def matrix(self, m: int, n: int, values: Sequence[Value]) -> tuple[EntryField, Matrix]:
        """Return the field and the matrix of m n values, row by row."""
        kinds = set(map(type, values))
        if self._generators and self.target and _are_residues(values, kinds):
            return self.target, self.target.matrix(m, n, values)
        if not kinds <= _NUMBERS:
            own, entries = self.in_one_field(values, lambda k: cell_name(*divmod(k, n)))
            written = list(map(tree.node_of, values)) if Node in kinds else []
            return own, own.matrix_as_written(n, entries, written) if m == n else own.matrix(
                m, n, entries
            )
        field, values = gathered(self.tower, values, kinds)
        if _are_rational(values, field):
            return field, QQ.matrix(m, n, values)
        check_memory(16 * m * n * field.degree)
        assert isinstance(field, Extension)
        coefficients = zip(*map(coordinates, values), strict=True)
        return field, FieldMatrix(
            field, [QQ.matrix(m, n, coefficient) for coefficient in coefficients]
        )

    def plain_values(
        self, values: Sequence[Value], place: Callable[[int], str]
    ) -> tuple[EntryField, Sequence[Scalar | int]]:
        """Return the field of the matrix, and the values in its plain form."""
        if (self.target or QQ).degree == 1 and _are_integers(values):
            return self.target or QQ, values
        # A text that recurs was read once, to one object. It stays one, since a sparse matrix is
        # converted once for each object that it holds.
        identities = np.fromiter(map(id, values), np.uint64, len(values))
        _, firsts, codes = np.unique(identities, return_index=True, return_inverse=True)
        in_order = np.sort(firsts).tolist()
        field, plain = self._plain([values[k] for k in in_order], lambda k: place(in_order[k]))
        return field, values_of(plain)[np.searchsorted(in_order, firsts)[codes]].tolist()

    def _plain(
        self, values: Sequence[Value], place: Callable[[int], str]
    ) -> tuple[EntryField, Sequence[Scalar | int]]:
        field, moved = self.in_one_field(values, place)
        if (target := self.target) is None:
            return field, list(map(field.plain, moved))
        return target, [target.plain(target.residue_of(x, place(k))) for k, x in enumerate(moved)]

    def sparse(
        self, shape: tuple[int, int], rows: ArrayLike, columns: ArrayLike, values: Sequence[Value]
    ) -> Sparse:
        """Build a sparse matrix, in which the values at one position add up."""
        i, j = np.asarray(rows, np.int64), np.asarray(columns, np.int64)
        field, plain = self.plain_values(values, lambda k: cell_name(i[k], j[k]))
        return Sparse.of(field, shape, i, j, values_of(plain))

    def inside(self, field: EntryField, values: Sequence[Value]) -> list[Scalar]:
        """Return the values as elements of a field that is already known."""
        return field.express(self.in_one_field(values)[1])

    def bring_if_finite(self, field: Field) -> bool:
        if not isinstance(field, FiniteField):
            return False
        self.bring_field(field)
        return True

    def take_names_of(self, field: EntryField) -> None:
        """Let text use the parameters or the generator of a matrix's field."""
        if not (field.degree > 1 and self.bring_if_finite(field)):
            self.names, self._home = self.names | field.names, field

    @classmethod
    def within(cls, field: EntryField, floats: Floats | None = None) -> EntryReader:
        reader = cls(floats)
        reader.take_names_of(field)
        return reader


def _is_of_sympy(entry: object) -> TypeGuard[SymPyNumber]:
    return hasattr(entry, "is_Rational")


def _is_a_long_float(entry: object) -> TypeGuard[LongFloat]:
    return hasattr(entry, "_mpf_") and not isinstance(entry, flint.arb)


def _are_residues(values: Sequence[Value], kinds: set[type]) -> TypeGuard[Sequence[Scalar | int]]:
    """Tell it from `kinds`, the types of the values, with no further pass over them."""
    return kinds <= {int, flint.fq_default}


def _are_integers(values: Sequence[Value]) -> TypeGuard[Sequence[int]]:
    return set(map(type, values)) <= {int}


def _are_rational(values: Sequence[Value], field: Field) -> TypeGuard[Sequence[Rational]]:
    """Tell it from the field that the values have been gathered into."""
    return not isinstance(field, Extension)


def _rational(value: object) -> int | fmpq:
    if not isinstance(value, int | fmpz | fmpq):
        raise InputError("a part of this number is not rational; give it as a string")
    return fmpq(value) if isinstance(value, fmpz) else value


def mixed_with_a_finite_field() -> InputError:
    return InputError(
        "parameters and transcendental numbers do not go with a finite field; "
        "leave out the modulus, or give them values"
    )
