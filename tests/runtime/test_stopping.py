"""Races of time limits, Ctrl-C, threads and forks, and calls that once ended the process.

Whatever could hang or abort has a process of its own. A race is repeated for about a second, so a
pass is evidence and no proof; `make chaos` gathers far more.
"""

import os
import platform
import re
import subprocess
import sys
import textwrap
import threading
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import jordan_fast as jf
from jordan_fast._runtime.caching import cached_property

HANG_SECONDS = 300
pytestmark = pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="the sanitizer maps more")


def alone(*pieces):
    """Run code in a new process, which must exit by itself, with status 0 and nothing to say."""
    code = "\n".join(["import jordan_fast as jf", *map(textwrap.dedent, pieces)])
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", code]
    done = subprocess.run(command, capture_output=True, text=True, timeout=HANG_SECONDS)
    assert (done.returncode, done.stdout + done.stderr) == (0, "")


def test_limits_and_ctrl_c_race_with_the_start_and_the_end_of_threads():
    alone("""
        import _thread, contextlib, random, signal, time
        A = jf.random_matrix({2: [30, 20, 10], 3: [25, 15], -1: [10]}, seed=1)
        expected = jf.jordan_form(A)
        began = time.monotonic(); jf.jordan_form(A); usual = time.monotonic() - began
        for _ in range(60):
            with contextlib.suppress(jf.TimeLimitError):
                jf.jordan_form(A, threads=2, timeout=random.uniform(0, usual))

        def nested():  # each inner limit starts a watchdog
            while True:
                jf.jordan_form([[1, 1], [0, 1]], timeout=30, progress=lambda *_: None)
        for _ in range(200):
            with contextlib.suppress(jf.TimeLimitError):
                jf.within(random.uniform(0.001, 0.003), nested)

        def press_ctrl_c_in(seconds):
            if hasattr(signal, "setitimer"):
                signal.signal(signal.SIGALRM, signal.default_int_handler)
                signal.setitimer(signal.ITIMER_REAL, seconds)
            else:  # on Windows, Ctrl-C does come from another thread
                signal.signal(signal.SIGINT, signal.default_int_handler)
                press = lambda: (time.sleep(seconds), signal.raise_signal(signal.SIGINT))
                _thread.start_new_thread(press, ())
        for _ in range(60):
            with contextlib.suppress(KeyboardInterrupt):
                press_ctrl_c_in(random.uniform(1e-4, usual))
                while True:
                    jf.jordan_form(A, threads=2)
        assert jf.jordan_form(A, threads=2) == expected
        while _thread._count():
            time.sleep(0.001)
    """)


FIND_SLOWLY = """
    import signal, sys, time
    signal.signal(signal.SIGINT, signal.default_int_handler)
    def when_importing(module, act):
        class Finder:
            def find_spec(self, name, *_):
                if name == module:
                    sys.meta_path.remove(self)
                    act()
        sys.meta_path.insert(0, Finder())
    def raises(kind, work):
        try:
            work()
        except kind:
            return True
"""


def test_neither_ctrl_c_nor_a_limit_cuts_an_import_short():
    """The finder only fixes the moment: it acts once, in the middle of a package's import."""
    alone(
        FIND_SLOWLY,
        """
        def ctrl_c():
            signal.raise_signal(signal.SIGINT)
        when_importing("numpy.lib", ctrl_c)
        assert raises(KeyboardInterrupt, lambda: jf.expm)
        assert "numpy" in sys.modules

        jf.expm
        when_importing("sympy.core.relational", lambda: time.sleep(1.5))
        assert raises(jf.TimeLimitError, lambda: jf.expm([[1, 2], [1, 1]], timeout=1.2))
        assert abs(float(jf.expm([[1, 2], [1, 1]])[0, 0]) - 5.9209) < 1e-3
        """,
    )


