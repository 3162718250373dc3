"""Stop every public function at random moments, and check that nothing is harmed.

    python tests/chaos.py [--limits N] [--interrupts N] [--first-calls N] [--forks N] [--kills N]
                          [--caps N] [--scale FACTOR] [--seed S] [--only TEXT] [--jobs N]
                          [--gaps ROWS]

    limits       a time limit passes
    interrupts   Ctrl-C is pressed
    first calls  either happens in a new process, among the imports
    forks        the process forks beside a thread that is at work
    kills        the server's child is killed
    caps         the address space is capped, or a container is short of memory

After each, a normal call must give the right answer, and no thread may be left. Trials run in
batches, each in a process of its own, which must then exit. A batch that hangs or aborts is
reported with its stacks. Without counts, the full run is made. It needs Linux.

`--gaps` reports instead the longest stretches of CPU time in which a limit could not act.
"""

import argparse
import ctypes
import faulthandler
import gc
import json
import math
import mmap
import os
import random
import re
import resource
import signal
import subprocess
import sys
import threading
import time
import traceback
import warnings
from collections import Counter
from contextlib import contextmanager, suppress
from functools import cache, partial
from itertools import islice
from pathlib import Path

from chaos_workloads import (
    FAMILIES,
    TooSlow,
    dense,
    fingerprint,
    with_a_timer,
    within_cpu,
    workloads,
)

import jordan_fast as jf
from jordan_fast._kernels.runtime import Deadline, Expired, has_room
from jordan_fast._runtime import machine, tuning

FULL_RUN = {
    "limits": 50_000,
    "interrupts": 10_000,
    "first_calls": 60,
    "forks": 1000,
    "kills": 1000,
    "caps": 1000,
}
SMALL = {  # a call takes a few milliseconds
    "defective": 12,
    "dense": 3,
    "sparse": 14,
    "modulo 2": 16,
    "modulo 101": 10,
    "GF(9)": 5,
    "number field": 3,
    "parameter": 3,
    "two parameters": 2,
    "square roots": 8,
}
LARGE = {  # a call needs tens of megabytes, or far more than there is
    "defective": 150,
    "dense": 150,
    "long entries": 100,
    "long rows": 300,
    "nearly diagonal": 500,
    "sparse": 600,
    "one entry": 12_000,
    "modulo 2": 500,
    "modulo 101": 400,
    "modulo 255 bits": 300,
    "GF(9)": 150,
    "GF(5^20)": 60,
    "number field": 60,
    "parameter": 10,
    "two parameters": 6,
    "square roots": 60,
}
HANG_SECONDS = 120
MOST_REPEATS = 100  # of one workload in a row
WORKLOADS_IN_A_BATCH = 8
CONTAINED_SHARE = 0.2  # of the caps
MEBIBYTE = 2**20


class Report:
    """What a batch's process tells its parent. It is in shared memory, and so survives an abort."""

    def __init__(self):
        self._memory = mmap.mmap(-1, 1 << 16)
        self.outcomes = Counter()
        self.doing("nothing yet")

    def doing(self, trial):
        self._memory.seek(0)
        self._memory.write(json.dumps([trial, self.outcomes]).encode() + b"\n")

    def count(self, outcome):
        self.outcomes[outcome] += 1

    def read(self):
        self._memory.seek(0)
        return json.loads(self._memory.readline())


class Process:
    """A forked process that runs `batch(report)`."""

    def __init__(self, batch):
        self._report = Report()
        self._last_seen, self._since = None, time.monotonic()
        sys.stdout.flush()
        self._pid = os.fork()
        if self._pid == 0:
            gc.freeze()  # or the exit would spend its time on the parent's objects
            faulthandler.enable()
            faulthandler.register(signal.SIGUSR1)
            sys.unraisablehook = fail_on_a_stray_error
            batch(self._report)
            self._report.doing("exiting")
            sys.exit(0)  # the interpreter's own exit, which waits for its threads

    def result(self):
        """Return None while it runs, and then its outcomes, with what went wrong or None."""
        has_ended, status = os.waitpid(self._pid, os.WNOHANG)
        if has_ended:
            fault = status and f"status {os.waitstatus_to_exitcode(status)}"
        elif self._hangs():
            os.kill(self._pid, signal.SIGUSR1)
            time.sleep(0.5)
            os.kill(self._pid, signal.SIGKILL)
            os.waitpid(self._pid, 0)
            fault = "a hang"
        else:
            return None
        trial, outcomes = self._report.read()
        return Counter(outcomes), f"{fault}, in: {trial}" if fault else None

    def _hangs(self):
        with suppress(ValueError):  # it is being written
            if (seen := self._report.read()) != self._last_seen:
                self._last_seen, self._since = seen, time.monotonic()
        return time.monotonic() > self._since + HANG_SECONDS


