"""Benchmarks print their figures beside their targets. They assert results, never times."""

import os
import subprocess
import sys
import time

import psutil
import pytest
from threadpoolctl import threadpool_limits

LINES = []


@pytest.fixture(autouse=True)
def _one_thread_and_no_network(tmp_path, monkeypatch):
    monkeypatch.setenv("FAIRBENCH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("FAIRBENCH_OFFLINE", "1")
    with threadpool_limits(1):
        yield


@pytest.fixture
def say():
    """Adds a line to the closing table."""
    return LINES.append


@pytest.fixture
def real_data():
    if not os.path.exists(os.path.join(os.environ.get("FAIRBENCH_DATA", ""), "beMTPL97.rda")):
        pytest.skip("needs beMTPL97.rda in FAIRBENCH_DATA")


@pytest.fixture
def command(tmp_path):
    """Runs the command line; gives its seconds and the peak megabytes of all its processes."""

    def run(*arguments):
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(
            [sys.executable, "-m", "fairbench", *map(str, arguments)],
            cwd=tmp_path,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        while process.poll() is None:
            try:
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            except psutil.Error:
                pass
            time.sleep(0.05)
        assert process.returncode == 0
        return time.perf_counter() - start, peak / 1e6

    return run


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("figures")
    for line in LINES:
        terminalreporter.write_line(line)
