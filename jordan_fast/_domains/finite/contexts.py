"""Find the context of an `fq_default`, which python-flint does not tell.

An element holds a reference to its context, and the garbage collector can list what it refers to.
"""

from __future__ import annotations

import gc
from collections.abc import Sequence

from flint import fq_default, fq_default_ctx

Description = tuple[int, tuple[int, ...], str, str]  # p, the polynomial, its variable, the type


def context_of(value: fq_default) -> fq_default_ctx:
    """Return an element's context. python-flint mixes no elements of different ones."""
    return next(part for part in gc.get_referents(value) if isinstance(part, fq_default_ctx))


def contexts_of(values: Sequence[object]) -> list[fq_default_ctx]:
    """Return the distinct contexts of some values, if every one is an `fq_default`."""
    if set(map(type, values)) != {fq_default}:
        return []
    # Comparing contexts is slow, and most are the same object, so identity goes first.
    parts = gc.get_referents(*values)
    distinct = dict(zip(map(id, parts), parts, strict=True)).values()
    return list(dict.fromkeys(part for part in distinct if isinstance(part, fq_default_ctx)))


def describe(context: fq_default_ctx) -> Description:
    """Return the plain data from which an equal context can be made."""
    coefficients = tuple(int(c) for c in context.modulus().coeffs())
    return int(context.prime()), coefficients, str(context.gen()), context.fq_type.name
