"""Each system has a table: how it is recognised, and what its comments, signs and names mean."""

from __future__ import annotations

import re
from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

RANGE, SUM, PRODUCT, TIGHT, SIGN, POWER = range(10, 70, 10)  # how strongly operators bind

Operators = Mapping[str, tuple[int, str]]  # the strength and the operation of each sign

_COMMON: Operators = {
    "+": (SUM, "+"),
    "-": (SUM, "-"),
    "/": (PRODUCT, "/"),
    "^": (POWER, "^"),
    **dict.fromkeys("*·⋅×", (PRODUCT, "*")),
}
_STARS: Operators = {**_COMMON, "**": (POWER, "^")}
_PYTHON: Operators = {**_STARS, "%": (PRODUCT, "mod"), "//": (PRODUCT, "floor")}
_EACH: Operators = {".*": (PRODUCT, "*"), "./": (PRODUCT, "/")}
_DOTTED: Operators = {**_COMMON, **_EACH, ":": (RANGE, ":")}
_NEVER = "(?!)"
_C_COMMENT = r"/\*.*?\*/"


class Brackets(Enum):
    """This says what square brackets hold."""

    LISTS = auto()  # items between commas
    ROWS = auto()  # also rows between semicolons, as in PARI
    MATLAB = auto()  # also entries between spaces, and every new line starts a row
    JULIA = auto()  # the same, but a list is a column, and a line may go on after a comma
    ANY = auto()  # whichever of these fits


class System(NamedTuple):
    name: str
    extensions: str = ""
    prompt: str = _NEVER  # before each line that was typed
    output: str = _NEVER  # before a result
    evidence: str = _NEVER  # syntax that tells it from those after it in SYSTEMS
    comment: str = r"\#[^\n]*"
    assignment: str = "=(?!=)"
    ends: str = ";"
    is_free_form: bool = False  # an expression goes on past the end of a line
    brackets: Brackets = Brackets.LISTS
    operators: Operators = _COMMON
    has_left_powers: bool = False  # 2^3^2 is 64
    has_coefficients: bool = False  # 1/2x is 1/(2x)
    has_real_roots: bool = False  # cbrt(-8) is -2
    has_real_powers: bool = False  # so is (-8)^(1/3)
    exponents: str = "[eE]"
    imaginary_suffixes: str = ""
    constants: Mapping[str, str] = {}
    first_index: int = 1
    printed_digits: int = 0  # to which it rounds what it prints, if that could pass for exact
    prints_decimals: bool = False  # it counts those digits from the point


_I, _PI, _E = {"I": "I"}, {"pi": "pi"}, "exp(1)"

