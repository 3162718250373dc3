"""Time jordan_fast, the baseline, SymPy or Sage on one matrix, in a process that can be stopped.

Sage is optional, and may have an environment of its own, whose Python JORDAN_FAST_SAGE names:
    pip install passagemath-modules passagemath-flint passagemath-linbox passagemath-pari

That Python runs this file too, so only the standard library is imported at the top.
"""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path


def ours(rows):
    from flint import fmpq_mat

    from jordan_fast import rational_jordan_form

    matrix = fmpq_mat(rows)
    return lambda: tuple(rational_jordan_form(matrix))


def baseline(rows):
    sys.path.insert(0, str(Path(__file__).parent / "yardstick"))
    import textbook
    from flint import fmpq_mat

    matrix = fmpq_mat(rows)
    return lambda: textbook.basis(matrix)


def sympy(rows):
    from sympy import Matrix

    return Matrix(rows).jordan_form


def sage(rows):
    import sage.all__sagemath_modules as sage

    matrix = sage.matrix(sage.QQ, rows)
    return lambda: matrix.__copy__().jordan_form(transformation=True)  # a matrix keeps its answers


RIVALS = {"jordan_fast": ours, "the baseline": baseline, "Sage": sage, "SymPy": sympy}


def python_of(name):
    return os.environ.get("JORDAN_FAST_SAGE", sys.executable) if name == "Sage" else sys.executable


def version(name):
    """Return the version to show beside a rival's name, or None if it is not installed."""
    if name != "Sage":
        return ""
    code = "from importlib.metadata import version; print(version('passagemath-modules'))"
    try:
        found = subprocess.check_output([python_of(name), "-c", code], stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return None
    return f"(passagemath {found.decode().strip()})"


def best_time(name, matrix, limit):
    """Return the best seconds for a matrix of integers, or None if a run takes over `limit`."""
    rows = [[int(entry) for entry in row] for row in matrix.tolist()]
    command = [python_of(name), __file__, name, str(limit)]
    child = subprocess.run(command, input=json.dumps(rows), stdout=subprocess.PIPE, text=True)
    if child.returncode != -signal.SIGALRM:
        child.check_returncode()
    return min(map(float, child.stdout.split()), default=None)


def contest(name, limit):
    """Print the seconds of up to five runs on the rows in the standard input."""
    job, times = RIVALS[name](json.load(sys.stdin)), []
    signal.signal(signal.SIGALRM, signal.SIG_DFL)  # which ends the process, even inside a C call
    while len(times) < 5 and sum(times) < 2:
        signal.alarm(limit)
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
        signal.alarm(0)
        print(times[-1], flush=True)


if __name__ == "__main__":
    contest(sys.argv[1], int(sys.argv[2]))
