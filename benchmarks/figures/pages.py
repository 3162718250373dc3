"""The words and tables that the rows of sections.py become."""

from math import floor, log10
from statistics import geometric_mean, median

LEFT_OUT = "The last run of `make figures` did not measure this."

CLIFFS = {
    "digits 2": ("random digits, n = 2", "the baseline"),
    "digits 4": ("random digits, n = 4", "the baseline"),
    "digits 8": ("random digits, n = 8", "the baseline"),
    "triangular 20, 1000 digits": ("triangular, n = 20, with 1,000 digits", "the baseline"),
    "dense 6, 10000 digits": ("dense, n = 6, with 10,000 digits", "the baseline"),
    "Hilbert 100, structure": ("Hilbert, n = 100, blocks only", "`charpoly().factor()`"),
    "Vandermonde 100, structure": ("Vandermonde, n = 100, blocks only", "`charpoly().factor()`"),
    "scalar 2000, against one entries()": ("scalar, n = 2000", "one call of `entries()`"),
}
MODELS = {
    "polymers": "polymers, an XXZ spin chain over Q(i)",
    "percolation": "percolation, the same over Q(√−3)",
    "leaking chain": "a leaking quantum chain",
    "exclusion": "an exclusion process",
    "queue": "a queue",
}
FEW_LINES = {
    "power grid: index, Wong's sequence": (
        "the index of a circuit with 337 unknowns",
        "Wong's sequence of kernels",
    ),
    "singular pencil of 100: S, T, 50 inverses": (
        "S and T of a singular pencil, n = 100",
        "50 inverses of that size",
    ),
    "selection: projector, 20 solves": (
        "the limit of a Wright–Fisher chain with 41 states",
        "20 solves of one system",
    ),
    "Hecke 3001: 3 forms and solves": (
        "the joint form of four Hecke operators of level 3001",
        "3 times our form of one, with a solve for the others",
    ),
    "MT19937: 20 recurrences": (
        "the blocks of the Mersenne Twister MT19937",
        "20 runs of Berlekamp–Massey on Python's integers",
    ),
    "SSH: cases, 3 discriminants": (
        "the special values of an SSH chain, n = 32",
        "3 factored discriminants",
    ),
    "bosons: cases, 3 discriminants": (
        "the special values of a Bose–Hubbard dimer, n = 17",
        "3 factored discriminants",
    ),
    "Ising: 1000 charpolys": (
        "the blocks of an Ising transfer matrix, n = 32",
        "1,000 characteristic polynomials at one point",
    ),
    "bosons as printed: 20 without roots": (
        "the blocks of a dimer with square roots, n = 31",
        "20 of our calls, with the roots scaled away by hand",
    ),
}
GRAPHS = {
    "brp16_2": ("brp16_2, a Markov chain", "D'Argenio et al., PRISM"),
    "usairports": ("usairports", "US Bureau of Transportation Statistics"),
    "olm1000": ("olm1000, a flow model", "K. Meerbergen"),
    "roget": ("roget", "D. Knuth"),
    "xorshift1024_gf2": ("xorshift1024, over GF(2)", "S. Vigna"),
    "polblogs": ("polblogs", "L. Adamic and N. Glance"),
    "cora": ("cora", "A. McCallum et al."),
    "manhattan": ("manhattan", "P. Santi et al., OpenStreetMap"),
    "gnutella08": ("gnutella08", "M. Ripeanu et al., SNAP"),
    "wiki_vote": ("wiki_vote", "J. Leskovec et al., SNAP"),
    "crowds5_5": ("crowds5_5, a Markov chain", "V. Shmatikov, PRISM"),
    "mt11213_gf2": ("MT11213A, over GF(2)", "M. Matsumoto and T. Nishimura"),
}
GENERATED_GRAPHS = {"mapping": "a random map", "de_bruijn": "the binary de Bruijn graph"}
SEVERAL = {
    "regular 200: the form of its finite part": (
        "a regular pencil, n = 200, with B invertible",
        "our form of its finite part",
    ),
    "regular 200, index 5: the form of its finite part": (
        "a regular pencil, n = 200, of index 5",
        "our form of its finite part",
    ),
    "regular 60, S and T: shift and invert": (
        "a regular pencil, n = 60, with S and T",
        "the baseline on (A − cB)⁻¹ B",
    ),
    "singular 100, S: Toeplitz ranks": (
        "a singular pencil of 100 rows, with S",
        "ranks of block Toeplitz matrices",
    ),
    "random 40 x 44, T: Toeplitz ranks": (
        "a random 40 × 44 pencil, with T",
        "ranks of block Toeplitz matrices",
    ),
    "joint, defective 100: one combination": (
        "the joint form of three matrices: paper, n = 100",
        "the baseline on one combination",
    ),
    "joint, irrational 60: one combination": (
        "the same: algebraic, n = 60",
        "the baseline on one combination",
    ),
    "joint, irreducible 40: one combination": (
        "the same: dense, n = 40",
        "the baseline on one combination",
    ),
    "len(centralizer) 200: the form": ("`len(centralizer(A))`, n = 200", "our form of A"),
    "centralizer 20: n^2 unknowns": ("a whole centralizer, n = 20", "a system in n² unknowns"),
    "Drazin 201: one inverse": ("a Drazin inverse, n = 201", "one inverse, of A + I"),
    "Drazin 61: powers": ("a Drazin inverse, n = 61", "powers of A, and an echelon form"),
}


