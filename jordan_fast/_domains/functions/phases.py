"""A real function of phases exp(i k), for real symbols k, is written in cosines and sines."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from jordan_fast._domains.functions.generators import expanded, summed
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node

_Key = tuple[int, ...]
_I = tree.IMAGINARY_UNIT


def is_plainly_real(node: Node) -> bool:
    op, args = node
    if op == "name":
        return len(args) > 2 and bool(args[2].is_real)
    if op == "pow" and args[1].op == "number" and args[1].args[0].q != 1:
        return args[0].op == "number" and bool(args[0].args[0] > 0)
    if op in ("add", "mul", "exp", "cos", "sin", "tan") or (op == "pow" and args[1].op == "number"):
        return all(map(is_plainly_real, args))
    return op in ("number", "pi")


@lru_cache(maxsize=16)
def angles_of(ring: Ring) -> dict[int, Node]:
    """Return the real angle of each generator that is a phase, by the number of its variable."""
    found = {}
    for k, generator in enumerate(ring.generators, 1):
        if generator.op == "exp" and tree.names_in(generator):
            angle = summed(expanded(tree.mul([tree.number(-1), _I, generator.args[0]])))
            if is_plainly_real(angle):
                found[k] = angle
    return found


def in_cosines(ring: Ring, top: Terms, bottom: Terms) -> Node | None:
    """Return a quotient's tree in cosines and sines, if it holds a phase and is plainly real."""
    angles = angles_of(ring)
    if not any(part.degrees()[k] > 0 for part in (top, bottom) for k in angles):
        return None
    centre = [int(bottom.degrees()[k] + min(e[k] for e in bottom.monoms())) for k in angles]
    if any(c % 2 for c in centre):
        return None
    parts = [_waves(ring, part, [c // 2 for c in centre]) for part in (top, bottom)]
    if not all(map(is_plainly_real, parts)):
        return None
    below = (
        tree.number(1 / parts[1].args[0]) if parts[1].op == "number" else tree.power(parts[1], -1)
    )
    whole = tree.mul([parts[0], below])
    return summed(expanded(whole)) if below.op == "number" else whole


def _waves(ring: Ring, terms: Terms, centre: Sequence[int]) -> Node:
    """Write a polynomial over a phase by c e + d / e = (c + d) cos + i (c - d) sin."""
    angles, waves = angles_of(ring), dict[_Key, list[Terms]]()
    for exponents, c in terms.terms():
        key = tuple(int(exponents[k]) - middle for k, middle in zip(angles, centre, strict=True))
        rest = ring.context.term(c, [0 if k in angles else e for k, e in enumerate(exponents)])
        upper = max(key, tuple(-j for j in key))
        waves.setdefault(upper, [ring.zero, ring.zero])[key != upper] += rest
    found = []
    for key, (up, down) in sorted(waves.items(), reverse=True):
        multiples = (tree.mul([tree.number(j), a]) for j, a in zip(key, angles.values()))
        angle = summed(expanded(tree.add(multiples)))
        even, odd = (ring.written(part, ring.one) for part in (up + down, up - down))
        if any(key):
            odd = summed(expanded(tree.mul([_I, odd])))
            found += [tree.mul([x, Node(op, (angle,))]) for x, op in ((even, "cos"), (odd, "sin"))]
        else:
            found.append(even)
    return tree.add(found)


def in_phases(node: Node) -> Node:
    """Write the cosines and sines of symbols as phases again."""
    if node.op == "name" or not tree.names_in(node):
        return node
    args = tuple(in_phases(part) if isinstance(part, Node) else part for part in node.args)
    if node.op not in ("cos", "sin"):
        return Node(node.op, args)
    up, down = (Node("exp", (tree.mul([tree.number(sign), _I, args[0]]),)) for sign in (1, -1))
    if node.op == "cos":
        return tree.mul([tree.number(tree.HALF), tree.add([up, down])])
    return tree.mul([tree.number(tree.HALF), _I, tree.add([down, tree.mul([tree.number(-1), up])])])
