"""Opening the report of a 10,000-row leaderboard."""

import time
from pathlib import Path

import numpy as np
import pytest

import fairbench as fb
from tests.report.browser import opened


@pytest.mark.parametrize("cells", [100, 10_000])
def test_opening(benchmark, say, tmp_path, cells):
    methods = f"advb[k=1,c0={np.linspace(0, 5, cells).round(6).tolist()}]"
    board = fb.run("simulation[n=30,n_test=100]", methods=methods, repeats=10_000 // cells, jobs=2)
    start = time.perf_counter()
    fb.write_report(board, path := Path(tmp_path, "report.html"))
    written = time.perf_counter() - start
    with opened(path) as page:
        loaded = page.evaluate("performance.getEntriesByType('navigation')[0].loadEventEnd") / 1000
        benchmark.pedantic(page.reload, rounds=3)
        assert page.locator("#table td.method").count() == min(cells, 200)
    say(
        f"report of 10,000 rows in {cells:,} cells: opens in {loaded:.2f} s (target 2); "
        f"{path.stat().st_size / 1e6:.1f} MB, written in {written:.0f} s"
    )
