"""Each system has a table: how it is recognised, and what its comments, signs and names mean."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from jordan_fast._input.scanner import (
    ARITHMETIC,
    NEVER,
    POWER,
    PRODUCT,
    RANGE,
    TIGHT,
    WITH_STARS,
    Dialect,
    Operators,
)

_PYTHON: Operators = {**WITH_STARS, "%": (PRODUCT, "mod"), "//": (PRODUCT, "floor")}
_EACH: Operators = {".*": (PRODUCT, "*"), "./": (PRODUCT, "/")}
_DOTTED: Operators = {**ARITHMETIC, **_EACH, ":": (RANGE, ":")}
_PYTHON_COMMENT = r"\#[^\n]*|\"{3}.*?\"{3}|(?<![\w\])])'{3}.*?'{3}"
_DOTS = r"\\[ \t]*\n|(?<=[ ,;0-9])\.\.\.[ \t]*(?:%[^\n]*)?\n"
_C_COMMENT = r"/\*.*?\*/"


class Brackets(Enum):
    """This says what square brackets hold."""

    LISTS = auto()  # items between commas
    ROWS = auto()  # also rows between semicolons, as in PARI
    MATLAB = auto()  # also entries between spaces, and every new line starts a row
    JULIA = auto()  # the same, but a list is a column, and a line may go on after a comma
    ANY = auto()  # whichever of these fits


def _number(exponents: str = "[eE]") -> str:
    return rf"(?:[0-9]++(?:\.(?![*/^'.])[0-9]*+)?|\.[0-9]++)(?:{exponents}[+-]?[0-9]++)?"


@dataclass(frozen=True, kw_only=True, eq=False)
class System(Dialect):
    name: str
    extensions: str = ""
    prompt: str = NEVER  # before each line that was typed
    output: str = NEVER  # before a result
    evidence: str = NEVER  # syntax that tells it from those after it in SYSTEMS
    comment: str = r"\#[^\n]*"
    spacing: str = r"\\[ \t]*\n"  # a line goes on
    number: str = _number()
    string: str = r""""[^"\n]*"|(?<![\w\])}.'])'[^'\n]*'"""  # after an operand, ' transposes
    assignment: str = "=(?!=)"
    ends: str = ";"
    is_free_form: bool = False  # an expression goes on past the end of a line
    brackets: Brackets = Brackets.LISTS
    has_real_roots: bool = False  # cbrt(-8) is -2
    has_real_powers: bool = False  # so is (-8)^(1/3)
    constants: Mapping[str, str] = field(default_factory=dict)
    first_index: int = 1
    printed_digits: int = 0  # to which it rounds what it prints, if that could pass for exact
    prints_decimals: bool = False  # it counts those digits from the point


_I, _PI, _E = {"I": "I"}, {"pi": "pi"}, "exp(1)"

