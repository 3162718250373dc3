"""Expression trees as plain text, for messages and for `repr`.

`TextWriter` decides where signs, brackets and fraction bars go. Other notations subclass it, and
replace only `times`, `leaf`, `group`, `call`, `fraction` and `raised`.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from jordan_fast._expressions.tree import HALF, Node, number, polynomial_node, power


class TextWriter:
    """This writes a tree in the syntax that our parser, and SymPy's, read back."""

    def write(self, node: Node) -> str:
        if node.op == "add":
            return self._sum(node.args)
        if node.op in ("mul", "number") or _is_divisor(node):
            return self._product(node.args if node.op == "mul" else (node,))
        if node.op == "pow":
            return self._power(*node.args)
        if node.op == "root":
            return self.call("root", f"{self.write(polynomial_node(node.args[0]))}, {node.args[1]}")
        if node.op == "branch":
            coefficients, index, variable = node.args
            polynomial = polynomial_node(coefficients.args, variable)
            return self.call("root", f"{self.write(polynomial)}, {index}")
        if node.op == "discriminant":
            return self.call(node.op, self.write(polynomial_node(node.args[0].args, node.args[1])))
        if node.op == "call":
            return self.call(node.args[0], self.write(node.args[1]))
        if node.op in _CALLS:
            return self.call(node.op, self.write(node.args[0]))
        return self.leaf(node)

    def _sum(self, terms: Sequence[Node]) -> str:
        first, *others = map(self.write, terms)
        return first + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in others)

    def _product(self, factors: Sequence[Node]) -> str:
        """Return a product as a signed fraction, with its negative powers below the bar."""
        coefficient = fmpq(1)
        if factors[0].op == "number":
            coefficient, factors = factors[0].args[0], factors[1:]
        top = [self._factor(f) for f in factors if not _is_divisor(f)]
        if abs(coefficient.p) != 1 or not top:
            top.insert(0, str(abs(coefficient.p)))
        bottom = [self._divisor(*f.args) for f in factors if _is_divisor(f)]
        if coefficient.q != 1:
            bottom.insert(0, str(coefficient.q))
        text = self.fraction(top, bottom) if bottom else self.times.join(top)
        return f"-{text}" if coefficient < 0 else text

    def _divisor(self, base: Node, exponent: Node) -> str:
        """Return what stands below the bar for a negative power."""
        divisor = power(base, -exponent.args[0])
        text = self._factor(divisor)
        is_product = divisor.op in ("mul", "number") or _is_divisor(divisor)
        return self.group(text) if is_product and not text.isdigit() else text

    def _factor(self, node: Node) -> str:
        return self.group(self.write(node)) if node.op == "add" else self.write(node)

    def _power(self, base: Node, exponent: Node) -> str:
        text = self.write(base)
        if exponent == number(HALF):
            return self.call("sqrt", text)
        if base.op in ("add", "mul", "pow") or (base.op == "number" and not text.isdigit()):
            text = self.group(text)
        return self.raised(text, self.write(exponent))

    times = "*"

    def leaf(self, node: Node) -> str:
        return str(node.args[0]) if node.op == "name" else node.op

    def group(self, text: str) -> str:
        return f"({text})"

    def call(self, function: str, argument: str) -> str:
        return f"{function}({argument})"

    def fraction(self, top: list[str], bottom: list[str]) -> str:
        below = self.times.join(bottom)
        return f"{self.times.join(top)}/{self.group(below) if bottom[1:] else below}"

    def raised(self, base: str, exponent: str) -> str:
        return f"{base}^{exponent if exponent.isdigit() else self.group(exponent)}"


def _is_divisor(node: Node) -> bool:
    return node.op == "pow" and node.args[1].op == "number" and bool(node.args[1].args[0] < 0)


_CALLS = ("exp", "cos", "sin", "tan", "re", "im")
to_text = TextWriter().write
