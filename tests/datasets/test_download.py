"""The download path, against a loopback server of our own."""

import hashlib
import http.server
import threading
from dataclasses import replace
from pathlib import Path

import pytest

import fairbench as fb
from fairbench_datasets import download, insurance
from fairbench_datasets.download import PinnedFile, Unavailable

CONTENT = b"synthetic content"
FILE = PinnedFile("file.txt", "owner/repository", "abc", hashlib.sha256(CONTENT).hexdigest())


@pytest.fixture
def server(monkeypatch):
    release = threading.Event()

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.requests.append(self.path)
            if self.server.status is None:
                release.wait(30)
                return
            self.send_response(self.server.status)
            self.end_headers()
            self.wfile.write(CONTENT)

        def log_message(self, *arguments):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as local:
        local.requests, local.status = [], 200
        threading.Thread(target=local.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("FAIRBENCH_MIRROR", f"http://127.0.0.1:{local.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("FAIRBENCH_OFFLINE")
        monkeypatch.delenv("FAIRBENCH_DATA", raising=False)
        yield local
        release.set()
        local.shutdown()


def test_a_download_is_pinned_and_made_once(server):
    assert FILE.path().read_bytes() == FILE.path().read_bytes() == CONTENT
    assert server.requests == ["/owner/repository/abc/data/file.txt"]


def test_the_data_folder_comes_before_the_cache(server, monkeypatch, tmp_path):
    FILE.path()
    Path("file.txt").write_bytes(CONTENT)
    monkeypatch.setenv("FAIRBENCH_DATA", str(tmp_path))
    assert FILE.path() == tmp_path / "file.txt"


def test_offline_asks_no_server(server, monkeypatch):
    monkeypatch.setenv("FAIRBENCH_OFFLINE", "1")
    with pytest.raises(Unavailable, match="FAIRBENCH_OFFLINE"):
        FILE.path()
    assert not server.requests


def test_a_wrong_hash_never_falls_back(server, monkeypatch, tmp_path):
    with pytest.raises(fb.UsageError, match="wrong SHA-256"):
        fb.run("insurance")
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
    Path(insurance.FILE.name).write_bytes(CONTENT)
    monkeypatch.setenv("FAIRBENCH_DATA", str(tmp_path))
    with pytest.raises(fb.UsageError, match="wrong SHA-256"):
        fb.run("insurance")


def test_a_damaged_cache_is_an_error(server):
    FILE.path()
    with pytest.raises(fb.UsageError, match="wrong SHA-256"):
        replace(FILE, sha256="0" * 64).path()


@pytest.mark.parametrize("status", [404, None])
def test_a_refusing_or_silent_server_leads_to_the_stand_in(server, monkeypatch, caplog, status):
    server.status = status
    monkeypatch.setattr(download, "PATIENCE", 0.3)
    board = fb.run("insurance", method="treat-all", repeats=1)
    assert (board["dataset"][0], board["synthetic"][0]) == ("insurance-synthetic", True)
    assert "synthetic stand-in" in caplog.text
    assert "set FAIRBENCH_DATA" in caplog.text
    with pytest.raises(fb.UsageError, match="could not be downloaded"):
        fb.run("insurance[source=real]")
