"""This module reads Octave's text files, whose comments say what the lines below them mean."""

from __future__ import annotations

import re

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._readers.file import File
from jordan_fast._readers.formats.coordinates import outside
from jordan_fast._readers.splitting import count_of
from jordan_fast._readers.text import content_lines
from jordan_fast._readers.titles import check_comments_in
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_sparse_size
from jordan_fast._values.sparse_matrix import SparseMatrix

_KEY = re.compile(r"^[#%] (name|type|rows|columns|nnz|orient|ndims): ([^\n]*)", re.MULTILINE)
_COMPLEX = re.compile(r"\(([^(),]*+),([^(),]*+)\)")


def fits(file: File) -> bool:
    return {"name", "type"} <= dict(_KEY.findall(file.text, 0, 2000)).keys()


def read(file: File, reader: EntryReader) -> SparseMatrix:
    if not fits(file):
        raise InputError("the lines '# name:' and '# type:' are missing; save it from Octave again")
    check_comments_in(text := file.text, reader)
    pairs = _KEY.findall(text)
    names, header = [value for key, value in pairs if key == "name"], dict(pairs)
    if len(names) > 1:
        raise InputError(f"it holds {', '.join(map(excerpt, names[:5]))}; save one matrix alone")
    words = [(line.number, word) for line in content_lines(text) for word in line.text.split()]
    kind, sizes = header["type"].split(), [header.get("rows", "1"), header.get("columns", "1")]
    is_by_columns = "ndims" in header
    if is_by_columns:
        sizes, words = [word for _, word in words[:2]], words[2:]
    if kind[-1:] not in (["matrix"], ["scalar"]) or "permutation" in kind or len(sizes) != 2:
        raise InputError(f"the type {excerpt(header['type'])} is not read; save full(A)")
    height, width = (count_of(size.strip(), 1) for size in sizes)
    check_sparse_size(max(height, width))
    reader.check_shape(height, width)
    stated = min(height, width) if "diagonal" in kind else height * width
    stated = 3 * count_of(header.get("nnz", "").strip(), 1) if "sparse" in kind else stated
    if len(words) != stated:
        raise InputError(
            f"its header needs {stated} numbers, not {len(words)}; it may be cut short"
        )
    if "sparse" in kind:
        rows, columns = ([count_of(w, line) - 1 for line, w in words[k::3]] for k in (0, 1))
        words = words[2::3]
        if not all(0 <= i < height and 0 <= j < width for i, j in zip(rows, columns)):
            raise outside((height, width), "the entries")
    else:
        length = height if is_by_columns else width
        step = length + 1 if "diagonal" in kind else 1
        rows, columns = ([divmod(k * step, length)[part] for k in range(stated)] for part in (0, 1))
        rows, columns = (columns, rows) if is_by_columns else (rows, columns)
    cells = (_COMPLEX.sub(r"(\1)+(\2)*I", word) for _, word in words)
    values = reader.row(cells, lambda k: f"line {words[k][0]}")
    return SparseMatrix._labelled(reader.sparse((height, width), rows, columns, values))
