"""Measurements that asv and `make figures` share, and some that only developers need.

python benchmarks/targets.py [NAME ...]

`files` reads the paths in JORDAN_FAST_FILES, separated by spaces.
"""

import io
import json
import math
import os
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from itertools import pairwise

import blas
import numpy as np
import sympy
import threadpoolctl
from flint import fmpq_mat, nmod_mat
from suite import inputs

import jordan_fast as jf

sys.path.insert(0, os.path.join(os.path.dirname(__file__), "..", "tests"))


def seconds(job):
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def compare(label, ours, theirs, turns=3):
    """The two take turns, so that both meet the same noise."""
    first, second = map(min, zip(*((seconds(ours), seconds(theirs)) for _ in range(turns))))
    print(f"{label}: {first:.4g} s against {second:.4g} s, {second / first:.2f}x", flush=True)


def form(matrix, function=jf.rational_jordan_form, **options):
    return lambda: tuple(function(matrix, **options))


def python(code):
    return subprocess.check_output(
        [sys.executable, "-c", code], text=True, cwd=os.path.dirname(__file__)
    ).strip()


def small():
    import textbook
    from planting import PAPER

    compare(
        "the paper's example, against the baseline",
        form(PAPER),
        lambda: textbook.basis(PAPER),
        2000,
    )
    timed = "import numpy, flint, time; t = time.perf_counter(); {}; print(time.perf_counter() - t)"
    for code in ("import jordan_fast", "from jordan_fast import jordan_form"):
        print(f"{code}: {min(float(python(timed.format(code))) for _ in range(7)):.4f} s")


def files():
    import textbook

    for path in os.environ.get("JORDAN_FAST_FILES", "").split():
        matrix = jf.read_matrix(path)
        ours, theirs = (
            min(seconds(form(matrix)) for _ in range(3)),
            seconds(lambda m=matrix: textbook.basis(m)),
        )
        print(
            f"{os.path.basename(path)}: {ours:.3g} s against {theirs:.3g} s, {theirs / ours:.0f}x",
            flush=True,
        )


def dgemms(n, count):
    """That many products of size n."""
    square = np.random.default_rng(0).random((n, n))
    return lambda: [square @ square is None for _ in range(count)]


def best_of(turns, *jobs):
    """The jobs take turns, so that all meet the same noise."""
    with threadpoolctl.threadpool_limits(1):
        return [
            min(times) for times in zip(*([seconds(job) for job in jobs] for _ in range(turns)))
        ]


def in_dgemms(name="paper", n=1000, turns=3):
    ours, many = best_of(turns, form(inputs.family(name, n), threads=1), dgemms(n, 50))
    return 50 * ours / many


def random_over(order, n):
    """A random matrix over GF(order), for a prime or for an order below 10."""
    rows = np.random.default_rng(0).integers(0, order, (n, n))
    if order > 9:
        return nmod_mat(rows.tolist(), order)
    text = "\n".join("".join(map(str, row)) for row in rows)
    return jf.read_matrix(io.StringIO(f"matrix field={order} rows={n} cols={n}\n{text}"))


def share_of_two_threads(turns=15, n=500):
    """Our gain from a second thread, over that of two loops that share nothing."""
    matrix, loop = inputs.family("staircase", n), dgemms(n, 40)

    def both():
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda job: job(), [loop, loop]))

    one, two, alone, together = best_of(
        turns, form(matrix, threads=1), form(matrix, threads=2), loop, both
    )
    return one / two, 2 * alone / together


def peak_memory(n):
    """MiB for the paper family: the peak that the job adds, and what P keeps."""
    code = f"""
import gc, jordan_fast as jf
from suite import inputs
def status(key):
    return int(open("/proc/self/status").read().split(key)[1].split()[0]) // 1024
jf.jordan_form([[1]])
A = inputs.family("paper", {n})
gc.collect()
open("/proc/self/clear_refs", "w").write("5")
before = status("VmRSS:")
P, J = jf.rational_jordan_form(A)
peak = status("VmHWM:") - before
def size(M):  # an fmpq, and for a long one its mpz and its limbs
    bits = (M[i, j].p.bit_length() for i in range(0, {n}, 10) for j in range({n}))
    return 10 * sum(16 + (b > 62) * (16 + 8 * -(-b // 64)) for b in bits) >> 20
print(peak, size(P))
"""
    return map(int, python(code).split())


def structure():
    for name in inputs.LARGE_FAMILIES:
        matrix = inputs.family(name, 1000)
        compare(
            f"{name} 1000 without proof, against nmod charpoly",
            lambda m=matrix: jf.jordan_structure(m, certify=False),
            inputs.modulo(matrix).charpoly,
            1,
        )


