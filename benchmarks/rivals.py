"""Time the baseline, SymPy and Sage beside jordan_fast, and draw time against n.

Sage is optional:
    pip install passagemath-modules passagemath-flint passagemath-linbox passagemath-pari
"""

import argparse
import multiprocessing
import time

from matplotlib.figure import Figure
from suite import inputs

SIZES = (10, 20, 30, 50, 100, 200, 300, 500, 1000)


def ours(matrix):
    from jordan_fast import rational_jordan_form

    return lambda: tuple(rational_jordan_form(matrix))


def baseline(matrix):
    import textbook

    return lambda: textbook.basis(matrix)


def sympy(matrix):
    from sympy import Matrix

    return Matrix(matrix.tolist()).jordan_form


def sage(matrix):
    import sage.all__sagemath_modules as sage

    theirs = sage.matrix(sage.QQ, [[str(entry) for entry in row] for row in matrix.tolist()])
    return lambda: theirs.__copy__().jordan_form(transformation=True)


RIVALS = {"jordan_fast": ours, "baseline on python-flint": baseline, "Sage": sage, "SymPy": sympy}


def contestant(prepare, family, n, pipe):
    try:
        job = prepare(inputs.family(family, n))
    except ImportError:
        return
    pipe.send(None)
    for _ in range(3):
        start = time.perf_counter()
        job()
        pipe.send(time.perf_counter() - start)


def best_time(prepare, family, n, timeout):
    """In a process of its own, so that it can be stopped. None if it is absent or too slow."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=contestant, args=(prepare, family, n, sender))
    process.start()
    sender.close()
    times = []
    try:
        receiver.recv()
        while sum(times) < 2 and receiver.poll(timeout):
            times.append(receiver.recv())
    except EOFError:
        pass
    process.kill()
    process.join()
    return min(times, default=None)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--family", default="paper")
    parser.add_argument("--timeout", type=float, default=60)
    parser.add_argument("-o", "--output", default="docs/rivals.png")
    args = parser.parse_args()
    axes = Figure(figsize=(7, 4.2), layout="constrained").subplots()
    for name, prepare in RIVALS.items():
        times = []
        for n in SIZES:
            if (found := best_time(prepare, args.family, n, args.timeout)) is None:
                print(f"{name} n={n}: not installed, or over {args.timeout:g} s", flush=True)
                break
            print(f"{name} n={n}: {found:.3g} s", flush=True)
            times.append(found)
        if times:
            axes.loglog(SIZES[: len(times)], times, "o-", label=name)
    axes.set(
        xlabel="n",
        ylabel="seconds for P and J",
        title=f"The {args.family} family; runs end at {args.timeout:g} s",
    )
    axes.set_xticks(SIZES, map(str, SIZES))
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend()
    axes.figure.savefig(args.output, dpi=110)


if __name__ == "__main__":
    main()
