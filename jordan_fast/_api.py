"""The public functions. docs/api.md describes their options."""

from __future__ import annotations

from os import PathLike
from typing import IO, Any, Literal, TypedDict, Unpack

from flint import fmpq_mat

from jordan_fast import _engine
from jordan_fast._engine import Settings
from jordan_fast._errors import InputError
from jordan_fast._exact.chains import Decomposition
from jordan_fast._exact.fields import QQ, Matrix
from jordan_fast._exact.scaled import ScaledMatrix
from jordan_fast._exact.symbolic import load_sympy, matrix_to_sympy, to_sympy
from jordan_fast._forms import closed, examples, related, verification
from jordan_fast._input.charpoly import read_charpoly
from jordan_fast._input.containers import common_matrices, exact_matrix
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.files import read_file
from jordan_fast._progress import Report
from jordan_fast._results import FrobeniusForm, JordanForm, JordanStructure
from jordan_fast._teaching.explanation import Explanation, work_through

Floats = Literal["decimal", "binary", "nearest"]


class Options(TypedDict, total=False):
    modulus: int | None
    charpoly: Any
    floats: Floats | None
    threads: int | None
    executor: Any
    progress: Report | bool | None


def _settings(matrix: ScaledMatrix, options: Options) -> Settings:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(
            f"unknown option {min(unknown)!r}; the options are {', '.join(Options.__annotations__)}"
        )
    charpoly = read_charpoly(options.get("charpoly"), matrix, options.get("floats"))
    return Settings(
        charpoly, options.get("threads"), options.get("executor"), options.get("progress")
    )


def _read(A: Any, options: Options) -> tuple[ScaledMatrix, Settings]:
    matrix = exact_matrix(A, options.get("modulus"), options.get("floats"))
    return matrix, _settings(matrix, options)


def jordan_form(A: Any, **options: Unpack[Options]) -> JordanForm:
    """The Jordan form over the algebraic closure, with A P = P J proved.

    >>> [(b.eigenvalue, b.size) for b in jordan_form([[0, -1], [1, 0]]).blocks]
    [(-I, 1), (I, 1)]
    """
    return JordanForm(_engine.decompose(*_read(A, options)), "jordan")


def rational_jordan_form(A: Any, **options: Unpack[Options]) -> JordanForm:
    """The Jordan form within A's field: companion blocks stand for irreducible factors."""
    return JordanForm(_engine.decompose(*_read(A, options)), "rational")


def real_jordan_form(A: Any, **options: Unpack[Options]) -> JordanForm:
    """For a rational A: each pair a +- bi, b > 0, becomes [[a, b], [-b, a]]."""
    matrix, settings = _read(A, options)
    if matrix.field is not QQ:
        raise InputError(
            "the real Jordan form needs rational entries and no modulus; use the Jordan form"
        )
    return JordanForm(_engine.decompose(matrix, settings), "real")


def frobenius_form(A: Any, **options: Unpack[Options]) -> FrobeniusForm:
    """Companion blocks of the invariant factors, each dividing the next."""
    matrix, settings = _read(A, options)
    return FrobeniusForm(
        related.frobenius(matrix, _engine.structure(matrix, settings)), "frobenius"
    )


def jordan_structure(
    A: Any, *, certify: bool = True, **options: Unpack[Options]
) -> JordanStructure:
    """The blocks of the rational Jordan form, without building P.

    With `certify=False` there is no proof, and three or more random primes of 23 bits must agree.
    If b of those 268,216 primes misreport this matrix, the answer is wrong with a probability of
    about (b / 268216)^3: below 10^-12 for b up to 26. See docs/method.md.
    """
    matrix, settings = _read(A, options)
    return JordanStructure(matrix, _engine.structure(matrix, settings, certify), bool(certify))


def _read_pair(A: Any, B: Any, options: Options) -> list[tuple[ScaledMatrix, Settings]]:
    first, second = common_matrices({"A": A, "B": B}, options.get("modulus"), options.get("floats"))
    settings = _settings(first, options)
    return [(first, settings), (second, settings._replace(charpoly=None))]


