"""Notices, progress and errors on standard error."""

import contextlib
import io
import logging
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import click

from fairbench.errors import UsageError

log = logging.getLogger("fairbench")


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        lead = "Warning: " if record.levelno >= logging.WARNING else ""
        print(lead + record.getMessage(), file=sys.stderr)


class Commands(click.Group):
    """Shows the library's notices, and turns its usage errors into one line and exit 2."""

    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")
        handler, level = _Notices(), log.level
        log.addHandler(handler)
        log.setLevel(logging.INFO)
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (UsageError, OSError) as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2)
        except KeyboardInterrupt:
            click.echo("Interrupted. Unless --no-cache was given, a rerun resumes here.", err=True)
            ctx.exit(130)
        finally:
            log.removeHandler(handler)
            log.setLevel(level)


@contextlib.contextmanager
def progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal; elsewhere a line at the start and one every ten seconds."""
    if not sys.stderr.isatty():
        shown = -float("inf")

        def line(done: int, total: int) -> None:
            nonlocal shown
            if time.monotonic() - shown >= 10:
                shown = time.monotonic()
                log.info(f"{done:,} of {total:,} cells done.")

        yield line
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = "cells", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", visible=False)
        yield lambda done, total: bar.update(task, completed=done, total=total, visible=True)