@pytest.mark.needs("Unix")
def test_threads_and_a_fork_first_use_sympy_together():
    alone(
        FIND_SLOWLY,
        """
        import os, threading
        from concurrent.futures import ThreadPoolExecutor
        jf.expm
        has_begun = threading.Event()
        when_importing("sympy.core.relational", lambda: (has_begun.set(), time.sleep(0.2)))
        def work(k):
            assert k == 0 or has_begun.wait()
            return jf.expm([[k, 1], [0, 2]])
        with ThreadPoolExecutor(4) as pool:
            results = pool.map(work, range(4))
            has_begun.wait()
            if (pid := os.fork()) == 0:
                signal.alarm(200)
                os._exit(jf.expm([[0]])[0, 0] != 1)
            assert [str(result[1, 1]) for result in results] == ["exp(2)"] * 4
        assert os.waitpid(pid, 0)[1] == 0
        """,
    )


@pytest.mark.needs("Unix")
def test_a_busy_job_holds_nothing_that_another_thread_or_a_fork_needs():
    """One job is halted at each of its calls in turn, while a second job and a fork run whole."""
    alone("""
        import os, signal, sys, threading, numpy as np
        A = np.random.default_rng(1).integers(0, 3, (64, 64), "uint8")
        def job():
            return jf.jordan_structure(A, modulus=3, timeout=1000)
        expected, seen, answers = job(), set(), []
        def beside(frame, event, _):
            if event == "call" and "jordan_fast" in frame.f_code.co_filename:
                if frame.f_code not in seen:
                    seen.add(frame.f_code)
                    other = threading.Thread(target=second_job_and_fork)
                    other.start()
                    other.join()
        def second_job_and_fork():
            answers.append(job() == expected)
            if len(seen) % 10 == 0:
                if (pid := os.fork()) == 0:
                    signal.alarm(200)
                    os._exit(job() != expected)
                answers.append(os.waitpid(pid, 0)[1] == 0)
        sys.setprofile(beside)
        job()
        sys.setprofile(None)
        assert len(answers) > 20 and all(answers)
    """)


def test_a_cached_property_takes_no_lock():
    class Lazy:
        @cached_property
        def value(self):
            return both_are_inside.wait(HANG_SECONDS)

    both_are_inside = threading.Barrier(2)
    other = threading.Thread(target=lambda: Lazy().value)
    other.start()
    assert Lazy().value in (0, 1)
    other.join()


def test_no_module_leaves_a_lock_to_a_fork_or_reads_sys_modules():
    """A fork may inherit a lock as held, and `sys.modules` holds imports that are half run."""
    package = Path(jf.__file__).parent
    for path in package.rglob("*.py"):
        code = path.read_text()
        if re.search(r"^\w.* = .*Lock\(\)", code, re.MULTILINE):
            assert "after_a_fork" in code, path
        assert "from functools import cached_property" not in code or path.name == "caching.py"
        assert not re.search(r"sys\.modules[.\[]", code) or path.name == "imports.py", path


@pytest.mark.needs("a memory cap")
def test_huge_inputs_are_refused_and_do_not_end_the_process():
    alone("""
        import resource
        S, row = jf.SparseMatrix(12000, 12000, {(0, 0): 1}), [[1] * 12000]
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (2000 << 20, 2000 << 20))
        for call in (
            lambda: jf.kronecker_form(row, row).T,
            lambda: jf.kronecker_form(S, S).T,
            lambda: jf.drazin_inverse(S),
            lambda: jf.verify_drazin_inverse(S, S),
            lambda: jf.verify_kronecker_form([[1]], [[1]], S, [[1]]),
            lambda: jf.numeric.expm(jf.SparseMatrix(5000, 5000, {(0, 0): 1})),
        ):
            try:
                call()
            except (MemoryError, jf.LimitError):
                pass
        try:
            jf.numeric.expm(jf.SparseMatrix(20000, 20000, {(0, 0): 1}))
        except jf.LimitError:  # and not MemoryError, from a result that was made first
            pass
    """)


