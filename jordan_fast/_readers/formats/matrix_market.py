"""This module reads Matrix Market files, also with formulas for entries, as Fuchsia writes them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from jordan_fast import InputError
from jordan_fast._expressions import tree
from jordan_fast._input.entries import EntryReader
from jordan_fast._readers.file import File
from jordan_fast._readers.formats.coordinates import WORDS, Entries, check_end, sizes_on
from jordan_fast._readers.text import Line, content_lines, uncommented
from jordan_fast._readers.titles import check_comments_in
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_size
from jordan_fast._values.sparse_matrix import SparseMatrix

_BANNER = re.compile(r"%%? ?MatrixMarket\b.*", re.IGNORECASE)
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")
_SYMBOL = re.compile(r"(?<![\w.])(?!(?:I|[pP]i)\b|[eE]\^)[^\W\d]\w{0,99}+(?![\w(\[])")


def fits(file: File) -> bool:
    return bool(_BANNER.search(file.text, 0, 10_000))


def read(file: File, reader: EntryReader) -> SparseMatrix:
    banner = _BANNER.search(file.text, 0, 10_000)
    layout, kind, symmetry = _header(banner[0] if banner else file.first)
    if kind == "symbolic" and reader.target is None:  # the header has declared its names
        names = set(_SYMBOL.findall(uncommented(file.text))) - reader.names.keys()
        reader.declare(map(tree.name, sorted(names)))
    lines = content_lines(file.text)
    last = next(lines, Line(1, ""))
    m, n, *stated = sizes_on(last, 2 if layout == "array" else 3, reader)
    entries = Entries((m, n), kind, symmetry, reader)
    places: Iterator[tuple[int, int] | None] = (None for _ in range(sum(stated)))
    if layout == "array":
        check_size(max(m, n))
        gap = {"general": -n, "skew-symmetric": 1}.get(symmetry, 0)
        places = ((i, j) for j in range(n) for i in range(max(j + gap, 0), m))
    for done, place in enumerate(places):
        line = next(lines, None)
        if line is None:
            raise InputError(
                f"line {last.number}: the file ends after {done} entries, fewer than its sizes "
                "promise; it may be cut short"
            )
        entries.add(last := line, place)
    check_end(lines, "the sizes promise fewer entries")
    check_comments_in(file.text, reader)
    return entries.matrix()


def _header(banner: str) -> tuple[str, str, str]:
    _, subject, layout, kind, symmetry, surplus, *_ = [
        *banner.lower().lstrip("% ").split(),
        *[""] * 6,
    ]
    kind = "symbolic" if kind.endswith("[symbolic]") else kind
    if (
        (subject, surplus) != ("matrix", "")
        or layout not in ("array", "coordinate")
        or kind not in WORDS
        or symmetry not in _SYMMETRIES[: 2 if kind == "symbolic" else None]
        or (layout, kind) == ("array", "pattern")
    ):
        raise InputError(
            f"line 1: the header {excerpt(banner, 80)} is not understood; write one like "
            "%%MatrixMarket matrix coordinate integer general"
        )
    return layout, kind, symmetry
