import io
import json

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from flint import fmpq, fmpq_mat
from graph_samples import NAMED, NUMBERED

import jordan_fast as jf
from jordan_fast._cli.command import main

TENTH = fmpq(1, 10)
EXPECTED = {("a", "b"): TENTH, ("b", "c"): 2, ("c", "a"): 1}
DENSE = fmpq_mat([[0, TENTH, 0], [0, 0, 2], [1, 0, 0]])


def graph(text, **options):
    return jf.read_graph(io.StringIO(text), **options)


def arcs(matrix):
    labels = matrix.labels
    return {(labels[i], labels[j]): weight for (i, j), weight in matrix.items()}


@pytest.mark.parametrize("name", NAMED)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_named_nodes(name, encoding):
    A = jf.read_graph(io.BytesIO(NAMED[name].encode(encoding)))
    assert (A.labels, A.to_dense()) == (["a", "b", "c"], DENSE)


@pytest.mark.parametrize("name", NUMBERED)
def test_numbered_nodes(name):
    text, labels = NUMBERED[name]
    assert (graph(text).labels, graph(text).to_dense()) == (labels, DENSE)


def test_names_with_spaces_and_nodes_without_arcs():
    for text in ("New York\tLos Angeles\n", "New York,Los Angeles\n", '"New York" "Los Angeles"'):
        assert arcs(graph(text)) == {("New York", "Los Angeles"): 1}
    assert graph("start end\nend end\n").labels == ["start", "end"]
    assert graph("4 1\n0 1 1\n").shape == graph("*Vertices 4\n*Arcs\n1 2\n").shape == (4, 4)


def test_undirected():
    both = {(1, 2): 1, (2, 1): 1, (2, 2): 1}
    assert arcs(graph("1 2\n2 2\n", directed=False)) == both
    assert arcs(graph("*Vertices 2\n*Edgeslist\n2 1 2\n")) == both
    assert arcs(graph("source,target,type\n1,2,Undirected\n2,2,Undirected\n")) == both


@pytest.mark.parametrize(
    ("text", "message", "expected"),
    [
        ("1 2\n2 1\n1 2\n", "line 3.*repeated", {(1, 2): 2, (2, 1): 1}),
        ("1 2 5\n2 1\n", "line 2 has no weight", {(1, 2): 5, (2, 1): 1}),
        ("% sym unweighted\n1 2\n", "undirected", {(1, 2): 1}),
        ("left right\n1 2\n", "line 1 is taken as a header", {(1, 2): 1}),
        ("My own graph, of May\nfrom,to\n1,2\n2,2\n", "title", {(1, 2): 1, (2, 2): 1}),
        ("from,to,seats\n1,2,9\n", "the weights are 'seats'", {(1, 2): 9}),
        ("from,to,time\n1,2,9\n", "the weights are all 1", {(1, 2): 1}),
    ],
)
def test_doubts_are_told(text, message, expected):
    with pytest.warns(jf.ReadWarning, match=message) as caught:
        assert arcs(graph(text)) == expected
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n3\n", "line 2.*lacks"),
        ("1 2 3 4\n", "line 1.*header"),
        ("1 2 3\n2 3 heavy\n", "line 2"),
        ("a\tb\t1,000\n", "line 1.*thousands"),
        ("1 2 2020-01-02\n", "line 1.*date"),
        ("from,to,weight\n1,2,\n2,1,3\n", "line 2.*empty"),
        ("07 1\n7 1\n", "one number"),
        ("3 5\n0 1 1\n1 2 1\n", "cut short"),
        ("mdp\n0 0 1 1\n", "choices"),
        ("*Vertices 2\n*Arcs\n1 3\n", "line 3.*no node"),
        ("*Vertices 99999999999\n", "limit"),
        (NAMED["gml"][:-5], "cut short"),
        (NAMED["graphml"][:-15], "cut short"),
        ('<!DOCTYPE x [<!ENTITY a "b">]><graphml></graphml>', "entities"),
    ],
)
def test_bad_graphs(text, message):
    with pytest.raises(jf.InputError, match=message):
        graph(text)


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_pajek])
@pytest.mark.parametrize("directed", [False, True])
def test_what_networkx_writes(write, directed, tmp_path):
    G = nx.relabel_nodes(nx.gnp_random_graph(12, 0.3, 1, directed), lambda k: f"node {k}")
    nx.set_edge_attributes(G, {edge: k / 8 + 1 for k, edge in enumerate(G.edges)}, "weight")
    write(G, tmp_path / "graph")
    A = jf.read_graph(tmp_path / "graph")
    assert A.labels == list(G)
    assert np.array_equal(np.array(A), nx.to_numpy_array(G))
    assert jf.read_matrix(tmp_path / "graph") == A.to_dense()


