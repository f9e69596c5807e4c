"""Where fairbench keeps files, and how it writes them without ever leaving half of one."""

import os
import uuid
from collections.abc import Iterable
from pathlib import Path

import platformdirs

from fairbench.errors import UsageError


def cache_folder() -> Path:
    """The folder for downloads and finished cells: FAIRBENCH_CACHE, or the user's cache folder."""
    return Path(os.environ.get("FAIRBENCH_CACHE") or platformdirs.user_cache_dir("fairbench"))


def write_atomically(path: Path, content: bytes, *, durable: bool = True) -> None:
    """Replace the file in one step. If `durable`, wait until the content is on the disk."""
    if not path.parent.is_dir():
        path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(path)
    except BaseException:
        partial.unlink(missing_ok=True)
        raise


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse an output path that cannot be written, or that is one of the inputs."""
    remedy = "Choose another output path."
    try:
        if path.is_dir() or (path.exists() and not path.is_file()):
            raise UsageError(f"Cannot write {path}: it is not a regular file. {remedy}")
        if path.resolve() in [each.resolve() for each in inputs]:
            raise UsageError(f"Cannot write {path}: it is an input of this command. {remedy}")
        folder = next(each for each in path.absolute().parents if each.exists())
        probe = folder / f".{uuid.uuid4().hex}.partial"
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise UsageError(f"Cannot write {path}: {error.strerror}. {remedy}") from None
