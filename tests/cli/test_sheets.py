"""The command's worksheets are those of `worksheet`."""

import sys
from pathlib import Path

import pytest

import jordan_fast as jf
from jordan_fast._cli import command

A = [[5, 4], [-1, 1]]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("A.csv").write_text("5,4\n-1,1\n")


@pytest.mark.parametrize("show", ["questions", "answers", "solutions"])
@pytest.mark.parametrize(
    ("ending", "write"), {"tex": "latex", "md": "markdown", "html": "html"}.items()
)
def test_files_and_then_blocks(show, ending, write):
    words = ["A.csv", "--worksheet", "--blocks", "-1:2,1;1/2:1", "--blocks", "x^2 + 1: 1", "A.csv"]
    words += ["--seed", "4", "--show", show, "--title", "T", "--method", "kernels"]
    assert command.main([*words, "--detail", "full", "--then", "exp", "-o", f"s.{ending}"]) == 0
    first = jf.random_matrix({-1: [2, 1], "1/2": 1}, seed=4)
    matrices = [A, A, first, jf.random_matrix({1j: 1}, seed=5)]
    sheet = jf.worksheet(matrices, title="T", method="kernels", detail="full", then="exp")
    assert Path(f"s.{ending}").read_text("utf-8") == getattr(sheet, f"to_{write}")(show=show)


def test_the_seed_is_fixed(capsys):
    assert command.main(["--worksheet", "--blocks", "2: 3"]) == 0
    assert capsys.readouterr().out == f"{jf.worksheet([jf.random_matrix({2: 3}, seed=1)])}\n"


def test_one_solution(monkeypatch, capsys):
    worked = jf.explain(A, detail="full")
    words = ["A.csv", "--explain", "--detail", "full", "--format"]
    assert command.main([*words, "latex", "--fragment"]) == command.main([*words, "html"]) == 0
    assert capsys.readouterr().out == worked.to_latex(fragment=True) + worked.to_html()
    monkeypatch.setitem(sys.modules, "latex2mathml", None)
    assert command.main([*words, "html"]) == 0
    page, warning = capsys.readouterr()
    assert "<pre>" in page
    assert "not typeset" in warning


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("A.csv --show answers", "add --worksheet"),
        ("A.csv --detail full", "add --explain"),
        ("A.csv --worksheet --fragment", "for LaTeX"),
        ("A.csv --worksheet --seed 2", "--blocks"),
        ("A.csv --worksheet -o s.json", "--worksheet works"),
        ("A.csv --worksheet --form real", "--worksheet works"),
        ("A.csv --worksheet --plot s.png", "no plot"),
        ("A.csv --worksheet --format text -o A.csv", "it is the input"),
        ("A.csv none.csv --worksheet", "none.csv"),
        ("--worksheet --blocks a:2 --parameters a", "no parameters"),
        ("A.csv --worksheet -o s.pdf", "use .tex"),
        ("--worksheet --blocks 2", "as in"),
        ("--worksheet --blocks 2:0", "as in"),
        ("--worksheet --blocks 2:41", "limited to 40"),
        ("--worksheet --blocks pi:1", "algebraic"),
        ("--worksheet --blocks 2:2 --modulus 5", "rational"),
    ],
)
def test_refusals(words, message, capsys):
    assert command.main(words.split()) == 2
    assert message in capsys.readouterr().err
