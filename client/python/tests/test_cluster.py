import contextlib
import functools
import importlib.util
import shutil
import socket
import subprocess
import time

import pytest
from conftest import SMALL, require

import portfolio_orleans as po

NOISY = {**SMALL, "alpha_noise": 0.3}


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return str(listener.getsockname()[1])


@contextlib.contextmanager
def serving(arguments, log, ready):
    with log.open("w") as file, subprocess.Popen(arguments, stdout=file, stderr=file, cwd=log.parent) as process:
        try:
            deadline = time.monotonic() + 120
            while ready not in log.read_text():
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.1)
            yield
        finally:
            process.kill()


@pytest.fixture(scope="module")
def cluster(command, tmp_path_factory):
    require(shutil.which("redis-server"), "redis-server")
    folder, port = tmp_path_factory.mktemp("cluster"), free_port()
    address = f"127.0.0.1:{port},password=for-tests"
    redis = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--requirepass", "for-tests", "--appendonly", "yes"]
    silo = [command, "silo", "--cluster", address, "--port", free_port(), "--gateway-port", free_port()]
    with serving(redis, folder / "redis.log", "Ready to accept"), serving(silo, folder / "silo.log", "is ready"):
        yield address


def test_a_study_is_detached_watched_and_fetched_later(market, cluster):
    id = po.run(market, settings=NOISY, seeds=20, cluster=cluster, detach=True).id
    study, seen = po.Study(id, cluster=cluster), []
    assert (study.watch(seen.append).state, seen[-1].ended) == ("finished", 20)
    fetched, embedded = study.result(out="fetched"), po.run(market, settings=NOISY, seeds=20)
    assert fetched.record == embedded.record and fetched.weights.equals(embedded.weights)
    assert id in set(po.studies(cluster=cluster)["id"])


def interrupt_each(*calls):
    def interrupt(_):
        raise KeyboardInterrupt

    for call in calls:
        with pytest.raises(KeyboardInterrupt):
            call(progress=interrupt)


def test_an_interrupt_cancels_only_what_that_call_set_going(market, cluster):
    run = functools.partial(po.run, market, settings=NOISY, seeds=50_000, name="long", cluster=cluster)
    study = po.Study("long", cluster=cluster)
    interrupt_each(run, study.resume)
    resumed = study.resume(detach=True)
    try:
        interrupt_each(run, study.resume)
        status = study.status()
    finally:
        resumed.cancel()
    assert (status.id, status.state) == (resumed.id, "running")
    assert [deed.action for deed in status.history] == ["submitted", "cancelled", "resumed", "cancelled", "resumed"]


def test_a_search_is_the_same_there(market, cluster):
    require(importlib.util.find_spec("optuna"), "Optuna")
    there, here = (po.search(market, {"lambda": (1, 9)}, 4, settings=SMALL, cluster=place) for place in (cluster, None))
    assert there.record == here.record
