"""The command's arguments. Parsing them loads nothing slow, for the server's sake."""

from __future__ import annotations

import argparse
import math
import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NoReturn

from jordan_fast import InputError
from jordan_fast._version import __version__

FORMS = ("jordan", "rational", "real", "frobenius")
STYLES = ("text", "json", "latex", "markdown", "html", "csv", "tsv", "mtx")
QUESTIONS = {
    "kronecker": "the Kronecker form of the pencil A - s B, from two FILEs of any shape",
    "polynomial": "the invariant factors and Jordan pair of A0 + A1 s + ..., a FILE for each term",
    "joint": "one triangular basis for the commuting matrices in all the FILEs",
    "intertwiners": "a basis of the X with A X = X B, from two FILEs",
    "centralizer": "a basis of the matrices that commute with A",
    "similarity": "an invertible S with A S = S B, from two FILEs",
    "realization": "the least system with the transfer function of A, B and C, from three FILEs",
    "drazin": "the Drazin inverse",
    "real-logarithm": "a real X with exp(X) = A",
    "order": "the least k > 0 with A^k = I",
}

_FLOATS = ("decimal", "binary", "nearest")
_FILE_NAME = re.compile(r"\.[A-Za-z]\w*$")
_NEGATIVE = re.compile(r"-(?:[0-9.(]|sqrt|I\b)")
_EXAMPLES = """\
examples:
  jordan-fast --example                      the paper's matrix: eigenvalues, J and P
  jordan-fast graph.mtx -o result.json       save P and J of any size
  jordan-fast arcs.txt --graph --chains      the chains of a graph's repeated eigenvalues
  echo '[1 2; 0 1]' | jordan-fast -          a pasted matrix
  jordan-fast A.csv --modulus 7 --structure  block sizes over GF(7)
  jordan-fast A.csv --parameters a           the form in general, and the special values of a
  jordan-fast A.csv --explain -o steps.tex   the worked solution, in LaTeX
  jordan-fast --worksheet --blocks "2: 2, 1" a problem with blocks of sizes 2 and 1 at 2
  jordan-fast A.csv B.csv --kronecker        the Kronecker form of a pencil

exit status: 0; 2 for bad input; 124 past --timeout; 1 for any other failure; 130 on Ctrl-C"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see jordan-fast --help")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        "jordan-fast",
        description="The exact, proved Jordan form of a matrix.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    task, add = parser.add_mutually_exclusive_group(), parser.add_argument
    add(
        "files",
        nargs="*",
        metavar="FILE",
        help="CSV, Matrix Market, SMS, .npy, .npz, .mat, .xlsx, JSON, pasted code or a graph, "
        "gzipped or not; - for standard input. Several are taken in turn",
    )
    add("--example", action="store_true", help="use the paper's 10 x 10 matrix")
    add("--form", choices=FORMS, default="jordan", help="which form (default: jordan)")
    task.add_argument("--structure", action="store_true", help="block sizes only, without P")
    task.add_argument(
        "--chains",
        nargs="?",
        const="",
        metavar="EIGENVALUE",
        help="the sparse chains at one eigenvalue, or at all the repeated ones",
    )
    task.add_argument("--explain", action="store_true", help="print a worked solution")
    task.add_argument(
        "--worksheet", action="store_true", help="a sheet with a problem for each FILE and --blocks"
    )
    for flag, text in QUESTIONS.items():
        task.add_argument(f"--{flag}", dest="question", action="store_const", const=flag, help=text)
    task.add_argument("--roots", type=int, metavar="K", help="the X with X^K = A, up to similarity")
    add("--real", action="store_true", help="of --roots: only the real ones")
    add("--count", type=_count, metavar="N", help="of --roots: how many to write (default: 1)")
    add("--factors", type=_factors, metavar="M,N", help="of --order: known factors of q^d - 1")
    add("--lists", action="store_true", help="one X or S for all the FILEs: every A, then every B")
    _add_teaching(parser)
    add(
        "--basis",
        choices=("default", "small", "orthogonal"),
        help="short entries in P, or orthogonal columns",
    )
    add("--input-format", metavar="NAME", help="the format or system of FILE, such as julia")
    add("--graph", action="store_true", help="FILE is a list of arcs, or another graph file")
    add("--undirected", action="store_true", help="as --graph, with each arc going both ways")
    add("--modulus", type=int, metavar="P", help="work over GF(P)")
    add("--field", type=_field_order, metavar="Q", help="work over GF(Q), such as 9 or 3^2")
    add("--parameters", metavar="A,B", help="the names that the entries may use")
    add("--cases", action="store_true", help="wait for their special cases, and print them whole")
    add(
        "--floats",
        type=_floats,
        metavar="MODE",
        help=f"how to read long decimals: {', '.join(_FLOATS)}, or a number of digits",
    )
    add(
        "--format",
        choices=STYLES,
        help="default: text, or what the extension of -o implies",
    )
    add("-o", "--output", metavar="FILE", help="write the result to FILE")
    add("--plot", metavar="FILE", help="draw the spectrum and the blocks in a .png, .svg or .pdf")
    add("--threads", type=int, metavar="N", help="default: the cores that may be used")
    add("--timeout", type=_seconds, metavar="SECONDS", help="for each file, or each request")
    add("--serve", action="store_true", help="answer JSON-RPC 2.0 requests on standard input")
    add("--schema", action="store_true", help="print the JSON Schema of the server's messages")
    add("--show-config", action="store_true", help="print the versions and the vector path")
    add("--scheduler", metavar="ADDRESS", help="spread the primes over this Dask cluster")
    add("-q", "--quiet", action="store_true", help="no progress bar and no hints")
    add("--verbose", action="store_true", help="log the route that is taken, and each stage")
    add("--version", action="version", version=f"jordan-fast {__version__}")
    return parser


def _add_teaching(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for --explain and --worksheet").add_argument
    add("--method", choices=("paper", "kernels"), help="default: paper")
    add("--detail", choices=("brief", "full"), help="full shows each row operation")
    add("--then", choices=("exp", "power"), help="go on to exp(A t) or A^k")
    add("--fragment", action="store_true", help="LaTeX without a preamble")
    add = parser.add_argument_group("for --worksheet").add_argument
    add("--show", choices=("questions", "answers", "solutions"), help="default: questions")
    add("--title", metavar="TEXT", help="plain text")
    add(
        "--blocks",
        action="append",
        metavar="SIZES",
        help='a problem with these eigenvalues and block sizes, as in "2: 3, 1; 5: 2"; repeatable',
    )
    add("--seed", type=int, metavar="N", help="of the first --blocks (default: 1)")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """Parse the arguments. argparse alone would take -1/2 for an option, or a file for an
    eigenvalue.
    """
    words = list(arguments)
    for k in reversed(range(len(words) - 1)):
        if words[k] in ("--chains", "--blocks") and _NEGATIVE.match(words[k + 1]):
            words[k : k + 2] = [f"{words[k]}={words[k + 1]}"]
    parser = _parser()
    args = parser.parse_args(words) if "--" in words else parser.parse_intermixed_args(words)
    if args.chains and not args.example and (not args.files or _FILE_NAME.search(args.chains)):
        if args.chains == "-" or os.path.exists(args.chains) or _FILE_NAME.search(args.chains):
            args.files = sorted([args.chains, *args.files], key=_position_in(words))
            args.chains = ""
    if args.roots is not None:
        args.question = "roots"
    if args.example and args.files:
        parser.error("argument --example: not allowed with argument FILE")
    plain = vars(parser.parse_args(["--serve"]))
    others = [key for key, value in vars(args).items() if value != plain[key]]
    if args.serve and set(others) - {"timeout", "threads"}:
        parser.error("--serve takes only --timeout and --threads; each request has the rest")
    return args


def _position_in(words: list[str]) -> Callable[[str], int]:
    return lambda word: words.index(word) if word in words else 0


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError("give a number of seconds, such as 2.5")


def _count(text: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", text):
        raise argparse.ArgumentTypeError("give a whole number, such as 10")
    return int(text)


def _factors(text: str) -> list[int]:
    if not re.fullmatch("[0-9]+(?:, *[0-9]+)*", text):
        raise argparse.ArgumentTypeError("give whole numbers, such as 641,6700417")
    return [*map(int, text.split(","))]


def _floats(text: str) -> str | int:
    if text not in _FLOATS and not re.fullmatch("[1-9][0-9]{0,5}", text):
        raise argparse.ArgumentTypeError(f"choose from {', '.join(_FLOATS)}, or a number of digits")
    return text if text in _FLOATS else int(text)


def _field_order(text: str) -> int:
    from jordan_fast._input.finite import field_of_text  # slow to import

    try:
        field = field_of_text(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return int(field.characteristic**field.degree)
