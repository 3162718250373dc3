"""The command answers these questions about several matrices, and about the Drazin inverse."""

from __future__ import annotations

import argparse
import json
from collections.abc import Callable, Iterable, Sequence

from jordan_fast import InputError
from jordan_fast._api import matrix_polynomials, pencils, several
from jordan_fast._cli import destinations, special_values
from jordan_fast._input.arguments import MatrixLike, Options
from jordan_fast._linalg.types import Matrix
from jordan_fast._results.base import Result
from jordan_fast._results.output import document, saving, summary, tables
from jordan_fast._results.parametric import Parametric

_RESULTS: dict[str, Callable[..., Result]] = {
    "kronecker": pencils.kronecker_form,
    "polynomial": lambda *terms, **options: matrix_polynomials.polynomial_form(terms, **options),
    "joint": lambda *matrices, **options: several.joint_form(matrices, **options),
    "intertwiners": several.intertwiners,
    "centralizer": several.centralizer,
}
_PAIRS = ("kronecker", "intertwiners")


def takes_all_files(args: argparse.Namespace) -> bool:
    """Tell whether the files are the matrices of one question, and not taken in turn."""
    return args.question in (*_PAIRS, "polynomial", "joint")


def check(args: argparse.Namespace, style: str) -> None:
    flag = f"--{args.question}"
    if args.question in _PAIRS and len(args.files) != 2:
        raise InputError(f"{flag} needs two files, A and then B; give both")
    if args.files.count("-") > 1:
        raise InputError("standard input holds one matrix; put the other in a file")
    if args.form != "jordan" or args.basis not in (None, "default") or args.plot:
        raise InputError(f"{flag} takes no --form, --basis or --plot; drop that option")
    if style == "mtx" or (style in ("csv", "tsv") and args.question != "drazin"):
        raise InputError(f"{flag} is not written as {style}; use .json")


def answered(
    args: argparse.Namespace, matrices: Sequence[MatrixLike], options: Options, style: str
) -> Iterable[str]:
    if args.question == "drazin":
        return _one_matrix(several.drazin_inverse(*matrices, **options), args, style)
    result = _RESULTS[args.question](*matrices, **options)
    if style == "json":
        return saving.json_pieces(result._items())
    shown = result._matrices(None, destinations.shown_rows(style))
    parts = result._summary(destinations.LISTED_FACTORS) + shown
    if isinstance(result, Parametric):
        parts += special_values.described(result, args.cases)
    if not (shown or args.quiet):
        parts.append(document.Sentence("To get the matrices, add: -o result.json"))
    return destinations.as_document(style, parts)


def _one_matrix(matrix: Matrix, args: argparse.Namespace, style: str) -> Iterable[str]:
    if style == "json":
        return [json.dumps([list(map(str, row)) for row in matrix.tolist()]), "\n"]
    if style in ("csv", "tsv"):
        return tables.csv_rows(matrix, "," if style == "csv" else "\t")
    n, largest = matrix.nrows(), destinations.shown_rows(style)
    shown = summary.equations({"X": matrix}, largest) if n <= largest else []
    parts = [document.Sentence(f"Drazin inverse X of a {n} x {n} matrix (proved)"), *shown]
    if not (shown or args.quiet):
        parts.append(document.Sentence("It is too large to show. To get it, add: -o inverse.csv"))
    return destinations.as_document(style, parts)
