"""Nearly any text passes for an edge list. These checks look for the shape of something else."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from jordan_fast import InputError
from jordan_fast._readers.formats.layout import MOST_NOTES, repeats_labels
from jordan_fast._readers.graphs.graph import NUMBER, node_number
from jordan_fast._readers.rows import Row
from jordan_fast._readers.text import Line
from jordan_fast._runtime.errors import excerpt, warn_of_reading

_UNIX_TIME = re.compile(r"(?:[6-9]|1[0-9]|2[01])[0-9]{8}(?:[0-9]{3}|\.[0-9]+)?")  # 1989 to 2039
_PUNCTUATION = re.compile(r"[\W_]*+|.*(?:->|<-|--|=|[←-⇿⟵-⟿]).*|.*[:,;.]|[:,;].*")
_LIST = re.compile(r"\w++(?:[,;]\w++)++|[0-9]++(?:,? [0-9]++)++")
_STATED_NODES = re.compile(r"\bNodes: ([0-9]{1,18})\b")  # as SNAP writes
_HEAD = 20  # comments
_SETTLE = 'to settle it, pass format="edgelist"'
_FOR_A_MATRIX = "for a matrix, use read_matrix, or leave out --graph"


def refuse_a_labelled_matrix(rows: Sequence[Row]) -> None:
    """Refuse a square table of numbers whose header repeats its first column."""
    n = len(rows[-1].cells) - 1 if rows else 0
    if not 2 <= n < len(rows) <= n + MOST_NOTES:
        return
    header, body = rows[-n - 1], rows[-n:]
    labels, corner = [row.cells[0] for row in body], "".join(header.cells[:-n])
    # Three arcs between numbered nodes may have this shape by chance.
    may_be_an_arc = all(map(NUMBER.fullmatch, labels)) and re.fullmatch(r"[^\\/]+", corner)
    if may_be_an_arc or not repeats_labels(header.cells, labels):
        return
    entries = (cell.replace(",", ".").rstrip("%") for row in body for cell in row.cells[1:])
    if all(map(NUMBER.fullmatch, entries)):
        raise InputError(
            f"line {header.line} repeats the first column, as the labels of a square matrix do; "
            f'{_FOR_A_MATRIX}. If the lines are arcs, pass format="edgelist"'
        )


def check_nodes(rows: Sequence[Row], nodes: Collection[str]) -> None:
    """Refuse a file in which every line has an end that is no name, and doubt one such line."""
    faults = {node: fault for node in nodes if not node.isalnum() and (fault := _fault(node))}
    if not faults:
        return
    faulty = [(row.line, node) for row in rows for node in row.cells[:2] if node in faults]
    line, node = faulty[0]
    message = f"line {line}: {excerpt(node)} stands where a node should, but {faults[node]}"
    is_everywhere = len({line for line, _ in faulty}) == len(rows)
    if is_everywhere and faults[node].startswith("holds"):
        raise InputError(
            f"{message}; write each arc on a line of its own as source, target and perhaps weight, "
            f'or pass format="edgelist" if it is a name; {_FOR_A_MATRIX}'
        )
    warn_of_reading(f"{message}; {_SETTLE}; {_FOR_A_MATRIX}")


def _fault(node: str) -> str:
    if node_number(node) is not None:
        return "is negative" if node.startswith("-") else ""
    if NUMBER.fullmatch(node.removesuffix("%").replace(",", ".")):
        return "looks like a weight"
    if any(node.count(pair[0]) != node.count(pair[1]) for pair in ("()", "[]", "{}")):
        return "holds half a bracket"
    if _LIST.fullmatch(node):
        return "looks like a list"
    is_abbreviation = node.endswith(".") and node[-2:-1].isalpha()
    return "holds punctuation" if _PUNCTUATION.fullmatch(node) and not is_abbreviation else ""


def doubt_missing_weights(rows: Sequence[Row]) -> None:
    short = [row for row in rows if len(row.cells) == 2]
    if 0 < len(short) < len(rows):
        warn_of_reading(
            f"line {short[0].line} has no weight, though others have, and is given 1; "
            "to settle it, write its weight"
        )


def doubt_the_lines(rows: Sequence[Row], nodes: Collection[str]) -> None:
    """Warn where, with no header, a line may be one, or the columns may be something else."""
    first = rows[0]
    if _is_a_line_of_counts(rows):
        warn_of_reading(
            f"line {first.line} is taken as an arc, but it also counts the nodes and the arcs; "
            f"if it does, start it with #, and add a loop of weight 0 at each node without arcs; "
            f"otherwise, {_SETTLE}"
        )
    may_be_a_header = first.cells == ["0", "1"] or not any(map(NUMBER.fullmatch, first.cells))
    if may_be_a_header and _stands_apart(rows):
        warn_of_reading(
            f"line {first.line}: {excerpt(' '.join(first.cells))} is taken as an arc, but its "
            "nodes never come again; if it is a header, name the columns source and target, and "
            "otherwise add that header"
        )
    elif word := _word_in_a_column_of_its_own(rows, nodes):
        warn_of_reading(
            f"{excerpt(word)} is taken as a node, but such words stand in one column only, and the "
            f"other nodes are numbers; if they are labels, remove them; otherwise, {_SETTLE}"
        )
    if all(len(row.cells) == 3 for row in rows):
        _doubt_the_third_column(rows, nodes)


def _is_a_line_of_counts(rows: Sequence[Row]) -> bool:
    """Tell whether the first line is like `nodes arcs`, or `rows columns entries`."""
    *sizes, count = rows[0].cells
    if len(rows) < 3 or count != str(len(rows) - 1) or len(set(sizes)) > 1:
        return False
    n, others = node_number(sizes[0]), {cell for row in rows[1:] for cell in row.cells[:2]}
    numbers = [node_number(node) or 0 for node in others]
    return n is not None and n >= len(others) and (n >= max(numbers) or n == len(others))


def _stands_apart(rows: Sequence[Row]) -> bool:
    ends = set(rows[0].cells)
    return len(rows) > 1 and all(ends.isdisjoint(row.cells[:2]) for row in rows[1:])


def _word_in_a_column_of_its_own(rows: Sequence[Row], nodes: Collection[str]) -> str:
    """Return a word, if several lines have one in one column, and the other column has numbers."""
    words = {node for node in nodes if not node.isdigit() and not NUMBER.fullmatch(node)}
    if not 0 < len(words) < len(nodes):
        return ""
    sources, targets = ([row.cells[k] for row in rows if row.cells[k] in words] for k in (0, 1))
    in_one_column = [] if sources and targets else sources or targets
    return in_one_column[0] if len(in_one_column) > 1 else ""


def _doubt_the_third_column(rows: Sequence[Row], nodes: Collection[str]) -> None:
    if all(_UNIX_TIME.fullmatch(row.cells[2]) for row in rows):
        other = "times; add the header source,target,time or source,target,weight"
    elif len(rows) == 3 and _is_like_a_matrix(rows):
        other = f"part of a 3 x 3 matrix; {_SETTLE}; {_FOR_A_MATRIX}"
    elif len(rows) == len(nodes) and _lists_neighbours(rows):
        other = f"second neighbours; if so, write each arc on a line; otherwise, {_SETTLE}"
    else:
        return
    warn_of_reading(f"the third column is taken as weights, but looks like {other}")


def _is_like_a_matrix(rows: Sequence[Row]) -> bool:
    """Tell whether three arcs have a weight of 0, which nobody lists, or only 0s and 1s."""
    has_a_zero = any(node_number(row.cells[2]) == 0 for row in rows)
    return has_a_zero or {cell for row in rows for cell in row.cells} <= {"0", "1"}


def _lists_neighbours(rows: Sequence[Row]) -> bool:
    """Tell whether each node has one line, with two neighbours that both name it in turn."""
    neighbours = {row.cells[0]: row.cells[1:] for row in rows}
    return len(rows) > 2 and all(
        node != end and node in neighbours.get(end, ())
        for node, ends in neighbours.items()
        for end in ends
    )


def doubt_the_comments(
    comments: Sequence[Line], rows: Sequence[Row], nodes: Collection[str]
) -> None:
    """Warn of a comment that may be an arc, as `#x y 2`, or may part the nodes from the arcs."""
    for number, text in comments:
        if re.match(r"[#%]\w", text):
            cells = re.split(r"[\s,;|]+", text.strip())
            is_like_an_arc = len(cells) == len(rows[0].cells) and cells[1] in nodes
            if is_like_an_arc and cells[0][1:] not in nodes:
                warn_of_reading(
                    f"line {number}: {excerpt(text)} is taken as a comment, but may be an arc; to "
                    "settle it, quote the node's name, or put a space after the sign"
                )
                return
    for number, text in comments[:_HEAD]:
        if (stated := _STATED_NODES.search(text)) and int(stated[1]) > len(nodes):
            warn_of_reading(
                f"line {number} states {stated[1]} nodes, and the arcs have {len(nodes)}; to "
                "settle it, add a loop of weight 0 at each of the others, or remove that line"
            )
    marks = [number for number, text in comments if text.strip() == "#"]
    if len(marks) == 1 and rows[0].line < marks[0] < rows[-1].line:
        listed = {row.cells[0] for row in rows if row.line < marks[0]}
        if all(listed.issuperset(row.cells[:2]) for row in rows if row.line > marks[0]):
            warn_of_reading(
                f"the lines above the # on line {marks[0]} are taken as arcs, but may name the "
                "nodes; if they do, remove them, and otherwise remove the #"
            )
