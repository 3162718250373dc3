"""Lattice reduction (LLL) finds generators whose whole chains have short entries, over Q.

The integer vectors that f(A)^l takes to 0 are a lattice, and each generates a chain. Give such a
vector the length of its whole chain, with the columns set end to end. LLL finds a basis of the
lattice that is short in that length. From it, the shortest vectors whose chains are independent
are taken, for each size l in turn from the largest.

Vectors are rows here, so A acts as its transpose, from the right.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mat

from jordan_fast._domains.numbers.rationals import QQ, as_fractions
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._kernels import conversion
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain, by_factor, starts_of
from jordan_fast._linalg.exact_integers import integer_product
from jordan_fast._linalg.subspaces import side_by_side
from jordan_fast._linalg.types import Matrix
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._runtime.time_limits import checkpoint


def reduced_basis(decomposition: Decomposition, settings: Settings) -> Decomposition:
    """Return the same rational form, proved again, with a short P.

    A factor keeps its old chains if the new ones have a longer entry, or more digits in all.
    """
    transposed = decomposition.matrix.exact.transpose()
    columns = _numerators(decomposition.P.transpose())
    starts, chains = starts_of(decomposition.chains), []
    for factor, numbers in by_factor(decomposition.chains):
        assert isinstance(factor, fmpq_poly)
        sizes = [decomposition.chains[c].size for c in numbers]
        old_chains = conversion.take_rows(
            columns, range(starts[numbers[0]], starts[numbers[-1] + 1])
        )
        generators = _short_generators(transposed, factor, sizes, old_chains)
        new_chains = [
            _integer_chain(generator, transposed, factor, size)
            for generator, size in zip(generators, sizes, strict=True)
        ]
        if _is_longer(new_chains, [old_chains]):
            # A chain's generator is the first column of its last level.
            positions = [starts[c + 1] - factor.degree() for c in numbers]
            generators = [conversion.take_rows(columns, [position]) for position in positions]
        for generator, size in zip(generators, sizes, strict=True):
            chains.append(Chain(factor, size, QQ.primitive(generator)))
    return driver.decompose_with(decomposition.matrix, settings, chains)


def _is_longer(new: Sequence[fmpz_mat], old: Sequence[fmpz_mat]) -> bool:
    new_bits = [entry.bit_length() for part in new for entry in part.entries()]
    old_bits = [entry.bit_length() for part in old for entry in part.entries()]
    return max(new_bits) > max(old_bits) or sum(new_bits) > sum(old_bits)


def _short_generators(
    transposed: Matrix, factor: fmpq_poly, sizes: Sequence[int], component: fmpz_mat
) -> list[fmpz_mat]:
    """Return a 1 x n generator for each of the descending sizes.

    The rows of `component` are a basis of the factor's primary component.
    """
    degree, lattice = factor.degree(), _reduced_lattice(component)
    generators: list[fmpz_mat] = []
    # Chains are independent exactly if their lowest levels are, which these rows hold.
    lowest_levels: list[list[fmpq]] = []
    for size in sorted(set(sizes), reverse=True):
        if size < sizes[0]:
            lattice = _sublattice_of_size(lattice, transposed, factor, size)
        *vectors, _ = _chain_vectors(fmpq_mat(lattice), transposed, factor, size)
        change = _shortest_chains(vectors)
        lowest = [as_fractions(exact.product(change, rows)).tolist() for rows in vectors[-degree:]]
        wanted = len(generators) + sizes.count(size)
        for i, candidate in enumerate(as_fractions(exact.product(change, vectors[0])).tolist()):
            if len(generators) == wanted:
                break
            extended = lowest_levels + [rows[i] for rows in lowest]
            if any(extended[-1]) and exact.rank(fmpq_mat(extended)) == len(extended):
                lowest_levels = extended
                generators.append(_numerators(fmpq_mat([candidate])))
    return generators


def _chain_vectors(rows: Matrix, transposed: Matrix, factor: fmpq_poly, size: int) -> list[Matrix]:
    """Return the rows times each A^k f(A)^j of a chain, by j and then k; then times f(A)^size.

    The operators follow chains too, but scale each one, where a lattice needs a linear map.
    """
    vectors = [rows]
    for _ in range(size):
        value = as_fractions(vectors[-1]) * factor[0]
        for coefficient in factor.coeffs()[1:]:
            power = as_fractions(exact.product(vectors[-1], transposed))
            vectors.append(power)
            value += power * coefficient
        vectors[-1] = value  # f(A) takes the place of A^deg f, and starts the next level
    return vectors


def _integer_chain(
    generator: fmpz_mat, transposed: Matrix, factor: fmpq_poly, size: int
) -> fmpz_mat:
    """Return one row with all the entries that a generator's chain would have in P."""
    *vectors, _ = _chain_vectors(fmpq_mat(generator), transposed, factor, size)
    return QQ.primitive(_numerators(side_by_side(QQ, vectors)))


def _sublattice_of_size(
    lattice: fmpz_mat, transposed: Matrix, factor: fmpq_poly, size: int
) -> fmpz_mat:
    """Return a basis of the lattice's vectors that f(A)^size takes to 0."""
    image = _numerators(_chain_vectors(fmpq_mat(lattice), transposed, factor, size)[-1])
    kernel, dimension = image.transpose().nullspace()
    weights = conversion.take_rows(kernel.transpose(), range(dimension))
    return integer_product(_reduced_lattice(weights), lattice)


def _reduced_lattice(rows: fmpz_mat) -> fmpz_mat:
    """Return an LLL-reduced basis of all the integer vectors in the span of independent rows."""
    if rows.nrows() == rows.ncols():
        return _numerators(QQ.identity(rows.nrows()))
    saturated = _numerators(exact.product(_saturation(rows), fmpq_mat(rows)))
    checkpoint()
    return saturated.lll()


def _saturation(rows: fmpz_mat) -> Matrix:
    """Return the k x k matrix that takes k independent rows to a basis of their span's integers.

    Hermite's form of the columns writes the rows as H S, with such a basis S. This is H^-1.
    """
    checkpoint()
    hermite = conversion.take_rows(rows.transpose().hnf(), range(rows.nrows()))
    return exact.inverse(fmpq_mat(hermite.transpose()))


def _shortest_chains(vectors: Sequence[Matrix]) -> Matrix:
    """Return the k x k matrix that takes k chains to a reduced basis of those that are whole.

    Row i of each k x n matrix of `vectors` belongs to chain i. The shortest chain comes first.
    """
    change = QQ.identity(vectors[0].nrows())
    are_whole = all(conversion.fraction_bits(as_fractions(rows))[1] == 1 for rows in vectors)
    if not are_whole:
        change = _saturation(_numerators(side_by_side(QQ, vectors)))
    gram = change * 0  # the inner products of whole chains
    for rows in vectors:
        whole = exact.product(change, rows)
        gram += exact.product(whole, whole.transpose())
    reduced, transform = QQ.primitive(_numerators(gram)).lll(True, 0.99, 0.51, "gram", "exact")
    by_length = sorted(range(reduced.nrows()), key=lambda i: reduced[i, i])
    return exact.product(fmpq_mat(conversion.take_rows(transform, by_length)), change)


def _numerators(matrix: Matrix) -> fmpz_mat:
    """Return a matrix over Q times its least common denominator."""
    (numerators,), _ = QQ.to_coefficients(matrix)
    return numerators
