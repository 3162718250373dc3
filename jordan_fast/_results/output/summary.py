"""A summary shows a result to a person, readably at any size."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby, repeat
from typing import cast

from flint import fmpq

from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._expressions.precise import acb, arb
from jordan_fast._expressions.tree import Node, is_described, shown_polynomial
from jordan_fast._expressions.writing import to_text
from jordan_fast._forms.layout import Layout
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Extension, Field
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Poly, Readable, Scalar
from jordan_fast._results.output import SHOWN_ROWS
from jordan_fast._results.output.document import Equation, Math, Part, Sentence, Table, grid, math

_WIDEST_MATRIX = 400  # characters in a row
_WIDEST_CELL = 52
_LISTED_ROOTS = 6
_APPROXIMATED_DEGREE = 64  # isolating more roots than this may outlast the job itself
_LISTED_SIZES = 20
_TITLES = {
    "jordan": "Jordan form",
    "rational": "Rational Jordan form",
    "real": "Real Jordan form",
    "frobenius": "Frobenius form",
    "structure": "Jordan structure",
    "chains": "Jordan chains",
}


def abbreviated(text: str, width: int = _WIDEST_CELL) -> str:
    text = re.sub(r"[0-9]{25,}", lambda m: f"{m[0][:6]}...({len(m[0])} digits)", text)
    if len(text) <= width:
        return text
    first, *middle = re.split(r" (?=[-+] )", text)
    last = middle.pop() if middle else ""
    while middle and len(first) + len(middle[0]) + len(last) < width - 8:
        first += " " + middle.pop(0)
    return f"{first} + ... {last}" if middle else text


def polynomial_text(polynomial: Poly) -> str:
    return abbreviated(to_text(shown_polynomial(polynomial)))


def sizes_text(sizes: Sequence[int]) -> str:
    """Write block sizes briefly, so that 3, 3, 3, 1 is "3 (x3), 1"."""
    runs = [(size, len(list(run))) for size, run in groupby(sizes)]
    words = [
        f"{size} (x{count})" if count > 2 else ", ".join([str(size)] * count)
        for size, count in runs
    ]
    if len(words) > _LISTED_SIZES:
        words[_LISTED_SIZES - 3 : -2] = ["..."]
    return ", ".join(words)


def approximate(value: Scalar) -> str:
    enclosure = (
        value._enclosure(32) if isinstance(value, AlgebraicNumber) else acb(cast(fmpq, value))
    )
    real, imaginary = _six_digits(enclosure.real), _six_digits(enclosure.imag)
    if not (real and imaginary):
        return f"{imaginary}i" if imaginary else real or "0"
    return f"{real} {'-' if imaginary[0] == '-' else '+'} {imaginary.lstrip('-')}i"


def _six_digits(part: arb) -> str:
    """Write a number to six digits, or as nothing if it cannot be told from zero."""
    digits, e, exponent = part.mid().str(6, radius=False).partition("e")
    digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    return "" if part.contains(0) else digits + e + exponent


def title(kind: str, field: Field, n: int, is_proved: bool = True) -> Sentence:
    return headline(f"{_TITLES[kind]} of a {n} x {n} matrix", field, is_proved)


def headline(subject: str, field: Field, is_proved: bool = True) -> Sentence:
    scope = "for general values" * bool(field.parameters)
    proof = f"proved {scope}".strip() if is_proved else f"{scope}, not proved".strip(", ")
    return Sentence(f"{subject} over {field_name(field)} ({proof})")


def field_name(field: Field) -> str:
    """Name a field, in which the name of a parameter is a user's text."""
    return abbreviated(re.sub(r"[^\w(), /*^+-]", "?", str(field)))


def special_values(field: Field) -> list[Part]:
    """Say that the blocks are the general ones, and where to find the others."""
    # With several parameters, cases() may be past its limits, so it is not offered as a sure way.
    listing = "cases() lists them, " if len(field.parameters) == 1 else ""
    note = (
        f"The blocks may differ at special values: conditions says where, {listing}"
        "and at() gives the form there."
    )
    return [Sentence(note)] if field.parameters else []


def spectrum(field: Field, chains: Sequence[Chain], most: int) -> list[Part]:
    """Return a table of at most `most` factors."""
    groups = by_factor(chains)
    rows: list[list[str | Sentence]] = []
    for factor, indices in groups[:most]:
        sizes = sizes_text([chains[c].size for c in indices])
        name, values = _eigenvalues(field, factor)
        rows.append([name, values[0], sizes + " each" * (factor.degree() > 1)])
        rows += [["", value, ""] for value in values[1:]]
    header = ["eigenvalue", "approximately", "block sizes"]
    if not any(row[1] for row in rows):
        header, rows = header[::2], [row[::2] for row in rows]
    more = [Sentence(f"... and {len(groups) - most} more factors")] if len(groups) > most else []
    return [Table(header, rows), *more] if groups else []


