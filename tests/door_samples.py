"""Inputs as users write them. Each is read rightly in silence, or else something must be said.

A case is a text, what it holds, and perhaps options. `name` gives the file a name, `graph` reads it
with read_graph, and `over` gives the options with which the expected rows are read.
"""

import io
import json
import warnings

import jordan_fast as jf


def outcome(text, options):
    """Return the dense matrix, or None, and all that was said about it."""
    options = {key: value for key, value in options.items() if key != "over"}
    file = io.StringIO(text)
    file.name = options.pop("name", "")
    read = jf.read_graph if options.pop("graph", False) else jf.read_matrix
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            matrix = read(file, **options)
        except jf.InputError as error:
            return None, f"refused: {error}"
    matrix = matrix.to_dense() if isinstance(matrix, jf.SparseMatrix) else matrix
    return matrix, " ".join(str(warning.message) for warning in caught)


def expected(rows, options):
    same = {key: options[key] for key in ("parameters", "square") if key in options}
    return jf.read_matrix(io.StringIO(json.dumps(rows)), **same, **options.get("over", {}))


M = [[2, -1], [3, 5]]
P = [["9/10", "1/10"], ["1/2", "1/2"]]
T = [[2, 1, 0], [-1, 4, 3], [0, -2, 5]]
BIG = [[1200, 3], [4, 2500000]]
CYCLE = [[0, 5, 0], [0, 0, 6], [7, 0, 0]]
RING = [[0, 1, 0], [0, 0, 1], [1, 0, 0]]
GRAPH = {"graph": True}
THETA = {"parameters": "theta"}
TEX = r"\begin{pmatrix} 2 & -1 \\ 3 & 5 \end{pmatrix}"

