"""The journal holds the server's unanswered input, and how far it has come, in shared memory.

The child reads the requests itself, since passing each through the parent would cost more than a
small matrix does. With the journal, a new child can go on where the last one ended.
"""

from __future__ import annotations

import ctypes
import mmap
import os

from jordan_fast._cli.server.protocol import MAX_LINE_BYTES

_CHUNK = 1 << 16
_INPUT = mmap.PAGESIZE  # where the input starts, after the state
SIZE = _INPUT + MAX_LINE_BYTES + 2 * _CHUNK


class State(ctypes.Structure):
    start: int  # of the line at work, within the input
    end: int  # of the input
    is_skipping: int  # the rest of a line that is too long
    item: int  # of the batch, which is at work
    answered: int  # items of the batch that have had a response
    is_parsing: int
    is_computing: int
    ending: int  # how the last child ended in either of those: its status, or TIMED_OUT
    deadline: float  # by the monotonic clock; 0 without one


State._fields_ = [
    (name, ctypes.c_double if kind == "float" else ctypes.c_int64)
    for name, kind in State.__annotations__.items()
]
TIMED_OUT = 1000


class Journal:
    def __init__(self, descriptor: int) -> None:
        self._memory = mmap.mmap(descriptor, SIZE)
        self.state = State.from_buffer(self._memory)
        self._length = 0  # of the line at work

    def line(self) -> bytes | None:
        """Return the first line that has no answer yet, or None at the end of standard input.

        Of a line that is too long, only the start is returned.
        """
        state, memory, searched = self.state, self._memory, 0
        while True:
            first, last = _INPUT + state.start, _INPUT + state.end
            stop = memory.find(b"\n", first + searched, last) + 1
            if state.is_skipping and first < last:
                state.start, state.is_skipping = (stop or last) - _INPUT, not stop
            elif stop or last - first > MAX_LINE_BYTES or not self._read():
                first = _INPUT + state.start
                self._length = (stop or _INPUT + state.end) - first
                return memory[first : first + self._length] or None
            else:
                searched = last - first

    def _read(self) -> int:
        state = self.state
        if state.start:
            self._memory.move(_INPUT, _INPUT + state.start, state.end - state.start)
            state.start, state.end = 0, state.end - state.start
        data = os.read(0, _CHUNK)
        self._memory[_INPUT + state.end : _INPUT + state.end + len(data)] = data
        state.end += len(data)
        return len(data)

    def finish_the_line(self) -> None:
        state = self.state
        state.start, state.item, state.answered = state.start + self._length, 0, 0
        state.is_skipping = self._memory[_INPUT + state.start - 1] != ord("\n")
