"""Recompute a plan's figures, objective and broken limits from the inputs alone.

Nothing here is shared with the solvers, so that a fault in a model cannot hide itself.
"""

from __future__ import annotations

from dataclasses import dataclass

from pitplan.audit.figures import Blend, Figures, measure
from pitplan.audit.goals import Term, goal_terms
from pitplan.audit.limits import Violation, violations
from pitplan.audit.score import score_terms
from pitplan.mine import Mine
from pitplan.plan import Plan

__all__ = ["Audit", "Blend", "Figures", "Term", "Violation", "audit"]


@dataclass(frozen=True)
class Audit:
    figures: Figures
    terms: tuple[Term, ...]
    violations: tuple[Violation, ...]

    @property
    def objective(self) -> float:
        return float(sum(term.value for term in self.terms))


def audit(mine: Mine, plan: Plan) -> Audit:
    """Measure any plan, valid or not."""
    figures = measure(mine, plan)
    terms = score_terms if mine.optimize == "score" else goal_terms
    return Audit(figures, tuple(terms(mine, plan, figures)), tuple(violations(mine, plan, figures)))
