import errno
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import fairbench as fb
from fairbench import fingerprints
from fairbench.execution import cache
from fairbench.leaderboard import store
from tests.samples import ROLES, figures, table, write_plugin

COUNTING = "with open('calls', 'a') as file: file.write('x')"


def computed(*arguments, **options):
    """How many cells a run had to compute."""
    steps = []
    fb.run(*arguments, **{"repeats": 1, **options}, progress=lambda *step: steps.append(step))
    return max(len(steps) - 1, 0)


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_run_stopped_midway_resumes_to_the_same_leaderboard(stop):
    body = f"while self.x == 2 and os.path.exists('hold'): time.sleep(0.05)\n{COUNTING}"
    options = {"plugin": write_plugin("slow.py", body), "method": "mine[x=[0,1,2,3]]", "repeats": 1}
    Path("hold").touch()
    flags = [f"--{key}={value}" for key, value in options.items()]
    process = subprocess.Popen(
        [sys.executable, "-m", "fairbench", "run", "--dataset=toy", "--out=b.parquet", *flags],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    while len(list(Path("cache").rglob("*.json"))) < 2 and process.poll() is None:
        time.sleep(0.05)
    process.send_signal(stop)
    # The worker shares this pipe, so reaching its end shows that no worker is left behind.
    assert b"Traceback" not in process.communicate(timeout=120)[1]
    assert not Path("b.parquet").exists()
    Path("hold").unlink()
    resumed = fb.run("toy", **options)
    assert Path("calls").read_text() == "xxxx"
    pd.testing.assert_frame_equal(figures(resumed), figures(fb.run("toy", cache=False, **options)))


def test_editing_a_plugin_or_its_helper_invalidates_its_own_cells_only():
    Path("cache_helper.py").write_text("LEVEL = 1")
    files = [
        write_plugin("one.py", "import cache_helper", "one"),
        write_plugin("two.py", "pass", "two"),
    ]
    options = {"plugins": files, "methods": "one,two,treat-all"}
    assert [computed("toy", **options) for _ in range(2)] == [3, 0]
    write_plugin("two.py", "'edited'", "two")
    assert computed("toy", **options | {"methods": "one,treat-all"}) == 0
    assert computed("toy", **options) == 1
    Path("cache_helper.py").write_text("LEVEL = 2")
    assert computed("toy", **options | {"methods": "two,treat-all"}) == 0
    assert computed("toy", **options) == 1


def test_the_key_follows_content_and_not_order_or_folder(monkeypatch):
    table(0).to_csv("a.csv", index=False)
    options = {**ROLES, "policy": "tree[depth=1]"}
    assert computed("a.csv", method="dfl[k=2,c0=1],treat-all", **options) == 2
    Path("elsewhere").mkdir()
    shutil.move("a.csv", "elsewhere")
    monkeypatch.chdir("elsewhere")
    assert computed("a.csv", method="treat-all,dfl[c0=1.0,k=2]", **options) == 0
    options["method"] = "treat-all"
    assert computed("a.csv", **options, repeats=3) == 2
    for change in [{"seed": 1}, {"test_size": 0.5}, {"estimator": "ipw"}, {"cache": False}]:
        assert computed("a.csv", **options, **change) == 1
    table(1).to_csv("a.csv", index=False)
    assert computed("a.csv", **options) == 1
    monkeypatch.setattr(fingerprints, "environment", lambda: "other library versions")
    assert computed("a.csv", **options) == 1


def test_failures_are_not_kept_and_damage_is_recomputed():
    options = {"plugin": write_plugin("bad.py", "1 / self.x"), "method": "mine[x=[0,1,2,3]]"}
    assert [computed("toy", **options) for _ in range(2)] == [4, 1]
    first, second, _ = Path("cache").rglob("*.json")
    first.write_bytes(b"\xff")
    second.write_text(second.read_text().replace('"value": ', '"value": 1'))
    assert [computed("toy", **options) for _ in range(2)] == [3, 1]


def test_two_runs_share_a_cache():
    line = "-m fairbench run --dataset toy --methods treat-all --repeats 60 --out"
    runs = [subprocess.Popen([sys.executable, *line.split(), f"{name}.parquet"]) for name in "ab"]
    assert [each.wait() for each in runs] == [0, 0]
    pd.testing.assert_frame_equal(
        *(figures(fb.read_leaderboard(f"{name}.parquet")) for name in "ab")
    )
    assert computed("toy", method="treat-all", repeats=60) == 0


def test_a_full_disk_loses_no_cell(monkeypatch, caplog, tmp_path):
    real = store.write_atomically

    def full(path, content, **options):
        if "spare" not in path.parts:
            raise OSError(errno.ENOSPC, "No space left on device")
        real(path, content)

    Path("spare").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "spare"))
    for module in (cache, store):
        monkeypatch.setattr(module, "write_atomically", full)
    with pytest.raises(fb.UsageError, match=r"No space left on device\. The leaderboard is in"):
        fb.run("toy", method="treat-all", out="b.parquet")
    assert caplog.text.count("Cannot write to the cache") == 1
    assert len(fb.read_leaderboard(next(Path("spare").rglob("b.parquet")))) == 5


def test_an_interrupted_write_leaves_the_old_leaderboard(monkeypatch):
    fb.run("toy", method="treat-all", out="b.parquet")

    def interrupt(descriptor):
        raise KeyboardInterrupt

    monkeypatch.setattr("os.fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        fb.run("toy", method="treat-none", out="b.parquet")
    assert set(fb.read_leaderboard("b.parquet")["method"]) == {"treat-all"}
    assert not list(Path().glob("*.partial"))
