"""An error from the user's progress function is not taken for a worker's malformed reply."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import workloads

import jordan_fast as jf


def test_an_error_while_workers_follow_chains_reaches_the_caller():
    errors = [ValueError("from the progress function")]

    def progress(stage, done, total):
        if stage == "proof" and done and errors:
            raise errors.pop()

    matrix = workloads.make("triangular", 110)[0]
    with ThreadPoolExecutor(1) as executor, pytest.raises(ValueError, match="progress function"):
        jf.rational_jordan_form(matrix, executor=executor, progress=progress)
