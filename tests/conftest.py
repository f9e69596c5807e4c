import os
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from fairbench.cli import main


@pytest.fixture(autouse=True)
def _isolated(tmp_path, monkeypatch):
    """Each test has its own folder and cache, and no way to the network."""
    if folder := os.environ.get("FAIRBENCH_DATA"):
        monkeypatch.setenv("FAIRBENCH_DATA", str(Path(folder).absolute()))
    monkeypatch.setenv("FAIRBENCH_OFFLINE", "1")
    monkeypatch.setenv("FAIRBENCH_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("FAIRBENCH_MIRROR", raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def real_data():
    for name in ("beMTPL97.rda", "JC.RData", "ACTG175.txt", "STAR.rda"):
        if not Path(os.environ.get("FAIRBENCH_DATA", "."), name).is_file():
            pytest.skip(f"needs the real file {name} in the folder FAIRBENCH_DATA")


@pytest.fixture
def cli():
    """Runs a command line and checks its exit code."""

    def run(line, code=0):
        result = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
        assert result.exit_code == code, result.output
        assert "Traceback" not in result.output
        return result

    return run
