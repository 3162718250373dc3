"""Steps A.1 to A.5 and C.1 find the longest chains, from matrix-vector products alone."""

from __future__ import annotations

from collections.abc import Iterator

from jordan_fast._domains.content import content_of, without_content
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._results.output.document import joined, math
from jordan_fast._teaching.algebra import GrowingLU, Vector, applied, shifted, unit_vector
from jordan_fast._teaching.scaling import scaled
from jordan_fast._teaching.steps import Eigenvalue, Work

Start = tuple[str, Vector]


def longest_chains(work: Work, given: Vector | None) -> None:
    unused = [_start_vectors(work, given) for _ in work.eigenvalues]
    for eigenvalue, starts in zip(work.eigenvalues, unused, strict=True):
        _first_chain(work, eigenvalue, starts)
    _decide(work)
    for eigenvalue, starts in zip(work.eigenvalues, unused, strict=True):
        while work.missing(eigenvalue) >= eigenvalue.longest:
            if not _further_chain(work, eigenvalue, next(starts, None)):
                break


def _start_vectors(work: Work, given: Vector | None) -> Iterator[Start]:
    """Yield start vectors.

    They end with every e_j, so one of them has a chain of the greatest length.
    """
    field, n = work.field, work.n
    candidates = [
        ("the given vector", given),
        ("all ones", [field(1)] * n),
        ("alternating signs", [field((-1) ** i) for i in range(n)]),
        ("1, 2, 3 and so on", [field(i + 1) for i in range(n)]),
        *((f"unit vector {j + 1}", unit_vector(field, n, j)) for j in range(n)),
    ]
    seen = []
    for name, vector in candidates:
        if vector is not None and vector not in seen:
            seen.append(vector)
            yield name, vector


def _strip(work: Work, keep: Eigenvalue, vector: Vector) -> Vector:
    others = [
        (
            work.field.poly([-e.value, 1]),
            e.longest if work.chains_of(e) else e.multiplicity,
            e.multiplicity,
        )
        for e in work.eigenvalues
        if e is not keep
    ] + [(f.poly, f.multiplicity, f.multiplicity) for f in work.others]
    if not others:
        work.say("There is no other eigenvalue, so there is nothing to strip.")
    for poly, exponent, multiplicity in others:
        reason = "its multiplicity"
        if exponent < multiplicity:
            reason = f"reduced from {multiplicity} to the length of its longest chain"
        work.say(
            f"Remove the part of w that belongs to {'the roots of ' * (poly.degree() > 1)}{{}}: "
            f"multiply by {{}}, one product at a time. The exponent is {reason}.",
            work.polynomial(poly) if poly.degree() > 1 else -poly[0],
            work.of_the_matrix(poly, exponent),
        )
        for _ in range(exponent):
            vector = applied(work.columns, poly, vector)
            step = math("w := {} w", work.of_the_matrix(poly))
            if work.shortens and work.field is QQ and (divisor := content_of(vector)) != 1:
                vector, step = (
                    without_content(vector),
                    math("{} / {}", step, math("{}" if QQ(divisor).q == 1 else "({})", divisor)),
                )
            work.show(step, vector)
    return vector


def _first_chain(work: Work, eigenvalue: Eigenvalue, starts: Iterator[Start]) -> None:
    for name, start in starts:
        work.begin("A.1", "choose a start vector")
        work.say(f"For the eigenvalue {{}}, start from {name}.", eigenvalue.value)
        work.show(math("w"), start)
        image = shifted(work.columns, eigenvalue.value, start)
        if len(GrowingLU(work.field, work.n, [start, image]).pivots) == 1 < work.n:
            work.say(
                "This is an eigenvector of {}. It can give only a chain of length 1, for its own "
                "eigenvalue.",
                math("A"),
            )
        work.begin("A.2", "strip the other eigenspaces")
        chain = work.chain_from(eigenvalue, _strip(work, eigenvalue, start))
        if not chain:
            work.say(
                "Nothing is left: the start vector has no part that belongs to {}. Take another.",
                eigenvalue.value,
            )
            continue
        work.begin("A.3", "generate the chain")
        work.show_chain(eigenvalue, chain)
        work.say(
            f"The next product is zero, so the chain for {{}} has length {len(chain)}.",
            eigenvalue.value,
        )
        if len(chain) == eigenvalue.longest:
            work.chains.append(scaled(work, eigenvalue, chain))
            work.begin("A.4", "save the chain")
            work.say(
                "Keep {} for {}, with the eigenvector first.",
                joined([math("g_{}", k) for k in reversed(range(len(chain)))]),
                math("P"),
            )
            return
        work.say(
            f"That is too short: the minimal polynomial shows that one has length "
            f"{eigenvalue.longest}. "
            "A short chain may be part of a longer one, so drop it and take another start vector."
        )


def _decide(work: Work) -> None:
    work.begin("A.5", "decide what comes next")
    if len(work.vectors()) == work.n:
        work.say("The chains span the whole space, so the basis is complete.")
        return
    for eigenvalue in work.eigenvalues:
        missing = work.missing(eigenvalue)
        count = (
            f"The eigenvalue {{}} has {eigenvalue.longest} of its {eigenvalue.multiplicity} vectors"
        )
        if missing >= eigenvalue.longest:
            verdict = ". Another chain of the same length would fit, so try Step C.1."
        elif missing:
            verdict = ". The missing chains are shorter, and Steps B.1 to B.3 find them."
        else:
            verdict = ", and is done."
        work.say(count + verdict, eigenvalue.value)


def _further_chain(work: Work, eigenvalue: Eigenvalue, start: Start | None) -> bool:
    if start is None:
        return False
    work.begin("C.1", "look for another chain of the same length")
    work.say(
        f"For the eigenvalue {{}}, repeat Steps A.2 and A.3 from {start[0]}.", eigenvalue.value
    )
    work.show(math("w"), start[1])
    chain = work.chain_from(eigenvalue, _strip(work, eigenvalue, start[1]))
    work.show_chain(eigenvalue, chain)
    known = [vector for other in work.chains_of(eigenvalue) for vector in other]
    gained = len(GrowingLU(work.field, work.n, known + chain).pivots) - len(known)
    if gained == eigenvalue.longest:
        work.say(f"This chain has length {gained} and is independent of the earlier ones. Keep it.")
        work.chains.append(scaled(work, eigenvalue, chain))
        return True
    if len(chain) < eigenvalue.longest:
        outcome = f"This chain has length {len(chain)}, and not {eigenvalue.longest}."
    elif gained:
        outcome = (
            f"This chain is partly dependent on the earlier ones: its {len(chain)} vectors add "
            f"only {gained} to the dimension."
        )
    else:
        outcome = "This chain depends wholly on the earlier ones."
    work.say(f"{outcome} Drop it; Steps B.1 to B.3 find whatever is missing.")
    return False
