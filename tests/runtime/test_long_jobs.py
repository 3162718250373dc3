"""Interruption, limits and memory. How quickly they act is measured in benchmarks/targets.py."""

import _thread
import gc
import gzip
import operator
import os
import signal
import subprocess
import sys
from functools import partial

import psutil
import pytest
import workloads
from flint import fmpz_mat
from planting import PAPER

import jordan_fast as jf
from jordan_fast._kernels.runtime import Cancellation, Cancelled
from jordan_fast._kernels.word_ring import prime_ring
from jordan_fast._runtime import tuning


@pytest.fixture(autouse=True)
def ctrl_c_is_heard():
    """A shell starts background jobs with SIGINT ignored, and their children inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("stage", ["eigenvalues", "generators", "proof"])
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_in_the_library(stage, threads):
    def interrupt(now, done, total):
        if now == stage:
            signal.raise_signal(signal.SIGINT)

    before = _thread._count()
    with pytest.raises(KeyboardInterrupt):
        jf.jordan_form(workloads.make("staircase", 120)[0], threads=threads, progress=interrupt)
    assert _thread._count() == before
    assert jf.verify(PAPER, *jf.jordan_form(PAPER))


@pytest.mark.parametrize("p", [8388593, 2**521 - 1])
def test_a_kernel_stops_when_it_is_told(p):
    """The product is far more work than a kernel does between two looks, on any machine."""
    ring, cancellation = prime_ring(p), Cancellation()
    side = round((8 * tuning.POLL_WORK) ** (1 / 3))
    rows = ring.matrix(fmpz_mat(side, side))
    with pytest.raises(Cancelled), cancellation:
        cancellation.set()
        ring.multiply(rows, rows)
    # No bytecode runs between these calls, so only the kernel can notice the signal.
    products = []
    calls = [_thread.interrupt_main, partial(ring.multiply, rows, rows)]
    with pytest.raises(KeyboardInterrupt):
        products.extend(map(operator.call, calls))
    assert len(products) == 1


@pytest.mark.needs("Unix")
def test_ctrl_c_in_the_command(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    command = [sys.executable, "-m", "jordan_fast", tmp_path / "pipe", "-o", tmp_path / "out.json"]
    # Opening the pipe returns once the command has opened it, and it then waits for the matrix.
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process, open(tmp_path / "pipe", "w"):
        process.send_signal(signal.SIGINT)
        assert process.stderr.read() == b"jordan-fast: interrupted\n"
    assert process.returncode == 130
    assert os.listdir(tmp_path) == ["pipe"]


EXCESSES = {
    "rows.mtx": lambda: (
        b"%%MatrixMarket matrix coordinate real general\n1000000000 1000000000 1\n1 1 1\n"
    ),
    "rows.sms": lambda: b"1000000000 1000000000 M\n0 0 0\n",
    "rows.npy": lambda: (
        b"\x93NUMPY\1\0\x50\0"
        + b"{'descr': '<i8', 'fortran_order': False, 'shape': (1000000000, 1000000000)}".ljust(80)
    ),
    "rows.csv": lambda: b"0\n" * 10**6,
    "columns.csv": lambda: b"0," * 10**7,
    "exponent": lambda: b"1e99999999999",
    "negative exponent": lambda: b"[[1e-99999999999]]",
    "many exponents": lambda: b"\n".join(
        b",".join(b"%de999999" % (100 * i + j) for j in range(100)) for i in range(100)
    ),
    "tower": lambda: b"9**9**9**9",
    "brackets": lambda: b"[" * 200_000,
    "braces": lambda: b"{" * 200_000,
    "parentheses": lambda: b"1,2\n3," + b"(" * 200_000,
    "json": lambda: b'{"A": ' + b"[" * 200_000,
    "powers": lambda: b"1^" * 200_000 + b"1",
    "root": lambda: b"2^(1/1000000)",
    "root of unity": lambda: b"exp(2*I*pi/1000003)",
    "square roots": lambda: b"+".join(b"sqrt(%d)" % p for p in (2, 3, 5, 7, 11, 13, 17, 19)),
    "bomb": lambda: gzip.compress(b"0" * 2**24) * 200,
}


def capped(code, *arguments):
    cap = "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))\n"
    cap += "import jordan_fast as jf\n"
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.run(
        [sys.executable, "-c", cap + code, *arguments],
        capture_output=True,
        text=True,
        env=environment,
    )


@pytest.mark.needs("a memory cap")
@pytest.mark.parametrize("name", EXCESSES)
def test_past_a_limit(tmp_path, name):
    (tmp_path / "A").write_bytes(EXCESSES[name]())
    assert (
        "jordan_fast.LimitError: " in capped("jf.read_matrix(sys.argv[1])", tmp_path / "A").stderr
    )


@pytest.mark.needs("a memory cap")
def test_too_little_memory_is_no_crash(tmp_path):
    (tmp_path / "A").write_text("16000 16000 M\n0 0 0\n")
    assert "MemoryError" in capped("jf.read_matrix(sys.argv[1])", tmp_path / "A").stderr
    assert (
        "MemoryError"
        in capped("import numpy; jf.jordan_form(numpy.eye(7000, dtype='int8'))").stderr
    )


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="the sanitizer has its own use of memory")
def test_memory_stays_level():
    def resident_after(calls):
        for i in range(calls):
            jf.jordan_form(
                [[i, 1, 2], [0, i, "I" if i % 50 == 0 else 3], [0, 1, i]],
                modulus=13 if i % 10 == 1 else None,
            )
        gc.collect()
        return psutil.Process().memory_info().rss

    warm = resident_after(1000)
    first = resident_after(5000)  # the allocator may take one more arena, but a leak goes on
    assert min(first - warm, resident_after(5000) - first) < 2**19
