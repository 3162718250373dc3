import io
import json
import os
import re
import subprocess
import sys

import pytest
import workloads
from planting import PAPER

import jordan_fast as jf
from jordan_fast._cli import command
from jordan_fast._results.output import document


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.StringIO(stdin))
        return command.main(arguments), *capsys.readouterr()

    return run


def test_the_example(run):
    status, out, err = run("--example")
    assert (status, err) == (0, "")
    assert "2           3, 1\n3           4, 2" in out
    assert jf.read_matrix(io.StringIO(out[out.index("P =") :])) == jf.jordan_form(PAPER).P


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([], "0.5 + 0.866025i"),
        (["--form", "rational"], "[0  -1]\n  [1   1]"),
        (["--form", "real"], "-sqrt(3)/2"),
        (["--form", "frobenius"], "F ="),
        (["--structure"], "2 roots of x^2 - x + 1"),
        (["--modulus", "2", "--threads", "1"], "z1 is a root of x^2 + x + 1"),
        (["--modulus", "3", "--explain"], "Step A.5"),
        (["--format", "latex"], "\\sqrt{3}"),
    ],
)
def test_options(run, options, expected):
    status, out, _ = run("-", *options, stdin="[0 -1; 1 1]")
    assert status == 0
    assert expected in out


def test_the_json_is_what_save_writes(run, tmp_path):
    jf.jordan_form(PAPER).save("saved.json")
    assert run("--example", "-o", "out.json") == (0, "", "")
    assert (
        run("--example", "--format", "json")[1]
        == (tmp_path / "saved.json").read_text()
        == (tmp_path / "out.json").read_text()
    )
    assert json.loads(run("--example", "--structure", "--format", "json")[1])["form"] == "structure"
    assert jf.read_matrix("out.json") == PAPER


@pytest.mark.parametrize("family", ["dense", "staircase", "digraph"])
def test_large_results_stay_readable(run, family):
    A, _ = workloads.make(family, 150)
    _, out, _ = run("-", stdin=str(A.tolist()))
    assert "-o result.json" in out
    assert max(map(len, out.splitlines())) < 160
    assert len(out.splitlines()) < 30


@pytest.mark.parametrize(
    "arguments",
    [
        ["missing.csv"],
        ["-"],
        ["--example", "--modulus", "4"],
        ["--example", "--threads", "0"],
        ["--nonsense"],
        ["--example", "A.csv"],
        ["--example", "-o", "no/folder.json"],
        ["--example", "--plot", "A.xyz"],
        ["--example", "--explain", "--format", "json"],
    ],
)
def test_bad_input_gets_one_message(run, tmp_path, arguments):
    import matplotlib.figure  # noqa: F401  (an old one warns as it loads)

    status, out, err = run(*arguments, stdin="1,2\n3,\x1b[2J")
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert "\x1b" not in err
    assert not os.listdir(tmp_path)


def test_the_input_is_never_overwritten(run, tmp_path):
    (tmp_path / "A.json").write_text("[[1]]")
    assert run("A.json", "-o", "A.json")[0] == 2
    assert (tmp_path / "A.json").read_text() == "[[1]]"


def test_labels_stay_text(run):
    table = "\\input{x},1,0\n<b>\x1b[31mred,0,2\n"
    assert "<b>?[31mred" in run("-", stdin=table)[1]
    assert "\\textbackslash{}input\\{x\\}" in run("-", "--format", "latex", stdin=table)[1]
    assert "&lt;b&gt;" in document.as_html(jf.jordan_form([[1]])._matrices(["<b>"]))


@pytest.mark.parametrize(
    "options", [[], ["--modulus", "5"], ["--form", "frobenius"], ["--explain"]]
)
def test_the_plot(run, tmp_path, options):
    assert run("--example", "--plot", "A.png", *options)[0] == 0
    assert (tmp_path / "A.png").read_bytes().startswith(b"\x89PNG")


def test_the_figure_shows_every_root_and_block():
    coefficient, blocks = (
        jf.jordan_form([[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 3, 1], [0, 0, 0, 3]]).plot().axes
    )
    assert sorted(
        tuple(point) for dots in coefficient.collections for point in dots.get_offsets()
    ) == [
        (0, -1),
        (0, 1),
        (3, 0),
    ]
    assert [text.get_text() for text in blocks.texts] == ["2", "1"]


@pytest.mark.needs("Unix")
def test_a_bar_appears_only_on_a_terminal():
    command = [
        sys.executable,
        "-c",
        "from jordan_fast._cli import command, jobs; jobs._BAR_DELAY = 0\n"
        "command.main(['--example'])",
    ]
    assert subprocess.run(command, capture_output=True).stderr == b""
    screen, terminal = os.openpty()
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    assert b"###" in os.read(screen, 1000)
    os.close(screen)
    os.close(terminal)


def test_the_module_runs():
    command = [sys.executable, "-m", "jordan_fast"]
    assert "examples:" in subprocess.check_output([*command, "--help"], text=True)
    assert jf.__version__ in subprocess.check_output([*command, "--version"], text=True)


def test_several_files(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"a.csv": "1,1\n0,1", "bad.csv": "1,2,3", "b.csv": "7"}.items():
        (tmp_path / name).write_text(text)
    assert command.main(["a.csv", "bad.csv", "--format", "json", "none.csv", "b.csv"]) == 2
    out, err = capsys.readouterr()
    assert [jf.load(io.StringIO(line)).J[0, 0] for line in out.splitlines()] == [1, 7]
    assert [line.split(":")[1] for line in err.splitlines()] == [" 'bad.csv'", " 'none.csv'"]
    assert command.main(["--chains", "b.csv", "a.csv", "-o", "both.txt"]) == 0
    assert re.findall("^'(.*)':", (tmp_path / "both.txt").read_text(), re.M) == ["b.csv", "a.csv"]
    assert command.main(["a.csv", "b.csv", "-o", "b.csv", "--format", "text"]) == 2
    assert command.main(["a.csv", "b.csv", "--timeout", "0"]) == 124
    assert "'b.csv': the time limit" in capsys.readouterr().err


def test_the_time_limit_and_the_configuration(capsys):
    assert command.main(["--example", "--timeout", "0"]) == 124
    assert command.main(["--example", "--timeout", "100"]) == command.main(["--show-config"]) == 0
    assert "default threads: " in capsys.readouterr().out
    assert command.main(["--serve", "--modulus", "7"]) == 2
