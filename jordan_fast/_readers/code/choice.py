"""Code may make several lists and matrices. Exactly one must be the matrix that is meant."""

from __future__ import annotations

from jordan_fast import InputError
from jordan_fast._domains.finite.galois import FiniteField
from jordan_fast._readers.code.context import Binding, Context
from jordan_fast._readers.code.values import Items, Number, Value, as_grid
from jordan_fast._readers.rows import Grid

_LISTED = 5  # matrices, in a message


def is_matrix(value: Value | InputError) -> bool:
    if isinstance(value, Items):
        return len(value.items) < 2 or isinstance(value.items[0], Items | Grid)
    return isinstance(value, Grid)


def understood(binding: Binding) -> Value:
    if isinstance(binding.value, InputError):
        raise binding.value
    return binding.value


def the_matrix(context: Context, unnamed: list[Binding]) -> Binding | None:
    """Return the one matrix among the names and the values without a name, if there is any."""
    named = {repr(name): own for name, own in context.names.items() if is_matrix(own.value)}
    found = named | {f"value {k} on line {own.line}": own for k, own in enumerate(unnamed, 1)}
    if not found:
        flat = [own for own in context.names.values() if isinstance(own.value, Items)]
        return flat[0] if len(flat) == 1 and not flat[0].needs.symbols else None
    rows = {name: as_grid(understood(own), own.line).rows for name, own in found.items()}
    if len(found) == 1:
        return found.popitem()[1]
    # Rows, blocks and lists that went into another matrix are not matrices in their own right.
    lists_are_matrices = context.system.name == "gap"
    parts = {
        part
        for name, own in found.items()
        for part in set(map(repr, own.needs.names)) & named.keys()
        if len(rows[part]) < len(rows[name])
        or (_is_made_of_a_list(own, named[part]) and not lists_are_matrices)
    }
    square = [name for name, own in rows.items() if all(len(r.cells) == len(own) for r in own)]
    distinct: dict[str, tuple[list[list[Number]], list[FiniteField]]] = {}
    for name in found if context.reader.any_shape else square or found:
        content = [row.cells for row in rows[name]], list(found[name].needs.fields)
        if name not in parts and len(distinct) < _LISTED and content not in distinct.values():
            distinct[name] = content
    if len(distinct) > 1:
        raise InputError(
            f"it holds several matrices ({', '.join(distinct)}); remove what "
            "stands outside the one that is meant"
        )
    return found[next(iter(distinct), list(found)[-1])]


def _is_made_of_a_list(whole: Binding, part: Binding) -> bool:
    return isinstance(part.value, Items) and isinstance(whole.value, Grid)
