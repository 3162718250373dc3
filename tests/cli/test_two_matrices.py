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
}


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for name, rows in MATRICES.items():
        (tmp_path / name).write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    return lambda line: (command.main(line.split()), *capsys.readouterr())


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
    ],
)
def test_the_result_is_printed_and_saved(run, line, function, flags, options):
    wanted = function(*(MATRICES[name] for name in line.split()[1:]), **options)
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
    ("line", "reason"),
    [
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
