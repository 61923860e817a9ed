"""The shared cases and their tools, where the `shared` folder stands beside the checkout."""

import json
import runpy
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared(*parts):
    if not SHARED.is_dir():
        pytest.skip("the shared folder of cases is not beside this checkout")
    return SHARED.joinpath(*parts)


def load_case(name):
    return json.loads(shared("cases", f"{name}.json").read_text(encoding="utf-8"))


def case_workbook(case, path, lingo=False):
    runpy.run_path(str(shared("tools", "make_workbook.py")))["build"](case, lingo).save(path)
    return path


def assert_checks_out(case, answer):
    """The independent checker finds no broken limit, and the same objective."""
    objective, broken = runpy.run_path(str(shared("tools", "check_plan.py")))["check"](case, answer)
    assert broken == []
    assert answer["objective"] == pytest.approx(objective, rel=1e-7, abs=1e-4)
