"""One root of a matrix of complex numbers or formulas, from the blocks that it is to have.

The solutions of y^k = t are the principal one times exp(2 pi i j / k), and j is their *branch*.
For a real root at a real t, a branch that is not real takes two chains, on which a quarter turn
stands in for i.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from jordan_fast._domains.numbers.algebraic import ball, is_real, principal_root
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._engine.settings import Settings
from jordan_fast._expressions.precise import acb, precision
from jordan_fast._expressions.roots import precisions
from jordan_fast._forms.eigenchains import Eigenchains
from jordan_fast._forms.roots.census import Choice
from jordan_fast._forms.roots.classes import RootBlock
from jordan_fast._forms.roots.eigenspaces import Eigenspace
from jordan_fast._forms.roots.rational_roots import root_with_blocks
from jordan_fast._forms.roots.signs import Place, known_sign
from jordan_fast._functions.symbolic.eigenvalue_sums import (
    EigenvalueSum,
    has_a_root_sum,
    parts_of,
    point_of,
)
from jordan_fast._functions.symbolic.functions import Function
from jordan_fast._linalg.arithmetic import composed, monic
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Extension
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._notation.sympy_trees import load_sympy, matrix_to_sympy, to_sympy
from jordan_fast._proof.roots import pieces
from jordan_fast._runtime.time_limits import stoppable

if TYPE_CHECKING:
    from sympy import Expr
    from sympy import Matrix as SympyMatrix


class _Group(NamedTuple):
    """The chains of one eigenvalue on which the root takes one branch."""

    branch: int
    is_turned: bool  # are the chains in pairs, with the complex conjugate branch on them too?
    numbers: tuple[int, ...]


def root(
    chains: Eigenchains, k: int, choices: Sequence[Sequence[Choice]], settings: Settings
) -> SympyMatrix:
    """Return the X with X^k = A that makes these choices, which are listed for each factor."""
    decomposition, matrix = chains.decomposition, chains.decomposition.matrix
    total = EigenvalueSum(matrix.field, matrix.n)
    spaces = [Eigenspace(chains, numbers) for _, numbers in by_factor(decomposition.chains)]
    if any(space.field.degree > 2 for space in spaces):  # whose arithmetic is worth avoiding
        if (blocks := _blocks_over_the_field(total, spaces, k, choices)) is not None:
            return matrix_to_sympy(root_with_blocks(decomposition, k, blocks, settings))
    for space, own in stoppable(zip(spaces, choices, strict=True)):
        if own[0].place is Place.ZERO:
            groups = _dealt(space, (pieces(block.size, k) for block in own[0].blocks))
            total.add(space.woven(groups, k))
        else:
            _add_branches(total, space, k, own)
    return total.written()


def _blocks_over_the_field(
    total: EigenvalueSum, spaces: Sequence[Eigenspace], k: int, choices: Sequence[Sequence[Choice]]
) -> list[Chain] | None:
    """Return the blocks of the root's rational form, if it plainly lies in the field of A."""
    blocks: list[Chain] = []
    for space, own in stoppable(zip(spaces, choices, strict=True)):
        x = space.base.poly([0, 1])
        if own[0].place is Place.ZERO:
            blocks += [Chain(x, block.size) for block in own[0].blocks]
            continue
        if (found := space.root_in_the_field(k)) is None:
            return None
        exact, minpoly = found
        if (groups := _Branches(total, space, k, exact).groups_if_alike(own)) is None:
            return None
        for group in groups:
            factor = monic(composed(minpoly, -x)) if group.branch else minpoly
            blocks += [Chain(factor, space.sizes[c]) for c in group.numbers]
    return blocks


def _add_branches(
    total: EigenvalueSum, space: Eigenspace, k: int, choices: Sequence[Choice]
) -> None:
    """Add the terms of one factor, other than x: in one piece, if its conjugates are alike.

    They may be alike as seen from a solution in their field, or from the principal solutions.
    """
    found = None if space.field is QQ else space.root_in_the_field(k)  # SymPy does the fractions
    exact = None if found is None else found[0]
    branches = _Branches(total, space, k, exact)
    if branches.add_if_alike(choices):
        return
    may_be_one_sum = exact is not None and has_a_root_sum(space)
    if not (may_be_one_sum and _Branches(total, space, k, None).add_if_alike(choices)):
        branches.add_each(choices)


def _dealt(space: Eigenspace, hands: Iterable[Sequence[int]]) -> list[list[int]]:
    """Return chains of the wanted sizes for each list of sizes, and no chain twice."""
    unused = defaultdict(list)
    for c in reversed(space.numbers):
        unused[space.sizes[c]].append(c)
    return [[unused[size].pop() for size in sizes] for sizes in stoppable(hands)]


