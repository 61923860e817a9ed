"""The trials of one run, as Markdown tables."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from statistics import median

from mines import SHAPES
from references import BEST_KNOWN, CONSTANT, LARGE, SCORES
from trial import Trial

SEARCHES = ("vns", "vnd", "sa", "sa-vnd", "grasp", "tabu")
PEERS = ("literal", "optframe")


def _value(trial: Trial) -> float:
    return math.inf if trial.objective is None else trial.objective


def _number(value: float | None) -> str:
    return "" if value is None else "no plan" if value == math.inf else f"{value:,.3f}".rstrip("0").rstrip(".")


def _table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return f"### {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines) if lines[2:] else ""


class Tables:
    def __init__(self, trials: Sequence[Trial]) -> None:
        self.trials = trials

    def _of(self, case: str, *solvers: str) -> list[Trial]:
        return [trial for trial in self.trials if trial.case == case and trial.solver in solvers]

    def _median(self, case: str, solver: str) -> float | None:
        return median(map(_value, trials)) if (trials := self._of(case, solver)) else None

    def _gap(self, case: str, solver: str) -> str:
        if (value := self._median(case, solver)) is None or case not in BEST_KNOWN:
            return ""
        return f"{round(100 * (value - BEST_KNOWN[case]) / (BEST_KNOWN[case] - CONSTANT.get(case, 0)), 2) + 0:.2f}%"

    def _time_to(self, case: str, value: float | None) -> float | None:
        return None if value is None else median(trial.time_to(value) for trial in self._of(case, "auto"))

    def _against_peers(self) -> Iterator[list[str]]:
        for case, known in {**BEST_KNOWN, **LARGE, **dict.fromkeys(SHAPES), **SCORES}.items():
            if ours := self._of(case, "auto"):
                peers = [self._median(case, peer) for peer in PEERS]
                values = known, self._median(case, "auto"), max(map(_value, ours)), *peers
                times = (self._time_to(case, peer) for peer in peers)
                proofs = f"{sum(trial.status == 'optimal' for trial in ours)}/{len(ours)}"
                yield [case, *map(_number, values), *("" if t is None else f"{t:.2f}" for t in times), proofs]

    def _headlines(self) -> Iterator[str]:
        sooner, behind = [], 0
        for case in BEST_KNOWN:
            if (peers := self._of(case, *PEERS)) and (ours := self._of(case, "auto")):
                peer = min(peers, key=_value)
                sooner.append(peer.seconds / median(trial.time_to(_value(peer)) for trial in ours))
                behind += sum(_value(trial) > _value(peer) + 1e-4 for trial in ours)
        if sooner:
            yield f"Runs of auto that are worse than the better peer: {behind}."
            yield f"auto reaches that peer's value {median(sooner):.0f} times sooner (median; least {min(sooner):.0f})."
        for case, known in LARGE.items():
            if ours := self._of(case, "auto"):
                first, beaten = (max(trial.time_to(value) for trial in ours) for value in (math.inf, known))
                yield f"{case}, slowest seed: a valid plan in {first:.2f} s, and under {known} in {beaten:.2f} s."
        if overruns := [trial.took - trial.seconds for trial in self.trials if trial.solver not in PEERS]:
            yield f"The most by which a solve overran its limit: {max(0, *overruns):.2f} s."

    def _memory(self) -> Iterator[list[str]]:
        for solver in ("auto", "exact", "vns", *PEERS):
            groups = [[t.megabytes for case in cases for t in self._of(case, solver)] for cases in (BEST_KNOWN, LARGE)]
            if any(groups):
                yield [solver, *(f"{max(peaks):.0f}" if peaks else "" for peaks in groups)]

    def markdown(self) -> str:
        columns = "Case", "Best known", "auto, median", "auto, worst", "Literal", "OptFrame"
        solvers = "auto", *SEARCHES, *PEERS
        gaps = ([case, *(self._gap(case, solver) for solver in solvers)] for case in BEST_KNOWN)
        exact = ([t.case, t.status, _number(_value(t)), f"{t.took:.1f}"] for t in self.trials if t.solver == "exact")
        parts = [
            _table("auto and its peers", [*columns, "s to literal", "s to OptFrame", "Proven"], self._against_peers()),
            "".join(f"- {line}\n" for line in self._headlines()),
            _table("Median gap to best known", ["Case", *solvers], (row for row in gaps if any(row[1:]))),
            _table("exact", ["Case", "Status", "Objective", "Seconds"], exact),
            _table("Peak memory, MB", ["Solver", "Published cases", "large_mine"], self._memory()),
        ]
        return "\n".join(filter(None, parts))
