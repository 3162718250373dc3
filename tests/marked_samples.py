"""These places in the samples hold no entry. A change anywhere else must be noticed.

Each mark is a regular expression. It covers what it matches, with both ends, so an empty match
covers one end of a line.
"""

import re


def _exactly(*texts):
    return list(map(re.escape, texts))


COMMENTS = [
    *_exactly("# rates", "# scaled", "% my matrix", "% first row", "% first", "# first", "# arcs"),
    *_exactly(
        "-- a note", "// a note", "// again", "// d", "\\\\ by columns", "# header", "# a, b"
    ),
    *_exactly("c a path", "c on", "c three junctions", "% asym posweighted", "%% Problem 2"),
    *_exactly("# Transitions (DTMC)", "# name: A"),
    r"^% c$|(?<=& 5)%$",
    r'(?s:[%#]\{\n.*?\}|#=\n.*?=#|""".*?""")',
    r"^```\w*",
]
TITLES = [
    *_exactly("1. $", "Find $P$ such that $P^{-1}AP = J$."),
    *_exactly(
        "Table 1,,,", "My matrix,,,,", "Food web", "3 x 3 matrix", "sep=;", "sep=,", "*Network x"
    ),
    *_exactly("Transition matrix, 2024 run", "Consider the matrix", "Find its Jordan form."),
    r"^(?:Source|Quelle|Stand): .*",
    r"^(?:A title|Small unsymmetric test) .*",
    # A word on a line that has no number makes a title of it, and so does one outside LaTeX's math.
    r"^[ \t]*[-,;|┌┐][-,;|┌┐ ]*$|^(?:A|%[0-9]) = ?$|^([234]) \1$",
    r"^(?=\$|\\\[|Let \$|<math>)|(?:\$\.?|\\\]|</math>)$|^\\documentclass.*|^\\\w+\{document\}",
]
LABELS = [
    r"\A(?:[^\n0-9]*\n|Table 1,,,\n)?\s*?(?:[,;\t]|name,|state,|from|age,|#,|# b|\"\",|\"V1).*",
    r"^(?:t,b,a|f,,|state +|x,y,z|source,target,weight,time)$|^ +(?:a +b|wet  dry).*",
    r"(?<=x,y,z\n)",
    r"^[0-9](?=,\"?[abc]\"?,)|(?<=Directed,)[0-9]",  # the numbers of the arcs
    r'^[1-3] (?:"[abc]"|b).*',  # Pajek's vertices, and where they are drawn
]
# The format, or the system, gives these no effect on the entries.
SETTINGS = [
    r"(?:import|using|clear|syms|@variables|with\(|load\().*|^(?=julia> using)",
    r"(?:[iI]nt|[fF]loat)[0-9]+|\bpenwidth=2|#ff0000|graphics \[ x 1|embedding=1\.4",
    r"<\?xml.*?>|\[2pt\]|\\tag\{1\}|\*\{20\}|(?<=^n )[13]|^4(?= 101)",
    r"(?<=,)202[0-9]$",  # times, under a header that says so
    r"^(?: +[0-9]+){4,5}$(?=\n[A-Za-z]{3} )|(?<=  5 {13})0|^\([0-9]+I.*",  # Fortran's cards
    r"(?<=\b[io])1\b|(?<=%)[1-3](?= =)|(?<=Out\[)1|^(?=i1 :|> Jordan)",  # the counts of prompts
]
# A session's typed lines, where the matrix is printed; and its echo, where the matrix is typed.
TRANSCRIPTS = [
    r"^(?:>>?|julia>|\(%i1\)) [AY](?:;| = magic\(2\))?$",
    r"(?<=by columns\n)(?s:.*)|(?<=\}\}\n\n)o1(?s:.*)|^ +2 +2$|^o1 : Matrix.*",
]
# What a script does with the answers to its questions.
ANSWERS = _exactly(
    *("disp(V*J/V)", "norm(A*V - V*J)", "print(P*J*P.inv())", "P.inv()*A*P", "size(A, 1)"),
    "rank(A - lambda(1)*eye(n))",
)
# Every digit gives the same entry here, since it is overwritten, cut off or multiplied by zero.
ABSORBED = [
    r"(?<=\[3, )0(?=\]\]\)\nA\[)|(?<=[0-9]\.)[0-9](?=.*(?:astype|dtype=int))|(?<=0e\+)00(?= 4\.0)",
    r"(?<=Z\(2\)\^)0",
]
MARKS = [
    re.compile(mark, re.MULTILINE)
    for mark in COMMENTS + TITLES + LABELS + SETTINGS + TRANSCRIPTS + ANSWERS + ABSORBED
]
