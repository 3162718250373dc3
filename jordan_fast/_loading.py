"""Read a saved result, and prove it again."""

from __future__ import annotations

import re
from itertools import pairwise
from os import PathLike
from typing import Any

from flint import fmpq, fmpz

from jordan_fast import _engine
from jordan_fast._errors import InputError, excerpt
from jordan_fast._exact.algebraic import GAUSSIAN, FieldNumber
from jordan_fast._exact.chains import Chain, Decomposition, by_factor
from jordan_fast._exact.extension import Extension
from jordan_fast._exact.fields import QQ, Field, Matrix, Scalar, prime_field
from jordan_fast._exact.scaled import ScaledMatrix
from jordan_fast._exact.tower import Tower
from jordan_fast._input.documents import parse_json
from jordan_fast._input.expressions import parse
from jordan_fast._input.files import naming
from jordan_fast._input.text import decode, read_bytes
from jordan_fast._limits import check_size
from jordan_fast._output import saving
from jordan_fast._proof.claims import check_jordan_form, check_similar, read_blocks
from jordan_fast._proof.walks import Refuted
from jordan_fast._results import FrobeniusForm, JordanForm, JordanStructure

_FRACTION = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")


def load(path: str | PathLike[str]) -> Any:
    """The `JordanForm`, `FrobeniusForm` or `JordanStructure` that `save` wrote, proved again.

    A damaged or edited file, or one of a newer version, raises `InputError` with the reason.
    """
    with naming(path):
        saved = parse_json(decode(read_bytes(path)))
        if not isinstance(saved, dict) or saved.get("format") != saving.FORMAT:
            raise InputError(
                "this is not a result saved by jordan_fast; read a matrix with read_matrix"
            )
        if saved.get("version") != str(saving.VERSION):
            raise InputError(
                f"it has format version {excerpt(str(saved.get('version')))}, and this jordan_fast "
                f"reads version {saving.VERSION}; if the file is newer, upgrade jordan_fast"
            )
        try:
            result = _proved(saved)
            # Whatever else the file says must follow from what was proved.
            expected = parse_json("".join(saving.json_pieces(result._items())))
            for key in (*expected, *saved):
                if saved.get(key) != expected.get(key):
                    raise Refuted(f"{excerpt(key)} does not agree with the rest")
        except Refuted as refutation:
            raise InputError(
                f"the file is damaged or was edited: {refutation}; "
                "restore it, or compute the result again"
            ) from None
        return result


def _proved(saved: dict[str, Any]) -> JordanForm | FrobeniusForm | JordanStructure:
    kind, field = saved.get("form"), _field(saved)
    matrix = ScaledMatrix.of(field, _matrix(saved, "A", field))
    if kind == "structure":
        return JordanStructure(matrix, _engine.structure(matrix, _engine.Settings()), True)
    if kind not in ("jordan", "rational", "real", "frobenius") or (
        kind == "real" and field is not QQ
    ):
        raise Refuted('"form" is unknown')
    basis, form = _matrix(saved, "P", field), _matrix(saved, "J", field)
    if not basis.nrows() == form.nrows() == matrix.n:
        raise Refuted("A, P and J differ in size")
    if kind == "frobenius":
        chains = read_blocks(field, form)
        if any(c.size > 1 for c in chains) or any(
            (b.factor % a.factor).degree() >= 0 for a, b in pairwise(chains)
        ):
            raise Refuted("J is not a Frobenius form")
        check_similar(field, matrix.exact, basis, form)
        return FrobeniusForm(Decomposition(matrix, chains, basis, form), kind)
    chains = check_jordan_form(field, matrix.exact, basis, form)
    _check_order(field, chains)
    return JordanForm(Decomposition(matrix, chains, basis, form), kind)


def _check_order(field: Field, chains: list[Chain]) -> None:
    factors = [(factor, 1) for factor, _ in by_factor(chains)]
    if field.in_block_order(factors) != factors or any(
        a.factor == b.factor and a.size < b.size for a, b in pairwise(chains)
    ):
        raise Refuted("the blocks are out of order")


def _field(saved: dict[str, Any]) -> Field:
    if "modulus" in saved:
        return prime_field(int(_fraction(saved["modulus"], '"modulus"')))
    if "number_field" not in saved:
        return QQ
    text = (
        saved["number_field"].get("generator") if isinstance(saved["number_field"], dict) else None
    )
    tower = Tower()
    generator = tower.evaluate(parse(text, None)) if isinstance(text, str) else None
    if not isinstance(generator, FieldNumber) or generator.minpoly.denom() != 1:
        raise Refuted('"number_field" has no algebraic integer for its generator')
    field = tower.field_of(generator)[0]
    return GAUSSIAN if field == GAUSSIAN else field


def _fraction(text: Any, place: str) -> fmpq:
    match = _FRACTION.fullmatch(text) if isinstance(text, str) else None
    if match is None:
        raise Refuted(f"{place} holds something that is not an integer or a fraction")
    return fmpq(fmpz(match[1]), fmpz(match[2] or 1))


def _matrix(saved: dict[str, Any], key: str, field: Field) -> Matrix:
    def number(entry: Any, place: str) -> Scalar:
        if not isinstance(field, Extension):
            return _fraction(entry, place)
        if not isinstance(entry, list) or len(entry) != field.degree:
            raise Refuted(
                f"{place} holds something that is not a list of {field.degree} coordinates"
            )
        return field.element([_fraction(c, place) for c in entry])

    rows = saved.get(key)
    if not isinstance(rows, list) or not all(
        isinstance(row, list) and len(row) == len(rows) for row in rows
    ):
        raise Refuted(f'"{key}" is not a square matrix')
    check_size(len(rows))
    places = (f'row {i} of "{key}"' for i in range(1, len(rows) + 1))
    entries = [
        number(entry, place) for row, place in zip(rows, places, strict=True) for entry in row
    ]
    return field.matrix(len(rows), len(rows), entries)
