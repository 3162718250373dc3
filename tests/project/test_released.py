"""Released results stay as they are."""

import json

import pytest
import released
import released_routes
import released_rules
import sympy

RECORDS = (released, released_rules, released_routes)
CASES = {(k, name): case for k, record in enumerate(RECORDS) for name, case in record.CASES.items()}
DIGESTS = {
    (k, name): digest
    for k, record in enumerate(RECORDS)
    for name, digest in json.loads(record.RECORD.read_text()).items()
}


def test_every_digest_has_its_case():
    assert list(DIGESTS) == list(CASES)


@pytest.mark.parametrize(("record", "name"), CASES)
def test_a_released_result(record, name):
    if name.endswith("closed forms") and not sympy.__version__.startswith("1.14"):
        pytest.skip("the digest is of the text that SymPy 1.14 prints")
    assert CASES[record, name]() == DIGESTS[record, name]
