"""What is measured. Each section yields rows of raw numbers; pages.py puts them into words.

    python benchmarks/figures/sections.py NAME FILE [quick]

A section imports only what it needs, so that no other's libraries count in its memory. A quick run
takes tiny sizes or, where the yardstick fixes the sizes, the first line alone.
"""

import io
import json
import os
import platform
import re
import sys
import warnings
from contextlib import redirect_stdout
from itertools import islice
from pathlib import Path

BENCHMARKS = Path(__file__).resolve().parents[1]
ABSENT = 3  # the exit status of a section that lacks its rival or its data


class Absent(Exception):
    """A rival is not installed, or the data are not there."""


def _laps(laps, is_quick=False):
    for name, ours, theirs in islice(laps, 1 if is_quick else None):
        yield {"name": name, "ours": ours, "theirs": theirs}


def machine(_):
    import blas
    import psutil

    import jordan_fast as jf

    with redirect_stdout(io.StringIO()) as printed:
        jf.show_config()
    cpuinfo = Path("/proc/cpuinfo").read_text()
    processor = dict(re.findall(r"^(model name|cpu family)\s*: (.*)", cpuinfo, re.MULTILINE))
    yield {
        "processor": processor.get("model name", platform.machine()),
        "family": processor.get("cpu family"),
        "is_virtual": "hypervisor" in cpuinfo.split(),
        "GiB": round(psutil.virtual_memory().total / 2**30),
        "blas": blas.description(),
        **dict(line.split(": ", 1) for line in printed.getvalue().splitlines()),
    }


def race(is_quick):
    import race
    import workloads

    for family in workloads.FAMILIES:
        lap = race.race(family, 20 if is_quick else 200)
        yield {
            "name": family,
            "n": lap.n,
            "ours": lap.seconds,
            "theirs": lap.baseline_seconds,
            "bits": lap.bits,
            "their_bits": lap.baseline_bits,
        }


def cliffs(is_quick):
    import cliffs

    laps = ((name, *map(cliffs.seconds, jobs)) for name, *jobs in cliffs.jobs())
    yield from _laps(laps, is_quick)


def growth(is_quick):
    import rivals
    from suite import inputs

    sizes, limit = ((10, 30), 2) if is_quick else ((10, 20, 30, 50, 100, 150, 300, 500, 1000), 10)
    for name in rivals.RIVALS:
        if (version := rivals.version(name)) is None:
            print(f"  {name} is left out: it is not installed", flush=True)
            continue
        for n in sizes:
            seconds = rivals.best_time(name, inputs.family("paper", n), limit)
            yield {"name": name, "version": version, "n": n, "seconds": seconds, "limit": limit}
            if seconds is None:
                break


def hardware(is_quick):
    import targets

    import jordan_fast as jf

    large, middle, small = (50, 30, 30) if is_quick else (1000, 600, 500)
    for family, n in ("paper", large), ("dense", middle):
        yield {"kind": "dgemms", "name": family, "n": n, "dgemms": targets.in_dgemms(family, n)}
    ours, theirs = targets.share_of_two_threads(n=small)
    yield {"kind": "threads", "n": small, "ours": ours, "theirs": theirs}
    client, worker = targets.client_share(jf.rational_jordan_form, large)
    yield {"kind": "executor", "n": large, "client": client, "worker": worker}
    peak, basis = targets.peak_memory(large)
    yield {"kind": "memory", "n": large, "peak": peak, "basis": basis}


def research(is_quick):
    import research

    sizes = {name: model().n for name, model in research.MODELS.items()}
    for question, laps in ("chains", research.one()), ("structure", research.structure()):
        # A further line of the yardstick has another rival than eig.
        for row in _laps(islice(laps, len(sizes)), is_quick):
            yield row | {"question": question, "n": sizes[row["name"]]}


def _against_a_few_lines(laps, is_quick):
    from obvious import PATIENCE

    for row in _laps(laps, is_quick):
        yield row | {"limit": PATIENCE}


def obvious_numbers(is_quick):
    import obvious

    yield from _against_a_few_lines(obvious.numbers(), is_quick)


def obvious_parameters(is_quick):
    import obvious

    yield from _against_a_few_lines(obvious.parameters(), is_quick)


