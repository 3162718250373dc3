"""One call of python-flint at a precision of our own. Its precision is global to the process."""

from flint import ctx

cdef extern from "fenv.h":
    int FE_DIVBYZERO, FE_INVALID, FE_OVERFLOW, FE_UNDERFLOW
    int fetestexcept(int flags)
    int feclearexcept(int flags)

# Arb's guesses in doubles may raise these, and NumPy would report them as the user's.
cdef int FLAGS = FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW | FE_UNDERFLOW


def call_at(bits, function, tuple arguments, dict keywords):
    """Call a function at so many bits. No other thread sees that, as no bytecode runs between."""
    cdef int old_flags = fetestexcept(FLAGS), new_flags
    before = ctx.prec
    ctx.prec = bits
    try:
        return function(*arguments, **keywords)
    finally:
        ctx.prec = before
        if new_flags := fetestexcept(FLAGS) & ~old_flags:
            feclearexcept(new_flags)
