r"""LaTeX has one matrix, in this order with whatever else it has:

prose  $  A =  a factor  \begin{pmatrix} ... \end{pmatrix}  ^T  a set or a modulus  $  prose
"""

from __future__ import annotations

import re

from flint import fmpz

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.expressions import is_expression
from jordan_fast._input.finite import field_of_modulus, field_of_text
from jordan_fast._readers.file import File
from jordan_fast._readers.formats.layout import doubt_numeric_labels, table_of
from jordan_fast._readers.rows import Row, Table, abbreviated, check_sizes
from jordan_fast._readers.text import Line
from jordan_fast._readers.titles import check_comments, doubt_a_title
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint

_GROUP = r"\{(?:[^{}]|\{[^{}]*+\})*+\}"
_COMMENT = re.compile(r"(?:(?<!\\)|(?<=\\\\))%.*|^[ \t]*(?://|```).*|(?<!\S)#.*", re.MULTILINE)
_SPACING = re.compile(
    r"\\\\|\\[ ,;!:]|~|\\(?:q?quad|hline|hfill|rm|(?:display|text)style)(?![a-z])|\\phantom-"
    rf"|\\(?:h?phantom|noalign|(?:text)?color|[hv]space) *+{_GROUP}"
)
_MATRIX = re.compile(
    r"\\begin\s*+\{(?P<name>(?:[pbB]|[pb]?small)?matrix|(?P<array>array))\*?\}"
    rf"(?(array)\s*+(?:\[[tbc]\])?{_GROUP}|(?:\{{[lcr|: ]*+\}}|\[[lcr]\])?)"
    r"|\\(?:[pb]|border)?matrix\s*+\{"  # plain TeX's, which Stack Exchange knows too
)
_DELIMITER = re.compile(
    r"\$++|(?<!\\)\\[\[\]()]|</?math[^<>]*+>"
    r"|\\(?:begin|end)\s*+\{(?:equation|align(?:ed)?|gather|displaymath|eqnarray)\*?\}"
)
_DOCUMENT = re.compile(r"\\(?:documentclass|usepackage).*|\\(?:begin|end)\{document\}")
_DECORATION = re.compile(
    rf"\\(?:left|right|[bB]igg?[lr]?|nonumber|notag)(?![a-z])\.?|\\[lr]brack|\\(?:label|tag){_GROUP}|&"
)
_NAME = re.compile(
    r"[\s{(]*+(?:\\(?:math\w++|bold\w++|text\w*+) *+\{\w++\}|\{\w\}|\[\w\]|\\?[^\W\d]\w*+)"
    rf"(?:_\w|(?:_|(?<=_)){_GROUP})?(?:(?<=\b\w)\(\w\))?[\s}}]*+:?"
)
_SENTENCE_END = re.compile(r"[.:?!](?!\S)|\n\s*\n")
_TRANSPOSE = re.compile(r"\^(?:T|\\top|\\intercal)(?![a-zA-Z])")
_FONTS = re.compile(r"\\(?:math(?:bb|cal|bf|rm|scr|sf)|Bbb|operatorname|text|sf)|[{}\s]")
_RING = r"(?:[RCQZ]|[FZ]_([0-9]+)|GF\(([0-9]+)\)|Z/\(?([0-9]+)[Z)]?)"
_SIZE = r"(n|[0-9]{1,9})(?:(?:\\times|,)(n|[0-9]{1,9}))?"
_SET = re.compile(rf"\\in(?:(?:M|Mat|GL|SL)_{_SIZE}\({_RING}\)|{_RING}\^{_SIZE})")
_MODULUS = re.compile(r"\(?(?:\\[pb]?mod|mod)([0-9]+)\)?")
_WHOLE = r" *+(?:\{ *+[0-9]++ *+\}|[0-9])"
_MIXED_NUMBER = re.compile(rf"[0-9][ {{]*+\\[dt]?frac{_WHOLE}{_WHOLE}")
_DOTS = re.compile(r"\\[lcvd]?dots")


