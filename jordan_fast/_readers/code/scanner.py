"""The scanner of a script also knows its lines, its comments and where a statement ends."""

from __future__ import annotations

import re
from bisect import bisect_left

from jordan_fast._input.scanner import Scanner
from jordan_fast._readers.code.systems import System

_FLAGS = re.MULTILINE | re.DOTALL


class ScriptScanner(Scanner):
    def __init__(self, text: str, system: System) -> None:
        super().__init__(text, system)
        self._line_ends = [match.start() for match in re.finditer("\n", text)]
        self._spacing, self._comment = (
            re.compile(system.spacing),
            re.compile(system.comment, _FLAGS),
        )
        self._piece = re.compile(
            rf"{system.spacing}|{system.comment}|{system.string}|:=|(?P<opens>[(\[{{])"
            rf"|(?P<closes>[)\]}}])|(?P<ends>[\n{re.escape(system.ends)}])",
            _FLAGS,
        )

    @property
    def line(self) -> int:
        return bisect_left(self._line_ends, self.start) + 1

    @property
    def is_on_a_new_line(self) -> bool:
        if self.gap.isspace() or "\n" not in self.gap:
            return "\n" in self.gap
        start = self.start - len(self.gap)
        continued = self._spacing.findall(self.text, start, self.start)
        return self.gap.count("\n") > len(continued)

    def comments(self) -> list[str]:
        return [c for gap in self.skipped.items() for c in self._comment.findall(self.text, *gap)]

    def pass_the_statement(self, start: int) -> str:
        """Move past the statement that starts there, by its brackets alone, and return it."""
        depth, stop = 0, len(self.text)
        for match in self._piece.finditer(self.text, start):
            if match.lastgroup == "ends" and depth <= 0:
                stop = match.start()
                break
            depth += {"opens": 1, "closes": -1}.get(match.lastgroup or "", 0)
        self.jump(max(stop, start + 1))
        return self.text[start:stop].strip()
