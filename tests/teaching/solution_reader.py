"""A reader who checks a worked solution line by line, from what is printed and nothing else.

Each name gets its value where it first appears, and every later equation and row operation is
worked out again. Parameters take sample values, in floats or in a finite field.
"""

import re
from functools import cache
from math import comb

import numpy as np
import scipy.linalg
from flint import fq_default_ctx, fq_default_poly_ctx

from jordan_fast._results.output.document import (
    Display,
    Equation,
    Grid,
    Heading,
    Reduction,
    Sentence,
)

SAMPLES = {"a": 0.7 + 0.3j, "b": -1.3 + 0.4j, "x": 0.9 - 0.6j, "t": 0.3, "k": 7, "i": 1j}
FUNCTIONS = {"sqrt": np.emath.sqrt, "cos": np.cos, "sin": np.sin, "binomial": comb, "pi": np.pi}
NAME = re.compile(r"([A-Za-z]|omega)'?(_\d+)*|P\^-1")
DEGREE = 12  # a field of this degree holds the eigenvalues of any matrix of up to four rows


def determinant(M):
    if len(M) == 1:
        return M[0, 0]
    minors = (determinant(np.delete(M[1:], j, 1)) for j in range(len(M)))
    return sum(minor * M[0, j] * (-1) ** j for j, minor in enumerate(minors))


def exp(M):
    return np.matrix(scipy.linalg.expm(M.astype(complex))) if np.ndim(M) else np.exp(M)


@cache
def compiled(text):
    text = text.replace("det P", "det(P)").replace("P^-1", "P_inv").replace("^", "**")
    return compile(re.sub(r"(?<=[\w)]) (?=[\w(])", "*", text), "formula", "eval")