TABLES = [
    (",0,1\n0,2,-1\n1,3,5\n", M),
    (",1,2\n1,2,-1\n2,3,5\n", M),
    ("state,1,2\n1,2,-1\n2,3,5\n", M),
    ("from\\to\t2\t1\n1\t-1\t2\n2\t5\t3\n", M),
    ('"","10","20"\n"10",2,-1\n"20",3,5\n', M),
    (",Zürich,Genève\nGeneve,-1,2\nZurich,5,3\n", M),
    ("V1,V2\n2,-1\n3,5\n", M),
    ("start,end\n0.9,0.1\n0.5,0.5\n", P),
    (",<5,5+\n<5,2,-1\n5+,3,5\n", M),
    (";0-4;5-9\n0-4;0,9;0,1\n5-9;0,5;0,5\n", P),
    ("BMW,Audi\n2,-1\n3,5\n", M),
    ("Table 1,,,\n,,A,B\n,A,2,-1\n,B,3,5\n", M),
    ("\t\t\n\t2\t-1\n\t3\t5\n", M),
    (";A;B\nA;0,9;0,1\nB;0,5;0,5\n;;\nQuelle: eigene Daten, 2020;;\nStand: Mai;;\n", P),
    ("2 -1\n3 5\n\nSource: my own notes\n", M),
    (",A,B\nA,2,-1\nB,3,5\nSource: own data, 2020\n", M),
    ("# b a\na -1 2\nb 5 3\n", M),
    ("from to b a\na -1 2\nb 5 3\n", M),
    ("1 200;3\n4;2 500 000\n", BIG),
    ("1'200;3\n4;2'500'000\n", BIG),
    ("1.200;3\n4;2.500.000\n", BIG),
    ("1,200\t3\n4\t2,500,000\n", BIG),
    ('"1,200",0.5\n4,7\n', [[1200, "1/2"], [4, 7]]),
    ("0,5 100,5\n1,5 200,5\n", [["1/2", "201/2"], ["3/2", "401/2"]]),
    ("1½,⅓\n-¾,1⁄8\n", [["3/2", "1/3"], ["-3/4", "1/8"]]),
    ("+---+----+\n| 2 | -1 |\n+---+----+\n| 3 |  5 |\n+---+----+\n", M),
    ("    a   b\n--  --  --\na   2   -1\nb   3   5\n", M),
    ("┌───┬────┐\n│ 2 │ -1 │\n├───┼────┤\n│ 3 │  5 │\n└───┴────┘\n", M),
    ("1 2 3\n2 4 6\n3 6 9\n", [[1, 2, 3], [2, 4, 6], [3, 6, 9]]),
    ("0,1,2\n1,0,1\n2,1,0\n", [[0, 1, 2], [1, 0, 1], [2, 1, 0]]),
    (",a,b\na,a,1\nb,0,b\n", [["a", 1], [0, "b"]], {"parameters": "a b"}),
]
PRINT_OUTS = [
    ("    | 2  1 0|\nA = |-1  4 3|\n    | 0 -2 5|\n", T),
    ("( 2 -1 )\n( 3  5 )\n", M),
    ("(2, -1)\n(3, 5)\n", M),
    ("┌       ┐\n│ 2  -1 │\n│ 3   5 │\n└       ┘\n", M),
    ("(1+I) (2+I)\n(3+I) (4+I)\n", [["1+I", "2+I"], ["3+I", "4+I"]]),
    (
        "(%i1) A;\n       [  1     3 ]\n       [  -   - - ]\n(%o1)  [  2     4 ]\n"
        "       [          ]\n       [ - 1   2  ]\n",
        [["1/2", "-3/4"], [-1, 2]],
    ),
    ("⎡√2    ⎤\n⎢──   1⎥\n⎢2     ⎥\n⎢      ⎥\n⎣0   -ⅈ⎦\n", [["sqrt(2)/2", 1], [0, "-I"]]),
    ("[ 2 %i  %pi ]\n[           ]\n[ - %i   1  ]\n", [["2*I", "pi"], ["-I", 1]]),
    ("> A\n     a\n[1,] 2\n[2,] 3\n      b\n[1,] -1\n[2,]  5\n", M),
    ("  [,1] [,2]\na    2   -1\nb    3    5\n", M),
    (
        ">> A\n\nA =\n\n   1.0e-03 *\n\n    2.0000   -1.0000\n    3.0000    5.0000\n",
        [["0.002", "-0.001"], ["0.003", "0.005"]],
    ),
    ("A =\n\n 1.0e+02 *\n\n Column 1\n\n 0.0200\n 0.0300\n\n Column 2\n\n -0.0100\n 0.0500\n", M),
    ("[[ 2.\n  -1.]\n [ 3.\n   5.]]\n", M),
    (">> A = magic(2)\n\nA =\n\n     2    -1\n     3     5\n", M),
]
LATEX = [
    (r"\left( {\begin{array}{*{20}{c}} 2&{ - 1}\\ 3&5 \end{array}} \right)", M),
    (r"\left[\begin{array}{@{}rr@{}} 2 & -1 \\[2pt] 3 & 5 \end{array}\right]", M),
    (r"$$A=\left(\matrix{2&-1\cr 3&5\cr}\right)$$", M),
    (rf"Let $A = {TEX}$. Find $P$ such that $P^{{-1}}AP = J$.", M),
    (rf"<math>A = {TEX}.</math>", M),
    (
        "\\documentclass{article}\n\\begin{document}\n\\[ "
        + TEX
        + " \\tag{1} \\]\n\\end{document}",
        M,
    ),
    (r"1. $[T]_{\mathcal B} = \pmatrix{\mathbf{2}&-1\cr3&{10\over2}}_{2\times2}$", M),
    (r"\begin{array}{c|cc} & b & a \\ \hline a & -1 & 2 \\ b & 5 & 3 \end{array}", M),
    (r"-\begin{bmatrix} -2 & 1 \\ -3 & -5 \end{bmatrix}", M),
    (r"{\displaystyle P={\frac {1}{10}}{\begin{pmatrix}9&1\\5&5\end{pmatrix}}}", P),
    (r"0.1 \cdot \left(\begin{array}{cc} 9 & 5 \\ 1 & 5 \end{array}\right)^{\mathsf{T}}", P),
    (r"\frac1{\sqrt2}\begin{pmatrix} \sqrt8 & -\sqrt2 \\ 3\sqrt2 & \sqrt{50} \end{pmatrix}", M),
    (
        r"\begin{pmatrix} \sqrt3i & \frac\pi2 \\ \mathrm{e}^{0} & 2{\sqrt 2} \end{pmatrix}",
        [["sqrt(3)*I", "pi/2"], [1, "2*sqrt(2)"]],
    ),
    (
        r"\begin{pmatrix} \cos\theta\sin\theta & 1 \\ 0 & 1 \end{pmatrix}",
        [["cos(theta)*sin(theta)", 1], [0, 1]],
        THETA,
    ),
]
SCRIPTS = [
    ('"""Homework."""\nimport numpy as np\nA = np.array([[2, -1], [3, 5]])\nprint(A)\n', M),
    ("A = [2 -1; 3 5];\n%{\nA = [1 0; 0 1];\n%}\njordan(A)\n", M),
    ("A = [2 -1; 3 5];\n#{\nA = [1 0; 0 1];\n#}\njordan(A)\n", M),
    ("A = [2 -1; 3 5]\n#=\nA = [1 0; 0 1]\n=#\n", M),
    ("A = [2 -1; 3 5];\n[V, J] = jordan(A);\ndisp(V*J/V)\nnorm(A*V - V*J)\n", M),
    ("A = Matrix([[2, -1], [3, 5]])\nP, J = A.jordan_form()\nprint(P*J*P.inv())\nP.inv()*A*P", M),
    ("A = [2 -1; 3 5];\nn = size(A, 1);\nlambda = eig(A)\nrank(A - lambda(1)*eye(n))\n", M),
    ("Consider the matrix\n[2 -1; 3 5]\nFind its Jordan form.\n", M),
    ("m := [[2,-1],[3,5]];;\nDisplay(m);\nquit;\n", M),
    ("A <- matrix(c(2, 3, -1, 5), 2)\nA <- matrix(c(A), 2)\n", M),
    ("np.array([2, 3, -1, 5]).reshape(2, 2, order='f')", M),
    ("{{2.0E+00, -1.00E0}, {3, 0.05e2}}", M),
    (
        "import galois\nF = galois.GF(4)\nA = F([[2, 3], [1, 0]])\n",
        [["z", "z+1"], [1, 0]],
        {"over": {"field": 4}},
    ),
    (
        "Matrix(Rationals(), 3, [1, 2, 3, 4, 5, 6]);",
        [[1, 2, 3], [4, 5, 6]],
        {"name": "a.magma", "square": False},
    ),
    ("sp.Matrix([1, 2])", [[1], [2]], {"square": False}),
]
GRAPHS = [
    ("from,to,weight\na,b,500%\nb,c,6\nc,a,7\n", CYCLE, GRAPH),
    ("source,target,weight,time\n1,2,5,2020\n2,3,6,2021\n3,1,7,2022\n", CYCLE, GRAPH),
    ("from;to;weight\na;b;1.200,5\nb;a;3.400\n", [[0, "1200.5"], [3400, 0]], GRAPH),
    ('sep=,\nfrom,to,weight\na,b,"1,200.5"\nb,a,3\n', [[0, "1200.5"], [3, 0]], GRAPH),
    ("St.Gallen Wil-Ost\nWil-Ost Zug(ZG)\nZug(ZG) St.Gallen\n", RING, GRAPH),
    ("digraph { a -> b [weight=0.5e1]; b -> c [weight=6]; c -> a [weight=7] }", CYCLE, GRAPH),
    ('digraph { a -> b [label="go"]; b -> c [color="#ff0000"]; c -> a [penwidth=2] }', RING, GRAPH),
    ("a A 5\nA b 6\nb a 7\n", CYCLE, {"graph": True, "format": "edgelist"}),
]
CLEAN = TABLES + PRINT_OUTS + LATEX + SCRIPTS + GRAPHS

