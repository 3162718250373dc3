"""The server's parent: it owns the client's streams, and keeps a child at work.

Each request gets exactly one whole response, because the parent writes only what it holds whole:
the child's response, or an error of its own if the child has died or is stuck. A new child starts
with new pipes, and so never sees part of a request.
"""

from __future__ import annotations

import json
import math
import os
import subprocess
import sys
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import NamedTuple

from jordan_fast._cli.server import protocol
from jordan_fast._cli.server.clock import GRACE_SECONDS, Clock
from jordan_fast._cli.server.lines import CHUNK, LineReader, TooLong, write_all
from jordan_fast._cli.server.protocol import Failure
from jordan_fast._cli.server.watchdog import Watchdog
from jordan_fast._runtime import system

_TRIES = 3  # to find a child that lives long enough to read a request
_CHILD = "import sys; sys.path.append({!r}); from jordan_fast._cli.server.child import main; main()"


class Defaults(NamedTuple):
    """The options for requests that lack their own."""

    timeout: float | None
    threads: int | None


def serve(defaults: Defaults) -> None:
    """Serve until the input ends."""
    _fill_closed_streams()
    requests = LineReader(0)
    with closing(_Supervisor(defaults)) as supervisor:
        while True:
            try:
                line = requests.next_line(protocol.MAX_LINE_BYTES)
                if line is None:
                    return
                pieces = supervisor.answer_line(line)
            except TooLong:
                too_long = f"a line has more than {protocol.MAX_LINE_BYTES:,} bytes"
                pieces = [protocol.response(None, protocol.past_a_limit(too_long).members()), b"\n"]
            except Failure as failure:
                pieces = [protocol.response(None, failure.members()), b"\n"]
            except MemoryError:
                pieces = [protocol.response(None, _no_room().members()), b"\n"]
            _write(pieces)


