"""The command's questions whose answer is a number or a few bare matrices, and not a result.

Each answer is said in a sentence, with its matrices below. As JSON it is what the server gives as
text. As CSV it is the matrices alone.
"""

from __future__ import annotations

import argparse
import csv
import io
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpz

import jordan_fast as jf
from jordan_fast import InputError
from jordan_fast._cli import destinations
from jordan_fast._cli.server import outputs
from jordan_fast._cli.server.notations import Text, closed_form_tree
from jordan_fast._cli.server.sequels import SomeRoots
from jordan_fast._input.arguments import MatrixLike, Options
from jordan_fast._input.wrappers import unwrapped
from jordan_fast._results.output import summary
from jordan_fast._results.output.document import Equation, Part, Sentence, grid, math
from jordan_fast._runtime.time_limits import stoppable

if TYPE_CHECKING:
    import sympy

Given = Sequence[MatrixLike | Sequence[MatrixLike]]


class Answer(NamedTuple):
    value: object  # as the function returns it
    sentences: Sequence[str]
    matrices: Mapping[str, jf.Matrix | sympy.Matrix] = {}


def _drazin(given: Sequence[MatrixLike], _: argparse.Namespace, options: Options) -> Answer:
    X = jf.drazin_inverse(given[0], **options)
    return Answer(X, [f"Drazin inverse X of a {len(X)} x {len(X)} matrix (proved)"], {"X": X})


def _roots(given: Sequence[MatrixLike], args: argparse.Namespace, options: Options) -> Answer:
    roots = jf.matrix_roots(given[0], args.roots, real=args.real, **options)
    built = roots[: 1 if args.count is None else args.count]
    sentences = repr(roots).split("\n\n")
    if len(built) < roots.total and args.count is None and not args.quiet:
        sentences.append("This is the first. To get more, add: --count N")
    named = {f"X{k}": root for k, root in enumerate(built)}
    return Answer(SomeRoots(roots.total, built), sentences, named)


def _logarithm(given: Sequence[MatrixLike], _: argparse.Namespace, options: Options) -> Answer:
    if (X := jf.real_logarithm(given[0], **options)) is None:
        return Answer(None, ["There is no real X with exp(X) = A (proved)"])
    return Answer(X, ["A real X with exp(X) = A (proved)"], {"X": X})


def _order(given: Sequence[MatrixLike], args: argparse.Namespace, options: Options) -> Answer:
    if (k := jf.multiplicative_order(given[0], factors=args.factors or (), **options)) is None:
        return Answer(None, ["There is no k > 0 with A^k = I (proved)"])
    return Answer(k, [f"The least k > 0 with A^k = I (proved): {fmpz(k)}"])


def _realization(given: Sequence[MatrixLike], _: argparse.Namespace, options: Options) -> Answer:
    A, B, C = least = jf.minimal_realization(given[0], given[1], given[2], **options)
    sentence = f"Minimal realization, of size {len(A)} (proved)"
    return Answer(least, [sentence], {"A": A, "B": B, "C": C})


def _similarity(given: Given, args: argparse.Namespace, options: Options) -> Answer:
    equation = "A[k] S = S B[k] for every k" if args.lists else "A S = S B"
    if (S := jf.similarity(given[0], given[1], **options)) is None:
        return Answer(None, [f"There is no invertible S with {equation} (proved)"])
    return Answer(S, [f"An invertible S with {equation} (proved)"], {"S": S})


QUESTIONS: dict[str, Callable[..., Answer]] = {
    "drazin": _drazin,
    "roots": _roots,
    "real-logarithm": _logarithm,
    "order": _order,
    "realization": _realization,
    "similarity": _similarity,
}


def rendered(answer: Answer, args: argparse.Namespace, style: str) -> Iterable[str]:
    if style == "json":
        written = outputs.shown(answer.value, "text", {})["result"]
        if isinstance(written, dict):
            del written["options"]  # they are those of the command line
        return [json.dumps(written), "\n"]
    if style in ("csv", "tsv"):
        return _as_csv(answer, style)
    shown = _equations(answer.matrices, destinations.shown_rows(style))
    parts: list[Part] = [*map(Sentence, answer.sentences), *shown]
    if answer.matrices and not (shown or args.quiet):
        parts.append(Sentence("It is too large to show. To get it, add: -o result.csv"))
    return destinations.as_document(style, parts)


def _equations(named: Mapping[str, jf.Matrix | sympy.Matrix], largest: int) -> list[Equation]:
    """Return each matrix under its name, or nothing if one is too large to read."""
    if any(max(matrix.shape) > largest for matrix in named.values()):
        return []
    equations = [Equation(math(name), grid(_entries(matrix))) for name, matrix in named.items()]
    rows = (row for equation in equations for row in equation.rows)
    return [] if summary.are_too_wide(rows, largest) else equations


def _entries(matrix: jf.Matrix | sympy.Matrix) -> Sequence[Sequence[object]]:
    if isinstance(matrix, jf.Matrix):
        return [[*map(unwrapped, row)] for row in matrix.tolist()]
    return [[*map(closed_form_tree, row)] for row in matrix.tolist()]


def _as_csv(answer: Answer, style: str) -> list[str]:
    if not answer.matrices:
        said = " ".join(answer.sentences)
        raise InputError(f"there is no matrix to write as {style}. {said}")
    text, notation = io.StringIO(), Text({}, ())
    writer = csv.writer(text, delimiter="," if style == "csv" else "\t", lineterminator="\n")
    for name, matrix in answer.matrices.items():
        if len(answer.matrices) > 1:
            text.write(f"# {name}\n")
        writer.writerows(map(notation.number, row) for row in stoppable(matrix.tolist()))
    return [text.getvalue()]