# These get a warning or a refusal that holds the words after them.
LOUD = [
    ("x,1,2\n1,2,-1\n2,3,5\n", "taken as labels"),
    (",10,20\n10,2,-1\n20,3,5\n", "taken as labels"),
    ("0,1,2\n1,0.9,0.1\n2,0.5,0.5\n", "look like labels"),
    ("-k1,k2\nk1,0\n", "parameters="),
    ("a,b,c\nd,1,2\nf,3,4\n", "parameters="),
    ("%,A,B\nA,90,10\nB,0,100\n", "not applied"),
    ("x 1000,A,B\nA,2,-1\nB,3,5\n", "x 1000"),
    ("1/4,A,B\nA,1,3\nB,2,2\n", "line 1"),
    (",A (%),B (%)\nA,90,10\nB,0,100\n", "not applied"),
    (",A,B\nA,90,10\nB,0,100\nAll values in %,,\n", "All values"),
    ("2 1\n3 5\n(mod 7)\n", "mod 7"),
    (",b,a,c\na,-1,2\nb,5,3\n", "go by position"),
    (",to B,to A\nfrom A,-1,2\nfrom B,5,3\n", "another order"),
    (",合計,A,B\n合計,14,8,6\nA,7,5,2\nB,7,3,4\n", "sums"),
    (",A,B,Som\nA,0.33,0.17,0.5\nB,0.17,0.34,0.5\nSom,0.5,0.5,1\n", "sums"),
    ("5,2,7\n3,4,7\n8,6,14\n", "sums"),
    ("1.200,50;3.5\n4;5\n", "one way"),
    ("1,2\n3,4\nalpha,beta\n", "square"),
    ('[["1/2/2024", 0], [0, 1]]', "date"),
    ('[["(2)", 0], [0, 1]]', "negative"),
    ('{"A": [[90, 10], [0, 100]], "note": "in percent"}', "percent"),
    ("%%MatrixMarket matrix array real general transposed\n1 1\n1\n", "header"),
    ("[ 1  1 ]\n[ -  - ]\n[ 2  2 ]\n", "refused"),
    ("[  2    ]\n[ a   1 ]\n[       ]\n[ 0   1 ]\n", "several lines"),
    ("      [2 4]\n1/2 * [6 8]\n", "outside|1/2"),
    ("     [,1] [,3]\n[1,]    2   -1\n[2,]    3    5\n", r"\[,2\]"),
    ("> A := Random(Sp(2, 5));\n> A;\n[2 1]\n[3 2]\n", "finite field"),
    ("sage: A = B.change_ring(GF(q)); A\n[2 1]\n[3 2]\n", "finite field"),
    (
        "o2 = | 1 2 |\n     | 3 1 |\n\n             2       2\no2 : Matrix K  <--- K\n",
        "finite field",
    ),
    (">> A\nA =\n 2 -1\n 3 5\n>> A(1,2) = 7;\n", "not applied"),
    (">> P = [1 1; 0 1];\n>> A\nA =\n 2 -1\n 3 5\n", "line 2"),
    (rf"I + {TEX}", "outside"),
    (rf"1 + 2{TEX}", "outside"),
    (rf"\det{TEX}", "outside"),
    (rf"\frac{{{TEX}}}{{2}}", "outside"),
    (rf"{TEX}^{{-1}}", "outside"),
    (rf"{TEX}^t", "outside"),
    (rf"(1) {TEX}", "outside"),
    (rf"\left|{TEX}\right|", "outside"),
    (rf"${TEX}$ over $\mathbb{{F}}_7$", "not applied"),
    (rf"$\frac12$ ${TEX}$", "not applied"),
    (rf"${TEX}$ and ${TEX}$", "several"),
    (r"\begin{pmatrix} 1{,}200 & 1 \\ 0 & 1 \end{pmatrix}", "thousands"),
    (r"\begin{pmatrix} 1\frac1{2} & 1 \\ 0 & 1 \end{pmatrix}", "sum or a product"),
    (r"\begin{pmatrix} \cos\theta/2 & 1 \\ 0 & 1 \end{pmatrix}", "brackets", THETA),
    ("A = [2 -1; 3 5];\nswitch k\n case 1\n  A = A';\nend\n", "refused.*line 3"),
    ("A = [2 -1; 3 5];\nreturn\nA = [1 0; 0 1];\n", "refused.*line 2"),
    (
        "A = np.array([[2, -1], [3, 5]])\ntry:\n    A = A.T\nexcept E:\n    pass\n",
        "refused.*line 2",
    ),
    ("A <- matrix(c(2, 3, -1, 5), 2)\nif (flip) A <- t(A)\n", "refused.*line 2"),
    ("A = [2 -1; 3 5]\nflip && (A = A')\n", "refused.*line 2", {"name": "a.jl"}),
    (
        "A := Matrix([[2,-1],[3,5]]);\n(*\nold;\nA := Matrix([[1,0],[0,1]]);\n*)\n",
        "line",
        {"name": "a.mpl"},
    ),
    ("A = [2 -1; 3 5];\n%{\n%{\n%}\nA = [1 0; 0 1];\n%}\n", "line 6"),
    ("function f\nA = [2 -1; 3 5];\njordan(A)\nend\n", "function f"),
    ("A = [2 -1; 3 5];\nload other\njordan(A)\n", "load other"),
    ("B = [2 -1; 3 5];\neig(B'*B)\n", "refused.*asks about"),
    ("B = [2 -1; 3 5];\njordan(A)\n", "refused.*asks about"),
    ("A = [1 2 3; 4 5 6];\nI = eye(2);\neig(A)\n", "refused.*asks about"),
    ("P = [1 1; 0 1];\ndet(P)\nA = P*diag([2 3])/P;\njordan(A)\n", "refused.*asks about"),
    (
        "P = Matrix([[1, 1], [0, 1]])\nA = P*diag(2, 3)*P**-1\nA.jordan_form()\n",
        "refused.*asks about",
    ),
    (
        "P = {{1, 1}, {0, 1}};\nA = P.DiagonalMatrix[{2, 3}].Inverse[P];\nJordanDecomposition[A]",
        "refused",
    ),
    ("A = [2 -1; 3 5];\neig(A)\nB = expm(A);\neig(B)\n", "asks about"),
    ("A = magic(2);\nI = eye(2);\n", "magic"),
    ("A = np.array([[2, -1], [3, 5]])\nn = len(A)\nnp.fill_diagonal(A, n)\n", "fill_diagonal"),
    ("{{1E-3, 0}, {0, 1}}", "exponent"),
    ("array(1:2, c(2, 2))", "refused"),
    ("cbind(t(c(2, 3)), t(c(-1, 5)))", "refused"),
    ("A := Matrix([[2,-1],[3,5]]);\nJordanForm(A) mod 5;\n", "modulus"),
    ("m = {{2,-1},{3,5}};\nMatrixForm /@ JordanDecomposition[m]\n", "^line 2.*not followed"),
    (",A,B,n\nA,0.9,0.1,100\nB,0.5,0.5,50\nAvg,0.7,0.3,75\n", "margins"),
    ("   (1,1)  5\n   (2,2)  7\n", "position"),
    ("id,label\n1,Ann\n2,Bob\n", "header", GRAPH),
    ("a\tb,c\nb\ta,c\n", "looks like a list", GRAPH),
    ("source,target,weight (%)\na,b,90\n", "not applied", GRAPH),
    ("digraph { a -> b [weight=2]; b -> a [label=3] }", "'label' is not used", GRAPH),
    ("a b {'weight': 2}\nb a {'w': 3}\n", "'w' is not used", GRAPH),
    ("2A =\n1 2\n3 4\n", "2A ="),
    ("inv(A) =\n1 2\n3 4\n", "inv"),
    (rf"3A = {TEX}", "3A ="),
    (rf"\bar{{A}} = {TEX}", "bar"),
    (rf"$A$ is half of ${TEX}$", "half of"),
    (rf"$A = {TEX}$ over the binary field", "binary field"),
    (rf"Work in $\mathbb{{F}}_7$. Let $A = {TEX}$.", "modulus"),
    (r"\begin{array}{c|cc} 0&1&2\\ \hline 1&5&6\\ 2&7&8 \end{array}", "look like labels"),
    ("0,2019,2020\n2019,1,2\n2020,3,4\n", "look like labels"),
    ("over 𝔽₅\n1 2\n3 4\n", "not applied"),
    ("# p = 5\n1 2\n3 4\n", "modulus"),
    (",a,b,Media\na,1,2,1.5\nb,3,4,3.5\nMedia,2,3,2.5\n", "means"),
    ("id,a,b\n1,1,2\n2,3,4\n3,5,6\n", "counts the rows"),
    (",a,b\na,90%,10\nb,20%,80%\n", "percentages"),
    ("1,2\n3,4+-2\n", "arithmetic"),
    ("1 2\n3 2²\n", "^(?!.*parameter)refused"),
    (",Rain,Sun\nSunny,2,1\nRainy,4,3\n", "another order"),
    ("a = 2;\nA := {{1, a}, {3, 4}};\na = 9;\n", "refused: line 3"),
    ("A := Matrix([[1,a],[3,4]]): a := 9:", "refused.*a := 9", {"parameters": "a"}),
    ("A := Matrix([[1,2],[3,4]], scan=columns);", "paste the result"),
    ('A = np.array([[1, 2], [3, 4]])\nprint(f"A={A}")\n', "^line 2"),
    ("parent,child\na,b\n", "header", GRAPH),
    ("# Nodes: 3 Edges: 1\n0 1\n", "3 nodes", GRAPH),
    ("A = -np.array([[1, 2], [3, 4]], dtype=np.uint8)", "uint8"),
    ("A = np.array([[1, 0], [1, 1]], dtype=bool)\nA = A + A", "bool"),
    ("1 -> 2\n2 -> 3\n", "refused.*'->'", GRAPH),
    ("a->b 5\nb->c 6\n", "refused.*a->b", GRAPH),
    ("(1, 2)\n(2, 3)\n", "refused.*half a bracket", GRAPH),
    ("a: b\nb: c\n", "refused.*punctuation", GRAPH),
    ("1-2 5\n2-3 6\n", "one column only", GRAPH),
    ("a Ann\nb Bob\n#\na b\nb a\n", "name the nodes", GRAPH),
    ("2 1 0\n0 2 1\n0 0 2\n", "3 x 3", GRAPH),
    ("1 2 3\n2 1 3\n3 1 2\n", "neighbours", GRAPH),
    ("3 3 2\n1 2 5\n2 3 6\n", "counts the nodes", GRAPH),
    ("from;to;weight\na;b;1.200\nb;a;3\n", "thousands", GRAPH),
    ("from,to\nBonn,Ulm\nUlm,Bonn.\n", "two nodes", GRAPH),
    ("Paris Rome\nRome paris\n", "two nodes", GRAPH),
    ("digraph { Rome -> b; b -> rome }", "two nodes", GRAPH),
    ("source,target\nZu\u0308rich,b\nb,Z\u00fcrich\n", "two nodes", GRAPH),
    ("source,target,weight,sign\na,b,5,-1\nb,a,6,1\n", "'sign' is not used", GRAPH),
    ("source,target,strength\na,b,high\nb,a,low\n", "'strength' is not used", GRAPH),
    ("source,target,label\na,b,0.9\nb,a,0.5\n", "'label'", GRAPH),
    ('digraph { a -> b [label="p = 0.9"] }', "'label'", GRAPH),
    ("digraph { a -> b [xlabel=0.9] }", "'xlabel'", GRAPH),
    ("digraph { a -> b [weight=0,5] }", "no value", GRAPH),
    ("digraph { s-1 -> b }", "refused", GRAPH),
    ('*Vertices 2\n*Arcs\n1 2 l "0.9"\n', "0.9", GRAPH),
    ('*Vertices 2\n*Arcs :1 "a"\n1 2\n*Arcs :2 "b"\n2 1\n', "relations", GRAPH),
    ("*Vertices 2\n*Arcs\n1 2\n*Partition p\n*Vertices 2\n1\n2\n*Network b\n", "refused", GRAPH),
    (
        '<graphml><key id="d" for="edge"/><graph><node id="a"/><edge source="a" target="a">'
        '<data key="d"><y:Edge><y:EdgeLabel>0.9</y:EdgeLabel></y:Edge></data>'
        "</edge></graph></graphml>",
        "nothing is named weight",
        GRAPH,
    ),
    (
        '<graphml><graph><node id="a"/><edge source="a" target="a" weight="2"/></graph></graphml>',
        "'weight'",
        GRAPH,
    ),
]
