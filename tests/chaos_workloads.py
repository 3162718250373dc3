"""A call of every public function, and a read of every attribute of every result, at any size.

`workloads` refuses to run if a public function has no entry here, and it finds the attributes
itself. So nothing that is added to the package can be left out of `chaos.py`.
"""

import contextlib
import hashlib
import inspect
import io
import json
import pickle
import random
import signal
import tempfile
from collections.abc import Callable
from functools import cache, partial
from itertools import count, islice
from operator import attrgetter, methodcaller
from pathlib import Path
from typing import NamedTuple

import numpy as np
from flint import fmpz

import jordan_fast as jf
from jordan_fast._input.reading import Reading
from jordan_fast._input.several import common_dense_matrices
from jordan_fast._proof.primality import is_prime
from jordan_fast._values.wrapping import handed_out


class Workload(NamedTuple):
    name: str
    prepare: Callable  # returns the call, which takes the options `timeout` and `threads`

    @property
    def is_lazy(self):
        """Tell whether it reads an attribute of a result, which may keep the value."""
        return self.name[0].isupper()


class Family(NamedTuple):
    """A way to make a matrix of n rows, and the options under which it is read."""

    make: Callable
    options: dict


class TooSlow(Exception):
    """Work has used up its CPU time."""


def within_cpu(seconds, work):
    """Bound some work by CPU time, so that a busy machine runs the same trials as an idle one."""
    try:
        return with_a_timer(signal.ITIMER_PROF, seconds, work, again=0.5)
    except KeyboardInterrupt:
        raise TooSlow from None


def with_a_timer(timer, seconds, work, again=0):
    """Press Ctrl-C after so many seconds of some work, and then again at this interval."""

    def press(*_):
        if is_at_work:  # a signal that another thread has taken may be handled much later
            signal.raise_signal(signal.SIGINT)

    is_at_work = True
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    signal.signal(signal.SIGPROF if timer == signal.ITIMER_PROF else signal.SIGALRM, press)
    try:
        signal.setitimer(timer, seconds, again)
        return work()
    finally:
        is_at_work = False
        signal.setitimer(timer, 0)