SYSTEMS = [
    System(
        "macaulay2",
        "m2",
        r"i[0-9]+ :",
        r"o[0-9]+ =",
        r"\bmatrix\s*\{|\bZZ/[0-9]|^o[0-9]+ = ",
        r"--[^\n]*|-\*.*?\*-",
        has_left_powers=True,
        constants={"ii": "I", **_PI},
        first_index=0,
        printed_digits=6,
    ),
    System(
        "mathematica",
        "wl wls nb m",
        r"In\[[0-9]+\]:=",
        r"Out\[[0-9]+\](?://\w+)?=",
        r"\{\s*\{|\\\[[A-Z]|\(\*|\b(?:Sqrt|MatrixForm)\[",
        r"\(\*.*?\*\)",
        ":?=(?!=)",
        operators={**_COMMON, "//": (1, "apply")},
        exponents=r"(?:\*\^|(?<=\.[0-9])[eE])",
        constants={**_I, "Pi": "pi", "E": _E, "Degree": "(pi/180)"},
        printed_digits=6,
    ),
    System(
        "r",
        "r rmd",
        r"R?>(?= |$)",
        evidence=r"<-|\bc\s*\(|%%(?!Matrix)|matrix\(\s*(?:data\s*=\s*)?-?[0-9]+:|\bbyrow\b",
        assignment="<<?-|=(?!=)",
        operators={**_STARS, "%%": (TIGHT, "mod"), "%/%": (TIGHT, "floor"), ":": (TIGHT + 5, ":")},
        imaginary_suffixes="i",
        constants={**_PI, "T": "1", "F": "0"},
        printed_digits=7,
    ),
    System(
        "maxima",
        "mac wxm max",
        r"\(%i[0-9]+\)",
        r"\(%o[0-9]+\)",
        r"(?<![\w)\]] )%(?:i|pi|e|phi)\b|\)\$|^\s*\w+\s*:\s*matrix\s*\(",
        _C_COMMENT,
        ":(?![=:])",
        ";$",
        is_free_form=True,
        operators=_STARS,
        has_real_powers=True,
        exponents="[eEdDbB]",
        constants={"%i": "I", "%pi": "pi", "%e": _E, "%phi": "((1+sqrt(5))/2)"},
    ),
    System(
        "gap",
        "g gap gi",
        r"gap>",
        evidence=r"\b(?:Z|E|ER|One|ZmodpZObj|ZmodnZObj|TransposedMat)\(|:=.*;;\s*$",
        assignment=":?=",
        is_free_form=True,
        operators={**_COMMON, "mod": (PRODUCT, "mod")},
    ),
    System(
        "magma",
        "magma mgm mag m",
        r">(?= )",
        evidence=r":=\s*(?:GF|FiniteField|Rationals|Integers|QuadraticField|CyclotomicField)\("
        r"|<\w+>\s*:=|\)\s*!\s*\[|:=\s*Matrix\(\s*[A-Za-z]",
        comment=rf"//[^\n]*|{_C_COMMENT}",
        assignment=":=",
        is_free_form=True,
        operators={
            **_COMMON,
            "mod": (PRODUCT, "mod"),
            "div": (PRODUCT, "floor"),
            "!": (POWER + 5, "apply to"),
        },
    ),
    System(
        "maple",
        "mpl mw maple",
        r">(?= )",
        evidence=r"<\s*<|:=\s*(?:<|Matrix\()|\bwith\(|\brestart\b",
        assignment=":=",
        ends=";:",
        is_free_form=True,
        operators={**_STARS, "mod": (5, "mod")},
        constants={**_I, "Pi": "pi"},
        printed_digits=10,
    ),
    System(
        "pari",
        "gp",
        r"\?(?= )|(?:\([0-9:]+\) )?gp >",
        r"%[0-9]+ +=",
        r"\bMod\(|^\s*\\\\|\]~|^\s*%[0-9]+ +=",
        rf"\\\\[^\n]*|{_C_COMMENT}",
        brackets=Brackets.ROWS,
        operators={**_COMMON, "%": (PRODUCT, "mod"), "\\": (PRODUCT, "floor")},
        constants={**_I, "Pi": "pi"},
    ),
    System(
        "julia",
        "jl",
        r"julia>",
        evidence=r"(?<![A-Za-z_])im\b(?!\()|[0-9]\s*;;\s*[-0-9]|@(?:variables|syms)|^\s*using "
        r"|[,;][^\[\]\n]*\] +\[|\A(?!(?s:.*)\[\s*\[)(?s:.*)[0-9)] ?// ?[-0-9(]"
        r"|\b(?:ZZ|QQ|GF\([0-9]+\)|Any|Bool|(?:Big|U)?(?:Int|Float)[0-9]*|ComplexF[0-9]+)\["
        r"|\b(?:Rational|Complex)[{\[]|matrix\(\w+(?:\([0-9]+\))?, *\[[^\[\],]*;",
        comment=r"\#=.*?=\#|\#[^\n]*",
        brackets=Brackets.JULIA,
        operators={**_DOTTED, "//": (TIGHT, "/"), ".//": (TIGHT, "/")},
        has_coefficients=True,
        has_real_roots=True,
        exponents="[eEf]",
        constants={"im": "I", **_PI, "π": "pi", "ℯ": _E},
        printed_digits=6,
    ),
    System(
        "sage",
        "sage",
        r"sage:|\.{4}:",
        evidence=r"\bMatrixSpace\(|\.<\w+(?:, *\w+)*>|\bvar\(|\bcolumn_matrix\(|\bZmod\("
        r"|[mM]atrix\(\s*(?:GF\(|QQ|ZZ|SR|RDF|AA)",
        operators=_PYTHON,
        imaginary_suffixes="jJ",
        constants={**_I, "i": "I", **_PI, "e": _E},
        first_index=0,
    ),
    System(
        "python",
        "py ipynb",
        r">>>|In \[[0-9]+\]:|\.{3}:|\.\.\.(?= +\S)",
        r"Out ?\[[0-9]+\]:",
        r"\b(?:np|numpy|sympy|sp|torch)\.|^\s*(?:import|from) |\barray\(|\bsymbols\(",
        operators={**_PYTHON, "^": (POWER, "xor")},
        imaginary_suffixes="jJ",
        constants={**_I, **_PI, "E": _E},
        first_index=0,
        printed_digits=8,
        prints_decimals=True,
    ),
    System(
        "matlab",
        "m",
        r">>(?!>)|octave(?::[0-9]+)?>",
        evidence=r"^\s*(?:syms|clear|clc|format)\b|nthroot|^\s*%(?![0-9])|; *%"
        r"|\b(?:zeros|ones|eye|sym)\(|\]\.?'|\w\.'\s*;|\breshape\(\[",
        comment=r"%\{.*?%\}|[%\#][^\n]*",
        ends=";,",
        brackets=Brackets.MATLAB,
        operators={**_DOTTED, ".^": (POWER, "each ^")},
        has_left_powers=True,
        has_real_roots=True,
        exponents="[eEdD]",
        imaginary_suffixes="ijIJ",
        constants={"i": "I", "j": "I", **_I, **_PI},
        printed_digits=4,
        prints_decimals=True,
    ),
]

# Without evidence, what the systems agree on is read, and what they differ on is doubted.
UNKNOWN = System(
    "code",
    output=r"Out ?\[[0-9]+\]:?=?|\(%o[0-9]+\)",
    comment=r"\#[^\n]*|(?:^|(?<=\s))%(?![ \t]*[0-9]+[ \t]*;?$)[^\n]*|^[ \t]*//[^\n]*",
    assignment=":?=(?!=)",
    ends=";$",
    brackets=Brackets.ANY,
    operators={**_STARS, **_EACH, "%": (PRODUCT, "mod"), "mod": (5, "mod")},
    exponents=r"(?:[eEdD]|\*\^)",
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
