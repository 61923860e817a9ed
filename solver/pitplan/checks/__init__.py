"""Inputs that are well formed one by one, but wrong or probably unmeant together."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pitplan.checks.blend import blend_errors
from pitplan.checks.fleet import fleet_errors
from pitplan.checks.general import general_errors
from pitplan.checks.ignored import ignored
from pitplan.checks.scales import wrong_scales
from pitplan.checks.unmeant import unmeant
from pitplan.problems import Problem, few

if TYPE_CHECKING:
    from pitplan.mine import Mine


def errors(mine: Mine) -> list[Problem]:
    """Every reason why the mine cannot be planned."""
    if not mine.faces:
        return [Problem("faces", (), "There are no faces.", "Name at least one.")]
    of_model = blend_errors if mine.model == "blend" else fleet_errors
    return few([*general_errors(mine), *of_model(mine), *wrong_scales(mine, sure=True)])


def warnings(mine: Mine) -> list[Problem]:
    """What is legal, but surely not what the planner meant."""
    return few([*wrong_scales(mine, sure=False), *unmeant(mine), *ignored(mine)], most=5)
