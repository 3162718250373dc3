"""Expression trees in LaTeX and in MathML, by the rules that lay them out as plain text."""

from __future__ import annotations

import re
import unicodedata
from itertools import accumulate

from jordan_fast._expressions.tree import GREEK, Node
from jordan_fast._expressions.writing import TextWriter

_WORDS = re.compile(r"[^\W\d_]+|\d+")  # the runs of letters, and of digits, in a name


def _name_in_latex(text: str) -> str:
    """Return a name in letters and digits alone: omega_12 has a Greek letter and a subscript."""
    head, *subscripts = map(_word_in_latex, _WORDS.findall(text) or ["?"])
    return f"{head}_{{{' '.join(subscripts)}}}" if subscripts else head


def _word_in_latex(word: str) -> str:
    if GREEK.fullmatch(word):
        return rf"\{word}"
    return word if len(word) < 2 or word.isdigit() else rf"\mathit{{{word}}}"


def _without_brackets(latex: str) -> str:
    """Drop a pair of brackets that holds a whole formula."""
    inside = latex.removeprefix(r"\left(").removesuffix(r"\right)")
    steps = (1 if side == "left" else -1 for side in re.findall(r"\\(left|right)", inside))
    is_held = latex == rf"\left({inside}\right)" and min(accumulate(steps), default=0) >= 0
    return inside if is_held else latex


class _Latex(TextWriter):
    times = " "

    def leaf(self, node: Node) -> str:
        if node.op != "name":
            return {"I": "i", "pi": r"\pi"}[node.op]
        text, typeset = node.args[:2]
        return _name_in_latex(text) if typeset == text else str(typeset)

    def group(self, text: str) -> str:
        return rf"\left({text}\right)"

    def call(self, function: str, argument: str) -> str:
        if function == "sqrt":
            return rf"\sqrt{{{argument}}}"
        return rf"\operatorname{{{function}}}{self.group(argument)}"

    def fraction(self, top: list[str], bottom: list[str]) -> str:
        above, below = (_without_brackets(self.times.join(parts)) for parts in (top, bottom))
        return rf"\frac{{{above}}}{{{below}}}"

    def raised(self, base: str, exponent: str) -> str:
        return f"{{{base}}}^{{{exponent}}}"


class _MathML(TextWriter):
    """This leaves digits and signs bare, for the layout to see, and `to_mathml` marks them."""

    times = "\N{THIN SPACE}"

    def leaf(self, node: Node) -> str:
        text = str(node.args[0]) if node.op == "name" else {"I": "i"}.get(node.op, node.op)
        head, *tail = map(_letters, _WORDS.findall(text) or ["?"])
        return f"<msub>{head}<mrow>{''.join(tail)}</mrow></msub>" if tail else head

    def group(self, text: str) -> str:
        return f"<mrow>({text})</mrow>"

    def call(self, function: str, argument: str) -> str:
        if function == "sqrt":
            return f"<msqrt>{argument}</msqrt>"
        return f"<mi>{function}</mi>{self.group(argument)}"

    def fraction(self, top: list[str], bottom: list[str]) -> str:
        above, below = (self.times.join(parts) for parts in (top, bottom))
        return f"<mfrac><mrow>{above}</mrow><mrow>{below}</mrow></mfrac>"

    def raised(self, base: str, exponent: str) -> str:
        return f"<msup><mrow>{base}</mrow><mrow>{exponent}</mrow></msup>"


def _letters(word: str) -> str:
    if GREEK.fullmatch(word):
        case, name = "capital" if word[0].isupper() else "small", word.lower().replace("mb", "m")
        word = unicodedata.lookup(f"greek {case} letter {name}")
    return word if word.isdigit() else f"<mi>{word}</mi>"


def to_mathml(node: Node) -> str:
    def marked(match: re.Match[str]) -> str:
        if match[1] or match[2]:
            return match[1] or f"<mn>{match[2]}</mn>"
        spaces = {" ": "", _MathML.times: '<mspace width="0.1em"></mspace>'}
        return spaces.get(match[0], f"<mo>{match[0].replace('-', '−')}</mo>")

    return re.sub(r"(<mi>[^<]*</mi>|<[^>]*>)|(\d+)|.", marked, _MathML().write(node))


to_latex = _Latex().write
