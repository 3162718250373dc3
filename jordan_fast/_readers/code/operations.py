"""The operators of pasted code act on numbers, lists and matrices. No value is ever run as code."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from jordan_fast import InputError
from jordan_fast._input.finite import field_of_modulus
from jordan_fast._readers.code.context import Context
from jordan_fast._readers.code.systems import Brackets
from jordan_fast._readers.code.values import (
    Closed,
    Grid,
    Items,
    Ring,
    Sum,
    Value,
    as_factor,
    as_grid,
    as_row,
    closed,
    each,
    entries,
    entry,
    flattened,
    joined,
    size_of,
    within_the_limit,
)
from jordan_fast._readers.rows import Row, transposed

_REAL = re.compile(r"(?:[-+*/().0-9eE]|sqrt\([0-9]+\))*+")


def _is_number(value: Value) -> bool:
    return not isinstance(value, Grid | Items | Ring)


def combined(operation: str, left: Value, right: Value, context: Context) -> Value:
    if isinstance(left, Ring) or isinstance(right, Ring):
        return _with_a_ring(operation, left, right, context)
    if operation == ":":
        first, last = context.whole(left), context.whole(right)
        step = -1 if last < first and context.system.name == "r" else 1
        context.spend(8 * abs(last - first))
        return Items(list(map(str, range(first, last + step, step))), context.line, True)
    if _is_number(left) and _is_number(right):
        return _of_numbers(operation, context, entry(left), entry(right))
    found = _of_matrices(operation, left, right, context)
    for name, held in context.needs.dtypes.items() if operation != "/" else ():
        with suppress(InputError):  # a fraction has brought another dtype
            if any(context.whole(cell) not in held for cell in flattened(found)):
                context.doubt(
                    "dtype",
                    f"the result is read as it is, but does not fit the dtype {name}, in which "
                    "NumPy may wrap it round; to settle it, remove the dtype",
                )
    return found


def _of_matrices(operation: str, left: Value, right: Value, context: Context) -> Value:
    if context.system.first_index == 0 and context.system.name != "macaulay2":
        if any(isinstance(x, Items) and not x.is_array for x in (left, right)):
            raise InputError("this repeats or joins Python's lists; write the rows out")
    context.spend(size_of(left) + size_of(right))
    if _is_number(right) and operation in ("*", "/", "mod", "floor", "each ^"):
        context.spend(size_of(left) * len(entry(right)) // 2)
        if operation == "mod":
            context.needs.moduli.add(context.whole(right))
        return each(lambda x: _of_numbers(operation, context, x, entry(right)), left)
    if _is_number(left) and operation == "*":
        context.spend(size_of(right) * len(entry(left)) // 2)
        return each(partial(_of_numbers, operation, context, entry(left)), right)
    if operation in "+-" and not (_is_number(left) or _is_number(right)):
        first_rows, second_rows = (as_grid(x, context.line).rows for x in (left, right))
        if [len(row.cells) for row in first_rows] == [len(row.cells) for row in second_rows]:
            own = partial(_of_numbers, operation, context)
            pairs = zip(first_rows, second_rows, strict=True)
            return Grid([Row(a.line, list(map(own, a.cells, b.cells))) for a, b in pairs])
    raise InputError(
        f"the operation {operation} stands outside the matrix, and is not followed; "
        "work it out, and paste the result"
    )


def _of_numbers(operation: str, context: Context, left: str, right: str) -> str:
    if operation in "+-":
        return summed([left, operation, right])
    if operation in ("mod", "floor"):
        a, b = context.rational(left), context.rational(right)
        if not b or (operation == "mod" and (a.q != 1 or b.q != 1 or b < 0)):
            raise InputError(
                "systems differ on the remainder of these numbers; work it out, or pass modulus="
            )
        return str((a / b).floor() if operation == "floor" else a - b * (a / b).floor())
    if operation == "xor":
        context.doubt(
            "xor", "^ is read as a power, but in Python it is exclusive or; to settle it, write **"
        )
    if operation == "*":
        return within_the_limit(f"{as_factor(left)}*{as_factor(right)}")
    if operation == "/":
        return within_the_limit(f"{as_factor(left)}/{closed(right)}")
    if context.system.has_real_powers and "/" in right:
        with suppress(InputError):  # a formula or a complex number has no real root
            if (power := context.rational(right)).q % 2 and is_negative(left, context):
                left, right = real_root(left, int(power.q), context), str(power.p)
    return within_the_limit(f"{closed(left)}^{closed(right)}")


def summed(parts: Sequence[str]) -> str:
    """Join numbers and the signs between them, in one pass."""
    terms = (as_factor(part) if k else part for k, part in enumerate(parts))
    return Sum(within_the_limit("".join(terms)))


def negated(value: Value) -> Value:
    return each(lambda x: f"-{as_factor(x)}", value)


def _with_a_ring(operation: str, left: Value, right: Value, context: Context) -> Value:
    if operation == "/" and left == Ring():  # Macaulay2's ZZ/7
        return ring_modulo(context.whole(right), context)
    raise InputError("this operation on a ring is not followed; paste the matrix alone")


def ring_modulo(modulus: int, context: Context) -> Ring:
    """Return the integers modulo a prime. Modulo 4 they are not GF(4), and are refused."""
    context.needs.fields[field := field_of_modulus(modulus)] = None
    return Ring(field)


def transpose(value: Value, context: Context, conjugates: bool = False) -> Grid:
    if isinstance(value, Items) and context.system.brackets is Brackets.JULIA and as_row(value):
        grid = as_grid(value, context.line)  # a vector is a column there
    else:
        grid = Grid(transposed(as_grid(value, context.line).rows))
    unit = context.constant("I")

    def conjugate(x: str) -> str:
        return x if _REAL.fullmatch(x) else Sum(f"re({x})-{unit}*im({x})")

    return as_grid(each(conjugate, grid), context.line) if conjugates else grid


def real_root(radicand: str, order: int, context: Context) -> str:
    """Return the real root of a real number, which for a negative one is not the principal root."""
    if order % 2 and is_negative(radicand, context):
        return f"-(-{as_factor(radicand)})^(1/{order})"
    return Closed(f"({closed(radicand)}^(1/{order}))")


def is_negative(number: str, context: Context) -> bool:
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
            return only if inner else Grid([Row(only.line, entries(only.items))])
    if not any(isinstance(x, Grid | Items) for row in rows for x in row.items):
        return Grid([Row(row.line, entries(row.items)) for row in rows])

    def block(value: Value, line: int) -> Grid:
        grid = as_grid(value, line)
        is_column = kind is Brackets.JULIA and isinstance(value, Items)
        return Grid(transposed(grid.rows)) if is_column else grid

    return joined([[block(x, row.line) for x in row.items] for row in rows])
