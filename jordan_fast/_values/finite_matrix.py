"""SymPy matrices that stay in a finite field.

SymPy's own compute over Q: the rank of [[1, 1], [1, -1]] would be 2 modulo 2. So each field gets
a subclass, whose entries are always reduced: integers from 0 to p - 1, or polynomials in the
generator. Its methods are of three kinds. Those that only move entries about are SymPy's. Linear
algebra is done in the field. All the others, also any that a later SymPy adds, are refused.

This module imports SymPy.
"""

from __future__ import annotations

import inspect
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, wraps
from typing import ClassVar, NoReturn, SupportsIndex

import numpy as np
import sympy
from numpy.typing import DTypeLike
from sympy.matrices.exceptions import NonInvertibleMatrixError
from sympy.polys.matrices import DomainMatrix

from jordan_fast import InputError
from jordan_fast._domains.finite.galois import FiniteField
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._engine import driver
from jordan_fast._forms import powers
from jordan_fast._input.reading import PLAIN
from jordan_fast._input.several import common_dense_matrices
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.dense import is_matrix
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix
from jordan_fast._notation.sympy_trees import integers_in_sympy, matrix_to_sympy, to_sympy
from jordan_fast._operators.choice import operator_of
from jordan_fast._values.callers import is_for_a_product_in_pandas
from jordan_fast._values.residue_polynomial import PurePoly
from jordan_fast._values.wrapping import handed_out

_WAY_OUT = "for the plain entries, which forget the field, use sympy.Matrix(M)"
# These move, select or compare entries, or combine them by sums and products into a new matrix.
_INHERITED = """
    C H T adjoint applyfunc atoms col col_insert col_join cols companion conjugate
    connected_components copy cross diag diagonal doit elementary_col_op elementary_row_op
    expand extract eye flat free_symbols from_dok get_diag_blocks has hstack is_diagonal is_echelon
    is_lower is_lower_hessenberg is_square is_symbolic is_symmetric is_upper is_upper_hessenberg
    is_Identity is_zero_matrix iter_items iter_values jordan_block key2bounds key2ij kind
    lower_triangular minor minor_submatrix multiply_elementwise one ones permute permute_cols
    permute_rows print_nonzero refine replace reshape rot90 row row_insert row_join rows shape
    simplify strongly_connected_components subs table todod todok tolist transpose upper_triangular
    values vec vech vstack xreplace zero zeros
""".split()  # noqa: SIM905
_IN_PLACE = """
    col_del col_op col_swap copyin_list copyin_matrix fill row_add row_del row_mult row_op row_swap
    zip_row_op
""".split()  # noqa: SIM905


def matrix_over(field: FiniteField | int, matrix: sympy.MatrixBase) -> sympy.Matrix:
    """Return a SymPy matrix's entries in a finite field, or in that of a prime."""
    kind = _class_for(prime_field(field) if isinstance(field, int) else field, sympy.Matrix)
    return kind(matrix.rows, matrix.cols, matrix.flat())


def finite_matrix(field: Field, matrix: Matrix) -> sympy.Matrix:
    """Return one of the core's matrices over a finite field as a SymPy matrix."""
    return _class_for(field, sympy.Matrix)._of_reduced(matrix_to_sympy(matrix)._rep)