def rounded(value):
    """Write a number with two significant digits, or as a whole number if it has more."""
    if not value:
        return "0"
    return f"{value:,.{max(0, 1 - floor(log10(float(f'{value:.2g}'))))}f}"


def duration(seconds):
    return f"{rounded(1000 * seconds)} ms" if seconds < 0.0995 else f"{rounded(seconds)} s"


def speed(row):
    return row["theirs"] / row["ours"]


def times(ratio):
    return f"{rounded(ratio)}×"


def mean_speed(rows):
    return times(geometric_mean(map(speed, rows)))


def lap(row):
    """Return three cells: our time, the rival's, and our speed as a multiple of the rival's."""
    if row["ours"] >= row.get("limit", float("inf")):
        return f"no answer in {row['limit']} s", duration(row["theirs"]), ""
    return duration(row["ours"]), duration(row["theirs"]), times(speed(row))


def table(heading, lines):
    first, *others = (f"| {' | '.join(cells)} |" for cells in (heading, *lines))
    return "\n".join([first, "|---" * len(heading) + "|", *others])


def where(rows, **wanted):
    return [row for row in rows if wanted.items() <= row.items()]


def grouped(rows, key):
    return {row[key]: where(rows, **{key: row[key]}) for row in rows}


def table_of_laps(words):
    """Return the writer of a table in which each line has a rival of its own."""

    def line(row):
        (work, rival), (ours, theirs, ratio) = words.get(row["name"], (row["name"], "")), lap(row)
        return work, ours, rival, theirs, ratio

    return lambda rows: table(("work", "time", "rival", "its time", "speed"), map(line, rows))


def machine(rows):
    (row,) = rows
    family = f" (family {row['family']})" if row["family"] else ""
    return (
        f"Measured on {'a virtual machine with ' * row['is_virtual']}{row['default threads']} "
        f"cores of {row['processor']}{family}, and {row['GiB']} GiB of memory.\n"
        f"The vector path was {row['vector path']}.\n"
        f"The versions were jordan_fast {row['jordan_fast']}; Python {row['Python']}; "
        f"python-flint {row['python-flint']}; NumPy {row['NumPy']}; and SymPy {row['SymPy']}.\n"
        f"{row['blas']}."
    )


def race(rows):
    lines = [
        (row["name"], str(row["n"]), *lap(row), rounded(row["bits"]), rounded(row["their_bits"]))
        for row in rows
    ]
    heading = "family", "n", "time", "the baseline", "speed", "bits in P", "in the baseline's"
    return (
        f"{table(heading, lines)}\n\nThe speed is {mean_speed(rows)} in the geometric mean, "
        f"and {times(min(map(speed, rows)))} at worst."
    )


def _growth_cell(row):
    return f"over {row['limit']} s" if row["seconds"] is None else duration(row["seconds"])


def growth(rows):
    systems = grouped(rows, "name")
    heading = ["n", *(f"{name} {its[0]['version']}".strip() for name, its in systems.items())]
    lines = [
        [str(n), *("".join(map(_growth_cell, where(its, n=n))) for its in systems.values())]
        for n in grouped(rows, "n")
    ]
    return f"{table(heading, lines)}\n\n![The same times, on logarithmic axes](rivals.png)"


