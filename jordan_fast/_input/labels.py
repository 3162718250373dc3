"""The labels of a table say which column belongs to which row. Files and data frames share this."""

from __future__ import annotations

import math
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from os.path import commonprefix

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._runtime.errors import excerpt, warn_of_reading

NAMES_OF_TOTALS = ("total", "totals", "sum", "all", "grand total")
_YEARS = range(1800, 2200)
_LARGEST_INDEX = 9  # that three triples are likely to hold
_ROUNDING = 0.03  # by this share, a sum of rounded decimals may miss its rounded total


def column_order(down: Sequence[str], across: Sequence[str]) -> list[int] | None:
    """Return which column belongs to each row, or None if they go by position."""
    if list(down) == list(across):
        return None
    rows, columns = ([loosely(label) for label in labels] for labels in (down, across))
    if len(set(rows)) < len(set(down)) or len(set(columns)) < len(set(across)):
        rows, columns = list(down), list(across)
    place = {label: j for j, label in enumerate(columns)}
    if len(place) == len(rows) and Counter(rows) == Counter(columns):
        return [place[label] for label in rows]
    for i, label in enumerate(rows):
        if label and label in place and columns[i] != label:
            raise InputError(
                f"the label {excerpt(down[i])} is on row {i + 1} but on column {place[label] + 1}, "
                "and the rows and the columns do not have the same labels, once each. Give both "
                "every label, as in df.reindex(index=labels, columns=labels, fill_value=0)"
            )
    if len(rows) > 2 and rows[:-1] == columns[:-1] and rows != columns:
        warn_of_reading(
            f"the last row and column are read as part of the matrix, but only their labels, "
            f"{excerpt(down[-1])} and {excerpt(across[-1])}, differ; if they are margins, remove "
            "them, and otherwise give both one label to settle it"
        )
    elif rows != columns and any(label and label in place for label in rows):
        k = next(k for k, label in enumerate(rows) if label != columns[k])
        warn_of_reading(
            f"the columns go by position, so the row {excerpt(down[k])} and the column "
            f"{excerpt(across[k])} are taken as one, though other labels agree; to settle it, give "
            "both every label, as in df.reindex(index=labels, columns=labels, fill_value=0)"
        )
    stems = _stems(rows), _stems(columns)
    starts = [label[:3] for label in rows], [label[:3] for label in columns]  # Rainy and Rain
    is_shuffled = any(
        first != second and sorted(first) == sorted(second) for first, second in (stems, starts)
    )
    if is_shuffled or _abbreviate_others(rows, columns) or _abbreviate_others(columns, rows):
        warn_of_reading(
            f"the columns go by position, though {excerpt(', '.join(across))} look like the rows "
            f"{excerpt(', '.join(down))} in another order; to settle it, give both the same labels"
        )
    return None


def _abbreviate_others(short: list[str], full: list[str]) -> bool:
    """Tell whether the short labels are the starts or initials of the full ones, out of order."""
    short = [label.rstrip(".") for label in short]
    known, lengths = set(short) - {""}, set(map(len, short))
    is_in_order = True
    for beside, label in zip(short, full):
        initials = "".join(word[:1] for word in label.split("."))
        abbreviations = known & {initials, *(label[:length] for length in lengths)}
        if not abbreviations:
            return False
        is_in_order &= beside in abbreviations
    return not is_in_order


def loosely(label: str) -> str:
    """Simplify a label, as R writes "b c" and "1" as b.c and X1, and pandas may write 1 as 1.0."""
    letters = unicodedata.normalize("NFKD", label.strip().casefold().removesuffix(".0"))
    text = "".join(c for c in letters if not unicodedata.combining(c))
    text = text[1:] if text[:1] == "x" and text[1:2].isdigit() else text
    return "".join(c if c.isalnum() else "." for c in text)


def _stems(labels: list[str]) -> list[str]:
    """Return the labels without what all start or end with: "to a" and "to b" give a and b."""
    start = len(commonprefix(labels))  # noqa: RUF071
    end = len(commonprefix([label[start:][::-1] for label in labels]))  # noqa: RUF071
    return [label[start : len(label) - end] for label in labels]


def doubt_margins(
    rows: Sequence[Sequence[object]], labels: Sequence[object] | None, reader: EntryReader
) -> None:
    """Warn if the last row and column of a square table, or the first, may be its totals."""
    if labels and len(labels) > 1 and str(labels[-1]).lower() in NAMES_OF_TOTALS:
        which, reason = "last", f"are labelled {excerpt(str(labels[-1]))}"
    elif _has_totals(rows, -1, bool(labels)):
        which, reason = "last", "hold the sums of the others"
    elif labels and _has_means(rows):
        which, reason = "last", "hold the means of the others"
    elif labels and _has_totals(rows, 0, True):
        which, reason = "first", "hold the sums of the others"
    else:
        return
    reader.doubt(
        "margins",
        f"the {which} row and column {reason}, but are read as part of the matrix; if they are "
        "totals, remove them, and otherwise name the format=, or pass a data frame as .to_numpy()",
    )


