"""A real Dask scheduler and two workers, all on loopback."""

import json
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import fairbench as fb
from tests.samples import figures, write_plugin

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path):
    def start(*arguments):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            *local,
            "--scheduler-file",
            "where.json",
        ]
        return subprocess.Popen(command, stderr=subprocess.DEVNULL)

    processes = [start("scheduler", "--port", "0")]
    processes += [
        start("worker", "--nthreads", "1", "--no-nanny", "--local-directory", str(tmp_path))
        for _ in "12"
    ]
    try:
        while not (
            Path("where.json").exists() and Path("where.json").read_text().strip().endswith("}")
        ):
            assert processes[0].poll() is None
            time.sleep(0.1)
        address = json.loads(Path("where.json").read_text())["address"]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_results_are_identical_even_when_a_worker_is_killed(cluster):
    address, workers = cluster
    body = """\
if self.x == 1 and os.path.exists('armed'):
    os.remove('armed')
    os.kill(os.getppid(), 9)
    time.sleep(60)
if self.x == 2 and os.path.exists('crash'):
    os._exit(1)"""
    options = {"plugin": write_plugin("killer.py", body), "cache": False, "repeats": 4}
    options["methods"] = "dfl,vb2,mine[x=[0,1]]"
    serial = fb.run("simulation[n=60]", **options)
    Path("armed").touch()
    spread = fb.run("simulation[n=60]", scheduler=address, **options)
    assert sorted(each.poll() is None for each in workers) == [False, True]
    pd.testing.assert_frame_equal(figures(serial), figures(spread), check_exact=True)

    Path("crash").touch()
    crashed = fb.run(
        "toy", scheduler=address, **options | {"methods": "mine[x=[2,0]]", "repeats": 1}
    )
    assert crashed["status"].tolist() == ["failed", "ok"]
