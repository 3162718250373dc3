"""Write a file whole or not at all, and a stream as it is."""

from __future__ import annotations

import os
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import BinaryIO

from jordan_fast import InputError
from jordan_fast._runtime import system
from jordan_fast._runtime.errors import excerpt

_DESCRIPTOR = re.compile(r"/(?:dev|proc/(?:self|[0-9]+))/fd/([0-9]+)")
_MOST_LINKS = 40
_GZIP_WINDOW = 31  # zlib's way of asking for gzip's header


def write_whole(path: str | os.PathLike[str], pieces: Iterable[str | bytes]) -> None:
    """Write beside the target, then rename. A name that ends in .gz is gzipped."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"give a path to write to, not a {type(path).__name__}")
    data: Iterator[bytes] = (p.encode() if isinstance(p, str) else p for p in pieces)
    if os.fsdecode(path).lower().endswith(".gz"):
        data = _gzipped(data)
    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), f".jordan_fast-{os.urandom(8).hex()}.tmp")
    try:
        if (stream := _stream_at(os.fsdecode(path))) is not None:
            with stream:
                stream.writelines(data)
            return
        nameless = system.nameless_file(os.path.dirname(target))  # not even a kill leaves it behind
        with nameless or open(temporary, "xb") as file:
            system.copy_permissions(target, file.fileno())
            file.writelines(data)
            file.flush()
            os.fsync(file.fileno())
            if nameless:
                system.give_a_name(nameless, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise cannot_write(path, error.strerror) from error
    finally:
        with suppress(OSError):
            os.remove(temporary)


def _stream_at(path: str) -> BinaryIO | None:
    """Open a path as a stream if it is a device, a pipe, or a file that is open already."""
    step = os.path.abspath(path)
    for _ in range(_MOST_LINKS):
        if (match := _DESCRIPTOR.fullmatch(step)) is not None:
            is_ours = os.path.realpath(os.path.dirname(step)) == os.path.realpath("/dev/fd")
            return open(os.dup(int(match[1])), "wb") if is_ours else open(step, "ab")
        if not os.path.islink(step):
            break
        step = os.path.abspath(os.path.join(os.path.dirname(step), os.readlink(step)))
    return open(path, "wb") if os.path.exists(path) and not os.path.isfile(path) else None


def _gzipped(data: Iterable[bytes]) -> Iterator[bytes]:
    compressor = zlib.compressobj(wbits=_GZIP_WINDOW)
    yield from map(compressor.compress, data)
    yield compressor.flush()


def cannot_write(path: str | os.PathLike[str], reason: str | None) -> InputError:
    return InputError(
        f"{excerpt(os.fsdecode(path), 200)} cannot be written ({reason}); choose another path"
    )
