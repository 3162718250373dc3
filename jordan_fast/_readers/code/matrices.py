"""These functions of pasted code build matrices and rearrange them."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from jordan_fast import InputError
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._input.finite import numbered_text
from jordan_fast._input.labels import column_order
from jordan_fast._readers.code import operations
from jordan_fast._readers.code.calls import Call, function
from jordan_fast._readers.code.context import Context
from jordan_fast._readers.code.values import (
    Items,
    Number,
    Ring,
    Text,
    Value,
    as_grid,
    as_row,
    each,
    flattened,
    folded,
    joined,
    transposed,
    word,
)
from jordan_fast._readers.rows import Cells, Grid, check_sizes, wrong_size
from jordan_fast._readers.splitting import split_entries
from jordan_fast._runtime.errors import excerpt

_DTYPE = re.compile(r"(u?)(int|float|complex|double|object|bool|O)_?([0-9]*)")
_SHORT_FLOATS = {"float16": 11, "float32": 24, "complex64": 24}  # bits that they hold
_ALPHA = tree.name("\N{GREEK SMALL LETTER ALPHA}")  # as `galois` prints its generator
_R_PARAMETERS = ("data", "nrow", "ncol", "byrow", "dimnames", "sparse")


@function(
    "Matrix matrix Mat mat array asarray asmatrix tensor column_matrix ImmutableMatrix "
    "SparseMatrix MutableDenseMatrix ImmutableDenseMatrix MutableSparseMatrix "
    "ImmutableSparseMatrix fmpz_mat fmpq_mat ChangeRing change_ring"
)
def _matrix(call: Call) -> Value:
    call.allow("dtype", "sparse", "copy", "immutable", "ring", "base_ring", "nrows", "ncols")
    context, system = call.context, call.context.system.name
    named = [call.keywords.get(key) for key in ("ring", "base_ring", "nrows", "ncols")]
    given = [*call.arguments, *filter(None, named)]
    data = [x for x in given if isinstance(x, Grid | Items | Text)]
    numbers = [x for x in given if isinstance(x, str | Node)]
    dtype = next((x for x in numbers if _DTYPE.fullmatch(word(x))), call.keywords.get("dtype", "O"))
    ring = next((x for x in given if isinstance(x, Ring)), Ring())
    sizes: list[Value] = [x for x in numbers if x is not dtype]
    if not data and call.name == "Mat" and sizes:
        is_a_space = isinstance(given[0], Ring)
        return (
            ring._replace(sizes=tuple(call.wholes(sizes)))
            if is_a_space
            else as_grid(call.exactly(1)[0], context.line)
        )
    if len(data) > 1 and len(data) == len(given) and system != "r":  # Maxima's rows are arguments
        data = [Items(list(data), context.line)]
    if len(data) != 1:
        call.refuse()
    value = _in_quotes(data[0], context) if isinstance(data[0], Text) else data[0]
    if isinstance(value, Items) and len(value.items) == 1 and isinstance(value.items[0], Grid):
        value = value.items[0]
    shape, row = call.wholes(sizes), as_row(value) if isinstance(value, Items) else None
    if isinstance(value, Items) and row and call.name in ("array", "asarray"):
        return as_type(value._replace(is_array=True), dtype, context)
    if row and len(shape) == 1 and (system == "magma" or "ncols" in call.keywords):
        shape.insert(0, len(row.cells) // max(shape[0], 1))  # the one size counts the columns
    grid = of_a_ring(ring._replace(sizes=tuple(shape)), value, context)
    is_sympys_column = row and not shape and system == "python" and call.name.endswith("Matrix")
    if is_sympys_column or call.name == "column_matrix":
        grid = transposed(grid)
    return as_type(grid, dtype, context)


def _in_quotes(text: Text, context: Context) -> Grid:
    """Read rows as `numpy.matrix` takes them."""
    rows = text.content.strip("[] ").replace(",", " ").split(";")
    return Grid([Cells(context.line, [*split_entries(row, " ")]) for row in rows])


def of_a_ring(ring: Ring, value: Value, context: Context) -> Grid:
    """Return a matrix over a ring. With sizes, one list of entries is folded into rows."""
    grid, sizes = as_grid(value, context.line), ring.sizes or ()
    if sizes and len(grid.rows) == 1:
        grid = folded(grid.rows[0].cells, sizes[0], grid.rows[0].line)
    check_sizes(grid.rows, sizes)
    if not ring.numbers_its_elements or (field := ring.field) is None or field.degree == 1:
        return grid

    def element(number: Number) -> Number:
        if isinstance(number, Node) and _ALPHA in tree.names_in(number):
            return tree.substituted(number, {_ALPHA: tree.name(f"z{field.degree}")})
        return numbered_text(str(context.whole(number)), field)

    return as_grid(each(element, grid), context.line)


@function("astype")
def _astype(call: Call) -> Value:
    return as_type(call.exactly(2, "copy")[0], call.arguments[1], call.context)


def as_type(value: Value, dtype: Value, context: Context) -> Value:
    """Apply one of NumPy's types, which may cut off fractions."""
    name = word(dtype)
    if (match := _DTYPE.fullmatch(name)) is None:
        raise InputError(f"the dtype {excerpt(name)} is not understood; paste the result")
    bits = min(int(match[3][:3] or 64), 64)
    held = range(2**bits) if match[1] else range(-(2**bits) // 2, 2**bits // 2)
    if match[2] in ("int", "bool"):
        context.needs.dtypes[name] = held if match[2] == "int" else range(2)

    def converted(cell: Number) -> Number:
        if name in _SHORT_FLOATS:
            digits = re.sub(r"[eE][-+]?[0-9]+", "", word(cell)).replace(".", "").strip("-0")
            if re.search(rf"[0-9]{{{_SHORT_FLOATS[name] // 3}}}", digits):
                context.doubt(
                    "dtype", f"the dtype {name} may round {excerpt(word(cell))}; remove it"
                )
            return cell
        number = context.rational(cell)
        whole = number.floor() if number > 0 else number.ceil()
        if match[2] == "int" and int(whole) not in held:
            raise InputError(
                f"{excerpt(str(number))} does not fit the dtype {name}; remove the dtype"
            )
        return str(int(number != 0) if match[2] == "bool" else whole)

    return each(converted, value) if match[2] in ("int", "bool") or name in _SHORT_FLOATS else value


@function("t T transpose Transpose TransposedMat mattranspose permutedims")
def _transpose(call: Call) -> Value:
    return operations.transpose(call.exactly(1)[0], call.context)


@function("reshape")
def _reshape(call: Call) -> Value:
    call.allow("order")
    value, *others = call.arguments or call.refuse()
    sizes, system = call.wholes(others), call.context.system.name
    order = word(call.keywords.get("order", "F" if system in ("matlab", "julia") else "C")).upper()
    if len(sizes) != 2 or order not in ("C", "F") or (system == "code" and not call.module):
        call.refuse()
    grid = as_grid(value, call.context.line)
    cells = flattened(transposed(grid) if order == "F" else grid)
    if -1 in sizes and (known := max(sizes)) > 0:
        sizes[sizes.index(-1)] = len(cells) // known
    if order == "F":
        grid = transposed(folded(cells, sizes[1], call.context.line))
    else:
        grid = folded(cells, sizes[0], call.context.line)
    check_sizes(grid.rows, sizes)
    return grid


def _filled(sizes: Sequence[int], at: Callable[[int, int], Number], context: Context) -> Grid:
    if len(sizes) > 2 or not sizes or min(sizes) < 0:
        raise wrong_size()
    context.spend(4 * (sizes[0] + 1) * (sizes[-1] + 1))
    return Grid(
        [Cells(context.line, [at(i, j) for j in range(sizes[-1])]) for i in range(sizes[0])]
    )


@function("zeros ones eye identity identity_matrix IdentityMatrix IdentityMat matid ident")
def _constant(call: Call) -> Value:
    call.allow("dtype")
    sizes = call.wholes([x for x in call.arguments if not isinstance(x, Ring)])
    cell = {"zeros": "0", "ones": "1"}.get(call.name)
    if cell and len(sizes) == 1 and call.context.system.name != "matlab":
        call.refuse()  # it is a vector in some systems
    return _filled(sizes, lambda i, j: cell or str(int(i == j)), call.context)


@function("c list")
def _vector(call: Call) -> Value:
    given = [*call.arguments, *call.keywords.values()]
    if call.arguments and call.keywords:
        raise InputError("some of the items have names and some do not; remove the names")
    if call.name == "c" and not {Items, Grid}.isdisjoint(map(type, given)):
        given = [y for x in given for y in flattened(transposed(x) if isinstance(x, Grid) else x)]
    return Items(given, call.context.line, True)


@function("rbind cbind")
def _bound(call: Call) -> Value:
    call.keywords.pop("deparse.level", None)
    given, line = _vector(call._replace(name="list")), call.context.line
    grids = [as_grid(x, line) for x in (given.items if isinstance(given, Items) else ())]
    if call.name == "rbind":
        return joined([[grid] for grid in grids])
    pairs = zip(grids, [*call.arguments, *call.keywords.values()], strict=True)
    return joined([[g if isinstance(x, Grid) else transposed(g) for g, x in pairs]])


@function("r:structure")
def _structure(call: Call) -> Value:
    """Read what R's dput writes."""
    keywords = {name.lower().lstrip("."): value for name, value in call.keywords.items()}
    sizes = flattened(keywords.pop("dim", ""))
    if len(sizes) != 2:
        call.refuse()
    return _by_columns(call._replace(keywords=keywords | {"nrow": sizes[0], "ncol": sizes[1]}))


@function("r:matrix r:Matrix")
def _by_columns(call: Call) -> Value:
    """Match arguments as R does: a name may be shortened, and the others fill what is left."""
    given: dict[str, Value] = {}
    for name, value in [*call.keywords.items(), *(("", x) for x in call.arguments)]:
        free = [each for each in _R_PARAMETERS if each.startswith(name) and each not in given]
        if not free or (name and len(free) > 1):
            raise InputError(f"the argument {excerpt(name or word(value))} is not understood")
        given[free[0]] = value
    data, context = given.get("data", "NA"), call.context
    cells = flattened(transposed(data) if isinstance(data, Grid) else data)
    height, width, is_by_rows = (context.whole(given.get(key, "0")) for key in _R_PARAMETERS[1:4])
    if len(cells) == 1 and height and width:
        return _filled([height, width], lambda *_: cells[0], context)
    height = height or len(cells) // (width or 1)
    if height <= 0 or height * (width or len(cells) // height) != len(cells):
        raise wrong_size()  # R would recycle the entries
    grid = folded(cells, height if is_by_rows else len(cells) // height, context.line)
    return _labelled(grid if is_by_rows else transposed(grid), given.get("dimnames", ""))


def _labelled(grid: Grid, names: Value) -> Grid:
    """Put the columns in the order of the rows, if R's dimnames label both."""
    axes = [list(map(word, flattened(x))) for x in names.items] if isinstance(names, Items) else []
    if [len(labels) for labels in axes] != [len(grid.rows)] * 2 or len(grid.rows[0].cells) != len(
        grid.rows
    ):
        return grid
    order = column_order(*axes) or range(len(grid.rows))
    return Grid([Cells(row.line, [row.cells[j] for j in order]) for row in grid.rows], axes[0])


@function("mod Mod")
def _reduced(call: Call) -> Value:
    """Reduce integers. PARI's and Sage's functions of these names make residues instead."""
    (value, modulus), context = call.exactly(2), call.context
    system = context.system.name
    if system not in ("pari", "sage") and (call.name, system) != ("Mod", "code"):
        return operations.combined("mod", value, modulus, context)
    operations.ring_modulo(context.whole(modulus), context)
    return value
