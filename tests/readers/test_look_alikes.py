"""Text that parses as one matrix, but was written to mean another, is spoken of."""

from itertools import permutations, product

import pandas as pd
import pytest
from door_samples import outcome

import jordan_fast as jf


def said(text):
    return outcome(text, {})[1]


@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_number_with_another_in_brackets_is_refused(delimiter):
    for number, aside in product(["90", "-0.9", "1e-3"], ["0.02", "90%", "0.8-1.0", "2e-4"]):
        cell = f"{number} ({aside})"
        matrix, message = outcome(f"{cell},1\n2,3\n".replace(",", delimiter), {})
        assert matrix is None
        assert cell in message


def test_a_power_of_ten_without_its_superscript_is_doubted():
    for times, space, sign in product("×*·", ["", " "], "-−+"):
        assert "superscript" in said(f"1,1.5{space}{times}{space}10{sign}3\n3,4\n")
    assert "superscript" in said("1,2×103\n3,4\n")
    assert "2x10-3" in said("1,2x10-3\n3,4\n")


def _frame(down, across):
    return pd.DataFrame([[1, 2], [3, 4]], index=down, columns=across)


@pytest.mark.parametrize(
    "axes",
    [("a,b", "a,c"), ("b,a", "c,a"), ("R,S", "Sunny,Rainy"), ("LA,NY", "New York,Los Angeles")],
)
def test_axes_that_agree_in_part_are_doubted(axes):
    for down, across in permutations(axis.split(",") for axis in axes):
        assert "by position" in said(_frame(down, across).to_csv())
        with pytest.warns(jf.ReadWarning, match="by position"):
            jf.jordan_form(_frame(down, across))


@pytest.mark.parametrize("header", ["i,j,x", "Var1,Var2,Freq", "u,v,w"])
def test_three_triples_are_doubted(header):
    for delimiter in ",; \t":
        assert "arcs" in said(f"{header}\n1,1,5\n2,2,7\n1,2,1\n".replace(",", delimiter))
    with pytest.warns(jf.ReadWarning, match="arcs"):
        jf.jordan_form(pd.DataFrame([[1, 1, 5], [2, 2, 7], [1, 2, 1]], columns=header.split(",")))


@pytest.mark.parametrize("rows", ["1 2\n3 4", "1,2\n3,4", "(1, 2)\n(3, 4)", "[[1, 2], [3, 4]]"])
def test_prose_that_may_change_the_matrix_is_quoted(rows):
    for title in "The columns of A are", "A has columns", "A is minus", "A is the inverse of":
        assert title in said(f"{title}\n{rows}\n")
    for note in "EDIT: the last entry should be 5", "but with the signs reversed":
        assert note[:20] in said(f"{rows}\n{note}\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",a,y\na,1,2\nb,3,4\n", "by position"),
        ("- 1 2\n- 3 4", "bullets"),
        ("My matrix\n- 1, 2\n- -3, 4", "bullets"),
        ("col1: 1 3\ncol2: 2 4", "transpose"),
        ("Column 1\t1\t3\nColumn 2\t2\t4", "transpose"),
        ("0,205,101\n205,1,2\n101,3,4\n", "look like labels"),
        ("0,205,101\n205,1,2\n101,2,4\n", "look like labels"),
        ("Year,a,b\n2020,1,2\n2021,3,4\n2022,5,7\n", "years"),
        ("Year a b\n2000 1 2\n2010 3 4\n2020 5 7\n", "years"),
    ],
)
def test_what_may_be_no_entry_or_no_row_is_doubted(text, cause):
    assert cause in said(text)


@pytest.mark.parametrize(
    "text",
    [
        "2(-3),2×10^-3\n2(1+I),2×100\n",
        "-1 2\n-3 4",
        "1 2\n3 4\n\nThanks,\nAnn",
        ",Sunny,Rainy\nS,1,2\nR,3,4\n",
        ",col1,col2\ncol1,1,2\ncol2,3,4\n",
        "a,b,c\n1,1,5\n2,2,7\n1,2,1\n",
        "0,205,101\n205,0,150\n101,150,0\n",
        "Columns sum to one\n0.9 0.5\n0.1 0.5\n",
        "1 2\n3 4\n# as measured\n",
    ],
)
def test_their_ordinary_neighbours_are_read_in_silence(text):
    assert said(text) == ""


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (',a,b\na,"$1,200.00",$2.00\nb,$3.00,$4.00\n', "currency"),
        ("1 €;2 €\n3 €;4 €\n", "currency"),
        ("1 1/2,2\n3,2 1/4\n", "mixed fraction"),
        ("Row 1: 1, 2\nRow 2: 3, 4", "label and an entry"),
        ("- [1, 2]\n- [3, 4]", "bullet"),
        ("> 1 2\n> 3 4\n", "quoted"),
    ],
)
def test_a_refusal_names_what_stands_in_the_way(text, cause):
    matrix, message = outcome(text, {})
    assert matrix is None
    assert cause in message


