"""Sheets as they come out of TeX, of the Markdown readers of GitHub and Jekyll, and as HTML."""

import html
import re
import shutil
import string
import subprocess
import sys
from functools import cache
from xml.etree import ElementTree

import pytest

import jordan_fast as jf
from jordan_fast._notation import tex
from jordan_fast._results.output import document
from jordan_fast._teaching.examples import PAPER_EXAMPLE

TITLE = r"<b>Übung</b> $x$ 50% {{ a }} {% b %} \input{c} *d* _e_ [f](g) &amp; #1 `h` a|b -- ~^"
SHOWS = ("questions", "answers", "solutions")
GUEST = "\\documentclass[12pt]{article}\\usepackage{amsmath}\\begin{document}\n%s\\end{document}\n"


def needs(*programs):
    missing = [name for name in programs if not shutil.which(name)]
    return pytest.mark.skipif(bool(missing), reason=f"needs {missing}")


def run(*command, text=None, folder=None):
    done = subprocess.run(command, input=text, cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    return done.stdout


@cache
def sheet(name):
    small = [
        jf.random_matrix({2: [2, 1], "1/2": [1]}, seed=1),
        jf.random_matrix({"x^2 - 3": [1], 1 + 2j: [1]}, seed=1),
        [["a", 1], [1, "tau_m"]],
    ]
    wide = [
        PAPER_EXAMPLE,
        [],
        [[10**120, 1], [2, 3]],
        jf.random_matrix({"x^5 - x - 1": [1]}, seed=1),
    ]
    if name == "wide":
        return jf.worksheet(wide, title="w" * 200)
    options = {"method": name, "detail": "full", "then": "exp", "parameters": "a tau_m"}
    return jf.worksheet(small, title=TITLE, **options)


SHEETS = ("kernels", "paper", "wide")


def compiled(source, folder):
    (folder / "sheet.tex").write_text(source, encoding="utf-8")
    run("pdflatex", "-interaction=batchmode", "-halt-on-error", "sheet.tex", folder=folder)
    return (folder / "sheet.log").read_text(encoding="latin-1")


@needs("pdflatex")
@pytest.mark.parametrize("name", SHEETS)
@pytest.mark.parametrize("fragment", [False, True])
def test_no_line_is_overfull(name, fragment, tmp_path):
    source = sheet(name).to_latex(show="solutions", fragment=fragment)
    log = compiled(GUEST % source if fragment else source, tmp_path)
    assert re.findall(r"Overfull.*|Missing character.*", log) == []


@needs("pdflatex", "pdftotext")
def test_tex_prints_a_title(tmp_path):
    signs = re.sub("[_^~`']", "", string.punctuation)  # the others are drawn, or are accents
    compiled(jf.worksheet([[[1]]], title=f"{signs} -- \\input{{x}} λ ℝ 東").to_latex(), tmp_path)
    printed = "".join(run("pdftotext", "sheet.pdf", "-", folder=tmp_path).split())
    assert printed.startswith(f"{signs}--\\input{{x}}λR[U+6771]")


def test_a_fragment_has_no_preamble():
    for source in (sheet("paper"), sheet("paper").solutions[0]):
        fragment = source.to_latex(fragment=True)
        assert not re.search(r"\\(documentclass|usepackage|newcommand|begin\{document)", fragment)
        assert r"\begin{array}" in fragment


@pytest.mark.parametrize("room", [3, 6, 12, 100])
@pytest.mark.parametrize(
    "formula",
    [
        r"{x^{2} - 3 x + \frac{a + b}{c - d}} = {\left(x - 1\right)}^{2} {\left(x + 2\right)}",
        r"a = \left(b + c + d + e\right) f, g = \left(h + i + j + k\right) l, m = 0",
        r"v_{1} = \left(1, -2, \sqrt{a + b}, e^{-t + 1}\right)",
        r"{\left(a + b + c + d + e\right)}^{k - 1} \lambda t",
    ],
)
def test_a_formula_is_cut_without_loss(formula, room):
    def signs(latex):
        return re.sub(r"\\left|\\right|[{} ]", "", latex)

    parts = tex.split(formula, room)
    assert signs("".join(parts)) == signs(formula)
    assert (len(parts) == 1) == (room == 100) or room == 12
    for part in parts:
        assert part
        assert part.count("{") == part.count("}")
        assert part.count(r"\left") == part.count(r"\right")
    for argument in re.findall(r"\\frac\{.*?\}\{.*?\}|\\sqrt\{.*?\}|\^\{.*?\}", formula):
        assert any(argument in part for part in parts)


def test_a_wide_matrix_keeps_every_entry_in_its_row():
    rows = [[1000 * (i + 1) + j for j in range(30)] for i in range(3)]
    source = document.as_latex([document.Equation(document.math("M"), document.grid(rows))])
    found = [[], [], []]
    arrays = re.findall(r"\{r+\}(.*?)\\end", source, re.DOTALL)
    for array in arrays:
        for row, line in zip(found, array.split("\\\\"), strict=True):
            row += map(int, re.findall(r"\d+", line))
    assert len(arrays) > 1
    assert found == rows


READERS = [
    pytest.param(["cmark-gfm", "--unsafe", "-e", "table"], marks=needs("cmark-gfm"), id="GitHub"),
    pytest.param(["kramdown", "-i", "GFM"], marks=needs("kramdown"), id="Jekyll"),
]


@pytest.mark.parametrize("reader", READERS)
def test_markdown_survives(reader):
    source = "\n".join(sheet(name).to_markdown(show="solutions") for name in SHEETS)
    page = run(*reader, text=source)
    title = re.search("<h1.*?>(.*)</h1>", page)[1]
    assert html.unescape(re.sub("</?span>", "", title)) == TITLE
    assert not re.search("<(em|strong|a|ul|ol|code|b)\\b", page)
    assert page.count("<table>") == len(re.findall(r"^\| --- ", source, re.MULTILINE)) > 0
    page = html.unescape(page)
    formulas = set(re.findall(r"\$([^$]+)\$", source.replace("$$", "$")))
    assert [own for own in formulas if own.strip() not in page] == []


@pytest.mark.parametrize("name", SHEETS)
def test_markdown_has_nothing_for_liquid_or_for_escapes(name):
    source = sheet(name).to_markdown(show="solutions")
    assert re.findall(rf"\{{[{{%]|\\[{re.escape(string.punctuation)}]", source) == []


def test_markdown_has_no_macro_that_github_refuses():
    source = jf.explain([["sin(a)"]], parameters="a").to_markdown()
    assert r"\mathrm{sin}" in source
    assert "operatorname" not in source


@pytest.mark.parametrize(
    ("entry", "latex"),
    [
        ("1/(a - 1)", r"\frac{1}{a - 1}"),
        ("(a + 1)/(2*a - 2)", r"\frac{a + 1}{2 \left(a - 1\right)}"),
    ],
)
def test_a_fraction_has_no_needless_brackets(entry, latex):
    assert latex in jf.worksheet([[[entry]]], parameters="a").to_latex()


@pytest.mark.parametrize("name", SHEETS)
def test_html_is_typeset_and_stands_alone(name):
    page = sheet(name).to_html(show="solutions")
    body = ElementTree.fromstring(page[page.index("<body>") : -8].replace("<wbr>", ""))
    assert body.find("h1").text == sheet(name).title
    assert not re.search(r"<script|<link|<pre|src=|href=|url\(|@import|https?:", page)
    assert body.find(".//mtable") is not None
    leaves = {own.text for formula in body.iter("math") for own in formula.iter() if own.text}
    assert [text for text in leaves if re.search(r"[\\&^_]", text)] == []
    for script in (*body.iter("msub"), *body.iter("msup"), *body.iter("mfrac")):
        assert len(script) == 2


def test_html_needs_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "latex2mathml", None)
    with pytest.raises(jf.MissingExtraError, match=r"\[html\]"):
        jf.explain([[1]]).to_html()


