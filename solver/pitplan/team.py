"""Who works on a solve: HiGHS, the search, or both, passing plans through the board."""

from __future__ import annotations

import math
import random
import threading
import time
from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from pitplan.crew import Crew
from pitplan.network import Network
from pitplan.search.cache import COMPILING, compile_search, is_compiled

if TYPE_CHECKING:
    from pitplan.exact.prover import Prover
    from pitplan.search.engine import Engine

NEAR_PROOF = 0.03
"""HiGHS is not called away from the whole mine while the gap is smaller than this."""
FRUITLESS = 3
"""How many re-solves in a row may find nothing before HiGHS goes back to the whole mine."""
MOST_SEARCHES = 16


class Team:
    def __init__(self, crew: Crew, net: Network, seed: int, iterations: int | None) -> None:
        self.crew, self.board, self.net = crew, crew.board, net
        self.seed, self.iterations = seed, iterations
        self._loaded = threading.Event()

    def work(self, method: str, cores: int) -> None:
        board, crew = self.board, self.crew
        if method == "exact":
            crew.run(lambda: self._prover.run(board.left))
            return
        if method == "auto" and not self.net.has_fleet:
            crew.run(lambda: self._prover.run(min(0.3 * board.left, 3.0)))
        if not board.over:
            self._compile()
        if not board.over:
            crew.run(*self._hybrid(cores) if method == "auto" else [partial(self._search, 0, method)])

    def _hybrid(self, cores: int) -> list[Callable[[], object]]:
        if cores == 1:
            return [self._take_turns]
        jobs: list[Callable[[], object]] = [self._highs]
        if cores > 3 and self.board.mine.optimize != "score":
            jobs = [self._prove_to_the_end, self._polish_to_the_end]
        return [partial(self._search, lane) for lane in range(min(cores - len(jobs), MOST_SEARCHES))] + jobs

    def _compile(self) -> None:
        if not is_compiled():
            self.crew.report(COMPILING)
            started = time.perf_counter()
            try:
                compile_search(self.crew.asked_to_stop)
            finally:
                self.board.give_back(time.perf_counter() - started)

    @cached_property
    def _prover(self) -> Prover:
        from pitplan.exact.prover import Prover

        return Prover(self.board, self.net, self.seed)

    def _engine(self, lane: int) -> Engine:
        try:
            from pitplan.search.engine import Engine

            return Engine(self.board, self.net, (self.seed, lane), self.iterations)
        finally:
            self._loaded.set()

    def _search(self, lane: int, method: str = "auto") -> None:
        self._walk(self._engine(lane), method)

    @staticmethod
    def _walk(engine: Engine, method: str = "auto", until: float = math.inf) -> None:
        from pitplan.search.drivers import walk

        engine.until = until
        walk(engine, method)

    def _at(self, share: float) -> float:
        """The time when so much of what is left will have gone."""
        return self.board.seconds + share * self.board.left

    def _highs(self) -> None:
        """The whole mine for a bound, then the best plan's faces for a better plan, then the whole again."""
        self._loaded.wait()
        if self.board.mine.optimize == "score":
            self._prove()
            self._search(MOST_SEARCHES)
        elif not self._prove(self._at(0.2)):
            self._polish(self._at(0.7))
            self._prove()

    def _take_turns(self) -> None:
        engine = self._engine(0)
        self._walk(engine, until=min(self._at(0.06), self.board.seconds + 0.3))
        self._prove(self._at(0.2), last=self._at(0.4))
        self._walk(engine, until=self._at(0.7))
        if self.board.mine.optimize != "score":
            self._polish(self._at(0.6))
        self._prove()
        self._walk(engine)

    def _prove_to_the_end(self) -> None:
        self._loaded.wait()
        self._prove()

    def _polish_to_the_end(self) -> None:
        self._loaded.wait()
        while not self.board.over:
            self._polish(math.inf)
            time.sleep(0.05)

    def _prove(self, until: float = math.inf, last: float = math.inf) -> bool:
        """Work on the whole mine until then; or until `last`, if there is no plan or a proof is near."""
        board = self.board
        if board.over:
            return True

        def called_away() -> bool:
            if board.best and board.mine.optimize == "score":
                return True
            wanted_here = board.best is None or board.bound is None or board.gap < NEAR_PROOF
            return board.seconds > (last if wanted_here else until)

        self._prover.interrupted = called_away
        return self._prover.run(board.left)

    def _polish(self, until: float) -> None:
        """Re-solve exactly on the best plan's faces and a few more."""
        board, failures = self.board, 0
        dice = random.Random(f"{self.seed} {len(board.history)} {board.seconds}")
        while (best := board.best) and failures < FRUITLESS and board.seconds < until and not board.over:
            faces = {face for face, _ in best.plan.flows}
            others = [face for face in self.net.face_routes if face not in faces]
            faces.update(dice.sample(others, min(len(others), 2 + failures)))
            self._prover.on_faces(faces, min(max(0.1 * board.time_limit, 1.0), until - board.seconds))
            failures = failures + 1 if board.best is best else 0
