"""The server's child reads each request, runs it, and writes its response."""

from __future__ import annotations

import ctypes
import json
import os
import signal
import sys
import time
import warnings
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from jordan_fast import InputError, JordanError, ReadWarning, TimeLimitError
from jordan_fast._cli.server import methods, protocol
from jordan_fast._cli.server.journal import TIMED_OUT, Journal
from jordan_fast._cli.server.protocol import Failure, Value

_PR_SET_PDEATHSIG = 1
_CODES: dict[type[Exception], int] = {
    InputError: protocol.INVALID_PARAMS,
    TimeLimitError: protocol.TIME_LIMIT,
    MemoryError: protocol.OUT_OF_MEMORY,
}


def main() -> None:
    responses = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # GMP and FLINT print their last words to standard output
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides when to stop
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    sys.set_int_max_str_digits(0)  # SymPy prints through Python's integers
    warnings.simplefilter("always", ReadWarning)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        with suppress(OSError):  # if memory runs out, end this process before the parent
            Path("/proc/self/oom_score_adj").write_text("1000")
    _Session(Journal(int(sys.argv[1])), json.loads(sys.argv[2]), responses).run()
    os._exit(0)  # all is written, and tearing the interpreter down would keep the client waiting


class _Session:
    def __init__(self, journal: Journal, defaults: dict[str, Value], responses: BinaryIO) -> None:
        self._journal, self._state = journal, journal.state
        self._defaults, self._responses = defaults, responses

    def run(self) -> None:
        while (line := self._journal.line()) is not None:
            if not line.isspace() or len(line) > protocol.MAX_LINE_BYTES:
                self._answer(line)
            self._journal.finish_the_line()

    def _write(self, data: bytes) -> None:
        self._responses.write(data)
        self._responses.flush()

    def _answer(self, line: bytes) -> None:
        state = self._state
        try:
            message = self._parsed(line)
        except (Failure, MemoryError) as error:
            self._write(protocol.response(None, _failure(error).member()) + b"\n")
            return
        if not isinstance(message, list) or not message:
            self._write((response := self._response(message)) and response + b"\n")
            return
        for request in message[state.item :]:
            if response := self._response(request):
                self._write((b"," if state.answered else b"[") + response)
                state.answered += 1
            state.item += 1
        self._write(b"]\n" if state.answered else b"")

    def _parsed(self, line: bytes) -> Value:
        state = self._state
        try:
            if state.is_parsing:
                raise _of_the_last_child(state.ending)
            state.is_parsing = not state.is_computing
            return protocol.parsed(line)
        finally:
            state.is_parsing = False

    def _response(self, message: Value) -> bytes:
        state = self._state
        try:
            if state.is_computing:
                raise _of_the_last_child(state.ending)
            method, given, is_notification = protocol.request_in(message)
            if is_notification:  # no method has an effect, so it need not even run
                return b""
            named = given if isinstance(given, dict) else {"": given}
            params = self._defaults | {key: x for key, x in named.items() if x is not None}
            timeout = protocol.as_float(params.pop("timeout", None))
            state.is_computing = True
            state.deadline = time.monotonic() + max(timeout, 0) if type(timeout) is float else 0
            result = methods.call(method, params, timeout)
            return protocol.response(message, b'"result":' + protocol.encoded(result))
        except Exception as error:
            return protocol.response(message, _failure(error).member())
        finally:
            state.deadline, state.is_computing = 0, False


def _failure(error: Exception) -> Failure:
    if isinstance(error, Failure):
        return error
    code = next((c for kind, c in _CODES.items() if isinstance(error, kind)), None)
    kinds = (k for k in type(error).__mro__ if k.__module__ in ("jordan_fast", "builtins"))
    kind = next(kinds) if isinstance(error, JordanError | MemoryError) else type(error)
    message = str(error) or ("out of memory" if kind is MemoryError else kind.__name__)
    return Failure(code or protocol.INTERNAL_ERROR, kind.__name__, message)


def _of_the_last_child(ending: int) -> Failure:
    """Explain an end. GMP and FLINT abort when they have no memory, and the system kills."""
    if ending == TIMED_OUT:
        return _failure(
            TimeLimitError(
                "the time limit passed in a stage that cannot be interrupted, so its process was "
                "replaced; allow more time, or ask for less"
            )
        )
    if ending in (-signal.SIGABRT, -signal.SIGKILL):
        return _failure(
            MemoryError(
                f"the process at work was ended by {signal.Signals(-ending).name}, most likely as "
                "it ran out of memory; ask for less, or allow more memory"
            )
        )
    message = f"the process at work ended with status {ending}; see standard error"
    return Failure(protocol.INTERNAL_ERROR, "WorkerError", message)
