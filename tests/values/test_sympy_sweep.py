"""Every top-level function of SymPy takes our values as it takes their `to_sympy()`, or is loud."""

import contextlib
import inspect
import io
import itertools
import re
import warnings

import pytest
import sympy

import jordan_fast as jf

a, x = sympy.symbols("a x")
# These are about text, files, sessions or chance, or ask what kind of object they are given.
NOT_ABOUT_VALUES = """
    print pretty pprint latex mathml python srepr sstr code plot preview init_ test var symbols
    rand numbered_ lambdify memoize public vectorize cacheit threaded timed capture sift ordered
    default_sort_key hash flatten traversal postfixes prefixes dict_merge has_dups has_variety
    group take filldedent textplot TableForm interactive assuming register_ remove_ evaluate
    Symbol Dummy Wild Function Atom Basic Options Printer Handler
""".split()
# These rewrite or wrap their argument, so equal values may come out in unlike shapes.
REWRITING = "cse gcd_terms terms_gcd ilex igrlex arity Expr Set refine block_collapse".split()
VALUES = {
    "rational matrix": lambda: jf.jordan_form([[5, 4], [-1, 1]]).P / 3,
    "matrix of surds": lambda: jf.jordan_form([[1, 1], [1, 0]]).J,
    "sparse matrix": lambda: jf.SparseMatrix(2, 2, {(0, 0): 2, (0, 1): "1/3", (1, 1): 5}),
    "rational": lambda: jf.jordan_form([["2/3"]]).J[0, 0],
    "surd": lambda: jf.jordan_form([[1, 1], [1, 0]]).J[0, 0],
    "formula": lambda: jf.jordan_form([[a / 3 + 1]]).J[0, 0],
    "polynomial": lambda: jf.jordan_form([[2, 1], [0, 3]]).charpoly,
    "polynomial over GF(7)": lambda: jf.jordan_form([[2, 1], [0, 3]], modulus=7).charpoly,
    "polynomial with a parameter": lambda: jf.jordan_form([[2, 1], [0, a]]).charpoly,
}
FUNCTIONS = {
    name: function
    for name in sympy.__all__
    if callable(function := getattr(sympy, name))
    and not (isinstance(function, type) and issubclass(function, BaseException))
    and name not in REWRITING
    and not any(word in name for word in NOT_ABOUT_VALUES)
}


def plain(result):
    """Return what a result holds, in order, as text. Containers that iterate alike count alike."""
    if type(result).__module__.startswith("jordan_fast._values"):
        result = result.to_sympy()
    if inspect.isgenerator(result):
        result = list(itertools.islice(result, 5))
    if isinstance(result, dict | set):
        result = sorted(result.items() if isinstance(result, dict) else result, key=str)
    if isinstance(result, list | tuple | sympy.MatrixBase | sympy.NDimArray):
        return [text for item in result for text in plain(item)]
    return ["0" if result == 0.0 else re.sub("0x[0-9a-fA-F]+|_?[0-9]{4,}", "", str(result))]


def outcome(function, *arguments):
    try:
        with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="error"):
            return jf.within(0.3, lambda: plain(function(*arguments)))
    except Exception as error:
        return error


@pytest.mark.parametrize("kind", VALUES)
def test_no_function_is_silently_wrong(kind):
    ours = VALUES[kind]()
    theirs, wrong, served = ours.to_sympy(), [], 0
    twins = [theirs, theirs.as_immutable()] if isinstance(ours, jf.Matrix) else [theirs]
    for name, function in FUNCTIONS.items():
        for rest in ((), (x,)):
            if isinstance(result := outcome(function, ours, *rest), Exception):
                continue
            expected = [outcome(function, twin, *rest) for twin in twins]
            expected = [each for each in expected if not isinstance(each, Exception)]
            if not expected:
                continue
            served += 1
            if result not in expected:
                wrong.append(f"{name}{rest}: {result} is not {expected[0]}"[:200])
    assert not wrong, "\n".join(wrong)
    assert served > (0 if "GF" in kind else 50), "refusing everything is no way to be right"
