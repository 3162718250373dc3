"""The matrix that is read is the one that was meant, or else the doubt is named."""

import io
import json
import random
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy
from flint import fmpq, fmpq_mat, nmod_mat
from planting import DATA
from sympy.polys.matrices import DomainMatrix

import jordan_fast as jf
from jordan_fast._input import simplest

pytestmark = pytest.mark.filterwarnings("error::jordan_fast.ReadWarning")

FILES, PASTES = (json.loads((DATA / f"{name}.json").read_text()) for name in ("files", "pastes"))


def read(text, **options):
    return jf.read_matrix(io.StringIO(text), **options)


def same(matrix, rows, **options):
    expected = read(json.dumps(rows), **options)
    return type(matrix) is type(expected) and matrix == expected


@pytest.mark.parametrize("case", FILES + PASTES, ids=lambda case: case["name"])
def test_reported_cases(case):
    if "rows" not in case or case["name"] in ("repeating.csv", "factor_above.txt"):
        with pytest.raises((jf.InputError, jf.ReadWarning), match=case["cause"]):
            read(case["text"])
    else:
        assert same(
            read(case["text"]), case["rows"], modulus=case.get("modulus"), field=case.get("field")
        )


M = [[1, 2], [3, 4]]
OCTAVE = "# Created by Octave\n# name: A\n# type: {}\n# rows: 2\n# columns: 2\n"


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("0,5 -1,5\n-2 +3,25\n", [["1/2", "-3/2"], [-2, "13/4"]]),
        ("1+sqrt(2),2*(1+I)\n1/2+1/3,2^-1\n", [["1+sqrt(2)", "2+2*I"], ["5/6", "1/2"]]),
        (" -.1250-101 0\n 0 1.000+100\n", [["-1.25e-102", 0], [0, "1e100"]]),
        ("12,5 %;87,5 %\n0 %;100 %\n", [["1/8", "7/8"], [0, 1]]),
        ("50 % 50 %\n25 % 75 %\n", [["1/2", "1/2"], ["1/4", "3/4"]]),
        ("1e+06 2.5e6\n1.234567e+06 0\n", [[10**6, 2500000], [1234567, 0]]),
        ("   b  a\na  2  1\nb  4  3\n", M),
        ('"b.c","X1"\n"1 ",2,1\n"b c",4,3\n'.replace('"b.c"', '"","b.c"'), M),
        (",x,y\na,1,2\nb,3,4\n", M),
        ('{"columns": ["b", "a"], "index": ["a", "b"], "data": [[2, 1], [4, 3]]}', M),
        (OCTAVE.format("matrix") + " 1 2\n 3 4\n", M),
        (OCTAVE.format("diagonal matrix") + "1\n4\n", [[1, 0], [0, 4]]),
        (OCTAVE.format("complex matrix") + " (1,2) (0,0)\n (0,-1) 3\n", [["1+2*I", 0], ["-I", 3]]),
        ("# name: A\n# type: int32 matrix\n# ndims: 2\n 2 2\n 1\n 3\n 2\n 4\n", M),
        ("m <- matrix(1:4, 2, 2, TRUE)", M),
        ("matrix(nc = 2, data = c(1L, 3L, 2L, 4L))", M),
        ("> m <- rbind(a = c(1, 2),\n+ b = c(3, 4))\n> m\n  [,1] [,2]\na 1 2\nb 3 4\n", M),
        ("library(expm)\ncbind(c(1, 3), c(2, 4))", M),
        ("structure(c(1, 3, 2, 4), dim = c(2L, 2L))", M),
        ('matrix(c(2, 4, 1, 3), 2, dimnames = list(c("a", "b"), c("b", "a")))', M),
        ("     [,1]\n[1,]    1\n[2,]    3\n     [,2]\n[1,]    2\n[2,]    4\n", M),
        ("m\n#>      [,1] [,2]\n#> [1,]    1    2\n#> [2,]    3    4\n", M),
        ("> P\n  a b\na 1 2\nb 3 4\n", M),
        ("[[1, 3] [2, 4]]", M),
        ("A = [1; 3;; 2; 4]", M),
        ("julia> A = Rational{Int}[1 2\n   3 8//2]\n2×2 Matrix{Rational{Int64}}:\n 1 2\n 3 4\n", M),
        ("2×2 Diagonal{Int64, Vector{Int64}}:\n 1  ⋅\n ⋅  4\n", [[1, 0], [0, 4]]),
        ("1×1 Matrix{Complex{Int64}}:\n 1 - 2im\n", [["1-2*I"]]),
        ("julia> matrix(QQ, [1 2; 3 8//2])\n[1   2]\n[3   4]\n", M),
        ("gap> m := [[1,2],\n> [3,4]];\n[ [ 1, 2 ], [ 3, 4 ] ]\ngap> Display(m);\n", M),
        ("(%i1) m: matrix([1,2],\n[3,4]);\n(%o1) [ 1 2 ]\n [ 3 4 ]\n", M),
        ("sage: A = column_matrix(ZZ, [[1, 3],\n....: [2, 4]]); A\n[1 2]\n[3 4]\n", M),
        ("MatrixSpace(QQ, 2, 2)([1, 2, 3, 4])", M),
        (
            ">>> import numpy as np\n>>> A = np.array([[1, 2],\n...   [3, 4]])\n"
            ">>> print(A)\n[[1 2]\n [3 4]]",
            M,
        ),
        ("In [3]: A\nOut[3]: \narray([[1, 2],\n       [3, 4]])\n", M),
        ("from sympy import *\nnp.array([1, 2, 3, 4]).reshape(2, 2)", M),
        (">> A = [1 2; 3 4]\n\nA =\n\n     1     2\n     3     4\n", M),
        (
            r"\mathbf{A}_1 := \begin{bmatrix} \phantom{-}1 & 2 \\ 3 & 4 \end{bmatrix} "
            r"\in \mathbb{R}^{2 \times 2}.",
            M,
        ),
    ],
)
def test_what_is_read(text, rows):
    assert same(read(text), rows)


