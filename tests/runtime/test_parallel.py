"""Threads, executors and a real Dask cluster on the loopback interface."""

import _thread
import itertools
import multiprocessing
import os
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import distributed
import psutil
import pytest
import workloads
from planting import FIELDS, planted_case

import jordan_fast as jf
from jordan_fast._cli import command
from jordan_fast._runtime import remote
from jordan_fast._runtime.threads import Threads

A = workloads.make("triangular", 110)[0]
EXPECTED = jf.rational_jordan_form(A, threads=1)


@pytest.mark.parametrize("count", [2, 4])
def test_a_caller_that_is_one_of_the_threads_runs_each_task_once(count):
    runs, everyone = [], threading.Barrier(count, timeout=60)

    def square(_, k):
        runs.append((k, threading.get_ident()))
        if k < count:
            everyone.wait()  # this passes only if the caller takes one of the first tasks
        return k * k

    with Threads(None, count, has_the_caller=True) as pool, pool.imap(square, range(50)) as results:
        assert list(results) == [(k, k * k) for k in range(50)]
    assert sorted(k for k, _ in runs) == list(range(50))
    assert len({thread for _, thread in runs} | {threading.get_ident()}) == count


def test_the_error_of_a_task_that_the_caller_ran_ahead_waits_for_its_turn():
    begun, failed = threading.Event(), threading.Event()

    def work(_, k):
        if k == 0:
            begun.set()
            return failed.wait(60)
        failed.set()
        raise ZeroDivisionError

    with Threads(None, 2, has_the_caller=True) as pool, pool.imap(work, range(2)) as results:
        results.start()
        assert begun.wait(60) and next(results) == (0, True)
        with pytest.raises(ZeroDivisionError):
            next(results)


def test_threads_share_the_audit_of_a_large_basis():
    matrix, _ = workloads.make("staircase", 320)
    form = jf.rational_jordan_form(matrix, threads=3)
    lent, expected = form.P, jf.rational_jordan_form(matrix, threads=1).P
    assert form.P == expected
    form = jf.rational_jordan_form(matrix, threads=3)
    lent = form.P
    lent[319, 5] += 1
    assert form.P == expected != lent


@pytest.mark.parametrize("family", workloads.FAMILIES)
def test_threads_give_the_same_form(family):
    matrix, _ = workloads.make(family, 100)
    before = _thread._count()
    assert jf.rational_jordan_form(matrix, threads=3) == jf.rational_jordan_form(matrix, threads=1)
    assert _thread._count() == before


def test_calls_from_several_threads_at_once():
    def job(matrix):
        form = jf.jordan_form(matrix)
        return form, repr(form), str(form.J)

    matrices = [A, A, *(planted_case(name, seed)[0] for name in FIELDS for seed in range(3))]
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(job, matrices)) == list(map(job, matrices))


def test_progress():
    calls = []
    jf.jordan_form(A, progress=lambda *call: calls.append(call))
    assert list(dict.fromkeys(call[0] for call in calls)) == ["eigenvalues", "generators", "proof"]
    assert calls[-1] == ("proof", 110, 110)


def test_a_process_pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert jf.rational_jordan_form(A, executor=pool) == EXPECTED
        gaussian = planted_case("Q(i)", 3)[0]
        assert jf.jordan_form(gaussian, executor=pool) == jf.jordan_form(gaussian)
    with pytest.raises(jf.WorkerError):
        jf.jordan_form(A, executor=pool)


class Inline(Executor):
    """Runs each job at once, and passes its images, or else its whole result, through `tamper`."""

    def __init__(self, tamper=lambda image: image, tamper_with_walk=lambda result: result):
        self.tamper, self.tamper_with_walk, self.parcels = tamper, tamper_with_walk, 0

    def submit(self, function, token, *rest):
        self.parcels += bool(rest) and rest[0] is not None
        future, result = Future(), function(token, *rest)
        if isinstance(result, list):
            result = [self.tamper(image) for image in result]
        elif result is not None:
            result = self.tamper_with_walk(result)
        future.set_result(result)
        return future


def test_the_matrix_is_sent_once():
    executor = Inline()
    assert jf.rational_jordan_form(A, executor=executor, threads=4) == EXPECTED
    assert executor.parcels == 1
    assert not remote._kept


