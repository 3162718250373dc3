"""A limit between two sides exists if the part of A that they see has one."""

from __future__ import annotations

from contextlib import suppress

from jordan_fast import InputError
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.markov import is_settling_chain, warn_of_rounded_sums
from jordan_fast._forms.power_limits import Process, limit_factors
from jordan_fast._forms.realizations import minimal, trimmed
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._operators.realization import Realization
from jordan_fast._proof import guarded


def limit_factors_between(
    whole: Realization, settings: Settings, process: Process, sign: int
) -> tuple[Sparse, Sparse]:
    """Return a p x r and an r x q matrix whose product is the limit, or raise InputError."""

    def factors(part: Realization) -> tuple[Sparse, Sparse]:
        columns, rows = limit_factors(part.matrix, settings, process, sign, is_as_given=False)
        return guarded.product(part.left, columns), guarded.product(rows, part.right)

    whole.field.require_complex("a limit needs complex numbers; leave out the modulus")
    warn_of_rounded_sums(whole.matrix, process.fixed)
    # The signs of the entries may show the limit without any eigenvalue. Kalman's cut loses them.
    part = trimmed(whole)
    if whole.field.parameters:
        with suppress(InputError):
            return factors(part)
    elif sign > 0 and is_settling_chain(part.matrix, process.fixed):
        return factors(part)
    return factors(minimal(part))
