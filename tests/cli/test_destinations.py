import gzip
import io
import os
import subprocess
import sys

import numpy as np
import pytest
import scipy.io
from planting import PAPER

import jordan_fast as jf
from jordan_fast._cli import command
from jordan_fast._engine import planner

COMMAND = [sys.executable, "-m", "jordan_fast"]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
@pytest.mark.needs("Unix")
def test_a_log_is_added_to(tmp_path, name):
    os.symlink("/dev/stdout", "link")
    (tmp_path / "log").write_text("before\n")
    with open("log", "a") as log:
        subprocess.run([*COMMAND, "--example", "-o", name], stdout=log, check=True)
        log.write("after\n")
    text = (tmp_path / "log").read_text()
    assert text.startswith("before\nJordan form")
    assert text.endswith("after\n")


@pytest.mark.parametrize("task", [[], ["--chains"], ["--form", "frobenius"]])
def test_each_extension_holds_p_and_j(tmp_path, task):
    for name in ("r.json.gz", "r.csv", "r.mtx", "r.html"):
        assert command.main(["--example", *task, "-o", name]) == 0
    assert gzip.decompress((tmp_path / "r.json.gz").read_bytes()).startswith(b"{")
    P, J = (np.array(matrix.tolist(), dtype=object).astype(int) for matrix in jf.load("r.json.gz"))
    assert np.array_equal(np.loadtxt("r.csv", int, delimiter=","), np.vstack([P, J]))
    assert np.array_equal(scipy.io.mmread("r.mtx").toarray(), np.vstack([P, J]))
    assert np.array_equal(np.array(PAPER.tolist(), object).astype(int) @ P, P @ J)
    assert str(P[0, 0]) in (tmp_path / "r.html").read_text().partition("<pre>P =")[2]


def test_roots_are_written_exactly(tmp_path):
    (tmp_path / "A.txt").write_text("0 0 1\n1 0 1\n0 1 0\n")
    assert command.main(["A.txt", "-o", "r.csv"]) == 0
    written = (tmp_path / "r.csv").read_text().partition("# J")[2]
    assert written.startswith('\n"root(x^3 - x - 1, 0)",0,0')


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "r.npy"], "does not write .npy"),
        (["-o", "r.csv", "--structure"], "no P or J"),
        (["-o", "r.mtx"], "integers"),
        (["-o", "r.svg", "--format", "text", "--plot", "./r.svg"], "both name"),
    ],
)
def test_what_cannot_be_written_is_refused_first(arguments, message, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.StringIO("1/2"))
    monkeypatch.setattr(planner, "answer", None)
    assert command.main(["-", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert not os.listdir()


def test_standard_input_is_not_overwritten(tmp_path):
    (tmp_path / "A.txt").write_text("1 2\n3 4\n")
    with open("A.txt") as source:
        done = subprocess.run([*COMMAND, "-", "-o", "A.txt"], stdin=source, check=False)
    assert (done.returncode, (tmp_path / "A.txt").read_text()) == (2, "1 2\n3 4\n")


@pytest.mark.parametrize("arguments", [[], ["-o", "/dev/stdout"]])
@pytest.mark.needs("Linux")
def test_a_full_disk_and_a_closed_pipe_get_one_line(arguments):
    reading, closed = os.pipe()
    os.close(reading)
    with open("/dev/full", "w") as full, open(closed, "w") as pipe:
        for stdout in (full, pipe):
            command = [*COMMAND, "--example", *arguments]
            done = subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, check=False)
            assert done.returncode
            assert (done.stderr.count(b"\n"), b"cannot be written" in done.stderr) == (1, True)


@pytest.mark.parametrize("name", ["r.md", "r.tex", "r.html"])
def test_labels_keep_their_letters(tmp_path, name):
    (tmp_path / "A.csv").write_text(",λé,東\nλé,1,2\n東,0,1\n", "utf-8")
    assert command.main(["A.csv", "-o", name]) == 0
    text = (tmp_path / name).read_text("utf-8")
    assert "λé" in text
    assert "東" in text
    assert (r"{03BB}{\ensuremath{\lambda}}" in text) == (name == "r.tex")


@pytest.mark.needs("a memory cap")
def test_too_little_memory_is_foreseen(tmp_path):
    import resource

    def run(*arguments):
        return subprocess.run(
            [*COMMAND, "--threads", "1", *arguments],
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1200 << 20,) * 2),
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            capture_output=True,
            text=True,
            check=False,
        )

    banner = "%%MatrixMarket matrix coordinate integer general\n"
    (tmp_path / "A.mtx").write_text(f"{banner}7000 7000 2\n1 2 1\n2 1 1\n")
    np.save("A.npy", np.random.default_rng(0).random((150, 150)))
    whole, structure, floats = (
        run("A.mtx"),
        run("A.mtx", "--structure"),
        run("A.npy", "--floats", "nearest"),
    )
    assert (whole.returncode, structure.returncode, floats.returncode) == (1, 0, 2)
    assert "--structure" in whole.stderr
    assert "--threads" not in whole.stderr
    assert "common denominator" in floats.stderr
