"""What is derived from a proved form is checked by its defining equations.

No prime can be unlucky here, and there is no other candidate to try. So a check that fails is a
fault, and its caller runs it inside `must_hold`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from jordan_fast import ProofError
from jordan_fast._domains.finite.prime import PrimeField
from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._expressions import roots
from jordan_fast._expressions.precise import acb_mat, precision
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import power_sums, scaled
from jordan_fast._linalg.chains import Chain, block_matrix
from jordan_fast._linalg.field import CoordinateField, Field, Piece
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.subspaces import is_zero
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._proof.audit import random_rows
from jordan_fast._proof.factors import divides
from jordan_fast._proof.freivalds import random_prime
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import checkpoint

_BALL_BITS = 40  # to which a check in balls must be sharp
_EXACT_DEGREE = 8  # of f. Above it, f(S) swells over Q, and is taken modulo a random prime


@contextmanager
def must_hold() -> Iterator[None]:
    """Turn a refutation into the ProofError that tells the user of a fault."""
    try:
        yield
    except Refuted as refutation:
        raise ProofError.of_a_fault(str(refutation)) from None


def check_inverse(field: Field, basis: Matrix, inverse: Matrix) -> None:
    """Check an inverse on random rows, since the whole product would be slow."""
    probe = random_rows(field, basis.nrows())
    if basis.nrows() and exact.product(probe, basis, inverse) != probe:
        raise Refuted("the inverse of P is wrong")


class ColumnSums:
    """Random sums of the rows of a matrix M, by which its columns can be recognized.

    A kernel copies some columns of a proved P, and no equation is checked after that. So each
    copy must have the same sums. Formulas are copied by no kernel, and are not checked.
    """

    def __init__(self, field: Field, matrix: Matrix) -> None:
        self._field, self._probe = field, random_rows(field, matrix.nrows())
        self._is_checked = isinstance(field, CoordinateField)
        self._sums = exact.product(self._probe, matrix).tolist() if self._is_checked else []

    def check_copy(self, span: range, copy: Matrix) -> None:
        """Raise Refuted unless a matrix holds these columns of M."""
        if self._is_checked and exact.product(self._probe, copy) != self._of(span):
            raise Refuted("some columns of P were copied wrongly")

    def check_product(self, blocks: Sequence[Piece], product: Matrix) -> None:
        """Raise Refuted unless a matrix is M times the diagonal blocks, which cover all columns."""
        if not self._is_checked:
            return
        sums = exact.product(self._probe, product).tolist()
        for block, _, columns in blocks:
            expected = exact.product(self._of(columns), block).tolist()
            if [[row[j] for j in columns] for row in sums] != expected:
                raise Refuted("P was multiplied by its blocks wrongly")

    def _of(self, columns: Sequence[int]) -> Matrix:
        entries = [row[j] for row in self._sums for j in columns]
        return self._field.matrix(len(self._sums), len(columns), entries)


def check_nilpotent_part(matrix: Matrix, basis: Matrix, image: Matrix, nilpotent: Matrix) -> None:
    """Check that N commutes with A, and takes P to `image`, which is P times N's blocks."""
    if exact.product(nilpotent, matrix) != exact.product(matrix, nilpotent):
        raise Refuted("N does not commute with A")
    if exact.product(nilpotent, basis) != image:
        raise Refuted("N was carried to the standard basis wrongly")


def check_nilpotent_block(field: Field, chain: Chain, block: Matrix) -> None:
    """Check that a block N is nilpotent and J - N semisimple, for the block J of a chain of f.

    N must be known to commute with J. Then both are polynomials in J, which the chain's generator
    v tells apart. N is nilpotent if f divides its polynomial, so that N v has no top level. And
    S = J - N is semisimple if f(S) v = 0, since f is irreducible.
    """
    top_level = range(chain.length - chain.factor.degree(), chain.length)  # it starts with v
    if any(block[i, top_level[0]] != 0 for i in top_level):
        raise Refuted("N is not nilpotent")
    if chain.size == 1:  # N is zero, and f annihilates J
        return
    semisimple, lower = block_matrix(field, [chain]) - block, chain.factor.coeffs()[:-1]
    if field is QQ and len(lower) > _EXACT_DEGREE:
        field = PrimeField(random_prime())
        semisimple = field.matrix(chain.length, chain.length, [*map(field, semisimple.entries())])
        lower = list(map(field, lower))
    image = generator = field.matrix(chain.length, 1)
    generator[top_level[0], 0] = 1
    for coefficient in reversed(lower):
        image = exact.product(semisimple, image) + scaled(generator, coefficient)
    if not is_zero(image):
        raise Refuted("S is not semisimple")


def _shift(base: Field, size: int) -> Matrix:
    """Return the Jordan block of this size for the eigenvalue 0."""
    return block_matrix(base, [Chain(base.poly([0, 1]), size)])


