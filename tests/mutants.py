"""Break the proof, and then the kernels, in every way that we can list.

    python tests/mutants.py [checks | kernels] [--seed N] [--only REGEX]

`checks` takes each `raise Refuted` out of the proof in turn, and fails if the proof's tests still
pass. `kernels` spoils what each kernel returns or writes, and fails if a wrong answer comes out, or
if the battery of requests misses a kernel or a solver. Each seed spoils other entries.
"""

import argparse
import ast
import gc
import random
import re
import sys
from collections import Counter, defaultdict
from contextlib import contextmanager
from pathlib import Path
from types import CodeType, FunctionType

sys.path.insert(0, str(Path(__file__).parents[1] / "benchmarks" / "yardstick"))

import pytest
from _pytest.runner import runtestprotocol
from routes import routes
from spoiling import kernels, trials
from spoiling.battery import REQUESTS

from jordan_fast._engine import planner
from jordan_fast._runtime.errors import Refuted

TESTS = sorted((Path(__file__).parent / "proof").glob("test_checks*.py"))
TEST_SECONDS = 5.0
PATIENCE = 1.0  # seconds of CPU that a stopped search is given, to see whether it ever ends


def refutations():
    """Yield the file and the statement of each `raise Refuted` in the proof."""
    for path in sorted((kernels.PACKAGE / "_proof").glob("*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Raise) and ast.unparse(node).startswith("raise Refuted"):
                yield path, node


@contextmanager
def without(path, node, functions):
    """Run the functions of a file as they would be if `pass` stood for one statement."""
    lines = path.read_text().splitlines()
    lines[node.lineno - 1] = " " * node.col_offset + "pass"
    lines[node.lineno : node.end_lineno] = [""] * (node.end_lineno - node.lineno)
    codes = [compile("\n".join(lines), str(path), "exec")]
    for code in codes:
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    mutated = {(code.co_qualname, code.co_firstlineno): code for code in codes}
    originals = {f: f.__code__ for f in functions if f.__code__.co_filename == str(path)}
    try:
        for function, code in originals.items():
            mutant = mutated[code.co_qualname, code.co_firstlineno]
            if mutant.co_freevars == code.co_freevars:
                function.__code__ = mutant
        yield
    finally:
        for function, code in originals.items():
            function.__code__ = code


class CheckRemover:
    """A plugin that runs the tests once, and then for each check only those that reached it."""

    def __init__(self):
        self.count, self.survivors = 0, None

    def pytest_runtestloop(self, session):
        if session.testsfailed:  # to be collected
            return True
        reached, item = defaultdict(list), None

        def note(error, *arguments):
            frame = sys._getframe(1)
            reached[frame.f_code.co_filename, frame.f_lineno].append(item)
            Exception.__init__(error, *arguments)

        Refuted.__init__ = note
        for item in session.items:
            if not self._passes(item):
                pytest.exit(f"{item.nodeid} fails with every check in place")
        del Refuted.__init__
        functions = [value for value in gc.get_objects() if isinstance(value, FunctionType)]
        self.survivors = []
        for path, node in refutations():
            self.count += 1
            with without(path, node, functions):
                if all(map(self._passes, reached[str(path), node.lineno])):
                    self.survivors.append(f"{path.name}:{node.lineno}: {ast.unparse(node)}")
        return True

    @staticmethod
    def _passes(item):
        with trials.stopped_after(TEST_SECONDS):  # without its check, a loop may have no end
            return not any(report.failed for report in runtestprotocol(item, log=False))


def remove_each_check():
    """Tell whether every check has a test that fails without it."""
    plugin = CheckRemover()
    pytest.main(["-qq", "-p", "no:cacheprovider", *map(str, TESTS)], [plugin])
    if plugin.survivors is None:
        return False
    for survivor in plugin.survivors:
        print(f"no test needs {survivor}")
    needed = plugin.count - len(plugin.survivors)
    print(f"{needed} of {plugin.count} checks have a test that needs them")
    return not plugin.survivors


def gaps(every_kernel, surveys, solvers):
    """Yield a line for each kernel and solver that the battery should reach and does not."""
    reached = {kernel for survey in surveys.values() for kernel in survey.calls}
    for kernel in every_kernel:
        if kernel.is_among(kernels.OUTSIDE_THE_ENGINE):
            if kernel in reached:
                yield f"the engine calls {kernel.name}, which is listed as outside it"
        elif kernel not in reached:
            yield f"the battery never reaches the kernel {kernel.name}"
    for solver in planner.SOLVERS:
        if solver not in solvers:
            yield f"the battery never reaches the solver {solver}"


def spoil_each_kernel(seed, only):
    """Tell whether no spoilt kernel gives a wrong answer, and none is left out."""
    every_kernel, rng = kernels.all_kernels(), random.Random(seed)
    with routes() as solvers:
        for request in REQUESTS.values():
            request.ask()
    surveys = {name: trials.survey(name, every_kernel) for name in REQUESTS}
    missed = list(gaps(every_kernel, surveys, solvers))
    for gap in missed:
        print(gap, flush=True)
    planned = [trial for pair in surveys.items() for trial in trials.trials_of(*pair, rng)]
    planned = trials.thinned([trial for trial in planned if re.search(only, str(trial))], rng)
    rng.shuffle(planned)  # so that the first minute is a fair sample
    by_verdict = defaultdict(list)
    for trial, verdict in trials.verdicts(planned, surveys):
        by_verdict[verdict].append(trial)
        if verdict == trials.WRONG:
            print(f"a wrong answer from {trial}", flush=True)

    # Most searches that were stopped would have given up later. Ask once for each kernel.
    stopped = {trial.kernel: trial for trial in by_verdict[trials.STOPPED]}.values()
    again = [trial._replace(seconds=PATIENCE) for trial in stopped]
    for trial, verdict in trials.verdicts(again, surveys):
        if verdict == trials.STOPPED:
            print(f"still searching after {PATIENCE} s: {trial}")
        elif verdict == trials.WRONG:
            print(f"a wrong answer from {trial}")
            by_verdict[verdict].append(trial)
    for name, count in Counter(trial.kernel.name for trial in by_verdict[trials.CRASHED]).items():
        print(f"{count} crashes, of kernels that were fed what {name} spoilt")
    spoilt = len({trial.kernel for trial in planned})
    print(f"{len(planned)} trials of {spoilt} kernels in {len(surveys)} requests:")
    for verdict, ended in by_verdict.items():
        print(f"{len(ended):7} {verdict}")
    return not missed and not by_verdict[trials.WRONG]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", nargs="?", choices=["checks", "kernels"])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="run the trials whose description matches this")
    options = parser.parse_args()
    is_sound = options.part == "kernels" or remove_each_check()
    if options.part != "checks":
        is_sound &= spoil_each_kernel(options.seed, options.only)
    sys.exit(not is_sound)
