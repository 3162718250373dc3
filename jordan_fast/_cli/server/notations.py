"""The two ways to write a number in a response: as text that we read back, and as a float."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NoReturn, Protocol, SupportsComplex, SupportsFloat

from flint import fmpq

import jordan_fast as jf
from jordan_fast import InputError, LimitError
from jordan_fast._cli.server.parameters import parameter_names, portable
from jordan_fast._domains.finite.galois import FiniteField, GaloisField, standard_field
from jordan_fast._expressions import balls, tree
from jordan_fast._expressions.writing import to_text
from jordan_fast._input import finite
from jordan_fast._input.containers import exact_matrix
from jordan_fast._input.expressions import parse
from jordan_fast._input.reading import Reading
from jordan_fast._input.several import common_dense_matrices, named_family
from jordan_fast._linalg.types import Scalar
from jordan_fast._notation.sympy_trees import load_sympy, sympy_to_node
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.float_range import SMALLEST, warn_of_underflow
from jordan_fast._runtime.imports import if_imported
from jordan_fast._runtime.limits import MAX_FIELD_DEGREE
from jordan_fast._runtime.time_limits import checkpoint
from jordan_fast._values.wrapping import handed_out

if TYPE_CHECKING:
    from sympy import Expr


class Notation(Protocol):
    def number(self, value: object) -> object:
        """Return an entry or an eigenvalue as it stands in a response."""

    def finished(self, written: object) -> object:
        """Return the final JSON of a result, once all its numbers have been written."""


class Floats:
    """Numbers, or pairs [re, im] for all the entries of a result if any of them is complex.

    The numbers in its blocks are pairs then too, or if any of those is complex, as in a real form.
    """

    def number(self, value: object) -> complex:
        if isinstance(value, float | complex):  # from `numeric`, so its text would be no better
            return _finite(value)
        try:
            rounded = _rounded(value)
        except OverflowError:
            raise too_large_for_a_float() from None
        if not cmath.isfinite(rounded):
            raise too_large_for_a_float()
        return rounded

    def finished(self, written: object) -> object:
        if not isinstance(written, dict):
            return _as_json(written, _has_complex(written))
        in_matrices = _has_complex([value for key, value in written.items() if key != "blocks"])
        in_blocks = in_matrices or _has_complex(written.get("blocks"))
        return {
            key: _as_json(value, in_blocks if key == "blocks" else in_matrices)
            for key, value in written.items()
        }


def too_large_for_a_float() -> InputError:
    return InputError('a number in the result is too large for a float; ask for "text"')


def _has_complex(written: object) -> bool:
    if isinstance(written, complex):
        return written.imag != 0
    checkpoint()
    if isinstance(written, dict):
        return any(map(_has_complex, written.values()))
    return isinstance(written, list) and any(map(_has_complex, written))


def _as_json(written: object, as_pairs: bool) -> object:
    if isinstance(written, complex):
        return [written.real, written.imag] if as_pairs else written.real
    checkpoint()
    if isinstance(written, dict):
        return {key: _as_json(value, as_pairs) for key, value in written.items()}
    return [_as_json(item, as_pairs) for item in written] if isinstance(written, list) else written


def _rounded(value: object) -> complex:
    if isinstance(value, fmpq):
        return complex(value if isinstance(value, jf.Scalar) else handed_out(value))
    if (expression := _as_closed_form(value)) is not None:
        node = closed_form_tree(expression)
        ball = balls.sharpened(lambda bits: balls.enclose(node, {}, bits), 64)
        if ball.abs_upper() < SMALLEST and not ball.contains(0):
            warn_of_underflow()
        return balls.to_complex(ball)
    assert isinstance(value, SupportsComplex | SupportsFloat)
    return complex(value)


class Text:
    """Strings that we read back as the same numbers, under `options`.

    `arguments` are those of the call, and `eigenvalues` those that the result's matrices hold.
    """

    def __init__(self, arguments: Mapping[str, object], eigenvalues: Iterable[object]) -> None:
        self._arguments = arguments
        self._embedding: _Embedding | None = None
        self.options: dict[str, object] = {}
        if "parameters" in arguments:
            self.options["parameters"] = parameter_names(arguments["parameters"])
        for name in ("modulus", "field"):
            if isinstance(order := arguments.get(name), int):
                self.options = {name: portable(order)}
                self._base = finite.given_field(order)
        outside = [value for value in eigenvalues if isinstance(value, jf.FiniteFieldElement)]
        if outside:
            self._embedding = _Embedding(self._base, outside)
            larger = self._embedding.field
            self.options = {"field": portable(larger.characteristic**larger.degree)}

    def number(self, value: object) -> str:
        if self._embedding is not None:
            return to_text(tree.node_of(self._embedding.image(value)))
        if isinstance(value, float | complex):
            self.options["floats"] = "decimal"
            return _float_text(value)
        expression = _as_closed_form(value)
        return str(value) if expression is None else to_text(closed_form_tree(expression))

    def finished(self, written: object) -> object:
        return written

    def input_to_rewrite(self) -> dict[str, object]:
        """Return the call's matrices, if their z is not the z of the larger field."""
        if self._embedding is None or self._base.degree == 1:
            return {}
        reading = Reading(floats=self._arguments.get("floats"), field=self._arguments["field"])
        given = dict(self._arguments)
        if "B" in given:  # a pencil's result has an A and a B of its own
            given = {"pencil": [given["A"], given["B"]]}
        for name in ("pencil", "matrices", "terms"):
            if isinstance(matrices := given.get(name), list):
                return {name: common_dense_matrices(named_family(name, matrices), reading)[1]}
        return {"A": exact_matrix(given["A"], reading).exact}