@pytest.mark.parametrize(
    "text",
    [
        "[ [ Z(7)^0, Z(7)^2 ], [ Z(7), Z(7)^4 ] ]",
        "m := One(GF(7)) * [[1, 2], [3, 4]];;",
        "GF(7)[1 2; 3 4]",
        "GF([[1, 2],\n    [3, 4]], order=7)",
        "1 7 2 2\n12\n34\n",
        'MeatAxeFileInfo := "matrix field=7 rows=2 cols=2";\n1234\n',
        r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix} \pmod{7}",
        r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix} \in \mathrm{GL}_2(\mathbb{Z}/7\mathbb{Z})",
    ],
)
def test_a_stated_field_is_used(text):
    assert read(text) == nmod_mat(M, 7)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("02-Jan,0\n0,1\n", "date"),
        ("1;01/02\n0;1\n", "date"),
        ("1.234(5)\t0\n0\t1\n", "uncertainty"),
        ('[["0.(3)"]]', "repeating"),
        ("1,2,3\n4,5,6\n7,8,9 -5\n", "line 3"),
        ("[1, 2 -3; 4, 5 -6]", "commas and spaces"),
        ("A = 1/3\n1 2\n3 4\n", "1/3"),
        ("2 x\n[1 2; 3 4]\n", "outside"),
        ("1 2\n#N/A 4\n3 4\n", "#N/A"),
        ("1 2 #REF!\n3 4 #REF!\n", "#REF!"),
        ("NA,NA\n1,2\n3,4\n", "square"),
        (",a,b\na,1,2\na,3,4\n", "label"),
        ("x = matrix([[1, 2], [3, 4]])\nx[0, 0] = 5\n", "outside"),
        ("sage: A = matrix([[1, 2], [3, 4]])\nsage: A.T\n[1 3]\n[2 4]\n", "outside"),
        ("matrix(c(1, 2), 2, 2)", "size"),
        ("[[7//2]]", "out of place"),
        ("3×3 Matrix{Int64}:\n 1 2\n 3 4\n", "size"),
        ("30×30 Matrix{Int64}:\n 1 … 2\n ⋮ ⋱\n", "abbreviated"),
        (r"\begin{pmatrix} 1 \end{pmatrix} \in M_2(\mathbb{R})", "size"),
        ("matrix field=13 rows=2 cols=2\n1 2\n", "cut short"),
        (OCTAVE.format("matrix") + "1 2\n3 4\n# name: B\n# type: scalar\n1\n", "'A', 'B'"),
    ],
)
def test_what_is_refused(text, cause):
    with pytest.raises(jf.InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1;2\n3;4,000\n", "thousands"),
        ("1\t2.000\n3\t4\n", "thousands"),
        ("1,2\n3,5-1\n", "arithmetic"),
        ("Rates in percent\n1,2\n3,4\n", "percent"),
        ("scale 1/2\n1 2\n3 4\n", "1/2"),
        ("over GF(5)\n[1 2; 3 4]\n", r"GF\(5\)"),
        ("# mod 5\n1 2\n3 4\n", "modulus"),
        (",a,Total\na,1,2\nTotal,3,4\n", "totals"),
        ('{"A": [[1, 2], [3, 4]], "denominator": 5}', "denominator"),
    ],
)
def test_what_is_doubted(text, cause):
    with pytest.warns(jf.ReadWarning, match=f"(?s){cause}.*(settle|remove)") as caught:
        assert read(text) == fmpq_mat(M)
    assert len(caught) == 1


