"""The shortcut for Markov chains does not trust the kernel that finds their classes."""

from itertools import product

import numpy as np

from jordan_fast._forms import markov
from jordan_fast._input.containers import exact_matrix

PERIODIC = [[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], ["1/2", 0, "1/2", 0]]
SETTLING = [["1/2", "1/2", 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], ["1/3", 0, "1/3", 0]]


def test_no_numbering_of_the_classes_hides_a_period(monkeypatch):
    assert markov.is_settling_chain(exact_matrix(SETTLING), 1)
    matrix = exact_matrix(PERIODIC)
    for classes in product(range(4), repeat=4):
        monkeypatch.setattr(markov, "strong_components", lambda *_, c=classes: np.array(c))
        assert not markov.is_settling_chain(matrix, 1)
