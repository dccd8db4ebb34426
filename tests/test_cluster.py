"""Solving on a real Dask cluster of local processes, on loopback."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

from benchmarks import generators
from movcsp import MovcspError
from movcsp.adapters import Cluster, cluster
from movcsp.runtime.halting import halt, new_signal
from movcsp.runtime.threads import PoolLostError, Threads, WithFallback

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def local():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as started:
        yield started


class Counting(Cluster):
    """Counts results, and calls `on_result` with each."""

    results = 0

    def on_result(self):
        pass

    def run(self, work, jobs, signal):
        for result in super().run(work, jobs, signal):
            self.results += 1
            self.on_result()
            yield result


def values(front):
    return [point.values for point in front]


@pytest.mark.parametrize(
    "instance", [generators.dense(30, 1), generators.packing(120, 360, 1)], ids=["plan", "packing"]
)
def test_a_cluster_gives_the_same_points(local, instance):
    expected = values(instance.model().solve(workers=1))
    with Counting(local.scheduler_address) as pool:
        front = instance.model().solve(cluster=pool)
    assert (front.status, values(front)) == ("complete", expected)
    assert pool.results > 1
    assert not front.notes


def test_a_time_limit_reaches_the_workers(local):
    with Cluster(local.scheduler_address) as pool:
        front = generators.dense(120, 1).model().solve(cluster=pool, time_limit=2)
    assert front.status == "partial"
    assert len(front) > 1


def test_killing_a_worker_loses_no_point(local):
    model = generators.dense(40, 2).model()
    expected = values(model.solve(workers=1))
    with distributed.Client(local, set_as_default=False) as client:
        victim = next(iter(local.workers.values()))
        process = victim.process.process

        class Killing(Counting):
            def on_result(self):
                if self.results == 2:
                    process._process.kill()

        pool = Killing(client)
        front = model.solve(cluster=pool)
    assert pool.results > 4
    assert process.exitcode not in (None, 0)
    assert (front.status, values(front)) == ("complete", expected)


def test_an_address_where_nothing_listens_is_refused(monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(MovcspError, match="No Dask scheduler answers"):
            Cluster(f"tcp://127.0.0.1:{reserved.getsockname()[1]}")


@pytest.fixture
def start(tmp_path):
    """Starts a Dask command on loopback, as a process that ends with the test."""
    with ExitStack() as stack:

        def start(command, *options, **environment):
            shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            arguments = [sys.executable, "-m", f"distributed.cli.dask_{command}", *shared, *options]
            process = subprocess.Popen(arguments, cwd=tmp_path, env=os.environ | environment, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        yield start


@pytest.fixture
def own_cluster(start, tmp_path):
    """Starts a scheduler and one worker that a test may kill. Gives both processes and the address."""

    def own_cluster(**environment):
        file = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", file)
        worker = start("worker", "--scheduler-file", file, "--no-nanny", "--nthreads", "2", **environment)
        with distributed.Client(scheduler_file=str(file), set_as_default=False) as client:
            client.wait_for_workers(1, timeout=60)
            return {"scheduler": scheduler, "worker": worker}, client.scheduler.address

    return own_cluster


class Failing(Counting):
    """Calls `fail` after the second result."""

    def on_result(self):
        if self.results == 2:
            self.fail()


@pytest.mark.parametrize(("victim", "words"), [("scheduler", "scheduler was lost"), ("worker", "its last worker")])
def test_the_solve_outlives_the_cluster(own_cluster, monkeypatch, victim, words):
    monkeypatch.setattr(cluster, "RESTART_TIME", 0.1)
    model = generators.dense(40, 2).model()
    expected = values(model.solve(workers=1))
    processes, address = own_cluster()
    with Failing(address) as pool:
        pool.fail = processes[victim].kill
        for front in [model.solve(cluster=pool), model.solve(cluster=pool)]:  # dying, and then dead from the start
            assert (front.status, values(front)) == ("complete", expected)
            [note] = front.notes
            assert words in note
            assert "this machine" in note


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="a process cannot be frozen here")
def test_a_frozen_scheduler_is_given_up(own_cluster, monkeypatch):
    model = generators.dense(40, 2).model()
    processes, address = own_cluster()

    def freeze():
        monkeypatch.setattr(cluster.calls, "LONGEST_SILENCE", 0.3)
        processes["scheduler"].send_signal(signal.SIGSTOP)

    with Failing(address) as pool:
        pool.fail = freeze
        front = model.solve(cluster=pool)
    assert (front.status, values(front)) == ("complete", values(model.solve(workers=1)))
    assert "has not answered" in front.notes[0]


@pytest.mark.parametrize(
    ("source", "words"),
    [("raise ModuleNotFoundError(name='movcsp')", "lacks movcsp"), ("__version__ = '0.0.1'", "another version")],
)
def test_a_worker_without_this_movcsp_is_named(own_cluster, tmp_path, source, words):
    (tmp_path / "movcsp.py").write_text(source)
    model = generators.knapsack(5, 1, 2).model()
    with Cluster(own_cluster(PYTHONPATH=str(tmp_path))[1]) as pool:
        front = model.solve(cluster=pool)
    assert (front.status, values(front)) == ("complete", values(model.solve()))
    assert words in front.notes[0]
    assert "tcp://127.0.0.1:" in front.notes[0]


@pytest.mark.parametrize("is_vetted", [False, True], ids=["at the start", "joining later"])
def test_a_worker_with_other_sources_does_no_job(local, monkeypatch, is_vetted):
    model = generators.dense(30, 1).model()
    with Counting(local.scheduler_address) as pool:
        if is_vetted:
            monkeypatch.setattr(cluster, "CHECK_INTERVAL", float("inf"))  # so no worker is ever asked
        monkeypatch.setattr(cluster, "BUILD", "9.9+other")
        front = model.solve(cluster=pool)
    assert (front.status, values(front), pool.results) == ("complete", values(model.solve(workers=1)), 0)
    assert "9.9+other" in front.notes[0]


@pytest.mark.parametrize(("is_halted", "delivered"), [(False, [0, 1, 2, 3, 4]), (True, [0, 1, 2])])
def test_every_job_that_a_lost_pool_took_is_delivered_once(is_halted, delivered):
    class Lost:
        def run(self, work, jobs, signal):
            yield work(next(jobs), signal)
            taken = [next(jobs), next(jobs)]
            if is_halted:
                halt(signal)
            raise PoolLostError("Gone.", taken)

    pool = WithFallback(Lost(), Threads(2))
    assert sorted(pool.run(lambda job, _: job, range(5), new_signal())) == delivered
    assert pool.width == 2


def test_a_cluster_that_never_gets_a_worker_is_refused(monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 0.2)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=0, **options) as empty,
        distributed.Client(empty, set_as_default=False) as client,
        pytest.raises(MovcspError, match="has no workers"),
    ):
        Cluster(client)
