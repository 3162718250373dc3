"""Pasted code is followed statement by statement, and must leave exactly one matrix."""

from __future__ import annotations

import re

from jordan_fast import InputError, LimitError
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.vocabulary import without_a_value
from jordan_fast._readers.code.accounting import WORDS, Kind, Statement, account_for
from jordan_fast._readers.code.calls import Question
from jordan_fast._readers.code.choice import is_matrix, the_matrix, understood
from jordan_fast._readers.code.context import Binding, Context, Needs
from jordan_fast._readers.code.operations import combined
from jordan_fast._readers.code.parser import ScriptParser
from jordan_fast._readers.code.scanner import ScriptScanner
from jordan_fast._readers.code.systems import System
from jordan_fast._readers.code.values import (
    Items,
    Number,
    Ring,
    Value,
    as_grid,
    entry,
    size_of,
    word,
)
from jordan_fast._readers.rows import Cells, Grid
from jordan_fast._readers.titles import check_comments
from jordan_fast._runtime.errors import Reason, excerpt
from jordan_fast._runtime.time_limits import checkpoint

_NAME = r"[^\W\d][\w.]*+"
_SET_UP = re.compile(
    r"(?:import|from \S+ import|using|(?:library|require|LoadPackage|load|with|Needs)\s*[(\[]"
    r"|needsPackage|restart|clear\w*|clc|close all|format|pkg load|%\w+ inline|Clear\w*\["
    r"|(?:\w+\.)?init_printing\(|kill\(all|rm\(list ?= ?ls)"
    r"(?:(?<=\W)|\b(?!\s*+(?::?=|<-)))|```(?![^\n]*=)"
)
_FOREIGN_COMMENT = re.compile(
    r"(?:#(?![{}=]$)|% |%%|// ).*", re.MULTILINE
)  # no statement starts so
_SYMBOLS = re.compile(r"(?:syms|@variables|@syms)((?:[ ,]++[^\W\d]\w*+)++)")
# The reserved words by which any of the systems leaves the straight line.
_CONTROL = re.compile(
    r"(?:for|while|if|else|elif|elseif|switch|case|otherwise|match|try|catch|except|def|function"
    r"|repeat|do|return|break|exit|quit|stop|end\w*|fi|od)\b(?!\s*+(?::?=|<-))|(?:For|Do|While|If)\["
)
_LOOP_OR_TEST = re.compile(r"(?i:for|while|if|def|function|repeat|do)\b[ (\[].*(?:[=:]|\bin\b)")
_TARGETS = (
    rf"[(\[{{]?(?P<names>{_NAME}(?: *+, *+{_NAME})*+)[)\]}}]?+"
    r"(?:<(?P<generators>[\w, ]++)>|(?P<index>(?:[(\[][^=\n]*?[)\]])++))?+"
    r"[ \t]*+(?P<operation>[-+*/%](?==))?"
)
_ASSIGNED = re.compile(r"(?<![\w.])(\w++)(?:[(\[][^=\n()]{0,40}[)\]])? *+(?::=|<<?-|[-+*/]?=(?!=))")
_INDEX = re.compile(r"[(\[]{1,2} *([0-9]{1,9}) *(?:,|\]\[) *([0-9]{1,9}) *[)\]]{1,2}")
_LITERAL = re.compile(r"[\[{<]\s*+[\[{(<]|\[[^\]]*[;\n]|[mM]atrix\s*[({]|\b[rc]bind\(")
_ASSUMPTIONS = {"real", "positive", "integer", "rational", "clear"}


def matrix_in(
    text: str, system: System, reader: EntryReader, is_typed: bool = False
) -> Grid | None:
    """Return the one matrix that some code makes, or None if it writes none out.

    With `is_typed`, every line stood after a prompt, and so none is a title.
    """
    return _Script(text, system, reader).run(is_typed)