FAULTS = {
    "residues": lambda image: image._replace(residues=(image.residues + 1) % 1000),
    "one residue": lambda image: image._replace(
        residues=image.residues + (image.residues == image.residues.max(initial=0))
    ),
    "zeros": lambda image: image._replace(residues=image.residues * 0),
    "cut": lambda image: image._replace(residues=image.residues[:-1]),
    "no shape": lambda image: image._replace(shape=None, residues=image.residues.ravel()[:0]),
    "better shape": lambda image: image._replace(
        shape=image.shape and image.shape._replace(pivot_score=10**9)
    ),
    "nonsense": lambda image: "nonsense",
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("every", [1, 2, 10])
@pytest.mark.parametrize("family", ["triangular", "dense"])
def test_wrong_residues_give_the_right_answer_or_an_error(fault, every, family):
    matrix, count = workloads.make(family, 60)[0], itertools.count(1)
    executor = Inline(lambda image: image if next(count) % every else FAULTS[fault](image))
    try:
        form = jf.rational_jordan_form(matrix, executor=executor)
    except jf.WorkerError as error:
        assert "wrong residues" in str(error)
    else:
        assert form == jf.rational_jordan_form(matrix)


def with_one_bit_changed(closed, packed):
    packed[0][1][-1:] ^= 1
    return True, packed


@pytest.mark.parametrize(
    "fault",
    [
        with_one_bit_changed,
        lambda closed, packed: (True, [(sizes, words * 0) for sizes, words in packed]),
        lambda closed, packed: (True, [(sizes, words[:-1]) for sizes, words in packed]),
        lambda closed, packed: (False, packed),
        lambda closed, packed: "nonsense",
    ],
)
def test_wrong_chains_from_a_worker_are_walked_again(fault):
    faults = []
    executor = Inline(tamper_with_walk=lambda result: faults.append(1) or fault(*result))
    assert jf.rational_jordan_form(A, executor=executor) == EXPECTED
    assert faults


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_dask_cluster(client, capsys):
    assert jf.rational_jordan_form(A, executor=client) == EXPECTED
    assert command.main(["--example", "--scheduler", client.scheduler.address]) == 0
    assert "4, 2" in capsys.readouterr().out


def kept_by_a_worker():
    return len(remote._kept)


def test_workers_let_go_of_the_matrix(client):
    jf.rational_jordan_form(A, executor=client)
    assert set(client.run(kept_by_a_worker).values()) == {0}


def test_a_cluster_without_workers(monkeypatch):
    options = {"dashboard_address": None, "host": "127.0.0.1", "processes": False}
    options["protocol"] = "tcp://"
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=0, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        with monkeypatch.context() as patch:
            patch.setattr(remote, "_SECONDS_FOR_A_WORKER", 0.2)
            with pytest.raises(jf.WorkerError, match="no worker"):
                jf.rational_jordan_form(A, executor=client)
        with pytest.raises(jf.TimeLimitError):  # and not WorkerError, which comes far later
            jf.rational_jordan_form(A, executor=client, timeout=0.1)
        cluster.adapt(minimum=0, maximum=1, interval="100ms", wait_count=50)
        assert jf.rational_jordan_form(A, executor=client) == EXPECTED
    with pytest.raises(jf.WorkerError, match="closed"):
        jf.rational_jordan_form(A, executor=client)


def test_a_broadcast_that_meets_a_lost_worker_is_sent_again(client, monkeypatch):
    scatter, failures = client.scatter, [OSError("Stream is closed")]

    def unreliable(*arguments, **keywords):
        if failures:
            raise failures.pop()
        return scatter(*arguments, **keywords)

    monkeypatch.setattr(client, "scatter", unreliable)
    assert jf.rational_jordan_form(A, executor=client) == EXPECTED
    assert not failures


@pytest.mark.parametrize("victims", [1, 2])
def test_dask_workers_killed_in_mid_run(client, victims):
    client.wait_for_workers(2)
    doomed = list(client.run(os.getpid).values())[:victims]

    def kill(stage, done, total):
        while done > 6 and doomed:
            psutil.Process(doomed.pop()).kill()

    assert jf.rational_jordan_form(A, executor=client, progress=kill) == EXPECTED
    assert not doomed
