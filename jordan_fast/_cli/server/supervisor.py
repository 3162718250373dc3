"""The server's parent only watches its child, and replaces one that is stuck or has died."""

from __future__ import annotations

import json
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from jordan_fast import WorkerError
from jordan_fast._cli.server import journal
from jordan_fast._cli.server.protocol import Value

_SECONDS_BETWEEN_LOOKS = 0.05
_GRACE_SECONDS = 0.7  # after its time limit, in which the child may stop by itself
_CHILD = "import sys; sys.path.append({!r}); from jordan_fast._cli.server.child import main; main()"


def serve(defaults: dict[str, Value]) -> None:
    """Serve until the input ends. `defaults` are options for the requests that lack their own."""
    with tempfile.TemporaryFile() as file:
        file.truncate(journal.SIZE)
        state, code = (
            journal.Journal(file.fileno()).state,
            _CHILD.format(str(Path(__file__).parents[3])),
        )
        # -P keeps the working folder out of the child's path.
        command = [sys.executable, "-P", "-c", code, str(file.fileno()), json.dumps(defaults)]
        while True:
            child = subprocess.Popen(command, pass_fds=[file.fileno()])
            try:
                status = _watched(child, state)
            finally:
                child.kill()
                child.wait()
            if status == -signal.SIGPIPE:
                raise BrokenPipeError("the client has closed it")
            if state.is_parsing or state.is_computing:
                state.ending, state.deadline = status or 1, 0
            elif not status:
                return
            elif status > 0:  # it could not even start, so neither could the next
                raise WorkerError(f"the server's process ended with status {status}; see above")


def _watched(child: subprocess.Popen[bytes], state: journal.State) -> int:
    """Return the child's status once it has ended, or TIMED_OUT once it is stuck."""

    def is_late() -> bool:
        return 0 < state.deadline < time.monotonic() - _GRACE_SECONDS

    while True:
        with suppress(subprocess.TimeoutExpired):
            return child.wait(_SECONDS_BETWEEN_LOOKS)
        if is_late():
            child.send_signal(signal.SIGSTOP)  # or it might start its response meanwhile
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            if is_late():
                return journal.TIMED_OUT
            child.send_signal(signal.SIGCONT)
