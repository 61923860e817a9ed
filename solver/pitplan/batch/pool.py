"""Workers on this machine, one to a core.

They are spawned on every system, as Windows must, with this interpreter: under pythonw they have no console.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from pitplan.batch.task import solve_one
from pitplan.mine import Mine
from pitplan.result import Result

MOST_WORKERS = 61
"""Windows cannot wait on more."""

_halted: Any = None


class Pool:
    def __init__(self, mines: Sequence[Mine], workers: int | None) -> None:
        self._size = min(workers or _cores(), len(mines), MOST_WORKERS)
        self._context = multiprocessing.get_context("spawn")
        self._halted = self._context.RawValue("b", 0)
        self._lifeline, self._held = self._context.Pipe(duplex=False)
        self._executor = self._start()
        self._compiling = self._submit(_compile) if _must_compile(mines) else None

    def room(self) -> int:
        """How many solves may run now."""
        return 0 if self._compiling and not self._compiling.done() else self._size

    def note(self) -> str:
        return "" if self.room() else "Compiling the search; this happens once, and may take a minute."

    def submit(self, mine: Mine, iterations: int | None) -> Future[Result | None]:
        return self._submit(_solve, mine, iterations)

    def halt(self) -> None:
        self._halted.value = 1

    def close(self) -> None:
        self._held.close()
        self._executor.shutdown()
        self._lifeline.close()

    def _start(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(self._size, self._context, _join, (self._halted, self._lifeline))

    def _submit(self, task: Callable[..., Any], *arguments: Any) -> Future[Any]:
        try:
            with _deaf_children():
                return self._executor.submit(task, *arguments)
        except BrokenExecutor:
            self._executor.shutdown()
            self._executor = self._start()
            return self._submit(task, *arguments)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _must_compile(mines: Sequence[Mine]) -> bool:
    """Under auto, a blend is all but always proven before the search is needed."""
    if all(mine.method == "exact" or (mine.method, mine.model) == ("auto", "blend") for mine in mines):
        return False
    from pitplan.search.cache import is_compiled

    return not is_compiled()


@contextmanager
def _deaf_children() -> Iterator[None]:
    """A worker started in here does not hear Ctrl-C, even while it is still starting up."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _join(halted: Any, lifeline: Any) -> None:
    """Set a worker up. It ends as soon as its parent lets go of the lifeline, or dies."""
    global _halted
    _halted = halted
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def _compile() -> None:
    from pitplan.search.cache import compile_search

    compile_search()


def _solve(mine: Mine, iterations: int | None) -> Result | None:
    return solve_one(mine, iterations, lambda: bool(_halted.value))
