"""Let real systems evaluate and write seeded random matrices, and compare what we read.

python tests/systems.py [COUNT]

The statements stand in comments and branches too. Each system that is installed takes part:
Octave, R, Julia, GAP, Maxima, PARI and nauty.
"""

import io
import random
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
from flint import nmod_mat

import jordan_fast as jf


class System(NamedTuple):
    command: str
    extension: str
    ends: str  # a statement
    assigns: str
    literals: list  # ways to write rows of entries
    changes: list  # of the matrix A
    extras: list  # entries that only this system has, around two numbers
    show: str  # prints the real and the imaginary part of each entry, row by row
    printout: str  # shows the matrix as the system itself does
    wrappers: list  # comments and branches, with a statement at the @


def rows_of(outer, between, inner, comma):
    return lambda rows: outer.format(between.join(inner.format(comma.join(r)) for r in rows))


def by_columns(rows):
    return f"matrix(c({', '.join(x for column in zip(*rows) for x in column)}), {len(rows)})"


def flat(template):
    """Fill a call with all the entries and the size. The system decides where each entry goes."""
    return lambda rows: template.format(", ".join(x for row in rows for x in row), n=len(rows))


SYSTEMS = {
    "octave": System(
        "octave-cli -q", "m", ";", "=",
        [rows_of("[{}]", "; ", "{}", " "), rows_of("[{}]", "\n", "{}", ", "),
         flat("reshape([{}], {n}, {n})"), rows_of("[{}]", ", ", "[{}]", "; ")],
        ["transpose(A)", "reshape(A, size(A), size(A))", "A - ones(size(A))",
         "A'", "A.'", "A/4", "2*A", "-A", "A + eye(size(A))", "A./2"],
        ["{}i", "1/{}i", "cbrt(-{}^3)", "nthroot(-27,3)", "2^-{}^2", "mod(-{},{})", "{}e-1"],
        'B = A.\'; printf("%.17g %.17g ", [real(B(:)) imag(B(:))].\'); printf("\\n");',
        "A",
        ["% @", "# @", "%{\n@\n%}", "#{\n@\n#}", "%{\n%{\n%}\n@\n%}", "%{ note\n@",
         "if k > 5\n@\nend", "if (k > 5), @ end", "if 0\nelse\n@\nend", "while 0\n@\nend",
         "switch k\ncase 3\n@\nend", "try\nerror('no');\n@\nend", "for q = 1:2\n@\nend"],
    ),
    "r": System(
        "Rscript", "R", "", "<-",
        [by_columns, rows_of("rbind({})", ", ", "c({})", ", "),
         rows_of("cbind({})", ",\n", "c({})", ","), flat("matrix(c({}), ncol = {n})"),
         flat("matrix(c({}), {n}, byrow = TRUE)"), flat("structure(c({}), dim = c({n}, {n}))")],
        ["matrix(A, size(A), byrow = TRUE)", "matrix(c(A), size(A))", "t(A)", "A/4", "2*A", "-A"],
        ["{}i", "(-{}%%{})", "(-{}%/%{})", "{}L", "2**{}", "(2*{}%%{})"],
        'cat(sprintf("%.17g %.17g", Re(t(A)), Im(t(A))), "\\n")',
        "print(A)",
        ["# @", '"@"', "if (k > 5) @", "if (FALSE)\n@", "if (k > 5) {\n@\n}", "while (F) @",
         "f <- function() {\n@\n}", "for (q in 1:2) @", "invisible(local({\n@\n}))"],
    ),
    "julia": System(
        "julia --compile=min -O0", "jl", "", "=",
        [rows_of("[{}]", "; ", "{}", " "), rows_of("[{}]", "\n", "{}", " ")],
        ["reshape(A, size(A), size(A))", "A'", "transpose(A)", "A/4", "2A", "-A"],
        ["{}im", "1/{}im", "{}//{}", "1/{}sqrt(2)", "2({}+{})", "cbrt(-{}^3)", "{}^2//{}",
         "2.0^2({})"],
        'println(join(("$(Float64(real(x))) $(Float64(imag(x)))" for x in permutedims(A)), " "))',
        'display(A); println()',
        ["# @", "#=\n@\n=#", "#= #= =#\n@\n=#", "if k > 5\n@\nend", "k > 5 && (@)"],
    ),
    "gap": System(
        "gap -q -b -A --quitonbreak", "g", ";;", ":=",
        [rows_of("[{}]", ",", "[{}]", ","), rows_of("[ {} ]", ",\n", "[ {} ]", ", ")],
        ["A + IdentityMat(size(A))", "TransposedMat(A)", "A/4", "2*A", "-A", "A*E(4)"],
        ["{}*E(4)", "(-{} mod {})", "{}^-1"],
        'for x in Flat(A) do Print(Float(RealPart(x)), " ", Float(ImaginaryPart(x)), " "); '
        'od; Print("\\n");',
        'Print(A, "\\n");',
        ["# @", "if k > 5 then @ fi;", "if k > 5 then\n@\nfi;", "for q in [1,2] do\n@\nod;",
         "f := function()\n@\nend;;"],
    ),
    "maxima": System(
        "maxima --very-quiet", "mac", "$", ":",
        [rows_of("matrix({})", ", ", "[{}]", ", ")],
        ["transpose(A)", "A/4", "2*A", "-A", "A + ident(size(A))"],
        ["{}*%i", "({}+%i)/{}", "2**{}", "{}^-1", "mod(-{},{})", "(-8)^({}/3)"],
        "for r in args(A) do for x in r do print(float(realpart(x)), float(imagpart(x)))$",
        "if k > 5 then grind(A) else print(A)$",
        ["/* @ */", "/*\n@\n*/", "/* /* */\n@\n*/", "if k > 5 then @", "if k > 5 then\n@",
         "for q thru 2 do @", "unless true do\n@"],
    ),
    "pari": System(
        "gp -q -f", "gp", ";", "=",
        [rows_of("[{}]", ";", "{}", ","), rows_of("[{}]", "; ", "{}", ", "),
         rows_of("Mat([{}])", ",", "[{}]~", ","), rows_of("Mat([{}]~)", ",", "[{}]", ",")],
        ["A + matid(size(A))", "Mat(A)", "A~", "mattranspose(A)", "A/4", "2*A", "-A"],
        ["{}*I", "(-{}%{})", "(-{}\\{})", "{}^-1"],
        'for(i=1,#A,for(j=1,#A,printf("%.17f %.17f ",real(A[i,j]),imag(A[i,j]))));print()',
        "print(A)",
        ["\\\\ @", "/* @ */", "/*\n@\n*/", "if(k > 5, @);", "{\nif(k > 5,\n@\n);\n}",
         "f() = @", "for(q = 1, 2, @);"],
    ),
}  # fmt: skip
COMMON = ["{}", "-{}", "{}/{}", "-{}^2", "({}-{})*k", "{}+{}*k", "{}/{}/k", "{}-{}-k", "2^{}/k"]
TOWERS = ["2^{}^2"]  # GAP refuses these