SYSTEMS = [
    System(
        name="macaulay2",
        extensions="m2",
        prompt=r"i[0-9]+ :",
        output=r"o[0-9]+ =",
        evidence=r"\bmatrix\s*\{|\bZZ/[0-9]|^o[0-9]+ = ",
        comment=r"--[^\n]*|-\*.*?\*-",
        has_left_powers=True,
        constants={"ii": "I", **_PI},
        first_index=0,
        printed_digits=6,
    ),
    System(
        name="mathematica",
        extensions="wl wls nb m",
        prompt=r"In\[[0-9]+\]:=",
        output=r"Out\[[0-9]+\](?://\w+)?=",
        evidence=r"\{\s*\{|\\\[[A-Z]|\(\*|\b(?:Sqrt|MatrixForm)\[",
        comment=r"\(\*.*?\*\)",
        assignment=":?=(?!=)",
        operators={**ARITHMETIC, "//": (1, "apply")},
        number=r"[0-9]*+\.[0-9]++[eE][+-]?[0-9]++|" + _number(r"\*\^"),
        identifier=r"(?:[^\W\d]|\\\[\w+\])(?:\w|\\\[\w+\])*+",
        constants={**_I, "Pi": "pi", "E": _E, "Degree": "(pi/180)"},
        printed_digits=6,
    ),
    System(
        name="r",
        extensions="r rmd",
        prompt=r"R?>(?= |$)",
        evidence=r"<-|\bc\s*\(|[\w)\]] ?%%(?!Matrix)|\bbyrow\b"
        r"|matrix\(\s*(?:data\s*=\s*)?-?[0-9]+:",
        assignment="<<?-|=(?!=)",
        number=_number() + "L?",
        identifier=r"\.?[^\W\d][\w.]*+",
        operators={
            **WITH_STARS,
            "%%": (TIGHT, "mod"),
            "%/%": (TIGHT, "floor"),
            ":": (TIGHT + 5, ":"),
        },
        imaginary_suffixes="i",
        constants={**_PI, "T": "1", "F": "0"},
        printed_digits=7,
    ),
    System(
        name="maxima",
        extensions="mac wxm max",
        prompt=r"\(%i[0-9]+\)",
        output=r"\(%o[0-9]+\)",
        evidence=r"(?<![\w)\]] )%(?:i|pi|e|phi)\b|\)\$|^[ \t]*\w+\s*:\s*matrix\s*\(",
        comment=_C_COMMENT,
        assignment=":(?![=:])",
        ends=";$",
        is_free_form=True,
        operators=WITH_STARS,
        has_real_powers=True,
        identifier=r"%?[^\W\d]\w*+",
        number=_number("[eEdDbB]"),
        constants={"%i": "I", "%pi": "pi", "%e": _E, "%phi": "((1+sqrt(5))/2)"},
    ),
    System(
        name="gap",
        extensions="g gap gi",
        prompt=r"gap>",
        evidence=r"\b(?:Z|E|ER|One|ZmodpZObj|ZmodnZObj|TransposedMat)\(|:=.*;;\s*$",
        assignment=":?=",
        is_free_form=True,
        operators={**ARITHMETIC, "mod": (PRODUCT, "mod")},
    ),
    System(
        name="magma",
        extensions="magma mgm mag m",
        prompt=r">(?= )",
        evidence=r":=\s*(?:GF|FiniteField|Rationals|Integers|QuadraticField|CyclotomicField)\("
        r"|<\w+>\s*:=|\)\s*!\s*\[|:=\s*Matrix\(\s*[A-Za-z]",
        comment=rf"//[^\n]*|{_C_COMMENT}",
        assignment=":=",
        is_free_form=True,
        operators={
            **ARITHMETIC,
            "mod": (PRODUCT, "mod"),
            "div": (PRODUCT, "floor"),
            "!": (POWER + 5, "apply to"),
        },
    ),
    System(
        name="maple",
        extensions="mpl mw maple",
        prompt=r">(?= )",
        evidence=r"<\s*<|:=\s*(?:<|Matrix\()|\bwith\(|\brestart\b",
        assignment=":=",
        ends=";:",
        is_free_form=True,
        operators={**WITH_STARS, "mod": (5, "mod")},
        constants={**_I, "Pi": "pi"},
        printed_digits=10,
    ),
    System(
        name="pari",
        extensions="gp",
        prompt=r"\?(?= )|(?:\([0-9:]+\) )?gp >",
        output=r"%[0-9]+ +=",
        evidence=r"\bMod\(|^[ \t]*\\\\|\]~|^[ \t]*%[0-9]+ +=",
        comment=rf"\\\\[^\n]*|{_C_COMMENT}",
        brackets=Brackets.ROWS,
        operators={**ARITHMETIC, "%": (PRODUCT, "mod"), "\\": (PRODUCT, "floor")},
        constants={**_I, "Pi": "pi"},
    ),
    System(
        name="julia",
        extensions="jl",
        prompt=r"julia>",
        evidence=r"(?<![A-Za-z_])im\b(?!\()|[0-9]\s*;;\s*[-0-9]|@(?:variables|syms)|^#=$"
        r"|^[ \t]*using |[,;][^\[\]\n]*\] +\[|\A(?!(?s:.*)\[\s*\[)(?s:.*)[0-9)] ?// ?[-0-9(]"
        r"|\b(?:ZZ|QQ|GF\([0-9]+\)|Any|Bool|(?:Big|U)?(?:Int|Float)[0-9]*|ComplexF[0-9]+)\["
        r"|\b(?:Rational|Complex)[{\[]|matrix\(\w+(?:\([0-9]+\))?, *\[[^\[\],]*;",
        comment=rf"\#=.*?=\#|{_PYTHON_COMMENT}",
        brackets=Brackets.JULIA,
        operators={**_DOTTED, "//": (TIGHT, "/"), ".//": (TIGHT, "/")},
        has_coefficients=True,
        has_real_roots=True,
        number=_number("[eEf]"),
        constants={"im": "I", **_PI, "π": "pi", "ℯ": _E},
        printed_digits=6,
    ),
    System(
        name="sage",
        extensions="sage",
        prompt=r"sage:|\.{4}:",
        evidence=r"\bMatrixSpace\(|\.<\w+(?:, *\w+)*>|\bvar\(|\bcolumn_matrix\(|\bZmod\("
        r"|[mM]atrix\(\s*(?:GF\(|QQ|ZZ|SR|RDF|AA)",
        comment=_PYTHON_COMMENT,
        operators=_PYTHON,
        imaginary_suffixes="jJ",
        constants={**_I, "i": "I", **_PI, "e": _E},
        first_index=0,
    ),
    System(
        name="python",
        extensions="py ipynb",
        prompt=r">>>|In \[[0-9]+\]:|\.{3}:|\.\.\.(?= +\S)",
        output=r"Out ?\[[0-9]+\]:",
        evidence=r"\b(?:np|numpy|sympy|sp|torch)\.|^[ \t]*(?:import|from) |\barray\(|\bsymbols\(",
        comment=_PYTHON_COMMENT,
        operators={**_PYTHON, "^": (POWER, "xor")},
        imaginary_suffixes="jJ",
        constants={**_I, **_PI, "E": _E},
        first_index=0,
        printed_digits=8,
        prints_decimals=True,
    ),
    System(
        name="matlab",
        extensions="m",
        prompt=r">>(?!>)|octave(?::[0-9]+)?>",
        evidence=r"^[ \t]*(?:syms|clear|clc|format)\b|nthroot|^[ \t]*%(?![0-9])|^#\{$|; *%"
        r"|\b(?:zeros|ones|eye|sym)\(|\]\.?'|\w\.'\s*;|\breshape\(\[",
        # A block has its marks alone on their lines. One that is left over is out of place.
        comment=r"[%\#]\{[ \t]*\n.*?^[ \t]*[%\#]\}[ \t]*$|[%\#](?![{}][ \t]*$)[^\n]*",
        spacing=_DOTS,
        ends=";,",
        brackets=Brackets.MATLAB,
        operators={**_DOTTED, ".^": (POWER, "each ^")},
        has_left_powers=True,
        has_real_roots=True,
        number=_number("[eEdD]"),
        imaginary_suffixes="ijIJ",
        constants={"i": "I", "j": "I", **_I, **_PI},
        printed_digits=4,
        prints_decimals=True,
    ),
]

