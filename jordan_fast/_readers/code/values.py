"""Pasted code has these values. A number is the text of a literal, or else a tree."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from jordan_fast import InputError
from jordan_fast._domains.finite.galois import FiniteField
from jordan_fast._expressions.tree import Node
from jordan_fast._readers.rows import Cells, Grid, wrong_size
from jordan_fast._runtime.limits import check_nesting
from jordan_fast._runtime.time_limits import checkpoint

_NODE_SIZE = 16  # a node of a tree counts as so many characters


class Text(NamedTuple):
    """This is a string in quotes."""

    content: str


class Items(NamedTuple):
    """This is a list, a tuple or a vector."""

    items: list[Value]
    line: int
    is_array: bool = False  # so that arithmetic goes entry by entry, even in Python


class Ring(NamedTuple):
    """This is a ring, or with `sizes`, its matrices. Without a field it changes no entry."""

    field: FiniteField | None = None
    generator: Number | None = None
    sizes: tuple[int, ...] | None = None
    numbers_its_elements: bool = False  # as `galois` does


Number: TypeAlias = str | Node
Value: TypeAlias = Number | Text | Items | Grid | Ring


def entry(value: Value) -> Number:
    if isinstance(value, str | Node):
        return value
    if isinstance(value, Text):
        return value.content
    if isinstance(value, Grid) and len(value.rows) == len(value.rows[0].cells) == 1:
        return value.rows[0].cells[0]
    raise InputError("an entry is not a single number; paste just the rows, as in [[1, 2], [3, 4]]")


def entries(items: Sequence[Value]) -> list[Number]:
    return [item if type(item) is str else entry(item) for item in items]


def word(value: Value) -> str:
    """Return the text of a string, a literal or a name without a value, as in dtype=int."""
    if isinstance(value, Node):
        return value.args[0] if value.op == "name" else ""
    return value.content if isinstance(value, Text) else value if isinstance(value, str) else ""


def as_row(value: Value) -> Cells | None:
    if isinstance(value, Grid):
        return value.rows[0] if len(value.rows) == 1 else None
    if isinstance(value, Items) and {Items, Grid}.isdisjoint(map(type, value.items)):
        return Cells(value.line, entries(value.items))
    return None


def as_grid(value: Value, line: int) -> Grid:
    """Return a value as a matrix. A list of lists holds its rows, and any other list is one row."""
    if isinstance(value, Grid):
        return value
    if not isinstance(value, Items):
        return Grid([Cells(line, [entry(value)])])
    if (row := as_row(value)) is not None:
        return Grid([row] if row.cells else [])
    rows = [as_row(item) for item in value.items]
    if None in rows:
        raise InputError("the brackets hold no list of rows; paste one, as in [[1, 2], [3, 4]]")
    return Grid([row for row in rows if row is not None])


def each(function: Callable[[Number], Number], value: Value) -> Value:
    """Apply a function to a number, or to every entry. Equal literals share their result."""
    results: dict[str | int, Number] = {}

    def of_a_number(number: Number) -> Number:
        key = number if isinstance(number, str) else id(number)
        return results.get(key) or results.setdefault(key, function(number))

    def of(value: Value) -> Value:
        checkpoint()
        if isinstance(value, Grid):
            rows = [Cells(row.line, list(map(of_a_number, row.cells))) for row in value.rows]
            return Grid(rows, value.labels)
        if isinstance(value, Items):
            return value._replace(items=list(map(of, value.items)))
        return of_a_number(entry(value))

    return of(value)


def size_of(value: Value) -> int:
    """Count roughly the characters that a value would take. One that is too deep is refused."""
    if isinstance(value, Node):
        return _size_of_a_tree(value, 0)
    if not isinstance(value, Grid | Items):
        return 1 + len(value)
    parts = flattened(value) if isinstance(value, Grid) else value.items
    literals = [part for part in parts if type(part) is str]
    size = len(parts) + sum(map(len, literals))
    if len(literals) == len(parts):
        return size
    others = [part for part in parts if type(part) is not str]
    if isinstance(value, Grid):  # where many cells may share one tree
        others = list(dict(zip(map(id, others), others, strict=True)).values())
    return size + sum(map(size_of, others))


def _size_of_a_tree(node: Node, depth: int) -> int:
    if node.op in ("number", "name"):
        return _NODE_SIZE
    check_nesting(depth // 3)  # a sum, a product and a power stand in one pair of brackets
    checkpoint()
    return _NODE_SIZE + sum(_size_of_a_tree(x, depth + 1) for x in node.args if type(x) is Node)


def flattened(value: Value) -> list[Number]:
    """Return the entries, row by row."""
    if isinstance(value, Grid):
        return [cell for row in value.rows for cell in row.cells]
    if isinstance(value, Items):
        return [
            x for item in value.items for x in ([item] if type(item) is str else flattened(item))
        ]
    return [entry(value)]


def folded(cells: Sequence[Number], count: int, line: int) -> Grid:
    """Fold cells into so many rows of equal length."""
    if count <= 0 or len(cells) % count or not cells:
        raise wrong_size()
    width = len(cells) // count
    return Grid([Cells(line, list(cells[k : k + width])) for k in range(0, len(cells), width)])


def transposed(grid: Grid) -> Grid:
    if len({len(row.cells) for row in grid.rows}) > 1:
        raise InputError("the columns differ in length; make them equally long")
    columns = zip(*(row.cells for row in grid.rows))
    return Grid([Cells(grid.rows[0].line, list(cells)) for cells in columns])


def joined(blocks: Sequence[Sequence[Grid]]) -> Grid:
    """Put blocks side by side, and those bands one below another."""
    rows = []
    for band in ([block.rows for block in band if block.rows] for band in blocks):
        if len(set(map(len, band))) > 1:
            raise InputError("blocks that stand side by side differ in height; correct them")
        rows += [Cells(row[0].line, [c for part in row for c in part.cells]) for row in zip(*band)]
    return Grid(rows)
