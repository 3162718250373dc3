"""A paste may be a script, or a session: what was typed after prompts, and what was printed."""

from __future__ import annotations

import re
from itertools import islice

from jordan_fast import InputError
from jordan_fast._domains.finite.galois import prime_power
from jordan_fast._input.entries import EntryReader
from jordan_fast._readers.code.statements import matrix_in
from jordan_fast._readers.code.systems import BY_NAME, SYSTEMS, UNKNOWN, System
from jordan_fast._readers.file import File
from jordan_fast._readers.formats import fences, printouts
from jordan_fast._readers.formats.tables import read_table
from jordan_fast._readers.rows import Grid, Row, Table
from jordan_fast._readers.text import Line, content_lines, placed
from jordan_fast._readers.titles import check_title
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import check_nesting
from jordan_fast._runtime.time_limits import checkpoint

_PROMPTS = re.compile(
    rf"\s*+(?![.])(?:{'|'.join(f'{each.prompt}|{each.output}' for each in SYSTEMS)})"
)
_LEAD = re.compile(r"\s*+(?:[\w.<>]++\s*+(?::?=|<-|:(?=\s*+matrix))\s*+)?")
_CONSTRUCTOR = re.compile(
    r"-?(?:[\w.]++[(\[])*?(?:\w+\.)?"
    r"(?:\w*Matrix\w*|(?:column_)?matrix|(?:as)?array|[mM]at|sym|tensor|fmp[qz]_mat|[rc]bind"
    r"|structure|reshape|zeros|eye)(?:\(|\[\s*[{\[]| ?\{\s*\{| \(\s*(?:\[|c\())"
    r"|GF\(\[|[\w{}]++(?:\([0-9]+\))?\[[^\]]*[ ;,]|[0-9]{1,9}[×x][0-9]{1,9} [\w.]+(?:[{(]|:)"
)
_ASSIGNED = re.compile(r"^\w++ *+:?= *+[\w.(]*+[\[{]", re.MULTILINE)
_ANYWHERE = re.compile(r"(?:[mM]atrix|array) ?[({] ?(?:[\[{]|c\()")
_BRACKETS = re.compile(
    r"(?:[-\w./^(),]*+\s*+\.?\*\s*+|-|\w+[(\[])?(?:[\[{⎡]|<\s*<|\(\s*+[(\[][^()\[\],]*+,)"
)
_LABELLED_ROW = re.compile(r"\[[^][]*+\](?: *+[,;\t]| ++(?=-?[0-9]))\s*+[^][\s=]")
_KNITR = re.compile(r"^(?:##|#>)(?: |$)", re.MULTILINE)
_GOES_ON = re.compile(r"\s*+[+>](?: |$)")
_NUMPY_PADDING = re.compile(
    r"(?<! ) ++(?=[+-][0-9.e+-]++ *+j)(?![+-][0-9.]++(?:e[+-][0-9]+)? *+[+-])"
)
_NUMPY_OUTPUT = re.compile(r"\s*(?:(?:array|matrix)\(\[|\[\[[^,]*$)")
_NAME_ALONE = re.compile(r"\s*+[\w.]++ =\s*\n")
_WRAPPED = re.compile(r"(?<=[^\]\s])[ \t]*+\n(?=[ \t]++[^\[\s])")  # a row of NumPy's that goes on
_RING = re.compile(r"\b[A-Z]\w*+\((?!\))[^\n]{0,80}")
_NUMBERS = re.compile(r"[-+0-9.,;/\s]*+")
_BRACKET = re.compile(r"[\[{(<]")
_HEAD = 60  # lines


def _without_knitr(text: str) -> str:
    """Return just the output, where R Markdown has written it as comments under an echo."""
    head = list(islice(content_lines(text), 2))
    if len(head) > 1 or len(_KNITR.findall(text, 0, 10_000)) < 2:
        return text
    if head and not re.fullmatch(r"\s*(?:print\()?[^\W\d][\w.]*\)?", head[0].text):
        return text
    return "\n".join(line[2:] if _KNITR.match(line) else "" for line in text.split("\n"))


