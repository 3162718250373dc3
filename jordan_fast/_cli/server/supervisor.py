"""The server's parent: it owns the client's streams, and keeps a child at work.

Each request gets exactly one whole response, because the parent writes only what it holds whole:
the child's response, or an error of its own if the child has died or is stuck. A new child starts
with new pipes, and so never sees part of a request.
"""

from __future__ import annotations

import json
import math
import os
import select
import signal
import subprocess
import sys
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import NamedTuple

from jordan_fast._cli.server import protocol
from jordan_fast._cli.server.clock import GRACE_SECONDS, Clock
from jordan_fast._cli.server.lines import LineReader, TooLong, write_all
from jordan_fast._cli.server.protocol import Failure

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
    """The child ended before it had read any of the request."""

    def __init__(self, failure: Failure) -> None:
        self.failure = failure


class _Child:
    """A child process, and the two pipes to it."""

    def __init__(self, defaults: Defaults) -> None:
        self._default_timeout = defaults.timeout
        with ExitStack() as stack:
            # We keep the child's end of the requests' pipe too, to see what it has left unread.
            self._unread, self._requests = _pipe(stack)
            responses, childs_end = os.pipe()
            stack.callback(os.close, responses)
            code = _CHILD.format(str(Path(__file__).parents[3]))
            settings = json.dumps([self._unread, childs_end, *defaults])
            try:
                # -P keeps the working folder out of the child's path. GMP and FLINT print their
                # last words to standard output, so that goes to standard error.
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", code, settings],
                    stdin=subprocess.DEVNULL,
                    stdout=2,
                    pass_fds=[self._unread, childs_end],
                )
            finally:
                os.close(childs_end)
            self._pipes = stack.pop_all()
        self._responses = LineReader(responses)
        os.set_blocking(self._requests, False)

    def exchange(self, request: bytes) -> tuple[bytes, bool]:
        """Return the response to a request, and whether the child may serve another.

        Raises:
            Failure: The child died at work, or is stuck past the request's time limit.
            _NeverRead: It died before that.
        """
        unsent = self._send(memoryview(request + b"\n"))
        clock = Clock(self._process.pid, lambda: self._limit_of(request))
        while True:
            writing = [self._requests] if unsent else []
            readable, writable, _ = select.select(
                [self._responses.descriptor], writing, [], clock.seconds_to_wait()
            )
            if writable:
                unsent = self._send(unsent)
                clock.note_progress()
            elif readable:
                if not self._responses.read_more():
                    raise self._ending(sent=len(request) + 1 - len(unsent))
                clock.note_progress()  # a long response that is still coming is not cut off
                while (line := self._responses.take_line()) is not None:
                    kind, content = line[:1], line[1:]
                    if kind != protocol.STARTED:
                        return content, kind == protocol.RESPONSE
                    clock.start(float(content))
            elif clock.has_run_out():
                raise _stuck()

    def _send(self, data: memoryview) -> memoryview:
        """Write as much as the pipe takes, and return the rest."""
        try:
            return data[os.write(self._requests, data) :]
        except BlockingIOError:
            return data

    def _limit_of(self, request: bytes) -> float:
        message = protocol.envelope(request)
        params = message.get("params") if isinstance(message, dict) else None
        seconds = protocol.timeout_in(params, self._default_timeout)
        return seconds if isinstance(seconds, float) else math.inf

    def _ending(self, sent: int) -> Exception:
        """Return the error for a child that closed its pipe, after so many bytes went to it."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(GRACE_SECONDS)
        self._process.kill()
        failure = _died(self._process.wait())
        os.set_blocking(self._unread, False)
        with suppress(BlockingIOError):
            if len(os.read(self._unread, sent)) == sent:
                return _NeverRead(failure)
        return failure

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._pipes.close()


def _pipe(stack: ExitStack) -> tuple[int, int]:
    """Return the reading and the writing end of a new pipe, which the stack will close."""
    ends = os.pipe()
    for end in ends:
        stack.callback(os.close, end)
    return ends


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
    """Explain a child's end. Without memory, GMP and FLINT abort, and the system kills."""
    if status in (-signal.SIGABRT, -signal.SIGKILL):
        return Failure(
            protocol.OUT_OF_MEMORY,
            "MemoryError",
            f"the process at work was ended by {signal.Signals(-status).name}, most likely as "
            "it ran out of memory; ask for less, or allow more memory",
        )
    message = f"the process at work ended with status {status}; see standard error"
    return Failure(protocol.INTERNAL_ERROR, "WorkerError", message)
