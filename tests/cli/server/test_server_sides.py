"""The server reads `left` and `right` as an index, a vector or a matrix."""

import pytest
from server_client import VALIDATOR, Client, fault, request


@pytest.fixture(scope="module")
def client():
    yield (own := Client())
    own.close()


@pytest.mark.parametrize(
    "side", [1, -1, 1.0, [0, "1"], [[0, 1]], {"shape": [1, 2], "entries": [[0, 1, 1]]}]
)
@pytest.mark.parametrize("method", ["matrix_power", "numeric.matrix_power"])
def test_a_side(client, method, side):
    params = {"A": [[1, 2], [3, 4]], "k": 1, "left": side, "right": 0}
    VALIDATOR.validate(request(method, **params))
    expected = client.call(method, A=[[3]], k=1)["result"]
    assert client.call(method, **params)["result"] == expected


@pytest.mark.parametrize("side", [True, 0.5, "1", [True, False], [1, [0]]])
def test_what_is_no_side_is_refused(client, side):
    assert fault(client.call("numeric.expm", A=[[1, 2], [3, 4]], left=side))[1] == "InputError"
