"""From a matrix or a pencil over a field of functions to its list of cases."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from jordan_fast import InputError
from jordan_fast._domains.functions.elements import RationalFunction, coefficients_of
from jordan_fast._domains.functions.factoring import monic_of_terms, terms_of
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.generators import is_radical
from jordan_fast._domains.functions.ring import Terms
from jordan_fast._domains.varieties import polynomials as polys
from jordan_fast._domains.varieties.locus import Locus
from jordan_fast._domains.varieties.polynomials import Rows
from jordan_fast._domains.varieties.space import Space
from jordan_fast._engine import driver
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.cases import matrices, pencils
from jordan_fast._forms.cases.points import each_point
from jordan_fast._forms.cases.strata import Blocks, Sizes, Stratum, special_strata
from jordan_fast._forms.special_values import SpecialValues, substituted
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.pencil import Pencil
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.sparse.base import as_dense
from jordan_fast._runtime.time_limits import begin_stage, stoppable

_ENGINE_DEGREE = 12  # of points, up to which the engine beats an elimination on polynomials


class SpecialCase(NamedTuple):
    """Where all the conditions vanish, the blocks are these, unless an earlier case holds."""

    conditions: list[RationalFunction]
    blocks: Blocks
    dimension: int = 0


def has_plain_parameters(field: FunctionField) -> bool:
    """Tell whether the generators are free: names and pi, over algebraic constants."""
    return not (field.opaque_generators or any(map(is_radical, field.generators)))


def why_no_cases(field: FunctionField, is_pencil: bool = False) -> str | None:
    """Return why the cases cannot be asked for over this field; None if they can."""
    if any(g.op != "name" and tree.names_in(g) and not is_radical(g) for g in field.generators):
        return (
            "a parameter stands inside a function, so its special values are not the roots of "
            "polynomials; see conditions"
        )
    if has_plain_parameters(field) or (len(field.parameters) == 1 and not is_pencil):
        return None
    return (
        "with roots of formulas or constants such as log(2), the cases are found for a matrix with "
        "one parameter; name those as parameters, give values with at(), or see conditions"
    )


def _require_cases(field: FunctionField, is_pencil: bool) -> None:
    if reason := why_no_cases(field, is_pencil):
        raise InputError(reason)


def cases_of_matrix(
    special_values: SpecialValues, matrix: Operator, proved_chains: Callable[[], Sequence[Chain]]
) -> list[SpecialCase]:
    """Return the cases of a matrix. `proved_chains` gives its Jordan blocks in general."""
    field = matrix.field
    assert isinstance(field, FunctionField)
    _require_cases(field, is_pencil=False)
    if not has_plain_parameters(field):
        return [SpecialCase([c], Blocks(sizes)) for c, sizes in special_values.cases_by_trial()]
    chains = proved_chains()
    begin_stage("special values")
    space, dense = Space(field), as_dense(matrix)
    entries = [field(entry) for entry in dense.exact.entries()]
    scale = space.common_denominator(entries, dense.written)
    rows = _rows(space, entries, scale, matrix.n)
    factors = [_scaled(space, factor, scale) for factor, _ in by_factor(chains)]
    largest = [max(chains[c].size for c in numbers) for _, numbers in by_factor(chains)]
    semisimple = [factor for factor, size in zip(factors, largest, strict=True) if size == 1]
    general = matrices.sizes_of(chains)
    guards = matrices.meeting_guards(space.whole, factors)
    if len(general) < matrix.n:
        guards += map(space.inward, special_values.rank_conditions)

    def shortcut(locus: Locus) -> Sizes | None:
        # A large matrix has hundreds of points in a plane, and a field for each costs too much.
        has_many_points = matrix.n > matrices.KRYLOV_ROWS and len(field.parameters) > 1
        return None if has_many_points else _sizes_by_the_engine(space, dense, locus)

    def examine(locus: Locus, outer: Sequence[Blocks]) -> Stratum:
        around = [blocks.sizes for blocks in outer]
        return matrices.stratum_of(rows, factors, locus, around, semisimple, shortcut)

    whole = Stratum(space.whole, Blocks(general), [[poly] for poly in guards])
    return _listed(space, special_strata(whole, examine, space.poles(dense.written)))


def cases_of_pencil(
    field: FunctionField, pencil: Pencil, written: Sequence[Node]
) -> list[SpecialCase]:
    """Return the cases of a pencil. `written` has the entries of A and then of B, as given."""
    _require_cases(field, is_pencil=True)
    begin_stage("special values")
    space = Space(field)
    examine = _examiner(space, pencil, written)
    strata = special_strata(examine(space.whole), lambda v, _: examine(v), space.poles(written))
    return _listed(space, strata)


def conditions_of_pencil(
    field: FunctionField, pencil: Pencil, written: Sequence[Node]
) -> list[RationalFunction]:
    """Return polynomials, from the shortest, such that the blocks hold wherever none is zero."""
    begin_stage("special values")
    space = Space(field)
    guards = [
        min(guard, key=len) for guard in _examiner(space, pencil, written)(space.whole).guards
    ]
    bottoms = [field(entry)._bottom for side in pencil for entry in side.entries()]
    guards += [*map(space.inward, [*bottoms, *field.ring.scales.values()]), *space.poles(written)]
    reduced = polys.distinct(map(space.whole.reduced, polys.distinct(guards)))
    factors = polys.distinct(f for poly in reduced for f in space.whole.elimination.factors(poly))
    conditions = [c for c in map(space.formula, factors) if tree.names_in(c._node())]
    return sorted(conditions, key=lambda condition: (len(str(condition)), str(condition)))


def _examiner(space: Space, pencil: Pencil, written: Sequence[Node]) -> Callable[[Locus], Stratum]:
    m, n = pencil.shape
    entries = [space.field(entry) for side in pencil for entry in side.entries()]
    rows = _rows(space, entries, space.common_denominator(entries, written), n)
    return partial(pencils.stratum_of, [rows[i] + rows[m + i] for i in range(m)], n)


def _rows(
    space: Space, entries: Sequence[RationalFunction], scale: RationalFunction, width: int
) -> Rows:
    tops = [space.inward((e * scale if e else e)._top) for e in stoppable(entries)]
    return [tops[k : k + width] for k in range(0, len(tops), width)]


def _scaled(space: Space, factor: Poly, scale: RationalFunction) -> Terms:
    """Return the polynomial whose roots are those of a monic factor times the scale."""
    d = factor.degree()
    scaled = space.field.poly(c * scale ** (d - k) for k, c in enumerate(coefficients_of(factor)))
    return space.inward(terms_of(space.field.ring, scaled))


def _sizes_by_the_engine(space: Space, matrix: Operator, locus: Locus) -> Sizes | None:
    """Return the sizes at a few conjugate points, or None if their field would be large."""
    if locus.degree > _ENGINE_DEGREE or any(g.op != "name" for g in space.field.generators):
        return None
    point = next(each_point(space.conditions(locus)))
    values = {name: tree.node_of(value) for name, value in point.items()}
    return matrices.sizes_of(driver.structure(substituted(matrix, values)))


def _listed(space: Space, strata: list[Stratum]) -> list[SpecialCase]:
    """Return the cases by dimension, and then with the shortest conditions first."""
    cases = [SpecialCase(space.conditions(s.locus), s.blocks, s.locus.dimension) for s in strata]
    if len(space.field.parameters) == 1:
        return _in_block_order(space.field, cases)

    def key(case: SpecialCase) -> tuple[int, int, str]:
        text = str(case.conditions)
        return case.dimension, len(text), text

    return sorted(cases, key=key)


def _in_block_order(field: FunctionField, cases: list[SpecialCase]) -> list[SpecialCase]:
    """Order the cases of one parameter, and scale each condition, as if it were a factor in x."""
    ring, variables = field.ring, list(field.ring.context.gens())
    (name,) = ring.parameters.values()
    k = 1 + ring.generators.index(name)
    variables[0], variables[k] = variables[k], variables[0]
    factors = [
        (monic_of_terms(field, ring, case.conditions[0]._top.compose(*variables)), number)
        for number, case in enumerate(cases)
    ]
    return [
        SpecialCase(
            [RationalFunction(ring, terms_of(ring, factor).compose(*variables))],
            cases[number].blocks,
        )
        for factor, number in field.in_block_order(factors)
    ]