class _Script:
    def __init__(self, text: str, system: System, reader: EntryReader) -> None:
        self._scanner, self._context = ScriptScanner(text, system), Context(system, reader, text)
        self._parser = ScriptParser(self._scanner, self._context)
        self._targets = re.compile(f"{_TARGETS}(?:{system.assignment})")
        self._statements: list[Statement] = []
        self._unnamed: list[Binding] = []

    def run(self, is_typed: bool) -> Grid | None:
        scanner, context, comments = self._scanner, self._context, []
        while scanner.token:
            checkpoint()
            if scanner.token in context.system.ends:
                scanner.advance()
            elif comment := scanner.take(_FOREIGN_COMMENT):
                comments.append(comment)
            else:
                self._statements.append(self._statement())
        if (chosen := the_matrix(context, self._unnamed)) is None:
            return None
        grid = as_grid(understood(chosen), chosen.line)
        account_for(self._statements, chosen, context, is_typed)
        self._apply(chosen.needs, grid)
        check_comments(comments + scanner.comments(), context.reader)
        return grid

    def _statement(self) -> Statement:
        scanner, context, start = self._scanner, self._context, self._scanner.start
        context.needs = Needs(statements={len(self._statements)})
        line = context.line = scanner.line
        if symbols := _SYMBOLS.match(scanner.text, start):
            for name in set(WORDS.findall(symbols[1])) - _ASSUMPTIONS:
                context.bind(name, context.symbol(name))
        if symbols or _SET_UP.match(scanner.text, start):
            return Statement(Kind.SET_UP, line, scanner.pass_the_statement(start))
        if _CONTROL.match(scanner.text, start):
            text = scanner.pass_the_statement(start)
            if _LOOP_OR_TEST.match(text[:80]) or self._assigned_in(text):
                raise InputError(
                    f"line {line}: {excerpt(text)} is not followed; run the code, and paste the "
                    "matrix"
                )
            return Statement(Kind.CONTROL, line, text)
        if targets := self._targets.match(scanner.text, start):
            scanner.jump(targets.end())
        names = (
            [name.strip().rstrip(".") for name in targets["names"].split(",")] if targets else []
        )
        try:
            value = self._parser.value()
            if targets:
                self._assign(names, targets, value)
            elif is_matrix(value):
                self._unnamed.append(Binding(value, context.needs, line))
        except LimitError as limit:
            raise limit.at(f"line {line}") from None
        except (InputError, Question) as failure:
            names += WORDS.findall((targets and targets["generators"]) or "")
            return self._failed(failure, line, scanner.pass_the_statement(start), names)
        is_known = not (isinstance(value, Node) and context.needs.free)
        is_an_echo = not names and (is_matrix(value) or bool(context.needs.names))
        kind = Kind.FOLLOWED if is_known and (names or is_an_echo) else Kind.UNKNOWN
        text = scanner.text[start : scanner.start - len(scanner.gap)]
        return Statement(kind, line, text, names, has_a_matrix=is_matrix(value))

    def _assign(self, names: list[str], targets: re.Match[str], value: Value) -> None:
        context = self._context
        if "." in targets["names"].rstrip(".") and context.system.name != "r":
            raise InputError("an assignment to an attribute is not followed; paste the result")
        if targets["operation"]:
            operation = context.system.operators.get(targets["operation"], (0, "?"))[1]
            if targets["index"] or operation == "?":
                raise InputError("this change of the matrix is not followed; paste the result")
            value = combined(operation, context.value_of(names[0]), value, context)
        elif targets["index"]:
            value = self._with_an_entry(context.value_of(names[0]), targets["index"], entry(value))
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

    def _with_an_entry(self, value: Value, index: str, cell: Number) -> Grid:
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
        if context.system.name == "python":
            if any(field.degree > 1 for field in context.needs.fields):
                raise InputError("an assignment over GF(p^k) is not followed; paste the result")
            if not re.fullmatch("-?[0-9]+", word(cell)):
                context.doubt("dtype", "NumPy's dtype may cut off this entry; paste the result")
        rows, cells = list(grid.rows), list(grid.rows[i].cells)
        cells[j] = cell
        rows[i] = Cells(rows[i].line, cells)
        return Grid(rows, grid.labels)

    def _assigned_in(self, text: str) -> list[str]:
        """Return the known names that a statement, which is not followed, seems to assign to."""
        code = re.sub(r'"[^"\n]*"|(?<=[(f])\'[^\'\n]*\'', "", text)  # without its strings
        return [name for name in _ASSIGNED.findall(code) if name in self._context.names]

    def _failed(
        self, failure: InputError | Question, line: int, text: str, names: list[str]
    ) -> Statement:
        """Note a statement that has no value. Whatever it assigns to is unknown from now on."""
        context = self._context
        if isinstance(failure, Question):
            error = InputError(
                f"line {line}: {excerpt(text)} is not worked out here; paste its result"
            )
            if failure.subject is not None:
                self._unnamed.append(Binding(failure.subject, context.needs, line))
        elif failure._reason is Reason.ON_A_LINE:
            error = failure
        else:
            error = failure.at(f"line {context.line}")._because(Reason.ON_A_LINE)
        question = failure if isinstance(failure, Question) else None
        changed = names if question else names + self._assigned_in(text)
        if context.system.name != "r":
            changed = [name.partition(".")[0] for name in changed]
        bound = context.names.keys() & WORDS.findall(text)
        matrices = {name for name in bound if is_matrix(context.names[name].value)}
        if matrices & set(changed) or (not question and not matrices and _LITERAL.search(text)):
            self._unnamed.append(Binding(error, context.needs, line))
        is_a_field = "Field" in text or "GF" in text  # so its generator is no parameter
        for name in changed:
            if name not in context.reader.names or is_a_field or "<" not in text:
                context.bind(name, error)
        return Statement(Kind.QUESTION if question else Kind.UNKNOWN, line, text, names, question)

    def _apply(self, needs: Needs, grid: Grid) -> None:
        reader, used = self._context.reader, set[str]()
        for field in needs.fields:
            reader.bring_field(field)
        trees = {id(c): (row.line, c) for row in grid.rows for c in row.cells if type(c) is Node}
        for line, node in trees.values():
            self._context.spend(size_of(node))
            for name in tree.names_in(node) if needs.symbols or needs.free else ():
                if name.args[0] not in needs.symbols and name.args[0] not in reader.names:
                    raise without_a_value(name.args[0], to_text(node)).at(f"line {line}")
                used.add(name.args[0])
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
