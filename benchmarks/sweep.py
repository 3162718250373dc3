"""Flag each call that is over twice as slow as another route to the same answer.

    python benchmarks/sweep.py [--sizes 60,200] [--fields Q,"GF(2)"] [FAMILY ...]

The other routes are each solver that serves the call, forced, and for a structure the whole form.
Each runs in a forked process, which is stopped once it has lost. Run it on an idle machine.
"""

import argparse
import multiprocessing
import sys
import time
import warnings
from contextlib import nullcontext
from itertools import product
from pathlib import Path

import jordan_fast as jf
from jordan_fast._engine import planner
from jordan_fast._engine.choice import Method

sys.path[:0] = [str(Path(__file__).parents[1] / name) for name in ("tests", "benchmarks/yardstick")]

import routes  # noqa: E402
import structured  # noqa: E402

NOISE = 0.02  # seconds that a call may lose without being flagged
FIELDS = {  # the options, and the unit that puts the entries outside the prime field
    "Q": ({}, None),
    "GF(2)": ({"modulus": 2}, None),
    "GF(3)": ({"modulus": 3}, None),
    "GF(65521)": ({"modulus": 65521}, None),
    "Q(i)": ({}, "I"),
    "GF(4)": ({"field": 4}, "z"),
}
QUESTIONS = {
    "form": jf.rational_jordan_form,
    "structure": jf.jordan_structure,
    "repeated": jf.jordan_chains,
    "at 0": lambda A: jf.jordan_chains(A, 0),
    "at 1, left": lambda A: jf.jordan_chains(A, 1).P_left,
}


def matrix(family, field, n):
    options, unit = FIELDS[field]
    entries = structured.renumbered(structured.FAMILIES[family](n), n, seed=n)
    return jf.SparseMatrix(n, n, structured.twisted(entries, unit) if unit else entries, **options)


def timed(ask, A):
    start = time.perf_counter()
    ask(A)
    return time.perf_counter() - start


def rival(ask, A, solver, limit):
    """Return the seconds of a call with this solver forced; None if it is unused or too slow."""

    def run(pipe):
        with planner.forced(solver) if solver else nullcontext(), routes.routes() as taken:
            seconds = timed(ask, A)
        pipe.send(seconds if not solver or solver in taken else None)

    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    child = context.Process(target=run, args=(theirs,))
    child.start()
    seconds = ours.recv() if ours.poll(limit + NOISE) else None
    child.kill()
    child.join()
    return seconds


def flags(question, A):
    """Yield a line for each route that is over twice as quick as the planner's."""
    ask = QUESTIONS[question]
    with routes.routes() as taken:
        seconds = timed(ask, A)
    if seconds < 2 * NOISE or (seconds := min(seconds, timed(ask, A))) < 2 * NOISE:
        return
    others = [(method.value, ask, method.value) for method in Method if [method.value] != taken]
    if question == "structure":
        others.append(("the whole form", QUESTIONS["form"], None))
    for name, other, solver in others:
        quicker = rival(other, A, solver, seconds / 2)
        if quicker is not None and seconds > 2 * quicker + NOISE:
            yield f"{seconds:.3f} s by {', '.join(taken)}, against {quicker:.3f} s by {name}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("families", nargs="*", default=list(structured.FAMILIES))
    parser.add_argument("--sizes", default="60,180,420")
    parser.add_argument("--fields", default=",".join(FIELDS))
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", RuntimeWarning)  # that a whole P will be large
    sizes, calls, flagged = map(int, arguments.sizes.split(",")), 0, 0
    for n, field, family in product(sizes, arguments.fields.split(","), arguments.families):
        A = matrix(family, field, n)
        for question in QUESTIONS:
            lines = list(flags(question, A))
            calls, flagged = calls + 1, flagged + bool(lines)
            for line in lines:
                print(f"{family} {n} over {field}, {question}: {line}", flush=True)
    print(f"{flagged} of {calls} calls flagged")
    sys.exit(bool(flagged))


if __name__ == "__main__":
    main()
