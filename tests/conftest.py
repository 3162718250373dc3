import os
import signal
import sys

import pytest
from planting import several_primes

from jordan_fast._kernels import flint_layout


def _can_cap_memory():
    """The sanitizer reserves terabytes of addresses, and qemu-user ignores a cap on them."""
    if sys.platform != "linux" or "ASAN_OPTIONS" in os.environ:
        return False
    import resource

    before = resource.getrlimit(resource.RLIMIT_AS)
    if before[0] != resource.RLIM_INFINITY:
        return True
    resource.setrlimit(resource.RLIMIT_AS, (2**60, before[1]))
    is_obeyed = resource.getrlimit(resource.RLIMIT_AS) != before
    resource.setrlimit(resource.RLIMIT_AS, before)
    return is_obeyed


IS_AT_HAND = {  # what a test may ask for, as in `@pytest.mark.needs("Unix")`
    "Unix": sys.platform != "win32",  # forks, signals, devices, terminals or a shell
    "Linux": sys.platform == "linux",  # its /proc
    "Windows": sys.platform == "win32",
    "a memory cap": _can_cap_memory(),
    "a real processor": "QEMU_LD_PREFIX" not in os.environ,
}

# A shell starts a job in the background with Ctrl-C ignored, and many tests send one.
signal.signal(signal.SIGINT, signal.default_int_handler)

if sys.platform == "win32" and "WINEPREFIX" in os.environ:
    from concurrent.futures.process import _ThreadWakeup

    # Wine 8 loses an empty message on a pipe, and so any ProcessPoolExecutor would hang.
    _ThreadWakeup.wakeup = lambda self: self._closed or self._writer.send_bytes(b"!")


def pytest_configure(config):
    config.addinivalue_line("markers", f"needs(what): skip unless it is at hand: {[*IS_AT_HAND]}")


def pytest_runtest_setup(item):
    for marker in item.iter_markers("needs"):
        if not IS_AT_HAND[marker.args[0]]:
            pytest.skip(f"it needs {marker.args[0]}")


@pytest.fixture
def with_several_primes():
    with several_primes():
        yield


@pytest.fixture(params=["direct", "public"])
def border(request):
    """Both ways across the border with python-flint."""
    before = flint_layout.is_direct()
    flint_layout.use_direct(request.param == "direct")
    yield
    flint_layout.use_direct(before)
