"""What if: a workbook's scenarios, sweeps and breakdowns, solved side by side."""

from pitplan.scenarios.run import Comparison, check_scenarios, open_scenario, run_book, scenario_at

__all__ = ["Comparison", "check_scenarios", "open_scenario", "run_book", "scenario_at"]
