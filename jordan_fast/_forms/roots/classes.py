"""The ways in which the blocks of one eigenvalue t of A can come from those of a root X.

A block of X belongs to a solution y of y^k = t. Two things can happen to it in X^k.

- If y has the *degree* e over the field of t, its e conjugates go with it, and give e equal blocks.
- If y is a w-fold solution, the block falls into w whose sizes differ by at most one, of which some
  may be 0. That w is the *weave*. It is k for t = 0, and otherwise the largest power of the
  characteristic that divides k.

For k = 2 and t = 0, the sizes [2, 1, 1] come from [3, 1] alone, and [1, 1] from [1, 1] or [2].
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from jordan_fast._runtime.time_limits import checkpoint, stoppable

_State = tuple[int, int]  # the blocks still to be gathered: of the present size, and of one less


class RootBlock(NamedTuple):
    """A block of X, for solution number `solution` among those of this degree."""

    degree: int
    solution: int
    size: int


class _Step(NamedTuple):
    """The decision how many blocks of one size X has, for all the solutions of one degree."""

    degree: int
    size: int
    takes: _State  # what each such block gathers
    closes: int | None  # the size of A's blocks, if no later step can gather any of them


class Classes:
    """The classes of roots at one eigenvalue, counted without a list of them.

    `sizes` are those of A's blocks, and `solutions` has the number of solutions of each degree,
    with conjugates counted once. Class 0 gives the first solution as many blocks as it can.
    """

    def __init__(self, sizes: Sequence[int], solutions: Mapping[int, int], weave: int) -> None:
        self.sizes, self.solutions, self.weave = sizes, solutions, weave
        self._counts = Counter(sizes)
        levels = sorted(self._counts, reverse=True)
        self._next_level = dict(zip(levels, [*levels[1:], 0], strict=True))
        self._steps = [step for level in levels for step in self._steps_at(level)]
        self._start = self._counts[levels[0]], self._counts[levels[0] - 1]
        self._endings = self._count_endings()
        self.total = self._endings[0].get(self._start, 0)

    def _steps_at(self, level: int) -> list[_Step]:
        """Return the steps for the blocks of X whose longest pieces have this size."""
        steps = []
        for degree in sorted(self.solutions):
            for longest in stoppable(range(1, min(self.weave, self._counts[level]) + 1)):
                shorter = self.weave - longest if level > 1 else 0
                size = self.weave * (level - 1) + longest
                steps.append(_Step(degree, size, (degree * longest, degree * shorter), None))
        return steps and [*steps[:-1], steps[-1]._replace(closes=level)]

    def _moves(self, step: _Step, state: _State) -> Iterator[tuple[int, _State]]:
        """Yield each number of blocks that a step can choose, from the least, and what is left."""
        (here, below), (longest, shorter) = state, step.takes
        most = min(here // longest, below // shorter) if shorter else here // longest
        if step.closes is None:
            for count in range(most + 1):
                yield count, (here - count * longest, below - count * shorter)
        elif most * longest == here:
            level = self._next_level[step.closes]
            left = below - most * shorter if level == step.closes - 1 else self._counts[level]
            yield most, (left, self._counts[level - 1])

    def _ways(self, step: _Step, count: int) -> int:
        return _multisets(self.solutions[step.degree], count)

    def _count_endings(self) -> list[dict[_State, int]]:
        """Return, before each step and after the last, the ways to finish from each state."""
        reached = [{self._start}]
        for step in self._steps:
            reached.append(self._reached(step, reached[-1]))
        endings = [{(0, 0): 1}]
        for step in reversed(self._steps):
            after = reached.pop()
            if step.closes is None:
                endings.append(self._endings_before(step, after, endings[-1]))
                continue
            found = {
                state: self._ways(step, count) * endings[-1].get(left, 0)
                for state in stoppable(reached[-1])
                for count, left in self._moves(step, state)
            }
            endings.append(found)
        return endings[::-1]

    def _reached(self, step: _Step, states: set[_State]) -> set[_State]:
        """Return the states that a step leads to from these."""
        reached = set[_State]()
        for state in stoppable(states):
            for _, left in self._moves(step, state):
                if left in reached:  # and so are those that further blocks leave
                    break
                reached.add(left)
        return reached

    def _endings_before(
        self, step: _Step, states: set[_State], later: dict[_State, int]
    ) -> dict[_State, int]:
        """Return the ways to finish from some states, which this step does not lead out of.

        For c solutions, the step divides a generating function by (1 - z)^c. That is a recurrence
        of the order c, which is mostly far shorter than a sum over the step's moves.
        """
        solutions, found = self.solutions[step.degree], dict[_State, int]()
        for state in stoppable(sorted(states)):
            found[state] = later.get(state, 0)
            for count, left in islice(self._moves(step, state), 1, min(solutions, state[0]) + 1):
                found[state] -= (-1) ** count * math.comb(solutions, count) * found[left]
        return found

    def blocks(self, index: int) -> list[RootBlock]:
        """Return the blocks of X in the class with this number, which is below `total`."""
        blocks, state = list[RootBlock](), self._start
        for step, later in zip(self._steps, self._endings[1:], strict=True):
            for count, left in stoppable(reversed([*self._moves(step, state)])):
                ways = self._ways(step, count) * later.get(left, 0)
                if index < ways:
                    break
                index -= ways
            choice, index = divmod(index, later[left])
            solutions = _multiset(self.solutions[step.degree], count, choice)
            blocks += [RootBlock(step.degree, solution, step.size) for solution in solutions]
            state = left
        return blocks


def _multisets(kinds: int, count: int) -> int:
    """Return the number of ways to choose `count` things of some kinds, with repetition."""
    return math.comb(kinds + count - 1, count)


def _multiset(kinds: int, count: int, index: int) -> Iterator[int]:
    """Yield the kinds in one such choice, ascending. The choices are in the dictionary's order.

    >>> [list(_multiset(2, 2, index)) for index in range(3)]
    [[0, 0], [0, 1], [1, 1]]
    """
    rest = _multisets(kinds, count) - index  # this choice, and those after it
    least = 0
    for length in range(count, 0, -1):
        beyond = kinds  # `bisect` takes no range of more than 2^63 numbers
        while beyond - least > 1:
            checkpoint()
            middle = (least + beyond) // 2
            if _multisets(kinds - middle, length) >= rest:
                least = middle
            else:
                beyond = middle
        yield least
        rest -= _multisets(kinds - least - 1, length)
