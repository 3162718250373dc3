"""Parameters against SymPy, and GF(q) against GF(p)."""

import json
import multiprocessing
import random
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import flint
import sympy

import jordan_fast as jf

CASES = json.loads((Path(__file__).parents[1] / "tests/data/parameters.json").read_text())


def in_sympy(case):
    names = {name: sympy.Symbol(name) for name in case["parameters"]}
    return sympy.Matrix([[sympy.sympify(cell, names) for cell in row] for row in case["rows"]])


def seconds(job):
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def sympys_seconds(job, limit):
    """In a process of its own, which can be stopped. None if it fails, or passes the limit."""
    context = multiprocessing.get_context("fork")
    taken = context.Value("d", limit, lock=False)

    def run():
        with suppress(Exception):
            taken.value = seconds(job)

    process = context.Process(target=run)
    process.start()
    process.join(limit)
    process.kill()
    process.join()
    return taken.value if taken.value < limit else None


def laps(cases, limit):
    """Yield the name of each model, the call, our seconds and SymPy's."""
    t = sympy.Symbol("time")
    # So that no import is timed, on either side.
    jf.expm([[t]])
    sympy.Matrix([[t, 1], [0, t]]).exp()
    for case in cases:
        A = in_sympy(case)
        theirs = [sympys_seconds(job, limit) for job in (A.jordan_form, (A * t).exp)]
        yield case["name"], "jordan_form", seconds(partial(jf.jordan_form, A)), theirs[0]
        yield case["name"], "expm", seconds(partial(jf.expm, A, t)), theirs[1]


def race(cases, limit=10.0):
    """Our mean speed as a multiple of SymPy's, whose unfinished jobs count as the limit."""
    return geometric_mean((theirs or limit) / ours for *_, ours, theirs in laps(cases, limit))


def against_the_prime_field(p, k, n=300):
    """Both are random, and are read beforehand."""
    rng, context = random.Random(0), flint.fq_default_ctx(p, k)
    rows = [[context([rng.randrange(p) for _ in range(k)]) for _ in range(n)] for _ in range(n)]
    semisimple, nilpotent = jf.jordan_chevalley(rows)
    A = semisimple + nilpotent
    B = flint.nmod_mat(n, n, [rng.randrange(p) for _ in range(n * n)], p)
    ours, base = (
        min(seconds(partial(jf.rational_jordan_form, M)) for _ in range(3)) for M in (A, B)
    )
    return ours / base