def _finite(value: complex) -> complex:
    if not cmath.isfinite(value):
        raise InputError(
            'a number in the result is too large for a float; ask for a closed form, as "text" '
            "from expm, matrix_power or matrix_function"
        )
    return complex(value)


def _float_text(value: complex) -> str:
    value = _finite(value)
    return repr(value.real) if value.imag == 0 else f"{value.real!r}{value.imag:+}*I"


class _Embedding:
    """One finite field that holds the entries' field and the field of every eigenvalue.

    Each eigenvalue is printed in a root z of its own factor, so two texts with z in them may mean
    different things. Here they all become polynomials in the one z that `field=` names.
    """

    def __init__(self, base: FiniteField, eigenvalues: list[jf.FiniteFieldElement]) -> None:
        degree = base.degree * math.lcm(*(value.modulus.degree() for value in eigenvalues))
        if degree > MAX_FIELD_DEGREE:
            raise LimitError(
                f"as text, the eigenvalues need a field of degree {degree:,} over GF(p), and the "
                f'limit is {MAX_FIELD_DEGREE}; ask for "saved", or for rational_jordan_form'
            )
        self.field = standard_field(base.characteristic, degree)
        self._base_names: dict[str, Scalar] = {}
        if isinstance(base, GaloisField):
            self._base_names["z"] = self.field(base.generator)
        self._images: dict[str, Scalar] = {}  # of the base field's elements, by their text
        self._roots: dict[str, Scalar] = {}  # of the eigenvalues' moduli, by their text

    def image(self, value: object) -> Scalar:
        if not isinstance(value, jf.FiniteFieldElement):
            return self._image_of_text(str(value))
        modulus = value.modulus
        if (key := str(modulus)) not in self._roots:
            split = self.field.poly([self._image_of_text(str(c)) for c in modulus.coeffs()])
            linear, _ = self.field.in_block_order(self.field.irreducible_factors(split))[0]
            self._roots[key] = -linear[0]  # any root will do
        root = self._roots[key]
        image: Scalar = self.field(0)
        for coefficient in reversed(value.coeffs()):  # Horner's rule
            image = image * root + self._image_of_text(str(coefficient))
        return image

    def _image_of_text(self, text: str) -> Scalar:
        if text not in self._images:
            node = parse(text, None, names={name: tree.name(name) for name in self._base_names})
            self._images[text] = finite.evaluate(node, self.field, self._base_names)
        return self._images[text]


def _as_closed_form(value: object) -> Expr | None:
    sympy = if_imported("sympy")
    return value if sympy is not None and isinstance(value, sympy.Expr) else None


def closed_form_tree(expression: Expr) -> tree.Node:
    """Return the tree of an entry of a closed form, with each sum over roots written out."""
    sympy = load_sympy()
    checkpoint()
    try:
        written_out = expression.replace(lambda part: isinstance(part, sympy.RootSum), _terms)
        return sympy_to_node(written_out, _no_float)
    except LimitError:
        raise
    except InputError:
        raise InputError(
            f"{excerpt(str(expression))} has a function that we do not read back; "
            'ask for "saved", which is written for SymPy'
        ) from None


def _no_float(number: Expr) -> NoReturn:
    raise InputError(f"{number} is not exact")


def _terms(total: Expr) -> Expr:
    """Return a RootSum as the sum of its terms."""
    from jordan_fast._notation.unevaluated import IndexedRoot  # it imports SymPy

    sympy, polynomial = load_sympy(), total.poly
    if polynomial.domain.is_ZZ or polynomial.domain.is_QQ:
        roots = polynomial.all_roots(radicals=False)
    else:
        lower = polynomial.monic().all_coeffs()[:0:-1]
        roots = [IndexedRoot(index, *lower) for index in range(len(lower))]
    return sympy.Add(*map(total.fun, roots))