def test_networkx_graphs_are_matrices():
    grid = nx.grid_2d_graph(2, 1)
    assert jf.jordan_form(grid) == jf.jordan_form([[0, 1], [1, 0]])
    assert jf.jordan_chains(grid, 1).P.labels == [(0, 0), (1, 0)]
    assert jf.verify(grid, *jf.jordan_form(grid))
    with pytest.warns(jf.ReadWarning, match="repeated"):
        assert jf.jordan_form(nx.MultiDiGraph([(0, 0), (0, 0)])).J == fmpq_mat([[2]])


@pytest.mark.parametrize(
    "text", [NAMED["header"], NAMED["spaces"], "1 2\n2 3\n3 1\n", "3 3\n0 1 1\n1 2 1\n2 2 1\n"]
)
def test_a_graph_that_might_be_a_matrix_needs_saying_so(text):
    with pytest.raises(jf.InputError, match="--graph"):
        jf.read_matrix(io.StringIO(text))


def test_npz_and_mat(tmp_path):
    A = np.array([[0, 0.1, 0], [0, 0, 2], [1, 0, 0]])
    for kind in (scipy.sparse.csr_array, scipy.sparse.coo_matrix, scipy.sparse.dia_array):
        scipy.sparse.save_npz(tmp_path / f"{kind.__name__}.npz", kind(A))
    np.savez(tmp_path / "dense.npz", A=A, names=np.arange(3))
    scipy.io.savemat(tmp_path / "dense.mat", {"A": A, "n": 3})
    scipy.io.savemat(tmp_path / "suite.mat", {"Problem": {"A": scipy.sparse.csc_array(A), "id": 1}})
    for path in tmp_path.iterdir():
        assert jf.read_matrix(path) == jf.read_matrix(path, sparse=True).to_dense() == DENSE
        with pytest.raises(jf.InputError):
            jf.read_matrix(io.BytesIO(path.read_bytes()[:150]))
    scipy.io.savemat(tmp_path / "two.mat", {"A": A, "B": A})
    with pytest.raises(jf.InputError, match="'A', 'B'"):
        jf.read_matrix(tmp_path / "two.mat")


def test_a_coordinate_file_stays_sparse():
    text = "%%MatrixMarket matrix coordinate integer general\n1000000 1000000 1\n5 7 3\n"
    assert list(jf.read_matrix(io.StringIO(text), sparse=True).items()) == [((4, 6), 3)]
    with pytest.raises(jf.LimitError, match="sparse=True"):
        jf.read_matrix(io.StringIO(text))


def test_the_command(tmp_path, capsys):
    path, saved = str(tmp_path / "arcs.txt"), tmp_path / "chains.json"
    (tmp_path / "arcs.txt").write_text("hub east\nhub west\nhub west\n")
    for arguments in ([path, "--graph", "--chains"], ["--chains", path, "--graph"]):
        assert main(arguments) == 0
        output = capsys.readouterr()
        assert "east" in output.out
        assert "warning: line 3" in output.err
    assert main([path, "--undirected", "--chains", "-sqrt(5)", "-o", str(saved)]) == 0
    assert json.loads(saved.read_text())["labels"] == ["hub", "east", "west"]
    assert jf.load(saved).P.shape == (3, 2)
    assert main([path]) == 2
    assert "--graph" in capsys.readouterr().err