def fields():
    for name in ("algebraic", "digraph", "dense"):
        matrix = inputs.family(name, 200)
        compare(
            f"{name} 200, true form against rational", form(matrix, jf.jordan_form), form(matrix), 5
        )
    compare(
        "planted 100, rational against Gaussian",
        form(inputs.planted(100, False)),
        form(inputs.planted(100, True)),
    )
    matrix = inputs.modulo(inputs.family("staircase", 1000))
    compare("staircase 1000 over GF(p), against nmod charpoly", form(matrix), matrix.charpoly)


def closed():
    t, k = sympy.symbols("t k")
    jobs = {
        "jordan_form": lambda A, **options: str(jf.jordan_form(A, **options).P),
        "expm": lambda A, **options: jf.expm(A, t, **options),
        "matrix_power": lambda A, **options: jf.matrix_power(A, k, **options),
    }
    for label, job in jobs.items():
        times = {}
        for name, case in inputs.HARD_CASES.items():
            if label == "jordan_form" or case["field"] in ("Q", "float"):
                A, options = inputs.hard_case(name)
                times[name] = seconds(lambda: job(A, **options))  # noqa: B023
        slowest = max(times, key=times.get)
        print(f"{label}: slowest hard case {slowest}, {times[slowest]:.2f} s", flush=True)


def client_share(job, n):
    """Processor time in the caller, and in one worker process."""
    matrix = inputs.family("staircase", n)
    with ProcessPoolExecutor(1) as pool:
        pool.submit(jf.jordan_form, [[1]]).result()
        theirs, ours = pool.submit(time.process_time).result(), time.process_time()
        job(matrix, executor=pool, threads=1)
        return time.process_time() - ours, pool.submit(time.process_time).result() - theirs


def server(count=3000):
    """Small requests one after another, with the server's start, against the same calls."""
    rng = np.random.default_rng()
    matrices = [rng.integers(-9, 10, (4, 4)).tolist() for _ in range(count)]
    command = [sys.executable, "-m", "jordan_fast", "--serve"]

    def served(method):
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
            for A in matrices:
                request = {"jsonrpc": "2.0", "id": 1, "method": method, "params": {"A": A}}
                child.stdin.write(json.dumps(request).encode() + b"\n")
                child.stdin.flush()
                assert "result" in json.loads(child.stdout.readline())

    for method in ("jordan_structure", "rational_jordan_form", "jordan_form"):
        compare(
            f"{count} calls of {method} in Python, against the server",
            lambda m=method: [getattr(jf, m)(A) for A in matrices],
            lambda m=method: served(m),
        )


def twice(matrix):
    def job():
        result = jf.rational_jordan_form(matrix)
        return result.P, result.P

    return job


def interruption():
    """Ctrl-C acts when signal handlers run, so the longest gap between them is the longest wait."""
    dense = fmpq_mat(np.random.default_rng(0).integers(-9, 10, (1500, 1500)).tolist())
    bits = np.random.default_rng(0).integers(0, 2, (16_000, 16_000), np.uint8)
    jobs = {
        "dense 1500, first 8 s": (form(dense), 8),
        "dense 1500 over GF(2^61 - 1), first 8 s": (form(dense, modulus=2**61 - 1), 8),
        "random over GF(2), n = 16,000": (
            lambda: jf.jordan_form(bits, modulus=2),
            math.inf,
        ),
        "paper 1500, whole job, with a second copy of P": (
            twice(inputs.family("paper", 1500)),
            math.inf,
        ),
    }
    for name, (job, limit) in jobs.items():
        moments = [(time.perf_counter(), "")]

        def tick(_, frame, moments=moments, limit=limit):
            moments.append((time.perf_counter(), frame.f_code.co_name))
            if moments[-1][0] - moments[0][0] > limit:
                signal.setitimer(signal.ITIMER_REAL, 0)
                raise KeyboardInterrupt

        signal.signal(signal.SIGALRM, tick)
        signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02)
        with suppress(KeyboardInterrupt):
            kept = job()
        signal.setitimer(signal.ITIMER_REAL, 0)
        moments.append((time.perf_counter(), "the end"))
        kept = None  # noqa: F841
        gaps = sorted((b - a, where) for (a, _), (b, where) in pairwise(moments))[:-5:-1]
        waits = ", ".join(f"{gap:.2f} s in {where}" for gap, where in gaps)
        print(f"{name} ({moments[-1][0] - moments[0][0]:.0f} s): {waits}", flush=True)


def limits():
    from test_long_jobs import EXCESSES

    def refuse(path):
        try:
            jf.read_matrix(path)
        except jf.LimitError:
            return
        raise SystemExit(f"{path} was not refused")

    with tempfile.TemporaryDirectory() as folder:
        for name, content in EXCESSES.items():
            with open(path := os.path.join(folder, name), "wb") as file:
                file.write(content())
            print(f"{name}: refused in {seconds(lambda: refuse(path)):.2f} s")


TARGETS = [small, files, structure, fields, closed, server, interruption, limits]

if __name__ == "__main__":
    print(blas.description())
    for target in TARGETS:
        if target.__name__ in sys.argv[1:] or not sys.argv[1:]:
            target()
