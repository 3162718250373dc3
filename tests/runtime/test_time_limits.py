"""A job can be bounded in time, in memory and in threads."""

import _thread
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
import workloads
from flint import fmpz_mat, fmpz_mpoly_ctx

import jordan_fast as jf
from jordan_fast._domains.functions import resultants
from jordan_fast._domains.functions.factoring import factors_of_terms
from jordan_fast._kernels.word_ring import prime_ring
from jordan_fast._runtime import machine, system, tuning
from jordan_fast._runtime.time_limits import TimeLimit

A = [[5, 4], [-1, 1]]


def for_ever(*_):
    while True:
        time.sleep(0.001)


@pytest.mark.parametrize("stage", ["eigenvalues", "generators", "proof"])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_time_limit_names_its_stage_and_leaves_nothing_behind(stage, threads):
    def stall(now, done, total):
        if now == stage:
            for_ever()

    matrix, before = workloads.make("staircase", 100)[0], _thread._count()
    with pytest.raises(jf.TimeLimitError, match=f"0.5 s passed in the stage '{stage}'") as caught:
        jf.jordan_form(matrix, threads=threads, progress=stall, timeout=0.5)
    assert isinstance(caught.value, TimeoutError)
    assert _thread._count() == before
    assert jf.verify(A, *jf.jordan_form(A, timeout=100), timeout=100)


def test_a_time_limit_stops_a_kernel_in_any_thread():
    ring = prime_ring(8388593)
    rows = ring.matrix(fmpz_mat(300, 300))

    def endless():  # no bytecode runs between these products
        return any(map(callable, map(ring.multiply, iter(lambda: rows, 0), iter(lambda: rows, 0))))

    with ThreadPoolExecutor(1) as pool, pytest.raises(jf.TimeLimitError):
        pool.submit(jf.within, 0.05, endless).result()


def test_a_time_limit_stops_the_wait_for_a_worker():
    with ProcessPoolExecutor(1) as pool:
        busy = pool.submit(time.sleep, 1.5)
        with pytest.raises(jf.TimeLimitError):
            jf.jordan_form(workloads.make("paper", 40)[0], executor=pool, timeout=0.1)
        assert not busy.done()


def test_limits_nest_and_cannot_be_swallowed():
    with pytest.raises(jf.TimeLimitError, match=r"0\.05 s"):
        jf.within(0.05, lambda: jf.within(100, for_ever))

    def swallowing():
        try:
            for_ever()
        except BaseException:
            for_ever()

    with pytest.raises(jf.TimeLimitError):
        jf.within(0.01, swallowing)


def test_a_limit_that_falls_at_the_end_of_a_call_stays_inside_it():
    outcomes = set()
    for k in range(600):
        try:
            outcomes.add(jf.jordan_structure(A, timeout=k**2 * 1e-7).is_diagonalizable)
        except jf.TimeLimitError:
            outcomes.add("late")
    assert outcomes == {False, "late"}


def test_our_own_loops_stop_without_a_watchdog(monkeypatch):
    monkeypatch.setattr(TimeLimit, "start_watchdog", lambda _: pytest.fail("it was started"))
    matrix = np.random.default_rng(0).integers(-9, 10, (600, 600))
    with pytest.raises(jf.TimeLimitError):
        jf.jordan_form(matrix, timeout=0.05)


PROFILED_AFTER_A_LIMIT = """
import cProfile, jordan_fast as jf
def spin():
    while True:
        pass
try:
    jf.within(0.05, spin)
except jf.TimeLimitError:
    print(cProfile.Profile().runcall(jf.jordan_form, [[7]]).J)
"""


def test_a_profiler_runs_after_a_limit_has_stopped_foreign_code():
    command = [sys.executable, "-c", PROFILED_AFTER_A_LIMIT]
    assert subprocess.check_output(command, text=True, timeout=120) == "[7]\n"


def test_a_limit_lets_anyones_import_end(tmp_path, monkeypatch):
    slow = "import time, jordan_fast\ntime.sleep(0.6)\njordan_fast.jordan_form([[1]])\nwhole = True"
    (tmp_path / "slow_to_import.py").write_text(slow)
    monkeypatch.syspath_prepend(tmp_path)
    jf.jordan_form([[1]])
    with pytest.raises(jf.TimeLimitError):
        jf.within(0.5, lambda: for_ever(__import__("slow_to_import")))
    assert sys.modules.pop("slow_to_import").whole


def test_a_limit_stops_foreign_code_that_only_waits():
    event = threading.Event()

    def waiting():
        while not event.wait(0.01):
            pass

    with pytest.raises(jf.TimeLimitError):
        jf.within(0.01, waiting)


@pytest.mark.needs("Unix")
def test_a_forked_process_is_not_bound_by_its_parents_limit():
    def fork():
        if (pid := os.fork()) == 0:
            try:
                time.sleep(0.6)
                os._exit(len(jf.jordan_form(A).blocks))
            finally:
                os._exit(0)
        children.append(pid)

    children = []
    with suppress(jf.TimeLimitError):
        jf.within(0.5, fork)
    assert os.waitstatus_to_exitcode(os.waitpid(children[0], 0)[1]) == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda **o: jf.is_similar(A, A, **o),
        lambda **o: jf.expm(A, **o),
        lambda **o: jf.numeric.sqrtm(A, **o),
        lambda **o: jf.explain(A, **o),
        lambda **o: jf.diagnose(A, A, A, **o),
        lambda **o: jf.read_matrix("none", **o),
        lambda **o: jf.load("none", **o),
        lambda **o: jf.jordan_form([["a"]], parameters="a").cases(**o),
    ],
)
def test_every_long_call_takes_a_timeout(call):
    with pytest.raises(jf.TimeLimitError):
        call(timeout=0)
    for bad in (-1, "5", True, float("nan")):
        with pytest.raises(jf.InputError, match="timeout= must be a number of seconds"):
            call(timeout=bad)