@pytest.mark.parametrize("write", ["to_latex", "to_markdown", "to_html"])
def test_each_show_gives_away_no_more_than_it_says(write):
    made = jf.worksheet([[[1000, 234], [234, 1000]], [[1]]], method="kernels")
    questions, answers, solutions = (getattr(made, write)(show=show) for show in SHOWS)
    assert getattr(made, write)() == questions
    assert all("1000" in own and "Problem 2" in own for own in (questions, answers, solutions))
    assert ["1234" in own for own in (questions, answers, solutions)] == [False, True, True]
    assert ["polynomial" in own for own in (questions, answers, solutions)] == [False, False, True]
    with pytest.raises(jf.InputError, match="show="):
        getattr(made, write)(show="all")


def test_a_sheet_passes_its_options_on():
    options = {"method": "kernels", "detail": "full", "then": "power", "modulus": 7}
    made = jf.worksheet(iter([[[5, 4], [-1, 1]]]), **options)
    assert str(made.solutions[0]) == str(jf.explain([[5, 4], [-1, 1]], **options))
    assert "modulo 7" in str(made)
    assert "A^k" in str(made)


@pytest.mark.parametrize(
    ("matrices", "options", "words"),
    [
        ([[1, 2], [3, 4]], {}, "list of matrices"),
        ([], {}, "empty"),
        ([[[1]], [[1, 2]]], {}, r"matrices\[1\]"),
        ([[[1]]], {"title": 3}, "title="),
        ([[[1]]], {"title": "a\x1b[2J"}, "title="),
        ([[[1]]], {"detail": "most"}, "detail="),
    ],
)
def test_what_a_sheet_refuses(matrices, options, words):
    with pytest.raises(jf.InputError, match=words):
        jf.worksheet(matrices, **options)