def _eigenvalues(field: Field, factor: Poly) -> tuple[str | Sentence, list[str]]:
    degree = factor.degree()
    if degree == 1:
        template, exact = "{}", math("{}", -factor[0])
        shown = 0 if re.fullmatch(r"-?[0-9]{1,24}", exact.text) else 1
    else:
        template, exact = f"{degree} roots of {{}}", math("{}", shown_polynomial(factor))
        shown = degree if degree <= _LISTED_ROOTS else 2
        shown *= degree * field.degree <= _APPROXIMATED_DEGREE
    values = [approximate(root) for root in field.complex_roots(factor, shown)]
    if 0 < len(values) < degree:
        values[-1] += ", ..."
    short = abbreviated(exact.text)
    name = Sentence(template, [exact]) if short == exact.text else template.format(short)
    return name, values or [""]


def invariant_factors(chains: Sequence[Chain], most: int) -> list[Part]:
    groups = by_factor(chains)[-most:]
    rows = [[polynomial_text(f), str(f.degree()), str(len(indices))] for f, indices in groups]
    return [Table(["invariant factor", "degree", "times"], rows)] if rows else []


def matrices(
    layout: Layout, name: str = "J", labels: Sequence[str] | None = None, largest: int = SHOWN_ROWS
) -> list[Part]:
    """Return J and P, with a name for each root that has no radicals; nothing if they are too
    large.
    """
    if layout.n > largest:
        return []
    names, generators = RootNames(), list[Node | None]()
    for block in layout.positions:
        field = None if block.root is None else layout.eigenchains.fields[block.chain]
        generators += [names.name(field, block.root or 0)] * block.width
    form, basis = (
        [list(map(in_terms_of, generators, row)) for row in m.tolist()]
        for m in (layout.J, layout.P)
    )
    if are_too_wide(form + basis, largest):
        return []
    return [*names.legend, Equation(math(name), form), Equation(math("P"), basis, labels=labels)]


class RootNames:
    """RootNames gives a short name to each root that has no radicals, and says what it means."""

    def __init__(self) -> None:
        self.legend: list[Part] = []
        self._names: dict[tuple[str, object], Node] = {}

    def name(self, field: Extension | None, index: int) -> Node | None:
        if field is None or (root := field.root_name(index)) is None:
            return None
        if (key := (str(field.modulus), root.key)) not in self._names:
            letter, number = root.letter, len(self._names) + 1
            self._names[key] = Node("name", (f"{letter}{number}", f"{letter}_{{{number}}}"))
            template = "{} is a root of {}"
            if root.value is not None:
                template = f"{{}} is the root of {{}} near {approximate(root.value)}"
            formulas = [math("{}", self._names[key]), math("{}", shown_polynomial(field.modulus))]
            self.legend.append(Sentence(template, formulas))
        return self._names[key]


def in_terms_of(generator: Node | None, value: Scalar) -> Math:
    return math("{}", value._node(generator) if generator and is_described(value) else value)


def are_too_wide(rows: Iterable[Sequence[Math]], largest: int) -> bool:
    widths = (sum(len(cell.text) for cell in row) for row in rows)
    return largest == SHOWN_ROWS and max(widths, default=0) > _WIDEST_MATRIX


def equations(
    named: Mapping[str, Readable], largest: int, generators: Sequence[Node | None] = ()
) -> list[Part]:
    """Return each matrix under its name; nothing if their rows are too long to read.

    `generators` has the name of the root that each column is written in.
    """
    cells = {
        name: [list(map(in_terms_of, generators or repeat(None), row)) for row in matrix.tolist()]
        for name, matrix in named.items()
    }
    if are_too_wide((row for rows in cells.values() for row in rows), largest):
        return []
    return [Equation(math(name), rows) for name, rows in cells.items()]


def eigenvalue_cell(value: Scalar, generator: Node | None) -> str | Sentence:
    """Return a number exactly, or approximately if it is complex and its formula is long."""
    exact = in_terms_of(generator, value)
    if len(exact.text) <= _WIDEST_CELL // 2:
        return Sentence("{}", [exact])
    is_complex = isinstance(value, AlgebraicNumber | fmpq)
    return f"about {approximate(value)}" if is_complex else abbreviated(exact.text)


def names_of(labels: Sequence[object] | None) -> list[str] | None:
    return None if labels is None else [str(label) for label in labels]


def sparse_matrices(
    basis: Sparse, form: Sparse, labels: Sequence[str] | None, largest: int = SHOWN_ROWS
) -> list[Part]:
    """Return J and P; nothing if they are too large."""
    if basis.height > largest or not basis.width:
        return []
    cells = [grid(matrix.to_dense().tolist()) for matrix in (form, basis)]
    return [Equation(math("J"), cells[0]), Equation(math("P"), cells[1], labels=labels)]
