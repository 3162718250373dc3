"""The command reads each file, computes what is asked, and writes the result."""

from __future__ import annotations

import argparse
import io
import json
import logging
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import TYPE_CHECKING

from jordan_fast import InputError
from jordan_fast._api import forms, teaching
from jordan_fast._cli import destinations, questions, sheets
from jordan_fast._input.arguments import MatrixLike, Options
from jordan_fast._input.containers import exact_matrix
from jordan_fast._input.reading import Reading
from jordan_fast._input.several import check_one_order
from jordan_fast._readers.files import read_file, read_graph_file
from jordan_fast._results.forms import FrobeniusForm
from jordan_fast._results.loading.reading import OfOneMatrix
from jordan_fast._results.output.files import write_whole
from jordan_fast._results.output.summary import names_of
from jordan_fast._runtime.errors import excerpt, require
from jordan_fast._runtime.progress import Bar, logger
from jordan_fast._runtime.time_limits import bounded
from jordan_fast._teaching.examples import PAPER_EXAMPLE
from jordan_fast._teaching.explanation import Explanation

if TYPE_CHECKING:
    from distributed import Client
    from matplotlib.figure import Figure

Answer = OfOneMatrix | Explanation
Reported = Callable[[Callable[[], int], str], int]  # runs some work, and reports its error

_FORMS: dict[str, Callable[..., Answer]] = {
    "jordan": forms.jordan_form,
    "rational": forms.rational_jordan_form,
    "real": forms.real_jordan_form,
    "frobenius": forms.frobenius_form,
}
_BAR_DELAY = 0.5


def _reading(args: argparse.Namespace) -> Reading:
    any_shape = args.question in ("kronecker", "polynomial", "realization")
    return Reading(args.modulus, args.floats, args.field, args.parameters, any_shape)


def _source(args: argparse.Namespace, path: str) -> tuple[MatrixLike, Sequence[str] | None]:
    if args.example:
        return PAPER_EXAMPLE, None
    directed = False if args.undirected else None
    if args.graph or args.undirected:
        matrix = read_graph_file(path, directed, _reading(args), args.input_format)
        return matrix, names_of(matrix.labels)
    found = read_file(path, _reading(args), args.input_format)
    return found.matrix, found.labels or names_of(getattr(found.matrix, "labels", None))


def _computation(args: argparse.Namespace) -> Callable[..., Answer]:
    if args.chains is not None:
        return partial(forms.jordan_chains, eigenvalue=args.chains or None, floats=args.floats)
    if args.structure:
        return forms.jordan_structure
    if args.basis not in (None, "default"):
        return partial(_FORMS[args.form], basis=args.basis)
    if args.explain:
        method, detail = sheets.style_of_work(args)
        return partial(teaching.explain, method=method, detail=detail, then=args.then)
    return _FORMS[args.form]


def run(args: argparse.Namespace, reported: Reported) -> int:
    """Return the command's status. With several files, a bad one does not stop the rest."""
    _check(args)
    is_in_turn = len(args.files) > 1 and not (args.worksheet or questions.takes_all_files(args))
    style = destinations.style_of(args, is_in_turn)
    sheets.check(args, style)
    questions.check(args, style)
    destinations.check_paths(args)
    with ExitStack() as stack:
        options: Options = {"modulus": args.modulus, "field": args.field, "threads": args.threads}
        if args.verbose:
            stack.enter_context(_logging_to_stderr())
        elif sys.stderr.isatty() and not args.quiet:
            options["progress"] = Bar(_BAR_DELAY)
        if args.scheduler:
            options["executor"] = stack.enter_context(_connect(args.scheduler))
        if not is_in_turn:
            _one_file(args, options, style, timeout=args.timeout)
            return 0
        statuses: list[int] = []
        _write(args, _each_file(args, options, style, reported, statuses))
    return 2 if 2 in statuses else max(statuses)


def _check(args: argparse.Namespace) -> None:
    if not (args.example or args.files or args.blocks) and sys.stdin.isatty():
        raise InputError("give a FILE, - for standard input, or --example; see jordan-fast --help")
    if args.chains is not None and args.form not in ("jordan", "rational"):
        raise InputError("--chains gives those of the rational Jordan form; drop --form")
    has_no_choice = args.chains is not None or args.structure or args.explain or args.worksheet
    if args.basis not in (None, "default") and (has_no_choice or args.form == "frobenius"):
        raise InputError(
            "--basis is for the Jordan, rational and real forms; drop the other option"
        )


def _computed(
    args: argparse.Namespace, options: Options, style: str, path: str
) -> tuple[Iterable[str], Figure | None]:
    """Return the text of a result, and its figure if one is asked for."""
    if args.worksheet:
        paths = ["--example"] if args.example else destinations.input_paths(args)
        given = [(excerpt(each, 200), _source(args, each)[0]) for each in paths]
        return sheets.worksheet(args, given, options, style), None
    if args.question:
        paths = args.files if questions.takes_all_files(args) and args.files else [path]
        sources, names = zip(*(_source(args, each) for each in paths), strict=True)
        labelled = [(excerpt(each, 200), own) for each, own in zip(paths, names, strict=True)]
        for space in questions.spaces(args, len(paths)):
            check_one_order(dict(labelled[space]))
        return questions.answered(args, sources, options, style), None
    source, labels = _source(args, path)
    if style == "mtx":
        destinations.check_entries(exact_matrix(source, _reading(args)), args)
    result = _computation(args)(source, **options)
    pieces = destinations.rendered(result, args, style, labels)
    if not args.plot:
        return pieces, None
    if isinstance(result, FrobeniusForm | Explanation):  # these have no figure of their own
        result = forms.jordan_structure(source, **options)
    return pieces, result.plot()


@bounded
def _one_file(
    args: argparse.Namespace, options: Options, style: str, timeout: float | None = None
) -> None:
    pieces, figure = _computed(args, options, style, args.files[0] if args.files else "-")
    _write(args, pieces)
    if figure is not None:
        picture = io.BytesIO()
        figure.savefig(picture, format=destinations.extension(args.plot), dpi=130)
        write_whole(args.plot, [picture.getvalue()])


def _each_file(
    args: argparse.Namespace, options: Options, style: str, reported: Reported, statuses: list[int]
) -> Iterator[str]:
    """Yield the whole text for each file that can be answered, and note every file's status."""
    texts: list[str] = []

    @bounded
    def work(path: str, name: str, timeout: float | None = None) -> int:
        text = "".join(_computed(args, options, style, path)[0])
        is_json = style == "json"
        texts.append(json.dumps(json.loads(text)) + "\n" if is_json else f"{name}:\n{text}\n")
        return 0

    for path in args.files:
        name = "standard input" if path == "-" else excerpt(path, 200)
        statuses.append(reported(partial(work, path, name, timeout=args.timeout), name))
        if texts:
            yield texts.pop()
            sys.stdout.flush()


def _write(args: argparse.Namespace, pieces: Iterable[str]) -> None:
    if args.output and args.output != "-":
        write_whole(args.output, pieces)
    else:
        destinations.print_pieces(pieces)


@contextmanager
def _logging_to_stderr() -> Iterator[None]:
    handler, level = logging.StreamHandler(), logger.level
    handler.setFormatter(logging.Formatter("jordan-fast: %(message)s"))
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def _connect(address: str) -> Client:
    distributed = require("distributed", "dask")
    try:
        client: Client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {excerpt(address)} ({error}); check the address"
        ) from None
    return client
