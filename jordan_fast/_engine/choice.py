"""Which method answers a request, and why.

`choose` is a pure function of the problem and the survey. No choice can change an answer, since
every solver obeys `conventions` and every candidate meets its proof. It can only cost time.

Rules decide first, where one method is known to win.

- With parameters, formulas swell, so we do as little as we can. The *charpoly* of each diagonal
  block settles every simple factor. *Formula elimination* finds the chains of given factors and
  meets no other eigenvalue. *Stripping* does the rest. With one or two parameters it interpolates,
  and then beats elimination on a dense matrix whose factors are all known.
- A *direct sum* of small triangular parts is solved part by part.
- If each row has a denominator of its own, the sizes come from the *charpoly*. Its length is that
  of the rows together, where sparse sequences would carry n powers of the common denominator.
- Over Q, a small matrix does not repay the bookkeeping of many primes, and huge entries would need
  thousands of them. There python-flint's *nullspaces* win, unless there are many factors, each of
  which takes a kernel of its own. Then a *single prime* of 64 bits may carry the whole answer.

Otherwise the paper's method is the default: one pass over a *finite field*, or *multimodular*. It
is the only one for a whole P, and costs n^3 for each prime. For a smaller request it has up to
three rivals, and the least of the estimates in `costs` wins.

- Sparse *elimination* takes one LU for each wanted factor. It wins if those are few and of low
  degree, and the LU does not fill in.
- The exact *charpoly* gives the sizes of every factor that has one block, with no generator. It
  wins if the factors have long coefficients, since their generators are far longer still.
- An *annihilator* also gives sizes with no generator, for factors with several blocks, and from
  sparse products alone. It wins for lattices and other symmetric models.

The size and the density of a matrix say little of its factors, so a first estimate is rough. But
each method begins with a step that shows much: the Krylov sequences modulo one prime, say, or the
pivot order. So we take only that step of the favourite, as a *look*, and then choose again with
the fuller survey. If the favourite stays, it goes on from there and nothing is lost.

For example, the block sizes of an 18 x 18 grid take these steps:

    multimodular   looks at one prime: many roots, and coefficients too long for it
    multimodular   looks for the factors, by sparse sequences
    annihilator    looks at their blocks, modulo that same prime
    annihilator    is now the cheapest, and answers
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from enum import Enum, StrEnum
from typing import TYPE_CHECKING, NamedTuple

from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._engine.problem import Problem
from jordan_fast._engine.survey import Survey
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._proof.request import Want, Which
from jordan_fast._runtime import tuning
from jordan_fast._runtime.conventions import Convention
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.limits import MAX_SIZE

if TYPE_CHECKING:
    from jordan_fast._engine import costs
    from jordan_fast._operators.sparse import sequences
else:
    defer(globals(), "jordan_fast._engine", "costs")
    defer(globals(), "jordan_fast._operators.sparse", "sequences")


class Method(StrEnum):
    NULLSPACE = "nullspace"
    SINGLE_PRIME = "single prime"
    MULTIMODULAR = "multimodular"
    FINITE_FIELD = "finite field"
    ELIMINATION = "elimination"
    DIRECT_SUM = "direct sum"
    CHARPOLY = "charpoly"
    ANNIHILATOR = "annihilator"
    STRIPPING = "stripping"
    FORMULA_ELIMINATION = "formula elimination"


class Look(Enum):
    """A look is a first step of some method, which is worth choosing again after."""

    EXACT_FACTORS = "the exact factors"
    FIRST_PRIME = "the Krylov sequences modulo one prime"
    BOUNDS = "a bound on the polynomial"
    FACTORS_BY_SEQUENCES = "the factors, by sparse sequences"
    FACTORS_BY_PRIMES = "the factors, by more primes"
    BLOCKS = "the blocks modulo one prime"
    REPEATED_FACTORS = "the repeated factors"
    FILL = "the fill of an LU"


class Step(NamedTuple):
    """The planner's next step is to take a look for a method, or with no look, to run it."""

    method: Method
    look: Look | None
    rule: str | None  # that has decided, if the estimates have not
    estimates: Mapping[Method, float] | None = None
    most_primes: float = math.inf  # after which FACTORS_BY_PRIMES stops, since a rival is cheaper


_SPARSE_METHODS = Method.ELIMINATION, Method.DIRECT_SUM, Method.FORMULA_ELIMINATION


def choose(problem: Problem, survey: Survey, forced: Method | None = None) -> Step | None:
    """Return the next step, or None if every method that suits has failed."""
    if forced is not None and forced not in survey.failed and serves(forced, problem, survey):
        return Step(forced, _next_look(forced, problem, survey), "it is forced")
    for method, rule in _rules(problem, survey):
        if method not in survey.failed:
            return Step(method, _next_look(method, problem, survey), rule)
    contenders = [method for method in _contenders(problem, survey) if method not in survey.failed]
    if len(contenders) > 1:
        return _cheapest(contenders, problem, survey)
    if contenders:
        return Step(contenders[0], _next_look(contenders[0], problem, survey), "no other suits")
    return None


