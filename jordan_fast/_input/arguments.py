"""This module holds the types of the public functions' arguments."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from typing import IO, TYPE_CHECKING, Literal, Protocol, TypeAlias, TypedDict

from numpy.typing import ArrayLike

from jordan_fast import LimitError
from jordan_fast._engine.settings import DEFAULTS, Executor, Settings
from jordan_fast._input import pickling
from jordan_fast._input.containers import exact_matrix
from jordan_fast._input.decimals import Floats
from jordan_fast._input.entries import Entry
from jordan_fast._input.reading import PLAIN, FieldOption, Parameters, Reading
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.errors import Reason
from jordan_fast._runtime.progress import Report

if TYPE_CHECKING:
    import sympy

    from jordan_fast._input import charpoly, scaling
    from jordan_fast._input.scaling import Scaling
else:
    defer(globals(), "jordan_fast._input", "charpoly", "scaling")

pickling.register()


class _HasRows(Protocol):
    """A matrix of python-flint, or one of ours, has this method."""

    def nrows(self) -> int: ...


class _Graph(Protocol):
    """A graph of NetworkX has this method."""

    def is_directed(self) -> bool: ...


class _HasShape(Protocol):
    """A matrix of NumPy, SciPy, SymPy or pandas has a shape."""

    @property
    def shape(self) -> tuple[int, ...]: ...


# A type checker takes [[0.5, 1.5], [0, 1]] for a list of objects, since its rows differ.
_Lists: TypeAlias = list[object] | list[list[object]]
MatrixLike: TypeAlias = Iterable[Iterable[Entry]] | _Lists | _HasRows | _HasShape | _Graph
Expression: TypeAlias = "Entry | sympy.Expr"
Numbers: TypeAlias = "Expression | Iterable[Expression] | ArrayLike"
Basis: TypeAlias = Literal["default", "small", "orthogonal"]
Source: TypeAlias = str | PathLike[str] | IO[str] | IO[bytes]
Eigenvalue: TypeAlias = "Entry | Poly | sympy.Poly | sympy.Expr"


class Multiplicities(Protocol):
    """A mapping from each eigenvalue to its multiplicity, whatever the type of its keys."""

    def items(self) -> Iterable[tuple[object, int]]: ...


class ReadOptions(TypedDict, total=False):
    modulus: int | None
    field: FieldOption | None
    parameters: Parameters | None
    floats: Floats | None
    timeout: float | None


class Options(ReadOptions, total=False):
    charpoly: Poly | sympy.Poly | sympy.Expr | str | Multiplicities | None
    threads: int | None
    executor: Executor | None
    progress: Report | bool | None


def reading_of(options: ReadOptions, known: type = Options) -> Reading:
    if not options:
        return PLAIN
    if unknown := options.keys() - known.__annotations__.keys():
        raise TypeError(
            f"unknown option {min(unknown)!r}; the options are {', '.join(known.__annotations__)}"
        )
    return Reading(*map(options.get, Reading._fields))


def settings_of(matrix: Operator, options: Options) -> Settings:
    if not options:
        return DEFAULTS
    claimed = options.get("charpoly")
    if claimed is not None:
        claimed = charpoly.read_charpoly(claimed, matrix, options.get("floats"))
    return Settings(
        claimed, options.get("threads"), options.get("executor"), options.get("progress")
    )


def read_job(A: MatrixLike, options: Options) -> tuple[Operator, Settings]:
    matrix = exact_matrix(A, reading_of(options))
    return matrix, settings_of(matrix, options)


def read_scaled(A: MatrixLike, reading: Reading) -> tuple[Operator, Scaling | None]:
    """Return A, or if its square roots are too many for one field, D^-1 A D and D."""
    try:
        return exact_matrix(A, reading), None
    except LimitError as error:
        found = scaling.scaled_matrix(A, reading) if error._reason is Reason.LARGE_FIELD else None
        if found is None:
            raise
        return found


def read_scaled_job(A: MatrixLike, options: Options) -> tuple[Operator, Settings, Scaling | None]:
    """Do as `read_job`, for a caller that carries its result back through a scaling."""
    matrix, diagonal = read_scaled(A, reading_of(options))
    return matrix, settings_of(matrix, options), diagonal