class _Finite(sympy.MatrixBase):  # type: ignore[misc]
    """What the mutable and the immutable class of every field have in common."""

    __slots__ = ()
    _finite_field: ClassVar[FiniteField]  # our readers look for this
    # SymPy asks the operand with the higher priority, and gives a result its class.
    _op_priority = sympy.ImmutableMatrix._op_priority + 1
    _class_priority = sympy.ImmutableMatrix._class_priority + 1

    # Entries

    @classmethod
    def _fromrep(cls, rep: DomainMatrix) -> sympy.MatrixBase:
        """Reduce the entries. SymPy builds every matrix through this method."""
        if rep.domain.is_ZZ:
            p = cls._finite_field.characteristic
            return cls._of_reduced(rep.applyfunc(lambda entry: entry % p))
        _, (matrix,) = cls._read(sympy.Matrix._fromrep(rep))
        return cls._of_reduced(matrix_to_sympy(matrix)._rep)

    @classmethod
    def _of_reduced(cls, rep: DomainMatrix) -> sympy.MatrixBase:
        return super()._fromrep(rep)

    @classmethod
    def _read(cls, *operands: object) -> tuple[Field, list[Matrix]]:
        """Read matrices of any kind into this field, or a larger one that they bring."""
        names = cls._finite_field.generator_names(())
        for operand in operands:
            if not isinstance(operand, sympy.MatrixBase) or integers_in_sympy(operand) is not None:
                continue
            for symbol in operand.free_symbols:
                if str(symbol) not in names:
                    raise InputError(
                        f"the symbol {symbol} is not in {cls._finite_field}; {_WAY_OUT}"
                    )
        sources = {f"operand {k + 1}": operand for k, operand in enumerate(operands)}
        field, (_, *matrices) = common_dense_matrices({"": cls.zeros(0, 0), **sources}, PLAIN)
        return field, matrices

    @property
    def _exact(self) -> Matrix:
        return self._read(self)[1][0]

    def _like(self, matrix: Matrix) -> sympy.MatrixBase:
        return self._of_reduced(matrix_to_sympy(matrix)._rep)

    def _require_square(self) -> None:
        if not self.is_square:
            raise sympy.NonSquareMatrixError(f"the matrix is {self.rows} x {self.cols}")

    def as_mutable(self) -> sympy.MatrixBase:
        return _class_for(self._finite_field, sympy.Matrix)._of_reduced(self._rep.copy())

    def as_immutable(self) -> sympy.MatrixBase:
        return _class_for(self._finite_field, sympy.ImmutableMatrix)._of_reduced(self._rep.copy())

    def evalf(self, *_: object, **__: object) -> sympy.MatrixBase:
        """Return a copy, since a rounded residue would be another residue."""
        return self.copy()

    n = evalf

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[object, ...]:
        if isinstance(self, sympy.ImmutableMatrix):
            return sympy.sympify, (self.as_mutable(),)
        return matrix_over, (self._finite_field, sympy.Matrix(self))

    def __setitem__(self, key: object, value: object) -> None:
        is_one = not _dimensions(value)
        field, (matrix,) = self._read(_as_matrix(value))
        if field != self._finite_field:
            raise InputError(
                f"the value is in {field}, and the matrix is over {self._finite_field}"
            )
        entries = matrix_to_sympy(matrix)
        super().__setitem__(key, entries[0] if is_one else entries)

    # Operators

    def __eq__(self, other: object) -> bool:
        if _dimensions(other) != 2:
            return False
        try:
            _, (first, second) = self._read(self, other)
        except InputError:  # it is over no field that ours meets
            return False
        return _shape(first) == _shape(second) and first == second

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _combined(
        self, operation: Callable[[Matrix, Matrix], Matrix], left: object, right: object
    ) -> sympy.MatrixBase:
        if not (_dimensions(left) and _dimensions(right)):
            raise TypeError("a matrix and a number have no sum or matrix product; use `*` to scale")
        is_product = operation is exact.product
        field, (A, B) = self._read(_as_matrix(left, is_row=is_product), _as_matrix(right))
        if A.ncols() != B.nrows() if is_product else _shape(A) != _shape(B):
            raise sympy.ShapeError(f"the shapes {_shape(A)} and {_shape(B)} do not fit")
        return finite_matrix(field, operation(A, B))

    def _scaled(self, number: object, exponent: int) -> sympy.MatrixBase:
        field, (matrix, factor) = self._read(self, _as_matrix(number))
        if exponent < 0 and factor[0, 0] == 0:
            raise ZeroDivisionError(f"{number} is zero in {field}")
        return finite_matrix(field, scaled(matrix, factor[0, 0] ** exponent))

    def __add__(self, other: object) -> sympy.MatrixBase:
        return self._combined(operator.add, self, other)

    def __sub__(self, other: object) -> sympy.MatrixBase:
        return self._combined(operator.sub, self, other)

    def __rsub__(self, other: object) -> sympy.MatrixBase:
        return self._combined(operator.sub, other, self)

    def __matmul__(self, other: object) -> sympy.MatrixBase:
        return self._combined(exact.product, self, other)

    def __rmatmul__(self, other: object) -> sympy.MatrixBase:
        return self._combined(exact.product, other, self)

    def multiply(self, other: object, dotprodsimp: object = None) -> sympy.MatrixBase:
        return self @ other if _dimensions(other) else self._scaled(other, 1)

    def rmultiply(self, other: object, dotprodsimp: object = None) -> sympy.MatrixBase:
        return self.__rmatmul__(other) if _dimensions(other) else self._scaled(other, 1)

    def __truediv__(self, other: object) -> sympy.MatrixBase:
        if _dimensions(other):
            raise TypeError("a matrix is divided only by a number; multiply by the inverse")
        return self._scaled(other, -1)

    def pow(self, exp: SupportsIndex, method: object = None) -> sympy.MatrixBase:
        if not isinstance(exp, SupportsIndex):
            raise TypeError(
                f"a power over {self._finite_field} needs a whole exponent, not {exp}; for its "
                "roots, use matrix_roots"
            )
        self._require_square()
        try:
            return self._like(powers.power(self._finite_field, self._exact, operator.index(exp)))
        except ZeroDivisionError:
            raise NonInvertibleMatrixError(
                f"the matrix is singular over {self._finite_field}"
            ) from None

    add = __radd__ = __add__
    __mul__, __rmul__, __pow__, _eval_power = multiply, rmultiply, pow, pow

    def __abs__(self) -> NoReturn:
        raise _refusal(self._finite_field, "abs")

    def equals(self, other: object, failing_expression: bool = False) -> bool:
        return self == other

    def dot(self, b: object) -> sympy.Expr:
        field, (vector,) = self._read(_as_matrix(b))
        if 1 not in self.shape or 1 not in _shape(vector):
            raise sympy.ShapeError("a dot product needs two vectors")
        return (self.vec().T @ finite_matrix(field, vector).vec())[0]

    def is_anti_symmetric(self, simplify: object = True) -> bool:
        is_hollow = self.is_square and not any(self[i, i] for i in range(self.rows))
        return bool(is_hollow and (self + self.T).is_zero_matrix)

    # Linear algebra. SymPy's options choose a method or a test of zero, and so change nothing here.

    def trace(self) -> sympy.Expr:
        self._require_square()
        matrix = self._exact
        return to_sympy(sum((matrix[i, i] for i in range(self.rows)), self._finite_field(0)))

    def det(self, *_: object, **__: object) -> sympy.Expr:
        self._require_square()
        return to_sympy(exact.determinant(self._exact)) if self.rows else sympy.S.One

    def inv(self, *_: object, **__: object) -> sympy.MatrixBase:
        return self**-1

    _eval_trace, _eval_determinant, _eval_inverse = trace, det, inv

    def inv_mod(self, m: int) -> sympy.MatrixBase:
        is_ours = m == self._finite_field.characteristic
        return self.inv() if is_ours else sympy.Matrix(self).inv_mod(m)

    def rank(self, *_: object, **__: object) -> int:
        return exact.echelon(self._exact)[1]

    def rref(self, *_: object, pivots: bool = True, **__: object) -> object:
        echelon, columns = self._echelon()
        return (echelon, columns) if pivots else echelon

    def _echelon(self) -> tuple[sympy.MatrixBase, tuple[int, ...]]:
        """Return the reduced row echelon form, and the columns of its pivots."""
        echelon, rank = exact.echelon(self._exact)
        rows = echelon.tolist()[:rank]
        return self._like(echelon), tuple([x == 0 for x in row].index(False) for row in rows)

    def nullspace(self, *_: object, **__: object) -> list[sympy.MatrixBase]:
        """Return one column for each free variable, which is 1 in it, as SymPy does."""
        echelon, pivots = self._echelon()
        basis = []
        for free in sorted(set(range(self.cols)) - set(pivots)):
            entries = {free: 1} | {pivot: -echelon[i, free] for i, pivot in enumerate(pivots)}
            basis.append(self._new([entries.get(j, 0) for j in range(self.cols)]))
        return basis

    def columnspace(self, *_: object, **__: object) -> list[sympy.MatrixBase]:
        return [self.col(j) for j in self._echelon()[1]]

    def rowspace(self, *_: object, **__: object) -> list[sympy.MatrixBase]:
        echelon, pivots = self._echelon()
        return [echelon.row(i) for i in range(len(pivots))]

    def solve(self, rhs: object, *_: object, **__: object) -> sympy.MatrixBase:
        """Return X with `self * X == rhs`, for an invertible matrix."""
        return self.inv() @ rhs

    LUsolve = solve

    def charpoly(self, x: sympy.Symbol | str = "lambda", **_: object) -> sympy.PurePoly:
        self._require_square()
        field, variable = self._finite_field, sympy.Symbol(x) if isinstance(x, str) else x
        if str(variable) in field.generator_names(()):
            raise InputError(f"{variable} names an element of {field}; choose another variable")
        chains = driver.structure(operator_of(field, self._exact))
        polynomial = field.product_of_powers((chain.factor, chain.size) for chain in chains)
        coefficients = sympy.Tuple(*map(to_sympy, reversed(polynomial.coeffs())))
        domain = sympy.GF(field.characteristic, symmetric=False)
        if coefficients.free_symbols:
            domain = domain[tuple(coefficients.free_symbols)]
        return PurePoly(list(coefficients), variable, domain=domain)

    # NumPy, which treats these as it treats our own matrices

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        if is_for_a_product_in_pandas():
            return np.asarray(handed_out(self._exact), dtype)
        return np.asarray(sympy.Matrix(self), dtype or object)

    def __array_function__(
        self,
        function: Callable[..., object],
        types: Iterable[type],
        arguments: Sequence[object],
        keywords: Mapping[str, object],
    ) -> object:
        return _called_with_ours(function, arguments, keywords)

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *operands: object, **keywords: object
    ) -> object:
        return _called_with_ours(getattr(ufunc, method), operands, keywords)


