"""The command's result goes where these functions say. What cannot work is refused beforehand."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from jordan_fast import InputError
from jordan_fast._cli import sheets, special_values
from jordan_fast._cli.arguments import STYLES
from jordan_fast._operators.operator import Operator
from jordan_fast._results.forms import JordanStructure
from jordan_fast._results.loading.reading import OfOneMatrix
from jordan_fast._results.output import SHOWN_ROWS, document, saving, tables
from jordan_fast._results.output.files import cannot_write
from jordan_fast._runtime.errors import excerpt, require
from jordan_fast._runtime.limits import MAX_EXPLAINED_SIZE, MAX_SIZE
from jordan_fast._teaching.explanation import Explanation

_BY_EXTENSION = {"jsonl": "json", "tex": "latex", "md": "markdown", "htm": "html", "mm": "mtx"}
_PICTURES = ("png", "svg", "pdf", "jpg", "jpeg", "eps")
_NOT_WRITTEN = (
    *("npy", "npz", "mat", "m", "xlsx", "xls", "ods", "h5", "hdf5", "pkl", "pickle", "parquet"),
    *("rds", "rdata", "sms", "xml", "yaml", "yml", "docx", "ipynb", "py", "sage", "jl"),
    *("zip", "bz2", "xz", "zst", "tar", "tgz", *_PICTURES),
)
_DOCUMENTS: dict[str, Callable[[Sequence[document.Part]], str]] = {
    "latex": document.as_latex,
    "markdown": document.as_markdown,
    "html": document.as_page,
}
_SHOWN_ROWS = {"text": SHOWN_ROWS, "html": MAX_SIZE}
LISTED_FACTORS = 300


def extension(path: str) -> str:
    return os.path.splitext(path.lower().removesuffix(".gz"))[1][1:]


def style_of(args: argparse.Namespace, is_in_turn: bool) -> str:
    ending = extension(args.output or "")
    is_worked = args.explain or args.worksheet
    if args.format is None and ending in _NOT_WRITTEN:
        if is_worked:
            raise InputError(f"-o does not write .{ending}; use .tex, .html, .md or .txt")
        raise InputError(
            f"-o does not write .{ending}; use .json, .csv or .mtx for an exact P and J, "
            "or .txt, .md, .tex or .html to read them, or --plot for a picture"
        )
    style = str(args.format or _BY_EXTENSION.get(ending, ending if ending in STYLES else "text"))
    if is_worked and (style not in ("text", *_DOCUMENTS) or args.form != "jordan"):
        raise InputError(
            f"--{'explain' if args.explain else 'worksheet'} works the Jordan form, as text, "
            "LaTeX, Markdown or HTML; drop the other option"
        )
    has_no_table = args.explain or args.question not in (None, "kronecker", "polynomial")
    if args.cases and (has_no_table or style not in ("text", *_DOCUMENTS)):
        raise InputError(
            "--cases adds a table to a form or a structure, as text, LaTeX, Markdown or HTML; "
            "drop the other option"
        )
    if is_in_turn and (args.plot or style not in ("text", "json")):
        raise InputError("several files give text or JSON, and no plot; run each one alone")
    if args.structure and style in ("csv", "tsv", "mtx"):
        raise InputError(f"--structure has no P or J to write as {style}; use .json")
    return style


def input_paths(args: argparse.Namespace) -> list[str]:
    """Return the files that are read. With nothing else to work on, that is standard input."""
    return args.files or ([] if args.example or args.blocks else ["-"])


def check_paths(args: argparse.Namespace) -> None:
    if args.plot:
        require("matplotlib", "plot")
        if extension(args.plot) not in _PICTURES:
            raise InputError(f"--plot needs a name that ends in one of .{', .'.join(_PICTURES)}")
        if args.output and _are_one_file(args.output, args.plot):
            raise InputError(f"-o and --plot both name {excerpt(args.plot, 200)}; change one")
    given = input_paths(args)
    sources = ["/dev/stdin" if path == "-" else path for path in given]
    for path in filter(None, (args.output, args.plot)):
        if os.path.isdir(path) or not os.path.isdir(os.path.dirname(path) or "."):
            raise cannot_write(path, "it is a folder, or its folder does not exist")
        if os.path.isfile(path) and any(_are_one_file(path, source) for source in sources):
            raise cannot_write(path, "it is the input")


def _are_one_file(first: str, second: str) -> bool:
    with suppress(OSError):
        return os.path.samefile(first, second)
    return os.path.realpath(first) == os.path.realpath(second)


def check_entries(matrix: Operator, args: argparse.Namespace) -> None:
    """Refuse a result that Matrix Market cannot hold, since it has no fractions and no roots."""
    if args.form == "real" or set(map(type, matrix.sparse_entries().values)) - {int}:
        raise InputError(
            "Matrix Market holds P and J exactly only for a matrix of integers, and not in the "
            "real form; write .csv or .json"
        )


def rendered(
    result: OfOneMatrix | Explanation,
    args: argparse.Namespace,
    style: str,
    labels: Sequence[str] | None,
) -> Iterable[str]:
    if isinstance(result, Explanation):
        return sheets.written(result._parts(), "", args, style)
    if style == "json":
        return saving.json_pieces(result._items())
    if style in ("mtx", "csv", "tsv") and not isinstance(result, JordanStructure):
        if style == "mtx":
            return tables.as_matrix_market(*result._sparse_pair())
        basis, form = result
        return tables.as_csv(basis, form, "," if style == "csv" else "\t")
    shown = result._matrices(labels, shown_rows(style))
    parts = result._summary(LISTED_FACTORS) + shown + special_values.described(result, args.cases)
    if not (shown or args.structure or args.quiet or not result._chains):
        hint = "P and J are too large to show. To get them, add: -o result.json"
        parts.append(document.Sentence(hint))
    return as_document(style, parts)


def shown_rows(style: str) -> int:
    return _SHOWN_ROWS.get(style, MAX_EXPLAINED_SIZE)


def as_document(style: str, parts: list[document.Part]) -> list[str]:
    return [_DOCUMENTS[style](parts)] if style in _DOCUMENTS else [document.as_text(parts), "\n"]


def print_pieces(pieces: Iterable[str]) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    sys.stdout.writelines(p.encode(encoding, "backslashreplace").decode(encoding) for p in pieces)
    sys.stdout.flush()