def script(name, rng):
    system, n = SYSTEMS[name], rng.choice((2, 3, 4))
    kinds = COMMON[:2] if rng.random() < 0.3 else COMMON + system.extras + TOWERS * (name != "gap")
    rows = [
        [rng.choice(kinds).format(rng.randint(1, 3), rng.randint(2, 7)) for _ in range(n)]
        for _ in range(n)
    ]
    changes = [c.replace("size(A)", str(n)) for c in rng.sample(system.changes, rng.randint(0, 2))]
    values = [("k", rng.randint(2, 9)), ("A", rng.choice(system.literals)(rows))]
    values += [("A", change) for change in changes]
    lines = [f"{key} {system.assigns} {value}{system.ends}" for key, value in values]
    if changes and rng.random() < 0.6:
        k = rng.randrange(2, len(lines))
        lines[k] = rng.choice(system.wrappers).replace("@", lines[k])
    return "".join(f"{line}\n" for line in lines)


def run(name, programs, folder):
    """Run programs in one process, and return what each has printed."""
    system = SYSTEMS[name]
    mark = {
        "octave": 'disp("@@")', "r": 'cat("@@\\n")', "julia": 'println("@@")',
        "gap": 'Print("@@\\n");', "maxima": 'print("@@")$', "pari": 'print("@@")',
    }[name]  # fmt: skip
    text = "".join(f"{mark}\n{program}\n" for program in programs) + mark + "\n"
    path = Path(folder, f"run.{system.extension}")
    path.write_text(text)
    command = system.command.split()
    is_piped = name in ("maxima", "pari")
    done = subprocess.run(
        command + [str(path)] * (not is_piped),
        input=text * is_piped, capture_output=True, text=True, cwd=folder, timeout=600,
    )  # fmt: skip
    outputs = re.split("@@ ?\n", done.stdout.replace("\\\n", ""))[1:-1]
    assert len(outputs) == len(programs), done.stdout[-500:] + done.stderr
    return outputs


