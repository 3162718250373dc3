"""Below a result with parameters, the command prints the table of its special cases.

With several parameters they can take hours where the form took a moment. So unless they were asked
for, they get a few seconds, and then the conditions stand in for them.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from jordan_fast import InputError, TimeLimitError
from jordan_fast._results.cases import Case
from jordan_fast._results.output.document import Part, Sentence, Table
from jordan_fast._results.output.summary import abbreviated, sizes_text
from jordan_fast._results.parametric import Parametric

PATIENCE = 5  # seconds
_WIDEST_CONDITION = 72
_LISTED = 6  # simple eigenvalues


def described(result: Parametric, is_asked_for: bool) -> list[Part]:
    """Return the cases. If they were asked for, wait for them and shorten nothing, or raise."""
    if not result.parameters:
        return []
    if is_asked_for:
        return _table(result.cases(), is_whole=True)
    try:
        cases = result.cases(timeout=PATIENCE if result.parameters[1:] else None)
    except InputError as error:
        return _conditions(result, f"The cases are not listed: {_cause(error)}.")
    except TimeLimitError:
        return _conditions(
            result, f"The cases take over {PATIENCE} s. To wait for them, add: --cases"
        )
    return _table(cases, is_whole=False)


def _cause(error: InputError) -> str:
    """Return an error's message as a template, without the advice that is meant for a program."""
    return re.sub("[{}]", "", str(error).partition(";")[0])


def _conditions(result: Parametric, excuse: str) -> list[Part]:
    try:
        rows = [[abbreviated(str(each), _WIDEST_CONDITION)] for each in result.conditions]
    except InputError as error:
        return [Sentence(f"The blocks may differ at special values, but {_cause(error)}.")]
    if not rows:
        return [Sentence("The blocks hold at all values of the parameters.")]
    return [Table(["the blocks hold wherever none of these is zero"], rows), Sentence(excuse)]


def _table(cases: Sequence[Case], is_whole: bool) -> list[Part]:
    if not cases:
        return [
            Sentence("The block sizes are the same at every value where the matrix is defined.")
        ]
    whole = [list(map(str, case.conditions)) for case in cases]
    shown = (
        whole if is_whole else [[abbreviated(f, _WIDEST_CONDITION) for f in own] for own in whole]
    )
    columns = {
        "special case": [", ".join(f"{f} = 0" for f in own) for own in shown],
        "block sizes of each eigenvalue": [_eigenvalues_text(case.sizes) for case in cases],
        "infinite blocks": [sizes_text(case.infinite) for case in cases],
        "column indices": [sizes_text(case.column_indices) for case in cases],
        "row indices": [sizes_text(case.row_indices) for case in cases],
        "diagonalizable": ["yes" if case.is_diagonalizable else "no" for case in cases],
    }
    filled = {name: [cell or "none" for cell in own] for name, own in columns.items() if any(own)}
    lead = "The block sizes differ in these cases, and in no others."
    if any(own[1:] for own in whole):
        lead += " The first that holds counts."
    parts: list[Part] = [
        Sentence(lead),
        Table(list(filled), list(zip(*filled.values(), strict=True))),
    ]
    if shown != whole:
        parts.append(Sentence("To see the conditions in full, add: --cases"))
    return parts


def _eigenvalues_text(sizes: Sequence[Sequence[int]]) -> str:
    """Write the blocks of each eigenvalue. Many simple ones are counted, and not listed."""
    repeated = [sizes_text(own) for own in sizes if list(own) != [1]]
    simple = len(sizes) - len(repeated)
    return "; ".join([*(["1"] * simple if simple <= _LISTED else [f"{simple} simple"]), *repeated])
