"""These functions bound a job, and describe how jobs run here."""

from __future__ import annotations

import platform
from collections.abc import Callable
from importlib import metadata
from typing import TypeVar

import flint
import numpy as np

from jordan_fast._kernels import flint_layout, floats, packed_ring
from jordan_fast._kernels.runtime import run_job
from jordan_fast._runtime.machine import default_threads
from jordan_fast._runtime.time_limits import TimeLimit
from jordan_fast._version import __version__

T = TypeVar("T")


def within(seconds: float, work: Callable[[], T]) -> T:
    """Run any work under a time limit, such as reading `P_inv`, which takes no `timeout=`.

    Code of your own is stopped by an exception, as by Ctrl-C, but never in an import.

    Args:
        seconds: The limit.
        work: A callable without arguments.

    Returns:
        What `work` returns.

    Raises:
        TimeLimitError: The limit has passed.

    Examples:
        >>> form = jordan_form([[5, 4], [-1, 1]])
        >>> within(10, lambda: form.P_inv).shape
        (2, 2)
    """
    limit = TimeLimit(seconds, "deriving the result", "the limit")
    return limit.run(lambda: run_job(work, (), {}), is_foreign=True)


def show_config() -> None:
    """Print the versions, the vector paths, the default threads, and how matrices are read.

    Returns:
        Nothing.

    Raises:
        OSError: Standard output cannot be written.

    Examples:
        >>> show_config()  # doctest: +ELLIPSIS
        jordan_fast: ...
    """
    try:
        sympy = metadata.version("sympy")
    except metadata.PackageNotFoundError:
        sympy = "not installed"
    reason, inside = flint_layout.why_not_direct(), getattr(flint, "__FLINT_VERSION__", "?")
    lines = {
        "jordan_fast": __version__,
        "Python": f"{platform.python_version()} on {platform.system()} {platform.machine()}",
        "python-flint": f"{flint.__version__}, with FLINT {inside}",
        "NumPy": np.__version__,
        "SymPy": sympy,
        "vector path": f"{floats.simd_path()}; for packed fields, {packed_ring.bit_path()}",
        "default threads": default_threads(),
        "python-flint's matrices are read directly": f"no, since {reason}" if reason else "yes",
    }
    print("\n".join(f"{name}: {value}" for name, value in lines.items()))
