"""Text that is passed over must not be able to change the matrix unseen."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from flint import fmpz

from jordan_fast import InputError
from jordan_fast._domains.finite.galois import prime_power
from jordan_fast._input.entries import EntryReader
from jordan_fast._readers.text import Line
from jordan_fast._runtime.errors import excerpt

_FACTOR = re.compile(r"(?:[*/×·⋅]|\\times|\\cdot|[0-9)] ?x|= ?-)$")
_ONLY_A_NUMBER = re.compile(r"(?:[\w.]++ ?= ?)?[-+(]*+[0-9.][-+0-9.,/^*()eE ]*+")
_MODULUS = re.compile(
    r"(?:\bmod(?:ulo|ulus)?|\bGF|\b[FZ]_|\bZZ?/|field(?: of (?:size|order))?|\bprime"
    r"|\bchar(?:acteristic)?|Zmod)"
    r"[ =:({]{0,4}([0-9]+)",
    re.IGNORECASE,
)
_SHORT_FIELD = re.compile(r"\b(?:[FZ]|[pq] ?= ?)([0-9]{1,18})\b(?![.,/][0-9])")  # F5 or p = 5
_FIELD_IN_WORDS = re.compile(r"\bmodulo [a-z]|\bover (?:\w+ ){0,2}field\b")
_LEFT_SIDE = re.compile(r"(?:[^\W\d][\w.]*+ ?)++(?:(?<=\b\w)\(\w\) ?)?:?=|%[0-9]+ =|sep=")
_SCALE = re.compile(
    r"%(?![0-9a-z])|p(?:er|our|or|ro) ?[cz]ent|thousand|million|scale|factor\b|multipl[yi]"
    r"|divide|\btimes [0-9]"
    r"|transpos|(?:^|[( ])[x×*] ?10|\b10\^|(?<![\w/.])[0-9.]++(?:/[0-9]++(?!/)|e[-+]?[0-9])"
    r"|column.major|by columns|(?:upper|lower) triang"
    r"|\b(?:minus|twice|negated|bps|basis points|per mille)\b"
    r"|\b(?:negative|opposite|inverse|half|square)(?: of\W*+(?:\w\W*+)?$| of \w is\b)",
    re.IGNORECASE,
)
_INSTRUCTION = re.compile(
    r"in per ?cent|(?:multipl(?:y|ied)|divided?|scaled?) by [0-9]|\btransposed\b|column.major",
    re.IGNORECASE,
)
COLUMN = re.compile(r"\bcol(?:umn)?s?(?:wise)?(?![^\W\d_])", re.IGNORECASE)
# With these, a title that speaks of columns describes the table as it stands.
_AS_IT_STANDS = re.compile(
    r"\brows?\b(?! (?:is|are) (?:a |the )?col)|\bsum|stochastic|=", re.IGNORECASE
)
# A footer that says where the data come from, or when.
_CREDIT = re.compile(
    r"(?:(?:data )?sources?|quellen?|fuentes?|fonte|bron|stand|date|updated|author) ?:",
    re.IGNORECASE,
)
# A name or thanks under a letter, or a request that only names what is wanted of the matrix.
_CLOSING_WORDS = re.compile(
    r"(?:[A-Z][a-z]++|Thank you|Thanks in advance|(?:Find|Compute|What is|What are) (?:its|the) "
    r"(?:Jordan(?: normal| canonical)? form|eigenvalues)(?: of [A-Z])?)[.,!?]?"
)
_REMAINDER = re.compile(r"% *+[0-9]++\s*+;?")
# Words, a year, a size, a name that is about to be given, or Excel's line that names the separator.
_HARMLESS = re.compile(
    r"(?:[^\W\d][\w.]*+|[-\s,.:;!?'\"()\[\]&/]|(?:19|20)[0-9]{2}\b|(?<![0-9.])[0-9]{1,2}[.:)]?(?![0-9])"
    r"|(?<=[0-9] )×|(?<=[0-9])×|[0-9]++ ?[x×] ?[0-9]++)*+=?|sep=.?"
)
_BETWEEN_AXES = re.compile(r"[\\|<>#+←-⇿]")
_LONGEST = 500  # characters that are looked at


def check_title(line: Line, reader: EntryReader, is_code: bool = False) -> None:
    """Refuse or doubt a title that may change the matrix.

    Only plain words are known to be harmless. Code may also give anything else a name.
    """
    text = " ".join(line.text[:_LONGEST].split())
    is_number = _ONLY_A_NUMBER.fullmatch(text) and not (is_code and "=" in text)
    if is_number or (_FACTOR.search(text) or re.match(r"[*/^'%]|\.T\b|mod\b", text)):
        raise InputError(
            f"line {line.number}: {excerpt(text)} is outside the matrix, and may be a factor or a "
            "size; multiply it into the entries, or remove it"
        )
    is_a_formula = text.endswith("=") and not _LEFT_SIDE.fullmatch(text)  # as 2A = or inv(A) =
    if (
        is_a_formula
        or (COLUMN.search(text) and not _AS_IT_STANDS.search(text))
        or not (is_code or _HARMLESS.fullmatch(text))
        or _says_how_to_read(text, reader)
    ):
        _doubt(line, "a title", reader)


def check_note(line: Line, reader: EntryReader) -> None:
    """Refuse or doubt prose under a matrix. It may correct the entries, unless it is a credit."""
    check_title(line, reader)
    text = line.text.strip()
    if not (_CREDIT.match(text) or _CLOSING_WORDS.fullmatch(text)):
        reader.doubt(
            "note",
            f"line {line.number}: {excerpt(text)} follows the matrix, and is not "
            "applied to it; to settle it, apply it yourself, remove it, or start it with #",
        )


def doubt_a_title(line: Line, reader: EntryReader) -> None:
    _doubt(line, "a title", reader)


def check_corner(line: Line, reader: EntryReader) -> None:
    """Doubt the cell where the labels meet, unless it holds only words, slashes and arrows."""
    text = _BETWEEN_AXES.sub(" ", line.text[:_LONGEST])
    if not _HARMLESS.fullmatch(text) or _says_how_to_read(text, reader):
        _doubt(line, "a label", reader)


def _says_how_to_read(text: str, reader: EntryReader) -> bool:
    return bool(_SCALE.search(text)) or _names_another_modulus(text, reader)


def _doubt(line: Line, role: str, reader: EntryReader) -> None:
    reader.doubt(
        "title",
        f"line {line.number}: {excerpt(line.text.strip())} is taken as {role}, and is not applied "
        "to the entries; to settle it, apply it yourself, pass modulus= or field=, or remove it",
    )


def check_comments(comments: Iterable[str], reader: EntryReader) -> None:
    """Doubt a comment that names a modulus or a scale, which its author may take as applied."""
    for comment in comments:
        text = comment[:_LONGEST]
        is_modulus = _names_another_modulus(text, reader) or _REMAINDER.fullmatch(text)
        if is_modulus and reader.modulus is None:
            reader.doubt(
                "title",
                f"{excerpt(comment)} names a modulus, which is not applied; to settle it, pass "
                "modulus= or --modulus, or remove that",
            )
        elif _INSTRUCTION.search(text):
            reader.doubt(
                "title",
                f"{excerpt(comment)} is not applied to the entries; to settle it, "
                "apply it yourself, or remove it",
            )


def check_comments_in(text: str, reader: EntryReader) -> None:
    """Check the comments at the two ends of a format whose comments start with # or %."""
    ends = f"{text[: 10 * _LONGEST]}\n{text[-_LONGEST:]}"
    check_comments(re.findall(r"(?:^|(?<=\s))[#%].*", ends), reader)


def _names_another_modulus(text: str, reader: EntryReader) -> bool:
    field = reader.target
    known = [str(fmpz(field.characteristic**k)) for k in (1, field.degree)] if field else []
    text = unicodedata.normalize("NFKC", text)  # it makes F5 of the double-struck letter too
    orders, short = _MODULUS.findall(text), _SHORT_FIELD.findall(text)
    if len(short) == 1 and int(short[0]) > 1 and prime_power(int(short[0])):  # several are labels
        orders += short
    return any(q not in known for q in orders) or (not field and bool(_FIELD_IN_WORDS.search(text)))