def outcome(source, expected, **options):
    """A warning excuses a rounded print-out, but nothing excuses a silent difference."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            matrix = jf.read_matrix(source, **options)
        except jf.InputError:
            return "refused"
    got = np.array([complex(x) for row in matrix.tolist() for x in map(_number, row)])
    is_same = got.shape == expected.shape and np.allclose(got, expected, 1e-12, 1e-12)
    return "doubted" if caught else "same" if is_same else "WRONG"


def _number(x):
    return x if hasattr(x, "__complex__") else float(x)


def compare(name, count, folder):
    system, counts = SYSTEMS[name], Counter()
    scripts = [script(name, random.Random(seed)) for seed in range(count)]
    values = run(name, [each + system.show for each in scripts], folder)
    printouts = run(name, [each + system.printout for each in scripts], folder)
    for code, value, printout in zip(scripts, values, printouts, strict=True):
        value = value.rpartition('"')[2]  # R echoes a string
        expected = np.array(value.replace("- ", "-").split(), float).view(complex)
        (path := Path(folder, f"case.{system.extension}")).write_text(code)
        for way, source, text in (
            ("file", path, code),
            ("paste", io.StringIO(code), code),
            ("print-out", io.StringIO(printout), printout),
        ):
            counts[way, result := outcome(source, expected)] += 1
            if result == "WRONG" or (result == "refused" and "-v" in sys.argv):
                print(f"{name}, {way}, {result}:\n{text}")
    return counts


def meataxe(count, folder):
    """GAP's finite fields, as it prints them and as the numbers that the MeatAxe writes."""
    orders = [
        random.Random(seed).choice((2, 3, 4, 5, 7, 8, 9, 11, 25, 27)) for seed in range(count)
    ]
    numbered = (
        "F := GF({});; A := RandomMat(5, 5, F);; p := Characteristic(F);; B := CanonicalBasis(F);;"
        'Print(A, "@"); for x in Flat(A) do '
        'Print(ValuePol(List(Coefficients(B, x), IntFFE), p), " "); od; Print("\\n");'
    )
    counts = Counter()
    for q, text in zip(
        orders, run("gap", [numbered.format(q) for q in orders], folder), strict=True
    ):
        printed, numbers = text.split("@")
        ours = jf.read_matrix(io.StringIO(f"matrix field={q} rows=5 cols=5\n{numbers}"))
        counts[
            "fields", "same" if jf.read_matrix(io.StringIO(printed), field=q) == ours else "WRONG"
        ] += 1
    return counts


def nauty(count):
    counts = Counter()
    for seed in range(count):
        for kind in "-g", "-s", "-z":
            words = ["nauty-genrang", "-q", kind, f"-S{seed}", str(3 + 7 * seed % 80), "1"]
            code = subprocess.run(words, capture_output=True, check=True).stdout
            listed = subprocess.run(
                ["nauty-listg", "-qA"], input=code, capture_output=True, check=True
            )
            rows = [list(map(int, line.split())) for line in listed.stdout.splitlines()[1:] if line]
            ours = jf.read_matrix(io.BytesIO(code), format="graph6", modulus=3)
            counts["graphs", "same" if ours == nmod_mat(rows, 3) else "WRONG"] += 1
    return counts


if __name__ == "__main__":
    count, results = int(sys.argv[1]) if sys.argv[1:] else 300, {}
    with tempfile.TemporaryDirectory() as folder:
        for name, system in SYSTEMS.items():
            if shutil.which(system.command.split()[0]):
                results[name] = compare(name, count, folder)
        if shutil.which("gap"):
            results["gap"] += meataxe(count, folder)
    if shutil.which("nauty-genrang"):
        results["nauty"] = nauty(count // 10)
    for name in [*SYSTEMS, "nauty"]:
        own = sorted(results.get(name, {}).items())
        print(name, ", ".join(f"{' '.join(key)} {k}" for key, k in own) or "is not installed")
    sys.exit(not results or any(key[1] == "WRONG" for own in results.values() for key in own))
