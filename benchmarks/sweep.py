"""Flag each call that is over twice as slow as another route to the same answer.

    python benchmarks/sweep.py [--sizes 60,200] [--fields Q,"GF(2)"] [FAMILY or TOPIC ...]

The other routes are each solver that serves the call, forced, and for a structure the whole form.
Each runs in a forked process, which is stopped once it has lost. Run it on an idle machine.

A topic is a module in benchmarks/sweeps/, which brings its own matrices and rivals. For a size n,
its `races(n)` yields a label, our job, and a dict of the rivals' jobs by name.
"""

import argparse
import importlib
import multiprocessing
import sys
import time
import warnings
from contextlib import nullcontext
from functools import partial
from itertools import product
from pathlib import Path

import jordan_fast as jf
from jordan_fast._engine import planner
from jordan_fast._engine.choice import Method

sys.path[:0] = [str(Path(__file__).parents[1] / name) for name in ("tests", "benchmarks/yardstick")]

import routes  # noqa: E402
import structured  # noqa: E402

TOPICS = sorted(path.stem for path in Path(__file__).with_name("sweeps").glob("*.py"))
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


def timed(job):
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def rival(job, solver, limit):
    """Return the seconds of a job with this solver forced; None if it is unused or too slow."""

    def run(pipe):
        with planner.forced(solver) if solver else nullcontext(), routes.routes() as taken:
            seconds = timed(job)
        pipe.send(seconds if not solver or solver in taken else None)

    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    child = context.Process(target=run, args=(theirs,))
    child.start()
    seconds = ours.recv() if ours.poll(limit + NOISE) else None
    child.kill()
    child.join()
    return seconds


def flags(ours, rivals):
    """Yield a line for each route that is over twice as quick as the planner's."""
    with routes.routes() as taken:
        seconds = timed(ours)
    if seconds < 2 * NOISE or (seconds := min(seconds, timed(ours))) < 2 * NOISE:
        return
    solvers = [method.value for method in Method if taken and [method.value] != taken]
    others = [(solver, ours, solver) for solver in solvers]
    others += [(name, job, None) for name, job in rivals.items()]
    for name, job, solver in others:
        quicker = rival(job, solver, seconds / 2)
        if quicker is not None and seconds > 2 * quicker + NOISE:
            route = ", ".join(taken) or "no solver"
            yield f"{seconds:.3f} s by {route}, against {quicker:.3f} s by {name}"


def races(name, n, fields):
    """Yield the races of a topic, or those of a family over each field."""
    if name in TOPICS:
        yield from importlib.import_module(f"sweeps.{name}").races(n)
        return
    for field in fields:
        A = matrix(name, field, n)
        whole_form = {"the whole form": partial(QUESTIONS["form"], A)}
        for question, ask in QUESTIONS.items():
            rivals = whole_form if question == "structure" else {}
            yield f"{name} {n} over {field}, {question}", partial(ask, A), rivals


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", default=[*structured.FAMILIES, *TOPICS])
    parser.add_argument("--sizes", default="60,180,420")
    parser.add_argument("--fields", default=",".join(FIELDS))
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", RuntimeWarning)  # that a whole P will be large
    sizes, calls, flagged = map(int, arguments.sizes.split(",")), 0, 0
    for n, name in product(sizes, arguments.names):
        for label, ours, rivals in races(name, n, arguments.fields.split(",")):
            lines = list(flags(ours, rivals))
            calls, flagged = calls + 1, flagged + bool(lines)
            for line in lines:
                print(f"{label}: {line}", flush=True)
    print(f"{flagged} of {calls} calls flagged")
    sys.exit(bool(flagged))


if __name__ == "__main__":
    main()