@cache
def defective(n):
    """Return a matrix with small entries and long chains at 1, 2 and 3."""
    rng, matrix = np.random.default_rng(n), np.diag(1 + np.arange(n) * 3 // n)
    matrix += np.diag(np.arange(1, n) % max(2, n // 5) != 0, 1)
    for i, j in rng.integers(0, n, (2 * n, 2)):
        if i != j:
            matrix[i] += matrix[j]
            matrix[:, j] -= matrix[:, i]
    return matrix.tolist()


@cache
def dense(n):
    return np.random.default_rng(n).integers(-9, 10, (n, n)).tolist()


@cache
def long_entries(n):
    return [[entry * 7 ** (300 * n) for entry in row] for row in defective(6)]


@cache
def long_rows(n):
    """Return a matrix whose digits outweigh its entries, and whose square is zero."""
    rng, half = random.Random(n), n // 2
    top = [[0] * half + [rng.getrandbits(1500) for _ in range(n - half)]] * half
    return top + [[0] * n] * (n - half)


@cache
def nearly_diagonal(n):
    """Return a dense matrix that takes much memory and little time."""
    return np.diag(1 + np.arange(n) % 3) + np.diag(np.arange(1, n) % 7 == 0, 1)


@cache
def sparse(n):
    entries = {(i, i): 1 + i % 3 for i in range(n)} | {(i, i + 3): 1 for i in range(0, n - 3, 2)}
    return jf.SparseMatrix(n, n, entries)


@cache
def galois_text(n):
    """Return a matrix of polynomials in z, as text."""
    return [[f"{abs(entry)}*z^{j % 20}+1" for j, entry in enumerate(row)] for row in dense(n)]


@cache
def square_roots(n):
    """Return D A D^-1, where D has the square root of another prime in each row."""
    primes = list(islice((k for k in count(2) if fmpz(k).is_prime()), n))
    return [
        [entry and f"{entry}*sqrt({p}/{q})" for entry, q in zip(row, primes, strict=True)]
        for row, p in zip(defective(n), primes, strict=True)
    ]


def with_corner(*entries):
    """Return the family whose first row starts with these entries."""
    return lambda n: [[*entries, *defective(n)[0][len(entries) :]], *defective(n)[1:]]


FAMILIES = {
    "defective": Family(defective, {}),
    "dense": Family(dense, {}),
    "long entries": Family(long_entries, {}),
    "long rows": Family(long_rows, {}),
    "nearly diagonal": Family(nearly_diagonal, {}),
    "sparse": Family(sparse, {}),
    "one entry": Family(lambda n: jf.SparseMatrix(n, n, {(0, 0): 1}), {}),
    "modulo 2": Family(dense, {"modulus": 2}),
    "modulo 101": Family(defective, {"modulus": 101}),
    "modulo 255 bits": Family(defective, {"modulus": 2**255 - 19}),
    "GF(9)": Family(with_corner("z"), {"field": 9}),
    "GF(5^20)": Family(galois_text, {"field": 5**20}),
    "number field": Family(with_corner("sqrt(2)"), {}),
    "parameter": Family(with_corner("a"), {"parameters": "a"}),
    "two parameters": Family(with_corner("a", "b"), {"parameters": "a b"}),
    "square roots": Family(square_roots, {}),
}


def saved_text(result):
    with tempfile.TemporaryDirectory() as folder:
        result.save(path := Path(folder, "result.json"))
        return path.read_text()


def saved_digest(result):
    """Save a result. The file is not read back whole, which would be no memory of the package's."""
    with tempfile.TemporaryDirectory() as folder:
        result.save(path := Path(folder, "result.json"))
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha1").hexdigest()


def as_text(A):
    if isinstance(A, jf.SparseMatrix):
        lines = (f"{i + 1} {j + 1} {value}" for (i, j), value in A.items())
        header = f"%%MatrixMarket matrix coordinate integer general\n{len(A)} {len(A)} {A.nnz}"
        return "\n".join([header, *lines])
    return "\n".join(",".join(map(str, row)) for row in A)


def from_text(function, text):
    return lambda **options: function(io.StringIO(text), **options)


def taking_no_options(work):
    return lambda timeout=None, **_: work() if timeout is None else jf.within(timeout, work)


def alone(function, *more, **named):
    return lambda A, options: partial(function, A, *more, **named, **options)


def made_of(arguments, function, **named):
    """Call a function with the arguments that are made of A."""
    return lambda A, options: partial(function, *arguments(A), **named, **options)


def twice(function):
    return lambda A, options: partial(function, A, A, **options)


def claim(function, solve):
    """Check the answer of `solve`. If the matrix is refused, claim that all is A."""

    def prepare(A, options):
        try:
            arguments = solve(A, options)
        except (jf.InputError, MemoryError):
            names = inspect.signature(function).parameters.values()
            positional = (p.name for p in names if p.kind is p.POSITIONAL_OR_KEYWORD)
            arguments = [
                [A] if name in ("matrices", "forms", "basis") else A for name in positional
            ]
        return lambda threads=None, **given: function(*arguments, **options, **given)

    return prepare


def with_a_form(A, options):
    return [A, *jf.rational_jordan_form(A, **options)]


def with_s_and_t(A, options):
    form = jf.kronecker_form(A, A, **options)
    return [A, A, form.S, form.T]


def printed(function):
    with contextlib.redirect_stdout(io.StringIO()) as stream:
        function()
    return stream.getvalue()


def on_sympy(work):
    def prepare(A, options):
        import sympy

        if options or len(A) > 300:
            raise jf.InputError("SymPy's matrices have no options, and are slow to make")
        return taking_no_options(partial(work, sympy.Matrix(np.array(A, object).tolist())))

    return prepare


def through_the_back_end(matrix):
    from sympy.matrices.exceptions import MatrixError

    try:
        with jf.sympy_backend.enabled():
            return matrix.jordan_form()
    except MatrixError as error:  # this is how SymPy refuses eigenvalues without radicals
        raise jf.InputError(str(error)) from None


def without_threads(prepare):
    return lambda A, options: partial(
        lambda call, threads=None, **given: call(**given), prepare(A, options)
    )


def reading(function):
    return without_threads(lambda A, options: partial(from_text(function, as_text(A)), **options))


def loading(solve):
    return without_threads(lambda A, options: from_text(jf.load, saved_text(solve(A, options))))


def graph_text(A):
    return "\n".join(f"{i} {(3 * i + 1) % len(A)}" for i in range(len(A)))


def order_that_needs_factors(**options):
    """Ask for an order that takes some elliptic curves, and then a proof in another process."""
    is_prime.cache_clear()
    return jf.multiplicative_order(
        [[3]], modulus=126 * (2**40 + 15) * (2**640 + 115) + 1, **options
    )


def huge_power(A, **options):
    if options.keys().isdisjoint(("modulus", "field")):
        raise jf.InputError("only a finite field has room for this power")
    return jf.matrix_power(A, 10**200, **options)


def calls():
    """Return for each public function how to prepare its call, from a matrix and its options."""
    of_one_matrix = """jordan_form rational_jordan_form real_jordan_form frobenius_form
        jordan_structure jordan_chains jordan_chevalley centralizer drazin_inverse explain expm
        numeric.expm numeric.logm numeric.sqrtm matrix_roots real_logarithm
        multiplicative_order""".split()
    return {
        **{name: alone(attrgetter(name)(jf)) for name in of_one_matrix},
        "is_similar": twice(jf.is_similar),
        "similarity": twice(jf.similarity),
        "intertwiners": twice(jf.intertwiners),
        "kronecker_form": made_of(pencil, jf.kronecker_form),
        "polynomial_form": made_of(lambda A: [[A, cycle(A), shifted(A)]], jf.polynomial_form),
        "joint_form": made_of(lambda A: [[A, A]], jf.joint_form),
        "worksheet": made_of(lambda A: [[A]], jf.worksheet),
        "minimal_realization": made_of(lambda A: [A, [1] * len(A), 0], jf.minimal_realization),
        "matrix_power": alone(jf.matrix_power, -2),
        "numeric.matrix_power": alone(jf.numeric.matrix_power, -1),
        "matrix_function": alone(jf.matrix_function, lambda x: 1 / (x + 100)),
        "verify": claim(jf.verify, with_a_form),
        "diagnose": claim(jf.diagnose, with_a_form),
        "verify_kronecker_form": claim(jf.verify_kronecker_form, with_s_and_t),
        "verify_joint_form": claim(
            jf.verify_joint_form, lambda A, options: [[A], *jf.joint_form([A], **options)]
        ),
        "verify_intertwiners": claim(
            jf.verify_intertwiners, lambda A, options: [A, A, jf.centralizer(A, **options)[:40]]
        ),
        "verify_drazin_inverse": claim(
            jf.verify_drazin_inverse, lambda A, options: [A, jf.drazin_inverse(A, **options)]
        ),
        "read_matrix": reading(jf.read_matrix),
        "read_graph": without_threads(lambda A, _: from_text(jf.read_graph, graph_text(A))),
        "load": loading(lambda A, options: jf.rational_jordan_form(A, **options)),
        "random_matrix": lambda A, _: taking_no_options(
            partial(jf.random_matrix, {2: [len(A) - 1], 3: [1]}, seed=1)
        ),
        "within": lambda A, options: taking_no_options(
            lambda: jf.within(1000, lambda: jf.jordan_structure(A, **options, timeout=1000))
        ),
        "show_config": lambda A, _: taking_no_options(partial(printed, jf.show_config)),
        "sympy_backend.jordan_form": on_sympy(jf.sympy_backend.jordan_form),
        "sympy_backend.enabled": on_sympy(through_the_back_end),
    }


def variants():
    """Return the same for each option or kind of argument that has code of its own."""
    functions = {
        "expm": [],
        "matrix_power": [10**3],
        "matrix_function": [lambda x: 1 / (x + 100)],
        "numeric.expm": [],
        "numeric.logm": [],
        "numeric.matrix_power": [-1],
    }
    of_two_lists = "is_similar", "similarity", "intertwiners"
    return {
        **{
            f"{name}(sides)": alone(attrgetter(name)(jf), *more, left=0, right=-1)
            for name, more in functions.items()
        },
        **{f"{name}(lists)": made_of(two_lists, getattr(jf, name)) for name in of_two_lists},
        "centralizer(list)": made_of(lambda A: [[A, shifted(A)]], jf.centralizer),
        "kronecker_form(split)": made_of(lambda A: [A, cycle(A)], jf.kronecker_form, split=True),
        "kronecker_form(orthogonal)": made_of(
            definite_pencil, jf.kronecker_form, split=True, basis="orthogonal"
        ),
        "explain(full)": alone(jf.explain, method="kernels", detail="full", then="power"),
        "matrix_roots(real)": alone(jf.matrix_roots, 3, real=True),
        "multiplicative_order(cycle)": made_of(lambda A: [cycle(A)], jf.multiplicative_order),
        "multiplicative_order(factoring)": lambda A, _: order_that_needs_factors,
        "matrix_power(huge)": alone(huge_power),
        "matrix_power(jump)": made_of(lambda A: [cycle(A)], huge_power, right=0),
        "load(cases)": loading(lambda A, options: jf.jordan_structure(A, **options).cases()),
        "load(polynomial)": loading(lambda A, options: jf.polynomial_form([A, A], **options)),
    }


def pencil(A):
    return A, shifted(A)


def definite_pencil(A):
    """Return the stiffness and the mass of a chain of A's size."""
    neighbours = np.eye(len(A), k=1, dtype=int) + np.eye(len(A), k=-1, dtype=int)
    identity = np.eye(len(A), dtype=int)
    return 2 * identity - neighbours, 4 * identity + neighbours


def two_lists(A):
    return [A, cycle(A)], [A, cycle(A)]


def cycle(A):
    return jf.SparseMatrix(len(A), len(A), {(i, (i + 1) % len(A)): 1 for i in range(len(A))})


def shifted(A):
    """Return a singular B of A's size, so that the pencil has infinite eigenvalues."""
    return jf.SparseMatrix(len(A), len(A), {(i, i): 1 for i in range(len(A) - 2)})


def public_functions():
    modules = {"": jf, "numeric.": jf.numeric, "sympy_backend.": jf.sympy_backend}
    return {
        prefix + name
        for prefix, module in modules.items()
        for name in module.__all__
        if inspect.isfunction(getattr(module, name))
    }


RESULTS = {  # each class of results, and the function whose call makes one
    "JordanForm": "jordan_form",
    "FrobeniusForm": "frobenius_form",
    "JordanStructure": "jordan_structure",
    "JordanChains": "jordan_chains",
    "KroneckerForm": "kronecker_form",
    "KroneckerForm(split)": "kronecker_form(split)",
    "KroneckerForm(orthogonal)": "kronecker_form(orthogonal)",
    "PolynomialForm": "polynomial_form",
    "JointForm": "joint_form",
    "Intertwiners": "centralizer",
    "Intertwiners(list)": "centralizer(list)",
    "MatrixRoots": "matrix_roots",
    "MatrixRoots(real)": "matrix_roots(real)",
    "Explanation": "explain",
    "Worksheet": "worksheet",
}


def polynomial_by(name):
    """Only the matrices of python-flint's types have polynomials."""
    return lambda M: getattr(M, name)() if hasattr(M, name) else None


def through_pickle(value):
    return pickle.loads(pickle.dumps(value))


OF_A_MATRIX = {  # what is done with a matrix that we have returned
    "product": lambda M: M * M,
    "sum": lambda M: M + M,
    "scale": lambda M: M * 3**200 / 7,
    "slice": lambda M: M[1:, ::-1],
    "equals": lambda M: M == M.T,
    "str": str,
    "pickle": through_pickle,
    **{name: methodcaller(name) for name in ("tolist", "inv", "det", "rref")},
    **{name: polynomial_by(name) for name in ("charpoly", "minpoly")},
    "verify": lambda M: jf.verify(M**0, M, M**0),
}


def matrix_call(work, A, options):
    if isinstance(A, jf.SparseMatrix):
        matrix = A
    else:
        matrix = handed_out(common_dense_matrices({"A": A}, Reading(**options))[1][0])

    def answer():
        try:
            return work(matrix)
        except ZeroDivisionError:
            raise jf.InputError("the matrix is singular") from None

    return taking_no_options(answer)


def attributes_of(kind):
    """Yield the name and the reader of each property, and of each method without arguments."""
    for name in dir(kind):
        member = getattr(kind, name)
        if name.startswith("_") or name == "plot":  # a figure has no equal, and is Matplotlib's
            continue
        if (kind, name) == (jf.MatrixRoots, "to_sympy"):  # which reads them all: over 2^n
            continue
        if name == "save":
            yield name, saved_digest
        elif not callable(member):
            yield name, attrgetter(name)
        else:
            _, *parameters = inspect.signature(member).parameters.values()
            if all(parameter.default is not parameter.empty for parameter in parameters):
                yield name, methodcaller(name)
    yield "repr", repr
    yield "pickle", through_pickle
    if kind in (jf.Intertwiners, jf.MatrixRoots):
        yield "[-1]", lambda result: result[-1:]
    if kind in (jf.JordanStructure, jf.KroneckerForm):
        yield "points", lambda result: first_case(result).points
        yield "at(case)", lambda result: result.at(first_case(result))
    if kind is jf.JordanStructure:
        yield "splitting", lambda result: result.splitting(dict.fromkeys(result.parameters, 1))


def first_case(result):
    if not (cases := result.cases()):
        raise jf.InputError("there are no special cases")
    return cases[0]


def attribute_call(make, read, A, options):
    """Read an attribute of a new result. A second call reads it from the same one."""
    result = make(A, options)()
    return taking_no_options(partial(read, result))


def workloads(sizes):
    """Return every workload on each family that `sizes` names, with the rows that it gives."""
    table = calls()
    assert table.keys() == public_functions(), table.keys() ^ public_functions()
    saved = {name for name in jf.__all__ if hasattr(getattr(jf, name), "save")}
    assert saved <= RESULTS.keys(), saved - RESULTS.keys()
    table |= variants()
    for kind, function in RESULTS.items():
        for name, read in attributes_of(getattr(jf, kind.partition("(")[0])):
            table[f"{kind}.{name}"] = partial(attribute_call, table[function], read)
    for name, work in OF_A_MATRIX.items():
        table[f"Matrix.{name}"] = partial(matrix_call, work)
    return [
        Workload(f"{name} of {family}, n = {n}", partial(prepared, prepare, FAMILIES[family], n))
        for name, prepare in table.items()
        for family, n in sizes.items()
    ]


def prepared(prepare, family, n):
    return prepare(family.make(n), family.options)


def fingerprint(value):
    """Return plain data that two right answers to one question share."""
    if hasattr(value, "save"):
        return json.loads(saved_text(value))
    if isinstance(value, dict):
        return fingerprint(list(value.items()))
    if isinstance(value, list | tuple):
        return [fingerprint(item) for item in value]
    if isinstance(value, jf.SparseMatrix):
        return fingerprint(list(value.items()))
    return fingerprint(value.tolist()) if hasattr(value, "tolist") else str(value)