class _Branches:
    """This adds the terms of one factor, other than x, to a root.

    If `exact` is a solution y of y^k = t in K(t), then y goes into the exact matrices, and the
    branches count from it and not from the principal solution.
    """

    def __init__(
        self, total: EigenvalueSum, space: Eigenspace, k: int, exact: Scalar | None
    ) -> None:
        self._total, self._space, self._k, self._sympy = total, space, k, load_sympy()
        self._exact, self._series = exact, space.root_series(k)
        if self._exact is not None:
            self._series = [term * self._exact for term in self._series]
        self._matrix = cache(self._new_matrix)

    def _new_matrix(self, numbers: tuple[int, ...], is_turned: bool = False) -> Matrix:
        build = self._space.quarter_turn if is_turned else self._space.function
        return build(self._series, numbers)

    def groups_if_alike(self, choices: Sequence[Choice]) -> list[_Group] | None:
        """Return the groups, if every conjugate has the same ones and their branches are real."""
        groups = [self._groups(choice) for choice in choices]
        are_alike = all(own == groups[0] for own in groups) and all(
            not group.is_turned and 2 * group.branch % self._k == 0 for group in groups[0]
        )
        return groups[0] if are_alike else None

    def add_if_alike(self, choices: Sequence[Choice]) -> bool:
        """Add the terms of all the conjugates in one piece, or return False."""
        groups = self.groups_if_alike(choices)
        return groups is not None and self._add_alike(groups)

    def add_each(self, choices: Sequence[Choice]) -> None:
        for choice in choices:
            for group in stoppable(self._groups(choice)):
                self._add_one(choice.conjugate, choice.place, group)

    def _groups(self, choice: Choice) -> list[_Group]:
        offset = self._principal_branch(choice.conjugate)
        blocks = sorted(
            ((_branch(block, choice.place, self._k) + offset) % self._k, block.degree, block.size)
            for block in choice.blocks
        )
        hands = _dealt(self._space, ([size] * degree for _, degree, size in blocks))
        gathered = defaultdict[tuple[int, bool], list[int]](list)
        for (branch, degree, _), numbers in zip(blocks, hands, strict=True):
            gathered[branch, degree == 2] += numbers
        return [_Group(*key, tuple(numbers)) for key, numbers in gathered.items()]

    def _principal_branch(self, conjugate: int) -> int:
        """Return the branch that the principal solution has, at one conjugate of t."""
        if self._exact is None:
            return 0
        field, k = self._space.extension, self._k
        solution: Scalar = self._exact if field is None else field.conjugate(self._exact, conjugate)
        principal = principal_root(point_of(self._space, conjugate), k)
        for bits in precisions():
            with precision(bits):
                ratio = principal(bits) / ball(solution, bits)
                near = [j for j in range(k) if ratio.overlaps((acb(2 * j) / k).exp_pi_i())]
            if len(near) == 1:
                break
        return near[0]

    def _add_alike(self, groups: Sequence[_Group]) -> bool:
        """Add sums over all the conjugates, for real branches. Return False if none is shorter."""
        space, field, x = self._space, self._space.extension, self._sympy.Dummy("x")
        is_pair = (
            field and field.degree == 2 and field.base.is_real and not is_real(field.generator)
        )
        if self._exact is None and not has_a_root_sum(space) and not is_pair:
            return False
        for group in groups:
            matrix, sign = self._matrix(group.numbers), -1 if group.branch else 1
            if self._exact is not None:
                self._total.add_trace(space, matrix, sign)
            elif is_pair:
                self._add_one(1, Place.PAIRED, group)
            else:
                function = Function(sign * self._sympy.root(x, self._k), x)
                self._total.add_root_sum(space, matrix, function)
        return True

    def _add_one(self, conjugate: int, place: Place, group: _Group) -> None:
        """Add the terms of one branch at one conjugate."""
        sympy, total, space, k = self._sympy, self._total, self._space, self._k
        field, matrix = space.extension, self._matrix(group.numbers)
        point, angle = point_of(space, conjugate), 2 * sympy.pi * group.branch / k
        if self._exact is not None:
            scale = sympy.S.One
        elif place is Place.NEGATIVE or (place is Place.ANYWHERE and known_sign(point) == -1):
            scale, angle = sympy.root(-to_sympy(point), k), angle + sympy.pi / k
        else:
            scale = sympy.root(to_sympy(point), k)
        u, v = scale * sympy.cos(angle), scale * sympy.sin(angle)
        if group.is_turned:
            total.add_at(space, conjugate, matrix, u)
            total.add_at(space, conjugate, self._matrix(group.numbers, True), v)
        elif field is None or place is not Place.PAIRED:
            total.add_at(space, conjugate, matrix, u + sympy.I * v)
        elif field.degree > 2:
            total.add_pair(field, conjugate, matrix, u + sympy.I * v)
        else:
            if self._exact is None:
                u, v = self._parts(field, conjugate, angle)
            total.add_quadratic_pair(field, conjugate, matrix, u, v)

    def _parts(self, field: Extension, conjugate: int, angle: Expr) -> tuple[Expr, Expr]:
        """Return the real and imaginary parts of the principal solution, turned by an angle."""
        sympy, (a, b) = self._sympy, parts_of(field, conjugate)
        modulus = sympy.sqrt(to_sympy(field.modulus[0]))
        if self._k == 2 and (b.is_positive or b.is_negative):  # in radicals
            u, v = (sympy.cos(angle) * sympy.sqrt((modulus + side) / 2) for side in (a, -a))
            return u, v * sympy.sign(b)
        scale, angle = sympy.root(modulus, self._k), angle + sympy.atan2(b, a) / self._k
        return scale * sympy.cos(angle), scale * sympy.sin(angle)


def _branch(block: RootBlock, place: Place, k: int) -> int:
    """Return the branch of a block's solution. Of a complex pair, it is the one above the axis."""
    if place is Place.POSITIVE:
        return block.solution * (k // 2) if block.degree == 1 else block.solution + 1
    if place is Place.NEGATIVE and block.degree == 1:
        return (k - 1) // 2
    return block.solution
