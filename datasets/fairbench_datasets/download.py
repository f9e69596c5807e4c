"""Finding a data file: in FAIRBENCH_DATA, in the cache, or by a pinned download."""

import hashlib
import logging
import os
import threading
import warnings
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from fairbench import UsageError, cache_folder

log = logging.getLogger("fairbench")
HOST = "https://raw.githubusercontent.com"
#: Seconds to wait for the server to answer, name look-up included, and then for each next part.
PATIENCE = 4.0


class Unavailable(UsageError):
    """The file is not here and cannot be fetched."""


def in_data_folder(name: str) -> Path | None:
    """The file of this name in FAIRBENCH_DATA, if it is there."""
    folder = os.environ.get("FAIRBENCH_DATA")
    return path if folder and (path := Path(folder).expanduser() / name).is_file() else None


@dataclass(frozen=True)
class PinnedFile:
    """A file in a repository's `data` folder at one commit."""

    name: str
    repository: str
    commit: str
    sha256: str

    @property
    def url(self) -> str:
        """Its address. FAIRBENCH_MIRROR replaces the host."""
        host = (os.environ.get("FAIRBENCH_MIRROR") or HOST).rstrip("/")
        return f"{host}/{self.repository}/{self.commit}/data/{self.name}"

    def path(self) -> Path:
        """The file, with its hash checked. A wrong hash is never `Unavailable`."""
        path = in_data_folder(self.name) or cache_folder() / "data" / self.name
        if not path.is_file():
            self._download(path)
        if hashlib.sha256(path.read_bytes()).hexdigest() != self.sha256:
            raise UsageError(f"{path} has the wrong SHA-256 hash. Replace it with {self.url}")
        return path

    def r_table(self, name: str) -> pd.DataFrame:
        """One table of an R data file."""
        import rdata

        with warnings.catch_warnings(action="ignore"):  # about R classes that are not needed
            return rdata.read_rda(self.path())[name]

    def _download(self, path: Path) -> None:
        remedy = f"Save {self.url} in a folder and set FAIRBENCH_DATA to that folder."
        if os.environ.get("FAIRBENCH_OFFLINE", "").lower() not in ("", "0", "false"):
            raise Unavailable(
                f"{self.name} is not here, and FAIRBENCH_OFFLINE forbids a download. {remedy}"
            )
        import pooch

        log.info(f"Downloading {self.name}.")
        pooch.get_logger().setLevel("WARNING")
        try:
            pooch.retrieve(
                self.url, f"sha256:{self.sha256}", path.name, path.parent, downloader=_fetch
            )
        except OSError as error:
            cause = error.strerror if isinstance(error.errno, int) else type(error).__name__
            raise Unavailable(f"{self.name} could not be downloaded ({cause}). {remedy}") from error
        except ValueError as error:
            raise UsageError(
                f"The download of {self.name} has the wrong SHA-256 hash and was discarded. "
                f"{remedy}"
            ) from error


def _fetch(url: str, output_file: str, pooch: Any) -> None:
    """A downloader for pooch that gives up in time even if the name look-up hangs."""
    import requests

    answer: Future[requests.Response] = Future()

    def ask() -> None:
        try:
            answer.set_result(requests.get(url, stream=True, timeout=PATIENCE))
        except OSError as error:
            answer.set_exception(error)

    threading.Thread(target=ask, daemon=True).start()
    with answer.result(PATIENCE) as response, open(output_file, "wb") as file:
        response.raise_for_status()
        file.writelines(response.iter_content(1 << 16))