def works_on_sparse(method: Method, problem: Problem) -> bool:
    """Tell whether a method leaves the matrix sparse. If not, it works on the dense one."""
    return method in _SPARSE_METHODS or (method is Method.CHARPOLY and problem.has_parameters)


def serves(method: Method, problem: Problem, survey: Survey) -> bool:
    """Tell whether a method can answer the request by its convention, at whatever cost."""
    request, field = problem.request, problem.field
    if not isinstance(field, CoordinateField):
        return _serves_parameters(method, problem)
    match method:
        case Method.NULLSPACE | Method.SINGLE_PRIME:
            is_rational = field.degree == 1 and not field.characteristic
            # One prime is no ground for an answer that goes without proof.
            is_safe = request.certify or method is Method.NULLSPACE
            is_elimination = problem.convention(survey.wanted) is Convention.ELIMINATION
            return is_rational and is_safe and not is_elimination
        case Method.MULTIMODULAR | Method.FINITE_FIELD:
            if bool(field.characteristic) != (method is Method.FINITE_FIELD):
                return False
            if problem.convention(survey.wanted) is Convention.ELIMINATION:
                # The convention may change with the factors, and its LUs take no workers.
                return survey.wanted is not None and not problem.has_workers
            return True
        case Method.ELIMINATION:
            if request.given is not None:
                return True
            needs_only_repeated = problem.is_structure or request.factors is Which.REPEATED
            return needs_only_repeated and sequences.has_batches(field)
        case Method.DIRECT_SUM:
            return problem.is_direct_sum
        case Method.CHARPOLY:
            return problem.is_structure and not problem.has_workers  # it must trust each residue
        case Method.ANNIHILATOR:
            is_local_structure = problem.is_structure and not problem.has_workers
            return is_local_structure and not field.characteristic and sequences.has_batches(field)
    return False


def _serves_parameters(method: Method, problem: Problem) -> bool:
    request, field = problem.request, problem.field
    if method is Method.CHARPOLY:
        return problem.is_structure or request.factors is Which.REPEATED
    if method is Method.FORMULA_ELIMINATION:
        # A rank at a point says nothing of generators that may hide a relation.
        is_plain = isinstance(field, FunctionField) and not field.opaque_generators
        return is_plain and request.given is not None
    return method is Method.STRIPPING


def _rules(problem: Problem, survey: Survey) -> Iterator[tuple[Method, str]]:
    """Yield the methods that need no estimate, the best first, each with its reason."""
    if problem.has_parameters:
        if serves(Method.CHARPOLY, problem, survey):
            yield Method.CHARPOLY, "a simple factor needs no generator"
        if serves(Method.FORMULA_ELIMINATION, problem, survey):
            is_free = problem.convention(survey.wanted) is Convention.ANY
            if problem.is_sparse or (is_free and not problem.is_interpolable):
                yield Method.FORMULA_ELIMINATION, "it meets no other eigenvalue"
        yield Method.STRIPPING, "the entries have parameters"
    if problem.is_direct_sum:
        yield Method.DIRECT_SUM, "the matrix falls into small triangular parts"
    if problem.has_unlike_denominators and serves(Method.CHARPOLY, problem, survey):
        yield Method.CHARPOLY, "each row has a denominator of its own"
    if problem.bits is None:
        return  # it is not a small matrix over Q
    # `problem_of` also leaves `bits` None where there are workers, or the convention is that of
    # elimination. So NULLSPACE and SINGLE_PRIME serve every problem that is left.
    if problem.has_long_entries and problem.bits > tuning.WORD_BITS and problem.is_structure:
        yield Method.CHARPOLY, "the entries are long, and only the sizes are wanted"
    if problem.has_long_entries:
        yield Method.NULLSPACE, "the entries are long for so few rows"
    if problem.n <= tuning.NULLSPACE_DEFECTIVE_ROWS:
        yield Method.NULLSPACE, "the matrix is tiny"
    if problem.n <= tuning.NULLSPACE_ROWS and _may_have_few_factors(problem, survey):
        yield Method.NULLSPACE, "the matrix is small, and has few factors"
    if problem.n <= tuning.ONE_PRIME_ROWS and problem.bits <= tuning.ONE_PRIME_BITS:
        if problem.request.certify:
            yield Method.SINGLE_PRIME, "the matrix and its entries are small"


def _may_have_few_factors(problem: Problem, survey: Survey) -> bool:
    known = survey.exact_factors or survey.factors
    if known is None:
        return problem.is_squarefree  # most such polynomials are irreducible
    return len(known) <= tuning.NULLSPACE_FACTORS


