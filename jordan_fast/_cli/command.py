"""The start of the `jordan-fast` command, where its errors become messages and statuses."""

from __future__ import annotations

import argparse
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from jordan_fast import InputError, JordanError, MissingExtraError, ReadWarning, TimeLimitError
from jordan_fast._cli.arguments import parse
from jordan_fast._runtime import system


class _Terminated(BaseException):
    """SIGTERM has come. Unwinding lets every step clean up."""


def main(arguments: Sequence[str] | None = None) -> int:
    words = system.arguments() if arguments is None else arguments
    system.print_as_files_are_saved()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", ReadWarning)
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            return _reported(words, lambda: _run(parse(words), partial(_reported, words)))
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except _Terminated:
        return _fail("terminated", 143)
    except OSError as error:
        with suppress(OSError, ValueError):  # or the exit would try to write it again
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 141 if system.is_a_broken_pipe(error) else 1
        return _fail(f"the output cannot be written ({error.strerror or error})", status)


def _run(args: argparse.Namespace, reported: Callable[[Callable[[], int], str], int]) -> int:
    """Do what is asked. The library is loaded only here, since the server needs none of it."""
    if args.schema:
        print((Path(__file__).parent / "server" / "schema.json").read_text("utf-8"), end="")
    elif args.show_config:
        from jordan_fast._api.running import show_config

        show_config()
    elif args.serve:
        from jordan_fast._cli.server.supervisor import Defaults, serve

        system.let_ctrl_c_end_a_wait()
        with _unwinding_on_sigterm():
            serve(Defaults(args.timeout, args.threads))
    else:
        from jordan_fast._cli import jobs

        return jobs.run(args, reported)
    return 0


@contextmanager
def _unwinding_on_sigterm() -> Iterator[None]:
    def terminate(*_: object) -> None:
        raise _Terminated

    is_main = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGTERM, terminate) if is_main else None
    try:
        yield
    finally:
        if is_main:
            signal.signal(signal.SIGTERM, before)


def _reported(words: Sequence[str], work: Callable[[], int], name: str = "") -> int:
    """Return the status of some work. An error is reported under the name of its file, if any."""
    try:
        return work()
    except (JordanError, MemoryError) as error:
        is_bad_input = isinstance(error, InputError | MissingExtraError)
        status = 124 if isinstance(error, TimeLimitError) else 2 if is_bad_input else 1
        message = str(error) if isinstance(error, JordanError) else _remedy(error, words)
        return _fail(message if message.startswith(name) else f"{name}: {message}", status)


def _remedy(error: MemoryError, arguments: Sequence[str]) -> str:
    """Suggest the ways to save memory that have not been tried."""
    given = [word.partition("=")[0] for word in arguments]
    lighter = [] if "--structure" in given or "--chains" in given else ["--structure", "--chains"]
    lighter += [flag for flag in ("--threads 1", "--modulus P") if flag.split()[0] not in given]
    need = f"{need}; " if (need := getattr(error, "need", "")) else ""
    return f"out of memory; {need}try {', '.join([*lighter, 'a machine with more'])}"


def _say(message: str) -> None:
    shown = "".join(c if c.isprintable() else "?" for c in message)
    print(f"jordan-fast: {shown}", file=sys.stderr)


def _fail(message: str, status: int) -> int:
    _say(message)
    return status