def fits(file: File) -> bool:
    return "\\" in file.text and bool(
        re.search(r"\\begin\s*+\{|\\(?:[pb]|border)?matrix\s*+\{", file.text)
    )


def read(file: File, reader: EntryReader) -> Table:
    comments = _COMMENT.findall(file.text)
    if cut := next((comment for comment in comments if comment.startswith(("% &", "%&"))), None):
        raise InputError(f"in LaTeX {excerpt(cut)} is a comment; write percent as \\%")
    text = _DOCUMENT.sub("", _COMMENT.sub("", file.text))
    text = _SPACING.sub(lambda match: match[0] if match[0] == "\\\\" else " ", text)
    begin, end = _the_matrix(text)
    line = text.count("\n", 0, begin.end()) + 1
    *above, before = _DELIMITER.split(text[: begin.start()])
    after, *below = _DELIMITER.split(text[end.end() :])
    rows = _rows(text[begin.end() : end.start()], line)
    name, _, before = _DECORATION.sub(" ", before).rpartition("=")
    try:
        factor = _factor(before, reader)
        rows = _with_what_follows(rows, after, reader)
    except InputError as error:
        raise error.at(f"line {line}") from None
    if name and not all(map(_NAME.fullmatch, name.split("="))):
        doubt_a_title(Line(line, f"{name.strip()} ="), reader)
    is_closed = after.rstrip("} \n").endswith(".")
    _check_the_prose(" ".join(above), " ".join(below), bool(name), is_closed, line, reader)
    check_comments(comments, reader)
    labels = None
    if len(rows) > 2 and not rows[0].cells[0]:  # an array may have a border of labels
        rows, labels = table_of(rows, "&", reader)
    elif rows and not file.is_named:
        doubt_numeric_labels(rows, reader)
    if factor:
        rows = [Row(row.line, [f"({factor})*({c})" if c else c for c in row.cells]) for row in rows]
    return Table(rows, labels)


def _check_the_prose(
    above: str, below: str, is_named: bool, is_closed: bool, line: int, reader: EntryReader
) -> None:
    """Doubt the words of the matrix's own sentence, as in "half of M" or "M over the binary field".

    Words before `A = M` cannot change A. Other sentences are titles, unless they name a field.
    """
    before = "" if is_named else _SENTENCE_END.split(above)[-1]
    after = "" if is_closed else _SENTENCE_END.split(below)[0]
    for words in before, after:
        if words.strip(",; \t\n"):
            doubt_a_title(Line(line, " ".join(words.split())), reader)
    sentences = _SENTENCE_END.split(re.sub(r"\\(?:math\w+|Bbb)|[{}]", "", f"{above}. {below}"))
    check_comments((sentence.replace("\\p", " ").strip() for sentence in sentences), reader)


def _the_matrix(text: str) -> tuple[re.Match[str], re.Match[str]]:
    """Return the marks with which the matrix begins and ends."""
    begin, end = _MATRIX.search(text), None
    if begin and begin["name"]:
        end = re.compile(rf"\\end\s*+\{{{begin['name']}\*?\}}").search(text, begin.end())
    elif begin:
        depth = 1
        for brace in re.compile("[{}]").finditer(text, begin.end()):
            depth += 1 if brace[0] == "{" else -1
            if depth == 0:
                end = brace
                break
    if begin is None or end is None:
        raise InputError(
            "the LaTeX has no complete matrix, pmatrix, bmatrix or array environment; add one"
        )
    if _MATRIX.search(text, begin.end()):
        raise InputError("it holds several matrices; remove what stands outside the one meant")
    return begin, end


def _stray(text: str) -> InputError:
    return InputError(
        f"{excerpt(text.strip())} stands outside the matrix, and may change it; if it does, work "
        "it into the entries, and otherwise remove it"
    )


