"""The methods. Each walks until the engine says that it has finished."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count

from pitplan.plan import Plan
from pitplan.search import kernel, menu
from pitplan.search.engine import Engine, Finished

import os

HOT, COLD, SMOOTH, LEN, GAIN = (
    float(os.environ.get(k, d))
    for k, d in dict(HOT=0.02, COLD=0.0003, SMOOTH=0.7, LEN=1000, GAIN=0.1).items()
)


def cool(engine: Engine, hot: float, steps: int) -> None:
    """Anneal. The temperature follows the share of moves that go uphill, from `hot` down, so it needs no scale."""
    now = engine.now
    engine.use(engine.moves)
    now["temperature"] = now["temperature"] or engine.state.rules["steepest"]
    now["smooth"] = 0.0 if engine.state.rules["score"] else SMOOTH
    now["aim"], now["cooling"], now["gain"] = hot, 1.0, 0.7
    engine.step(kernel.ANNEAL, 15 * kernel.WINDOW)
    now["cooling"], now["gain"] = (COLD / hot) ** (kernel.WINDOW / steps), GAIN
    engine.step(kernel.ANNEAL, steps)
    now["smooth"] = 0.0
    engine.step(kernel.ANNEAL, steps // 10)


def descend(engine: Engine) -> None:
    """Try each kind of move until it stops paying, and go back to the first kind after any gain."""
    now, moves = engine.now, list(engine.moves.items())
    now["smooth"], kind = SMOOTH * (not engine.state.rules["score"]), 0
    while kind < len(moves):
        move, often = moves[kind]
        engine.use({move: 1})
        now["idle"], now["patience"], before = 0, often * engine.size // 4 + 1, now["steps"]
        engine.step(kernel.DESCEND, 1000 * int(now["patience"]))
        kind = 0 if now["steps"] - before > now["patience"] and kind else kind + 1


def shake(engine: Engine, moves: int) -> None:
    engine.use(engine.moves)
    engine.step(kernel.SHAKE, moves)


def _lengths(engine: Engine) -> Iterator[int]:
    return (int(LEN * engine.size * float(os.environ.get("GROW", 1.1)) ** n) for n in count())


def sa(engine: Engine) -> None:
    for steps in _lengths(engine):
        cool(engine, HOT, steps)
        if os.environ.get("V"):
            print(
                engine.now["steps"],
                engine.rank,
                engine.now["temperature"],
                engine.now["penalty"],
                engine.board.seconds,
            )


def sa_vnd(engine: Engine) -> None:
    for steps in _lengths(engine):
        cool(engine, HOT, steps)
        descend(engine)


def vnd(engine: Engine) -> None:
    """One descent; more, from where it ended, only while there is no valid plan."""
    descend(engine)
    while not engine.now["improved"]:
        shake(engine, 3)
        descend(engine)


def vns(engine: Engine) -> None:
    """Shake harder each time that a descent fails to better the anchor; start afresh when none does for long."""
    while True:
        engine.start_from(Plan({}))
        descend(engine)
        best, failures = engine.rank, 0
        engine.anchor()
        while failures < 4 * engine.size:
            shake(engine, 1 + failures % 12)
            descend(engine)
            failures = 0 if engine.rank < (best[0], best[1] - 1e-6) else failures + 1
            if engine.rank <= best:
                best = engine.rank
                engine.anchor()
            else:
                engine.back_to_anchor()


def grasp(engine: Engine) -> None:
    """Build a plan by starting, each time, the best of a few random faces; then descend."""
    engine.now["tenure"] = 0
    while True:
        engine.start_from(Plan({}))
        engine.use({menu.STOP_OR_START: 1})
        greed = int(engine.random.integers(2, 2 * engine.size + 3))
        for _ in range(len(engine.state.loader) or len(engine.net.routes)):
            engine.step(kernel.BEST_OF, greed)
        descend(engine)


def tabu(engine: Engine) -> None:
    """Always make the best of a sample of moves, but do not soon reverse what a route gained or lost."""
    while True:
        descend(engine)
        engine.use(engine.moves)
        engine.now["tenure"] = engine.random.integers(2, 10)
        for _ in range(10 * engine.size):
            engine.step(kernel.BEST_OF, min(5 * engine.size, 2000))
        engine.back_to_best()


def partner(engine: Engine) -> None:
    """The hybrid's search: annealing afresh, and gently from the board's best plan, whoever found it."""
    for steps in _lengths(engine):
        cool(engine, HOT, steps)
        engine.offer()
        if best := engine.board.best:
            engine.start_from(best.plan)
            cool(engine, 10 * COLD, steps // 2)


DRIVERS: dict[str, Callable[[Engine], None]] = {
    "auto": partner,
    "vns": vns,
    "vnd": vnd,
    "sa": sa,
    "sa-vnd": sa_vnd,
    "grasp": grasp,
    "tabu": tabu,
}


def walk(engine: Engine, method: str) -> None:
    with suppress(Finished):
        DRIVERS[method](engine)
    engine.offer()
