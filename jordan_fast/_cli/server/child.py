"""The server's child: it runs one request at a time, and sends its parent the response."""

from __future__ import annotations

import json
import os
import sys
import warnings

from jordan_fast import InputError, JordanError, ReadWarning, TimeLimitError
from jordan_fast._cli.server import methods, protocol
from jordan_fast._cli.server.lines import write_all
from jordan_fast._cli.server.protocol import Failure, Value
from jordan_fast._runtime import system
from jordan_fast._runtime.time_limits import TimeLimit

_CODES: dict[type[Exception], int] = {
    InputError: protocol.INVALID_PARAMS,
    TimeLimitError: protocol.TIME_LIMIT,
    MemoryError: protocol.OUT_OF_MEMORY,
}


def main() -> None:
    timeout, threads = json.loads(sys.argv[1])
    requests, responses = system.become_child(sys.argv[2:])
    sys.set_int_max_str_digits(0)  # SymPy prints through Python's integers
    for category in (ReadWarning, RuntimeWarning):
        warnings.simplefilter("always", category)
    session = _Session(responses, timeout, threads)
    with os.fdopen(requests, "rb") as lines:
        while lines.peek(1):
            session.send(protocol.READING, b"")
            session.answer(lines.readline())


class _Session:
    """What outlasts a request: the pipe for responses, and the server's default options."""

    def __init__(self, responses: int, timeout: float | None, threads: int | None) -> None:
        self._responses, self._timeout, self._threads = responses, timeout, threads
        self._is_sound = True

    def answer(self, line: bytes) -> None:
        message: Value = None
        try:
            message = protocol.parsed(line)
            request = protocol.request_in(message)
            if request.is_notification:  # no method has an effect, so it need not even run
                response = b""
            else:
                response = protocol.response(message, self._members(request))
        except Exception as error:
            # What we did not raise on purpose may have left anything half done.
            self._is_sound &= isinstance(error, Failure | JordanError)
            response = protocol.response(
                message or protocol.envelope(line), _failure(error).members()
            )
        self.send(protocol.RESPONSE if self._is_sound else protocol.LAST_RESPONSE, response)

    def send(self, kind: bytes, content: bytes) -> None:
        write_all(self._responses, b"".join([kind, content, b"\n"]))

    def _members(self, request: protocol.Request) -> dict[str, object]:
        """Return the members of a successful response, apart from its id."""
        call = methods.Call(request, self._threads)
        seconds = protocol.timeout_in(request.params, self._timeout)
        if not call.wants_warnings:
            return self._within(seconds, call)
        try:
            with warnings.catch_warnings(record=True) as caught:
                members = self._within(seconds, call)
        except Exception:
            for each in caught:  # an error has no place for them, so they go to standard error
                warnings.showwarning(each.message, each.category, each.filename, each.lineno)
            raise
        return members | {"warnings": list(dict.fromkeys(str(each.message) for each in caught))}

    def _within(self, seconds: object, call: methods.Call) -> dict[str, object]:
        if seconds is None:
            return call.run()
        limit = TimeLimit(seconds)
        self.send(protocol.STARTED, repr(seconds).encode())
        try:
            return limit.run(call.run)
        finally:
            # A checkpoint leaves all in order. An interruption may leave SymPy's caches wrong.
            self._is_sound &= not limit.has_interrupted


def _failure(error: Exception) -> Failure:
    if isinstance(error, Failure):
        return error
    codes = (code for kind, code in _CODES.items() if isinstance(error, kind))
    kind = type(error)
    if isinstance(error, JordanError | MemoryError):  # name the nearest class that is public
        kind = next(base for base in kind.__mro__ if base.__module__ in ("jordan_fast", "builtins"))
    message = str(error) or ("out of memory" if kind is MemoryError else kind.__name__)
    return Failure(next(codes, protocol.INTERNAL_ERROR), kind.__name__, message)
