"""What Excel starts: runs one worker at a time, and tells the planner how it ended, even by a crash.

It imports only the standard library, so it can still speak when the installation is broken.
"""

from __future__ import annotations

import os
import re
import subprocess
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from pitplan_addin import dialog
from pitplan_addin.click import Click
from pitplan_addin.layout import ISOLATED, Layout, interpreter, user_layout

WORKER = ("-m", "pitplan_addin.worker")
_LOG_BYTES = 1_000_000


def main(ticket: str) -> None:
    layout = user_layout()
    try:
        if line := _collect(layout, ticket):
            _answer(layout, line)
    except Exception:
        with suppress(OSError):
            _log(layout, traceback.format_exc())
        dialog.show(_crashed(layout))


def _collect(layout: Layout, ticket: str) -> str | None:
    """None if Excel gave up waiting, which it has then said."""
    if not re.fullmatch(r"click-[\d-]+", ticket):
        raise ValueError(f"not a ticket: {ticket!r}")
    os.chdir(layout.folder)  # Excel's current folder may be the workbook's.
    path = layout.folder / ticket
    try:
        line = path.read_text(encoding="ascii").strip()
        path.unlink()
    except FileNotFoundError:
        return None
    return line


def _answer(layout: Layout, line: str) -> None:
    click = Click.decode(line)
    _log(layout, ascii(click))
    if click.button == "help":
        if _start(layout, line).wait():
            dialog.show(_crashed(layout))
        return

    with turn(layout) as ours:
        if click.button == "stop":
            layout.stop.touch()
            message = "Nothing is being solved." if ours else ""
        elif not ours:
            message = "pitplan is still at work: wait for it to finish, or click Stop."
        else:
            message = _work(layout, line)
    restorer = _start(layout, "restore") if ours and layout.borrowed.exists() else None
    if message:
        _log(layout, message)
        dialog.show(message)
    if restorer:
        restorer.wait()


def _work(layout: Layout, line: str) -> str:
    layout.stop.unlink(missing_ok=True)
    layout.reply.unlink(missing_ok=True)
    if code := _start(layout, line).wait():
        _log(layout, f"The worker ended with code {code}.")
    if layout.reply.exists():
        return layout.reply.read_text(encoding="utf-8")
    return _crashed(layout)


def _start(layout: Layout, order: str) -> subprocess.Popen[bytes]:
    """The worker has a hidden console, which any program that it starts inherits."""
    with layout.log.open("ab") as log:
        return subprocess.Popen(
            [interpreter("python"), *ISOLATED, "-u", "-X", "utf8", "-X", "faulthandler", *WORKER, order],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )


@contextmanager
def turn(layout: Layout) -> Iterator[bool]:
    """Whether no other click is at work. The system frees the lock if its holder dies."""
    with layout.lock.open("ab") as file:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            ours = True
        except OSError:
            ours = False
        yield ours


def _log(layout: Layout, text: str) -> None:
    with suppress(OSError):  # Absent, or in use by a worker on Windows.
        if layout.log.stat().st_size > _LOG_BYTES:
            layout.log.replace(layout.log.with_suffix(".old.txt"))
    with layout.log.open("a", encoding="utf-8", errors="replace") as log:
        print(time.strftime("%Y-%m-%d %H:%M:%S"), text, file=log)


def _crashed(layout: Layout) -> str:
    return (
        "pitplan stopped unexpectedly, so the results in the workbook may be old: "
        f'click again, and if that fails run "pitplan-addin doctor".\n\nLog: {layout.log}'
    )


if __name__ == "__main__":
    main(sys.argv[1])