def test_rounded_numbers_can_be_settled():
    with pytest.warns(jf.ReadWarning, match="rounded"):
        read("1×1 Matrix{Float64}:\n 0.333333\n")
    assert read("1.23457e+06", floats="decimal")[0, 0] == 1234570
    assert read("1.152921504606847E18", floats="binary")[0, 0] == 2**60
    assert read("1.152921504606847E18", floats="decimal")[0, 0] == 1152921504606847000
    assert read("1152921504606847001")[0, 0] == 1152921504606847001


def test_data_frames():
    frame = pd.DataFrame([[2, 1], [4, 3]], index=["a", "b"], columns=["b", "a"])
    expected = jf.jordan_form(M)
    assert jf.jordan_form(frame) == expected
    assert jf.verify(frame, *expected)
    assert jf.is_similar(frame, M)
    assert jf.jordan_chains(frame, 0).P.labels == ["a", "b"]
    assert jf.jordan_form(pd.DataFrame(M, columns=[1, 2])) == expected
    for path in ("abcd", [0, 1, 2, 3]):
        with pytest.raises(jf.InputError, match="reindex"):
            jf.jordan_form(pd.crosstab(pd.Series(list(path[:-1])), pd.Series(list(path[1:]))))


def test_containers_keep_their_meaning():
    class Residues(np.ndarray):  # as galois makes them
        characteristic = order = 7

    class Metres(np.ndarray):
        unit = "m"

    expected, finite = jf.jordan_form(M, modulus=7), DomainMatrix.from_list(M, sympy.GF(7))
    residues = np.array(M).view(Residues)
    for source in (residues, finite, finite.to_ddm(), finite.to_sdm(), finite.to_dfm()):
        assert jf.jordan_form(source) == expected
    with pytest.raises(jf.InputError, match="unit"):
        jf.jordan_form(np.array(M).view(Metres))
    with pytest.raises(jf.InputError, match="masked"):
        jf.jordan_form(np.ma.masked_equal(M, 2))
    assert jf.jordan_form(DomainMatrix.from_list(M, sympy.QQ).to_ddm()) == jf.jordan_form(M)
    assert jf.jordan_form([[sympy.Float("12.3", 3)]]).J[0, 0] == fmpq(123, 10)


def test_the_simplest_fraction_by_halves(monkeypatch):
    rng = random.Random(1)
    for bits in (10, 100, 3000):
        centre = Fraction(rng.getrandbits(bits) + 1, rng.getrandbits(bits) + 1)
        for spare in (-bits, 0, 5, bits):
            gap = fmpq(1, 2 ** (2 * bits + spare))
            ends = [fmpq(*centre.as_integer_ratio()) + k * gap for k in (-1, 2)]
            monkeypatch.setattr(simplest, "_PLAIN_BITS", 10**9)
            plain = simplest.simplest_between(*ends)
            monkeypatch.setattr(simplest, "_PLAIN_BITS", 3)
            assert ends[0] <= simplest.simplest_between(*ends) == plain <= ends[1]
            assert spare < 5 or plain == fmpq(*centre.as_integer_ratio())


def test_a_huge_common_denominator_is_foreseen():
    with pytest.raises(jf.LimitError, match="binary"):
        jf.jordan_form(np.random.default_rng(0).random((240, 240)), floats="nearest")


@pytest.mark.parametrize(
    ("text", "cause"),
    [("a,b,(2)\n", "negative"), ("source,target\n", "no arcs"), ("a b 1/2/24\n", "date")],
)
def test_a_weight_is_a_cell_too(text, cause):
    with pytest.raises(jf.InputError, match=cause):
        jf.read_graph(io.StringIO(text))


def test_undeclared_names_are_named_as_a_cause():
    with pytest.raises(jf.InputError, match="parameters="):
        read("0 1\n-k/m -b/m\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("12 1 3 1\n2\n3\n1\n", "MeatAxe permutation"),
        ("permutation degree=3\n2 3 1\n", "MeatAxe permutation"),
        (" 1 .\n . 1\n", "if it is a zero"),
    ],
)
def test_a_refusal_names_the_cause(text, cause):
    with pytest.raises(jf.InputError, match=cause):
        jf.read_matrix(io.StringIO(text))


@pytest.mark.parametrize("entries", ["[[x + 2, 2x^2 + 2x + 2], [0, 1]]", "[[x^3, x^19], [0, 1]]"])
def test_the_three_ways_in_which_galois_prints(entries):
    def read(rows):
        return jf.read_matrix(io.StringIO(f"GF({rows}, order=3^3)")).tolist()

    assert read(entries.replace("x", "\u03b1")) == read("[[5, 26], [0, 1]]")
