import gzip
import io

import fuzz
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from flint import fmpq, fmpq_mat, nmod_mat
from samples import CSV, SAMPLES, npy

import jordan_fast as jf

EXPECTED = fmpq_mat([[1, -2, fmpq(1, 2)], [0, 4, -5], [7, 8, 9]])
BANNER = "%%MatrixMarket matrix coordinate integer general\n"


def read(data, **options):
    return jf.read_matrix(io.BytesIO(data.encode() if isinstance(data, str) else data), **options)


@pytest.mark.parametrize("name", SAMPLES)
def test_every_way_to_save_one_matrix(tmp_path, name):
    (tmp_path / "A.CSV").write_bytes(SAMPLES[name])
    assert jf.read_matrix(tmp_path / "A.CSV") == EXPECTED
    assert name == "gzip" or read(gzip.compress(SAMPLES[name])) == EXPECTED


@pytest.mark.parametrize("layout", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize(
    ("rows", "symmetry"),
    [
        ([[1, 2, 0], [2, 3, 4], [0, 4, 5]], "symmetric"),
        ([[0, 2, 1], [-2, 0, 4], [-1, -4, 0]], "skew-symmetric"),
        ([[1, 2 + 1j], [2 - 1j, 3]], "hermitian"),
        ([[1j, 2 + 1j], [2 + 1j, 3]], "symmetric"),
        ([[0, 2 + 1j], [-2 - 1j, 0]], "skew-symmetric"),
        ([[1.5, 2j], [0, 3]], "general"),
    ],
)
def test_matrix_market_as_scipy_writes_it(tmp_path, layout, rows, symmetry):
    if symmetry == "skew-symmetric" and layout is np.array and scipy.__version__ < "1.12":
        pytest.skip("this SciPy also writes the diagonal, against the format")
    scipy.io.mmwrite(tmp_path / "A.mtx", layout(np.array(rows)), symmetry=symmetry)
    assert jf.jordan_form(jf.read_matrix(tmp_path / "A.mtx")) == jf.jordan_form(rows)


def test_small_and_unusual_files():
    assert (
        read("5")
        == read("[5]")
        == read("[[5]]")
        == read("Mat(5)")
        == read("a\n5")
        == read(",a\na,5")
        == fmpq_mat([[5]])
    )
    assert read("[]") == read(BANNER + "0 0 0") == fmpq_mat(0, 0)
    assert read("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1") == fmpq_mat(
        [[0, 1], [1, 0]]
    )
    assert (
        read("matrix(GF(5), [[7]])")
        == read('{"A": [[7]], "modulus": 5}')
        == read("7", modulus=5)
        == nmod_mat([[2]], 5)
    )
    assert read("[[" + "9" * 5000 + "]]")[0, 0] == 10**5000 - 1
    assert read("[[0.10000000000000000001]]", floats="decimal")[0, 0] == fmpq(10**19 + 1, 10**20)
    for text in (
        "I,1 + sqrt(2)\n2,3",
        "I 1 + sqrt(2)\n2 3",
        "[1i 1+sqrt(2); 2 3]",
        "{{I, 1 + Sqrt[2]}, {2, 3}}",
        "[I sqrt(2) + 1]\n[2 3]",
    ):
        assert [str(x) for x in read(text).entries()] == ["I", "1 + sqrt(2)", "2", "3"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("1,2\n,4", "line 2.*empty"),
        ("1,\n3,4", "line 1.*empty"),
        ("1,2\n3,", "line 2.*empty"),
        ("1\t\t2\n1\t2\t3\n4\t5\t6", "line 1.*empty"),
        (",0,1\n1,1,2\n2,3,4", "line 1.*pandas"),
        ("\t0\t1\n5\t1\t2\n6\t3\t4", "line 1.*pandas"),
        ("0,1\n1,2\n3,4", "line 1.*pandas"),
        ("0,1,2\n1,3,4", "line 1.*pandas"),
        ("1,2,3\n4,5\n6,7,8", "line 2"),
        ("1,2,3\n4,5,6\n7,8", "line 3"),
        ("1,2\n3,4\n5,6", "square"),
        ("1,x\n3,4\n5,6", "square"),
        ("a 1\nb 2", "line"),
        ("My matrix\n1 2 3\n2 5 6", "square"),
        ("1,2\nx,4", "line"),
        ("1,2\n3,4x", r"line 2 \(row 2, column 2\)"),
        ("\n# c\n1,2\n3,nan", "line 4.*finite"),
        ("1,2\n3,0.3333333333333333", "line 2.*floats="),
        ("1,234\t1\n2\t3", "line 1.*thousands"),
        ("1.234;0,5\n2;3", "line 1.*thousands"),
        ("2.5 *\n1 2\n3 4", "line 1"),
        ("1,(2)\n3,4", "line 1.*negative"),
        ("1\t#DIV/0!\n3\t4", "line 1.*DIV"),
        ("\x1b[31m" + BANNER[:-1] + "\x1b[0m\n2 2 2\n1 1 5\n2 2 5", "header"),
        ("", "no matrix"),
        (b"\0\1\2\3\4", "not a text"),
        (gzip.compress(b"1,2\n3,4", mtime=0)[:-3], "damaged"),
        (BANNER + "2 2 2\n1 1 5", "line 3.*cut short"),
        (BANNER + "2 2 1\n1 1 5\n2 2 5", "line 4"),
        (BANNER + "2 2 1\n0 1 5", "line 3.*from 1 to 2"),
        (BANNER + "2 2 1\n1 1 0.5", "line 3.*integer"),
        (BANNER + "2 2 2\n1 1 5\n1 1 5", "line 4.*twice"),
        (BANNER + "2 3 0", "line 2.*square"),
        (BANNER.replace("general", "skew-symmetric") + "2 2 1\n1 1 5", "diagonal"),
        ("2 2 M\n1 1 5\n", "0 0 0"),
        ("[[1, 2],\n [3, 4]", "missing"),
        ("[[1, 2],\n [3, y]]", "line 2"),
        ("[1 2; 3 4] * [1 2; 3 4]", "outside"),
        ("[[1 ... 2]\n ...\n [3 ... 4]]", "abbreviated"),
        ("1 + \\frac12 \\begin{pmatrix} 1 \\end{pmatrix}", "outside"),
        ("\\begin{pmatrix} 1 \\end{pmatrix}^{-1}", "outside"),
        ('{"matrix": [[1]', "JSON"),
        (npy(np.array([[1]], object)), "objects"),
        (npy(np.eye(2))[:-1], "length"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_line(data, message):
    with pytest.raises(jf.InputError, match=message):
        read(data)


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf_16_without_its_mark_is_read_or_refused_by_that_cause(encoding):
    texts = [data.decode() for data in SAMPLES.values() if data.isascii() and 0 not in data]
    for text in texts:
        try:
            assert read(text.encode(encoding)) == EXPECTED
        except jf.InputError as error:
            assert "UTF-16 without a byte-order mark" in str(error)


def test_a_header_that_starts_as_a_binary_format_does_is_text():
    assert read("BMW,MZ,ID3\n" + CSV) == read(CSV + "\x1a") == EXPECTED


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(jf.InputError, match=r"nowhere\.csv"):
        jf.read_matrix(tmp_path / "nowhere.csv")


def test_text_is_never_evaluated(tmp_path):
    with pytest.raises(jf.InputError):
        read(f"[[open({str(tmp_path / 'made')!r}, 'w')]]")
    assert not list(tmp_path.iterdir())


def test_fuzzed_files_raise_only_input_errors():
    outcomes = fuzz.run(range(4000))
    assert outcomes["read"] > 100
    assert outcomes["refused"] > 100


def test_edited_results_raise_only_input_errors():
    assert fuzz.run(range(300), fuzz.edited_result)["refused"] > 250
