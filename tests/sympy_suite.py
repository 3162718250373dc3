"""Run SymPy's own tests that touch jordan_form, without and with the back end, and compare.

python tests/sympy_suite.py [--slow]
"""

import importlib
import signal
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext

from jordan_fast import sympy_backend

MODULES = [
    "sympy.matrices.tests.test_eigen",
    "sympy.matrices.tests.test_matrices",
    "sympy.matrices.tests.test_matrixbase",
    "sympy.solvers.ode.tests.test_systems",
]
# These pin one particular P or root order for irrational eigenvalues; see docs/migrating.md.
EXCEPTIONS = {
    "test_matrices::test_jordan_form_issue_15858",
    "test_matrixbase::test_jordan_form_issue_15858",
    "test_systems::test_higher_order_to_first_order",
    "test_systems::test_higher_order_to_first_order_12",
}
SECONDS = 300


def time_out(*_):
    raise TimeoutError


def passing(context):
    signal.signal(signal.SIGALRM, time_out)
    warnings.simplefilter("ignore")
    found = set()
    for module in map(importlib.import_module, MODULES):
        for name, test in list(vars(module).items()):
            marks = {mark.name for mark in getattr(test, "pytestmark", ())}
            if (
                not name.startswith("test_")
                or marks & {"tooslow", "skip", "xfail"}
                or ("slow" in marks and "--slow" not in sys.argv)
            ):
                continue
            signal.alarm(SECONDS)
            try:
                with context():
                    test()
                found.add(f"{module.__name__.rpartition('.')[2]}::{name}")
            except BaseException as error:  # pytest's skips are no Exceptions
                if isinstance(error, KeyboardInterrupt):
                    raise
            signal.alarm(0)
    return found


if __name__ == "__main__":
    import pytest  # noqa: F401  SymPy marks its tests only if pytest is loaded

    sys._running_pytest = True
    with ProcessPoolExecutor(2) as pool:
        without, enabled = pool.map(passing, (nullcontext, sympy_backend.enabled))
    print(
        f"{len(without)} tests pass without the back end, and {len(without & enabled)} of them "
        "with it"
    )
    for name in sorted(without - enabled):
        print("expected:" if name in EXCEPTIONS else "FAILED:", name)
    sys.exit(not without or bool(without - enabled - EXCEPTIONS))
