"""HiGHS at work on a board: on the whole mine, for plans and proofs, or on a few faces, for plans alone."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from typing import Any

from pitplan.board import PROOF_GAP, Board, ore_tolerance
from pitplan.exact.limits import Limit, limits_of, ore_floor
from pitplan.exact.model import Question
from pitplan.exact.refine import Answer, Refiner
from pitplan.network import Network
from pitplan.plan import Plan
from pitplan.problems import InputError, Problem

ORE_SHARE = 0.7
"""Under optimize = production: the share of the time for the most ore, ahead of the tie-break."""


class Prover:
    def __init__(self, board: Board, net: Network, seed: int, whole: bool = True) -> None:
        """Unless the network is the `whole` mine, what HiGHS proves of it says nothing of the mine."""
        self.board, self.net, self.seed, self.whole = board, net, seed, whole
        self.limits = limits_of(net)
        self.interrupted: Callable[[], bool] = lambda: False
        self.refiner = Refiner(net, seed, lambda: board.over or self.interrupted())

    def run(self, seconds: float) -> bool:
        """Work for at most so long. True if there is nothing more to be had from this network."""
        board, seconds = self.board, min(seconds, self.board.left)
        if board.mine.optimize == "score":
            return board.best is not None or self._ask(Question(self.limits, "any"), seconds).ending != "stopped"
        if board.mine.optimize == "production":
            return self._most_ore_then_goals(seconds)
        return self._goals(self.limits, seconds, self.whole)

    def on_faces(self, faces: Iterable[int], seconds: float) -> bool:
        """Solve again with only these faces, and those that must be mined."""
        net, mine = self.net, self.board.mine
        pins = {pool.pin for pool in net.loader_pools}
        forced = {f for f in range(len(mine.faces)) if net.face_min[f] or net.site_of[f] in pins}
        return Prover(self.board, Network(mine, {*faces, *forced}), self.seed, whole=False).run(seconds)

    def _most_ore_then_goals(self, seconds: float) -> bool:
        board, deadline = self.board, time.perf_counter() + seconds
        settled = board.ore_proven
        if not settled:
            most = Question(self.limits, ore_floor(self.net))
            answer = self._ask(most, ORE_SHARE * seconds, mip_rel_gap=0.0)
            settled = answer.ending != "stopped"
            mined = board.best.audit.figures.ore.tonnes if board.best else None
            if self.whole and mined is not None and -answer.bound <= mined * (1 + PROOF_GAP) + 1e-9:
                board.ore_proven = True
        if board.best is None:
            return settled
        mined = board.best.audit.figures.ore.tonnes
        floor = ore_floor(self.net, mined - ore_tolerance(mined) / 100)
        proves = self.whole and board.ore_proven
        return self._goals([*self.limits, floor], deadline - time.perf_counter(), proves) and settled

    def _goals(self, limits: list[Limit], seconds: float, proves: bool) -> bool:
        board = self.board

        def on_bound(bound: float) -> None:
            if proves:
                board.constant = self.refiner.constant
                board.raise_bound(bound)

        answer = self._ask(Question(limits), seconds, on_bound=on_bound)
        if answer.ending == "optimal" and board.best:
            objective = board.best.audit.objective
            if objective - answer.bound <= PROOF_GAP * max(1.0, abs(objective)):
                on_bound(objective)
        return answer.ending != "stopped"

    def _ask(self, question: Question, seconds: float, **more: Any) -> Answer:
        answer = self.refiner.ask(question, seconds, self._start, self.board.offer, repair=self._repair, **more)
        if answer.ending == "unbounded" and question.aim != "any":
            answer = self._ask(Question(question.limits, "any"), seconds)
            if answer.ending == "optimal":
                remedy = "Give the faces a maximum, or set a maximum on ore and waste."
                raise InputError([Problem("face_max", (), "More tonnes are always better, without end.", remedy)])
        if answer.ending in ("infeasible", "unbounded") and self.whole and self.board.best is None:
            self.board.impossible = True
        return answer

    def _start(self) -> Plan | None:
        best = self.board.best
        return best.plan if best and all(face in self.net.face_routes for face, _ in best.plan.flows) else None

    def _repair(self, faces: set[int]) -> None:
        if self.whole:
            self.on_faces(faces, self.board.left / 4)
