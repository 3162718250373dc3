"""The multimodular method finds an exact answer from its images modulo many primes.

Modulo a few unlucky primes the answer has another *shape*: a rank falls, a gcd grows, two roots
meet. Their images say nothing about the true answer, and must not be mixed with the others. So
the caller gives each image a shape, ordered so that bad luck can only make it smaller. The loop
keeps the images of the greatest shape, hands them to a *lift*, and after each batch asks the lift
whether its numbers have settled.

For example, take the gcd of (x - 20) (x - 1) and (x - 20) (x - 8), with minus the degree as shape:

    modulo  5:  x              shape -1   starts a lift
    modulo  7:  x^2 + 6        shape -2   is passed over, since 1 = 8 there
    modulo 11:  x + 2          shape -1   the lift now has x - 20, modulo 55

A lift settles once spare primes agree with it (`Reconstruction`), which makes a guess that must
still be checked; or once the primes outweigh a known bound (`BoundedIntegers`,
`BoundedPolynomial`), which is a proof if the images are true.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Hashable, Iterable
from typing import Protocol, Self, TypeVar

from jordan_fast._runtime.time_limits import checkpoint


class Ordered(Hashable, Protocol):
    def __gt__(self, other: Self, /) -> bool: ...


Shape = TypeVar("Shape", bound=Ordered)
Residues = TypeVar("Residues")
Exact = TypeVar("Exact")
Residues_contra = TypeVar("Residues_contra", contravariant=True)
Exact_co = TypeVar("Exact_co", covariant=True)


class Lift(Protocol[Residues_contra, Exact_co]):
    """A lift recovers an exact answer from images that all have one shape."""

    def add(self, prime: int, residues: Residues_contra, /) -> None:
        """Take the image modulo one more prime."""

    def settle(self) -> Exact_co | None:
        """Return the answer, or None if that needs more primes."""


def lift_images(
    batches: Iterable[Iterable[tuple[int, Shape, Residues]]],
    new_lift: Callable[[Shape], Lift[Residues, Exact]],
    *,
    is_ranked: bool = True,
    patience: int | None = None,
) -> Exact | None:
    """Return what the first lift to settle gives, or None if the batches end before one does.

    Each batch holds triples (prime, shape, residues). A generator of batches is closed at the end,
    which cancels the work that it has started ahead. It gives up by returning.

    If bad luck can also make a shape greater, there are two remedies. With `patience`, once more
    images than that have been passed over in a row, the next that differs takes the lead. Without
    `is_ranked`, every shape keeps a lift of its own.
    """
    lifts: dict[Shape, Lift[Residues, Exact]] = {}  # only the leader's, if the shapes are ranked
    passed_over = 0
    try:
        for batch in batches:
            grown: dict[Shape, Lift[Residues, Exact]] = {}
            for prime, shape, residues in batch:
                checkpoint()
                if is_ranked and lifts and shape not in lifts:
                    (leader,) = lifts
                    is_outvoted = patience is not None and passed_over > patience
                    if not (shape > leader or is_outvoted):
                        passed_over += 1
                        continue
                    lifts, grown = {}, {}
                if shape not in lifts:
                    lifts[shape] = new_lift(shape)
                lifts[shape].add(prime, residues)
                grown[shape], passed_over = lifts[shape], 0
            checkpoint()
            for lift in grown.values():
                if (exact := lift.settle()) is not None:
                    return exact
        return None
    finally:
        if isinstance(batches, Generator):
            batches.close()
