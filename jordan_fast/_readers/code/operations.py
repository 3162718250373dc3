"""The operators of pasted code act on numbers, lists and matrices. No value is ever run as code."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from flint import fmpq

from jordan_fast import InputError
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._input import vocabulary
from jordan_fast._input.expressions import as_operand
from jordan_fast._input.finite import field_of_modulus
from jordan_fast._readers.code.context import Context
from jordan_fast._readers.code.systems import Brackets
from jordan_fast._readers.code.values import (
    Items,
    Number,
    Ring,
    Value,
    as_grid,
    as_row,
    each,
    entries,
    entry,
    flattened,
    joined,
    size_of,
    transposed,
)
from jordan_fast._readers.rows import Cells, Grid
from jordan_fast._runtime.time_limits import checkpoint


def _is_number(value: Value) -> bool:
    return not isinstance(value, Grid | Items | Ring)


def combined(operation: str, left: Value, right: Value, context: Context) -> Value:
    if isinstance(left, Ring) or isinstance(right, Ring):
        if operation == "/" and left == Ring():  # Macaulay2's ZZ/7
            return ring_modulo(context.whole(right), context)
        raise InputError("this operation on a ring is not followed; paste the matrix alone")
    if operation == ":":
        if isinstance(left, Items):
            raise InputError("a range with a step is not followed; write its entries out")
        first, last = context.whole(left), context.whole(right)
        step = -1 if last < first and context.system.name == "r" else 1
        context.spend(8 * abs(last - first))
        return Items(list(map(str, range(first, last + step, step))), context.line, True)
    if _is_number(left) and _is_number(right):
        return _of_numbers(operation, context, entry(left), entry(right))
    result = _of_matrices(operation, left, right, context)
    return result if operation == "/" else _within_its_dtype(result, context)


def _within_its_dtype(result: Value, context: Context) -> Value:
    for name, held in context.needs.dtypes.items():
        with suppress(InputError):  # a fraction has brought another dtype
            if any(context.whole(cell) not in held for cell in flattened(result)):
                context.doubt(
                    "dtype",
                    f"the result is read as it is, but does not fit the dtype {name}, in which "
                    "NumPy may wrap it round; to settle it, remove the dtype",
                )
    return result


def _of_matrices(operation: str, left: Value, right: Value, context: Context) -> Value:
    if context.system.name in ("python", "sage"):
        if any(isinstance(x, Items) and not x.is_array for x in (left, right)):
            raise InputError("this repeats or joins Python's lists; write the rows out")
    context.spend(size_of(left) + size_of(right))
    apply = partial(_of_numbers, operation, context)
    if _is_number(right) and operation in ("*", "/", "mod", "floor", "each ^"):
        if operation == "mod":
            context.needs.moduli.add(context.whole(right))
        return each(lambda x: apply(x, entry(right)), left)
    if _is_number(left) and operation == "*":
        return each(partial(apply, entry(left)), right)
    if operation in ("+", "-") and not (_is_number(left) or _is_number(right)):
        first, second = (as_grid(x, context.line).rows for x in (left, right))
        if [len(row.cells) for row in first] == [len(row.cells) for row in second]:
            pairs = zip(first, second, strict=True)
            return Grid([Cells(a.line, list(map(apply, a.cells, b.cells))) for a, b in pairs])
    raise InputError(
        f"the operation {operation} stands outside the matrix, and is not followed; "
        "work it out, and paste the result"
    )


def _of_numbers(operation: str, context: Context, left: Number, right: Number) -> Number:
    checkpoint()
    if operation in ("mod", "floor"):
        a, b = context.rational(left), context.rational(right)
        differs_if_negative = operation == "mod" or context.system.name in ("pari", "magma")
        if not b or (b < 0 and differs_if_negative) or (operation == "mod" and a.q * b.q != 1):
            raise InputError(
                "systems differ on the remainder of these numbers; work it out, or pass modulus="
            )
        return str((a / b).floor() if operation == "floor" else a - b * (a / b).floor())
    x, y = context.tree(left), context.tree(right)
    if operation in ("+", "-", "*", "/"):
        return Node("add" if operation in "+-" else "mul", (x, as_operand(operation, y)))
    if operation == "xor":
        context.doubt(
            "xor", "^ is read as a power, but in Python it is exclusive or; to settle it, write **"
        )
    if context.system.has_real_powers:
        with suppress(InputError):  # a formula or a complex number has no real root
            if (power := context.rational(y)).q % 2 and power.q > 1 and is_negative(x, context):
                return tree.power(real_root(x, int(power.q), context), int(power.p))
    return vocabulary.power(x, y)


def negated(value: Value, context: Context) -> Value:
    def negative(number: Number) -> Number:
        is_plain = isinstance(number, str) and number.replace(".", "").isdigit()
        return f"-{number}" if is_plain else vocabulary.negative(context.tree(number))

    if isinstance(value, Grid | Items):
        return _within_its_dtype(each(negative, value), context)
    return negative(entry(value))


def ring_modulo(modulus: int, context: Context) -> Ring:
    """Return the integers modulo a prime. Modulo 4 they are not GF(4), and are refused."""
    context.needs.fields[field := field_of_modulus(modulus)] = None
    return Ring(field)


def transpose(value: Value, context: Context, conjugates: bool = False) -> Value:
    context.spend(size_of(value))
    grid, system = as_grid(value, context.line), context.system.name
    is_a_vector = isinstance(value, Items) and as_row(value) is not None
    if isinstance(value, Items) and not is_a_vector and system == "pari":
        raise InputError("in PARI this is a vector of vectors, and no matrix; write [1, 2; 3, 4]")
    if is_a_vector and system == "python":
        return value  # NumPy's vectors are neither rows nor columns
    if not (is_a_vector and system in ("julia", "r")):  # there they are columns
        grid = transposed(grid)

    def conjugate(number: Number) -> Number:
        if isinstance(number, str) and not number.strip("-/.0123456789eE"):
            return number
        x, names = context.tree(number), dict[Node, None]()
        if tree.names_if_rational(x, names) and not names:
            return x
        imaginary = Node("mul", (vocabulary.MINUS_ONE, tree.IMAGINARY_UNIT, Node("im", (x,))))
        return Node("add", (Node("re", (x,)), imaginary))

    return each(conjugate, grid) if conjugates else grid


def real_root(radicand: Node, order: int, context: Context) -> Node:
    """Return the real root of a real number, which for a negative one is not the principal root."""
    if order == 0:
        raise InputError("there is no root of order 0; correct it")
    if order % 2 and is_negative(radicand, context):
        return vocabulary.negative(tree.power(vocabulary.negative(radicand), fmpq(1, order)))
    return tree.power(radicand, fmpq(1, order))


def is_negative(number: Node, context: Context) -> bool:
    try:
        return bool(context.number(number) < 0)
    except TypeError:
        raise InputError("a real root needs a real number; write it as a power") from None


def concatenated(rows: list[Items], by_commas: bool, context: Context) -> Value:
    """Return what square brackets hold, where spaces and semicolons join entries or blocks."""
    kind = context.system.brackets
    if len(rows) == 1:
        (only,) = rows
        inner = [as_row(x) for x in only.items if isinstance(x, Grid | Items)]
        are_columns = kind is Brackets.JULIA and isinstance(only.items[0], Items)
        if by_commas and (kind is not Brackets.MATLAB or None not in inner):
            return only
        if not are_columns and all(row and len(row.cells) == len(only.items) for row in inner):
            return only if inner else Grid([Cells(only.line, entries(only.items))])
    if all({Items, Grid}.isdisjoint(map(type, row.items)) for row in rows):
        return Grid([Cells(row.line, entries(row.items)) for row in rows])

    def block(value: Value, line: int) -> Grid:
        is_column = kind is Brackets.JULIA and isinstance(value, Items)
        return transposed(as_grid(value, line)) if is_column else as_grid(value, line)

    return joined([[block(x, row.line) for x in row.items] for row in rows])