def draw_growth(rows, path):
    from matplotlib.figure import Figure

    axes = Figure(figsize=(7, 4.2), layout="constrained").subplots()
    for name, its in grouped(rows, "name").items():
        if points := [(row["n"], row["seconds"]) for row in its if row["seconds"] is not None]:
            axes.loglog(*zip(*points), "o-", label=name)
    axes.axhline(rows[0]["limit"], color="grey", linestyle=":", label="the time limit")
    axes.set(xlabel="n", ylabel="seconds for P and J", title="The paper family")
    sizes = list(grouped(rows, "n"))
    axes.set_xticks(sizes, map(str, sizes))
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    axes.figure.savefig(path, dpi=110)


def hardware(rows):
    kinds = grouped(rows, "kind")
    (threads,), (executor,), (memory,) = kinds["threads"], kinds["executor"], kinds["memory"]
    lines = [
        (f"{row['name']}, n = {row['n']}, on one thread", f"{rounded(row['dgemms'])} `dgemm`s")
        for row in kinds["dgemms"]
    ]
    share = executor["client"] / (executor["client"] + executor["worker"])
    lines += [
        (
            f"staircase, n = {threads['n']}, on two threads",
            f"{threads['ours']:.2f}× one thread, which is {threads['ours'] / threads['theirs']:.0%}"
            f" of the {threads['theirs']:.2f}× that the machine can",
        ),
        (
            f"staircase, n = {executor['n']}, on an executor",
            f"your own process does {share:.0%} of the work",
        ),
        (
            f"paper, n = {memory['n']}, in memory",
            f"a peak of {memory['peak']:,} MiB, of which P keeps {memory['basis']:,}",
        ),
    ]
    return table(("work", "result"), lines)


def research(rows):
    def line(name, its):
        chains, structure = (
            "".join(duration(row["ours"]) for row in where(its, question=question))
            for question in ("chains", "structure")
        )
        eig = duration(min(row["theirs"] for row in its))
        return MODELS.get(name, name), f"{its[0]['n']:,}", chains, structure, eig

    heading = "model", "n", "chains at 0, with `P_left`", "all the block sizes", "`eig`"
    return table(heading, [line(name, its) for name, its in grouped(rows, "name").items()])


def _graph_cells(row):
    if row["theirs"] is None:
        return duration(row["ours"]), "", "", f"{row['peak']:,}"
    ours, eig, ratio = lap(row)
    return ours, eig + "†" * row["is_reused"], ratio, f"{row['peak']:,}"


def _against_eig(rows):
    """Sum up the graphs on which eig could run."""
    raced = [row for row in rows if row["theirs"] is not None]
    if not raced:
        return "no matrix was one for `eig`"
    return (
        f"{mean_speed(raced)} in the geometric mean, and {times(min(map(speed, raced)))} at worst; "
        f"`eig` is the quicker on {sum(speed(row) < 1 for row in raced)} of {len(raced)}"
    )


def graphs(rows):
    sources, lines = [], []
    for name, (given, turned) in grouped(rows, "name").items():
        title, maker = GRAPHS.get(name, (name, ""))
        sources.append((title, maker, f"{given['n']:,}", f"{given['columns']:,}"))
        lines.append((title.split(",")[0], *_graph_cells(given), *_graph_cells(turned)))
    cells = "`eig`", "speed", "peak, MiB"
    parts = [
        table(("matrix", "made by", "n", "columns of P"), sources),
        table(("matrix", "as given", *cells, "transposed", *cells), lines),
        f"With both ways counted, the speed is {_against_eig(rows)}.",
    ]
    if where(rows, is_reused=True):
        parts.append("† This is the time for the matrix as given: a long `eig` is run only once.")
    return "\n\n".join(parts)


def generated_graphs(rows):
    lines = [
        (GENERATED_GRAPHS[row["name"]], f"{row['n']:,}", duration(row["ours"])) for row in rows
    ]
    return table(("graph", "nodes", "time"), lines)


def _in_products(row, kind):
    return f"as long as {rounded(row[kind] / row['product'])} products"


def m4ri(rows):
    (row,) = rows
    ranks = f"{times(row['ranks'] / row['blocks'])} the speed of its ranks"
    lines = [
        ("the blocks of a unipotent matrix", duration(row["blocks"]), ranks),
        ("its P and J", duration(row["unipotent"]), _in_products(row, "unipotent")),
        ("P and J of a random matrix", duration(row["random"]), _in_products(row, "random")),
    ]
    return table((f"work over GF(2), n = {row['n']}", "time", "against M4RI"), lines)


def fields(rows):
    heading = [f"n = {rows[0]['n']}", *(f"GF({row['order']})" for row in rows)]
    return table(heading, [["time", *(duration(row["ours"]) for row in rows)]])


