"""A document as Markdown that notebooks, GitHub and Jekyll all read in the same way.

GitHub and Jekyll read the Markdown before the mathematics, and Jekyll reads Liquid's templates
before either. So a formula is written without anything that these would take for their own.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from jordan_fast._results.output.document import layout
from jordan_fast._results.output.document.parts import Heading, Part, Sentence, Table
from jordan_fast._results.output.document.pieces import Prose, runs

_COLUMN = 45.0  # ems
_RESPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        # Markdown drops a backslash before punctuation.
        (r"\\\\(\[3pt\])?", r"\\cr "),
        (r"\\[,;: ]", r"\\mkern3mu "),
        (r"\\!", ""),
        (r"\\\{", r"\\lbrace "),
        (r"\\\}", r"\\rbrace "),
        # These would start emphasis, a table, a tag, a link, a quotation or a dash.
        (r"(?<![A-Za-z])_", " _ "),
        (r"\*", r"\\ast "),
        (r"(?<!r)\||\|(?!r)", r"\\vert "),  # but for the bar among an array's columns
        (r"<", r"\\lt "),
        (r">", r"\\gt "),
        (r"\](?=[(\[])", "]{}"),
        (r"'", r"^{\\prime}"),
        (r"-(?=-)", "- "),
        (r"\\operatorname(\{\w+\})", r"\\mathop{\\mathrm\1}"),  # which GitHub refuses
        # Liquid's tags, and kramdown's attributes
        (r"\{(?=[{%:])", "{ "),
        (r"\s+", " "),
    )
]


def as_markdown(parts: Sequence[Part], title: str = "") -> str:
    head = [f"# {_escaped(title)}"] if title else []
    return "\n\n".join([*head, *(block for part in parts for block in _blocks(part))]) + "\n"


def _blocks(part: Part) -> Iterator[str]:
    if isinstance(part, Heading):
        margin = f"{_escaped(part.margin)} · " if part.margin else ""
        yield f"{'#' * (part.level + 2)} {margin}{_prose(part)}"
    elif isinstance(part, Sentence):
        yield _prose(part)
    elif isinstance(part, Table):
        header, *rows = (" | ".join(map(_prose, row)) for row in (part.header, *part.rows))
        rule = " | ".join(["---"] * len(part.header))
        yield "\n".join(f"| {line} |" for line in (header, rule, *rows))
    else:
        for line in layout.lines(part, _COLUMN):
            if isinstance(line, Sentence):
                yield _prose(line)
            else:  # a line that starts with a sign would be a list's item
                yield "$$\n" + re.sub("^(?=[-+=] )", "{}", _formula(line)) + "\n$$"


def _prose(prose: Prose) -> str:
    text = "".join(
        _escaped(run) if isinstance(run, str) else f"${_formula(run.latex)}$" for run in runs(prose)
    )
    return re.sub(r"(?<=^\d)[.)](?= )|^[-+:](?= )", _entity, text)


def _formula(latex: str) -> str:
    for pattern, replacement in _RESPELLINGS:
        latex = pattern.sub(replacement, latex)
    return latex.strip()


def _escaped(text: str) -> str:
    """Write what any of the readers would act on as an entity, which all of them leave as text."""
    return re.sub(r"""[\\`*_{}\[\]<>&#|~$"@]|-(?=-)|\.(?=\.)|(?<=www)\.|:(?=\S)""", _entity, text)


def _entity(match: re.Match[str]) -> str:
    entity = f"&#{ord(match[0])};"
    # MathJax looks for its delimiters in the finished page, but not across elements.
    return f"<span>{entity}</span>" if match[0] in "$\\@" else entity
