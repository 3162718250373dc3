"""A small result of every kind that version 5 of the saved format holds, over several fields."""

from functools import partial

import jordan_fast as jf

IDENTITY, ROTATION, SINGULAR = [[1, 0], [0, 1]], [[0, -1], [1, 0]], [[1, 0], [0, 0]]
PRIMES = 2, 3, 5, 7, 11, 13, 17, 19
SPIN = [  # it has too many square roots for one field
    [f"sqrt({PRIMES[i]})" if j == i + 1 else 0 for j in range(9)] for i in range(9)
]
FIELDS = {  # a number that generates each, and its options
    "Q": ("1/2", {}),
    "GF(7)": (3, {"modulus": 7}),
    "GF(4)": ("z", {"field": 4}),
    "Q(sqrt(3))": ("sqrt(3)", {}),
    "Q(a)": ("a", {"parameters": "a"}),
}


def _over_a_field(x, options):
    A = [[0, 1], [x, 1]]
    return {
        "split pencil": partial(jf.kronecker_form, A, IDENTITY, split=True, **options),
        "polynomial": partial(jf.polynomial_form, [A, ROTATION, SINGULAR], **options),
        "singular polynomial": partial(jf.polynomial_form, [[[x, 1]], [[1, 0]]], **options),
        "centralizer": partial(jf.centralizer, [A, SINGULAR], **options),
        "intertwiners": partial(
            jf.intertwiners, [SINGULAR, [[x, 1], [0, 1]]], [[[1]], [[x]]], **options
        ),
    }


def _in(parameters, function, *matrices):
    return function(*matrices, parameters=parameters)


SCALED = """jordan_form rational_jordan_form real_jordan_form frobenius_form
    jordan_structure jordan_chains"""
MAKERS = {
    **{
        f"{kind} over {field}": make
        for field, given in FIELDS.items()
        for kind, make in _over_a_field(*given).items()
    },
    **{f"scaled {name}": partial(getattr(jf, name), SPIN) for name in SCALED.split()},
    "pencil with a pole": lambda: _in("a", jf.kronecker_form, [["(a^2 - 1)/(a - 1)"]], [[1]]),
    "cases": lambda: _in("a b", jf.jordan_structure, [["a", 1], ["b", 0]]).cases(),
    "cases of chains": lambda: _in("a", jf.jordan_chains, [["a", 1], [0, "a"]]).cases(),
    "cases of a pencil": lambda: _in("a", jf.kronecker_form, [[1, "a"]], [["a", 1]]).cases(),
    "branches": lambda: _in("a", jf.jordan_form, [[0, 1], ["a", 0]]).splitting({"a": 0}),
}