@pytest.mark.parametrize(
    ("text", "has_arcs"),
    [
        ("1 2\n2 3\n3 1\n", True),
        ("a,b,0.5\nb,c,1\n", True),
        ("0,1\n1,2\n3,4\n", False),
        (',a,b\na,"1,200",350\nb,80,"2,400"\n', False),
        ("1,10²\n3,10⁻²\n", False),
        ("A << 1, 2,\n     3, 4;", False),
        ("- [1, 2]\n- [3, 4]", False),
        ("0.5 1.5\n2.5 3\n4 5\n", False),
    ],
)
def test_only_what_is_shaped_as_arcs_is_sent_to_the_reader_of_graphs(text, has_arcs):
    matrix, message = outcome(text, {})
    assert matrix is None
    assert ("read_graph" in message) == has_arcs


def refusal(text, **options):
    matrix, message = outcome(text, options)
    assert matrix is None
    assert "parameters=" not in message
    assert "correct it" not in message
    return message


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ('2 x 2 sparse Matrix of class "dgCMatrix"\n\n[1,] . 2\n[2,] 3 .\n', "as.matrix(A)"),
        ('> A\n2 x 2 sparse Matrix of class "dgCMatrix"\n\n[1,] 1 2\n[2,] 3 4\n', "as.matrix(A)"),
        ("  (1,1)  1\n  (2,1)  3\n  (1,2)  2\n  (2,2)  4\n", "full(A)"),
        ("A =\n\n  (1,1)  1\n  (2,2)  -0.5\n", "full(A)"),
    ],
)
def test_a_sparse_print_out_is_named(text, advice):
    assert "sparse print-out" in refusal(text)
    assert advice in refusal(text)


@pytest.mark.parametrize("form", ["A = 1/2 {}", "0.5 * {}", "{} * 1/2", "{} / 2"])
def test_a_factor_beside_any_bracketed_row_is_named(form):
    for n, place in (2, 0), (2, 1), (3, 0), (3, 1), (3, 2):
        rows = [f"[ {' '.join(str(n * i + j) for j in range(n))} ]" for i in range(n)]
        rows[place] = form.format(rows[place])
        assert "factor" in refusal("\n".join(rows))


@pytest.mark.parametrize("delimiter", ",;\t")
def test_totals_on_one_axis_are_named(delimiter):
    for title, corner, name in product(["", "Moves\n"], ["", "from/to"], ["Sum", "Total"]):
        wide = f"{title}{corner},A,B,{name}\nA,1,2,3\nB,3,4,7\n"
        tall = f"{title}{corner},A,B\nA,1,2\nB,3,4\n{name},4,6\n"
        assert f"column '{name}'" in refusal(wide.replace(",", delimiter))
        assert f"row '{name}'" in refusal(tall.replace(",", delimiter))


def test_a_heading_beside_the_labels_is_named():
    for above, beside in product(["", ",,To,,\n"], set(permutations(["From", "", ""]))):
        text = above + ",,A,B,C\n{},A,1,2,3\n{},B,4,5,6\n{},C,7,8,9\n".format(*beside)
        assert "another column" in refusal(text)
        assert "write 0" not in refusal(text)
    assert "another column" in refusal(",,To,\n,,A,B\nFrom,A,0.9,0.1\n,B,0.5,0.5\n")


@pytest.mark.parametrize(
    "text",
    [
        "A := Matrix(2, 2, {(1, 1) = 1, (1, 2) = 2, (2, 1) = 3, (2, 2) = 4});",
        "SparseArray[{{1,1}->1,{1,2}->2,{2,1}->3,{2,2}->4}]",
        "A <- c(1,2,3,4) |> matrix(2)",
        "A <- data.frame(a=c(1,2),b=c(3,4))",
        "jordan form {{1,-2},{3,4}}",
        "A = (1 −2; 3 4)",
    ],
)
def test_code_that_is_not_followed_is_not_called_wrong(text):
    assert "do not follow" in refusal(text)
    assert ")]" not in refusal(text)


def test_a_labelled_matrix_is_not_read_as_arcs():
    for corner, (a, b) in product(["from\\to", ""], ["AB", "12"]):
        text = f"{corner},{a},{b}\n{a},0.9,0.1\n{b},0.5,0.5\n"
        assert "read_matrix" in refusal(text, graph=True)
    assert outcome("0,1,2\n1,2,5\n2,0,7\n", {"graph": True})[0] is not None
