"""Time and peak memory for one job on one real graph, in a process of its own.

JORDAN_FAST_GRAPHS names the folder, which is as yardstick/sparse.py describes it.
"""

import json
import multiprocessing
import random
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import jordan_fast as jf

sys.path.insert(0, str(Path(__file__).parent / "yardstick"))

import sparse
from research import timed


def listing():
    """Return what is known of each graph, by its name. Without the folder, that is nothing."""
    path = sparse.GRAPHS / "expected.json"
    return json.loads(path.read_text()) if path.exists() else {}


def chains(n, entries, expected):
    matrix = jf.SparseMatrix(n, n, entries, modulus=expected.get("modulus"))
    jf.jordan_chains([[1]])  # the imports

    def job():
        assert jf.jordan_chains(matrix).P.ncols() == expected["repeated_columns"]

    return job


def eig(n, entries, _):
    dense = np.zeros((n, n))
    for place, value in entries.items():
        dense[place] = value
    return lambda: np.linalg.eig(dense)


def _measure_here(prepare, name, is_turned):
    n, entries = sparse.read(sparse.GRAPHS / f"{name}.mtx.gz")
    if is_turned:
        new = random.Random(name).sample(range(n), n)
        entries = {(new[j], new[i]): value for (i, j), value in entries.items()}
    seconds, _ = timed(prepare(n, entries, listing()[name]))
    # getrusage would count the peak of the parent too.
    return seconds, int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) >> 10


def measure(prepare, name, is_turned):
    """Return the seconds and the MiB of `chains` or `eig`. A graph that is turned is transposed,
    and its nodes are renumbered at random.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure_here, prepare, name, is_turned).result()
