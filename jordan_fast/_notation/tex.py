"""How wide TeX sets one of our formulas, and where a line may break in it.

Widths are in ems of Computer Modern, and err on the wide side.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

_Item: TypeAlias = "str | list[_Item]"  # a token, or a group in braces

_TOKEN = re.compile(r"\\(?:left|right)[^A-Za-z\\]|\\[A-Za-z]+|\\.|.", re.DOTALL)
_COMMAND = re.compile(r"\\[A-Za-z]+")
_FRACTIONS = (r"\frac", r"\tfrac", r"\dfrac", r"\binom")
_SCRIPTS = ("^", "_")
_RELATIONS = ("=", r"\to", r"\ne", r"\neq", r"\ge", r"\le")
_SIGNS = ("+", "-")
_FONTS = (r"\text", r"\mathit", r"\mathrm", r"\operatorname")
_SCRIPT_SCALE = 0.82
_WIDTHS = {
    **dict.fromkeys("0123456789/", 0.5),
    **dict.fromkeys("abcdefghijklnopqrstuvxyz", 0.6),
    **dict.fromkeys("()[],.;|", 0.45),
    **dict.fromkeys((r"\left(", r"\right)", r"\bigl(", r"\bigr)"), 0.9),
    **dict.fromkeys((r"\ ", r"\,", r"\;", *_FONTS), 0.35),
    **dict.fromkeys((*_SIGNS, r"\times"), 1.25),
    **dict.fromkeys((*_RELATIONS, r"\leftrightarrow", r"\cdots", r"\dots", r"\ldots"), 1.6),
    **dict.fromkeys((r"\ker", r"\det", r"\exp", r"\dim", r"\cos", r"\sin", r"\qquad"), 2.0),
    " ": 0.0,
}
_MINUS_WIDTH = 0.8  # of a negative number, with no space around it
_OTHER_WIDTH = 1.1  # of an M


def _parsed(tokens: Iterator[str]) -> list[_Item]:
    items: list[_Item] = []
    for token in tokens:
        if token == "}":
            break
        items.append(_parsed(tokens) if token == "{" else token)
    return items


def _items(latex: str) -> list[_Item]:
    return _parsed(iter(_TOKEN.findall(latex)))


def _written(items: Sequence[_Item]) -> str:
    texts = [item if isinstance(item, str) else f"{{{_written(item)}}}" for item in items]
    for k, following in enumerate(texts[1:]):
        if _COMMAND.fullmatch(texts[k]) and following[0].isalpha():
            texts[k] += " "
    return "".join(texts)


def width(latex: str, is_entry: bool = False) -> float:
    """Return the width of a formula. In a matrix's entry, fractions are smaller."""
    return _width(_items(latex), _SCRIPT_SCALE if is_entry else 1.0)


def _width(item: _Item, fraction_scale: float = 1.0) -> float:
    if isinstance(item, str):
        return _WIDTHS.get(item, _OTHER_WIDTH)
    total, rest = 0.0, (own for own in item if own != " ")
    for k, own in enumerate(rest):
        if own in _FRACTIONS:
            wider = max(_width(next(rest, [])), _width(next(rest, [])))
            total += fraction_scale * wider + (1.5 if own == r"\binom" else 0.25)
        elif own in _SCRIPTS:
            total += _SCRIPT_SCALE * _width(next(rest, [])) + 0.05
        elif own == "-" and k == 0 and len(item) > 1 and item[1] != " ":
            total += _MINUS_WIDTH
        else:
            total += _width(own, fraction_scale)
    return total


def tidied(latex: str) -> str:
    """Return a formula without the braces that nobody would type."""
    return _written(_ungrouped(_items(latex)))


def _ungrouped(items: Sequence[_Item]) -> list[_Item]:
    """Drop the braces that are no argument and no base, since no line can break within them."""
    flat: list[_Item] = []
    takes_argument = False
    for k, item in enumerate(items):
        is_base = k + 1 < len(items) and items[k + 1] in _SCRIPTS
        if isinstance(item, str):
            flat.append(item)
            takes_argument = item in _SCRIPTS or bool(_COMMAND.fullmatch(item))
        elif takes_argument or is_base or not item:
            flat.append(_ungrouped(item))
        else:
            flat += _ungrouped(item)
    return flat


def split(latex: str, room: float) -> list[str]:
    """Cut a formula before its signs and after its commas, into parts that fit where they can.

    Brackets are cut open only if what they hold does not fit.
    """
    if width(latex) <= room or r"\begin" in latex:
        return [tidied(latex)]
    parts: list[str] = []
    for term in _terms(_ungrouped(_items(latex))):
        parts += [_written(term)] if _width(term) <= room else _opened(term, room)
    return [part.strip() for part in parts if part.strip()]


def _terms(items: Sequence[_Item]) -> list[list[_Item]]:
    """Cut outside all brackets: at signs and commas, and between two factors in brackets."""
    terms: list[list[_Item]] = [[]]
    depth, last = 0, None
    for item in items:
        opens = isinstance(item, str) and re.fullmatch(r"(\\left)?[(\[]|\\left[|.]", item)
        closes = isinstance(item, str) and re.fullmatch(r"(\\right)?[)\]]|\\right[|.]", item)
        follows_a_term = last is not None and last not in (*_RELATIONS, *_SIGNS, *_SCRIPTS)
        is_factor = opens and (last in (")", r"\right)") or isinstance(last, list))
        may_break = item in (*_RELATIONS, *_SIGNS) or is_factor or (last == "," and item != " ")
        if not depth and follows_a_term and may_break:
            terms.append([[]] if item in _SIGNS and last != "," else [])  # {} keeps a sign binary
        terms[-1].append(item)
        if opens or closes:
            depth += 1 if opens else -1
        if item != " ":
            last = item
    return terms


def _opened(term: Sequence[_Item], room: float) -> list[str]:
    """Cut a term that is too wide within its brackets, whose halves then do not stretch."""
    plain = {r"\left(": "(", r"\right)": ")"}
    items: list[_Item] = []
    for k, item in enumerate(term):
        is_power = isinstance(item, list) and k + 1 < len(term) and term[k + 1] == "^"
        items += _ungrouped(item) if is_power and _width(item) > room / 2 else [item]
    parts: list[list[_Item]] = [[]]
    for item in items:
        if item in _SIGNS and _width(parts[-1]) > 2:
            parts.append([[]])
        parts[-1].append(plain.get(item, item) if isinstance(item, str) else item)
        if item == ",":
            parts.append([])
    return [_written(part) for part in parts if part]
