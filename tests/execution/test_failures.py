"""One bad cell fails alone."""

import pandas as pd
import pytest

import fairbench as fb
from tests.samples import figures, write_plugin

FAULTS = {
    "raise KeyError('/home/someone/secret/file.txt')": "KeyError: 'file.txt'",
    "raise SystemExit(3)": "SystemExit: 3",
    "return None": "no probabilities method",
    "return fb.ConstantRule((float('nan'), 1.0))": "NaN",
    "return fb.ConstantRule((0.7, 0.7))": "do not sum to 1",
    "return fb.ConstantRule((1.5, -0.5))": "negative",
    "return fb.ConstantRule((0.2, 0.3, 0.5))": "shape",
    "problem.rows.reward[:] = 0": "read-only",
    "problem.worlds.outcome.setflags(write=True)": "WRITEABLE",
    "problem.maximize(fb.VALUE)": "add 'policy' to the method's uses",
    "os._exit(7)": "exit code 7",
    "os.kill(os.getpid(), 9)": "signal 9",
    "time.sleep(600)": "timed out after 2 s",
}


def test_each_fault_becomes_a_failed_row_and_the_others_finish(cli):
    body = "\n".join(f"if self.x == {index}: {line}" for index, line in enumerate(FAULTS))
    write_plugin("bad.py", f"print('chatter')\n{body}")
    methods = f"mine[x={list(range(len(FAULTS) + 1))}],treat-all"
    printed = cli(
        f"run --dataset toy --plugin bad.py --methods '{methods}' "
        "--repeats 1 --timeout 2 --out b.parquet",
        1,
    )
    board = fb.read_leaderboard("b.parquet")
    assert board["status"].tolist() == ["failed"] * len(FAULTS) + ["ok", "ok"]
    for error, expected in zip(board["error"], FAULTS.values(), strict=False):
        assert expected in error
    assert "exit code 7" in printed.stdout
    assert "chatter" not in printed.stdout
    alone = fb.run("toy", method="treat-all", repeats=1, cache=False)
    assert board["train_value"].iloc[-1] == alone["train_value"][0]


def test_a_method_over_its_budget_fails():
    class Greedy(fb.Method):
        name = "greedy"

        def fit(self, problem):
            return fb.ConstantRule((0.0, 1.0))

    board = fb.run("toy", method=Greedy, budget=[0.5, 1], repeats=1)
    assert board["status"].tolist() == ["failed", "ok"]
    assert "over the budget of 50.0%" in board["error"][0]


@pytest.mark.parametrize("dataset", ["simulation[n=60]", "nsw"])
def test_serial_and_parallel_runs_are_identical(dataset):
    options = {"policies": "linear[effort=0.1],tree[splits=4]", "repeats": 2, "cache": False}
    serial, parallel = (figures(fb.run(dataset, jobs=jobs, **options)) for jobs in (None, 2))
    pd.testing.assert_frame_equal(serial, parallel, check_exact=True)


def test_workers_use_one_thread():
    body = "from threadpoolctl import threadpool_info\n"
    body += "assert {pool['num_threads'] for pool in threadpool_info()} == {1}"
    board = fb.run("toy", plugin=write_plugin("threads.py", body), method="mine", repeats=2, jobs=2)
    assert set(board["status"]) == {"ok"}