def check_true_chain(base: Field, chain: Chain, change: FieldMatrix) -> None:
    """Check that the columns of `change` are a Jordan chain for the root t of the factor.

    They are coordinates in the rational chain, so `change` is (degree * size) x size.
    """
    image = change.__rmul__(block_matrix(base, [chain]))
    is_a_chain = image == change.times_generator() + change * _shift(base, chain.size)
    has_an_eigenvector = any(change[k, 0] for k in range(chain.factor.degree()))
    if not (is_a_chain and has_an_eigenvector):
        raise Refuted("a chain over an extension field is wrong")


def check_dual_rows(
    base: Field, chain: Chain, change: FieldMatrix, dual: FieldMatrix, scale: Scalar
) -> None:
    """Check that scale * dual are the rows of the inverse that go with the columns of `change`.

    They must be a left chain for t, and so vanish on the chains of every other root. `dual` is
    size x (degree * size).
    """
    image = dual * block_matrix(base, [chain])
    if image != dual.times_generator() + dual.__rmul__(_shift(base, chain.size)):
        raise Refuted("the rows of the inverse of P are no left chain")
    columns = change.transpose().tolist()
    for i, row in enumerate(dual.tolist()):
        checkpoint()
        for j, column in enumerate(columns):
            terms = (a * b for a, b in zip(row, column, strict=True) if a and b)
            if sum(terms, scale * 0) * scale != (1 if i == j else 0):
                raise Refuted("the inverse of P is wrong")


def check_components(
    field: Field, matrix: Matrix, parts: Sequence[tuple[Poly, Scalar, Sequence[Matrix]]]
) -> None:
    """Check each factor, root t and coefficients Z_m of the s^m e^(t s) / m! in exp(A s).

    The sum X(s) over all roots has X' = A X if (A - t) Z_m = Z_(m+1), and X(0) = I if the Z_0 add
    up to I. Then the Z_0 are the spectral projections, and the Z_m give every other f(A) too.
    """
    total = field.matrix(matrix.nrows(), matrix.nrows())
    for factor, root, components in parts:
        for component, following in zip(components, [*components[1:], components[0] * 0]):
            if _left_times(matrix, component, factor) != scaled(component, root) + following:
                raise Refuted("a closed form does not solve its differential equation")
        if factor.degree() == 1:
            total += components[0]
            continue
        # The sum over the conjugates of t puts the trace of t^k in the place of t^k.
        coefficients = FieldMatrix.of(components[0])._coefficients
        traces = power_sums(factor, len(coefficients))
        for coefficient, trace in zip(coefficients, traces, strict=True):
            total += scaled(coefficient, trace)
    if total != field.identity(matrix.nrows()):
        raise Refuted("a closed form is not the identity at 0")


def _left_times(matrix: Matrix, component: Matrix, factor: Poly) -> Matrix:
    """Return A times a matrix over the field of a root of the factor."""
    if factor.degree() == 1:
        return exact.product(matrix, component)
    return FieldMatrix.of(component).__rmul__(matrix)


Entries = Sequence[Sequence[Scalar]]


def check_real_block(probe: Entries, image: Entries, columns: Entries, block: Entries) -> None:
    """Check y A C = y C B in balls, for the entries of a real form as they are handed out."""
    _check_in_balls(
        lambda of: (of(image) * of(columns), of(probe) * of(columns) * of(block), of(columns)),
        "a block of the real form is wrong",
    )


def check_real_rows(rows: Entries, columns: Entries, identity: Entries) -> None:
    """Check in balls that rows of the real form's inverse pair with its columns as given."""
    _check_in_balls(
        lambda of: (of(rows) * of(columns), of(identity), of(identity)),
        "the inverse of the real form's P is wrong",
    )


Enclose = Callable[[Entries], acb_mat]


def _check_in_balls(
    sides: Callable[[Enclose], tuple[acb_mat, acb_mat, acb_mat]], failure: str
) -> None:
    """Raise Refuted unless two matrices of balls overlap, at a precision that makes that count.

    `sides` returns both, and a third whose largest entry the balls must be small beside.
    """
    for bits in roots.precisions():

        def enclose(rows: Entries, bits: int = bits) -> acb_mat:
            return acb_mat([[ball(entry, bits) for entry in row] for row in rows])

        with precision(bits):
            left, right, reference = sides(enclose)
            errors = (left - right).entries()
            if not all(error.contains(0) for error in errors):
                raise Refuted(failure)
            size = max(entry.abs_lower() for entry in reference.entries())
            if max(error.abs_upper() for error in errors) * 2**_BALL_BITS <= size:
                return


def check_idempotent_of_a_root(idempotent: Poly, factor: Poly, linear: Poly, size: int) -> None:
    """Check that a polynomial is 1 at one root of a factor and 0 at the others, to this order."""
    at_the_root = linear**size
    is_one_there = divides(at_the_root, idempotent - 1)
    is_zero_elsewhere = divides(factor**size, idempotent * at_the_root)
    if not (is_one_there and is_zero_elsewhere):
        raise Refuted("the projector of a root is not that root's alone")


def check_orthogonal_chains(gram: Matrix, owners: Sequence[int]) -> None:
    """Check that P^H P is zero between columns whose `owners`, their chains, differ."""
    for i, row in enumerate(gram.tolist()):
        if any(x for j, x in enumerate(row) if owners[i] != owners[j]):
            raise Refuted("the columns of P are not orthogonal")
