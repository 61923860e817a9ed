"""A peer: the dissertation's truck models as written, with a variable for each truck, on HiGHS."""

from __future__ import annotations

from typing import Any

import pyomo.core as pyo
from pyomo.contrib.solver.solvers.highs import Highs

from pitplan import Mine
from pitplan.plan import Plan, hauled


def build(mine: Any) -> Any:
    """Sections 3.2.2 and 3.3.2, with the waste goal and the truck weight of the opm cases."""
    faces, loaders, trucks = (range(len(names)) for names in (mine.faces, mine.loaders, mine.trucks))
    m = pyo.ConcreteModel()
    m.x = pyo.Var(faces, bounds=lambda _, f: (mine.face_min[f], mine.face_max[f]))
    m.y = pyo.Var(faces, loaders, domain=pyo.Binary)
    m.n = pyo.Var(faces, trucks, domain=pyo.NonNegativeIntegers)
    m.used = pyo.Var(trucks, domain=pyo.Binary)
    m.z = pyo.Var(faces, trucks, domain=pyo.Binary)
    m.miss = pyo.VarList(domain=pyo.NonNegativeReals)
    m.rows = pyo.ConstraintList()
    add = m.rows.add
    for k in loaders:
        add(sum(m.y[f, k] for f in faces) <= 1)
    for f in faces:
        add(sum(m.y[f, k] for k in loaders) <= 1)
        add(m.x[f] >= sum(mine.loader_min[k] * m.y[f, k] for k in loaders))
        add(m.x[f] <= sum(mine.loader_max[k] * m.y[f, k] for k in loaders))
        add(m.x[f] == sum(mine.payload[v] * m.n[f, v] for v in trucks))
        for v in trucks:
            served = sum(m.y[f, k] for k in loaders if mine.compatible[v][k])
            add(mine.cycle_time[f][v] * m.n[f, v] <= 60 * (m.z[f, v] if mine.model == "static" else served))
            if mine.model == "static":
                add(m.z[f, v] <= served)
                add(m.n[f, v] <= (mine.max_trips[f] or 60) * m.z[f, v])
        if mine.model == "static" and mine.max_trucks[f] is not None:
            add(sum(m.z[f, v] for v in trucks) <= mine.max_trucks[f])
    for v in trucks:
        add(sum(mine.cycle_time[f][v] * m.n[f, v] for f in faces) <= 60 * mine.max_utilization[v] * m.used[v])
        if mine.model == "static":
            add(sum(m.z[f, v] for f in faces) <= 1)
    m.objective = pyo.Objective(expr=_goals(m, mine) + mine.truck_weight * sum(m.used.values()))
    return m


def _goals(m: Any, mine: Any) -> Any:
    def band(top: Any, bottom: Any, low: Any, target: Any, high: Any, under: float, over: float) -> Any:
        if low is not None:
            m.rows.add(top >= low * bottom)
        if high is not None:
            m.rows.add(top <= high * bottom)
        if target is None:
            return 0
        short, beyond = m.miss.add(), m.miss.add()
        m.rows.add(top - target * bottom + short - beyond == 0)
        return under * short + over * beyond

    m.ore, m.waste = pyo.Var(), pyo.Var()
    ore_faces = [f for f, is_ore in enumerate(mine.is_ore) if is_ore]
    m.rows.add(m.ore == sum(m.x[f] for f in ore_faces))
    m.rows.add(m.waste == sum(m.x[f] for f in m.x if f not in ore_faces))
    parts = ("min", "target", "max", "weight_under", "weight_over")
    cost = band(m.waste, m.ore, mine.strip_ratio_min, None, mine.strip_ratio_max, 0, 0)
    for stem, tonnes in (("ore", m.ore), ("waste", m.waste)):
        cost += band(tonnes, 1, *(getattr(mine, f"{stem}_{part}") for part in parts))
    for j in range(len(mine.parameters)):
        metal = sum(mine.grades[f][j] * m.x[f] for f in ore_faces)
        cost += band(metal, m.ore, *(getattr(mine, f"grade_{part}")[j] for part in parts))
    return cost


def solve_literally(mine: Mine, seconds: float, seed: int) -> Plan | None:
    m = build(mine)
    found = Highs().solve(
        m,
        time_limit=seconds,
        threads=1,
        rel_gap=1e-9,
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
        solver_options={"random_seed": seed},
    )
    if found.incumbent_objective is None:
        return None
    found.solution_loader.load_vars()
    trips = {(f, 0, v): round(n.value) for (f, v), n in m.n.items()}
    return hauled(mine, {f: k for (f, k), y in m.y.items() if y.value > 0.5}, trips)