@pytest.mark.parametrize("seed", range(6))
def test_resultants_modulo_primes(monkeypatch, seed):
    monkeypatch.setattr(tuning, "MODULAR_RESULTANT_DEGREES", 1)
    rng, context = np.random.default_rng(seed), fmpz_mpoly_ctx.get(("x", "b", "a"), "lex")
    x, _, a = context.gens()
    f, g = (
        sum(int(c) * x**i * a**j for (i, j), c in np.ndenumerate(rng.integers(-99, 99, (d, 3))))
        + x**d * a ** (seed % 3) * (a - 1) ** (seed % 2) * 10**30
        for d in (5, 3)
    )
    assert resultants.resultant(f, g) == f.resultant(g, 0)
    assert resultants.resultant(f * g, g) == 0
    assert resultants.discriminant(f) in (f.discriminant(0), -f.discriminant(0))


CAPPED = """
import resource, sys, numpy, flint, jordan_fast as jf
A = flint.fmpz_mat(numpy.random.default_rng(0).integers(-9, 10, (700, 700)).tolist())
jf.jordan_form([[1, 2], [3, 4]])
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (int(sys.argv[1]) << 20),) * 2)
try:
    jf.rational_jordan_form(A, threads=int(sys.argv[2])).P
except MemoryError as error:
    print(error)
"""


@pytest.mark.needs("a memory cap")
@pytest.mark.parametrize(("spare", "threads"), [(3, 1), (20, 1), (60, 1), (60, 2), (110, 2)])
def test_running_out_of_memory_is_an_error_that_says_so(spare, threads):
    printed = subprocess.check_output([sys.executable, "-c", CAPPED, str(spare), str(threads)])
    assert printed.startswith(b"out of memory")


@pytest.mark.needs("Linux")
def test_a_kill_while_saving_leaves_no_file(tmp_path):
    code = """
import os, signal
from jordan_fast._results.output.files import write_whole
write_whole("a.json", (os.kill(os.getpid(), signal.SIGTERM) if k else "{" for k in range(2)))
"""
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == -signal.SIGTERM
    assert os.listdir(tmp_path) == []


@pytest.fixture
def container(tmp_path, monkeypatch):
    """Describe a machine of 64 cores by the files of its control groups."""

    def describe(groups, files):
        for name, text in (files | {"own": groups}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        machine._cpu_quota.cache_clear()

    monkeypatch.setattr(system, "allowed_cores", lambda: 64)
    monkeypatch.setattr(machine, "CGROUPS", tmp_path)
    monkeypatch.setattr(machine, "OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(machine, "MEMORY", tmp_path / "meminfo")
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    yield describe
    machine._cpu_quota.cache_clear()


V1 = {"cpu,cpuacct/cpu.cfs_period_us": "100000"}


@pytest.mark.parametrize(
    ("groups", "files", "omp", "threads"),
    [
        ("0::/", {"cpu.max": "max 100000"}, "", 64),
        ("0::/", {"cpu.max": "150000 100000"}, "", 2),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, "", 3),
        ("3:cpu,cpuacct:/docker/x", V1 | {"cpu,cpuacct/cpu.cfs_quota_us": "50000"}, "", 1),
        ("3:cpu,cpuacct:/", V1 | {"cpu,cpuacct/cpu.cfs_quota_us": "-1"}, "5,2", 5),
        ("0::/", {"cpu.max": "200000 100000"}, "8", 2),
        ("nonsense", {}, "many", 64),
    ],
)
def test_the_default_threads(container, monkeypatch, groups, files, omp, threads):
    container(groups, files)
    monkeypatch.setenv("OMP_NUM_THREADS", omp)
    assert machine.default_threads() == threads


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/", {"memory.max": "9000", "memory.stat": "anon 3000\nfile 5000\nshmem 1000"}),
        (
            "4:memory:/",
            {
                "memory/memory.limit_in_bytes": "9000",
                "memory/memory.stat": "total_cache 5000\ntotal_rss 3000\ntotal_shmem 1000",
            },
        ),
    ],
)
def test_a_containers_own_and_shared_memory_count(container, groups, files):
    container(groups, files)
    assert machine.free_memory() == 5000


def test_a_container_may_swap_within_its_allowance(container):
    full = {"memory.max": "9000", "memory.stat": "anon 9000", "memory.swap.current": "100"}
    full["meminfo"] = "MemAvailable: 1000 kB\nSwapFree: 2 kB"
    for allowance, free in (("max", 2048), ("600", 500)):
        container("0::/", full | {"memory.swap.max": allowance})
        assert machine.free_memory() == free


def test_workers_that_we_make_an_executor_start_hear_ctrl_c():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with ProcessPoolExecutor(1) as pool:
            jf.jordan_form(workloads.make("paper", 40)[0], executor=pool, timeout=1000)
            handler = pool.submit(signal.getsignal, signal.SIGINT).result()
        assert handler is signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)


def test_a_long_polynomial_in_one_parameter_is_factored_as_flint_does():
    _, a = fmpz_mpoly_ctx.get(("x", "a"), "lex").gens()
    terms = -6 * (2 * a**130 - 3 * a + 7) ** 2 * (a - 5) * a
    assert sorted(map(str, factors_of_terms(terms))) == sorted(map(str, terms.factor()[1]))
