"""What differs between Linux, macOS and Windows. The kernels' share is in `src/runtime/system.h`.

The server's parent and every first call load this module, so it imports little until it is asked.
"""

from __future__ import annotations

import errno
import io
import os
import signal
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

if TYPE_CHECKING:
    from ctypes import CDLL
    from subprocess import Popen

# Without memory, GMP and FLINT abort, and Linux kills. These are the statuses of such a process.
if sys.platform == "win32":
    ENDINGS_WITHOUT_MEMORY = {3: "abort()", 0xC0000409: "abort()"}
else:
    ENDINGS_WITHOUT_MEMORY = {-each: each.name for each in (signal.SIGABRT, signal.SIGKILL)}

_PR_SET_PDEATHSIG = 1
_SECONDS_BETWEEN_TRIES = 0.005  # of a pipe that cannot be waited for


# The machine


def allowed_cores() -> int:
    """Count the cores that the process may run on."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    if sys.platform == "win32":
        import ctypes

        own, machines = ctypes.c_size_t(), ctypes.c_size_t()
        this_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.GetProcessAffinityMask(
            this_process, ctypes.byref(own), ctypes.byref(machines)
        )
        if own.value != machines.value:  # a full mask may be only one group of 64 cores
            return own.value.bit_count()
    return os.cpu_count() or 1


def memory_left_to_promise() -> float:
    """Return the bytes that can still be allocated, where the system promises only what it has."""
    if sys.platform == "win32":
        import ctypes

        status = (ctypes.c_uint64 * 8)(64)  # a MEMORYSTATUSEX, which starts with its own size
        if ctypes.windll.kernel32.GlobalMemoryStatusEx(status):
            return int(status[4])  # ullAvailPageFile
    return float("inf")


def library_behind(extension: str, name: str) -> CDLL:
    """Return the functions of a library that has been loaded for a package's extension module."""
    import ctypes

    if sys.platform == "win32":
        from pathlib import Path

        # Windows does not look among a module's dependencies. A wheel has them in a folder beside
        # its package, and conda beside Python. Only one that is loaded can be the right one.
        locate = ctypes.WinDLL("kernel32").GetModuleHandleW
        locate.restype = ctypes.c_void_p
        folders = [libs for above in Path(extension).parents[:3] for libs in above.glob("*.libs")]
        folders.append(Path(sys.base_prefix, "Library", "bin"))
        paths = [str(path) for folder in folders for path in folder.glob(f"*{name}*.dll")]
        loaded = {handle: path for path in paths if (handle := locate(path))}
        if len(loaded) != 1:
            raise OSError(f"{len(loaded)} libraries called {name} are loaded")
        handle, path = loaded.popitem()
        return ctypes.CDLL(path, handle=handle)
    return ctypes.CDLL(extension)


# Processes and threads


def after_a_fork(work: Callable[[], object]) -> None:
    """Have every forked child of this process start with `work()`."""
    if sys.platform != "win32":
        os.register_at_fork(after_in_child=work)


def leave_signals_to_other_threads() -> None:
    """See that no signal comes to this thread, since it would not wake the main one."""
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM])


def let_ctrl_c_end_a_wait() -> None:
    """See that Ctrl-C ends this process even while it waits for a pipe.

    On Windows, KeyboardInterrupt would be raised only once the pipe had something to read.
    """
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(_exit_on_ctrl_c(), True)


class Activity(NamedTuple):
    """What a process is doing."""

    ticks: int  # of the processor's time that it has had
    is_busy: bool  # it runs, or waits for a core or a disk


def activity_of(pid: int) -> Activity | None:
    """Return what a process is doing, if the system shows that. Only Linux does."""
    if sys.platform == "linux":
        with suppress(OSError, IndexError, ValueError), open(f"/proc/{pid}/stat", "rb") as status:
            fields = status.read().rpartition(b")")[2].split()
            state, user_time, system_time = fields[0], int(fields[11]), int(fields[12])
            return Activity(user_time + system_time, state in (b"R", b"D"))
    return None


def start_child(command: Sequence[str], descriptors: Sequence[int]) -> Popen[bytes]:
    """Start a process that calls `become_child`. It has no input, and prints to standard error.

    A last argument is added for each descriptor, which `become_child` turns back into one.
    """
    import subprocess

    if sys.platform == "win32":
        import msvcrt

        handles = [msvcrt.get_osfhandle(each) for each in descriptors]
        for handle in handles:
            os.set_handle_inheritable(handle, True)
        child = subprocess.Popen(
            [*command, *map(str, handles)],
            stdin=subprocess.DEVNULL,
            stdout=2,
            stderr=2,
            startupinfo=subprocess.STARTUPINFO(lpAttributeList={"handle_list": handles}),
        )
        _end_with_this_process(child.pid)
        return child
    return subprocess.Popen(
        [*command, *map(str, descriptors)], stdin=subprocess.DEVNULL, stdout=2, pass_fds=descriptors
    )


