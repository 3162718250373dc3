"""A packed field gives the results that it gives unpacked, and is read and handed out lazily."""

import io
import pickle

import numpy as np
import pytest
from flint import nmod_mat
from packed_checks import ORDERS, SHAPES, check_packed, check_seeded_packing, matrix_of
from routes import returns

import jordan_fast as jf
from jordan_fast._cli.command import main
from jordan_fast._domains.finite.galois import field_of_order
from jordan_fast._input.finite import numbered_matrix


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("order", ORDERS[:4])
def test_packing_changes_no_result(order, shape):
    check_packed(order, shape, 66 if order < 4 else 24)


@pytest.mark.parametrize("seed", range(40))
def test_packing_changes_no_result_on_any_path(seed):
    check_seeded_packing(seed)


@pytest.mark.parametrize("order", [2, 3, 4])
def test_a_packed_result_is_used_as_any_other(order, tmp_path):
    A = matrix_of(order, "repeated", 70, 1)
    with returns() as names:
        form = jf.jordan_form(A)
    assert "unpacked" not in names
    rational = jf.rational_jordan_form(A)
    rational.save(tmp_path / "form.json")
    assert jf.load(tmp_path / "form.json") == pickle.loads(pickle.dumps(rational)) == rational
    assert rational.P * rational.J * rational.P_inv == A
    rational.P[0, 0] += 1
    assert jf.verify(A, *rational)
    assert sum(block.size for block in form.blocks) == A.nrows()
    assert jf.is_similar(A, A.transpose())


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int8, np.int64, np.uint64, float, object])
@pytest.mark.parametrize("p", [2, 3])
def test_arrays_are_reduced_as_they_are_packed(dtype, p):
    numbers = np.random.default_rng(0).integers(-5, 6, (64, 64)).astype(dtype)
    exact = nmod_mat([[int(x) % p for x in row] for row in numbers], p)
    assert jf.rational_jordan_form(numbers, modulus=p) == jf.rational_jordan_form(exact)


@pytest.mark.parametrize("order", [2, 3, 4, 16])
def test_a_meataxe_file_is_packed_as_it_is_read(order, tmp_path, capsys):
    numbers = np.random.default_rng(0).integers(0, order, (64, 64))
    rows = ((" " if order > 9 else "").join(map(str, row)) for row in numbers)
    text = f"matrix field={order} rows=64 cols=64\n" + "\n".join(rows)
    expected = numbered_matrix(numbers, field_of_order(order))
    assert jf.read_matrix(io.StringIO(text)) == expected
    (tmp_path / "a.txt").write_text(text)
    with returns() as names:
        assert main([str(tmp_path / "a.txt"), "--structure"]) == 0
    assert "packed_operator" in names and "numbered_matrix" not in names
    assert repr(jf.jordan_structure(expected)).splitlines()[0] in capsys.readouterr().out
