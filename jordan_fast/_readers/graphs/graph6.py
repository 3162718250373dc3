"""This module reads nauty's graph6, digraph6 and sparse6, which keep six bits in a character."""

from __future__ import annotations

import re
from collections.abc import Hashable

import numpy as np

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.expressions import is_expression
from jordan_fast._input.networks import Arc
from jordan_fast._readers.file import File
from jordan_fast._readers.graphs.graph import Graph
from jordan_fast._runtime.errors import require
from jordan_fast._runtime.limits import check_sparse_size

_HEADER = re.compile(r">>(?:graph|digraph|sparse)6<<")
_CODE = re.compile(r"([&:]?)(~~[?-~]{6}|~[?-}][?-~]{2}|[?-}])([?-~]*)")
_OFFSET = ord("?")


def fits(file: File) -> bool:
    if _HEADER.match(file.first):
        return True
    if (code := _CODE.fullmatch(file.first)) is None:
        return False
    if file.extension in ("g6", "d6", "s6"):
        return True
    is_whole = len(code[3]) > 0 and (code[1] == ":" or len(code[3]) == _length(code))
    # One word may as well be an entry or a parameter, unless it has a sign that none of those has.
    has_a_sign = bool(re.search(r"[&:?@`~]", code[0])) and not is_expression(code[0])
    return len(file.head) == 1 and is_whole and has_a_sign


def _order(code: re.Match[str]) -> int:
    digits = code[2][{1: 0, 4: 1, 8: 2}[len(code[2])] :]
    return sum((ord(digit) - _OFFSET) << 6 * k for k, digit in enumerate(reversed(digits)))


def _length(code: re.Match[str]) -> int:
    n = _order(code)
    return -(-(n * n if code[1] else n * (n - 1) // 2) // 6)


def read(file: File, _: EntryReader) -> Graph:
    lines = [text for line in file.head if (text := _HEADER.sub("", line.text))]
    if len(lines) != 1:
        raise InputError("each line is a graph of its own, and there must be one; keep one")
    code = _CODE.fullmatch(lines[0])
    if code is None or (code[1] != ":" and len(code[3]) != _length(code)):
        raise InputError("line 1 is not a whole graph in graph6; it may be cut short")
    check_sparse_size(n := _order(code))
    if code[1] == ":":
        edges = require("networkx", "networkx").from_sparse6_bytes(code[0].encode()).edges()
    else:
        digits = np.frombuffer(code[3].encode(), np.uint8) - _OFFSET
        bits = np.unpackbits(digits[:, None], axis=1)[:, 2:].ravel()
        places = np.flatnonzero(bits[: n * n if code[1] else n * (n - 1) // 2])
        starts = np.arange(n) * n if code[1] else np.arange(n) * (np.arange(n) - 1) // 2
        rows = np.searchsorted(starts, places, "right") - 1
        edges = zip(rows.tolist(), (places - starts[rows]).tolist(), strict=True)
    names: dict[Hashable, str] = {k: str(k) for k in range(n)}
    return Graph(names, [Arc(u, v, 1, code[1] != "&", 1) for u, v in edges])
