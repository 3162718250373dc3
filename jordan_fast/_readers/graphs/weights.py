"""Arcs may have many attributes. One is the weight, and none that could be is dropped unsaid."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from jordan_fast._input.entries import EntryReader
from jordan_fast._readers.formats.cell_kinds import CellKinds
from jordan_fast._runtime.errors import excerpt

TIMES = re.compile(r"time|date|year")

_WEIGHTS = (
    *("weight", "weights", "probability", "prob", "rate", "value", "val"),
    *("count", "w", "wt", "p"),
)
_IDENTIFIERS = ("", "id", "key", "index", "source", "target")
_DESCRIPTIONS = ("label", "name", "type")
_SAMPLE = 10  # distinct values of an attribute

Samples = Mapping[str, Sequence[str]]  # some values of each attribute


def plain_word(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def is_weight(name: str) -> bool:
    return plain_word(name).removeprefix("edge") in _WEIGHTS


def is_descriptive(name: str) -> bool:
    """Tell whether Gephi and the other programs define an attribute as no quantity."""
    return plain_word(name) in _IDENTIFIERS + _DESCRIPTIONS


def samples_of(arcs: Iterable[Mapping[str, str]]) -> Samples:
    """Return the first few distinct values of each attribute, and its last one."""
    samples: dict[str, list[str]] = {}
    for attributes in arcs:
        for name, value in attributes.items():
            values = samples.get(name) or samples.setdefault(name, [])
            if len(values) >= _SAMPLE:
                values[-1] = value
            elif value not in values:
                values.append(value)
    return samples


def may_be_a_weight(value: str, reader: EntryReader) -> bool:
    return any(map(str.isnumeric, value)) or is_quantity(value, reader)


def is_quantity(value: str, reader: EntryReader) -> bool:
    kinds = CellKinds(reader.names)
    return kinds.is_number(value.strip()) and kinds.is_entry(value.strip())


def weight_among(samples: Samples, reader: EntryReader) -> str | None:
    """Choose which attribute of the arcs is their weight, and warn of any doubt."""
    named = {plain_word(name).removeprefix("edge"): name for name in samples}
    best = next((named[word] for word in _WEIGHTS if word in named), None)
    if best is not None and plain_word(best) == "weight":
        return best
    rivals = [
        name
        for name, values in samples.items()
        if name != best and plain_word(name) not in _IDENTIFIERS
        if any(may_be_a_weight(value, reader) for value in values)
        if best is None or not is_descriptive(name)
    ]
    numeric = [
        name
        for name in rivals
        if not is_descriptive(name) and any(is_quantity(value, reader) for value in samples[name])
    ]
    if best is None and len(numeric) == 1 and not TIMES.search(numeric[0].lower()):
        best = numeric[0]
    if rivals:
        doubt_the_weights(best, rivals, reader)
    return best


def doubt_the_unweighted(samples: Samples, reader: EntryReader) -> None:
    """Warn if the arcs that lack the weight, of which these are the samples, have other numbers."""
    for name, values in samples.items():
        if plain_word(name) not in _IDENTIFIERS and any(is_quantity(x, reader) for x in values):
            reader.doubt(
                "weights",
                f"an arc without a weight is given 1, and its {excerpt(name)} is not used; to "
                "settle it, give each arc its weight",
            )


def doubt_the_weights(taken: str | None, rivals: Sequence[str], reader: EntryReader) -> None:
    reader.doubt(
        "weights",
        f"nothing is named weight, so the weights are {excerpt(taken) if taken else 'all 1'}; "
        f"to settle it, rename or remove {', '.join(map(excerpt, rivals[:5]))}",
    )
