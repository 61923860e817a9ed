"""Invented mines of many shapes, to show that a gain on the published cases is a general one."""

from __future__ import annotations

import random
from typing import Any

SHAPES = {
    "medium_dynamic": ("dynamic", 40, 9, 45, 2),
    "medium_static": ("static", 30, 8, 40, 3),
    "wide_dynamic": ("dynamic", 90, 18, 110, 3),
}
"""Model, faces, loaders, trucks, and sizes of truck."""


def invented(name: str) -> dict[str, Any]:
    """A case in the keys of the named ranges; its name is its seed."""
    model, faces, loaders, trucks, sizes = SHAPES[name]
    dice = random.Random(name)
    centres = {"Cu": 0.8, "Au": 0.3, "As": 0.02, "S": 2.5, "Hardness": 14.0}
    grades = [[round(c * dice.lognormvariate(0, 0.35), 4) for c in centres.values()] for _ in range(faces)]
    targets = [round(centre * dice.uniform(0.85, 1.2), 4) for centre in centres.values()]
    payloads = dice.sample([40, 64, 75, 98, 110], sizes)
    highs = [dice.choice([650, 800, 1000, 1250]) for _ in range(loaders)]
    ore = round(0.6 * sum(highs), -2)
    weights = [round(0.5 / centre, 3) for centre in centres.values()]
    return {
        "model": model,
        "faces": [f"F{n}" for n in range(faces)],
        "is_ore": [int(n % 5 != 4) for n in range(faces)],
        "cycle_time": [round(dice.uniform(7, 21), 1) for _ in range(faces)],
        "parameters": list(centres),
        "grades": grades,
        "grade_min": [round(0.8 * target, 4) for target in targets],
        "grade_target": targets,
        "grade_max": [round(1.2 * target, 4) for target in targets],
        "grade_weight_under": weights,
        "grade_weight_over": weights,
        "ore_min": 0.4 * ore,
        "ore_target": ore,
        "ore_max": 1.2 * ore,
        "strip_ratio_min": 0.25,
        "loaders": [f"L{n}" for n in range(loaders)],
        "loader_min": [high // 3 for high in highs],
        "loader_max": highs,
        "trucks": [f"T{n}" for n in range(trucks)],
        "payload": [payloads[n % sizes] for n in range(trucks)],
        "compatible": [[int(high >= 9 * payloads[n % sizes] or sizes == 1) for high in highs] for n in range(trucks)],
        "max_utilization": 0.9,
        "truck_weight": 8,
    }