def is_paste(file: File) -> bool:
    """Tell whether a file is code or a print-out, and not a table."""
    return _is_paste(file.text) or _without_knitr(file.text) is not file.text


def _is_paste(text: str) -> bool:
    lines = list(islice(content_lines(text), _HEAD))
    if printouts.SCALE.search(text, 0, 1000) or any(
        fences.start_with_rows(lines[k:]) for k in range(5)
    ):
        return True
    head = [line.text[:1000] for line in lines]
    for line in head:
        rest = line[len(_LEAD.findall(line)[0]) :]
        check_nesting(len(rest) - len(rest.lstrip("([{")))
        if _ANYWHERE.search(line):
            return True
        is_assigned = rest != line.lstrip()
        if (
            _PROMPTS.match(line)
            or _CONSTRUCTOR.match(rest)
            or (is_assigned and re.search(r"[\[{]|^<.*[,|]", rest))
        ):
            return True
        if _BRACKETS.match(rest) and (
            not _LABELLED_ROW.match(rest) or rest.startswith(("[,1]", "[1,]"))
        ):
            return (
                not any(map(_LABELLED_ROW.match, head[-1:]))
                or "[,1]" in "".join(head)
                or rest.startswith("[1,]")
                or len(head) == 1
            )
    if "=" in text and len(head) == _HEAD and _ASSIGNED.search(text):
        return True
    return bool(head) and (bool(_NAME_ALONE.match(text)) or _is_bare(head))


def _is_bare(lines: list[str]) -> bool:
    """Tell whether these are MATLAB's rows without their brackets, as `numpy.matrix` takes them."""
    first, _, second = lines[0].partition(";")
    return len(lines) == 1 and bool(second.strip()) and bool(re.search(r"\S[ ,]", first.strip()))


def read(system: System, file: File, reader: EntryReader) -> Table | Grid:
    """Return the matrix that was typed, or else the one that was printed."""
    text = _without_knitr(file.text)
    is_knitted = text is not file.text
    if is_knitted and system is UNKNOWN:
        system = BY_NAME["r"]
    if system.name == "gap":
        text = text.replace("\\\n", "")
    typed, printed = _split(text, system)
    if typed and (grid := matrix_in(placed(typed), system, reader, is_typed=True)) is not None:
        return grid
    text = placed(printed)
    if len(typed) > 1 and not text.strip() and all(_NUMBERS.fullmatch(line.text) for line in typed):
        raise InputError(
            f"line {typed[0].number}: the rows stand after prompts, or are quoted as in an email; "
            "remove the marks before them"
        )
    output = re.compile(rf"^[ \t]*(?:{system.output})", re.MULTILINE)
    is_output = bool(typed or is_knitted or output.search(text, 0, 10_000))
    text = output.sub(lambda mark: " " * len(mark[0]), text)
    table = _printed(text, system, is_output, reader)
    _check_what_was_typed(list(content_lines(placed(typed))), table, reader)
    return table


def _printed(text: str, system: System, is_output: bool, reader: EntryReader) -> Table | Grid:
    """Read a text without prompts. It is output, or else a script."""
    if is_output and system.name == "macaulay2":
        text = printouts.without_macaulay2s_type(text, reader)
    if (scale := printouts.SCALE.search(text, 0, 1000)) and not _BRACKET.search(text):
        return _scaled(text, scale, reader)
    is_named = _NAME_ALONE.match(text) and not _BRACKET.search(text)
    if found := printouts.read(text, reader):
        table, printer = found[0], found[1] or (system if is_output else UNKNOWN)
    elif is_named or (is_output and not _is_paste(text)):
        table = read_table(text, reader)
        printer = BY_NAME["matlab"] if system is UNKNOWN else system
    else:
        table, printer = _of_code(text, system, is_output, reader)
    printouts.doubt_rounding(text, printer, reader)
    return table


def _scaled(text: str, scale: re.Match[str], reader: EntryReader) -> Table:
    """Read MATLAB's rows under a common factor, such as 1.0e+03 *."""
    above, below = text[: scale.start()], text[scale.end() :]
    for title in content_lines(above):
        check_title(title, reader)
    body = "\n" * above.count("\n") + below
    table = (printouts.read(body, reader) or [read_table(body, reader)])[0]
    printouts.doubt_rounding(body, BY_NAME["matlab"], reader)
    rows = [Row(row.line, [f"({cell})*{scale[1]}" for cell in row.cells]) for row in table.rows]
    return Table(rows, table.labels)