def is_similar(A: Any, B: Any, **options: Unpack[Options]) -> bool:
    """Whether A S = S B for some invertible S. Either answer is proved."""
    first, second = (_engine.structure(*job) for job in _read_pair(A, B, options))
    return [chain[:2] for chain in first] == [chain[:2] for chain in second]


def similarity(A: Any, B: Any, **options: Unpack[Options]) -> Matrix | None:
    """An invertible S over the field of the entries with A S = S B, or None if there is none."""
    return related.similarity(*(_engine.decompose(*job) for job in _read_pair(A, B, options)))


def jordan_chevalley(A: Any, **options: Unpack[Options]) -> tuple[Matrix, Matrix]:
    """S and N with A = S + N, S N = N S, S semisimple and N nilpotent."""
    return related.jordan_chevalley(_engine.decompose(*_read(A, options)))


def _over_complex_numbers(matrix: ScaledMatrix, settings: Settings) -> Decomposition:
    if matrix.field.characteristic:
        raise InputError(
            "closed forms need complex numbers; leave out the modulus, or give an integer power"
        )
    return _engine.decompose(matrix, settings)


def _parameter(name: str, value: Any, options: Options) -> Any:
    """A SymPy expression as it is; any other number, or text, by the rules for entries."""
    if isinstance(value, load_sympy().Expr) and not value.is_Matrix:
        return value
    reader = EntryReader(options.get("floats"))
    return to_sympy(reader.in_one_field(reader.row([value], lambda _: name))[1][0])


def expm(A: Any, t: Any = 1, **options: Unpack[Options]) -> Any:
    """exp(A t) as a SymPy matrix in closed form; t may be a symbol."""
    function = closed.Exponential(_parameter("t", t, options))
    return closed.closed_form(_over_complex_numbers(*_read(A, options)), function)


def matrix_power(A: Any, k: Any, **options: Unpack[Options]) -> Any:
    """A^k as a SymPy matrix. For a symbol k it holds at every integer where A^k exists."""
    k, (matrix, settings) = _parameter("k", k, options), _read(A, options)
    if k.is_Integer:
        return matrix_to_sympy(closed.integer_power(matrix, int(k)))
    x = load_sympy().Dummy("x")
    function = closed.Function(x**k, x) if k.is_number or k.is_integer is False else closed.Power(k)
    return closed.closed_form(_over_complex_numbers(matrix, settings), function)


def matrix_function(A: Any, f: Any, **options: Unpack[Options]) -> Any:
    """f(A) as a SymPy matrix, for a SymPy function or `Lambda` f."""
    sympy = load_sympy()
    x = sympy.Dummy("x")
    try:
        expression = sympy.sympify(f(x), strict=True)
    except (TypeError, sympy.SympifyError) as error:
        raise InputError(
            "f must be a SymPy function or Lambda of one variable, such as sympy.sin"
        ) from error
    return closed.closed_form(
        _over_complex_numbers(*_read(A, options)), closed.Function(expression, x)
    )


def explain(A: Any, start: Any = None, **options: Unpack[Options]) -> Explanation:
    """The paper's steps, worked on A in exact arithmetic. `start` is the first start vector."""
    return work_through(*_read(A, options), start, options.get("floats"))


def verify(
    A: Any, P: Any, J: Any, *, modulus: int | None = None, floats: Floats | None = None
) -> bool:
    """True only if J is a Jordan or rational Jordan form, P is invertible and A P = P J."""
    return verification.is_jordan_form(A, P, J, modulus, floats)


def read_matrix(
    path: str | PathLike[str] | IO[Any], *, modulus: int | None = None, floats: Floats | None = None
) -> Matrix:
    """The exact matrix in a file, or in standard input for "-". See docs/formats.md."""
    return read_file(path, modulus, floats).matrix


def random_matrix(blocks: Any, *, seed: int | str | None = None) -> fmpq_mat:
    """A matrix of small integers with the given Jordan blocks.

    >>> A = random_matrix({2: [3, 1], 5: [2]}, seed=1)
    >>> [(b.eigenvalue, b.size) for b in jordan_form(A).blocks]
    [(2, 3), (2, 1), (5, 2)]
    """
    return examples.planted(blocks, seed)
