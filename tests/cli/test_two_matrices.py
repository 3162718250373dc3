"""The command answers the questions about several matrices as the library does."""

import json

import pytest

import jordan_fast as jf
from jordan_fast._cli import command

MATRICES = {
    "wide": [[1, 0, 2], [0, 1, 1]],
    "other": [[3, 1, 2], [1, 1, 1]],
    "root": [[0, 2], [1, 0]],
    "unit": [[1, 2], [1, 1]],
    "flat": [[2, 2], [0, 0]],
    "turn": [[0, -1], [1, 0]],
    "upper": [[1, 3], [0, 4]],
    "input": [[1], [0]],
    "output": [[1, 1]],
}


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for name, rows in MATRICES.items():
        (tmp_path / name).write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    return lambda line: (command.main(line.split()), *capsys.readouterr())


def of_two_lists(*each, **options):
    return jf.intertwiners(each[:2], each[2:], **options)


@pytest.mark.parametrize(("flags", "options"), [("", {}), ("--modulus 5", {"modulus": 5})])
@pytest.mark.parametrize(
    ("line", "function"),
    [
        ("--kronecker wide other", jf.kronecker_form),
        (
            "--polynomial wide other wide",
            lambda *each, **options: jf.polynomial_form(each, **options),
        ),
        (
            "--polynomial root unit flat",
            lambda *each, **options: jf.polynomial_form(each, **options),
        ),
        ("--joint root unit root", lambda *each, **options: jf.joint_form(each, **options)),
        ("--intertwiners root unit", jf.intertwiners),
        ("--centralizer flat", jf.centralizer),
        (
            "--centralizer --lists flat root",
            lambda *each, **options: jf.centralizer(each, **options),
        ),
        ("--intertwiners --lists root unit root unit", of_two_lists),
    ],
)
def test_the_result_is_printed_and_saved(run, line, function, flags, options):
    wanted = function(*(MATRICES[name] for name in line.split() if name in MATRICES), **options)
    status, out, err = run(f"{line} {flags}")
    assert (status, err, out.startswith(repr(wanted))) == (0, "", True)
    assert run(f"{line} {flags} -o result.json") == (0, "", "")
    assert jf.load("result.json") == wanted
    for style, mark in [("latex", "\\begin{document}"), ("html", "<p"), ("markdown", "(proved)")]:
        assert mark in run(f"{line} {flags} --format {style}")[1]


def test_the_drazin_inverse_is_a_matrix_that_reads_back(run):
    assert run("--drazin flat -o X.csv") == (0, "", "")
    assert jf.read_matrix("X.csv") == jf.drazin_inverse(MATRICES["flat"])
    assert json.loads(run("--drazin flat --format json")[1]) == [["1/2", "1/2"], ["0", "0"]]
    assert "[1/2  1/2]" in run("--drazin flat")[1]


@pytest.mark.parametrize(
    ("line", "answer", "words"),
    [
        ("--roots 2 upper", {"total": 4, "roots": [[["1", "1"], ["0", "2"]]]}, "There are 4"),
        ("--roots 2 --real --count 9 root", {"total": 0, "roots": []}, "There is none"),
        ("--roots 2 --count 0 --modulus 7 upper", {"total": 4, "roots": []}, "GF(7)"),
        ("--real-logarithm turn", [["0", "-pi/2"], ["pi/2", "0"]], "exp(X) = A"),
        ("--order turn", 4, "(proved): 4"),
        ("--order upper", None, "no k > 0"),
        ("--order upper --modulus 2305843009213693951 --factors 3,61", 61, ": 61"),
        ("--real-logarithm root", None, "no real X"),
        ("--realization upper input output", [[["1"]]] * 3, "of size 1"),
        ("--similarity --lists root unit root unit", [["1", "0"], ["0", "1"]], "for every k"),
        ("--similarity root unit", None, "no invertible S"),
    ],
)
def test_an_answer_that_is_no_result(run, line, answer, words):
    assert json.loads(run(f"{line} --format json")[1]) == answer
    for style in "text", "markdown", "latex", "html":
        status, out, err = run(f"{line} --format {style}")
        assert (status, err, "(proved)" in out) == (0, "", True)
    assert words in run(line)[1]


@pytest.mark.parametrize(
    ("entry", "option"),
    [("3", "--modulus 7"), ("z", "--field 4"), ("a", "--parameters a"), ("I", "")],
)
@pytest.mark.parametrize("line", ["--drazin", "--roots 2", "--similarity A", "--realization A A"])
def test_bare_matrices_are_written_over_every_field(run, tmp_path, line, entry, option):
    (tmp_path / "A").write_text(f"{entry}^2, 1\n0, 1\n")
    for style in "text", "markdown", "latex", "html", "json", "csv":
        status, out, err = run(f"{line} A {option} --format {style}")
        assert (status, err) == (0, "")
        assert style in ("json", "csv") or "(proved" in out


def test_a_closed_form_reads_back(run):
    assert run("--roots 2 root -o X.csv") == (0, "", "")
    assert jf.read_matrix("X.csv") ** 2 == jf.read_matrix("root")
    assert run("--realization upper input output --format csv")[1] == "# A\n1\n# B\n1\n# C\n1\n"


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("--roots 0 root", "1 or more"),
        ("--roots 2 --count -1 root", "whole number"),
        ("--factors 3 root", "add --order"),
        ("--order --factors 3;5 root", "whole numbers"),
        ("--order root -o k.csv", "use .json"),
        ("--real root", "add --roots K"),
        ("--lists root unit", "--lists is for"),
        ("--similarity --lists root unit root", "as many B"),
        ("--realization root input", "three files"),
        ("--realization root output input", "C: "),
        ("--real-logarithm root -o X.csv", "no real X"),
        ("--kronecker wide", "needs two files"),
        ("--kronecker wide root", "A is 2 x 3 and B is 2 x 2"),
        ("--kronecker - -", "standard input holds one matrix"),
        ("--polynomial wide root", "is 2 x 3 and"),
        ("--joint root flat", "do not commute"),
        ("--joint root --form real", "takes no --form"),
        ("--centralizer root -o X.csv", "use .json"),
        ("--drazin wide", "square"),
    ],
)
def test_bad_input(run, line, reason):
    status, out, err = run(line)
    assert (status, out, reason in err) == (2, "", True)
