"""The params of one request that succeeds, for every method of the server."""

from jordan_fast._cli.server.methods import method_named

_SPECIAL = {
    "minimal_realization": {"B": [1, 0, 1], "C": 0},
    "matrix_roots": {"count": 2},
    "random_matrix": {"seed": 1},
    **{name: {"A": [[0, 1], ["a", 0]], "parameters": "a"} for name in ("cases", "splitting", "at")},
}


def params_of(method, A):
    """Return params in which every matrix is the invertible A, of three rows."""
    lists = {name: [A] for name in ("matrices", "forms", "basis")}
    given = lists | {"terms": [A, A], "k": 2, "f": "sin", "values": {"a": 0}, "blocks": {"2": [2]}}
    needed = {key: given.get(key, A) for key in method_named(method).needed}
    return needed | _SPECIAL.get(method, {})