def _fill_closed_streams() -> None:
    """Open any standard stream that is closed, or a pipe would get its number and its writes."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)


def _write(pieces: list[bytes]) -> None:
    """Write a line to the client: in one call, unless there is no room to join its pieces."""
    with suppress(MemoryError):
        pieces = [b"".join(pieces)]
    for piece in pieces:
        write_all(1, piece)


class _Supervisor:
    """The source of a response to every request. It replaces its child as often as need be."""

    def __init__(self, defaults: Defaults) -> None:
        self._defaults = defaults
        self._child: _Child | None = None
        self._start_ahead()

    def answer_line(self, line: bytes) -> list[bytes]:
        """Return the pieces of the line that answers a request or a batch, if it needs one."""
        if not line or line.isspace():
            return []
        if not protocol.is_batch(line):
            response = self._answer(line)
            return [response, b"\n"] if response else []
        pieces: list[bytes] = []
        for request in protocol.split_batch(line):
            if response := self._answer(request):
                pieces += [b"," if pieces else b"[", response]
        return [*pieces, b"]\n"] if pieces else []

    def _answer(self, request: bytes) -> bytes:
        """Return the response to one request, which is empty for a notification."""
        for _ in range(_TRIES):
            try:
                self._child = self._child or _Child(self._defaults)
                response, is_sound = self._child.exchange(request)
            except _NeverRead as error:  # the child died while it was idle, so try another
                self.close()
                failure = error.failure
                continue
            except Failure as error:
                failure = error
            except MemoryError:
                failure = _no_room()
            except OSError as error:
                message = f"no process can be started for the work ({error}); try again later"
                failure = Failure(protocol.INTERNAL_ERROR, "WorkerError", message)
            else:
                if not is_sound:
                    self._start_ahead()
                return response
            break
        self._start_ahead()
        return _response_of_a_failure(request, failure)

    def _start_ahead(self) -> None:
        """Start a new child now, so that it is ready for the next request."""
        self.close()
        with suppress(OSError, MemoryError):  # that request will try again, and be told
            self._child = _Child(self._defaults)

    def close(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            child.close()


class _NeverRead(Exception):
    """The child ended before it had begun to read the request."""

    def __init__(self, failure: Failure) -> None:
        self.failure = failure


class _Child:
    """A child process, the two pipes to it, and its watchdog.

    Reads and writes block. Only the child holds the pipes' other ends, so they end when it does.
    """

    def __init__(self, defaults: Defaults) -> None:
        self._default_timeout = defaults.timeout
        code = _CHILD.format(str(Path(__file__).parents[3]))
        # -P keeps the working folder out of the child's path.
        command = [sys.executable, "-P", "-c", code, json.dumps(defaults)]
        with ExitStack() as ours, ExitStack() as childs:
            childs_input, self._requests = _pipe(reader=childs, writer=ours)
            responses, childs_output = _pipe(reader=ours, writer=childs)
            # These are not its standard streams, where GMP and FLINT print their last words.
            self._process = system.start_child(command, [childs_input, childs_output])
            ours.callback(self._process.wait)
            ours.callback(self._process.kill)
            self._watchdog = ours.enter_context(closing(Watchdog(self._process.kill)))
            self._responses = LineReader(responses)
            self._resources = ours.pop_all()

    def exchange(self, request: bytes) -> tuple[bytes, bool]:
        """Return the response to a request, and whether the child may serve another.

        Raises:
            Failure: The child died at work, or is stuck past the request's time limit.
            _NeverRead: It died before that.
        """
        clock = Clock(self._process.pid, lambda: self._limit_of(request))
        has_begun = False
        with self._watchdog.watching(clock):
            self._send(request + b"\n", clock)
            while (line := self._receive(clock)) is not None:
                kind, content = line[:1], line[1:]
                if kind == protocol.READING:
                    has_begun = True
                elif kind == protocol.STARTED:
                    clock.start(float(content))
                else:
                    break
        if line is not None:
            return content, kind == protocol.RESPONSE and self._watchdog.reason is None
        if self._watchdog.reason is not None:
            raise _stuck() if self._watchdog.reason is TimeoutError else _no_room()
        failure = _died(self._last_status())
        raise failure if has_begun else _NeverRead(failure)

    def _send(self, data: bytes, clock: Clock) -> None:
        """Write all of the data, or as much as the child lives to take."""
        try:
            for start in range(0, len(data), CHUNK):
                write_all(self._requests, data[start : start + CHUNK])
                clock.note_progress()
        except OSError as error:
            if not system.is_a_broken_pipe(error):
                raise

    def _receive(self, clock: Clock) -> bytes | None:
        """Wait for the child's next whole line, and return None if it has ended."""
        while (line := self._responses.take_line()) is None and self._responses.read_more():
            clock.note_progress()  # a long response that is still coming is not cut off
        return line

    def _limit_of(self, request: bytes) -> float:
        message = protocol.envelope(request)
        params = message.get("params") if isinstance(message, dict) else None
        seconds = protocol.timeout_in(params, self._default_timeout)
        return seconds if isinstance(seconds, float) else math.inf

    def _last_status(self) -> int:
        """Return the exit status of a child that has closed its pipe."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(GRACE_SECONDS)
        self._process.kill()
        return self._process.wait()

    def close(self) -> None:
        self._resources.close()


def _pipe(reader: ExitStack, writer: ExitStack) -> tuple[int, int]:
    """Return the reading and the writing end of a new pipe, which these stacks will close."""
    reading, writing = os.pipe()
    reader.callback(os.close, reading)
    writer.callback(os.close, writing)
    return reading, writing


def _response_of_a_failure(request: bytes, failure: Failure) -> bytes:
    message = protocol.envelope(request)
    with suppress(Failure):
        if protocol.request_in(message).is_notification:
            return b""
    return protocol.response(message, failure.members())


def _stuck() -> Failure:
    return Failure(
        protocol.TIME_LIMIT,
        "TimeLimitError",
        "the time limit passed in a stage that cannot be interrupted, so its process was "
        "replaced; allow more time, or ask for less",
    )


def _no_room() -> Failure:
    message = "out of memory for the request or its response; ask for less, or allow more memory"
    return Failure(protocol.OUT_OF_MEMORY, "MemoryError", message)


def _died(status: int) -> Failure:
    """Explain a child's end."""
    if cause := system.ENDINGS_WITHOUT_MEMORY.get(status):
        return Failure(
            protocol.OUT_OF_MEMORY,
            "MemoryError",
            f"the process at work was ended by {cause}, most likely as it ran out of memory; "
            "ask for less, or allow more memory",
        )
    message = f"the process at work ended with status {status}; see standard error"
    return Failure(protocol.INTERNAL_ERROR, "WorkerError", message)