def fail_on_a_stray_error(unraisable):
    """Python itself drops a KeyboardInterrupt that arrives in a finalizer. Nothing else may."""
    if not isinstance(unraisable.exc_value, KeyboardInterrupt):
        traceback.print_exception(unraisable.exc_value)
        os._exit(1)


def thread_count():
    return len(os.listdir("/proc/self/task"))


def check_health(threads_before):
    P, J = jf.jordan_form([[5, 4], [-1, 1]])
    assert (P.det() != 0, J.tolist()) == (True, [[3, 1], [0, 3]])
    while thread_count() > threads_before:  # if one never ends, this is reported as a hang
        time.sleep(0.0002)


def outcome_of(call, **options):
    """Return a call's fingerprint, or its refusal of the input, which is an answer too."""
    try:
        return fingerprint(call(**options))
    except jf.InputError as error:
        return f"refused: {error}"


def measured(workload):
    """Return the right answer, and the seconds that it takes once everything is loaded."""
    expected, call = outcome_of(workload.prepare(), threads=1), workload.prepare()
    began = time.process_time()
    with suppress(jf.InputError):
        call(threads=1)
    return expected, time.process_time() - began


def with_a_limit(call, seconds, threads):
    with suppress(jf.TimeLimitError):
        return [call(timeout=seconds, threads=threads)]


def with_ctrl_c(call, seconds, threads):
    # Every other trial has a limit too, so that Ctrl-C meets a watchdog.
    options = {"threads": threads} | ({"timeout": 1000} if int(seconds * 1e7) % 2 else {})
    with suppress(KeyboardInterrupt):
        return [with_a_timer(signal.ITIMER_REAL, seconds + 1e-6, lambda: call(**options))]


def stopping(stop, workload, count, rng, report):
    """Stop one workload `count` times. `stop` returns a list of the answer, if there is one."""
    report.doing(f"{workload.name}, undisturbed")
    (expected, usual), threads_before = measured(workload), thread_count()
    call = workload.prepare()
    for trial in range(count):
        if workload.is_lazy:
            call = workload.prepare()
        threads, seconds = rng.choice([1, 2]), rng.uniform(0, 1.1 * usual)
        report.doing(f"{workload.name}, {stop.__name__} after {seconds:.6f} s, {threads=}")
        answer = stop(call, seconds, threads)
        if answer is not None:
            assert fingerprint(answer[0]) == expected, "the answer is wrong"
        elif workload.is_lazy or trial % 8 == 7 or trial == count - 1:
            # A result must not have kept half a value.
            assert outcome_of(call, threads=threads) == expected, "the next answer is wrong"
        check_health(threads_before)
        report.count("stopped" if answer is None else "finished")


def forking(workload, count, rng, report):
    """Fork beside a thread that repeats the workload, and run it in the child too."""
    (expected, usual), is_over = measured(workload), threading.Event()
    answers = []

    def repeat():
        while not is_over.is_set():
            answers.append(outcome_of(workload.prepare(), threads=2, timeout=1000) == expected)

    other = threading.Thread(target=repeat, daemon=True)
    other.start()
    for _ in range(count):
        report.doing(f"{workload.name}, with a fork")
        time.sleep(rng.uniform(0, usual))
        if (pid := os.fork()) == 0:
            signal.alarm(HANG_SECONDS // 2)
            os._exit(outcome_of(workload.prepare(), threads=2, timeout=1000) != expected)
        assert os.waitpid(pid, 0)[1] == 0, "the child failed or hung"
        report.count("forked")
    assert other.is_alive()
    is_over.set()
    other.join()
    assert all(answers)


def memory_in_use(name):
    return 1024 * int(Path("/proc/self/status").read_text().split(f"{name}:")[1].split()[0])


@contextmanager
def address_space_of(size):
    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)


