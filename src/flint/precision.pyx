"""One call of python-flint at a precision of our own. Its precision is global to the process."""

from flint import ctx


def call_at(bits, function, tuple arguments, dict keywords):
    """Call a function at so many bits. No other thread sees that, as no bytecode runs between."""
    before = ctx.prec
    ctx.prec = bits
    try:
        return function(*arguments, **keywords)
    finally:
        ctx.prec = before