def graphs(is_quick):
    import graphs

    if not (listing := graphs.listing()):
        raise Absent("JORDAN_FAST_GRAPHS names no folder with an expected.json")
    for name, expected in islice(listing.items(), 2 if is_quick else None):
        eig = None
        for is_turned in False, True:
            ours, peak = graphs.measure(graphs.chains, name, is_turned)
            # The few long runs of eig would take a quarter of the whole command's time.
            is_reused = eig is not None and eig > 10
            if "modulus" not in expected and not is_reused:
                eig, _ = graphs.measure(graphs.eig, name, is_turned)
            yield {
                "name": name,
                "n": expected["n"],
                "columns": expected["repeated_columns"],
                "is_turned": is_turned,
                "ours": ours,
                "peak": peak,
                "theirs": eig,
                "is_reused": is_reused,
            }


def generated_graphs(is_quick):
    import sparse
    from research import timed

    import jordan_fast as jf

    for family, n in (sparse.mapping, 100_000), (sparse.de_bruijn, 2**16):
        n = 256 if is_quick else n
        entries, blocks = family(n)
        seconds, chains = timed(jf.jordan_chains, jf.SparseMatrix(n, n, entries), 0)
        assert sparse.counts(chains, 0) == blocks
        yield {"name": family.__name__, "n": n, "ours": seconds}


def m4ri(is_quick):
    import small_fields

    try:
        small_fields.M4RI()
    except OSError:
        raise Absent("M4RI is not installed; Debian has it as libm4ri-dev") from None
    n = 200 if is_quick else 4000
    blocks, unipotent, random = _laps(small_fields.laps(n))
    product = random["theirs"] / small_fields.PRODUCTS_FOR_A_RANDOM_FORM
    yield {
        "n": n,
        "blocks": blocks["ours"],
        "ranks": blocks["theirs"],
        "unipotent": unipotent["ours"],
        "random": random["ours"],
        "product": product,
    }


def fields(is_quick):
    import targets
    from research import timed
    from suite import inputs

    n = 40 if is_quick else 1500
    for order in 2, 3, 4, inputs.PRIME_22_BITS:
        seconds, _ = timed(targets.form(targets.random_over(order, n)))
        yield {"order": order, "n": n, "ours": seconds}


def parameters(is_quick):
    import symbolic

    limit = 5
    for name, call, ours, theirs in symbolic.laps(symbolic.CASES[: 2 if is_quick else None], limit):
        yield {"name": name, "call": call, "ours": ours, "theirs": theirs, "limit": limit}


def several(is_quick):
    import several
    from cliffs import seconds

    laps = ((name, *map(seconds, race())) for name, race in several.RACES.items())
    yield from _laps(laps, is_quick)


def derived(is_quick):
    import sympy
    from suite import inputs
    from targets import seconds

    import jordan_fast as jf

    t, k = sympy.symbols("t k")
    jobs = [
        ("`P_inv`", "paper", 200, lambda A: jf.jordan_form(A).P_inv),
        ("`P_inv`", "dense", 60, lambda A: jf.jordan_form(A).P_inv.tolist()),
        ('P with `basis="small"`', "paper", 100, lambda A: jf.jordan_form(A, basis="small").P),
        ("`similarity(A, A.T)`", "dense", 70, lambda A: jf.similarity(A, A.transpose())),
        ("`expm(A, t)`, as a formula", "paper", 50, lambda A: jf.expm(A, t)),
        ("`matrix_power(A, k)`, as a formula", "paper", 50, lambda A: jf.matrix_power(A, k)),
        ("`numeric.expm(A)`", "paper", 50, jf.numeric.expm),
    ]
    for name, family, n, job in jobs:
        job(inputs.family(family, 10))  # the imports
        A = inputs.family(family, 12 if is_quick else n)
        # Once only: SymPy's cache would make a second run look cheap.
        yield {"name": name, "family": family, "n": A.nrows(), "ours": seconds(lambda: job(A))}  # noqa: B023


SECTIONS = {
    section.__name__: section
    for section in (
        race,
        cliffs,
        growth,
        hardware,
        research,
        obvious_numbers,
        obvious_parameters,
        graphs,
        generated_graphs,
        m4ri,
        fields,
        parameters,
        several,
        derived,
    )
}


def main(name, path, *flags):
    sys.path[:0] = map(os.fspath, (BENCHMARKS, BENCHMARKS / "yardstick"))
    warnings.simplefilter("ignore", RuntimeWarning)  # that a whole P will be large
    with open(path, "w") as file:
        try:
            for row in (SECTIONS | {"machine": machine})[name]("quick" in flags):
                print(json.dumps(row), file=file, flush=True)
                shown = (f"{x:.3g}" if isinstance(x, float) else x for x in row.values())
                print("", *shown, sep="  ", flush=True)
        except Absent as reason:
            print(f"{name} was not measured: {reason}")
            sys.exit(ABSENT)


if __name__ == "__main__":
    main(*sys.argv[1:])