@contextmanager
def container_of(size):
    """Play a container: report its free memory, and fail where the system would have killed."""
    true_free_memory = machine.free_memory
    machine.free_memory = lambda: size - memory_in_use("RssAnon")
    has_room(2**50)  # no machine has that, so the last figure is no longer trusted
    Path("/proc/self/clear_refs").write_text("5")  # this resets the peak
    before = memory_in_use("RssAnon")
    try:
        yield
    finally:
        machine.free_memory = true_free_memory
        peak = memory_in_use("VmHWM") - memory_in_use("RssFile")
        assert peak <= max(size, before + MEBIBYTE), "the system would have killed it"


def capping(workload, rng, report):
    """Run a workload with more and more memory to spare, until that is enough."""
    report.doing(f"preparing {workload.name}")
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        # Preparing has a cap too, so that the largest inputs are refused and not worked on.
        with address_space_of(memory_in_use("VmSize") + 1024 * MEBIBYTE):
            call = within_cpu(0.5, workload.prepare)
    except (jf.InputError, TooSlow, MemoryError):
        return
    is_contained = rng.random() < CONTAINED_SHARE
    cap, measure = (container_of, "RssAnon") if is_contained else (address_space_of, "VmSize")
    ctypes.CDLL(None).malloc_trim(0)  # what the C library holds in reserve would count as in use
    used, threads_before = memory_in_use(measure), thread_count()
    spare, outcome = rng.uniform(6, 16), "MemoryError"
    while outcome == "MemoryError" and spare < 400:
        threads = rng.choice([1, 2])
        report.doing(f"{workload.name}, {cap.__name__} {spare:.1f} MiB more, {threads=}")
        try:
            with cap(used + int(spare * MEBIBYTE)):
                answer, outcome = within_cpu(0.5, partial(call, threads=threads)), "finished"
        except (MemoryError, jf.InputError, TooSlow) as error:
            outcome = type(error).__name__
        check_health(threads_before)
        report.count(outcome)
        spare *= rng.uniform(1.2, 2)
    if outcome == "finished":
        with suppress(TooSlow):
            call = within_cpu(0.7, workload.prepare) if workload.is_lazy else call
            is_right = within_cpu(0.7, lambda: are_equal(answer, call(threads=1)))
            assert is_right, "the answer is wrong"


def are_equal(answer, expected):
    """Compare large answers. The first test is quick, but arrays and lessons do not pass it."""
    if isinstance(answer, tuple | list):
        return len(answer) == len(expected) and all(map(are_equal, answer, expected))
    return (answer == expected) is True or fingerprint(answer) == fingerprint(expected)


FIRST_CALL = """
import signal, sys, jordan_fast as jf
how, seconds, name = sys.argv[1], float(sys.argv[2]), sys.argv[3]
call = lambda: getattr(jf, name)([[1, 2], [1, 1]])
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGALRM, lambda *_: signal.raise_signal(signal.SIGINT))
try:
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds if how == "Ctrl-C" else 0)
        call() if how == "Ctrl-C" else jf.within(seconds, call)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    print("finished")
except (KeyboardInterrupt, jf.TimeLimitError):
    print("stopped")
call()
assert abs(float(jf.expm([[1, 2], [1, 1]])[0, 0]) - 5.9209) < 1e-3
"""


