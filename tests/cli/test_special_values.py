"""The command prints the table of cases, or says why it does not."""

import re

import pytest

from jordan_fast._cli import command, special_values
from jordan_fast._forms.cases import strata

LONG = " + ".join(f"a^{k}" for k in range(22, 1, -1)) + " + a + 1"


@pytest.fixture
def run(capsys, tmp_path):
    def run(flags, *matrices):
        paths = [tmp_path / f"{k}.txt" for k in range(len(matrices))]
        for path, text in zip(paths, matrices, strict=True):
            path.write_text(text)
        status = command.main([*map(str, paths), "--parameters", "a,b,c", *flags.split()])
        return status, *capsys.readouterr()

    return run


def table(out):
    lines = out[out.index("\nspecial case") :].strip().partition("\n\n")[0].splitlines()
    return [re.split("  +", line) for line in lines]


@pytest.mark.parametrize("flags", ["", "--structure", "--cases", "--form frobenius", "--chains"])
def test_two_parameters(run, flags):
    status, out, _ = run(flags, "[a, 0, 0; b, 0, 0; 1, 2, 1]")
    assert (status, "The first that holds counts" in out) == (0, True)
    assert table(out)[1:] == [
        ["a = 0, b = 0", "1; 1, 1", "yes"],
        ["a - 1 = 0, 2*b + 1 = 0", "1; 1, 1", "yes"],
        ["a = 0", "1; 2", "no"],
        ["a - 1 = 0", "1; 2", "no"],
    ]


def test_a_pencil(run):
    assert table(run("--kronecker", "[-b]", "[a]")[1]) == [
        ["special case", "infinite blocks", "column indices", "row indices", "diagonalizable"],
        ["a = 0, b = 0", "none", "0", "0", "no"],
        ["a = 0", "1", "none", "none", "yes"],
    ]


def test_many_simple_eigenvalues_are_counted(run):
    rows = [[str(i * (i == j)) for j in range(9)] for i in range(9)]
    rows[0][:2] = "1", "a"
    text = "\n".join(map(",".join, rows))
    assert table(run("--structure", text)[1])[1:] == [["a = 0", "7 simple; 1, 1", "yes"]]


def test_a_long_condition_is_whole_on_request(run):
    matrix = f"[0, {LONG}; 0, 0]"
    out = run("--structure", matrix)[1]
    assert "..." in table(out)[1][0] and "add: --cases" in out
    assert table(run("--structure --cases", matrix)[1])[1][0] == f"{LONG} = 0"


def test_the_conditions_stand_in_for_slow_cases(run, monkeypatch):
    monkeypatch.setattr(special_values, "PATIENCE", 0)
    status, out, _ = run("", "[a, 1; 0, b]")
    assert (status, "is zero\na - b\n" in out, "add: --cases" in out) == (0, True, True)
    assert table(run("--cases", "[a, 1; 0, b]")[1])[1] == ["a - b = 0", "2", "no"]


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [("[0, 1, 0; 0, 0, 1; a, b, c]", "need more than 1"), ("[exp(a), 1; 0, b]", "a function")],
)
def test_a_part_is_never_shown_as_the_whole(run, monkeypatch, matrix, cause):
    monkeypatch.setattr(strata, "MAX_LOCI", 1)
    status, out, _ = run("--structure", matrix)
    assert (status, cause in " ".join(out.split()), "no others" in out) == (0, True, False)
    status, out, err = run("--structure --cases", matrix)
    assert (status, out, cause in err) == (2, "", True)


@pytest.mark.parametrize("flags", ["--explain", "--drazin", "--format json"])
def test_the_flag_is_never_ignored(run, flags):
    status, _, err = run(f"--cases {flags}", "[a]")
    assert (status, "--cases adds a table" in err) == (2, True)
