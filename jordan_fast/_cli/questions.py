"""The command checks and answers the questions that are not about one matrix's form."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable, Sequence

from jordan_fast import InputError
from jordan_fast._api import matrix_polynomials, pencils, several
from jordan_fast._cli import destinations, special_values
from jordan_fast._input.arguments import MatrixLike, Options
from jordan_fast._results.base import Result
from jordan_fast._results.output import document, saving
from jordan_fast._results.parametric import Parametric

_RESULTS: dict[str, Callable[..., Result]] = {
    "kronecker": pencils.kronecker_form,
    "polynomial": lambda *terms, **options: matrix_polynomials.polynomial_form(terms, **options),
    "joint": lambda *matrices, **options: several.joint_form(matrices, **options),
    "intertwiners": several.intertwiners,
    "centralizer": several.centralizer,
}
_NAMED_FILES = {
    **dict.fromkeys(("kronecker", "intertwiners", "similarity"), "two files, A and then B"),
    "realization": "three files, A, B and then C",
}
_TAKING_LISTS = ("centralizer", "intertwiners", "similarity")


def takes_all_files(args: argparse.Namespace) -> bool:
    """Tell whether the files are the matrices of one question, and not taken in turn."""
    return args.lists or args.question in (*_NAMED_FILES, "polynomial", "joint")


def check(args: argparse.Namespace, style: str) -> None:
    flag = f"--{args.question}"
    if args.lists and args.question not in _TAKING_LISTS:
        raise InputError(f"--lists is for --{', --'.join(_TAKING_LISTS)}; add one of those")
    if args.question != "roots" and (args.real or args.count is not None):
        raise InputError("--real and --count are for the roots of a matrix; add --roots K")
    if args.question != "order" and args.factors:
        raise InputError("--factors is for the order of a matrix; add --order")
    if args.question is None:
        return
    _check_files(args)
    if args.form != "jordan" or args.basis not in (None, "default") or args.plot:
        raise InputError(f"{flag} takes no --form, --basis or --plot; drop that option")
    if style == "mtx" or (style in ("csv", "tsv") and args.question in (*_RESULTS, "order")):
        raise InputError(f"{flag} is not written as {style}; use .json")


def _check_files(args: argparse.Namespace) -> None:
    count, wanted = len(args.files), _NAMED_FILES.get(args.question)
    if args.lists and wanted:
        if not count or count % 2:
            raise InputError("--lists needs the files of every A and then of as many B; pair them")
    elif wanted and count != (3 if args.question == "realization" else 2):
        raise InputError(f"--{args.question} needs {wanted}; give those")
    if args.files.count("-") > 1:
        raise InputError("standard input holds one matrix; put the other in a file")


def spaces(args: argparse.Namespace, count: int) -> list[slice]:
    """Return which of so many files act on one space, so that their labels must agree."""
    if args.question in ("intertwiners", "similarity"):
        return [slice(count // 2), slice(count // 2, count)]
    return [slice(2 if args.question == "realization" else count)]  # C's rows are the outputs


def answered(
    args: argparse.Namespace, sources: Sequence[MatrixLike], options: Options, style: str
) -> Iterable[str]:
    matrices = [sources[each] for each in spaces(args, len(sources))] if args.lists else sources
    if args.question not in _RESULTS:
        from jordan_fast._cli import answers  # it loads the whole package

        answer = answers.QUESTIONS[args.question](matrices, args, options)
        return answers.rendered(answer, args, style)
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
