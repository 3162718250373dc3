import pytest
from planting import several_primes


@pytest.fixture
def with_several_primes():
    with several_primes():
        yield