def _shape(matrix: Matrix) -> tuple[int, int]:
    return matrix.nrows(), matrix.ncols()


def _dimensions(operand: object) -> int:
    """Return 0 for a number, 1 for a vector and 2 for a matrix."""
    if isinstance(operand, list | tuple):
        return 1 + _dimensions(operand[0]) if operand else 1
    return 2 if is_matrix(operand) else len(getattr(operand, "shape", ()))


def _as_matrix(operand: object, is_row: bool = False) -> object:
    """Return a number as a matrix of one entry, and a vector as a column or a row."""
    if _dimensions(operand) > 1:
        return operand
    if isinstance(operand, sympy.Expr):
        return sympy.Matrix([operand])
    entries = list(operand) if _dimensions(operand) and isinstance(operand, Iterable) else [operand]
    return [entries] if is_row else [[entry] for entry in entries]


def _called_with_ours(
    function: Callable[..., object], arguments: Sequence[object], keywords: Mapping[str, object]
) -> object:
    """Call NumPy with one of our own matrices in place of each of these."""
    copies: list[tuple[_Finite, object]] = []

    def converted(value: object) -> object:
        if type(value) is list or type(value) is tuple:
            return type(value)(map(converted, value))
        if not isinstance(value, _Finite):
            return value
        copies.append((value, handed_out(value._exact)))
        return copies[-1][1]

    options = {name: converted(value) for name, value in keywords.items()}
    result = function(*map(converted, arguments), **options)
    if any(original != copy for original, copy in copies):
        raise TypeError("NumPy cannot write into a SymPy matrix; assign to its entries")
    return result