class Reader:
    def __init__(self, modulus=None):
        self.field = modulus and fq_default_ctx(modulus, DEGREE)
        self.fixed = SAMPLES | FUNCTIONS | {"det": determinant, "exp": exp}
        if self.field:
            self.fixed["x"] = self.field.gen()
        self.names, self.later, self.square, self.checks = {}, [], None, 0
        self.roots = []

    def read(self, solution):
        for step in solution.steps:
            if step.name in ("given", "case"):
                self.names = {}
            for part in step._parts:
                try:
                    self._read(part)
                except Exception as error:
                    error.add_note(f"in {step}\n\nat {part}")
                    raise
            while self.later:
                self._agree(*map(self.value, self.later.pop()))
            if step.name == "result":
                self._agree(self.value("P P^-1"), self.value("I"))

    def _read(self, part):
        if isinstance(part, Equation):
            kind = "vector" if part.is_vector else "matrix"
            self._equation([[part.name], [Grid(part.rows, kind)]])
        elif isinstance(part, Display):
            self._equation(part.sides)
        elif isinstance(part, Reduction):
            self._reduction(part)
        elif isinstance(part, Sentence) and "is irreducible" in part.template:
            self._name_roots(part)
        elif isinstance(part, Sentence) and part.template.startswith("Take {}"):
            self._take_values([formula.text for formula in part.formulas])
        elif isinstance(part, Sentence) and "the modulus {}" in part.template:
            self._take_polar_form(*(formula.text for formula in part.formulas))
        elif isinstance(part, Heading) and part.text == "The case {}":
            condition = part.formulas[0].text.split(", ")[-1]
            if match := re.fullmatch(r"(.*([ab])\^.*) = 0", condition):  # any root must do
                self.names[match[2]] = self._roots(match[1], match[2])[-1]

    def _equation(self, sides):
        texts = [" ".join(map(self._text, side)) for side in sides]
        first = texts[0]
        if set(re.findall(r"D_\d+", texts[-1])) - self.names.keys() - {first}:
            self.later.append((first, texts.pop()))  # its minors are yet to come
        if match := re.fullmatch(r"(L(_\d+)?) (U(_\d+)?)", texts[1] if texts[1:] else ""):
            self.names |= dict(zip(match.group(1, 3), map(self.matrix, sides[2]), strict=True))
        if NAME.fullmatch(first):
            key = first.replace("^-1", "_inv")
            if key not in self.names:
                assert key not in self.fixed
                self.names[key] = self.value(texts[1])
        if first == "A":
            units = np.matrix(np.eye(len(self.names["A"]), dtype=int), object)
            self.names |= {"I": units} | {f"e_{j + 1}": e.T for j, e in enumerate(units)}
        values = list(map(self.value, texts))
        for value in values[1:]:
            self._agree(value, values[0])
        if match := re.fullmatch(r"J(_\d+)", first):
            self._agree(self.value(f"A P{match[1]}"), self.value(f"P{match[1]} {first}"))
        if re.fullmatch(r"[uy]_\d+", first):  # it is in the kernel of the last square matrix
            self._agree(self.square * values[0], 0)
        elif np.shape(values[0]) == self.names["A"].shape:
            self.square = values[0]

    def _text(self, term):
        if not isinstance(term, Grid):
            return term.text
        key = f"grid{len(self.names)}"
        self.names[key] = self.matrix(term)
        return f"det({key})" if term.kind == "determinant" else key

    def matrix(self, grid):
        rows = [[self.value(entry.text) for entry in row] for row in grid.rows]
        if np.ndim(rows[0][0]):
            return np.hstack(rows[0])
        return np.matrix(rows, object).T if grid.kind == "vector" else np.matrix(rows, object)

    def value(self, text, **more):
        return eval(compiled(text), self.fixed, self.names | more if more else self.names)

    def _reduction(self, reduction):
        M = self.matrix(reduction.start)
        for operations, result in reduction.steps:
            for operation in operations:
                lines = M if operation.text.split("-> ")[1][0] == "R" else M.T
                source, target = re.split(" <?-> ", operation.text)
                j = int(target[2:]) - 1
                if "<->" in operation.text:
                    i = int(source[2:]) - 1
                    lines[[i, j]] = lines[[j, i]]
                else:
                    assert target in source
                    named = {f"{target[0]}_{i + 1}": line for i, line in enumerate(lines)}
                    lines[j] = self.value(source, **named)
            self._agree(M, self.matrix(result))

    def _roots(self, poly, letter):
        if not self.field:
            return self.value(poly, **{letter: np.polynomial.Polynomial([0, 1])}).roots()
        x = fq_default_poly_ctx(self.field).gen()
        return [root for root, _ in self.value(poly, **{letter: x}).roots()]

    def _name_roots(self, sentence):
        poly, *others, rule = (formula.text for formula in sentence.formulas)
        roots = self._roots(poly, "x")
        self.names |= zip(others if len(roots) > 2 else others[:1], roots, strict=False)
        self._agree(*map(self.value, rule.split(" = ")))
        self.roots += list(roots)

    def _take_values(self, formulas):
        """Give each name that has six digits the part of a root that they round."""
        parts = [part for root in self.roots for part in (root.real, root.imag)]
        for name, digits in (text.split(" ~ ") for text in formulas if " ~ " in text):
            self.names[name] = min(parts, key=lambda part: abs(part - float(digits)))
            assert np.isclose(self.names[name], float(digits), rtol=1e-5)

    def _take_polar_form(self, modulus, angle, *rules):
        x, y = (complex(self.value(rule.split(" = ")[1])) for rule in rules)
        self.names[modulus] = np.sqrt(x * x + y * y)
        self.names[angle] = np.log((x + 1j * y) / self.names[modulus]) / 1j
        for rule in rules:
            self._agree(*map(self.value, rule.split(" = ")))

    def _agree(self, value, other):
        self.checks += 1
        assert np.shape(value) == np.shape(other) or not (np.ndim(value) and np.ndim(other))
        difference = np.ravel(value - other)
        if self.field:
            assert all((self.field.zero() + entry).is_zero() for entry in difference)
        else:
            size = 1 + np.abs(np.ravel(value).astype(complex)).max()
            assert np.abs(difference.astype(complex)).max() < 1e-7 * size
