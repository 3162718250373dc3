"""The command writes a worked solution, or a worksheet from files and from block sizes."""

from __future__ import annotations

import argparse
import re
import warnings
from collections.abc import Sequence
from importlib.util import find_spec

from jordan_fast import InputError
from jordan_fast._api import teaching, worksheets
from jordan_fast._input.arguments import MatrixLike, Options
from jordan_fast._results.output import document
from jordan_fast._runtime.errors import excerpt
from jordan_fast._teaching.lesson import Detail, Method

_SIZES = re.compile(r"[1-9][0-9]{0,8}(?:[, ]+[1-9][0-9]{0,8})*")
_SEED = 1  # fixed, so that one run's answers are those of another's questions


def check(args: argparse.Namespace, style: str) -> None:
    for flag in ("method", "detail", "then", "fragment"):
        if getattr(args, flag) and not (args.explain or args.worksheet):
            raise InputError(f"--{flag} is that of a worked solution; add --explain or --worksheet")
    for flag in ("show", "title", "blocks", "seed"):
        if getattr(args, flag) is not None and not args.worksheet:
            raise InputError(f"--{flag} is that of a worksheet; add --worksheet")
    if args.fragment and style != "latex":
        raise InputError("--fragment is for LaTeX; add --format latex, or -o with a .tex file")
    if args.seed is not None and not args.blocks:
        raise InputError("--seed picks the matrices of --blocks; add that option")
    if args.blocks and (args.modulus or args.field):
        raise InputError("--blocks gives a rational matrix; drop --modulus and --field")
    if args.blocks and args.parameters and not args.files:
        raise InputError("--blocks takes no parameters; put such a matrix in a file")
    if args.worksheet and args.plot:
        raise InputError("--worksheet has no plot; drop --plot")
    if args.worksheet and args.files.count("-") > 1:
        raise InputError("standard input holds one matrix; put the others in files")


def style_of_work(args: argparse.Namespace) -> tuple[Method, Detail]:
    return args.method or "paper", args.detail or "brief"


def worksheet(
    args: argparse.Namespace, given: Sequence[tuple[str, MatrixLike]], options: Options, style: str
) -> list[str]:
    """Return the sheet of the given matrices, and then of one for each --blocks."""
    matrices = list(given)
    for k, text in enumerate(args.blocks or ()):
        name, seed = f"--blocks {excerpt(text)}", _SEED if args.seed is None else args.seed
        try:
            planted = teaching.random_matrix(_blocks(text), seed=seed + k)
        except InputError as error:
            raise error.at(name) from None
        matrices.append((name, planted))
    title = worksheets.TITLE if args.title is None else args.title
    sheet = worksheets.sheet_of(matrices, title, *style_of_work(args), args.then, options)
    return written(sheet._parts(args.show or "questions"), sheet.title, args, style)


def _blocks(text: str) -> list[tuple[str, int]]:
    pairs = []
    for group in text.rstrip("; ").split(";"):
        eigenvalue, _, sizes = (own.strip() for own in group.partition(":"))
        if not _SIZES.fullmatch(sizes):
            raise InputError('give each eigenvalue with its block sizes, as in "2: 3, 1; 5: 2"')
        pairs += [(eigenvalue, int(size)) for size in re.findall("[0-9]+", sizes)]
    return pairs


def written(
    parts: Sequence[document.Part], title: str, args: argparse.Namespace, style: str
) -> list[str]:
    if style == "latex":
        return [document.as_latex(parts, title, args.fragment)]
    if style == "markdown":
        return [document.as_markdown(parts, title)]
    if style == "text":
        return [document.as_text(parts, title), "\n"]
    if args.explain and find_spec("latex2mathml") is None:  # a solution's page needs no extra
        warnings.warn("the page is not typeset; install the extra [html]", stacklevel=1)
        return [document.as_page(parts)]
    return [document.as_typeset_page(parts, title)]
