"""A document is a few kinds of paragraph, which are written as text, Markdown, HTML or LaTeX."""

from jordan_fast._results.output.document.html import as_html, as_page
from jordan_fast._results.output.document.latex import as_latex
from jordan_fast._results.output.document.markdown import as_markdown
from jordan_fast._results.output.document.page import as_typeset_page
from jordan_fast._results.output.document.parts import (
    Display,
    Dots,
    Equation,
    Grid,
    Heading,
    Math,
    Part,
    Reduction,
    RowStep,
    Sentence,
    Table,
    grid,
    joined,
    math,
)
from jordan_fast._results.output.document.text import as_text

__all__ = [
    "Display",
    "Dots",
    "Equation",
    "Grid",
    "Heading",
    "Math",
    "Part",
    "Reduction",
    "RowStep",
    "Sentence",
    "Table",
    "as_html",
    "as_latex",
    "as_markdown",
    "as_page",
    "as_text",
    "as_typeset_page",
    "grid",
    "joined",
    "math",
]