def first_calls(count, rng, report):
    for _ in range(count):
        how, seconds = rng.choice(["Ctrl-C", "limit"]), rng.uniform(0.001, 1)
        name = rng.choice(["expm", "expm", "explain", "jordan_form"])
        report.doing(f"the first call of {name}, with {how} after {seconds:.3f} s")
        command = [sys.executable, "-c", FIRST_CALL, how, str(seconds), name]
        printed = subprocess.check_output(command, text=True, timeout=HANG_SECONDS // 2)
        report.count(printed.strip())


def server_requests():
    """Return a request for each method of the server, and two whose lines overfill a pipe."""
    from server_samples import params_of

    from jordan_fast._cli.server.methods import METHODS

    calls = [(method, params_of(method, [[2, 1, 0], [0, 2, 0], [1, 0, 3]])) for method in METHODS]
    calls += [("jordan_structure", {"A": dense(200), "modulus": 101})] * 4
    calls += [("rational_jordan_form", {"A": dense(50)})] * 4
    return [
        {"jsonrpc": "2.0", "id": k, "method": method, "params": params | {"timeout": 1000}}
        for k, (method, params) in enumerate(calls)
    ]


def killing(count, rng, report):
    """Kill the server's child while it starts, idles, reads, works or writes."""
    command, requests = [sys.executable, "-m", "jordan_fast", "--serve"], server_requests()
    server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    children = Path(f"/proc/{server.pid}/task/{server.pid}/children")

    def exchange(message):
        server.stdin.write(json.dumps(message).encode() + b"\n")
        server.stdin.flush()
        return json.loads(server.stdout.readline())

    def kill(delays):
        for delay in delays:
            time.sleep(delay)
            while not (pids := children.read_text().split()):
                pass  # the last one is being replaced
            with suppress(ProcessLookupError, FileNotFoundError):
                os.kill(int(pids[0]), signal.SIGKILL)
                # The signal acts a little later, and could else meet the next request.
                while "State:\tZ" not in Path(f"/proc/{pids[0]}/status").read_text():
                    time.sleep(0.001)

    expected = [exchange(request) for request in requests]
    assert all("result" in response for response in expected)
    while count > 0:
        batch = rng.sample(requests, rng.randint(1, 3))
        # The first kill meets a child that is ready. Any more meet its successors as they start.
        delays = [rng.uniform(0, 0.01), *(rng.uniform(0, 0.15) for _ in range(rng.randint(0, 3)))]
        report.doing(f"kills after {delays} s, in {[request['method'] for request in batch]}")
        killer = threading.Thread(target=kill, args=(delays[:count],))
        killer.start()
        responses = exchange(batch) if rng.random() < 0.5 else [*map(exchange, batch)]
        killer.join()
        for request, response in zip(batch, responses, strict=True):
            if "error" in response:
                assert (response["id"], response["error"]["code"]) == (request["id"], -32002)
            else:
                assert response == expected[request["id"]], "the answer is wrong"
            report.count("requests failed" if "error" in response else "requests answered")
        response = exchange(requests[0])
        assert response == expected[0], f"the next answer is wrong: {response}"
        report.outcomes["kills"] += len(delays[:count])
        count -= len(delays)
    assert (server.communicate()[0], server.returncode) == (b"", 0)


class GapMeter(Deadline):
    """A limit that has always passed but is held back, and so sees every checkpoint and poll."""

    def __init__(self, seconds):
        self._last, self._place = time.thread_time(), "the start"
        self._end, self.longest = self._last + seconds, (0, "", "")

    def around(self, call):
        try:
            call(threads=1)
        except KeyboardInterrupt as error:  # a gap that had to be cut short
            frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
            self.is_held_back(frames[-2])  # the last is the signal's handler
            raise

    def is_held_back(self, frame):
        now, place = time.thread_time(), []
        while frame is not None and len(place) < 3:
            place.append(f"{Path(frame.f_code.co_filename).name}:{frame.f_lineno}")
            frame = frame.f_back
        self.longest = max(self.longest, (now - self._last, self._place, " < ".join(place)))
        self._last, self._place = time.thread_time(), " < ".join(place)
        return now < self._end


def measuring_gaps(workload, seconds, report):
    report.doing(workload.name)
    with suppress(jf.InputError, TooSlow, MemoryError):
        call = within_cpu(2 * seconds, workload.prepare)
        # A watchdog stops foreign code, which has no checkpoints and so shows as a gap here.
        meter = GapMeter(seconds)
        with suppress(Expired, TooSlow):
            within_cpu(seconds + 3, lambda: meter.call(0, lambda: meter.around(call)))
        gap, after, before = meter.longest
        report.count("over 1 s" if gap > 1 else "over 0.2 s" if gap > 0.2 else "short")
        if gap > 0.2:
            print(f"{gap:.2f} s in {workload.name}\n    after {after}\n    before {before}")


@cache
def is_quick(workload):
    """Tell whether a workload is accepted, and is neither trivial nor slow. This also warms it."""
    try:
        within_cpu(0.25, lambda: workload.prepare()())
    except (jf.InputError, TooSlow):
        return False
    call, began = workload.prepare(), time.process_time()
    call()
    return 2e-5 < time.process_time() - began < 0.04


def spread(count, candidates, size, rng, is_wanted=lambda workload: True):
    """Yield pairs (workload, trials) with `count` trials in all, taking each function in turn."""
    by_function = {}
    for workload in rng.sample(candidates, len(candidates)):
        by_function.setdefault(workload.name.split()[0], []).append(workload)
    while count > 0 and by_function:
        for name, queue in sorted(by_function.items(), key=lambda item: item[0][0].isupper()):
            while queue and not is_wanted(queue[0]):
                queue.pop(0)
            if not queue:
                del by_function[name]
            elif count > 0:
                queue.append(queue.pop(0))
                trials = min(count, max(1, size // 4) if name[0].isupper() else size)
                count -= trials
                yield queue[-1], trials


def batches(kind, count, rng, only):
    """Yield the batches of one kind of trial, as functions of a Report."""
    if kind in ("kills", "first_calls"):
        trials = killing if kind == "kills" else first_calls
        yield partial(trials, count, random.Random(rng.random()))
        return
    sizes = LARGE if kind == "caps" else SMALL
    candidates = [workload for workload in workloads(sizes) if re.search(only, workload.name)]
    trials = {
        "limits": partial(stopping, with_a_limit),
        "interrupts": partial(stopping, with_ctrl_c),
        "forks": forking,
    }
    jf.expm([[1]])  # SymPy is loaded once, and not in each batch
    if kind == "caps":
        for family, n in LARGE.items():
            FAMILIES[family].make(n)  # once, and not in each batch
        for workload, _ in spread(2 * count, candidates, 1, rng):  # `run` stops at enough trials
            yield partial(capping, workload, random.Random(rng.random()))
        return
    plan = spread(count, candidates, min(MOST_REPEATS, max(4, count // 70)), rng, is_quick)
    while shares := list(islice(plan, WORKLOADS_IN_A_BATCH)):
        yield partial(one_after_another, trials[kind], shares, random.Random(rng.random()))


def one_after_another(trials, shares, rng, report):
    for workload, count in shares:
        trials(workload, count, rng, report)


def run(kind, all_batches, jobs, enough=math.inf):
    """Run batches, so many at once. Print what came of them, and return the number that failed."""
    outcomes, failures, running = Counter(), 0, []
    while True:
        if outcomes.total() < enough:
            running += map(Process, islice(all_batches, jobs - len(running)))
        if not running:
            break
        time.sleep(0.005)
        for process in running.copy():
            if (result := process.result()) is not None:
                running.remove(process)
                counted, failure = result
                outcomes += counted
                if failure:
                    failures += 1
                    print(f"FAILED with {failure}")
    print(f"{kind}: {failures} failures; {dict(outcomes)}")
    return failures


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    for kind in FULL_RUN:
        parser.add_argument(f"--{kind.replace('_', '-')}", type=int, metavar="N")
    parser.add_argument("--scale", type=float, default=1, help="of the counts of the full run")
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    parser.add_argument("--only", default="", help="a pattern for the names of the workloads")
    parser.add_argument("--jobs", type=int, default=machine.usable_cores(), help="batches at once")
    parser.add_argument("--gaps", type=int, metavar="ROWS")
    parser.add_argument("--seconds", type=float, default=5, help="for each workload of --gaps")
    args = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    print(f"seed {args.seed}, Python {sys.version.split()[0]}")
    warnings.simplefilter("ignore")  # some workloads are doubted, and Python doubts our forks
    sys.set_int_max_str_digits(0)
    if args.gaps:
        jf.expm([[1]])  # or SymPy's import would be the longest gap
        sizes = {family: args.gaps for family in LARGE if family != "one entry"}
        chosen = (each for each in workloads(sizes) if re.search(args.only, each.name))
        meters = (partial(measuring_gaps, each, args.seconds) for each in chosen)
        return run("gaps", meters, args.jobs)
    tuning.THREADED_ROWS = 2  # so that small matrices use their threads
    counts = {kind: count for kind in FULL_RUN if (count := getattr(args, kind)) is not None}
    counts = counts or {kind: math.ceil(args.scale * count) for kind, count in FULL_RUN.items()}
    rng = random.Random(args.seed)
    return sum(
        run(kind, batches(kind, count, rng, args.only), args.jobs, count)
        for kind, count in counts.items()
    )


if __name__ == "__main__":
    sys.exit(min(main(), 1))