def _counted(rows):
    """Count each job that SymPy did not finish as one that took the time limit."""
    return [row | {"theirs": row["theirs"] or row["limit"]} for row in rows]


def _finished(rows):
    return [row for row in rows if row["theirs"] is not None]


def parameters(rows):
    def line(call, its):
        ours, finished = [row["ours"] for row in its], _finished(its)
        return (
            call,
            duration(median(ours)),
            duration(max(ours)),
            f"{len(finished)} of {len(its)}",
            mean_speed(finished) if finished else "",
            mean_speed(_counted(its)),
        )

    lines = [line(f"`{call}`", its) for call, its in grouped(rows, "call").items()]
    heading = "call", "median time", "longest", f"SymPy finished in {rows[0]['limit']} s"
    return table((*heading, "speed on those", "speed on all"), [*lines, line("both", rows)])


def derived(rows):
    lines = [(row["name"], row["family"], str(row["n"]), duration(row["ours"])) for row in rows]
    return table(("work", "family", "n", "time"), lines)


PERFORMANCE = {
    "machine": machine,
    "race": race,
    "cliffs": table_of_laps(CLIFFS),
    "growth": growth,
    "hardware": hardware,
    "research": research,
    "obvious_numbers": table_of_laps(FEW_LINES),
    "obvious_parameters": table_of_laps(FEW_LINES),
    "graphs": graphs,
    "generated_graphs": generated_graphs,
    "m4ri": m4ri,
    "fields": fields,
    "parameters": parameters,
    "several": table_of_laps(SEVERAL),
    "derived": derived,
}


def performance(results):
    """Return the text for each place in docs/performance.md."""
    return {
        name: writer(results[name]) if name in results else LEFT_OUT
        for name, writer in PERFORMANCE.items()
    }


def _growth_headlines(rows):
    """Yield a line for n = 100 or the nearest below, and one for the largest size."""
    ours = {row["n"]: _growth_cell(row) for row in where(rows, name="jordan_fast")}
    n = max(size for size in ours if size <= 100)
    rivals = []
    for name in "Sage", "SymPy":
        if reached := [row for row in where(rows, name=name) if row["n"] <= n]:
            last = reached[-1]
            place = f" at n = {last['n']}" if last["n"] < n else ""
            rivals.append(f"{name} takes {_growth_cell(last)}{place}")
    yield f"dense, n = {n}, four long chains", ours[n], "; ".join(rivals)
    yield f"the same, n = {max(ours)}", ours[max(ours)], ""


def _span(rows):
    return " to ".join(duration(end(row["ours"] for row in rows)) for end in (min, max))


def _race_headlines(rows):
    yield (
        f"{len(rows)} families, up to n = {max(row['n'] for row in rows)}",
        _span(rows),
        f"{mean_speed(rows)} the speed of the textbook method on FLINT, in the geometric mean",
    )


def _graph_headlines(rows):
    raced = _finished(rows)
    if raced:
        yield (
            f"the chains of {len(raced) // 2} real graphs of up to "
            f"{max(row['n'] for row in raced):,} nodes, and of their transposes",
            _span(raced),
            f"against NumPy's inexact `eig`, {_against_eig(raced)}",
        )


def _m4ri_headlines(rows):
    (row,) = rows
    work = f"a random matrix over GF(2), n = {row['n']}"
    yield work, duration(row["random"]), f"{_in_products(row, 'random')} by M4RI"


def _parameter_headlines(rows):
    against = f"{mean_speed(_counted(rows))} the speed of SymPy, in the geometric mean"
    if unfinished := len(rows) - len(_finished(rows)):
        against += (
            f". It failed or ran out of time in {unfinished} of the {len(rows)} jobs, "
            f"and each of those counts as the limit of {rows[0]['limit']} s"
        )
    models = len(grouped(rows, "name"))
    yield f"J and exp(At) for {models} models with parameters", _span(rows), against


HEADLINES = {
    "growth": _growth_headlines,
    "race": _race_headlines,
    "graphs": _graph_headlines,
    "m4ri": _m4ri_headlines,
    "parameters": _parameter_headlines,
}
README = ("headlines",)


def readme(results):
    """Return the text for the one place in the README."""
    lines = [
        line for name in HEADLINES if name in results for line in HEADLINES[name](results[name])
    ]
    return {"headlines": table(("work", "time", "compared with"), lines) if lines else LEFT_OUT}