@pytest.mark.needs("a memory cap")
def test_a_package_is_not_loaded_without_room_for_it():
    alone("""
        import resource, sys
        jf.expm
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        before = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (used + (24 << 20), before[1]))
        try:
            jf.expm([[0]])
        except MemoryError:
            assert not any(name.startswith("sympy") for name in sys.modules)
        else:
            raise AssertionError("it was loaded")
        resource.setrlimit(resource.RLIMIT_AS, before)
        assert jf.expm([[0]])[0, 0] == 1
    """)


@pytest.mark.needs("a memory cap")
def test_a_module_that_cannot_be_mapped_is_a_memory_error():
    alone("""
        import resource
        jf.jordan_form([[1]])
        before = resource.getrlimit(resource.RLIMIT_AS)
        for mebibytes in (1, 2, 3, 4):
            used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (used + (mebibytes << 20), before[1]))
            try:
                jf.read_graph
            except MemoryError:
                pass
            resource.setrlimit(resource.RLIMIT_AS, before)
        assert jf.verify([[1]], [[1]], [[1]])
    """)


def test_a_long_solve_is_cut_short():
    """A negative power is one exact solve, which in python-flint takes half a minute."""
    matrix = np.random.default_rng(1).integers(-3, 4, (300, 300))
    began = time.process_time()
    with suppress(jf.TimeLimitError):
        jf.numeric.matrix_power(matrix, -1, timeout=0.2)
    assert time.process_time() - began < 5


def chaos(*arguments):
    script = Path(__file__).parents[1] / "chaos.py"
    done = subprocess.run([sys.executable, script, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.needs("a memory cap")
def test_a_short_run_of_chaos():
    counts = "--limits 140 --interrupts 32 --forks 8 --kills 2 --caps 6 --seed 1"
    some = "^(jordan_form|kronecker_form|matrix_power|JordanChains.P_left) of (defective|sparse)"
    assert chaos(*counts.split(), "--only", some).count(" 0 failures") == 5


@pytest.mark.needs("a memory cap")
def test_every_function_and_attribute_survives_a_huge_matrix_under_a_cap():
    alone(f"""
        import resource, sys
        sys.path.insert(0, {str(Path(__file__).parents[1])!r})
        from chaos_workloads import TooSlow, within_cpu, workloads
        jf.expm([[1]])
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (used + (100 << 20),) * 2)
        for workload in workloads({{"one entry": 4000}}):
            try:
                within_cpu(0.05, lambda: workload.prepare()())
            except (MemoryError, jf.InputError, TooSlow):
                pass
    """)


def test_numbers_between_two_sides_do_not_call_the_blas():
    """It ends the process if it gets no memory. After a fork, its first call starts threads."""
    alone("""
        import os, numpy as np
        A, side = np.eye(150, k=1, dtype=int), np.ones((150, 150), int)
        if hasattr(os, "fork") and os.path.exists("/proc/self/task"):
            if os.fork() == 0:
                threads = len(os.listdir("/proc/self/task"))  # an emulator has one of its own
                jf.numeric.expm(A + side, 0.001, left=A + side.T, right=side - A, threads=1)
                os._exit(len(os.listdir("/proc/self/task")) - threads)
            assert os.wait()[1] == 0
    """)


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="it looks at glibc's heaps")
@pytest.mark.needs("a memory cap")
@pytest.mark.parametrize("first", ["pass", "jf.jordan_form([[1]])"])
def test_a_refusal_leaves_the_thread_on_the_main_heap(first):
    """On another, a full heap made each small block take a page, and python-flint aborted."""
    alone(
        first,
        """
        import contextlib, ctypes, resource
        resource.setrlimit(resource.RLIMIT_AS, (2**31, -1))
        from jordan_fast._runtime.limits import check_memory
        jf.jordan_form(jf.random_matrix({1: [100, 50]}, seed=1), threads=2)
        with contextlib.suppress(MemoryError):
            check_memory(2**31)
        library = ctypes.CDLL(None)
        library.malloc.restype = library.sbrk.restype = ctypes.c_void_p
        assert library.malloc(2000) < library.sbrk(0)
    """,
    )
