"""Solving on a real Dask cluster of local processes, on loopback."""

import socket

import pytest

from benchmarks import generators
from movcsp import MovcspError
from movcsp.adapters import Cluster, cluster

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
    monkeypatch.setattr(cluster, "_PATIENCE", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(MovcspError, match="No Dask scheduler answers"):
            Cluster(f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
