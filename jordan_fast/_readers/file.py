"""A file is the evidence from which its format is recognised: its bytes and its extension."""

from __future__ import annotations

import io
import os
from itertools import islice

from jordan_fast._readers.text import Line, content_lines, decode, plain_text, read_bytes
from jordan_fast._runtime.caching import cached_property

_HEAD = 20  # lines


class File:
    def __init__(self, source: object, is_named: bool) -> None:
        """Read a source. With `is_named` the user has said which format it is in."""
        self.data, self.is_named = read_bytes(source), is_named
        self._is_text = isinstance(source, io.TextIOBase)  # Python has decoded it already
        name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", "")
        name = os.fsdecode(name).lower() if isinstance(name, str | os.PathLike) else ""
        self.extension = os.path.splitext(name.removesuffix(".gz"))[1][1:]

    @cached_property
    def text(self) -> str:
        return plain_text(self.data.decode()) if self._is_text else decode(self.data)

    @cached_property
    def head(self) -> list[Line]:
        """These are the first lines that no format takes for a comment, without their margins."""
        lines = islice(content_lines(self.text), _HEAD)
        return [Line(number, text.strip()) for number, text in lines]

    @property
    def first(self) -> str:
        return self.head[0].text if self.head else ""

    @cached_property
    def preamble(self) -> str:
        """This is the text above the head, in which some formats name themselves."""
        count = self.head[0].number - 1 if self.head else _HEAD
        return "\n".join(self.text[:10_000].split("\n")[:count])
