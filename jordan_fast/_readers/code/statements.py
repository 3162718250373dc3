"""Pasted code is followed statement by statement, and must leave exactly one matrix.

Each other statement is used by that matrix, or asks a question of it, or is checked as a title.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from jordan_fast import InputError, LimitError
from jordan_fast._expressions import tree
from jordan_fast._input.entries import EntryReader
from jordan_fast._readers.code.choice import is_matrix, the_matrix, understood
from jordan_fast._readers.code.context import Binding, Context, Needs, Question
from jordan_fast._readers.code.operations import combined
from jordan_fast._readers.code.parser import Parser
from jordan_fast._readers.code.scanner import Scanner
from jordan_fast._readers.code.systems import System
from jordan_fast._readers.code.values import Grid, Items, Ring, Value, as_grid, entry, flattened
from jordan_fast._readers.rows import Row, Table
from jordan_fast._readers.text import Line
from jordan_fast._readers.titles import check_comments, check_title
from jordan_fast._runtime.errors import Reason, excerpt

_NAME = r"[^\W\d][\w.]*+"
_SET_UP = re.compile(
    r"(?:import|from \S+ import|using|(?:library|require|LoadPackage|load|with|Needs)\s*[(\[]"
    r"|needsPackage|restart|clear|clc|close all|format|pkg load|%\w+ inline|init_printing\()"
    r"(?:(?<=\W)|\b(?!\s*+(?::?=|<-)))|```"
)
_FOREIGN_COMMENT = re.compile(r"(?:#|% |%%|// ).*")  # no statement starts so, in any system
_SYMBOLS = re.compile(r"(?:syms|@variables|@syms)((?:[ ,]++[^\W\d]\w*+)++)")
_CONTROL = re.compile(r"(?:for|while|if|def|function|repeat|do|For|Do|While|If)\b[ (\[]")
_TARGETS = re.compile(
    rf"[(\[{{]?(?P<names>{_NAME}(?: *+, *+{_NAME})*+)[)\]}}]?+"
    r"(?:<(?P<generators>[\w, ]++)>|(?P<index>(?:[(\[][^=\n]*?[)\]])++))?+"
    r"[ \t]*+(?P<operation>[-+*/%](?==))?"
)
_INDEX = re.compile(r"[(\[]{1,2} *([0-9]{1,9}) *(?:,|\]\[) *([0-9]{1,9}) *[)\]]{1,2}")
_LITERAL = re.compile(r"[\[{<]\s*+[\[{(<]|\[[^\]]*[;\n]|[mM]atrix\s*[({]|\b[rc]bind\(")
_WORDS = re.compile(r"[^\W\d]\w*")
_ASSUMPTIONS = {"real", "positive", "integer", "rational", "clear"}
_LONGEST_DOUBT = 1000  # characters of a statement that are looked at


class _Statement(NamedTuple):
    line: Line
    error: InputError | None  # if it was not understood
    is_assignment: bool


def matrix_in(text: str, system: System, reader: EntryReader) -> Table | None:
    """Return the one matrix that some code makes, or None if it writes none out."""
    return _Script(text, system, reader).run()


class _Script:
    def __init__(self, text: str, system: System, reader: EntryReader) -> None:
        self._scanner, self._context = Scanner(text, system), Context(system, reader, len(text))
        self._parser = Parser(self._scanner, self._context)
        self._statements: list[_Statement] = []
        self._unnamed: list[Binding] = []

    def run(self) -> Table | None:
        scanner, context = self._scanner, self._context
        while True:
            scanner.skip(True)
            if not scanner.next:
                break
            if scanner.next in context.system.ends:
                scanner.at += 1
            elif comment := scanner.take(_FOREIGN_COMMENT):
                scanner.comments[scanner.at] = comment
            else:
                self._statement()
        if (chosen := the_matrix(context, self._unnamed)) is None:
            return None
        grid = as_grid(understood(chosen), chosen.line)
        self._apply(chosen.needs, grid)
        self._account_for_the_rest(chosen)
        return Table(grid.rows, grid.labels)

    def _statement(self) -> None:
        scanner, context, start = self._scanner, self._context, self._scanner.at
        context.needs, context.asked = Needs(statements={len(self._statements)}), []
        line = context.line = scanner.line
        if symbols := _SYMBOLS.match(scanner.text, start):
            for name in set(_WORDS.findall(symbols[1])) - _ASSUMPTIONS:
                context.declare(name)
        if symbols or _SET_UP.match(scanner.text, start):
            scanner.pass_the_statement(start)
            return
        if _CONTROL.match(scanner.text, start) and re.search(
            r"[=:]|\bin\b", scanner.text[start : start + 80].partition("\n")[0]
        ):
            own = excerpt(scanner.pass_the_statement(start).text)
            raise InputError(
                f"line {line}: {own} is not followed; run the code, and paste the matrix"
            )
        targets, error = self._targets(), None
        try:
            self._assign(targets, self._value())
            text = scanner.text[start : scanner.at].strip()
        except LimitError as limit:
            raise limit.at(f"line {line}") from None
        except (InputError, Question) as failure:
            text = scanner.pass_the_statement(start).text
            error = self._failed(failure, targets, text)
        self._unnamed += [Binding(value, context.needs, line) for value in context.asked]
        self._statements.append(_Statement(Line(line, text), error, targets is not None))

    def _targets(self) -> re.Match[str] | None:
        """Move past the names that are assigned to, if there are any."""
        scanner = self._scanner
        if match := _TARGETS.match(scanner.text, scanner.at):
            if sign := scanner.patterns.assignment.match(scanner.text, match.end()):
                scanner.at = sign.end()
                scanner.skip(True)
                return match
        return None

    def _value(self) -> Value:
        scanner, value = self._scanner, self._parser.expression()
        scanner.skip()
        if scanner.next not in "\n" + self._context.system.ends:
            scanner.fail()
        return value

    def _assign(self, targets: re.Match[str] | None, value: Value) -> None:
        context = self._context
        if targets is None:
            self._unnamed += [Binding(value, context.needs, context.line)] * is_matrix(value)
            return
        names = _names_in(targets)
        if targets["operation"]:
            operation = context.system.operators.get(targets["operation"], (0, "?"))[1]
            if targets["index"] or operation == "?":
                raise InputError("this change of the matrix is not followed; paste the result")
            value = combined(operation, context.value_of(names[0]), value, context)
        elif targets["index"]:
            value = self._with_an_entry(context.value_of(names[0]), targets["index"], entry(value))
        if "." in targets["names"].rstrip(".") and context.system.name != "r":
            raise InputError("an assignment to an attribute is not followed; paste the result")
        values = value.items if len(names) > 1 and isinstance(value, Items) else [value]
        if len(names) == 2 and isinstance(value, Ring):  # Oscar returns the generator too
            values = [value, value.generator or ""]
        if len(values) != len(names):
            raise InputError("the names do not match the values; correct them")
        for name, own in zip(names, values, strict=True):
            context.bind(name, own)
        if targets["generators"]:
            if not isinstance(value, Ring) or value.generator is None:
                raise InputError("this ring has no generator that is followed; use parameters=")
            context.bind(targets["generators"].strip(), value.generator)

    def _with_an_entry(self, value: Value, index: str, cell: str) -> Grid:
        context = self._context
        grid, first = as_grid(value, context.line), context.system.first_index
        first = 1 if index.startswith("(") else first
        match = _INDEX.fullmatch(index) if first >= 0 else None
        i, j = (int(match[1]) - first, int(match[2]) - first) if match else (-1, -1)
        if not (0 <= i < len(grid.rows) and 0 <= j < len(grid.rows[i].cells)):
            raise InputError(
                f"the assignment to {excerpt(index)} stands outside the matrix, and is not "
                "followed; paste the result"
            )
        if context.system.name == "python" and not re.fullmatch("-?[0-9]+", cell):
            context.doubt("dtype", f"NumPy's dtype may cut off {excerpt(cell)}; paste the result")
        rows, cells = list(grid.rows), list(grid.rows[i].cells)
        cells[j] = cell
        rows[i] = Row(rows[i].line, cells)
        return grid._replace(rows=rows)

    def _failed(
        self, failure: InputError | Question, targets: re.Match[str] | None, text: str
    ) -> InputError | None:
        """Note a statement that has no value. Return its error, unless it was only a question."""
        context = self._context
        error = failure if isinstance(failure, InputError) else None
        if error is not None and error._reason is not Reason.ON_A_LINE:
            error = error.at(f"line {context.line}")._because(Reason.ON_A_LINE)
        unknown = error or InputError(
            f"line {context.line}: {excerpt(text)} is not worked out here"
        )
        names = _names_in(targets) if targets else []
        names = [name.partition(".")[0] for name in names] if context.system.name != "r" else names
        matrices = {name for name in _WORDS.findall(text) if self._names_a_matrix(name)}
        if matrices & set(names) or (error and not matrices and _LITERAL.search(text)):
            self._unnamed.append(Binding(unknown, context.needs, context.line))
        for name in names + _WORDS.findall((targets and targets["generators"]) or ""):
            if name in names or name not in context.reader.names or "Field" in text or "GF" in text:
                context.bind(name, unknown)
        return error

    def _names_a_matrix(self, name: str) -> bool:
        binding = self._context.names.get(name)
        return binding is not None and is_matrix(binding.value)

    def _apply(self, needs: Needs, grid: Grid) -> None:
        reader = self._context.reader
        for field in needs.fields:
            reader.bring_field(field)
        if needs.symbols:
            used = needs.symbols.intersection(_WORDS.findall(" ".join(flattened(grid))))
            if missing := sorted(used - reader.names.keys()):
                reader.declare(map(tree.name, missing))
        for kind, message in needs.doubts.items():
            reader.doubt(kind, message)
        for modulus in needs.moduli - {reader.modulus}:
            reader.doubt(
                "reduced",
                f"the entries are reduced modulo {modulus}, but are then read as integers; to work "
                f"over that field, pass modulus={modulus}; otherwise paste the result",
            )

    def _account_for_the_rest(self, chosen: Binding) -> None:
        context, reader = self._context, self._context.reader
        own = {name for name, b in context.names.items() if b.value == chosen.value}
        failed = {name for name, b in context.names.items() if isinstance(b.value, InputError)}
        quiet = chosen.needs.statements.union(*(b.needs.statements for b in self._unnamed))
        for k, (line, error, is_assignment) in enumerate(self._statements):
            words = set(_WORDS.findall(line.text[:_LONGEST_DOUBT]))
            if k in quiet or (not is_assignment and words & failed and not words & own):
                continue
            if (
                error
                and words & own
                and k > min(chosen.needs.statements)
                and not words & failed - _assigned(line)
            ):
                reader.doubt(
                    "statement",
                    f"line {line.number}: {excerpt(line.text)} is not followed, and the matrix is "
                    "read as it was before; to settle it, remove that, or paste the result",
                )
            elif not _LITERAL.search(line.text[:_LONGEST_DOUBT]) and not words & own:
                check_title(line, reader, is_code=is_assignment or "(" in line.text)
        check_comments(self._scanner.comments.values(), reader)


def _assigned(line: Line) -> set[str]:
    return (
        set(_WORDS.findall(re.split("=|<-", line.text)[0]))
        if re.search("=|<-", line.text)
        else set()
    )


def _names_in(targets: re.Match[str]) -> list[str]:
    return [name.strip().rstrip(".") for name in targets["names"].split(",")]
