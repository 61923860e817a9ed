"""One walk, as the drivers see it: it takes steps, and trades plans with the board."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping

import numpy as np

from pitplan.board import Board
from pitplan.mine import Mine
from pitplan.network import Network
from pitplan.plan import Plan, hauled
from pitplan.search import kernel, menu
from pitplan.search.layout import ANCHOR, BEST, NONE, ORE
from pitplan.search.state import build_state

CALL_SECONDS = 0.02
"""How long the compiled loop runs between looks at the clock."""


class Finished(Exception):  # noqa: N818
    """The walk has used its time or its steps, or is no longer needed."""


class Engine:
    def __init__(self, board: Board, net: Network, seed: int, iterations: int | None = None) -> None:
        self.board, self.net = board, net
        self.state = state = build_state(net, seed)
        self.now = state.now
        self.random = np.random.default_rng([seed, 1])
        self.moves = menu.FLEET if net.has_fleet else menu.BLEND
        self.size = len(net.routes) + len(state.loader) * len(state.pool) + len(state.truck) // 2
        """About how many choices a plan is made of."""
        self._last_step = math.inf if iterations is None else iterations
        self._loaders = [k for pool in net.loader_pools for k in pool.loaders]
        self._trucks = [v for pool in net.truck_pools for v in pool.trucks]
        self._chunk, self._offered, self._next_offer = 200, 0, 0.0
        self._pins = state.loader["site"].copy()
        self.use(self.moves)
        self.start_from(Plan({}))
        if not net.routes or (net.has_fleet and not (self._loaders and self._trucks)):
            self._last_step = 0

    @property
    def energy(self) -> float:
        now, ore = self.now, self.state.sums[0, ORE, 0]
        return float(now["objective"] - self.state.rules["ore_worth"] * ore + now["smooth"] * now["guide"])

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better: a valid plan comes before any other."""
        return float(self.now["breach"]), self.energy

    def use(self, moves: Mapping[int, int]) -> None:
        listed = [move for move, often in moves.items() for _ in range(often)]
        self.state.menu[:] = [listed[n * len(listed) // menu.SLOTS] for n in range(menu.SLOTS)]

    def step(self, job: int, steps: int) -> None:
        """Take so many steps, or fewer if a descent runs out of patience. Raises `Finished`."""
        now = self.now
        last = int(now["steps"]) + steps
        while (done := int(now["steps"])) < last:
            if self.board.over or done >= self._last_step:
                raise Finished
            count = (
                steps if job == kernel.BEST_OF else int(min(self._chunk, last - done, self._last_step - done))
            )
            started = time.perf_counter()
            kernel.run(self.state, job, count)
            ended = time.perf_counter()
            if ended > self._next_offer:
                self.offer()
                self._next_offer = ended + CALL_SECONDS / 2 + 10 * (time.perf_counter() - ended)
            if now["steps"] < done + count:
                return
            if count == self._chunk:
                self._chunk = max(50, int(count * min(2.0, CALL_SECONDS / (ended - started + 1e-6))))

    def anchor(self) -> None:
        kernel.run(self.state, kernel.SAVE, ANCHOR)

    def back_to_anchor(self) -> None:
        kernel.run(self.state, kernel.RESTORE, ANCHOR)

    def back_to_best(self) -> None:
        if self.now["improved"]:
            kernel.run(self.state, kernel.RESTORE, BEST)

    def offer(self) -> None:
        """Give the board this walk's best plan, if it has not had it."""
        if self.now["improved"] > self._offered:
            self._offered = int(self.now["improved"])
            self.board.offer(self.saved_plan(BEST))

    def saved_plan(self, slot: int) -> Plan:
        net, state = self.net, self.state
        routes = [(route.face, route.destination) for route in net.routes]
        if not net.has_fleet:
            cells = state.saved_cells[slot, : state.saved[slot]["cells"]].tolist()
            return Plan(
                {
                    routes[int(r)]: loads * float(state.route["bucket"][int(r)])
                    for r, _, loads in sorted(cells)
                }
            )
        trips = {}
        for truck, runs in zip(self._trucks, state.saved_runs[slot].tolist(), strict=True):
            for r, count in runs:
                if not count:
                    break
                trips[*routes[r], truck] = count
        at_site = {
            site: k
            for k, site in zip(self._loaders, state.saved_loaders[slot].tolist(), strict=True)
            if site != NONE
        }
        return hauled(net.mine, net.loaders_by_face(at_site, {face for face, _, _ in trips}), trips)

    def start_from(self, plan: Plan) -> None:
        """Go on from a plan that keeps to the maximums, unless a truck of it has more runs than the state holds."""
        net, state = self.net, self.state
        duties = net.duties(plan)
        if any(len(duty) > state.runs.shape[1] for duty in duties.values()):
            return
        loads: dict[tuple[int, int], float] = {}
        state.saved_runs[ANCHOR] = 0
        for v, truck in enumerate(self._trucks):
            for n, (r, count) in enumerate(duties.get(truck, {}).items()):
                state.saved_runs[ANCHOR, v, n] = r, count
                cell = r, int(state.truck["pool"][v])
                loads[cell] = loads.get(cell, 0) + count
        for r, route in enumerate(net.routes if not net.has_fleet else ()):
            if tonnes := plan.flows.get((route.face, route.destination)):
                count_of = tonnes / state.route["bucket"][r]
                loads[r, 0] = round(count_of) if state.route["whole"][r] else count_of
        state.saved["cells"][ANCHOR] = len(loads)
        for n, (cell, amount) in enumerate(loads.items()):
            state.saved_cells[ANCHOR, n] = *cell, amount
        sites = {k: net.site_of[face] for face, k in plan.loaders.items()}
        state.saved_loaders[ANCHOR] = [
            sites.get(k, pin) for k, pin in zip(self._loaders, self._pins, strict=True)
        ]
        self.back_to_anchor()


def load() -> None:
    """Load the compiled loop from the cache, or compile it."""
    mine = Mine(faces=["any"], face_max=1)
    Engine(Board(mine, 1.0), Network(mine), 0)
