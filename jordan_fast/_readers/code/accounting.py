"""Every statement of a script makes the matrix, or asks about it, or is spoken of.

What is not followed gets a warning. Where it could change which matrix is meant, it is refused.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from jordan_fast import InputError
from jordan_fast._readers.code.calls import DECISIVE, Question
from jordan_fast._readers.code.choice import understood
from jordan_fast._readers.code.context import Binding, Context
from jordan_fast._readers.code.values import flattened
from jordan_fast._readers.text import Line
from jordan_fast._readers.titles import check_comments, check_note, check_title
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint

WORDS = re.compile(r"[^\W\d]\w*")

_CALL = re.compile(r"([^\W\d]\w*+)!?[(\[]")
_CALL_WITH_A_NAME = re.compile(r"(?:\b(\w++)\.)?\b(\w++)!?[(\[](?=(?: *+(\w++) *+[,)\]])?)")
_STRAY_WORD = re.compile(r"^\w++ ++\w|[)\]] ++\w++$")  # beside a question
_LONGEST = 1000  # characters of a statement that are looked at


class Kind(Enum):
    SET_UP = auto()
    FOLLOWED = auto()
    QUESTION = auto()
    CONTROL = auto()
    UNKNOWN = auto()


class Statement(NamedTuple):
    kind: Kind
    line: int
    text: str
    names: Sequence[str] = ()  # that it assigns to
    question: Question | None = None
    has_a_matrix: bool = False


def account_for(
    statements: Sequence[Statement], chosen: Binding, context: Context, is_typed: bool
) -> None:
    held = {name for name, binding in context.names.items() if binding.value == chosen.value}
    _refuse_branches(statements, held | chosen.needs.names)
    _check_the_subject(statements, chosen, held, context)
    if context.system.name in ("mathematica", "maple"):
        _refuse_late_values(statements, chosen, context.system.name == "mathematica")
    code = [k for k, s in enumerate(statements) if s.kind is not Kind.SET_UP and not _is_prose(s)]
    first, last = min(code, default=0), max(code, default=0)
    measures, results = set[str](), set[str]()  # what questions have answered, as n and P, J
    for k, statement in enumerate(statements):
        checkpoint()
        kind, number, text, names, question, has_a_matrix = statement
        line, words = Line(number, text[:_LONGEST]), set(WORDS.findall(text[:_LONGEST]))
        if kind is Kind.SET_UP or k in chosen.needs.statements or has_a_matrix:
            continue
        if question and not _STRAY_WORD.search(line.text):
            (results if question.is_decisive else measures).update(names)
            check_comments([line.text], context.reader)  # as in JordanForm(A) mod 5
        elif kind is Kind.FOLLOWED:
            if names:
                check_title(line, context.reader, is_code=True)
        elif kind is Kind.CONTROL and k == len(statements) - 1 and words & {"quit", "exit"}:
            pass
        elif kind is Kind.UNKNOWN and _only_uses(statement, words, held, measures, results):
            (results if words & results else measures).update(names)
        elif _is_prose(statement) and not is_typed and k < first:
            check_title(line, context.reader)
        elif _is_prose(statement) and not is_typed and k > last and len(words) > 2:
            check_note(line, context.reader)
        else:
            if not words & context.names.keys():
                check_title(line, context.reader, is_code=True)  # it may be a factor
            context.reader.doubt(
                "statement" if words & context.names.keys() else "title",
                f"line {number}: {excerpt(text)} is not followed, and the matrix is read as if it "
                "were not there; to settle it, remove that, or paste the matrix alone",
            )


def _is_prose(statement: Statement) -> bool:
    is_bare = statement.kind is Kind.UNKNOWN and not statement.names
    return is_bare and not statement.has_a_matrix and not _CALL.search(statement.text[:_LONGEST])


def _only_uses(
    statement: Statement, words: set[str], held: set[str], measures: set[str], results: set[str]
) -> bool:
    """Tell whether a statement works with answers, and neither changes nor remakes the matrix."""
    if not words & held:
        return bool(words & (measures | results))
    if statement.names:
        return bool(words & results)
    call = re.match(r"[\w.]++!?[(\[]", statement.text)  # as np.fill_diagonal(A, n) or A.swap(0, n)
    may_change_it = call and not Question.fits(call[0].rpartition(".")[2][:-1])
    is_a_method_of_a_result = call and call[0].partition(".")[0] in results
    return bool(words & (measures | results) and (is_a_method_of_a_result or not may_change_it))


def _refuse_branches(statements: Sequence[Statement], needed: set[str]) -> None:
    """Refuse code in which a name has one value before a control word, and another after it."""
    before, since = set[str](), set[str]()
    control = None
    for statement in statements:
        if statement.kind is Kind.CONTROL:
            control = statement
            before |= since
            since = set()
        since |= needed.intersection(statement.names)
        if control and (again := before.intersection(statement.names)):
            raise InputError(
                f"line {control.line}: {excerpt(control.text)} is not followed, and decides if "
                f"line {statement.line} sets {min(again)}; run the code, and paste the matrix"
            )


def _refuse_late_values(statements: Sequence[Statement], chosen: Binding, can_delay: bool) -> None:
    """Refuse a value that is given after the matrix, in a system that puts it into the entries.

    Both Maple and Mathematica do so for a symbol. After Mathematica's :=, any name is one.
    """
    later = [each for each in statements[max(chosen.needs.statements) + 1 :] if each.names]
    text = " ".join(statements[k].text for k in chosen.needs.statements) if later else ""
    symbols = set(WORDS.findall(text))
    if not (can_delay and ":=" in text):
        symbols -= chosen.needs.names
    symbols.difference_update(statements[max(chosen.needs.statements)].names)
    for statement in later:
        if symbols.intersection(statement.names):
            raise InputError(
                f"line {statement.line}: {excerpt(statement.text)} changes the matrix above it, "
                "which is not followed; move it above the matrix, or paste the result"
            )


def _check_the_subject(
    statements: Sequence[Statement], chosen: Binding, held: set[str], context: Context
) -> None:
    """Refuse code that asks for the eigenvalues or the form of another matrix than the one held."""
    is_asked, elsewhere = False, None
    for statement in statements:
        question = statement.question
        if question and question.is_decisive:
            subject = question.subject
            if subject is not None and flattened(subject) == flattened(understood(chosen)):
                is_asked = True
            else:
                elsewhere = elsewhere or statement
        elif statement.kind in (Kind.UNKNOWN, Kind.CONTROL):
            for owner, name, argument in _CALL_WITH_A_NAME.findall(statement.text[:_LONGEST]):
                if DECISIVE.match(name) and name not in context.names:
                    if owner in held or argument in held:
                        is_asked = True  # what else the statement does gets a warning
                    else:
                        elsewhere = elsewhere or statement
    if elsewhere is None:
        return
    message = (
        f"line {elsewhere.line}: {excerpt(elsewhere.text)} asks about something that is not worked "
        f"out here, and not about the matrix of line {chosen.line}"
    )
    if not is_asked:
        raise InputError(f"{message}; run the code, and paste the matrix that it asks about")
    context.reader.doubt("statement", f"{message}, which is read; to settle it, remove one of them")