def become_child(arguments: Sequence[str]) -> list[int]:
    """Leave it to the parent when this process ends, and return the descriptors that it gave."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "win32":
        import msvcrt

        descriptors = [msvcrt.open_osfhandle(int(each), 0) for each in arguments]
    else:
        descriptors = [int(each) for each in arguments]
    for descriptor in descriptors:  # or a process that this one starts would keep the pipes open
        os.set_inheritable(descriptor, False)
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        with suppress(OSError), open("/proc/self/oom_score_adj", "w") as score:
            score.write("1000")  # if memory runs out, end this process before the parent
    return descriptors


if sys.platform == "win32":
    from functools import cache

    _EXTENDED_LIMITS, _KILL_ON_JOB_CLOSE, _SET_QUOTA_AND_TERMINATE = 9, 0x2000, 0x0101

    @cache  # since Windows keeps only its address
    def _exit_on_ctrl_c() -> object:
        """Return a handler of a console's events, which Windows calls in a thread of its own."""
        import ctypes

        def handle(event: int) -> bool:
            if event == signal.CTRL_C_EVENT:
                os._exit(128 + signal.SIGINT)
            return False

        return ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(handle)

    @cache
    def _job() -> int:
        """Return a job object, whose processes Windows ends when this one is gone."""
        import ctypes

        kernel = ctypes.windll.kernel32  # its handles have 32 bits, which ctypes assumes
        job = int(kernel.CreateJobObjectW(None, None))
        limits = (ctypes.c_uint64 * 18)(0, 0, _KILL_ON_JOB_CLOSE)  # the third has the flags
        kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, limits, ctypes.sizeof(limits))
        return job

    def _end_with_this_process(pid: int) -> None:
        import ctypes

        kernel = ctypes.windll.kernel32
        if process := kernel.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, pid):
            kernel.AssignProcessToJobObject(_job(), process)
            kernel.CloseHandle(process)


# Files and streams


def wait_until_ready(*, reading: Sequence[int] = (), writing: Sequence[int] = ()) -> None:
    """Wait until it is worth trying again a descriptor that would have blocked."""
    if sys.platform == "win32":  # whose `select` takes only sockets
        time.sleep(_SECONDS_BETWEEN_TRIES)
    else:
        import select

        select.select(reading, writing, [])


def is_a_broken_pipe(error: OSError) -> bool:
    """Tell whether a write has failed because nobody reads any more."""
    return error.errno == errno.EPIPE or (sys.platform == "win32" and error.errno == errno.EINVAL)


def folder_of_open_files() -> str | None:
    """Return the folder in which other processes find this one's descriptors. Only Linux has it."""
    folder = f"/proc/{os.getpid()}/fd"
    return folder if sys.platform == "linux" and os.path.isdir(folder) else None


def nameless_file(folder: str) -> BinaryIO | None:
    """Open a file that vanishes unless it is given a name, where the system has such files."""
    if sys.platform == "linux" and os.path.isdir("/proc/self/fd"):
        with suppress(OSError):
            return open(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    return None


def give_a_name(nameless: BinaryIO, path: str) -> None:
    # Given any descriptor for a folder, this calls linkat, which follows the link.
    os.link(f"/proc/self/fd/{nameless.fileno()}", path, src_dir_fd=nameless.fileno())


def copy_permissions(path: str, descriptor: int) -> None:
    """Give a new file the permissions of one that may exist. On Windows it has its folder's."""
    if sys.platform != "win32":
        with suppress(FileNotFoundError):
            os.chmod(descriptor, os.stat(path).st_mode)


def print_as_files_are_saved() -> None:
    """Make redirected output UTF-8 with plain newlines, unless PYTHONIOENCODING names another.

    Windows would write its legacy code page, which lacks most letters, and carriage returns.
    """
    if sys.platform == "win32":
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
                encoding = stream.encoding if os.environ.get("PYTHONIOENCODING") else "utf-8"
                stream.reconfigure(encoding=encoding, errors=stream.errors, newline="\n")


def arguments() -> list[str]:
    """Return the command's arguments. Windows's shells leave it to us to expand `*.csv`.

    As in Linux's shells, a pattern that matches no file stays as it is.
    """
    if sys.platform == "win32":
        return [name for word in sys.argv[1:] for name in _files_matching(word) or [word]]
    return sys.argv[1:]


def _files_matching(word: str) -> list[str]:
    import glob

    # A formula such as `2*a` must not be taken for a pattern, so one needs an extension.
    is_a_pattern = ("*" in word or "?" in word) and os.path.splitext(word)[1][1:2].isalpha()
    return sorted(glob.glob(word.replace("[", "[[]"))) if is_a_pattern else []
