"""What a worker does, wherever it runs. It is given a mine, never a path."""

from __future__ import annotations

from collections.abc import Callable

from pitplan.mine import Mine
from pitplan.result import Result


def solve_one(mine: Mine, iterations: int | None, stop: Callable[[], bool]) -> Result | None:
    """A solve on one core; None if it was stopped before it had an answer."""
    from pitplan.solve import solve

    if stop():
        return None
    result = solve(mine, iterations=iterations, threads=1, stop=stop)
    return None if result.stopped and result.status == "not_found" else result