# Without evidence, what the systems agree on is read, and what they differ on is doubted.
UNKNOWN = System(
    name="code",
    output=r"Out ?\[[0-9]+\]:?=?|\(%o[0-9]+\)",
    is_guessed=True,
    spacing=_DOTS,
    comment=_PYTHON_COMMENT
    + r"|(?:^|(?<=\s))%(?![ \t]*[0-9]+[ \t]*;?$)[^\n]*|(?:^|(?<=^ )|(?<=^  ))//[^\n]*",
    assignment=":?=(?!=)",
    ends=";$",
    brackets=Brackets.ANY,
    operators={**WITH_STARS, **_EACH, "%": (PRODUCT, "mod"), "mod": (5, "mod")},
    number=_number(r"(?:[eEdD]|\*\^)"),
    imaginary_suffixes="ijIJ",
    constants={"i": "I", "j": "I", **_I, **_PI, "Pi": "pi"},
    first_index=-1,
)

BY_NAME = {system.name: system for system in (*SYSTEMS, UNKNOWN)}
BY_NAME |= {
    alias: BY_NAME[name]
    for name, aliases in {
        "python": "numpy sympy galois",
        "matlab": "octave",
        "pari": "gp",
        "julia": "oscar",
        "sage": "sagemath",
        "mathematica": "wolfram",
    }.items()
    for alias in aliases.split()
}

_PROSE = re.compile(r"(?:(?<=^[#%])|(?<=\s[#%])) .*", re.MULTILINE)  # within a comment
_HEAD = 20_000  # characters that are searched


def recognised(text: str, extension: str) -> tuple[System, str]:
    """Return the system that some code is in, and the evidence for it."""
    head = text[:_HEAD]
    by_prompt = _by_prompt(head)
    by_extension = [system for system in SYSTEMS if extension in system.extensions.split()]
    choices, reason = (by_prompt, "its prompt") if by_prompt else (by_extension, "its extension")
    if len(choices) == 1:
        return choices[0], reason
    code = _PROSE.sub("", head)
    for system in choices or SYSTEMS:
        if re.search(system.evidence, code, re.MULTILINE):
            return system, "its syntax"
    if choices:
        return choices[0 if by_prompt else -1], reason
    return UNKNOWN, "its brackets, which several systems share"


def _by_prompt(head: str) -> list[System]:
    """Return the systems whose prompt is there. Dots prove nothing, and GAP goes on with >."""
    for excluded in "[>.]", "[.]":
        start = rf"(?m)^[ \t]*+(?!{excluded}(?!>))"
        if found := [each for each in SYSTEMS if re.search(rf"{start}(?:{each.prompt})", head)]:
            return found
    return []