def _has_totals(rows: Sequence[Sequence[object]], place: int, is_labelled: bool) -> bool:
    """Tell whether the row and the column at a place hold the sums of the others."""
    n = len(rows)
    if n < 3 or not all(len(row) == n and _is_total(row, place) for row in rows):
        return False
    columns = list(zip(*rows, strict=True))
    if not all(_is_total(column, place) for column in columns) or not _size(rows[place][place]):
        return False
    # Bare exercises often have such sums: as the symmetric matrices of rank one, or with signs.
    is_like_counts = columns != list(map(tuple, rows)) and min(map(_least, rows)) >= 0
    return is_labelled or is_like_counts


def _has_means(rows: Sequence[Sequence[object]]) -> bool:
    def ends_in_its_mean(cells: Iterable[object]) -> bool:
        *others, last = map(_size, cells)
        return math.isclose(sum(others) / len(others), last, rel_tol=_ROUNDING / 10)

    if len(rows) < 3 or not all(len(row) == len(rows) and ends_in_its_mean(row) for row in rows):
        return False
    is_constant = all(len(set(map(str, row))) == 1 for row in rows)
    return not is_constant and all(map(ends_in_its_mean, zip(*rows, strict=True)))


def doubt_an_index(header: Sequence[str], first: Iterable[object], reader: EntryReader) -> None:
    """Warn if the first column counts the rows, under a name that is unlike those beside it."""
    if len(header) < 3:
        return
    lengths = set(map(len, header[1:]))
    is_unlike = (lengths in ({1}, {2}) and len(header[0]) not in lengths) or header[
        0
    ].lower() == "id"
    counts = [[str(k + start) for k in range(len(header))] for start in (0, 1)]
    if is_unlike and list(map(str, first)) in counts:
        reader.doubt(
            "counted",
            f"the column {excerpt(header[0])} is read as entries, but counts the rows; if it is an "
            "index, the rest is not square, and otherwise remove the header to settle it",
        )


def doubt_years(name: str, first: Iterable[object], reader: EntryReader) -> None:
    """Warn if a first column that has a name holds rising years, or counts on from 100 or more."""
    values = list(map(_size, first))
    if len(values) < 2 or not all(value.is_integer() and value >= 100 for value in values):
        return
    steps = {later - earlier for earlier, later in pairwise(values)}
    are_years = all(int(value) in _YEARS for value in values) and len(steps) == 1 and 0 not in steps
    if are_years or (len(values) > 2 and steps == {1}):
        reader.doubt(
            "counted",
            f"the column {excerpt(name)} is read as entries, but looks like years or an index; if "
            "it is, the rest is not square, and otherwise remove the header to settle it",
        )


def may_be_triples(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bool:
    """Tell whether a 3 x 3 table may list three entries, each after its row and its column.

    Its first two columns hold distinct pairs of small indices. Their names belong together, as i
    and j or Var1 and Var2 do, and the third name does not go on from them, as in a, b, c.
    """
    if len(header) != 3 or not _follows(*header[:2]):
        return False
    if _follows(*header[1:]) and header[2] != "w":
        return False
    pairs = {tuple(map(_size, row))[:2] for row in rows}
    indices = [index for pair in pairs for index in pair]
    return len(pairs) == 3 and all(k.is_integer() and 0 <= k <= _LARGEST_INDEX for k in indices)


def _follows(earlier: str, later: str) -> bool:
    """Tell whether two names differ in one character only, by one step."""
    first, second = _stems([earlier, later])
    return len(first) == len(second) == 1 and ord(second) == ord(first) + 1


def are_below(cells: Iterable[str], bound: float) -> bool:
    """Tell whether all the cells are plain numbers of less than this size."""
    return all(abs(_size(cell.replace(",", "."))) < bound for cell in cells)


def _least(cells: Iterable[object]) -> float:
    return min(map(_size, cells))


def _is_total(cells: Iterable[object], place: int) -> bool:
    sizes = list(map(_size, cells))
    total = sizes.pop(place)
    tolerance = 1e-12 if all(size.is_integer() for size in sizes) else _ROUNDING
    return math.isfinite(total) and math.isclose(sum(sizes), total, rel_tol=tolerance)


def _size(cell: object) -> float:
    """Return roughly the value of a decimal, a fraction or a percentage, and NaN for the rest."""
    try:
        numerator, _, denominator = str(cell).replace("%", "/100").partition("/")
        return float(numerator) / float(denominator or 1)
    except (ValueError, ZeroDivisionError):
        return math.nan
