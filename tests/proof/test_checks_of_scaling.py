"""A wrong entry of a scaled matrix is refused."""

import pytest

from jordan_fast._expressions import tree
from jordan_fast._input.expressions import parse
from jordan_fast._proof.scaling import check_scaling
from jordan_fast._runtime.errors import Refuted


def trees(*texts):
    return [parse(text, None, names={"a": tree.name("a")}) for text in texts]


@pytest.mark.parametrize("place", range(4))
def test_each_entry_of_a_scaled_matrix_is_checked(place):
    given, scaled = trees("0", "a*sqrt(6)", "sqrt(6)", "a"), trees("0", "6*a", "1", "a")
    check_scaling(given, scaled, [1, 6])
    scaled[place] = tree.add([scaled[place], *trees("10^-30")])
    with pytest.raises(Refuted):
        check_scaling(given, scaled, [1, 6])
