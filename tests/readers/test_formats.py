"""Each format is read whole, as its own documents say, or is refused with the cause."""

import base64
import datetime
import io
import json
import struct
import subprocess
import sys
import warnings

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse
from flint import fmpq, fmpq_mat, nmod_mat
from format_samples import CYCLE, READ, M, boeing
from planting import DATA

import jordan_fast as jf
from jordan_fast._readers.formats import registry

pytestmark = pytest.mark.filterwarnings("error::jordan_fast.ReadWarning")

CASES = json.loads((DATA / "formats.json").read_text())


def read(data, call=jf.read_matrix, **options):
    matrix = call(io.BytesIO(data.encode() if isinstance(data, str) else data), **options)
    return matrix.to_dense() if isinstance(matrix, jf.SparseMatrix) else matrix


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reported_cases(tmp_path, case):
    path = tmp_path / case["name"]
    path.write_bytes(
        base64.b64decode(case["base64"]) if "base64" in case else case["text"].encode()
    )
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            matrix = getattr(jf, case.get("call", "read_matrix"))(path, **case.get("options", {}))
            said = [str(each.message) for each in caught]
        except jf.InputError as error:
            said = [str(error).rpartition(case["name"])[2]]
    if said or "rows" not in case:
        assert case["cause"] in " ".join(said).lower()
    else:
        names = "d" if "d" in json.dumps(case["rows"]) else None
        expected = read(json.dumps(case["rows"]), modulus=case.get("modulus"), parameters=names)
        assert (matrix.to_dense() if isinstance(matrix, jf.SparseMatrix) else matrix) == expected


@pytest.mark.parametrize(("text", "rows"), READ)
@pytest.mark.parametrize("ends", ["\n", "\r\n"])
def test_what_is_read(text, rows, ends):
    assert read(text.replace("\n", ends)) == read(json.dumps(rows))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (boeing("RUE", "(3I2) (3I2) (3F4.1)"), "unassembled"),
        (boeing("RUA", "(3I2) (3I2) (3F4.1)", " 1 3 4", " 1 2 2"), "cut short"),
        (boeing("RUA", "(3I2) (3I2) (3F4.1)", " 1 3 4", " 1 2 2", "  10  20  30"), "scale"),
        (boeing("PUA", "(3I2) (3I2)", " 1 3 3", " 1 2 2"), "pointers"),
        ("3 3 S\n1 1 5\n0\n", "cut short"),
        ("2 2 S\n1 2 5\n0\n", "line 2.*from 0 to 1"),
        ("3 3\n0 1 5\n1 2 6\n2 0 7\n", "linbox"),
        ("dl nr=2 nc=3\ndata:\n1 2 3\n4 5 6\n", "two-mode"),
        ("dl n=2 nm=2\ndata:\n1 2\n3 4\n1 2\n3 4\n", "several"),
        ("dl n=2\ndata:\n1 2\n3\n", "cut short"),
        ("p sp 3 2\na 1 2 5\n", "cut short"),
        ("p min 2 1\na 1 2 0 4 1\n", "one number"),
        ("digraph { a -> b", "cut short"),
        ("graph { a -> b }", "line 1"),
        ("digraph { a -> b } digraph { }", "one graph"),
        (">>graph6<<Cx\nCx\n", "keep one"),
        (">>graph6<<Dx", "cut short"),
        ("12 1 3 1\n2\n3\n1\n", "permutation"),
        ("2 5 3 3\n2\n2\n1\n", "permutation"),
        ("1 2 6 6\n" + "110000\n" * 5, "cut short"),
        (struct.pack("<3i", 2, 9, 9) + bytes(17), "cut short"),
    ],
)
def test_what_is_refused(text, cause):
    with pytest.raises(jf.InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('digraph { a -> b [label="0.5"] }', "labels"),
        ("digraph { a -> b [dir=both] }", "dir"),
        ("a b {'capacity': 3}\n", "capacity"),
        ("a b 1\n#c a 2\n", "may be an arc"),
    ],
)
def test_what_is_doubted(text, cause):
    with pytest.warns(jf.ReadWarning, match=cause):
        read(text, jf.read_graph)


@pytest.mark.parametrize("n", [1, 2, 7, 62, 63, 70])
@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_graph6_as_networkx_writes_it(n, write):
    graph = nx.gnp_random_graph(n, 0.3, seed=n)
    assert read(write(graph)) == fmpq_mat(nx.to_numpy_array(graph, dtype=int).tolist())