def _refusal(field: Field, name: str) -> TypeError:
    return TypeError(
        f"SymPy's {name} would not compute in {field}. Pass the matrix to jordan_fast's functions, "
        f"such as jordan_form; or, {_WAY_OUT}"
    )


def _refused(field: Field, name: str, is_property: bool) -> object:
    def method(*_: object, **__: object) -> NoReturn:
        raise _refusal(field, name)

    return property(method) if is_property else method


def _in_one_field(field: Field, method: Callable[..., object]) -> Callable[..., object]:
    """Wrap a method of SymPy, which would take another field's entries for integers."""

    @wraps(method)
    def checked(*arguments: object, **keywords: object) -> object:
        for operand in (*arguments, *keywords.values()):
            if isinstance(operand, _Finite) and operand._finite_field != field:
                raise InputError(f"the matrices are over {field} and {operand._finite_field}")
        return method(*arguments, **keywords)

    return checked


def _reducing(method: Callable[..., object]) -> Callable[..., object]:
    """Wrap a method of SymPy that writes to a matrix. If it fails, nothing is written."""

    @wraps(method)
    def write(self: _Finite, *arguments: object, **keywords: object) -> None:
        plain = sympy.Matrix(self)
        method(plain, *arguments, **keywords)
        self._rep, (self.rows, self.cols) = self._fromrep(plain._rep)._rep, plain.shape

    return write


@cache
def _class_for(field: Field, base: type[sympy.MatrixBase]) -> type[_Finite]:
    """Return a field's subclass of `sympy.Matrix`, or of `sympy.ImmutableMatrix`."""
    members: dict[str, object] = {"_finite_field": field, "__hash__": base.__hash__}
    for name in dir(base):
        member = inspect.getattr_static(base, name)
        is_matrix_method = hasattr(sympy.Matrix, name)  # and not what every SymPy expression has
        if name.startswith("_") or name in vars(_Finite) or not is_matrix_method:
            continue
        if name in _IN_PLACE and base is sympy.Matrix:
            members[name] = _in_one_field(field, _reducing(member))
        elif name in _INHERITED:
            if inspect.isfunction(member):
                members[name] = _in_one_field(field, member)
        elif isinstance(member, property | classmethod) or callable(member):
            members[name] = _refused(field, name, isinstance(member, property))
    return type(
        "Matrix" if base is sympy.Matrix else "ImmutableFiniteMatrix", (_Finite, base), members
    )
