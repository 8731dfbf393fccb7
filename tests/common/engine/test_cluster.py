"""A real scheduler and real workers, on loopback."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from arccot_common.arithmetic.backend import kernel
from arccot_common.system.here import system
from tests.support import oracles
from tests.support.commands import (
    WORK,
    contents,
    finish,
    interrupt,
    kill,
    run,
    snapshots,
    started,
    until,
    with_fault,
)
from tests.support.counting_proxy import CountingProxy
from tests.support.dask_cluster import DaskCluster

IMPATIENT = {"ARCCOT_CLUSTER_WAIT": "1"}


@pytest.fixture
def cluster(tmp_path_factory):
    with closing(DaskCluster(tmp_path_factory.mktemp("cluster"))) as cluster:
        yield cluster


def hurried():
    """Checkpoints after every task, and little patience with a silent worker."""
    return with_fault("""
        from arccot_common.engine.cluster import cluster, roster
        cluster.FIRST_CHECKPOINT = cluster.LAST_CHECKPOINT = 0
        roster.SILENT_SECONDS = 2.5
    """)


def more_snapshots():
    before = set(snapshots())
    until(lambda: set(snapshots()) - before)


@pytest.mark.slow
def test_a_job_survives_its_worker_and_its_client_and_moves_both_ways(cluster):
    victim, _ = cluster.add_workers(2)
    interrupt("comppi 2M --exact -o pi.txt")
    with started(f"resume --cluster {cluster.address}", env=hurried()):
        more_snapshots()
        kill(victim)
        more_snapshots()
        more_snapshots()
    shutil.copytree(WORK, "copy")
    for options in (f"--cluster {cluster.address}", "--dir copy"):
        run(f"resume {options}")
        assert Path("pi.txt").read_text() == oracles.pi(2_000_000) + "\n"
        Path("pi.txt").unlink()
    run("comppi 2M --dir local")
    assert contents() == contents("copy") == contents("local")
    assert not list(cluster.root.rglob("*.quotient"))


@pytest.mark.slow
def test_only_quotients_and_text_come_home_and_every_option_works(cluster):
    cluster.add_workers(2)
    with closing(CountingProxy(cluster.address)) as link:
        out, _ = run(f"comppi 2M --exact --cluster {link.address}")
    assert out == oracles.pi(2_000_000) + "\n"
    assert 3.4 < link.bytes / 2_000_000 < 6
    options = f"--from 99k --base 16 --report r --memory 500M --cluster {cluster.file}"
    out, _ = run(
        f"comppi 100k {options}", env={"ARCCOT_STEP_MEMORY": "50k", "ARCCOT_CLUSTER_WAIT": "inf"}
    )
    assert out == oracles.places(99_000, 100_000, 16) + "\n"
    assert "sha256" in Path("r").read_text()


@pytest.mark.posix
@pytest.mark.slow
def test_silent_workers_at_the_start_and_midway_are_done_without(cluster):
    early, late, _ = cluster.add_workers(3)
    early.send_signal(signal.SIGSTOP)
    with started(f"comppi 2M --exact --cluster {cluster.address}", env=hurried()) as job:
        until(lambda: list(WORK.glob("*.quotient")))
        late.send_signal(signal.SIGSTOP)
        out, err = finish(job)
    assert out == oracles.pi(2_000_000) + "\n"
    assert len(set(re.findall(r"worker (\S+) is silent; going on without it", err))) == 2


@pytest.mark.slow
def test_a_worker_may_leave_just_after_another(cluster):
    first, second, _ = cluster.add_workers(3)
    slow = with_fault("""
        import os, time
        from arccot_common.engine.cluster.cluster import Cluster
        def take_stock(self, take_stock=Cluster._take_stock):
            if len(self._roster.usable) == 2:
                open("one has gone", "w").close()
                while len(self._roster.ask("identity", n_workers=-1)["workers"]) > 1:
                    time.sleep(0.05)
            take_stock(self)
        Cluster._take_stock = take_stock
    """)
    with started(f"comppi 2M --exact --cluster {cluster.address}", env=slow) as job:
        until(lambda: list(WORK.glob("*.quotient")))
        kill(first)
        until(Path("one has gone").exists)
        kill(second)
        assert finish(job)[0] == oracles.pi(2_000_000) + "\n"


@pytest.mark.slow
def test_a_job_outlasts_a_restart_of_every_worker(cluster):
    from distributed import Client

    cluster.add_workers(2, nanny=True)
    command = f"comppi 2M --exact --cluster {cluster.address}"
    with Client(cluster.address) as client, started(command) as job:
        until(lambda: list(WORK.glob("*.quotient")))
        client.restart()
        out, err = finish(job)
    assert out == oracles.pi(2_000_000) + "\n"
    assert "has gone" in err


@pytest.mark.slow
def test_an_adaptive_cluster_grows_from_nothing_and_shrinks_afterwards():
    from distributed import Nanny, Scheduler, SpecCluster

    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    scheduler = {"cls": Scheduler, "options": {**local, "port": 0}}
    worker = {"cls": Nanny, "options": {**local, "nthreads": 1, "local_directory": os.getcwd()}}
    with SpecCluster(scheduler=scheduler, worker=worker) as cluster:
        cluster.adapt(minimum=0, maximum=2, interval="200ms")
        out, _ = run(f"comppi 300k --exact --cluster {cluster.scheduler_address}")
        assert out == oracles.pi(300_000) + "\n"
        until(lambda: not cluster.plan)
        with started(f"comppi 100M --cluster {cluster.scheduler_address}"):
            until(lambda: len(cluster.plan) == 2)


@pytest.mark.slow
def test_a_paused_worker_is_named_and_the_job_stops_resumable(cluster):
    cluster.add_workers(1, memory="60MB")
    _, err = run(f"comppi 1M --exact --cluster {cluster.address}", 3, env=IMPATIENT)
    assert re.search(r"worker tcp://\S+ is paused, as it holds .* limit is 60 MB\n.*resume", err)
    assert run("resume")[0] == oracles.pi(1_000_000) + "\n"


def test_a_damaged_result_is_not_kept(cluster):
    fault = with_fault("""
        import os
        from arccot_common.engine.cluster import remote
        def perform(*arguments, perform=remote.perform):
            contents = perform(*arguments)
            if os.path.exists("flipped"):
                return contents
            open("flipped", "w").close()
            return contents[:-9] + bytes([contents[-9] ^ 1]) + contents[-8:]
        remote.perform = perform
    """)
    cluster.add_workers(1, env=fault)
    out, err = run(f"comppi 300k --exact --cluster {cluster.address}")
    assert out == oracles.pi(300_000) + "\n"
    assert "is damaged" in err


def test_one_cotangent_goes_to_every_worker(cluster):
    from distributed import Client, get_task_stream

    cluster.add_workers(2)
    with Client(cluster.address) as client, get_task_stream(client) as tasks:
        run(f"arccot 2M 7 --cluster {cluster.address}")
    assert len({task["worker"] for task in tasks.data}) == 2
    run("arccot 2M 7 --dir local")
    assert contents() == contents("local")


@pytest.mark.skipif(not kernel or sys.platform != "linux", reason="it needs threads and affinity")
@pytest.mark.slow
def test_a_long_product_takes_the_idle_cores_within_its_workers_affinity(cluster):
    noting = with_fault("""
        from arccot_common.arithmetic.backend import kernel
        def long_product(a, b, threads, long_product=kernel.long_product):
            with open("threads", "a") as log:
                print(threads, file=log)
            return long_product(a, b, threads)
        kernel.long_product = long_product
    """)
    (worker,) = cluster.add_workers(1, env=noting)
    log = worker.log.parent / "threads"
    run(f"arccot 8M 12943 --cluster {cluster.address}")
    assert max(map(int, log.read_text().split())) == system.cores()
    log.unlink()
    os.sched_setaffinity(worker.pid, {min(os.sched_getaffinity(0))})
    run(f"arccot 8M 12943 --dir confined --cluster {cluster.address}")
    assert set(log.read_text().split()) == {"1"}
    assert contents() == contents("confined")


@pytest.mark.slow
def test_no_workers_and_then_no_scheduler(cluster):
    command = f"comppi 3M --cluster {cluster.address}"
    assert re.search("no workers for 1 s.*\n.*resume", run(command, 3, env=IMPATIENT)[1])
    cluster.add_workers(1)
    with started(command, env=IMPATIENT) as job:
        until(lambda: list(WORK.glob("*.quotient")))
        kill(cluster.scheduler)
        assert re.search("lost the scheduler.*\n.*resume", finish(job, 3)[1])
    assert "stopped" in run("resume --list")[0]


def test_an_address_that_does_not_answer():
    env = with_fault("import arccot_common.engine.cluster.connection as c; c.ANSWER_SECONDS = 1")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        _, err = run(
            f"arccot 100 5 --cluster tcp://127.0.0.1:{silent.getsockname()[1]}", 3, env=env
        )
    assert "no scheduler answered" in err
    assert run("resume")[0] == f"{WORK / '5-100.quotient'}\n"


def test_a_worker_of_another_version_is_refused(cluster, tmp_path):
    Path("arccot_common.py").write_text("__version__ = '0.1'")
    cluster.add_workers(1, env={"PYTHONPATH": str(tmp_path)})
    assert "it has comppi 0.1" in run(f"arccot 100 5 --cluster {cluster.address}", 3)[1]


@pytest.mark.slow
def test_a_worker_of_another_python_is_refused(cluster):
    other = with_fault("""
        import sys, distributed.versions as v
        v.get_system_info = lambda real=v.get_system_info: real() | {"python": "3.9.1.final.0"}
    """)
    cluster.add_workers(1, env=other)
    _, err = run(f"arccot 100 5 --cluster {cluster.address}", 3)
    assert re.search(r"worker tcp://\S+: it runs Python 3.9, and this is Python 3.\d\d", err)


def test_a_file_that_is_no_schedulers():
    Path("notes.json").write_text("[]")
    assert "no scheduler file" in run("comppi 100 --cluster notes.json", 2)[1]


def test_without_dask_it_says_what_to_install(tmp_path):
    Path("distributed.py").write_text("raise ImportError")
    _, err = run("arccot 100 5 --cluster tcp://127.0.0.1:0", 2, env={"PYTHONPATH": str(tmp_path)})
    assert "[cluster]" in err
    assert not WORK.exists()


@pytest.mark.parametrize("address", ["''", "web://127.0.0.1:1", "127.0.0.1:port"])
def test_a_malformed_address(address):
    assert "needs an address" in run(f"comppi 100 --cluster {address}", 2)[1]


@pytest.mark.skipif(not shutil.which("openssl"), reason="there is no openssl to make a key")
@pytest.mark.slow
def test_tls_through_dasks_configuration(tmp_path):
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key -out cert"
    subprocess.run(make.split(), check=True, capture_output=True)
    tls = {"DASK_DISTRIBUTED__COMM__TLS__CA_FILE": str(tmp_path / "cert")}
    for role in ("SCHEDULER", "WORKER", "CLIENT"):
        for part in ("cert", "key"):
            tls[f"DASK_DISTRIBUTED__COMM__TLS__{role}__{part.upper()}"] = str(tmp_path / part)
    with closing(DaskCluster(tmp_path / "cluster", tls)) as cluster:
        cluster.add_workers(1)
        assert cluster.address.startswith("tls://")
        command = f"comppi 1000 --exact --cluster {cluster.address}"
        assert "cannot use the cluster address" in run(command, 2)[1]
        assert run(command, env=tls)[0] == oracles.pi(1000) + "\n"
