"""Against a real Dask cluster on this machine's loopback address."""

import socket
from contextlib import suppress
from functools import partial
from types import SimpleNamespace

import psutil
import pytest
from distributed import LocalCluster

import osvgui
from osvgui.planning.execution.cluster import connect
from osvgui.planning.planner import plan_mission
from tests.cases import case


def local_cluster(workers):
    return LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(2) as running:
        yield running


@pytest.mark.parametrize("settings", [{}, {"hours": 96, "max_stops": 2, "dynamics": "j2"}], ids=["single", "routes"])
def test_one_worker_two_workers_and_a_cluster_agree_to_the_bit(cluster, settings):
    mission = case("geo", seed=3, **settings)
    alone = osvgui.plan(mission, workers=1)
    assert osvgui.plan(mission, workers=2) == alone
    assert osvgui.plan(mission, scheduler=cluster.scheduler_address) == alone


@pytest.mark.parametrize("fatal", ["EstimateJob", "SolveJob"])
def test_a_worker_killed_in_mid_run_costs_only_time(cluster, planned, tmp_path, fatal):
    """The kill comes from inside a task, so a task is lost however fast the workers are."""
    life = tmp_path / "life"
    life.touch()

    def die_once(task, jobs):
        if type(jobs[0]).__name__ == fatal:
            with suppress(FileNotFoundError):
                life.unlink()  # succeeds for one worker only
                psutil.Process().kill()
        return task(jobs)

    with connect(cluster.scheduler_address) as executor:
        deadly = SimpleNamespace(submit=partial(executor.submit, die_once))
        assert plan_mission(case("leo"), executor=deadly) == planned("leo")
    assert not life.exists()


def test_an_unreachable_scheduler_is_named():
    with socket.socket() as held:  # bound but not listening, so nothing else can be there
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(osvgui.InputError, match=f"no Dask scheduler answers at {address}"):
            osvgui.plan(case("geo"), scheduler=address)


def test_a_scheduler_without_workers_is_not_waited_on():
    with local_cluster(0) as empty, pytest.raises(osvgui.InputError, match="no workers"):
        osvgui.plan(case("geo"), scheduler=empty.scheduler_address)


def test_a_cluster_that_closes_in_mid_run_gives_a_message():
    with (
        local_cluster(1) as doomed,
        pytest.raises(osvgui.InputError, match="was lost"),
        connect(doomed.scheduler_address) as executor,
    ):
        plan_mission(case("leo"), executor=executor, progress=lambda event: doomed.close())
