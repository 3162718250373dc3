"""Watch and steer the planner. Nothing here changes what it would choose, unless it says so."""

import sys
import threading
from collections import Counter
from contextlib import contextmanager
from unittest import mock

from jordan_fast._engine import planner
from jordan_fast._engine.choice import Method


@contextmanager
def routes():
    """Yield a list that gains each solver whose candidate is proved.

    A solver stands before those that answered its narrower questions.
    """
    answered, attempt = [], planner.attempt

    def watched(job, method):
        place = len(answered)
        answer = attempt(job, method)
        if answer is not None:
            answered.insert(place, method.value)
        return answer

    with mock.patch.object(planner, "attempt", watched):
        yield answered


@contextmanager
def choices():
    """Yield a list that gains (problem, survey, step) for each choice that the planner makes."""
    made, choose = [], planner.choose

    def watched(problem, survey, forced):
        made.append((problem, survey, choose(problem, survey, forced)))
        return made[-1][2]

    with mock.patch.object(planner, "choose", watched):
        yield made


@contextmanager
def only(name, replacement=None):
    """Force one solver, and let no other offer a candidate.

    `replacement(job, honest)` yields candidates in its place; `honest` is the real solver.
    """
    honest = planner.SOLVERS[Method(name)]
    solvers = dict.fromkeys(Method, lambda job: iter(()))
    solvers[Method(name)] = honest if replacement is None else lambda job: replacement(job, honest)
    with mock.patch.dict(planner.SOLVERS, solvers), planner.forced(name):
        yield


def first_candidate(name, matrix, request):
    """Return the first candidate that a solver offers about an operator, without its proof."""

    class Offered(Exception):
        pass

    def intercept(job, honest):
        raise Offered(next(honest(job)))

    try:
        with only(name, intercept):
            planner.answer(matrix, request, planner.Settings())
    except Offered as offered:
        return offered.args[0]


@contextmanager
def calls():
    """Yield a Counter of the calls of the package's Python functions, by their code objects."""
    counts = Counter()

    def watch(frame, event, value):
        if event == "call" and frame.f_globals.get("__name__", "").startswith("jordan_fast"):
            counts[frame.f_code] += 1

    threading.setprofile(watch)
    sys.setprofile(watch)
    try:
        yield counts
    finally:
        sys.setprofile(None)
        threading.setprofile(None)


@contextmanager
def returns():
    """Yield a set that gains each Python function that returns something other than None."""
    names = set()

    def watch(frame, event, value):
        if event == "return" and value is not None:
            names.add(frame.f_code.co_qualname)

    threading.setprofile(watch)
    sys.setprofile(watch)
    try:
        yield names
    finally:
        sys.setprofile(None)
        threading.setprofile(None)
