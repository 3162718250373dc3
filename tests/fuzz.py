"""Mutate files, entries and saved results; only InputError may come out.

python tests/fuzz.py [COUNT [FIRST_SEED]]

Most mutations of bytes leave no JSON at all. So saved results also have their values edited.
"""

import base64
import io
import json
import random
import struct
import sys
import warnings
import zlib
from collections import Counter
from copy import deepcopy
from functools import cache, partial

from code_samples import READ as CODE
from door_samples import CLEAN, LOUD
from format_samples import READ as FORMATS
from graph_samples import NAMED, NUMBERED
from planting import DATA
from samples import SAMPLES
from saved_samples import MAKERS

import jordan_fast as jf
from jordan_fast._readers.formats.registry import NAMES
from jordan_fast._readers.text import read_bytes
from jordan_fast._results.output.saving import json_pieces

PIECES = [
    *"()[]{},;\t\n \"'#%&|^*/+-.=\\019eEiIjx\0−é",
    *"** sqrt( root( exp( pi cos( re( im( x^2 1e9 99999999999999999999".split(),
    *"\\frac \\\\ \\begin{array} Matrix( GF(4) ... null true {} [] 1/0".split(),
    *"Z( z2 c( byrow= matrix( // im %i > sage: #N/A order= log( a".split(),
    *"-> -- := <- %% Mod( < > ~ ' .T $ : ! (* /* */ zeros( reshape( data: Columns".split(),
    *"½ √ \\sqrt \\cos {,} ^T %{ if end ⎜ ─ 1.0e+03 eig( 1,000".split(),
]
ENTRIES = [
    "2+3*I",
    "sqrt(2)/2",
    "exp(2*I*pi/5)",
    "root(x^3 - x - 1, 1)",
    "\\frac{1}{\\sqrt[3]{2}}",
    "-1.5e-3",
    "tan(pi/5)^-2",
    "im((1+I)^(1/2))",
]
DIALECTS = [
    *(
        case["text"]
        for name in ("files", "pastes", "doors")
        for case in json.loads((DATA / f"{name}.json").read_text())
    ),
    *(case[0] for case in (*CODE, *FORMATS, *CLEAN, *LOUD)),
    "matrix field=9 rows=2 cols=2\n3271\n",
    "sage: K.<b> = GF(9)\nsage: A = matrix(K, [[b, 2], [1 - b, 1]])",
    "# name: A\n# type: sparse matrix\n# nnz: 1\n# rows: 2\n# columns: 2\n1 2 5\n",
    "[sqrt(a/2) exp(2*a+1); cos(a)^2 log(a)/(a-1)]",
    "a,k_1\n-a^2,sinh(k_1)\n",
]
FILES = [
    (case["name"], base64.b64decode(case["base64"]) if "base64" in case else case["text"].encode())
    for case in json.loads((DATA / "formats.json").read_text())
] + [("a.bin", struct.pack("<3i", 3, 3, 3) + bytes([9, 27, 81])), ("a.s6", b":Fa@x^\n")]


def read_as(name, data, floats):
    """Read a file with this name, and now and then as a format that it is not in."""
    file = io.BytesIO(data)
    file.name, pick = name, zlib.crc32(data) % (4 * len(NAMES))
    return jf.read_matrix(file, floats=floats, format=NAMES[pick] if pick < len(NAMES) else None)


def read_with_names(data, floats):
    names = ["a", "k_1"] if b"a)" in data or b"k_1" in data else None
    return jf.read_matrix(io.BytesIO(data), floats=floats, parameters=names)


SAVED = [
    read_bytes(path)
    for path in sorted(DATA.glob("version*/*.json*"))
    if path.name != "structure.json.gz"  # too long
]
VALUES = [
    None,
    True,
    0,
    1,
    -1,
    2,
    5,
    10**30,
    0.5,
    "",
    "0",
    "1",
    "-1",
    "1/0",
    "g1",
    "g9",
    "x",
    [],
    {},
]
VALUES += [["0"], [["1"]], ["name", "a"], ["name", "b"], "cases", "scaled", "kronecker", "chains"]
TARGETS = [
    [
        (data, lambda data, floats: jf.read_matrix(io.BytesIO(data), floats=floats))
        for data in SAMPLES.values()
    ],
    [
        (
            text.encode(),
            lambda data, floats: jf.jordan_form([[data.decode(errors="replace")]], floats=floats),
        )
        for text in ENTRIES
    ],
    [(data, lambda data, _: jf.load(io.BytesIO(data))) for data in SAVED],
    [(text.encode(), read_with_names) for text in DIALECTS],
    [
        (text.encode(), lambda data, floats: jf.read_graph(io.BytesIO(data), floats=floats))
        for text in [*NAMED.values(), *(text for text, _ in NUMBERED.values())]
        + [case[0] for case in CLEAN + LOUD if case[-1] == {"graph": True}]
    ],
    [(data, partial(read_as, name)) for name, data in FILES],
]


def mutate(data, rng):
    for _ in range(rng.choice((1, 1, 2, 5))):
        start = rng.randint(0, len(data))
        stop = start + rng.choice((0, 0, 1, 1, 3, 20))
        source = rng.randint(0, len(data))
        piece = rng.choice(
            (b"", rng.randbytes(1), data[source : source + 9], *[rng.choice(PIECES).encode()] * 3)
        )
        data = data[:start] + piece + data[stop:]
    return data


@cache
def saved_sample(name):
    return "".join(json_pieces(MAKERS[name]()._items()))


def place_in(value, rng):
    """Return a list or an object inside a JSON value that is not empty, and one of its keys."""
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    inner = value[key]
    goes_deeper = isinstance(inner, list | dict) and inner and rng.random() < 0.7
    return place_in(inner, rng) if goes_deeper else (value, key)


def edit(text, rng):
    """Replace, drop or repeat a value in a saved result, which is still JSON afterwards."""
    saved = json.loads(text)
    for _ in range(rng.choice((1, 1, 2))):
        (holder, key), (other, its_key) = place_in(saved, rng), place_in(json.loads(text), rng)
        way = rng.choice(("constant", "constant", "neighbour", "drop", "repeat"))
        if way == "drop":
            del holder[key]
        elif way == "repeat" and isinstance(holder, list):
            holder.append(holder[key])
        else:
            holder[key] = other[its_key] if way == "neighbour" else deepcopy(rng.choice(VALUES))
    return json.dumps(saved).encode()


def mutated_bytes(rng):
    original, read = rng.choice(rng.choices(TARGETS, (2, 1, 1, 4, 1, 3))[0])
    return mutate(original, rng), read


def edited_result(rng):
    text = rng.choice(SAVED) if rng.random() < 0.3 else saved_sample(rng.choice(list(MAKERS)))
    return edit(text, rng), lambda data, _: repr(jf.load(io.BytesIO(data)))


def run(seeds, spoil=mutated_bytes):
    outcomes = Counter()
    for seed in seeds:
        rng = random.Random(seed)
        data, read = spoil(rng)
        try:
            with warnings.catch_warnings(action="ignore", category=jf.ReadWarning):
                read(data, rng.choice((None, None, "decimal", "binary", "nearest", 12)))
            outcomes["read"] += 1
        except jf.InputError:
            outcomes["refused"] += 1
        except Exception as error:
            error.add_note(f"seed {seed}: {data!r}")
            raise
    return outcomes


if __name__ == "__main__":
    count, first = [*map(int, sys.argv[1:]), 0][:2] if sys.argv[1:] else (100_000, 0)
    print(dict(run(range(first, first + count))))
    print(dict(run(range(first, first + count // 5), edited_result)))
