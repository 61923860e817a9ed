"""Which inputs each template shows, and on which sheet. Their words come from `INPUTS`."""

from __future__ import annotations

from dataclasses import dataclass

from pitplan.mine import INPUTS

ROOM = {"F": 200, "S": 16, "C": 30, "V": 200, "D": 10}
"""How many of each item the ranges hold."""


@dataclass(frozen=True)
class Page:
    """A table with a row for each item of an axis, or, with no axis, a form of single values."""

    name: str
    axis: str
    purpose: str
    groups: tuple[tuple[str, str], ...]


def _score(shape: str) -> str:
    return " ".join(key for key, spec in INPUTS.items() if key.startswith("score_") and spec.shape == shape)


PAGES = (
    Page(
        "Targets",
        "",
        "The tonnes that the plan must give, and should give.",
        (
            ("Ore", "ore_min ore_target ore_max ore_weight_under ore_weight_over"),
            ("Waste", "waste_min waste_target waste_max waste_weight_under waste_weight_over"),
            ("Strip ratio", "strip_ratio_min strip_ratio_max"),
            ("Fleet", "period_minutes truck_weight move_weight"),
        ),
    ),
    Page(
        "Quality",
        "S",
        "The grade of all the ore together, and how much a miss matters.",
        (
            ("", "parameters"),
            ("Limits and target (% in this example)", "grade_min grade_target grade_max"),
            ("Cost of missing the target", "grade_weight_under grade_weight_over"),
            ("Optional: the stepped score", _score("S")),
        ),
    ),
    Page(
        "Faces",
        "F",
        "Each face or stockpile, with its grades. The optional columns are further to the right.",
        (
            ("", "faces"),
            ("The face", "is_ore face_available face_min face_max bucket cycle_time load_time location"),
            ("", "grades"),
            ("", "route_cycle_time"),
            ("Optional", "face_min_if_used face_cost location load_time max_trips max_trucks"),
            ("", "route_cost"),
            ("", "grade_sd"),
        ),
    ),
    Page(
        "Loaders",
        "C",
        "Each loader, what it can dig, and where it stands.",
        (
            ("", "loaders"),
            ("The loader", "loader_available loader_min loader_max"),
            ("Optional", "loader_now_at loader_fixed_at"),
        ),
    ),
    Page(
        "Trucks",
        "V",
        "Each truck, and the loaders that can load it.",
        (("", "trucks"), ("The truck", "truck_available payload max_utilization"), ("", "compatible")),
    ),
    Page(
        "Destinations",
        "D",
        "Each crusher, stockpile and dump. Its grade limits are to the right; its routes are on Faces.",
        (
            ("", "destinations"),
            ("Tonnes", "destination_is_ore destination_min destination_target destination_max"),
            ("Optional", "destination_weight_under destination_weight_over destination_stock"),
            ("", "destination_grade_min"),
            ("", "destination_grade_target"),
            ("", "destination_grade_max"),
            ("", "destination_stock_grades"),
        ),
    ),
    Page(
        "Settings",
        "",
        "How the plan is looked for. Most mines leave these as they are.",
        (
            ("The solve", "model optimize method time_limit seed"),
            ("Grades", "weigh_by_band confidence"),
            ("Only where Optimise is score", f"utilization_target strip_ratio_target {_score('')}"),
        ),
    ),
)

_FLEET_ONLY = {
    *("period_minutes", "truck_weight", "move_weight", "location", "load_time", "max_trips", "max_trucks"),
    *("utilization_target", "score_utilization_steps", "score_utilization_weight"),
    *("score_loader_steps", "score_loader_weight", "score_truck_weight"),
}
_LEFT_OUT = {
    "blend": _FLEET_ONLY,
    "dynamic": {"bucket", "load_time", "max_trips", "max_trucks"},
    "static": {"bucket"},
    "shift": {"bucket", "cycle_time"},
}
_IN_SIGHT = {"load_time": "static", "location": "shift"}
"""Inputs that are among a face's first columns in one template, and optional in the others."""
_AXES = {"blend": "FS", "dynamic": "FSCV", "static": "FSCV", "shift": "FSCVD"}


def pages(template: str) -> list[tuple[Page, list[tuple[str, list[str]]]]]:
    """Each sheet of a template, with the keys that apply to it under their headings."""

    def applies(key: str, heading: str) -> bool:
        if key in _IN_SIGHT and (_IN_SIGHT[key] == template) == (heading == "Optional"):
            return False
        return key not in _LEFT_OUT[template] and set(INPUTS[key].shape) <= set(_AXES[template])

    sheets = []
    for page in PAGES:
        groups = [(title, [key for key in keys.split() if applies(key, title)]) for title, keys in page.groups]
        if groups := [group for group in groups if group[1]]:
            sheets.append((page, groups))
    return sheets
