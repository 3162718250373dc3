"""What `_runtime/system.py` hides must look the same to a user on every system."""

import json
import os
import subprocess
import sys

import psutil
import pytest

import jordan_fast as jf
from jordan_fast._kernels import flint_layout
from jordan_fast._runtime import machine, system

COMMAND = [sys.executable, "-m", "jordan_fast"]
LABELLED = ",λé,東\r\nλé,1,2\r\n東,0,1\r\n"


@pytest.fixture(autouse=True)
def as_a_user_runs_it(tmp_path, monkeypatch):
    """In a folder with an awkward name, and with the system's own encoding."""
    (folder := tmp_path / "Zoë's [1] 行列").mkdir()
    monkeypatch.chdir(folder)
    for name in ("PYTHONUTF8", "PYTHONIOENCODING"):
        monkeypatch.delenv(name, raising=False)


def test_python_flints_matrices_are_read_directly():
    assert flint_layout.is_direct(), flint_layout.why_not_direct()


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS tells neither")
def test_cores_and_free_memory():
    assert 2**24 < machine.free_memory() < 16 * psutil.virtual_memory().total  # with any swap
    own = psutil.Process()
    cores = own.cpu_affinity()
    try:
        own.cpu_affinity(cores[:1])
        assert system.allowed_cores() == 1
    finally:
        own.cpu_affinity(cores)
    assert system.allowed_cores() == len(cores)


def test_what_is_printed_to_a_pipe_is_what_is_saved():
    with open("λ.csv", "wb") as file:
        file.write(LABELLED.encode())
    subprocess.run([*COMMAND, "λ.csv", "-o", "東.txt"], check=True)
    with open("東.txt", "rb") as file:
        saved = file.read()
    assert "東".encode() in saved
    assert subprocess.check_output([*COMMAND, "-"], input=LABELLED.encode()) == saved


def test_the_server_reads_and_writes_bytes_as_they_are():
    """In its text mode, Windows would end the input at Ctrl-Z, and add carriage returns."""
    call = '{"jsonrpc": "2.0", "id": "東", "method": "version"}\r\n'.encode()
    printed = subprocess.check_output([*COMMAND, "--serve"], input=b"\x1a\n" + call)
    assert b"\r" not in printed
    assert [json.loads(line)["id"] for line in printed.splitlines()] == [None, "東"]


def test_a_save_replaces_a_file_whole_or_not_at_all():
    first, second = jf.jordan_form([[1]]), jf.jordan_form([[2]])
    first.save("é.json")
    second.save("é.json")
    with open("é.json", "rb"):
        if sys.platform == "win32":  # which replaces no file that is open
            with pytest.raises(jf.InputError, match="cannot be written"):
                first.save("é.json")
        assert jf.load("é.json") == second
    first.save(os.devnull)
    assert os.listdir() == ["é.json"]


def test_a_reader_that_has_gone_gets_one_line():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        done = subprocess.run([*COMMAND, "--example"], stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr.count(b"\n")) == (141, 1)


@pytest.mark.needs("Windows")
def test_patterns_are_expanded_as_a_shell_would(monkeypatch):
    for name in ("b.csv", "a[1].csv", "2xa"):
        open(name, "w").close()
    monkeypatch.setattr(sys, "argv", ["", "*.csv", "a[1].c?v", "*.mtx", "--chains", "2*a"])
    assert system.arguments() == ["a[1].csv", "b.csv", "a[1].csv", "*.mtx", "--chains", "2*a"]


# Ctrl-C goes to every process of a console, so this runs in a console of its own.
PRESS_CTRL_C = """
import ctypes, signal, subprocess, sys
kernel = ctypes.windll.kernel32
kernel.SetConsoleCtrlHandler(None, False)  # in case Ctrl-C was ignored, which children inherit
signal.signal(signal.SIGINT, lambda *_: None)
pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
process = subprocess.Popen([sys.executable, *sys.argv[2:]], **pipes)
process.stdin.write(sys.argv[1].encode() + b"\\n")
process.stdin.flush()
process.stdout.readline()
assert kernel.GenerateConsoleCtrlEvent(signal.CTRL_C_EVENT, 0)
try:
    print(process.wait(60))
finally:
    process.kill()
"""
LONG_JOB = """
import numpy, sys, jordan_fast as jf
A = numpy.random.default_rng(0).integers(-9, 10, (900, 900))
try:
    jf.jordan_form(A, threads=2, progress=lambda *_: print(flush=True))
except KeyboardInterrupt:
    sys.exit(7 * len(jf.jordan_form([[1]]).blocks))
"""


@pytest.mark.needs("Windows")
@pytest.mark.parametrize(
    ("arguments", "status"),
    [(["", "-c", LONG_JOB], 7), (["{}", "-m", "jordan_fast", "--serve"], 130)],
    ids=["a job", "an idle server"],
)
def test_ctrl_c_in_a_console(arguments, status):
    command = [sys.executable, "-c", PRESS_CTRL_C, *arguments]
    printed = subprocess.check_output(command, creationflags=subprocess.CREATE_NO_WINDOW)
    assert int(printed) == status
