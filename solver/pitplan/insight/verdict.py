"""The status of a solve, and why there is no valid plan."""

from __future__ import annotations

from pitplan.audit import Violation
from pitplan.insight.words import LimitWords, in_cell
from pitplan.problems import Locate, nowhere
from pitplan.result import Conflict, Result

_RULES = {"loader_fixed_at": "{} is fixed at a face", "face_available": "{} is switched off"}


def status_words(result: Result) -> str:
    """One or two sentences that say how far the plan can be trusted."""
    nearest = " This is the nearest plan, and it is OUT OF LIMITS." if result.plan else ""
    if result.status == "optimal":
        return "Optimal plan: within all limits, and proven to be the best."
    if result.status == "infeasible":
        return "IMPOSSIBLE: it is proven that no plan meets all the limits." + nearest
    if result.status == "not_found":
        when = "before the solve was stopped" if result.stopped else "in time"
        return f"NO VALID PLAN was found {when}; one may still exist." + nearest
    when = "before the solve was stopped" if result.stopped else "in the time allowed"
    gap = "" if not result.gap else f" (gap {max(result.gap, 0.0001):.2%})"
    return f"Valid plan: within all limits. It is the best found {when}, but not proven the best{gap}."


def describe(violation: Violation, locate: Locate = nowhere) -> str:
    """A broken limit, its cell, and by how much the plan misses it."""
    cell = in_cell(locate, violation.key, violation.index)
    if violation.note:
        return f"{violation.note.removesuffix('.')}{cell}."
    words = LimitWords(violation.key, violation.item, violation.limit, violation.value)
    miss = words.number(abs(violation.value - violation.limit))
    side = "over" if violation.value > violation.limit else "under"
    return f"{words}{cell}, but this plan gives {words.number(violation.value)}: {miss} {side}."


def why_impossible(result: Result, locate: Locate = nowhere) -> list[str]:
    """Which limits conflict and how far each must move, then what else the nearest plan breaks."""
    if result.valid:
        return []
    lines = [_conflict(conflict, locate) for conflict in result.conflicts]
    if len(lines) > 1 and result.status == "infeasible":
        lines.insert(0, f"These {len(lines)} limits cannot all hold together.")
    if result.status == "not_found":
        lines.append("The limits are not proven to conflict. Solve again with a longer time limit.")
    told = {(c.key, c.index) for c in result.conflicts if c.best is not None}
    broken = [describe(v, locate) for v in result.violations if (v.key, v.index) not in told]
    if broken:
        lines += ["To accept the nearest plan, loosen each limit that it breaks:", *broken]
    return lines or [
        "The faces, loaders and trucks cannot work together as entered. "
        "Look at the faces' and loaders' minimums, fixed loaders, and what is switched off."
    ]


def _conflict(conflict: Conflict, locate: Locate) -> str:
    cell = in_cell(locate, conflict.key, conflict.index)
    if conflict.key in _RULES:
        remedy = "" if conflict.best is None else " Changing this alone is enough."
        return f"{_RULES[conflict.key].format(conflict.item)}{cell}.{remedy}"
    words = LimitWords(conflict.key, conflict.item, conflict.limit, conflict.best)
    if conflict.best is None:
        why = "is not enough" if conflict.proven else "may be enough, but time ran out before that was known"
        return f"{words}{cell}. Moving this limit alone {why}."
    if conflict.best == 0 and conflict.proven and words.unit == " t" and not words.is_maximum:
        return f"{words}{cell}, but the other limits allow none at all."
    if conflict.key == "confidence" and conflict.best < 0.5:
        return f"{words}{cell}, but no plan was found that reaches 50%. Clear the cell."
    enough = words.enough(conflict.best)
    best = "the best that the other limits allow" if conflict.proven else "the best found in the time"
    move = "Raise" if enough > conflict.limit else "Lower"
    return (
        f"{words}{cell}, but {best} is {words.number(enough)}. "
        f"{move} it by {words.number(abs(enough - conflict.limit))}."
    )
