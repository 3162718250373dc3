"""A file's format is recognised first, and then that format's reader alone parses it.

A new format is a module with `fits` and `read`, and one line here.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.finite import Numbered
from jordan_fast._readers.code import systems
from jordan_fast._readers.file import File
from jordan_fast._readers.formats import (
    archives,
    harwell_boeing,
    json_files,
    latex,
    linbox,
    matrix_market,
    meataxe,
    octave,
    sessions,
    tables,
    workbooks,
)
from jordan_fast._readers.graphs import (
    dimacs,
    dot,
    edge_list,
    gml,
    graph6,
    graphml,
    pajek,
    transitions,
    ucinet,
)
from jordan_fast._readers.graphs.graph import Graph
from jordan_fast._readers.rows import Container, Grid, Table
from jordan_fast._runtime.errors import excerpt
from jordan_fast._values.sparse_matrix import SparseMatrix

Found: TypeAlias = Table | Grid | Container | Numbered | SparseMatrix | Graph


class Format(NamedTuple):
    name: str
    fits: Callable[[File], bool]
    read: Callable[[File, EntryReader], Found]
    evidence: str = "its header"


_BINARY = [
    Format("npy", archives.is_npy, archives.read_npy),
    Format("npz", archives.is_npz, archives.read_npz),
    Format("mat", archives.is_mat, archives.read_mat),
    Format("xlsx", workbooks.fits, workbooks.read),
    Format("meataxe", meataxe.is_binary, meataxe.read),
]
_COORDINATES = [
    Format("matrixmarket", matrix_market.fits, matrix_market.read),
    Format("harwell-boeing", harwell_boeing.fits, harwell_boeing.read),
    Format("sms", linbox.is_sms, linbox.read_sms),
    Format("linbox", linbox.has_sparse_rows, linbox.read),
]
_MARKED = [
    Format("octave-text", octave.fits, octave.read),
    Format("meataxe", meataxe.is_text, meataxe.read),
    Format("linbox", linbox.is_dense, linbox.read),
]
_GRAPHS = [
    Format("graphml", graphml.fits, graphml.read),
    Format("pajek", pajek.fits, pajek.read),
    Format("gml", gml.fits, gml.read),
    Format("dot", dot.fits, dot.read),
    Format("dl", ucinet.fits, ucinet.read),
    Format("dimacs", dimacs.fits, dimacs.read),
    Format("graph6", graph6.fits, graph6.read, "its characters"),
    Format("prism", transitions.fits, transitions.read),
]
_WRITTEN = [
    Format("edgelist", edge_list.fits, edge_list.read, "its syntax or its extension"),
    Format("json", json_files.fits, json_files.read, "its syntax"),
    Format("latex", latex.fits, latex.read, "its syntax"),
]
_NO_MARK = "no other format fits"
_TABLE = Format("table", bool, tables.read, _NO_MARK)
_EDGE_LIST = Format("edgelist", bool, edge_list.read, _NO_MARK)

_BY_NAME = {
    each.name: each for each in (*_BINARY, *_COORDINATES, *_MARKED, *_GRAPHS, *_WRITTEN, _TABLE)
}
_BY_NAME |= {
    name: Format(name, bool, partial(sessions.read, system))
    for name, system in systems.BY_NAME.items()
}
_BY_NAME |= {
    name: Format(name, bool, partial(tables.read, delimiters=delimiters))
    for name, delimiters in (("csv", ";,"), ("tsv", "\t"))
}
_BY_NAME |= {
    alias: _BY_NAME[name]
    for name, aliases in {
        "matrixmarket": "mtx fuchsia",
        "harwell-boeing": "rutherford-boeing",
        "xlsx": "excel",
        "dl": "ucinet",
        "dot": "graphviz",
        "graph6": "digraph6 sparse6",
        "prism": "tra",
    }.items()
    for alias in aliases.split()
}
NAMES = sorted(_BY_NAME)


def named(name: object) -> Format:
    spelt = {_letters(key): each for key, each in _BY_NAME.items()}
    if not isinstance(name, str) or _letters(name) not in spelt:
        raise InputError(
            f"{excerpt(str(name))} is not a known format; choose from {', '.join(NAMES)}"
        )
    return spelt[_letters(name)]._replace(evidence="it was asked for")


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def of_matrix(file: File) -> Format:
    if found := _first(file, *_BINARY, *_COORDINATES, *_MARKED, *_GRAPHS, *_WRITTEN):
        if found.name == "prism":
            transitions.refuse_if_also_a_matrix(file)
        return found
    edge_list.refuse_its_header(file)
    if not sessions.is_paste(file):
        return _TABLE
    system, evidence = systems.recognised(file.text, file.extension)
    return _BY_NAME[system.name]._replace(evidence=evidence)


def of_graph(file: File) -> Format:
    return _first(file, *_BINARY, *_COORDINATES, *_GRAPHS) or _EDGE_LIST


def _first(file: File, *formats: Format) -> Format | None:
    return next((each for each in formats if each.fits(file)), None)