def test_what_scipy_writes(tmp_path):
    rows = np.random.default_rng(1).integers(-40, 40, (7, 7)) / 8
    scipy.io.hb_write(tmp_path / "a.rua", scipy.sparse.csc_array(rows))
    scipy.io.savemat(tmp_path / "a.mat", {"A": rows}, format="4")
    scipy.io.savemat(tmp_path / "b.mat", {"A": scipy.sparse.csc_array(rows)}, format="4")
    for name in "a.rua", "a.mat", "b.mat":
        assert jf.read_matrix(tmp_path / name) == read(json.dumps(rows.tolist()))


@pytest.mark.parametrize(
    ("q", "digits"), [(2, 8), (3, 5), (4, 4), (5, 3), (9, 2), (17, 1), (256, 1)]
)
def test_a_binary_meataxe_file_reads_as_its_text(q, digits):
    rows = np.random.default_rng(q).integers(0, q, (11, 11))
    padded = np.pad(rows, ((0, 0), (0, -11 % digits))).reshape(-1, digits)
    data = struct.pack("<3i", q, 11, 11) + bytes((padded @ q ** np.arange(digits)[::-1]).tolist())
    text = f"matrix field={q} rows=11 cols=11\n" + " ".join(map(str, rows.ravel()))
    assert read(data) == read(text)


def test_a_permutation_needs_its_field():
    cycle = nmod_mat([[0, 1, 0], [0, 0, 1], [1, 0, 0]], 3)
    assert (
        read("12 1 3 1\n2\n3\n1\n", field=3)
        == read("permutation degree=3\n2 3 1", field=3)
        == cycle
    )
    assert read(struct.pack("<6i", -1, 3, 1, 1, 2, 0), field=3) == cycle


def test_fuchsia_declares_its_names():
    text = "%%MatrixMarket matrix array Fuchsia[symbolic] general\n2 2\n% #1\neps/x\n0\n% #2\n"
    expected = read('[["eps/x", "I/(x - 1)"], [0, "2*eps"]]', parameters="eps x")
    assert read(text + "I/(x - 1)\n2*eps\n") == expected


def workbook(*sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def test_a_workbook_may_have_a_title_margins_and_labels():
    rows = [
        [None, "Rates"],
        [],
        [None, None, "b", "a"],
        [None, "a", 0.1, 1],
        [None, "b", "1/3", 1.125],
    ]
    assert read(workbook(rows)) == fmpq_mat([[1, fmpq(1, 10)], [fmpq(9, 8), fmpq(1, 3)]])


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ([[[1, 2], [3, "=A1+1"]]], "B2.*without its value"),
        ([[[1, datetime.date(2024, 1, 2)], [3, 4]]], "B1.*date"),
        ([[[1, "#DIV/0!"], [3, 4]]], "B1.*DIV"),
        ([[[1, None], [3, 4]]], "empty"),
        ([M, M], "one sheet"),
    ],
)
def test_a_doubtful_workbook_is_refused(sheets, cause):
    with pytest.raises(jf.InputError, match=cause):
        read(workbook(*sheets))


@pytest.mark.parametrize("name", registry.NAMES)
@pytest.mark.parametrize("data", ["", "no matrix here\n", b"\0\1"])
def test_every_format_refuses_what_is_not_its_own(name, data):
    with pytest.raises(jf.InputError), warnings.catch_warnings(action="ignore"):
        read(data, format=name)


def test_a_named_format_is_not_guessed(tmp_path):
    text = "3 3\n0 1 5\n1 2 6\n2 0 7\n"
    assert read(text, format="prism") == fmpq_mat(CYCLE)
    assert read(text, format="linbox") == fmpq_mat([[0, 1, 5], [1, 2, 6], [2, 0, 7]])
    assert read("age,height,weight\n0,5,0\n0,0,6\n7,0,0\n", format="csv") == fmpq_mat(CYCLE)
    command = [sys.executable, "-m", "jordan_fast", "-", "--input-format", "linbox", "--verbose"]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    assert "format: linbox" in done.stderr


@pytest.mark.parametrize("header", ["predator,prey,flow", "sender,receiver,amount", "i,j,value"])
def test_three_arcs_under_any_header_are_doubted(header):
    with pytest.warns(jf.ReadWarning, match="graph"):
        read(f"{header}\n1,2,5\n2,3,6\n3,1,7\n")


@pytest.mark.filterwarnings("error::jordan_fast.ReadWarning")
@pytest.mark.parametrize(
    "text", ["x,y,z\n1,2,5\n2,3,6\n3,1,7\n", "sun,fog,rain\n2,1,0\n0,2,1\n0,0,2\n"]
)
def test_three_rows_under_other_headers_are_a_matrix(text):
    assert read(text).shape == (3, 3)
