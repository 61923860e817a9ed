"""Who works on a solve: HiGHS, the search, or both, passing plans through the board."""

from __future__ import annotations

import random
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from pitplan.crew import Crew
from pitplan.network import Network

if TYPE_CHECKING:
    from pitplan.exact.prover import Prover

BLEND_ALONE = 0.3
"""The share of the time that HiGHS has a blend to itself, before the search is loaded."""
COMPILING = (
    "Compiling the search. This happens once, takes about a minute, and is not part of the time limit."
)


class Team:
    def __init__(self, crew: Crew, net: Network, seed: int, iterations: int | None) -> None:
        self.crew, self.board, self.net = crew, crew.board, net
        self.seed, self.iterations = seed, iterations
        self.searching = threading.Event()
        self.searched = threading.Event()

    def work(self, method: str, cores: int) -> None:
        board, crew = self.board, self.crew
        if method == "exact":
            crew.run(lambda: self._prover().run(board.left))
            return
        if method == "auto" and not self.net.has_fleet:
            crew.run(lambda: self._prover().run(min(BLEND_ALONE * board.left, 3.0)))
        if not board.over:
            self._compile()
        if board.over:
            return
        if method != "auto":
            crew.run(partial(self._search, method, 0))
            return
        jobs: list[Callable[[], None]] = [
            partial(self._search, method, lane) for lane in range(max(1, cores - 1))
        ]
        crew.run(*jobs, self._highs)

    def _compile(self) -> None:
        from pitplan.search.cache import compile_search, is_compiled

        if not is_compiled():
            self.crew.report(COMPILING)
            started = time.perf_counter()
            try:
                compile_search(self.crew.asked_to_stop)
            finally:
                self.board.give_back(time.perf_counter() - started)

    def _prover(self, lane: int = 0) -> Prover:
        from pitplan.exact.prover import Prover

        return Prover(self.board, self.net, self.seed + lane)

    def _search(self, method: str, lane: int) -> None:
        try:
            from pitplan.search.drivers import walk
            from pitplan.search.engine import Engine

            engine = Engine(self.board, self.net, self.seed * 1000 + lane, self.iterations)
        finally:
            self.searching.set()
        walk(engine, method)

    def _highs(self) -> None:
        board = self.board
        self.searching.wait()
        self._prover().run(board.left)
        if board.mine.optimize == "score":
            self._search("auto", 999)
