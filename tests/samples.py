"""One matrix, as it is saved and pasted in the wild."""

import gzip
import io

import numpy as np

ROWS = [["1", "-2", "0.5"], ["0", "4", "-5"], ["7", "8", "9"]]
CSV = "1,-2,0.5\n0,4,-5\n7,8,9\n"
LABELLED = ",café,b c,I\ncafé,1,-2,0.5\nb c,0,4,-5\nI,7,8,9\n"


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


SAMPLES = {
    "csv": CSV,
    "no final newline": CSV.strip(),
    "spaces after commas": CSV.replace(",", ", "),
    "tabs after commas": CSV.replace(",", ",\t"),
    "trailing commas": CSV.replace("\n", ",\n"),
    "spreadsheet padding": "My matrix,,,,\n,,,,\n" + CSV.replace("\n", ",,\n") + ",,,,\n",
    "quoted": '"1","-2","0.5"\n"0","4","-5"\n"7","8","9"\n',
    "tsv": CSV.replace(",", "\t"),
    "whitespace": "  1   -2  0.5\n 0 4\t-5\n7 8 9  \n",
    "savetxt": "# header\n" + "\n".join(" ".join(f"{float(x):.18e}" for x in row) for row in ROWS),
    "semicolons": "1;-2;0,5\n0;4;-5\n7;8;9\n",
    "excel separator line": "sep=;\n1;-2;0,5\n0;4;-5\n7;8;9\n",
    "tabs and decimal commas": "1\t-2\t0,5\n0\t4\t-5\n7\t8\t9\n",
    "spaces and decimal commas": "1,0 -2,0 0,5\n0,0 4,0 -5,0\n7,0 8,0 9,0\n",
    "crlf": CSV.replace("\n", "\r\n"),
    "cr": CSV.replace("\n", "\r"),
    "unicode minus": CSV.replace("-", "−"),
    "comments": "# a, b\n\n% c\n1,-2,0.5 # first\n\n0,4,-5\n// d\n7,8,9\n\n",
    "title": "Transition matrix, 2024 run\n" + CSV,
    "title in a whitespace table": "3 x 3 matrix\n" + CSV.replace(",", " "),
    "labels": LABELLED,
    "named corner": "name" + LABELLED,
    "title and labels": "Food web\n" + LABELLED,
    "labels and tabs": LABELLED.replace(",", "\t"),
    "label row": "a,b,c\n" + CSV,
    "label column": "a,1,-2,0.5\nb,0,4,-5\nc,7,8,9\n",
    "labels with commas": ',"a, 1","b; 2",c\n"a, 1",1,-2,0.5\n"b; 2",0,4,-5\nc,7,8,9\n',
    "labels with spaces and numbers": "Site 1\t1\t-2\t0.5\nSite 2\t0\t4\t-5\nSite 3\t7\t8\t9\n",
    "labels with other delimiters": "a|b,1,-2,0.5\nrun 1 2,0,4,-5\nc; d,7,8,9\n",
    "pandas with names": ",a,b,c\n0,1,-2,0.5\n1,0,4,-5\n2,7,8,9\n",
    "pandas printed": "   a  b    c\na  1 -2  0.5\nb  0  4 -5.0\nc  7  8  9.0\n",
    "r table": '"V1" "V2" "V3"\n"1" 1 -2 0.5\n"2" 0 4 -5\n"3" 7 8 9\n',
    "markdown": "| a | b | c |\n|---|---|---|\n| 1 | -2 | 0.5 |\n| 0 | 4 | -5 |\n| 7 | 8 | 9 |\n",
    "markdown fence": f"```csv\n{CSV}```\n",
    "json in a fence": '```json\n{\n"A": [[1, -2, 0.5], [0, 4, -5], [7, 8, 9]]}\n```',
    "bom": CSV.encode("utf-8-sig"),
    "utf-16": LABELLED.encode("utf-16"),
    "utf-16 without a mark": ("Transition matrix\n" + LABELLED).encode("utf-16-be"),
    "cp1252": LABELLED.replace("-", "–").encode("cp1252"),
    "gzip": gzip.compress(CSV.encode(), mtime=0),
    "mtx array": "%%MatrixMarket matrix array real general\n% c\n3 3\n1\n0\n7\n-2\n4\n8\n.5\n-5\n"
    "9\n",
    "mtx": "%%matrixmarket Matrix coordinate Real general\n3 3 8\n1 1 1\n1 2 -2\n1 3 5e-1\n2 2 4\n"
    "2 3 -5\n3 1 7\n3 2 8\n3 3 9\n",
    "sms": "3 3 M\n1 1 1\n1 2 -2\n1 3 1/2\n2 2 4\n2 3 -5\n3 1 7\n3 2 8\n3 3 9\n0 0 0\n",
    "npy": npy(np.array(ROWS, float)),
    "npy in fortran order": npy(np.asfortranarray(np.array(ROWS, ">f4"))),
    "json": '[[1, -2, 0.5], [0, 4, -5], [7, 8, "9"]]',
    "json object": '{"name": "A", "matrix": [[1, -2, "1/2"], [0, 4, -5], [7, 8, 9]]}',
    "python": "A = [[1, -2, Fraction(1, 2)],  # first\n     [0, 4, -5],\n     [7, 8, 9],\n]\n",
    "tuples": "((1, -2, 0.5), (0, 4, -5), (7, 8, 9))",
    "numpy repr": repr(np.array(ROWS, np.float32)),
    "numpy str": str(np.array(ROWS, float)),
    "numpy complex str": str(np.array(ROWS, complex)),
    "numpy complex repr": repr(np.array(ROWS, complex)),
    "numpy call": ">>> np.array([[1, -2, .5], [0, 4, -5], [7, 8, 9]], dtype=object)",
    "numpy matrix": "np.matrix('1 -2 0.5; 0 4 -5; 7 8 9')",
    "sympy": "Matrix([\n[1, -2, Rational(1, 2)],\n[0,  4,  -5],\n[7,  8,   9]])",
    "sympy flat": "Matrix(3, 3, [1, -2, S(1)/2, 0, 4, -5, 7, 8, 9])",
    "sympy pretty": "⎡1  -2  1/2⎤\n⎢          ⎥\n⎢0  4   -5 ⎥\n⎢          ⎥\n⎣7  8    9 ⎦",
    "sage": "sage: A = matrix(QQ, 3, 3, [1, -2, 1/2, 0, 4, -5, 7, 8, 9])",
    "sage printed": "[  1  -2 1/2]\n[  0   4  -5]\n[  7   8   9]",
    "flint printed": "[1, -2, 1/2]\n[0,  4,  -5]\n[7,  8,   9]",
    "matlab": "A = [1 -2 1/2; 0, 4, -5; 7 10 - 2 ...\n 9];",
    "matlab lines": "A = [1 -2 .5 % first\n     0 4 -5\n     7 8 9]",
    "matlab printed": "A =\n\n    1.0000   -2.0000    0.5000\n         0    4.0000   -5.0000\n    "
    "7.0000    8.0000    9.0000\n",
    "bare matlab": "1 -2 0.5; 0 4 -5; 7 8 9",
    "pari": "%1 = [1, -2, 1/2; 0, 4, -5; 7, 8, 9]",
    "pari printed": "%2 = \n[1 -2 1/2]\n\n[0  4  -5]\n\n[7  8   9]\n",
    "mathematica": "Out[1]= {{1, -2, 5*^-1}, {0, Sqrt[16], -5}, {7, 8, 9}}",
    "latex": "$A = \\begin{pmatrix} 1 & -2 & \\frac12 \\\\ 0 & \\sqrt{16} & -5 \\\\\n 7 & 2^{3} & "
    "9 \\\\ \\end{pmatrix}$",
    "latex array": "\\left[\\begin{array}{rrr}1 & -2 & \\dfrac{1}{2}\\\\0 & 4 & - 5\\\\7 & 8 & "
    "9\\end{array}\\right]",
}
SAMPLES = {name: data.encode() if isinstance(data, str) else data for name, data in SAMPLES.items()}