def _check_what_was_typed(typed: list[Line], table: Table | Grid, reader: EntryReader) -> None:
    """Doubt what a print-out does not show: its field, and a change that comes after it."""
    names = set[str]()
    for line in typed:
        check_title(line, reader, is_code=True)
        target = re.match(r"\s*+(\w++)[^=]*+=(?!=)|\s*+(\w++) *+<-", line.text)
        is_later = bool(table.rows) and line.number > table.rows[-1].line
        if target and is_later and (target[1] or target[2]) in names:
            reader.doubt(
                "statement",
                f"line {line.number}: {excerpt(line.text.strip())} is not applied to the matrix "
                "above it; to settle it, remove that, or print the matrix again",
            )
        names.update(re.findall(r"\w+", line.text))
        if reader.target is None and (ring := _RING.search(line.text)):
            if _may_be_residues(table, ring[0]):
                printouts.doubt_the_field(ring[0], reader)


def _may_be_residues(table: Table | Grid, call: str) -> bool:
    """Tell whether all the entries could lie in a field that a call such as GL(2, 7) names."""
    cells = {str(cell) for row in table.rows for cell in row.cells}
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 40 for cell in cells):
        return False
    largest = max(map(int, cells), default=0)
    orders = [int(digits) for digits in re.findall(r"\b[0-9]{1,19}\b", call)]
    names_a_field = re.match(r"GF|Zmod|Integers|(?:Finite|Galois)Field", call)
    return bool(names_a_field) or any(q > max(largest, 1) and prime_power(q) for q in orders)


def _of_code(
    text: str, system: System, is_output: bool, reader: EntryReader
) -> tuple[Grid, System]:
    """Read code. Return it with the system that has printed it, or UNKNOWN if it was typed."""
    first = next(content_lines(text), Line(1, ""))
    is_numpy = system.name in ("python", "code") and _NUMPY_OUTPUT.match(first.text)
    if system.name in ("python", "code") and "[[" in text and "," not in text:
        text, system = _NUMPY_PADDING.sub("", text), UNKNOWN
        text = _WRAPPED.sub(" \\\\\n", text) if is_numpy and "]\n" in text else text
    elif not re.search(r"[\[{<'\"]", text) and _is_bare([first.text]):
        lead = _LEAD.findall(first.text)[0]
        others = [line for line in content_lines(text) if line.number != first.number]
        text = placed([first._replace(text=f"[{first.text[len(lead) :]}]"), *others])
    if (grid := matrix_in(text, system, reader)) is None:
        raise InputError(
            f"line {first.number}: it holds no square matrix that is written out; paste its rows, "
            "as in [[1, 2], [3, 4]]"
        )
    if first.text.lstrip().startswith("tensor("):  # PyTorch prints four decimals, as MATLAB does
        return grid, BY_NAME["matlab"]
    return grid, BY_NAME["python"] if is_numpy else system if is_output else UNKNOWN


def _split(text: str, system: System) -> tuple[list[Line], list[Line]]:
    """Return the lines that were typed, and the others. Without prompts, all are among those."""
    prompt = re.compile(rf"[ \t]*+(?:{system.prompt})")
    if not re.search(rf"(?m)^[ \t]*+(?![.]{{3}} )(?:{system.prompt})", text):
        return [], [Line(1, text)]
    typed, printed, depth = [], [], 0
    for number, line in enumerate(text.split("\n"), 1):
        checkpoint()
        match = prompt.match(line) or (depth > 0 and _GOES_ON.match(line))
        if not match and depth <= 0:
            printed.append(Line(number, line))
            continue
        typed.append(Line(number, line := line[match.end() if match else 0 :]))
        code = re.sub(system.comment, "", line)
        depth = max(depth + sum(map(code.count, "([{")) - sum(map(code.count, ")]}")), 0)
    return typed, printed
