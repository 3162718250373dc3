"""These functions read matrices and graphs from files."""

from __future__ import annotations

from typing import Literal, Unpack, overload

from jordan_fast._input.arguments import ReadOptions, Source, reading_of
from jordan_fast._readers.files import naming, read_file, read_graph_file
from jordan_fast._runtime.time_limits import bounded
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.sparse_matrix import SparseMatrix
from jordan_fast._values.wrapping import handed_out


@overload
def read_matrix(
    path: Source,
    *,
    sparse: Literal[False] = False,
    square: bool = True,
    format: str | None = None,
    **options: Unpack[ReadOptions],
) -> Matrix: ...


@overload
def read_matrix(
    path: Source,
    *,
    sparse: Literal[True],
    square: bool = True,
    format: str | None = None,
    **options: Unpack[ReadOptions],
) -> SparseMatrix: ...


@bounded
def read_matrix(
    path: Source,
    *,
    sparse: bool = False,
    square: bool = True,
    format: str | None = None,
    **options: Unpack[ReadOptions],
) -> Matrix | SparseMatrix:
    """Return the exact matrix in a file. Its header, prompt or syntax tells the format.

    Args:
        path: A path, an open file, or "-" for standard input. It may be gzipped.
        sparse: With True the result is a `SparseMatrix`, and a sparse file never becomes dense.
        square: With False any shape is read, as a pencil may have. A table that is not square must
            have no titles and no labels.
        format: The name of a format or a system, such as "meataxe" or "julia". It is then not
            guessed.
        **options: `modulus`, `field`, `parameters`, `floats` and `timeout`, as for `jordan_form`.

    Returns:
        An `fmpq_mat` over Q, an `nmod_mat` over GF(p), and otherwise an `ExactMatrix`. A reading
        that is likely but not certain gives a `ReadWarning` too.

    Raises:
        InputError: The file cannot be read, or could mean two things. The message gives the line.

    Examples:
        >>> import io
        >>> read_matrix(io.StringIO("matrix(c(1, 2, 3, 0.5), 2)"))
        [1,   3]
        [2, 1/2]
    """
    found = read_file(path, reading_of(options, ReadOptions)._replace(any_shape=not square), format)
    with naming(path):
        return found.sparse() if sparse else handed_out(found.dense())


@bounded
def read_graph(
    path: Source,
    directed: bool | None = None,
    *,
    format: str | None = None,
    **options: Unpack[ReadOptions],
) -> SparseMatrix:
    """Return the matrix whose entry [i, j] is the weight of the arc from node i to node j, or 1.

    Args:
        path: A path, an open file, or "-" for standard input: an edge list, a .tra file, Pajek,
            GML, GraphML, DOT, DIMACS, DL or graph6.
        directed: By default edge lists are directed, and other formats say.
        format: The name of a format, such as "edgelist" or "dot". It is then not guessed.
        **options: `modulus`, `field`, `parameters`, `floats` and `timeout`, as for `jordan_form`.

    Returns:
        A `SparseMatrix`. Its `labels` are the nodes: ascending if all are whole numbers, and
        otherwise in the file's order. Repeated arcs add up, with a `ReadWarning`.

    Raises:
        InputError: The file cannot be read. The message gives the line.

    Examples:
        >>> import io
        >>> graph = read_graph(io.StringIO("b a 0.5\\na c 2"))
        >>> graph.labels, graph[0, 1]
        (['b', 'a', 'c'], 1/2)
    """
    return read_graph_file(path, directed, reading_of(options, ReadOptions), format)
