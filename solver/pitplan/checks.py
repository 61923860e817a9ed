"""Inputs that are well formed one by one, but wrong together."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pitplan.problems import Problem

if TYPE_CHECKING:
    from pitplan.mine import Mine


def errors(mine: Mine) -> list[Problem]:
    """Every reason why the mine cannot be planned."""
    return [] if mine.faces else [Problem("faces", (), "There are no faces.", "Name at least one.")]
