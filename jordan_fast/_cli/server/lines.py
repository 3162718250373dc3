"""Whole lines on a file descriptor, whether or not it blocks."""

from __future__ import annotations

import os

from jordan_fast._runtime import system

CHUNK = 1 << 16


class TooLong(Exception):
    """A line is longer than its reader allows."""


class LineReader:
    """The lines of a descriptor, without their ends. What has come of the next one is kept."""

    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self._buffer = bytearray()
        self._chunk = b""  # the last bytes read, until they are in the buffer
        self._searched = 0  # bytes of the buffer, which hold no end of a line

    def read_more(self) -> bool:
        """Wait for some bytes, and tell whether there were any: if not, the stream has ended."""
        while not self._chunk:
            try:
                self._chunk = os.read(self.descriptor, CHUNK)
            except BlockingIOError:
                system.wait_until_ready(reading=[self.descriptor])
            else:
                if not self._chunk:
                    return False
        self._buffer += self._chunk  # if memory runs out here, no end of a line is lost
        self._chunk = b""
        return True

    def take_line(self) -> bytes | None:
        """Return the next line if it has come whole, without waiting."""
        end = self._buffer.find(b"\n", self._searched)
        if end < 0:
            self._searched = len(self._buffer)
            return None
        line = bytes(memoryview(self._buffer)[:end])
        del self._buffer[: end + 1]
        self._searched = 0
        return line

    def next_line(self, most_bytes: int) -> bytes | None:
        """Wait for the next line, and return None if there is none. The last one needs no end.

        Raises:
            TooLong: It has more than `most_bytes`, and has been skipped.
            MemoryError: There is no room for it, and it has been skipped.
        """
        try:
            while (line := self.take_line()) is None:
                if len(self._buffer) > most_bytes:
                    raise TooLong
                if not self.read_more():
                    if not self._buffer:
                        return None
                    self._buffer += b"\n"
        except (TooLong, MemoryError):
            self._skip_line()
            raise
        if len(line) > most_bytes:
            raise TooLong
        return line

    def _skip_line(self) -> None:
        while (end := self._buffer.find(b"\n")) < 0:
            self._buffer.clear()
            if not self.read_more():
                break
        del self._buffer[: end + 1]
        self._searched = 0


def write_all(descriptor: int, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(descriptor, rest) :]
        except BlockingIOError:
            system.wait_until_ready(writing=[descriptor])