def _factor(before: str, reader: EntryReader) -> str:
    """Return the number that multiplies the matrix, if one stands between it and its name."""
    text = re.sub(r"(?:\\cdot|\\times|[*·⋅×])$", "", before.rstrip("([{ \t\n")).strip()
    while text[:1] in ("(", "[", "{") and len(re.findall(r"[(\[{]", text)) > len(
        re.findall(r"[)\]}]", text)
    ):
        text = text[1:].strip()  # it closes after the matrix
    if text in ("", "-"):
        return text and "-1"
    factor = _entry(text)
    if _is_a_sum(factor) or not is_expression(factor, reader.names) or factor == "I":
        raise _stray(text)
    if re.search(r"(?:^|\s)[0-9]+\.$|^\([0-9ij]+\)$", text):  # the number of an exercise
        raise _stray(text)
    return factor


def _is_a_sum(text: str) -> bool:
    depth = 0
    for character in text[1:] if text[0] == "-" else text:
        if character in "([{":
            depth += 1
        elif character in ")]}":
            depth -= 1
        elif character in "+-" and depth == 0:
            return True
    return False


def _with_what_follows(rows: list[Row], after: str, reader: EntryReader) -> list[Row]:
    """Apply a transpose, and a set or a modulus."""
    rest = _FONTS.sub("", _DECORATION.sub("", after)).lstrip(")]")
    if mark := _TRANSPOSE.match(rest):
        if len({len(row.cells) for row in rows}) > 1:
            raise InputError("the rows differ in length; make them equally long")
        columns = zip(*(row.cells for row in rows), strict=True)
        rows, rest = [Row(rows[0].line, list(cells)) for cells in columns], rest[mark.end() :]
    if size := re.match(r"_([0-9]{1,9})\\times([0-9]{1,9})", rest):
        check_sizes(rows, list(map(int, size.groups())))
        rest = rest[size.end() :]
    rest = rest.lstrip(")],")
    if match := _SET.match(rest):
        sizes = (match[1], match[2], match[9], match[10])
        check_sizes(rows, [int(size) for size in sizes if size and size.isdigit()])
        if order := next(filter(None, match.groups()[2:8]), None):
            is_a_field = bool(re.search(r"F_|GF", match[0]))
            field = field_of_text(order) if is_a_field else field_of_modulus(int(fmpz(order)))
            reader.bring_field(field)
    elif match := _MODULUS.match(rest):
        reader.bring_field(field_of_modulus(int(fmpz(match[1]))))
    if rest[match.end() if match else 0 :].removesuffix("\\\\").strip(".,;)]"):
        raise _stray(after)
    return rows


def _rows(text: str, line: int) -> list[Row]:
    rows = []
    for piece in re.split(r"\\\\(?:\[-?[0-9.]+[a-z]{2}\])?|\\cr(?![a-z])", text):
        checkpoint()
        if content := piece.strip():
            first = line + piece[: piece.index(content[0])].count("\n")
            try:
                rows.append(Row(first, [cell.strip() for cell in _entry(content).split("&")]))
            except InputError as error:
                raise error.at(f"line {first}") from None
        line += piece.count("\n")
    return rows


def _entry(text: str) -> str:
    """Rewrite the few things in LaTeX's entries that the parser of numbers does not read."""
    if "\\" not in text and "{" not in text:
        return text
    if _DOTS.search(text):
        raise abbreviated()
    if _MIXED_NUMBER.search(text):
        raise InputError("a number before a fraction may be a sum or a product; write + or \\cdot")
    if grouped := re.search(r"(?<![0-9])[1-9][0-9]{0,2}\{,\}[0-9]{3}(?![0-9])", text):
        raise InputError(
            f"in {excerpt(grouped[0])} the comma may mark decimals or thousands; write a decimal "
            "point, or no comma"
        )
    text = re.sub(r"(?<=[0-9])\{[,.]\}(?=[0-9])", ".", text).replace(r"\%", "%")
    text = re.sub(r"\{([^{}&]*?)\\over(?![a-z])([^{}&]*+)\}", r"\\frac{\1}{\2}", text)
    text = re.sub(r"\\(?:mathbf|boldsymbol)(?= *+\{ *+-?[0-9])", "", text)
    return re.sub(r"(?:\\(?:mathrm|text))?\{ *+e *+\}(?= *+\^)", " e", text)