def _contenders(problem: Problem, survey: Survey) -> Iterator[Method]:
    """Yield the methods whose estimates are compared. The first wins a tie."""
    if problem.has_parameters:
        return
    is_finite = problem.field.characteristic > 0
    default = Method.FINITE_FIELD if is_finite else Method.MULTIMODULAR
    if serves(default, problem, survey):
        yield default
    if problem.is_sparse and serves(Method.ELIMINATION, problem, survey):
        yield Method.ELIMINATION
    if not problem.is_structure:
        return
    # In characteristic 0 the bound is looked at only once the factors have proved to be long,
    # since it may be far too high for them.
    is_worth_it = problem.n >= tuning.CHARPOLY_ROWS if is_finite else survey.bounds is not None
    if is_worth_it and serves(Method.CHARPOLY, problem, survey):
        yield Method.CHARPOLY
    has_seen_roots = survey.distinct_roots is not None or survey.repeated_roots is not None
    if problem.is_sparse and has_seen_roots and serves(Method.ANNIHILATOR, problem, survey):
        yield Method.ANNIHILATOR


def _cheapest(contenders: list[Method], problem: Problem, survey: Survey) -> Step:
    """Return the next step of the method with the least estimate, or a look that they all need."""
    if Method.ANNIHILATOR in contenders and _blocks_are_at_hand(survey):
        return Step(Method.ANNIHILATOR, Look.BLOCKS, "its estimate needs them")
    estimates = {method: _estimate(method, problem, survey) for method in contenders}

    if Method.MULTIMODULAR in contenders:
        if _next_look(Method.MULTIMODULAR, problem, survey) is Look.FACTORS_BY_SEQUENCES:
            # Every other method needs these factors, and they sharpen every estimate. So they
            # come first, unless elimination would be done before they are found.
            seconds = costs.polynomial(problem, survey.distinct_roots or problem.n)
            if seconds <= estimates.get(Method.ELIMINATION, math.inf):
                return Step(Method.MULTIMODULAR, Look.FACTORS_BY_SEQUENCES, "they come cheaply")
            del estimates[Method.MULTIMODULAR]

    best, *rivals = sorted(estimates, key=estimates.__getitem__)
    look = _next_look(best, problem, survey)
    if look is None and best is Method.ELIMINATION and _fill_may_matter(problem, survey):
        look = Look.FILL
    if look is not Look.FACTORS_BY_PRIMES:
        return Step(best, look, None, estimates)
    lead = estimates[rivals[0]] - estimates[best]
    most_primes = survey.primes_spent + lead / costs.prime_spent(problem)
    return Step(best, look, None, estimates, most_primes)


def _estimate(method: Method, problem: Problem, survey: Survey) -> float:
    estimates = {
        Method.MULTIMODULAR: costs.multimodular,
        Method.FINITE_FIELD: costs.finite_field,
        Method.ELIMINATION: costs.elimination,
        Method.CHARPOLY: costs.charpoly,
        Method.ANNIHILATOR: costs.annihilator,
    }
    return estimates[method](problem, survey)


def _blocks_are_at_hand(survey: Survey) -> bool:
    """Tell whether a few B-steps would give all the blocks modulo a prime.

    Not if dense primes found the factors: then sparse products are too slow to annihilate.
    """
    has_both = survey.factors is not None and survey.distinct_roots is not None
    return has_both and survey.blocks is None and not survey.primes_spent


def _fill_may_matter(problem: Problem, survey: Survey) -> bool:
    return survey.lu_products is None and bool(survey.wanted) and problem.n <= MAX_SIZE


def _next_look(method: Method, problem: Problem, survey: Survey) -> Look | None:
    """Return the look that a method begins with, or None if the survey has all that it needs."""
    match method:
        case Method.NULLSPACE if problem.is_squarefree and survey.exact_factors is None:
            return Look.EXACT_FACTORS  # they may be too many
        case Method.ELIMINATION if survey.wanted is None:
            return Look.REPEATED_FACTORS
        case Method.ANNIHILATOR if survey.blocks is None:
            return Look.BLOCKS
        case Method.MULTIMODULAR:
            return _next_multimodular_look(problem, survey)
    return None


def _next_multimodular_look(problem: Problem, survey: Survey) -> Look | None:
    request = problem.request
    if request.factors is not Which.ALL:
        is_new = survey.wanted is None and survey.first_prime is None
        return Look.FIRST_PRIME if is_new else None
    if request.want is not Want.SIZES:
        return None  # a whole P has no other method, so there is nothing to choose again
    if survey.factors is not None or problem.has_charpoly:
        return None
    if survey.first_prime is None:
        return Look.FIRST_PRIME
    if survey.first_prime.small_factors is not None:
        return None
    roots = survey.first_prime.image.distinct_roots
    if not problem.has_workers and costs.prefers_sequences(problem, roots):
        return Look.FACTORS_BY_SEQUENCES
    return Look.BOUNDS if survey.bounds is None else Look.FACTORS_BY_PRIMES
