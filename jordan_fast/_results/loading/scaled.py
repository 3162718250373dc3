"""A saved result of a scaled matrix holds that of B = D^-1 A D, and the squares of D's entries."""

from __future__ import annotations

import re

from jordan_fast._domains.numbers.surds import is_squarefree
from jordan_fast._input.scaling import Scaling
from jordan_fast._linalg.field import EntryField
from jordan_fast._results.chains import JordanChains
from jordan_fast._results.forms import FrobeniusForm, JordanForm, JordanStructure
from jordan_fast._results.loading import dense, sparse
from jordan_fast._results.loading.fields import Saved
from jordan_fast._results.scaled import scaled
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable

_SQUARE = re.compile(r"[1-9][0-9]{0,3999}")


def scaled_result(
    saved: Saved, field: EntryField
) -> JordanForm | FrobeniusForm | JordanStructure | JordanChains:
    """Return the result for D B D^-1, once that for B is proved."""
    kind, squares = saved.get("kind"), saved.get("scaling")
    own = {**saved, "form": kind}
    unscaled = sparse.proved(own) if kind == "chains" else dense.proved(own)
    if field.characteristic or not isinstance(squares, list) or len(squares) != unscaled._matrix.n:
        raise Refuted('"scaling" does not fit "A"')
    if not all(type(square) is str and _SQUARE.fullmatch(square) for square in squares):
        raise Refuted('"scaling" must hold positive integers')
    scaling = Scaling(tuple(map(int, squares)))
    if not all(map(is_squarefree, stoppable(scaling.squares))):
        raise Refuted('"scaling" must hold squarefree integers')
    return scaled(unscaled, scaling)
