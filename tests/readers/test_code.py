"""Pasted code is followed statement by statement, by the rules of its own system."""

import io
import json
import logging

import pytest
from code_samples import READ, M

import jordan_fast as jf

pytestmark = pytest.mark.filterwarnings("error::jordan_fast.ReadWarning")


def read(text, **options):
    return jf.read_matrix(io.StringIO(text), **options)


@pytest.mark.parametrize(("text", "rows", "options"), READ)
def test_what_is_followed(text, rows, options):
    matrix, expected = read(text), read(json.dumps(rows), **options)
    assert type(matrix) is type(expected)
    assert matrix == expected


def test_a_field_with_its_own_modulus_keeps_it():
    matrix = read("K.<a> = GF(9, modulus=x^2 + 1)\nA = matrix(K, [[a^2, 0], [0, a]])")
    assert matrix[0, 0] == -1 and matrix[1, 1] ** 2 == -1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A = [1 2; 3 4];\nB = [1 0; 0 1];", "several"),
        ("A = np.array([[1, 2], [3, 4]])\nA = A @ A", "line 2"),
        ("A = inv([1 2; 3 4])", "inv"),
        (">> A = [1 2; 3 4]^2", "outside"),
        (">> A = [1 2; 3 4] + 1", "outside"),
        ("A = [[1, 2], [3, 4]]\nfor i in range(2):\n    A[i][i] = 0", "line 2"),
        ("A = np.array([[1, 2], [3, 300]], dtype=np.uint8)", "dtype"),
        (">> A\n\nA =\n\n   1/3 *\n\n  1.0000  0.0020\n  0.0030  4.0000\n", "factor"),
        ("A = matrix(Zmod(4), [[1, 2], [3, 0]])", "not prime"),
        ("A = [[1, 2], [3, __import__('os').getpid()]]", "line 1"),
        ("A = " + "[" * 500 + "]" * 500, "nest"),
        ("a = 2\n" + "a = a*a + a\n" * 60 + "A = [[a]]", "limit"),
        (">> A = zeros(100000)", "limit"),
        ("A = np.[]array([[1, 3], [2, 4]])", "line 1"),
    ],
    ids=lambda value: value[:40],
)
def test_what_is_refused(text, cause):
    with pytest.raises(jf.InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A = np.array([[8, 9], [3, 4]]) % 7", "modulus=7"),
        (">> A = mod([8 9; 3 4], 7)", "modulus=7"),
        ("A := Matrix([[8, 9], [3, 4]]) mod 7;", "modulus=7"),
        ("A = np.array([[1, 2], [3, 2^2]])", "exclusive"),
        ("A = np.array([[1, 2], [3, 4]])\nnp.fill_diagonal(A, 0)", "fill_diagonal"),
        ("A = [1 2; 3 2^1(2)]", "in Julia"),
        ("k = 2\nA = [1 2; 3 -1*-2^1k]", "in Julia"),
        ("A = [1 2; 3 4]  % divide by 10", "divide"),
        ("A = (np.array([[1, 2], [3, 4]], dtype=np.int8) * 100) // 100", "int8"),
        ("A = np.array([[1, 2], [3, 4]], np.uint8) * -1 * -1", "uint8"),
    ],
)
def test_what_is_doubted(text, cause):
    with pytest.warns(jf.ReadWarning, match=cause):
        assert read(text) == read(json.dumps(M))


def test_a_format_that_is_named_settles_the_precedence():
    text = "[2^3^2 0; 0 1]"
    with pytest.warns(jf.ReadWarning, match="brackets"):
        read(text)
    assert read(text, format="MATLAB")[0, 0] == 64
    assert read(text, format="julia")[0, 0] == 512
    with pytest.raises(jf.InputError, match=r"'jul' is not a known format.*julia.*meataxe"):
        read(text, format="jul")


def test_the_log_says_what_was_chosen(caplog):
    with caplog.at_level(logging.INFO, "jordan_fast"):
        read("gap> [[1]];")
    assert "gap (its prompt)" in caplog.text


@pytest.mark.parametrize(
    "text",
    ["tensor([[0.3333, 1.0000],\n [0.0000, 1.0000]])", "matrix([[0.33333333, 1.], [0., 1.]])"],
)
def test_a_rounded_print_out_is_doubted(text):
    with pytest.warns(jf.ReadWarning, match="rounded"):
        read(text)
